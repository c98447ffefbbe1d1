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

/// How much a bound is worth to the caller.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Care {
    /// Only a good point is wanted. The bound and a verdict of infeasible are guesses.
    Dive,
    /// A valid bound, from whatever is cheap.
    Cheap,
    /// The relaxation's own bound.
    Full,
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
