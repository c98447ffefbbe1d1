//! The counts and times of a run.

use serde_json::{Map, Value, json};
use spelter_solvers::{DesignModel, Part, Sense};

use crate::answer::number;

/// The counts and times of a run.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Statistics {
    /// What the solver counted: the root bound, nodes, columns, blocks and more.
    pub solver: spelter_solvers::Statistics,
    /// From reading the files to the design model.
    pub rewrite_seconds: f64,
    /// In the solver, without checking and printing.
    pub solve_seconds: f64,
    /// Checking solutions against the model.
    pub check_seconds: f64,
    /// `None` if the run stopped before there was a design model.
    pub design: Option<DesignSummary>,
}

/// What the solvers were given. A class of identical blocks counts once.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct DesignSummary {
    /// The direction of optimisation.
    pub sense: Sense,
    /// In the master and the blocks.
    pub variables: usize,
    /// Linear rows and finite-domain constraints, in the master and the blocks.
    pub rows: usize,
    /// Coefficients in the linear rows.
    pub nonzeros: usize,
    /// Those of `rows` that belong to no block.
    pub master_rows: usize,
}

impl DesignSummary {
    pub(crate) fn of(design: &DesignModel) -> Self {
        let parts = || [&design.master].into_iter().chain(design.blocks.iter().map(|block| &block.part));
        let rows = |part: &Part| part.rows.len() + part.constraints.len();
        DesignSummary {
            sense: design.objective.sense,
            variables: parts().map(|part| part.variables.len()).sum(),
            rows: parts().map(rows).sum::<usize>() + design.lazy_rows.len(),
            nonzeros: parts().flat_map(|part| &part.rows).chain(&design.lazy_rows).map(|row| row.terms.len()).sum(),
            master_rows: rows(&design.master) + design.lazy_rows.len(),
        }
    }
}

impl Statistics {
    /// Every statistic by name, with those that the command promises first.
    pub fn to_json(&self) -> Map<String, Value> {
        let (solver, design) = (&self.solver, self.design);
        let fixed = [
            ("root_bound", number(solver.root_bound)),
            ("nodes", json!(solver.nodes)),
            ("columns", json!(solver.columns)),
            ("blocks", json!(solver.blocks)),
            ("block_classes", json!(solver.block_classes)),
            ("master_solver", json!(Some(&solver.master_solver).filter(|name| !name.is_empty()))),
            ("rewrite_seconds", seconds(self.rewrite_seconds)),
            ("solve_seconds", seconds(self.solve_seconds)),
            ("check_seconds", seconds(self.check_seconds)),
            ("sense", json!(design.map(|design| sense_name(design.sense)))),
            ("variables", json!(design.map(|design| design.variables))),
            ("rows", json!(design.map(|design| design.rows))),
            ("nonzeros", json!(design.map(|design| design.nonzeros))),
            ("master_rows", json!(design.map(|design| design.master_rows))),
        ];
        let counts = solver.counts.iter().map(|&(name, count)| (name, json!(count)));
        let timings = solver.timings.iter().map(|&(name, time)| (name, seconds(time)));
        fixed.into_iter().chain(counts).chain(timings).map(|(name, value)| (name.to_owned(), value)).collect()
    }
}

fn seconds(time: f64) -> Value {
    json!((time * 1e6).round() / 1e6)
}

fn sense_name(sense: Sense) -> &'static str {
    match sense {
        Sense::Minimise => "minimize",
        Sense::Maximise => "maximize",
        Sense::Satisfy => "satisfy",
    }
}
