//! Form features: convex components, combined wherever they share a face of the part.

use itertools::Itertools;

use super::access::Cone;
use super::convex::Component;
use crate::solid::mesh::body::Body;

/// Takes each child that shares a face with its parent out of that, and unites the siblings that share one.
///
/// The hull of the whole part stays as it is, since it shares faces with nearly everything.
pub(super) fn combined(components: Vec<Component>) -> Vec<Component> {
    let mut slots = components.into_iter().map(Some).collect_vec();
    // For each component that has gone, the one that its children now have as their parent.
    let mut heirs = (0..slots.len()).map(Some).collect_vec();
    for i in 1..slots.len() {
        let Some(mut own) = slots[i].take() else { continue };
        own.parent = own.parent.and_then(|parent| heirs[parent]);
        let shares = |other: &Component| other.faces.iter().any(|face| own.faces.binary_search(face).is_ok());
        let is_host = |&other: &usize| {
            slots[other].as_ref().is_some_and(|host| {
                shares(host)
                    && (Some(other) == own.parent && host.level + 1 == own.level
                        || host.parent == own.parent && host.level == own.level)
            })
        };
        let Some(place) = (1..i).find(is_host) else {
            slots[i] = Some(own);
            continue;
        };
        if let Some(host) = &mut slots[place] {
            let is_sibling = host.level == own.level;
            host.body = if is_sibling { Body::united([&host.body, &own.body]) } else { host.body.less(&own.body) };
            host.faces = host.faces.iter().merge(&own.faces).dedup().copied().collect();
            host.cone = Cone(host.cone.0 | if is_sibling { own.cone.0 } else { 0 });
            heirs[i] = if is_sibling { Some(place) } else { host.parent };
        }
    }
    let places = slots.iter().positions(Option::is_some).collect_vec();
    slots
        .into_iter()
        .flatten()
        .map(|own| Component { parent: own.parent.and_then(|parent| places.binary_search(&parent).ok()), ..own })
        .collect()
}
