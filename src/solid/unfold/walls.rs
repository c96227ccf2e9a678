//! The faces that are on neither side of the sheet: the walls of its outline and holes, and the faces of its forms.
//!
//! Those that hang together are judged together. A cut leads from one side of the sheet straight to the other. A pocket
//! leads to one side only, a louvre or a stud rises from a side, and a counterbore has a face that touches neither.

use super::skin::Skin;
use crate::solid::brep::boundary::{Coedge, Joint};
use crate::solid::brep::graph::AdjacencyGraph;
use crate::solid::brep::ids::{FaceId, PerFace};
use crate::solid::geometry::space::{Axes, Frame, are_parallel};
use crate::solid::geometry::surface::spun;

/// What some walls that hang together lead to.
#[derive(Clone, Default)]
pub(super) struct Run {
    faces: Vec<FaceId>,
    reaches_skin: bool,
    pub reaches_back: bool,
    /// A face that stands up from the back of the sheet.
    pub riser: Option<FaceId>,
    /// A face that touches neither side, such as the floor of a counterbore.
    pub shelf: Option<FaceId>,
}

pub(super) struct Walls<'a> {
    graph: &'a AdjacencyGraph,
    /// For each face, the one that stands for its run.
    leaders: PerFace<FaceId>,
    /// By leader. A face of the sheet's back is a run by itself.
    runs: PerFace<Run>,
}

impl<'a> Walls<'a> {
    pub fn new(skin: &Skin<'a>) -> Self {
        let graph = skin.graph;
        let lies_behind =
            |back: FaceId| !skin.is_skin[back] && skin.faces.iter().any(|&face| skin.is_behind(back, face));
        let is_back: PerFace<bool> = graph.faces().map(lies_behind).collect();
        let is_wall = |face: FaceId| !skin.is_skin[face] && !is_back[face];
        let mut sets = graph.solid.components(|_, rim| rim.faces.iter().all(|&face| is_wall(face)));
        let leaders: PerFace<FaceId> = graph.faces().map(|face| sets.leader(face)).collect();

        let mut runs = graph.solid.faces.each(Run::default());
        for face in graph.faces() {
            let run = &mut runs[leaders[face]];
            run.reaches_skin |= graph.neighbours(face).any(|other| skin.is_skin[other.face]);
            run.reaches_back |= graph.neighbours(face).any(|other| is_back[other.face]);
            if !is_wall(face) {
                continue;
            }
            run.faces.push(face);
            if graph.neighbours(face).any(|other| is_back[other.face] && other.joint == Joint::Concave) {
                run.riser.get_or_insert(face);
            }
            if graph.neighbours(face).all(|other| is_wall(other.face)) {
                run.shelf.get_or_insert(face);
            }
        }
        Self { graph, leaders, runs }
    }

    /// The run that lies across a rim of the skin.
    pub fn beyond(&self, coedge: Coedge) -> &Run {
        &self.runs[self.leaders[self.graph.solid.across(coedge)]]
    }

    /// The first face of a stud or pocket that only the sheet's back has.
    pub fn form_on_the_back(&self) -> Option<FaceId> {
        self.runs.iter().filter(|run| run.reaches_back && !run.reaches_skin).find_map(|run| run.faces.first().copied())
    }

    /// The least radius of a run, if it is a round hole about the z of an `axis`, with or without steps and cones.
    pub fn bore(&self, run: &Run, axis: &Frame, within: f64) -> Option<f64> {
        let graph = self.graph;
        let rims = run.faces.iter().flat_map(|&face| &graph.coedges[face]).map(|&coedge| graph.solid.curve(coedge));
        let mut radii = Vec::new();
        // A seam runs along the axis, and every other rim round it.
        for rim in rims.filter(|rim| !rim.is_line()) {
            let is_about_axis = |centre, along| spun(axis, centre).y <= within && are_parallel(along, axis.normal());
            radii.push(rim.circle().filter(|circle| is_about_axis(circle.centre, circle.axis))?.radius);
        }
        let is_turned =
            |&face: &FaceId| graph.face(face).facing().is_none_or(|normal| are_parallel(normal, axis.normal()));
        radii.into_iter().min_by(f64::total_cmp).filter(|_| run.faces.iter().all(is_turned))
    }
}
