//! Holds the process to its limits, whatever the work is doing.
//!
//! Every phase watches its [`Stop`], and as a rule ends in time by itself. The watchdog is for the exceptions: a
//! read that blocks, or one long step. It also turns signals into a stop.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use signal_hook::consts::{SIGINT, SIGTERM};
use spelter_solvers::Stop;

use super::console;
use crate::arguments::BudgetArguments;
use crate::{Error, memory};

/// The exit status of a process that was interrupted and has no answer to give.
pub(super) const INTERRUPTED: u8 = 130;

const TICK: Duration = Duration::from_millis(10);

/// How long the work may go on after it was told to stop.
const GRACE: Duration = Duration::from_millis(350);

/// A signal this soon after the first is its echo: `timeout` signals both a process and its group.
const ECHO: Duration = Duration::from_millis(15);

/// Why the work is told to stop.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Cause {
    TimeLimit,
    Signal,
}

impl Cause {
    /// Ends a command that has nothing to show before `goal`.
    pub fn give_up_before(self, goal: &str) -> ! {
        match self {
            Cause::TimeLimit => console::fail(&Error::input(format!("the time limit came before {goal}"))),
            Cause::Signal => console::exit(INTERRUPTED),
        }
    }
}

#[derive(Clone, Default)]
pub(super) struct Watchdog {
    stop: Stop,
    interrupted: Arc<AtomicBool>,
    memory_limit: Option<u64>,
    parent: Option<u32>,
}

impl Watchdog {
    /// The time limit counts from `started`. The process quits if `parent` dies.
    pub fn new(budget: &BudgetArguments, started: Instant, parent: Option<u32>) -> Result<Self, Error> {
        if budget.memory_limit.is_some() && memory::peak().is_none() {
            return Err(Error::Usage("--memory-limit needs Linux's /proc".into()));
        }
        let stop = Stop::new(budget.time_limit().and_then(|limit| started.checked_add(limit)), Arc::default());
        Ok(Watchdog { stop, memory_limit: budget.memory_limit, parent, ..Watchdog::default() })
    }

    pub fn stop(&self) -> &Stop {
        &self.stop
    }

    pub fn cause(&self) -> Option<Cause> {
        match self.interrupted.load(Ordering::Relaxed) {
            true => Some(Cause::Signal),
            false => self.stop.is_due().then_some(Cause::TimeLimit),
        }
    }

    /// Starts watching. While the work is late, `overdue` is called again and again on a thread of its own.
    pub fn start(&self, overdue: impl Fn(Cause) + Send + 'static) -> Result<(), Error> {
        let fault = |cause| Error::Fault(format!("cannot start the watchdog: {cause}"));
        let signalled = Arc::new(AtomicBool::new(false));
        for signal in [SIGINT, SIGTERM] {
            signal_hook::flag::register(signal, Arc::clone(&signalled)).map_err(fault)?;
        }
        let watchdog = self.clone();
        std::thread::Builder::new().spawn(move || watchdog.watch(&signalled, overdue)).map_err(fault)?;
        Ok(())
    }

    fn watch(self, signalled: &AtomicBool, overdue: impl Fn(Cause) + Send + 'static) {
        let (mut first_signal, mut due_since, mut overdue) = (None, None, Some(overdue));
        loop {
            std::thread::sleep(TICK);
            if signalled.swap(false, Ordering::Relaxed) {
                if first_signal.get_or_insert_with(Instant::now).elapsed() > ECHO {
                    console::exit(INTERRUPTED);
                }
                self.interrupted.store(true, Ordering::Relaxed);
                self.stop.request();
            }
            if self.parent.is_some_and(|parent| parent != std::os::unix::process::parent_id()) {
                console::exit(INTERRUPTED);
            }
            if let Err(error) = self.check_memory() {
                console::fail(&error);
            }
            if self.stop.is_due()
                && due_since.get_or_insert_with(Instant::now).elapsed() >= GRACE
                && let Some(overdue) = overdue.take()
            {
                // Printing may block, and a second signal must still be heard.
                let watchdog = self.clone();
                std::thread::spawn(move || watchdog.insist(overdue));
            }
        }
    }

    fn insist(&self, overdue: impl Fn(Cause)) {
        while let Some(cause) = self.cause() {
            overdue(cause);
            std::thread::sleep(TICK);
        }
    }

    pub fn check_memory(&self) -> Result<(), Error> {
        match self.memory_limit {
            Some(limit) if memory::peak().is_some_and(|peak| peak > limit) => {
                Err(Error::input(format!("{} of {} MB", crate::experiment::OUT_OF_MEMORY, limit >> 20)))
            }
            _ => Ok(()),
        }
    }
}
