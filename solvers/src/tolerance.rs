//! Every numeric tolerance of the solvers.

/// A value this close to a whole number is taken for it. The rounded solution is then checked exactly.
pub const INTEGRALITY: f64 = 1e-6;

/// How far a row or bound with a continuous variable may be missed. Rows over integers alone get only [`ROUNDING`].
pub const FEASIBILITY: f64 = 1e-6;

/// The error of a floating-point sum, as a share of the size of its terms.
pub const ROUNDING: f64 = 1e-13;

/// Smaller values count as zero.
pub const ZERO: f64 = 1e-9;
