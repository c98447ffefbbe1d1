//! Branching where every variable is whole to within the tolerance, and yet the node is not closed.
//!
//! A wide coefficient turns an error of 1e-7 into a broken row or a wrong cost, and a mix of a nonlinear block's
//! columns may be no solution of it. Each step here takes some room for error away, so a finite domain ends exact.

use crate::branching::{Branch, NodeView};
use crate::relaxation::Formulation;
use crate::tolerance::fractionality;
use crate::{Bound, Column, Decision, Row, Solution};

/// `separated` are the rows of separators, and `candidate` is the rounded point.
pub fn branch(node: &NodeView, candidate: Option<&Solution>, separated: &[Row]) -> Option<Branch> {
    tiny_fraction(node).or_else(|| mixed_columns(node)).or_else(|| broken_row(node, candidate?, separated))
}

fn tiny_fraction(node: &NodeView) -> Option<Branch> {
    let values = &node.point.master;
    let integers = node.form.free_variables().filter(|&variable| node.form.integer[variable]);
    let worst = integers.max_by(|&a, &b| fractionality(values[a]).total_cmp(&fractionality(values[b])))?;
    (fractionality(values[worst]) > 0.0).then(|| Branch::around(None, worst, values[worst], Decision::Master))
}

/// Parts two columns that share a copy, on a variable in which they differ.
fn mixed_columns(node: &NodeView) -> Option<Branch> {
    node.groups().iter().enumerate().find_map(|(index, group)| {
        let integer = &node.form.blocks[group.block].integer;
        let points = || group.columns.iter().filter(|(column, _)| !column.is_ray());
        let (odd, _) =
            points().filter(|(_, weight)| fractionality(*weight) > 0.0).min_by(|a, b| a.1.total_cmp(&b.1))?;
        let differs = |other: &Column| {
            let mut variables = odd.values().iter().chain(other.values()).map(|term| term.0);
            let own = variables.find(|&own| integer[own] && odd.value(own) != other.value(own))?;
            Some((own, odd.value(own).midpoint(other.value(own))))
        };
        let (own, between) = points().find_map(|(other, _)| differs(other))?;
        Some(Branch::around(None, own, between, |bound| Decision::RestrictCopies {
            group: index,
            copies: 1,
            bounds: vec![bound],
        }))
    })
}

/// Restates a broken row without its fixed variables, or else splits its widest one.
fn broken_row(node: &NodeView, candidate: &Solution, separated: &[Row]) -> Option<Branch> {
    let (model, domains) = (node.model(), &node.point.domains);
    let mut rows = model.master.rows.iter().chain(&model.lazy_rows).chain(separated);
    let row =
        Formulation::substitute(rows.find(|row| !row.holds(&model.master.variables, &candidate.master))?, domains);
    let integers = row.terms.iter().filter(|term| node.form.integer[term.0]);
    let widest = integers.max_by(|a, b| a.1.abs().total_cmp(&b.1.abs())).map(|term| term.0);
    let restated = Decision::MasterRow(row);
    if !node.decisions.contains(&restated) {
        return Some(Branch::new(vec![vec![restated]]));
    }
    widest.map(|variable| isolate(variable, candidate.master[variable]))
}

/// A master variable has `value`, or is below it, or above.
pub fn isolate(variable: usize, value: f64) -> Branch {
    let sides =
        [Bound::equal(variable, value), Bound::at_most(variable, value - 1.0), Bound::at_least(variable, value + 1.0)];
    Branch::new(sides.map(|bound| vec![Decision::Master(bound)]).into())
}
