//! The places where material, or an opening, is narrower than a limit, by exact distances.
//!
//! A narrow is a straight, clear way between two parts of the boundary that face each other. So the two sides of
//! an ordinary corner, however near they come, are no narrow. Those of a corner sharper than 20° are one, of no width.

use std::f64::consts::PI;
use std::ops::Range;

use itertools::iproduct;
use rustc_hash::FxHashSet;

use super::outlook::Outlook;
use crate::geom::{
    Edge, Point, Tolerance, Vector, crossings, distance, left_of, midway, point_key, signed_area, turn, unit,
};
use crate::planar::check::finding::{Fault, Finding};
use crate::planar::region::Region;
use crate::planar::region::contour::Traced;
use crate::planar::region::room::roomiest;
use crate::planar::support::nearby::EdgeIndex;
use crate::planar::support::pairs::Search;
use crate::planar::support::threads::sort_by_key;

/// The cosine of 20°: a way across may slant this much from square to an edge, so that tapered slots count.
const FACING: f64 = 0.94;
/// Walls are taken as a run if at least so many of them are together within this share of the limit.
const FEWEST_IN_A_RUN: usize = 4;
const LONGEST_RUN: f64 = 0.125;

/// An edge of the boundary, with the side that is measured on its left.
struct Wall<'a> {
    traced: &'a Traced<'a>,
    /// The indices of the walls before and after it.
    neighbours: [usize; 2],
    /// Whether its contour runs round what is measured, and not round a gap in it.
    encloses: bool,
}

/// Many short walls in a row.
#[derive(Clone)]
struct Run {
    walls: Range<usize>,
    chord: Edge,
    outlook: Outlook,
}

/// The way across between two walls.
struct Narrow {
    walls: [usize; 2],
    ends: [Point; 2],
}

impl Narrow {
    fn width(&self) -> f64 {
        distance(self.ends[0], self.ends[1])
    }
}

struct Walls<'a> {
    walls: Vec<Wall<'a>>,
    limit: f64,
    tolerance: Tolerance,
}

/// One finding for each stretch of `region` that is narrower than `limit`: of its material for a web, or else of
/// what lies outside it.
pub(crate) fn narrows(region: &Region, fault: Fault, limit: f64, tolerance: Tolerance) -> Vec<Finding> {
    // What is measured lies on the left of the walls, so for what is outside the region they are turned round.
    let mut outside = if fault == Fault::Web { Region::default() } else { region.clone() };
    for contour in &mut outside.0 {
        contour.reverse();
    }
    let mut walls = Vec::with_capacity(region.size());
    for contour in if fault == Fault::Web { &region.0 } else { &outside.0 } {
        let (first, count, encloses) = (walls.len(), contour.0.len(), contour.signed_area() > 0.0);
        let wall = |(i, traced)| Wall {
            traced,
            neighbours: [first + (i + count - 1) % count, first + (i + 1) % count],
            encloses,
        };
        walls.extend(contour.0.iter().enumerate().map(wall));
    }
    let walls = Walls { walls, limit: limit - tolerance.get(), tolerance };
    let finding = |narrow: Narrow| {
        let entities = narrow.walls.map(|wall| &walls.walls[wall].traced.half.entity);
        Finding::new(fault, midway(narrow.ends[0], narrow.ends[1]), Some(narrow.width()), entities)
    };
    let all = walls.all();
    let mut cramped = walls.cramped(&all);
    cramped.splice(..0, walls.narrowest_of_each_stretch(all));
    cramped.into_iter().map(finding).collect()
}

