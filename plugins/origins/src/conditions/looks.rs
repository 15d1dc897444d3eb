//! The limit on searches, which multiply when they are nested in each other.

use std::cell::Cell;

/// How many blocks, entities and slots one search may look at, with all the searches inside it.
const MAX_LOOKS: u32 = 300_000;
/// So many looks count as one action, toward the limit on a chain of actions.
const LOOKS_PER_STEP: u32 = 32;

thread_local! {
    /// `None` outside a search.
    static LOOKS_LEFT: Cell<Option<u32>> = const { Cell::new(None) };
}

/// Runs a search. The outermost one sets the budget.
pub fn looking<R>(search: impl FnOnce() -> R) -> R {
    /// Also after a panic.
    struct End;

    impl Drop for End {
        fn drop(&mut self) {
            crate::term::charge((MAX_LOOKS - LOOKS_LEFT.take().unwrap_or(0)) / LOOKS_PER_STEP);
        }
    }

    let _end = LOOKS_LEFT.get().is_none().then(|| {
        LOOKS_LEFT.set(Some(MAX_LOOKS));
        End
    });
    search()
}

/// Spends so many looks, and says whether there were any left.
pub fn look(count: u32) -> bool {
    let left = LOOKS_LEFT.get();
    LOOKS_LEFT.set(left.map(|left| left.saturating_sub(count)));
    left != Some(0)
}
