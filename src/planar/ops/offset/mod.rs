//! Growing and shrinking material, and offsetting open paths.

mod bisect;
mod changes;
mod paths;
mod raw;
mod relieve;

pub(crate) use paths::band;

use std::cell::LazyCell;

use self::changes::{named, warn_of_changes};
use self::raw::Offsetter;
use crate::geom::{Bounds, Edge, left_to_right};
use crate::planar::region::Region;
use crate::planar::region::contour::Contour;
use crate::planar::region::material::{Material, bounding_loops, warn_of_open_loops, warn_of_tails};
use crate::planar::region::room::Boundary;
use crate::planar::support::islands::islands;
use crate::planar::support::threads::map_range;
use crate::sheet::{Kind, Loop, Number, Sheet, Warnings};
use crate::{Error, Result};

/// No true part of an offset lies this many tolerances too near its source.
const SPECK: f64 = 4.0;

/// How the offsets of two edges are joined round the outside of a corner.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Join {
    /// By an arc about the corner, which keeps the distance everywhere.
    #[default]
    Round,
    /// By running on along their tangents.
    Miter {
        /// The point is cut off square at this many times the distance from the corner. At least 1.
        limit: f64,
    },
    /// By a straight line.
    Bevel,
}

/// Which side of an open path is offset, looking along it from the start of its loop.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Side {
    /// An open path on its left.
    Left,
    /// An open path on its right.
    Right,
    /// A closed band round it, with round ends.
    Both,
}

/// The choices of an offset, other than its distance.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Offset {
    /// How corners are joined.
    pub join: Join,
    /// Treat the inside of every loop as material by itself, so that loops neither nest nor merge.
    pub each: bool,
    /// Offset open loops to this side. Without one they are left out, with a warning.
    pub side: Option<Side>,
    /// Then overcut the material's inside corners, so that a sharp mate fits once a wire of this radius has cut them.
    pub relieve: Option<f64>,
}

impl Offset {
    /// Grows the material of `sheet` by `distance`, or shrinks it if that is negative.
    ///
    /// A warning names each loop that vanishes, splits or merges.
    pub fn apply(&self, sheet: &Sheet, distance: f64, warnings: &mut Warnings) -> Result<Sheet> {
        if !distance.is_finite() || matches!(self.join, Join::Miter { limit } if !(1.0..f64::INFINITY).contains(&limit))
        {
            return Err(Error::invalid("an offset needs a finite distance, and a mitre limit of 1 or more"));
        }
        if self.relieve.is_some_and(|radius| !(radius > sheet.tolerance().get() && radius.is_finite())) {
            return Err(Error::invalid("the radius of a relief must be more than the tolerance"));
        }
        let offsetter = Offsetter { distance, join: self.join, tolerance: sheet.tolerance() };
        let mut loops = self.of_material(sheet, offsetter, warnings)?;
        let Some(side) = self.side else {
            warn_of_open_loops(sheet, "--side left, right or both offsets them", warnings);
            return Ok(sheet.reshaped(loops));
        };
        warn_of_tails(sheet, warnings);
        for path in sheet.loops.iter().filter(|each| each.kind() == Kind::Open && !each.half_edges.is_empty()) {
            let mut beside = if distance.abs() <= sheet.tolerance().get() && side != Side::Both {
                return Err(Error::invalid("an open path cannot be offset by less than the tolerance"));
            } else {
                paths::offset_path(path, side, offsetter)?
            };
            match beside.len() {
                0 => warnings.push(format!("{} vanished at an offset of {}", named(sheet, path), Number(distance))),
                count @ 2.. if side != Side::Both => {
                    warnings.push(format!(
                        "{} split into {count} at an offset of {}",
                        named(sheet, path),
                        Number(distance)
                    ));
                }
                _ => {}
            }
            loops.append(&mut beside);
        }
        Ok(sheet.reshaped(loops))
    }

