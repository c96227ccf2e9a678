//! Keeps a solid as its file gave it, except where an edit has changed it.
//!
//! Given the old solid and a mesh of the edited one, this promises a closed draft that has the mesh's rims where
//! they show the edit, and the old rims everywhere else.
//!
//! Both sets of rims are cut at their anchors. That leaves *neighbourhoods*: the stubs round one vertex, or round
//! several that no anchor parts, in an old and a new version. The two versions end at the same anchors, between the
//! same surfaces, so either may be taken and the solid stays closed.
//!
//! ```text
//!     old    +-----o-----------o-----+          o  anchor
//!     new    +-----o---+   +---o-----+          the middle neighbourhood shows a new slot
//!                      |___|
//! ```
//!
//! The new version is taken only on evidence of an edit. So the blur of facets at tangent faces, and whatever the
//! features explain only roughly, does no harm away from the edit.

use itertools::Itertools;

use super::anchors::{Anchor, anchors, like_faces};
use super::draft::{Course, Draft, DraftRim, DraftVertex};
use super::{Fault, Tagged};
use crate::planar::support::sets::Sets;
use crate::solid::brep::boundary::Face;
use crate::solid::brep::graph::AdjacencyGraph;
use crate::solid::brep::ids::{FaceId, Id, PerFace, PerVertex, VertexId};
use crate::solid::geometry::chords::Chords;
use crate::solid::geometry::space::{Extent, Point3, Vector3, direction};
use crate::solid::mesh::near::Near;
use crate::solid::mesh::{Mesh, breadth, centroid};

/// A surface of a feature that has not changed is an old one if it is within this many tolerances of it. That of a
/// feature which has changed must be nearer, since the edit may be that small.
const UNCHANGED_WITHIN: f64 = 2.0;
const CHANGED_WITHIN: f64 = 0.1;
/// Each stub is looked at in so many places.
const LOOKS: usize = 5;

/// A solid as a file gave it, and what is known of the edits since.
pub(crate) struct Original {
    pub graph: AdjacencyGraph,
    /// By face, whether the feature that explained it is still as it was.
    pub is_vouched_for: PerFace<bool>,
    /// By tag of the edited mesh, whether its feature is new or has changed.
    pub is_changed: Vec<bool>,
    /// Boxes round all that has come, gone or changed.
    pub zones: Vec<Extent>,
    /// How far the features may be from the faces that they explain, facets and all.
    pub slack: f64,
}

/// A mesh, and an index of it.
pub(super) struct Skin<'a> {
    mesh: &'a Mesh,
    near: Near,
}

impl<'a> Skin<'a> {
    pub fn new(mesh: &'a Mesh) -> Self {
        Self { mesh, near: Near::new(mesh) }
    }

    fn touches(&self, point: Point3, within: f64) -> bool {
        self.near.touches(self.mesh, point, within)
    }
}

impl Original {
    fn is_in_zone(&self, point: Point3) -> bool {
        self.zones.iter().any(|zone| zone.grown(self.slack).holds(point))
    }

    /// The middle of one of some triangles of a skin that an edit may have touched, and the `other` skin is far from.
    pub(super) fn stray(&self, own: &Skin, triangles: impl Iterator<Item = usize>, other: &Skin) -> Option<Point3> {
        let broad = triangles.map(|i| own.mesh.corners(i)).filter(|&corners| breadth(corners) > self.slack / 4.0);
        broad.map(centroid).find(|&middle| self.is_in_zone(middle) && !other.touches(middle, self.slack))
    }
}

/// The old or the new version of a solid, cut at its anchors.
struct Version<'a> {
    draft: Draft,
    skin: Skin<'a>,
    triangles: &'a PerFace<Vec<usize>>,
    /// By face, whether the other version has none like it.
    is_unmatched: PerFace<bool>,
    /// By face, whether that alone would show an edit.
    is_suspect: PerFace<bool>,
    /// By rim, its anchors in order along it.
    cuts: Vec<Vec<Cut>>,
    /// The numbers by which its vertices, its faces and the stubs of each rim are known among the neighbourhoods.
    first_vertex: usize,
    first_face: usize,
    first_stubs: Vec<usize>,
}

#[derive(Clone, Copy)]
struct Cut {
    anchor: usize,
    /// A position on an exact rim, or a station on a rough one.
    at: f64,
}