impl Walls<'_> {
    fn edge(&self, wall: usize) -> &Edge {
        &self.walls[wall].traced.edge
    }

    /// The narrowest way between each two walls that have one.
    fn all(&self) -> Vec<Narrow> {
        let index = EdgeIndex::new(0..self.walls.len(), |wall| self.edge(wall));
        let visit =
            |a: usize, b: usize, found: &mut Vec<Narrow>| found.extend(self.between([a.min(b), a.max(b)], &index));
        let mut narrows = self.visit_near_pairs(visit);
        for wall in 0..self.walls.len() {
            narrows.extend(self.point_after(wall));
            if self.edge(wall).sweep() >= PI - 1e-3 {
                visit(wall, wall, &mut narrows);
            }
        }
        // The search may pass over lines that are near only where they meet.
        let start = |wall: usize| point_key(self.edge(wall).start);
        let mut by_start: Vec<usize> = (0..self.walls.len()).collect();
        sort_by_key(&mut by_start, |&wall| (start(wall), wall));
        for pair in by_start.windows(2).filter(|pair| start(pair[0]) == start(pair[1])) {
            visit(pair[0], pair[1], &mut narrows);
        }
        narrows
    }

    /// Parts the walls into runs of many short ones, and those that are in no such run.
    fn runs(&self) -> (Vec<Run>, Vec<u32>) {
        let (mut runs, mut singles, mut first) = (Vec::new(), Vec::with_capacity(self.walls.len()), 0);
        while first < self.walls.len() {
            let (mut last, mut length) = (first, self.edge(first).length());
            while self.walls[last].neighbours[1] == last + 1 {
                length += self.edge(last + 1).length();
                if length > LONGEST_RUN * self.limit {
                    break;
                }
                last += 1;
            }
            if last + 1 - first >= FEWEST_IN_A_RUN && self.edge(first).start != self.edge(last).finish {
                runs.push(self.run(first..last + 1));
            } else {
                singles.extend(first as u32..=last as u32);
            }
            first = last + 1;
        }
        (runs, singles)
    }

    fn run(&self, walls: Range<usize>) -> Run {
        let (first, last) = (walls.start, walls.end - 1);
        let [before, after] = [self.walls[first].neighbours[0], self.walls[last].neighbours[1]].map(|at| self.edge(at));
        let outlook = Outlook::new(before, walls.clone().map(|wall| self.edge(wall)), after);
        Run { walls, chord: Edge::line(self.edge(first).start, self.edge(last).finish), outlook }
    }

    /// What `visit` finds in each two walls that are within the limit and may face each other, among some others.
    fn visit_near_pairs(&self, visit: impl Fn(usize, usize, &mut Vec<Narrow>) + Sync) -> Vec<Narrow> {
        // The search knows the runs by their chords, and after them the single walls.
        let (runs, singles) = self.runs();
        let single = |item: usize| singles[item - runs.len()] as usize;
        let edge = |item: usize| runs.get(item).map_or_else(|| self.edge(single(item)), |run| &run.chord);
        let as_run = |item: usize| runs.get(item).cloned().unwrap_or_else(|| self.run(single(item)..single(item) + 1));
        let visit_runs = |a: &Run, b: &Run, found: &mut Vec<Narrow>| {
            // The way across may slant at each of its ends. A little more allows for rounding.
            if a.outlook.may_oppose(&b.outlook, 2.0 * FACING.acos() + 1e-6) {
                let pairs = iproduct!(a.walls.clone(), b.walls.clone());
                for (own, other) in pairs.filter(|(own, other)| a.walls != b.walls || own < other) {
                    visit(own, other, found);
                }
            }
        };
        let visit_items = |a: usize, b: usize, found: &mut Vec<Narrow>| {
            if a.min(b) < runs.len() {
                visit_runs(&as_run(a), &as_run(b), found)
            } else {
                visit(single(a), single(b), found)
            }
        };
        // A run strays from its chord by at most half its length.
        let reach = self.limit.max(0.0) * if runs.is_empty() { 1.0 } else { 1.0 + LONGEST_RUN };
        let mut narrows = Search { reach, edge, visit: visit_items }.run(runs.len() + singles.len(), |_| true);
        for run in &runs {
            visit_runs(run, run, &mut narrows);
        }
        narrows
    }

    /// The corner at the end of a wall, if its two sides face each other and so taper to a point.
    fn point_after(&self, wall: usize) -> Option<Narrow> {
        let next = self.walls[wall].neighbours[1];
        let (inward, outward) = (self.edge(wall), self.edge(next));
        let turned = turn(inward.tangent(1.0), outward.tangent(0.0));
        // The sides of a cusp are tangent, so it is their curvatures that tell what lies between them.
        let is_within =
            if PI - turned.abs() < 1e-6 { inward.curvature() + outward.curvature() < 0.0 } else { turned > 0.0 };
        (is_within && -turned.cos() >= FACING)
            .then(|| Narrow { walls: [wall.min(next), wall.max(next)], ends: [inward.finish; 2] })
    }

    /// For each contour with none of the `found` narrows, as a triangle has none, its largest circle if that is small.
    fn cramped(&self, found: &[Narrow]) -> Vec<Narrow> {
        let known: FxHashSet<usize> = found.iter().flat_map(|narrow| narrow.walls).collect();
        let firsts =
            (0..self.walls.len()).filter(|&wall| self.walls[wall].encloses && self.walls[wall].neighbours[0] >= wall);
        let circle = |first: usize| {
            let own = first..=self.walls[first].neighbours[0];
            let edges: Vec<Edge> = own.clone().map(|wall| *self.edge(wall)).collect();
            // No shape's largest circle has a radius below its area over its perimeter.
            let may_be_small = 2.0 * signed_area(&edges) < self.limit * edges.iter().map(Edge::length).sum::<f64>();
            let (centre, radius) =
                (may_be_small && !own.clone().any(|wall| known.contains(&wall))).then(|| roomiest(&edges))??;
            let ends = [centre - Vector::x() * radius, centre + Vector::x() * radius];
            (2.0 * radius < self.limit).then(|| Narrow { walls: [first, *own.end()], ends })
        };
        firsts.filter_map(circle).collect()
    }

    fn between(&self, walls: [usize; 2], index: &EdgeIndex<usize>) -> Option<Narrow> {
        let [a, b] = walls;
        let adjacent = a == b || self.walls[a].neighbours.contains(&b);
        let forwards = feet(self.edge(a), self.edge(b));
        let backwards = feet(self.edge(b), self.edge(a)).map(|[q, p]| [p, q]);
        let counts = |narrow: &Narrow| {
            let [p, q] = narrow.ends;
            if self.tolerance.joins(p, q) {
                // Where boundaries touch, it is what lies between them that has no width.
                return !(adjacent || self.are_near_along(a, b) || self.walls[a].encloses && self.walls[b].encloses);
            }
            narrow.width() < self.limit
                && self.faces(a, p, unit(q - p))
                && self.faces(b, q, unit(p - q))
                && self.is_clear(p, q, index)
        };
        // Of ways that are equally narrow the first is kept, and that starts at the middle of an edge.
        let narrower = |best: Narrow, other: Narrow| {
            if other.width() < best.width() - self.tolerance.get() / 100.0 { other } else { best }
        };
        forwards.chain(backwards).map(|ends| Narrow { walls, ends }).filter(counts).reduce(narrower)
    }

    /// Whether only one edge lies between two walls, so that they are near because it is tiny.
    fn are_near_along(&self, a: usize, b: usize) -> bool {
        self.walls[a].neighbours.iter().any(|between| self.walls[b].neighbours.contains(between))
    }

    /// Whether the boundary at `point` of `wall` looks in the direction `towards`.
    fn faces(&self, wall: usize, point: Point, towards: Vector) -> bool {
        let (edge, [before, after]) = (self.edge(wall), self.walls[wall].neighbours);
        let tangent = edge.arc.map_or(unit(edge.chord()), |arc| arc.tangent_at(point));
        // A corner that juts out looks every way between its two edges' normals.
        let juts = |inward: &Edge, outward: &Edge| {
            let (inward, outward) = (inward.tangent(1.0), outward.tangent(0.0));
            inward.perp(&outward) < 0.0 && towards.dot(&inward) >= 0.0 && towards.dot(&outward) <= 0.0
        };
        left_of(tangent).dot(&towards) >= FACING
            || point == edge.start && juts(self.edge(before), edge)
            || point == edge.finish && juts(edge, self.edge(after))
    }

    /// Whether no boundary crosses the way between two points of it.
    fn is_clear(&self, from: Point, to: Point, index: &EdgeIndex<usize>) -> bool {
        let way = Edge::line(from, to);
        let blocks = |wall: usize| {
            let edge = self.edge(wall);
            // The end of a slot lies along the way across it, and blocks nothing.
            let along = edge.arc.is_none()
                && [edge.start, edge.finish].iter().all(|&end| way.side_of(end).abs() <= self.tolerance.get());
            !along
                && crossings(&way, edge)
                    .iter()
                    .any(|&hit| distance(hit, from).min(distance(hit, to)) > 2.0 * self.tolerance.get())
        };
        !index.near(way, self.tolerance.get()).any(blocks)
    }

    /// Narrows between the same or neighbouring walls are one stretch.
    fn narrowest_of_each_stretch(&self, mut narrows: Vec<Narrow>) -> Vec<Narrow> {
        let grain = self.tolerance.get() / 100.0;
        narrows.sort_by_key(|narrow| ((narrow.width() / grain).round() as u64, narrow.walls));
        let mut unclaimed: FxHashSet<[usize; 2]> = narrows.iter().map(|narrow| narrow.walls).collect();
        narrows.retain(|narrow| {
            let is_first = unclaimed.remove(&narrow.walls);
            let mut pending = Vec::from_iter(is_first.then_some(narrow.walls));
            while let Some(walls) = pending.pop() {
                let [near_a, near_b] =
                    walls.map(|wall| [self.walls[wall].neighbours[0], wall, self.walls[wall].neighbours[1]]);
                let pairs = iproduct!(near_a, near_b).map(|(a, b)| [a.min(b), a.max(b)]);
                pending.extend(pairs.filter(|pair| unclaimed.remove(pair)));
            }
            is_first
        });
        narrows
    }
}

/// The pairs of points, one on each edge, at which the distance from `a` to `b` can be least or steady.
fn feet<'a>(a: &'a Edge, b: &'a Edge) -> impl Iterator<Item = [Point; 2]> + 'a {
    let towards = a.arc.map(|arc| match b.arc {
        Some(other) => unit(other.centre - arc.centre),
        None => left_of(unit(b.chord())),
    });
    let poles = a.arc.zip(towards).filter(|(_, towards)| *towards != Vector::zeros());
    let poles = poles
        .into_iter()
        .flat_map(|(arc, towards)| [arc.centre + towards * arc.radius, arc.centre - towards * arc.radius]);
    let probes = [a.middle()].into_iter().chain(poles.filter(|&pole| a.faces(pole))).chain([a.start, a.finish]);
    probes.flat_map(move |p| {
        // Seen from inside a circle, its far side is square to the way there too.
        let far = b
            .arc
            .map(|arc| arc.centre - unit(p - arc.centre) * arc.radius)
            .filter(|&q| b.faces(q) && b.side_of(q).abs() < distance(p, q));
        [Some(b.nearest(p)), far].into_iter().flatten().map(move |q| [p, q])
    })
}
