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

/// Writes `mesh`, less the triangles whose corners run together in single precision.
pub fn write(mesh: &Mesh, out: &mut dyn Write) -> Result<()> {
    let rounded = mesh
        .facets()
        .map(|corners| (corners.map(|corner| corner.coords.cast::<f32>()), direction(area_vector(corners))));
    let facets = rounded.filter(|([a, b, c], _)| a != b && b != c && c != a);
    let count = u32::try_from(facets.clone().count())
        .map_err(|_| Error::invalid("the mesh has more triangles than STL can count"))?;
    write!(out, "{:80}", "halfloop, millimetres")?;
    out.write_all(&count.to_le_bytes())?;
    for (corners, normal) in facets {
        let mut record = [0; 50];
        let numbers = [normal.cast()].into_iter().chain(corners).flat_map(<[f32; 3]>::from);
        record
            .chunks_exact_mut(4)
            .zip(numbers)
            .for_each(|(slot, number)| slot.copy_from_slice(&(number + 0.0).to_le_bytes()));
        out.write_all(&record)?;
    }
    Ok(())
}
