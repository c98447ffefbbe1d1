//! Keeps a panic in Huub's translation to clauses from ending the run.
//!
//! When merging equal variables shows that a Boolean row cannot hold, Huub 100.1 unwraps a conflict that it never
//! stored. That one panic is the verdict "infeasible", and is not printed. Any other is a fault.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe, Location};
use std::sync::Once;

use super::encoding::Halt;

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
    place.line() == 566 && place.file().contains("huub-100.1.0") && place.file().ends_with("int_linear.rs")
}
