//! Solves an [`Instance`]: first for its optimum, then for many other good packings.
//!
//! A coarse table is cheap and makes the search work harder. So the search gets about as long as its table took, and
//! when that is not enough the table is made finer. The next call starts from the grain that sufficed.

use std::cell::RefCell;

use super::instance::{Instance, Packing};
use super::search::Search;
use super::table::Table;
use crate::Stop;
use crate::tolerance::ROUNDING;

/// The first table has at most two to this power cells in a row.
const FIRST_WIDTH: u32 = 10;
/// Each refinement adds this to the power.
const REFINEMENT: u32 = 3;
/// A step of the search takes about as long as this many cells of the table.
const CELLS_A_STEP: usize = 8;
/// The search for varied packings ends once this many more leaders have failed than succeeded.
const MOST_FAILURES: usize = 30;
/// The steps that one leader may take, for each item.
const LEADER_STEPS: i64 = 3;
/// Once an item is in this many packings, the later ones do without it.
const MOST_USES: u32 = 2;

thread_local! {
    /// Every call fills it anew, so blocks share it, and a model with many touches no more memory than one with few.
    static TABLE: RefCell<Table> = RefCell::default();
}

pub(super) struct Kernel {
    most_cells: usize,
    most_steps: i64,
    width: u32,
}

pub(super) struct Found {
    /// The best comes first.
    pub packings: Vec<Packing>,
    /// No packing earns more.
    pub bound: f64,
    /// Whether the first packing is proved best.
    pub optimal: bool,
}

impl Kernel {
    pub fn new(most_cells: usize, most_steps: i64) -> Self {
        Self { most_cells, most_steps, width: FIRST_WIDTH }
    }

    /// Finds a packing that earns more than `wanted` or proves that there is none, and most often finds the best.
    pub fn solve(&mut self, instance: &Instance, wanted: f64, most_packings: usize, stop: &Stop) -> Found {
        TABLE.with_borrow_mut(|table| self.solve_in(table, instance, wanted, most_packings, stop))
    }

    fn solve_in(
        &mut self,
        table: &mut Table,
        instance: &Instance,
        wanted: f64,
        most_packings: usize,
        stop: &Stop,
    ) -> Found {
        let count = instance.items.len();
        let bits = i64::BITS - instance.capacity.leading_zeros();
        // A finer table does not make up for rows that it cannot see.
        let useful = if instance.resources.is_empty() { bits } else { bits.min(FIRST_WIDTH) };
        let widest = useful.min((self.most_cells / 4).max(2).ilog2());
        let mut best = None::<(Packing, f64)>;
        let mut floor = f64::NEG_INFINITY;
        loop {
            let width = self.width.min(widest);
            table.fill(instance, bits - width, self.most_cells);
            let largest = instance.items.iter().fold(0.0, |most: f64, item| most.max(item.profit.abs()));
            let tolerance = 10.0 * ROUNDING * table.bound(count, instance.capacity).min(1e3 * largest).max(largest);
            let mut search = Search::new(instance, table, tolerance, stop);
            let mut searched = search.run(0..count, floor, (table.size() / CELLS_A_STEP + 64 * count + 1000) as i64);
            best = searched.best.take().or(best);
            floor = best.as_ref().map_or(floor, |best| floor.max(best.1));
            let useful = best.as_ref().is_some_and(|best| best.1 > wanted);
            if !searched.complete && !useful {
                floor = floor.max(wanted);
                if width < widest && !stop.is_due() {
                    self.width = width + REFINEMENT;
                    continue;
                }
                searched = search.run(0..count, floor, self.most_steps);
                best = searched.best.take().or(best);
                floor = best.as_ref().map_or(floor, |best| floor.max(best.1));
            }
            let mut leaders: Vec<_> = (0..count).map(|leader| (search.leader_bound(leader), leader)).collect();
            let bound =
                if searched.complete { floor } else { leaders.iter().fold(floor, |most, it| most.max(it.0)).max(0.0) };
            let optimal = searched.complete && best.as_ref().is_some_and(|best| best.1 == floor);
            let mut packings = Vec::from_iter(best.map(|best| best.0));
            if !packings.is_empty() && bound > wanted && most_packings > 1 {
                leaders.retain(|leader| leader.0 > wanted);
                leaders.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
                let leaders = leaders.iter().map(|leader| leader.1);
                add_varied(&mut search, leaders, wanted, &mut packings, most_packings, stop);
            }
            return Found { packings, bound, optimal };
        }
    }
}

/// Adds the best packing under each leader in turn, and retires the items that have been used often.
///
/// The master gains most from columns that could stand in one solution, and the best packings all share the same few
/// overpriced items.
fn add_varied(
    search: &mut Search,
    leaders: impl Iterator<Item = usize>,
    wanted: f64,
    packings: &mut Vec<Packing>,
    most_packings: usize,
    stop: &Stop,
) {
    let mut uses = vec![0; search.blocked.len()];
    let steps = LEADER_STEPS * uses.len() as i64 + 200;
    let mut count_uses = |search: &mut Search, packing: &Packing| {
        for &(item, _) in packing {
            uses[item] += 1;
            search.blocked[item] += u32::from(uses[item] == MOST_USES);
        }
    };
    count_uses(search, &packings[0]);
    let mut failures = 0;
    let first_leader = packings[0].first().map(|first| first.0);
    for (turn, leader) in leaders.filter(|&leader| Some(leader) != first_leader).enumerate() {
        if packings.len() == most_packings
            || failures > MOST_FAILURES + packings.len()
            || (turn % 64 == 63 && stop.is_due())
        {
            break;
        }
        let searched = search.run(leader..leader + 1, wanted, steps);
        match searched.best.filter(|it| !it.0.is_empty()) {
            Some((packing, _)) => {
                count_uses(search, &packing);
                packings.push(packing);
            }
            None => failures += usize::from(!searched.complete),
        }
    }
}
