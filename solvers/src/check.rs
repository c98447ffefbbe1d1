//! Checks solutions against the design model.
//!
//! Integer variables must be exactly whole, and a row over them alone must hold exactly, however wide its
//! coefficients. Only continuous variables get a tolerance.

use thiserror::Error;

use crate::tolerance::{FEASIBILITY, ROUNDING};
use crate::{Block, Constraint, DesignModel, Objective, Part, Row, Solution, Variable};

/// What a solution breaks, in words for the user.
#[derive(Clone, Debug, Error, PartialEq, Eq)]
#[error("{0}")]
pub struct Violation(pub String);

/// The value of `terms` at a point.
pub(crate) fn dot(terms: &[(usize, f64)], values: &[f64]) -> f64 {
    terms.iter().map(|&(index, coefficient)| coefficient * values[index]).sum()
}

impl Objective {
    /// The objective's value, given those of the master's variables.
    pub fn value(&self, master: &[f64]) -> f64 {
        self.constant + dot(&self.terms, master)
    }
}

impl Variable {
    /// Whether `value` is in the domain.
    pub fn admits(&self, value: f64) -> bool {
        let slack = if self.integer { 0.0 } else { FEASIBILITY };
        let whole = !self.integer || value == (value as i64) as f64 || value.fract() == 0.0;
        value.is_finite() && whole && value >= self.lower - slack && value <= self.upper + slack
    }
}

impl Row {
    /// Whether the row holds at `values`, which belong to `variables`.
    pub fn holds(&self, variables: &[Variable], values: &[f64]) -> bool {
        let (mut activity, mut size, mut whole, mut continuous) = (0.0, 0.0, true, false);
        for &(index, coefficient) in &self.terms {
            let term = coefficient * values[index];
            activity += term;
            size += term.abs();
            whole &= term == (term as i64) as f64;
            continuous |= !variables[index].integer;
        }
        let slack = match (continuous, whole) {
            (true, _) => FEASIBILITY + ROUNDING * size,
            (false, true) => (ROUNDING * size).min(0.25),
            (false, false) => ROUNDING * size,
        };
        activity >= self.lower - slack && activity <= self.upper + slack
    }

    pub(crate) fn describe(&self, variables: &[Variable]) -> String {
        const SHOWN: usize = 6;
        let term = |&(index, coefficient): &(usize, f64)| match coefficient {
            1.0 => label(variables, index),
            _ => format!("{coefficient}*{}", label(variables, index)),
        };
        let mut terms: Vec<_> = self.terms.iter().take(SHOWN).map(term).collect();
        match self.terms.len() {
            0 => terms.push("0".to_owned()),
            length if length > SHOWN => terms.push("...".to_owned()),
            _ => {}
        }
        let sum = terms.join(" + ");
        match (self.lower, self.upper) {
            (lower, upper) if lower == upper => format!("{sum} = {upper}"),
            (f64::NEG_INFINITY, upper) => format!("{sum} <= {upper}"),
            (lower, f64::INFINITY) => format!("{sum} >= {lower}"),
            (lower, upper) => format!("{lower} <= {sum} <= {upper}"),
        }
    }
}

pub(crate) fn label(variables: &[Variable], index: usize) -> String {
    match variables[index].name.as_str() {
        "" => format!("_{index}"),
        name => name.to_owned(),
    }
}

impl Constraint {
    /// Whether the constraint holds at `values`, which belong to `variables`.
    pub fn holds(&self, variables: &[Variable], values: &[f64]) -> bool {
        let at = |index: &usize| values[*index];
        match self {
            Self::Implies { condition, value, row } => (at(condition) == 1.0) != *value || row.holds(variables, values),
            Self::Reified { truth, row } => (at(truth) == 1.0) == row.holds(variables, values),
            Self::NotEqual { terms, value } => dot(terms, values) != *value,
            Self::Domain { variable, ranges } => {
                ranges.iter().any(|&(low, high)| (low as f64..=high as f64).contains(&at(variable)))
            }
            Self::Times { left, right, result } => at(left) * at(right) == at(result),
            Self::Divide { left, right, result } => {
                (at(left) as i64).checked_div(at(right) as i64) == Some(at(result) as i64)
            }
            Self::Abs { argument, result } => at(argument).abs() == at(result),
            Self::Maximum { items, result } => items.iter().map(at).reduce(f64::max) == Some(at(result)),
            Self::Minimum { items, result } => items.iter().map(at).reduce(f64::min) == Some(at(result)),
            Self::Element { index, items, result } => {
                at(index) >= 1.0 && items.get(at(index) as usize - 1).map(at) == Some(at(result))
            }
            Self::AllDifferent { items } => {
                let mut sorted: Vec<_> = items.iter().map(at).collect();
                sorted.sort_by(f64::total_cmp);
                sorted.windows(2).all(|pair| pair[0] != pair[1])
            }
            Self::Table { items, tuples } => {
                tuples.iter().any(|tuple| tuple.iter().zip(items).all(|(&value, item)| value as f64 == at(item)))
            }
            Self::Cumulative { starts, durations, usages, capacity } => {
                let runs = |task: usize, time: f64| (0.0..at(&durations[task])).contains(&(time - at(&starts[task])));
                let load = |time| (0..starts.len()).filter(|&task| runs(task, time)).map(|t| at(&usages[t])).sum();
                starts.iter().map(at).map(load).all(|load: f64| load <= at(capacity))
            }
            Self::Disjunctive { starts, durations } => {
                let before = |a: usize, b: usize| at(&starts[a]) + durations[a] as f64 <= at(&starts[b]);
                all_pairs(starts.len(), |a, b| before(a, b) || before(b, a))
            }
            Self::NoOverlap { origins, sizes } => {
                let before = |a: usize, b: usize, axis: usize| {
                    at(&origins[a][axis]) + at(&sizes[a][axis]) <= at(&origins[b][axis])
                };
                all_pairs(origins.len(), |a, b| (0..origins[a].len()).any(|x| before(a, b, x) || before(b, a, x)))
            }
        }
    }
}

