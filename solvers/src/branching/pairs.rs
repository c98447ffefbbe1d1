//! `special_split`: two items share a column, or they do not (Ryan and Foster).
//!
//! An item is a master row that asks for one of some 0/1 variables, at most one from each block. The children keep the
//! blocks merged, and tell every pricer that the two variables are equal, or not both 1. That loses no optimum if some
//! optimum has each item in at most one column.

use super::{Branch, NodeView};
use crate::relaxation::{Formulation, Source};
use crate::tolerance::{INTEGRALITY, fractionality, is_fractional};
use crate::{Bound, Decision, Pair, Restriction, Row};

/// The variable that stands for the item in each block that has one, in the order of the blocks.
type Item = Vec<Source>;

/// The user asserts that some optimum covers each item once.
pub fn split_as_asserted(node: &NodeView) -> Option<Branch> {
    split(node, &node.form.rows.iter().filter_map(|row| item(row, node.form)).collect::<Vec<_>>())
}

/// Uses only the items for which that is proved, and only where there are merged blocks to keep merged.
pub fn split_if_safe(node: &NodeView) -> Option<Branch> {
    let form = node.form;
    if node.model().blocks.iter().all(|block| block.multiplicity <= 1) {
        return None;
    }
    let mut uses = vec![0; form.sources.len()];
    form.rows.iter().chain(&form.model.lazy_rows).flat_map(|row| &row.terms).for_each(|term| uses[term.0] += 1);
    let can_be_dropped = |variable: usize| {
        let is_reducible =
            |Source { block, own }| form.blocks[block].reducible[own] && form.blocks[block].domains.lower[own] == 0.0;
        form.dominance
            && uses[variable] == 1
            && form.costs[variable] >= 0.0
            && form.sources[variable].is_some_and(is_reducible)
    };
    let is_safe = |row: &&Row| {
        per_unit(row).is_some_and(|(_, most)| most < 2.0) || row.terms.iter().all(|term| can_be_dropped(term.0))
    };
    split(node, &form.rows.iter().filter(is_safe).filter_map(|row| item(row, form)).collect::<Vec<_>>())
}

/// The sides of a row whose coefficients are all the same, divided by that.
fn per_unit(row: &Row) -> Option<(f64, f64)> {
    let unit = row.terms.first()?.1;
    let (lower, upper) = (row.lower / unit, row.upper / unit);
    row.terms.iter().all(|term| term.1 == unit).then_some((lower.min(upper), lower.max(upper)))
}

fn item(row: &Row, form: &Formulation) -> Option<Item> {
    per_unit(row).filter(|&(least, most)| least.ceil() == 1.0 || most.floor() == 1.0)?;
    let is_binary = |&Source { block, own }: &Source| {
        let block = &form.blocks[block];
        block.integer[own] && block.domains.lower[own] >= 0.0 && block.domains.upper[own] <= 1.0
    };
    let mut item: Item = row.terms.iter().map(|term| form.sources[term.0].filter(is_binary)).collect::<Option<_>>()?;
    item.sort_by_key(|source| source.block);
    item.windows(2).all(|pair| pair[0].block != pair[1].block).then_some(item)
}

/// Takes the column whose weight is nearest to a half, and its first two items that give a proper split.
fn split(node: &NodeView, items: &[Item]) -> Option<Branch> {
    let mut holders = vec![Vec::new(); node.form.blocks.len()];
    for (index, item) in items.iter().enumerate() {
        item.iter().for_each(|source| holders[source.block].push((source.own, index)));
    }
    let mut columns: Vec<(Vec<usize>, f64)> = Vec::new();
    let mut covers = vec![Vec::new(); items.len()];
    for (block, holders) in holders.iter().enumerate() {
        for (column, weight) in node.columns(block) {
            let held: Vec<_> =
                holders.iter().filter(|holder| column.value(holder.0) == 1.0).map(|holder| holder.1).collect();
            held.iter().for_each(|&item| covers[item].push(columns.len()));
            columns.push((held, weight));
        }
    }
    let weight = |item: usize, other: usize| -> f64 {
        covers[item]
            .iter()
            .map(|&at| &columns[at])
            .filter(|used| used.0.binary_search(&other).is_ok())
            .map(|used| used.1)
            .sum()
    };
    let is_proper = |&(a, b): &(usize, usize)| {
        let both = weight(a, b);
        is_fractional(both) && weight(a, a) + weight(b, b) - 2.0 * both > INTEGRALITY
    };
    let mut fractional: Vec<_> = columns.iter().filter(|used| is_fractional(used.1)).collect();
    fractional.sort_by(|a, b| fractionality(b.1).total_cmp(&fractionality(a.1)));
    let mut pairs = fractional
        .iter()
        .flat_map(|(held, _)| (1..held.len()).flat_map(move |b| (0..b).map(move |a| (held[a], held[b]))));
    let (a, b) = pairs.find(is_proper)?;
    Some(children(&items[a], &items[b], holders.len()))
}

fn children(first: &Item, second: &Item, blocks: usize) -> Branch {
    let own = |item: &Item, block| item.binary_search_by_key(&block, |source| source.block).ok().map(|at| item[at].own);
    let (mut together, mut apart) = (Vec::new(), Vec::new());
    for block in 0..blocks {
        let restrict = |restriction| Decision::Restrict { block, restriction };
        let without = |own| restrict(Restriction::Bound(Bound::at_most(own, 0.0)));
        match (own(first, block), own(second, block)) {
            (Some(a), Some(b)) if a == b => apart.push(without(a)),
            (Some(a), Some(b)) => {
                together.push(restrict(Restriction::Pair(Pair::Together(a, b))));
                apart.push(restrict(Restriction::Pair(Pair::Apart(a, b))));
            }
            (Some(alone), None) | (None, Some(alone)) => together.push(without(alone)),
            (None, None) => {}
        }
    }
    Branch::new(vec![together, apart])
}
