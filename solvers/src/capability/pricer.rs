//! Pricing: minimising a linear cost over one block, many times.

use crate::{Fault, Stop, Terms};

/// How hard a pricer should try.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    /// Find good columns quickly. It is fine to miss some, and a pricer that is fast anyway may be exact.
    Heuristic,
    /// Solve the pricer's relaxation: give its optimum as the bound and its best points as `relaxed`.
    /// Asked only of a pricer that [has one](Pricer::has_relaxation).
    Relaxed,
    /// Find a column that costs less than the threshold, or prove a bound that shows that there is none.
    Exact,
}

/// A branching decision on two of a block's 0/1 variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Pair {
    /// The two are equal.
    Together(usize, usize),
    /// At most one of the two is 1.
    Apart(usize, usize),
}

/// One pricing problem. Slices have an entry for each variable of the block.
#[derive(Clone, Copy, Debug)]
pub struct PricingRequest<'a> {
    /// Minimise these.
    pub costs: &'a [f64],
    /// Only a column that costs less is of use. It may be infinite, and it already allows for tolerances.
    pub threshold: f64,
    /// Lower bounds, at least as tight as the block's own and whole for integers.
    pub lower: &'a [f64],
    /// Upper bounds, likewise. None is below its lower bound.
    pub upper: &'a [f64],
    /// Decisions that every column must keep.
    pub pairs: &'a [Pair],
    /// How hard to try.
    pub effort: Effort,
    /// Return at most this many columns, which is at least 1. Columns that share few variables are worth most.
    pub max_columns: usize,
    /// Once this is due, return what is known.
    pub stop: &'a Stop,
}

/// A pricer's answer. A point lists its values that are not zero, in any order. The default says nothing.
#[derive(Clone, Debug, PartialEq)]
pub struct Priced {
    /// Solutions of the block within the request's bounds and pairs. They may cost more than the threshold.
    pub columns: Vec<Terms>,
    /// Directions of negative cost in which the block is unbounded. A ray comes with a column, if there is any.
    pub rays: Vec<Terms>,
    /// Points of a relaxation. They help to find a bound, and are never part of a solution. Only the values of
    /// variables that can have a cost matter, and they may leave their bounds.
    pub relaxed: Vec<Terms>,
    /// No column costs less. It is `f64::INFINITY` if there is no column, and `f64::NEG_INFINITY` if nothing is known.
    pub bound: f64,
    /// Whether more effort would be in vain: `bound` is the cost of one of `columns`, or at least the threshold.
    pub exact: bool,
}

impl Default for Priced {
    fn default() -> Self {
        Self { columns: Vec::new(), rays: Vec::new(), relaxed: Vec::new(), bound: f64::NEG_INFINITY, exact: false }
    }
}

impl Priced {
    /// The answer when the request has no solution.
    pub fn infeasible() -> Self {
        Self { bound: f64::INFINITY, exact: true, ..Self::default() }
    }
}

/// Solves the pricing problems of one block. It is built once, and may keep tables between calls.
pub trait Pricer: Send {
    /// Looks for cheap columns. The same sequence of requests must give the same answers.
    fn price(&mut self, request: &PricingRequest) -> Result<Priced, Fault>;

    /// A sample of up to `max_columns` columns that cost less than the threshold, spread over all the variables.
    /// It feeds a local search, and is worth giving only if a column takes microseconds.
    fn list(&mut self, _request: &PricingRequest) -> Vec<Terms> {
        Vec::new()
    }

    /// The algorithm in a word or two, for reports.
    fn method(&self) -> &str {
        "unnamed"
    }

    /// Whether exact pricing is dear, and [`Effort::Relaxed`] gives a good bound cheaply.
    fn has_relaxation(&self) -> bool {
        false
    }
}
