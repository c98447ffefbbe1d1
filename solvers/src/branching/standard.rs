//! `std_split`: a fractional original variable is at most its floor, or at least its ceiling.
//!
//! If the variable belongs to one of several identical copies, that copy leaves its group, and is priced on its own in
//! the subtree. The rule can split any node, but the other copies can take over the fraction, so it is weak there.

use super::pseudocosts::first_best;
use super::{Branch, NodeView, Subject};
use crate::Decision;
use crate::tolerance::is_fractional;

pub fn split(node: &NodeView) -> Option<Branch> {
    let (form, listed) = (node.form, node.listed());
    // A sum of integers is whole once its copies are.
    let stands_alone =
        |variable: usize| form.sources[variable].is_none_or(|sum| !form.blocks[sum.block].integer[sum.own]);
    let master = node.point.master.iter().enumerate();
    let master =
        master.filter(|&(variable, &value)| form.integer[variable] && is_fractional(value) && stands_alone(variable));
    let master =
        master.map(|(variable, &value)| ((listed[variable], true, true), (Subject::Master(variable), 0, value)));

    let own = node.shares.iter().flat_map(|share| {
        let (group, listed) = (&node.point.groups[share.group], &listed);
        let block = &form.blocks[group.block];
        share.values.iter().filter(|&&(own, value)| block.integer[own] && is_fractional(value)).map(
            move |&(own, value)| {
                let link = block.links.binary_search_by_key(&own, |link| link.own).ok().map(|at| block.links[at]);
                let rank = (link.is_some_and(|link| listed[link.master]), link.is_some(), group.copies == 1);
                (rank, (Subject::Own { block: group.block, own }, share.group, value))
            },
        )
    });

    let scored = master.chain(own).map(|(rank, pick)| ((rank, node.pseudocosts.score(pick.0, pick.2)), pick));
    let (subject, group, value) = first_best(scored)?;
    Some(match subject {
        Subject::Master(variable) => Branch::around(Some(subject), variable, value, Decision::Master),
        Subject::Own { own, .. } => Branch::around(Some(subject), own, value, |bound| Decision::RestrictCopies {
            group,
            copies: 1,
            bounds: vec![bound],
        }),
    })
}
