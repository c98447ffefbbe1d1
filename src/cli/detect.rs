//! `spelter detect`. The ranking goes to standard error, and what to save or paste to standard output.

use std::path::PathBuf;
use std::time::Instant;

use spelter_solvers::{DesignModel, Registry, Stop};

use super::watchdog::{Cause, Watchdog};
use super::{console, table};
use crate::answer::rounded;
use crate::arguments::{BudgetArguments, ModelArguments};
use crate::detect::{Candidate, Facts, Findings, root_bound};
use crate::{Error, files};

pub(super) const EXAMPLES: &str = "\
Examples:
  spelter detect model.mzn data.dzn --root-bound
  spelter detect model.lp -o model.dec";

#[derive(clap::Args)]
#[command(args_override_self = true)]
pub(super) struct Arguments {
    #[command(flatten)]
    input: ModelArguments,
    /// Solve the root relaxation of each candidate, and give its bound
    #[arg(long)]
    root_bound: bool,
    /// Write out the candidate of this rank [default: the best, if it is worth using]
    #[arg(long, value_name = "RANK", value_parser = clap::value_parser!(u8).range(1..))]
    candidate: Option<u8>,
    /// Write the DEC file or the annotations to this file
    #[arg(short = 'o', long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    budget: BudgetArguments,
}

pub(super) fn run(arguments: Arguments, registry: &Registry, started: Instant) -> Result<u8, Error> {
    console::reserve_output();
    if arguments.input.solver.is_some() {
        return Err(Error::Usage("--solver asks for no decomposition: leave it out".into()));
    }
    let problem = arguments.input.problem(registry);
    arguments.output.as_deref().map_or(Ok(()), |path| problem.check_output(path))?;
    let watchdog = Watchdog::new(&arguments.budget, started, None)?;
    watchdog.start(|cause| give_up(cause))?;
    let findings = match Findings::of(&problem, watchdog.stop()) {
        Err(Error::Stopped) => give_up(watchdog.cause().unwrap_or(Cause::TimeLimit)),
        findings => findings?,
    };
    findings.notes.iter().for_each(console::show);
    let candidates = &findings.detection.candidates;
    let chosen = match arguments.candidate.map(usize::from) {
        Some(rank) if rank > candidates.len() => {
            return Err(Error::input(format!("there is no candidate {rank}: {} were found", candidates.len())));
        }
        Some(rank) => Some(rank - 1),
        None => findings.detection.best().and(Some(0)),
    };
    if !candidates.is_empty() {
        console::say(&ranking(&findings, registry, arguments.root_bound.then_some(watchdog.stop())));
    }
    let Some(chosen) = chosen else {
        console::say("Nothing is worth decomposing: solve the plain model.");
        return Ok(0);
    };
    let Some(text) = &findings.texts[chosen] else {
        console::say(&format!("Candidate {} lies in the linearised matrix: `solve --detect` uses it.", chosen + 1));
        return Ok(0);
    };
    match &arguments.output {
        Some(path) => files::write_atomically(path, text)?,
        None => console::print(text)?,
    }
    Ok(0)
}

fn give_up(cause: Cause) -> ! {
    cause.give_up_before("detection was done")
}

/// A table of the candidates, and a line on each. With `bounds`, root relaxations are solved until it is due.
fn ranking(findings: &Findings, registry: &Registry, bounds: Option<&Stop>) -> String {
    let bound = |design: Option<&DesignModel>| {
        let bound = design.zip(bounds).map(|(design, stop)| root_bound(design, registry, stop));
        bound.map_or("-".to_owned(), |bound| bound.map_or_else(|why| why, rounded))
    };
    let header = ["rank", "pricer", "score", "blocks", "classes", "master rows", "root bound"];
    let mut rows = vec![header.map(String::from).to_vec()];
    let mut reasons = String::new();
    for (rank, candidate) in (1..).zip(&findings.detection.candidates) {
        let mut row = vec![rank.to_string()];
        row.extend(cells(candidate, registry));
        row.push(bound(candidate.design.as_ref()));
        rows.push(row);
        reasons += &format!("{rank}: {}\n", candidate.origin);
        reasons.extend(candidate.shape.objection().map(|objection| format!("   not worth using: {objection}\n")));
    }
    match (bounds, &findings.plain) {
        (None, _) => rows.iter_mut().for_each(|row| row.truncate(header.len() - 1)),
        (Some(_), Some(plain)) => reasons += &format!("The plain LP's bound: {}\n", bound(Some(plain))),
        (Some(_), None) => {}
    }
    format!("{}\n{reasons}", table::align(&rows, 2))
}

fn cells(candidate: &Candidate, registry: &Registry) -> [String; 5] {
    let score = format!("{:.2}", candidate.shape.score());
    match candidate.design.as_ref().map(|design| Facts::of(design, registry)) {
        Some(Facts { blocks, classes, master_rows, pricers }) => {
            [pricers.join(", "), score, blocks.to_string(), classes.to_string(), master_rows.to_string()]
        }
        None => ["-".to_owned(), score, candidate.blocks.to_string(), "-".to_owned(), "-".to_owned()],
    }
}
