//! Takes an assembly drawing apart into its parts.

use std::collections::BTreeMap;

use super::extract::countersink_rims;
use super::transform::place;
use crate::Result;
use crate::geom::{Bounds, Placement, Point};
use crate::planar::query::classify::in_millimetres;
use crate::planar::query::condition::Condition;
use crate::planar::query::congruence::{Catalogue, Figure};
use crate::planar::query::select::Selector;
use crate::planar::region::contour::Contour;
use crate::planar::region::material::{Material, warn_of_open_loops};
use crate::planar::support::threads::map_range;
use crate::sheet::{Cell, Kind, Length, Sheet, Table, Warnings};

/// Which holes are filled by parts of their own.
#[derive(Clone, Debug, Default)]
pub enum Inserts {
    /// None: every hole is empty.
    #[default]
    None,
    /// Every hole of a plate but the plain round ones. The holes of an insert are empty.
    Shaped,
    /// Those that meet all these conditions.
    Where(Vec<Condition>),
}

/// Explodes sheets one after another. Part and item numbers run on from sheet to sheet.
#[derive(Default)]
pub struct Exploder {
    /// Which holes are filled by parts of their own.
    pub inserts: Inserts,
    /// Lays the parts out in rows, with a gap between them or else one that suits their size.
    pub spread: Option<Option<Length>>,
    catalogue: Catalogue,
    parts: usize,
    /// For each item, the numbers of its parts and the cells that describe it.
    items: BTreeMap<usize, (Vec<usize>, Vec<Cell>)>,
}

/// An outer boundary, then the holes, all counter-clockwise.
struct Part<'a> {
    contours: Vec<Contour<'a>>,
    bounds: Bounds,
}

impl Exploder {
    /// A sheet for each part, with `part` and `item` numbers, in reading order. A shared wall goes to both parts.
    pub fn explode(&mut self, sheet: &Sheet, warnings: &mut Warnings) -> Result<Vec<Sheet>> {
        warn_of_open_loops(sheet, "check-loops shows why they do not close", warnings);
        // Two circles that were read as a countersink are a bush to one who asks for inserts.
        let rims = if matches!(self.inserts, Inserts::None) { Vec::new() } else { countersink_rims(sheet)? };
        let with_rims =
            (!rims.is_empty()).then(|| Sheet { loops: [&sheet.loops[..], &rims].concat(), ..sheet.clone() });
        let sheet = with_rims.as_ref().unwrap_or(sheet);
        let material = Material::of(sheet, warnings)?;
        let members = self.members(sheet, &material, warnings)?;
        let parts = map_range(members.len(), material.size(), |i| {
            let mut contours: Vec<Contour> = members[i].iter().map(|&cycle| material.contour(cycle)).collect();
            for contour in contours.iter_mut() {
                contour.start_leftmost();
            }
            Part { bounds: contours[0].bounds(), contours }
        });

        let sizes = parts.iter().map(|part| part.bounds.size().mean()).sum::<f64>() / parts.len() as f64;
        let gap = self.spread.map(|gap| gap.map_or(Ok(sizes / 5.0), |gap| gap.resolve(sheet.units()))).transpose()?;
        let whole: Bounds = parts.iter().map(|part| part.bounds).collect();
        let (mut sheets, mut top) = (Vec::with_capacity(parts.len()), whole.max.y);
        for row in reading_order(parts) {
            let mut left = whole.min.x;
            for part in &row {
                let mut own = self.numbered(part, sheet);
                if let Some(gap) = gap {
                    let corner = Point::new(part.bounds.min.x, part.bounds.max.y);
                    place(&mut own, &Placement::translation(Point::new(left, top) - corner));
                    left += part.bounds.size().x + gap;
                }
                sheets.push(own);
            }
            top -= row.iter().map(|part| part.bounds.size().y).fold(0.0, f64::max) + gap.unwrap_or(0.0);
        }
        Ok(sheets)
    }

    /// The parts list of all the sheets so far: a row for each item.
    pub fn table(&self) -> Table {
        let mut table =
            Table::new(["item", "quantity", "parts", "units", "width", "height", "area", "perimeter", "holes"]);
        for (&item, (parts, cells)) in &self.items {
            let numbers =
                [item.into(), parts.len().into(), Cell::List(parts.iter().map(|&part| part.into()).collect())];
            table.push(numbers.into_iter().chain(cells.iter().cloned()));
        }
        table
    }

