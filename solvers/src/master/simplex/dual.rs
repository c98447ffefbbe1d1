//! The dual simplex method, on perturbed costs. The primal method makes up for the perturbation afterwards.

use super::dense::dot;
use super::inverse::Inverse;
use super::{Halt, Simplex};
use crate::tolerance::{PERTURBATION, PIVOT, SIMPLEX, SMALLEST_ENTRY, SOUND_PIVOT};
use crate::{Standing, Stop};

/// The weight of a row of the inverse whose length is not known.
const UNWEIGHED: f64 = 0.0;

impl Simplex {
    /// Pivots to a feasible basis.
    pub(super) fn run_dual(&mut self, stop: &Stop) -> Result<(), Halt> {
        self.make_dual_feasible();
        if matches!(self.inverse, Inverse::Dense(_)) {
            self.basics.iter_mut().for_each(|basic| basic.weight = UNWEIGHED);
        }
        let mut entries = Vec::new();
        while let Some(position) = self.most_infeasible() {
            self.count_pivot(stop)?;
            let leaving = self.basics[position];
            let rises = leaving.value < leaving.lower;
            self.inverse.row(position, &mut self.row);
            entries.clear();
            entries.extend(self.movable.iter().map(|&index| self.matrix.dot(index, &self.row)));
            let Some(slot) = self.cheapest_repair(&entries, rises) else {
                return Err(if self.row_proves_infeasible() { Halt::Infeasible } else { Halt::Unsure });
            };
            let entering = self.movable[slot];
            self.load_column(entering);
            let pivot = self.column[position];
            if (pivot - entries[slot]).abs() > SOUND_PIVOT * pivot.abs() {
                return Err(Halt::Unsure);
            }
            let unknown = &self.unknowns[entering];
            let step = if unknown.gain() < 0.0 { unknown.reduced / pivot } else { 0.0 };
            self.movable.iter().zip(&entries).for_each(|(&index, entry)| self.unknowns[index].reduced -= step * entry);
            (self.unknowns[leaving.unknown].reduced, self.unknowns[leaving.unknown].weight) = (-step, 0.0);
            let (bound, standing) =
                if rises { (leaving.lower, Standing::AtLower) } else { (leaving.upper, Standing::AtUpper) };
            self.shift(entering, (leaving.value - bound) / pivot);
            self.update_weights(position);
            self.pivot(position, slot, standing)?;
        }
        Ok(())
    }

    fn make_dual_feasible(&mut self) {
        for &index in &self.movable {
            let unknown = &mut self.unknowns[index];
            let margin = PERTURBATION * (1.0 + self.random.f64()) * (1.0 + unknown.cost.abs());
            let size = if unknown.is_free() { 0.0 } else { unknown.reduced.abs() + margin };
            unknown.reduced = if unknown.standing == Standing::AtUpper { -size } else { size };
            unknown.weight = 0.0;
        }
    }

    /// The position that is furthest from its bounds for the length of its row of the inverse.
    fn most_infeasible(&mut self) -> Option<usize> {
        let infeasible = self.basics.iter_mut().enumerate().filter(|(_, basic)| basic.excess() > 0.0);
        let scores = infeasible.map(|(position, basic)| {
            if let (Inverse::Dense(dense), UNWEIGHED) = (&self.inverse, basic.weight) {
                basic.weight = dense.row(position).map(|entry| entry * entry).sum();
            }
            (position, basic.excess().powi(2) / basic.weight)
        });
        scores.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(position, _)| position)
    }

    /// A dense inverse weighs the changed rows anew. Otherwise these are Devex estimates, anchored on the pivot row.
    fn update_weights(&mut self, position: usize) {
        if matches!(self.inverse, Inverse::Dense(_)) {
            let changed = self.basics.iter_mut().zip(&self.column).filter(|(_, entry)| **entry != 0.0);
            return changed.for_each(|(basic, _)| basic.weight = UNWEIGHED);
        }
        let weight = dot(&self.row, &self.row) / self.column[position].powi(2);
        for (basic, entry) in self.basics.iter_mut().zip(&self.column) {
            basic.weight = basic.weight.max(entry * entry * weight);
        }
        self.basics[position].weight = weight;
    }

    /// The place among the movable variables of the one to enter, by Harris's ratio test on the row's `entries`.
    fn cheapest_repair(&self, entries: &[f64], rises: bool) -> Option<usize> {
        let (mut limit, mut near) = (f64::INFINITY, Vec::new());
        for (slot, &entry) in entries.iter().enumerate().filter(|(_, entry)| entry.abs() > PIVOT) {
            let unknown = &self.unknowns[self.movable[slot]];
            let must_rise = (entry < 0.0) == rises;
            let (loss, rate) = ((-unknown.gain()).max(0.0), entry.abs());
            if loss <= limit * rate && (must_rise == (unknown.standing == Standing::AtLower) || unknown.is_free()) {
                limit = limit.min((loss + self.dual_tolerance) / rate);
                near.push((slot, loss, rate));
            }
        }
        let first = near.into_iter().filter(|&(_, loss, rate)| loss <= limit * rate);
        first.max_by(|a, b| a.2.total_cmp(&b.2)).map(|(slot, ..)| slot)
    }

    /// Whether the combination of rows in `self.row` cannot be zero within the bounds: Farkas's certificate.
    fn row_proves_infeasible(&self) -> bool {
        let (mut least, mut most) = (0.0, 0.0);
        let noise = 100.0 * SMALLEST_ENTRY * self.row.iter().fold(0.0, |largest, entry| entry.abs().max(largest));
        for (index, unknown) in self.unknowns.iter().enumerate() {
            let entry = self.matrix.dot(index, &self.row);
            let at = |bound: f64| if entry.abs() <= noise && bound.is_infinite() { 0.0 } else { entry * bound };
            least += at(unknown.lower).min(at(unknown.upper));
            most += at(unknown.lower).max(at(unknown.upper));
        }
        least > 10.0 * SIMPLEX || most < -10.0 * SIMPLEX
    }
}
