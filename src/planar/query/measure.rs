//! Length, area and moments, by closed formulas.

use nalgebra::Matrix2;

use crate::Result;
use crate::geom::{Bounds, Edge, Point, Vector, left_of, rotated, unit};
use crate::planar::region::material::{Material, warn_of_open_loops};
use crate::sheet::{Kind, Loop, Sheet, Warnings};

/// The measures of an area that lies on the left of some closed runs of edges.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Measures {
    /// The number of edges.
    pub edges: usize,
    /// The length of the boundary.
    pub perimeter: f64,
    /// The area, never negative.
    pub area: f64,
    /// The centre of the area, or of the edges if there is no area.
    pub centroid: Point,
    /// The second moment about the level axis through the centroid, ∫y² dA.
    pub ixx: f64,
    /// The second moment about the upright axis through the centroid, ∫x² dA.
    pub iyy: f64,
    /// The product of area about the centroid, ∫xy dA.
    pub ixy: f64,
    /// The centre of the boundary: the centre of pressure when it is sheared.
    pub boundary_centroid: Point,
    /// The box round the boundary.
    pub bounds: Bounds,
    /// The radius of the tightest arc.
    pub min_radius: Option<f64>,
}

/// All the material of a sheet.
pub(super) struct Total {
    /// How many loops bound it.
    pub loops: usize,
    pub measures: Option<Measures>,
}

impl Total {
    pub fn of(sheet: &Sheet, warnings: &mut Warnings) -> Result<Self> {
        warn_of_open_loops(sheet, "check-loops shows why they do not close", warnings);
        let region = Material::region_of(sheet, warnings)?;
        Ok(Self { loops: region.0.len(), measures: Measures::of(region.traced().map(|traced| &traced.edge)) })
    }
}

/// The integrals of 1, p and ppᵀ over a signed area.
#[derive(Clone, Copy, Default)]
struct Moments {
    area: f64,
    first: Vector,
    second: Matrix2<f64>,
}

impl std::ops::AddAssign for Moments {
    fn add_assign(&mut self, other: Self) {
        self.area += other.area;
        self.first += other.first;
        self.second += other.second;
    }
}

/// The triangle from the origin to `a` and `b`.
fn triangle(a: Vector, b: Vector) -> Moments {
    let (area, sum) = (a.perp(&b) / 2.0, a + b);
    let second = (a * a.transpose() + b * b.transpose() + sum * sum.transpose()) * (area / 12.0);
    Moments { area, first: sum * (area / 3.0), second }
}

/// The area between an arc and its chord.
fn segment(edge: &Edge, origin: Point) -> Moments {
    /// Below this half angle the closed formulas cancel away their digits, and the series are good to seven.
    const SHALLOW: f64 = 0.03;
    let Some(arc) = edge.arc else { return Moments::default() };
    let (half, r, area) = (arc.sweep.abs() / 2.0, arc.radius, arc.segment_area().abs());
    let (sin, cos) = half.sin_cos();
    // Moments about the middle of the chord: `u` runs out towards the arc, and `v` along the chord.
    let (u, uu, vv) = if half < SHALLOW {
        let (square, fifth) = (half * half, half.powi(5));
        (
            r.powi(3) * fifth * (2.0 / 15.0 - 11.0 / 315.0 * square),
            r.powi(4) * fifth * square * (4.0 / 105.0 - 4.0 / 315.0 * square),
            r.powi(4) * fifth * (2.0 / 15.0 - 4.0 / 63.0 * square),
        )
    } else {
        let about_centre = 2.0 / 3.0 * (r * sin).powi(3);
        let quartic = r.powi(4) / 4.0;
        let uu_centre = quartic * (half - sin * cos + 2.0 * sin.powi(3) * cos);
        let drop = r * cos;
        (
            about_centre - area * drop,
            uu_centre - 2.0 * drop * about_centre + drop * drop * area,
            quartic * (half - sin * cos - 2.0 / 3.0 * sin.powi(3) * cos),
        )
    };
    // Turn those into the plane's axes, and move them to the origin.
    let out = rotated(unit(edge.start - arc.centre), arc.sweep / 2.0);
    let (along, base) = (left_of(out), (edge.start - origin + (edge.finish - origin)) / 2.0);
    let second = base * base.transpose() * area
        + (base * out.transpose() + out * base.transpose()) * u
        + out * out.transpose() * uu
        + along * along.transpose() * vv;
    let sign = arc.sweep.signum();
    Moments { area: sign * area, first: (base * area + out * u) * sign, second: second * sign }
}

