//! The loop of column generation at one node.

use std::rc::Rc;
use std::time::Instant;

use super::master::{Phase, Role};
use super::node::{GroupState, Node};
use super::prices::Prices;
use super::{ColumnGeneration, Start};
use crate::relaxation::{Care, Listener, Point, Question, Verdict};
use crate::tolerance::{ARTIFICIAL, FEASIBILITY, TIGHT, gap};
use crate::{Effort, Fault, Group, LpResult, LpSolution, Standing, Switch};

/// The rounds that a small root may go on for once its rounded bound is settled, to report the bound itself.
const GRACE_ROUNDS: usize = 100;
const SMALL_MASTER: usize = 150;
/// A thorough dive prices until no more than this share of the slack is in doubt.
pub(super) const WASTED_SLACK: f64 = 0.3;
/// Stale columns go once the master has this many columns for each row.
const COLUMNS_A_ROW: usize = 4;

/// The state of the loop.
pub struct Run<'r> {
    pub node: &'r Node,
    pub question: &'r Question<'r, Start>,
    pub efforts: &'r [Effort],
    pub bound: f64,
    grace: usize,
    /// Whether phase 1 has found the master feasible.
    repaired: bool,
    /// The master's value when columns were last removed. It must fall before more go, or the loop might cycle.
    cleaned_at: f64,
}

impl<'r> Run<'r> {
    pub fn new(node: &'r Node, question: &'r Question<'r, Start>, efforts: &'r [Effort], bound: f64) -> Self {
        Self { node, question, efforts, bound, grace: 0, repaired: false, cleaned_at: f64::INFINITY }
    }
}

