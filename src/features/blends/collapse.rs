//! Shrinks each blend to the edge between its supports, and each corner patch to a vertex.

use std::f64::consts::PI;

use itertools::Itertools;

use super::{Blend, Chain};
use crate::planar::support::sets::Sets;
use crate::solid::brep::boundary::{Rim, Side, Solid};
use crate::solid::brep::graph::AdjacencyGraph;
use crate::solid::geometry::curve::Curve;
use crate::solid::geometry::meet::{corner, crease};
use crate::solid::geometry::space::{Point3, Vector3};

/// New curves are true to this many millimetres.
const ACCURACY: f64 = 1e-6;
/// Surfaces must meet within this many tolerances.
const DOUBT: f64 = 4.0;
/// No vertex moves by more than this many times the size of its blends.
const FARTHEST: f64 = 6.0;
/// In how many steps an old rim guides a new one.
const STEPS: usize = 12;

/// A rim as it is to be, and the points that it is to follow if its surfaces are new.
struct Draft {
    rim: Rim,
    guide: Option<Vec<Point3>>,
}

struct Collapse<'a> {
    solid: &'a Solid,
    /// `None` for a rim that has gone.
    drafts: Vec<Option<Draft>>,
    vertices: Vec<Point3>,
    /// Pairs of vertices that become one. A vertex that only moves is paired with itself.
    joins: Vec<[usize; 2]>,
}

/// The solid without some chains, or nothing if their neighbours do not meet. The faces that went are still listed.
pub(super) fn collapse(study: &AdjacencyGraph, chains: &[Chain]) -> Option<Solid> {
    let solid = &study.solid;
    let drafts = solid.rims.iter().map(|rim| Some(Draft { rim: rim.clone(), guide: None })).collect();
    let mut work = Collapse { solid, drafts, vertices: solid.vertices.clone(), joins: Vec::new() };
    let is_member = |face: usize| chains.iter().flat_map(Chain::faces).any(|own| own == face);
    for chain in chains {
        chain.corners.iter().flat_map(|&face| &study.sides[face]).for_each(|side| work.close_up(side.0));
        for blend in &chain.blends {
            solid.loops(&study.sides[blend.face]).into_iter().for_each(|walk| work.shrink(blend, walk, is_member));
        }
    }
    let size = chains.iter().flat_map(|chain| &chain.blends).map(|blend| blend.size).fold(0.0, f64::max);
    work.finish(FARTHEST * size, DOUBT * study.tolerance().get())
        .filter(|sharp| sharp.rims.iter().all(|rim| !rim.faces.into_iter().any(is_member)))
}

