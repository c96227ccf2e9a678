//! Puts the cuts of a lathe part in machining order, and writes them as a feature model.
//!
//! Given a half profile and its cuts, this promises a stock and removals that give that profile back, or an error that
//! says where they do not. Parent surfaces, parent features and approaches are step 8 of the paper's section 3-3.

use std::f64::consts::TAU;

use compact_str::format_compact;
use itertools::Itertools;

use super::cut::{Cut, Form, WallIndex};
use super::half_profile::HalfProfile;
use super::part::{Approach, Location, TurnedFeature, TurnedPart, TurnedSurface};
use super::surfaces::{self, SurfaceIndex};
use super::threads::Thread;
use crate::features::kind::{Description, Dimension, FeatureKind, Operation, SweepKind};
use crate::geom::{Bounds, Edge, Point, Tolerance};
use crate::planar::region::Region;
use crate::planar::region::contour::Contour;
use crate::planar::{self, Measures};
use crate::sheet::{Attributes, Cell, Kind, Loop, Number, Sheet, Table, Text};
use crate::{Error, Result};

const COLUMNS: [&str; 20] = [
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
    "volume",
    "thread",
    "pitch",
];
/// The attributes of a drawing that say where it lies or what it is one of, and are not true of the part's features.
const DRAWING_KEYS: [&str; 6] = ["origin", "normal", "xdir", "part", "item", "label"];

/// The part that a `blank` less some `cuts` makes. Those are in the order in which they were recognised.
pub(super) fn assemble(
    drawing: &Sheet,
    profile: &HalfProfile,
    blank: Bounds,
    cuts: &[Cut],
    threads: &[Thread],
) -> Result<TurnedPart> {
    let stock = stock_section(profile, blank);
    let sections = cuts.iter().map(|cut| cut.section(profile.tolerance)).collect_vec();
    check_sum(profile, &stock, &sections)?;

    let plan = Plan::new(profile, cuts);
    let surface_list = surfaces::surfaces(profile, cuts, |cut| plan.name(cut));
    let surface_index = SurfaceIndex::new(&surface_list);
    let inherited = drawing.reshaped(Vec::new()).attributes.without(|key| DRAWING_KEYS.contains(&key));
    let mut feature_list = vec![plan.stock_feature(blank, &surface_index)];
    let mut model = vec![sheet_of(&feature_list[0], stock.to_loop(Kind::Face), &inherited)];
    for &cut in &plan.order {
        let feature = plan.feature(cut, &surface_index);
        model.push(sheet_of(&feature, sections[cut].to_loop(Kind::Face), &inherited));
        feature_list.push(feature);
    }
    for thread in threads {
        let feature = thread_feature(thread, model.len() + 1, profile, &surface_list);
        let root = Loop::out_and_back(
            Attributes::default().with("kind", Kind::Guide),
            vec![thread.root.half.along(thread.root.edge)],
        );
        model.push(sheet_of(&feature, root, &inherited));
        feature_list.push(feature);
    }
    let (surfaces, features) = (surfaces::table(&surface_list, profile.tolerance), table(&model));
    Ok(TurnedPart { model, surface_list, feature_list, surfaces, features })
}

/// The cuts as a tree, and in machining order. A cut is known by its place among them, and the stock as `None`.
struct Plan<'a> {
    profile: &'a HalfProfile<'a>,
    cuts: &'a [Cut<'a>],
    parents: Vec<Option<usize>>,
    order: Vec<usize>,
    /// For each cut, the number in its name. The stock has 1.
    numbers: Vec<usize>,
}