    /// For each part, its outer cycle and then its holes.
    fn members(&self, sheet: &Sheet, material: &Material, warnings: &mut Warnings) -> Result<Vec<Vec<usize>>> {
        let cycles = &material.cycles;
        let chosen = match &self.inserts {
            Inserts::Where(conditions) => {
                let mut selector = Selector::new(conditions.clone(), false);
                let chosen = selector.verdicts(sheet, warnings)?;
                selector.finish().map(|()| chosen)?
            }
            Inserts::None | Inserts::Shaped => Vec::new(),
        };
        let mut is_host = vec![false; cycles.len()];
        for host in cycles.iter().filter_map(|cycle| cycle.inside) {
            is_host[host] = true;
        }
        let mut inwards: Vec<usize> = (0..cycles.len()).filter(|&i| cycles[i].repeats.is_none()).collect();
        inwards.sort_by_key(|&i| cycles[i].nesting);

        // For each cycle that bounds a part, the part's place in `members` and whether it is an insert.
        let mut part_of: Vec<Option<(usize, bool)>> = vec![None; cycles.len()];
        let mut members: Vec<Vec<usize>> = Vec::new();
        for i in inwards {
            let host = cycles[i].inside.and_then(|inside| part_of[inside]);
            let is_part = host.is_none_or(|(part, host_is_insert)| {
                members[part].push(i);
                match &self.inserts {
                    Inserts::None => false,
                    Inserts::Shaped => !host_is_insert && (is_host[i] || material.contour(i).0.len() > 1),
                    Inserts::Where(_) => chosen[cycles[i].owner],
                }
            });
            if is_part {
                part_of[i] = Some((members.len(), host.is_some()));
                members.push(vec![i]);
            }
        }
        if !matches!(self.inserts, Inserts::None) && !part_of.iter().flatten().any(|&(_, is_insert)| is_insert) {
            warnings.push("no hole was taken for an insert; --insert-if picks them, as in --insert-if shape=circle");
        }
        Ok(members)
    }

    fn numbered(&mut self, part: &Part, assembly: &Sheet) -> Sheet {
        let (scale, tolerance) = (in_millimetres(assembly), assembly.tolerance());
        let figure = Figure::new(part.contours.iter().flat_map(Contour::edges), scale);
        let item = self.catalogue.number(figure, tolerance.scaled(scale));
        self.parts += 1;
        let describe = || {
            let area =
                2.0 * part.contours[0].signed_area() - part.contours.iter().map(Contour::signed_area).sum::<f64>();
            let sizes =
                [part.bounds.size().x, part.bounds.size().y, area, part.contours.iter().map(Contour::length).sum()];
            let sizes = sizes.map(|size| tolerance.tidy(size).into());
            let cells = [assembly.attributes.get("units").into()].into_iter().chain(sizes);
            (Vec::new(), cells.chain([(part.contours.len() - 1).into()]).collect())
        };
        self.items.entry(item).or_insert_with(describe).0.push(self.parts);
        let mut sheet = assembly.reshaped(part.contours.iter().map(|contour| contour.to_loop(Kind::Face)).collect());
        sheet.attributes = sheet.attributes.with("part", self.parts).with("item", item);
        sheet
    }
}

/// Rows from the top, each from the left. A part joins a row if its middle is level with every part in it.
fn reading_order(mut parts: Vec<Part>) -> Vec<Vec<Part>> {
    parts.sort_by(|a, b| b.bounds.max.y.total_cmp(&a.bounds.max.y).then(a.bounds.min.x.total_cmp(&b.bounds.min.x)));
    let (mut rows, mut floor) = (Vec::<Vec<Part>>::new(), f64::INFINITY);
    for part in parts {
        let bottom = part.bounds.min.y;
        match rows.last_mut().filter(|_| part.bounds.centre().y > floor) {
            Some(row) => {
                row.push(part);
                floor = floor.max(bottom);
            }
            None => {
                rows.push(vec![part]);
                floor = bottom;
            }
        }
    }
    for row in rows.iter_mut() {
        row.sort_by(|a, b| a.bounds.min.x.total_cmp(&b.bounds.min.x));
    }
    rows
}
