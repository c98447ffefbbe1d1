//! Watches the solver, and lets no solution into the answer unchecked.
//!
//! A check evaluates the whole model, which can cost more than finding the solution did. So unless every solution is
//! wanted, only the last is checked. Under a time limit some are checked on the way too, so that one is ready in time.

use std::num::NonZeroUsize;
use std::sync::Arc;
use std::sync::mpsc::RecvTimeoutError;
use std::time::{Duration, Instant};

use spelter_solvers::{Outcome, Sense, Solution, SolveError, Status, Stop};

use super::worker::{Event, Worker};
use super::{Run, Source};
use crate::answer::clearly_below;
use crate::{Diagnostic, Error, Listener, numerics};

const TICK: Duration = Duration::from_millis(25);

/// How long a solver that was told to stop may take before the run ends without it.
const GRACE: Duration = Duration::from_millis(150);

/// Near the deadline every new solution is checked. Before that, checks are at least this far apart.
const CHECK_SPACING: Duration = Duration::from_secs(1);

pub(super) struct Supervisor<'a> {
    worker: &'a Worker,
    source: &'a mut Source,
    run: &'a mut Run,
    stop: &'a Stop,
    listener: &'a mut dyn Listener,
    started: Instant,
    last_check: Instant,
    check_time: Duration,
    accepted: usize,
}

impl<'a> Supervisor<'a> {
    pub fn new(
        worker: &'a Worker,
        source: &'a mut Source,
        run: &'a mut Run,
        stop: &'a Stop,
        listener: &'a mut dyn Listener,
    ) -> Self {
        let now = Instant::now();
        Supervisor {
            worker,
            source,
            run,
            stop,
            listener,
            started: now,
            last_check: now,
            check_time: Duration::ZERO,
            accepted: 0,
        }
    }

    /// Returns once the run holds its final answer.
    pub fn watch(mut self, solution_limit: Option<NonZeroUsize>) -> Result<(), Error> {
        let mut due_since = None;
        loop {
            self.publish();
            if solution_limit.is_some_and(|limit| self.accepted >= limit.get()) {
                return Ok(());
            }
            if self.stop.is_due() {
                self.worker.stop.request();
            }
            match self.worker.events.recv_timeout(TICK) {
                Ok(Event::Note(text)) => self.listener.note(&text),
                Ok(Event::Warning(text)) => self.listener.diagnostic(&Diagnostic::new(text).warning()),
                Ok(Event::Solution(solution)) => self.accept(solution)?,
                Ok(Event::Done(Ok(outcome), time)) => return self.conclude(*outcome, time),
                Ok(Event::Done(Err(error), _)) => return Err(self.source.locate(error)),
                Err(RecvTimeoutError::Disconnected) => return Err(Error::Fault("the solver panicked".into())),
                Err(RecvTimeoutError::Timeout) => {
                    if self.stop.is_due() && due_since.get_or_insert_with(Instant::now).elapsed() >= GRACE {
                        self.accept_newest()?;
                        self.publish();
                        return Ok(());
                    }
                    if self.check_is_due() {
                        self.accept_newest()?;
                    }
                }
            }
        }
    }

    /// Brings the answer up to the solver's progress, and tells the listener.
    fn publish(&mut self) {
        let progress = self.worker.state().progress;
        let answer = &mut self.run.answer;
        answer.bound = progress.bound;
        answer.statistics.solver.nodes = progress.nodes;
        answer.statistics.solver.columns = progress.columns;
        answer.statistics.solve_seconds = self.started.elapsed().as_secs_f64();
        self.listener.progress(&progress, answer);
    }

    fn check_is_due(&self) -> bool {
        self.stop.remaining().is_some_and(|remaining| {
            remaining < CHECK_SPACING + 2 * self.check_time
                || self.last_check.elapsed() > CHECK_SPACING.max(10 * self.check_time)
        })
    }

    fn accept_newest(&mut self) -> Result<(), Error> {
        let newest = self.worker.state().newest.take();
        newest.map_or(Ok(()), |solution| self.accept(solution))
    }

