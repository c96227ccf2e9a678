//! A model of the stock: which pieces come loose, and in which of the wire's trails.
//!
//! The kerfs of all the trails are laid over one another in one arrangement, and each face is marked with the first
//! trail that cuts it away. Then time is run backwards. Faces are put back trail by trail, and a piece that a trail
//! joins to the clamped stock again is one that the trail set free.

use smallvec::SmallVec;

use super::drilled::Drilled;
use crate::Result;
use crate::drawing::Trails;
use crate::geom::{Edge, Tolerance};
use crate::planar::arrangement::{Arrangement, FaceId};
use crate::planar::ops::offset::band;
use crate::planar::support::lists::Lists;
use crate::planar::support::sets::Sets;
use crate::planar::support::threads::map_range;

/// What came loose.
pub(super) struct Piece {
    /// The index of the trail that freed it.
    pub trail: usize,
    /// Its boundary, with the piece on the left.
    pub boundary: Vec<Edge>,
    pub holds_material: bool,
    /// The area of it that later trails would have cut away.
    pub area_unfinished: f64,
}

/// What lies over one face of the arrangement.
#[derive(Clone, Default)]
struct Cover {
    trails: SmallVec<[u32; 6]>,
    is_material: bool,
}

/// The arrangement of the kerfs. A cell is an area between edges: a bounded face, or the stock outside them all.
struct Model {
    arrangement: Arrangement,
    /// For each face, its cell. The outside of a group is the cell that the group lies in.
    cell_of: Vec<usize>,
    faces_of: Lists<FaceId>,
    /// For each cell, the first trail that cuts it.
    cut_by: Vec<Option<usize>>,
    is_material: Vec<bool>,
}

/// The pieces that come loose as a wire of this `radius` follows the `trails`, but those smaller than `least_area`.
pub(super) fn loose_pieces(
    trails: &Trails,
    walls: &[Edge],
    drilled: &[Drilled],
    radius: f64,
    least_area: f64,
    tolerance: Tolerance,
) -> Result<Vec<Piece>> {
    let model = Model::new(trails, walls, drilled, radius, tolerance)?;
    let (stock, cells) = (model.cut_by.len() - 1, model.cut_by.len());
    let never = trails.len();
    let by_trail: Lists<usize> =
        Lists::grouped(never + 1, (0..cells).map(|cell| (model.cut_by[cell].unwrap_or(never), cell)));

    let (mut pieces, mut sets) = (Vec::new(), Sets::new(cells));
    let mut members: Vec<Vec<usize>> = (0..cells).map(|cell| vec![cell]).collect();
    for trail in (0..=never).rev() {
        let stands = |cell: usize| model.cut_by[cell].is_none_or(|cut| cut >= trail);
        let joints: Vec<[usize; 2]> = by_trail[trail]
            .iter()
            .flat_map(|&cell| model.neighbours(cell).filter(|&other| stands(other)).map(move |other| [cell, other]))
            .collect();

        // The pieces that border this trail's kerf, as they are just after it is cut.
        let stock_before = sets.leader(stock);
        let mut bordering: Vec<usize> = joints
            .iter()
            .filter(|[_, other]| model.cut_by[*other] != Some(trail))
            .map(|[_, other]| sets.leader(*other))
            .collect();
        bordering.sort_unstable();
        bordering.dedup();
        bordering.retain(|&leader| leader != stock_before && trail != never);

        for &[cell, other] in &joints {
            sets.join(cell, other);
        }
        let joined = sets.leader(stock);
        for &leader in bordering.iter().filter(|&&leader| sets.leader(leader) == joined) {
            pieces.extend(model.piece(&members[leader], trail, least_area));
        }
        // The stock's own cells are never asked for again.
        for old in by_trail[trail].iter().copied().chain(bordering) {
            let (leader, mut cells) = (sets.leader(old), std::mem::take(&mut members[old]));
            if leader != joined {
                if cells.len() > members[leader].len() {
                    std::mem::swap(&mut cells, &mut members[leader]);
                }
                members[leader].append(&mut cells);
            }
        }
    }
    pieces.reverse();
    Ok(pieces)
}

