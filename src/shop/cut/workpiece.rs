//! What the sheets ask to have cut: the material, and open paths.

use rustc_hash::FxHashSet;

use crate::Result;
use crate::geom::{Edge, Tolerance};
use crate::planar::ops::boolean::Operation;
use crate::planar::region::Region;
use crate::planar::region::contour::Contour;
use crate::planar::region::material::{Material, warn_of_open_loops};
use crate::planar::support::lists::Lists;
use crate::sheet::{Kind, Sheet, Text, Warnings};

/// The material to be cut out. It does not refer to its sheets, so that their memory is free for the plan.
pub(super) struct Workpiece {
    /// Closed runs of edges, with the material on their left.
    pub walls: Lists<Edge>,
    /// For each of those edges, the CAD entity that it came from.
    pub entities: Vec<Text>,
}

impl Workpiece {
    /// The material of all the sheets, with a warning if some edges lie within it and so will not be cut.
    pub fn of(sheets: &[Sheet], slits_are_cut: bool, tolerance: Tolerance, warnings: &mut Warnings) -> Result<Self> {
        let region = material(sheets, slits_are_cut, tolerance, warnings)?;
        let (mut walls, mut entities) =
            (Lists::with_capacity(region.0.len(), region.size()), Vec::with_capacity(region.size()));
        for contour in region.0 {
            for traced in contour.0 {
                walls.push(traced.edge);
                entities.push(traced.half.entity.clone());
            }
            walls.close();
        }
        Ok(Self { walls, entities })
    }
}

fn material<'a>(
    sheets: &'a [Sheet],
    slits_are_cut: bool,
    tolerance: Tolerance,
    warnings: &mut Warnings,
) -> Result<Region<'a>> {
    let (mut regions, mut drawn) = (Vec::new(), 0.0);
    for sheet in sheets {
        if !slits_are_cut {
            warn_of_open_loops(sheet, "only closed loops are cut, unless --slits is given", warnings);
        }
        let material = Material::of(sheet, warnings)?;
        let distinct = (0..material.cycles.len()).filter(|&i| material.cycles[i].repeats.is_none());
        drawn += distinct.map(|i| material.contour(i).length()).sum::<f64>();
        regions.push(material.region());
    }
    let whole = Region::combined(Operation::Union, regions, tolerance)?;
    if drawn - whole.0.iter().map(Contour::length).sum::<f64>() > 4.0 * tolerance.get() * whole.size() as f64 {
        warnings.push("some loops touch along a wall or overlap, and are cut as one; explode --spread parts them");
    }
    Ok(whole)
}

/// The open paths and the tails, each as a way along all of it. One that branches is retraced where it must be.
pub(super) fn slits(sheets: &[Sheet]) -> Vec<Vec<Edge>> {
    let mut slits = Vec::new();
    for each in sheets.iter().flat_map(|sheet| &sheet.loops).filter(|each| each.kind() != Kind::Guide) {
        // A loop runs along a slit twice, out and back.
        let mut seen = FxHashSet::default();
        let twice: FxHashSet<_> = each.edges().map(Edge::undirected_key).filter(|key| !seen.insert(*key)).collect();
        let mut edges: Vec<Edge> = each.edges().copied().collect();
        let first_wall = edges.iter().position(|edge| !twice.contains(&edge.undirected_key()));
        edges.rotate_left(first_wall.unwrap_or(0));

        seen.clear();
        for walk in edges.split(|edge| !twice.contains(&edge.undirected_key())) {
            let is_new: Vec<bool> = walk.iter().map(|edge| seen.insert(edge.undirected_key())).collect();
            if let Some(last) = is_new.iter().rposition(|&is_new| is_new) {
                slits.push(walk[..=last].to_vec());
            }
        }
    }
    slits
}
