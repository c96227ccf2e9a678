//! The entities of model or paper space.

use super::Entity;

/// How many entities are kept together. The allocator rounds a block of more than half a megabyte up to the next half,
/// so a run stays within that.
const RUN: usize = 512 * 1024 / size_of::<Entity>();

/// Entities in order. They are kept in runs, since growing one long list would hold it twice over while it is copied.
#[derive(Debug, Default)]
pub(crate) struct Space {
    runs: Vec<Vec<Entity>>,
    /// Room for the next run, if that has been made.
    spare: Vec<Entity>,
}

impl Space {
    pub fn push(&mut self, entity: Entity) {
        if self.runs.last().is_none_or(|run| run.len() == RUN) {
            self.runs.push(std::mem::take(&mut self.spare));
        }
        let last = self.runs.len() - 1;
        self.runs[last].push(entity);
    }

    /// Makes room for the next run now, before another thread fills it.
    ///
    /// The allocator gives freed memory back only to the thread that took it. If that were a helper, the memory of a
    /// large drawing would lie idle just when the arrangement needs most.
    pub fn make_room(&mut self) {
        self.spare.reserve_exact(RUN);
    }

    pub fn iter(&self) -> impl Iterator<Item = &Entity> + Clone {
        self.runs.iter().flatten()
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
