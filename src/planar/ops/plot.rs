//! Decides what a drawing of some sheets shows: each edge once, in closed paths wherever it can be.

use compact_str::format_compact;
use rustc_hash::{FxHashMap, FxHashSet};

use super::transform::conversion;
use crate::Result;
use crate::drawing::{Aside, Label, Page, Path, Plot, Style};
use crate::geom::{Edge, Placement, Point, Undirected, point_key};
use crate::planar::region::material::Material;
use crate::planar::region::room::roomiest;
use crate::sheet::{Attributes, HalfEdge, Kind, Loop, Sheet, Warnings};

/// What a plot holds besides its paths.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Plotter {
    /// Work out the material and the open ends, for a picture.
    pub picture: bool,
    /// Keep every face closed, though a wall that two share is then drawn twice.
    pub whole_loops: bool,
}

impl Plotter {
    /// Adds `sheet` to `plot`, converted to the units of the plot's first sheet.
    pub fn add(&self, plot: &mut Plot, sheet: &Sheet, warnings: &mut Warnings) -> Result<()> {
        if plot.pages.is_empty() {
            plot.units = sheet.units();
        }
        let scale = conversion(sheet.units(), plot.units)?;
        let mut page = Page { attributes: sheet.attributes.clone(), ..Page::default() };
        let get = |key: &str| sheet.attributes.get(key);
        // What is added lies under what is removed from it, so only the legend names it.
        let named = get("label").or(get("part")).or(get("feature").filter(|_| get("op") != Some("add")));
        if self.picture || named.is_some() {
            let region = Material::region_of(sheet, warnings)?;
            if let Some(text) = named
                && let Some((point, room)) = roomiest(&region.edges())
            {
                page.labels.push(Label { text: text.into(), point, room });
            }
            page.fill = region.0.into_iter().map(|contour| contour.edges().copied().collect()).collect();
        }
        page.paths = self.paths(sheet);
        if self.picture {
            page.open_ends = sheet.loops.iter().filter(|each| each.kind() != Kind::Guide).flat_map(tips).collect();
        } else {
            for path in &mut page.paths {
                keep_from_cutting(path);
            }
        }
        if scale != 1.0 {
            page.place(&Placement::scaling(scale, Point::origin()));
        }
        plot.pages.push(page);
        Ok(())
    }

    fn paths(&self, sheet: &Sheet) -> Vec<Path> {
        let mut drawn = FxHashSet::default();
        drawn.reserve(sheet.loops.iter().map(|each| each.half_edges.len()).sum());
        let mut paths = Vec::new();
        for kind in [Kind::Face, Kind::Outline, Kind::Open, Kind::Guide] {
            if kind == Kind::Guide {
                drawn.clear();
            }
            let mut loops: Vec<_> =
                sheet.loops.iter().filter(|each| each.kind() == kind).map(|l| (l, cycles(l))).collect();
            // A hole that touches its wall is drawn whole as its own face, before its neighbour can claim its edges.
            loops.sort_by_key(|(_, cycles)| cycles.is_some());
            for (each, cycles) in loops {
                let whole = [each.half_edges.iter().collect()];
                for cycle in cycles.as_deref().unwrap_or(&whole) {
                    let again = self.whole_loops
                        && kind == Kind::Face
                        && crate::geom::signed_area(cycle.iter().map(|h| &h.edge)) > 0.0;
                    let fresh: Vec<bool> =
                        cycle.iter().map(|half| drawn.insert(Undirected(&half.edge)) || again).collect();
                    add_runs(each, cycle, &fresh, &mut paths);
                }
            }
        }
        paths
    }
}

/// A loop cut at its repeated vertices, with its tails as runs of their own. `None` if it has no such vertex.
fn cycles(which: &Loop) -> Option<Vec<Vec<&HalfEdge>>> {
    let mut starts: Vec<_> = which.edges().map(|edge| point_key(edge.start)).collect();
    starts.sort_unstable();
    if starts.windows(2).all(|pair| pair[0] != pair[1]) {
        return None;
    }
    let (mut cycles, mut walk, mut left_at) = (Vec::new(), Vec::new(), FxHashMap::default());
    for half in &which.half_edges {
        left_at.insert(point_key(half.edge.start), walk.len());
        walk.push(half);
        if let Some(&first) = left_at.get(&point_key(half.edge.finish)) {
            let cycle = walk.split_off(first);
            for half in cycle.iter() {
                left_at.remove(&point_key(half.edge.start));
            }
            if !matches!(cycle[..], [out, back] if out.edge.undirected_key() == back.edge.undirected_key()) {
                cycles.push(cycle);
            }
        }
    }
    // What the cycles leave undrawn of the whole loop is its tails.
    if matches!(which.kind(), Kind::Open | Kind::Guide) {
        cycles.clear();
    }
    cycles.push(which.half_edges.iter().collect());
    Some(cycles)
}

/// Adds each unbroken run of fresh half-edges as a path.
fn add_runs(owner: &Loop, cycle: &[&HalfEdge], fresh: &[bool], paths: &mut Vec<Path>) {
    let first = fresh.iter().position(|fresh| !fresh).unwrap_or(0);
    let order: Vec<usize> = (first..cycle.len()).chain(0..first).collect();
    for run in order.split(|&i| !fresh[i]).filter(|run| !run.is_empty()) {
        let edges: Vec<Edge> = run.iter().map(|&i| cycle[i].edge).collect();
        let layer = owner.layer_of(cycle[run[0]]);
        let on_one_layer = run.iter().all(|&i| owner.layer_of(cycle[i]) == layer);
        let layer = if on_one_layer { layer } else { owner.attributes.get("layer") };
        paths.push(Path {
            edges,
            layer: layer.unwrap_or("0").into(),
            style: style(owner),
            aside: owner.attributes.get("aside").and_then(Aside::named),
            note: note(&owner.attributes),
        });
    }
}

/// Makes a continuous line that was set aside a broken one on a layer of its own, so that no CAM program cuts it.
fn keep_from_cutting(path: &mut Path) {
    if let Some(aside) = path.aside.filter(|_| path.style == Style::Solid) {
        path.layer = format_compact!("ASIDE-{}", aside.name().to_uppercase());
        path.style = Style::Phantom;
    }
}

fn style(which: &Loop) -> Style {
    match which.kind() {
        Kind::Guide => which.attributes.get("style").and_then(Style::named).unwrap_or(Style::Centre),
        _ => Style::Solid,
    }
}

fn note(attributes: &Attributes) -> Option<crate::sheet::Text> {
    attributes.get("finding").map(Into::into)
}

/// The points at which a loop turns back on itself.
fn tips(which: &Loop) -> impl Iterator<Item = Point> {
    let following = which.edges().cycle().skip(1);
    let turns_back = |(a, b): &(&Edge, &Edge)| a.start != a.finish && a.undirected_key() == b.undirected_key();
    which.edges().zip(following).filter(turns_back).map(|(edge, _)| edge.finish)
}
