//! A blend along a free-form edge as a sheet, each of whose loops is one station, and the faces that it lies on.

use itertools::Itertools;

use super::facets::spatial_loop;
use super::feature::Feature;
use crate::features::kind::Dimension;
use crate::geom::MAX_COORDINATE;
use crate::sheet::{Attributes, Loop, Number, Sheet};
use crate::solid::geometry::space::{Axes, Frame, Point3, lifted};
use crate::solid::geometry::surface::Surface;
use crate::solid::sweep::loft::{Loft, Section, Station};
use crate::solid::views::plane::set_plane;

/// The `path` of such a blend.
const STATIONS: &str = "stations";
const MARGIN: &str = "margin";
/// Coordinates are written to nine places, which is far finer than any tolerance.
const PLACES: f64 = 1e9;
/// A contact lies on a surface if it is within so many tolerances of it.
const TOUCHING: f64 = 4.0;

/// Whether a sheet's loops are stations, and no profile.
pub(crate) fn has_stations(attributes: &Attributes) -> bool {
    attributes.get("path") == Some(STATIONS)
}

/// The volume that a sheet's stations describe. A fault is the rest of a sentence that begins "feature NAME".
pub(super) fn read_loft(sheet: &Sheet, plane: &Frame) -> Result<Loft, String> {
    /// A ball's contacts may be off its radius by this share of that, besides the tolerance.
    const MISFIT: f64 = 0.01;
    let (attributes, tolerance) = (&sheet.attributes, sheet.tolerance().get());
    let stations: Vec<Station> = sheet.loops.iter().map(read_station).try_collect()?;
    let section = match [Dimension::Radius, Dimension::Size].map(|size| attributes.number(size.key())) {
        [Some(radius), None] if radius > 0.0 => {
            let mut spokes = stations.iter().flat_map(Station::spokes);
            if spokes.any(|spoke| (spoke.norm() - radius).abs() > MISFIT * radius + tolerance) {
                return Err("has stations that are not of its radius; change that with edit-features".into());
            }
            Section::Arc
        }
        [None, Some(size)] if size > 0.0 => Section::Bevel,
        _ => return Err("has stations, and so needs either a radius or a size above 0".into()),
    };
    let margin = match (attributes.get(MARGIN), attributes.number(MARGIN)) {
        (None, _) => 0.0,
        (_, Some(margin)) if (0.0..=MAX_COORDINATE).contains(&margin) => margin,
        _ => return Err(format!("needs a {MARGIN} of 0 or more")),
    };
    Ok(Loft::new(section, stations, margin, tolerance)?.placed(plane))
}

fn read_station(station: &Loop) -> Result<Station, String> {
    let corners = station.half_edges.iter().map(|half| {
        let z = half.attributes.number("z").filter(|z| z.abs() <= MAX_COORDINATE && half.edge.arc.is_none())?;
        Some(lifted(half.edge.start, z))
    });
    match corners.collect_array() {
        Some([Some(hub), Some(first), Some(second)]) => Ok(Station { hub, contacts: [first, second] }),
        _ => Err(format!("has a station, loop {}, that is not three lines with a z each", station.id)),
    }
}

/// The sheet of a loft, which has some `attributes` and lies in a `plane`.
pub(crate) fn loft_sheet(mut attributes: Attributes, loft: &Loft, plane: &Frame) -> Sheet {
    set_plane(&mut attributes, plane);
    attributes.set("path", STATIONS);
    attributes.set(MARGIN, Number::rounded(loft.margin, 9));
    let tidy = |point: Point3| plane.local(point).map(|value| (value * PLACES).round() / PLACES + 0.0);
    let loops = loft.stations.iter().zip(1..).map(|(station, id)| spatial_loop(station.points().map(tidy), id));
    Sheet { attributes, loops: loops.collect() }
}

/// A surface on which a blend rolls.
pub(super) struct Support {
    /// The place of the feature that has it, and its own place among that one's surfaces.
    pub feature: usize,
    pub rank: usize,
    pub surface: Surface,
}

/// The two supports of a loft, if both are surfaces of some `earlier` features.
pub(super) fn supports(loft: &Loft, earlier: &[Feature], tolerance: f64) -> Option<[Support; 2]> {
    let reach = TOUCHING * tolerance;
    let extent = loft.extent().grown(reach);
    let near = earlier.iter().enumerate().filter(|(_, feature)| feature.extent().meets(&extent));
    // The first feature that has a surface made it. Later ones, such as other blends, only lie against it.
    let [first, second] = [0, 1].map(|side| {
        near.clone().find_map(|(place, feature)| {
            let holds_contacts = |surface: &Surface| {
                loft.stations.iter().all(|station| surface.distance(station.contacts[side]) <= reach)
            };
            let (rank, surface) = feature.surfaces().find_position(holds_contacts)?;
            Some(Support { feature: place, rank, surface })
        })
    });
    Some([first?, second?])
}
