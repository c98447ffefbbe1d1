//! Rows and columns in the compressed form that C libraries take.

use std::ffi::c_int;

use crate::{LpColumn, Row};

/// Sparse vectors, end to end, each with its bounds.
#[derive(Default)]
pub struct Packed {
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    /// Where each vector starts, and then where the last one ends.
    pub starts: Vec<c_int>,
    pub indices: Vec<c_int>,
    pub values: Vec<f64>,
}

impl Packed {
    pub fn rows(rows: &[Row]) -> Self {
        Self::new(rows.iter().map(|row| (row.lower, row.upper, row.terms.as_slice())))
    }

    pub fn columns(columns: &[LpColumn]) -> Self {
        Self::new(columns.iter().map(|column| (column.lower, column.upper, column.entries.as_slice())))
    }

    fn new<'a>(vectors: impl Iterator<Item = (f64, f64, &'a [(usize, f64)])>) -> Self {
        let mut packed = Self { starts: vec![0], ..Self::default() };
        for (lower, upper, entries) in vectors {
            packed.lower.push(finite(lower));
            packed.upper.push(finite(upper));
            packed.indices.extend(entries.iter().map(|&(index, _)| index as c_int));
            packed.values.extend(entries.iter().map(|&(_, value)| value));
            packed.starts.push(packed.indices.len() as c_int);
        }
        packed
    }

    pub fn count(&self) -> c_int {
        self.lower.len() as c_int
    }
}

/// Both libraries read the largest float as infinite, and Clp knows no other infinity.
pub fn finite(bound: f64) -> f64 {
    bound.clamp(f64::MIN, f64::MAX)
}

pub fn indices(indices: &[usize]) -> Vec<c_int> {
    indices.iter().map(|&index| index as c_int).collect()
}