/// The centre of an edge's own length.
fn centre_of(edge: &Edge) -> Point {
    match edge.arc {
        None => edge.middle(),
        Some(arc) => arc.centre + (edge.middle() - arc.centre) * ((arc.sweep / 2.0).sin() / (arc.sweep / 2.0)),
    }
}

impl Measures {
    /// Measures closed runs of edges, whichever way round they go as a whole. `None` if there are no edges.
    pub fn of<'a>(edges: impl Iterator<Item = &'a Edge> + Clone) -> Option<Self> {
        /// An area below this share of the perimeter's square is what rounding leaves of a path that retraces itself.
        const NO_AREA: f64 = 1e-14;
        let bounds: Bounds = edges.clone().map(Edge::bounds).collect();
        if bounds.is_empty() {
            return None;
        }
        // Moments are taken about the middle, since those about a far origin would cancel away their digits.
        let origin = bounds.centre();
        let (mut moments, mut perimeter, mut lever) = (Moments::default(), 0.0, Vector::zeros());
        for edge in edges.clone() {
            moments += triangle(edge.start - origin, edge.finish - origin);
            moments += segment(edge, origin);
            perimeter += edge.length();
            lever += (centre_of(edge) - origin) * edge.length();
        }
        let boundary_centroid = if perimeter > 0.0 { origin + lever / perimeter } else { origin };
        let Moments { area, first, second } = moments;
        let (area, centroid, second) = if area.abs() > NO_AREA * perimeter * perimeter {
            (area.abs(), origin + first / area, (second - first * first.transpose() / area) * area.signum())
        } else {
            (0.0, boundary_centroid, Matrix2::zeros())
        };
        Some(Self {
            edges: edges.clone().count(),
            perimeter,
            area,
            centroid,
            ixx: second.m22,
            iyy: second.m11,
            ixy: second.m12,
            boundary_centroid,
            bounds,
            min_radius: edges.filter_map(|edge| Some(edge.arc?.radius)).min_by(f64::total_cmp),
        })
    }

    /// The measures of one loop. An open loop or a guide counts its length once, though it runs both ways.
    pub fn of_loop(which: &Loop) -> Option<Self> {
        let measures = Self::of(which.edges())?;
        Some(match which.kind() {
            Kind::Open | Kind::Guide => {
                Self { perimeter: measures.perimeter / 2.0, edges: measures.edges / 2, ..measures }
            }
            Kind::Face | Kind::Outline => measures,
        })
    }

    /// The measures of a sheet's material: its parts less their holes. `None` if it has none.
    pub fn of_sheet(sheet: &Sheet, warnings: &mut Warnings) -> Result<Option<Self>> {
        Ok(Total::of(sheet, warnings)?.measures)
    }

    /// The greatest and least second moments, and the angle in degrees, above -90 and up to 90, of the greatest's axis.
    pub fn principal(&self) -> (f64, f64, f64) {
        /// A difference below this share of the moments is rounding, and must not pick an axis.
        const EVEN: f64 = 1e-10;
        let (mean, half) = ((self.ixx + self.iyy) / 2.0, (self.ixx - self.iyy) / 2.0);
        let [half, product] = [half, -self.ixy].map(|value| if value.abs() > EVEN * mean { value } else { 0.0 });
        let radius = half.hypot(product);
        (mean + radius, mean - radius, product.atan2(half).to_degrees() / 2.0)
    }

    /// The measure that an attribute key names.
    pub(crate) fn get(&self, key: &str) -> Option<f64> {
        match key {
            "area" => Some(self.area),
            "perimeter" => Some(self.perimeter),
            "edges" => Some(self.edges as f64),
            "min_radius" => self.min_radius,
            "cx" => Some(self.centroid.x),
            "cy" => Some(self.centroid.y),
            "xmin" => Some(self.bounds.min.x),
            "ymin" => Some(self.bounds.min.y),
            "xmax" => Some(self.bounds.max.x),
            "ymax" => Some(self.bounds.max.y),
            _ => None,
        }
    }
}
