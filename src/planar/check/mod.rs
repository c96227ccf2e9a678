//! Finds drafting errors, and breaches of design rules.

mod faults;
pub(crate) mod finding;
mod holders;
pub(crate) mod narrows;
mod outlook;

use self::holders::Holders;
use super::arrangement::{Arrangement, PlainLoop};
use super::region::Region;
use crate::Result;
use crate::drawing::Sketch;
use crate::geom::{Edge, left_to_right, turn};
use crate::planar::check::finding::{Fault, Finding};
use crate::planar::ops::extract::drafting::{Drafting, TINY};
use crate::planar::ops::extract::drawn_in;
use crate::planar::region::material::Material;
use crate::sheet::{Attributes, Cell, HalfEdge, Kind, Length, Loop, Sheet, Table, Warnings};

/// By default an open end within this many tolerances of an edge is a gap, and beyond them a tail.
const WIDEST_GAP: f64 = 1000.0;

/// Which sharp corners count as a radius of zero.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Corners {
    /// Those that cut into the material, which no round tool can make.
    #[default]
    Inside,
    /// Those that jut out too.
    All,
    /// None: only arcs are checked.
    None,
}

/// The checks to make. Drafting errors are always looked for.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Rules {
    /// The least width of material.
    pub min_web: Option<Length>,
    /// The least width of an opening.
    pub min_slot: Option<Length>,
    /// The least radius of an arc.
    pub min_radius: Option<Length>,
    /// Which sharp corners breach `min_radius`.
    pub corners: Corners,
    /// Shorter edges are tiny. By default ten times the tolerance.
    pub min_edge: Option<Length>,
    /// An open end farther than this from any edge is a tail. By default a thousand times the tolerance.
    pub max_gap: Option<Length>,
    /// Sheets within whose material all material must lie.
    pub inside: Option<Vec<Sheet>>,
    /// Leave out the errors that extraction mended.
    pub skip_mended: bool,
}

/// Checks sheet after sheet by the same rules. The sheets of [`Rules::inside`] are worked on once, and not for each.
pub struct Checker<'a> {
    rules: &'a Rules,
    /// In each of the units that a sheet has had.
    holders: Vec<Holders>,
}

impl<'a> Checker<'a> {
    /// No sheet has been checked yet.
    pub fn new(rules: &'a Rules) -> Self {
        Self { rules, holders: Vec::new() }
    }

    /// The findings in `sheet`, by kind and then from left to right.
    pub fn check(&mut self, sheet: &Sheet, warnings: &mut Warnings) -> Result<Vec<Finding>> {
        let serves = |holders: &&Holders| holders.units == sheet.units();
        if let Some(sheets) = &self.rules.inside
            && !self.holders.iter().any(|holders| serves(&holders))
        {
            self.holders.push(Holders::new(sheets, sheet.units(), warnings)?);
        }
        self.rules.findings(sheet, self.holders.iter().find(serves), warnings)
    }
}

impl Rules {
    /// The findings in `sheet`, by kind and then from left to right. For many sheets, a [`Checker`] is quicker.
    pub fn check(&self, sheet: &Sheet, warnings: &mut Warnings) -> Result<Vec<Finding>> {
        Checker::new(self).check(sheet, warnings)
    }

    fn findings(&self, sheet: &Sheet, holders: Option<&Holders>, warnings: &mut Warnings) -> Result<Vec<Finding>> {
        let tolerance = sheet.tolerance();
        let length = |given: Option<Length>| given.map(|given| given.resolve(sheet.units())).transpose();
        let mut findings = self.drafting_errors(
            sheet,
            length(self.max_gap)?.unwrap_or(WIDEST_GAP * tolerance.get()),
            length(self.min_edge)?.unwrap_or(TINY * tolerance.get()),
        )?;

        if self.min_web.or(self.min_slot).or(self.min_radius).is_some() || self.inside.is_some() {
            let region = Material::region_of(sheet, warnings)?;
            for (fault, limit) in [(Fault::Web, self.min_web), (Fault::Slot, self.min_slot)] {
                findings.extend(
                    length(limit)?.into_iter().flat_map(|limit| narrows::narrows(&region, fault, limit, tolerance)),
                );
            }
            findings.extend(
                length(self.min_radius)?.into_iter().flat_map(|limit| self.tight(&region, limit, tolerance.get())),
            );
            if let Some(holders) = holders {
                findings.extend(holders.outside(region, sheet)?);
            }
        }
        findings.sort_by(|a, b| a.fault.cmp(&b.fault).then(left_to_right(a.point, b.point)));
        findings.dedup();
        Ok(findings)
    }

