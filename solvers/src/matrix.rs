//! A sparse matrix by columns.

#[derive(Clone)]
pub struct Matrix {
    starts: Vec<usize>,
    rows: Vec<u32>,
    values: Vec<f64>,
}

impl Default for Matrix {
    fn default() -> Self {
        Self { starts: vec![0], rows: Vec::new(), values: Vec::new() }
    }
}

impl Matrix {
    pub fn push(&mut self, entries: impl IntoIterator<Item = (usize, f64)>) {
        for (row, value) in entries {
            self.rows.push(row as u32);
            self.values.push(value);
        }
        self.starts.push(self.rows.len());
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline(always)]
    pub fn column(&self, column: usize) -> (&[u32], &[f64]) {
        let range = self.starts[column]..self.starts[column + 1];
        (&self.rows[range.clone()], &self.values[range])
    }

    #[inline(always)]
    pub fn entries(&self, column: usize) -> impl Iterator<Item = (usize, f64)> {
        let (rows, values) = self.column(column);
        rows.iter().zip(values).map(|(&row, &value)| (row as usize, value))
    }

    #[inline(always)]
    pub fn dot(&self, column: usize, vector: &[f64]) -> f64 {
        let mut sum = 0.0;
        for (row, value) in self.entries(column) {
            sum += value * vector[row];
        }
        sum
    }

    /// Takes `factor` times a column from `vector`.
    #[inline(always)]
    pub fn subtract(&self, column: usize, factor: f64, vector: &mut [f64]) {
        if factor != 0.0 {
            self.entries(column).for_each(|(row, value)| vector[row] -= factor * value);
        }
    }

    /// Removes columns, given in ascending order.
    pub fn remove(&mut self, columns: &[usize]) {
        let mut doomed = columns.iter().peekable();
        let (mut kept, mut end, mut start) = (0, 0, 0);
        for column in 0..self.starts.len() - 1 {
            let range = start..self.starts[column + 1];
            start = range.end;
            if doomed.next_if_eq(&&column).is_none() {
                self.rows.copy_within(range.clone(), end);
                self.values.copy_within(range.clone(), end);
                (kept, end) = (kept + 1, end + range.len());
                self.starts[kept] = end;
            }
        }
        self.starts.truncate(kept + 1);
        self.rows.truncate(end);
        self.values.truncate(end);
    }
}
