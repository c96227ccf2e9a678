//! Decides which faces of one half of a view are material.
//!
//! Sweeping in from outside, each line that is not upright leads into the material or out of it. Upright lines say
//! nothing, since draughtsmen draw them right across. Hatching, threads and off-axis holes would spoil the count, so
//! they are taken out first: by their look where they have one, and otherwise by what it takes to leave one solid.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::halves::{Body, Half};
use crate::geom::{Edge, Point, left_of, unit};
use crate::planar::arrangement::{FaceId, HalfEdgeId, Use};
use crate::planar::region::Region;
use crate::planar::region::contour::Contour;
use crate::sheet::Text;

/// The fewest evenly spaced lines that are hatching.
const FEWEST_HATCH_LINES: usize = 4;
/// With more inner lines than this, trying every two of them takes too long, and the view is no simple section anyway.
const MOST_CHAINS: usize = 60;

/// The material of one half of a view.
pub(super) struct Section<'a> {
    /// Counter-clockwise.
    pub profile: Contour<'a>,
    /// The entities within the outline that are no part of the profile, other than hatching and upright lines.
    pub ignored: Vec<Text>,
    /// Some face within the outline is a bore or a recess.
    pub is_cut_open: bool,
    /// How many runs of lines had to be left out for no reason but to leave one solid.
    pub guesses: usize,
}

struct Sweep<'s, 'a> {
    half: &'s Half<'a>,
    body: &'s Body,
    /// Each face's place in the body.
    places: FxHashMap<FaceId, usize>,
}

/// A run of edges within the outline.
type Chain = Vec<HalfEdgeId>;

/// Where a body shows the edge between two flats: a level line that ends in the cusp between the arcs which a
/// chamfer leaves on them.
pub(super) fn flats(half: &Half, body: &Body) -> Option<Point> {
    let arrangement = &half.arrangement;
    let is_level = |edge: &Edge| edge.arc.is_none() && edge.chord().y.abs() <= arrangement.tolerance.get();
    let at_cusp = |&line: &HalfEdgeId| {
        let (edge, star) = (arrangement.edge(line), arrangement.star(arrangement.origin(line)));
        let arcs = star.iter().map(|&other| arrangement.edge(other)).filter(|other| other.arc.is_some());
        let leaning_away = arcs.filter(|arc| (-0.9..-0.01).contains(&arc.tangent(0.0).dot(&edge.tangent(0.0))));
        is_level(&edge) && !half.is_axis(line) && leaning_away.map(|arc| arc.chord().y > 0.0).unique().count() == 2
    };
    half.half_edges(body).find(at_cusp).map(|line| arrangement.edge(line).start)
}

