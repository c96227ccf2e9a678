//! Finds the solids of a file, and each place at which its assemblies put them.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::context::Context;
use super::part21::{Entity, File};
use crate::planar::support::sets::Sets;
use crate::sheet::{Warnings, counted};
use crate::solid::geometry::space::Frame;
use crate::{Error, Result};

/// The most assemblies and solids that one file may place, and how deep they may nest. A few lines could ask for
/// billions.
const MOST_PLACED: usize = 100_000;
const DEEPEST: usize = 64;
/// How many of the files that are left out are named.
const NAMED: usize = 10;

const MOVED: &str = "REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION";

/// An item of a shape, where an assembly puts it.
#[derive(Clone, Copy)]
pub(super) struct Placed<'a> {
    pub item: Entity<'a>,
    pub context: Context,
    pub frame: Frame,
    /// Whether it is in a product that another uses.
    is_nested: bool,
}

/// Every item that is `wanted`, once for each place that it has. A warning names the parts that are in other files.
pub(super) fn placed<'a>(
    file: &'a File,
    wanted: impl Fn(&Entity) -> bool,
    warnings: &mut Warnings,
) -> Result<Vec<Placed<'a>>> {
    let mut products = Products::new(file)?;
    let mut uses = products.related_uses(file)?;
    products.add_mapped_uses(&mut uses)?;
    let items = products.items(wanted)?;
    let elsewhere = products.in_other_files(file, &uses, &items);
    if !elsewhere.is_empty() {
        let (count, names) =
            (counted(elsewhere.len(), "part"), elsewhere.iter().take(NAMED).map(|name| format!("{name:?}")).join(", "));
        warnings.push(format!(
            "left out {count} whose shape is in another file ({names}); export the assembly as one file"
        ));
    }
    let mut placed = products.expand(&uses, &items)?;
    // A solid is often listed again by itself, to give its volume or its colour, and that is no second one.
    let mut seen: FxHashSet<u64> = placed.iter().filter(|each| each.is_nested).map(|each| each.item.number).collect();
    placed.retain(|each| each.is_nested || seen.insert(each.item.number));
    Ok(placed)
}

/// A representation of shape, seen as its name, its items and its context.
struct Shape<'a> {
    entity: Entity<'a>,
    context: Context,
}

/// One product as a part of another.
#[derive(PartialEq)]
struct Use {
    parent: usize,
    child: usize,
    /// From the child's coordinates to the parent's.
    frame: Frame,
}

/// Shapes, gathered into the sets that describe one product. A product is named by the place of its first shape.
struct Products<'a> {
    shapes: Vec<Shape<'a>>,
    /// Of each shape in `shapes`, by its entity's number.
    places: FxHashMap<u64, usize>,
    sets: Sets,
}

impl<'a> Products<'a> {
    fn new(file: &'a File) -> Result<Self> {
        let mut shapes = Vec::new();
        for entity in file.entities().filter_map(as_shape) {
            shapes.push(Shape { entity, context: Context::of(entity.get(2)?)? });
        }
        let places = shapes.iter().enumerate().map(|(place, shape)| (shape.entity.number, place)).collect();
        let mut products = Self { sets: Sets::new(shapes.len()), shapes, places };
        let is_plain_tie = |entity: &Entity| {
            entity.part("SHAPE_REPRESENTATION_RELATIONSHIP").is_some() && entity.part(MOVED).is_none()
        };
        for link in file.entities().filter(is_plain_tie) {
            let link = link.part("REPRESENTATION_RELATIONSHIP").unwrap_or(link);
            // A link to something that is no shape, or is not in the file, has no solid to bring with it.
            if let (Ok(first), Ok(second)) = (link.get(2), link.get(3))
                && let (Some(first), Some(second)) = (products.product_of(first), products.product_of(second))
            {
                products.sets.join(first, second);
            }
        }
        Ok(products)
    }

