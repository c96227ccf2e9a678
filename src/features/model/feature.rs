//! One feature: its sheet, what that says of it, and the volume that it describes.
//!
//! A fault is given as the rest of a sentence that begins "feature NAME", since only the caller knows the name.

use std::f64::consts::TAU;

use nalgebra::Rotation3;

use super::facets::Facets;
use super::path::{Path, revolved};
use super::stations::{has_stations, read_loft};
use crate::features::kind::{Description, Dimension, FeatureKind, Operation, SweepKind};
use crate::geom::{MAX_COORDINATE, Placement, Point};
use crate::planar::region::profile::Profile;
use crate::sheet::{Attributes, Sheet, Text, Triple, Warnings, keys};
use crate::solid::Solid;
use crate::solid::geometry::space::{Extent, Frame, Point3, Vector3, are_parallel, direction, frame, range, shift};
use crate::solid::geometry::surface::Surface;
use crate::solid::sweep::Sweep;
use crate::solid::sweep::loft::Loft;
use crate::{Error, Result};

/// A feature of a model. All its other fields are made from its sheet.
#[derive(Clone, Debug)]
pub(crate) struct Feature {
    pub sheet: Sheet,
    pub description: Description,
    /// The plane in space that its sheet lies in.
    pub plane: Frame,
    /// Whether it adds material, or else removes it.
    pub adds: bool,
    pub form: Form,
}

/// The volume of a feature.
#[derive(Clone, Debug)]
pub(crate) enum Form {
    /// One sweep, or one for each leg of a path, or none if the profile is empty.
    Sweeps(Vec<Sweep>),
    /// A blend along a free-form edge.
    Loft(Box<Loft>),
    Facets(Box<Facets>),
}

impl Feature {
    /// The feature that a sheet describes. The sheet must have its name already.
    pub fn new(sheet: Sheet, warnings: &mut Warnings) -> Result<Self> {
        let description = Description::read(&sheet.attributes);
        let name = description.name.as_deref().unwrap_or_default();
        let fault = |what: String| Error::invalid(format!("feature {name} {what}"));
        refuse_slips(&sheet.attributes, &description).map_err(fault)?;
        let adds = match &description.operation {
            None | Some(Operation::Add) => true,
            Some(Operation::Remove) => false,
            Some(other) => return Err(fault(format!("has op={:?}; use add or remove", other.as_str()))),
        };
        let plane = plane_of(&sheet.attributes).map_err(fault)?;
        let form = if description.sweep == Some(SweepKind::Facets) {
            Form::Facets(Box::new(Facets::read(&sheet, &plane).map_err(fault)?))
        } else if description.sweep == Some(SweepKind::Blend) && has_stations(&sheet.attributes) {
            Form::Loft(Box::new(read_loft(&sheet, &plane).map_err(fault)?))
        } else {
            let profile = Profile::of_sheet(&sheet, warnings)?;
            if profile.is_empty() {
                if description.kind != Some(FeatureKind::Thread) {
                    warnings.push(format!("feature {name} has no closed loop, and so does nothing"));
                }
                Form::Sweeps(Vec::new())
            } else {
                Form::Sweeps(read_sweeps(&sheet, &description, plane, profile).map_err(fault)?)
            }
        };
        Ok(Self { sheet, description, plane, adds, form })
    }

    pub fn name(&self) -> &str {
        self.description.name.as_deref().unwrap_or_default()
    }

    pub fn parent_name(&self) -> Option<&str> {
        self.description.parent.as_deref()
    }

    /// Its name, with its type if it has one.
    pub fn title(&self) -> String {
        match &self.description.kind {
            Some(kind) => format!("{} {kind}", self.name()),
            None => self.name().to_owned(),
        }
    }

    /// An error that says `what` of this feature.
    pub fn fault(&self, what: &str) -> Error {
        Error::invalid(format!("feature {} {what}", self.name()))
    }

    /// The value that its sheet states for a dimension.
    pub fn stated(&self, dimension: Dimension) -> Option<f64> {
        self.description.dimensions.get(dimension)
    }

    /// Whether it is swept along an edge of earlier features.
    pub fn is_blend(&self) -> bool {
        self.description.sweep == Some(SweepKind::Blend)
    }

    /// Whether it is a fillet, round or chamfer, however it is swept.
    pub fn is_edge_finish(&self) -> bool {
        self.is_blend() || self.description.kind.as_ref().is_some_and(FeatureKind::is_edge_finish)
    }

    pub fn is_through(&self) -> bool {
        self.description.is_through()
    }

