//! `generic_split`: Vanderbeck's scheme for identical blocks.
//!
//! In a solution, a whole number of copies take a column within any given bounds. If the weights of the columns are
//! fractional, there are bounds for which that count is fractional too, and the rule branches on the count. The
//! copies stay merged.
//!
//! The bounds so far cut a block into regions, and each region is one pricing problem. New bounds always subdivide
//! one region, so that the number of regions grows only with the depth.

use std::collections::BTreeMap;

use super::pseudocosts::first_best;
use super::{Branch, NodeView, Subject};
use crate::tolerance::{fractionality, is_fractional};
use crate::{Bound, Column, ColumnSet, Decision};

type Weighted<'a> = (&'a Column, f64);

pub fn split(node: &NodeView) -> Option<Branch> {
    let merged = (0..node.form.blocks.len()).filter(|&block| node.model().blocks[block].multiplicity > 1);
    split_sum(node).or_else(|| first_best(merged.flat_map(|block| fractional_counts(node, block))))
}

/// Branches on a master variable of a model with merged blocks. That costs the pricers nothing.
pub fn split_sum(node: &NodeView) -> Option<Branch> {
    let form = node.form;
    if node.model().blocks.iter().all(|block| block.multiplicity <= 1) {
        return None;
    }
    // Splitting the objective itself only blinds the master, and a surplus over a demand does no harm.
    let mut idle = vec![false; form.sources.len()];
    form.rows.iter().filter(|row| row.terms.len() == 1).for_each(|row| idle[row.terms[0].0] = true);
    let mut costed = (0..idle.len()).filter(|&variable| form.costs[variable] != 0.0);
    if let (Some(objective), None) = (costed.next(), costed.next()) {
        idle[objective] = true;
    }
    let listed = node.listed();
    let candidates = node.point.master.iter().enumerate().filter_map(|(variable, &value)| {
        let matters = form.costs[variable] != 0.0 || listed[variable] || form.sources[variable].is_some();
        let key = (listed[variable], node.pseudocosts.score(Subject::Master(variable), value));
        (form.integer[variable] && is_fractional(value) && matters && !idle[variable])
            .then_some((key, (variable, value)))
    });
    let (variable, value) = first_best(candidates)?;
    Some(Branch::around(Some(Subject::Master(variable)), variable, value, Decision::Master))
}

/// A branch for each region that has one, keyed by how good it is.
fn fractional_counts(node: &NodeView, block: usize) -> Vec<(f64, Branch)> {
    let mut regions: Vec<(Vec<Bound>, Vec<Weighted>)> = Vec::new();
    for used in node.fractional_columns(block) {
        let path = region_of(used.0, block, node.decisions);
        match regions.iter_mut().find(|region| region.0 == path) {
            Some(region) => region.1.push(used),
            None => regions.push((path, vec![used])),
        }
    }
    let branches = regions.into_iter().filter_map(|(mut path, columns)| {
        let depth = path.len();
        separate(&columns, &mut path, node, block).then_some(())?;
        let (added, set) = (path.len() - depth, ColumnSet::Within(path));
        let count = node.columns(block).filter(|used| used.0.is_in(&set, node.form)).map(|used| used.1).sum();
        is_fractional(count).then(|| (fractionality(count) / added.max(1) as f64, Branch::on_count(block, &set, count)))
    });
    branches.collect()
}

/// The bounds that lead to a column's region.
fn region_of(column: &Column, block: usize, decisions: &[Decision]) -> Vec<Bound> {
    let mut path: Vec<Bound> = Vec::new();
    for decision in decisions {
        let Decision::Count { block: counted, columns: ColumnSet::Within(bounds), .. } = decision else { continue };
        if *counted != block {
            continue;
        }
        for &bound in bounds {
            let side = if bound.holds(column.values()) { bound } else { other_side(bound, column) };
            if !path.contains(&side) {
                path.push(side);
            }
            if side != bound {
                break;
            }
        }
    }
    path
}

/// The side beyond `bound` on which `column` lies.
fn other_side(bound: Bound, column: &Column) -> Bound {
    if column.value(bound.variable) < bound.lower {
        Bound::at_most(bound.variable, bound.lower.ceil() - 1.0)
    } else {
        Bound::at_least(bound.variable, bound.upper.floor() + 1.0)
    }
}

/// Extends `path`, which holds `columns`, until it holds a fractional weight. Says whether it could.
fn separate(columns: &[Weighted], path: &mut Vec<Bound>, node: &NodeView, block: usize) -> bool {
    if is_fractional(columns.iter().map(|used| used.1).sum()) {
        return true;
    }
    let Some(bound) = best_bound(columns, node, block) else { return false };
    let (inside, outside): (Vec<Weighted>, Vec<Weighted>) =
        columns.iter().partition(|used| bound.holds(used.0.values()));
    for (side, columns) in [(bound, &inside), (other_side(bound, outside[0].0), &outside)] {
        path.push(side);
        if separate(columns, path, node, block) {
            return true;
        }
        path.pop();
    }
    false
}

/// Among the bounds that hold for some of `columns` but not all, the one with the most fractional weight.
fn best_bound(columns: &[Weighted], node: &NodeView, block: usize) -> Option<Bound> {
    let form = &node.form.blocks[block];
    let mut by_variable = BTreeMap::<usize, Vec<(f64, f64)>>::new();
    for &(column, weight) in columns {
        let integers = column.values().iter().filter(|term| form.integer[term.0]);
        integers.for_each(|&(own, value)| by_variable.entry(own).or_default().push((value, weight)));
    }
    let candidates = by_variable.iter().flat_map(|(&own, uses)| {
        let is_linked = form.links.binary_search_by_key(&own, |link| link.own).is_ok();
        uses.iter().filter_map(move |&(value, _)| {
            let bound = if value > 0.0 { Bound::at_least(own, value) } else { Bound::at_most(own, value) };
            let inside = uses.iter().filter(|used| (bound.lower..=bound.upper).contains(&used.0));
            let (members, weight) = inside.fold((0, 0.0), |(members, weight), used| (members + 1, weight + used.1));
            // With no fractional weight to be had, an even split gets to one soonest.
            let evenness = members.min(columns.len() - members);
            let score = if is_fractional(weight) { fractionality(weight) } else { 0.0 };
            (evenness > 0).then_some(((score > 0.0, is_linked, score, evenness), bound))
        })
    });
    first_best(candidates)
}