/// The draft of an edited solid. Its faces keep their STEP entities only if the edit has not touched them.
pub(super) fn spliced(edited: &Tagged, original: &Original) -> Result<Draft, Fault> {
    let (graph, tolerance) = (&original.graph, original.graph.tolerance().get());
    let (rough, triangles) = Draft::of_mesh(edited, |_| Vec::new())?;
    let is_changed: PerFace<bool> =
        triangles.iter().map(|of_face| of_face.iter().any(|&i| original.is_changed[edited.mesh.tags[i]])).collect();
    let within = |face: FaceId| tolerance * if is_changed[face] { CHANGED_WITHIN } else { UNCHANGED_WITHIN };
    let like = like_faces(&rough, (edited.mesh, &triangles), graph, original.slack, within);
    let anchors = anchors(&rough, graph, &like, 2.0 * original.slack);

    let mut count = 0;
    let mut old = Version::new(exact_draft(graph), &graph.mesh, &graph.triangles);
    old.is_suspect = original.is_vouched_for.iter().map(|is_vouched_for| !is_vouched_for).collect();
    for &face in like.iter().flatten() {
        old.is_unmatched[face] = false;
    }
    old.cut(anchors.iter().map(|anchor| (anchor.old.index(), anchor.position)), &mut count);
    let mut new = Version::new(rough, edited.mesh, &triangles);
    new.is_suspect = is_changed.clone();
    new.is_unmatched = like.iter().map(Vec::is_empty).collect();
    new.cut(anchors.iter().map(|anchor| (anchor.rough, anchor.station)), &mut count);

    let mut neighbourhoods = Sets::new(count);
    old.connect(&mut neighbourhoods);
    new.connect(&mut neighbourhoods);
    for (index, anchor) in anchors.iter().enumerate() {
        let (before, rough_before) = (old.stub_before(anchor.old.index(), index), new.stub_before(anchor.rough, index));
        neighbourhoods.join(before, rough_before + usize::from(anchor.is_reversed));
        neighbourhoods.join(before + 1, rough_before + usize::from(!anchor.is_reversed));
    }
    let mut is_edited = vec![false; count];
    for node in old.evidence(original, &new.skin).into_iter().chain(new.evidence(original, &old.skin)) {
        is_edited[neighbourhoods.leader(node)] = true;
    }
    let is_edited = (0..count).map(|node| is_edited[neighbourhoods.leader(node)]).collect_vec();
    Ok(assembled(&old, &new, &like, &anchors, &is_edited))
}

fn exact_draft(graph: &AdjacencyGraph) -> Draft {
    let solid = &graph.solid;
    let rims = solid.rims.iter();
    Draft {
        vertices: solid.vertices.iter().map(|&point| DraftVertex { point, is_exact: true }).collect(),
        faces: solid.faces.clone(),
        rims: rims
            .map(|rim| DraftRim { ends: rim.ends, faces: rim.faces, course: Course::Exact(rim.curve.clone()) })
            .collect(),
    }
}

impl<'a> Version<'a> {
    fn new(draft: Draft, mesh: &'a Mesh, triangles: &'a PerFace<Vec<usize>>) -> Self {
        Self {
            skin: Skin::new(mesh),
            triangles,
            is_unmatched: draft.faces.each(true),
            is_suspect: draft.faces.each(false),
            cuts: vec![Vec::new(); draft.rims.len()],
            first_vertex: 0,
            first_face: 0,
            first_stubs: Vec::new(),
            draft,
        }
    }

    /// Cuts the rims at the anchors, each given by its rim and its place on that. Numbers its parts on from `count`.
    fn cut(&mut self, anchors: impl Iterator<Item = (usize, f64)>, count: &mut usize) {
        for (anchor, (rim, at)) in anchors.enumerate() {
            self.cuts[rim].push(Cut { anchor, at });
        }
        self.first_vertex = *count;
        self.first_face = self.first_vertex + self.draft.vertices.len();
        *count = self.first_face + self.draft.faces.len();
        for cuts in &mut self.cuts {
            cuts.sort_by(|a, b| a.at.total_cmp(&b.at));
            self.first_stubs.push(*count);
            *count += cuts.len() + 1;
        }
    }

    fn stub_before(&self, rim: usize, anchor: usize) -> usize {
        self.first_stubs[rim] + self.cuts[rim].iter().take_while(|cut| cut.anchor != anchor).count()
    }

    /// Joins each stub with the vertices at which it ends. A face that only this version has goes or stays whole.
    fn connect(&self, neighbourhoods: &mut Sets) {
        for (place, rim) in self.draft.rims.iter().enumerate() {
            let first = self.first_stubs[place];
            neighbourhoods.join(first, self.first_vertex + rim.ends[0].index());
            neighbourhoods.join(first + self.cuts[place].len(), self.first_vertex + rim.ends[1].index());
            for face in rim.faces.into_iter().filter(|&face| self.is_unmatched[face]) {
                neighbourhoods.join(first, self.first_face + face.index());
            }
        }
    }

