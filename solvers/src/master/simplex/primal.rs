//! The primal simplex method, with steepest-edge pricing and Harris's ratio test.

use super::dense::dot;
use super::inverse::Inverse;
use super::{Halt, Simplex};
use crate::tolerance::{PERTURBATION, PIVOT, SIMPLEX};
use crate::{Standing, Stop};

/// After this many pivots in a row that go nowhere, the bounds are perturbed.
const MAX_STALL: usize = 8;
/// How many new edges are weighed for each pivot, with either kind of inverse.
const WEIGHED_DENSE: usize = 32;
const WEIGHED_SPARSE: usize = 2;
/// An edge is not expected to weigh less than this share of the usual.
const SHORTEST_EDGE: f64 = 0.05;

impl Simplex {
    /// Pivots from a feasible basis to an optimal one.
    pub(super) fn run_primal(&mut self, stop: &Stop) -> Result<(), Halt> {
        let (mut stalled, mut overlaps) = (0, vec![0.0; self.rows]);
        while let Some(slot) = self.steepest_edge() {
            self.count_pivot(stop)?;
            let entering = self.movable[slot];
            let unknown = self.unknowns[entering];
            let direction = -unknown.reduced.signum();
            let room = if direction > 0.0 { unknown.upper - unknown.value } else { unknown.value - unknown.lower };
            self.load_column(entering);
            let Some((position, step)) = self.blocking(direction).filter(|&(_, step)| step < room) else {
                if room == f64::INFINITY {
                    return Err(Halt::Unsure);
                }
                self.shift(entering, direction * room);
                self.unknowns[entering].standing = if direction > 0.0 { Standing::AtUpper } else { Standing::AtLower };
                continue;
            };
            self.shift(entering, direction * step);
            self.inverse.row(position, &mut self.row);
            self.inverse.transposed_times(&self.column, &mut overlaps);
            self.update_edges(position, entering, &overlaps);
            let falls = direction * self.column[position] > 0.0;
            self.pivot(position, slot, if falls { Standing::AtLower } else { Standing::AtUpper })?;
            stalled = if step > SIMPLEX { 0 } else { stalled + 1 };
            if stalled > MAX_STALL {
                self.perturb_bounds();
                stalled = 0;
            }
        }
        Ok(())
    }

    /// The place among the movable variables of the one that gains most for the length of its edge.
    fn steepest_edge(&mut self) -> Option<usize> {
        let (mut best, mut best_score, mut unweighed) = (None, 0.0, Vec::new());
        for (slot, unknown) in self.movable.iter().map(|&index| &self.unknowns[index]).enumerate() {
            let gain = unknown.gain();
            if gain <= self.dual_tolerance {
                continue;
            }
            if unknown.weight == 0.0 {
                unweighed.push((gain, slot));
            } else if gain * gain > best_score * unknown.weight {
                (best, best_score) = (Some(slot), gain * gain / unknown.weight);
            }
        }
        // Weighing an edge costs a solve with the basis, so only the most promising are weighed.
        let most = if matches!(self.inverse, Inverse::Dense(_)) { WEIGHED_DENSE } else { WEIGHED_SPARSE };
        if unweighed.len() > most {
            unweighed.select_nth_unstable_by(most, |a, b| b.0.total_cmp(&a.0));
            unweighed.truncate(most);
        }
        for (gain, slot) in unweighed {
            if gain * gain <= best_score * (self.usual_weight * SHORTEST_EDGE).max(1.0) {
                continue;
            }
            self.load_column(self.movable[slot]);
            let weight = 1.0 + dot(&self.column, &self.column);
            self.unknowns[self.movable[slot]].weight = weight;
            self.usual_weight += 0.1 * (weight.min(4.0 * self.usual_weight) - self.usual_weight);
            if gain * gain > best_score * weight {
                (best, best_score) = (Some(slot), gain * gain / weight);
            }
        }
        best
    }

    /// The position that leaves, and the step. Among those that nearly block first, it has the largest pivot.
    fn blocking(&self, direction: f64) -> Option<(usize, f64)> {
        let candidates = self.basics.iter().zip(&self.column).enumerate().filter(|(_, (_, rate))| rate.abs() > PIVOT);
        let candidates = candidates.map(|(position, (basic, &rate))| {
            let room = if direction * rate > 0.0 { basic.value - basic.lower } else { basic.upper - basic.value };
            (position, room.max(0.0), rate.abs())
        });
        let mut limit = f64::INFINITY;
        for (_, room, rate) in candidates.clone() {
            if room + SIMPLEX / 2.0 < limit * rate {
                limit = (room + SIMPLEX / 2.0) / rate;
            }
        }
        let first = candidates.filter(|&(_, room, rate)| room.is_finite() && room <= limit * rate);
        first.max_by(|a, b| a.2.total_cmp(&b.2)).map(|(position, room, rate)| (position, room / rate))
    }

    /// Updates duals, reduced costs and edge weights for a pivot (Goldfarb and Reid).
    fn update_edges(&mut self, position: usize, entering: usize, overlaps: &[f64]) {
        let pivot = self.column[position];
        let (reduced, weight) = (self.unknowns[entering].reduced, 1.0 + dot(&self.column, &self.column));
        for &index in &self.movable {
            let (mut entry, mut overlap) = (0.0, 0.0);
            for (row, value) in self.matrix.entries(index) {
                entry += value * self.row[row];
                overlap += value * overlaps[row];
            }
            if entry == 0.0 {
                continue;
            }
            let (ratio, unknown) = (entry * pivot.recip(), &mut self.unknowns[index]);
            unknown.reduced -= ratio * reduced;
            if unknown.weight != 0.0 {
                unknown.weight = (unknown.weight + ratio * (ratio * weight - 2.0 * overlap)).max(1.0 + ratio * ratio);
            }
        }
        let leaving = &mut self.unknowns[self.basics[position].unknown];
        (leaving.reduced, leaving.weight) = (-reduced / pivot, (weight / (pivot * pivot)).max(1.0));
        self.duals.iter_mut().zip(&self.row).for_each(|(dual, entry)| *dual += entry * reduced / pivot);
    }

    fn perturb_bounds(&mut self) {
        for basic in &mut self.basics {
            let margin = PERTURBATION * (1.0 + self.random.f64());
            basic.lower = basic.lower.min(basic.value - margin);
            basic.upper = basic.upper.max(basic.value + margin);
        }
    }
}
