//! The spheres that were built last, kept for the other chunks that they reach.

use std::collections::VecDeque;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use crate::prelude::*;
use crate::system::Sphere;

/// At two bytes each. A view of the usual size needs about a third of it.
const MAX_CELL_COUNT: u64 = 8 << 20;
/// So many stay however large they are, since one chunk may need them all.
const MIN_COUNT: usize = 4;

/// It is bounded by size, not by number as a `Memo` is: one sphere may be ten thousand times another.
#[derive(Default)]
pub struct Shelf(Mutex<VecDeque<Entry>>);

struct Entry {
    centre: BlockPos,
    cell_count: u64,
    model: Arc<OnceLock<Arc<Model>>>,
}

impl Shelf {
    /// Waits if another thread is building the same one.
    pub fn model_of(&self, sphere: &Sphere) -> Arc<Model> {
        let mut entries = self.entries();
        let known = entries.iter().rposition(|own| own.centre == sphere.centre);
        let entry = known.and_then(|place| entries.remove(place)).unwrap_or_else(|| {
            let cell_count = sphere.area().volume();
            let mut total = cell_count + entries.iter().map(|own| own.cell_count).sum::<u64>();
            while total > MAX_CELL_COUNT && entries.len() >= MIN_COUNT {
                total -= entries.pop_front().map_or(0, |own| own.cell_count);
            }
            Entry { centre: sphere.centre, cell_count, model: Arc::default() }
        });
        let model = entry.model.clone();
        entries.push_back(entry);
        drop(entries);
        model.get_or_init(|| Arc::new(sphere.build())).clone()
    }

    pub fn clear(&self) {
        let _expired = std::mem::take(&mut *self.entries());
    }

    fn entries(&self) -> MutexGuard<'_, VecDeque<Entry>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
