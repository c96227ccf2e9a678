//! Plans the path of a wire, beam or jet round the material.

mod moves;
mod reach;
mod route;
mod start;

use std::sync::OnceLock;

use self::moves::{Cut, Moves};
use self::reach::{warn_of_the_unreached, warn_of_the_unroughed};
use self::start::Leads;
use crate::planar::ops::boolean::Operation;
use crate::planar::region::contour::Contour;
use crate::planar::region::material::{Material, warn_of_open_loops};

use crate::drawing::{Program, Step};
use crate::geom::{Edge, Tolerance};
use crate::planar::ops::transform::{convert, in_units_of_first};
use crate::planar::region::Region;
use crate::planar::region::room::Boundary;
use crate::planar::support::threads::map_range;
use crate::sheet::{Length, Number, Place, Sheet, Units, Warnings, counted};
use crate::{Error, Result};

/// The default length of the lead-in to a part's outside, in millimetres.
const LEAD: f64 = 2.0;
/// The default depth of a skim pass, in millimetres.
const SKIM: f64 = 0.01;
/// Under compensation, inside radii are this many millimetres larger than the wire's.
const RADIUS_MARGIN: f64 = 0.003;

/// How the material is to be cut out. Lengths without a unit are in the first sheet's.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Cutting {
    /// The width of the cut, all of which is taken from the scrap.
    pub kerf: Length,
    /// How many finishing passes follow the first.
    pub skims: u32,
    /// What each of them takes off. By default 0.01 mm.
    pub skim_stock: Option<Length>,
    /// The length left uncut until the machine has stopped for the operator.
    pub tab: Option<Length>,
    /// The longest lead-in. By default an opening is started where it has most room, and a part 2 mm outside it.
    pub lead: Option<Length>,
    /// Program the part's own edge, and have the machine offset it.
    pub compensate: bool,
    /// Cut with the material on the right, and not on the left.
    pub reverse: bool,
}

/// The closed paths of the wire's centre in one pass, each with the scrap on its right.
type Paths = Vec<Vec<Edge>>;

impl Cutting {
    /// One pass, with no tab.
    pub fn new(kerf: Length) -> Self {
        Self { kerf, skims: 0, skim_stock: None, tab: None, lead: None, compensate: false, reverse: false }
    }

