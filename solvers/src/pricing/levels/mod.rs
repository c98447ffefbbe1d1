//! Prices knapsacks nested in a knapsack, where each inner knapsack is opened by an item: levels in a bin.
//!
//! Each item has a width and a height. A level holds items up to the bin's width, and is as high as its first item,
//! the leader; the levels share the bin's height. [`shape`] finds this in a block's rows, and [`task`] restates a
//! request over the items. If an item may stand on several levels, two [`tables`] give the optimum: that is the
//! relaxation. [`builder`] makes true bins with its guidance, and [`search`] is the exact branch-and-bound, after
//! [`penalties`] on repeated items have tightened the tables.

mod builder;
mod penalties;
mod rows;
mod search;
mod shape;
mod tables;
mod task;
#[cfg(test)]
mod tests;

use builder::Builder;
use search::Search;
use shape::Shape;
use tables::Tables;
use task::{Bin, Reading, Task};

use crate::mip::{Highs, MipPricer};
use crate::{Effort, Fault, Part, Priced, Pricer, PricingRequest, Refusal, Settings};

/// Once a piece is in this many points of the relaxation, the later ones do without it.
const RELAXED_USES: u32 = 2;
/// How long a heuristic request may search, if no bin that was built is good enough.
const HEURISTIC_STEPS: u64 = 20_000;

pub(super) struct Levels {
    shape: Shape,
    tables: Tables,
    /// For requests that tell an item's levels apart.
    general: Box<dyn Pricer>,
}

impl Levels {
    /// The pricer for a simplified `part`, if it has this structure.
    pub fn boxed(part: &Part, settings: &Settings) -> Result<Box<dyn Pricer>, Refusal> {
        let shape = Shape::recognise(part).ok_or_else(|| Refusal("the subproblem has no levels".to_owned()))?;
        Ok(Box::new(Self { shape, tables: Tables::default(), general: MipPricer::boxed(Highs, part, settings)? }))
    }

    /// The relaxation's optimum, and its best points.
    fn relax(&mut self, task: &Task, wanted: f64, most: usize) -> (f64, Vec<Bin>) {
        let mut profits = task.profits();
        self.tables.fill(task, &profits, 0, task.height);
        let (bound, mut bins) = (self.tables.stack(0, task.height), Vec::<Bin>::new());
        let mut uses = vec![0; profits.len()];
        while bins.len() < most {
            let bin = self.tables.best_bin(task, &profits, task.height);
            if !bins.is_empty() && task.profit(&bin) <= wanted {
                break;
            }
            // The next point does without this one's most profitable item, and without those used often.
            let items = || bin.iter().flatten().copied();
            let Some(dearest) = items().max_by(|&a, &b| profits[a].total_cmp(&profits[b])) else { break };
            profits[dearest] = f64::NEG_INFINITY;
            for item in items() {
                uses[item] += 1;
                if uses[item] >= RELAXED_USES {
                    profits[item] = f64::NEG_INFINITY;
                }
            }
            bins.push(bin);
            self.tables.fill(task, &profits, 0, task.height);
        }
        (bound, bins)
    }

    /// True bins, the best first, and a bound on the profit.
    fn pack(&mut self, task: &Task, wanted: f64, request: &PricingRequest) -> (f64, Vec<Bin>) {
        self.tables.fill(task, &task.profits(), 0, task.height);
        let mut bound = self.tables.stack(0, task.height);
        let most = if bound > wanted { request.max_columns } else { 1 };
        let mut bins = Builder::new(task, &mut self.tables).varied(wanted, most, request.stop);
        let best = bins.first().map_or(f64::NEG_INFINITY, |bin| task.profit(bin));
        if bound > wanted.max(best) && best <= wanted {
            let steps = if request.effort == Effort::Exact { u64::MAX } else { HEURISTIC_STEPS };
            let found = Search::run(task, &mut self.tables, wanted, steps, request.stop);
            bound = bound.min(found.bound);
            bins.splice(..0, found.bins.into_iter().rev());
            bins.truncate(request.max_columns);
        }
        (bound, bins)
    }
}

impl Pricer for Levels {
    fn method(&self) -> &str {
        "nested knapsacks"
    }

    fn has_relaxation(&self) -> bool {
        true
    }

    fn price(&mut self, request: &PricingRequest) -> Result<Priced, Fault> {
        let task = match Task::read(&self.shape, request) {
            Reading::Task(task) => task,
            Reading::Infeasible => return Ok(Priced::infeasible()),
            Reading::Irregular => return self.general.price(request),
        };
        let (wanted, mut priced) = (task.cost - request.threshold, Priced::default());
        let most_profit;
        if request.effort == Effort::Relaxed {
            let (bound, bins) = self.relax(&task, wanted, request.max_columns);
            (most_profit, priced.relaxed) = (bound, bins.iter().map(|bin| task.column(&self.shape, bin)).collect());
        } else {
            let (bound, bins) = self.pack(&task, wanted, request);
            (most_profit, priced.columns) = (bound, bins.iter().map(|bin| task.column(&self.shape, bin)).collect());
            priced.exact = bins.first().is_some_and(|bin| task.profit(bin) >= bound - task.tolerance);
        }
        priced.bound = task.cost - most_profit;
        if most_profit <= wanted {
            (priced.bound, priced.exact) = (priced.bound.max(request.threshold), true);
        }
        Ok(priced)
    }
}
