//! Recent results that several threads may want, each worked out once.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;
use skyholm_data::ChunkPos;

type Entries<V> = FxHashMap<ChunkPos, Arc<OnceLock<Arc<V>>>>;

/// It holds the last `capacity` that were asked for, and at most as many again.
pub struct Memo<V> {
    capacity: usize,
    /// The newer entries, and the older.
    entries: Mutex<[Entries<V>; 2]>,
}

impl<V> Memo<V> {
    /// An empty one.
    pub fn new(capacity: usize) -> Self {
        Self { capacity, entries: Mutex::default() }
    }

    /// Waits if another thread is making the same value, so `make` must never lead back to its own position.
    pub fn get(&self, position: ChunkPos, make: impl FnOnce() -> V) -> Arc<V> {
        let mut entries = self.entries.lock().unwrap_or_else(PoisonError::into_inner);
        let [newer, older] = &mut *entries;
        let entry =
            newer.entry(position).or_insert_with(|| older.remove(&position).unwrap_or_default()).clone();
        let expired = (newer.len() >= self.capacity).then(|| std::mem::replace(older, std::mem::take(newer)));
        drop(entries);
        // Freeing them takes a while, and should not keep other threads waiting.
        drop(expired);
        entry.get_or_init(|| Arc::new(make())).clone()
    }

    /// Forgets one, which leaves room for the others to be kept longer.
    pub fn forget(&self, position: ChunkPos) {
        let mut entries = self.entries.lock().unwrap_or_else(PoisonError::into_inner);
        let _expired = entries.iter_mut().find_map(|own| own.remove(&position));
        drop(entries);
    }

    /// Forgets all of them.
    pub fn clear(&self) {
        let _expired = std::mem::take(&mut *self.entries.lock().unwrap_or_else(PoisonError::into_inner));
    }
}
