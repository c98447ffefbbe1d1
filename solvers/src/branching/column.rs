//! Columns, and the groups of copies that share them.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use crate::relaxation::Formulation;
use crate::sparse::value_at;
use crate::{ColumnSet, Terms};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum ColumnKind {
    Point,
    Ray,
    /// A point of a pricer's relaxation.
    Relaxed,
}

/// A solution of a block, or a direction in which the block is unbounded.
#[derive(Debug)]
pub struct Column {
    /// No two columns of a solve share it.
    pub(crate) id: usize,
    pub(crate) block: usize,
    pub(crate) kind: ColumnKind,
    pub(crate) values: Terms,
    /// What it adds to the master's variables.
    pub(crate) image: Terms,
    pub(crate) cost: f64,
    /// When it was last in the master, by the pool's clock.
    pub(crate) last_used: Cell<u64>,
    /// The conditions that have been decided for it.
    pub(crate) known: RefCell<Vec<(usize, bool)>>,
}

impl Column {
    /// The block's variables that are not zero, with their values, in order.
    pub fn values(&self) -> &[(usize, f64)] {
        &self.values
    }

    /// The value of one of the block's variables.
    pub fn value(&self, variable: usize) -> f64 {
        value_at(&self.values, variable)
    }

    /// Whether it is a direction. A ray's weight counts towards no copy.
    pub fn is_ray(&self) -> bool {
        self.kind == ColumnKind::Ray
    }

    pub(crate) fn is_in(&self, set: &ColumnSet, form: &Formulation) -> bool {
        match *set {
            _ if self.is_ray() => false,
            ColumnSet::Within(ref bounds) => bounds.iter().all(|bound| bound.holds(&self.values)),
            ColumnSet::Meeting(condition) => {
                let mut known = self.known.borrow_mut();
                if let Some(&(_, meets)) = known.iter().find(|known| known.0 == condition) {
                    return meets;
                }
                let meets = self.meets(condition, form) == Some(true);
                known.push((condition, meets));
                meets
            }
        }
    }

    pub(crate) fn meets(&self, condition: usize, form: &Formulation) -> Option<bool> {
        form.blocks[self.block].conditions.holds(&form.model.blocks[self.block], condition, &self.values)
    }
}

/// Copies of a block that no branch has told apart, with their share of the master's solution.
#[derive(Clone, Debug)]
pub struct Group {
    /// The block's index.
    pub block: usize,
    /// How many copies.
    pub copies: usize,
    /// The columns in use, with their weights. Those of the points add up to `copies`.
    pub columns: Vec<(Rc<Column>, f64)>,
}
