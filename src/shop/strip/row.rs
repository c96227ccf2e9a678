//! The best angles for one row.
//!
//! No hundredth of a degree is passed over. Each tenth is first given a cost that none of its angles can beat, from a
//! blank that is shrunk by as much as such a turn can move it. Only the tenths that could win are then looked into.

use super::blank::{Blank, Placing, along, cheapest_first, distinct};
use super::no_fit::NoFit;
use super::pitch;
use crate::Result;
use crate::planar::support::threads::{WORTH_SHARING, map_range};

const COARSE: f64 = 0.1;
const FINE: f64 = 0.01;
/// How many coarse steps share one look through the no-fit region.
const BATCH: usize = 15;
/// How many hollows of the cost are looked into besides, so that there is a choice.
const RUNNERS_UP: usize = 6;

pub(super) fn lay(blank: &Blank, no_fit: &NoFit, angle: f64) -> Placing {
    let [lowest, highest] = blank.extent(angle);
    let pitch = pitch::of_row(&no_fit.blocked(along(angle), 0.0), blank.grain());
    Placing { angle, pitch, width: highest - lowest + 2.0 * blank.edge, mate: None }
}

/// The best placing, and others that are the best near their angles.
pub(super) fn search(blank: &Blank, no_fit: &NoFit) -> Result<Vec<Placing>> {
    let moved = blank.reach() * (COARSE / 2.0).to_radians();
    let (loose, angles) = (blank.no_fit(false, moved)?, blank.steps(COARSE));
    let batches: Vec<&[f64]> = angles.chunks(BATCH).collect();
    let bounds: Vec<Placing> = map_range(batches.len(), WORTH_SHARING, |index| {
        let batch = batches[index];
        let near = loose.near(along(batch[batch.len() / 2]), (COARSE * BATCH as f64 / 2.0).to_radians(), 0.0, 0.0);
        let bound = |placing: Placing| Placing { width: placing.width - moved, ..placing };
        batch.iter().map(|&angle| bound(lay(blank, &near, angle))).collect::<Vec<_>>()
    })
    .concat();

    let look_into = |bound: &Placing| {
        let near = no_fit.near(along(bound.angle), COARSE.to_radians(), 0.0, 0.0);
        let angles = (-5..=5).map(|steps| bound.angle + FINE * f64::from(steps));
        let allowed = angles.map(|angle| ((angle * 1e6).round() / 1e6).clamp(blank.angles[0], blank.angles[1]));
        let best = allowed.fold(lay(blank, &near, bound.angle), |best, angle| best.or_better(lay(blank, &near, angle)));
        (best, near)
    };
    let closed_in =
        |(best, near): (Placing, NoFit)| blank.closed_in(best, FINE, |_, angle, _| lay(blank, &near, angle));
    let is_hollow = |index: &usize| {
        bounds[index.saturating_sub(1)..].iter().take(3).all(|beside| beside.cost() >= bounds[*index].cost())
    };
    let hollows = cheapest_first((0..bounds.len()).filter(is_hollow).map(|index| bounds[index]).collect());
    let mut found: Vec<Placing> = distinct(hollows, 1.0, RUNNERS_UP).iter().map(look_into).map(closed_in).collect();

    let mut least = found.iter().map(Placing::cost).fold(f64::INFINITY, f64::min);
    for bound in cheapest_first(bounds.clone()) {
        if bound.cost() >= least {
            break;
        }
        let (best, near) = look_into(&bound);
        if best.cost() < least {
            found.push(closed_in((best, near)));
            least = found[found.len() - 1].cost();
        }
    }
    Ok(found)
}
