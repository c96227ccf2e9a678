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

/// Parts with about so many edges are traced at once. All of them would take as much memory again as their sheet.
const EDGES_IN_A_BATCH: usize = 65_536;

struct Part {
    /// Its outer cycle, then those of its holes.
    cycles: Vec<usize>,
    bounds: Bounds,
}

/// A part's outer boundary and then its holes, all counter-clockwise.
struct Outlined<'a> {
    contours: Vec<Contour<'a>>,
    figure: Figure,
}

impl Part {
    fn outlined<'a>(&self, material: &Material<'a>, scale: f64) -> Outlined<'a> {
        let mut contours: Vec<Contour> = self.cycles.iter().map(|&cycle| material.contour(cycle)).collect();
        for contour in contours.iter_mut() {
            contour.start_leftmost();
        }
        Outlined { figure: Figure::new(contours.iter().flat_map(Contour::edges), scale), contours }
    }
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
        let boxes = map_range(members.len(), material.size(), |i| material.contour(members[i][0]).bounds());
        let parts: Vec<Part> = members.into_iter().zip(boxes).map(|(cycles, bounds)| Part { cycles, bounds }).collect();

        let sizes = parts.iter().map(|part| part.bounds.size().mean()).sum::<f64>() / parts.len() as f64;
        let gap = self.spread.map(|gap| gap.map_or(Ok(sizes / 5.0), |gap| gap.resolve(sheet.units()))).transpose()?;
        let whole: Bounds = parts.iter().map(|part| part.bounds).collect();
        let rows = reading_order(parts);
        let in_order: Vec<&Part> = rows.iter().flatten().collect();
        let (mut sheets, scale) = (Vec::with_capacity(in_order.len()), in_millimetres(sheet));
        let batches = material.size().div_ceil(EDGES_IN_A_BATCH).max(1);
        for batch in in_order.chunks(in_order.len().div_ceil(batches).max(1)) {
            let outlined = map_range(batch.len(), material.size(), |i| batch[i].outlined(&material, scale));
            for (part, outlined) in batch.iter().zip(outlined) {
                sheets.push(self.numbered(outlined, part.bounds, sheet));
            }
        }
        if let Some(gap) = gap {
            spread(&mut sheets, &rows, Point::new(whole.min.x, whole.max.y), gap);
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

    fn numbered(&mut self, Outlined { contours, figure }: Outlined, bounds: Bounds, assembly: &Sheet) -> Sheet {
        let (scale, tolerance) = (in_millimetres(assembly), assembly.tolerance());
        let item = self.catalogue.number(figure, tolerance.scaled(scale));
        self.parts += 1;
        let describe = || {
            let area = 2.0 * contours[0].signed_area() - contours.iter().map(Contour::signed_area).sum::<f64>();
            let sizes = [bounds.size().x, bounds.size().y, area, contours.iter().map(Contour::length).sum()];
            let sizes = sizes.map(|size| tolerance.tidy(size).into());
            let cells = [assembly.attributes.get("units").into()].into_iter().chain(sizes);
            (Vec::new(), cells.chain([(contours.len() - 1).into()]).collect())
        };
        self.items.entry(item).or_insert_with(describe).0.push(self.parts);
        let mut sheet = assembly.reshaped(contours.iter().map(|contour| contour.to_loop(Kind::Face)).collect());
        sheet.attributes = sheet.attributes.with("part", self.parts).with("item", item);
        sheet
    }
}

/// Lays the `sheets` of some `rows` of parts out from a top left `corner`, with a `gap` between them.
fn spread(sheets: &mut [Sheet], rows: &[Vec<Part>], corner: Point, gap: f64) {
    let (mut sheets, mut top) = (sheets.iter_mut(), corner.y);
    for row in rows {
        let mut left = corner.x;
        for (Part { bounds, .. }, sheet) in row.iter().zip(&mut sheets) {
            place(sheet, &Placement::translation(Point::new(left, top) - Point::new(bounds.min.x, bounds.max.y)));
            left += bounds.size().x + gap;
        }
        top -= row.iter().map(|part| part.bounds.size().y).fold(0.0, f64::max) + gap;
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
