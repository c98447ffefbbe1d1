//! The inverse of a large basis: sparse factors, and the product form of the pivots since.

use multiversion::multiversion;

use super::dense::dot;
use super::markowitz::Factors;

/// The basis is factorised anew after this many pivots.
const MAX_UPDATES: usize = 64;

pub struct SparseInverse {
    factors: Factors,
    /// The place of each pivot since.
    places: Vec<usize>,
    /// Their columns, end to end. In a master they are too full to gain from a sparse form.
    updates: Vec<f64>,
}

impl SparseInverse {
    pub fn new(factors: Factors) -> Self {
        let updates = Vec::with_capacity(MAX_UPDATES * factors.pivots.len());
        Self { factors, places: Vec::new(), updates }
    }

    pub fn is_worn(&self) -> bool {
        self.places.len() >= MAX_UPDATES
    }

    /// Multiplies `vector` by the inverse from the left.
    pub fn solve(&self, vector: &mut [f64]) {
        let Factors { pivots, lower_rows, lower, upper } = &self.factors;
        for (step, &row) in lower_rows.iter().enumerate() {
            lower.subtract(step, vector[row], vector);
        }
        for (step, &(row, scale)) in pivots.iter().enumerate().rev() {
            vector[row] = (vector[row] - upper.dot(step, vector)) * scale;
        }
        apply(&self.places, &self.updates, vector);
    }

    /// Multiplies `vector` by the inverse from the right.
    pub fn solve_transposed(&self, vector: &mut [f64]) {
        let Factors { pivots, lower_rows, lower, upper } = &self.factors;
        apply_transposed(&self.places, &self.updates, vector);
        for (step, &(row, scale)) in pivots.iter().enumerate() {
            vector[row] *= scale;
            upper.subtract(step, vector[row], vector);
        }
        for (step, &row) in lower_rows.iter().enumerate().rev() {
            vector[row] -= lower.dot(step, vector);
        }
    }

    pub fn pivot(&mut self, position: usize, column: &[f64]) {
        self.places.push(position);
        self.updates.extend_from_slice(column);
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn apply(places: &[usize], updates: &[f64], vector: &mut [f64]) {
    for (&place, column) in places.iter().zip(updates.chunks_exact(vector.len())) {
        let factor = vector[place] / column[place];
        if factor != 0.0 {
            vector.iter_mut().zip(column).for_each(|(entry, step)| *entry -= factor * step);
            vector[place] = factor;
        }
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn apply_transposed(places: &[usize], updates: &[f64], vector: &mut [f64]) {
    for (&place, column) in places.iter().zip(updates.chunks_exact(vector.len())).rev() {
        let own = std::mem::take(&mut vector[place]);
        vector[place] = (own - dot(column, vector)) / column[place];
    }
}
