//! The sides on which a removal is open to the air, or an addition stands in material. An edit must keep them so.

use itertools::{Itertools, iproduct};

use super::Model;
use super::dimension::{remeasure, stretch};
use super::feature::{Feature, plane_of};
use crate::Result;
use crate::geom::{Edge, Point, Vector, left_of, midway};
use crate::planar::Operation;
use crate::planar::region::profile::Profile;
use crate::sheet::{Sheet, Warnings};
use crate::solid::geometry::space::{Axes, Extent, Frame, Point3, Vector3, lifted, range};
use crate::solid::sweep::{Motion, Sweep};

/// What lies beyond a side is looked for this many tolerances from it.
const REACH: f64 = 4.0;
/// In how many steps a line is looked along, and an arc or a turn.
const STEPS: (u32, u32) = (8, 32);
/// A mouth is pushed out by no more than this many times the change of size that closed it.
const FARTHEST: f64 = 3.0;
/// A curved face may rise between samples, by much less than this share of what it rises over all of them.
const SPARE: f64 = 0.15;

/// An end of an extrusion, or what a straight edge of a profile sweeps.
pub(super) struct Side {
    /// Its middle and its outward normal, where the sweep starts.
    middle: Point3,
    pub normal: Vector3,
    /// Points all over it, each with its normal.
    samples: Vec<(Point3, Vector3)>,
    /// The edge, between those before and after it.
    wall: Option<[Edge; 3]>,
}

fn shares(steps: u32) -> impl Iterator<Item = f64> + Clone {
    /// The first and last keep this far from the corners.
    const INSET: f64 = 0.002;
    (0..=steps).map(move |i| INSET + (1.0 - 2.0 * INSET) * f64::from(i) / f64::from(steps))
}

/// Points just within an end of an extrusion, and half way from those to its middle.
fn end(sweep: &Sweep, plane: &Frame, sign: f64, reach: f64) -> Side {
    let (middle, normal) = (sweep.profile.bounds().centre(), plane.normal() * sign);
    let rim = sweep.profile.edges().flat_map(|edge| {
        let steps = if edge.arc.is_some() { STEPS.1 } else { STEPS.0 };
        shares(steps).map(move |at| edge.point(at) + left_of(edge.tangent(at)) * reach)
    });
    let points = rim.clone().chain(rim.step_by(3).map(|at| midway(at, middle))).filter(|&at| sweep.profile.holds(at));
    let samples = points.map(|at| (plane * lifted(at, 0.0), normal)).collect();
    Side { middle: plane * lifted(middle, 0.0), normal, samples, wall: None }
}

fn sides(feature: &Feature, reach: f64) -> Vec<Side> {
    let ([sweep], None) = (feature.sweeps(), feature.sheet.attributes.get("path")) else { return Vec::new() };
    let is_turned = matches!(sweep.motion, Motion::Turn(_));
    let planes = shares(if is_turned { STEPS.1 } else { STEPS.0 }).map(|share| sweep.frame_at(share)).collect_vec();
    let wall = |(&before, &edge, &after): (&Edge, &Edge, &Edge)| {
        let outward = -left_of(edge.tangent(0.5)).push(0.0);
        let sample = |(plane, at): (&Frame, f64)| (plane * lifted(edge.point(at), 0.0), plane * outward);
        (edge.arc.is_none() && edge.middle().y > sweep.core()).then(|| Side {
            middle: sweep.frame * lifted(edge.middle(), 0.0),
            normal: sweep.frame * outward,
            samples: iproduct!(&planes, shares(STEPS.0)).map(sample).collect(),
            wall: Some([before, edge, after]),
        })
    };
    let walls = sweep.profile.0.iter().flat_map(|run| run.iter().circular_tuple_windows()).filter_map(wall);
    let ends = [(sweep.frame, -1.0), (sweep.last_frame(), 1.0)].into_iter().filter(|_| !is_turned);
    walls.chain(ends.map(|(plane, sign)| end(sweep, &plane, sign, reach))).collect()
}

