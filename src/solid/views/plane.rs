//! A plane in space, as a user gives it and as a sheet records it.

use std::str::FromStr;

use itertools::Itertools;

use crate::sheet::{Attributes, Length, Loop, Triple, Units, parse_number};
use crate::solid::geometry::space::{Axes, Frame, Vector3, frame};

/// A plane in space, in millimetres.
#[derive(Clone, Copy, Debug)]
pub struct Plane(pub(crate) Frame);

impl FromStr for Plane {
    type Err = String;

    /// Reads `z=5`, or a point and a normal: `0,0,5,0,1,1`.
    fn from_str(text: &str) -> Result<Self, String> {
        let words = text.split(',').collect_vec();
        let (origin, normal, towards) = match (text.to_lowercase().split_once('='), &words[..]) {
            (Some(("x", at)), _) => (Vector3::x() * millimetres(at)?, Vector3::x(), Vector3::y()),
            (Some(("y", at)), _) => (Vector3::y() * millimetres(at)?, Vector3::y(), Vector3::z()),
            (Some(("z", at)), _) => (Vector3::z() * millimetres(at)?, Vector3::z(), Vector3::x()),
            (None, &[x, y, z, a, b, c]) => {
                // What is no number is refused below, with a normal that has no length.
                let normal = [a, b, c].map(|word| parse_number(word.trim().as_bytes()).unwrap_or(f64::NAN));
                (Vector3::new(millimetres(x)?, millimetres(y)?, millimetres(z)?), normal.into(), Vector3::zeros())
            }
            _ => return Err("a plane is x=X, y=Y, z=Z, or a point and a normal X,Y,Z,NX,NY,NZ".into()),
        };
        if !normal.norm().is_normal() {
            return Err("the normal must be three numbers, and not all zero".into());
        }
        Ok(Self(frame(origin.into(), normal, towards)))
    }
}

fn millimetres(word: &str) -> Result<f64, String> {
    word.trim().parse::<Length>()?.resolve(Some(Units::MM)).map_err(|error| error.to_string())
}

/// A flat drawing of a solid, and where it lies.
pub(super) struct Drawn {
    pub plane: Frame,
    /// Its edges, which are not yet sorted into loops.
    pub bundles: Vec<Loop>,
}

/// Sets the attributes that place a sheet in space.
pub(crate) fn set_plane(attributes: &mut Attributes, plane: &Frame) {
    /// Twelve places leave rounding out of a direction that lies along an axis.
    const PLACES: f64 = 1e12;
    for (key, vector) in [("origin", plane.origin().coords), ("normal", plane.normal()), ("xdir", plane.axis(0))] {
        attributes.set(key, Triple(vector.map(|value| (value * PLACES).round() / PLACES)));
    }
}
