//! Rows over integer variables, scaled to whole coefficients.

use crate::Row;
use crate::tolerance::ROUNDING;

/// Whole coefficients stay below this, so that sums of their products fit in 128 bits.
const LARGEST: f64 = (1u64 << 60) as f64;
/// Above this, being near a whole number says too little about a scaled value.
const TESTABLE: f64 = 1e12;
const LARGEST_DENOMINATOR: i64 = 1_000_000;

/// `lower <= terms <= upper`, where the coefficients have no common factor.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct WholeRow {
    pub terms: Vec<(usize, i64)>,
    pub lower: Option<i128>,
    pub upper: Option<i128>,
}

impl WholeRow {
    /// The row with the same integer solutions, or `None` if its coefficients span too many digits.
    ///
    /// Coefficients that are neither short decimals nor simple fractions are rounded at their 48th bit.
    pub fn new(row: &Row) -> Option<Self> {
        let coefficients = || row.terms.iter().map(|term| term.1);
        let (multiplier, slack) = match exact_multiplier(coefficients()) {
            Some(multiplier) => (multiplier, 0.0),
            None => (binary_multiplier(coefficients())?, 0.25 * ROUNDING),
        };
        let mut terms: Vec<_> = row.terms.iter().map(|term| (term.0, (term.1 * multiplier).round() as i64)).collect();
        let divisor = terms.iter().fold(0, |divisor, term| gcd(divisor, term.1)).max(1);
        terms.iter_mut().for_each(|term| term.1 /= divisor);
        let floor = |side: f64| {
            let scaled = ((side + slack * side.abs()) * multiplier).clamp(-1e36, 1e36);
            let whole = if is_nearly_whole(scaled) { scaled.round() } else { scaled.floor() };
            side.is_finite().then(|| (whole as i128).div_euclid(divisor.into()))
        };
        Some(Self { terms, lower: floor(-row.lower).map(|side| -side), upper: floor(row.upper) })
    }

    /// The same row with both sides multiplied by -1.
    pub fn negated(self) -> Self {
        let terms = self.terms.into_iter().map(|(index, coefficient)| (index, -coefficient)).collect();
        Self { terms, lower: self.upper.map(|side| -side), upper: self.lower.map(|side| -side) }
    }
}

/// The greatest common divisor of the magnitudes.
pub(crate) fn gcd(mut left: i64, mut right: i64) -> i64 {
    while right != 0 && left != 1 {
        (left, right) = (right, left % right);
    }
    left.abs()
}

fn is_nearly_whole(value: f64) -> bool {
    (value - value.round()).abs() <= 0.1 * ROUNDING * value.abs()
}

/// A number that makes all `values` whole, if they are short decimals or simple fractions.
pub(crate) fn exact_multiplier(values: impl Iterator<Item = f64> + Clone) -> Option<f64> {
    let largest = values.clone().fold(0.0, |largest: f64, value| largest.max(value.abs()));
    if values.clone().all(|value| value == (value as i64) as f64) {
        return (largest < LARGEST).then_some(1.0);
    }
    let works = |multiplier: &f64| {
        largest * multiplier < TESTABLE && values.clone().all(|value| is_nearly_whole(value * multiplier))
    };
    let by_fractions = || {
        let common =
            values.clone().try_fold(1i64, |common, value| common.checked_mul(denominator(value * common as f64)?));
        common.map(|common| common as f64).filter(works)
    };
    (0..=18).map(|digits| 10f64.powi(digits)).find(works).or_else(by_fractions)
}

/// The denominator of `value` as a simple fraction, from its continued fraction.
fn denominator(value: f64) -> Option<i64> {
    let (mut previous, mut current, mut rest) = (0i64, 1i64, value.abs().fract());
    while !is_nearly_whole(value * current as f64) {
        let inverse = 1.0 / rest;
        (previous, current, rest) =
            (current, (inverse as i64).checked_mul(current)?.checked_add(previous)?, inverse.fract());
        if current > LARGEST_DENOMINATOR {
            return None;
        }
    }
    Some(current)
}

fn binary_multiplier(values: impl Iterator<Item = f64>) -> Option<f64> {
    let range = |(least, most): (f64, f64), value: f64| (least.min(value.abs()), most.max(value.abs()));
    let (least, most) = values.fold((f64::INFINITY, 0.0), range);
    (most <= 1e7 * least).then(|| 2f64.powi(48 - most.log2().ceil() as i32))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn scaled(coefficients: &[f64], upper: f64) -> Option<(Vec<i64>, Option<i128>)> {
        let terms = coefficients.iter().copied().enumerate().collect();
        let row = WholeRow::new(&Row { terms, lower: f64::NEG_INFINITY, upper })?;
        Some((row.terms.iter().map(|term| term.1).collect(), row.upper))
    }

    #[test]
    fn decimals_fractions_and_common_factors_are_removed() {
        assert_eq!(scaled(&[0.1 + 0.2, 1.5], 0.9), Some((vec![1, 5], Some(3))));
        assert_eq!(scaled(&[1.0 / 3.0, -2.0 / 7.0], 1.0), Some((vec![7, -6], Some(21))));
        assert_eq!(scaled(&[4.0, 6.0], -3.0), Some((vec![2, 3], Some(-2))));
    }

    #[test]
    fn long_coefficients_are_rounded_unless_they_span_too_much() {
        let (weights, upper) = scaled(&[2f64.sqrt(), 3f64.sqrt()], 3.0 * 2f64.sqrt()).unwrap();
        assert!(3 * i128::from(weights[0]) <= upper.unwrap());
        assert_eq!(scaled(&[2f64.sqrt() * 1e-9, 1e9], 1.0), None);
    }
}
