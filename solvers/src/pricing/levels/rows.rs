//! Sorts the rows of a nested knapsack by the part that each plays.

use crate::presolve::WholeRow;
use crate::pricing::is_binary;
use crate::{Part, Row, Terms};

/// The ways to place one item, of which at most one is 1.
#[derive(Default)]
pub(super) struct Choice {
    pub placements: Vec<usize>,
    /// The variable that equals their sum.
    pub total: Option<usize>,
    /// Whether their sum must be 1.
    pub required: bool,
}

/// `members <= room * opener`, with positive coefficients.
pub(super) struct Inner {
    pub opener: usize,
    pub members: Terms,
    pub room: f64,
}

pub(super) struct Roles {
    pub choices: Vec<Choice>,
    /// The longest first, and one for each opener.
    pub inner: Vec<Inner>,
    /// Positive coefficients on openers, and an upper side.
    pub outer: Option<WholeRow>,
    /// Whether each variable is in an inner row's members.
    pub is_member: Vec<bool>,
}

impl Roles {
    pub fn of(part: &Part) -> Option<Self> {
        let mut occurrences = vec![0; part.variables.len()];
        part.rows.iter().flat_map(|row| &row.terms).for_each(|term| occurrences[term.0] += 1);
        let binary = (0..occurrences.len()).all(|index| occurrences[index] == 0 || is_binary(&part.variables[index]));
        if !binary || !part.constraints.is_empty() {
            return None;
        }
        let is_member = vec![false; occurrences.len()];
        let (mut roles, mut packing) =
            (Self { choices: Vec::new(), inner: Vec::new(), outer: None, is_member }, Vec::new());
        for row in &part.rows {
            if row.lower == row.upper {
                roles.choices.push(equation(row, &occurrences)?);
                continue;
            }
            let row = as_upper_side(row)?;
            match row.terms.iter().filter(|term| term.1 < 0.0).collect::<Vec<_>>()[..] {
                [] => packing.push(WholeRow::new(&row)?),
                [&(opener, coefficient)] if row.upper == 0.0 => {
                    let members = row.terms.into_iter().filter(|term| term.0 != opener).collect();
                    roles.inner.push(Inner { opener, members, room: -coefficient });
                }
                _ => return None,
            }
        }
        roles.keep_main_inner_rows()?;
        for row in packing {
            if !row.terms.iter().any(|term| roles.is_member[term.0]) {
                roles.outer.replace(row).is_none().then_some(())?;
            } else if row.upper == Some(1) && row.terms.iter().all(|term| term.1 == 1) {
                roles
                    .choices
                    .push(Choice { placements: row.terms.iter().map(|term| term.0).collect(), ..Choice::default() });
            } else {
                return None;
            }
        }
        Some(roles)
    }

    /// Drops the rows such as `x <= opener` that a longer row implies. Fails if a variable has two openers.
    fn keep_main_inner_rows(&mut self) -> Option<()> {
        self.inner.sort_by_key(|row| usize::MAX - row.members.len());
        let (mut opener_of, mut opens) = (vec![None; self.is_member.len()], vec![false; self.is_member.len()]);
        for row in std::mem::take(&mut self.inner) {
            if std::mem::replace(&mut opens[row.opener], true) {
                let &[(member, weight)] = &row.members[..] else { return None };
                (opener_of[member] == Some(row.opener) && weight <= row.room).then_some(())?;
                continue;
            }
            for &(member, _) in &row.members {
                opener_of[member].replace(row.opener).is_none().then_some(())?;
                self.is_member[member] = true;
            }
            self.inner.push(row);
        }
        self.inner.iter().all(|row| !self.is_member[row.opener]).then_some(())
    }
}

/// Reads `total = a + b + ...` or `a + b + ... = 1`.
fn equation(row: &Row, occurrences: &[usize]) -> Option<Choice> {
    let unit = row.terms.first()?.1.abs();
    row.terms.iter().all(|term| term.1.abs() == unit).then_some(())?;
    let variables =
        |keep: &dyn Fn(&(usize, f64)) -> bool| row.terms.iter().filter(|it| keep(it)).map(|it| it.0).collect();
    if row.terms.iter().all(|term| term.1 == row.upper) {
        return Some(Choice { placements: variables(&|_| true), total: None, required: true });
    }
    let alone =
        |term: &&(usize, f64)| occurrences[term.0] == 1 && row.terms.iter().filter(|it| it.1 == term.1).count() == 1;
    let &(total, _) = row.terms.iter().find(alone).filter(|_| row.upper == 0.0)?;
    Some(Choice { placements: variables(&|term| term.0 != total), total: Some(total), required: false })
}

/// A row with one side, turned so that it is the upper one.
fn as_upper_side(row: &Row) -> Option<Row> {
    let sign = match (row.lower.is_finite(), row.upper.is_finite()) {
        (false, true) => 1.0,
        (true, false) => -1.0,
        _ => return None,
    };
    let terms = row.terms.iter().map(|&(index, coefficient)| (index, sign * coefficient)).collect();
    Some(Row { terms, lower: f64::NEG_INFINITY, upper: (sign * row.lower).max(sign * row.upper) })
}
