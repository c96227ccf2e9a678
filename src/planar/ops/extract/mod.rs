//! Turns loose lines and arcs into half-edge loops.

pub(crate) mod drafting;
pub(crate) mod gaps;
pub(crate) mod refit;

use crate::Result;
use crate::drawing::Sketch;
use crate::geom::left_to_right;
use crate::planar::arrangement::{Arrangement, FaceId};
use crate::planar::check::finding::Finding;
use crate::planar::ops::extract::drafting::Drafting;
use crate::planar::region::contour::{Contour, Drawn, Traced};
use crate::planar::region::restore::{Step, restore};
use crate::planar::support::threads::{both, map_range};
use crate::sheet::{Kind, Loop, Sheet, Warnings};

/// Gives every edge of `sketch` two half-edges, and follows them into loops by the sharpest left turn.
///
/// Each connected group gives its faces and then its outline, or one open loop if it encloses nothing. Guides come
/// last. Open ends are warned of, and what welding mended is recorded in `mended` attributes.
pub fn extract(sketch: &Sketch, warnings: &mut Warnings) -> Result<Sheet> {
    let sources = drawn_in(sketch);
    let arrangement = Arrangement::new(&sources, sketch.tolerance())?;
    Ok(Extracted::new(&arrangement, &sources, Vec::new(), warnings).into_sheet(sketch))
}

/// The loops of an arrangement, but for the outlines that are only a face run backwards.
///
/// Those are nearly half of most sheets. They are made last, when the memory of the arrangement can serve for them.
pub(crate) struct Extracted {
    loops: Vec<Loop>,
    /// For each loop, whether it is the only face of its group, and its outline is still to be made.
    lacks_outline: Vec<bool>,
}

impl Extracted {
    /// The loops of `sources` that are already arranged, and in which the `mended` faults were put right.
    pub fn new(arrangement: &Arrangement, sources: &[Drawn], mended: Vec<Finding>, warnings: &mut Warnings) -> Self {
        let drafting = Drafting { arrangement, sources };
        let mut faces: Vec<(FaceId, Kind)> = Vec::with_capacity(arrangement.face_count());
        let mut lacks_outline = Vec::with_capacity(arrangement.face_count());
        for group in arrangement.groups().iter() {
            let first = faces.len();
            faces.extend(group[1..].iter().map(|&face| (face, Kind::Face)));
            faces[first..].sort_unstable_by_key(|&(face, _)| face);
            let is_simple = is_one_cycle(arrangement, group);
            if !is_simple {
                faces.push((group[0], if group.len() == 1 { Kind::Open } else { Kind::Outline }));
            }
            lacks_outline.resize(faces.len(), is_simple);
        }

        let loop_round = |i: usize| {
            let (face, kind) = faces[i];
            ring_as_loop(&drafting, face, kind)
        };
        let (mut mends, mut loops) =
            both(sources.len(), || drafting.mends(), || map_range(faces.len(), sources.len(), loop_round));
        mends.extend(mended);
        drafting.record_mends(&mut loops, &mends, warnings);
        drafting.warn_of_open_ends(warnings);
        Self { loops, lacks_outline }
    }

    /// The sheet of all the loops. It has the attributes and the guides of `sketch`.
    pub fn into_sheet(self, sketch: &Sketch) -> Sheet {
        let size = self.loops.iter().map(|each| each.half_edges.len()).sum();
        let outlines = map_range(self.loops.len(), size, |i| self.lacks_outline[i].then(|| outline_of(&self.loops[i])));
        let mut loops = Vec::with_capacity(2 * self.loops.len());
        for (each, outline) in self.loops.into_iter().zip(outlines) {
            loops.push(each);
            loops.extend(outline);
        }
        loops.extend(guides(sketch));

        let mut sheet = Sheet { attributes: sketch.attributes.clone(), loops };
        sheet.attributes.set_number("tolerance", sketch.tolerance().get());
        sheet.renumber();
        sheet
    }
}

/// Whether a connected `group` has one face, and its outside on the other side of every edge.
fn is_one_cycle(arrangement: &Arrangement, group: &[FaceId]) -> bool {
    let &[outside, face] = group else { return false };
    let ring = arrangement.ring(face);
    ring.len() == arrangement.ring(outside).len() && ring.iter().all(|half| arrangement.face(half.twin()) == outside)
}

fn ring_as_loop(drafting: &Drafting, face: FaceId, kind: Kind) -> Loop {
    let Drafting { arrangement, sources } = *drafting;
    let steps: Vec<Step> = arrangement.ring(face).iter().map(|&half| (half, drafting.credited(half))).collect();
    let mut contour = restore(arrangement, sources, &steps, |vertex| arrangement.star(vertex).len() == 2);
    if kind == Kind::Open {
        start_at_a_tip(&mut contour);
    } else {
        contour.start_leftmost();
    }
    contour.to_loop(kind)
}

/// The outline that runs back along `face` from the same start. What was mended is recorded on the face alone.
fn outline_of(face: &Loop) -> Loop {
    let kind = |(key, value)| (key, if key == "kind" { Kind::Outline.name() } else { value });
    let half_edges = face.half_edges.iter().rev().map(|half| half.along(half.edge.reversed())).collect();
    Loop { id: 0, attributes: face.attributes.iter().map(kind).collect(), half_edges }
}

/// The edges that belong in the arrangement.
pub(crate) fn drawn_in(sketch: &Sketch) -> Vec<Drawn<'_>> {
    let mut sources = Vec::with_capacity(sketch.edge_count());
    for owner in sketch.bundles.iter().filter(|bundle| bundle.kind() != Kind::Guide) {
        sources.extend(owner.half_edges.iter().map(|half| Drawn { owner, half }));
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