/// `None` if no choice of its lines makes the body one solid.
pub(super) fn section<'a>(half: &Half<'a>, body: &Body) -> Option<Section<'a>> {
    let sweep = Sweep { half, body, places: body.faces.iter().copied().zip(0..).collect() };
    let arrangement = &half.arrangement;
    let within = |edge: &HalfEdgeId| sweep.is_inner(*edge) && !edge.is_reversed() && !half.is_upright(*edge);
    let foreign = sweep.foreign();
    let is_stray = |&edge: &HalfEdgeId| {
        let is_own = |used: &Use| !foreign.contains(&half.sources[used.source()].half.entity);
        arrangement.face(edge) == arrangement.face(edge.twin())
            || !arrangement.uses(edge).iter().any(is_own)
            || sweep.is_island(edge)
            || sweep.is_island(edge.twin())
    };
    let (tails, inner): (Chain, Chain) = half.half_edges(body).filter(within).partition(is_stray);
    let hatching = sweep.hatching(&inner);
    let lines: Chain = inner.into_iter().filter(|edge| !hatching.contains(&edge.edge())).collect();
    let (mut ignored, mut kept): (Vec<Chain>, Vec<Chain>) =
        sweep.chains(&lines).into_iter().partition(|chain| sweep.is_on_the_surface(chain));

    let unguessed = ignored.len();
    let mut solid = loop {
        let (faults, solid) = sweep.material(&kept, &[]);
        if faults == 0 {
            break solid;
        }
        // A hole off the axis is two lines. Of the choices that help most, the one that keeps most material is taken.
        let choices =
            (1..=2).filter(|_| kept.len() <= MOST_CHAINS).flat_map(|count| (0..kept.len()).combinations(count));
        let tried =
            choices.map(|choice| (sweep.material(&kept, &choice), choice)).filter(|((left, _), _)| *left < faults);
        let ranked = tried.map(|((left, solid), choice)| ((left, choice.len()), sweep.area(&solid), choice));
        let (.., choice) = ranked.min_by(|a, b| a.0.cmp(&b.0).then(b.1.total_cmp(&a.1)))?;
        ignored.extend(choice.into_iter().rev().map(|index| kept.remove(index)));
    };
    let is_cut_open = sweep.fill_cavities(&mut solid);

    let mut faces = vec![false; arrangement.face_count()];
    body.faces.iter().zip(&solid).for_each(|(face, &solid)| faces[face.index()] = solid);
    let buried = lines
        .iter()
        .filter(|edge| faces[arrangement.face(**edge).index()] && faces[arrangement.face(edge.twin()).index()]);
    let named = ignored
        .iter()
        .flatten()
        .chain(&tails)
        .chain(buried)
        .map(|&edge| half.sources[arrangement.uses(edge)[0].source()].half.entity.clone());
    let (ignored, guesses) = (named.sorted().dedup().collect(), ignored.len() - unguessed);
    let profile = Region::of_faces(arrangement, &half.sources, &faces)
        .0
        .into_iter()
        .max_by(|a, b| a.signed_area().total_cmp(&b.signed_area()))?;
    Some(Section { profile, ignored, is_cut_open, guesses })
}

impl Sweep<'_, '_> {
    fn place(&self, half: HalfEdgeId) -> Option<usize> {
        self.places.get(&self.half.arrangement.face(half)).copied()
    }

    fn is_inner(&self, half: HalfEdgeId) -> bool {
        self.place(half).is_some() && self.place(half.twin()).is_some()
    }

    fn is_outline(&self, half: HalfEdgeId) -> bool {
        self.place(half).is_some() != self.place(half.twin()).is_some() && !self.half.is_axis(half)
    }

    fn area(&self, solid: &[bool]) -> f64 {
        self.body
            .faces
            .iter()
            .zip(solid)
            .filter(|(_, solid)| **solid)
            .map(|(&face, _)| self.half.arrangement.area(face))
            .sum()
    }

    /// The other half-edges that leave the start of `half`.
    fn others(&self, half: HalfEdgeId) -> impl Iterator<Item = HalfEdgeId> + Clone {
        let arrangement = &self.half.arrangement;
        arrangement.star(arrangement.origin(half)).iter().copied().filter(move |&other| other != half)
    }

    /// The entities that also stick out of the body, as leaders and extension lines do.
    fn foreign(&self) -> FxHashSet<&Text> {
        let arrangement = &self.half.arrangement;
        let outside =
            |half: &HalfEdgeId| self.place(*half).or(self.place(half.twin())).is_none() && !self.half.is_axis(*half);
        let uses = arrangement.half_edges().step_by(2).filter(outside).flat_map(|half| arrangement.uses(half));
        uses.map(|used| &self.half.sources[used.source()].half.entity).collect()
    }

    /// Whether the face on the left lies all within one other, as a symbol that stands on a line does.
    fn is_island(&self, half: HalfEdgeId) -> bool {
        let arrangement = &self.half.arrangement;
        arrangement
            .ring(arrangement.face(half))
            .iter()
            .all(|edge| arrangement.face(edge.twin()) == arrangement.face(half.twin()))
    }

