//! Tightens the relaxation by Lagrangian penalties on standing more than once.
//!
//! Part of each piece's profit is paid once, packed or not, and only the rest on each level that it stands on. Any
//! such split gives a valid bound, and subgradient steps look for the best.

use super::tables::Tables;
use super::task::Task;

/// The step shrinks by `SLOWING` after this many rounds that bring no better bound.
const PATIENCE: usize = 3;
const SLOWING: f64 = 0.6;
/// The share of the last direction that stays in the next.
const MOMENTUM: f64 = 0.5;

pub(super) struct Split {
    /// The part of each piece's profit that is paid on each level, or `f64::NEG_INFINITY` for a piece left out.
    pub repeated: Vec<f64>,
    pub bound: f64,
}

/// Tries for a bound of at most `target`, in at most `rounds` fillings of the tables.
pub(super) fn split_profits(task: &Task, tables: &mut Tables, target: f64, rounds: usize) -> Split {
    let profits = task.profits();
    let live: Vec<_> = (0..profits.len()).filter(|&index| profits[index] >= 0.0).collect();
    // More for a required piece would change no choice, and would drown the others in rounding errors.
    let total = live.iter().map(|&index| profits[index]).sum::<f64>().max(1.0);
    let mut best = Split { repeated: profits.clone(), bound: f64::INFINITY };
    let (mut repeated, mut direction) = (profits.clone(), vec![0.0; profits.len()]);
    let (mut pace, mut stalled) = (1.0, 0);
    for _ in 0..rounds {
        tables.fill(task, &repeated, 0, task.height);
        let bound = tables.stack(0, task.height) + live.iter().map(|&it| profits[it] - repeated[it]).sum::<f64>();
        stalled += 1;
        if bound < best.bound {
            best.repeated.clone_from(&repeated);
            (best.bound, stalled) = (bound, 0);
        } else if stalled % PATIENCE == 0 {
            pace *= SLOWING;
        }
        if bound <= target || target == f64::NEG_INFINITY {
            break;
        }
        live.iter().for_each(|&index| direction[index] = MOMENTUM * direction[index] - 1.0);
        tables.best_bin(task, &repeated, task.height).iter().flatten().for_each(|&index| direction[index] += 1.0);
        // Steps are in proportion to the profits, which differ widely. A required piece has none of its own.
        let scale = |index: usize| if task.pieces[index].required { bound.abs() / 8.0 } else { profits[index] };
        let ceiling = |index: usize| if task.pieces[index].required { total } else { profits[index] };
        live.iter().for_each(|&it| {
            direction[it] = if repeated[it] >= ceiling(it) { direction[it].max(0.0) } else { direction[it] }
        });
        let norm: f64 = live.iter().map(|&index| scale(index) * direction[index].powi(2)).sum();
        if norm == 0.0 {
            break;
        }
        let step = pace * (bound - target) / norm;
        live.iter()
            .for_each(|&it| repeated[it] = (repeated[it] - step * scale(it) * direction[it]).clamp(0.0, ceiling(it)));
    }
    best
}
