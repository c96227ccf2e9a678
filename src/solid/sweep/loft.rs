//! The space that a blend's section passes through along an edge that is neither straight nor circular.
//!
//! The section is known at *stations*, and cubics join those. It is the *spandrel* between the blend's face and the
//! tangents of its two supports, widened by a *margin* so that it takes in supports which curve away from those.
//!
//! ```text
//!                    +-------------+
//!             margin |             |
//!    ------- contact o--.._        |
//!                          `.      |
//!                            \     |
//!                hub o        o----+
//!                             | contact
//! ```

use std::sync::OnceLock;

use itertools::Itertools;
use nalgebra::{Matrix4, Vector4, center};

use crate::geom::spline::Spline;
use crate::solid::geometry::curve::Curve;
use crate::solid::geometry::fineness::Fineness;
use crate::solid::geometry::patch::Patch;
use crate::solid::geometry::space::{Extent, Frame, Point3, Vector3, direction};
use crate::solid::geometry::surface::Surface;
use crate::solid::mesh::Mesh;
use crate::solid::mesh::near::Near;

/// The most stations that a loft may have.
pub(crate) const MOST_STATIONS: usize = 1000;
/// The cosine of the greatest angle through which a section may turn, which is about 160°.
const SHARPEST: f64 = -0.94;

/// The shape of a blend across its edge.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Section {
    /// Of a fillet or a round.
    Arc,
    /// Of a chamfer.
    Bevel,
}

/// A blend at one place along its edge.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Station {
    /// The centre of the ball, or for a chamfer the point of the sharp edge.
    pub hub: Point3,
    /// Where it leaves each support.
    pub contacts: [Point3; 2],
}

/// A station as the numbers that are interpolated. Its columns are the three homogeneous control points of the face's
/// section, and then the hub.
type Row = Matrix4<f64>;

/// A blend's volume.
#[derive(Clone, Debug)]
pub(crate) struct Loft {
    pub section: Section,
    /// If it goes right round, the last is the first again.
    pub stations: Vec<Station>,
    pub margin: f64,
    /// The distance within which points are one.
    tolerance: f64,
    /// The four control rows of the cubic between each two stations.
    spans: Vec<[Row; 4]>,
    /// A mesh and its index, which say what it holds.
    skin: OnceLock<(Mesh, Near)>,
}

impl Station {
    pub fn points(&self) -> [Point3; 3] {
        [self.hub, self.contacts[0], self.contacts[1]]
    }

    pub fn placed(&self, by: &Frame) -> Self {
        Self { hub: by * self.hub, contacts: self.contacts.map(|contact| by * contact) }
    }

    /// From the hub to each contact.
    pub fn spokes(&self) -> [Vector3; 2] {
        self.contacts.map(|contact| contact - self.hub)
    }

    /// The most by which one of its points is away from the same point of another.
    pub fn distance(&self, other: &Self) -> f64 {
        self.points().iter().zip(other.points()).map(|(own, other)| (own - other).norm()).fold(0.0, f64::max)
    }

    /// Where the supports' tangents meet.
    pub fn corner(&self, section: Section) -> Point3 {
        let [first, second] = self.spokes();
        match section {
            Section::Arc => self.hub + (first + second) / (1.0 + direction(first).dot(&direction(second))),
            Section::Bevel => self.hub,
        }
    }

    /// The unit normals of the supports, on the side that is away from the ball or from the chamfer's face.
    pub fn normals(&self, section: Section) -> [Vector3; 2] {
        let [first, second] = self.spokes().map(direction);
        match section {
            Section::Arc => [first, second],
            Section::Bevel => {
                [(first, second), (second, first)].map(|(own, other)| direction(own * own.dot(&other) - other))
            }
        }
    }

    fn row(&self, section: Section) -> Row {
        let [first, second] = self.contacts;
        let [first_normal, second_normal] = self.normals(section);
        // An arc is the conic whose middle weight is the cosine of half its turn.
        let middle = match section {
            Section::Arc => self.corner(section).to_homogeneous() * (first_normal + second_normal).norm() / 2.0,
            Section::Bevel => center(&first, &second).to_homogeneous(),
        };
        Row::from_columns(&[first.to_homogeneous(), middle, second.to_homogeneous(), self.hub.to_homogeneous()])
    }

    fn of_row(row: &Row) -> Self {
        let [first, second, hub] = [0, 2, 3].map(|column| projected(row.column(column).into()));
        Self { hub, contacts: [first, second] }
    }
}

fn projected(weighted: Vector4<f64>) -> Point3 {
    (weighted.xyz() / weighted.w).into()
}

