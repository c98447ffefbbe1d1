//! The inverse of the basis, in the form that suits its size.

use super::dense::DenseInverse;
use super::sparse::SparseInverse;
use crate::tolerance::SMALLEST_ENTRY;

pub enum Inverse {
    Dense(DenseInverse),
    Sparse(Box<SparseInverse>),
}

impl Inverse {
    /// Sets `result` to the inverse times a sparse column.
    pub fn times(&self, rows: &[u32], values: &[f64], result: &mut [f64]) {
        result.fill(0.0);
        match self {
            Self::Dense(dense) => dense.add_columns(rows, values, result),
            Self::Sparse(sparse) => {
                rows.iter().zip(values).for_each(|(&row, &value)| result[row as usize] = value);
                sparse.solve(result);
            }
        }
    }

    /// Sets `result` to the dense `vector` times the inverse.
    pub fn transposed_times(&self, vector: &[f64], result: &mut [f64]) {
        match self {
            Self::Dense(dense) => dense.transposed_times(vector, result),
            Self::Sparse(sparse) => {
                result.copy_from_slice(vector);
                sparse.solve_transposed(result);
            }
        }
    }

    /// Copies out one row.
    pub fn row(&self, position: usize, result: &mut [f64]) {
        match self {
            Self::Dense(dense) => {
                result.iter_mut().zip(dense.row(position)).for_each(|(result, entry)| *result = entry)
            }
            Self::Sparse(sparse) => {
                result.fill(0.0);
                result[position] = 1.0;
                sparse.solve_transposed(result);
            }
        }
        result.iter_mut().for_each(|entry| *entry = if entry.abs() > SMALLEST_ENTRY { *entry } else { 0.0 });
    }

    /// Replaces the basic variable at `position`, whose row is `row`, by one whose image is `column`.
    pub fn pivot(&mut self, position: usize, row: &[f64], column: &[f64]) {
        match self {
            Self::Dense(dense) => dense.pivot(position, row, column),
            Self::Sparse(sparse) => sparse.pivot(position, column),
        }
    }
}
