//! What a solve reports, while it runs and at its end. Values are in the sense of the model's objective.

use crate::Solution;

/// The verdict.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Status {
    /// The solution is proved best. A satisfaction problem ends so only once all its solutions have been listed.
    Optimal,
    /// There is a solution, and no more is proved.
    Feasible,
    /// It is proved that there is no solution.
    Infeasible,
    /// It is proved that there are ever better solutions.
    Unbounded,
    /// Stopped with no solution.
    #[default]
    Unknown,
}

/// Counts and times of one solve.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Statistics {
    /// The best bound of the root relaxation, before rounding.
    pub root_bound: Option<f64>,
    /// Nodes of the search tree that were solved.
    pub nodes: u64,
    /// Distinct columns generated.
    pub columns: u64,
    /// Subproblems, counting each copy.
    pub blocks: usize,
    /// Classes of identical subproblems.
    pub block_classes: usize,
    /// The back end that solved the master, or the whole model.
    pub master_solver: String,
    /// Further counts by name, such as `lp_solves`.
    pub counts: Vec<(&'static str, u64)>,
    /// Seconds spent by name, such as `pricing_seconds`.
    pub timings: Vec<(&'static str, f64)>,
}

/// The result of a solve.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Outcome {
    /// The verdict.
    pub status: Status,
    /// The best solution found.
    pub solution: Option<Solution>,
    /// Its value. `None` for a satisfaction problem.
    pub objective: Option<f64>,
    /// No solution is better than this.
    pub bound: Option<f64>,
    /// Counts and times.
    pub statistics: Statistics,
}

/// The state of a running solve.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Progress {
    /// The value of the best solution so far.
    pub objective: Option<f64>,
    /// No solution is better than this.
    pub bound: Option<f64>,
    /// Nodes solved.
    pub nodes: u64,
    /// Columns generated.
    pub columns: u64,
}

/// Hears from a running solve. `()` ignores everything.
pub trait Observer {
    /// Called often: the observer decides how often to show it.
    fn progress(&mut self, _progress: &Progress) {}

    /// Each improving solution, or with `all_solutions` each solution of a satisfaction problem.
    fn solution(&mut self, _solution: &Solution, _objective: Option<f64>) {}

    /// What the solver chose, for the log.
    fn note(&mut self, _text: &str) {}

    /// Something that the user should mend, such as a warm start that breaks a constraint.
    fn warning(&mut self, text: &str) {
        self.note(text);
    }
}

impl Observer for () {}