fn all_pairs(count: usize, holds: impl Fn(usize, usize) -> bool) -> bool {
    (0..count).all(|a| (0..a).all(|b| holds(a, b)))
}

fn check_rows(rows: &[Row], variables: &[Variable], values: &[f64]) -> Result<(), Violation> {
    match rows.iter().find(|row| !row.holds(variables, values)) {
        Some(row) => Err(Violation(format!(
            "the constraint {} is broken: its sum is {}",
            row.describe(variables),
            dot(&row.terms, values) + 0.0
        ))),
        None => Ok(()),
    }
}

impl Part {
    pub(crate) fn check_domain(&self, index: usize, value: f64) -> Result<(), Violation> {
        let variable @ Variable { lower, upper, .. } = &self.variables[index];
        if variable.admits(value) {
            return Ok(());
        }
        Err(Violation(format!("{} = {value} is outside its domain {lower}..{upper}", label(&self.variables, index))))
    }

    /// Checks a value for each variable against the domains, rows and constraints.
    pub fn check(&self, values: &[f64]) -> Result<(), Violation> {
        if values.len() != self.variables.len() {
            return Err(Violation(format!("{} values for {} variables", values.len(), self.variables.len())));
        }
        values.iter().enumerate().try_for_each(|(index, &value)| self.check_domain(index, value))?;
        check_rows(&self.rows, &self.variables, values)?;
        match self.constraints.iter().find(|constraint| !constraint.holds(&self.variables, values)) {
            Some(constraint) => Err(Violation(format!("the constraint {constraint:?} is broken"))),
            None => Ok(()),
        }
    }
}

impl DesignModel {
    /// Checks every domain, row, constraint and link, and returns the objective's value.
    pub fn check(&self, solution: &Solution) -> Result<f64, Violation> {
        if solution.blocks.len() != self.blocks.len() {
            return Err(Violation(format!("patterns for {} of {} blocks", solution.blocks.len(), self.blocks.len())));
        }
        self.master.check(&solution.master)?;
        check_rows(&self.lazy_rows, &self.master.variables, &solution.master)?;
        for (index, block) in self.blocks.iter().enumerate() {
            self.check_block(block, index, solution)
                .map_err(|Violation(broken)| Violation(format!("in subproblem {}, {broken}", block.name)))?;
        }
        Ok(self.objective.value(&solution.master))
    }

    fn check_block(&self, block: &Block, index: usize, solution: &Solution) -> Result<(), Violation> {
        let patterns = &solution.blocks[index];
        let copies: usize = patterns.iter().map(|pattern| pattern.copies).sum();
        if copies != block.multiplicity {
            return Err(Violation(format!("{copies} of {} copies have a pattern", block.multiplicity)));
        }
        patterns.iter().try_for_each(|pattern| block.part.check(&pattern.values))?;
        for link in &block.links {
            let sum: f64 = patterns.iter().map(|pattern| pattern.copies as f64 * pattern.values[link.own]).sum();
            let slack = if block.part.variables[link.own].integer { 0.0 } else { FEASIBILITY + ROUNDING * sum.abs() };
            let value = solution.master[link.master];
            if (sum - value).abs() > slack {
                let name = label(&self.master.variables, link.master);
                return Err(Violation(format!("the copies add up to {sum}, but {name} = {value}")));
            }
        }
        Ok(())
    }
}
