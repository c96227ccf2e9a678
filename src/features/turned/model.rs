//! Puts the features of a lathe part in machining order, and writes them as a feature model.

use itertools::Itertools;

use super::feature::{Feature, Form};
use super::profile::Profile;
use super::surfaces::{self, Surface};
use super::{Location, TurnedPart};
use crate::geom::{Edge, Point, Tolerance};
use crate::planar::region::Region;
use crate::planar::region::contour::Contour;
use crate::planar::{Measures, Operation};
use crate::sheet::{Attributes, Cell, Kind, Sheet, Table};
use crate::{Error, Result};

const COLUMNS: [&str; 17] = [
    "feature",
    "type",
    "shape",
    "location",
    "parent",
    "parent_surface",
    "primary_approach",
    "secondary_approach",
    "surfaces",
    "through",
    "x",
    "diameter",
    "length",
    "width",
    "depth",
    "radius",
    "angle",
];

/// `features` are in the order in which they were recognised, so a parent comes after its children.
pub(super) fn assemble(
    drawing: &Sheet,
    profile: &Profile,
    surfaces: &[Surface],
    features: &[Feature],
) -> Result<TurnedPart> {
    let tolerance = profile.tolerance;
    let parents: Vec<Option<usize>> = (0..features.len()).map(|i| parent(features, i, tolerance)).collect();
    let ancestors = |i: usize| std::iter::successors(parents[i], |&above| parents[above]).take(features.len());
    // The outside is finished before the inside, each from coarse to fine, and edges are broken last.
    let rank = |&i: &usize| {
        let Feature { form, location, .. } = features[i];
        (
            matches!(form, Form::Chamfer | Form::Round),
            location != Location::External,
            matches!(form, Form::Groove { .. }),
            ancestors(i).count(),
        )
    };
    let leftmost = |i: &usize| features[*i].bounds().min.x;
    let order: Vec<usize> =
        (0..features.len()).sorted_by(|a, b| rank(a).cmp(&rank(b)).then(leftmost(a).total_cmp(&leftmost(b)))).collect();
    let mut numbers = vec![0; features.len()];
    order.iter().zip(2..).for_each(|(&i, number)| numbers[i] = number);
    let name = |feature: Option<usize>| format!("f{}", feature.map_or(1, |i| numbers[i]));

    let maker = |surface: &Surface| features.iter().position(|feature| feature.makes(&surface.edge, tolerance));
    let makers: Vec<Option<usize>> = surfaces.iter().map(maker).collect();
    let base = drawing
        .reshaped(Vec::new())
        .attributes
        .without(|key| matches!(key, "origin" | "normal" | "xdir" | "part" | "item" | "label"));
    let head = |feature: Option<usize>, kind: &str| {
        let own =
            (1..).zip(&makers).filter(|(_, maker)| **maker == feature).map(|(number, _): (usize, _)| number).join(",");
        let op = if feature.is_some() { "remove" } else { "add" };
        let attributes =
            base.clone().with("feature", name(feature)).with("type", kind).with("op", op).with("sweep", "revolve");
        if own.is_empty() { attributes } else { attributes.with("surfaces", own) }
    };
    let sheet = |attributes: Attributes, section: &Contour| {
        let mut sheet = Sheet { attributes, loops: vec![section.to_loop(Kind::Face)] };
        sheet.renumber();
        sheet
    };

    let (stock, sections): (Contour, Vec<Contour>) =
        (stock(profile), features.iter().map(|feature| feature.section(tolerance)).collect());
    check(profile, &stock, &sections)?;
    let mut attributes = head(None, "base");
    attributes.set_number("diameter", tolerance.tidy(2.0 * profile.radius()));
    attributes.set_number("length", tolerance.tidy(profile.length));
    let mut model = vec![sheet(attributes, &stock)];
    for &i in &order {
        let feature = &features[i];
        let mut attributes = head(Some(i), feature.type_name())
            .with("location", feature.location.name())
            .with("parent", name(parents[i]));
        // The tool first comes in by the bore, or by the outermost groove, that holds the feature.
        let way_in =
            ancestors(i).filter(|&above| !matches!(features[above].form, Form::Step { .. } | Form::Bore { end: None }));
        let way_in = way_in.last().map(|above| features[above].approach());
        let through_bore = (feature.location != Location::External)
            .then(|| if 2.0 * feature.bounds().centre().x > profile.length { "right" } else { "left" });
        match way_in.or(through_bore).filter(|_| matches!(feature.form, Form::Groove { .. })) {
            Some(first) => {
                attributes = attributes.with("primary_approach", first).with("secondary_approach", feature.approach())
            }
            None => attributes.set("primary_approach", feature.approach()),
        }
        parent_surface(feature, surfaces, tolerance).inspect(|number| attributes.set("parent_surface", number));
        feature.describe(&mut attributes, tolerance);
        model.push(sheet(attributes, &sections[i]));
    }

    let named: Vec<_> = makers.iter().map(|&maker| (maker.map(|i| &features[i]), name(maker))).collect();
    Ok(TurnedPart {
        surfaces: surfaces::table(surfaces, &named, profile.length, tolerance),
        features: table(&model),
        model,
    })
}

