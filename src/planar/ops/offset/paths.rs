//! Offsets of open paths.

use super::raw::Offsetter;
use super::{Join, Side};
use crate::geom::{Edge, Tolerance};
use crate::planar::region::Region;
use crate::planar::region::contour::{Contour, Traced};
use crate::sheet::{Attributes, HalfEdge, Kind, Loop};
use crate::{Error, Result};

/// The boundary of all that lies within `radius` of a path, with that on its left.
pub(crate) fn band(path: &[Edge], radius: f64, tolerance: Tolerance) -> Result<Vec<Edge>> {
    let there = path.iter().filter(|edge| edge.length() > 0.0).map(|edge| HalfEdge::new(*edge, ""));
    let there_and_back = Loop::out_and_back(Attributes::default(), there.collect());
    let mut raw = Vec::new();
    Offsetter { distance: radius, join: Join::Round, tolerance }
        .raw(&Traced::all(&there_and_back).collect::<Vec<_>>(), &mut raw);
    Ok(Region::positive(&raw, tolerance)?.edges())
}

/// The offset of an open loop: the closed band round it, or the paths along one side of that band.
pub(super) fn offset_path(path: &Loop, side: Side, offsetter: Offsetter) -> Result<Vec<Loop>> {
    let there_and_back: Vec<Traced> = Traced::all(path).collect();
    let outward = Offsetter { distance: offsetter.distance.abs(), ..offsetter };
    if side == Side::Both {
        let mut raw = Vec::new();
        outward.raw(&there_and_back, &mut raw);
        return Ok(Region::positive(&raw, offsetter.tolerance)?.to_loops());
    }

    let (there, back) = there_and_back.split_at(there_and_back.len() / 2);
    let retraces = |(a, b): (&Traced, &Traced)| offsetter.tolerance.joins(a.edge.start, b.edge.finish);
    if there.len() != back.len() || !there.iter().zip(back.iter().rev()).all(retraces) {
        return Err(Error::invalid(format!(
            "open loop {} branches, so it has no left or right; use --side both, or leave it out with select-loops",
            path.id
        )));
    }
    // The band's boundary runs beside the way there on the right, and beside the way back on the left.
    let on_the_right = (side == Side::Right) == (offsetter.distance > 0.0);
    let unwanted = HalfEdge::new(there[0].edge, "");
    let mut raw = Vec::new();
    outward.raw_with(&there_and_back, |source, traced| match source {
        Some(index) if (index < there.len()) == on_the_right => raw.push(traced),
        _ => raw.push(Traced { half: &unwanted, ..traced }),
    });

    let wanted = |traced: &Traced| !std::ptr::eq(traced.half, &unwanted);
    let mut loops = Vec::new();
    for mut boundary in Region::unjoined(&raw, offsetter.tolerance)? {
        let first = boundary.0.iter().position(|traced| !wanted(traced)).unwrap_or(0);
        boundary.0.rotate_left(first);
        for run in boundary.0.split(|traced| !wanted(traced)).filter(|run| !run.is_empty()) {
            let mut run = Contour(run.to_vec());
            run.rejoin_open(offsetter.tolerance);
            if !on_the_right {
                run.reverse();
            }
            loops.push(run.to_open_loop(Kind::Open));
        }
    }
    Ok(loops)
}
