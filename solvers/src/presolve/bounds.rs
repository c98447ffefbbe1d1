//! Bound propagation over rows, before a solve. Unlike that of `relaxation::domains`, it tightens floats too.

use crate::tolerance::{FEASIBILITY, ROUNDING};
use crate::{Part, Row, Variable};

/// Rows such as `x < y` and `y < x` would creep through a wide domain one step at a time.
const PASSES: usize = 16;

/// A part with the same variables and solutions: bounds are tighter, no row mentions a fixed variable, and rows that
/// the bounds entail are gone. `None` means that there is no solution. Names are dropped.
pub(crate) fn simplify(part: &Part, fixed: &[(usize, f64)]) -> Option<Part> {
    let mut variables: Vec<_> = part.variables.iter().map(rounded).collect();
    for &(index, value) in fixed {
        let variable = &mut variables[index];
        (variable.lower, variable.upper) = (variable.lower.max(value), variable.upper.min(value));
    }
    if variables.iter().any(|variable| variable.lower > variable.upper) {
        return None;
    }
    let mut live: Vec<_> = part.rows.iter().collect();
    for _ in 0..PASSES {
        let mut changed = false;
        for row in &live {
            changed |= propagate(row, 1.0, row.upper, &mut variables)?;
            changed |= propagate(row, -1.0, -row.lower, &mut variables)?;
        }
        live.retain(|row| open_sides(row, &variables) != (false, false));
        if !changed {
            break;
        }
    }
    let rows = live.into_iter().map(|row| without_fixed(row, &variables)).collect();
    Some(Part { variables, rows, constraints: part.constraints.clone() })
}

fn rounded(variable: &Variable) -> Variable {
    let &Variable { lower, upper, integer, .. } = variable;
    let (lower, upper) = if integer { (lower.ceil(), upper.floor()) } else { (lower, upper) };
    Variable { name: String::new(), lower, upper, integer }
}

/// The least and the greatest value of `terms` within the variables' bounds.
pub(crate) fn activity_range(terms: &[(usize, f64)], variables: &[Variable]) -> (f64, f64) {
    terms.iter().fold((0.0, 0.0), |(least, most), &(index, coefficient)| {
        (least + least_term(coefficient, &variables[index]), most - least_term(-coefficient, &variables[index]))
    })
}

fn least_term(coefficient: f64, variable: &Variable) -> f64 {
    coefficient * if coefficient > 0.0 { variable.lower } else { variable.upper }
}

/// Whether the lower and the upper side can still be broken.
fn open_sides(row: &Row, variables: &[Variable]) -> (bool, bool) {
    let (least, most) = activity_range(&row.terms, variables);
    let error = |side: f64| (ROUNDING * side.abs()).min(0.25);
    (least < row.lower - error(row.lower), most > row.upper + error(row.upper))
}

/// Tightens bounds by `sign * terms <= side`. Returns whether any moved, or `None` if the row cannot hold.
fn propagate(row: &Row, sign: f64, side: f64, variables: &mut [Variable]) -> Option<bool> {
    if side == f64::INFINITY {
        return Some(false);
    }
    let (mut least, mut size, mut unbounded, mut continuous) = (0.0, side.abs(), 0, false);
    for &(index, coefficient) in &row.terms {
        let term = least_term(sign * coefficient, &variables[index]);
        continuous |= !variables[index].integer;
        if term.is_finite() {
            (least, size) = (least + term, size + term.abs());
        } else {
            unbounded += 1;
        }
    }
    let error = ROUNDING * size + if continuous { FEASIBILITY } else { 0.0 };
    if unbounded == 0 && least > side + error {
        return None;
    }
    let mut changed = false;
    for &(index, coefficient) in &row.terms {
        let (coefficient, variable) = (sign * coefficient, &mut variables[index]);
        let own = least_term(coefficient, variable);
        let room = match (unbounded, own.is_finite()) {
            (0, _) => side - least + own,
            (1, false) => side - least,
            _ => continue,
        };
        if -least_term(-coefficient, variable) <= room {
            continue;
        }
        let reach =
            if variable.integer { ((room + error) / coefficient.abs()).floor() } else { room / coefficient.abs() };
        let before = (variable.lower, variable.upper);
        if coefficient > 0.0 {
            variable.upper = reach.clamp(variable.lower, variable.upper);
        } else {
            variable.lower = (0.0 - reach).clamp(variable.lower, variable.upper);
        }
        changed |= before != (variable.lower, variable.upper);
    }
    Some(changed)
}

fn without_fixed(row: &Row, variables: &[Variable]) -> Row {
    let (mut terms, mut constant, mut size) = (Vec::with_capacity(row.terms.len()), 0.0, 0.0);
    for &(index, coefficient) in &row.terms {
        let Variable { lower, upper, .. } = variables[index];
        if lower == upper {
            (constant, size) = (constant + coefficient * lower, size + (coefficient * lower).abs());
        } else {
            terms.push((index, coefficient));
        }
    }
    // A difference of decimals may fall just short of the decimal that it stands for.
    let shifted = |side: f64| {
        let (rest, unit) = (side - constant, 10f64.powi(13 - size.max(side.abs()).log10().ceil() as i32));
        if constant == 0.0 || rest.fract() == 0.0 || !(1.0..1e22).contains(&unit) {
            return rest;
        }
        let decimal = (rest * unit).round() / unit;
        if (decimal - rest).abs() <= 0.01 * ROUNDING * size.max(side.abs()) { decimal } else { rest }
    };
    let (lower_open, upper_open) = open_sides(row, variables);
    let equation = row.lower == row.upper;
    Row {
        terms,
        lower: if lower_open || equation { shifted(row.lower) } else { f64::NEG_INFINITY },
        upper: if upper_open || equation { shifted(row.upper) } else { f64::INFINITY },
    }
}
