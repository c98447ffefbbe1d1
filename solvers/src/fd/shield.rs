//! Keeps a panic in Huub's simplification from ending the run.
//!
//! Huub 100.1 panics in two places where it has in fact met a conflict. Those are the verdict "infeasible", and are
//! not printed. Any other is a fault.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe, Location};
use std::sync::Once;

use super::encoding::Halt;

/// Merging equal variables shows that a Boolean row cannot hold; and no item of a minimum can be as low as its result.
const LOST_CONFLICTS: [(&str, u32); 2] = [("int_linear.rs", 566), ("int_array_minimum.rs", 119)];

/// What the user is told of any other panic.
pub(super) const BROKEN: &str = "Huub broke down";

thread_local! {
    static MET_CONFLICT: Cell<bool> = const { Cell::new(false) };
}

pub(super) fn shield<T>(work: impl FnOnce() -> Result<T, Halt>) -> Result<T, Halt> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let earlier = panic::take_hook();
        panic::set_hook(Box::new(move |panic| match panic.location().is_some_and(is_lost_conflict) {
            true => MET_CONFLICT.set(true),
            false => earlier(panic),
        }));
    });
    let result = panic::catch_unwind(AssertUnwindSafe(work));
    result.unwrap_or_else(|_| Err(if MET_CONFLICT.take() { Halt::Infeasible } else { Halt::Broken }))
}

fn is_lost_conflict(place: &Location) -> bool {
    let is_here = |&(file, line): &(&str, u32)| place.line() == line && place.file().ends_with(file);
    place.file().contains("huub-100.1.0") && LOST_CONFLICTS.iter().any(is_here)
}
