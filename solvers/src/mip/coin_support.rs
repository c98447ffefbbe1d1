//! What the statically linked CBC and Clp call in place of LAPACK and `signal`. `build.rs` says why.
//!
//! Clp factorises the dense end of a basis with two LAPACK routines, always for a square matrix in column-major
//! order and one right-hand side.

use std::ffi::{c_char, c_int};
use std::slice;

use multiversion::multiversion;

/// Keeps Clp from replacing the process's handler of Ctrl-C while it solves.
#[unsafe(no_mangle)]
extern "C" fn spelter_signal(_number: c_int, _handler: usize) -> usize {
    0
}

/// LAPACK's `dgetrf`: LU factors with partial pivoting, in place.
#[unsafe(no_mangle)]
unsafe extern "C" fn spelter_dgetrf_(
    rows: &c_int,
    columns: &c_int,
    matrix: *mut f64,
    stride: &c_int,
    pivots: *mut c_int,
    status: &mut c_int,
) {
    let size = *rows as usize;
    *status = if rows != columns || rows != stride { -1 } else { 0 };
    if *status == 0 && size > 0 {
        // SAFETY: by LAPACK's contract these are distinct arrays of those lengths.
        let (matrix, pivots) =
            unsafe { (slice::from_raw_parts_mut(matrix, size * size), slice::from_raw_parts_mut(pivots, size)) };
        *status = factorise(matrix, pivots).map_or(0, |column| column as c_int + 1);
    }
}

/// LAPACK's `dgetrs`: solves with the factors of [`spelter_dgetrf_`], in place.
#[unsafe(no_mangle)]
unsafe extern "C" fn spelter_dgetrs_(
    transpose: &c_char,
    rows: &c_int,
    sides: &c_int,
    matrix: *const f64,
    stride: &c_int,
    pivots: *const c_int,
    side: *mut f64,
    _side_stride: &c_int,
    status: &mut c_int,
) {
    let size = *rows as usize;
    *status = if *sides != 1 || rows != stride { -1 } else { 0 };
    if *status == 0 && size > 0 {
        // SAFETY: by LAPACK's contract these are distinct arrays of those lengths.
        let (matrix, pivots, side) = unsafe {
            let side = slice::from_raw_parts_mut(side, size);
            (slice::from_raw_parts(matrix, size * size), slice::from_raw_parts(pivots, size), side)
        };
        match *transpose as u8 {
            b'N' | b'n' => solve(matrix, pivots, side),
            _ => solve_transposed(matrix, pivots, side),
        }
    }
}

#[inline(always)]
fn subtract_multiple(target: &mut [f64], factor: f64, source: &[f64]) {
    if factor != 0.0 {
        target.iter_mut().zip(source).for_each(|(target, source)| *target -= factor * source);
    }
}

/// Sums in lanes, which the compiler may not do by itself for floats.
#[inline(always)]
fn inner_product(left: &[f64], right: &[f64]) -> f64 {
    let ((left, left_rest), (right, right_rest)) = (left.as_chunks::<8>(), right.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (left, right) in left.iter().zip(right) {
        (0..8).for_each(|lane| sums[lane] += left[lane] * right[lane]);
    }
    sums.iter().sum::<f64>() + left_rest.iter().zip(right_rest).map(|(left, right)| left * right).sum::<f64>()
}

/// Returns the first column with no pivot, if there is one. Pivots count from 1.
#[multiversion(targets("x86_64+avx2"))]
fn factorise(matrix: &mut [f64], pivots: &mut [c_int]) -> Option<usize> {
    let size = pivots.len();
    let mut singular = None;
    for step in 0..size {
        let column = &matrix[step * size..][..size];
        let pivot =
            (step..size).fold(step, |best, row| if column[row].abs() > column[best].abs() { row } else { best });
        pivots[step] = pivot as c_int + 1;
        if column[pivot] == 0.0 {
            singular = singular.or(Some(step));
            continue;
        }
        matrix.chunks_exact_mut(size).for_each(|column| column.swap(step, pivot));
        let (column, later) = matrix[step * size..].split_at_mut(size);
        let inverse = 1.0 / column[step];
        column[step + 1..].iter_mut().for_each(|entry| *entry *= inverse);
        for other in later.chunks_exact_mut(size) {
            let factor = other[step];
            subtract_multiple(&mut other[step + 1..], factor, &column[step + 1..]);
        }
    }
    singular
}

#[multiversion(targets("x86_64+avx2"))]
fn solve(factors: &[f64], pivots: &[c_int], side: &mut [f64]) {
    let size = pivots.len();
    pivots.iter().enumerate().for_each(|(step, &pivot)| side.swap(step, pivot as usize - 1));
    for (step, column) in factors.chunks_exact(size).enumerate() {
        let factor = side[step];
        subtract_multiple(&mut side[step + 1..], factor, &column[step + 1..]);
    }
    for (step, column) in factors.chunks_exact(size).enumerate().rev() {
        side[step] /= column[step];
        let factor = side[step];
        subtract_multiple(&mut side[..step], factor, &column[..step]);
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn solve_transposed(factors: &[f64], pivots: &[c_int], side: &mut [f64]) {
    let size = pivots.len();
    for (step, column) in factors.chunks_exact(size).enumerate() {
        side[step] = (side[step] - inner_product(&column[..step], &side[..step])) / column[step];
    }
    for (step, column) in factors.chunks_exact(size).enumerate().rev() {
        side[step] -= inner_product(&column[step + 1..], &side[step + 1..]);
    }
    pivots.iter().enumerate().rev().for_each(|(step, &pivot)| side.swap(step, pivot as usize - 1));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn factors_solve_a_system_and_its_transpose() {
        let mut random = fastrand::Rng::with_seed(1);
        for size in [1, 2, 9, 40] {
            let matrix: Vec<f64> = (0..size * size).map(|_| random.f64() - 0.5).collect();
            let answer: Vec<f64> = (0..size).map(|_| random.f64()).collect();
            let (mut factors, mut pivots) = (matrix.clone(), vec![0; size]);
            assert_eq!(factorise(&mut factors, &mut pivots), None);
            let times = |down: usize, across: usize| -> Vec<f64> {
                (0..size).map(|row| (0..size).map(|at| matrix[row * down + at * across] * answer[at]).sum()).collect()
            };
            let (mut plain, mut transposed) = (times(1, size), times(size, 1));
            solve(&factors, &pivots, &mut plain);
            solve_transposed(&factors, &pivots, &mut transposed);
            assert!((0..size).all(|at| (plain[at] - answer[at]).abs() + (transposed[at] - answer[at]).abs() < 1e-9));
        }
    }

    #[test]
    fn a_singular_matrix_is_reported() {
        assert_eq!(factorise(&mut [1.0, 2.0, 2.0, 4.0], &mut [0, 0]), Some(1));
    }
}
