//! Why one feature does not go into another: it is too large, off centre, or too long.
//!
//! Of two features that collide, the *plug* is the one that adds, and the *socket* the one that removes.

use std::fmt;

use itertools::iproduct;

use super::feature::Feature;
use crate::features::kind::{Dimension, FeatureKind};
use crate::geom::Tolerance;
use crate::planar::query::shape::Shape;
use crate::sheet::Number;
use crate::solid::geometry::space::{Axes, Frame, are_parallel};
use crate::solid::geometry::surface::Surface;
use crate::solid::sweep::Motion;

/// The two sizes that make a collision or a narrow gap. It reads as `f2 boss diameter 6 in f4 hole diameter 4`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Misfit {
    /// The size of what goes in.
    pub plug: FeatureSize,
    /// The size of what it goes into.
    pub socket: FeatureSize,
    /// How far apart their axes are, where the sizes would fit but for that.
    pub off_centre: Option<f64>,
}

/// One size of one feature.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FeatureSize {
    /// The feature's name.
    pub feature: String,
    /// Its type, or if it states none, the usual one for its shape.
    pub kind: FeatureKind,
    /// Which of its sizes this is.
    pub dimension: Dimension,
    /// In the first part's units.
    pub value: f64,
}

impl fmt::Display for Misfit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} in {}", self.plug, self.socket)?;
        match self.off_centre {
            Some(distance) => write!(f, ", {} off centre", Number(distance)),
            None => Ok(()),
        }
    }
}

impl fmt::Display for FeatureSize {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {} {} {}", self.feature, self.kind, self.dimension, Number(self.value))
    }
}

impl FeatureSize {
    pub(super) fn new(feature: &Feature, dimension: Dimension, value: f64, tolerance: Tolerance) -> Self {
        let kind = feature.description.kind.clone().unwrap_or_else(|| usual_kind(feature, tolerance));
        Self { feature: feature.name().to_owned(), kind, dimension, value: tolerance.tidy(value) }
    }
}

/// How a plug sits in a socket, across their profiles.
pub(super) struct Fit {
    pub sizes: Misfit,
    /// By how much the plug is larger. It is negative where there is play.
    interference: f64,
}

/// A size across a feature's profile.
#[derive(Clone, Copy)]
struct Span {
    dimension: Dimension,
    value: f64,
}

/// Why two features collide. Nothing, if they are no plug and socket, or if their sizes do not explain it.
pub(super) fn misfit_of_features(pair: [&Feature; 2], tolerance: Tolerance) -> Option<Misfit> {
    let fit = tightest_fit(pair, tolerance)?;
    if fit.interference > tolerance.get() {
        return Some(fit.sizes);
    }

    // It is small enough, so it may be off centre by more than half the play.
    let [plug, socket] = plug_and_socket(pair)?;
    if plug.sweeps().is_empty() || socket.sweeps().is_empty() {
        return None;
    }
    if let Some(distance) = distance_between_axes(plug, socket)
        && 2.0 * distance + fit.interference > tolerance.get()
    {
        return Some(Misfit { off_centre: Some(tolerance.tidy(distance)), ..fit.sizes });
    }

    // It goes in, so it may strike the bottom.
    let (height, depth) = (plug.stated(Dimension::Depth)?.abs(), socket.stated(Dimension::Depth)?.abs());
    (height > depth).then(|| Misfit {
        plug: FeatureSize::new(plug, Dimension::Depth, height, tolerance),
        socket: FeatureSize::new(socket, Dimension::Depth, depth, tolerance),
        off_centre: None,
    })
}

/// The tightest of the sizes in which one of two features goes into the other.
pub(super) fn tightest_fit(pair: [&Feature; 2], tolerance: Tolerance) -> Option<Fit> {
    let [plug, socket] = plug_and_socket(pair)?;
    // A width goes into a width and a length into a length, but a diameter lies in every direction.
    let comparable = iproduct!(spans(plug, tolerance), spans(socket, tolerance)).filter(|(inner, outer)| {
        inner.dimension == outer.dimension || [inner.dimension, outer.dimension].contains(&Dimension::Diameter)
    });
    let interference = |(inner, outer): &(Span, Span)| inner.value - outer.value;
    let (inner, outer) = comparable.max_by(|a, b| interference(a).total_cmp(&interference(b)))?;
    let sizes = Misfit {
        plug: FeatureSize::new(plug, inner.dimension, inner.value, tolerance),
        socket: FeatureSize::new(socket, outer.dimension, outer.value, tolerance),
        off_centre: None,
    };
    Some(Fit { sizes, interference: inner.value - outer.value })
}

/// Of two features, the one that adds and then the one that removes.
fn plug_and_socket([a, b]: [&Feature; 2]) -> Option<[&Feature; 2]> {
    match (a.adds, b.adds) {
        (true, false) => Some([a, b]),
        (false, true) => Some([b, a]),
        _ => None,
    }
}

/// The sizes across a feature: measured if it is an extrusion of a plain shape, and otherwise as it states them.
fn spans(feature: &Feature, tolerance: Tolerance) -> Vec<Span> {
    let span = |dimension, value| Span { dimension, value };
    if let [sweep] = feature.sweeps()
        && matches!(sweep.motion, Motion::Straight { .. })
    {
        match sweep.profile.shape(tolerance) {
            Shape::Circle { diameter } => return vec![span(Dimension::Diameter, diameter)],
            Shape::Rectangle { length, width, .. } | Shape::Obround { length, width, .. } => {
                return vec![span(Dimension::Width, width), span(Dimension::Length, length)];
            }
            _ => {}
        }
    }
    [Dimension::Diameter, Dimension::Width, Dimension::Length]
        .into_iter()
        .filter_map(|dimension| Some(span(dimension, feature.stated(dimension)?)))
        .collect()
}

/// What to call a feature that states no type.
fn usual_kind(feature: &Feature, tolerance: Tolerance) -> FeatureKind {
    let is_round = spans(feature, tolerance).iter().any(|span| span.dimension == Dimension::Diameter);
    match (feature.adds, is_round) {
        (true, true) => FeatureKind::Boss,
        (true, false) => FeatureKind::Pad,
        (false, true) => FeatureKind::Hole,
        (false, false) => FeatureKind::Pocket,
    }
}

/// How far apart two features' axes are, if both have one and they are parallel.
fn distance_between_axes(plug: &Feature, socket: &Feature) -> Option<f64> {
    let (a, b) = (first_axis(plug)?, first_axis(socket)?);
    are_parallel(a.normal(), b.normal()).then(|| a.local(b.origin()).coords.xy().norm())
}

fn first_axis(feature: &Feature) -> Option<Frame> {
    feature.sweeps().first()?.surfaces().iter().find_map(Surface::axis).copied()
}
