//! Recognises a knapsack in a simplified part.

use crate::presolve::WholeRow;
use crate::pricing::is_binary;
use crate::{Part, Refusal, Row, Variable};

/// Whether rows that forbid two items together may stand beside the knapsack's row.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::pricing) enum Conflicts {
    Accepted,
    Refused,
}

/// `lower <= weights <= upper`. With no lower side, a variable may be unbounded in the direction that makes room.
pub(super) struct Shape {
    /// One for each variable, and 0 for those outside the row.
    pub weights: Vec<i64>,
    pub lower: Option<i128>,
    pub upper: i128,
    /// Pairs of 0/1 variables of which at most one is 1.
    pub conflicts: Vec<(usize, usize)>,
}

impl Shape {
    pub fn recognise(part: &Part, named: &[Variable], accepted: Conflicts) -> Result<Self, Refusal> {
        if !part.constraints.is_empty() {
            return Err(refusal("it has constraints that are not linear"));
        }
        let (mut main, mut conflicts) = (None::<WholeRow>, Vec::new());
        for row in &part.rows {
            let whole = whole_row(row, part, named)?;
            if accepted == Conflicts::Accepted && part.rows.len() > 1 && is_clique(&whole, part) {
                let terms = &whole.terms;
                conflicts.extend((0..terms.len()).flat_map(|a| (0..a).map(move |b| (terms[a].0, terms[b].0))));
                continue;
            }
            match &mut main {
                None => main = Some(whole),
                Some(main) if main.terms == whole.terms => {
                    main.lower = main.lower.max(whole.lower);
                    main.upper = main.upper.into_iter().chain(whole.upper).min();
                }
                Some(main) => {
                    let (first, second) = (mention(&main.terms, named), mention(&whole.terms, named));
                    return Err(refusal(&format!(
                        "a knapsack has one constraint, and this has {}: one on {first} and another on {second}",
                        part.rows.len()
                    )));
                }
            }
        }
        let main = main.unwrap_or(WholeRow { terms: Vec::new(), lower: None, upper: Some(0) });
        let main = if main.upper.is_none() { main.negated() } else { main };
        let mut weights = vec![0; part.variables.len()];
        for &(index, weight) in &main.terms {
            let Variable { lower, upper, .. } = part.variables[index];
            let (light, heavy) = if weight > 0 { (lower, upper) } else { (upper, lower) };
            if heavy.is_infinite() || (light.is_infinite() && main.lower.is_some()) {
                let name = mention(&[(index, weight)], named);
                return Err(refusal(&format!("neither its domain nor the constraint bounds {name}")));
            }
            weights[index] = weight;
        }
        Ok(Self { weights, lower: main.lower, upper: main.upper.unwrap_or(0), conflicts })
    }
}

/// The row with its terms in order and its first coefficient positive, so that multiples of a row are equal.
fn whole_row(row: &Row, part: &Part, named: &[Variable]) -> Result<WholeRow, Refusal> {
    if let Some(&(index, _)) = row.terms.iter().find(|term| !part.variables[term.0].integer) {
        let name = mention(&[(index, 0)], named);
        return Err(refusal(&format!("its constraint has the float variable {name}, and items come in whole numbers")));
    }
    let mut whole = WholeRow::new(row).ok_or_else(|| refusal("its weights span too many digits to add up exactly"))?;
    whole.terms.sort_unstable();
    Ok(if whole.terms.first().is_some_and(|term| term.1 < 0) { whole.negated() } else { whole })
}

/// Whether the row says no more than that at most one of some 0/1 variables is 1.
fn is_clique(row: &WholeRow, part: &Part) -> bool {
    let mut weights: Vec<_> = row.terms.iter().map(|term| i128::from(term.1)).collect();
    weights.sort_unstable();
    let (&[first, second, ..], Some(&last), Some(upper)) = (&weights[..], weights.last(), row.upper) else {
        return false;
    };
    let binary = row.terms.iter().all(|term| is_binary(&part.variables[term.0]));
    binary && first > 0 && row.lower.is_none_or(|lower| lower <= 0) && last <= upper && first + second > upper
}

/// The names of a row's first variables.
fn mention(terms: &[(usize, i64)], named: &[Variable]) -> String {
    const SHOWN: usize = 3;
    let mut names: Vec<_> =
        terms.iter().map(|term| named[term.0].name.as_str()).filter(|name| !name.is_empty()).collect();
    if names.len() > SHOWN {
        names.splice(SHOWN.., ["..."]);
    }
    if names.is_empty() { "an introduced variable".to_owned() } else { names.join(", ") }
}

fn refusal(reason: &str) -> Refusal {
    Refusal(format!("the subproblem is not a knapsack: {reason}; \"auto\" and \"mip\" take any linear subproblem"))
}
