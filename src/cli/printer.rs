//! Prints a run: answers on standard output as MiniZinc does or as JSON, and the rest on standard error.

use std::fmt::Write;
use std::sync::Arc;
use std::time::Instant;

use serde_json::value::RawValue;
use serde_json::{Map, Value, json};
use spelter_solvers::{Progress, Status};

use super::console;
use super::progress::ProgressLine;
use super::watchdog::Cause;
use crate::answer::{counted, number, rounded, status_name};
use crate::arguments::SolveArguments;
use crate::{Answer, CheckedSolution, Diagnostic, Error, Severity};

pub(super) struct Printer {
    arguments: SolveArguments,
    /// Whether each solution is printed, and not only the last.
    lists: bool,
    started: Instant,
    line: ProgressLine,
    /// With `-a --json`, the solutions wait here for the one object.
    listed: Vec<Box<RawValue>>,
    /// What stands if the run is cut short now.
    pub so_far: Answer,
    /// Whether the solver has a better solution than `so_far`, which is yet to be checked.
    pub awaits_check: bool,
    pub finished: bool,
}

impl Printer {
    pub fn new(arguments: SolveArguments, started: Instant) -> Self {
        let (line, so_far) = (ProgressLine::new(started, None), Answer::default());
        let lists = arguments.options().lists_solutions();
        Printer { arguments, lists, started, line, listed: Vec::new(), so_far, awaits_check: false, finished: false }
    }

    pub fn diagnostic(&mut self, diagnostic: &Diagnostic) {
        if !(self.arguments.quiet && diagnostic.severity() == Severity::Note) {
            self.line.clear();
            console::show(diagnostic);
        }
    }

    pub fn note(&mut self, text: &str) {
        if !self.arguments.quiet {
            self.line.clear();
            console::say(text);
        }
    }

    pub fn progress(&mut self, progress: &Progress, so_far: &Answer) {
        self.so_far.clone_from(so_far);
        self.awaits_check = progress.objective.is_some();
        if !self.arguments.quiet {
            self.line.update(0, || describe(progress));
        }
    }

    pub fn solution(&mut self, solution: &Arc<CheckedSolution>) -> Result<(), Error> {
        (self.so_far.status, self.so_far.solution) = (Status::Feasible, Some(Arc::clone(solution)));
        match (self.lists, self.arguments.json) {
            (true, true) => self.listed.push(solution.json_text.clone()),
            (true, false) => {
                self.line.clear();
                console::print(&solution_text(solution))?;
            }
            (false, _) => {}
        }
        Ok(())
    }

    /// Ends the output with an error to come, or with none.
    pub fn close(&mut self) {
        self.finished = true;
        self.line.clear();
    }

    pub fn finish(&mut self, answer: &Answer, cause: Option<Cause>) -> Result<(), Error> {
        self.close();
        let cause = cause.filter(|_| matches!(answer.status, Status::Feasible | Status::Unknown));
        let mut statistics = answer.statistics.to_json();
        if self.arguments.statistics {
            statistics.insert("peak_megabytes".into(), json!(crate::memory::peak().map(|bytes| bytes >> 20)));
        }
        if cause == Some(Cause::Signal) {
            statistics.insert("interrupted".into(), json!(true));
        }
        let output = if self.arguments.json { self.json(answer, statistics) } else { self.text(answer, statistics) };
        console::print(&output)?;
        if !self.arguments.quiet || cause == Some(Cause::Signal) {
            console::say(&self.summary(answer, cause));
        }
        Ok(())
    }

    fn json(&mut self, answer: &Answer, statistics: Map<String, Value>) -> String {
        let mut object = answer.json_form();
        object.statistics = statistics;
        object.solutions = self.lists.then(|| std::mem::take(&mut self.listed));
        serde_json::to_string(&object).expect("an answer is plain data") + "\n"
    }

    fn text(&self, answer: &Answer, statistics: Map<String, Value>) -> String {
        let unprinted = answer.solution.as_deref().filter(|_| !self.lists);
        let mut text = unprinted.map(solution_text).unwrap_or_default();
        text.push_str(match answer.status {
            Status::Optimal => "==========\n",
            Status::Feasible => "",
            Status::Infeasible => "=====UNSATISFIABLE=====\n",
            Status::Unbounded => "=====UNBOUNDED=====\n",
            Status::Unknown => "=====UNKNOWN=====\n",
        });
        if self.arguments.statistics {
            text.push_str(&statistics_lines(answer, statistics));
        }
        text
    }

    fn summary(&self, answer: &Answer, cause: Option<Cause>) -> String {
        let reason = match cause {
            Some(Cause::TimeLimit) => ", not proved (time limit)",
            Some(Cause::Signal) => ", not proved (interrupted)",
            None => "",
        };
        let solver = &answer.statistics.solver;
        let mut progress = Progress::default();
        (progress.objective, progress.bound) = (answer.objective(), answer.bound);
        (progress.nodes, progress.columns) = (solver.nodes, solver.columns);
        let seconds = self.started.elapsed().as_secs_f64();
        format!("{}{reason}: {}, {seconds:.3} s", status_name(answer.status), describe(&progress))
    }
}

fn solution_text(solution: &CheckedSolution) -> String {
    let ending = if solution.text.is_empty() || solution.text.ends_with('\n') { "" } else { "\n" };
    format!("{}{ending}----------\n", solution.text)
}

/// The statistics that MiniZinc knows by its own names, and then ours.
fn statistics_lines(answer: &Answer, statistics: Map<String, Value>) -> String {
    let standard = [
        ("objective", number(answer.objective())),
        ("objectiveBound", number(answer.bound)),
        ("initTime", statistics["rewrite_seconds"].clone()),
        ("solveTime", statistics["solve_seconds"].clone()),
    ];
    let mut lines = String::new();
    for (name, value) in standard.map(|(name, value)| (name.to_owned(), value)).into_iter().chain(statistics) {
        if !value.is_null() {
            let _ = writeln!(lines, "%%%mzn-stat: {name}={value}");
        }
    }
    lines + "%%%mzn-stat-end\n"
}

fn describe(progress: &Progress) -> String {
    let bound = progress.bound.filter(|bound| bound.is_finite());
    let gap = progress.objective.zip(bound).filter(|(objective, bound)| objective != bound && *objective != 0.0);
    let parts = [
        progress.objective.map(|objective| format!("objective {}", rounded(objective))),
        bound.map(|bound| format!("bound {}", rounded(bound))),
        gap.map(|(objective, bound)| format!("gap {:.2}%", 100.0 * ((objective - bound) / objective).abs())),
        Some(counted(progress.nodes as usize, "node")),
        (progress.columns > 0).then(|| counted(progress.columns as usize, "column")),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
}
