//! Most of a solution, found with no linear program, for masters that ask columns of some cost to meet demands.
//!
//! At duals that no column beats, a solution costs their bound plus its columns' reduced costs. So one that reaches a
//! goal can waste only the gap between the two. The pricers list columns that waste about their share of it,
//! and a [walk](super::walk) fits as many together as it can, unless they hold an [exact cover](super::exact_cover).
//! What is left is listed again, until a dive can finish.

use super::ColumnGeneration;
use super::exact_cover::exact_cover;
use super::node::Node;
use super::walk::Walk;
use crate::branching::ColumnKind;
use crate::check::dot;
use crate::matrix::Matrix;
use crate::relaxation::{Proposal, Taken, Wish};
use crate::sparse::collect_like;
use crate::tolerance::{GAP, ZERO};
use crate::{Effort, SolveError, Switch, Terms};

/// A master with more rows gets a proposal before its root is solved.
const EARLY_ROWS: usize = 150;
/// With more demand than this in the mean row, rounding the master's solution does better.
const MOST_DEMAND: usize = 8;
/// The columns that are listed for each open row, in the first round and in the later ones.
const FIRST_SAMPLE: usize = 40;
const LATER_SAMPLE: usize = 15;
/// A unit of patience lets a walk read this many entries for each open row, in vain.
const ENTRIES_A_ROW: u64 = 2000;
/// In the first proposals, which may spare the whole tree, the search for an exact cover is more patient.
const EAGER_PROPOSALS: usize = 3;
const EAGERNESS: u64 = 8;
/// Later it reads one entry for this many of a walk's, which takes as long.
const LATER_SHARE: u64 = 4;
/// It never reads more than this, which also bounds its memory.
const MOST_BEAM_ENTRIES: u64 = 16_000_000;
/// This many open rows are left to the dive.
const FEW_ROWS: usize = 50;
/// After a round that meets less than a tenth of the demand, columns may waste this many times more.
const LOOSENING: f64 = 4.0;
/// How many times its share of the gap a column may waste, in one proposal after another. Short columns leave little
/// choice, so they need more. Long ones are seldom swapped for better ones, so they must be good from the start.
const SHORT_SHARES: [f64; 3] = [5.0, 20.0, 1.5];
const LONG_SHARES: [f64; 3] = [1.5, 0.7, 5.0];
/// The most units of demand in the mean short column.
const SHORT: f64 = 3.3;
/// For each share that it wastes, a column loses this part of its cost.
const PENALTY: f64 = 0.1;
const MOST_ROUNDS: usize = 40;

/// Duals that no column is known to beat.
pub struct Guide {
    /// By shared row.
    duals: Vec<f64>,
    bound: f64,
}

/// A proposal in the making.
struct Cover {
    wish: Wish,
    column_cost: f64,
    /// The reduced cost of each of the formulation's variables.
    costs: Vec<f64>,
    worths: Vec<f64>,
    /// What further columns may still waste.
    gap: f64,
    /// The factor by which they may overdraw it.
    slack: f64,
    taken: Vec<Taken>,
}

fn open_rows(demands: &[usize]) -> usize {
    demands.iter().filter(|&&demand| demand > 0).count()
}

/// The columns of one round.
#[derive(Default)]
struct Sample {
    /// The block and the values of each.
    points: Vec<(usize, Terms)>,
    /// What each adds to the rows that have a demand.
    entries: Matrix,
    reduced_costs: Vec<f64>,
}