    /// Plans the cuts round all the sheets, which lie on one workpiece. Warns of what the wire cannot reach.
    pub fn plan(&self, mut sheets: Vec<Sheet>, warnings: &mut Warnings) -> Result<Program> {
        if self.compensate && self.skims > 0 && self.tab.is_some() {
            return Err(Error::invalid("skim passes round a tab run to and fro, which compensation cannot follow"));
        }
        let no_units =
            "the sheet does not say its units, and the machine must be told; name them with extract-loops --units";
        let drawn = sheets.first().map_or(Some(Units::MM), Sheet::units).ok_or_else(|| Error::invalid(no_units))?;
        let units = if drawn == Units::INCH { drawn } else { Units::MM };
        sheets.iter_mut().try_for_each(|sheet| convert(sheet, Some(units)))?;
        let (sheets, tolerance) = in_units_of_first(sheets)?;
        let length = |given: Length| Ok::<_, Error>(given.resolve(Some(drawn))? * drawn.in_units(units));
        let (millimetre, lead) = (Units::MM.in_units(units), self.lead.map(length).transpose()?);
        let (radius, stock) = (length(self.kerf)? / 2.0, self.skim_stock.map_or(Ok(SKIM * millimetre), length)?);
        let margin = if self.compensate { RADIUS_MARGIN * millimetre } else { 0.0 };

        let material = workpiece(&sheets, tolerance, warnings)?;
        let wire = material.grown(radius + margin, tolerance)?;
        if wire.0.is_empty() {
            return Err(Error::invalid("there is no material to cut"));
        }
        warn_of_the_unreached(&material, &wire, radius + margin, tolerance, warnings)?;
        let distances: Vec<f64> = (0..=self.skims).rev().map(|left| radius + f64::from(left) * stock).collect();
        let rough = |distance: &f64| material.grown(distance + margin, tolerance).map(|region| paths(&region));
        let rough: Vec<Paths> = distances[..self.skims as usize].iter().map(rough).collect::<Result<_>>()?;

        let inside = hosts(&wire, tolerance)?;
        if let Some(first) = rough.first() {
            warn_of_the_unroughed(first, &wire, distances[0], tolerance, warnings);
        }
        let leads =
            Leads { most: lead, outside: LEAD * millimetre, shrunk_by: self.compensate.then_some(radius + margin) };
        let cuts = cuts(&wire, rough, &distances, &inside, leads, tolerance);
        let short = |cut: &&Cut| cut.passes.len() < distances.len();
        if let Some(first) = cuts.iter().find(short) {
            let (count, place) =
                (counted(cuts.iter().filter(short).count(), "contour"), Place(first.start.foot, tolerance));
            warnings.push(format!(
                "no room for every rough pass in {count} (the first at {place}); those passes are left out"
            ));
        }
        if self.skims > 0 && self.tab.is_none() && cuts.iter().any(|cut| !cut.is_opening) {
            warnings.push("a part falls after its first pass and cannot be skimmed; --tab holds it");
        }

        // The wire takes its radius from each end of the tab.
        let tab = self.tab.map(length).transpose()?.map(|tab| tab + 2.0 * radius);
        let moves = Moves { tab, reverse: self.reverse, tolerance };
        let names = sheets.iter().filter_map(|sheet| sheet.attributes.get("name"));
        let mut steps: Vec<Step> =
            itertools::Itertools::dedup(names).map(|name| Step::Comment(format!("drawing {name}"))).collect();
        steps.push(Step::Comment(format!("kerf {} {units}", Number(tolerance.tidy(2.0 * radius)))));
        let starts: Vec<_> = cuts.iter().map(|cut| cut.start.hole).collect();
        for (number, cut) in (1..).zip(route::route(&starts, &inside).into_iter().map(|i| &cuts[i])) {
            let (what, room) = (if cut.is_opening { "opening" } else { "outside" }, 2.0 * (cut.start.room() + radius));
            let comment = format!("cut {number}: {what}, start hole up to {} across", Number::rounded(room, 3));
            steps.extend([Step::Comment(comment), Step::Rapid(cut.start.hole), Step::On]);
            if !(self.compensate && moves.compensated(cut, margin, &mut steps)) {
                if self.compensate {
                    let place = Place(cut.start.hole, tolerance);
                    warnings.push(format!(
                        "no room to lead in with compensation at {place}; that cut follows the wire's centre"
                    ));
                }
                moves.plain(cut, &mut steps);
            }
            steps.push(Step::Off);
        }
        Ok(Program { units, steps })
    }
}

fn paths(region: &Region) -> Paths {
    region.0.iter().map(|contour| contour.edges().copied().collect()).collect()
}

/// The material of all the sheets, with a warning if some edges lie within it and so will not be cut.
fn workpiece<'a>(sheets: &'a [Sheet], tolerance: Tolerance, warnings: &mut Warnings) -> Result<Region<'a>> {
    let (mut regions, mut drawn) = (Vec::new(), 0.0);
    for sheet in sheets {
        warn_of_open_loops(sheet, "only closed loops are cut", warnings);
        let material = Material::of(sheet, warnings)?;
        let distinct = (0..material.cycles.len()).filter(|&i| material.cycles[i].repeats.is_none());
        drawn += distinct.map(|i| material.contour(i).length()).sum::<f64>();
        regions.push(material.region());
    }
    let whole = Region::combined(Operation::Union, regions, tolerance)?;
    if drawn - whole.0.iter().map(Contour::length).sum::<f64>() > 4.0 * tolerance.get() * whole.size() as f64 {
        warnings.push("some loops touch along a wall or overlap, and are cut as one; explode --spread parts them");
    }
    Ok(whole)
}

