//! `condition_split`: a whole number of a block's copies meet each [`Condition`](crate::Condition) of the model.

use super::pseudocosts::first_best;
use super::{Branch, NodeView};
use crate::tolerance::{fractionality, is_fractional};
use crate::{Column, ColumnSet};

/// Branches on the most fractional count. The copies stay merged.
pub fn split(node: &NodeView) -> Option<Branch> {
    let blocks = node.model().blocks.iter().enumerate();
    let conditions =
        blocks.flat_map(|(block, form)| (0..form.conditions.len()).map(move |condition| (block, condition)));
    let candidates = conditions.filter_map(|(block, condition)| {
        // Whole weights cannot make a count fractional, so they are added only for the winner.
        let part = count(node.fractional_columns(block), condition, node)?;
        is_fractional(part).then_some((fractionality(part), (block, condition)))
    });
    let (block, condition) = first_best(candidates)?;
    let total = count(node.columns(block), condition, node).filter(|&total| is_fractional(total))?;
    Some(Branch::on_count(block, &ColumnSet::Meeting(condition), total))
}

fn count<'c>(columns: impl Iterator<Item = (&'c Column, f64)>, condition: usize, node: &NodeView) -> Option<f64> {
    columns.map(|(column, weight)| Some(if column.meets(condition, node.form)? { weight } else { 0.0 })).sum()
}
