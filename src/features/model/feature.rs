//! One feature: its sheet, and the space that this describes.

use std::f64::consts::TAU;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::path::Path;
use crate::geom::{Edge, MAX_COORDINATE, Placement, Point, point_key};
use crate::planar::region::profile::Profile;
use crate::sheet::{Attributes, HalfEdge, Kind, Loop, Number, Sheet, Triple, Warnings};
use crate::solid::Mesh;
use crate::solid::geometry::space::{Extent, Frame, Point3, Vector3, are_parallel, direction, frame, lifted, range};
use crate::solid::sweep::Sweep;
use crate::{Error, Result};

#[derive(Clone, Debug)]
pub(crate) struct Feature {
    pub sheet: Sheet,
    /// Or else it removes.
    pub adds: bool,
    pub form: Form,
}

#[derive(Clone, Debug)]
pub(crate) enum Form {
    /// None, if the profile is empty.
    Sweeps(Vec<Sweep>),
    Facets(Mesh),
}

/// The plane in space that a sheet lies in.
pub(crate) fn plane_of(attributes: &Attributes) -> Result<Frame, String> {
    let triple = |key: &str, default: Vector3| match attributes.get(key) {
        None => Ok(default),
        Some(text) => Triple::parse(text)
            .filter(|own| own.amax() <= MAX_COORDINATE)
            .ok_or(format!("has {key}={text:?}, which is not x,y,z")),
    };
    let (normal, towards) = (direction(triple("normal", Vector3::z())?), direction(triple("xdir", Vector3::zeros())?));
    if normal == Vector3::zeros() || attributes.get("xdir").is_some() && are_parallel(normal, towards) {
        return Err("needs a normal, and an xdir across it, that are not zero".into());
    }
    Ok(frame(triple("origin", Vector3::zeros())?.into(), normal, towards))
}

impl Feature {
    pub fn new(sheet: Sheet, warnings: &mut Warnings) -> Result<Self> {
        let name = sheet.attributes.get("feature").unwrap_or_default();
        let fault = |what: String| Error::invalid(format!("feature {name} {what}"));
        let adds = match sheet.attributes.get("op") {
            None | Some("add") => true,
            Some("remove") => false,
            Some(other) => return Err(fault(format!("has op={other:?}; use add or remove"))),
        };
        let plane = plane_of(&sheet.attributes).map_err(fault)?;
        let form = if sheet.attributes.get("sweep") == Some("facets") {
            Form::Facets(facets(&sheet, &plane).map_err(fault)?)
        } else {
            let profile = Profile::of_sheet(&sheet, warnings)?;
            if profile.is_empty() {
                warnings.push(format!("feature {name} has no closed loop, and so does nothing"));
            }
            Form::Sweeps(if profile.is_empty() { Vec::new() } else { sweeps(&sheet, plane, profile).map_err(fault)? })
        };
        Ok(Self { sheet, adds, form })
    }

    pub fn name(&self) -> &str {
        self.sheet.attributes.get("feature").unwrap_or_default()
    }

    /// Its name, with its type if it has one.
    pub fn title(&self) -> String {
        [Some(self.name()), self.sheet.attributes.get("type")].into_iter().flatten().join(" ")
    }

    /// An error that says `what` of this feature.
    pub fn fault(&self, what: &str) -> Error {
        Error::invalid(format!("feature {} {what}", self.name()))
    }

    pub fn is_blend(&self) -> bool {
        self.sheet.attributes.get("sweep") == Some("blend")
    }

    /// Whether it is a fillet, round or chamfer, however it is swept.
    pub fn is_edging(&self) -> bool {
        self.is_blend() || matches!(self.sheet.attributes.get("type"), Some("fillet" | "round" | "chamfer"))
    }

    /// The least and greatest distance of its sweeps along a unit vector.
    pub fn reach(&self, along: Vector3) -> [f64; 2] {
        let own = frame(Point3::origin(), along, Vector3::zeros()).inverse();
        range(self.sweeps().iter().map(|sweep| sweep.placed(&own).extent()).flat_map(|own| [own.min.z, own.max.z]))
    }

    pub fn is_through(&self) -> bool {
        self.sheet.attributes.get("through") == Some("yes")
    }

