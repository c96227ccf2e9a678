//! Extruded removals, from the faces that concave edges join.
//!
//! Where two removals cross they leave only convex edges, so faces that a concave edge joins belong to one. Its walls
//! are extended to the stock. If other walls then stand in the way and fit, they are the rest of the same feature.

use std::f64::consts::{PI, TAU};

use itertools::Itertools;
use rayon::prelude::*;

use super::candidate::Candidate;
use super::label::label;
use super::rings::is_beside;
use super::workpiece::{Workpiece, looking};
use crate::features::blends::chamfer;
use crate::geom::{Edge, distance};
use crate::planar::region::profile::Profile;
use crate::planar::support::sets::Sets;
use crate::solid::brep::boundary::Joint;
use crate::solid::brep::graph::View;
use crate::solid::geometry::space::{Axes, Frame, Vector3, are_parallel, range};
use crate::solid::sweep::Sweep;

/// How many directions are tried for one group, and how many groups may be joined to it.
const MOST_DIRECTIONS: usize = 6;
const MOST_JOINED: usize = 12;

/// Faces that are all walls or floors along one direction, and the space that they bound.
#[derive(Clone)]
pub(super) struct Prism {
    pub frame: Frame,
    pub faces: Vec<usize>,
    pub walls: Vec<Edge>,
    pub profile: Profile,
    /// The heights between which its faces lie.
    pub heights: [f64; 2],
    /// Whether it has a floor at each of those.
    pub floors: [bool; 2],
    /// Whether the gaps between its walls were closed, since material lies beyond them.
    pub is_closed: bool,
    /// Whether material lies beyond an end that has no floor.
    pub is_blocked: bool,
}

impl Prism {
    fn new(site: &Workpiece, faces: Vec<usize>, frame: Frame) -> Option<Self> {
        let (study, within) = (&site.study, site.tolerance().get());
        let facing =
            |face: usize| study.solid.faces[face].facing().filter(|normal| are_parallel(*normal, frame.normal()));
        faces.iter().all(|&face| facing(face).is_some() || study.is_wall(face, &View::Along(frame))).then_some(())?;
        let (heights, mut floors) =
            (range(faces.iter().flat_map(|&face| study.reach(face, frame.normal()))), [false; 2]);
        for (face, normal) in faces.iter().filter_map(|&face| Some((face, facing(face)?))) {
            let end = usize::from(normal.dot(&frame.normal()) < 0.0);
            floors[end] = ((study.reach(face, frame.normal())[0] - heights[end]).abs() <= within).then_some(true)?;
        }
        let walls = faces.iter().filter_map(|&face| study.wall(face, &View::Along(frame))).collect_vec();
        let (stock, mut screens) = (Profile::rectangle(site.stock_in(&frame).0), Vec::new());
        for (wall, is_start) in loose_ends(site, &walls) {
            let more = match wall.arc {
                _ if stock.depth(if is_start { wall.start } else { wall.finish }, |_| true) <= within => continue,
                Some(arc) => (TAU - arc.sweep.abs()).min(PI) / arc.sweep.abs(),
                None => site.stock.size().norm() / wall.length(),
            };
            screens.push(if is_start { wall.part(-more, 0.0) } else { wall.part(1.0, 1.0 + more) });
        }
        let profile = Profile::beside(&walls, &screens, &stock.0[0], site.tolerance()).ok()?;
        let mut floor = faces.iter().filter(|&&face| facing(face).is_some()).flat_map(|&face| &site.probes[face]);
        let is_whole =
            is_beside(site, &profile, &walls) && floor.all(|probe| profile.holds(frame.local(probe.outside).xy()));
        (is_whole && heights[1] - heights[0] > 2.0 * within).then_some(Self {
            frame,
            faces,
            walls,
            profile,
            heights,
            floors,
            is_closed: false,
            is_blocked: false,
        })
    }

    pub fn sweep(&self) -> Sweep {
        Sweep::prism(&self.frame, self.profile.clone(), self.heights)
    }

    /// The sweep, run on to the outside of the stock wherever it has no floor.
    pub fn extended(&self, site: &Workpiece) -> Sweep {
        let stock = site.stock_in(&self.frame).1;
        Sweep::prism(
            &self.frame,
            self.profile.clone(),
            [0, 1].map(|end| if self.floors[end] { self.heights[end] } else { stock[end] }),
        )
    }

