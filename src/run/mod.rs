//! One run, from files to a checked answer: load, rewrite, solve, check.

mod source;
mod supervisor;
mod worker;

use std::sync::Arc;
use std::time::Instant;

use indexmap::IndexSet;
use spelter_solvers::{DesignModel, Solution, Stop};

pub(crate) use source::Source;
use supervisor::Supervisor;
use worker::Worker;
pub(crate) use worker::{Moment, STACK_BYTES, lock};

use crate::answer::{StageSummary, counted};
use crate::{Answer, DesignSummary, Error, Listener, Problem};

/// The answer of a run, and what a report shows of the way there.
#[derive(Default)]
pub(crate) struct Run {
    pub answer: Answer,
    /// Kept so that the command can exit without the cost of freeing it.
    pub source: Option<Source>,
    pub design: Option<Arc<DesignModel>>,
    /// The answer's solution as the solver gave it.
    pub solution: Option<Solution>,
    pub history: Vec<Moment>,
}

impl Run {
    pub fn stages(&self) -> Vec<StageSummary> {
        self.source.as_ref().map(Source::stages).unwrap_or_default()
    }
}

/// Solves `problem` until `stop` is due. The time for rewriting counts from `started`.
pub(crate) fn solve(
    problem: &Problem,
    started: Instant,
    stop: &Stop,
    listener: &mut dyn Listener,
) -> Result<Run, Error> {
    let settings = problem.settings(stop)?;
    let mut run = Run::default();
    let designed = design(problem, stop, listener);
    run.answer.statistics.rewrite_seconds = started.elapsed().as_secs_f64();
    let (mut source, design) = match designed {
        Err(Error::Stopped) => return Ok(run),
        other => other?,
    };

    let size = DesignSummary::of(&design);
    let statistics = &mut run.answer.statistics;
    statistics.design = Some(size);
    statistics.solver.blocks = design.blocks.iter().map(|block| block.multiplicity).sum();
    statistics.solver.block_classes = design.blocks.len();
    statistics.solver.master_solver.clone_from(&design.strategy.solver);
    listener.note(&describe(&design, size));

    let design = Arc::new(design);
    run.design = Some(Arc::clone(&design));
    let worker =
        Worker::start(Arc::clone(&design), problem.registry.clone(), settings, problem.options.lists_solutions())?;
    Supervisor::new(&worker, &mut source, &mut run, stop, listener).watch(problem.options.solution_limit)?;
    run.history = std::mem::take(&mut worker.state().history);
    Ok(Run { source: Some(source), ..run })
}

fn design(problem: &Problem, stop: &Stop, listener: &mut dyn Listener) -> Result<(Source, DesignModel), Error> {
    let mut source = Source::load(problem, stop)?;
    let design = source.design(&problem.registry);
    source.take_notes().iter().for_each(|note| listener.diagnostic(note));
    Ok((source, design?))
}

/// Says what was chosen, in one line.
fn describe(design: &DesignModel, size: DesignSummary) -> String {
    let solver = &design.strategy.solver;
    let size = format!("{}, {}", counted(size.variables, "variable"), counted(size.rows, "row"));
    if design.blocks.is_empty() {
        return format!("solving the whole model with \"{solver}\": {size}");
    }
    let blocks = counted(design.blocks.iter().map(|block| block.multiplicity).sum(), "block");
    let classes = counted(design.blocks.len(), "class");
    let pricers: IndexSet<_> = design.blocks.iter().map(|block| format!("\"{}\"", block.pricer)).collect();
    let pricers = Vec::from_iter(pricers).join(" and ");
    format!("branch-and-price with master \"{solver}\" and pricer {pricers}: {blocks} in {classes}, {size}")
}
