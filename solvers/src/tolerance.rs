//! Every numeric tolerance of the solvers.

/// A value this close to a whole number is taken for it. The rounded solution is then checked exactly.
pub const INTEGRALITY: f64 = 1e-6;

/// How far a row or bound with a continuous variable may be missed. Rows over integers alone get only [`ROUNDING`].
pub const FEASIBILITY: f64 = 1e-6;

/// The feasibility and integrality tolerance that a MIP back end is given for rows wider than [`NARROW`].
pub const TIGHT: f64 = 1e-9;

/// Up to this ratio of coefficients in a row, a MIP back end's default tolerances do.
pub const NARROW: f64 = 1e5;

/// Beyond this ratio of coefficients in a row, a MIP back end's proofs are not believed.
pub const WIDE: f64 = 1e7;

/// A direction that gains less than this for each step is no ray: the master's duals are no more accurate.
pub const RAY_COST: f64 = 1e-7;

/// The error of a floating-point sum, as a share of the size of its terms.
pub const ROUNDING: f64 = 1e-13;

/// Smaller values count as zero.
pub const ZERO: f64 = 1e-9;
