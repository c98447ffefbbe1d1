//! Changing the basis, and recomputing the solution that belongs to it.

use super::dense::DenseInverse;
use super::inverse::Inverse;
use super::sparse::SparseInverse;
use super::{Basic, Halt, MAX_DENSE_ROWS, Simplex};
use crate::Standing;
use crate::tolerance::{ROUNDING, SIMPLEX, SOUND_PIVOT};

const WORTH_SORTING: usize = 200;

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
        // Columns of one length in a row let the processor predict the loops over their entries.
        if self.movable.len() > WORTH_SORTING {
            self.movable.sort_by_key(|&index| self.matrix.column(index).0.len());
        }
        let accurate = (0..3).any(|_| self.refine_values()) && (0..3).any(|_| self.refine_duals());
        for basic in &mut self.basics {
            *basic = Basic::new(basic.unknown, &self.unknowns[basic.unknown]);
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
        let is_sparse = self.rows > MAX_DENSE_ROWS;
        if self.basics.len() != self.rows || is_sparse {
            self.reset();
        }
        let basic: Vec<_> = (0..wanted.len()).filter(|&index| wanted[index] == Standing::Basic).collect();
        if is_sparse {
            self.factorise(&basic)
        } else {
            self.pivot_in(basic, wanted)
        }
        for (unknown, &standing) in self.unknowns.iter_mut().zip(wanted) {
            unknown.weight = 0.0;
            if unknown.standing != Standing::Basic && standing != Standing::Basic {
                unknown.standing = standing;
            }
        }
    }

    fn factorise(&mut self, basic: &[usize]) {
        let (factors, owners) = self.elimination.factorise(&self.matrix, basic, self.rows);
        self.inverse = Inverse::Sparse(Box::new(SparseInverse::new(factors)));
        self.unknowns.iter_mut().for_each(|unknown| unknown.standing = Standing::AtLower);
        for (row, owner) in owners.into_iter().enumerate() {
            self.basics[row].unknown = owner.map_or(row, |at| basic[at]);
            self.unknowns[self.basics[row].unknown].standing = Standing::Basic;
        }
    }

    /// Factorises the same basis anew, in the middle of a run.
    fn refactorise(&mut self) -> Result<(), Halt> {
        let basic: Vec<_> = self.basics.iter().map(|basic| basic.unknown).collect();
        let (factors, owners) = self.elimination.factorise(&self.matrix, &basic, self.rows);
        let moved = owners.into_iter().map(|owner| Some(self.basics[owner?]));
        self.basics = moved.collect::<Option<_>>().ok_or(Halt::Unsure)?;
        self.inverse = Inverse::Sparse(Box::new(SparseInverse::new(factors)));
        Ok(())
    }

    fn pivot_in(&mut self, mut entering: Vec<usize>, wanted: &[Standing]) {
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
    }

    pub(super) fn reset(&mut self) {
        self.inverse = Inverse::Dense(DenseInverse::logical(if self.rows > MAX_DENSE_ROWS { 0 } else { self.rows }));
        self.basics = (0..self.rows).map(|row| Basic::new(row, &self.unknowns[row])).collect();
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
    pub(super) fn pivot(&mut self, position: usize, slot: usize, standing: Standing) -> Result<(), Halt> {
        let (entering, leaving) = (self.movable[slot], self.basics[position].unknown);
        self.exchange(position, entering, standing);
        if self.unknowns[leaving].lower < self.unknowns[leaving].upper {
            self.movable[slot] = leaving;
        } else {
            self.movable.swap_remove(slot);
        }
        if matches!(&self.inverse, Inverse::Sparse(sparse) if sparse.is_worn()) { self.refactorise() } else { Ok(()) }
    }

    fn exchange(&mut self, position: usize, entering: usize, standing: Standing) {
        let leaving = self.basics[position];
        (self.unknowns[leaving.unknown].standing, self.unknowns[leaving.unknown].value) = (standing, leaving.value);
        let unknown = &mut self.unknowns[entering];
        unknown.standing = Standing::Basic;
        self.basics[position] = Basic { weight: leaving.weight, ..Basic::new(entering, unknown) };
        self.inverse.pivot(position, &self.row, &self.column);
    }
}
