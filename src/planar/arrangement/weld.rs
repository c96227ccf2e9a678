//! Makes one vertex of points that lie within reach of each other.
//!
//! The nearest points join first, and a cluster takes in another only if all of both then lie within reach of one
//! of its own points. So a chain of near points cannot drift, and ends that nearly coincide are never parted.

use crate::geom::{Bounds, Point, distance};
use crate::planar::support::threads::{dealt_and_sorted, sort_by_key};

/// How many neighbours on each side a point is offered. More would make a dense clump quadratic, and fewer
/// links still connect it.
const NEIGHBOURS: usize = 8;

/// A point to be welded. Of two that join, the heavier stays put.
#[derive(Clone, Copy)]
pub(super) struct End {
    pub point: Point,
    pub weight: u32,
}

impl End {
    /// The weight of a point that neither moves nor joins another such point.
    pub const ANCHORED: u32 = u32::MAX;
}

/// The outcome of welding.
pub(super) struct Welded {
    /// For each end, its cluster. Clusters are numbered by position, whatever the order of the ends.
    pub cluster_of: Vec<u32>,
    /// For each cluster, the end that stays put.
    pub leaders: Vec<u32>,
    /// The farthest that any end has moved.
    pub drift: f64,
}

/// An end's place in the order of columns, each as wide as the reach, from the bottom up.
#[derive(Clone, Copy, Default)]
struct Slot {
    column: u64,
    /// Copies of the end's own, since the ends of a large drawing are in no order, and to look one up misses the cache.
    point: Point,
    weight: u32,
    end: u32,
}

impl Slot {
    /// One whole number in the same order, which is compared without a branch.
    #[inline]
    fn key(&self) -> u128 {
        // The bits of a number rise with its size, so those of a negative one are turned over.
        let y = self.point.y;
        let height = if y < 0.0 { !y.to_bits() } else { y.to_bits() | 1 << 63 };
        u128::from(self.column) << 64 | u128::from(height)
    }
}

/// The distinct points among some ends, in order.
struct Sites {
    /// For each site, the slot of the end that stands for it, with the weight of all its ends.
    slots: Vec<Slot>,
    /// For each site, whether it has only that end.
    is_single: Vec<bool>,
    /// For each end, its site.
    site_of: Vec<u32>,
}

/// Welds `ends`. `strain(end, point)` says how much moving an end to a point would bend its only edge,
/// and breaks ties.
pub(super) fn weld(ends: &[End], reach: f64, strain: impl Fn(usize, Point) -> Option<f64>) -> Welded {
    let Sites { slots: sites, is_single, site_of: mut cluster_of } = sites(ends, reach);
    let point = |site: usize| sites[site].point;
    let links = links(&sites, reach);
    if links.is_empty() {
        return Welded { cluster_of, leaders: sites.iter().map(|site| site.end).collect(), drift: 0.0 };
    }

    let mut parent: Vec<u32> = (0..sites.len() as u32).collect();
    let mut extent: Vec<Bounds> = (0..sites.len()).map(|site| Bounds::at(point(site))).collect();
    let mut drift = 0.0f64;
    for &(_, a, b) in &links {
        let (a, b) = (root(&mut parent, a), root(&mut parent, b));
        let (a, b) = (a.min(b), a.max(b));
        let strained = |moved: usize, to: usize| strain(sites[moved].end as usize, point(to));
        let prefers_b = if sites[a].weight == sites[b].weight {
            is_single[a] && is_single[b] && strained(a, b).zip(strained(b, a)).is_some_and(|(a, b)| a < b)
        } else {
            sites[b].weight > sites[a].weight
        };
        let both = extent[a].union(extent[b]);
        let choices = if prefers_b { [(b, a), (a, b)] } else { [(a, b), (b, a)] };
        let fits = |&(leader, other): &(usize, usize)| {
            leader != other && sites[other].weight != End::ANCHORED && both.farthest_from(point(leader)) <= reach
        };
        if let Some((leader, other)) = choices.into_iter().find(fits) {
            parent[other] = leader as u32;
            extent[leader] = both;
            drift = drift.max(both.farthest_from(point(leader)));
        }
    }

    let mut leaders = Vec::new();
    let mut number = vec![0; sites.len()];
    for site in (0..sites.len()).filter(|&site| parent[site] as usize == site) {
        number[site] = leaders.len() as u32;
        leaders.push(sites[site].end);
    }
    for site in cluster_of.iter_mut() {
        *site = number[root(&mut parent, *site)];
    }
    Welded { cluster_of, leaders, drift }
}

