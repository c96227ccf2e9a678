//! Finds the solids of a file, and each place at which its assemblies put them.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::geometry::Context;
use super::part21::{Entity, File};
use crate::Result;
use crate::planar::support::sets::Sets;
use crate::solid::geometry::space::Frame;

/// The most assemblies and solids that one file may place.
const MOST_PLACED: usize = 100_000;
const DEEPEST: usize = 64;

/// An item of a shape, where an assembly puts it.
pub(super) struct Placed<'a> {
    pub item: Entity<'a>,
    pub context: Context,
    pub frame: Frame,
}

/// Shape representations, gathered into the sets that describe one product.
struct Products<'a> {
    shapes: Vec<(Entity<'a>, Context)>,
    places: FxHashMap<u64, usize>,
    sets: Sets,
}

/// The name, items and context of a representation of shape.
fn shape(entity: Entity) -> Option<Entity> {
    let is_simple = entity.kind().ends_with("SHAPE_REPRESENTATION") && entity.len() == 3;
    if is_simple { Some(entity) } else { entity.part("SHAPE_REPRESENTATION").and(entity.part("REPRESENTATION")) }
}

impl<'a> Products<'a> {
    fn product(&mut self, representation: Entity) -> Option<usize> {
        Some(self.sets.leader(*self.places.get(&representation.number)?))
    }

    fn frame(&self, representation: Entity, placement: Entity) -> Result<Frame> {
        if placement.kind() != "AXIS2_PLACEMENT_3D" {
            return Err(placement.fault("scales or mirrors a part, which is not read"));
        }
        self.shapes[self.places[&representation.number]].1.frame(placement)
    }

    /// Each use of one product in another: the parent, the child and its place.
    fn uses(&mut self, file: &'a File) -> Result<Vec<(usize, usize, Frame)>> {
        let (mut shape_of, mut child_in) = (FxHashMap::default(), FxHashMap::default());
        for entity in file.entities() {
            match entity.kind() {
                "SHAPE_DEFINITION_REPRESENTATION" => {
                    shape_of.extend(
                        entity.get(0).and_then(|own| own.get(2)).ok().map(|own| own.number).zip(entity.get(1).ok()),
                    );
                }
                "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION" => {
                    child_in.extend(
                        entity
                            .get(0)
                            .ok()
                            .map(|own| own.number)
                            .zip(entity.get(1).and_then(|own| own.get(2)?.get(4)).ok()),
                    );
                }
                _ => {}
            }
        }
        let mut uses = Vec::new();
        for entity in file.entities() {
            let Some(moved) = entity.part("REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION") else { continue };
            let (ends, change) = (
                entity.part("REPRESENTATION_RELATIONSHIP").unwrap_or(entity),
                moved.get(moved.len().saturating_sub(1))?,
            );
            let Some((first, second)) = self.product(ends.get(2)?).zip(self.product(ends.get(3)?)) else { continue };
            let frame = self.frame(ends.get(3)?, change.get(3)?)? * self.frame(ends.get(2)?, change.get(2)?)?.inverse();
            // Some programs name the assembly first.
            let child = child_in
                .get(&entity.number)
                .and_then(|child| shape_of.get(&child.number))
                .and_then(|&own| self.product(own));
            uses.push(if child == Some(second) { (first, second, frame.inverse()) } else { (second, first, frame) });
        }
        for (parent, shape) in self.shapes.iter().map(|own| own.0).enumerate().collect_vec() {
            for item in shape.all(1)?.into_iter().filter(|item| item.kind() == "MAPPED_ITEM") {
                let (map, parent) = (item.get(1)?, self.sets.leader(parent));
                let Some(child) = self.product(map.get(1)?) else { continue };
                let frame = self.frame(shape, item.get(2)?)? * self.frame(map.get(1)?, map.get(0)?)?.inverse();
                // Some say the same both ways.
                if !uses.contains(&(parent, child, frame)) {
                    uses.push((parent, child, frame));
                }
            }
        }
        Ok(uses)
    }
}

/// Every item that is `wanted`, once for each place that it has.
pub(super) fn placed<'a>(file: &'a File, wanted: impl Fn(&Entity) -> bool) -> Result<Vec<Placed<'a>>> {
    let shapes: Vec<_> =
        file.entities().filter_map(shape).map(|own| Ok((own, Context::of(own.get(2)?)?))).collect::<Result<_>>()?;
    let places = shapes.iter().enumerate().map(|(place, own)| (own.0.number, place)).collect();
    let mut products = Products { sets: Sets::new(shapes.len()), shapes, places };
    for link in file.entities().filter(|entity| entity.kind() == "SHAPE_REPRESENTATION_RELATIONSHIP") {
        let [a, b] = [2, 3].map(|index| link.get(index).ok().and_then(|own| products.product(own)));
        a.zip(b).into_iter().for_each(|(a, b)| products.sets.join(a, b));
    }
    let uses = products.uses(file)?;
    let children = uses.iter().into_group_map_by(|used| used.0);
    let mut items = vec![Vec::new(); products.shapes.len()];
    for (place, &(shape, context)) in products.shapes.iter().enumerate() {
        items[products.sets.leader(place)]
            .extend(shape.all(1)?.into_iter().filter(&wanted).map(|item| (item, context)));
    }

    let mut is_used = vec![false; items.len()];
    uses.iter().for_each(|used| is_used[used.1] = true);
    let mut pending = (0..items.len())
        .rev()
        .filter(|&product| !is_used[product])
        .map(|root| (root, Frame::identity(), 0))
        .collect_vec();
    let (mut placed, mut visits, mut reached) = (Vec::new(), 0, vec![false; items.len()]);
    let too_many = |product: usize| {
        products.shapes[product]
            .0
            .fault(&format!("is part of itself, or passes the limit of {DEEPEST} levels or {MOST_PLACED} parts"))
    };
    while let Some((product, frame, depth)) = pending.pop() {
        (visits, reached[product]) = (visits + depth.min(1) + items[product].len(), true);
        if depth > DEEPEST || visits > MOST_PLACED {
            return Err(too_many(product));
        }
        let own = items[product].iter().unique_by(|(item, _)| item.number);
        placed.extend(own.map(|&(item, context)| (depth, Placed { item, context, frame })));
        pending
            .extend(children.get(&product).into_iter().flatten().rev().map(|used| (used.1, frame * used.2, depth + 1)));
    }
    if let Some(product) = reached.iter().position(|&was| !was) {
        return Err(too_many(product));
    }
    // A solid is often listed again by itself, to give its volume or its colour, and that is no second one.
    let mut seen: FxHashSet<u64> = placed.iter().filter(|own| own.0 > 0).map(|own| own.1.item.number).collect();
    Ok(placed.into_iter().filter(|(depth, own)| *depth > 0 || seen.insert(own.item.number)).map(|own| own.1).collect())
}