    fn of_material(&self, sheet: &Sheet, offsetter: Offsetter, warnings: &mut Warnings) -> Result<Vec<Loop>> {
        let offset = |before: Region, warnings: &mut Warnings| -> Result<Vec<Loop>> {
            let mut after = grown(&before, offsetter)?;
            warn_of_changes(sheet, &before, &after, offsetter.distance, warnings);
            if let Some(radius) = self.relieve {
                after = relieve::relieved(after, radius, offsetter.tolerance, warnings)?;
            }
            Ok(after.to_loops())
        };
        if self.each {
            let material = Material::of(sheet, warnings)?;
            let alone = |cycle, warnings: &mut _| offset(Region(vec![material.contour(cycle)]), warnings);
            return gather(material.cycles.len(), material.size(), alone, warnings);
        }
        let bounding = bounding_loops(sheet);
        let size = bounding.iter().map(|&i| sheet.loops[i].half_edges.len()).sum();
        let reach = offsetter.reach() + self.relieve.unwrap_or(0.0);
        let islands = islands(&map_range(bounding.len(), size, |i| sheet.loops[bounding[i]].bounds().grown(reach)));
        let island = |i: usize, warnings: &mut Warnings| {
            let own: Vec<usize> = islands[i].iter().map(|&i| bounding[i]).collect();
            let before = Material::of_loops(sheet, &own, warnings)?.region();
            offset(before, warnings)
        };
        let mut loops = gather(islands.len(), size, island, warnings)?;
        loops.sort_by(|a, b| left_to_right(a.half_edges[0].edge.start, b.half_edges[0].edge.start));
        Ok(loops)
    }
}

/// The loops and warnings of `count` separate jobs on so many `edges`, in order.
fn gather(
    count: usize,
    edges: usize,
    job: impl Fn(usize, &mut Warnings) -> Result<Vec<Loop>> + Sync,
    warnings: &mut Warnings,
) -> Result<Vec<Loop>> {
    let run = |i: usize| {
        let mut own = Warnings::default();
        (job(i, &mut own), own)
    };
    let mut loops = Vec::with_capacity(count);
    for (result, own) in map_range(count, edges, run) {
        warnings.append(own);
        loops.append(&mut result?);
    }
    Ok(loops)
}

impl<'a> Region<'a> {
    /// The region grown by `distance` with round joins.
    pub(crate) fn grown(&self, distance: f64, tolerance: crate::geom::Tolerance) -> Result<Region<'a>> {
        grown(self, Offsetter { distance, join: Join::Round, tolerance })
    }
}

fn grown<'a>(region: &Region<'a>, offsetter: Offsetter) -> Result<Region<'a>> {
    if offsetter.distance == 0.0 {
        return Ok(region.clone());
    }
    // A loop that shrinks to nothing would fold over itself many times for no result.
    let survives = |contour: &&Contour| {
        let corners: Bounds = contour.edges().map(|edge| edge.start).collect();
        let is_wide = |bounds: Bounds| bounds.size().min() > 2.0 * offsetter.distance.abs();
        offsetter.join == Join::Bevel
            || is_wide(corners)
            || contour.signed_area() * offsetter.distance > 0.0
            || is_wide(contour.bounds())
    };
    let mut raw = Vec::with_capacity(region.size() + region.size() / 2);
    for contour in region.0.iter().filter(survives) {
        offsetter.raw(&contour.0, &mut raw);
    }
    let mut result = Region::positive(&raw, offsetter.tolerance)?;
    if offsetter.join == Join::Round {
        // The two lines of a fold can be welded across each other, and then leave a speck deep inside the offset.
        let (tolerance, source) = (offsetter.tolerance.get(), LazyCell::new(|| region.edges()));
        let source = LazyCell::new(|| Boundary::new(&source));
        let is_deep = |edge: &Edge| {
            source.nearest(edge.start).is_some_and(|(_, apart)| apart < offsetter.distance.abs() - SPECK * tolerance)
        };
        result.0.retain(|contour| {
            contour.signed_area().abs() > tolerance * contour.length() || !contour.edges().any(is_deep)
        });
    }
    Ok(result)
}