    /// The prism with each loose end of a wall joined straight to the nearest loose start.
    fn closed(&self, site: &Workpiece) -> Option<Self> {
        let same = |a: &Edge, b: &Edge| {
            a.arc.is_none()
                && b.arc.is_none()
                && [b.start, b.finish].iter().all(|&end| a.side_of(end).abs() <= site.tolerance().get())
                && a.chord().dot(&b.chord()) > 0.0
        };
        let mut walls: Vec<Edge> = Vec::new();
        for wall in &self.walls {
            match walls.iter_mut().find(|known| same(known, wall)) {
                Some(known) => {
                    *known = known.part(known.position_of(wall.start).min(0.0), known.position_of(wall.finish).max(1.0))
                }
                None => walls.push(*wall),
            }
        }
        let (mut starts, finishes): (Vec<_>, Vec<_>) = loose_ends(site, &walls).partition(|end| end.1);
        let mut edges = walls.clone();
        for (wall, _) in finishes {
            // In a convex profile, the next wall is the one that lies least far round to the left.
            let way = |other: &(Edge, bool)| {
                (crate::geom::turn(wall.tangent(1.0), other.0.start - wall.finish) + 0.01).rem_euclid(TAU)
            };
            let next = starts.iter().position_min_by(|a, b| way(a).total_cmp(&way(b)))?;
            edges.push(Edge::line(wall.finish, starts.swap_remove(next).0.start));
        }
        let profile = (edges.len() > walls.len()).then(|| Profile::wound(edges, site.tolerance()))?.ok()?;
        is_beside(site, &profile, &self.walls).then(|| Self { profile, is_closed: true, ..self.clone() })
    }

    /// How far it falls short of a feature that a tool can reach from outside.
    fn rank(&self) -> u8 {
        u8::from(self.is_closed) + 2 * u8::from(self.is_blocked)
    }
}

/// The walls whose start, or else whose finish, meets no other wall.
fn loose_ends(site: &Workpiece, walls: &[Edge]) -> impl Iterator<Item = (Edge, bool)> {
    let within = site.tolerance().get();
    let ends = itertools::iproduct!(walls.iter().copied(), [true, false]);
    ends.filter(move |(wall, is_start)| !walls.iter().any(|other| if *is_start { distance(other.finish, wall.start) } else { distance(other.start, wall.finish) } <= within))
}

struct Groups<'a> {
    site: &'a Workpiece,
    lists: Vec<Vec<usize>>,
    group_of: Vec<Option<usize>>,
}

