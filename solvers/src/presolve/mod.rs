//! Exact simplifications of rows, which let pricers see structure and keep back ends within their tolerances.

mod bounds;
mod scaling;

pub(crate) use bounds::{activity_range, simplify};
pub(crate) use scaling::{WholeRow, exact_multiplier, gcd};
