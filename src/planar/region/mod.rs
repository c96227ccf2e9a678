//! An area of the plane, given by its boundary.
//!
//! Five types hold edges that are joined end to end. They differ in what they know besides the geometry:
//!
//! | Type | Is | Its edges know | Use it |
//! |---|---|---|---|
//! | [`Loop`] | One chain as HL has it, which may cross itself or run out and back | Their entities and attributes, which they own | For what is read and written |
//! | [`Contour`] | One chain, open or closed | The half-edges of the sheet that they came from, which they borrow | Within an operation whose result keeps its layers and entities |
//! | [`Region`] | An area: simple closed contours, with the area on their left | Likewise | As what booleans and offsets take and give |
//! | [`Profile`](profile::Profile) | An area, as a region is | Nothing, so it outlives any sheet | For what a solid sweeps, and for its sections |
//! | `turned::HalfProfile` | One closed contour above a lathe's axis | Also whether they are outside or in a bore | Only in recognising turned parts |
//!
//! A sheet's loops become a region through [`material`], and a region becomes loops through [`Region::to_loops`]. A
//! profile has no booleans of its own: it lends its edges to a region, through [`Region::bare`].

pub(crate) mod contour;
pub(crate) mod material;
pub(crate) mod profile;
pub(crate) mod rejoin;
pub(crate) mod restore;
pub(crate) mod room;

use super::arrangement::{Arrangement, HalfEdgeId, PlainLoop, Winding};
use crate::Result;
use crate::geom::{Edge, Tolerance, is_sliver, left_to_right};
use crate::planar::region::contour::{Contour, Traced};
use crate::planar::region::restore::{Step, restore};
use crate::planar::support::threads::map_range;
use crate::sheet::{Kind, Loop};

/// Simple closed contours that do not cross, each with the region on its left.
#[derive(Clone, Debug, Default)]
pub(crate) struct Region<'a>(pub Vec<Contour<'a>>);