    /// Where each stub of a rim begins, and then where the last ends.
    fn stops(&self, rim: usize) -> Vec<f64> {
        let last = match &self.draft.rims[rim].course {
            Course::Exact(_) => 1.0,
            Course::Rough(inner) => (inner.len() + 1) as f64,
        };
        [0.0].into_iter().chain(self.cuts[rim].iter().map(|cut| cut.at)).chain([last]).collect()
    }

    /// The faces and stubs that show an edit: the `other` version has no such surface, or has none there.
    fn evidence(&self, original: &Original, other: &Skin) -> Vec<usize> {
        let mut nodes = Vec::new();
        for face in self.draft.faces.ids().filter(|&face| self.is_unmatched[face]) {
            if self.is_suspect[face]
                || original.stray(&self.skin, self.triangles[face].iter().copied(), other).is_some()
            {
                nodes.push(self.first_face + face.index());
            }
        }
        for (place, rim) in self.draft.rims.iter().enumerate() {
            let guide = Chords(self.draft.guide(rim));
            if self.cuts[place].is_empty() && self.would_have_an_anchor(rim, &guide, original) {
                nodes.push(self.first_stubs[place]);
            }
            for (stub, (from, to)) in self.stops(place).into_iter().tuple_windows().enumerate() {
                let mut looks =
                    (0..=LOOKS).map(|i| from + (to - from) * i as f64 / LOOKS as f64).map(|at| match &rim.course {
                        Course::Exact(curve) => curve.evaluate(at),
                        Course::Rough(_) => guide.at(at),
                    });
                if looks.any(|(point, heading)| self.is_alone_at(rim, point, direction(heading), original, other)) {
                    nodes.push(self.first_stubs[place] + stub);
                }
            }
        }
        nodes
    }

    /// Whether a rim near an edit is sharp, long, and between surfaces that both versions have. If the other version
    /// had it too, they would surely run together.
    fn would_have_an_anchor(&self, rim: &DraftRim, guide: &Chords, original: &Original) -> bool {
        /// In slacks: twice the margin at each end, and as much again.
        const LONG: f64 = 8.0;
        /// The sine of the angle between faces that are clearly not tangent.
        const SHARP: f64 = 0.3;
        let middle = guide.point((guide.0.len() - 1) as f64 / 2.0);
        let [left, right] = rim.faces.map(|face| self.draft.faces[face].normal(middle));
        rim.faces.iter().all(|&face| !self.is_unmatched[face])
            && rim.faces.iter().any(|&face| self.is_suspect[face])
            && guide.length() > LONG * original.slack
            && left.cross(&right).norm() > SHARP
            && original.is_in_zone(middle)
    }

    /// Whether only this version has a surface at a point of a rim, or a little way into one of the rim's faces.
    fn is_alone_at(&self, rim: &DraftRim, point: Point3, heading: Vector3, original: &Original, other: &Skin) -> bool {
        /// How many times the slack the look goes into a face.
        const INWARDS: f64 = 3.0;
        if !original.is_in_zone(point) {
            return false;
        }
        let slack = original.slack;
        let [left, right] =
            rim.faces.map(|face| self.draft.faces[face].normal(point).cross(&heading) * INWARDS * slack);
        let beside = [point + left, point - right].into_iter().filter(|&look| self.skin.touches(look, slack / 2.0));
        !other.touches(point, slack) || beside.into_iter().any(|look| !other.touches(look, 1.5 * slack))
    }

