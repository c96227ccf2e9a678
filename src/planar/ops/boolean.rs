//! Union, intersection, difference and xor of any number of sheets.

use super::transform::in_units_of_first;
use crate::Result;
use crate::geom::Tolerance;
use crate::planar::arrangement::Winding;
use crate::planar::region::Region;
use crate::planar::region::contour::Traced;
use crate::planar::region::material::{Material, bounding_loops, warn_of_open_loops};
use crate::planar::support::threads::map_range;
use crate::sheet::{Sheet, Warnings};

/// Which points are kept, by the operands that hold them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Operation {
    /// Those in any operand.
    Union,
    /// Those in every operand.
    Intersection,
    /// Those in the first operand and in no other.
    Difference,
    /// Those in an odd number of operands.
    Xor,
}

/// Which points an operand holds, by how often its loops wind counter-clockwise round them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Fill {
    /// An odd number of times.
    #[value(name = "evenodd")]
    EvenOdd,
    /// Any number but zero.
    #[value(name = "nonzero")]
    NonZero,
    /// More than zero.
    Positive,
    /// Less than zero.
    Negative,
}

impl Fill {
    fn holds(self, winding: i32) -> bool {
        match self {
            Self::EvenOdd => winding % 2 != 0,
            Self::NonZero => winding != 0,
            Self::Positive => winding > 0,
            Self::Negative => winding < 0,
        }
    }
}

/// Combines the material of `operands`, or with a `fill` their loops as they run.
///
/// The result is in the first operand's units and has its attributes, with the coarsest tolerance of them all.
pub fn boolean(
    operation: Operation,
    operands: Vec<Sheet>,
    fill: Option<Fill>,
    warnings: &mut Warnings,
) -> Result<Sheet> {
    let (operands, tolerance) = in_units_of_first(operands)?;
    let Some(first) = operands.first() else { return Ok(Sheet::default()) };
    let plane = |sheet: &Sheet| ["normal", "xdir"].map(|key| sheet.attributes.get(key).map(str::to_owned));
    let shifted = |sheet: &Sheet| sheet.attributes.get("origin") != first.attributes.get("origin");
    if operands.iter().any(|sheet| plane(sheet) != plane(first) || shifted(sheet)) {
        warnings.push("the operands lie in different planes, and each was taken in its own coordinates");
    }
    let regions = regions(&operands, fill, warnings)?;
    let mut result = first.reshaped(Region::combined(operation, regions, tolerance)?.to_loops());
    if tolerance != result.tolerance() {
        result.attributes.set_number("tolerance", tolerance.get());
    }
    Ok(result)
}

/// What each sheet holds.
pub(crate) fn regions<'a>(sheets: &'a [Sheet], fill: Option<Fill>, warnings: &mut Warnings) -> Result<Vec<Region<'a>>> {
    let size = sheets.iter().flat_map(|sheet| &sheet.loops).map(|each| each.half_edges.len()).sum();
    let region = |i: usize| {
        let (sheet, mut warnings) = (&sheets[i], Warnings::default());
        warn_of_open_loops(sheet, "close them, or leave them out with select-loops", &mut warnings);
        let region = match fill {
            None => Material::region_of(sheet, &mut warnings),
            Some(fill) => {
                let sources: Vec<_> =
                    bounding_loops(sheet).into_iter().flat_map(|i| Traced::all(&sheet.loops[i])).collect();
                Region::wound(&sources, sheet.tolerance(), |_| Winding::x(), |winding| fill.holds(winding.x))
            }
        };
        (region, warnings)
    };
    let mut regions = Vec::with_capacity(sheets.len());
    for (i, (region, mut own)) in map_range(sheets.len(), size, region).into_iter().enumerate() {
        let named = |message| if sheets.len() > 1 { format!("sheet {}: {message}", i + 1) } else { message };
        for message in own.take() {
            warnings.push(named(message));
        }
        regions.push(region?);
    }
    Ok(regions)
}

impl<'a> Region<'a> {
    /// Combines any number of regions in one arrangement.
    pub(crate) fn combined(operation: Operation, mut regions: Vec<Self>, tolerance: Tolerance) -> Result<Self> {
        let others = regions.len() as i32 - 1;
        if others < 1 {
            return Ok(regions.pop().unwrap_or_default());
        }
        // Each region winds once round what it holds, so two counts tell all: the first's, and the sum of the rest.
        let in_first = regions[0].size();
        let mut sources = Vec::with_capacity(regions.iter().map(Region::size).sum());
        for region in regions {
            sources.extend(region.traced());
        }
        let weight = |source: usize| if source < in_first { Winding::x() } else { Winding::y() };
        Self::wound(&sources, tolerance, weight, |count| match operation {
            Operation::Union => count.x > 0 || count.y > 0,
            Operation::Intersection => count.x > 0 && count.y >= others,
            Operation::Difference => count.x > 0 && count.y <= 0,
            Operation::Xor => count.sum() % 2 != 0,
        })
    }
}
