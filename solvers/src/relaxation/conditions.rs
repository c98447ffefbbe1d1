//! Decides whether a column meets one of its block's [`Condition`]s.

use std::cell::OnceCell;

use rustc_hash::FxHashMap;

use super::{Domains, integer_flags};
use crate::sparse::value_at;
use crate::{Block, Bound, Condition, Part};

/// The tests of one block's conditions, each compiled when it is first used.
pub struct ConditionTests(Vec<OnceCell<Option<Test>>>);

impl ConditionTests {
    pub fn new(block: &Block) -> Self {
        Self(block.conditions.iter().map(|_| OnceCell::new()).collect())
    }

    /// Whether the point with sorted `values` meets the condition. `None` if the condition has a continuous or
    /// unbounded variable, so that search cannot decide it.
    pub fn holds(&self, block: &Block, condition: usize, values: &[(usize, f64)]) -> Option<bool> {
        let test = self.0[condition].get_or_init(|| Test::new(&block.part, &block.conditions[condition]));
        Some(test.as_ref()?.holds(values))
    }
}

/// A condition over only the variables that it mentions. The first is its truth value.
struct Test {
    part: Part,
    integer: Vec<bool>,
    /// Our variables that are the block's, with their indices there.
    inputs: Vec<(usize, usize)>,
    /// The variables of each of the part's constraints.
    scopes: Vec<Vec<usize>>,
}

impl Test {
    fn new(block: &Part, condition: &Condition) -> Option<Self> {
        let (extension, size) = (&condition.extension, block.variables.len());
        let mut part = Part { variables: extension.variables.clone(), ..Part::default() };
        if part.variables.is_empty() || part.variables.iter().any(|new| !(new.upper - new.lower).is_finite()) {
            return None;
        }
        let mut inputs = FxHashMap::default();
        let mut local = |index: usize| {
            index.checked_sub(size).unwrap_or_else(|| {
                *inputs.entry(index).or_insert_with(|| {
                    part.variables.push(block.variables[index].clone());
                    part.variables.len() - 1
                })
            })
        };
        let rows = extension.rows.iter().map(|row| row.map_variables(&mut local)).collect();
        let mut scopes = vec![Vec::new(); extension.constraints.len()];
        let constraints = extension.constraints.iter().zip(&mut scopes).map(|(constraint, scope)| {
            constraint.map_variables(|index| {
                scope.push(local(index));
                scope[scope.len() - 1]
            })
        });
        (part.constraints, part.rows) = (constraints.collect(), rows);
        let (integer, inputs) =
            (integer_flags(&part.variables), inputs.into_iter().map(|(own, at)| (at, own)).collect());
        integer.iter().all(|&integer| integer).then_some(Self { part, integer, inputs, scopes })
    }

    /// Searches for values of the other variables that make the truth value 1.
    fn holds(&self, values: &[(usize, f64)]) -> bool {
        let mut start = Domains::of(&self.part.variables);
        for &(variable, own) in &self.inputs {
            (start.lower[variable], start.upper[variable]) = (value_at(values, own), value_at(values, own));
        }
        let mut open = if start.restrict(Bound::at_least(0, 1.0), true) { vec![start] } else { Vec::new() };
        while let Some(mut domains) = open.pop() {
            if domains.propagate(&self.part.rows, &self.integer).is_err() || self.breaks_a_constraint(&domains) {
                continue;
            }
            let Some(variable) = (0..self.integer.len()).find(|&variable| !domains.is_fixed(variable)) else {
                if self.part.rows.iter().all(|row| row.holds(&self.part.variables, &domains.lower)) {
                    return true;
                }
                continue;
            };
            let middle = domains.lower[variable].midpoint(domains.upper[variable]).floor();
            let mut above = domains.clone();
            (above.lower[variable], domains.upper[variable]) = (middle + 1.0, middle);
            open.extend([above, domains]);
        }
        false
    }

    fn breaks_a_constraint(&self, domains: &Domains) -> bool {
        self.part.constraints.iter().zip(&self.scopes).any(|(constraint, scope)| {
            scope.iter().all(|&variable| domains.is_fixed(variable))
                && !constraint.holds(&self.part.variables, &domains.lower)
        })
    }
}
