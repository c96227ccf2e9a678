//! Which parts of a sheet are material, from its geometry alone.
//!
//! Face loops are cut at repeated vertices into simple cycles, and the counter-clockwise ones are kept. A cycle that
//! an even number of others wholly contain adds material, and the rest take it away.

mod arranged;
mod cycle;
mod nesting;

pub(crate) use cycle::Cycle;

use self::arranged::Arranged;
use crate::Result;
use crate::geom::Tolerance;
use crate::planar::arrangement::PlainLoop;
use crate::planar::region::Region;
use crate::planar::region::contour::{Contour, Traced};
use crate::planar::region::restore::restore;
use crate::sheet::{Kind, Loop, Sheet, Warnings, counted};

/// The cycles of a sheet, and how they nest.
pub(crate) struct Material<'a> {
    pub cycles: Vec<Cycle>,
    /// The number of edges that went in.
    size: usize,
    tolerance: Tolerance,
    layout: Layout<'a>,
}

enum Layout<'a> {
    /// Each loop is one cycle, and comes with whether it runs clockwise. Its edges are not copied.
    Plain(Vec<(&'a Loop, bool)>),
    /// Some loops touch or cross. These are their edges, and the arrangement of those.
    Arranged(Vec<Traced<'a>>, Box<Arranged>),
}

/// The indices of the loops that bound a sheet's material: its faces or, if it has none, its outlines.
pub(crate) fn bounding_loops(sheet: &Sheet) -> Vec<usize> {
    let of_kind = |kind| (0..sheet.loops.len()).filter(|&i| sheet.loops[i].kind() == kind).collect::<Vec<_>>();
    let faces = of_kind(Kind::Face);
    if faces.is_empty() { of_kind(Kind::Outline) } else { faces }
}

impl<'a> Material<'a> {
    pub fn of(sheet: &'a Sheet, warnings: &mut Warnings) -> Result<Self> {
        Self::of_loops(sheet, &bounding_loops(sheet), warnings)
    }

    /// The material of a sheet as one region.
    pub fn region_of(sheet: &'a Sheet, warnings: &mut Warnings) -> Result<Region<'a>> {
        Ok(Self::of(sheet, warnings)?.region())
    }

    /// The material that some of a sheet's loops would bound if they were alone.
    pub fn of_loops(sheet: &'a Sheet, loops: &[usize], warnings: &mut Warnings) -> Result<Self> {
        let (owners, tolerance) = (loops.iter().map(|&i| &sheet.loops[i]), sheet.tolerance());
        let size = owners.clone().map(|each| each.half_edges.len()).sum();

        // Most sheets hold simple loops that touch nothing. Each is then one cycle, and no arrangement is needed.
        if let Some(plain) = PlainLoop::each(owners.clone(), tolerance) {
            let layout = Layout::Plain(owners.zip(&plain).map(|(owner, each)| (owner, each.area < 0.0)).collect());
            return Ok(Self { cycles: plain_cycles(&plain, loops), size, tolerance, layout });
        }

        let mut sources = Vec::with_capacity(size);
        sources.extend(owners.flat_map(Traced::all));
        // The arrangement is to have every loop counter-clockwise.
        for edges in sources.chunk_by_mut(|a, b| std::ptr::eq(a.owner, b.owner)) {
            if edges[0].owner.signed_area() < 0.0 {
                edges.reverse();
                for traced in edges {
                    *traced = traced.reversed();
                }
            }
        }
        let mut arranged = Arranged::new(sheet, loops, &sources, warnings)?;
        let cycles = std::mem::take(&mut arranged.cycles);
        Ok(Self { cycles, size, tolerance, layout: Layout::Arranged(sources, Box::new(arranged)) })
    }

    /// The number of edges that went in.
    pub fn size(&self) -> usize {
        self.size
    }

    /// One cycle, counter-clockwise, with pieces of one line or circle joined.
    pub fn contour(&self, cycle: usize) -> Contour<'a> {
        let mut contour = match &self.layout {
            Layout::Arranged(sources, arranged) => {
                restore(&arranged.arrangement, sources, &arranged.steps[cycle], |_| true)
            }
            Layout::Plain(loops) => {
                let (owner, is_clockwise) = loops[cycle];
                let mut contour = Contour(Traced::all(owner).collect());
                if is_clockwise {
                    contour.reverse();
                }
                contour
            }
        };
        contour.rejoin(self.tolerance);
        contour
    }

    /// For each of the sheet's `loops`, its largest cycle.
    pub fn cycle_of_each(&self, loops: usize) -> Vec<Option<usize>> {
        let mut largest: Vec<Option<usize>> = vec![None; loops];
        for (i, cycle) in self.cycles.iter().enumerate() {
            if largest[cycle.owner].is_none_or(|other| self.cycles[other].area < cycle.area) {
                largest[cycle.owner] = Some(i);
            }
        }
        largest
    }

    /// All the material as one region, without the walls that neighbours share.
    pub fn region(&self) -> Region<'a> {
        match &self.layout {
            Layout::Arranged(sources, arranged) => {
                Region::of_faces(&arranged.arrangement, sources, &arranged.is_material)
            }
            Layout::Plain(loops) => Region::of_plain(loops.len(), self.size, self.tolerance, |i| {
                let (owner, is_clockwise) = loops[i];
                (Contour(Traced::all(owner).collect()), is_clockwise != self.cycles[i].is_hole())
            }),
        }
    }
}

/// A cycle for each of some plain loops, which are the sheet's `loops`.
fn plain_cycles(plain: &[PlainLoop], loops: &[usize]) -> Vec<Cycle> {
    let mut cycles: Vec<Cycle> =
        plain.iter().zip(loops).map(|(each, &owner)| Cycle::new(owner, each.area.abs())).collect();
    for i in PlainLoop::inwards(plain) {
        cycles[i].inside = plain[i].inside;
        cycles[i].nesting = plain[i].inside.map_or(0, |host| cycles[host].nesting + 1);
    }
    cycles
}

/// Warns that a sheet's open loops and tails are no material, and so are not in the result.
pub(crate) fn warn_of_open_loops(sheet: &Sheet, advice: &str, warnings: &mut Warnings) {
    let mut open = sheet.loops.iter().filter(|each| each.kind() == Kind::Open && !each.half_edges.is_empty());
    if let Some(first) = open.next() {
        warnings.push(format!(
            "left out {}, enclosing nothing (the first is loop {} at {}); {advice}",
            counted(1 + open.count(), "open loop"),
            first.id,
            sheet.place(first.half_edges[0].edge.start)
        ));
    }
    warn_of_tails(sheet, warnings);
}

/// A contour that does not close, but touches one that does, hangs from it as a tail.
pub(crate) fn warn_of_tails(sheet: &Sheet, warnings: &mut Warnings) {
    let is_closed = |each: &&Loop| matches!(each.kind(), Kind::Face | Kind::Outline);
    let mut tips = sheet.loops.iter().filter(is_closed).flat_map(Loop::tips_of_tails);
    if let Some(first) = tips.next() {
        warnings.push(format!(
            "left out {}, enclosing nothing (the first is entity {}, ending at {}); check-loops lists them",
            counted(1 + tips.count(), "tail"),
            first.entity,
            sheet.place(first.edge.finish)
        ));
    }
}
