//! What the search asks of a relaxation. A [plain LP](PlainLp) and column generation both answer it.

mod conditions;
mod domains;
mod dominance;
mod formulation;
mod plain;
mod target;

use std::rc::Rc;

pub use domains::{Domains, integer_flags};
pub use formulation::{BlockForm, Formulation, Source, sum_range};
pub use plain::PlainLp;
pub use target::Target;

use crate::{Column, Decision, Group, MipSolver, Row, Settings, Solution, SolveError, Statistics};

/// Copies of a group that a dive has given a column for good.
#[derive(Clone)]
pub struct Taken {
    pub group: usize,
    pub column: Rc<Column>,
    pub copies: usize,
}

/// What a [`Proposal`] is for.
#[derive(Clone, Copy)]
pub struct Wish {
    /// The cost of the solution that is wanted.
    pub goal: f64,
    /// The time to spend is in proportion to this.
    pub patience: u64,
    /// Whether a dearer solution is of use too.
    pub takes_any: bool,
}

/// Columns that go well together, and leave little of the root to solve.
#[derive(Default)]
pub struct Proposal {
    /// In no particular order.
    pub taken: Vec<Taken>,
    /// Whether they may be part of a solution that reaches the goal.
    pub is_promising: bool,
}

/// How much a bound is worth to the caller.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Care {
    /// Only a good point is wanted. The bound and a verdict of infeasible are guesses.
    Dive,
    /// The same, but the point should be near the optimum even if its rounded value is settled.
    ThoroughDive,
    /// A valid bound, from whatever is cheap.
    Cheap,
    /// The relaxation's own bound.
    Full,
}

impl Care {
    pub fn is_dive(self) -> bool {
        matches!(self, Self::Dive | Self::ThoroughDive)
    }
}

/// One node to solve.
pub struct Question<'a, Start> {
    pub decisions: &'a [Decision],
    pub taken: &'a [Taken],
    /// Where to start from, if not where the last solve ended.
    pub start: Option<&'a Start>,
    /// A bound that is known already.
    pub bound: f64,
    pub target: Target,
    pub care: Care,
    /// Whether the bound itself is reported, and not only its rounded value.
    pub is_root: bool,
}

/// A solution of a relaxation.
pub struct Point {
    /// Its cost.
    pub value: f64,
    /// Whether it is proved that no solution of the relaxation costs less.
    pub optimal: bool,
    /// The value of each master variable.
    pub master: Vec<f64>,
    /// The bounds of the master variables at the node.
    pub domains: Domains,
    pub groups: Vec<Group>,
}

pub enum Verdict {
    Solved(Point),
    /// Infeasible, or no better than the incumbent.
    Pruned,
    Unbounded,
    /// Stopped, or let down by a back end.
    Undecided,
}

pub struct Answer {
    pub verdict: Verdict,
    /// Valid for every solution of the node.
    pub bound: f64,
}

impl Answer {
    pub const INFEASIBLE: Self = Self { verdict: Verdict::Pruned, bound: f64::INFINITY };
}

/// Hears the bound and the number of columns during a long solve.
pub type Listener<'a> = dyn FnMut(f64, u64) + 'a;

pub trait Relaxation {
    /// A saved basis.
    type Start;

    fn solve(&mut self, question: &Question<Self::Start>, listener: &mut Listener) -> Result<Answer, SolveError>;

    /// A bound for the root, if that is dear to solve and a [proposal](Self::propose) may spare it.
    fn estimate(&mut self) -> Result<f64, SolveError> {
        Ok(f64::NEG_INFINITY)
    }

    /// A better [estimate](Self::estimate), for more work.
    fn refine_estimate(&mut self, _target: Target, _listener: &mut Listener) -> Result<f64, SolveError> {
        Ok(f64::NEG_INFINITY)
    }

    /// Looks for most of a solution. Each call tries in another way.
    fn propose(&mut self, _wish: Wish) -> Proposal {
        Proposal::default()
    }

    /// The basis of the last solve.
    fn start(&self) -> Option<Self::Start>;

    /// Adds rows over the master's variables, for every node from now on.
    fn add_rows(&mut self, rows: &[Row]);

    /// The effort so far, in a unit that does not depend on the clock.
    fn work(&self) -> u64;

    fn report(&self, statistics: &mut Statistics);

    /// Whether [`Care::Full`] costs much more than [`Care::Cheap`], and may give a better bound.
    fn is_dear(&self) -> bool {
        false
    }

    /// Takes columns from a solution that was found elsewhere.
    fn learn(&mut self, _solution: &Solution) {}

    /// Solves the restricted master in whole numbers, for a point that costs less than `cutoff`.
    fn solve_restricted(&mut self, _mip: &dyn MipSolver, _cutoff: f64, _settings: &Settings) -> Option<Point> {
        None
    }
}