/// For each contour, the one that it lies in.
fn hosts(region: &Region, tolerance: Tolerance) -> Result<Vec<Option<usize>>> {
    let mut sheet = Sheet { loops: region.to_loops(), ..Sheet::default() };
    sheet.attributes.set_number("tolerance", tolerance.get());
    let material = Material::of(&sheet, &mut Warnings::default())?;
    let host = |cycle: Option<usize>| Some(material.cycles[material.cycles[cycle?].inside?].owner);
    Ok(material.cycle_of_each(sheet.loops.len()).into_iter().map(host).collect())
}

/// A cut for each contour of the last pass, with those contours of the `rough` passes that go with it alone.
fn cuts(
    wire: &Region,
    rough: Vec<Paths>,
    distances: &[f64],
    inside: &[Option<usize>],
    leads: Leads,
    tolerance: Tolerance,
) -> Vec<Cut> {
    let (last, all) = (paths(wire), wire.edges());
    let contour_of: Vec<usize> =
        last.iter().enumerate().flat_map(|(i, path)| std::iter::repeat_n(i, path.len())).collect();
    let boundary = Boundary::new(&all);
    let mut passes = vec![Vec::new(); last.len()];
    for (pass, paths) in rough.into_iter().enumerate() {
        let mut claims = vec![Vec::new(); last.len()];
        for path in paths {
            let beside = path.iter().map(|edge| boundary.nearest(edge.middle()).map(|(i, _)| contour_of[i]));
            if let Ok(Some(contour)) = itertools::Itertools::all_equal_value(&mut { beside }) {
                claims[contour].push(path);
            }
        }
        for (own, mut claims) in passes.iter_mut().zip(claims).filter(|(_, claims)| claims.len() == 1) {
            own.extend(claims.pop().map(|path| (pass, path, distances[pass])));
        }
    }
    // A piece of scrap is bounded by one opening and the parts in it, or by the outermost parts.
    let is_opening: Vec<bool> = wire.0.iter().map(|contour| contour.signed_area() < 0.0).collect();
    let scrap_of = |i: usize| if is_opening[i] { i } else { inside[i].unwrap_or(last.len()) };
    let mut scraps = vec![Vec::new(); last.len() + 1];
    for (i, path) in last.iter().enumerate() {
        scraps[scrap_of(i)].extend_from_slice(path);
    }
    let rims: Vec<OnceLock<Boundary>> = scraps.iter().map(|_| OnceLock::new()).collect();
    map_range(last.len(), 16 * all.len(), |i| {
        let (is_opening, scrap) = (is_opening[i], scrap_of(i));
        let rim = || rims[scrap].get_or_init(|| Boundary::new(&scraps[scrap]));
        let most = leads.most.unwrap_or(if is_opening { wire.0[i].bounds().size().min() / 2.0 } else { leads.outside });
        let start = (is_opening && scraps[i].len() == last[i].len()).then(|| start::in_opening(&last[i])).flatten();
        let start = match start
            .filter(|start| leads.may_join(&last[i][start::nearest(&last[i], start.foot).0], start.foot, tolerance))
        {
            Some(start) => start.within(most),
            None => start::beside(
                &last[i],
                |edge| leads.may_join(edge, edge.middle(), tolerance),
                rim(),
                most,
                tolerance.get(),
            ),
        };
        // A rough pass that does not come by the start cannot be reached from it.
        let reached = |(_, path, distance): &&(usize, Vec<Edge>, f64)| {
            let apart = crate::geom::distance(start::nearest(path, start.foot).1, start.foot);
            apart <= (distance - distances[distances.len() - 1]) * 1.5 + tolerance.get() && apart < start.room()
        };
        let finish = (distances.len() - 1, last[i].clone(), distances[distances.len() - 1]);
        Cut { start, passes: passes[i].iter().filter(reached).cloned().chain([finish]).collect(), is_opening }
    })
}
