//! Spelter's solver registry, back ends, column generation and search.

mod design;

pub use design::*;
