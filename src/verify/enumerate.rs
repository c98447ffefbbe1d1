//! Lists the solutions of a formula over its first variables, each with the best objective that the others allow.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use spelter_solvers::{Registry, Stop};

use super::formula::{Formula, Id, Node, Range};
use super::narrowing::{Empty, Narrowing};
use super::residue::{self, Residue};
use super::{Obstacle, Outcome};
use crate::Error;
use crate::builtins::deep;

/// The most nodes to evaluate for one formula: a few seconds' work.
const MOST_WORK: usize = 200_000_000;
const MOST_SOLUTIONS: usize = 500_000;
/// What one linear programme counts as.
const WORK_OF_LP: usize = 40_000;

/// Bounds may creep towards each other for ever, so one propagation revises a constraint at most this often.
const MOST_REVISIONS: u8 = 50;

/// An objective must be this much better to be looked for.
const IMPROVEMENT: f64 = 1e-5;

/// For the values of the shown variables, the least objective; 0 if there is none.
pub(super) type Solutions = BTreeMap<Vec<i64>, f64>;

/// The solutions of `formula` over its first `shown` variables, which are integers.
pub(super) fn enumerate(formula: &Formula, shown: usize, registry: &Registry, stop: &Stop) -> Outcome<Solutions> {
    let mut search = Search::new(formula, shown, registry, stop);
    let domains: Vec<Range> = formula.variables.iter().map(|variable| variable.range).collect();
    if domains.iter().all(|domain| domain.low <= domain.high) {
        search.explore(domains, (0..formula.constraints.len()).collect())?;
    }
    Ok(search.found)
}

struct Search<'a> {
    formula: &'a Formula,
    shown: usize,
    registry: &'a Registry,
    stop: &'a Stop,
    /// The nodes of each constraint, in rising order.
    constraints: Vec<Vec<Id>>,
    /// The constraints on each variable.
    watchers: Vec<Vec<usize>>,
    narrowing: Narrowing<'a>,
    found: Solutions,
    work: usize,
}

impl<'a> Search<'a> {
    fn new(formula: &'a Formula, shown: usize, registry: &'a Registry, stop: &'a Stop) -> Self {
        let constraints: Vec<Vec<Id>> = formula.constraints.iter().map(|&root| nodes_below(root, formula)).collect();
        let mut watchers = vec![Vec::new(); formula.variables.len()];
        for (constraint, nodes) in constraints.iter().enumerate() {
            for &id in nodes {
                if let Node::Variable(variable) = formula.nodes[id] {
                    watchers[variable].push(constraint);
                }
            }
        }
        let (narrowing, found) = (Narrowing::new(formula), Solutions::new());
        Search { formula, shown, registry, stop, constraints, watchers, narrowing, found, work: 0 }
    }

    fn explore(&mut self, mut domains: Vec<Range>, mut pending: VecDeque<usize>) -> Outcome<()> {
        self.spend(domains.len() + self.constraints.len())?;
        if let Some(&best) = self.shown_values(&domains).and_then(|values| self.found.get(&values)) {
            let Some(objective) = self.formula.objective else { return Ok(()) };
            domains[objective].high = domains[objective].high.min(best - IMPROVEMENT * best.abs().clamp(1.0, 1e4));
            if domains[objective].high < domains[objective].low || best == f64::NEG_INFINITY {
                return Ok(());
            }
            pending.extend(&self.watchers[objective]);
        }
        if self.propagate(&mut domains, pending).is_err() {
            return Ok(());
        }
        let Some(variable) = self.choose(&domains) else { return self.finish(&domains) };
        let Range { low, high } = domains[variable];
        let middle = ((low + high) / 2.0).floor();
        for half in [Range::new(low, middle), Range::new(middle + 1.0, high)] {
            let mut domains = domains.clone();
            domains[variable] = half;
            deep(|| self.explore(domains, self.watchers[variable].iter().copied().collect()))?;
        }
        Ok(())
    }

