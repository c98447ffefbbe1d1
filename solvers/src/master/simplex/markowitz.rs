//! Sparse LU factorisation, with pivots chosen by Markowitz's rule.

use crate::matrix::Matrix;
use crate::tolerance::{SMALLEST_ENTRY, SOUND_PIVOT};

/// A pivot must be this share of the largest entry in its column.
const THRESHOLD: f64 = 0.1;
/// How many of the shortest columns are searched for a pivot.
const SEARCHED: usize = 3;

/// The factors, by step of the elimination. A column's place in the basis is the row that it was pivoted on.
#[derive(Default)]
pub struct Factors {
    /// The row of each step, and the reciprocal of its pivot.
    pub pivots: Vec<(usize, f64)>,
    /// The rows of the steps that have multipliers, and those multipliers.
    pub lower_rows: Vec<usize>,
    pub lower: Matrix,
    /// The rest of each step's row, by place.
    pub upper: Matrix,
}

/// What is left to eliminate. It is kept between factorisations for its allocations.
#[derive(Default)]
pub struct Elimination {
    columns: Vec<Vec<(usize, f64)>>,
    /// The columns that have or had an entry in each row, and how many still do.
    rows: Vec<Vec<usize>>,
    row_counts: Vec<usize>,
    /// Columns by length, and rows of one entry. Entries that are out of date are skipped when met.
    by_length: Vec<Vec<usize>>,
    singleton_rows: Vec<usize>,
    /// The pivot column's multipliers, by row.
    multipliers: Vec<f64>,
    seen: Vec<usize>,
}

impl Elimination {
    /// Factorises as many of the `chosen` columns of `matrix` as are independent, and fills up with logical columns.
    /// Also returns, for each of the `size` places, the index into `chosen` of its column, unless it was filled up.
    pub fn factorise(&mut self, matrix: &Matrix, chosen: &[usize], size: usize) -> (Factors, Vec<Option<usize>>) {
        self.load(matrix, chosen, size);
        let (mut factors, mut owners, mut places) = (Factors::default(), vec![None; size], vec![None; chosen.len()]);
        let (mut upper, mut pivot_row) = (Matrix::default(), Vec::new());
        while let Some((row, column)) = self.next_pivot() {
            (owners[row], places[column]) = (Some(column), Some(row));
            self.eliminate(row, column, &mut factors, &mut pivot_row);
            upper.push(pivot_row.drain(..));
        }
        for step in 0..factors.pivots.len() {
            factors.upper.push(upper.entries(step).filter_map(|(column, value)| Some((places[column]?, value))));
        }
        for row in (0..size).filter(|&row| owners[row].is_none()) {
            factors.pivots.push((row, -1.0));
            factors.upper.push([]);
        }
        (factors, owners)
    }

    fn load(&mut self, matrix: &Matrix, chosen: &[usize], size: usize) {
        self.columns.resize(chosen.len(), Vec::new());
        self.rows.resize(size, Vec::new());
        self.by_length.resize(size + 1, Vec::new());
        self.rows.iter_mut().chain(&mut self.by_length).for_each(Vec::clear);
        for (index, column) in self.columns.iter_mut().enumerate() {
            column.clear();
            column.extend(matrix.entries(chosen[index]));
            column.iter().for_each(|&(row, _)| self.rows[row].push(index));
            self.by_length[column.len()].push(index);
        }
        self.row_counts = self.rows.iter().map(Vec::len).collect();
        self.singleton_rows = (0..size).filter(|&row| self.row_counts[row] == 1).collect();
        (self.multipliers, self.seen) = (vec![0.0; size], vec![usize::MAX; size]);
    }

    /// The entries of a column that are large enough to pivot on.
    fn sound_rows(&self, column: usize) -> impl Iterator<Item = usize> {
        let largest = self.columns[column].iter().fold(0.0, |largest, entry| entry.1.abs().max(largest));
        let least = (THRESHOLD * largest).max(SOUND_PIVOT);
        self.columns[column].iter().filter(move |entry| entry.1.abs() >= least).map(|entry| entry.0)
    }

    fn next_pivot(&mut self) -> Option<(usize, usize)> {
        let (mut best, mut searched) = (None::<(usize, usize, usize)>, 0);
        for length in 1..self.by_length.len() {
            if let Some(pivot) = (length == 2).then(|| self.singleton_row()).flatten() {
                return Some(pivot);
            }
            for at in (0..self.by_length[length].len()).rev() {
                let column = self.by_length[length][at];
                let is_current = self.columns[column].len() == length;
                let Some(row) =
                    is_current.then(|| self.sound_rows(column).min_by_key(|&row| self.row_counts[row])).flatten()
                else {
                    self.by_length[length].swap_remove(at);
                    continue;
                };
                let fill = (length - 1) * (self.row_counts[row] - 1);
                best = best.filter(|best| best.0 <= fill).or(Some((fill, row, column)));
                searched += 1;
                if fill == 0 || searched == SEARCHED {
                    return best.map(|(_, row, column)| (row, column));
                }
            }
            if best.is_some() {
                break;
            }
        }
        best.map(|(_, row, column)| (row, column))
    }

    fn singleton_row(&mut self) -> Option<(usize, usize)> {
        while let Some(row) = self.singleton_rows.pop() {
            let mut live = self.rows[row].iter().copied().filter(|&column| !self.columns[column].is_empty());
            let column = live.next().filter(|_| self.row_counts[row] == 1);
            if let Some(column) = column.filter(|&column| self.sound_rows(column).any(|sound| sound == row)) {
                return Some((row, column));
            }
        }
        None
    }

    fn eliminate(&mut self, row: usize, column: usize, factors: &mut Factors, pivot_row: &mut Vec<(usize, f64)>) {
        let mut below = std::mem::take(&mut self.columns[column]);
        let scale = take_entry(&mut below, row).recip();
        factors.pivots.push((row, scale));
        for (other, value) in &mut below {
            *value *= scale;
            self.multipliers[*other] = *value;
            self.row_counts[*other] -= 1;
        }
        for at in 0..self.rows[row].len() {
            let target = self.rows[row][at];
            let value = take_entry(&mut self.columns[target], row);
            if value.abs() > SMALLEST_ENTRY {
                pivot_row.push((target, value));
                self.subtract(target, value, &below);
            }
            self.by_length[self.columns[target].len()].push(target);
        }
        self.row_counts[row] = 0;
        for &(other, _) in &below {
            (self.multipliers[other], self.seen[other]) = (0.0, usize::MAX);
            self.singleton_rows.extend((self.row_counts[other] == 1).then_some(other));
        }
        if !below.is_empty() {
            factors.lower_rows.push(row);
            factors.lower.push(below.drain(..));
        }
        self.columns[column] = below;
    }

    /// Takes `value` times the pivot column, `below`, from the column `target`.
    fn subtract(&mut self, target: usize, value: f64, below: &[(usize, f64)]) {
        if below.is_empty() {
            return;
        }
        let column = &mut self.columns[target];
        for (row, entry) in column.iter_mut() {
            *entry -= value * self.multipliers[*row];
            self.seen[*row] = target;
        }
        for &(row, multiplier) in below.iter().filter(|entry| self.seen[entry.0] != target) {
            column.push((row, -value * multiplier));
            self.rows[row].push(target);
            self.row_counts[row] += 1;
        }
    }
}

fn take_entry(column: &mut Vec<(usize, f64)>, row: usize) -> f64 {
    column.iter().position(|entry| entry.0 == row).map_or(0.0, |at| column.swap_remove(at).1)
}