/// Whether two mouths look opposite ways.
pub(super) fn goes_through(mouths: &[Side]) -> bool {
    mouths.iter().tuple_combinations().any(|(a, b)| a.normal.dot(&b.normal) < -0.999)
}

/// A model, made ready for asking what lies at a point.
pub(super) struct Stack<'a> {
    features: &'a [Feature],
    extents: Vec<Extent>,
    reach: f64,
}

impl<'a> Stack<'a> {
    pub fn new(model: &'a Model) -> Self {
        let extents = model.features.iter().map(Feature::extent).collect();
        Self { features: &model.features, extents, reach: REACH * model.tolerance().get() }
    }

    /// Whether a point is already as a feature would make it. Removals in a row count for each other in any order.
    fn is_done(&self, feature: usize, point: Point3) -> bool {
        let adds = self.features[feature].adds;
        let count = feature + self.features[feature..].iter().take_while(|later| !later.adds).count();
        let holds = |&other: &usize| {
            other != feature
                && self.extents[other].holds(point)
                && self.features[other].sweeps().iter().any(|sweep| sweep.gauge()(point) > 0.0)
        };
        (0..count).rfind(holds).is_some_and(|last| self.features[last].adds) == adds
    }

    /// For each sample of a side, whether it leads out.
    fn openings(&self, feature: usize, side: &Side) -> impl Iterator<Item = bool> {
        side.samples.iter().map(move |(point, normal)| self.is_done(feature, point + normal * self.reach))
    }

    /// The sides of a feature that lead out all over.
    pub fn mouths(&self, feature: usize) -> Vec<Side> {
        let mut sides = sides(&self.features[feature], self.reach);
        sides.retain(|side| !side.samples.is_empty() && self.openings(feature, side).all(|is_open| is_open));
        sides
    }

    /// Whether it is the far end of an extrusion that stands on its parent, or is open to the air.
    pub fn is_held_at_far_end(&self, feature: usize) -> bool {
        let ends = sides(&self.features[feature], self.reach).into_iter().filter(|side| side.wall.is_none());
        let counts = ends.map(|end| self.openings(feature, &end).filter(|&is_open| is_open).count());
        counts.collect_tuple().is_some_and(|(near, far)| far > near)
    }

    /// How far a side must go to lead out all over again, if that is within a `limit`.
    fn way_out(&self, feature: usize, side: &Side, limit: f64) -> Option<f64> {
        const BISECTIONS: usize = 40;
        let distance = |&(point, normal): &(Point3, Vector3)| {
            let is_out = |far: &f64| self.is_done(feature, point + normal * *far);
            let mut ends =
                [0.0, (0..=STEPS.1).map(|i| self.reach + limit * f64::from(i) / f64::from(STEPS.1)).find(is_out)?];
            for _ in (0..BISECTIONS).filter(move |_| ends[1] > self.reach) {
                let middle = ends[0].midpoint(ends[1]);
                ends[usize::from(is_out(&middle))] = middle;
            }
            Some(ends[1])
        };
        let [least, most] = range(side.samples.iter().map(distance).collect::<Option<Vec<_>>>()?);
        // A removal need not go beyond all that adds.
        let hosts = self.features[..feature].iter().filter(|host| host.adds && !self.features[feature].adds);
        let outside = range(hosts.map(|host| host.reach(side.normal)[1]))[1] - side.middle.coords.dot(&side.normal);
        let spared = most + SPARE * (most - least);
        Some(if outside + self.reach >= most { spared.min(outside) } else { spared })
    }
}

