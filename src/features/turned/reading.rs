//! Reads the half profile from a view: step 2 of the paper's section 3-2, where the half may be either.
//!
//! Given one or both halves of a view, this promises the profile of the half that tells most, with a warning of all
//! that a lathe cannot make, or an error if the view is not that of one round part.

use itertools::Itertools;

use super::axis::Axis;
use super::half_profile::HalfProfile;
use super::halves::Side;
use super::milled::{Flats, bridge_cross_holes, symbols};
use super::section::{Section, section};
use super::signs::Signs;
use super::threads::{Thread, names_without_roots, threads};
use super::view::{View, ViewHalf};
use crate::geom::{Placement, Point, Tolerance, Vector};
use crate::planar::ops::extract::refit::refitted;
use crate::planar::region::Region;
use crate::planar::region::contour::{Contour, Traced};
use crate::planar::{Measures, Operation};
use crate::sheet::{Number, Place, Units, Warnings, counted};
use crate::{Error, Result};

/// Halves that differ by more than this share of their area are not those of one round part with a keyway or a flat.
const MOST_DIFFERENCE: f64 = 0.15;
/// How many entities a warning names, so that it stays one line.
const MOST_NAMED: usize = 8;

/// What a view shows of a lathe part.
pub(super) struct Shown<'a> {
    pub profile: HalfProfile<'a>,
    pub threads: Vec<Thread<'a>>,
}

/// What is needed to read a view, besides its own lines.
pub(super) struct Reader<'r, 'a> {
    pub view: &'r View<'a>,
    pub signs: &'r Signs<'a>,
    pub units: Units,
    pub tolerance: Tolerance,
}

impl<'a> Reader<'_, 'a> {
    /// The profile of the `side` asked for, or of the side that tells most, and its threads.
    pub fn read(&self, side: Option<Side>, warnings: &mut Warnings) -> Result<Shown<'a>> {
        let (view, tolerance) = (self.view, self.tolerance);
        let halves = view.halves.iter().filter(|each| side.is_none_or(|side| each.half.side == side));
        let mut sections: Vec<(Section, Signs)> = halves.map(|each| self.section_of(each, warnings)).try_collect()?;
        // A half section shows the bore on one side alone. Otherwise the plainer or fuller side is the one without the
        // keyway.
        sections.sort_by(|(a, _), (b, _)| {
            let hollow_first = b.is_hollow(tolerance).cmp(&a.is_hollow(tolerance));
            hollow_first
                .then(a.guesses.cmp(&b.guesses))
                .then(b.contour.signed_area().total_cmp(&a.contour.signed_area()))
        });
        let mut cross_holes = Vec::new();
        for (section, signs) in &mut sections {
            let holes = bridge_cross_holes(&mut section.contour, signs, tolerance);
            cross_holes.extend(holes.into_iter().map(|(mouth, diameter)| (self.place(mouth, section.side), diameter)));
        }
        if let Some((place, diameter)) = cross_holes.first() {
            let diameter = Number(tolerance.tidy(*diameter));
            warnings.push(format!(
                "the dip at {place} is the mouth of a cross hole of diameter {diameter}, which is left to mill"
            ));
        }
        let Some((taken, signs)) = sections.first() else {
            return Err(Error::invalid("the view has nothing on that side of its axis"));
        };
        if let Some((other, _)) = sections.get(1) {
            compare_halves(taken, other, &view.axis, tolerance, warnings)?;
        }

        if let Some(wall) = taken.doubtful_bore {
            warnings.push(format!(
                "the line at {} was read as the wall of a bore, but with no hatching it may be the edge of a flat; \
                 hatch the section, or draw a bore in hidden lines",
                self.place(wall, taken.side)
            ));
        }

        let mut profile = HalfProfile::new(self.with_arcs(&taken.contour, warnings), tolerance);
        let left_end = Vector::x() * taken.contour.bounds().min.x;
        // A view from outside that draws its edges across the axis would draw a bore's mouth too.
        if sections.len() == 2 && view.rings_seen() > 0 && !taken.is_cut_open && profile.touches_axis() {
            for mouth in profile.close_bores() {
                let place = self.place(mouth + left_end, taken.side);
                warnings.push(format!(
                    "the notch at {place} has no edge across its mouth, so it is a slot and no bore; it was left out"
                ));
            }
        }

        let to_profile = Placement::translation(-left_end);
        let placed = |line: &Traced<'a>| line.along(to_profile.edge(&line.edge));
        let (mut left_out, signs) = (taken.left_out.iter().map(placed).collect_vec(), signs.placed(&to_profile));
        let threads = threads(&profile, &left_out, &signs, self.units);
        // A keyway may show in the other half alone.
        left_out.extend(sections[1..].iter().flat_map(|(other, _)| &other.left_out).map(placed));
        left_out.retain(|line| {
            threads.iter().all(|thread| thread.root.edge.distance_to(line.edge.middle()) > 2.0 * tolerance.get())
        });
        warn_of_ignored_lines(&left_out, warnings);
        warn_of_misnamed_threads(&threads, tolerance, warnings);
        for name in names_without_roots(&profile, &threads, &signs, self.units) {
            warnings.push(format!(
                "the thread {name} has no line for its root, so its length is not known, and it is not among the features"
            ));
        }
        Ok(Shown { profile, threads })
    }

    /// The section of one half, and the signs as that half sees them.
    fn section_of(&self, each: &ViewHalf<'a>, warnings: &mut Warnings) -> Result<(Section<'a>, Signs<'a>)> {
        let (half, signs) = (&*each.half, self.signs.placed(&each.half.placement));
        let other = self.view.halves.iter().find(|other| other.half.side != half.side).map(ViewHalf::body);
        let symbols = symbols(half, each.body(), other, &signs);
        let body = half.without(each.body(), &symbols);
        if let Some(&symbol) = symbols.first() {
            let place = self.place(half.arrangement.edge(half.arrangement.ring(symbol)[0]).start, half.side);
            let count = counted(symbols.len(), "symbol");
            warnings.notice(format!("passed over {count} on the outline (the first is at {place})"));
        }

        let flats = Flats::all(half, &body);
        if let Some(odd) = flats.iter().find(|flats| !flats.are_hexagon_across_corners(&body)) {
            return Err(Error::invalid(format!(
                "the view shows flats near {}, and not across the corners of a hexagon, so it does not give the diameter \
                 to turn; draw the blank that is turned",
                self.place(odd.cusp, half.side)
            )));
        }
        if let Some(hexagon) = flats.first().filter(|_| half.side == Side::Upper || other.is_none()) {
            let place = self.place(hexagon.cusp, half.side);
            warnings.push(format!("the hexagon near {place} is turned to its corners, and is left to mill"));
        }

        let section = section(half, &body, &signs, self.units).ok_or_else(|| {
            Error::invalid(
                "the lines within the view do not bound one solid, so it may be an assembly; \
                 leave out the others' lines with select-loops or --skip-layer, or try --side",
            )
        })?;
        Ok((section, signs))
    }

    /// A contour with the arcs that were exported as equal chords made arcs again.
    fn with_arcs(&self, contour: &Contour<'a>, warnings: &mut Warnings) -> Contour<'a> {
        // The longest edge is no chord, so no run is parted by starting there.
        let mut chain = contour.0.clone();
        let longest = chain.iter().position_max_by(|a, b| a.edge.length().total_cmp(&b.edge.length()));
        chain.rotate_left(longest.unwrap_or(0));
        let arcs = refitted(&chain, self.tolerance.get());
        if arcs.len() == chain.len() {
            return contour.clone();
        }
        warnings.notice("runs of chords that lie on a circle were read as arcs");
        Contour(arcs)
    }

    fn place(&self, point: Point, side: Side) -> Place {
        place_in_drawing(point, side, &self.view.axis, self.tolerance)
    }
}

