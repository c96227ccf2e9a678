//! The course of a swept profile or a blend: straight legs and bends, from the sheet's origin along its normal.

use itertools::Itertools;
use nalgebra::Rotation3;

use crate::geom::{Edge, MAX_COORDINATE, Placement, Point, Vector, heading, left_of};
use crate::planar::region::profile::Profile;
use crate::sheet::{Attributes, Number, parse_number};
use crate::solid::geometry::space::{Axes, Frame, Vector3, frame, lifted, shift};
use crate::solid::sweep::{Motion, Sweep};

const SLOPES: [&str; 2] = ["start_slope", "end_slope"];
const MOST_LEGS: usize = 10_000;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Leg {
    Straight(f64),
    /// Through some degrees, about a centre that lies at a radius and a bearing in the profile's plane.
    Bend {
        degrees: f64,
        radius: f64,
        bearing: f64,
    },
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Path {
    pub legs: Vec<Leg>,
    /// Of the first and last ends, where those legs are straight.
    pub slopes: [Vector; 2],
}

/// A profile turned about its x axis, which it must not cross by more than `within`.
pub(super) fn turned(frame: Frame, profile: Profile, angle: f64, within: f64) -> Result<Sweep, String> {
    if profile.bounds().min.y < -within {
        return Err("has a profile that crosses the axis about which it turns".into());
    }
    let settled = |point: Point| if point.y <= within { Point::new(point.x, 0.0) } else { point };
    let run =
        |run: &Vec<Edge>| run.iter().map(|edge| edge.with_ends(settled(edge.start), settled(edge.finish))).collect();
    Ok(Sweep { frame, profile: Profile(profile.0.iter().map(run).collect()), motion: Motion::Turn(angle) })
}

/// The frame whose z is the axis of a bend, as the plane at its start sees that.
pub(super) fn hinge(radius: f64, bearing: f64) -> Frame {
    frame(lifted((heading(bearing) * radius).into(), 0.0), left_of(heading(bearing)).push(0.0), Vector3::zeros())
}

impl Leg {
    /// Where some `share` of the leg takes the plane at its start, as that plane sees it.
    pub fn motion(&self, share: f64) -> Frame {
        match *self {
            Self::Straight(length) => shift(Vector3::z() * length * share),
            Self::Bend { degrees, radius, bearing } => {
                let axis = hinge(radius, bearing);
                axis * Rotation3::from_axis_angle(&Vector3::z_axis(), (degrees * share).to_radians()) * axis.inverse()
            }
        }
    }
}

impl Path {
    /// The profile's plane at the start, and then after each leg.
    pub fn planes(&self, start: Frame) -> Vec<Frame> {
        self.legs.iter().fold(vec![start], |mut planes, leg| {
            planes.push(planes[planes.len() - 1] * leg.motion(1.0));
            planes
        })
    }

    pub fn read(attributes: &Attributes) -> Result<Self, String> {
        let numbers = |text: &str, mark: char| {
            text.split(mark)
                .map(|word| parse_number(word.as_bytes()).filter(|own| own.abs() <= MAX_COORDINATE))
                .collect::<Option<Vec<_>>>()
        };
        let leg = |text: &str| match numbers(text, ':').as_deref() {
            Some(&[length]) if length > 0.0 => Ok(Leg::Straight(length)),
            Some(&[degrees, radius, bearing]) if degrees > 0.0 && degrees <= 360.0 && radius >= 0.0 => {
                Ok(Leg::Bend { degrees, radius, bearing })
            }
            _ => Err(format!("has {text:?} in its path, where a LENGTH or DEGREES:RADIUS:BEARING belongs")),
        };
        let legs: Vec<Leg> =
            attributes.get("path").unwrap_or_default().split(',').take(MOST_LEGS + 1).map(leg).try_collect()?;
        if legs.len() > MOST_LEGS {
            return Err(format!("has more legs in its path than the limit of {MOST_LEGS}"));
        }
        let [first, last] = SLOPES.map(|key| match attributes.get(key).map(|text| numbers(text, ',')) {
            None => Ok(Vector::zeros()),
            Some(Some(pair)) if pair.len() == 2 => Ok(Vector::new(pair[0], pair[1])),
            _ => Err(format!("has a {key} that is not x,y")),
        });
        Ok(Self { legs, slopes: [first?, last?] })
    }

    pub fn write(&self, attributes: &mut Attributes) {
        const PLACES: f64 = 1e9;
        let number = |value: f64| Number((value * PLACES).round() / PLACES);
        let leg = |leg: &Leg| match *leg {
            Leg::Straight(length) => number(length).to_string(),
            Leg::Bend { degrees, radius, bearing } => [degrees, radius, bearing].map(number).iter().join(":"),
        };
        attributes.set("path", self.legs.iter().map(leg).join(","));
        for (key, slope) in SLOPES.iter().zip(self.slopes).filter(|(_, slope)| slope.amax() * PLACES >= 1.0) {
            attributes.set(key, format_args!("{},{}", number(slope.x), number(slope.y)));
        }
    }

    /// One sweep for each leg.
    pub fn sweeps(&self, mut plane: Frame, profile: &Profile, within: f64) -> Result<Vec<Sweep>, String> {
        let sweep = |(i, leg): (usize, &Leg)| {
            let sweep = match *leg {
                Leg::Straight(depth) => {
                    let slopes = [(0, i == 0), (1, i + 1 == self.legs.len())]
                        .map(|(end, is_end)| self.slopes[end] * f64::from(u8::from(is_end)));
                    if profile.edges().any(|edge| depth + (slopes[1] - slopes[0]).dot(&edge.start.coords) < -within) {
                        return Err("has ends that slope through each other".into());
                    }
                    Sweep { frame: plane, profile: profile.clone(), motion: Motion::Straight { depth, slopes } }
                }
                Leg::Bend { degrees, radius, bearing } => {
                    let (centre, along) = (Point::from(heading(bearing) * radius), left_of(heading(bearing)));
                    let axis = frame(plane * lifted(centre, 0.0), plane.normal(), plane * along.push(0.0));
                    let into_axis = Placement::translation(-centre.coords)
                        .then(&Placement::rotation(-90.0 - bearing, Point::origin()));
                    turned(axis, profile.placed(&into_axis), degrees.to_radians(), within)?
                }
            };
            plane = sweep.last_frame() * sweep.frame.inverse() * plane;
            Ok(sweep)
        };
        self.legs.iter().enumerate().map(sweep).collect()
    }
}
