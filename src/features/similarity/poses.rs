//! The 24 ways to turn a block onto itself, and what they do to cones. Parts are compared in whichever suits best.

use std::sync::LazyLock;

use itertools::iproduct;

use crate::features::decompose::Cone;

/// How many cones there are: one for each set of the six directions.
const CONES: usize = 64;

/// One way to turn a block onto itself.
pub(super) struct Pose {
    /// Where each cone goes.
    images: [Cone; CONES],
}

/// Every pose. One is settled by where x+ goes, and by where y+ goes on another axis.
pub(super) static POSES: LazyLock<Vec<Pose>> =
    LazyLock::new(|| iproduct!(0..6, 0..6).filter(|(x, y)| x / 2 != y / 2).map(|(x, y)| Pose::new(x, y)).collect());

/// For each two cones, the most directions that they can be turned to share.
static MOST_SHARED: LazyLock<[[u8; CONES]; CONES]> = LazyLock::new(|| {
    std::array::from_fn(|a| {
        std::array::from_fn(|b| {
            let shared = POSES.iter().map(|pose| pose.images[a].intersection(Cone(b as u8)).count());
            shared.max().unwrap_or(0) as u8
        })
    })
});

impl Pose {
    /// The pose that takes x+ and y+ to two directions, which are numbered as a cone's bits are.
    fn new(x: usize, y: usize) -> Self {
        // z+ goes to their cross product. That is along the third axis, and is reversed once for each of the two that
        // is negative, and once more if their axes are not in the order x, y, z, x.
        let (x_axis, y_axis) = (x / 2, y / 2);
        let reversals = x % 2 + y % 2 + usize::from((x_axis + 1) % 3 != y_axis);
        let positive_images = [x, y, 2 * (3 - x_axis - y_axis) + reversals % 2];
        // A negative direction goes opposite to where the positive one goes.
        let image = |direction: usize| positive_images[direction / 2] ^ (direction % 2);
        Self { images: std::array::from_fn(|cone| Cone::of_bits(Cone(cone as u8).bits().map(image))) }
    }

    pub fn turned(&self, cone: Cone) -> Cone {
        self.images[usize::from(cone.0)]
    }
}

/// The most directions that two cones can be turned to share.
pub(super) fn most_shared(a: Cone, b: Cone) -> usize {
    MOST_SHARED[usize::from(a.0)][usize::from(b.0)].into()
}
