//! Samples the packings that earn enough, evenly over their heaviest items.
//!
//! Below each leader, a search goes through the second items in a random order, and then down one random path. At
//! every step it looks for a last item that makes up the profit. So the sample has all packings of up to three items
//! if there is room for them, and the shorter ones first.

use fastrand::Rng;

use super::instance::{Instance, Item, Packing};

/// How many of the heaviest items that fit are tried as the last one.
const LAST_ITEMS: usize = 16;
/// No packing in a sample has many more copies than this.
const LONGEST: i64 = 40;

struct Sampler<'a> {
    items: &'a [Item],
    /// For each item, the best profit and the best profit per weight among it and the lighter ones.
    best: Vec<(f64, f64)>,
    wanted: f64,
    path: Packing,
    /// How many more packings the leader in hand may have.
    quota: usize,
    random: &'a mut Rng,
    found: &'a mut dyn FnMut(&Packing),
}

/// What a path has left, and has earned.
#[derive(Clone, Copy)]
struct State {
    /// Only the items before this one may follow.
    end: usize,
    room: i64,
    profit: f64,
}

/// Passes at most `most` packings that earn more than `wanted` to `found`. The instance has only a capacity.
pub(super) fn sample(instance: &Instance, wanted: f64, most: usize, random: &mut Rng, found: &mut dyn FnMut(&Packing)) {
    let items = &instance.items[..];
    let best = items.iter().scan((0.0_f64, 0.0_f64), |best, item| {
        *best = (best.0.max(item.profit), best.1.max(item.profit / item.weight as f64));
        Some(*best)
    });
    let mut sampler = Sampler { items, best: best.collect(), wanted, path: Vec::new(), quota: 0, random, found };
    let mut order: Vec<_> = (0..items.len()).collect();
    sampler.random.shuffle(&mut order);
    let (empty, mut left) = (State { end: items.len(), room: instance.capacity, profit: 0.0 }, most);
    for leader in (0..items.len()).rev() {
        // Light leaders have few packings, so the others may take twice their share.
        let quota = (2 * most / items.len()).max(1).min(left);
        sampler.path.clear();
        sampler.quota = quota;
        let state = sampler.take(leader, empty);
        sampler.lead(state, &order);
        left -= quota - sampler.quota;
    }
}

impl Sampler<'_> {
    fn lead(&mut self, state: State, order: &[usize]) {
        if state.profit > self.wanted {
            self.report();
        }
        self.finish(state, LAST_ITEMS);
        let choices = self.middle_items(state);
        let (earlier, later) = order.split_at(self.random.usize(..order.len()));
        let leader = self.path[0];
        for &second in later.iter().chain(earlier).filter(|&&second| second < choices) {
            if self.quota == 0 {
                break;
            }
            let mut state = self.take(second, state);
            while !self.finish(state, 2) {
                let choices @ 1.. = self.middle_items(state) else { break };
                // The heavier of two draws, since what follows must be lighter still.
                let next = self.random.usize(..choices).max(self.random.usize(..choices));
                state = self.take(next, state);
            }
            self.path.truncate(1);
            self.path[0] = leader;
        }
    }

    /// Reports up to `most` packings that end with one more item, and says whether there was any.
    fn finish(&mut self, state: State, most: usize) -> bool {
        let (fitting, mut count) = (self.fitting(state.end, state.room), 0);
        if fitting == 0 || state.profit + self.best[fitting - 1].0 <= self.wanted {
            return false;
        }
        // Items of one weight take turns, or else most of them would be in no packing.
        let equals = self.fitting(fitting, self.items[fitting - 1].weight - 1);
        let turn = self.random.usize(equals..fitting);
        for last in (turn..fitting).chain(equals..turn).chain((0..equals).rev()).take(LAST_ITEMS) {
            if count == most || (last < equals && state.profit + self.best[last].0 <= self.wanted) {
                break;
            }
            if state.profit + self.items[last].profit > self.wanted {
                self.take(last, state);
                self.report();
                self.path.pop_if(|step| {
                    step.1 -= 1;
                    step.1 == 0
                });
                count += 1;
            }
        }
        count > 0
    }

    /// How many of the lightest items leave room for another, if the path can still earn enough.
    fn middle_items(&self, state: State) -> usize {
        let promises = state.end > 0 && state.profit + self.best[state.end - 1].1 * state.room as f64 > self.wanted;
        let is_short = self.path.iter().map(|step| step.1).sum::<i64>() < LONGEST;
        if promises && is_short { self.fitting(state.end, state.room - self.items[0].weight) } else { 0 }
    }

    fn fitting(&self, end: usize, room: i64) -> usize {
        self.items[..end].partition_point(|item| item.weight <= room)
    }

    fn take(&mut self, index: usize, state: State) -> State {
        if self.path.last().is_none_or(|step| step.0 != index) {
            self.path.push((index, 0));
        }
        let (item, last) = (&self.items[index], self.path.len() - 1);
        self.path[last].1 += 1;
        let end = index + usize::from(self.path[last].1 < item.count);
        State { end, room: state.room - item.weight, profit: state.profit + item.profit }
    }

    fn report(&mut self) {
        if self.quota > 0 {
            self.quota -= 1;
            (self.found)(&self.path);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sample_has_only_true_packings_and_all_the_short_ones() {
        let item = |(variable, weight)| Item { weight, profit: weight as f64, count: 2, variable };
        let items: Vec<_> = (5..=14).enumerate().map(item).collect();
        let instance = Instance { items: items.clone(), capacity: 27, ..Instance::default() };
        let mut found = Vec::new();
        sample(&instance, 26.5, 10_000, &mut Rng::with_seed(1), &mut |packing| {
            assert!(packing.iter().all(|step| step.1 <= 2) && packing.is_sorted_by(|a, b| a.0 > b.0));
            let copies = |&(index, copies): &(usize, i64)| vec![items[index].weight; copies as usize];
            found.push(packing.iter().flat_map(copies).collect::<Vec<_>>());
        });
        assert!(found.iter().all(|weights| weights.iter().sum::<i64>() == 27));
        assert!(found.contains(&vec![14, 13]));
        for (a, b) in (5..=14).flat_map(|a| (5..=a).map(move |b| (a, b))) {
            let c = 27 - a - b;
            assert_eq!(found.contains(&vec![a, b, c]), (5..=b).contains(&c) && a != c, "{a} {b} {c}");
        }
    }
}