    fn product_of(&mut self, shape: Entity) -> Option<usize> {
        Some(self.sets.leader(*self.places.get(&shape.number)?))
    }

    /// A placement, in the units of a shape.
    fn frame(&self, shape: Entity, placement: Entity) -> Result<Frame> {
        if placement.kind() != "AXIS2_PLACEMENT_3D" {
            return Err(placement.fault("scales or mirrors a part, which is not read"));
        }
        self.shapes[self.places[&shape.number]].context.frame(placement)
    }

    /// The uses that are given as relationships: two shapes, and a placement in each that are to coincide.
    fn related_uses(&mut self, file: &'a File) -> Result<Vec<Use>> {
        let (children, mut uses) = (child_shapes(file), Vec::new());
        let owned: FxHashSet<usize> =
            shapes_of_products(file).into_values().filter_map(|shape| self.product_of(shape)).collect();
        for entity in file.entities() {
            let Some(moved) = entity.part(MOVED) else { continue };
            let relationship = entity.part("REPRESENTATION_RELATIONSHIP").unwrap_or(entity);
            let placements = moved.get(moved.len().saturating_sub(1))?;
            let shapes = [relationship.get(2)?, relationship.get(3)?];
            let [Some(first), Some(second)] = shapes.map(|shape| self.product_of(shape)) else { continue };
            let frame =
                self.frame(shapes[1], placements.get(3)?)? * self.frame(shapes[0], placements.get(2)?)?.inverse();
            // The child should come first, but some programs name the assembly first.
            let child = children.get(&entity.number).and_then(|&shape| self.product_of(shape));
            // A shape that no product has for its own is a body of the other.
            let is_body = child.is_none() && owned.contains(&first) && !owned.contains(&second);
            uses.push(if child == Some(second) || is_body {
                Use { parent: first, child: second, frame: frame.inverse() }
            } else {
                Use { parent: second, child: first, frame }
            });
        }
        Ok(uses)
    }

    /// Adds the uses that are given as `MAPPED_ITEM(name, REPRESENTATION_MAP(origin, shape), target)`.
    fn add_mapped_uses(&mut self, uses: &mut Vec<Use>) -> Result<()> {
        for place in 0..self.shapes.len() {
            let (shape, parent) = (self.shapes[place].entity, self.sets.leader(place));
            for item in shape.all(1)?.into_iter().filter(|item| item.kind() == "MAPPED_ITEM") {
                let map = item.get(1)?;
                let Some(child) = self.product_of(map.get(1)?) else { continue };
                let frame = self.frame(shape, item.get(2)?)? * self.frame(map.get(1)?, map.get(0)?)?.inverse();
                // Some programs give each use in both ways.
                let used = Use { parent, child, frame };
                if !uses.contains(&used) {
                    uses.push(used);
                }
            }
        }
        Ok(())
    }

