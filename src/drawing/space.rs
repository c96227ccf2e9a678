//! The entities of model or paper space.

use super::Entity;

/// How many entities are kept together.
const RUN: usize = 4096;

/// Entities in order. They are kept in runs, since growing one long list would hold it twice over while it is copied.
#[derive(Debug, Default)]
pub(crate) struct Space(Vec<Vec<Entity>>);

impl Space {
    pub fn push(&mut self, entity: Entity) {
        match self.0.last_mut() {
            Some(run) if run.len() < RUN => run.push(entity),
            Some(_) => {
                self.0.push(Vec::with_capacity(RUN));
                self.push(entity);
            }
            None => self.0.push(vec![entity]),
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = &Entity> + Clone {
        self.0.iter().flatten()
    }

    pub fn has_geometry(&self) -> bool {
        self.iter().any(|entity| entity.figure.is_geometry())
    }
}

impl Extend<Entity> for Space {
    fn extend<I: IntoIterator<Item = Entity>>(&mut self, entities: I) {
        for entity in entities {
            self.push(entity);
        }
    }
}
