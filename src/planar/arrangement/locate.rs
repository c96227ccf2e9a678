//! Finds the face in which each connected group lies.
//!
//! Every bounded face gets a scrambled label, and every edge the difference of the labels on its two sides. Summed
//! along a ray from outside, the differences leave the labels of just the faces that surround the ray's end. A sum
//! does not care which of two nearly touching edges is met first, as looking for the nearest edge would.

use std::f64::consts::FRAC_PI_2;

use rustc_hash::FxHashMap;

use super::{Arrangement, FaceId};
use crate::Result;
use crate::geom::{Bounds, Edge, Point, Vector};
use crate::planar::support::index::BoxIndex;
use crate::planar::support::threads::{both, map_range};

/// Up to this many rays are quicker to try against every wall than to divide.
const FEW_RAYS: usize = 8;

/// A part of an edge that only rises or only falls.
struct Wall {
    low: Point,
    high: Point,
    /// The centre, and the radius: negative on the circle's left half.
    circle: Option<(Point, f64)>,
    /// What the sum gains as a ray passes from left to right.
    gain: u64,
}

impl Wall {
    /// Whether a level ray at `y` meets it. Leaving out the top counts a vertex once.
    fn spans(&self, y: f64) -> bool {
        self.low.y <= y && y < self.high.y
    }

    fn x_at(&self, y: f64) -> f64 {
        let x = match self.circle {
            None => self.low.x + (self.high.x - self.low.x) * ((y - self.low.y) / (self.high.y - self.low.y)),
            Some((centre, radius)) => {
                let rise = y - centre.y;
                centre.x + ((radius - rise) * (radius + rise)).max(0.0).sqrt().copysign(radius)
            }
        };
        x.clamp(self.low.x.min(self.high.x), self.low.x.max(self.high.x))
    }
}

/// Adds `edge` as walls, cutting an arc wherever it is level or upright.
fn add_walls(edge: &Edge, gain_upwards: u64, walls: &mut Vec<Wall>) {
    let mut add = |from: Point, to: Point, circle| match from.y.total_cmp(&to.y) {
        std::cmp::Ordering::Less => walls.push(Wall { low: from, high: to, circle, gain: gain_upwards }),
        std::cmp::Ordering::Greater => {
            walls.push(Wall { low: to, high: from, circle, gain: gain_upwards.wrapping_neg() })
        }
        std::cmp::Ordering::Equal => {}
    };
    let Some(arc) = edge.arc else { return add(edge.start, edge.finish, None) };
    let radial = edge.start - arc.centre;
    let (first, step) = (radial.y.atan2(radial.x) / FRAC_PI_2, arc.sweep.signum());
    let last = first + arc.sweep / FRAC_PI_2;
    let (mut from, mut quarter) = (edge.start, (first * step).floor() * step);
    loop {
        let side = if ((quarter + step / 2.0) * FRAC_PI_2).cos() > 0.0 { arc.radius } else { -arc.radius };
        quarter += step;
        let done = (quarter - last) * step >= 0.0;
        let to = if done { edge.finish } else { arc.centre + crate::geom::heading(quarter * 90.0) * arc.radius };
        add(from, to, Some((arc.centre, side)));
        if done {
            return;
        }
        from = to;
    }
}

/// The end of a ray that comes in from the left, just short of a group.
struct Ray {
    end: Point,
    group: usize,
    sum: u64,
}

/// Adds to each ray's sum the walls that it passes. The rays are in order of height.
fn shoot(rays: &mut [Ray], walls: &[&Wall]) {
    if walls.is_empty() || rays.len() <= FEW_RAYS {
        for ray in rays {
            let passed = walls.iter().filter(|wall| wall.spans(ray.end.y) && wall.x_at(ray.end.y) < ray.end.x);
            ray.sum = passed.fold(ray.sum, |sum, wall| sum.wrapping_add(wall.gain));
        }
        return;
    }
    let (bottom, top) = (rays[0].end.y, rays[rays.len() - 1].end.y);
    let (mut across, mut partly) = (Vec::new(), Vec::new());
    for &wall in walls {
        if wall.spans(bottom) && wall.spans(top) {
            across.push((wall.x_at(bottom) + wall.x_at((bottom + top) / 2.0) + wall.x_at(top), wall));
        } else if wall.low.y <= top && wall.high.y > bottom {
            partly.push(wall);
        }
    }
    // Walls do not cross, so those that span all the rays stand in one order from left to right.
    across.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let mut sums = vec![0u64];
    for (_, wall) in across.iter() {
        sums.push(sums[sums.len() - 1].wrapping_add(wall.gain));
    }
    for ray in rays.iter_mut() {
        ray.sum = ray.sum.wrapping_add(sums[across.partition_point(|(_, wall)| wall.x_at(ray.end.y) < ray.end.x)]);
    }
    let (lower, upper) = rays.split_at_mut(rays.len() / 2);
    both(partly.len(), || shoot(lower, &partly), || shoot(upper, &partly));
}

