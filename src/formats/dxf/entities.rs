//! The geometry in DXF's entity records.

use nalgebra::{Point3, Vector3};

use super::groups::Record;
use super::hatch;
use crate::Result;
use crate::drawing::autocad::{Insert, Placed, PolylineVertex, SplineData, unread};
use crate::drawing::ink::{Colour, Inherited, Ink, weight_numbered};
use crate::drawing::{Figure, autocad};

pub(super) fn normal(record: &Record) -> Result<Vector3<f64>> {
    Ok(record.point_or(210, Point3::new(0.0, 0.0, 1.0))?.coords)
}

/// The colour and weight of an entity or a layer. Neither changes the geometry, so one that is damaged is left out.
pub(super) fn ink(record: &Record) -> Ink {
    let mut ink = Ink::default();
    let mut true_colour = None;
    for group in record.groups.iter().filter(|group| matches!(group.code, 62 | 370 | 420)) {
        let Ok(number) = record.number_of(group) else { continue };
        match group.code {
            62 => ink.colour = Colour::numbered(number as i64),
            370 => ink.weight = weight_numbered(number as i64),
            _ => true_colour = Some((number as i64 as u32).to_be_bytes()),
        }
    }
    // A true colour hides the numbered one, which programs do not all keep in step with it.
    if let Some([_, red, green, blue]) = true_colour {
        ink.colour = Inherited::Own(Colour::nearest([red, green, blue]));
    }
    ink.wide = matches!(&record.kind[..], b"LWPOLYLINE" | b"POLYLINE") && has_width(record);
    ink
}

/// Whether a polyline, or a vertex of one, gives a width.
pub(super) fn has_width(record: &Record) -> bool {
    let mut widths = record.groups.iter().filter(|group| matches!(group.code, 40 | 41 | 43));
    widths.any(|group| record.number_of(group).is_ok_and(|width| width > 0.0))
}

/// Any entity but an insert or annotation. A POLYLINE gets its figure from its vertices later.
pub(super) fn figure(record: &Record) -> Result<Placed> {
    Ok(match &record.kind[..] {
        b"LINE" | b"3DLINE" => Figure::Line(record.point(10)?, record.point(11)?).into(),
        b"CIRCLE" | b"ARC" => {
            let centre = record.point(10)?;
            let angles = if record.kind == b"ARC" { [record.number(50)?, record.number(51)?] } else { [0.0, 360.0] };
            let arc = Figure::arc(centre.xy(), record.number(40)?, angles[0], angles[1]);
            Placed::flat(arc, normal(record)?, record.number_or(38, centre.z)?)
        }
        b"LWPOLYLINE" => light_polyline(record)?,
        b"ELLIPSE" => {
            let range = [record.number_or(41, 0.0)?, record.number_or(42, std::f64::consts::TAU)?];
            Placed::ellipse(record.point(10)?, record.point(11)?.coords, normal(record)?, record.number(40)?, range)
        }
        b"SOLID" | b"TRACE" => {
            let [first, second, third] = [10, 11, 12].map(|code| record.point_or(code, Point3::origin()));
            let (first, third) = (first?, third?);
            let corners = [first, second?, third, record.point_or(13, third)?].map(|corner| corner.xy());
            Placed::flat(Figure::patch(corners), normal(record)?, first.z)
        }
        b"SPLINE" => spline(record)?.into(),
        b"HATCH" | b"MPOLYGON" => hatch::hatch(record)?,
        kind => unread(&String::from_utf8_lossy(kind)).into(),
    })
}

fn light_polyline(record: &Record) -> Result<Placed> {
    let mut vertices: Vec<_> = record.points(10)?.iter().map(|point| (point.xy(), 0.0)).collect();
    let mut seen = 0usize;
    for group in &record.groups {
        match (group.code, seen.checked_sub(1)) {
            (10, _) => seen += 1,
            (42, Some(last)) => vertices[last].1 = record.number_of(group)?,
            _ => {}
        }
    }
    Ok(Placed::flat(
        Figure::polyline(&vertices, record.integer(70)? & 1 != 0),
        normal(record)?,
        record.number_or(38, 0.0)?,
    ))
}

fn spline(record: &Record) -> Result<Figure> {
    let flags = record.integer(70)?;
    let tangent = |code| record.point_or(code, Point3::origin()).map(|point| point.coords);
    let data = SplineData {
        degree: record.number_or(71, 3.0)? as usize,
        closed: flags & 3 != 0,
        knots: record.numbers(40)?,
        points: record.points(10)?,
        weights: record.numbers(41)?,
        fit_points: record.points(11)?,
        tangents: [tangent(12)?, tangent(13)?],
        // Since R2013 two flags say that fit points are spaced by the root of the chord, or evenly.
        spacing: [(64, 0.5), (128, 0.0)].iter().find(|(flag, _)| flags & flag != 0).map_or(1.0, |(_, power)| *power),
    };
    data.figure().map_err(|why| record.fault(&why))
}

pub(super) fn insert(record: &Record, block: u32) -> Result<Placed> {
    let scale = |code| record.number_or(code, 1.0);
    let count = |code| record.integer(code).map(|count| count.clamp(1, u32::MAX.into()) as u32);
    let insert = Insert {
        block,
        point: record.point_or(10, Point3::origin())?,
        normal: normal(record)?,
        scale: Vector3::new(scale(41)?, scale(42)?, scale(43)?),
        degrees: record.number_or(50, 0.0)?,
        counts: [count(70)?, count(71)?],
        spacing: [record.number_or(44, 0.0)?, record.number_or(45, 0.0)?],
    };
    Ok(insert.placed())
}

/// A POLYLINE record, and the VERTEX records after it.
pub(super) struct Polyline(autocad::Polyline);

impl Polyline {
    pub fn begin(record: &Record) -> Result<Self> {
        let (flags, elevation) = (record.integer(70)?, record.number_or(30, record.number_or(38, 0.0)?)?);
        Ok(Self(autocad::Polyline { flags, normal: normal(record)?, elevation, vertices: Vec::new() }))
    }

    pub fn add(&mut self, record: &Record) -> Result<()> {
        // A mesh's face records have no point.
        let point = if self.0.is_mesh() { Point3::origin() } else { record.point(10)? };
        self.0.vertices.push(PolylineVertex { point, bulge: record.number_or(42, 0.0)?, flags: record.integer(70)? });
        Ok(())
    }

    pub fn finish(self) -> Placed {
        self.0.placed()
    }
}
