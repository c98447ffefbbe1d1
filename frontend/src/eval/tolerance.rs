//! How nearly a constraint on floats must hold.

/// A solution may miss a constraint or a bound on floats by this much, times the size of the larger side if that is
/// above 1.
pub const FLOAT_TOLERANCE: f64 = 1e-6;

/// Where a comparison may be wanted false, floats this close count as equal. It is below any margin by which a
/// solver separates the two sides of a strict inequality.
const REIFIED_TOLERANCE: f64 = 5e-7;

/// The relative error of a long sum.
const ROUNDING: f64 = 1e-12;

pub(crate) fn lenient(a: f64, b: f64) -> f64 {
    let size = a.abs().max(b.abs()).max(1.0);
    if size.is_finite() { FLOAT_TOLERANCE * size } else { 0.0 }
}

pub(crate) fn reified(a: f64, b: f64) -> f64 {
    REIFIED_TOLERANCE + lenient(a, b) * (ROUNDING / FLOAT_TOLERANCE)
}
