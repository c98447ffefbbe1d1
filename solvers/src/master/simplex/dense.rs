//! The inverse of a small basis, held dense and by columns, so that every operation is a vectorised loop.

use multiversion::multiversion;

pub struct DenseInverse {
    size: usize,
    entries: Vec<f64>,
}

impl DenseInverse {
    /// The inverse of the basis of all logical variables.
    pub fn logical(size: usize) -> Self {
        let mut entries = vec![0.0; size * size];
        entries.iter_mut().step_by(size + 1).for_each(|entry| *entry = -1.0);
        Self { size, entries }
    }

    /// Adds the inverse times a sparse column to `result`.
    pub fn add_columns(&self, rows: &[u32], values: &[f64], result: &mut [f64]) {
        combine(&self.entries, rows, values, result);
    }

    /// Sets `result` to the dense `vector` times the inverse.
    pub fn transposed_times(&self, vector: &[f64], result: &mut [f64]) {
        dots(&self.entries, vector, result);
    }

    pub fn row(&self, position: usize) -> impl Iterator<Item = f64> {
        self.entries[position..].iter().step_by(self.size).copied()
    }

    /// Replaces the basic variable at `position`, whose row is `row`, by one whose image is `column`.
    pub fn pivot(&mut self, position: usize, row: &[f64], column: &[f64]) {
        eliminate(&mut self.entries, position, row, column);
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn combine(matrix: &[f64], rows: &[u32], values: &[f64], result: &mut [f64]) {
    let size = result.len();
    for (&row, &value) in rows.iter().zip(values) {
        let column = &matrix[row as usize * size..][..size];
        result.iter_mut().zip(column).for_each(|(sum, entry)| *sum += value * entry);
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn dots(matrix: &[f64], vector: &[f64], result: &mut [f64]) {
    for (result, column) in result.iter_mut().zip(matrix.chunks_exact(vector.len().max(1))) {
        *result = dot(column, vector);
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn eliminate(matrix: &mut [f64], position: usize, row: &[f64], column: &[f64]) {
    let scale = 1.0 / column[position];
    for (entries, &factor) in matrix.chunks_exact_mut(column.len()).zip(row) {
        let factor = factor * scale;
        if factor != 0.0 {
            entries.iter_mut().zip(column).for_each(|(entry, step)| *entry -= factor * step);
        }
        entries[position] = factor;
    }
}

/// Sums in fixed lanes, so that the result is the same with and without vector instructions.
#[inline(always)]
pub fn dot(left: &[f64], right: &[f64]) -> f64 {
    const LANES: usize = 8;
    let ((left, left_rest), (right, right_rest)) = (left.as_chunks::<LANES>(), right.as_chunks::<LANES>());
    let mut sums = [0.0; LANES];
    for (left, right) in left.iter().zip(right) {
        (0..LANES).for_each(|lane| sums[lane] += left[lane] * right[lane]);
    }
    let rest: f64 = left_rest.iter().zip(right_rest).map(|(left, right)| left * right).sum();
    ((sums[0] + sums[4]) + (sums[1] + sums[5])) + ((sums[2] + sums[6]) + (sums[3] + sums[7])) + rest
}
