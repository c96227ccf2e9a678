//! Says which loops an offset took away, split or ran together.

use std::cell::LazyCell;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::geom::Bounds;
use crate::planar::region::Region;
use crate::planar::region::contour::Contour;
use crate::planar::support::index::BoxIndex;
use crate::sheet::{Loop, Number, Sheet, Warnings};

/// For each loop, the contours of a region that it has a share in.
type Shares = FxHashMap<*const Loop, FxHashSet<usize>>;

fn owners<'a>(contour: &Contour<'a>) -> impl Iterator<Item = &'a Loop> + Clone {
    contour.0.chunk_by(|a, b| std::ptr::eq(a.owner, b.owner)).map(|run| run[0].owner)
}

fn shares(region: &Region) -> Shares {
    let mut shares = Shares::default();
    for (index, contour) in region.0.iter().enumerate() {
        for owner in owners(contour) {
            shares.entry(owner).or_default().insert(index);
        }
    }
    shares
}

/// Names the loops on the shrinking side that left no boundary or more than one, and those that now share one.
pub(super) fn warn_of_changes(sheet: &Sheet, before: &Region, after: &Region, distance: f64, warnings: &mut Warnings) {
    if before.0.len() == 1 && after.0.len() == 1 {
        return;
    }
    let shrinks = |contour: &Contour| contour.signed_area() * distance < 0.0;
    let (heirs, alike) = (shares(after), after.0.iter().map(shrinks).collect::<Vec<_>>());
    let (sources, boxes) = (shares(before), LazyCell::new(|| BoxIndex::new(after.0.iter().map(Contour::bounds))));
    for contour in before.0.iter().filter(|contour| shrinks(contour)) {
        let own: FxHashSet<_> = owners(contour).map(std::ptr::from_ref).collect();
        let left: FxHashSet<usize> = if own.iter().all(|owner| sources[owner].len() == 1) {
            own.iter().filter_map(|owner| heirs.get(owner)).flatten().copied().collect()
        } else {
            // A slot that crosses others bounds many islands, and the heirs of this one are only those within it.
            let bounds = contour.bounds();
            let is_own = |heir: &Contour| owners(heir).any(|owner| own.contains(&std::ptr::from_ref(owner)));
            let is_heir =
                |&heir: &usize| bounds.holds(Bounds::at(after.0[heir].0[0].edge.start)) && is_own(&after.0[heir]);
            boxes.overlapping(bounds).filter(is_heir).collect()
        };
        let fate = match left.iter().filter(|&&heir| alike[heir]).count() {
            _ if left.is_empty() => "vanished".to_owned(),
            count @ 2.. => format!("split into {count}"),
            _ => continue,
        };
        warnings.push(format!("{} {fate} at an offset of {}", named(sheet, contour.main_owner()), Number(distance)));
    }

    let were_apart = |a: &Loop, b: &Loop| sources[&std::ptr::from_ref(a)].is_disjoint(&sources[&std::ptr::from_ref(b)]);
    let merged = after
        .0
        .iter()
        .filter(|contour| owners(contour).nth(1).is_some())
        .filter_map(|contour| owners(contour).zip(owners(contour).skip(1)).find(|(a, b)| were_apart(a, b)));
    let mut merged = merged.map(|(a, b)| if a.id <= b.id { (a, b) } else { (b, a) });
    if let Some((a, b)) = merged.next() {
        let others = match merged.count() {
            0 => String::new(),
            count => format!(", as did others in {count} more places"),
        };
        warnings.push(format!(
            "{} ran into {} at an offset of {}{others}",
            named(sheet, a),
            named(sheet, b),
            Number(distance)
        ));
    }
}

pub(super) fn named(sheet: &Sheet, which: &Loop) -> String {
    let first = &which.half_edges[0];
    format!("loop {} (entity {} at {})", which.id, first.entity, sheet.place(first.edge.start))
}