impl ColumnGeneration<'_> {
    /// The least cost of a column that the master sees, if the master is of the kind that walks suit.
    fn column_cost(&self) -> Option<f64> {
        let demand: f64 = self.master.shared.iter().map(|row| row.lower.max(0.0)).sum();
        let mut costs = self.form.blocks.iter().map(|block| block.least_cost);
        let least = costs.try_fold(f64::INFINITY, |least, cost| Some(least.min(cost?)))?;
        let is_suited = demand > 0.0 && demand <= (MOST_DEMAND * self.master.shared.len()) as f64;
        (is_suited && !self.has_relaxation).then_some(least)
    }

    pub(super) fn note_guide(&mut self) {
        let guide = |(duals, bound): &(Vec<f64>, f64)| Guide { duals: self.master.by_shared_row(duals), bound: *bound };
        self.guide = self.smoothing.centre().map(guide);
    }

    /// The bound from the compact program's duals, which become the guide.
    pub(super) fn bound_large_root(&mut self) -> Result<f64, SolveError> {
        // After a stop, some blocks may have no pricer, and a bound would leave them out.
        let is_wanted =
            self.master.shared.len() > EARLY_ROWS && self.column_cost().is_some() && !self.settings.stop.is_due();
        let root = is_wanted.then(|| Node::new(self.form, &[], &[], self.is_on(Switch::BlockBounds))).flatten();
        let Some(root) = root else { return Ok(f64::NEG_INFINITY) };
        self.enter(&root, None)?;
        let bound = self.price_first_duals(&root, Effort::Heuristic, 1)?;
        self.note_guide();
        Ok(bound)
    }

    pub(super) fn cover_by_walks(&mut self, wish: Wish) -> Proposal {
        let (Some(column_cost), Some(guide)) = (self.column_cost(), &self.guide) else { return Proposal::default() };
        let (costs, worths, gap) = (self.reduced_costs(guide), self.worths(guide), wish.goal - guide.bound + GAP);
        let mut cover = Cover { wish, column_cost, costs, worths, gap, slack: 1.0, taken: Vec::new() };
        let mut last_demand = usize::MAX;
        self.proposals += 1;
        for _ in 0..MOST_ROUNDS {
            let Some(node) = Node::new(self.form, &[], &cover.taken, self.is_on(Switch::BlockBounds)) else { break };
            let demands: Vec<_> = self.master.shared.iter().map(|row| node.sides(row).0.ceil() as usize).collect();
            let (open, demand) = (open_rows(&demands), demands.iter().sum::<usize>());
            let is_stuck = demand > last_demand - last_demand / 10;
            if (node.is_diving && open <= if is_stuck { EARLY_ROWS } else { FEW_ROWS }) || self.settings.stop.is_due() {
                break;
            }
            (cover.slack, last_demand) = (if is_stuck { cover.slack * LOOSENING } else { cover.slack }, demand);
            let is_hopeless = cover.gap < 0.0 || cover.slack > LOOSENING;
            if (is_hopeless && !wish.takes_any) || !self.extend(&mut cover, &node, &demands) {
                return Proposal::default();
            }
        }
        Proposal { is_promising: cover.gap >= 0.0, taken: cover.taken }
    }

    /// One round: lists columns for what `node` leaves, and walks. Says whether there is any use in another.
    fn extend(&mut self, cover: &mut Cover, node: &Node, demands: &[usize]) -> bool {
        let &mut Cover { wish, column_cost, gap, slack, .. } = cover;
        let columns_left = ((wish.goal - self.form.offset - node.taken_cost) / column_cost).max(1.0);
        let share = slack * gap.max(if slack > 1.0 { 0.1 * column_cost } else { GAP }) / columns_left;
        let is_short = demands.iter().sum::<usize>() as f64 <= SHORT * columns_left;
        let shares = if is_short { SHORT_SHARES } else { LONG_SHARES }[(self.proposals - 1) % 3];
        let (most, patience) = if node.is_diving {
            (LATER_SAMPLE, ENTRIES_A_ROW / 4)
        } else {
            (FIRST_SAMPLE, wish.patience * ENTRIES_A_ROW)
        };
        let sample = self.sample(node, &cover.costs, shares * share, most * open_rows(demands), demands);
        if sample.points.is_empty() {
            return share < column_cost;
        }
        let penalty = |cost: &f64| PENALTY * column_cost * (cost - ZERO).max(0.0) / share;
        let penalties: Vec<_> = sample.reduced_costs.iter().map(penalty).collect();
        let (enough, patience) = (column_cost * (1.0 + GAP), patience * open_rows(demands) as u64);
        let exact = if is_short && !node.is_diving { self.cover_exactly(&sample, demands, patience) } else { None };
        let copies = exact.unwrap_or_else(|| {
            let walk = Walk::new(&sample.entries, &penalties, demands, &cover.worths);
            walk.run(enough, patience, &mut self.random, &self.settings.stop)
        });
        let mut taken = self.take(node, sample, &copies);
        self.random.shuffle(&mut taken);
        cover.gap -= taken.iter().map(|it| it.copies as f64 * dot(&it.column.image, &cover.costs)).sum::<f64>();
        cover.taken.append(&mut taken);
        true
    }

    fn cover_exactly(&mut self, sample: &Sample, demands: &[usize], patience: u64) -> Option<Vec<usize>> {
        let is_eager = self.proposals <= EAGER_PROPOSALS;
        let patience = if is_eager { EAGERNESS * patience } else { patience / LATER_SHARE };
        self.is_on(Switch::ExactCover).then_some(())?;
        exact_cover(&sample.entries, demands, patience.min(MOST_BEAM_ENTRIES), &mut self.random, &self.settings.stop)
    }

    fn reduced_costs(&self, guide: &Guide) -> Vec<f64> {
        let mut costs = self.form.costs.clone();
        for (row, dual) in self.master.shared.iter().zip(&guide.duals) {
            row.terms.iter().for_each(|&(variable, factor)| costs[variable] -= dual * factor);
        }
        costs
    }

    /// What a unit of each row is worth to a walk.
    fn worths(&self, guide: &Guide) -> Vec<f64> {
        (0..self.master.shared.len()).map(|row| guide.duals.get(row).map_or(0.0, |dual| dual.max(0.0))).collect()
    }

    /// About `most` columns that cost less than `threshold`, and that add whole amounts within the `demands`.
    fn sample(&mut self, node: &Node, costs: &[f64], threshold: f64, most: usize, demands: &[usize]) -> Sample {
        let mut by_variable = vec![Vec::new(); costs.len()];
        for (index, row) in self.master.shared.iter().enumerate().filter(|(_, row)| row.lower > 0.0) {
            row.terms.iter().for_each(|&(variable, factor)| by_variable[variable].push((index, factor)));
        }
        let (mut sample, most) = (Sample::default(), most.div_ceil(self.subproblems.len().max(1)));
        for (block, subproblem) in self.subproblems.iter_mut().enumerate().filter(|it| node.groups[it.0].open > 0) {
            for values in subproblem.list(&node.groups[block], costs, threshold, most, &self.settings.stop) {
                let image = self.form.image(block, &values);
                let entries =
                    image.iter().flat_map(|&(sum, value)| by_variable[sum].iter().map(move |it| (it.0, it.1 * value)));
                let entries = collect_like(entries.collect());
                let fits = |&(row, amount): &(usize, f64)| {
                    amount.fract() == 0.0 && (1.0..=demands[row] as f64).contains(&amount)
                };
                if !entries.is_empty() && entries.iter().all(fits) {
                    sample.entries.push(entries);
                    sample.reduced_costs.push(dot(&image, costs));
                    sample.points.push((block, values));
                }
            }
        }
        sample
    }

    /// Gives the chosen columns to open copies.
    fn take(&mut self, node: &Node, sample: Sample, copies: &[usize]) -> Vec<Taken> {
        let mut taken = Vec::new();
        let mut open: Vec<_> = node.groups.iter().map(|group| group.open).collect();
        for ((block, values), &copies) in sample.points.into_iter().zip(copies).filter(|it| *it.1 > 0) {
            let (column, copies) =
                (self.pool.intern(self.form, block, ColumnKind::Point, values), copies.min(open[block]));
            if copies > 0 && node.admits(&column, block) {
                open[block] -= copies;
                taken.push(Taken { group: block, column, copies });
            }
        }
        taken
    }
}
