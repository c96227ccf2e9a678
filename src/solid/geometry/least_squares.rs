//! Least squares in three unknowns, where the data may leave some directions free.

use nalgebra::Matrix3;

use super::space::Vector3;

/// An eigenvalue and its unit eigenvector.
#[derive(Clone, Copy)]
pub(crate) struct Eigen {
    pub value: f64,
    pub vector: Vector3,
}

/// The eigenvectors of a symmetric matrix, from the least eigenvalue to the greatest.
///
/// Where they cannot be found, as in a matrix that is not finite, all are zero: no direction is then fixed.
pub(crate) fn eigenvectors(matrix: Matrix3<f64>) -> [Eigen; 3] {
    /// A sound matrix converges in a handful.
    const MOST_SWEEPS: usize = 200;
    let Some(solved) = matrix.try_symmetric_eigen(f64::EPSILON, MOST_SWEEPS) else {
        return [Eigen { value: 0.0, vector: Vector3::zeros() }; 3];
    };
    let mut all =
        [0, 1, 2].map(|i| Eigen { value: solved.eigenvalues[i], vector: solved.eigenvectors.column(i).into() });
    all.sort_by(|a, b| a.value.total_cmp(&b.value));
    all
}

/// The inverse of a symmetric matrix in those directions whose eigenvalues are above some `share` of the greatest.
pub(crate) fn pseudo_inverse(matrix: Matrix3<f64>, share: f64) -> Matrix3<f64> {
    let all @ [_, _, greatest] = eigenvectors(matrix);
    all.iter()
        .filter(|eigen| eigen.value > share * greatest.value)
        .map(|eigen| eigen.vector * eigen.vector.transpose() / eigen.value)
        .sum()
}

/// The normal equations for a step in space: `matrix × step = right`.
#[derive(Clone, Copy, Default)]
pub(crate) struct NormalEquations {
    pub matrix: Matrix3<f64>,
    pub right: Vector3,
}

impl NormalEquations {
    /// Asks that the step go some `distance` along a unit `normal`.
    #[inline]
    pub fn require(&mut self, normal: Vector3, distance: f64) {
        self.matrix += normal * normal.transpose();
        self.right += normal * distance;
    }

    /// The shortest step that fits best. Directions that are fixed less than some `share` as firmly as the firmest
    /// are left alone.
    pub fn solve(&self, share: f64) -> Vector3 {
        pseudo_inverse(self.matrix, share) * self.right
    }
}
