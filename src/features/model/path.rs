//! The course of a swept profile or a blend: straight legs and bends, from the sheet's origin along its normal.

use itertools::Itertools;
use nalgebra::Rotation3;

use crate::geom::{Edge, MAX_COORDINATE, Placement, Point, Vector, heading, left_of};
use crate::planar::region::profile::Profile;
use crate::sheet::{Attributes, Number, parse_number};
use crate::solid::geometry::space::{Axes, Frame, Vector3, frame, lifted, shift};
use crate::solid::sweep::{Motion, Sweep, Taper};

/// The attributes that hold the slopes of a path's two ends.
const SLOPE_KEYS: [&str; 2] = ["start_slope", "end_slope"];
/// Each leg becomes a body of its own, so a path of any length would exhaust the memory.
const MOST_LEGS: usize = 10_000;
/// Numbers are written to nine decimal places, which drops what is only rounding.
const WRITTEN_PLACES: f64 = 1e9;

/// One stretch of a path.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Leg {
    /// So far along the normal of the profile's plane.
    Straight(f64),
    /// Through some degrees, about a centre that lies at a radius and a bearing in the profile's plane.
    Bend { degrees: f64, radius: f64, bearing: f64 },
}

/// Legs, each of which starts in the plane where the one before it ends.
#[derive(Clone, Debug, Default)]
pub(crate) struct Path {
    pub legs: Vec<Leg>,
    /// How the first and last ends lean, where those legs are straight: their rise along the leg per unit of x and y.
    pub slopes: [Vector; 2],
    /// How many times as large the profile is at the finish, if it grows or shrinks on the way.
    pub end_scale: Option<f64>,
}

impl Leg {
    /// Reads `LENGTH` or `DEGREES:RADIUS:BEARING`.
    fn read(text: &str) -> Result<Self, String> {
        match numbers(text, ':').as_deref() {
            Some(&[length]) if length > 0.0 => Ok(Self::Straight(length)),
            Some(&[degrees, radius, bearing]) if degrees > 0.0 && degrees <= 360.0 && radius >= 0.0 => {
                Ok(Self::Bend { degrees, radius, bearing })
            }
            _ => Err(format!("has {text:?} in its path, where a LENGTH or DEGREES:RADIUS:BEARING belongs")),
        }
    }

    fn text(&self) -> String {
        match *self {
            Self::Straight(length) => written(length).to_string(),
            Self::Bend { degrees, radius, bearing } => [degrees, radius, bearing].map(written).iter().join(":"),
        }
    }

    /// Where some `share` of the leg takes the plane at its start, as that plane sees it.
    pub fn motion(&self, share: f64) -> Frame {
        match *self {
            Self::Straight(length) => shift(Vector3::z() * length * share),
            Self::Bend { degrees, radius, bearing } => {
                let axis = bend_axis(radius, bearing);
                axis * Rotation3::from_axis_angle(&Vector3::z_axis(), (degrees * share).to_radians()) * axis.inverse()
            }
        }
    }
}

impl Path {
    /// The path in a sheet's attributes. It is a fault to have none.
    pub fn read(attributes: &Attributes) -> Result<Self, String> {
        let text = attributes.get("path").unwrap_or_default();
        let legs: Vec<Leg> = text.split(',').take(MOST_LEGS + 1).map(Leg::read).try_collect()?;
        if legs.len() > MOST_LEGS {
            return Err(format!("has more legs in its path than the limit of {MOST_LEGS}"));
        }
        let slopes = [read_slope(attributes, SLOPE_KEYS[0])?, read_slope(attributes, SLOPE_KEYS[1])?];
        Ok(Self { legs, slopes, end_scale: read_end_scale(attributes)? })
    }

    /// Sets `path`, and the slope of each end that is not square.
    pub fn write(&self, attributes: &mut Attributes) {
        attributes.set("path", self.legs.iter().map(Leg::text).join(","));
        for (key, slope) in SLOPE_KEYS.iter().zip(self.slopes) {
            if slope.amax() * WRITTEN_PLACES >= 1.0 {
                attributes.set(key, format_args!("{},{}", written(slope.x), written(slope.y)));
            }
        }
    }

    /// The profile's plane at the start, and then after each leg.
    pub fn planes(&self, start: Frame) -> Vec<Frame> {
        let mut planes = vec![start];
        for (i, leg) in self.legs.iter().enumerate() {
            planes.push(planes[i] * leg.motion(1.0));
        }
        planes
    }