    /// Checks `solution`, and makes it the answer's unless that is as good.
    fn accept(&mut self, solution: Solution) -> Result<(), Error> {
        if self.run.solution.as_ref() == Some(&solution) {
            return Ok(());
        }
        if let Some(name) = self.run.design.as_ref().and_then(|design| numerics::inexact_variable(design, &solution)) {
            let name = if name.is_empty() { "an expression".to_owned() } else { format!("`{name}`") };
            return Err(self.overflow(&name));
        }
        let before = Instant::now();
        let checked = match self.source.check(&solution) {
            Err(Error::Stopped) => return Ok(()),
            other => Arc::new(other?),
        };
        self.source.take_notes().iter().for_each(|note| self.listener.diagnostic(note));
        (self.last_check, self.check_time) = (Instant::now(), before.elapsed());
        self.run.answer.statistics.check_seconds += self.check_time.as_secs_f64();

        // A linearised objective may overstate a solution's cost, so the solver's better one need not be better.
        let objectives = checked.objective.zip(self.run.answer.objective());
        if objectives.is_some_and(|(new, old)| self.cost(new) >= self.cost(old)) {
            return Ok(());
        }
        self.accepted += 1;
        self.listener.solution(&checked);
        self.run.solution = Some(solution);
        self.run.answer.solution = Some(checked);
        self.run.answer.status = Status::Feasible;
        Ok(())
    }

    fn conclude(mut self, outcome: Outcome, time: Duration) -> Result<(), Error> {
        let Outcome { status, solution, objective, bound, statistics } = outcome;
        self.publish();
        let complete = matches!(status, Status::Optimal | Status::Feasible);
        match solution {
            _ if status == Status::Unbounded && self.run.design.as_deref().is_some_and(numerics::is_bounded) => {
                return Err(self.overflow("the objective"));
            }
            Some(solution) if complete && !self.is_listed() => self.accept(solution)?,
            _ if status == Status::Unbounded => (self.run.solution, self.run.answer.solution) = (None, None),
            _ => self.accept_newest()?,
        }
        self.cross_check(status, objective, bound)?;

        let answer = &mut self.run.answer;
        answer.bound = bound;
        match status {
            Status::Optimal if answer.solution.is_some() => {
                (answer.status, answer.bound) = (status, answer.objective())
            }
            Status::Infeasible | Status::Unbounded => (answer.status, answer.bound) = (status, None),
            _ => {}
        }
        answer.statistics.solver = statistics;
        answer.statistics.solve_seconds = time.as_secs_f64();
        Ok(())
    }

    fn overflow(&mut self, what: &str) -> Error {
        let reason = format!("overflow: {what} goes beyond 2^53, which no solver holds exactly; narrow the domains");
        self.source.locate(SolveError::Refused { block: None, reason })
    }

    /// Whether a satisfaction problem already has its solution, which must not be listed twice.
    fn is_listed(&self) -> bool {
        self.sense() == Sense::Satisfy && self.run.solution.is_some()
    }

    /// Holds the solver's proof against the value of the solution in the model as written.
    fn cross_check(&self, status: Status, claimed: Option<f64>, bound: Option<f64>) -> Result<(), Error> {
        if status == Status::Infeasible && self.run.solution.is_some() {
            return Err(Error::Fault("the solver says that there is no solution, but it found one".into()));
        }
        let Some(actual) = self.run.answer.objective() else { return Ok(()) };
        let below = |value, limit| clearly_below(self.cost(value), self.cost(limit));
        let claim = match (claimed, bound) {
            (Some(claimed), _) if status == Status::Optimal && (below(claimed, actual) || below(actual, claimed)) => {
                format!("an optimum of {claimed}")
            }
            (_, Some(bound)) if below(actual, bound) => format!("a bound of {bound}"),
            _ => return Ok(()),
        };
        Err(Error::Fault(format!(
            "the rewritten model has {claim}, but in the original model its solution is worth {actual}; \
             `spelter rewrite --verify` finds an unsound rule"
        )))
    }

    fn sense(&self) -> Sense {
        self.run.answer.statistics.design.unwrap_or_default().sense
    }

    /// An objective value, turned so that less is better.
    fn cost(&self, objective: f64) -> f64 {
        if self.sense() == Sense::Maximise { -objective } else { objective }
    }
}
