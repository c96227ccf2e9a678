//! The material within which the sheets that are checked must lie.

use super::finding::{Fault, Finding};
use crate::Result;
use crate::geom::Bounds;
use crate::planar::ops::boolean::{Operation, regions};
use crate::planar::ops::transform::convert;
use crate::planar::query::measure::Measures;
use crate::planar::region::Region;
use crate::planar::region::contour::{Contour, Traced};
use crate::planar::support::index::BoxIndex;
use crate::sheet::{Kind, Loop, Sheet, Units, Warnings};

/// The boundaries of the material of some sheets, worked out once for all that are checked against them.
pub(super) struct Holders {
    pub units: Option<Units>,
    /// Each has the material on its left.
    boundaries: Vec<Loop>,
    index: BoxIndex,
}

impl Holders {
    /// The material of some `sheets`, in these `units`.
    pub fn new(sheets: &[Sheet], units: Option<Units>, warnings: &mut Warnings) -> Result<Self> {
        let mut sheets = sheets.to_vec();
        sheets.iter_mut().try_for_each(|sheet| convert(sheet, units))?;
        let contours = regions(&sheets, None, warnings)?.into_iter().flat_map(|region| region.0);
        let boundaries: Vec<Loop> = contours.map(|contour| contour.to_loop(Kind::Face)).collect();
        Ok(Self { units, index: BoxIndex::new(boundaries.iter().map(Loop::bounds)), boundaries })
    }

    /// A finding for each piece of `material`, which is that of `sheet`, that they do not hold.
    pub fn outside(&self, material: Region, sheet: &Sheet) -> Result<Vec<Finding>> {
        // A boundary whose box is clear of the material winds round none of it.
        let bounds: Bounds = material.0.iter().map(Contour::bounds).collect();
        let mut near: Vec<usize> = self.index.overlapping(bounds.grown(sheet.tolerance().get())).collect();
        near.sort_unstable();
        let held = near.into_iter().map(|boundary| Contour(Traced::all(&self.boundaries[boundary]).collect()));
        let rest = Region::combined(Operation::Difference, vec![material, Region(held.collect())], sheet.tolerance())?;

        let own = sheet.loops.as_ptr_range();
        let finding = |piece: &Contour| {
            let measures = Measures::of(piece.edges())?;
            let named = piece.0.iter().find(|traced| own.contains(&std::ptr::from_ref(traced.owner)));
            let entity = &named.unwrap_or(&piece.0[0]).half.entity;
            Some(Finding::new(Fault::Outside, measures.centroid, Some(measures.area), [entity]))
        };
        Ok(rest.0.iter().filter(|contour| contour.signed_area() > 0.0).filter_map(finding).collect())
    }
}
