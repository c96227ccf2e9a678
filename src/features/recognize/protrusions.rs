//! Splits protrusions off at their reference faces: wherever a closed loop of concave edges lies within one face.
//!
//! This is the cell decomposition by loop-type concave edges in Kim and Park's section 3.2. Their reference face is a
//! plane. Here it may also be turned, as under a boss on a cylinder.
//!
//! Given a sharp solid, this promises the solid without its outermost protrusions, and for each of those a prism that
//! holds it. What a prism has too much is removed later, once it has been put back.

use std::f64::consts::PI;

use itertools::Itertools;

use super::candidate::Candidate;
use super::frames::looking;
use super::stock::{Bar, disc};
use crate::features::kind::FeatureKind;
use crate::geom::{Arc, Edge, signed_area, turn};
use crate::planar::region::profile::Profile;
use crate::solid::brep::boundary::{Coedge, Joint, Solid};
use crate::solid::brep::graph::AdjacencyGraph;
use crate::solid::brep::ids::{FaceId, PerFace};
use crate::solid::geometry::space::{Axes, Extent, Frame, are_parallel};
use crate::solid::sweep::Sweep;

/// A pad that is this many times as long as it is wide, and taller than wide, is a rib.
const SLENDER: f64 = 4.0;

/// A solid without some protrusions, and those as features.
pub(super) struct Split {
    pub rest: Solid,
    pub protrusions: Vec<Candidate>,
}

/// A loop that is a hole in a face: the foot of a protrusion, or the mouth of a depression.
struct InnerLoop {
    host: FaceId,
    coedges: Vec<Coedge>,
}

/// A connected component of the adjacency graph once it is cut along all inner loops, named by its first face.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Component(FaceId);

/// The adjacency graph, cut along its inner loops.
struct Components<'a> {
    graph: &'a AdjacencyGraph,
    of_face: PerFace<Component>,
    /// For each component, those that lie beyond its inner loops.
    children: PerFace<Vec<Component>>,
}

/// A protrusion that could be split off.
struct Cell {
    /// What it stands on.
    parent: Component,
    /// Its own component, and then all that stand on it or open in it.
    members: Vec<Component>,
    feature: Candidate,
}

/// Splits off the outermost protrusions, if there are any. Steps on the axis of a `bar` stay, since they are turned.
pub(super) fn split(graph: &AdjacencyGraph, bar: Option<Bar>) -> Option<Split> {
    let loops = graph.faces().flat_map(|face| inner_loops(graph, face)).collect_vec();
    let components = Components::new(graph, &loops);
    // A handle stands on two loops, and is one cell.
    let cells =
        loops.iter().filter_map(|foot| components.cell_on(foot, bar)).unique_by(|cell| cell.members[0]).collect_vec();

    // A cell on which another stands waits for the next stage.
    let parents = cells.iter().map(|cell| cell.parent).collect_vec();
    let (mut gone, mut protrusions) = (Vec::new(), Vec::new());
    for cell in cells {
        if !cell.members.iter().any(|member| parents.contains(member)) {
            gone.extend(cell.members);
            protrusions.push(cell.feature);
        }
    }
    if protrusions.is_empty() {
        return None;
    }
    // The rims of a foot go with its cell, which closes the hole in the reference face.
    Some(Split { rest: graph.solid.part(|face| !gone.contains(&components.of_face[face])), protrusions })
}

/// The loops that are holes in a flat or turned face.
fn inner_loops(graph: &AdjacencyGraph, host: FaceId) -> Vec<InnerLoop> {
    let loops = graph.loops(host);
    if loops.len() < 2 {
        return Vec::new();
    }
    let inner = loops.into_iter().filter(|walk| is_inner(graph, host, walk));
    inner.map(|coedges| InnerLoop { host, coedges }).collect()
}

fn is_inner(graph: &AdjacencyGraph, face: FaceId, walk: &[Coedge]) -> bool {
    let solid = &graph.solid;
    let Some(axis) = graph.surface(face).axis() else {
        return graph.surface(face).is_plane() && !solid.is_outer(face, walk);
    };
    // A loop that goes round the axis is an end of the face. Any other is a hole if it runs clockwise.
    let winding: f64 = walk.iter().map(|&coedge| angle_about(solid, coedge, axis)).sum();
    let normal = graph.face(face).normal(solid.curve(walk[0]).point(0.5));
    winding.abs() < PI && solid.area_within(walk).dot(&normal) < 0.0
}

