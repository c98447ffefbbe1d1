//! The relaxation in which a piece may stand on several levels, by two dynamic programmes.
//!
//! Both run from the last piece to the first. One gives the best filling of any width from the pieces after a given
//! one, and so the best level for every leader at once. The other stacks those levels.

use multiversion::multiversion;

use super::task::{Bin, Level, Task};

/// A side longer than two to this power is measured in a coarser grain, which keeps the bounds valid.
const WIDEST: u32 = 10;

#[derive(Default)]
pub(super) struct Tables {
    fillings: Table,
    stacks: Table,
}

/// A 0/1 knapsack's optimum for every suffix of the pieces and every room.
#[derive(Default)]
struct Table {
    cells: Vec<f64>,
    /// Where each suffix's row starts. A piece that is no use shares the next one's row.
    starts: Vec<usize>,
    shift: u32,
}

impl Table {
    /// `piece` gives a piece's size and profit.
    #[inline(always)]
    fn fill(&mut self, first: usize, count: usize, room: i64, piece: impl Fn(usize) -> (i64, f64)) {
        self.shift = (i64::BITS - room.leading_zeros()).saturating_sub(WIDEST);
        let length = (room >> self.shift) as usize + 1;
        if self.cells.len() < (count - first + 1) * length {
            self.cells.resize((count - first + 1) * length, 0.0);
        }
        self.cells[..length].fill(0.0);
        self.starts.resize(count + 1, 0);
        self.starts[count] = 0;
        let mut start = 0;
        for index in (first..count).rev() {
            let (size, profit) = piece(index);
            if profit > 0.0 && size <= room {
                let (without, with) = self.cells[start..start + 2 * length].split_at_mut(length);
                let size = (size >> self.shift) as usize;
                with[..size].copy_from_slice(&without[..size]);
                for ((cell, &left_out), &taken) in with[size..].iter_mut().zip(&without[size..]).zip(&*without) {
                    *cell = if taken + profit > left_out { taken + profit } else { left_out };
                }
                start += length;
            }
            self.starts[index] = start;
        }
    }

    #[inline(always)]
    fn at(&self, first: usize, room: i64) -> f64 {
        self.cells[self.starts[first] + (room >> self.shift) as usize]
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn fill(tables: &mut Tables, task: &Task, profits: &[f64], first: usize, height: i64) {
    let Tables { fillings, stacks } = tables;
    let pieces = &task.pieces;
    let profit = |index: usize| if pieces[index].height <= height { profits[index] } else { f64::NEG_INFINITY };
    fillings.fill(first, pieces.len(), task.width, |index| (pieces[index].width, profit(index)));
    let level = |index: usize| profit(index) + fillings.at(index + 1, task.width - pieces[index].width);
    stacks.fill(first, pieces.len(), height, |index| (pieces[index].height, level(index)));
}

impl Tables {
    /// Fills both tables for the pieces from `first` on. A profit of `f64::NEG_INFINITY` leaves a piece out.
    pub fn fill(&mut self, task: &Task, profits: &[f64], first: usize, height: i64) {
        fill(self, task, profits, first, height);
    }

    /// The most that the pieces from `first` on can earn side by side in `width`.
    #[inline]
    pub fn filling(&self, first: usize, width: i64) -> f64 {
        self.fillings.at(first, width)
    }

    /// The most that levels led by the pieces from `first` on can earn in `height`.
    #[inline]
    pub fn stack(&self, first: usize, height: i64) -> f64 {
        self.stacks.at(first, height)
    }

    /// The profit of the best level that `leader` leads.
    pub fn level_profit(&self, task: &Task, profits: &[f64], leader: usize) -> f64 {
        profits[leader] + self.filling(leader + 1, task.width - task.pieces[leader].width)
    }

    /// The leaders of the relaxation's optimum.
    pub fn best_leaders(&self, task: &Task, profits: &[f64], mut height: i64) -> Vec<usize> {
        let mut leaders = Vec::new();
        for (index, piece) in task.pieces.iter().enumerate() {
            if piece.height > height || profits[index] < 0.0 {
                continue;
            }
            let with = self.level_profit(task, profits, index) + self.stack(index + 1, height - piece.height);
            if with > self.stack(index + 1, height) {
                leaders.push(index);
                height -= piece.height;
            }
        }
        leaders
    }

    /// The best level that `leader` leads.
    pub fn best_level(&self, task: &Task, profits: &[f64], leader: usize) -> Level {
        let (mut level, mut room) = (vec![leader], task.width - task.pieces[leader].width);
        for (index, piece) in task.pieces.iter().enumerate().skip(leader + 1) {
            // On a tie the taller piece goes in, which leaves the shorter for a lower level.
            let gains =
                || profits[index] + self.filling(index + 1, room - piece.width) >= self.filling(index + 1, room);
            if piece.width <= room && profits[index] > 0.0 && gains() {
                level.push(index);
                room -= piece.width;
            }
        }
        level
    }

    /// The relaxation's optimum.
    pub fn best_bin(&self, task: &Task, profits: &[f64], height: i64) -> Bin {
        let leaders = self.best_leaders(task, profits, height);
        leaders.into_iter().map(|leader| self.best_level(task, profits, leader)).collect()
    }
}
