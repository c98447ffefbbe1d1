//! Gives a whole model to the finite-domain solver.
//!
//! A variable that nothing bounds is searched within a box. What that finds is a solution, but its proofs hold only
//! inside the box. They are extended if the best cost bounds every variable, or if a relaxation has nothing better.

use super::bounds::{LARGEST, bounded, is_bounded};
use super::{Search, mention, refuse_floats};
use crate::minimisation::Minimisation;
use crate::mip::{Event, minimise_linear};
use crate::presolve::exact_multiplier;
use crate::pricing::sparse;
use crate::{
    DesignModel, MipAnswer, MipRequest, Observer, Outcome, Part, Row, Sense, Settings, SolveError, Status, WholeSolver,
};

/// The first box reaches this many times the model's largest number, and each further one this many times more.
const BOX_GROWTH: f64 = 1024.0;
const BOXES: usize = 2;
const RELAXATION_NODES: u64 = 1000;

pub(super) struct Whole;

impl WholeSolver for Whole {
    fn solve(
        &self,
        model: &DesignModel,
        settings: &Settings,
        observer: &mut dyn Observer,
    ) -> Result<Outcome, SolveError> {
        refuse_floats(&model.master)?;
        let (costs, report) = (Minimisation::costs(model), Minimisation::new(model, observer));
        let mut run = Run { model, settings, costs, report, best: MipAnswer::unknown(), cost: f64::INFINITY };
        let proved = match bounded(&model.master) {
            None => true,
            Some(part) if part.variables.iter().all(is_bounded) => run.search(&part, true)?,
            Some(part) => run.search_in_boxes(&part)?,
        };
        if run.best.status != Status::Unbounded {
            run.best.status = Status::of(proved, run.best.values.is_some());
        }
        Ok(run.report.finish(run.best, None, "fd"))
    }
}

struct Run<'a> {
    model: &'a DesignModel,
    settings: &'a Settings,
    costs: Vec<f64>,
    report: Minimisation<'a>,
    best: MipAnswer,
    cost: f64,
}

impl Run<'_> {
    /// Searches a bounded part, which is `everything` or only a box. Returns whether the search ran to its end.
    fn search(&mut self, part: &Part, everything: bool) -> Result<bool, SolveError> {
        let (strategy, settings, earlier) = (&self.model.strategy, self.settings, self.best.nodes);
        let search = Search {
            cutoff: self.cost,
            labelling: &strategy.labelling,
            start: strategy.warm_start.as_ref().map_or(&[], |start| &start.master),
            ..Search::new(part, &settings.stop, settings.seed)
        };
        let mut listener = |event: Event| match event {
            Event::Solution(values) => self.report.solution(values),
            Event::Progress { bound, nodes } => {
                self.report.progress(if everything { bound } else { f64::NEG_INFINITY }, earlier + nodes);
            }
        };
        let answer = if self.model.objective.sense == Sense::Satisfy {
            let all: Vec<_> = (0..part.variables.len()).collect();
            let distinct = if strategy.distinct.is_empty() { &all } else { &strategy.distinct };
            search.list(settings.all_solutions.then_some(distinct), &mut listener)?
        } else {
            search.minimise(&self.costs, &mut listener)?
        };
        self.best.nodes += answer.nodes;
        self.best.bound = if everything { answer.bound } else { f64::NEG_INFINITY };
        if let Some(values) = answer.values {
            self.cost = values.iter().zip(&self.costs).map(|(value, cost)| value * cost).sum();
            self.best.values = Some(values);
        }
        Ok(matches!(answer.status, Status::Optimal | Status::Infeasible))
    }

    /// Returns whether the best solution, or its absence, is proved.
    fn search_in_boxes(&mut self, part: &Part) -> Result<bool, SolveError> {
        let linear = self.minimise_rows(part)?;
        if linear.status == Status::Infeasible || (linear.status == Status::Unbounded && part.constraints.is_empty()) {
            self.best.status = linear.status;
            return Ok(true);
        }
        let mut reach = largest_number(part);
        for _ in 0..BOXES {
            reach = (reach * BOX_GROWTH).min(LARGEST / 4.0);
            let mut boxed = part.clone();
            for variable in &mut boxed.variables {
                (variable.lower, variable.upper) = (variable.lower.max(-reach), variable.upper.min(reach));
            }
            if !self.search(&boxed, false)? {
                return Ok(false);
            }
            if self.model.objective.sense == Sense::Satisfy && self.best.values.is_some() {
                break;
            }
            if let Some(proved) = self.prove_beyond_box(part)? {
                return Ok(proved);
            }
        }
        let unbounded = (0..part.variables.len()).filter(|&index| !is_bounded(&part.variables[index]));
        let index = unbounded.min_by_key(|&index| self.model.master.variables[index].name.is_empty()).unwrap_or(0);
        let name = mention(&self.model.master, index);
        self.report.warning(&format!(
            "\"fd\" tried values up to {reach} in size and proves nothing about larger ones: give {name} a domain"
        ));
        Ok(false)
    }

    /// Settles whether a better solution exists, if that needs no larger box.
    fn prove_beyond_box(&mut self, part: &Part) -> Result<Option<bool>, SolveError> {
        let mut better = part.clone();
        if self.cost.is_finite() {
            let step = exact_multiplier(self.costs.iter().copied()).map_or(0.0, |multiplier| 0.5 / multiplier);
            better.rows.push(Row { terms: sparse(&self.costs), lower: f64::NEG_INFINITY, upper: self.cost - step });
        }
        let Some(better) = bounded(&better) else { return Ok(Some(true)) };
        if better.variables.iter().all(is_bounded) {
            return self.search(&better, true).map(Some);
        }
        let finite = better.clone().relaxed(is_bounded);
        let refuted = self.minimise_rows(&better)?.status == Status::Infeasible
            || Search::new(&finite, &self.settings.stop, 0).list(None, &mut |_| {})?.status == Status::Infeasible;
        Ok(refuted.then_some(true))
    }

    /// What a short run of the MIP solver makes of the rows alone.
    fn minimise_rows(&self, part: &Part) -> Result<MipAnswer, SolveError> {
        let mut part = Part { constraints: Vec::new(), ..part.clone() };
        // A MIP solver's verdict cannot be trusted with bounds that it does not hold exactly.
        for variable in &mut part.variables {
            variable.lower = if variable.lower < -LARGEST { f64::NEG_INFINITY } else { variable.lower };
            variable.upper = if variable.upper > LARGEST { f64::INFINITY } else { variable.upper };
        }
        let part = &part;
        let (costs, settings, node_limit) = (&self.costs, self.settings, Some(RELAXATION_NODES));
        Ok(minimise_linear(&MipRequest { part, costs, start: None, cutoff: f64::INFINITY, node_limit, settings })?)
    }
}

fn largest_number(part: &Part) -> f64 {
    let bounds = part.variables.iter().flat_map(|variable| [variable.lower, variable.upper]);
    let in_rows = part.rows.iter().flat_map(|row| row.terms.iter().map(|term| term.1).chain([row.lower, row.upper]));
    bounds.chain(in_rows).map(f64::abs).filter(|&size| size <= LARGEST).fold(1.0, f64::max).ceil()
}
