//! When to give up.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// A deadline, and a flag that a signal handler or another thread may raise. The default never stops.
#[derive(Clone, Debug, Default)]
pub struct Stop {
    deadline: Option<Instant>,
    flag: Arc<AtomicBool>,
}

impl Stop {
    /// Stops at `deadline`, or once `flag` is true.
    pub fn new(deadline: Option<Instant>, flag: Arc<AtomicBool>) -> Self {
        Self { deadline, flag }
    }

    /// Whether work should end now.
    pub fn is_due(&self) -> bool {
        self.flag.load(Ordering::Relaxed) || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// The time until the deadline, if there is one.
    pub fn remaining(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// The same flag, with a deadline at most `limit` from now.
    pub fn within(&self, limit: Duration) -> Self {
        let deadline = self.deadline.into_iter().chain(Instant::now().checked_add(limit)).min();
        Self { deadline, flag: Arc::clone(&self.flag) }
    }

    /// Raises the flag, for every clone.
    pub fn request(&self) {
        self.flag.store(true, Ordering::Relaxed);
    }
}