impl<'a> Region<'a> {
    /// The region that closed runs of edges bound, which come from no sheet.
    pub fn bare<'e>(runs: impl IntoIterator<Item = &'e [Edge]>) -> Self {
        Self(runs.into_iter().map(|run| Contour(run.iter().copied().map(Traced::bare).collect())).collect())
    }

    /// Where the winding numbers of the closed loops in `sources` are such as to `keep`.
    pub fn wound(
        sources: &[Traced<'a>],
        tolerance: Tolerance,
        weight: impl Fn(usize) -> Winding,
        keep: impl Fn(Winding) -> bool,
    ) -> Result<Self> {
        if let Some(loops) = PlainLoop::all(sources, tolerance) {
            let bounding = bounding_plain_loops(&loops, weight, keep);
            return Ok(Self::of_plain(bounding.len(), sources.len(), tolerance, |i| {
                let (each, encloses) = bounding[i];
                (Contour(sources[each.sources.clone()].to_vec()), encloses != (each.area > 0.0))
            }));
        }
        let arrangement = Arrangement::new(sources, tolerance)?;
        let kept: Vec<bool> = arrangement.windings(weight)?.into_iter().map(keep).collect();
        Ok(Self::of_faces(&arrangement, sources, &kept))
    }

    /// Where the closed loops in `sources` wind counter-clockwise more often than clockwise.
    pub fn positive(sources: &[Traced<'a>], tolerance: Tolerance) -> Result<Self> {
        Self::wound(sources, tolerance, |_| Winding::x(), |winding| winding.x > 0)
    }

    /// The boundary of [`Region::positive`], before pieces of different sources are joined.
    pub fn unjoined(sources: &[Traced<'a>], tolerance: Tolerance) -> Result<Vec<Contour<'a>>> {
        let arrangement = Arrangement::new(sources, tolerance)?;
        let kept: Vec<bool> = arrangement.windings(|_| Winding::x())?.iter().map(|winding| winding.x > 0).collect();
        Ok(boundary(&arrangement, sources, &kept, Some))
    }

    /// The faces of an arrangement that are `kept`, as one region. Slivers thinner than the tolerance are dropped.
    pub fn of_faces(arrangement: &Arrangement, sources: &[Traced<'a>], kept: &[bool]) -> Self {
        Self::ordered(boundary(arrangement, sources, kept, |contour| Self::finished(contour, arrangement.tolerance)))
    }

    /// The region that `count` plain loops bound, which have so many `edges` in all. `plain` gives each of them, and
    /// whether it has the region on its right.
    pub fn of_plain(
        count: usize,
        edges: usize,
        tolerance: Tolerance,
        plain: impl Fn(usize) -> (Contour<'a>, bool) + Sync + Send,
    ) -> Self {
        let contours = map_range(count, edges, |i| {
            let (mut contour, is_backwards) = plain(i);
            if is_backwards {
                contour.reverse();
            }
            contour.rejoin(tolerance);
            contour.start_leftmost();
            contour
        });
        Self::ordered(contours)
    }

    /// The contours from left to right, so that equal input gives equal text.
    pub fn ordered(mut contours: Vec<Contour<'a>>) -> Self {
        contours.sort_by(|a, b| left_to_right(a.0[0].edge.start, b.0[0].edge.start));
        Self(contours)
    }

    /// A simple contour in its plainest form, or nothing if it is a sliver.
    pub fn finished(mut contour: Contour<'a>, tolerance: Tolerance) -> Option<Contour<'a>> {
        contour.rejoin(tolerance);
        contour.start_leftmost();
        (!is_sliver(contour.signed_area(), contour.length(), tolerance)).then_some(contour)
    }

    /// Every edge of the boundary.
    pub fn traced(&self) -> impl Iterator<Item = &Traced<'a>> + Clone {
        self.0.iter().flat_map(|contour| &contour.0)
    }

    /// The geometry of the boundary.
    pub fn edges(&self) -> Vec<Edge> {
        let mut edges = Vec::with_capacity(self.size());
        edges.extend(self.traced().map(|traced| traced.edge));
        edges
    }

    /// The number of edges.
    pub fn size(&self) -> usize {
        self.0.iter().map(|contour| contour.0.len()).sum()
    }

    /// Each boundary once, as a counter-clockwise face loop.
    pub fn to_loops(&self) -> Vec<Loop> {
        map_range(self.0.len(), self.size(), |i| {
            let mut face = self.0[i].to_loop(Kind::Face);
            if face.signed_area() < 0.0 {
                face.reverse();
            }
            face
        })
    }
}

/// The plain loops that part what is kept from what is not, each with whether what is kept lies inside it.
fn bounding_plain_loops(
    loops: &[PlainLoop],
    weight: impl Fn(usize) -> Winding,
    keep: impl Fn(Winding) -> bool,
) -> Vec<(&PlainLoop, bool)> {
    // The winding number just within a loop is that within its host, and its own weight more or less.
    let mut within = vec![Winding::zeros(); loops.len()];
    let outside = |each: &PlainLoop, within: &[Winding]| each.inside.map_or(Winding::zeros(), |host| within[host]);
    for i in PlainLoop::inwards(loops) {
        let each = &loops[i];
        within[i] = outside(each, &within) + weight(each.sources.start) * if each.area > 0.0 { 1 } else { -1 };
    }
    let sides = loops.iter().zip(&within).map(|(each, &inside)| (each, keep(inside)));
    sides.filter(|&(each, keeps_inside)| keeps_inside != keep(outside(each, &within))).collect()
}

/// The contours round the faces that are `kept`, each as `finish` leaves it.
fn boundary<'a>(
    arrangement: &Arrangement,
    sources: &[Traced<'a>],
    kept: &[bool],
    finish: impl Fn(Contour<'a>) -> Option<Contour<'a>> + Sync,
) -> Vec<Contour<'a>> {
    let cycles = arrangement.boundary(kept);
    let bounds = |half: HalfEdgeId| kept[arrangement.face(half).index()] != kept[arrangement.face(half.twin()).index()];
    // Where the boundary passes a vertex twice, that must stay a vertex.
    let passed_once = |vertex| arrangement.star(vertex).iter().filter(|&&half| bounds(half)).nth(2).is_none();
    // An edge is credited to a source that runs its way, if it has one.
    let step = |&half: &HalfEdgeId| {
        let uses = arrangement.uses(half);
        (half, uses.iter().find(|used| used.half == half).unwrap_or(&uses[0]).source())
    };
    let contours = map_range(cycles.len(), sources.len(), |cycle| {
        let steps: Vec<Step> = cycles[cycle].iter().map(step).collect();
        finish(restore(arrangement, sources, &steps, passed_once))
    });
    contours.into_iter().flatten().collect()
}