fn sites(ends: &[End], reach: f64) -> Sites {
    let bounds: Bounds = ends.iter().map(|end| Bounds::at(end.point)).collect();
    let (left, share_of_a_column) = (bounds.min.x, reach / (bounds.size().x + reach));
    let slot = |(end, &End { point, weight }): (usize, &End)| Slot {
        column: ((point.x - left) / reach) as u64,
        // Adding zero turns -0 into 0.
        point: Point::new(point.x + 0.0, point.y + 0.0),
        weight,
        end: end as u32,
    };
    let share = |slot: &Slot| slot.column as f64 * share_of_a_column;
    let mut slots = dealt_and_sorted(ends.iter().enumerate().map(slot), share, Slot::key);
    for level in slots.chunk_by_mut(|a, b| a.key() == b.key()).filter(|level| level.len() > 1) {
        level.sort_unstable_by(|a, b| a.point.x.total_cmp(&b.point.x));
    }

    // The sites take the place of the first slots, which have been read by then.
    let (mut is_single, mut site_of) = (Vec::with_capacity(ends.len()), vec![0; ends.len()]);
    for place in 0..slots.len() {
        let slot = slots[place];
        match is_single.len().checked_sub(1) {
            Some(last) if slots[last].point == slot.point => {
                if slot.weight == End::ANCHORED {
                    slots[last].end = slot.end;
                }
                (slots[last].weight, is_single[last]) = (slots[last].weight.saturating_add(slot.weight), false);
            }
            _ => {
                slots[is_single.len()] = slot;
                is_single.push(true);
            }
        }
        site_of[slot.end as usize] = is_single.len() as u32 - 1;
    }
    slots.truncate(is_single.len());
    Sites { slots, is_single, site_of }
}

/// The pairs of sites within reach. Of those that share a site, the nearest come first.
fn links(sites: &[Slot], reach: f64) -> Vec<(f64, u32, u32)> {
    let mut links = Vec::new();
    // The first site that is not below the present one in the column to its left.
    let mut beside = 0;
    for (i, slot) in sites.iter().enumerate() {
        while (sites[beside].column + 1, sites[beside].point.y) < (slot.column, slot.point.y) {
            beside += 1;
        }
        let near = |j: usize, columns: u64| {
            sites[j].column + columns == slot.column && (sites[j].point.y - slot.point.y).abs() <= reach
        };
        let mut offer = |j: usize| {
            let apart = distance(slot.point, sites[j].point);
            if apart <= reach {
                links.push((apart, j as u32, i as u32));
            }
        };
        let below = (0..i).rev().take(NEIGHBOURS).take_while(|&j| near(j, 0));
        let beside_below = (0..beside).rev().take(NEIGHBOURS).take_while(|&j| near(j, 1));
        let beside_above = (beside..i).take(NEIGHBOURS).take_while(|&j| near(j, 1));
        for j in below.chain(beside_below).chain(beside_above) {
            offer(j);
        }
    }
    // Most links join two sites that have no others, and so may be made at any time.
    let mut counts = vec![0u8; sites.len()];
    for site in links.iter().flat_map(|&(_, a, b)| [a, b]) {
        counts[site as usize] = counts[site as usize].saturating_add(1);
    }
    let has_rival = |link: &mut (f64, u32, u32)| counts[link.1 as usize].max(counts[link.2 as usize]) > 1;
    let mut rivals: Vec<_> = links.extract_if(.., has_rival).collect();
    sort_by_key(&mut rivals, |&(apart, a, b)| u128::from(apart.to_bits()) << 64 | u128::from(a) << 32 | u128::from(b));
    links.extend(rivals);
    links
}

fn root(parent: &mut [u32], site: u32) -> usize {
    let mut site = site as usize;
    while parent[site] as usize != site {
        parent[site] = parent[parent[site] as usize];
        site = parent[site] as usize;
    }
    site
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_chain_of_near_points_does_not_drift_and_twins_stay_together() {
        let at = |i: u32| Point::new(f64::from(i / 2) * 0.33 + f64::from(i % 2) * 0.02, 0.0);
        let ends: Vec<_> = (0..200).map(|i| End { point: at(i), weight: 1 }).collect();
        let welded = weld(&ends, 1.0, |_, _| None);
        for (end, &cluster) in ends.iter().zip(&welded.cluster_of) {
            assert!(distance(end.point, ends[welded.leaders[cluster as usize] as usize].point) <= 1.0);
        }
        assert!(welded.cluster_of.chunks(2).all(|twins| twins[0] == twins[1]));
    }
}
