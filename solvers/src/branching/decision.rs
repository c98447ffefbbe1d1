//! What a branch can demand.

use crate::sparse::value_at;
use crate::{NodeView, Pair, Row};

/// `lower <= variable <= upper`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bound {
    /// An index into the variables of the master or of a block, as the context says.
    pub variable: usize,
    /// May be `f64::NEG_INFINITY`.
    pub lower: f64,
    /// May be `f64::INFINITY`.
    pub upper: f64,
}

impl Bound {
    /// `variable >= lower`.
    pub fn at_least(variable: usize, lower: f64) -> Self {
        Self { variable, lower, upper: f64::INFINITY }
    }

    /// `variable <= upper`.
    pub fn at_most(variable: usize, upper: f64) -> Self {
        Self { variable, lower: f64::NEG_INFINITY, upper }
    }

    /// `variable = value`.
    pub fn equal(variable: usize, value: f64) -> Self {
        Self { variable, lower: value, upper: value }
    }

    /// The two sides of a split of an integer variable between `below` and the next whole number, upper side first.
    pub fn split(variable: usize, below: f64) -> [Self; 2] {
        [Self::at_least(variable, below + 1.0), Self::at_most(variable, below)]
    }

    pub(crate) fn holds(&self, sorted: &[(usize, f64)]) -> bool {
        (self.lower..=self.upper).contains(&value_at(sorted, self.variable))
    }
}

/// A constraint on a block's own variables. Columns that break it are set to zero, and the pricer gives no more.
#[derive(Clone, Debug, PartialEq)]
pub enum Restriction {
    /// A bound, which every pricer takes.
    Bound(Bound),
    /// Two 0/1 variables together or apart, which every pricer takes.
    Pair(Pair),
    /// Any row. The block's pricer is built anew with it, or `auto` if that refuses.
    Row(Row),
}

/// Some of a block's columns.
#[derive(Clone, Debug, PartialEq)]
pub enum ColumnSet {
    /// Those within all these bounds on integer variables.
    Within(Vec<Bound>),
    /// Those that meet the block's [`Condition`](crate::Condition) with this index.
    Meeting(usize),
}

/// One demand of a branch. It holds in the whole subtree.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Decision {
    /// A bound on a master variable.
    Master(Bound),
    /// A row over the master's variables.
    MasterRow(Row),
    /// Every copy of a block keeps a restriction. The copies stay merged.
    Restrict {
        /// The block's index.
        block: usize,
        /// What its columns must keep.
        restriction: Restriction,
    },
    /// Some copies keep bounds on the block's variables. Unless they are their whole group, they form a new one.
    RestrictCopies {
        /// An index into the node's [groups](crate::NodeView::groups).
        group: usize,
        /// How many of the group's copies.
        copies: usize,
        /// What their columns must keep.
        bounds: Vec<Bound>,
    },
    /// Limits the number of a block's copies whose column is in a set. The copies stay merged.
    Count {
        /// The block's index.
        block: usize,
        /// The columns that count.
        columns: ColumnSet,
        /// The least number.
        lower: f64,
        /// The greatest number.
        upper: f64,
    },
}

impl Decision {
    /// No copy of `block` takes a column that matches `pattern`.
    pub fn forbid(block: usize, pattern: Vec<Bound>) -> Self {
        Self::Count { block, columns: ColumnSet::Within(pattern), lower: 0.0, upper: 0.0 }
    }

    /// Whether its indices are in range at `node`, and of variables of the right kind.
    pub(crate) fn fits(&self, node: &NodeView) -> bool {
        let integer = |block: usize| node.form.blocks.get(block).map_or(&[][..], |form| &form.integer);
        let has = |block: usize, own: usize| own < integer(block).len();
        let is_integer = |block: usize, own: usize| integer(block).get(own) == Some(&true);
        match *self {
            Self::Master(bound) => bound.variable < node.master_values().len(),
            Self::MasterRow(ref row) => row.terms.iter().all(|term| term.0 < node.master_values().len()),
            Self::Restrict { block, .. } | Self::Count { block, .. } if block >= node.form.blocks.len() => false,
            Self::Restrict { block, ref restriction } => match *restriction {
                Restriction::Bound(bound) => has(block, bound.variable),
                Restriction::Pair(Pair::Together(a, b) | Pair::Apart(a, b)) => {
                    is_integer(block, a) && is_integer(block, b)
                }
                Restriction::Row(ref row) => row.terms.iter().all(|term| has(block, term.0)),
            },
            Self::RestrictCopies { group, copies, ref bounds } => node.groups().get(group).is_some_and(|group| {
                (1..=group.copies).contains(&copies) && bounds.iter().all(|bound| has(group.block, bound.variable))
            }),
            Self::Count { block, columns: ColumnSet::Within(ref bounds), .. } => {
                bounds.iter().all(|bound| is_integer(block, bound.variable))
            }
            Self::Count { block, columns: ColumnSet::Meeting(condition), .. } => {
                condition < node.model().blocks[block].conditions.len()
                    && node.columns(block).all(|(column, _)| column.meets(condition, node.form).is_some())
            }
        }
    }

    /// Whether it says something that `node` does not already.
    pub(crate) fn is_new(&self, node: &NodeView) -> bool {
        let splits =
            matches!(*self, Self::RestrictCopies { group, copies, .. } if copies < node.groups()[group].copies);
        splits || !node.decisions().contains(self)
    }
}