impl ColumnGeneration<'_> {
    /// Alternates between the master and pricing until there is a verdict.
    pub(super) fn converge(&mut self, run: &mut Run, listener: &mut Listener) -> Result<Verdict, Fault> {
        self.begin(run);
        if run.question.is_root && !self.is_primed {
            if run.grace == 0 && run.question.target.prunes(run.bound) {
                return Ok(Verdict::Pruned);
            }
            self.is_primed = true;
            run.bound = run.bound.max(self.price_first_duals(run.node, run.efforts[0], self.first_columns())?);
        }
        while !self.settings.stop.is_due() {
            let verdict = match (self.solve_master()?, self.master.phase) {
                (LpResult::Optimal(lp), Phase::Feasibility) => self.seek_feasibility(run, lp)?,
                (LpResult::Optimal(lp), _) => self.improve(run, lp)?,
                (LpResult::Estimate(duals), _) => {
                    self.generate(run.node, &self.master.prices(duals), &run.efforts[..1])?;
                    None
                }
                (LpResult::Unbounded, Phase::Pure) => Some(Verdict::Unbounded),
                (LpResult::Unbounded, Phase::Penalised) | (LpResult::Infeasible, Phase::Pure) if !run.repaired => {
                    self.master.set_phase(Phase::Feasibility);
                    None
                }
                _ => Some(Verdict::Undecided),
            };
            listener(run.bound, self.pool.made as u64);
            if let Some(verdict) = verdict {
                return Ok(verdict);
            }
        }
        Ok(Verdict::Undecided)
    }

    fn begin(&mut self, run: &mut Run) {
        self.master.set_phase(if self.is_on(Switch::PenaltyStart) { Phase::Penalised } else { Phase::Pure });
        self.smoothing.reset();
        self.pool_is_fresh = true;
        run.grace = match run.question.is_root {
            _ if !self.is_on(Switch::EarlyStop) => usize::MAX,
            true if self.settings.root_only => usize::MAX,
            true if self.master.rows.len() <= SMALL_MASTER && !self.has_relaxation => GRACE_ROUNDS,
            _ => 0,
        };
    }

    pub(super) fn solve_master(&mut self) -> Result<LpResult, Fault> {
        let started = Instant::now();
        let result = self.master.solver.solve(&self.settings.stop)?;
        self.counters.master_time += started.elapsed();
        self.counters.lp_solves += 1;
        self.pool.clock += 1;
        let is_sound = |numbers: &[f64], count: usize| numbers.len() == count && numbers.iter().all(|x| x.is_finite());
        let (rows, columns) = (self.master.rows.len(), self.master.slots.len());
        match &result {
            LpResult::Optimal(lp) if is_sound(&lp.duals, rows) && is_sound(&lp.values, columns) => Ok(result),
            LpResult::Estimate(duals) if is_sound(duals, rows) => Ok(result),
            LpResult::Optimal(_) | LpResult::Estimate(_) => {
                Err(Fault("the master gave a malformed solution".to_owned()))
            }
            _ => Ok(result),
        }
    }

    /// One round of phase 1, which after a branch is Farkas pricing.
    fn seek_feasibility(&mut self, run: &mut Run, lp: LpSolution) -> Result<Option<Verdict>, Fault> {
        if lp.objective <= ARTIFICIAL {
            (run.repaired, run.cleaned_at) = (true, f64::INFINITY);
            self.master.raise_penalty();
            self.master.set_phase(Phase::Pure);
            return Ok(None);
        }
        let is_dive = run.question.care.is_dive();
        let efforts = if is_dive { run.efforts } else { self.efforts(Care::Full) };
        let round = self.generate(run.node, &self.master.prices(lp.duals), efforts)?;
        // A pricer of continuous variables is only as exact as its back end's tolerance.
        let is_whole = self.form.blocks.iter().all(|block| block.links.iter().all(|link| block.integer[link.own]));
        if round.bound > if is_whole { ARTIFICIAL } else { FEASIBILITY } || (is_dive && round.added == 0) {
            run.bound = f64::INFINITY;
            return Ok(Some(Verdict::Pruned));
        }
        Ok((round.added == 0).then_some(Verdict::Undecided))
    }

    /// One round of phase 2.
    fn improve(&mut self, run: &mut Run, mut lp: LpSolution) -> Result<Option<Verdict>, Fault> {
        let target = run.question.target;
        let value = lp.objective + run.node.taken_cost + self.form.offset;
        let slots = self.master.slots.iter().zip(&lp.values);
        let missing: f64 =
            slots.filter(|(slot, _)| matches!(slot.role, Role::Artificial { .. })).map(|slot| slot.1).sum();
        let is_feasible = missing <= ARTIFICIAL;
        // A dive spends the slack below the target, so a thorough one wants most of it back first.
        let slack = target.round(run.bound) - run.bound;
        let is_wasteful =
            run.question.care == Care::ThoroughDive && value > run.bound + WASTED_SLACK * slack + gap(value);
        if is_feasible && !is_wasteful && target.meets(run.bound, target.round(value)) {
            let is_optimal = run.bound >= value - gap(value);
            if run.grace == 0 || is_optimal {
                return Ok(Some(Verdict::Solved(self.point(run, &lp.values, value, is_optimal))));
            }
            run.grace -= 1;
        }
        let prices = self.master.prices(std::mem::take(&mut lp.duals));
        let stale = if value < run.cleaned_at - gap(value) { self.stale(&prices) } else { Vec::new() };
        let round = self.generate(run.node, &prices, run.efforts)?;
        run.bound = run.bound.max(round.bound);
        let is_hopeless = run.question.care.is_dive() && round.added == 0 && target.prunes(value);
        if run.bound == f64::INFINITY || is_hopeless || (target.prunes(run.bound) && run.grace == 0) {
            return Ok(Some(Verdict::Pruned));
        }
        if round.added > 0 {
            run.cleaned_at = if stale.is_empty() { run.cleaned_at } else { value };
            self.retire(&stale);
        } else if self.settings.stop.is_due() {
            return Ok(Some(Verdict::Undecided));
        } else if is_feasible {
            // Each copy may hide a reduced cost as small as the pricers' margin.
            let copies: usize = run.node.groups.iter().map(|group| group.open).sum();
            let hidden = copies as f64 * (prices.margin + 10.0 * FEASIBILITY) + 100.0 * TIGHT * value.abs();
            let is_optimal = round.converged && round.bound >= value - gap(value) - hidden;
            return Ok(Some(Verdict::Solved(self.point(run, &lp.values, value, is_optimal))));
        } else {
            self.master.set_phase(Phase::Feasibility);
        }
        Ok(None)
    }

    /// The columns to remove if the master has grown too wide: those that are forbidden, and the dearest others.
    pub(super) fn stale(&self, prices: &Prices) -> Vec<usize> {
        let room = COLUMNS_A_ROW * self.master.rows.len() + 50;
        if !self.is_on(Switch::StaleColumns) || self.master.generated().count() <= room {
            return Vec::new();
        }
        let Some(basis) = self.master.solver.basis() else { return Vec::new() };
        let idle = self.master.generated().filter(|&(index, ..)| basis.columns[index] != Standing::Basic);
        let cost = |(index, column, group): (usize, &Rc<_>, usize)| match self.master.slots[index].upper {
            0.0 => (f64::INFINITY, index),
            _ => (self.master.reduced_cost(column, group, prices), index),
        };
        let mut idle: Vec<_> = idle.map(cost).collect();
        idle.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(b.1.cmp(&a.1)));
        let kept = idle.partition_point(|idle| idle.0.is_finite()).min(room / 3);
        let mut stale: Vec<_> = idle[kept..].iter().map(|idle| idle.1).collect();
        stale.sort_unstable();
        stale
    }

    pub(super) fn retire(&mut self, stale: &[usize]) {
        for &index in stale {
            if let Role::Generated { column, .. } = &self.master.slots[index].role {
                column.last_used.set(self.pool.clock);
            }
        }
        self.master.remove(stale);
        if !self.takes_relaxed {
            self.pool.trim(self.master.generated().map(|(_, column, _)| Rc::clone(column)));
        }
    }

    fn point(&self, run: &Run, weights: &[f64], value: f64, optimal: bool) -> Point {
        let Node { groups, domains, taken, .. } = run.node;
        let group = |state: &GroupState| Group { block: state.block, copies: state.copies, columns: Vec::new() };
        let (mut groups, mut master): (Vec<_>, _) = (groups.iter().map(group).collect(), taken.clone());
        for (slot, &weight) in self.master.slots.iter().zip(weights) {
            match &slot.role {
                Role::Free(variable) => master[*variable] = weight.clamp(slot.lower, slot.upper),
                Role::Generated { column, group } if weight > 0.0 && slot.upper > 0.0 => {
                    column.image.iter().for_each(|&(variable, amount)| master[variable] += weight * amount);
                    column.last_used.set(self.pool.clock);
                    groups[*group].columns.push((Rc::clone(column), weight));
                }
                _ => {}
            }
        }
        for taken in run.question.taken {
            groups[taken.group].columns.push((Rc::clone(&taken.column), taken.copies as f64));
        }
        master.truncate(self.form.model.master.variables.len());
        Point { value, optimal, master, domains: domains.clone(), groups }
    }
}
