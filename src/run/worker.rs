//! The solver's thread.
//!
//! A back end may ignore its time limit, and nothing can end a thread from outside. So the solver gets a thread of
//! its own, and leaves its state where the run can take it at any time.

use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use spelter_solvers::{DesignModel, Observer, Outcome, Progress, Registry, Settings, Solution, SolveError, Stop};

use crate::Error;

/// For threads that recurse over a model. Pages that are never touched cost nothing.
pub(crate) const STACK_BYTES: usize = 64 << 20;

/// How many solutions the solver may be ahead of their checks.
const BACKLOG: usize = 16;

/// The history holds at most this many moments, plus one for each [`Moment::SPACING`]-fold growth of the time.
const EARLY_MOMENTS: usize = 500;

pub(super) enum Event {
    Note(String),
    Warning(String),
    /// Sent only if every solution is wanted. Otherwise the newest waits in the [`State`].
    Solution(Solution),
    /// With the time that the solver took.
    Done(Result<Box<Outcome>, SolveError>, Duration),
}

/// The bounds at some time after solving began.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Moment {
    pub seconds: f64,
    pub objective: Option<f64>,
    pub bound: Option<f64>,
}

impl Moment {
    const SPACING: f64 = 1.005;
}

#[derive(Default)]
pub(super) struct State {
    pub progress: Progress,
    pub newest: Option<Solution>,
    pub history: Vec<Moment>,
}

pub(super) struct Worker {
    pub events: Receiver<Event>,
    /// The solver's own, so that ending it leaves the caller's flag alone.
    pub stop: Stop,
    state: Arc<Mutex<State>>,
}

impl Worker {
    pub fn start(
        design: Arc<DesignModel>,
        registry: Registry,
        settings: Settings,
        every_solution: bool,
    ) -> Result<Self, Error> {
        let stop = settings.stop.remaining().map_or_else(Stop::default, |time| Stop::default().within(time));
        let settings = Settings { stop: stop.clone(), ..settings };
        let (sender, events) = sync_channel(BACKLOG);
        let state = Arc::<Mutex<State>>::default();
        let mut relay = Relay {
            sender,
            state: Arc::clone(&state),
            every_solution,
            started: Instant::now(),
            waited: Duration::ZERO,
        };
        let work = move || {
            let outcome = spelter_solvers::solve(&design, &registry, &settings, &mut relay);
            relay.send(Event::Done(outcome.map(Box::new), relay.started.elapsed().saturating_sub(relay.waited)));
        };
        let thread = std::thread::Builder::new().name("solver".into()).stack_size(STACK_BYTES);
        thread.spawn(work).map_err(|cause| Error::Fault(format!("cannot start the solver's thread: {cause}")))?;
        Ok(Worker { events, stop, state })
    }

    pub fn state(&self) -> MutexGuard<'_, State> {
        lock(&self.state)
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.stop.request();
    }
}

/// Locks plain data, which a panic elsewhere cannot leave unfit to read.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

struct Relay {
    sender: SyncSender<Event>,
    state: Arc<Mutex<State>>,
    every_solution: bool,
    started: Instant,
    /// Time spent waiting for checks and printing, which is not the solver's.
    waited: Duration,
}

impl Relay {
    fn send(&mut self, event: Event) {
        let before = Instant::now();
        // This fails only once the run has ended, and then nobody wants the event.
        let _ = self.sender.send(event);
        self.waited += before.elapsed();
    }

    fn record(&self, state: &mut State) {
        let Progress { objective, bound, .. } = state.progress;
        if state.history.last().is_some_and(|last| (last.objective, last.bound) == (objective, bound)) {
            return;
        }
        let seconds = self.started.elapsed().as_secs_f64();
        let count = state.history.len();
        if count > EARLY_MOMENTS && seconds < state.history[count - 2].seconds * Moment::SPACING {
            state.history.pop();
        }
        state.history.push(Moment { seconds, objective, bound });
    }
}

impl Observer for Relay {
    fn progress(&mut self, progress: &Progress) {
        let mut state = lock(&self.state);
        state.progress = Progress { objective: progress.objective.or(state.progress.objective), ..*progress };
        self.record(&mut state);
    }

    fn solution(&mut self, solution: &Solution, objective: Option<f64>) {
        let mut state = lock(&self.state);
        state.progress.objective = objective;
        self.record(&mut state);
        if self.every_solution {
            drop(state);
            self.send(Event::Solution(solution.clone()));
        } else {
            state.newest = Some(solution.clone());
        }
    }

    fn note(&mut self, text: &str) {
        self.send(Event::Note(text.to_owned()));
    }

    fn warning(&mut self, text: &str) {
        self.send(Event::Warning(text.to_owned()));
    }
}
