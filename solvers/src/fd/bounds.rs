//! Derives finite bounds for unbounded variables, by interval arithmetic that knows of infinity.

use crate::presolve::simplify;
use crate::{Constraint, Part, Variable};

/// The magnitude up to which floats hold every whole number.
pub(super) const LARGEST: f64 = (1u64 << 53) as f64;
const PASSES: usize = 8;

type Interval = (f64, f64);

pub(super) fn is_bounded(variable: &Variable) -> bool {
    variable.lower >= -LARGEST && variable.upper <= LARGEST
}

/// The simplified part, with such bounds as its constraints imply, or `None` if it has no solution.
pub(super) fn bounded(part: &Part) -> Option<Part> {
    let mut part = simplify(part, &[])?;
    for _ in 0..PASSES {
        if part.variables.iter().all(is_bounded) {
            break;
        }
        let before = part.variables.clone();
        for constraint in &part.constraints {
            tighten(constraint, &mut part.variables);
            if let Constraint::Implies { condition, row, .. } | Constraint::Reified { truth: condition, row } =
                constraint
            {
                let value = f64::from(!matches!(constraint, Constraint::Implies { value: false, .. }));
                if interval(&part.variables[*condition]) == (value, value) && !part.rows.contains(row) {
                    part.rows.push(row.clone());
                }
            }
        }
        part = simplify(&part, &[])?;
        if part.variables == before {
            break;
        }
    }
    Some(part)
}

fn interval(variable: &Variable) -> Interval {
    (variable.lower, variable.upper)
}

fn magnitude((lower, upper): Interval) -> f64 {
    lower.abs().max(upper.abs())
}

fn has_zero((lower, upper): Interval) -> bool {
    lower <= 0.0 && upper >= 0.0
}

fn hull(intervals: impl IntoIterator<Item = Interval>) -> Interval {
    intervals.into_iter().fold((f64::INFINITY, f64::NEG_INFINITY), |a, b| (a.0.min(b.0), a.1.max(b.1)))
}

fn tighten(constraint: &Constraint, variables: &mut [Variable]) {
    for (index, (lower, upper)) in implied(constraint, |index| interval(&variables[index])) {
        let variable = &mut variables[index];
        (variable.lower, variable.upper) = (variable.lower.max(lower), variable.upper.min(upper));
    }
}

/// Intervals that the constraint's variables must lie in.
fn implied(constraint: &Constraint, of: impl Fn(usize) -> Interval) -> Vec<(usize, Interval)> {
    const INFINITY: f64 = f64::INFINITY;
    let around = |size: f64| (-size, size);
    let hull_of = |items: &[usize]| hull(items.iter().map(|&item| of(item)));
    match *constraint {
        Constraint::Domain { variable, ref ranges } => {
            vec![(variable, hull(ranges.iter().map(|&(low, high)| (low as f64, high as f64))))]
        }
        Constraint::Times { left, right, result } if left == right => {
            vec![(result, (0.0, magnitude(of(left)).powi(2))), (left, around(of(result).1.max(0.0).sqrt().ceil()))]
        }
        Constraint::Times { left, right, result } => {
            let ((a, b), (c, d)) = (of(left), of(right));
            let corners = [a * c, a * d, b * c, b * d].map(|it| if it.is_nan() { (0.0, 0.0) } else { (it, it) });
            let factors = [(left, right), (right, left)].into_iter();
            let factors = factors.filter(|&(_, other)| !has_zero(of(other)) || !has_zero(of(result)));
            factors
                .map(|(factor, _)| (factor, around(magnitude(of(result)))))
                .chain([(result, hull(corners))])
                .collect()
        }
        Constraint::Divide { left, right, result } => {
            let dividend = (magnitude(of(result)) + 1.0) * magnitude(of(right)).max(1.0);
            vec![(result, around(magnitude(of(left)))), (left, around(dividend))]
        }
        Constraint::Abs { argument, result } => {
            vec![(result, (0.0, magnitude(of(argument)))), (argument, around(of(result).1))]
        }
        Constraint::Maximum { ref items, result } => {
            let least = items.iter().fold(-INFINITY, |least, &item| least.max(of(item).0));
            let below = items.iter().map(|&item| (item, (-INFINITY, of(result).1)));
            below.chain([(result, (least, hull_of(items).1))]).collect()
        }
        Constraint::Minimum { ref items, result } => {
            let most = items.iter().fold(INFINITY, |most, &item| most.min(of(item).1));
            let above = items.iter().map(|&item| (item, (of(result).0, INFINITY)));
            above.chain([(result, (hull_of(items).0, most))]).collect()
        }
        Constraint::Element { index, ref items, result } => {
            vec![(index, (1.0, items.len() as f64)), (result, hull_of(items))]
        }
        Constraint::Table { ref items, ref tuples } => {
            let column = |at: usize| hull(tuples.iter().map(|tuple| (tuple[at] as f64, tuple[at] as f64)));
            items.iter().enumerate().map(|(at, &item)| (item, column(at))).collect()
        }
        _ => Vec::new(),
    }
}
