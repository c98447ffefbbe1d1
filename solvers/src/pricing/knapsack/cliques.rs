//! A bound that sees conflicts, which the table does not.
//!
//! A packing holds at most one item of a clique. So if cliques with values cover each item up to its profit, the sum
//! of the values is a bound. Charging for capacity first makes it a bound for the knapsack too.

use super::instance::{Greedy, Instance};

pub(super) struct Cliques {
    words: usize,
    /// For each item, a bit for each later item that it conflicts with.
    rivals: Vec<u64>,
    /// The price of capacity.
    price: f64,
    values: Vec<f64>,
    /// For each clique, a bit for each item that could still join it.
    joiners: Vec<u64>,
}

impl Cliques {
    /// `None` if the conflicts are too few to repay the work at each node.
    pub fn new(instance: &Instance) -> Option<Self> {
        let (count, conflicts) = (instance.items.len(), instance.excludes.iter().map(Vec::len).sum::<usize>());
        let price = Greedy::new(&instance.items, instance.capacity).price;
        if conflicts == 0 || (price > 0.0 && conflicts < 2 * count) {
            return None;
        }
        let words = count.div_ceil(64);
        let mut rivals = vec![0; count * words];
        for (item, earlier) in instance.excludes.iter().enumerate() {
            earlier.iter().for_each(|&other| rivals[other as usize * words + item / 64] |= 1 << (item % 64));
        }
        let mut cliques = Self { words, rivals, price, values: Vec::new(), joiners: Vec::new() };
        let mut root_bound = |price: f64| {
            let mut bounds = Vec::new();
            cliques.price = price;
            cliques.push_bounds(instance, &vec![0; count], instance.capacity, &mut bounds);
            (bounds[count - 1], price)
        };
        let tried = [0.0, 0.5, 0.8, 0.9, 1.0].map(|share| root_bound(share * price));
        cliques.price = tried.into_iter().min_by(|a, b| a.0.total_cmp(&b.0))?.1;
        Some(cliques)
    }

    /// Appends, for each item that `blocked` covers, what it and the earlier open items can earn in `room`.
    /// Returns the work done.
    pub fn push_bounds(&mut self, instance: &Instance, blocked: &[u32], room: i64, bounds: &mut Vec<f64>) -> usize {
        self.values.clear();
        self.joiners.clear();
        let (mut bound, mut work) = (self.price * room as f64, blocked.len());
        for (index, item) in instance.items[..blocked.len()].iter().enumerate() {
            let mut uncovered = (item.profit - self.price * item.weight as f64) * item.count as f64;
            if blocked[index] == 0 && uncovered > 0.0 {
                let rivals = &self.rivals[index * self.words..][..self.words];
                work += self.values.len();
                for (joiners, value) in self.joiners.chunks_exact_mut(self.words).zip(&self.values) {
                    if uncovered > 0.0 && joiners[index / 64] >> (index % 64) & 1 == 1 {
                        joiners.iter_mut().zip(rivals).for_each(|(joiners, rivals)| *joiners &= rivals);
                        uncovered -= value;
                    }
                }
                if uncovered > 0.0 {
                    self.values.push(uncovered);
                    self.joiners.extend_from_slice(rivals);
                    bound += uncovered;
                }
            }
            bounds.push(bound);
        }
        work / 4
    }
}