    /// The edges that are slanted, evenly spaced and butt against other lines.
    fn hatching(&self, inner: &[HalfEdgeId]) -> FxHashSet<usize> {
        /// Hatch lines agree in direction to within this many radians, and in spacing to within this share.
        const ALIKE: f64 = 0.01;
        let arrangement = &self.half.arrangement;
        let butts = |half: HalfEdgeId| {
            let headings = self.others(half).take(8).map(|other| arrangement.edge(other).tangent(0.0));
            headings.tuple_combinations().any(|(a, b)| (a + b).norm() < ALIKE)
        };
        let slope = |edge: &Edge| (edge.chord().y / edge.chord().x).atan();
        let slanted = inner
            .iter()
            .map(|&half| (half, arrangement.edge(half)))
            .filter(|(_, edge)| edge.arc.is_none() && slope(edge).abs() > ALIKE);
        let slanted: Vec<_> = slanted.sorted_by(|a, b| slope(&a.1).total_cmp(&slope(&b.1))).collect();
        let mut hatching = FxHashSet::default();
        for family in slanted.chunk_by(|a, b| slope(&b.1) - slope(&a.1) <= ALIKE) {
            let longest = family
                .iter()
                .map(|(_, edge)| edge)
                .max_by(|a, b| a.length().total_cmp(&b.length()))
                .unwrap_or(&family[0].1);
            let offset = |edge: &Edge| left_of(unit(longest.chord())).dot(&edge.middle().coords);
            let butting =
                family.iter().filter(|(half, _)| butts(*half) || butts(half.twin())).map(|(_, edge)| offset(edge));
            let offsets: Vec<f64> = butting
                .sorted_by(f64::total_cmp)
                .dedup_by(|a, b| (a - b).abs() <= 4.0 * arrangement.tolerance.get())
                .collect();
            let is_even = |run: &&[f64]| {
                run.windows(2).all(|pair| ((pair[1] - pair[0]) / (run[1] - run[0]) - 1.0).abs() <= ALIKE)
            };
            let Some(run) = offsets.windows(FEWEST_HATCH_LINES).find(is_even) else { continue };
            let spacing = (run[run.len() - 1] - run[0]) / (run.len() - 1) as f64;
            let is_in_step = |edge: &Edge| ((offset(edge) - run[0]) / spacing + 0.5).rem_euclid(1.0) - 0.5;
            hatching
                .extend(family.iter().filter(|(_, edge)| is_in_step(edge).abs() <= ALIKE).map(|(half, _)| half.edge()));
        }
        hatching
    }

    /// Strings `lines` together wherever just two of them meet, away from the outline.
    fn chains(&self, lines: &[HalfEdgeId]) -> Vec<Chain> {
        let all: FxHashSet<usize> = lines.iter().map(|line| line.edge()).collect();
        let onward = |half: HalfEdgeId| {
            let mut meeting =
                self.others(half.twin()).filter(|&other| all.contains(&other.edge()) || self.is_outline(other));
            meeting.next().filter(|&only| meeting.next().is_none() && all.contains(&only.edge()))
        };
        let mut unused = all.clone();
        let mut chains = Vec::new();
        for &line in lines {
            let mut follow = |from: Option<HalfEdgeId>| -> Chain {
                std::iter::successors(from, |&half| onward(half))
                    .take_while(|half| unused.remove(&half.edge()))
                    .collect()
            };
            let (ahead, behind) = (follow(Some(line)), follow(onward(line.twin())));
            chains.extend(
                (!ahead.is_empty()).then(|| behind.iter().rev().map(|half| half.twin()).chain(ahead).collect()),
            );
        }
        chains
    }