    /// Records whether it goes through. Its volume stays as it is.
    pub fn set_through(&mut self, is_through: bool) {
        self.description.through = Some(is_through);
        self.description.write(&mut self.sheet.attributes);
    }

    /// Gives it another parent, or none.
    pub fn set_parent(&mut self, parent: Option<Text>) {
        if parent.is_none() {
            self.sheet.attributes = self.sheet.attributes.without(|key| key == "parent");
        }
        self.description.parent = parent;
        self.description.write(&mut self.sheet.attributes);
    }

    /// Its sweeps. A feature that is a loft, or is made of facets, has none.
    pub fn sweeps(&self) -> &[Sweep] {
        match &self.form {
            Form::Sweeps(sweeps) => sweeps,
            Form::Loft(_) | Form::Facets(_) => &[],
        }
    }

    /// Its volume, if it is a blend along a free-form edge.
    pub fn loft(&self) -> Option<&Loft> {
        if let Form::Loft(loft) = &self.form { Some(loft) } else { None }
    }

    /// The exact faces that it carries, if it is made of facets.
    pub fn carried_faces(&self) -> Option<&Solid> {
        if let Form::Facets(facets) = &self.form { facets.faces.as_ref() } else { None }
    }

    /// The surfaces of its sweeps, its loft or the faces that it carries, in an order that no change of size alters.
    pub fn surfaces(&self) -> impl Iterator<Item = Surface> {
        let carried = self.carried_faces().into_iter().flat_map(|solid| solid.faces.iter());
        let swept = self.sweeps().iter().flat_map(Sweep::surfaces);
        swept.chain(self.loft().map(Loft::face)).chain(carried.map(|face| face.surface.clone()))
    }

    /// Whether a point lies within its volume.
    pub fn holds(&self, point: Point3) -> bool {
        match &self.form {
            Form::Sweeps(sweeps) => sweeps.iter().any(|sweep| sweep.holds(point)),
            Form::Loft(loft) => loft.holds(point),
            Form::Facets(facets) => facets.holds(point),
        }
    }

    /// The least and greatest distance of its sweeps along a unit vector.
    pub fn reach(&self, along: Vector3) -> [f64; 2] {
        let onto_z = frame(Point3::origin(), along, Vector3::zeros()).inverse();
        let extents = self.sweeps().iter().map(|sweep| sweep.placed(&onto_z).extent());
        range(extents.flat_map(|extent| [extent.min.z, extent.max.z]))
    }

    /// Its volume moved by a step. Its sheet stays as it is.
    pub fn moved(&self, step: Vector3) -> Self {
        let mut form = self.form.clone();
        match &mut form {
            Form::Sweeps(sweeps) => *sweeps = sweeps.iter().map(|sweep| sweep.placed(&shift(step))).collect(),
            Form::Loft(loft) => **loft = loft.placed(&shift(step)),
            Form::Facets(facets) => facets.shift(step),
        }
        Self { form, ..self.clone() }
    }

    /// The box round it.
    pub fn extent(&self) -> Extent {
        match &self.form {
            Form::Sweeps(sweeps) => sweeps.iter().map(Sweep::extent).collect(),
            Form::Loft(loft) => loft.extent(),
            Form::Facets(facets) => facets.mesh.extent(),
        }
    }
}

/// Refuses a key that is one slip from a key which the sheet lacks, and whose default would then be taken unseen.
fn refuse_slips(attributes: &Attributes, description: &Description) -> Result<(), String> {
    let of_sweep = match description.sweep {
        None | Some(SweepKind::Extrude) => "depth",
        Some(SweepKind::Revolve) => "turn",
        _ => "path",
    };
    let meaningful =
        ["origin", "normal", "xdir", "sweep", "parent", "through", "units", "draft_angle", "end_radius", of_sweep];
    for (typed, _) in attributes.iter().filter(|(typed, _)| keys::known().all(|known| known != *typed)) {
        let is_meant = |key: &&str| attributes.get(key).is_none() && keys::is_slip_for(typed, key);
        if let Some(meant) = meaningful.into_iter().find(is_meant) {
            return Err(format!("has the key {typed:?} and no {meant}; did you mean {meant}?"));
        }
    }
    Ok(())
}

