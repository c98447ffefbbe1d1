//! When to look for solutions, and for how long.

use std::time::Duration;

use super::Search;
use super::dive::{Pace, Plan};
use crate::relaxation::{Point, Proposal, Relaxation, Wish};
use crate::{Decision, Settings, SolveError, Switch};

/// Dives in the tree get this much work for each unit that the tree itself takes.
const DIVING_SHARE: f64 = 0.3;

/// How long a dive in the tree may backtrack for.
const TREE_BUDGET: u64 = 30;

/// The slower dives at the root may backtrack for this many times the root's own work.
const ROOT_BUDGETS: u64 = 3;
const DISCREPANCIES: usize = 2;

/// The patience of a walk at the root. In the tree there is one whenever the nodes have doubled.
const ROOT_PATIENCE: u64 = 4;
const NODES_A_PATIENCE: u64 = 2;
/// If a proposal cannot be completed, this many of its columns are given back, and then this many.
const RELEASED: [usize; 2] = [12, 40];

/// A solved node to start from.
pub struct Base<'o, Start> {
    pub decisions: &'o [Decision],
    pub point: &'o Point,
    pub bound: f64,
    pub start: Option<&'o Start>,
    pub is_root: bool,
}

impl<R: Relaxation> Search<'_, R> {
    /// Looks for a solution before the root is solved, where that is dear. Returns a bound.
    pub(super) fn run_early_walk(&mut self) -> Result<f64, SolveError> {
        let bound = if self.may_walk() { self.relaxation.estimate()? } else { f64::NEG_INFINITY };
        if bound.is_finite() {
            self.current = self.current.max(bound);
            self.root_bound = self.current;
            let before = self.relaxation.work();
            self.walk(ROOT_PATIENCE, true)?;
            if !self.incumbent.target.prunes(self.current) && !self.settings.stop.is_due() {
                let incumbent = &mut self.incumbent;
                let refined = self.relaxation.refine_estimate(incumbent.target, &mut |bound, columns| {
                    incumbent.progress.columns = columns;
                    incumbent.announce(bound);
                })?;
                self.current = self.current.max(refined);
                self.root_bound = self.current;
                self.walk(ROOT_PATIENCE, false)?;
            }
            self.dive_work += self.relaxation.work() - before;
        }
        Ok(self.current)
    }

    fn may_walk(&self) -> bool {
        let is_on = |switch| self.settings.switches.is_on(switch);
        self.is_whole_tree
            && is_on(Switch::Diving)
            && is_on(Switch::LocalSearch)
            && !self.settings.root_only
            && !self.incumbent.is_listing()
    }

    /// Completes a proposal for a solution that meets the root's bound, or with `takes_any` for a first one.
    fn walk(&mut self, patience: u64, takes_any: bool) -> Result<(), SolveError> {
        let bound = self.root_bound;
        if !self.may_walk() || self.form.step.is_none() || !bound.is_finite() || self.incumbent.target.prunes(bound) {
            return Ok(());
        }
        let (goal, takes_any) = (self.incumbent.target.round(bound), takes_any && self.incumbent.solution.is_none());
        let Proposal { taken, is_promising } = self.relaxation.propose(Wish { goal, patience, takes_any });
        let tries = if is_promising { 1 + RELEASED.len() } else { usize::from(takes_any) };
        for released in [0].into_iter().chain(RELEASED).take(tries).filter(|&released| released < taken.len()) {
            if !self.incumbent.target.prunes(bound) {
                let pace = if released == 0 { Pace::Hasty } else { Pace::Steady };
                self.complete(
                    &taken[..taken.len() - released],
                    bound,
                    Plan { pace, discrepancies: 1, budget: TREE_BUDGET },
                )?;
            }
        }
        Ok(())
    }

    /// Runs the dives that are due. Says whether the relaxation has been moved off the node.
    pub(super) fn run_dives(&mut self, base: &Base<R::Start>) -> Result<bool, SolveError> {
        if !self.settings.switches.is_on(Switch::Diving) || self.incumbent.is_listing() {
            return Ok(false);
        }
        let before = self.relaxation.work();
        let tree_work = before - self.dive_work;
        let share = if self.incumbent.solution.is_some() { DIVING_SHARE } else { 1.0 };
        let nodes = self.incumbent.progress.nodes;
        if base.is_root {
            self.dive_at_root(base, tree_work)?;
        } else if nodes >= 2 * self.walked_at {
            self.walked_at = nodes;
            self.walk(nodes / NODES_A_PATIENCE, false)?;
        } else if (self.dive_work as f64) < share * tree_work as f64 {
            self.dive(base, Plan { pace: Pace::Steady, discrepancies: 1, budget: TREE_BUDGET })?;
        }
        let spent = self.relaxation.work() - before;
        self.dive_work += spent;
        Ok(spent > 0)
    }

    /// A hasty dive, and then slower ones while a single step of the objective is all that is open. Branching seldom
    /// raises the bound then, but a better solution would end the search.
    fn dive_at_root(&mut self, base: &Base<R::Start>, root_work: u64) -> Result<(), SolveError> {
        self.dive(base, Plan { pace: Pace::Hasty, discrepancies: 1, budget: root_work + TREE_BUDGET })?;
        self.walk(ROOT_PATIENCE, false)?;
        for (pace, discrepancies) in [(Pace::Steady, 1), (Pace::Careful, DISCREPANCIES)] {
            let target = self.incumbent.target;
            let is_close = target.step.is_some_and(|step| target.prunes(base.point.value + step));
            if !target.prunes(base.point.value) && (is_close || self.incumbent.solution.is_none()) {
                self.dive(base, Plan { pace, discrepancies, budget: ROOT_BUDGETS * root_work })?;
            }
        }
        Ok(())
    }

    /// `colgen_ph`, if it is due at this node.
    pub(super) fn run_restricted_master(&mut self) -> Result<(), SolveError> {
        let Some((mip, asked)) = self.restricted_master else { return Ok(()) };
        if !(self.incumbent.progress.nodes - 1).is_multiple_of(asked.every.max(1)) {
            return Ok(());
        }
        let limit = Duration::try_from_secs_f64(asked.seconds.max(0.0)).unwrap_or(Duration::MAX);
        let settings = Settings { stop: self.settings.stop.within(limit), ..self.settings.clone() };
        let cutoff = self.incumbent.target.incumbent - self.form.step.map_or(0.0, |step| step / 2.0);
        self.restricted_runs += 1;
        if let Some(point) = self.relaxation.solve_restricted(mip, cutoff, &settings) {
            self.try_point(&point)?;
        }
        Ok(())
    }
}
