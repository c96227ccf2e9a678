//! The order of cuts: inner contours before those round them, by short rapid moves.

use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::geom::{Point, distance};
use crate::planar::support::lists::Lists;

/// How many stops a stretch may have to be tried in reverse. More finds little, at a cost that grows with it.
const WINDOW: usize = 48;
const MOST_SWEEPS: usize = 8;

/// Orders the contours that have these `starts`, so that each comes after all that it holds.
pub(super) fn route(starts: &[Point], inside: &[Option<usize>]) -> Vec<usize> {
    let root = starts.len();
    let held: Lists<usize> =
        Lists::grouped(root + 1, inside.iter().enumerate().map(|(i, host)| (host.unwrap_or(root), i)));
    let (mut order, mut here) = (Vec::with_capacity(root), Point::origin());
    // Each entry is a contour, and whether what it holds has been put on the stack above it.
    let mut pending = vec![(root, false)];
    while let Some((contour, opened)) = pending.pop() {
        if !opened {
            pending.push((contour, true));
            pending.extend(tour(&held[contour], starts, here).into_iter().rev().map(|inner| (inner, false)));
        } else if contour != root {
            order.push(contour);
            here = starts[contour];
        }
    }
    order
}

/// A short way from `from` through all the `stops`: always to the nearest, and then untangled (2-opt).
fn tour(stops: &[usize], points: &[Point], from: Point) -> Vec<usize> {
    if stops.len() < 2 {
        return stops.to_vec();
    }
    let mut unvisited =
        RTree::bulk_load(stops.iter().map(|&stop| GeomWithData::new([points[stop].x, points[stop].y], stop)).collect());
    let (mut tour, mut here) = (Vec::with_capacity(stops.len()), [from.x, from.y]);
    while let Some(next) = unvisited.pop_nearest_neighbor(here) {
        tour.push(next.data);
        here = *next.geom();
    }
    for _ in 0..MOST_SWEEPS {
        let mut improved = false;
        for (first, last) in (0..stops.len()).flat_map(|i| (i + 1..stops.len().min(i + WINDOW)).map(move |j| (i, j))) {
            let before = first.checked_sub(1).map_or(from, |i| points[tour[i]]);
            let onward = |stop: usize| tour.get(last + 1).map_or(0.0, |&after| distance(points[stop], points[after]));
            let cost = |enter: usize, leave: usize| distance(before, points[enter]) + onward(leave);
            if cost(tour[last], tour[first]) < cost(tour[first], tour[last]) * (1.0 - 1e-9) {
                tour[first..=last].reverse();
                improved = true;
            }
        }
        if !improved {
            break;
        }
    }
    tour
}