/// The plane in space that a sheet lies in, from its `origin`, `normal` and `xdir`.
pub(crate) fn plane_of(attributes: &Attributes) -> Result<Frame, String> {
    let normal = direction(read_triple(attributes, "normal")?.unwrap_or(Vector3::z()));
    let x_direction = read_triple(attributes, "xdir")?.map(direction);
    if normal == Vector3::zeros() || x_direction.is_some_and(|along| are_parallel(normal, along)) {
        return Err("needs a normal, and an xdir across it, that are not zero".into());
    }
    let origin = read_triple(attributes, "origin")?.unwrap_or(Vector3::zeros());
    // Given no direction for x, the frame picks the usual one for its normal.
    Ok(frame(origin.into(), normal, x_direction.unwrap_or(Vector3::zeros())))
}

fn read_triple(attributes: &Attributes, key: &str) -> Result<Option<Vector3>, String> {
    let Some(text) = attributes.get(key) else { return Ok(None) };
    match Triple::parse(text) {
        Some(triple) if triple.amax() <= MAX_COORDINATE => Ok(Some(triple)),
        _ => Err(format!("has {key}={text:?}, which is not x,y,z")),
    }
}

/// Sweeps a sheet's profile as the sheet says.
fn read_sweeps(sheet: &Sheet, description: &Description, plane: Frame, profile: Profile) -> Result<Vec<Sweep>, String> {
    let (attributes, tolerance) = (&sheet.attributes, sheet.tolerance().get());
    let kind = match &description.sweep {
        Some(kind) => kind,
        // Even a depth that is no number shows that an extrusion was meant.
        None if attributes.get(Dimension::Depth.key()).is_some() => &SweepKind::Extrude,
        None => {
            return Err("has no sweep; give it one, as with transform-loops --set sweep=extrude --set depth=5".into());
        }
    };
    match kind {
        SweepKind::Extrude => match description.dimensions.get(Dimension::Depth) {
            Some(depth) if (tolerance..=MAX_COORDINATE).contains(&depth.abs()) => {
                Ok(vec![with_draft(Sweep::prism(&plane, profile, [0.0, depth]), depth, sheet)?])
            }
            None if let Some(text) = attributes.get("depth") => {
                Err(format!("has depth={text:?}, which is no number; write it with a point, and in the sheet's units"))
            }
            _ => Err("needs a depth, larger than the tolerance".into()),
        },
        SweepKind::Revolve => {
            let angle = read_turn(attributes)?;
            let (plane, profile) = above_axis(plane, profile);
            Ok(vec![revolved(plane, profile, angle, tolerance)?])
        }
        SweepKind::Path | SweepKind::Blend => Path::read(attributes)?.sweeps(plane, &profile, tolerance),
        other => Err(format!("has sweep={:?}; use extrude, revolve, path, blend or facets", other.as_str())),
    }
}

/// A prism with the draft that its sheet states. The sheet has the profile where the `depth` counts from.
fn with_draft(prism: Sweep, depth: f64, sheet: &Sheet) -> Result<Sweep, String> {
    /// In degrees. Sides that lean more are hardly sides.
    const STEEPEST: f64 = 80.0;
    let key = Dimension::DraftAngle.key();
    let slope = match (sheet.attributes.get(key), sheet.attributes.number(key)) {
        (None, _) | (_, Some(0.0)) => return Ok(prism),
        (_, Some(degrees)) if degrees.abs() <= STEEPEST => degrees.to_radians().tan(),
        _ => return Err(format!("needs a {key} from -{STEEPEST} to {STEEPEST} degrees")),
    };
    let from_sheet = if depth < 0.0 { prism.reversed() } else { prism };
    let drafted = from_sheet.drafted(slope, sheet.tolerance().get());
    let drafted = drafted.ok_or(format!("is too deep for its {key}, which leaves nothing of one of its sides"))?;
    Ok(if depth < 0.0 { drafted.reversed() } else { drafted })
}

/// The angle in radians through which a profile is revolved. A full turn is exactly `TAU`.
fn read_turn(attributes: &Attributes) -> Result<f64, String> {
    if attributes.get("turn").is_none() {
        return Ok(TAU);
    }
    match attributes.number("turn") {
        Some(360.0) => Ok(TAU),
        Some(degrees) if degrees > 0.0 && degrees < 360.0 => Ok(degrees.to_radians()),
        _ => Err("needs a turn of more than 0 degrees and at most 360".into()),
    }
}

/// The same profile in space, in a plane in which it lies above the x axis: half a turn on, if it lay below.
fn above_axis(plane: Frame, profile: Profile) -> (Frame, Profile) {
    if profile.bounds().centre().y < 0.0 {
        let half_turn = Rotation3::from_basis_unchecked(&[Vector3::x(), -Vector3::y(), -Vector3::z()]);
        (plane * half_turn, profile.placed(&Placement::mirror(0.0, Point::origin())))
    } else {
        (plane, profile)
    }
}