/// The point of a blend's face that is some `share` of the way across it.
fn across(row: &Row, share: f64) -> Point3 {
    let rest = 1.0 - share;
    projected(row * Vector4::new(rest * rest, 2.0 * rest * share, share * share, 0.0))
}

impl Loft {
    /// The loft through some stations. A fault is the rest of a sentence about the feature that has them.
    pub fn new(section: Section, stations: Vec<Station>, margin: f64, tolerance: f64) -> Result<Self, String> {
        if !(2..=MOST_STATIONS).contains(&stations.len()) {
            return Err(format!("needs from 2 to {MOST_STATIONS} stations"));
        }
        for station in &stations {
            let [first, second] = station.normals(section);
            if !(first.norm() * second.norm() > 0.0 && first.dot(&second) > SHARPEST) {
                return Err("has a station whose supports make no corner".into());
            }
        }
        let steps = stations.windows(2).map(|pair| pair[0].distance(&pair[1])).collect_vec();
        if steps.iter().any(|&step| step <= tolerance) {
            return Err("has two stations in a row at one place".into());
        }
        let rows = stations.iter().map(|station| station.row(section)).collect_vec();
        let spans = cubics(&rows, &steps, stations.first() == stations.last());
        // Where the section changes abruptly, the cubics may overshoot to one that is no arc.
        if !spans.iter().flatten().all(|row| Spline::WEIGHTS.contains(&row[(3, 1)])) {
            return Err("has stations that change too abruptly to be joined".into());
        }
        Ok(Self { section, stations, margin, tolerance, spans, skin: OnceLock::new() })
    }

    /// A loft with no margin that keeps within the tolerance of the stations which `station_at` gives from 0 to 1. It
    /// has only as many of them as that takes. `None` if one is missing, or if they follow no smooth course.
    pub fn following(
        section: Section,
        is_closed: bool,
        tolerance: f64,
        station_at: impl Fn(f64) -> Option<Station>,
    ) -> Option<Self> {
        /// So many steps to begin with, which show any bend that an edge can have.
        const FEWEST_STEPS: u32 = 8;
        /// A step is halved so many times at most. What it still misses by then is a kink, or noise.
        const MOST_HALVINGS: usize = 5;
        let mut shares = (0..=FEWEST_STEPS).map(|i| f64::from(i) / f64::from(FEWEST_STEPS)).collect_vec();
        let mut stations: Vec<Station> = shares.iter().map(|&share| station_at(share)).collect::<Option<_>>()?;
        if is_closed {
            stations[shares.len() - 1] = stations[0];
        }
        let mut loft = Self::new(section, stations.clone(), 0.0, tolerance).ok()?;
        for _ in 0..MOST_HALVINGS {
            // From the last back, so that the places of the others hold.
            for span in (0..loft.spans.len()).rev() {
                let share = shares[span].midpoint(shares[span + 1]);
                let middle = station_at(share)?;
                let room = middle.distance(&stations[span]).min(middle.distance(&stations[span + 1]));
                if room > 2.0 * tolerance && loft.miss(span, &middle) > tolerance / 2.0 {
                    shares.insert(span + 1, share);
                    stations.insert(span + 1, middle);
                }
            }
            if stations.len() == loft.stations.len() {
                break;
            }
            loft = Self::new(section, stations.clone(), 0.0, tolerance).ok()?;
        }
        Some(loft)
    }

    /// How far a station is from the nearest that a span has.
    fn miss(&self, span: usize, station: &Station) -> f64 {
        /// Each takes a third off what is left of the span.
        const ROUNDS: usize = 30;
        let distance_at = |at: f64| self.station_at(at).distance(station);
        let (mut low, mut high) = (span as f64, span as f64 + 1.0);
        for _ in 0..ROUNDS {
            let third = (high - low) / 3.0;
            if distance_at(low + third) < distance_at(high - third) { high -= third } else { low += third }
        }
        distance_at(low)
    }

    /// The same, with the least margin that takes in the surfaces of its two supports.
    pub fn reaching(self, supports: [&Surface; 2]) -> Self {
        /// The supports are looked at only in some places, so the margin is this many times what those need.
        const SAFETY: f64 = 1.5;
        let mut most: f64 = 0.0;
        for station in &self.stations {
            let (corner, normals) = (station.corner(self.section), station.normals(self.section));
            for side in 0..2 {
                for on_tangent in [center(&station.contacts[side], &corner), corner] {
                    let (height, normal) = supports[side].height(on_tangent);
                    most = most.max(-height * normal.dot(&normals[side]).signum());
                }
            }
        }
        let margin = (SAFETY * most / self.tolerance).round() * self.tolerance;
        Self { margin, skin: OnceLock::new(), ..self }
    }

