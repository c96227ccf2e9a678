//! Form feature decomposition, as section 2 of the paper outlines it.
//!
//! Given convex components, this promises fewer volumes that make the same part: components that share an original
//! face are parts of one feature, and are combined.

use itertools::Itertools;

use super::convex::Component;
use crate::solid::mesh::body::Body;

/// Takes each child that shares a face with its parent out of that, and unites the siblings that share one.
///
/// The hull of the whole part stays as it is, since it shares faces with nearly everything.
pub(super) fn combined(components: Vec<Component>) -> Vec<Component> {
    let mut features: Vec<Component> = Vec::new();
    // For each component so far, the feature that its children have as their parent.
    let mut heirs: Vec<Option<usize>> = Vec::new();
    for mut component in components {
        component.parent = component.parent.and_then(|parent| heirs[parent]);
        let host = (1..features.len()).find(|&place| combines_with(&component, &features[place], place));
        match host {
            None => {
                heirs.push(Some(features.len()));
                features.push(component);
            }
            Some(place) => {
                let host = &mut features[place];
                host.faces = host.faces.iter().merge(&component.faces).dedup().copied().collect();
                if host.level == component.level {
                    host.body = Body::united([&host.body, &component.body]);
                    host.cone = host.cone.union(component.cone);
                    heirs.push(Some(place));
                } else {
                    // Its children do what the host does, and so become the host's siblings.
                    host.body = host.body.less(&component.body);
                    heirs.push(host.parent);
                }
            }
        }
    }
    features
}

/// Whether a component shares a face with the feature at some `place`, and is its child or its sibling.
fn combines_with(component: &Component, feature: &Component, place: usize) -> bool {
    let is_child = component.parent == Some(place) && component.level == feature.level + 1;
    let is_sibling = component.parent == feature.parent && component.level == feature.level;
    (is_child || is_sibling) && feature.faces.iter().any(|face| component.faces.binary_search(face).is_ok())
}
