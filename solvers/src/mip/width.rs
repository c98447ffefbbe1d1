//! Rows too wide for a floating-point solver, and how to narrow them.
//!
//! A solver takes a value within its tolerance of a whole number for that number. In `x <= 1e8 * y` that lets `x` be
//! 100 while `y` is "0". A row's width is the factor by which it magnifies such an error.

use crate::presolve::{WholeRow, activity_range, simplify};
use crate::tolerance::{NARROW, ROUNDING, TIGHT, WIDE};
use crate::{Part, Row, Variable};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Width {
    /// The default tolerances do.
    Narrow,
    /// Tight tolerances do.
    Medium,
    /// No claim of optimality or infeasibility is to be believed.
    Wide,
}

impl Width {
    pub fn of(part: &Part) -> Self {
        part.rows.iter().map(|row| Self::of_row(row, &part.variables)).max().unwrap_or(Self::Narrow)
    }

    pub fn of_row(row: &Row, variables: &[Variable]) -> Self {
        let free = row.terms.iter().filter(|term| variables[term.0].lower < variables[term.0].upper);
        let smallest = free.clone().fold(f64::INFINITY, |least, term| least.min(term.1.abs()));
        let largest = free.filter(|term| variables[term.0].integer).fold(0.0, |most: f64, term| most.max(term.1.abs()));
        if largest > WIDE * smallest || (largest * TIGHT >= 1.0 && has_fine_steps(row)) {
            Self::Wide
        } else if largest > NARROW * smallest.min(1.0) {
            Self::Medium
        } else {
            Self::Narrow
        }
    }
}

/// Whether large coefficients that nearly cancel can change the row by less than the tight tolerance notices.
fn has_fine_steps(row: &Row) -> bool {
    WholeRow::new(row).is_none_or(|whole| whole.terms.iter().any(|term| term.1.abs() as f64 * TIGHT >= 1.0))
}

/// A part with the same solutions of cost at most `cutoff`, and its big coefficients no larger than the bounds that
/// follow need. `None` means that there is no such solution.
pub(super) fn narrowed(part: &Part, costs: &[f64], cutoff: f64) -> Option<Part> {
    let mut part = simplify(part, &[])?;
    if cutoff.is_finite() {
        // The objective only lends its bounds: as a row it might itself be wide.
        let mut with_objective = part.clone();
        let (terms, upper) = (crate::pricing::sparse(costs), cutoff + ROUNDING * cutoff.abs());
        with_objective.rows.push(Row { terms, lower: f64::NEG_INFINITY, upper });
        part.variables = simplify(&with_objective, &[])?.variables;
        part = simplify(&part, &[])?;
    }
    part.rows.iter_mut().for_each(|row| shrink_coefficients(row, &part.variables));
    Some(part)
}

/// If one step of an integer variable makes an inequality slack, a coefficient that only just does so will serve.
fn shrink_coefficients(row: &mut Row, variables: &[Variable]) {
    let (least, most) = activity_range(&row.terms, variables);
    let (sign, excess, side) = match (row.lower.is_finite(), row.upper.is_finite()) {
        (false, true) => (1.0, most - row.upper, &mut row.upper),
        (true, false) => (-1.0, row.lower - least, &mut row.lower),
        _ => return,
    };
    // Rounding up keeps whole rows whole, and the rounding errors of the sums out of the coefficients.
    let excess = excess.ceil();
    for (index, coefficient) in &mut row.terms {
        let variable = &variables[*index];
        if variable.integer && excess > 0.0 && coefficient.abs() > excess && coefficient.fract() == 0.0 {
            let shrunk = excess.copysign(*coefficient);
            *side -= (*coefficient - shrunk) * if sign * shrunk > 0.0 { variable.upper } else { variable.lower };
            *coefficient = shrunk;
        }
    }
}
