//! `spelter solve`.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use spelter_solvers::{Progress, Registry};

use super::console;
use super::printer::Printer;
use super::watchdog::{Cause, Watchdog};
use crate::arguments::SolveArguments;
use crate::run::{self, Run, lock};
use crate::{Answer, CheckedSolution, Diagnostic, Error, Listener, Problem, files, report};

/// After a signal, how long the check of the best solution may take. A second signal does not wait for it.
const LAST_CHECK: Duration = Duration::from_secs(10);

/// The printer, shared by the run and the watchdog. Whichever comes first prints the answer.
#[derive(Clone)]
struct Shared(Arc<Mutex<Printer>>);

pub(super) fn run(arguments: SolveArguments, registry: &Registry, started: Instant) -> Result<u8, Error> {
    console::reserve_output();
    let problem = arguments.problem(registry);
    let watchdog = Watchdog::new(&arguments.budget, started, arguments.parent)?;
    let mut printer = Shared(Arc::new(Mutex::new(Printer::new(arguments.clone(), started))));
    if let Some(path) = &arguments.report {
        problem.check_output(path)?;
    }
    watchdog.start(cut_short(printer.clone(), problem.clone(), arguments.clone(), started))?;

    let result = run::solve(&problem, started, watchdog.stop(), &mut printer);
    let mut printer = lock(&printer.0);
    printer.close();
    let run = result?;
    watchdog.check_memory()?;
    conclude(&mut printer, &run, &problem, &arguments, watchdog.cause())?;
    console::exit(0)
}

/// Writes the report first, since a closed pipe ends the process; but a report that fails must not cost the answer.
fn conclude(
    printer: &mut Printer,
    run: &Run,
    problem: &Problem,
    arguments: &SolveArguments,
    cause: Option<Cause>,
) -> Result<(), Error> {
    let reported = arguments.report.as_ref().map(|path| files::write_atomically(path, report::of_run(problem, run)));
    printer.finish(&run.answer, cause)?;
    reported.unwrap_or(Ok(()))
}

/// What the watchdog does when the run is late: it prints the best checked answer, and ends the process.
fn cut_short(printer: Shared, problem: Problem, arguments: SolveArguments, started: Instant) -> impl Fn(Cause) {
    let late_since = std::sync::OnceLock::new();
    move |cause| {
        let mut printer = lock(&printer.0);
        let patient = cause == Cause::Signal && late_since.get_or_init(Instant::now).elapsed() < LAST_CHECK;
        if printer.finished || (patient && printer.awaits_check) {
            return;
        }
        let mut answer = printer.so_far.clone();
        if answer.statistics.design.is_none() {
            answer.statistics.rewrite_seconds = started.elapsed().as_secs_f64();
        }
        match conclude(&mut printer, &Run { answer, ..Run::default() }, &problem, &arguments, Some(cause)) {
            Ok(()) => console::exit(0),
            Err(error) => console::fail(&error),
        }
    }
}

impl Listener for Shared {
    fn diagnostic(&mut self, diagnostic: &Diagnostic) {
        lock(&self.0).diagnostic(diagnostic);
    }

    fn note(&mut self, text: &str) {
        lock(&self.0).note(text);
    }

    fn progress(&mut self, progress: &Progress, so_far: &Answer) {
        lock(&self.0).progress(progress, so_far);
    }

    fn solution(&mut self, solution: &Arc<CheckedSolution>) {
        if let Err(error) = lock(&self.0).solution(solution) {
            console::fail(&error);
        }
    }
}