/// The finaliser of SplitMix64, under which no two sums of labels agree but by a chance of 2⁻⁶⁴.
pub(super) fn label(face: usize) -> u64 {
    let z = (face as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ (z >> 31)
}

/// A ray to each group, and the walls and faces of the groups that may hold others.
pub(super) struct Survey {
    rays: Vec<Ray>,
    boxes: Vec<Bounds>,
    walls: Vec<Wall>,
    /// Each with its group.
    faces: Vec<(usize, usize)>,
}

impl Survey {
    /// For so many `groups`, which are at least `clearance` apart and each have an `outline`. `edges` says how many
    /// those have in all.
    pub fn new<E: Iterator<Item: AsRef<Edge>>>(
        groups: usize,
        edges: usize,
        clearance: f64,
        outline: impl Fn(usize) -> E + Sync,
    ) -> Self {
        let measure = |group: usize| {
            let (mut bounds, mut leftmost) = (Bounds::EMPTY, Point::origin());
            for edge in outline(group) {
                let own = edge.as_ref().bounds();
                if own.min.x < bounds.min.x {
                    leftmost = edge.as_ref().extreme(-Vector::x());
                }
                bounds = bounds.union(own);
            }
            (Ray { end: leftmost - Vector::x() * (clearance / 4.0), group, sum: 0 }, bounds)
        };
        let (rays, boxes) = map_range(groups, edges, measure).into_iter().unzip();
        Self { rays, boxes, walls: Vec::new(), faces: Vec::new() }
    }

    /// The groups whose walls and faces are needed. Most are holes with nothing in them, and are not.
    pub fn hosts(&self) -> Vec<usize> {
        let ends = BoxIndex::new(self.rays.iter().map(|ray| Bounds::at(ray.end)));
        (0..self.boxes.len()).filter(|&group| ends.meets(self.boxes[group])).collect()
    }

    /// Adds an edge. Its `gain` is the label on its right less that on its left, where the outside has none.
    pub fn add_wall(&mut self, edge: &Edge, gain: u64) {
        add_walls(edge, gain, &mut self.walls);
    }

    pub fn add_face(&mut self, face: usize, group: usize) {
        self.faces.push((face, group));
    }

    /// The face in which each group lies. The error is a place at which the walls do not add up.
    pub fn finish(mut self) -> Result<Vec<Option<usize>>, Point> {
        self.rays.sort_unstable_by(|a, b| a.end.y.total_cmp(&b.end.y));
        shoot(&mut self.rays, &self.walls.iter().collect::<Vec<_>>());
        self.rays.sort_unstable_by_key(|ray| ray.group);
        let inside = |&(face, group): &(usize, usize)| (self.rays[group].sum.wrapping_add(label(face)), Some(face));
        let face_with: FxHashMap<u64, Option<usize>> = self.faces.iter().map(inside).chain([(0, None)]).collect();
        self.rays.iter().map(|ray| face_with.get(&ray.sum).copied().ok_or(ray.end)).collect()
    }
}

impl Arrangement {
    /// For each group, the bounded face of another group that it lies in.
    pub fn surroundings(&self) -> Result<Vec<Option<FaceId>>> {
        if self.groups.len() < 2 {
            return Ok(vec![None; self.groups.len()]);
        }
        let outline = |group: usize| self.ring(self.groups[group][0]).iter().map(|&half| self.edge(half));
        let mut survey = Survey::new(self.groups.len(), self.edge_count(), self.clearance, outline);
        let left_of =
            |half| Some(self.face(half)).filter(|&face| !self.is_outside(face)).map_or(0, |face| label(face.index()));
        let mut is_of_host = vec![false; self.face_count()];
        for host in survey.hosts() {
            for face in &self.groups[host] {
                is_of_host[face.index()] = true;
            }
            for face in &self.groups[host][1..] {
                survey.add_face(face.index(), host);
            }
        }
        // The edges are taken as they lie in memory, which is several times as quick as going round each face.
        for half in self.half_edges().step_by(2).filter(|&half| is_of_host[self.face(half).index()]) {
            survey.add_wall(&self.edge(half), left_of(half.twin()).wrapping_sub(left_of(half)));
        }
        let faces = survey.finish().map_err(|near| self.tangled(near))?;
        Ok(faces.into_iter().map(|face| face.map(|face| FaceId(face as u32))).collect())
    }

    /// The groups, each after the one that it lies in, with the face that it lies in.
    pub fn groups_inwards(&self) -> Result<Vec<(&[FaceId], Option<FaceId>)>> {
        let mut groups: Vec<_> = self.groups.iter().zip(self.surroundings()?).collect();
        // A group's outside has a negative area, and the larger group comes first.
        groups.sort_by(|a, b| self.area(a.0[0]).total_cmp(&self.area(b.0[0])));
        Ok(groups)
    }
}
