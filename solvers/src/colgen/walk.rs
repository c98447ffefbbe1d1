//! A local search for columns that meet as much of the rows' demand as they can, and exceed none.
//!
//! Each step picks a row that lacks something, and puts in the best of its columns in place of those that are in the
//! way, unless that loses. Most steps swap equals, so the gaps wander until they meet and a column fills them. A row
//! that stays open is worth more for a while, and a column that has just moved stays where it is.

use fastrand::Rng;

use crate::Stop;
use crate::matrix::Matrix;

/// A row that a step cannot improve gains this share of the mean worth.
const URGENCY: f64 = 0.1;
/// The share of its gains that a row keeps, after as many steps as there are rows.
const MEMORY: f64 = 0.4;
/// For this many steps, a column that has moved is not put in.
const TABOO: u64 = 3;
/// Worths are raised to this power, so that the dear rows, which are hard to fit in, are met first.
const PRIORITY: f64 = 1.2;

pub struct Walk<'a> {
    /// Whole, positive entries, none above its row's demand.
    columns: &'a Matrix,
    /// What is held against each column, in the unit of the worths.
    penalties: &'a [f64],
    by_row: Vec<Vec<usize>>,
    worths: &'a [f64],
    priorities: Vec<f64>,
    /// The priorities, with their gains.
    weights: Vec<f64>,
    lacks: Vec<usize>,
    /// For each row, the chosen column behind each unit that it has.
    owners: Vec<Vec<usize>>,
    /// The rows that lack something and have columns. A row that has been met goes when it is next drawn.
    open: Vec<usize>,
    is_listed: Vec<bool>,
    copies: Vec<usize>,
    moved_at: Vec<u64>,
    step: u64,
    /// The worth of all that is lacking.
    lacking: f64,
}

impl<'a> Walk<'a> {
    pub fn new(columns: &'a Matrix, penalties: &'a [f64], demands: &[usize], worths: &'a [f64]) -> Self {
        let mut by_row = vec![Vec::new(); demands.len()];
        (0..columns.len()).for_each(|column| columns.entries(column).for_each(|(row, _)| by_row[row].push(column)));
        let is_listed: Vec<_> = by_row.iter().map(|columns| !columns.is_empty()).collect();
        let mean = (worths.iter().sum::<f64>() / worths.len() as f64).max(f64::MIN_POSITIVE);
        let priorities: Vec<_> = worths.iter().map(|worth| mean * (worth / mean).powf(PRIORITY)).collect();
        Self {
            columns,
            penalties,
            by_row,
            worths,
            weights: priorities.clone(),
            priorities,
            lacks: demands.to_vec(),
            owners: vec![Vec::new(); demands.len()],
            open: (0..demands.len()).filter(|&row| is_listed[row]).collect(),
            is_listed,
            copies: vec![0; columns.len()],
            moved_at: vec![0; columns.len()],
            step: TABOO,
            lacking: demands.iter().zip(worths).map(|(&demand, worth)| demand as f64 * worth).sum(),
        }
    }

    /// Walks until what is lacking is worth `enough`, or has not fallen by half of that within `patience` entries.
    /// Returns how many copies of each column are chosen.
    pub fn run(mut self, enough: f64, patience: u64, random: &mut Rng, stop: &Stop) -> Vec<usize> {
        let rows = self.open.len().max(1);
        let urgency = URGENCY * self.open.iter().map(|&row| self.worths[row]).sum::<f64>() / rows as f64;
        let (mut least, mut idle, mut ejected) = (self.lacking, 0, Vec::new());
        while self.lacking > enough && idle < patience {
            let Some(row) = self.draw_open_row(random) else { break };
            self.step += 1;
            let turn = random.usize(..1 << 16);
            let (best, gain) = self.best_column(row, turn, random, &mut ejected, &mut idle);
            best.into_iter().for_each(|column| self.put_in(column, turn));
            self.weights[row] += if gain <= urgency * 1e-6 { urgency } else { 0.0 };
            if self.lacking < least - enough / 2.0 {
                (least, idle) = (self.lacking, 0);
            }
            if self.step.is_multiple_of(rows as u64) {
                self.weights.iter_mut().zip(&self.priorities).for_each(|(it, base)| *it = base + MEMORY * (*it - base));
                idle = if stop.is_due() { patience } else { idle };
            }
        }
        self.copies
    }

