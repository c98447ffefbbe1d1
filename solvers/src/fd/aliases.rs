//! Which equations Huub may be given as such.
//!
//! Huub replaces one variable by the other once an equation has two left. If both stand for the same variable by then,
//! as with `x = y` and `x + y = 4`, that becomes its own alias, and Huub never returns. So it gets only the equations
//! that close no cycle. Every other is two inequalities.

use petgraph::unionfind::UnionFind;

use crate::{Constraint, Part};

/// Sets of variables that Huub may come to express through each other.
pub(super) struct Aliases(UnionFind<usize>);

impl Aliases {
    pub fn new(part: &Part) -> Self {
        use Constraint::*;
        let mut sets = UnionFind::new(part.variables.len());
        for constraint in &part.constraints {
            if let Times { result, .. } | Divide { result, .. } | Abs { result, .. } = constraint {
                constraint.scope().into_iter().for_each(|variable| _ = sets.union(variable, *result));
            } else if let Maximum { items, result } | Minimum { items, result } | Element { items, result, .. } =
                constraint
            {
                let is_free = |&&item: &&usize| part.variables[item].lower < part.variables[item].upper;
                items.iter().filter(is_free).for_each(|&item| _ = sets.union(item, *result));
            }
        }
        Self(sets)
    }

    /// Whether an equation over these terms is safe. If so, it is taken to be posted.
    pub fn admit(&mut self, terms: &[(usize, i64)]) -> bool {
        match terms {
            [] | [_] => true,
            [first, second] => self.0.union(first.0, second.0),
            _ => false,
        }
    }
}