    /// One sweep for each leg, for a profile that starts in `plane`.
    pub fn sweeps(&self, mut plane: Frame, profile: &Profile, tolerance: f64) -> Result<Vec<Sweep>, String> {
        let taper = match (self.end_scale, &self.legs[..]) {
            (None, _) => Taper::None,
            (Some(scale), [Leg::Straight(length)]) if self.slopes == [Vector::zeros(); 2] => {
                Taper::Flare((scale - 1.0) / length)
            }
            _ => return Err("has an end_radius, which needs a path of one straight leg with square ends".into()),
        };
        let mut sweeps = Vec::with_capacity(self.legs.len());
        for (i, leg) in self.legs.iter().enumerate() {
            let sweep = match *leg {
                Leg::Straight(depth) => {
                    let slopes = self.slopes_of_leg(i);
                    let length_at = |point: Point| depth + (slopes[1] - slopes[0]).dot(&point.coords);
                    if profile.edges().any(|edge| length_at(edge.start) < -tolerance) {
                        return Err("has ends that slope through each other".into());
                    }
                    Sweep { frame: plane, profile: profile.clone(), motion: Motion::Straight { depth, slopes, taper } }
                }
                Leg::Bend { degrees, radius, bearing } => {
                    // A revolved sweep turns about its x axis, so the profile is moved to put the bend's axis there.
                    let centre = Point::from(heading(bearing) * radius);
                    let along_axis = plane * left_of(heading(bearing)).push(0.0);
                    let about_axis = frame(plane * lifted(centre, 0.0), plane.normal(), along_axis);
                    let onto_x = Placement::translation(-centre.coords)
                        .then(&Placement::rotation(-90.0 - bearing, Point::origin()));
                    revolved(about_axis, profile.placed(&onto_x), degrees.to_radians(), tolerance)?
                }
            };
            plane = sweep.last_frame() * sweep.frame.inverse() * plane;
            sweeps.push(sweep);
        }
        Ok(sweeps)
    }

    /// The slopes of a straight leg's two ends. Only the ends of the whole path lean.
    fn slopes_of_leg(&self, leg: usize) -> [Vector; 2] {
        let weight = |is_end_of_path: bool| if is_end_of_path { 1.0 } else { 0.0 };
        [self.slopes[0] * weight(leg == 0), self.slopes[1] * weight(leg + 1 == self.legs.len())]
    }
}

/// A profile revolved about its x axis, which it must not cross by more than the tolerance.
pub(super) fn revolved(frame: Frame, profile: Profile, angle: f64, tolerance: f64) -> Result<Sweep, String> {
    if profile.bounds().min.y < -tolerance {
        return Err("has a profile that crosses the axis about which it turns".into());
    }
    // A vertex that is all but on the axis is put on it, or it would leave a needle's hole.
    let snap = |point: Point| if point.y <= tolerance { Point::new(point.x, 0.0) } else { point };
    let snap_ends = |edge: &Edge| edge.with_ends(snap(edge.start), snap(edge.finish));
    let boundaries = profile.0.iter().map(|boundary| boundary.iter().map(snap_ends).collect()).collect();
    Ok(Sweep { frame, profile: Profile(boundaries), motion: Motion::Turn(angle) })
}

/// The frame whose z is the axis of a bend, as the plane at its start sees that.
pub(super) fn bend_axis(radius: f64, bearing: f64) -> Frame {
    frame(lifted((heading(bearing) * radius).into(), 0.0), left_of(heading(bearing)).push(0.0), Vector3::zeros())
}

/// The `end_radius` over the `radius`, if they differ.
fn read_end_scale(attributes: &Attributes) -> Result<Option<f64>, String> {
    /// Beyond this ratio, one end of the blend is lost in the rounding of the other.
    const MOST: f64 = 1e4;
    if attributes.get("end_radius").is_none() {
        return Ok(None);
    }
    match attributes.number("end_radius").zip(attributes.number("radius")).map(|(last, first)| last / first) {
        Some(scale) if (MOST.recip()..MOST).contains(&scale) => Ok((scale != 1.0).then_some(scale)),
        _ => Err("needs a radius and an end_radius that are both above 0".into()),
    }
}

fn read_slope(attributes: &Attributes, key: &str) -> Result<Vector, String> {
    let Some(text) = attributes.get(key) else { return Ok(Vector::zeros()) };
    match numbers(text, ',').as_deref() {
        Some(&[x, y]) => Ok(Vector::new(x, y)),
        _ => Err(format!("has a {key} that is not x,y")),
    }
}

/// The numbers in a list, if every word is one that is small enough to be a coordinate.
fn numbers(text: &str, separator: char) -> Option<Vec<f64>> {
    let number = |word: &str| parse_number(word.as_bytes()).filter(|number| number.abs() <= MAX_COORDINATE);
    text.split(separator).map(number).collect()
}

fn written(value: f64) -> Number {
    Number((value * WRITTEN_PLACES).round() / WRITTEN_PLACES)
}
