//! Changing the basis, and recomputing the solution that belongs to it.

use super::{Basic, Halt, Simplex};
use crate::Standing;
use crate::tolerance::{ROUNDING, SIMPLEX, SOUND_PIVOT};

impl Simplex {
    /// Puts the nonbasic variables on their true bounds, and recomputes all else to within the tolerances.
    pub(super) fn refresh(&mut self) -> Result<(), Halt> {
        if self.basics.len() == self.rows && self.recompute() {
            return Ok(());
        }
        self.basics.clear();
        let wanted: Vec<_> = self.unknowns.iter().map(|unknown| unknown.standing).collect();
        self.install(&wanted);
        if self.recompute() { Ok(()) } else { Err(Halt::Unsure) }
    }

    fn recompute(&mut self) -> bool {
        self.movable.clear();
        for (index, unknown) in self.unknowns.iter_mut().enumerate() {
            if unknown.standing == Standing::Basic {
                continue;
            }
            let upper = unknown.standing == Standing::AtUpper || unknown.lower == f64::NEG_INFINITY;
            (unknown.standing, unknown.value) = match () {
                () if upper && unknown.upper.is_finite() => (Standing::AtUpper, unknown.upper),
                () if unknown.is_free() => (Standing::AtLower, 0.0),
                () => (Standing::AtLower, unknown.lower),
            };
            if unknown.lower < unknown.upper {
                self.movable.push(index);
            }
        }
        let accurate = (0..3).any(|_| self.refine_values()) && (0..3).any(|_| self.refine_duals());
        for basic in &mut self.basics {
            let unknown = &self.unknowns[basic.unknown];
            (basic.value, basic.lower, basic.upper) = (unknown.value, unknown.lower, unknown.upper);
        }
        for &index in &self.movable {
            self.unknowns[index].reduced = self.unknowns[index].cost - self.matrix.dot(index, &self.duals);
        }
        accurate
    }

    /// Says whether the values satisfy the rows, and corrects them if not.
    fn refine_values(&mut self) -> bool {
        let (residual, mut size) = (&mut self.row, 0.0_f64);
        residual.fill(0.0);
        for (index, unknown) in self.unknowns.iter().enumerate().filter(|(_, unknown)| unknown.value != 0.0) {
            self.matrix.entries(index).for_each(|(row, entry)| residual[row] += entry * unknown.value);
            size = size.max(unknown.value.abs());
        }
        if residual.iter().all(|error| error.abs() <= SIMPLEX / 100.0 + ROUNDING * size) {
            return true;
        }
        let (rows, errors): (Vec<_>, Vec<_>) =
            (0..).zip(residual.iter().copied()).filter(|&(_, error)| error != 0.0).unzip();
        self.inverse.times(&rows, &errors, &mut self.column);
        self.basics.iter().zip(&self.column).for_each(|(basic, error)| self.unknowns[basic.unknown].value -= error);
        false
    }

    /// Says whether the duals price every basic variable at zero, and corrects them if not.
    fn refine_duals(&mut self) -> bool {
        for (error, basic) in self.column.iter_mut().zip(&self.basics) {
            *error = self.unknowns[basic.unknown].cost - self.matrix.dot(basic.unknown, &self.duals);
        }
        if self.column.iter().all(|error| error.abs() <= self.dual_tolerance / 20.0) {
            return true;
        }
        self.inverse.transposed_times(&self.column, &mut self.row);
        self.duals.iter_mut().zip(&self.row).for_each(|(dual, step)| *dual += step);
        false
    }

    pub(super) fn store_values(&mut self) {
        self.basics.iter().for_each(|basic| self.unknowns[basic.unknown].value = basic.value);
    }

    /// Pivots to the basis nearest to `wanted` that is not singular.
    pub(super) fn install(&mut self, wanted: &[Standing]) {
        if self.basics.len() != self.rows {
            self.reset();
        }
        let mut entering: Vec<_> = (0..wanted.len()).filter(|&index| wanted[index] == Standing::Basic).collect();
        entering.retain(|&index| self.unknowns[index].standing != Standing::Basic);
        // Short columns first keep the inverse sparse for longest.
        entering.sort_by_key(|&index| self.matrix.column(index).0.len());
        for index in entering {
            self.load_column(index);
            let unwanted = (0..self.rows).filter(|&position| wanted[self.basics[position].unknown] != Standing::Basic);
            let best = unwanted.max_by(|&a, &b| self.column[a].abs().total_cmp(&self.column[b].abs()));
            if let Some(position) = best.filter(|&position| self.column[position].abs() > SOUND_PIVOT) {
                self.inverse.row(position, &mut self.row);
                self.exchange(position, index, Standing::AtLower);
            }
        }
        for (unknown, &standing) in self.unknowns.iter_mut().zip(wanted) {
            unknown.weight = 0.0;
            if unknown.standing != Standing::Basic && standing != Standing::Basic {
                unknown.standing = standing;
            }
        }
    }

    pub(super) fn reset(&mut self) {
        self.inverse.reset(self.rows);
        self.basics = (0..self.rows).map(|unknown| Basic { unknown, value: 0.0, lower: 0.0, upper: 0.0 }).collect();
        for (index, unknown) in self.unknowns.iter_mut().enumerate() {
            unknown.standing = if index < self.rows { Standing::Basic } else { Standing::AtLower };
            unknown.value = 0.0;
        }
        [self.duals, self.column, self.row] = std::array::from_fn(|_| vec![0.0; self.rows]);
    }

    pub(super) fn load_column(&mut self, index: usize) {
        let (rows, values) = self.matrix.column(index);
        self.inverse.times(rows, values, &mut self.column);
    }

    /// Moves the nonbasic variable `index`, whose column is loaded, by `step`.
    pub(super) fn shift(&mut self, index: usize, step: f64) {
        self.unknowns[index].value += step;
        self.basics.iter_mut().zip(&self.column).for_each(|(basic, rate)| basic.value -= step * rate);
    }

    /// Pivots on the loaded row and column, and keeps the list of movable variables true.
    pub(super) fn pivot(&mut self, position: usize, slot: usize, standing: Standing) {
        let (entering, leaving) = (self.movable.swap_remove(slot), self.basics[position].unknown);
        self.exchange(position, entering, standing);
        if self.unknowns[leaving].lower < self.unknowns[leaving].upper {
            self.movable.push(leaving);
        }
    }

    fn exchange(&mut self, position: usize, entering: usize, standing: Standing) {
        let leaving = self.basics[position];
        (self.unknowns[leaving.unknown].standing, self.unknowns[leaving.unknown].value) = (standing, leaving.value);
        let unknown = &mut self.unknowns[entering];
        unknown.standing = Standing::Basic;
        let value = unknown.value;
        self.basics[position] = Basic { unknown: entering, value, lower: unknown.lower, upper: unknown.upper };
        self.inverse.pivot(position, &self.row, &self.column);
    }
}
