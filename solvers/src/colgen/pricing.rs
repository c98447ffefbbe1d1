//! One round of pricing: the pool first, then the pricers, with more effort and less smoothing until a column is found.

use std::rc::Rc;
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::ColumnGeneration;
use super::master::Phase;
use super::node::Node;
use super::prices::{Lagrangian, Prices};
use super::subproblem::Order;
use crate::branching::ColumnKind;
use crate::{Column, Effort, Fault, Priced, Switch};

/// A sweep that takes less than this is not worth waking threads for. The results are the same either way.
const WORTH_THREADS: Duration = Duration::from_micros(150);

/// A round adds a column for every two rows, within these limits.
const FEWEST_COLUMNS: usize = 10;
const MOST_COLUMNS: usize = 500;
/// Each pricer is asked for at least this many.
const COLUMNS_A_CALL: usize = 3;
/// A pool of no more values is priced in every round. A larger one is priced only while that pays.
const SMALL_POOL: usize = 5000;
/// The pool's columns make a round by themselves if they are this share of a full one.
const POOL_ROUND: f64 = 0.01;

/// What one call of every pricer gave.
struct Sweep {
    /// For each group, no column costs less.
    bounds: Vec<f64>,
    /// For each group, its cheapest known point and that point's cost.
    cheapest: Vec<Option<(Rc<Column>, f64)>>,
    found: Vec<(Rc<Column>, usize)>,
    exact: bool,
}

/// What a round gave.
pub struct Round {
    pub added: usize,
    pub bound: f64,
    /// Whether it is proved that no column can improve the master.
    pub converged: bool,
}