    fn drafting_errors(&self, sheet: &Sheet, widest_gap: f64, shortest: f64) -> Result<Vec<Finding>> {
        let cut = sheet.loops.iter().filter(|each| each.kind() != Kind::Guide);
        let mut findings = Vec::new();
        if PlainLoop::each(cut.clone(), sheet.tolerance()).is_some() {
            // Loops that are closed and touch nothing can have no other fault, and need no arrangement.
            let halves = cut.flat_map(|each| &each.half_edges);
            findings.extend(halves.filter_map(|half| faults::tiny(half, shortest)));
        } else {
            let sketch = Sketch::of_sheet(sheet);
            let sources = drawn_in(&sketch);
            let drafting = Drafting { arrangement: &Arrangement::new(&sources, sheet.tolerance())?, sources: &sources };
            findings = drafting.faults(widest_gap, shortest);
            // What extraction would mend is still in this sheet.
            findings.extend(drafting.mends().into_iter().map(|finding| Finding { mended: false, ..finding }));
        }
        if !self.skip_mended {
            let halves = sheet.loops.iter().flat_map(|each| &each.half_edges);
            let records = halves.filter_map(|half| half.attributes.get("mended")).flat_map(|list| list.split(','));
            findings.extend(records.filter_map(Finding::from_record));
        }
        Ok(findings)
    }

    /// The arcs and corners that are tighter than `limit`.
    fn tight(&self, region: &Region, limit: f64, tolerance: f64) -> Vec<Finding> {
        let mut findings = Vec::new();
        for (traced, next) in region.0.iter().flat_map(|contour| contour.0.iter().zip(contour.0.iter().cycle().skip(1)))
        {
            if let Some(arc) = traced.edge.arc.filter(|arc| arc.radius < limit - tolerance) {
                findings.push(Finding::new(
                    Fault::Radius,
                    traced.edge.middle(),
                    Some(arc.radius),
                    [&traced.half.entity],
                ));
            }
            let angle = turn(traced.edge.tangent(1.0), next.edge.tangent(0.0));
            // A corner is sharp if rounding it to the limit would move it.
            let is_sharp = limit * (1.0 - (angle / 2.0).cos()) > tolerance;
            if is_sharp && (self.corners == Corners::All || self.corners == Corners::Inside && angle < 0.0) {
                findings.push(Finding::new(
                    Fault::Radius,
                    traced.edge.finish,
                    Some(0.0),
                    [&traced.half.entity, &next.half.entity],
                ));
            }
        }
        findings
    }
}

impl Finding {
    /// The table of the findings in `sheet`, which is the `number`th.
    pub fn table(number: usize, sheet: &Sheet, findings: &[Self]) -> Table {
        let mut table = Table::new(["sheet", "finding", "x", "y", "size", "mended", "entities"]);
        let tidy = |value: f64| Cell::from(sheet.tolerance().tidy(value));
        for Self { fault, point, size, entities, mended } in findings {
            let (mended, entities) =
                (if *mended { "yes" } else { "no" }, Cell::List(entities.iter().cloned().map(Cell::Text).collect()));
            let size = size.map_or(Cell::Empty, tidy);
            table.push([
                number.into(),
                fault.name().into(),
                tidy(point.x),
                tidy(point.y),
                size,
                mended.into(),
                entities,
            ]);
        }
        table
    }

    /// A sheet to lay over `sheet`, with a ring round each finding. The rings are guides, and so no material.
    pub fn markers(sheet: &Sheet, findings: &[Self]) -> Sheet {
        /// A ring's radius as a share of the sheet's longer side.
        const RING: f64 = 0.008;
        let (radius, tolerance) = (RING * sheet.bounds().size().max(), sheet.tolerance());
        let marker = |finding: &Self| {
            let kind = Attributes::default().with("kind", Kind::Guide).with("style", "solid").with("layer", "FINDINGS");
            let mut attributes =
                kind.with("finding", finding.fault.name()).with("entities", finding.entities.join(","));
            if let Some(size) = finding.size {
                attributes.set_number("size", tolerance.tidy(size));
            }
            let ring = Edge::circle(finding.point, radius.max(TINY * tolerance.get()));
            Loop::out_and_back(
                attributes,
                vec![HalfEdge::new(ring, finding.entities.first().cloned().unwrap_or_default())],
            )
        };
        let mut markers = sheet.reshaped(findings.iter().map(marker).collect());
        markers.attributes = markers.attributes.without(|key| matches!(key, "part" | "label" | "feature"));
        markers
    }
}