    pub fn placed(&self, by: &Frame) -> Self {
        let matrix = by.to_homogeneous();
        Self {
            stations: self.stations.iter().map(|station| station.placed(by)).collect(),
            spans: self.spans.iter().map(|span| span.map(|row| matrix * row)).collect(),
            skin: OnceLock::new(),
            ..*self
        }
    }

    pub fn is_closed(&self) -> bool {
        self.stations.first() == self.stations.last()
    }

    /// The parameter of its last station. That of each is its place in the list.
    pub fn last(&self) -> f64 {
        self.spans.len() as f64
    }

    fn row_at(&self, at: f64) -> Row {
        let span = (at as usize).min(self.spans.len() - 1);
        let ([a, b, c, d], share) = (&self.spans[span], at - span as f64);
        let rest = 1.0 - share;
        a * rest.powi(3) + b * (3.0 * rest * rest * share) + c * (3.0 * rest * share * share) + d * share.powi(3)
    }

    pub fn station_at(&self, at: f64) -> Station {
        Station::of_row(&self.row_at(at))
    }

    /// The middle of its face at each station.
    pub fn crests(&self) -> impl Iterator<Item = Point3> {
        self.stations.iter().map(|station| across(&station.row(self.section), 0.5))
    }

    /// Those of all its cubics, with each that two of them share given once.
    fn control_rows(&self) -> impl Iterator<Item = &Row> {
        self.spans.iter().flat_map(|span| &span[..3]).chain([&self.spans[self.spans.len() - 1][3]])
    }

    /// The curve along which it leaves its first support, for 0, or its second, for 1.
    pub fn spring(&self, side: usize) -> Curve {
        let points = self.control_rows().map(|row| Station::of_row(row).contacts[side]).collect_vec();
        let spline = Spline::chain(3, &points, &[]).expect("a loft has at least one whole cubic");
        Curve::Spline { spline: spline.into(), from: 0.0, to: self.last() }
    }

    /// The surface of its face.
    pub fn face(&self) -> Surface {
        /// A chamfer's surface runs on beyond each contact by this share of its width, so that it crosses its supports.
        const BEYOND: f64 = 0.25;
        let rows = self.control_rows().map(|row| match self.section {
            Section::Arc => (0..3).map(|i| (projected(row.column(i).into()), row[(3, i)])).collect(),
            Section::Bevel => [-BEYOND, 0.5, 1.0 + BEYOND].map(|share| (across(row, share), 1.0)).to_vec(),
        });
        let inner = (0..=self.spans.len()).flat_map(|knot| [knot as f64; 3]);
        let knots = [[0.0].into_iter().chain(inner).chain([self.last()]).collect(), vec![0.0, 0.0, 0.0, 1.0, 1.0, 1.0]];
        let patch = Patch::new([3, 2], knots, &rows.collect_vec(), self.tolerance);
        Surface::Free(patch.expect("the weights were checked when the loft was made").into())
    }

    /// Its face, and then the planes of its ends unless it goes right round.
    pub fn surfaces(&self) -> Vec<Surface> {
        let ends = [0, 1].into_iter().filter(|_| !self.is_closed());
        let ends = ends.map(|end| Surface::plane(self.station_at(end as f64 * self.last()).hub, self.way_out(end)));
        [self.face()].into_iter().chain(ends).collect()
    }

    /// The direction in which its face leaves its start, for 0, or its finish, for 1.
    fn way_out(&self, end: usize) -> Vector3 {
        let ([first, second, ..], [.., last_but_one, last]) = (&self.spans[0], &self.spans[self.spans.len() - 1]);
        let (inner, outer) = if end == 0 { (second, first) } else { (last_but_one, last) };
        direction(across(outer, 0.5) - across(inner, 0.5))
    }

    /// The corners of its section: those of some `steps` across its face, and three behind that.
    fn outline(&self, row: &Row, steps: usize, margin: f64) -> Vec<Point3> {
        let station = Station::of_row(row);
        let ([first, second], normals) = (station.contacts, station.normals(self.section));
        let corner = station.corner(self.section);
        // An arc would only graze its supports, so it is left at a slant, which still looks the way that the face does.
        // A bevel runs on through them.
        let ways = [0, 1].map(|side| match self.section {
            Section::Arc => normals[side] + ((station.contacts[side] - corner) / margin).cap_magnitude(1.0),
            Section::Bevel => (first - second) / (first - second).dot(&normals[side]),
        });
        let mitre = (normals[0] + normals[1]) / (1.0 + normals[0].dot(&normals[1]));
        let behind = [second + ways[1] * margin, corner + mitre * margin, first + ways[0] * margin];
        (0..=steps).map(|i| across(row, i as f64 / steps as f64)).chain(behind).collect()
    }