    /// Adds the stubs that are `taken` to a draft, which has this version's vertices and faces from some numbers on,
    /// and starts with a vertex for each anchor.
    fn add_stubs(&self, taken: impl Fn(usize) -> bool, first_vertex: usize, first_face: usize, whole: &mut Draft) {
        for (place, rim) in self.draft.rims.iter().enumerate() {
            let (stops, cuts) = (self.stops(place), &self.cuts[place]);
            let [start, finish] = rim.ends.map(|end| first_vertex + end.index());
            let ends = [start].into_iter().chain(cuts.iter().map(|cut| cut.anchor)).chain([finish]).collect_vec();
            // Stubs in a row stay one rim.
            let stubs = (0..=cuts.len()).collect_vec();
            let is_taken = |stub: usize| taken(self.first_stubs[place] + stub);
            for run in stubs.chunk_by(|&a, &b| is_taken(a) == is_taken(b)).filter(|run| is_taken(run[0])) {
                let [first, last] = [run[0], run[run.len() - 1] + 1];
                let course = match &rim.course {
                    course if run.len() == stubs.len() => course.clone(),
                    Course::Exact(curve) => Course::Exact(curve.part(stops[first], stops[last])),
                    Course::Rough(inner) => {
                        // A point that is all but at an anchor could lie behind it.
                        let is_within = |station: f64| stops[first] + 0.5 <= station && station <= stops[last] - 0.5;
                        let kept = inner.iter().zip(1..).filter(|&(_, station)| is_within(f64::from(station)));
                        Course::Rough(kept.map(|(point, _)| *point).collect())
                    }
                };
                let faces = rim.faces.map(|face| FaceId::new(first_face + face.index()));
                whole.rims.push(DraftRim { ends: [first, last].map(|end| VertexId::new(ends[end])), faces, course });
            }
        }
    }

    /// By face, whether some stub of it is in an edited neighbourhood.
    fn touched_faces(&self, is_edited: &[bool]) -> PerFace<bool> {
        let mut is_touched = self.draft.faces.each(false);
        for (place, rim) in self.draft.rims.iter().enumerate() {
            if is_edited[self.first_stubs[place]..][..=self.cuts[place].len()].contains(&true) {
                (is_touched[rim.faces[0]], is_touched[rim.faces[1]]) = (true, true);
            }
        }
        is_touched
    }

    /// The faces that have no rims, such as a whole ball.
    fn whole_surfaces(&self) -> impl Iterator<Item = FaceId> {
        let mut has_rims = self.draft.faces.each(false);
        for face in self.draft.rims.iter().flat_map(|rim| rim.faces) {
            has_rims[face] = true;
        }
        self.draft.faces.ids().filter(move |&face| !has_rims[face])
    }
}

/// The draft that has the new version of each neighbourhood that `is_edited`, and the old version of the others.
fn assembled(
    old: &Version,
    new: &Version,
    like: &PerFace<Vec<FaceId>>,
    anchors: &[Anchor],
    is_edited: &[bool],
) -> Draft {
    let on_old_rim = |anchor: &Anchor| match &old.draft.rims[anchor.old.index()].course {
        Course::Exact(curve) => DraftVertex { point: curve.point(anchor.position), is_exact: true },
        Course::Rough(_) => unreachable!("every old rim is exact"),
    };
    let both_vertices = old.draft.vertices.iter().chain(new.draft.vertices.iter()).copied();
    let vertices: PerVertex<DraftVertex> = anchors.iter().map(on_old_rim).chain(both_vertices).collect();
    let faces: PerFace<Face> = old.draft.faces.iter().chain(new.draft.faces.iter()).cloned().collect();
    let (mut whole, first_new_face) = (Draft { vertices, faces, rims: Vec::new() }, old.draft.faces.len());
    old.add_stubs(|stub| !is_edited[stub], anchors.len(), 0, &mut whole);
    new.add_stubs(|stub| is_edited[stub], anchors.len() + old.draft.vertices.len(), first_new_face, &mut whole);

    // A face that the edit touches is one with all those like it, and has the surface that the file gave.
    let (old_is_touched, new_is_touched) = (old.touched_faces(is_edited), new.touched_faces(is_edited));
    let (mut same, in_whole) = (whole.faces.sets(), |face: FaceId| FaceId::new(first_new_face + face.index()));
    for (face, others) in like.entries() {
        if new_is_touched[face] || others.iter().any(|&other| old_is_touched[other]) {
            for &other in others {
                same.join(in_whole(face), other);
                whole.faces[other].numbers.clear();
            }
        }
    }
    for rim in &mut whole.rims {
        rim.faces = rim.faces.map(|face| same.leader(face));
    }
    whole.rims.retain(|rim| rim.faces[0] != rim.faces[1]);

    let old_balls = old.whole_surfaces().filter(|face| !is_edited[old.first_face + face.index()]);
    let new_balls =
        new.whole_surfaces().filter(|&face| !new.is_unmatched[face] || is_edited[new.first_face + face.index()]);
    let new_balls = new_balls.map(|face| like[face].first().copied().unwrap_or(in_whole(face)));
    let balls = old_balls.chain(new_balls).map(|face| same.leader(face)).collect_vec();
    whole.keep_only_faces_with_rims_and(&balls);
    whole
}