    /// For each product, its `wanted` items, not yet placed.
    fn items(&mut self, wanted: impl Fn(&Entity) -> bool) -> Result<Vec<Vec<Placed<'a>>>> {
        let mut items = vec![Vec::new(); self.shapes.len()];
        for (place, &Shape { entity, context }) in self.shapes.iter().enumerate() {
            for item in entity.all(1)?.into_iter().filter(&wanted) {
                items[self.sets.leader(place)].push(Placed {
                    item,
                    context,
                    frame: Frame::identity(),
                    is_nested: false,
                });
            }
        }
        Ok(items)
    }

    /// The names of the files to which products refer that have no shape here, and no parts.
    fn in_other_files(&mut self, file: &'a File, uses: &[Use], items: &[Vec<Placed>]) -> Vec<String> {
        let (shapes, mut names) = (shapes_of_products(file), Vec::new());
        let parents: FxHashSet<usize> = uses.iter().map(|used| used.parent).collect();
        for reference in file.entities().filter(|entity| entity.kind() == "APPLIED_DOCUMENT_REFERENCE") {
            // A reference that is incomplete names no file.
            let (Ok(document), Ok(owners)) = (reference.get(0), reference.all(2)) else { continue };
            let is_empty = |owner: &Entity| {
                let product = shapes.get(&owner.number).and_then(|&shape| self.product_of(shape));
                owner.kind().starts_with("PRODUCT_DEFINITION")
                    && product.is_some_and(|product| items[product].is_empty() && !parents.contains(&product))
            };
            if document.kind() == "DOCUMENT_FILE" && owners.iter().any(is_empty) {
                names.push(document.spelt(0));
            }
        }
        names
    }

    /// Places the items of each product that no other uses, and of all that it uses, depth first.
    fn expand(&self, uses: &[Use], items: &[Vec<Placed<'a>>]) -> Result<Vec<Placed<'a>>> {
        let uses_by = uses.iter().into_group_map_by(|used| used.parent);
        let children: FxHashSet<usize> = uses.iter().map(|used| used.child).collect();
        let roots = (0..items.len()).rev().filter(|product| !children.contains(product));
        let mut pending = roots.map(|root| (root, Frame::identity(), 0)).collect_vec();
        let (mut placed, mut count, mut is_reached) = (Vec::new(), 0, vec![false; items.len()]);
        while let Some((product, frame, depth)) = pending.pop() {
            let is_nested = depth > 0;
            is_reached[product] = true;
            count += usize::from(is_nested) + items[product].len();
            if depth > DEEPEST || count > MOST_PLACED {
                return Err(self.endless(product));
            }
            placed.extend(items[product].iter().unique_by(|each| each.item.number).map(|each| Placed {
                frame,
                is_nested,
                ..*each
            }));
            for used in uses_by.get(&product).into_iter().flatten().rev() {
                pending.push((used.child, frame * used.frame, depth + 1));
            }
        }
        // A product that no root leads to is on a cycle, or below one.
        match is_reached.iter().position(|&was| !was) {
            Some(product) => Err(self.endless(product)),
            None => Ok(placed),
        }
    }

    fn endless(&self, product: usize) -> Error {
        self.shapes[product]
            .entity
            .fault(&format!("is part of itself, or passes the limit of {DEEPEST} levels or {MOST_PLACED} parts"))
    }
}

/// The name, items and context of an entity, if it is a representation of shape.
fn as_shape(entity: Entity) -> Option<Entity> {
    let is_simple = entity.kind().ends_with("SHAPE_REPRESENTATION") && entity.len() == 3;
    if is_simple { Some(entity) } else { entity.part("SHAPE_REPRESENTATION").and(entity.part("REPRESENTATION")) }
}

/// The shape that the product structure names as the child, by the number of each relationship that it describes.
///
/// This only serves to tell which way round a relationship is. Where a record is incomplete, it is passed over, and
/// the relationship is taken in the standard's order.
fn child_shapes<'a>(file: &'a File) -> FxHashMap<u64, Entity<'a>> {
    let (shape_of_product, mut child_product) = (shapes_of_products(file), FxHashMap::default());
    for entity in file.entities() {
        if entity.kind() == "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION"
            && let Ok(relationship) = entity.get(0)
            && let Ok(child) = entity.get(1).and_then(|property| property.get(2)?.get(4))
        {
            child_product.insert(relationship.number, child.number);
        }
    }
    child_product
        .into_iter()
        .filter_map(|(relationship, child)| Some((relationship, *shape_of_product.get(&child)?)))
        .collect()
}

/// The shape of each product, by the number of its definition. An incomplete record is passed over.
fn shapes_of_products<'a>(file: &'a File) -> FxHashMap<u64, Entity<'a>> {
    let records = file.entities().filter(|entity| entity.kind() == "SHAPE_DEFINITION_REPRESENTATION");
    records.filter_map(|record| Some((record.get(0).ok()?.get(2).ok()?.number, record.get(1).ok()?))).collect()
}
