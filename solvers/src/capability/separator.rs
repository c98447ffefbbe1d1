//! Rows that are generated during the search.

use crate::Row;

/// Finds rows over the master's variables that a point breaks. It is built once for a model.
///
/// The rows join the master for the rest of the search, and their duals reach the pricers as costs. They may be cuts,
/// or constraints that the model leaves out: the separator sees every solution before it is accepted.
pub trait Separator {
    /// Rows that every wanted solution satisfies. Those that `values`, one for each master variable, keep are ignored.
    fn separate(&mut self, values: &[f64]) -> Vec<Row>;
}

impl<F: FnMut(&[f64]) -> Vec<Row>> Separator for F {
    fn separate(&mut self, values: &[f64]) -> Vec<Row> {
        self(values)
    }
}
