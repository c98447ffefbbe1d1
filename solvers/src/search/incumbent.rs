//! The best solution so far, and everything that the observer hears.

use rustc_hash::FxHashSet;

use crate::branching::Share;
use crate::check::dot;
use crate::relaxation::{Formulation, Point, Target};
use crate::sparse::dense;
use crate::tolerance::{ROUNDING, is_fractional};
use crate::{Observer, Pattern, Progress, Sense, Solution, Variable};

pub struct Incumbent<'a> {
    form: &'a Formulation<'a>,
    pub observer: &'a mut dyn Observer,
    pub solution: Option<Solution>,
    pub target: Target,
    /// The solutions reported so far, if all are wanted. Then none of them prunes anything.
    listed: Option<FxHashSet<Vec<u64>>>,
    pub progress: Progress,
}

impl<'a> Incumbent<'a> {
    pub fn new(form: &'a Formulation<'a>, observer: &'a mut dyn Observer, all_solutions: bool) -> Self {
        let listed = (all_solutions && form.model.objective.sense == Sense::Satisfy).then(FxHashSet::default);
        let target = Target { incumbent: f64::INFINITY, step: form.step };
        Self { form, observer, solution: None, target, listed, progress: Progress::default() }
    }

    pub fn is_listing(&self) -> bool {
        self.listed.is_some()
    }

    /// A value of the search, in the terms of the model's objective.
    pub fn outward(&self, value: f64) -> Option<f64> {
        let sign = self.form.sign();
        (sign != 0.0 && value.is_finite()).then_some(sign * value + self.form.model.objective.constant + 0.0)
    }

    pub fn value(&self, solution: &Solution) -> f64 {
        self.form.sign() * dot(&self.form.model.objective.terms, &solution.master)
    }

    /// Keeps and reports a checked solution, if it is better or new.
    pub fn accept(&mut self, solution: Solution) {
        let (value, distinct) = (self.value(&solution), &self.form.model.strategy.distinct);
        let is_news = match &mut self.listed {
            Some(listed) => listed.insert(distinct.iter().map(|&index| solution.master[index].to_bits()).collect()),
            None => value < self.target.incumbent,
        };
        if is_news {
            self.target.incumbent = if self.is_listing() { f64::INFINITY } else { value };
            self.progress.objective = self.outward(value);
            self.observer.solution(&solution, self.progress.objective);
            self.solution = Some(solution);
        }
    }

    /// Tells the observer that no solution is below `bound`.
    pub fn announce(&mut self, bound: f64) {
        self.progress.bound = self.outward(self.target.round(bound).min(self.target.incumbent));
        self.observer.progress(&self.progress);
    }
}

/// The nearest solution to a point whose integer variables are all nearly whole. It has not been checked.
pub fn rounded(form: &Formulation, point: &Point, shares: &[Share]) -> Option<Solution> {
    let model = form.model;
    let block_of = |share: &Share| point.groups[share.group].block;
    let is_whole = |share: &Share| {
        share.values.iter().all(|&(own, value)| !form.blocks[block_of(share)].integer[own] || !is_fractional(value))
    };
    let mut master = model.master.variables.iter().zip(&point.master);
    if master.any(|(variable, &value)| variable.integer && is_fractional(value)) || !shares.iter().all(is_whole) {
        return None;
    }
    let mut solution = Solution { master: point.master.clone(), blocks: vec![Vec::new(); model.blocks.len()] };
    for share in shares {
        let variables = &model.blocks[block_of(share)].part.variables;
        let mut values = dense(&share.values, variables.len());
        settle(&mut values, variables);
        solution.blocks[block_of(share)].push(Pattern { values, copies: share.copies });
    }
    for (block, patterns) in model.blocks.iter().zip(&solution.blocks) {
        for link in &block.links {
            solution.master[link.master] = patterns.iter().map(|one| one.copies as f64 * one.values[link.own]).sum();
        }
    }
    settle(&mut solution.master, &model.master.variables);
    Some(solution)
}

/// Makes integers whole, and takes the noise of the master's arithmetic off the others.
fn settle(values: &mut [f64], variables: &[Variable]) {
    const DECIMALS: f64 = 1e9;
    for (value, variable) in values.iter_mut().zip(variables).filter(|(value, _)| value.to_bits() != 0) {
        let decimal = (*value * DECIMALS).round() / DECIMALS;
        if variable.integer {
            *value = value.round() + 0.0;
        } else if (decimal - *value).abs() <= ROUNDING * value.abs() {
            *value = decimal + 0.0;
        }
    }
}