impl ColumnGeneration<'_> {
    /// Adds columns whose reduced cost at `prices` is negative, trying `efforts` in turn.
    pub(super) fn generate(&mut self, node: &Node, prices: &Prices, efforts: &[Effort]) -> Result<Round, Fault> {
        let mut round = Round { added: self.price_pool(node, prices), bound: f64::NEG_INFINITY, converged: false };
        if round.added as f64 >= POOL_ROUND * self.columns_a_round() as f64 {
            return Ok(round);
        }
        for (index, &effort) in efforts.iter().enumerate() {
            // Only cheap pricing is repeated at smoothed duals.
            let smooth = index == 0 && self.is_on(Switch::Smoothing) && self.master.phase != Phase::Feasibility;
            for misses in 0.. {
                let smoothed = self.smoothing.point(&prices.duals, misses).filter(|_| smooth);
                let smoothed = smoothed.map(|duals| self.master.prices(duals));
                let at = smoothed.as_ref().unwrap_or(prices);
                let sweep = self.sweep(node, at, effort, self.columns_a_round())?;
                round.bound = round.bound.max(self.master.lagrangian(node, at, &sweep.bounds).value);
                if smooth {
                    self.steer(node, &sweep, at, Some(prices).filter(|_| smoothed.is_some() && misses == 0));
                }
                let improves = |(column, group): &(Rc<Column>, usize)| {
                    self.master.reduced_cost(column, *group, prices) < -prices.margin
                };
                let improving: Vec<_> = sweep.found.into_iter().filter(improves).collect();
                round.added += self.master.add(improving);
                if round.added > 0 || round.bound == f64::INFINITY || self.settings.stop.is_due() {
                    return Ok(round);
                }
                if smoothed.is_none() {
                    round.converged = sweep.exact && effort != Effort::Relaxed;
                    break;
                }
            }
            if round.converged {
                break;
            }
        }
        Ok(round)
    }

    /// Prices at the compact program's duals, for a first centre, about `wanted` columns and a bound.
    pub(super) fn price_first_duals(&mut self, node: &Node, effort: Effort, wanted: usize) -> Result<f64, Fault> {
        if self.first_duals.is_none() && self.is_on(Switch::FirstDuals) && self.is_on(Switch::Smoothing) {
            self.first_duals = self.master.first_duals(node, self.settings);
        }
        let Some(duals) = &self.first_duals else { return Ok(f64::NEG_INFINITY) };
        let mut prices = self.master.prices(self.master.by_row(duals));
        self.master.convexity.iter().for_each(|&row| prices.duals[row] = f64::INFINITY);
        let sweep = self.sweep(node, &prices, effort, wanted)?;
        self.steer(node, &sweep, &prices, None);
        self.master.add(sweep.found);
        Ok(self.master.lagrangian(node, &prices, &sweep.bounds).value)
    }

    /// How many columns a round should add, over all groups.
    fn columns_a_round(&self) -> usize {
        if self.is_on(Switch::ManyColumns) {
            (self.master.rows.len() / 2).clamp(FEWEST_COLUMNS, MOST_COLUMNS)
        } else {
            1
        }
    }

    /// The first columns should reach every row.
    pub(super) fn first_columns(&self) -> usize {
        if self.is_on(Switch::ManyColumns) { 2 * self.columns_a_round() } else { 1 }
    }

    fn price_pool(&mut self, node: &Node, prices: &Prices) -> usize {
        if !self.is_on(Switch::ColumnPool) || !(self.pool_is_fresh || self.pool.size <= SMALL_POOL) {
            return 0;
        }
        let mut found = Vec::new();
        for (group, state) in node.groups.iter().enumerate().filter(|(_, state)| state.open > 0) {
            let bonus: f64 = self.master.counts.iter().map(|(row, _)| prices.duals[*row].max(0.0)).sum();
            let limit = prices.duals[self.master.convexity[group]] + bonus - prices.margin;
            for column in
                self.pool.cheaper(state.block, &prices.costs, limit).filter(|column| node.admits(column, group))
            {
                let cost = self.master.reduced_cost(column, group, prices);
                if cost < -prices.margin && !self.master.holds(column, group) {
                    found.push((cost, column, group));
                }
            }
        }
        let wanted = self.columns_a_round();
        self.pool_is_fresh = found.len() > wanted / 10;
        if found.len() > wanted {
            found.select_nth_unstable_by(wanted, |a, b| a.0.total_cmp(&b.0));
            found.truncate(wanted);
        }
        self.master.add(found.into_iter().map(|(_, column, group)| (Rc::clone(column), group)))
    }

    fn sweep(&mut self, node: &Node, prices: &Prices, effort: Effort, wanted: usize) -> Result<Sweep, Fault> {
        let groups = node.groups.len();
        let mut sweep =
            Sweep { bounds: vec![f64::INFINITY; groups], cheapest: vec![None; groups], found: Vec::new(), exact: true };
        for (block, answers) in self.call_pricers(prices, effort, wanted)?.into_iter().enumerate() {
            for (region, priced) in answers.into_iter().enumerate() {
                let group = self.subproblems[block].regions[region].group;
                self.absorb(&mut sweep, priced, group, node, prices);
            }
        }
        // The master's own columns catch a pricer whose bound is too high, and stand in for one that gave none.
        for (index, column, group) in self.master.generated() {
            if self.master.slots[index].upper > 0.0 && !column.is_ray() {
                sweep.note(column, group, self.master.priced(column, prices));
            }
        }
        Ok(sweep)
    }

    fn call_pricers(&mut self, prices: &Prices, effort: Effort, wanted: usize) -> Result<Vec<Vec<Priced>>, Fault> {
        let regions: usize = self.subproblems.iter().map(|subproblem| subproblem.regions.len()).sum();
        let wanted = if self.counters.sweeps == 0 && wanted > 1 { self.first_columns() } else { wanted };
        let max_columns = (2 * wanted / regions.max(2)).max(COLUMNS_A_CALL.min(wanted));
        let order = Order { prices, effort, max_columns, stop: &self.settings.stop };
        let started = Instant::now();
        let is_slow = self.counters.pricing_time > WORTH_THREADS * self.counters.sweeps.try_into().unwrap_or(u32::MAX);
        let answers = match self.threads.as_ref().filter(|_| is_slow) {
            Some(threads) => threads.install(|| self.subproblems.par_iter_mut().map(|one| one.price(&order)).collect()),
            None => self.subproblems.iter_mut().map(|subproblem| subproblem.price(&order)).collect(),
        };
        self.counters.pricing_time += started.elapsed();
        self.counters.sweeps += 1;
        self.counters.pricing_calls += regions as u64;
        answers
    }

    fn absorb(&mut self, sweep: &mut Sweep, priced: Priced, group: usize, node: &Node, prices: &Prices) {
        sweep.bounds[group] = sweep.bounds[group].min(priced.bound);
        sweep.exact &= priced.exact;
        let relaxed = if self.takes_relaxed { priced.relaxed } else { Vec::new() };
        let kinds =
            [(ColumnKind::Point, priced.columns), (ColumnKind::Ray, priced.rays), (ColumnKind::Relaxed, relaxed)];
        for (kind, points) in kinds {
            for values in points {
                let column = self.pool.intern(self.form, node.groups[group].block, kind, values);
                if !node.admits(&column, group) {
                    sweep.exact = false;
                    continue;
                }
                if !column.is_ray() {
                    sweep.note(&column, group, self.master.priced(&column, prices));
                }
                sweep.found.push((column, group));
            }
        }
    }

    /// Moves the centre to `at` if that is better, and adjusts its weight by the slope towards the `master`'s prices.
    fn steer(&mut self, node: &Node, sweep: &Sweep, at: &Prices, master: Option<&Prices>) {
        let least: Vec<_> = sweep.cheapest.iter().map(|best| best.as_ref().map_or(0.0, |best| best.1)).collect();
        let Lagrangian { value, scale } = self.master.lagrangian(node, at, &least);
        if let Some(towards) = master {
            let slopes = node.groups.iter().zip(&sweep.cheapest).filter_map(|(group, best)| {
                let (column, cost) = best.as_ref()?;
                let affordable = scale.map_or(f64::INFINITY, |scale| scale * at.constant / column.cost);
                Some(affordable.min(group.open as f64) * (self.master.priced(column, towards) - cost))
            });
            self.smoothing.adjust(towards.constant - at.constant + slopes.sum::<f64>() > 0.0);
        }
        self.smoothing.offer(value, || {
            let mut centre: Vec<_> = at.duals.iter().map(|dual| dual * scale.unwrap_or(1.0)).collect();
            for (&row, &least) in self.master.convexity.iter().zip(&least) {
                centre[row] = if scale.is_some() { 0.0 } else { least };
            }
            centre
        });
    }
}

impl Sweep {
    fn note(&mut self, column: &Rc<Column>, group: usize, cost: f64) {
        self.bounds[group] = self.bounds[group].min(cost);
        if self.cheapest[group].as_ref().is_none_or(|best| cost < best.1) {
            self.cheapest[group] = Some((Rc::clone(column), cost));
        }
    }
}