impl Collapse<'_> {
    fn close_up(&mut self, rim: usize) {
        self.joins.extend(self.drafts[rim].take().map(|draft| draft.rim.ends));
    }

    fn points(&self, (rim, side): Side) -> impl Iterator<Item = Point3> {
        (0..=STEPS).map(move |i| self.solid.rims[rim].curve.point([i, STEPS - i][side] as f64 / STEPS as f64))
    }

    /// Hands a rim by which something bites into a blend over to one of its supports.
    fn rehost(&mut self, (rim, side): Side, support: usize) {
        let guide = self.points((rim, 0)).collect();
        if let Some(draft) = &mut self.drafts[rim] {
            (draft.rim.faces[side], draft.guide) = (support, Some(guide));
            self.joins.extend(draft.rim.ends.map(|end| [end; 2]));
        }
    }

    /// Deals with one loop of a blend: its springs, its ends, and what bites into it.
    fn shrink(&mut self, blend: &Blend, mut walk: Vec<Side>, is_member: impl Fn(usize) -> bool) {
        let solid = self.solid;
        let support = |side: &Side| blend.springs.contains(&side.0).then(|| solid.across(*side));
        let Some(first) = walk.iter().position(|side| support(side).is_some()) else {
            let apart = |&face: &usize| {
                walk.iter()
                    .flat_map(|&side| self.points(side))
                    .map(|point| solid.faces[face].surface.height(point).0.abs())
                    .sum::<f64>()
            };
            let nearer = blend.supports[usize::from(apart(&blend.supports[1]) < apart(&blend.supports[0]))];
            return walk.into_iter().for_each(|side| self.rehost(side, nearer));
        };
        walk.rotate_left(first);
        // Each rim is on one support's side of the blend, or else lies across an end.
        let hosts = (0..walk.len()).map(|i| {
            let (before, after) =
                (walk[..=i].iter().rev().find_map(support), walk[i..].iter().find_map(support).or(support(&walk[0])));
            before.filter(|_| before == after && !is_member(solid.across(walk[i])))
        });
        let mut walk = hosts.zip(walk.iter().copied()).collect_vec();
        let first = (0..walk.len()).find(|&i| walk[i].0 != walk[(i + walk.len() - 1) % walk.len()].0);
        walk.rotate_left(first.unwrap_or(0));
        for run in walk.chunk_by(|a, b| a.0 == b.0) {
            for &(host, side) in run {
                match host {
                    None => self.close_up(side.0),
                    Some(_) if support(&side).is_some() => self.drafts[side.0] = None,
                    Some(host) => self.rehost(side, host),
                }
            }
            if run[0].0 == Some(blend.supports[0]) {
                let guide =
                    run.iter().filter(|own| support(&own.1).is_some()).flat_map(|own| self.points(own.1)).collect_vec();
                let [start, finish] = [run[0].1, run[run.len() - 1].1];
                let mut ends = [solid.rims[start.0].ends[start.1], solid.rims[finish.0].ends[1 - finish.1]];
                if first.is_none() {
                    ends = [self.vertices.len(); 2];
                    self.vertices.push(guide[0]);
                }
                self.joins.extend(ends.map(|end| [end; 2]));
                let rim = Rim {
                    curve: solid.rims[start.0].curve.clone(),
                    ends,
                    faces: [blend.supports[1], blend.supports[0]],
                };
                self.drafts.push(Some(Draft { rim, guide: Some(guide) }));
            }
        }
    }

    /// Puts each vertex that was touched where its faces now meet, and fits the rims to that.
    fn finish(mut self, farthest: f64, doubt: f64) -> Option<Solid> {
        let (faces, mut sets) = (&self.solid.faces, Sets::new(self.vertices.len()));
        self.joins.iter().for_each(|&[a, b]| sets.join(a, b));
        let mut drafts = self.drafts.into_iter().flatten().collect_vec();
        drafts.iter_mut().for_each(|draft| draft.rim.ends = draft.rim.ends.map(|end| sets.leader(end)));
        let classes = self.joins.iter().flatten().copied().unique().into_group_map_by(|&vertex| sets.leader(vertex));
        let meeting = drafts
            .iter()
            .flat_map(|draft| itertools::iproduct!(draft.rim.ends, draft.rim.faces))
            .filter(|pair| classes.contains_key(&pair.0));
        for (vertex, own) in meeting.unique().into_group_map() {
            let mean = classes[&vertex].iter().map(|&member| self.vertices[member].coords).sum::<Vector3>()
                / classes[&vertex].len() as f64;
            let (exact, miss) = corner(&own.iter().map(|&face| &faces[face].surface).collect_vec(), mean.into());
            self.vertices[vertex] = (miss <= doubt && (exact.coords - mean).norm() <= farthest).then_some(exact)?;
        }
        let fitted = |Draft { rim, guide }: Draft| {
            if !rim.ends.iter().any(|end| classes.contains_key(end)) {
                return Some(rim);
            }
            let (ends, surfaces) = (rim.ends.map(|end| self.vertices[end]), rim.faces.map(|face| &faces[face].surface));
            let followed = |guide: Vec<Point3>| {
                let inner = guide
                    .into_iter()
                    .map(|point| corner(&surfaces, point).0)
                    .dedup_by(|a, b| (*a - *b).norm() <= doubt)
                    .collect_vec();
                crease(surfaces, &between(ends, inner, doubt)?, ACCURACY.max(self.solid.precision / 100.0), doubt)
            };
            let curve = match (guide, &rim.curve) {
                (Some(guide), _) => followed(guide)?,
                (None, Curve::Line(from, to)) => ((ends[1] - ends[0]).dot(&(to - from).normalize()) > doubt)
                    .then_some(Curve::Line(ends[0], ends[1]))?,
                (None, &Curve::Conic { centre, x, y, sweep: old, .. }) => {
                    let curve = Curve::conic(centre, x, y, ends, rim.ends[0] == rim.ends[1]);
                    let fits = (0..2).all(|end| (curve.point(end as f64) - ends[end]).norm() <= doubt);
                    (fits
                        && matches!(curve, Curve::Conic { sweep, .. } if (sweep - old).abs() < PI)
                        && curve.length() > doubt)
                        .then_some(curve)?
                }
                (None, spline) => followed(spline.points(2 * STEPS).collect())?,
            };
            (rim.faces[0] != rim.faces[1]).then_some(Rim { curve, ..rim })
        };
        let rims = drafts.into_iter().map(fitted).collect::<Option<_>>()?;
        Some(Solid { vertices: self.vertices, rims, faces: faces.clone(), precision: self.solid.precision })
    }
}

/// The part of a chain of points that lies between two new ends, with those. Nothing, if they have passed each other.
fn between([start, finish]: [Point3; 2], points: Vec<Point3>, doubt: f64) -> Option<Vec<Point3>> {
    let half = points.len() / 2;
    let heading = |i: usize| {
        crate::solid::geometry::space::direction(points[(i + 1).min(points.len() - 1)] - points[i.saturating_sub(1)])
    };
    let first = (0..=half).find(|&i| (points[i] - start).dot(&heading(i)) > doubt);
    let last = (half..points.len()).rfind(|&i| (finish - points[i]).dot(&heading(i)) > doubt);
    let inner = first.zip(last).map_or(&[][..], |(first, last)| &points[first..=last]);
    (!inner.is_empty() || (finish - start).dot(&heading(half)) > doubt).then(|| [&[start], inner, &[finish]].concat())
}