fn warn_of_misnamed_threads(threads: &[Thread], tolerance: Tolerance, warnings: &mut Warnings) {
    for thread in threads {
        let radius = thread.major_radius();
        if let Some(name) = thread.name.as_ref().filter(|name| name.diameter.is_some() && !name.has_radius(radius)) {
            let drawn = Number(tolerance.tidy(2.0 * radius));
            warnings
                .push(format!("the thread {} is drawn at a diameter of {drawn}; the lines were followed", name.text));
        }
    }
}

/// Warns where the two halves differ a little, and fails where they differ much.
fn compare_halves(
    taken: &Section,
    other: &Section,
    axis: &Axis,
    tolerance: Tolerance,
    warnings: &mut Warnings,
) -> Result<()> {
    // What the outside of a half section shows solid, the inside may show hollow, and that is no difference.
    let are_drawn_alike = taken.is_hollow(tolerance) == other.is_hollow(tolerance);
    let operation = if are_drawn_alike { Operation::Xor } else { Operation::Difference };
    let regions = vec![Region(vec![taken.contour.clone()]), Region(vec![other.contour.clone()])];
    let difference = Region::combined(operation, regions, tolerance.scaled(4.0))?;
    let Some(measures) = Measures::of(difference.traced().map(|traced| &traced.edge)) else { return Ok(()) };

    let (area, place) =
        (Number::rounded(measures.area, 3), place_in_drawing(measures.centroid, taken.side, axis, tolerance));
    let differ = format!("the two halves of the view differ by an area of {area} round {place}");
    if measures.area > MOST_DIFFERENCE * taken.contour.signed_area() {
        return Err(Error::invalid(format!("{differ}, so it is an assembly or no lathe part; --side takes one half")));
    }
    warnings.push(format!("{differ}, as at a keyway or a flat; the plainer half was taken, and --side chooses"));
    Ok(())
}

fn warn_of_ignored_lines(lines: &[Traced], warnings: &mut Warnings) {
    let entities = lines.iter().map(|line| &line.half.entity).sorted().dedup().collect_vec();
    if !entities.is_empty() {
        let names = entities.iter().take(MOST_NAMED).join(", ");
        let more = if entities.len() > MOST_NAMED { " ..." } else { "" };
        warnings.push(format!(
            "left out lines that no turning makes, and that may be left to mill, such as keyways, flats and holes off the axis (entities {names}{more})"
        ));
    }
}

/// Where a point of one half lies in the drawing.
fn place_in_drawing(point: Point, side: Side, axis: &Axis, tolerance: Tolerance) -> Place {
    Place(axis.point(if side == Side::Lower { Point::new(point.x, -point.y) } else { point }), tolerance)
}