impl<'a> Plan<'a> {
    fn new(profile: &'a HalfProfile<'a>, cuts: &'a [Cut<'a>]) -> Self {
        let walls = WallIndex::new(cuts, profile.tolerance);
        let parents = (0..cuts.len()).map(|cut| parent(cuts, &walls, cut, profile.tolerance)).collect();
        let mut plan = Self { profile, cuts, parents, order: Vec::new(), numbers: vec![0; cuts.len()] };
        plan.order = plan.machining_order();
        for (&cut, number) in plan.order.iter().zip(2..) {
            plan.numbers[cut] = number;
        }
        plan
    }

    /// Edges are broken last. Before that the outside comes before the inside, and in each, steps come before grooves
    /// and parents before children. Equals go from left to right.
    fn machining_order(&self) -> Vec<usize> {
        let stage = |place: usize| {
            let cut = &self.cuts[place];
            (cut.is_corner(), cut.location != Location::External, cut.is_groove(), self.ancestors(place).count())
        };
        let left_end = |place: usize| self.cuts[place].bounds().min.x;
        let places = 0..self.cuts.len();
        places.sorted_by(|&a, &b| stage(a).cmp(&stage(b)).then(left_end(a).total_cmp(&left_end(b)))).collect()
    }

    /// A cut's parent, then that one's, and so on.
    fn ancestors(&self, cut: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(self.parents[cut], |&above| self.parents[above]).take(self.cuts.len())
    }

    fn name(&self, cut: Option<usize>) -> Text {
        format_compact!("f{}", cut.map_or(1, |cut| self.numbers[cut]))
    }

    fn stock_feature(&self, blank: Bounds, surfaces: &SurfaceIndex) -> TurnedFeature {
        let (name, tolerance) = (self.name(None), self.profile.tolerance);
        let mut sizes = vec![(Dimension::Diameter, 2.0 * blank.max.y), (Dimension::Length, blank.size().x)];
        // A tube's width is that of its wall.
        sizes.extend((blank.min.y > 0.0).then_some((Dimension::Width, blank.size().y)));
        TurnedFeature {
            surfaces: surfaces.made_by(&name),
            description: Description {
                name: Some(name),
                dimensions: sizes.into_iter().map(|(dimension, size)| (dimension, tolerance.tidy(size))).collect(),
                operation: Some(Operation::Add),
                sweep: Some(SweepKind::Revolve),
                ..Description::new(FeatureKind::Base)
            },
            location: None,
            primary_approach: None,
            secondary_approach: None,
            parent_surface: None,
            thread: None,
        }
    }

    fn feature(&self, place: usize, surfaces: &SurfaceIndex) -> TurnedFeature {
        let (cut, name, tolerance) = (&self.cuts[place], self.name(Some(place)), self.profile.tolerance);
        let way_in = if cut.is_groove() { self.way_to_groove(place) } else { None };
        TurnedFeature {
            surfaces: surfaces.made_by(&name),
            description: Description {
                name: Some(name),
                parent: Some(self.name(self.parents[place])),
                operation: Some(Operation::Remove),
                sweep: Some(SweepKind::Revolve),
                ..cut.description(tolerance)
            },
            location: Some(cut.location),
            primary_approach: Some(way_in.unwrap_or(cut.approach())),
            secondary_approach: way_in.map(|_| cut.approach()),
            parent_surface: if cut.is_groove() { surfaces.parent_of(cut, tolerance) } else { None },
            thread: None,
        }
    }

    /// How the tool first comes in to a groove that lies in a bore or in another groove: by the outermost of those.
    fn way_to_groove(&self, groove: usize) -> Option<Approach> {
        // A step is open all round, and a through bore at both ends, so neither settles the way.
        let ancestors = self.ancestors(groove).map(|above| &self.cuts[above]);
        let outermost = ancestors
            .filter(|cut| !matches!(cut.form, Form::Facing { .. } | Form::Step { .. } | Form::ThroughBore))
            .last();
        if let Some(outermost) = outermost {
            return Some(outermost.approach());
        }
        let groove = &self.cuts[groove];
        if groove.location == Location::External {
            return None;
        }
        // In a through bore, the tool comes from the nearer end.
        Some(if 2.0 * groove.bounds().centre().x > self.profile.length { Approach::Right } else { Approach::Left })
    }
}

/// A thread, which is cut last, as the feature with some `number`.
fn thread_feature(thread: &Thread, number: usize, profile: &HalfProfile, surfaces: &[TurnedSurface]) -> TurnedFeature {
    let (root, tolerance) = (thread.root.edge, profile.tolerance);
    let crest = surfaces.iter().position(|surface| surface.edge.distance_to(thread.crest.middle()) <= tolerance.get());
    let mut sizes = vec![
        (Dimension::Diameter, 2.0 * thread.major_radius()),
        (Dimension::Length, root.length()),
        (Dimension::Depth, (root.start.y - thread.crest.start.y).abs()),
    ];
    sizes.extend(thread.name.as_ref().and_then(|name| Some((Dimension::Pitch, name.pitch?))));
    let is_from_right = match thread.location {
        Location::InternalRight => true,
        _ => 2.0 * root.middle().x > profile.length,
    };
    TurnedFeature {
        description: Description {
            name: Some(format_compact!("f{number}")),
            parent: crest.map(|crest| surfaces[crest].feature.clone()),
            dimensions: sizes.into_iter().map(|(dimension, size)| (dimension, tolerance.tidy(size))).collect(),
            operation: Some(Operation::Remove),
            sweep: Some(SweepKind::Revolve),
            ..Description::new(FeatureKind::Thread)
        },
        surfaces: Vec::new(),
        location: Some(thread.location),
        primary_approach: Some(if is_from_right { Approach::Right } else { Approach::Left }),
        secondary_approach: None,
        parent_surface: crest.map(|crest| crest + 1),
        thread: thread.name.as_ref().map(|name| name.text.clone()),
    }
}