    fn draw_open_row(&mut self, random: &mut Rng) -> Option<usize> {
        while !self.open.is_empty() {
            let at = random.usize(..self.open.len());
            if self.lacks[self.open[at]] > 0 {
                return Some(self.open[at]);
            }
            self.is_listed[self.open.swap_remove(at)] = false;
        }
        None
    }

    /// The column of `row` that gains most and does not lose, with its gain. `turn` picks among a row's owners.
    fn best_column(
        &self,
        row: usize,
        turn: usize,
        random: &mut Rng,
        ejected: &mut Vec<usize>,
        work: &mut u64,
    ) -> (Option<usize>, f64) {
        let (earlier, later) = self.by_row[row].split_at(random.usize(..self.by_row[row].len()));
        let mut best = (None, -1e-9 * self.weights[row]);
        *work += 10;
        for &column in later.iter().chain(earlier).filter(|&&column| self.step > self.moved_at[column] + TABOO) {
            ejected.clear();
            let mut gain = self.weight(column, work);
            for (other, amount) in self.columns.entries(column) {
                let owners = &self.owners[other];
                for unit in self.lacks[other]..amount as usize {
                    let owner = owners[if owners.len() == 1 { 0 } else { (turn + unit) % owners.len() }];
                    if gain > best.1 && !ejected.contains(&owner) {
                        ejected.push(owner);
                        gain -=
                            if self.step > self.moved_at[owner] + 1 { self.weight(owner, work) } else { f64::INFINITY };
                    }
                }
            }
            best = if gain > best.1 { (Some(column), gain) } else { best };
        }
        best
    }

    #[inline]
    fn weight(&self, column: usize, work: &mut u64) -> f64 {
        *work += self.columns.column(column).0.len() as u64;
        self.columns.dot(column, &self.weights) - self.penalties[column]
    }

    fn put_in(&mut self, column: usize, turn: usize) {
        let columns = self.columns;
        for (row, amount) in columns.entries(column) {
            while self.lacks[row] < amount as usize {
                self.take_out(self.owners[row][(turn + self.lacks[row]) % self.owners[row].len()]);
            }
        }
        for (row, amount) in columns.entries(column) {
            self.lacks[row] -= amount as usize;
            self.owners[row].extend(std::iter::repeat_n(column, amount as usize));
        }
        self.lacking -= columns.dot(column, self.worths);
        (self.copies[column], self.moved_at[column]) = (self.copies[column] + 1, self.step);
    }

    fn take_out(&mut self, column: usize) {
        for (row, amount) in self.columns.entries(column) {
            self.lacks[row] += amount as usize;
            self.owners[row].extract_if(.., |owner| *owner == column).take(amount as usize).for_each(drop);
            if !std::mem::replace(&mut self.is_listed[row], true) {
                self.open.push(row);
            }
        }
        self.lacking += self.columns.dot(column, self.worths);
        (self.copies[column], self.moved_at[column]) = (self.copies[column] - 1, self.step);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_walk_finds_a_cover_hidden_among_decoys() {
        let (rows, mut random) = (60, Rng::with_seed(1));
        let mut columns = Matrix::default();
        for _ in 0..200 {
            let first = random.usize(..20);
            columns.push([first, random.usize(20..40), random.usize(40..60)].map(|row| (row, 1.0)));
        }
        (0..20).for_each(|first| columns.push([first, first + 20, first + 40].map(|row| (row, 1.0))));
        let copies = Walk::new(&columns, &[0.0; 220], &vec![2; rows], &vec![1.0; rows]).run(
            0.5,
            1 << 26,
            &mut random,
            &Stop::default(),
        );
        let mut lacks = vec![2.0; rows];
        copies.iter().enumerate().for_each(|(column, &copies)| columns.subtract(column, copies as f64, &mut lacks));
        assert_eq!(lacks, vec![0.0; rows]);
    }
}
