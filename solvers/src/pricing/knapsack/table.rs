//! The dynamic programme: upper bounds on what the lightest items can earn in a given room.
//!
//! Three things keep it small. Items come lightest first and a search takes the heaviest first, so the row for the
//! items below one of weight `w` is needed only up to `capacity - w`: items above half the capacity cost nothing.
//! Weights may be rounded down to a coarser grain. And several rows may share the cells of the last among them.
//! The first keeps the bounds exact; the other two keep them valid.

use multiversion::multiversion;

use super::instance::{Greedy, Instance, Item};

/// Rows share cells beyond this many, so that the table stays near the processor's cache.
const PREFERRED_CELLS: usize = 1 << 19;
const LANES: usize = 16;

#[derive(Clone, Copy)]
struct Span {
    start: usize,
    length: usize,
    /// With `price`, gives the bound of the linear relaxation, which a coarse grain does not weaken.
    surplus: f64,
}

#[derive(Default)]
pub(super) struct Table {
    cells: Vec<f64>,
    /// Row `k` is for the items before the `k`th.
    rows: Vec<Span>,
    /// The grain is two to this power.
    shift: u32,
    price: f64,
}

impl Table {
    /// Fills the table, in about `most_cells` cells if a few rows fit in that many.
    pub fn fill(&mut self, instance: &Instance, shift: u32, most_cells: usize) {
        let Instance { items, capacity, least, .. } = instance;
        let length = |item: &Item| ((capacity - item.weight) >> shift) as usize + 1;
        let allowed = most_cells.min(PREFERRED_CELLS.max(8 * (capacity >> shift) as usize));
        let sharing = items.iter().map(length).sum::<usize>().div_ceil(allowed.max(1)).max(1);
        self.shift = shift;
        self.price = if shift > 0 || sharing > 1 { Greedy::new(items, *capacity).price } else { 0.0 };
        self.cells.clear();
        self.rows.clear();
        let (mut start, mut added, mut surplus) = (0, 0, 0.0);
        for group in items.chunks(sharing) {
            let length = length(&group[0]);
            if self.rows.is_empty() {
                // Room that is left over must not take the weight below the least, which only exact weights can tell.
                let slack = if shift == 0 { (capacity - least) as usize } else { length };
                self.cells.extend((0..length).map(|room| if room <= slack { 0.0 } else { f64::NEG_INFINITY }));
            } else if items[added].weight >> shift < length as i64 {
                self.cells.extend_from_within(start..start + length);
                start = self.cells.len() - length;
            }
            let last = self.rows.len() + group.len() - 1;
            add_items(&mut self.cells[start..start + length], &items[added..last], shift);
            added = last;
            for item in group {
                self.rows.push(Span { start, length, surplus });
                surplus += (item.profit - self.price * item.weight as f64).max(0.0) * item.count as f64;
            }
        }
        self.rows.push(Span { start, length: 0, surplus });
    }

    /// No packing of the items before the `count`th earns more in `room`.
    #[inline]
    pub fn bound(&self, count: usize, room: i64) -> f64 {
        let (row, cell) = (&self.rows[count], (room >> self.shift) as usize);
        let linear = row.surplus + self.price * room as f64;
        match cell < row.length {
            true => larger_or_smaller(self.cells[row.start + cell], linear).1,
            false => linear,
        }
    }

    /// The number of cells that filling went through, as a measure of its cost.
    pub fn size(&self) -> usize {
        self.rows.iter().map(|row| row.length).sum()
    }
}

/// Unlike `f64::max` and `f64::min`, each is one instruction.
#[inline(always)]
fn larger_or_smaller(a: f64, b: f64) -> (f64, f64) {
    (if a > b { a } else { b }, if a < b { a } else { b })
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn add_items(row: &mut [f64], items: &[Item], shift: u32) {
    for item in items {
        let weight = (item.weight >> shift) as usize;
        if weight >= LANES && item.count > 1 && (item.count as usize + 1).saturating_mul(weight) >= row.len() {
            add_unlimited(row, weight, item.profit);
            continue;
        }
        // Lots of 1, 2, 4, ... copies and a remainder add up to any number of copies.
        let (mut left, mut lot) = (item.count as usize, 1);
        while left > 0 && lot * weight < row.len() {
            add_once(row, lot * weight, lot as f64 * item.profit);
            left -= lot;
            lot = left.min(2 * lot);
        }
    }
}

/// Goes downwards, so that each cell reads one that does not hold the item yet.
#[inline(always)]
pub(in crate::pricing) fn add_once(row: &mut [f64], weight: usize, profit: f64) {
    let mut end = row.len();
    while end >= weight + LANES {
        end -= LANES;
        improve_lanes(row, end, weight, profit);
    }
    (weight..end).rev().for_each(|room| row[room] = larger_or_smaller(row[room - weight] + profit, row[room]).0);
}

/// Goes upwards, so that each cell reads one that may hold the item already. The weight is at least `LANES`.
#[inline(always)]
fn add_unlimited(row: &mut [f64], weight: usize, profit: f64) {
    let mut start = weight;
    while start + LANES <= row.len() {
        improve_lanes(row, start, weight, profit);
        start += LANES;
    }
    (start..row.len()).for_each(|room| row[room] = larger_or_smaller(row[room - weight] + profit, row[room]).0);
}

/// Copying the source first tells the compiler that it may use vectors although the two ranges can overlap.
#[inline(always)]
fn improve_lanes(row: &mut [f64], start: usize, weight: usize, profit: f64) {
    let mut source = [0.0; LANES];
    source.copy_from_slice(&row[start - weight..][..LANES]);
    for (cell, source) in row[start..][..LANES].iter_mut().zip(source) {
        *cell = larger_or_smaller(source + profit, *cell).0;
    }
}
