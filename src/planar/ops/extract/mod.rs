//! Turns loose lines and arcs into half-edge loops.

pub(crate) mod drafting;
pub(crate) mod gaps;
pub(crate) mod refit;

use crate::Result;
use crate::drawing::Sketch;
use crate::geom::left_to_right;
use crate::planar::arrangement::{Arrangement, FaceId, HalfEdgeId};
use crate::planar::check::finding::Finding;
use crate::planar::ops::extract::drafting::Drafting;
use crate::planar::region::contour::{Contour, Traced};
use crate::planar::region::restore::{Step, restore};
use crate::planar::support::threads::{both, map_range};
use crate::sheet::{Kind, Loop, Sheet, Warnings};

/// Gives every edge of `sketch` two half-edges, and follows them into loops by the sharpest left turn.
///
/// Each connected group gives its faces and then its outline, or one open loop if it encloses nothing. Guides come
/// last. Open ends are warned of, and what welding mended is recorded in `mended` attributes.
pub fn extract(sketch: &Sketch, warnings: &mut Warnings) -> Result<Sheet> {
    let sources = edges_of(sketch);
    let arrangement = Arrangement::new(&sources, sketch.tolerance())?;
    Ok(extract_arranged(&arrangement, &sources, Vec::new(), sketch, warnings))
}

/// The same for `sources` that are already arranged, and in which the `mended` faults were put right.
///
/// The sheet has the attributes and the guides of `sketch`.
pub(crate) fn extract_arranged(
    arrangement: &Arrangement,
    sources: &[Traced],
    mended: Vec<Finding>,
    sketch: &Sketch,
    warnings: &mut Warnings,
) -> Sheet {
    let drafting = Drafting { arrangement, sources };

    let mut faces: Vec<(FaceId, Kind)> = Vec::with_capacity(arrangement.face_count());
    for group in arrangement.groups().iter() {
        let first = faces.len();
        faces.extend(group[1..].iter().map(|&face| (face, Kind::Face)));
        faces[first..].sort_unstable_by_key(|&(face, _)| face);
        faces.push((group[0], if group.len() == 1 { Kind::Open } else { Kind::Outline }));
    }
    let loop_round = |i: usize| {
        let (face, kind) = faces[i];
        let step = |&half: &HalfEdgeId| (half, drafting.credited(half));
        let steps: Vec<Step> = arrangement.ring(face).iter().map(step).collect();
        let mut contour = restore(arrangement, sources, &steps, |vertex| arrangement.star(vertex).len() == 2);
        if kind == Kind::Open {
            start_at_a_tip(&mut contour);
        } else {
            contour.start_leftmost();
        }
        contour.to_loop(kind)
    };
    let (mut mends, mut loops) =
        both(sources.len(), || drafting.mends(), || map_range(faces.len(), sources.len(), loop_round));
    mends.extend(mended);
    drafting.record_mends(&mut loops, &mends, warnings);
    drafting.warn_of_open_ends(warnings);
    loops.extend(guides(sketch));

    let mut sheet = Sheet { attributes: sketch.attributes.clone(), loops };
    sheet.attributes.set_number("tolerance", sketch.tolerance().get());
    sheet.renumber();
    sheet
}

/// The edges that belong in the arrangement.
pub(crate) fn edges_of(sketch: &Sketch) -> Vec<Traced<'_>> {
    let mut sources = Vec::with_capacity(sketch.edge_count());
    for b in sketch.bundles.iter().filter(|bundle| bundle.kind() != Kind::Guide) {
        sources.extend(Traced::all(b));
    }
    sources
}

/// The loops that the rims of a sheet's countersinks would be, if they were edges. They are numbered after its own.
pub(crate) fn countersink_rims(sheet: &Sheet) -> Result<Vec<Loop>> {
    let rims = sheet.loops.iter().filter(|each| each.attributes.get("reason") == Some("countersink"));
    let as_edges = |rim: &Loop| Loop {
        attributes: rim.attributes.without(|key| matches!(key, "kind" | "style" | "aside" | "reason")),
        ..rim.clone()
    };
    let rims = Sheet { attributes: sheet.attributes.clone(), loops: rims.map(as_edges).collect() };
    let mut loops = extract(&Sketch::of_sheet(&rims), &mut Warnings::default())?.loops;
    let last = sheet.loops.iter().map(|each| each.id).max().unwrap_or(0);
    for each in loops.iter_mut() {
        each.id += last;
    }
    Ok(loops)
}

/// Makes an open loop begin at its leftmost tip, so that a plain path is the loop's first half.
fn start_at_a_tip(contour: &mut Contour) {
    let (edges, count) = (&contour.0, contour.0.len());
    let tips = (0..count).filter(|&i| edges[(i + count - 1) % count].edge == edges[i].edge.reversed());
    let first = tips.min_by(|&a, &b| left_to_right(edges[a].edge.start, edges[b].edge.start)).unwrap_or(0);
    contour.0.rotate_left(first);
}

/// A loop for each unbroken run of one entity's guide edges.
fn guides(sketch: &Sketch) -> Vec<Loop> {
    let mut loops = Vec::new();
    for bundle in sketch.bundles.iter().filter(|bundle| bundle.kind() == Kind::Guide) {
        let edges: Vec<Traced> = Traced::all(bundle).collect();
        let runs = edges.chunk_by(|a, b| a.edge.finish == b.edge.start && a.half.entity == b.half.entity);
        loops.extend(runs.map(|run| Contour(run.to_vec()).to_open_loop(Kind::Guide)));
    }
    let ends = |guide: &Loop| (guide.half_edges[0].edge.start, guide.half_edges[0].edge.finish);
    loops.sort_by(|a, b| left_to_right(ends(a).0, ends(b).0).then(left_to_right(ends(a).1, ends(b).1)));
    loops
}
