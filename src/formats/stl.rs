//! Writes meshes as binary STL.
//!
//! ```
//! use halfloop::features::model::Model;
//! use halfloop::formats::{hl, stl};
//! use halfloop::sheet::Warnings;
//!
//! let mut warnings = Warnings::default();
//! let block = Model::new(hl::parse(&std::fs::read_to_string("samples/block.hl")?)?, &mut warnings)?;
//! let mesh = block.shape(0.01, &mut warnings)?.mesh();
//!
//! let mut file = Vec::new();
//! stl::write(&mesh, &mut file)?;
//! // After a header of 84 bytes, each facet takes 50.
//! assert_eq!(file.len(), 84 + 50 * mesh.facets().len());
//! # Ok::<(), halfloop::Error>(())
//! ```

use std::io::Write;

use crate::solid::Mesh;
use crate::solid::geometry::space::direction;
use crate::solid::mesh::area_vector;
use crate::{Error, Result};

/// What a file begins with.
pub(crate) const HEADER: &str = "halfloop, millimetres";
/// A triangle's record is twelve numbers of four bytes, and two bytes that are not used.
const RECORD: usize = 50;

/// Writes `mesh`, less the triangles whose corners run together in single precision.
pub fn write(mesh: &Mesh, out: &mut dyn Write) -> Result<()> {
    let facets = mesh.facets().filter_map(|corners| {
        let [a, b, c] = corners.map(|corner| corner.coords.cast::<f32>());
        (a != b && b != c && c != a).then(|| [direction(area_vector(corners)).cast::<f32>(), a, b, c])
    });
    let count = u32::try_from(facets.clone().count())
        .map_err(|_| Error::invalid("the mesh has more triangles than STL can count"))?;
    write!(out, "{:80}", HEADER)?;
    out.write_all(&count.to_le_bytes())?;
    for normal_and_corners in facets {
        let mut record = [0; RECORD];
        for (slot, number) in record.chunks_exact_mut(4).zip(normal_and_corners.into_iter().flat_map(<[f32; 3]>::from))
        {
            // Adding zero turns -0 into 0, so that equal points have equal bytes.
            slot.copy_from_slice(&(number + 0.0).to_le_bytes());
        }
        out.write_all(&record)?;
    }
    Ok(())
}
