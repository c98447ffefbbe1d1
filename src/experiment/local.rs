//! Doing the runs on this machine.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use spelter_solvers::Stop;

use super::{Experiment, Tally};
use crate::Error;

const TICK: Duration = Duration::from_millis(100);

impl Experiment {
    /// Does the missing runs, `jobs` at a time, until `stop` is due. A result that cannot be written ends them all.
    pub fn run_locally(&self, jobs: usize, stop: &Stop, tally: Tally) -> Result<(), Error> {
        let (tasks, next) = (&self.missing(), &AtomicUsize::new(0));
        std::thread::scope(|scope| {
            let (sender, results) = channel();
            for sender in std::iter::repeat_n(sender, jobs.min(tasks.len())) {
                scope.spawn(move || {
                    while let Some(task) = tasks.get(next.fetch_add(1, Ordering::Relaxed)).filter(|_| !stop.is_due()) {
                        let _ = sender.send(task.execute(stop));
                    }
                });
            }
            let mut finished = self.finished();
            loop {
                match results.recv_timeout(TICK) {
                    Ok(recorded) => finished += usize::from(recorded.inspect_err(|_| stop.request())?),
                    Err(RecvTimeoutError::Timeout) => {}
                    Err(RecvTimeoutError::Disconnected) => return Ok(()),
                }
                tally(finished);
            }
        })
    }
}
