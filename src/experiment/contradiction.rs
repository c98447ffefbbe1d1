//! Finds runs of one instance that cannot both be right. As a rule, an unsound rule has cut off solutions.

use super::plan::Plan;
use super::record::{Ending, Record};
use super::results::Row;
use crate::answer::{clearly_below, number};

/// One sentence for each instance with a contradiction. `rows` are in order of instance.
pub(super) fn find(plan: &Plan, rows: &[Row]) -> Vec<String> {
    // A configuration that brings its own data or included files solves another problem.
    let input = |row: &Row| &plan.configs[row.config].options.data_text;
    let comparable = |a: &Row, b: &Row| input(a) == input(b) && a.record.run.hashes.model == b.record.run.hashes.model;
    let first_in = |runs: &[Row]| {
        let mut pairs = runs.iter().flat_map(|a| runs.iter().map(move |b| (a, b)));
        let (a, b) = pairs.find(|(a, b)| refutes(&a.record, &b.record) && comparable(a, b))?;
        let run = &a.record.run;
        Some(format!("{} on {}: {}, but {}", run.problem, run.instance, claim(&b.record), claim(&a.record)))
    };
    rows.chunk_by(|a, b| a.instance == b.instance).filter_map(first_in).collect()
}

/// Whether what `finder` found lies beyond what `prover` proved.
fn refutes(finder: &Record, prover: &Record) -> bool {
    let sign = if finder.sense() == Some("maximize") { -1.0 } else { 1.0 };
    let (found, proved) = (&finder.verdict, &prover.verdict);
    match (found.status, proved.status) {
        (Ending::Optimal | Ending::Feasible | Ending::Unbounded, Ending::Infeasible) => true,
        (Ending::Unbounded, _) => proved.bound.is_some(),
        _ => found.objective.zip(proved.bound).is_some_and(|(value, bound)| clearly_below(sign * value, sign * bound)),
    }
}

fn claim(record: &Record) -> String {
    let verdict = &record.verdict;
    let value = verdict.objective.map(|_| format!(" {}", number(verdict.objective)));
    let bound = verdict.bound.filter(|_| verdict.status != Ending::Optimal);
    let bound = bound.map(|_| format!(" with bound {}", number(bound)));
    let (value, bound) = (value.unwrap_or_default(), bound.unwrap_or_default());
    format!("{} (seed {}) says {}{value}{bound}", record.run.config, record.run.seed, verdict.status.name())
}