/// The signed angle through which a coedge goes round a frame's z axis.
fn angle_about(solid: &Solid, coedge: Coedge, axis: &Frame) -> f64 {
    let spokes = solid.curve(coedge).points(12).map(|point| axis.local(point).coords.xy());
    spokes.tuple_windows().map(|(a, b)| turn(a, b) * coedge.sign()).sum()
}

impl<'a> Components<'a> {
    fn new(graph: &'a AdjacencyGraph, loops: &[InnerLoop]) -> Self {
        let mut is_cut = graph.solid.rims.each(false);
        for coedge in loops.iter().flat_map(|inner| &inner.coedges) {
            is_cut[coedge.rim] = true;
        }
        let mut sets = graph.solid.components(|rim, _| !is_cut[rim]);
        let of_face: PerFace<Component> = graph.faces().map(|face| Component(sets.leader(face))).collect();
        let mut children = graph.solid.faces.each(Vec::new());
        for InnerLoop { host, coedges } in loops {
            let Component(parent) = of_face[*host];
            for child in coedges.iter().map(|&coedge| of_face[graph.solid.across(coedge)]) {
                if !children[parent].contains(&child) {
                    children[parent].push(child);
                }
            }
        }
        Self { graph, of_face, children }
    }

    fn faces_of(&self, component: Component) -> impl Iterator<Item = FaceId> {
        self.graph.faces().filter(move |&face| self.of_face[face] == component)
    }

    /// A component, and all that can be reached from it through inner loops.
    fn with_descendants(&self, root: Component) -> Vec<Component> {
        let (mut members, mut done) = (vec![root], 0);
        while let Some(&Component(next)) = members.get(done) {
            for &child in &self.children[next] {
                if !members.contains(&child) {
                    members.push(child);
                }
            }
            done += 1;
        }
        members
    }

    /// The cell that stands on an inner loop, if that is the foot of a protrusion.
    fn cell_on(&self, foot: &InnerLoop, bar: Option<Bar>) -> Option<Cell> {
        let graph = self.graph;
        if !foot.coedges.iter().all(|coedge| graph.joints[coedge.rim] == Joint::Concave) {
            return None;
        }
        let (parent, root) = (self.of_face[foot.host], self.of_face[graph.solid.across(foot.coedges[0])]);
        let members = self.with_descendants(root);
        // If the way leads back to the parent, as by a hole through both, cutting the foot frees nothing.
        if members.contains(&parent) {
            return None;
        }
        let faces = self.faces_of(root).collect_vec();
        if bar.is_some_and(|bar| faces.iter().all(|&face| graph.turns_about(face, &bar.axis))) {
            return None;
        }
        let feature = enclosing_prism(graph, foot, &faces)?;
        // Of the two sides of a loop, the smaller stands on the larger.
        let parent_box: Extent = self.faces_of(parent).flat_map(|face| graph.points(face)).collect();
        let is_smaller = feature.extent.volume() < parent_box.volume();
        (is_smaller && !is_core_of_groove(graph, foot.host, &faces, &parent_box)).then_some(Cell {
            parent,
            members,
            feature,
        })
    }
}

/// Whether some `faces` are only what a ring-shaped groove leaves standing on its `floor`, which explains them better.
///
/// They then lie within the parent's box, and a hollow wall about one of their axes rises from the same floor.
fn is_core_of_groove(graph: &AdjacencyGraph, floor: FaceId, faces: &[FaceId], parent_box: &Extent) -> bool {
    let room = parent_box.grown(graph.chord);
    let is_sunk = faces.iter().flat_map(|&face| graph.points(face)).all(|point| room.holds(point));
    let axes = faces.iter().filter_map(|&face| graph.surface(face).axis());
    is_sunk
        && graph.neighbours(floor).any(|wall| {
            let is_hollow = graph.surface(wall.face).is_turned() && !graph.face(wall.face).outward;
            wall.joint == Joint::Concave
                && is_hollow
                && !faces.contains(&wall.face)
                && axes.clone().any(|axis| graph.turns_about(wall.face, axis))
        })
}