    /// Its mesh, tagged as its surfaces are listed. What is behind the face has the face's tag: it shows only where
    /// the facets of a support stray.
    pub fn mesh(&self, fineness: Fineness) -> Mesh {
        // An end runs on a little, so that it leaves no film against the next blend of a chain.
        let run_on = fineness.chord.max(2.0 * self.tolerance);
        let steps = match self.section {
            Section::Arc => {
                let spokes = self.stations.iter().map(Station::spokes);
                spokes.map(|[first, second]| fineness.steps(first.norm(), first.angle(&second))).fold(1, usize::max)
            }
            Section::Bevel => 1,
        };
        let rails = |at: f64| [0.0, 0.5, 1.0].map(|share| across(&self.row_at(at), share));
        let mut places = fineness.divide([0.0, self.last()], self.spans.len(), rails);
        if self.is_closed() {
            places.pop();
        }
        // The margin must also take in the facets of the supports.
        let margin = self.margin + 2.0 * fineness.chord;
        let mut outlines = places.iter().map(|&at| self.outline(&self.row_at(at), steps, margin)).collect_vec();
        if !self.is_closed() {
            for (end, place) in [0, outlines.len() - 1].into_iter().enumerate() {
                for point in &mut outlines[place] {
                    *point += self.way_out(end) * run_on;
                }
            }
        }
        tube(&outlines, self.is_closed())
    }

    fn skin(&self) -> &(Mesh, Near) {
        /// The skin strays by this share of the blend's size, or else by the tolerance.
        const CHORD_SHARE: f64 = 5e-4;
        self.skin.get_or_init(|| {
            let size = self.stations[0].spokes()[0].norm();
            let mesh = self.mesh(Fineness::coarse(self.tolerance.max(CHORD_SHARE * size)));
            let near = Near::new(&mesh);
            (mesh, near)
        })
    }

    /// Whether a point is inside.
    pub fn holds(&self, point: Point3) -> bool {
        let (mesh, near) = self.skin();
        near.holds(mesh, point)
    }

    /// The box round it.
    pub fn extent(&self) -> Extent {
        let (mesh, _) = self.skin();
        mesh.points.iter().copied().collect()
    }
}

/// The cubics through some rows that are some `steps` apart. The slope at each row is that of the parabola through it
/// and its neighbours, as in Bessel's interpolation.
fn cubics(rows: &[Row], steps: &[f64], is_closed: bool) -> Vec<[Row; 4]> {
    let count = steps.len();
    let chords = (0..count).map(|i| (rows[i + 1] - rows[i]) / steps[i]).collect_vec();
    let between = |before: usize, after: usize| {
        (chords[before] * steps[after] + chords[after] * steps[before]) / (steps[before] + steps[after])
    };
    let slope_at = |i: usize| match i {
        _ if is_closed => between((i + count - 1) % count, i % count),
        _ if count == 1 => chords[0],
        0 => chords[0] * 2.0 - between(0, 1),
        _ if i == count => chords[i - 1] * 2.0 - between(i - 2, i - 1),
        _ => between(i - 1, i),
    };
    let spans = (0..count).map(|i| {
        let third = steps[i] / 3.0;
        [rows[i], rows[i] + slope_at(i) * third, rows[i + 1] - slope_at(i + 1) * third, rows[i + 1]]
    });
    spans.collect()
}

/// The closed mesh through some outlines of a section. Its sides have the tag 0, and its ends 1 and 2.
fn tube(outlines: &[Vec<Point3>], is_closed: bool) -> Mesh {
    let mut mesh = Mesh::default();
    let mut layers =
        outlines.iter().map(|outline| outline.iter().map(|&point| mesh.add_point(point)).collect_vec()).collect_vec();
    let count = layers[0].len();
    if is_closed {
        layers.push(layers[0].clone());
    } else {
        // All of a section can be seen from the middle of the three corners behind its face.
        let (apex, last) = (count - 2, &layers[layers.len() - 1]);
        for (a, b) in (0..count).circular_tuple_windows() {
            mesh.add([apex, b, a].map(|corner| layers[0][corner]), 1);
            mesh.add([apex, a, b].map(|corner| last[corner]), 2);
        }
    }
    for (low, high) in layers.iter().tuple_windows() {
        for (a, b) in (0..count).circular_tuple_windows() {
            mesh.add([low[a], low[b], high[b]], 0);
            mesh.add([low[a], high[b], high[a]], 0);
        }
    }
    // The stations may run either way along the edge.
    if mesh.volume() < 0.0 {
        for triangle in &mut mesh.triangles {
            triangle.reverse();
        }
    }
    mesh
}
