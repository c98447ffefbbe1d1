//! Branching rules.
//!
//! A rule looks at a node's fractional solution, and returns children that between them keep every solution of the
//! node, and that each cut the fractional one off. A rule that cannot do so returns `None`. The search then turns to
//! `generic_split`, and last to `std_split`, which can split any node.
//!
//! To add a rule, implement [`BranchingRule`] and register it with
//! [`Solver::with_branching`](crate::Solver::with_branching).

mod column;
mod conditions;
mod decision;
mod generic;
mod pairs;
mod pseudocosts;
mod shares;
mod standard;

pub(crate) use column::ColumnKind;
pub use column::{Column, Group};
pub use decision::{Bound, ColumnSet, Decision, Restriction};
pub(crate) use pseudocosts::{Choice, Pseudocosts, Subject};
pub(crate) use shares::{Share, shares};

use crate::relaxation::{Formulation, Point};
use crate::tolerance::is_fractional;
use crate::{Branching, DesignModel, Refusal, Registry, Solver};

/// Splits nodes of the search.
pub trait BranchingRule: Send + Sync {
    /// The children of `node`, or `None` to leave it to the general rules.
    fn branch(&self, node: &NodeView) -> Option<Branch>;
}

impl<F: Fn(&NodeView) -> Option<Branch> + Send + Sync> BranchingRule for F {
    fn branch(&self, node: &NodeView) -> Option<Branch> {
        self(node)
    }
}

/// The children of a node.
#[derive(Clone, Debug)]
pub struct Branch {
    pub(crate) children: Vec<Vec<Decision>>,
    /// What was split and its value, if the children are its upper and its lower side.
    pub(crate) subject: Option<(Subject, f64)>,
}

impl Branch {
    /// Each child is a list of decisions. The search tries the first child first.
    pub fn new(children: Vec<Vec<Decision>>) -> Self {
        Self { children, subject: None }
    }

    /// The two sides of a fractional `value`. `decide` turns a bound on it into a decision.
    pub(crate) fn around(
        subject: Option<Subject>,
        variable: usize,
        value: f64,
        decide: impl Fn(Bound) -> Decision,
    ) -> Self {
        let children = Bound::split(variable, value.floor()).map(|bound| vec![decide(bound)]).into();
        Self { children, subject: subject.map(|subject| (subject, value)) }
    }

    /// More than `count` of a block's copies take a column of the set, or fewer do.
    pub fn on_count(block: usize, columns: &ColumnSet, count: f64) -> Self {
        let decide = |Bound { lower, upper, .. }| Decision::Count { block, columns: columns.clone(), lower, upper };
        Self::around(None, 0, count, decide)
    }
}

/// A node's fractional solution, as a [`BranchingRule`] sees it.
pub struct NodeView<'a> {
    pub(crate) form: &'a Formulation<'a>,
    pub(crate) point: &'a Point,
    pub(crate) shares: &'a [Share],
    pub(crate) decisions: &'a [Decision],
    pub(crate) pseudocosts: &'a Pseudocosts,
}

impl NodeView<'_> {
    /// The model. Its `strategy.branching` holds the arguments of the search annotation.
    pub fn model(&self) -> &DesignModel {
        self.form.model
    }

    /// The value of each master variable.
    pub fn master_values(&self) -> &[f64] {
        &self.point.master
    }

    /// One group for each block, and then the groups that were split off.
    pub fn groups(&self) -> &[Group] {
        &self.point.groups
    }

    /// The decisions from the root to this node.
    pub fn decisions(&self) -> &[Decision] {
        self.decisions
    }

    /// The points in use in all the groups of a block, with their weights.
    pub fn columns(&self, block: usize) -> impl Iterator<Item = (&Column, f64)> + Clone {
        let (first, split) = self.point.groups.split_at(self.form.blocks.len());
        let groups = std::iter::once(&first[block]).chain(split.iter().filter(move |group| group.block == block));
        groups
            .flat_map(|group| &group.columns)
            .map(|(column, weight)| (&**column, *weight))
            .filter(|used| !used.0.is_ray())
    }

    /// Those of [`columns`](Self::columns) whose weight is not whole.
    pub fn fractional_columns(&self, block: usize) -> impl Iterator<Item = (&Column, f64)> + Clone {
        self.columns(block).filter(|used| is_fractional(used.1))
    }

    /// For each master variable, whether the search annotation names it.
    pub(crate) fn listed(&self) -> Vec<bool> {
        let mut listed = vec![false; self.form.sources.len()];
        self.model()
            .strategy
            .branching
            .iter()
            .flat_map(|asked| &asked.variables)
            .for_each(|&index| listed[index] = true);
        listed
    }
}

/// Registers the built-in rules.
pub(crate) fn register(registry: &mut Registry) {
    let mut add = |name, about, rule: fn(&NodeView) -> Option<Branch>| {
        registry.register(Solver::new(name, about).with_branching(rule));
    };
    add("std_split", "Branches on an original variable, and splits its block off its class", standard::split);
    add("special_split", "Branches on whether two items share a column", pairs::split_as_asserted);
    add("generic_split", "Branches on how many columns lie within some bounds", generic::split);
    add("condition_split", "Branches on how many columns meet a condition of the model", conditions::split);
}

/// The rules to try at each node, in order.
pub(crate) fn rules<'r>(
    asked: Option<&Branching>,
    registry: &'r Registry,
) -> Result<Vec<&'r dyn BranchingRule>, Refusal> {
    Ok(match asked {
        Some(asked) => vec![registry.branching(&asked.rule)?, &generic::split, &standard::split],
        None => vec![&conditions::split, &generic::split_sum, &pairs::split_if_safe, &generic::split, &standard::split],
    })
}
