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

/// The primal and dual feasibility tolerance that a back end is given for a master.
pub const LP_FEASIBILITY: f64 = 1e-8;

/// A column must cost this much less than its price, beyond the rounding error, to enter the master.
pub const REDUCED_COST: f64 = 1e-9;

/// A reduced cost this small on a variable with no bound is the master's noise, and does not void a bound.
pub const DUAL_NOISE: f64 = 1e-7;

/// Artificial variables that add up to less are out of use. A proof that they cannot be must show more.
pub const ARTIFICIAL: f64 = 1e-7;

/// A bound is trusted to within this, plus [`RELATIVE_GAP`] of its size.
pub const GAP: f64 = 1e-6;

/// See [`GAP`].
pub const RELATIVE_GAP: f64 = 1e-10;

/// The primal and dual feasibility tolerance of our own simplex method.
pub const SIMPLEX: f64 = 1e-9;

/// How far the simplex method moves bounds and costs to get past degeneracy.
pub const PERTURBATION: f64 = 1e-7;

/// The simplex method takes no smaller pivot.
pub const PIVOT: f64 = 1e-8;

/// The least pivot when a basis is rebuilt, and the greatest relative error in any pivot.
pub const SOUND_PIVOT: f64 = 1e-6;

/// Smaller entries of a matrix are dropped.
pub const SMALLEST_ENTRY: f64 = 1e-12;

/// The coefficients that our simplex method takes. It does not scale.
pub const WELL_SCALED: std::ops::RangeInclusive<f64> = 1e-4..=1e5;

/// How far a value near `size` may be above a bound and still meet it.
pub fn gap(size: f64) -> f64 {
    GAP + if size.is_finite() { RELATIVE_GAP * size.abs() } else { 0.0 }
}

/// The distance to the nearest whole number.
pub fn fractionality(value: f64) -> f64 {
    (value - value.round()).abs()
}

/// Whether `value` is too far from a whole number to be taken for it.
pub fn is_fractional(value: f64) -> bool {
    fractionality(value) > INTEGRALITY
}
