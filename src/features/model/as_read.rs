//! The solid that a model was recognised from, which the first feature of that solid carries.
//!
//! With it goes a stamp of each feature as it was then. So whatever has edited the model since, be it `edit-features`
//! or a text editor, the features that have come, gone or changed are known. Only near those is the solid rebuilt.

use rustc_hash::FxHashSet;

use super::feature::{Feature, Form};
use super::history::Model;
use super::stamp::{Stamp, sealed, unsealed};
use crate::Result;
use crate::sheet::{Sheet, Units, Warnings};
use crate::solid::Solid;
use crate::solid::brep::graph::AdjacencyGraph;
use crate::solid::brep::rebuild::Original;
use crate::solid::brep::words::{Reading, Writing};
use crate::solid::geometry::space::{Axes, Extent, Frame, lifted};
use crate::solid::sweep::Motion;
use crate::solid::sweep::loft::Station;

/// Features are within so many of recognition's chord errors of the faces that they explain, or of those faces' facets.
const RECOGNITION_SLACK: f64 = 4.0;

/// All is in millimetres, and where the file had it.
pub(super) struct AsRead {
    solid: Solid,
    /// In their order.
    features: Vec<Stamped>,
    /// How the whole part has been moved since.
    placement: Frame,
}

/// A feature as it was recognised.
struct Stamped {
    stamp: u64,
    extent: Extent,
}

/// How the features of a solid differ from those that were recognised.
pub(super) struct Edits {
    /// The places in the model of those that are new or have changed.
    pub changed: Vec<usize>,
    /// The boxes round those, and round those that have gone.
    pub zones: Vec<Extent>,
}

impl Model {
    /// Adds the features that were recognised in a solid. The first of them will carry it.
    pub(crate) fn push_as_read(&mut self, sheets: Vec<Sheet>, solid: &Solid) -> Result<()> {
        let first = self.features.len();
        for sheet in sheets {
            // A model warns of loops that need mending. These were made by recognition, which has checked them.
            self.push(sheet, &mut Warnings::default())?;
        }
        let placement = Frame::identity();
        let stamped = |feature: &Feature| Stamped { stamp: stamp_of(feature, &placement), extent: feature.extent() };
        let as_read =
            AsRead { solid: solid.clone(), features: self.features[first..].iter().map(stamped).collect(), placement };
        as_read.write(&mut self.features[first].sheet);
        Ok(())
    }

    /// The solid that the model carries, if it has only one. One that has been damaged is warned of, and passed over.
    pub(super) fn as_read(&self, warnings: &mut Warnings) -> Option<AsRead> {
        let mut swept = self.features.iter().filter(|feature| matches!(feature.form, Form::Sweeps(_)));
        let carrier = swept.find(|feature| feature.sheet.attributes.brep().is_some())?;
        let as_read = AsRead::read(&carrier.sheet);
        if as_read.is_none() {
            let name = carrier.name();
            warnings.push(format!("the #brep lines of feature {name} have been changed, and were passed over"));
        }
        as_read
    }
}

/// Records that the whole part has made some `motion`, if a sheet carries its solid.
pub(super) fn move_as_read(sheet: &mut Sheet, motion: &Frame) {
    let Some(mut as_read) = AsRead::read(sheet) else { return };
    let mut in_millimetres = *motion;
    in_millimetres.translation.vector *= sheet.units().map_or(1.0, |units| units.in_units(Units::MM));
    as_read.placement = in_millimetres * as_read.placement;
    as_read.write(sheet);
}

impl AsRead {
    fn write(&self, sheet: &mut Sheet) {
        let mut words = Writing::default();
        words.item("part").word(self.features.len()).frame(&self.placement);
        for Stamped { stamp, extent } in &self.features {
            words.item("feature").word(stamp).triple(extent.min.coords).triple(extent.max.coords);
        }
        words.solid(&self.solid);
        *sheet.attributes.brep_mut() = sealed(&words.0);
    }

