//! A branching rule that looks at the fractional columns, and keeps identical blocks merged.

use spelter::solvers::{Bound, Branch, ColumnSet, Decision, NodeView, Restriction};

/// Splits on the pair of values that the least weight of columns has, among those whose weight is not whole.
///
/// `None` leaves the node to Spelter's general rules.
pub fn rarest_split(node: &NodeView) -> Option<Branch> {
    let candidates = (0..node.model().blocks.len()).flat_map(|block| {
        let patterns = node.fractional_columns(block).flat_map(|(column, _)| pairs_of(column.values()));
        patterns.map(move |pattern| (weight(node, block, &pattern), block, pattern))
    });
    let fractional = candidates.filter(|(weight, ..)| (weight - weight.round()).abs() > 1e-4);
    let (weight, block, pattern) = fractional.min_by(|a, b| a.0.total_cmp(&b.0))?;
    if node.model().blocks[block].multiplicity > 1 {
        return Some(Branch::on_count(block, &ColumnSet::Within(pattern), weight));
    }
    // A block with one copy either has the pattern, which constrains its subproblem, or has not.
    let required = pattern.iter().map(|&bound| Decision::Restrict { block, restriction: Restriction::Bound(bound) });
    Some(Branch::new(vec![required.collect(), vec![Decision::forbid(block, pattern)]]))
}

fn pairs_of(values: &[(usize, f64)]) -> impl Iterator<Item = Vec<Bound>> {
    let at_least = |(variable, value): (usize, f64)| Bound::at_least(variable, value);
    (0..values.len()).flat_map(move |b| (0..b).map(move |a| vec![at_least(values[a]), at_least(values[b])]))
}

/// How many of the block's copies take a column that matches the pattern.
fn weight(node: &NodeView, block: usize, pattern: &[Bound]) -> f64 {
    let matching =
        node.columns(block).filter(|(column, _)| pattern.iter().all(|it| column.value(it.variable) >= it.lower));
    matching.map(|(_, weight)| weight).sum()
}
