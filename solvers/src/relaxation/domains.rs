//! The bounds of a list of variables, as they tighten from node to node.

use crate::tolerance::{FEASIBILITY, INTEGRALITY, ROUNDING};
use crate::{Bound, Row, Variable};

/// Rows such as `x < y` and `y < x` would creep through a wide domain one step at a time.
const PASSES: usize = 8;
/// Whole numbers beyond this are not exact enough to be deduced.
const LARGEST_DEDUCED: f64 = 1e14;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Domains {
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
}

impl Domains {
    pub fn of(variables: &[Variable]) -> Self {
        let mut domains = Self::default();
        variables.iter().for_each(|variable| domains.push(variable));
        domains
    }

    pub fn push(&mut self, variable: &Variable) {
        let &Variable { lower, upper, integer, .. } = variable;
        self.lower.push(if integer { lower.ceil() } else { lower });
        self.upper.push(if integer { upper.floor() } else { upper });
    }

    pub fn is_empty(&self) -> bool {
        self.lower.iter().zip(&self.upper).any(|(lower, upper)| lower > upper)
    }

    pub fn is_fixed(&self, variable: usize) -> bool {
        self.lower[variable] == self.upper[variable]
    }

    /// Narrows a domain, and says whether anything is left of it.
    pub fn restrict(&mut self, bound: Bound, integer: bool) -> bool {
        let Bound { variable, mut lower, mut upper } = bound;
        if integer {
            (lower, upper) = ((lower - INTEGRALITY).ceil() + 0.0, (upper + INTEGRALITY).floor());
        }
        let (old_lower, old_upper) = (self.lower[variable], self.upper[variable]);
        (lower, upper) = (lower.max(old_lower), upper.min(old_upper));
        if !integer && lower > upper && lower - upper < FEASIBILITY / 10.0 && old_lower <= old_upper {
            lower = lower.min(old_upper);
            upper = lower;
        }
        (self.lower[variable], self.upper[variable]) = (lower, upper);
        lower <= upper
    }

    /// The least value of `coefficient * variable`.
    pub fn least(&self, variable: usize, coefficient: f64) -> f64 {
        coefficient * if coefficient > 0.0 { self.lower[variable] } else { self.upper[variable] }
    }

    /// The least and the greatest value of `terms`.
    pub fn activity(&self, terms: &[(usize, f64)]) -> (f64, f64) {
        terms.iter().fold((0.0, 0.0), |(least, most), &(variable, coefficient)| {
            (least + self.least(variable, coefficient), most - self.least(variable, -coefficient))
        })
    }

    /// Tightens the integer variables by `rows`. The error is a row that cannot hold.
    pub fn propagate<'r>(&mut self, rows: &'r [Row], integer: &[bool]) -> Result<(), &'r Row> {
        for _ in 0..PASSES {
            let mut changed = false;
            for row in rows {
                changed |= self.tighten(&row.terms, 1.0, row.upper, integer).ok_or(row)?;
                changed |= self.tighten(&row.terms, -1.0, -row.lower, integer).ok_or(row)?;
            }
            if !changed {
                break;
            }
        }
        Ok(())
    }

    /// Tightens by `sign * terms <= side`. Says whether a bound moved, or `None` if that cannot hold.
    fn tighten(&mut self, terms: &[(usize, f64)], sign: f64, side: f64, integer: &[bool]) -> Option<bool> {
        if side == f64::INFINITY {
            return Some(false);
        }
        let (mut least, mut size, mut widest, mut unbounded, mut exact) = (0.0, side.abs(), 0.0, 0, true);
        for &(variable, coefficient) in terms {
            let term = self.least(variable, sign * coefficient);
            (least, size) = if term.is_finite() { (least + term, size + term.abs()) } else { (least, size) };
            unbounded += usize::from(!term.is_finite());
            widest = (coefficient.abs() * (self.upper[variable] - self.lower[variable])).max(widest);
            exact &= integer[variable];
        }
        let room = side - least + ROUNDING * size + if exact { 0.0 } else { FEASIBILITY };
        if unbounded == 0 && room < 0.0 {
            return None;
        }
        if unbounded > 1 || widest <= room {
            return Some(false);
        }
        let mut changed = false;
        for &(variable, coefficient) in terms.iter().filter(|term| integer[term.0]) {
            let (coefficient, own) = (sign * coefficient, self.least(variable, sign * coefficient));
            if own.is_finite() == (unbounded == 1) {
                continue;
            }
            let reach = ((room + if own.is_finite() { own } else { 0.0 }) / coefficient.abs()).floor();
            let (lower, upper) = (&mut self.lower[variable], &mut self.upper[variable]);
            match coefficient > 0.0 {
                _ if reach.abs() > LARGEST_DEDUCED => continue,
                true if reach < *upper => *upper = reach.max(*lower),
                false if -reach > *lower => *lower = (0.0 - reach).min(*upper),
                _ => continue,
            }
            changed = true;
        }
        Some(changed)
    }
}

pub fn integer_flags(variables: &[Variable]) -> Vec<bool> {
    variables.iter().map(|variable| variable.integer).collect()
}