    pub fn sweeps(&self) -> &[Sweep] {
        if let Form::Sweeps(sweeps) = &self.form { sweeps } else { &[] }
    }

    pub fn extent(&self) -> Extent {
        if let Form::Facets(mesh) = &self.form {
            mesh.extent()
        } else {
            self.sweeps().iter().map(Sweep::extent).collect()
        }
    }
}

fn sweeps(sheet: &Sheet, plane: Frame, profile: Profile) -> Result<Vec<Sweep>, String> {
    let (attributes, within) = (&sheet.attributes, sheet.tolerance().get());
    match attributes.get("sweep").or(attributes.get("depth").map(|_| "extrude")) {
        Some("extrude") => {
            let depth = attributes.number("depth").filter(|depth| (within..=MAX_COORDINATE).contains(&depth.abs()));
            Ok(vec![Sweep::prism(&plane, profile, [0.0, depth.ok_or("needs a depth, larger than the tolerance")?])])
        }
        Some("revolve") => {
            let turn = attributes
                .get("turn")
                .map_or(Some(360.0), |_| attributes.number("turn"))
                .filter(|turn| *turn > 0.0 && *turn <= 360.0);
            let turn = turn.ok_or("needs a turn of more than 0 degrees and at most 360")?;
            // A profile below the axis is the same half a turn on.
            let is_below = profile.bounds().centre().y < 0.0;
            let (plane, profile) = if is_below {
                (
                    plane * nalgebra::Rotation3::from_basis_unchecked(&[Vector3::x(), -Vector3::y(), -Vector3::z()]),
                    profile.placed(&Placement::mirror(0.0, Point::origin())),
                )
            } else {
                (plane, profile)
            };
            Ok(vec![super::path::turned(plane, profile, if turn == 360.0 { TAU } else { turn.to_radians() }, within)?])
        }
        Some("path" | "blend") => Path::read(attributes)?.sweeps(plane, &profile, within),
        Some(other) => Err(format!("has sweep={other:?}; use extrude, revolve, path, blend or facets")),
        None => Err("has no sweep; give it one, as with transform-loops --set sweep=extrude --set depth=5".into()),
    }
}

/// The mesh whose polygons are a sheet's loops, in which each half-edge gives the height `z` of its start.
fn facets(sheet: &Sheet, plane: &Frame) -> Result<Mesh, String> {
    let (mut mesh, mut places) = (Mesh::default(), FxHashMap::default());
    for each in &sheet.loops {
        let mut vertex = |half: &HalfEdge| {
            let z = half.attributes.number("z").filter(|z| z.abs() <= MAX_COORDINATE && half.edge.arc.is_none());
            let z = z.ok_or(format!("has an edge in loop {} that is not a line with a z", each.id))?;
            Ok(*places
                .entry((point_key(half.edge.start), (z + 0.0).to_bits()))
                .or_insert_with(|| mesh.add_point(plane * lifted(half.edge.start, z))))
        };
        let corners: Vec<usize> = each.half_edges.iter().map(&mut vertex).collect::<Result<_, String>>()?;
        corners[1..].windows(2).for_each(|pair| mesh.add([corners[0], pair[0], pair[1]], 0));
    }
    match mesh.twins() {
        Err(half) => {
            Err(format!("has facets that do not close, near {}", Triple(mesh.points[mesh.ends(half)[0]].coords)))
        }
        Ok(_) if mesh.volume() < 0.0 => Err("has facets that are inside out".into()),
        Ok(_) => Ok(mesh),
    }
}

/// A loop for each triangle. They are guides, so that the planar tools do not take them for material.
pub(crate) fn facet_loops(mesh: &Mesh) -> Vec<Loop> {
    let attributes = Attributes::default().with("kind", Kind::Guide).with("style", "solid");
    let side = |(a, b): (&Point3, &Point3)| HalfEdge {
        attributes: Attributes::default().with("z", Number(a.z)),
        ..HalfEdge::new(Edge::line(a.xy(), b.xy()), "-")
    };
    let triangle = |(corners, id): ([Point3; 3], u64)| Loop {
        id,
        attributes: attributes.clone(),
        half_edges: corners.iter().circular_tuple_windows().map(side).collect(),
    };
    mesh.facets().zip(1..).map(triangle).collect()
}