impl Groups<'_> {
    fn directions(&self, faces: &[usize]) -> Vec<Frame> {
        let study = &self.site.study;
        let rims = faces.iter().flat_map(|&face| &study.sides[face]);
        let inner = rims
            .filter(|side| faces.len() == 1 || study.joints[side.0] != Joint::Convex)
            .filter_map(|side| study.solid.rims[side.0].curve.heading());
        let own = faces.iter().filter_map(|&face| {
            study.surface(face).as_cylinder().map(|own| own.0.normal()).or(study.solid.faces[face].facing())
        });
        let mut frames: Vec<Frame> = Vec::new();
        for frame in [Vector3::z(), Vector3::y(), Vector3::x()].into_iter().chain(inner).chain(own).map(looking) {
            let suits = |&face: &usize| {
                study.is_wall(face, &View::Along(frame))
                    || study.solid.faces[face].facing().is_some_and(|normal| are_parallel(normal, frame.normal()))
            };
            if frames.len() < MOST_DIRECTIONS
                && !frames.iter().any(|known| are_parallel(known.normal(), frame.normal()))
                && faces.iter().all(suits)
            {
                frames.push(frame);
            }
        }
        frames
    }

    /// A prism with the groups that lie on its own surfaces.
    fn gathered(&self, prism: Prism) -> Prism {
        let (site, sweep) = (self.site, prism.extended(self.site));
        let (gauge, extent) = (sweep.gauge(), sweep.extent().grown(site.slack));
        let is_on = |&face: &usize| {
            let mut probes = site.probes[face].iter();
            probes.all(|probe| extent.holds(probe.outside) && gauge(probe.outside) > 0.0)
                && prism
                    .faces
                    .iter()
                    .any(|&own| site.study.surface(own).is(site.study.surface(face), site.tolerance().get()))
        };
        let more = self
            .lists
            .iter()
            .filter(|list| !prism.faces.contains(&list[0]) && list.iter().all(is_on))
            .flatten()
            .copied()
            .collect_vec();
        (!more.is_empty())
            .then(|| Prism::new(site, [&prism.faces[..], &more].concat(), prism.frame))
            .flatten()
            .unwrap_or(prism)
    }

    /// The feature that a group is part of, seen along a frame.
    fn completed(&self, seed: &[usize], frame: Frame) -> Option<Prism> {
        let site = self.site;
        let alone = Prism::new(site, seed.to_vec(), frame)?;
        let mut prism = alone.clone();
        for _ in 0..MOST_JOINED {
            let sweep = prism.extended(site);
            let blockers = site.intruders(&sweep).collect_vec();
            if blockers.is_empty() {
                return Some(self.gathered(prism));
            }
            let area = |&group: &usize| {
                std::cmp::Reverse(self.lists[group].iter().map(|&face| site.study.areas[face]).sum::<f64>().to_bits())
            };
            let helpers = blockers
                .iter()
                .filter(|face| !prism.faces.contains(face))
                .filter_map(|&face| self.group_of[face])
                .unique()
                .sorted_by_cached_key(area);
            let gauge = sweep.gauge();
            let is_within = |&group: &usize| {
                self.lists[group].iter().flat_map(|&face| &site.probes[face]).all(|probe| gauge(probe.outside) > 0.0)
            };
            let joined = |group: usize| {
                Prism::new(site, [&prism.faces[..], &self.lists[group]].concat(), frame)
                    .filter(|both| both.profile.pieces().len() == 1)
            };
            let Some(larger) = helpers.filter(is_within).take(MOST_JOINED).find_map(joined) else { break };
            drop(gauge);
            prism = larger;
        }
        [self.gathered(prism), alone].into_iter().dedup_by(|a, b| a.faces == b.faces).find_map(|prism| {
            let closed = prism.closed(site);
            let free = closed.clone().filter(|closed| site.is_clear(&closed.extended(site)));
            free.or_else(|| {
                [Some(prism), closed]
                    .into_iter()
                    .flatten()
                    .map(|own| Prism { is_blocked: true, ..own })
                    .find(|own| site.is_clear(&own.sweep()))
            })
        })
    }

    /// The likeliest feature that a group is part of.
    fn best(&self, seed: &[usize]) -> Option<Prism> {
        let merit = |prism: &Prism| {
            let floors = prism.floors.iter().filter(|&&floor| floor).count();
            let is_upright = prism.frame.normal().amax() == 1.0;
            let has_floor = floors == 1 && prism.walls.iter().all(|wall| wall.arc.is_none());
            (
                std::cmp::Reverse(prism.rank()),
                prism.faces.len(),
                is_upright,
                floors < 2,
                has_floor == (prism.rank() == 0),
                (prism.profile.area() * 1e3).round() as u64,
            )
        };
        self.directions(seed).into_iter().filter_map(|frame| self.completed(seed, frame)).max_by_key(merit)
    }
}

/// The extruded features among the faces that are still `open`. A face that is a chamfer only joins another's.
pub(super) fn prisms(site: &Workpiece, open: &[bool]) -> Vec<Candidate> {
    let (study, mut sets) = (&site.study, Sets::new(open.len()));
    let inner = study
        .solid
        .rims
        .iter()
        .zip(&study.joints)
        .filter(|(rim, joint)| **joint != Joint::Convex && rim.faces.iter().all(|&face| open[face]));
    inner.for_each(|(rim, _)| sets.join(rim.faces[0], rim.faces[1]));
    let (lists, mut group_of) =
        (sets.lists().into_iter().filter(|list| open[list[0]]).collect_vec(), vec![None; open.len()]);
    lists.iter().enumerate().for_each(|(group, list)| list.iter().for_each(|&face| group_of[face] = Some(group)));
    let groups = Groups { site, lists, group_of };

    let is_chamfer = |list: &[usize]| {
        list.len() == 1 && chamfer(study, list[0]).is_some_and(|own| own.size < site.stock.size().min() / 8.0)
    };
    let mut candidates: Vec<(usize, Prism)> = groups
        .lists
        .par_iter()
        .filter(|list| !is_chamfer(list))
        .filter_map(|list| Some((list[0], groups.best(list)?)))
        .collect();
    let area = |prism: &Prism| (prism.faces.iter().map(|&face| study.areas[face]).sum::<f64>() * 1e3).round() as u64;
    candidates.sort_by_key(|(_, prism)| {
        (
            prism.rank() > 0 && prism.faces.len() < 3,
            std::cmp::Reverse(prism.faces.len()),
            prism.rank(),
            std::cmp::Reverse(area(prism)),
        )
    });
    let (mut taken, mut features) = (vec![false; open.len()], Vec::new());
    for (seed, prism) in candidates {
        if !taken[seed] && (prism.faces.len() > 1 || prism.rank() == 0) {
            let fresh =
                prism.faces.iter().copied().filter(|&face| !std::mem::replace(&mut taken[face], true)).collect_vec();
            features.push(label(site, &prism).owning(study, &fresh));
        }
    }
    features
}
