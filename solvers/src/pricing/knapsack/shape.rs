//! Recognises a knapsack in a simplified part.

use crate::presolve::WholeRow;
use crate::pricing::is_binary;
use crate::{Part, Refusal, Row, Variable};

/// With more packing rows than this, their sum bounds too little.
const MOST_RESOURCES: usize = 6;
/// In the sum of several packing rows, each has this capacity.
const SHARE: i128 = 1 << 20;

/// Whether conflicts and further packing rows may stand beside the knapsack's row.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::pricing) enum SideRows {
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
    /// If there are several packing rows, each one's weights and capacity. The row above is then their sum.
    pub resources: Vec<(Vec<i64>, i64)>,
}

impl Shape {
    pub fn recognise(part: &Part, named: &[Variable], side_rows: SideRows) -> Result<Self, Refusal> {
        if !part.constraints.is_empty() {
            return Err(refusal("it has constraints that are not linear"));
        }
        let most_rows = if side_rows == SideRows::Accepted { MOST_RESOURCES } else { 1 };
        let (mut rows, mut cliques) = (Vec::<WholeRow>::new(), Vec::new());
        let too_many = |rows: &[WholeRow]| {
            let (count, first, second) =
                (part.rows.len(), mention(&rows[0].terms, named), mention(&rows[1].terms, named));
            refusal(&format!(
                "a knapsack has one constraint, and this has {count}: one on {first} and another on {second}"
            ))
        };
        for row in &part.rows {
            let whole = whole_row(row, part, named)?;
            if side_rows == SideRows::Accepted && part.rows.len() > 1 && is_clique(&whole, part) {
                cliques.push(whole.terms);
            } else if let Some(twin) = rows.iter_mut().find(|other| other.terms == whole.terms) {
                twin.lower = twin.lower.max(whole.lower);
                twin.upper = twin.upper.into_iter().chain(whole.upper).min();
            } else {
                rows.push(whole);
            }
            if rows.len() > most_rows {
                return Err(too_many(&rows));
            }
        }
        let mut shape = match &rows[..] {
            [] | [_] => Self::of_one_row(rows.pop(), part, named)?,
            _ => Self::of_packing_rows(&rows, part).ok_or_else(|| too_many(&rows))?,
        };
        for terms in &cliques {
            shape.conflicts.extend((0..terms.len()).flat_map(|a| (0..a).map(move |b| (terms[a].0, terms[b].0))));
        }
        Ok(shape)
    }

    pub fn has_side_rows(&self) -> bool {
        !self.conflicts.is_empty() || !self.resources.is_empty()
    }

    fn of_one_row(row: Option<WholeRow>, part: &Part, named: &[Variable]) -> Result<Self, Refusal> {
        let row = row.unwrap_or(WholeRow { terms: Vec::new(), lower: None, upper: Some(0) });
        let row = if row.upper.is_none() { row.negated() } else { row };
        let mut weights = vec![0; part.variables.len()];
        for &(index, weight) in &row.terms {
            let Variable { lower, upper, .. } = part.variables[index];
            let (light, heavy) = if weight > 0 { (lower, upper) } else { (upper, lower) };
            if heavy.is_infinite() || (light.is_infinite() && row.lower.is_some()) {
                let name = mention(&[(index, weight)], named);
                return Err(refusal(&format!("neither its domain nor the constraint bounds {name}")));
            }
            weights[index] = weight;
        }
        Ok(Self {
            weights,
            lower: row.lower,
            upper: row.upper.unwrap_or(0),
            conflicts: Vec::new(),
            resources: Vec::new(),
        })
    }

    /// Adds the rows up, each scaled to the same capacity and rounded down.
    fn of_packing_rows(rows: &[WholeRow], part: &Part) -> Option<Self> {
        let (mut weights, mut resources) = (vec![0; part.variables.len()], Vec::new());
        for row in rows {
            let capacity = i64::try_from(row.upper?).ok().filter(|&capacity| capacity > 0 && row.lower.is_none())?;
            let mut own = vec![0; weights.len()];
            for &(index, weight) in &row.terms {
                ((1..=capacity).contains(&weight) && part.variables[index].lower >= 0.0).then_some(())?;
                weights[index] += (i128::from(weight) * SHARE / i128::from(capacity)) as i64;
                own[index] = weight;
            }
            resources.push((own, capacity));
        }
        Some(Self { weights, lower: None, upper: SHARE * rows.len() as i128, conflicts: Vec::new(), resources })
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