/// A feature's sheet with one side pushed out. Walls beside it that spread run on as they are.
fn pushed(feature: &Feature, side: &Side, far: f64) -> Result<Sheet> {
    let (mut sheet, tolerance) = (feature.sheet.clone(), feature.sheet.tolerance());
    let Some([before, edge, after]) = side.wall else {
        stretch(&mut sheet, side.middle, side.normal * far);
        return Ok(sheet);
    };
    let (sweep, outward) = (&feature.sweeps()[0], -left_of(edge.tangent(0.5)));
    let corner = |end: Point, onward: Vector| {
        let spreads = onward.dot(&outward) > 0.3 && onward.dot(&(end - edge.middle())) > 0.0;
        end + if spreads { onward / onward.dot(&outward) } else { outward } * far
    };
    let corners = [corner(edge.start, before.tangent(1.0)), corner(edge.finish, -after.tangent(0.0))];
    let strip = Profile::polygon(&[edge.start, corners[0], corners[1], edge.finish]);
    let longer = Sweep { profile: sweep.profile.combined(Operation::Union, &strip, tolerance)?, ..sweep.clone() };
    let halves = || feature.sheet.loops.iter().flat_map(|each| &each.half_edges);
    let entity = |own: &Edge| {
        let nearest =
            halves().min_by(|a, b| a.edge.distance_to(own.middle()).total_cmp(&b.edge.distance_to(own.middle())));
        nearest.map_or("-".into(), |half| half.entity.clone())
    };
    sheet.loops =
        longer.profile_in(&plane_of(&sheet.attributes).map_err(|what| feature.fault(&what))?).to_loops(entity);
    remeasure(&feature.sheet, &mut sheet);
    // A hole's depths count from its mouth.
    let deeper = feature.sheet.bounds().min.x - sheet.bounds().min.x;
    for key in ["depth", "counterbore_depth"].into_iter().filter(|_| sweep.profile.bounds().min.y <= sweep.core()) {
        let stale = sheet.attributes.number(key).filter(|&own| Some(own) == feature.sheet.attributes.number(key));
        stale.inspect(|own| sheet.attributes.set_number(key, tolerance.tidy(own + deeper)));
    }
    Ok(sheet)
}

impl Model {
    /// Pushes out the mouths that a `change` in a size of the `edited` feature has closed, or else warns of them.
    pub(super) fn keep_open(
        &mut self,
        before: &Stack,
        edited: usize,
        change: f64,
        warnings: &mut Warnings,
    ) -> Result<()> {
        let pairs = before.features.iter().zip(&self.features).filter(|(old, new)| old.sheet != new.sheet);
        let changed = pairs.map(|(old, new)| old.extent().union(new.extent()).grown(before.reach)).collect_vec();
        for feature in
            (0..self.features.len()).filter(|&own| changed.iter().any(|near| near.meets(&before.extents[own])))
        {
            let (mouths, mut is_lost) = (before.mouths(feature), false);
            for mouth in &mouths {
                let (now, own) = (Stack::new(self), &self.features[feature]);
                let alike = sides(own, now.reach).into_iter().filter(|side| side.normal.dot(&mouth.normal) > 0.99);
                let apart = |side: &Side| (side.middle - mouth.middle).norm();
                let Some(side) = alike.min_by(|a, b| apart(a).total_cmp(&apart(b))) else { continue };
                let was_asked = feature == edited
                    && change > 0.0
                    && (side.middle - mouth.middle).dot(&side.normal).abs() > now.reach;
                if was_asked || now.openings(feature, &side).all(|is_open| is_open) {
                    continue;
                }
                match now.way_out(feature, &side, FARTHEST * change).filter(|_| !own.is_edging()) {
                    Some(far) => {
                        let sheet = pushed(own, &side, self.tolerance().tidy(far))?;
                        self.change(feature, |own| *own = sheet, warnings)?;
                    }
                    None => is_lost = true,
                }
            }
            let is_through = goes_through(&Stack::new(self).mouths(feature));
            let own = &mut self.features[feature];
            if is_lost {
                let what =
                    if own.adds { "stands wholly on material" } else { "opens to the air everywhere that it did" };
                warnings.push(format!("feature {} no longer {what}", own.name()));
            }
            if !own.adds && is_through != goes_through(&mouths) && own.is_through() != is_through {
                own.sheet.attributes.set("through", if is_through { "yes" } else { "no" });
                if is_through && feature != edited {
                    warnings.push(format!("feature {} now breaks through", own.name()));
                }
            }
        }
        Ok(())
    }
}