    /// Whether a chain is a thread, a gear's root or the edge of a flat. Such a line runs out into the outline, where
    /// a bore would leave a knife edge. The wall of an undercut does so too, but at its other end it carries the outline on.
    fn is_on_the_surface(&self, chain: &Chain) -> bool {
        let way = |half: HalfEdgeId| self.half.arrangement.edge(half).chord().x > 0.0;
        let meets = |end: HalfEdgeId, same_way: bool| {
            self.others(end).any(|other| {
                self.is_outline(other) && !self.half.is_upright(other) && (way(other) == way(end)) == same_way
            })
        };
        // A cone that opens at the very rim of an end face is a recess.
        let is_recess = |end: HalfEdgeId| {
            let slants = self.half.arrangement.edge(end).chord().y.abs() > self.half.arrangement.tolerance.get();
            slants
                && self.others(end).any(|other| {
                    self.is_outline(other)
                        && self.half.is_upright(other)
                        && self.half.arrangement.edge(other).chord().y < 0.0
                })
        };
        let ends = [chain[0], chain[chain.len() - 1].twin()];
        ends.iter().any(|&end| meets(end, true) && !is_recess(end))
            && !ends.iter().any(|&end| meets(end, false) && !meets(end, true))
    }

    /// Which faces are material if the chains other than those `left_out` bound it, and how much is wrong with that.
    fn material(&self, chains: &[Chain], left_out: &[usize]) -> (usize, Vec<bool>) {
        let counted = chains.iter().enumerate().filter(|(i, _)| !left_out.contains(i)).flat_map(|(_, chain)| chain);
        let bounding: FxHashSet<usize> = counted.map(|half| half.edge()).collect();
        let crossable = |half: &HalfEdgeId| !self.half.is_upright(*half) && !self.half.is_axis(*half);
        let mut solid: Vec<Option<bool>> = vec![None; self.body.faces.len()];
        // Whatever lies just within a level or slanted part of the outline is material.
        let skin = self.half.half_edges(self.body).filter(|half| crossable(half) && self.is_outline(*half));
        let mut pending: std::collections::VecDeque<_> =
            skin.filter_map(|half| Some((self.place(half)?, true))).collect();
        let mut clashes = FxHashSet::default();
        while let Some((place, state)) = pending.pop_front() {
            match solid[place] {
                Some(known) => clashes.extend((known != state).then_some(place)),
                None => {
                    solid[place] = Some(state);
                    let ring = self.half.arrangement.ring(self.body.faces[place]).iter().copied().filter(crossable);
                    pending.extend(
                        ring.filter_map(|half| {
                            Some((self.place(half.twin())?, state != bounding.contains(&half.edge())))
                        }),
                    );
                }
            }
        }
        let solid: Vec<bool> = solid.into_iter().map(|state| state == Some(true)).collect();
        (clashes.len() + self.pieces(&solid, true).len().abs_diff(1), solid)
    }

    /// The sets of faces in one `state` that hang together.
    fn pieces(&self, solid: &[bool], state: bool) -> Vec<Vec<usize>> {
        let mut unseen: Vec<bool> = solid.iter().map(|&own| own == state).collect();
        let mut pieces = Vec::new();
        for first in 0..solid.len() {
            let (mut piece, mut done) = (Vec::from_iter(std::mem::take(&mut unseen[first]).then_some(first)), 0);
            while let Some(&place) = piece.get(done) {
                let neighbours = self
                    .half
                    .arrangement
                    .ring(self.body.faces[place])
                    .iter()
                    .filter_map(|half| self.place(half.twin()));
                piece.extend(neighbours.filter(|&neighbour| std::mem::take(&mut unseen[neighbour])));
                done += 1;
            }
            pieces.extend((!piece.is_empty()).then_some(piece));
        }
        pieces
    }

    /// Fills the hollows that no tool could reach. Returns whether any others are left.
    fn fill_cavities(&self, solid: &mut [bool]) -> bool {
        let opens = |&place: &usize| {
            self.half.arrangement.ring(self.body.faces[place]).iter().any(|&half| self.is_outline(half))
        };
        for hollow in self.pieces(solid, false).into_iter().filter(|hollow| !hollow.iter().any(opens)) {
            hollow.into_iter().for_each(|place| solid[place] = true);
        }
        solid.contains(&false)
    }
}
