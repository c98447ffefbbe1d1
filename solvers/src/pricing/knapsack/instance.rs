//! A knapsack in standard form, and what its linear relaxation says about it.

#[derive(Clone, Copy, Debug)]
pub(super) struct Item {
    /// Not negative.
    pub weight: i64,
    /// Positive, unless the instance has a least weight.
    pub profit: f64,
    /// How many copies there are, all of which fit together.
    pub count: i64,
    /// The block's variable that it stands for.
    pub variable: usize,
}

/// Maximise the profit of items that weigh from `least` to `capacity`.
#[derive(Default)]
pub(super) struct Instance {
    /// Lightest first.
    pub items: Vec<Item>,
    pub least: i64,
    pub capacity: i64,
    /// For each item, the earlier items that it excludes. Empty if there are no conflicts.
    pub excludes: Vec<Vec<u32>>,
    /// Further packing rows: each item's weight, and the capacity.
    pub resources: Vec<(Vec<i64>, i64)>,
}

/// Items by index, with the number of copies of each.
pub(super) type Packing = Vec<(usize, i64)>;

/// What filling a knapsack in order of profit per weight shows.
pub(super) struct Greedy {
    /// The profit per weight of the first item that does not fit: the price of capacity in the linear relaxation.
    pub price: f64,
    /// The optimum of that relaxation.
    pub bound: f64,
    /// The profit of the greedy packing.
    pub profit: f64,
    /// The number of its distinct items, and of all their copies.
    pub size: (usize, i64),
}

impl Greedy {
    pub fn new(items: &[Item], capacity: i64) -> Self {
        let profitable = items.iter().filter(|item| item.profit > 0.0);
        let mut order: Vec<_> = profitable.map(|item| (item.profit / item.weight as f64, item)).collect();
        order.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        let (mut room, mut profit, mut size, mut critical) = (capacity, 0.0, (0, 0), None);
        for (ratio, item) in order {
            let copies = item.fitting(room);
            room -= copies * item.weight;
            profit += copies as f64 * item.profit;
            size = (size.0 + usize::from(copies > 0), copies.saturating_add(size.1));
            if copies < item.count && critical.is_none() {
                critical = Some((ratio, profit + ratio * room as f64));
            }
        }
        let (price, bound) = critical.unwrap_or((0.0, profit));
        Self { price, bound, profit, size }
    }
}

impl Item {
    /// How many copies fit in `room`.
    pub fn fitting(&self, room: i64) -> i64 {
        match self.count * self.weight <= room {
            true => self.count,
            false if self.weight > room => 0,
            false => room / self.weight,
        }
    }
}