/// The cut in whose wall the lid of `cuts[child]` lies.
fn parent(cuts: &[Cut], walls: &WallIndex, child: usize, tolerance: Tolerance) -> Option<usize> {
    let middles = cuts[child].lid.iter().map(|lid| lid.edge.middle());
    let holders = middles.flat_map(|middle| {
        walls.near(Bounds::at(middle)).filter(move |&place| cuts[place].has_on_wall(middle, tolerance))
    });
    if cuts[child].is_step() {
        // Steps are found from the crest down, so a step's parent is found before it.
        holders.filter(|&place| place < child && cuts[place].is_step()).max()
    } else {
        // All else is found from fine to coarse.
        holders.filter(|&place| place > child).min()
    }
}

/// The section of the stock. Each side is credited to the nearest edge of the drawing.
fn stock_section<'a>(profile: &HalfProfile<'a>, Bounds { min, max }: Bounds) -> Contour<'a> {
    let corners = [min, Point::new(max.x, min.y), max, Point::new(min.x, max.y)];
    let mut sides = Vec::new();
    for (from, to) in corners.into_iter().circular_tuple_windows() {
        let (side, drawn) = (Edge::line(from, to), profile.links.iter().map(|link| link.traced));
        let nearest =
            drawn.min_by(|a, b| a.edge.distance_to(side.middle()).total_cmp(&b.edge.distance_to(side.middle())));
        sides.extend(nearest.map(|traced| traced.along(side)));
    }
    Contour(sides)
}

/// Makes sure that the stock less the cuts is the profile.
fn check_sum(profile: &HalfProfile, stock: &Contour, sections: &[Contour]) -> Result<()> {
    let mut drawn = Contour(profile.links.iter().map(|link| link.traced).collect());
    drawn.reverse();
    // Every point of the stock lies in the part or in one cut, so none may be in an odd number of them all.
    let all = [stock, &drawn].into_iter().chain(sections).map(|contour| Region(vec![contour.clone()])).collect();
    let unexplained = Region::combined(planar::Operation::Xor, all, profile.tolerance.scaled(4.0))?;
    let Some(measures) = Measures::of(unexplained.traced().map(|traced| &traced.edge)) else { return Ok(()) };
    let [x, radius] = [measures.centroid.x, measures.centroid.y].map(|value| profile.tolerance.tidy(value));
    Err(Error::invalid(format!(
        "no steps and grooves make the profile near x={x}, radius {radius}: a tool cannot reach there"
    )))
}

fn sheet_of(feature: &TurnedFeature, section: Loop, inherited: &Attributes) -> Sheet {
    // What it is comes first, then where it is and how it is reached, and its sizes come last.
    let mut attributes = inherited.clone();
    let Description { name, parent, kind, operation, sweep, .. } = feature.description.clone();
    Description { name, kind, operation, sweep, ..Description::default() }.write(&mut attributes);
    if !feature.surfaces.is_empty() {
        attributes.set("surfaces", feature.surfaces.iter().join(","));
    }
    let words = [
        ("location", feature.location.map(Location::name)),
        ("parent", parent.as_deref()),
        ("primary_approach", feature.primary_approach.map(Approach::name)),
        ("secondary_approach", feature.secondary_approach.map(Approach::name)),
        ("thread", feature.thread.as_deref()),
    ];
    for (key, word) in words {
        if let Some(word) = word {
            attributes.set(key, word);
        }
    }
    if let Some(number) = feature.parent_surface {
        attributes.set("parent_surface", number);
    }
    feature.description.write(&mut attributes);

    let mut sheet = Sheet { attributes, loops: vec![section] };
    sheet.renumber();
    sheet
}

/// A row for each sheet.
fn table(model: &[Sheet]) -> Table {
    let mut table = Table::new(COLUMNS);
    for sheet in model {
        let edges = || sheet.loops[0].half_edges.iter().map(|half| &half.edge);
        table.push(COLUMNS.map(|key| match (key, sheet.attributes.get(key)) {
            ("x", _) => sheet.tolerance().tidy(edges().map(Edge::bounds).collect::<Bounds>().min.x).into(),
            // By Pappus's rule. A thread has no section, and so no volume.
            ("volume", _) => match Measures::of(edges()).filter(|_| sheet.loops[0].kind() == Kind::Face) {
                Some(section) => Number::rounded(TAU * section.centroid.y * section.area, 7).0.into(),
                None => Cell::Empty,
            },
            ("surfaces", None) => Cell::List(Vec::new()),
            ("surfaces", Some(list)) => Cell::List(list.split(',').map(|number| Cell::value(Some(number))).collect()),
            (_, value) => Cell::value(value),
        }));
    }
    table
}