    fn read(sheet: &Sheet) -> Option<Self> {
        let mut words = Reading::new(unsealed(sheet.attributes.brep()?)?);
        let (count, placement): (usize, _) = (words.item("part")?.whole()?, words.frame()?);
        let mut features = Vec::new();
        for _ in 0..count {
            let stamp = words.item("feature")?.whole()?;
            features
                .push(Stamped { stamp, extent: Extent { min: words.triple()?.into(), max: words.triple()?.into() } });
        }
        Some(Self { solid: words.solid()?, features, placement })
    }

    /// How the features of a model in millimetres differ from those that were recognised. One that has been put
    /// before another has changed too.
    pub fn edits(&self, model: &Model) -> Edits {
        let (mut changed, mut is_there, mut next) = (Vec::new(), vec![false; self.features.len()], 0);
        for (place, feature) in model.features.iter().enumerate() {
            let stamp = stamp_of(feature, &self.placement);
            match self.features[next..].iter().position(|old| old.stamp == stamp) {
                Some(ahead) => {
                    is_there[next + ahead] = true;
                    next += ahead + 1;
                }
                None => changed.push(place),
            }
        }
        let gone = self.features.iter().zip(is_there).filter(|(_, is_there)| !is_there);
        let gone = gone.map(|(old, _)| old.extent.corners().map(|corner| self.placement * corner).collect());
        let zones = gone.chain(changed.iter().map(|&place| model.features[place].extent())).collect();
        Edits { changed, zones }
    }

    /// The solid where the model now has it, ready to take in the `edits` from a mesh with some
    /// `chord` error. Which of the mesh's tags have changed is left to be said.
    pub fn original(&self, model: &Model, edits: &Edits, chord: f64) -> Result<Original> {
        let is_in_place = self.placement == Frame::identity();
        let graph =
            AdjacencyGraph::coarse(if is_in_place { self.solid.clone() } else { self.solid.placed(&self.placement) })?;
        let unchanged = (0..model.features.len()).filter(|place| !edits.changed.contains(place));
        let lists = unchanged.filter_map(|place| model.features[place].sheet.attributes.get("faces"));
        let entities: FxHashSet<u64> = lists.flat_map(|list| list.split(',')).flat_map(str::parse).collect();
        let faces = graph.solid.faces.iter();
        Ok(Original {
            is_vouched_for: faces.map(|face| face.numbers.iter().any(|entity| entities.contains(entity))).collect(),
            is_changed: Vec::new(),
            zones: edits.zones.clone(),
            slack: RECOGNITION_SLACK * graph.chord + chord,
            graph,
        })
    }
}

/// The stamp of what a feature does, as it would be before the whole part was moved by some `placement`.
fn stamp_of(feature: &Feature, placement: &Frame) -> u64 {
    /// A point this far along an edge or a sweep tells its length, and which way it turns.
    const PART_WAY: f64 = 0.3;
    let mut stamp = Stamp::default();
    stamp.number(f64::from(u8::from(feature.adds)));
    if let Form::Facets(facets) = &feature.form {
        for corner in facets.mesh.facets().flatten() {
            stamp.point(placement.local(corner));
        }
    }
    if let Some(loft) = feature.loft() {
        for point in loft.stations.iter().flat_map(Station::points) {
            stamp.point(placement.local(point));
        }
        stamp.number(loft.margin);
    }
    for sweep in feature.sweeps() {
        for share in [0.0, PART_WAY] {
            for point in sweep.profile_at(share).edges().flat_map(|edge| [edge.start, edge.point(PART_WAY)]) {
                stamp.point(placement.local(sweep.frame_at(share) * lifted(point, 0.0)));
            }
        }
        if let Motion::Straight { slopes, .. } = sweep.motion {
            for &rise in slopes.iter().flatten() {
                stamp.number(rise);
            }
        }
    }
    stamp.finish()
}
