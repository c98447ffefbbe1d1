//! When to look for solutions, and for how long.

use std::time::Duration;

use super::Search;
use super::dive::Plan;
use crate::relaxation::{Point, Relaxation};
use crate::{Decision, Settings, SolveError, Switch};

/// Dives in the tree get this much work for each unit that the tree itself takes.
const DIVING_SHARE: f64 = 0.3;

/// A solved node to start from.
pub struct Base<'o, Start> {
    pub decisions: &'o [Decision],
    pub point: &'o Point,
    pub bound: f64,
    pub start: Option<&'o Start>,
    pub is_root: bool,
}

impl<R: Relaxation> Search<'_, R> {
    /// Runs the dives that are due. Says whether the relaxation has been moved off the node.
    pub(super) fn run_dives(&mut self, base: &Base<R::Start>) -> Result<bool, SolveError> {
        if !self.settings.switches.is_on(Switch::Diving) || self.incumbent.is_listing() {
            return Ok(false);
        }
        let before = self.relaxation.work();
        let plans = self.plans(base.is_root);
        for &plan in &plans {
            self.dive(base.decisions, base.point, base.bound, base.start, plan)?;
        }
        self.dive_work += self.relaxation.work() - before;
        Ok(!plans.is_empty())
    }

    fn plans(&self, is_root: bool) -> Vec<Plan> {
        let plan = |discrepancies, bold, budget| Plan { discrepancies, bold, budget };
        if is_root {
            let budget = if self.relaxation.is_dear() { 5000 } else { 500 };
            return vec![plan(1, true, budget), plan(2, false, budget)];
        }
        let share = if self.incumbent.solution.is_some() { DIVING_SHARE } else { 1.0 };
        let tree_work = self.relaxation.work() - self.dive_work;
        if (self.dive_work as f64) < share * tree_work as f64 { vec![plan(1, true, 100)] } else { Vec::new() }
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
