//! Builds good bins quickly: solve the relaxation, keep its densest levels while they share no piece, and repeat.

use super::tables::Tables;
use super::task::{Bin, Level, Task};
use crate::Stop;

const OUT: f64 = f64::NEG_INFINITY;
/// A whole bin of pieces with no profit is worth this share of the largest profit.
const TRACE: f64 = 1e-7;
/// Once a piece is in this many bins, the later ones do without it.
const BIN_USES: u32 = 2;
/// Building ends after this many bins that earn too little.
const MISSES: usize = 2;
/// Improving a bin ends after this many rebuilds in a row have failed.
const REBUILDS: usize = 8;

pub(super) struct Builder<'a> {
    task: &'a Task,
    tables: &'a mut Tables,
    /// What each piece is worth to the next bin, or `OUT`. Pieces with no profit get a trace, so that they fill gaps.
    worths: Vec<f64>,
    /// Added to the worth of a piece that the bin needs.
    bonus: f64,
}

impl<'a> Builder<'a> {
    pub fn new(task: &'a Task, tables: &'a mut Tables) -> Self {
        let largest = task.pieces.iter().fold(1e-9, |most: f64, piece| most.max(piece.profit));
        let area = |width: i64, height: i64| width.max(1) as f64 * height.max(1) as f64;
        let trace = TRACE * largest / area(task.width, task.height);
        let worths = task.pieces.iter().map(|piece| piece.profit + trace * area(piece.width, piece.height)).collect();
        Self { task, tables, worths, bonus: 4.0 * largest }
    }

    /// The best bin found, and then up to `most` in all that earn more than `wanted` and share few pieces.
    pub fn varied(mut self, wanted: f64, most: usize, stop: &Stop) -> Vec<Bin> {
        let (mut bins, mut uses) = (Vec::<Bin>::new(), vec![0; self.worths.len()]);
        let mut misses = 0;
        while bins.len() < most && misses < MISSES && !stop.is_due() {
            let Some(mut bin) = self.complete(Bin::new()) else { break };
            if bins.is_empty() || self.task.profit(&bin) <= wanted {
                bin = self.improve(bin);
            }
            let optional = || bin.iter().flatten().copied().filter(|&index| !self.task.pieces[index].required);
            let dearest = optional().max_by(|&a, &b| self.worths[a].total_cmp(&self.worths[b]));
            for index in optional() {
                uses[index] += 1;
                if uses[index] >= BIN_USES || Some(index) == dearest {
                    self.task.pieces[index].mates.iter().chain([&index]).for_each(|&it| self.worths[it] = OUT);
                }
            }
            let useful = self.task.profit(&bin) > wanted;
            misses += usize::from(!useful);
            if useful || bins.is_empty() {
                bins.push(bin);
            }
            if dearest.is_none() {
                break;
            }
        }
        bins.sort_by(|a, b| self.task.profit(b).total_cmp(&self.task.profit(a)));
        bins
    }

    /// Rebuilds each level and its neighbour in turn, without the level's leader at first, while that gains.
    fn improve(&mut self, mut best: Bin) -> Bin {
        let (mut turn, mut failures) = (0, 0);
        while failures < best.len().min(REBUILDS) {
            turn = (turn + 1) % best.len();
            let mut kept = best.clone();
            let leader = kept.remove(turn)[0];
            if !kept.is_empty() {
                kept.remove(turn % kept.len());
            }
            let worth = std::mem::replace(&mut self.worths[leader], OUT);
            let rebuilt = self.complete(kept);
            self.worths[leader] = worth;
            match rebuilt.filter(|bin| self.task.profit(bin) > self.task.profit(&best) + self.task.tolerance) {
                Some(bin) => (best, failures) = (bin, 0),
                None => failures += 1,
            }
        }
        best
    }

    /// Adds levels until none fits. `None` if a required piece is left over.
    fn complete(&mut self, mut bin: Bin) -> Option<Bin> {
        let pieces = &self.task.pieces;
        let mut given_up = Vec::new();
        loop {
            let mut worths = self.worths.clone();
            given_up.iter().for_each(|&index| worths[index] = OUT);
            (0..pieces.len()).filter(|&index| pieces[index].required).for_each(|index| worths[index] += self.bonus);
            bin.iter().flatten().for_each(|&index| self.take(index, &mut worths));
            let mut height = self.task.height - bin.iter().map(|level| pieces[level[0]].height).sum::<i64>();
            while self.add_levels(&mut bin, &mut worths, &mut height) {}
            let mut packed = vec![false; pieces.len()];
            bin.iter().flatten().for_each(|&index| packed[index] = true);
            if (0..pieces.len()).any(|index| pieces[index].required && !packed[index]) {
                return None;
            }
            let is_parted = |index: usize| pieces[index].mates.iter().any(|&mate| !packed[mate]);
            let Some(parted) = bin.iter().flatten().copied().find(|&index| is_parted(index)) else { return Some(bin) };
            given_up.extend(pieces[parted].mates.iter().chain([&parted]));
            bin.retain(|level| !level.iter().any(|index| given_up.contains(index)));
        }
    }

    fn add_levels(&mut self, bin: &mut Bin, worths: &mut [f64], height: &mut i64) -> bool {
        let task = self.task;
        if !task.pieces.iter().zip(&*worths).any(|(piece, &worth)| worth > 0.0 && piece.height <= *height) {
            return false;
        }
        self.tables.fill(task, worths, 0, *height);
        let density =
            |leader: usize| self.tables.level_profit(task, worths, leader) / task.pieces[leader].height as f64;
        let leaders = self.tables.best_leaders(task, worths, *height).into_iter();
        let mut levels: Vec<_> = leaders.map(|it| (density(it), self.tables.best_level(task, worths, it))).collect();
        levels.sort_by(|a, b| b.0.total_cmp(&a.0));
        let before = bin.len();
        for (_, level) in levels {
            if level.iter().any(|&index| worths[index] == OUT) {
                break;
            }
            // A rival of an earlier member drops out.
            let mut kept = Level::with_capacity(level.len());
            for index in level {
                if worths[index] != OUT {
                    self.take(index, worths);
                    kept.push(index);
                }
            }
            *height -= task.pieces[kept[0]].height;
            bin.push(kept);
        }
        bin.len() > before
    }

    fn take(&self, index: usize, worths: &mut [f64]) {
        let piece = &self.task.pieces[index];
        piece.rivals.iter().chain([&index]).for_each(|&other| worths[other] = OUT);
        piece.mates.iter().for_each(|&mate| worths[mate] += self.bonus);
    }
}