    fn spend(&mut self, work: usize) -> Outcome<()> {
        self.work += work;
        if self.stop.is_due() {
            Err(Error::Stopped.into())
        } else if self.work > MOST_WORK {
            Err(Obstacle::TooLarge(format!("the search gave up after {} solutions", self.found.len())))
        } else if self.found.len() > MOST_SOLUTIONS {
            Err(Obstacle::TooLarge(format!("it has more than {MOST_SOLUTIONS} solutions")))
        } else {
            Ok(())
        }
    }

    fn shown_values(&self, domains: &[Range]) -> Option<Vec<i64>> {
        domains[..self.shown].iter().map(|domain| Some(domain.value()? as i64)).collect()
    }

    /// The first open shown variable, or else the narrowest other integer. It has bounds, and a constraint if hidden.
    fn choose(&self, domains: &[Range]) -> Option<usize> {
        let width = |variable: usize| domains[variable].high - domains[variable].low;
        let is_open = |&variable: &usize| {
            let is_exact = domains[variable].low.abs().max(domains[variable].high.abs()) < 1e15;
            self.formula.variables[variable].is_integer && width(variable) >= 1.0 && is_exact
        };
        let hidden = (self.shown..domains.len()).filter(|&variable| !self.watchers[variable].is_empty());
        (0..self.shown).find(is_open).or_else(|| hidden.filter(is_open).min_by(|&a, &b| width(a).total_cmp(&width(b))))
    }

    fn propagate(&mut self, domains: &mut [Range], mut pending: VecDeque<usize>) -> Result<(), Empty> {
        let mut revisions = vec![0; self.constraints.len()];
        let mut is_pending = vec![false; self.constraints.len()];
        pending.iter().for_each(|&constraint| is_pending[constraint] = true);
        while let Some(constraint) = pending.pop_front() {
            (is_pending[constraint], revisions[constraint]) = (false, revisions[constraint] + 1);
            let nodes = &self.constraints[constraint];
            self.work += nodes.len();
            self.narrowing.evaluate(nodes, domains);
            self.narrowing.require(nodes)?;
            for &id in nodes {
                let Node::Variable(variable) = self.formula.nodes[id] else { continue };
                if std::mem::replace(&mut domains[variable], self.narrowing.ranges[id]) == domains[variable] {
                    continue;
                }
                for &watcher in self.watchers[variable].iter().filter(|&&watcher| revisions[watcher] < MOST_REVISIONS) {
                    if !std::mem::replace(&mut is_pending[watcher], true) {
                        pending.push_back(watcher);
                    }
                }
            }
        }
        Ok(())
    }

    /// No integer is left to branch on. Every constraint is evaluated afresh, so that propagation need not be complete.
    fn finish(&mut self, domains: &[Range]) -> Outcome<()> {
        self.spend(self.formula.nodes.len())?;
        self.narrowing.evaluate(&(0..self.formula.nodes.len()).collect::<Vec<_>>(), domains);
        let truths = self.formula.constraints.iter().map(|&root| self.narrowing.ranges[root]);
        if truths.clone().any(|truth| truth.high < 0.5) {
            return Ok(());
        }
        let Some(values) = self.shown_values(domains) else {
            let open = (0..self.shown).find(|&variable| domains[variable].value().is_none()).unwrap_or(0);
            return Err(Obstacle::TooLarge(format!("`{}` has no bounds", self.formula.variables[open].name)));
        };
        let objective = if truths.clone().all(|truth| truth.low > 0.5) {
            self.formula.objective.map_or(0.0, |objective| domains[objective].low)
        } else {
            self.spend(WORK_OF_LP)?;
            match residue::solve(self.formula, &self.narrowing, domains, self.registry, self.stop)? {
                Residue::Infeasible => return Ok(()),
                Residue::Least(objective) => objective,
            }
        };
        self.found.entry(values).and_modify(|best| *best = best.min(objective)).or_insert(objective);
        Ok(())
    }
}

fn nodes_below(root: Id, formula: &Formula) -> Vec<Id> {
    let (mut pending, mut seen) = (vec![root], BTreeSet::from([root]));
    while let Some(id) = pending.pop() {
        pending.extend(formula.nodes[id].operands().into_iter().filter(|&operand| seen.insert(operand)));
    }
    seen.into_iter().collect()
}