/// The boss, pad or rib that holds the `faces` which stand on a foot. Its sweep starts at the foot.
fn enclosing_prism(graph: &AdjacencyGraph, foot: &InnerLoop, faces: &[FaceId]) -> Option<Candidate> {
    // An inner loop runs clockwise about the way in which its protrusion rises.
    let rise = -graph.solid.area_within(&foot.coedges).try_normalize(0.0)?;
    let mut axes = faces.iter().filter_map(|&face| graph.surface(face).axis());
    let shared_axis = axes.find(|axis| faces.iter().all(|&face| graph.turns_about(face, axis)));
    // It is extruded along its own axis, or else square to the reference face, or else square to its own top.
    let top =
        faces.iter().filter_map(|&face| graph.face(face).facing()).max_by(|a, b| a.dot(&rise).total_cmp(&b.dot(&rise)));
    let frame = looking(shared_axis.map(Axes::normal).or(graph.face(foot.host).facing()).or(top)?);
    let extent = graph.extent_in(faces.iter().copied(), &frame);
    let height = extent.size().z;
    if height <= 2.0 * graph.tolerance().get() {
        return None;
    }

    let (kind, profile) = if let Some(axis) = shared_axis {
        (FeatureKind::Boss, disc(frame.local(axis.origin()).xy(), graph.radius_about(faces, axis)))
    } else {
        // The foot is the profile, unless something overhangs it.
        let profile = footprint(graph, &foot.coedges, &frame)
            .filter(|profile| lie_over(graph, faces, profile, &frame))
            .unwrap_or_else(|| Profile::rectangle(extent.plan()));
        (if is_rib(&profile, height) { FeatureKind::Rib } else { FeatureKind::Pad }, profile)
    };
    let prism = Sweep::prism(&frame, profile, extent.heights());
    Some(Candidate::addition(kind, if frame.normal().dot(&rise) > 0.0 { prism } else { prism.reversed() }))
}

/// Whether some faces all lie within a profile, seen along a frame's z.
fn lie_over(graph: &AdjacencyGraph, faces: &[FaceId], profile: &Profile, frame: &Frame) -> bool {
    let mut points = faces.iter().flat_map(|&face| graph.points(face));
    points.all(|point| profile.depth(frame.local(point).xy(), |_| true) >= -graph.chord)
}

fn is_rib(profile: &Profile, height: f64) -> bool {
    // A thin strip, even a bent one, has an area of half its perimeter times its width.
    let width = 2.0 * profile.area() / profile.edges().map(Edge::length).sum::<f64>();
    profile.bounds().size().max() > SLENDER * width && height > width && profile.area() > SLENDER * width * width
}

/// The area within a loop, seen along a frame's z, if the loop is made of lines and of circles square to that.
pub(super) fn footprint(graph: &AdjacencyGraph, walk: &[Coedge], frame: &Frame) -> Option<Profile> {
    let edges: Vec<Edge> = walk.iter().map(|&coedge| flattened(&graph.solid, coedge, frame)).collect::<Option<_>>()?;
    let is_clockwise = signed_area(&edges) < 0.0;
    // A loop that is tangled in this view has no footprint. The callers then take a box, or leave the faces to
    // removals.
    let profile = Profile::wound(edges.iter().map(|edge| edge.directed(is_clockwise)), graph.tolerance()).ok()?;
    (!profile.is_empty()).then_some(profile)
}

/// A coedge seen along a frame's z, if it is then a line or an arc.
fn flattened(solid: &Solid, coedge: Coedge, frame: &Frame) -> Option<Edge> {
    let rim = &solid.rims[coedge.rim];
    let [start, finish] = rim.ends.map(|end| frame.local(solid.vertices[end]).xy());
    let arc = if rim.curve.is_line() {
        None
    } else {
        let circle = rim.curve.circle().filter(|circle| are_parallel(circle.axis, frame.normal()))?;
        let sweep = circle.sweep.copysign(circle.axis.dot(&frame.normal()));
        Some(Arc { centre: frame.local(circle.centre).xy(), radius: circle.radius, sweep })
    };
    Some(Edge { start, finish, arc }.directed(coedge.is_reversed))
}
