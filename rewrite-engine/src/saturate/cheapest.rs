//! Picks the cheapest member of each class.
//!
//! egg's own extractor adds up the costs of nodes. This one prices whole terms, so that a cost can depend on what
//! the operands are and can count a shared subterm once.

use std::rc::Rc;

use egg::Id;
use rustc_hash::FxHashMap;

use super::graph::{Graph, Member};
use crate::{Store, Term};

/// The cheapest known member of each class of a graph.
pub(super) struct Cheapest(FxHashMap<Id, Rc<Member>>);

impl Cheapest {
    /// Each node is tried on the cheapest members of its operands, until no class improves.
    pub(super) fn find<C: Ord>(graph: &Graph, store: &mut Store, mut cost: impl FnMut(Term, &mut Store) -> C) -> Self {
        let classes = graph.classes();
        let mut members: FxHashMap<Id, Rc<Member>> = FxHashMap::default();
        let mut costs: FxHashMap<Id, C> = FxHashMap::default();
        let mut improved = true;
        while std::mem::take(&mut improved) {
            for &class in &classes {
                for node in graph.nodes(class) {
                    let operands = node.operands.iter().map(|operand| members.get(operand).cloned());
                    let Some(operands) = operands.collect() else { continue };
                    let member = Member::new(node.operator, operands, store);
                    let price = cost(member.term, store);
                    if costs.get(&class).is_none_or(|least| price < *least) {
                        costs.insert(class, price);
                        members.insert(class, member);
                        improved = true;
                    }
                }
            }
        }
        Cheapest(members)
    }

    /// Every class has a member, since it began with a finite term.
    pub(super) fn of(&self, class: Id) -> &Rc<Member> {
        &self.0[&class]
    }
}
