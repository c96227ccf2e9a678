//! The cycles of loops that touch or cross, read from their arrangement.

use std::cell::LazyCell;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::cycle::Cycle;
use super::nesting::nest;
use crate::Result;
use crate::geom::point_key;
use crate::planar::arrangement::{Arrangement, Cutter};
use crate::planar::region::contour::Traced;
use crate::planar::region::restore::Step;
use crate::planar::support::lists::Lists;
use crate::sheet::{Sheet, Warnings};

pub(super) struct Arranged {
    pub arrangement: Arrangement,
    pub cycles: Vec<Cycle>,
    /// For each cycle, its half-edges.
    pub steps: Lists<Step>,
    /// For each face of the arrangement, whether it is material.
    pub is_material: Vec<bool>,
}

impl Arranged {
    /// `sources` are the edges of the sheet's `loops`, each loop counter-clockwise.
    pub fn new(sheet: &Sheet, loops: &[usize], sources: &[Traced], warnings: &mut Warnings) -> Result<Self> {
        let arrangement = Arrangement::new(sources, sheet.tolerance())?;
        let steps = Lists::with_capacity(loops.len(), sources.len());
        let mut arranged = Self { arrangement, cycles: Vec::new(), steps, is_material: Vec::new() };
        let turned = arranged.cut_cycles(sheet, loops, sources);
        arranged.is_material = nest(&arranged.arrangement, &arranged.steps, &mut arranged.cycles)?;
        arranged.warn_of_crossings(sheet, &turned, warnings);
        Ok(arranged)
    }

    /// Cuts the loops into cycles, and returns those that ran clockwise and were turned round.
    ///
    /// A clockwise cycle at a vertex that the loop repeats runs round a neighbour, and is dropped. But the loop may
    /// also be pinched where it has a neck as narrow as the tolerance, and what it then encloses is a hole.
    fn cut_cycles(&mut self, sheet: &Sheet, loops: &[usize], edges: &[Traced]) -> Vec<usize> {
        let arrangement = &self.arrangement;
        let (mut cutter, mut first, mut turned) = (Cutter::new(arrangement), 0, Vec::new());
        for &owner in loops {
            let sources = first..first + sheet.loops[owner].half_edges.len();
            first = sources.end;
            // Few loops have a clockwise cycle, so their repeated vertices are found only when one does.
            let repeated = LazyCell::new(|| -> FxHashSet<_> {
                sheet.loops[owner].edges().map(|edge| point_key(edge.start)).duplicates().collect()
            });
            let walk = sources.flat_map(|source| arrangement.path(source).iter().map(move |&half| (half, source)));
            for (half, source) in walk {
                let Some(cycle) = cutter.step(arrangement, half, source) else { continue };
                let steps = cycle.as_slice();
                let is_tail = matches!(steps, [(out, _), (back, _)] if out.twin() == *back);
                let area = if is_tail { 0.0 } else { arrangement.area_within(steps.iter().map(|&(half, _)| half)) };
                if area > 0.0 {
                    for step in cycle {
                        self.steps.push(step);
                    }
                } else if area < 0.0
                    && !steps.iter().any(|&(_, source)| repeated.contains(&point_key(edges[source].edge.start)))
                {
                    for (half, source) in cycle.rev() {
                        self.steps.push((half.twin(), source));
                    }
                    turned.push(self.cycles.len());
                } else {
                    continue;
                }
                self.steps.close();
                self.cycles.push(Cycle::new(owner, area.abs()));
            }
        }
        turned
    }

    /// Warns once of each loop that crosses itself: it has a clockwise cycle outside itself, or a counter-clockwise one
    /// inside.
    fn warn_of_crossings(&self, sheet: &Sheet, turned: &[usize], warnings: &mut Warnings) {
        let mut last_warned = None;
        for (i, cycle) in self.cycles.iter().enumerate() {
            let is_inside_own_loop = cycle.inside.is_some_and(|host| self.cycles[host].owner == cycle.owner);
            let was_clockwise = turned.binary_search(&i).is_ok();
            if is_inside_own_loop == was_clockwise || last_warned == Some(cycle.owner) {
                continue;
            }
            last_warned = Some(cycle.owner);
            // The crossing is the corner at which most edges meet.
            let corners = self.steps[i].iter().map(|&(half, _)| self.arrangement.origin(half));
            let crossing = corners.max_by_key(|&vertex| self.arrangement.star(vertex).len()).unwrap_or_default();
            warnings.push(format!(
                "loop {} crosses itself at {}, and each of its lobes counts as a loop; boolean --fill reads it by winding",
                sheet.loops[cycle.owner].id,
                sheet.place(self.arrangement.point(crossing))
            ));
        }
    }
}
