//! Solvers that take a model with no blocks.

use crate::{DesignModel, Fault, Observer, Outcome, Part, Settings, SolveError, Status};

/// Solves a model that has no blocks.
pub trait WholeSolver: Send + Sync {
    /// Solves `model`, whose lazy rows have joined the others. [`solve`](crate::solve) checks what it reports.
    fn solve(
        &self,
        model: &DesignModel,
        settings: &Settings,
        observer: &mut dyn Observer,
    ) -> Result<Outcome, SolveError>;
}

/// A mixed-integer program to minimise.
#[derive(Clone, Copy, Debug)]
pub struct MipRequest<'a> {
    /// Variables and rows, with no finite-domain constraints.
    pub part: &'a Part,
    /// The cost of each variable.
    pub costs: &'a [f64],
    /// A solution to start from.
    pub start: Option<&'a [f64]>,
    /// Only solutions that cost less are of use. It may be infinite.
    pub cutoff: f64,
    /// Give up after this many nodes. Unlike a time limit, this keeps a run repeatable.
    pub node_limit: Option<u64>,
    /// The stop condition, threads and seed.
    pub settings: &'a Settings,
}

/// What a [`MipSolver`] found.
#[derive(Clone, Debug, PartialEq)]
pub struct MipAnswer {
    /// `Infeasible` means that no solution costs less than the cutoff.
    pub status: Status,
    /// The best solution, to within the solver's tolerances.
    pub values: Option<Vec<f64>>,
    /// No solution costs less.
    pub bound: f64,
    /// Nodes solved.
    pub nodes: u64,
}

/// Optimises mixed-integer programs, such as the restricted master.
pub trait MipSolver: Send + Sync {
    /// Minimises, and may pass solutions to `found` on the way.
    fn minimise(&self, request: &MipRequest, found: &mut dyn FnMut(&[f64])) -> Result<MipAnswer, Fault>;
}

/// Tightens the bounds of a [`Part`]'s variables. It is built once for the part.
pub trait Propagator {
    /// Tightens `lower` and `upper` and loses no solution within them. Returns `false` if there is none.
    /// Calls are independent: bounds may be wider than the last time.
    fn propagate(&mut self, lower: &mut [f64], upper: &mut [f64]) -> Result<bool, Fault>;
}
