//! The pieces of scrap that the first pass leaves standing.

use super::course::hosts;
use crate::Result;
use crate::geom::{Bounds, Edge, Point, Tolerance};
use crate::planar::region::Region;
use crate::planar::region::contour::Contour;
use crate::planar::region::room::{Boundary, roomiest};

/// One connected piece of scrap, less a margin all round.
pub(super) struct Core<'a> {
    /// Its outline first, and then those of any holes in it.
    pub region: Region<'a>,
    /// The centre and radius of the largest circle in it.
    pub centre: Point,
    pub room: f64,
}

impl Core<'_> {
    pub fn holds(&self, point: Point) -> bool {
        self.region.0[0].bounds().holds(Bounds::at(point)) && Boundary::new(&self.region.edges()).depth(point) > 0.0
    }
}

/// The scrap that these tracks bound, which have it on their right.
pub(super) fn scrap_beside(mut tracks: Vec<Contour>) -> Region {
    for contour in tracks.iter_mut() {
        contour.reverse();
    }
    Region(tracks)
}

/// The connected pieces of a region, each with its outline first.
pub(super) fn pieces(region: Region, tolerance: Tolerance) -> Result<Vec<Region>> {
    let hosts = hosts(&region, tolerance)?;
    let mut pieces = vec![Region::default(); region.0.len()];
    for (index, contour) in region.0.into_iter().enumerate() {
        match hosts[index].filter(|_| contour.signed_area() < 0.0) {
            Some(outline) => pieces[outline].0.push(contour),
            None => pieces[index].0.insert(0, contour),
        }
    }
    pieces.retain(|piece| !piece.0.is_empty());
    Ok(pieces)
}

/// The pieces of a region as cores.
pub(super) fn cores(region: Region, tolerance: Tolerance) -> Result<Vec<Core>> {
    let as_core = |region| {
        let edges = Region::edges(&region);
        // A sliver may be too thin for any circle to be found in it.
        let (centre, room) = roomiest(&edges).unwrap_or((edges[0].middle(), 0.0));
        Core { region, centre, room }
    };
    Ok(pieces(region, tolerance)?.into_iter().map(as_core).collect())
}

/// What is left of the scrap round some parts, once it is drawn back from them by a margin.
pub(super) struct Surround<'a> {
    /// The boundary of the clamped stock, which is on its left.
    pub stock: Vec<Edge>,
    /// The pieces that the parts enclose between them.
    pub enclosed: Vec<Core<'a>>,
}

impl<'a> Surround<'a> {
    pub fn of(outlines: Region<'a>, margin: f64, tolerance: Tolerance) -> Result<Self> {
        let grown = outlines.grown(margin, tolerance)?;
        let hosts = hosts(&grown, tolerance)?;
        let (mut stock, mut inner) = (Vec::new(), Vec::new());
        for (contour, host) in grown.0.into_iter().zip(hosts) {
            match host {
                None => stock.extend(contour.edges().map(Edge::reversed)),
                Some(_) => inner.push(contour),
            }
        }
        Ok(Self { stock, enclosed: cores(scrap_beside(inner), tolerance)? })
    }
}
