//! Interval arithmetic on pairs of a lower and an upper bound.

pub(crate) type Interval = (f64, f64);

pub(crate) const UNBOUNDED: Interval = (f64::NEG_INFINITY, f64::INFINITY);

/// From here on a float cannot hold every integer.
const EXACT: f64 = (1u64 << 53) as f64;

/// Rounds outwards the ends that are too large to be exact, and replaces those that are no number.
#[inline]
pub(crate) fn widened((low, high): Interval) -> Interval {
    if low.abs() < EXACT && high.abs() < EXACT {
        return (low, high);
    }
    let outwards = |end: f64, step: fn(f64) -> f64, infinite: f64| match end {
        _ if end.is_nan() => infinite,
        _ if end.abs() < EXACT || end.is_infinite() => end,
        _ => step(end),
    };
    (outwards(low, f64::next_down, f64::NEG_INFINITY), outwards(high, f64::next_up, f64::INFINITY))
}

pub(crate) fn hull(a: Interval, b: Interval) -> Interval {
    (a.0.min(b.0), a.1.max(b.1))
}

fn spanning(corners: [f64; 4]) -> Interval {
    if corners.iter().any(|corner| corner.is_nan()) {
        return UNBOUNDED;
    }
    widened(corners.into_iter().map(|corner| (corner, corner)).fold((f64::INFINITY, f64::NEG_INFINITY), hull))
}

pub(crate) fn add(a: Interval, b: Interval) -> Interval {
    widened((a.0 + b.0, a.1 + b.1))
}

pub(crate) fn negate(a: Interval) -> Interval {
    (0.0 - a.1, 0.0 - a.0)
}

pub(crate) fn multiply(a: Interval, b: Interval) -> Interval {
    let times = |x: f64, y: f64| if x == 0.0 || y == 0.0 { 0.0 } else { x * y };
    spanning([times(a.0, b.0), times(a.0, b.1), times(a.1, b.0), times(a.1, b.1)])
}

pub(crate) fn absolute(a: Interval) -> Interval {
    (a.0.max(0.0 - a.1).max(0.0), a.1.abs().max(a.0.abs()))
}

pub(crate) fn divide(a: Interval, b: Interval) -> Interval {
    if b.0 <= 0.0 && b.1 >= 0.0 {
        return UNBOUNDED;
    }
    let over = |x: f64, y: f64| if y.is_infinite() { 0.0 } else { x / y };
    spanning([over(a.0, b.0), over(a.0, b.1), over(a.1, b.0), over(a.1, b.1)])
}

/// Integer division, in which a divisor of 0 counts as 1.
pub(crate) fn quotient(a: Interval, b: Interval) -> Interval {
    let positive = (b.1 >= 0.0).then(|| divide(a, (b.0.max(1.0), b.1.max(1.0))));
    let negative = (b.0 < 0.0).then(|| divide(a, (b.0, b.1.min(-1.0))));
    let (low, high) = positive.into_iter().chain(negative).reduce(hull).unwrap_or(UNBOUNDED);
    (low.trunc() + 0.0, high.trunc() + 0.0)
}

/// The remainder has the sign of the dividend.
pub(crate) fn remainder(a: Interval, b: Interval) -> Interval {
    let largest = (absolute(b).1 - 1.0).max(0.0);
    (a.0.max(0.0 - largest).min(0.0), a.1.min(largest).max(0.0))
}

/// Holds for integers, where a negative exponent gives -1, 0 or 1, and for floats.
pub(crate) fn power(base: Interval, exponent: Interval, integral: bool) -> Interval {
    let corners = |a: Interval, b: Interval| spanning([a.0.powf(b.0), a.0.powf(b.1), a.1.powf(b.0), a.1.powf(b.1)]);
    let constant = exponent.0 == exponent.1 && exponent.0 >= 0.0 && exponent.0.fract() == 0.0;
    if constant {
        return corners(if exponent.0 % 2.0 == 0.0 { absolute(base) } else { base }, exponent);
    }
    if !integral {
        return if base.0 >= 0.0 { corners(base, exponent) } else { UNBOUNDED };
    }
    if base.0 >= 1.0 && exponent.0 >= 0.0 {
        return corners(base, exponent);
    }
    let largest = absolute(base).1.max(1.0).powf(exponent.1.max(0.0));
    widened((if base.0 >= 0.0 { 0.0 } else { -largest }, largest))
}
