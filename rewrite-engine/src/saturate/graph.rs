//! An e-graph of terms, closed under associativity and commutativity.
//!
//! egg compares operands by position. So an AC term is one n-ary node, and two passes of our own keep its class
//! supplied with a sorted and a flattened copy. Every union that they make is between two spellings of one [`Term`],
//! so it drops out of an explanation once that is read back as terms.

use std::rc::Rc;

use egg::{EGraph, FlatTerm, Id, Language};
use rustc_hash::FxHashMap;

use crate::{Store, Symbol, Term, View};

/// The reason for unions that only reorder or regroup operands. No rule's number reads like this.
const REGROUPING: &str = "AC";

/// Flattening makes no node longer than this.
const MOST_OPERANDS: usize = 16;

/// How many flattened nodes are looked up, for each that there is room for.
const TRIES_PER_NODE: usize = 8;

/// A node, the position of an operand, a node of that operand's class, and the two as one.
type Splice<'a> = (&'a Node, usize, Node, Node);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Operator {
    /// A term that rules cannot look into.
    Leaf(Term),
    Plain(Symbol),
    Ac(Symbol),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Node {
    pub operator: Operator,
    pub operands: Vec<Id>,
}

impl Node {
    /// Whether this is a stale order of an AC node, whose class has the sorted one too.
    pub(super) fn is_permutation(&self) -> bool {
        matches!(self.operator, Operator::Ac(_)) && !self.operands.is_sorted()
    }
}

impl Language for Node {
    type Discriminant = Operator;

    fn discriminant(&self) -> Operator {
        self.operator
    }

    fn matches(&self, other: &Self) -> bool {
        self.operator == other.operator && self.operands.len() == other.operands.len()
    }

    fn children(&self) -> &[Id] {
        &self.operands
    }

    fn children_mut(&mut self) -> &mut [Id] {
        &mut self.operands
    }
}

/// A member of a class: a term, with the order and grouping of the nodes that spell it.
pub(super) struct Member {
    pub term: Term,
    operator: Operator,
    operands: Vec<Rc<Member>>,
}

impl Member {
    pub(super) fn new(operator: Operator, operands: Vec<Rc<Member>>, store: &mut Store) -> Rc<Member> {
        let terms: Vec<Term> = operands.iter().map(|operand| operand.term).collect();
        Rc::new(Member { term: apply(operator, &terms, store), operator, operands })
    }
}

fn apply(operator: Operator, operands: &[Term], store: &mut Store) -> Term {
    match operator {
        Operator::Leaf(term) => term,
        Operator::Plain(symbol) | Operator::Ac(symbol) => store.app(symbol, operands),
    }
}

pub(super) struct Graph {
    egraph: EGraph<Node, ()>,
    ids: FxHashMap<Term, Id>,
}

impl Graph {
    pub(super) fn new() -> Self {
        let egraph = EGraph::new(()).with_explanations_enabled().without_explanation_length_optimization();
        Graph { egraph, ids: FxHashMap::default() }
    }

    pub(super) fn size(&self) -> usize {
        self.egraph.total_number_of_nodes()
    }

    /// In order of creation, so that a run is repeatable.
    pub(super) fn classes(&self) -> Vec<Id> {
        let mut classes: Vec<Id> = self.egraph.classes().map(|class| class.id).collect();
        classes.sort_unstable();
        classes
    }

    pub(super) fn nodes(&self, class: Id) -> impl Iterator<Item = &Node> {
        self.egraph[class].nodes.iter().filter(|node| !node.is_permutation())
    }

    pub(super) fn class_of(&self, id: Id) -> Id {
        self.egraph.find(id)
    }

    /// Adds `term`, down to the subterms that are opaque.
    pub(super) fn add_term(
        &mut self,
        term: Term,
        store: &mut Store,
        is_opaque: &mut dyn FnMut(Term, &mut Store) -> bool,
    ) -> Id {
        if let Some(&id) = self.ids.get(&term) {
            return id;
        }
        let mut node = Node { operator: Operator::Leaf(term), operands: Vec::new() };
        if let View::App(symbol, operands @ [_, ..]) = store.view(term) {
            let operands = operands.to_vec();
            if store.annotations(term).is_empty() && !is_opaque(term, store) {
                node.operator = if store.is_ac(symbol) { Operator::Ac(symbol) } else { Operator::Plain(symbol) };
                let add = |&operand| crate::deep(|| self.add_term(operand, store, is_opaque));
                node.operands = operands.iter().map(add).collect();
            }
        }
        let id = self.egraph.add_uncanonical(node);
        self.ids.insert(term, id);
        id
    }

    /// An id that stands for just this member in explanations.
    pub(super) fn add_member(&mut self, member: &Member) -> Id {
        let operands = member.operands.iter().map(|operand| crate::deep(|| self.add_member(operand))).collect();
        self.egraph.add_uncanonical(Node { operator: member.operator, operands })
    }

    /// Records that rule number `rule` turns `from` into `to`. Returns whether that is news.
    pub(super) fn equate(&mut self, from: Id, to: Id, rule: usize) -> bool {
        self.class_of(from) != self.class_of(to) && self.egraph.union_trusted(from, to, rule.to_string())
    }

    /// Restores congruence, and gives each AC node's class a sorted copy of it.
    pub(super) fn sort(&mut self) {
        loop {
            self.egraph.rebuild();
            let mut changed = false;
            for node in self.ac_nodes(Node::is_permutation) {
                let mut sorted = node.clone();
                sorted.operands.sort_unstable();
                changed |= self.regroup(node, sorted);
            }
            if !changed {
                self.egraph.rebuild();
                return;
            }
        }
    }

    /// Gives the class of `a + B` the node `a + c + d` if `B` holds `c + d`, until there are `room` new nodes.
    /// Returns whether there are any.
    pub(super) fn flatten(&mut self, room: usize) -> bool {
        let outers = self.ac_nodes(|node| !node.is_permutation());
        let splices = outers.iter().flat_map(|outer| self.splices(outer)).take(room.saturating_mul(TRIES_PER_NODE));
        let is_new =
            |(outer, _, _, flat): &Splice| self.egraph.lookup(flat.clone()) != self.egraph.lookup((*outer).clone());
        let splices: Vec<Splice> = splices.filter(is_new).take(room).collect();
        let changed = !splices.is_empty();
        for (outer, position, inner, flat) in splices {
            let mut nested = outer.clone();
            nested.operands[position] = self.egraph.add_uncanonical(inner);
            self.regroup(nested, flat);
        }
        changed
    }

    /// A node that holds its own class, as `x + 0` does in that of `x`, would only yield ever longer ones.
    fn splices<'a>(&self, outer: &'a Node) -> impl Iterator<Item = Splice<'a>> {
        let own = self.egraph.lookup(outer.clone());
        let positions =
            outer.operands.iter().enumerate().filter(move |_| own.is_none_or(|own| !outer.operands.contains(&own)));
        positions.flat_map(move |(position, class)| {
            let fits = move |inner: &&Node| {
                inner.operator == outer.operator
                    && !inner.operands.contains(class)
                    && outer.operands.len() + inner.operands.len() <= MOST_OPERANDS
            };
            self.nodes(*class).filter(fits).map(move |inner| {
                let mut flat = outer.clone();
                flat.operands.splice(position..=position, inner.operands.iter().copied());
                flat.operands.sort_unstable();
                (outer, position, inner.clone(), flat)
            })
        })
    }

    fn regroup(&mut self, from: Node, to: Node) -> bool {
        let (from, to) = (self.egraph.add_uncanonical(from), self.egraph.add_uncanonical(to));
        self.egraph.find(from) != self.egraph.find(to) && self.egraph.union_trusted(from, to, REGROUPING)
    }

    fn ac_nodes(&self, wanted: impl Fn(&Node) -> bool) -> Vec<Node> {
        let nodes = self.classes().into_iter().flat_map(|class| &self.egraph[class].nodes);
        nodes.filter(|node| matches!(node.operator, Operator::Ac(_)) && wanted(node)).cloned().collect()
    }

    /// The terms on a way from `from` to `to`, which are in one class. With each comes the number of the rule that
    /// led to it, and whether that rule was undone rather than applied.
    pub(super) fn explain(&mut self, from: Id, to: Id, store: &mut Store) -> Vec<(usize, bool, Term)> {
        let mut explanation = self.egraph.explain_id_equivalence(from, to);
        let steps = explanation.make_flat_explanation().iter().filter_map(|step| {
            let (reason, undone) = reason_of(step)?;
            Some((reason.as_str().parse().ok()?, undone, term_of(step, store)))
        });
        steps.collect()
    }
}

fn reason_of(step: &FlatTerm<Node>) -> Option<(egg::Symbol, bool)> {
    let here = step.forward_rule.map(|rule| (rule, false)).or(step.backward_rule.map(|rule| (rule, true)));
    here.or_else(|| step.children.iter().find_map(reason_of))
}

fn term_of(step: &FlatTerm<Node>, store: &mut Store) -> Term {
    let operands: Vec<Term> = step.children.iter().map(|child| term_of(child, store)).collect();
    apply(step.node.operator, &operands, store)
}