/// The feature whose wall the lid of `features[child]` lies in.
fn parent(features: &[Feature], child: usize, tolerance: Tolerance) -> Option<usize> {
    let is_step = |i: usize| matches!(features[i].form, Form::Step { .. } | Form::Bore { .. });
    // Steps are found from the crest down, so theirs alone is found before them.
    let candidates = if is_step(child) { 0..child } else { child + 1..features.len() };
    let seats = features[child].lid.iter().map(|lid| lid.edge.middle());
    let holds =
        |&i: &usize| (is_step(i) || !is_step(child)) && seats.clone().any(|seat| features[i].leaves(seat, tolerance));
    if is_step(child) { candidates.rev().find(holds) } else { candidates.into_iter().find(holds) }
}

/// The number of the surface that a groove is cut into: the nearest in line with its lid, or else at a lip.
fn parent_surface(feature: &Feature, surfaces: &[Surface], tolerance: Tolerance) -> Option<usize> {
    let lid = matches!(feature.form, Form::Groove { .. }).then(|| feature.lid[0].edge)?;
    let in_line = |edge: &Edge| {
        edge.arc.is_none()
            && [edge.start, edge.finish].iter().all(|&end| lid.side_of(end).abs() <= 2.0 * tolerance.get())
    };
    let others = (1..)
        .zip(surfaces)
        .filter(|(_, surface)| surface.location == feature.location && !feature.makes(&surface.edge, tolerance));
    let apart =
        |edge: &Edge| (edge.distance_to(lid.start).min(edge.distance_to(lid.finish)) / (4.0 * tolerance.get())) as u64;
    others.min_by_key(|(_, surface)| (!in_line(&surface.edge), apart(&surface.edge))).map(|(number, _)| number)
}

fn stock<'a>(profile: &Profile<'a>) -> Contour<'a> {
    let (length, radius) = (profile.length, profile.radius());
    let corners = [Point::origin(), Point::new(length, 0.0), Point::new(length, radius), Point::new(0.0, radius)];
    let nearest = |side: Edge| {
        let apart = |link: &&super::profile::Link| link.traced.edge.distance_to(side.middle());
        profile.links.iter().min_by(|a, b| apart(a).total_cmp(&apart(b))).map(|link| link.traced.along(side))
    };
    Contour(
        corners.into_iter().circular_tuple_windows().filter_map(|(from, to)| nearest(Edge::line(from, to))).collect(),
    )
}

/// Makes sure that the stock less the features is the profile.
fn check(profile: &Profile, stock: &Contour, sections: &[Contour]) -> Result<()> {
    let mut drawn = Contour(profile.links.iter().map(|link| link.traced).collect());
    drawn.reverse();
    // Every point of the stock lies in the part or in one feature, so none may be in an odd number of them all.
    let all = [stock, &drawn].into_iter().chain(sections).map(|contour| Region(vec![contour.clone()])).collect();
    let wrong = Region::combined(Operation::Xor, all, profile.tolerance.scaled(4.0))?;
    Measures::of(wrong.traced().map(|traced| &traced.edge)).map_or(Ok(()), |measures| {
        let [x, radius] = [measures.centroid.x, measures.centroid.y].map(|value| profile.tolerance.tidy(value));
        Err(Error::invalid(format!(
            "no steps and grooves make the profile near x={x}, radius {radius}: a tool cannot reach there"
        )))
    })
}

fn table(model: &[Sheet]) -> Table {
    let mut table = Table::new(COLUMNS);
    for sheet in model {
        table.push(COLUMNS.map(|key| match (key, sheet.attributes.get(key)) {
            ("x", _) => sheet.tolerance().tidy(sheet.bounds().min.x).into(),
            ("surfaces", list) => Cell::List(
                list.iter().flat_map(|list| list.split(',')).map(|number| Cell::value(Some(number))).collect(),
            ),
            (_, value) => Cell::value(value),
        }));
    }
    table
}