impl Model {
    fn new(trails: &Trails, walls: &[Edge], drilled: &[Drilled], radius: f64, tolerance: Tolerance) -> Result<Self> {
        let kerfs =
            map_range(trails.len(), 8 * trails.edges().len(), |trail| band(trails.get(trail).edges, radius, tolerance));
        // Each edge bounds the kerf of one trail, or else the material.
        let (mut edges, mut trail_of): (Vec<Edge>, Vec<Option<u32>>) = (walls.to_vec(), vec![None; walls.len()]);
        // The drilled holes are numbered after the trails, and are gone before the first.
        let holes = drilled.iter().map(|hole| Ok(vec![Edge::circle(hole.centre, hole.radius)]));
        let when = |trail: &u32| if (*trail as usize) < trails.len() { *trail as usize } else { 0 };
        for (kerf, trail) in kerfs.into_iter().chain(holes).zip(0..) {
            edges.extend(kerf?);
            trail_of.resize(edges.len(), Some(trail));
        }
        let arrangement = Arrangement::new(&edges, tolerance)?;

        let stock = arrangement.face_count();
        let mut cell_of: Vec<usize> = (0..stock).collect();
        let mut covers: Vec<Option<Cover>> = vec![None; stock + 1];
        covers[stock] = Some(Cover::default());
        for (faces, within) in arrangement.groups_inwards()? {
            cell_of[faces[0].index()] = within.map_or(stock, FaceId::index);
            covers[faces[0].index()] = covers[cell_of[faces[0].index()]].clone();
            // To cross an edge is to go into or out of whatever it bounds.
            let mut pending = vec![faces[0]];
            while let Some(face) = pending.pop() {
                for &half in arrangement.ring(face) {
                    let next = arrangement.face(half.twin());
                    if covers[next.index()].is_none() {
                        let mut cover = covers[face.index()].clone().unwrap_or_default();
                        for used in arrangement.uses(half) {
                            cover.toggle(trail_of[used.source()]);
                        }
                        covers[next.index()] = Some(cover);
                        pending.push(next);
                    }
                }
            }
        }
        let faces = arrangement.groups().iter().flatten();
        let faces_of = Lists::grouped(stock + 1, faces.map(|&face| (cell_of[face.index()], face)));
        let covers = covers.iter().map(|cover| cover.as_ref());
        let cut_by = covers.clone().map(|cover| cover?.trails.iter().map(when).min()).collect();
        let is_material = covers.map(|cover| cover.is_some_and(|cover| cover.is_material)).collect();
        Ok(Self { arrangement, cell_of, faces_of, cut_by, is_material })
    }

    /// The cells across the edges of a cell.
    fn neighbours(&self, cell: usize) -> impl Iterator<Item = usize> {
        let halves = self.faces_of[cell].iter().flat_map(|&face| self.arrangement.ring(face));
        halves.map(|half| self.cell_of[self.arrangement.face(half.twin()).index()])
    }

    fn area(&self, cell: usize) -> f64 {
        self.faces_of[cell].iter().map(|&face| self.arrangement.area(face)).sum()
    }

    /// The piece that these cells make, unless it is smaller than `least_area`.
    fn piece(&self, cells: &[usize], trail: usize, least_area: f64) -> Option<Piece> {
        let area_of = |counts: &dyn Fn(usize) -> bool| -> f64 {
            cells.iter().filter(|&&cell| counts(cell)).map(|&cell| self.area(cell)).sum()
        };
        if area_of(&|_| true) < least_area {
            return None;
        }
        let own: rustc_hash::FxHashSet<usize> = cells.iter().copied().collect();
        let halves = cells.iter().flat_map(|&cell| &self.faces_of[cell]).flat_map(|&face| self.arrangement.ring(face));
        let outer = halves.filter(|half| !own.contains(&self.cell_of[self.arrangement.face(half.twin()).index()]));
        Some(Piece {
            trail,
            boundary: outer.map(|&half| self.arrangement.edge(half)).collect(),
            holds_material: area_of(&|cell| self.is_material[cell]) >= least_area,
            area_unfinished: area_of(&|cell| self.cut_by[cell].is_some()),
        })
    }
}

impl Cover {
    fn toggle(&mut self, trail: Option<u32>) {
        match trail.map(|trail| (trail, self.trails.iter().position(|&other| other == trail))) {
            None => self.is_material = !self.is_material,
            Some((_, Some(index))) => _ = self.trails.swap_remove(index),
            Some((trail, None)) => self.trails.push(trail),
        }
    }
}
