//! Finds the matches of a pattern in an e-graph, modulo associativity and commutativity.
//!
//! A variable is bound to the cheapest member of its class, so bindings are terms that a guard can examine. In an
//! AC pattern each operand takes one operand of the node, except that one variable may take all that the others
//! leave. Trying every partition would cost 2^n, and repeated rewriting reaches the same forms.

use std::rc::Rc;

use egg::Id;

use super::cheapest::Cheapest;
use super::graph::{Graph, Member, Node, Operator};
use crate::{Store, Symbol, Term};

/// One side of an equivalence.
#[derive(Clone, Debug)]
pub(super) enum Pattern {
    /// An index into the bindings.
    Variable(usize),
    /// A number, a string or an atom.
    Constant(Term),
    /// A compound term with no variables, which the graph may hold as one opaque leaf or spelt out.
    Ground(Term, Box<Pattern>),
    /// `V@P`.
    Named(usize, Box<Pattern>),
    Call(Symbol, Vec<Pattern>),
}

type Bindings = Vec<Option<Term>>;

pub(super) struct Match {
    pub bindings: Bindings,
    /// The member of the class that matched.
    pub member: Rc<Member>,
    /// The operands that an AC pattern left over at the top.
    pub rest: Vec<Term>,
}

/// A match of some of the operands of a node.
#[derive(Clone)]
struct Partial {
    bindings: Bindings,
    /// For each operand of the node, the member that has matched.
    taken: Vec<Option<Rc<Member>>>,
}

pub(super) struct Searcher<'a> {
    pub graph: &'a Graph,
    pub cheapest: &'a Cheapest,
    pub store: &'a mut Store,
    /// How many more classes may be visited. The search returns what it has found when this runs out.
    pub fuel: usize,
}

impl Searcher<'_> {
    /// The matches of `pattern`, which has so many `variables`, in the whole graph.
    pub(super) fn search(&mut self, pattern: &Pattern, variables: usize) -> Vec<Match> {
        let unbound = vec![None; variables];
        self.graph.classes().into_iter().flat_map(|class| self.in_class(pattern, class, &unbound, true)).collect()
    }

    fn in_class(&mut self, pattern: &Pattern, class: Id, bindings: &Bindings, top: bool) -> Vec<Match> {
        let Some(fuel) = self.fuel.checked_sub(1) else { return Vec::new() };
        self.fuel = fuel;
        let whole = |bindings, member| Match { bindings, member, rest: Vec::new() };
        match pattern {
            Pattern::Variable(slot) => {
                let member = self.cheapest.of(class);
                bound(bindings, *slot, member.term)
                    .map(|bindings| whole(bindings, member.clone()))
                    .into_iter()
                    .collect()
            }
            Pattern::Constant(term) => {
                let found = self.graph.nodes(class).find(|node| node.operator == Operator::Leaf(*term));
                let member = found.map(|node| Member::new(node.operator, Vec::new(), self.store));
                member.map(|member| whole(bindings.clone(), member)).into_iter().collect()
            }
            Pattern::Ground(term, spelt_out) => {
                let mut matches = self.in_class(&Pattern::Constant(*term), class, bindings, top);
                matches.extend(crate::deep(|| self.in_class(spelt_out, class, bindings, top)));
                matches
            }
            Pattern::Named(slot, inner) => {
                let name = |found: Match| Some(whole(bound(&found.bindings, *slot, found.member.term)?, found.member));
                self.in_class(inner, class, bindings, false).into_iter().filter_map(name).collect()
            }
            Pattern::Call(symbol, patterns) => {
                let mut matches = Vec::new();
                for node in self.graph.nodes(class) {
                    let start = || Partial { bindings: bindings.clone(), taken: vec![None; node.operands.len()] };
                    if node.operator == Operator::Plain(*symbol) && node.operands.len() == patterns.len() {
                        matches.extend(self.in_order(patterns, node, start()));
                    } else if node.operator == Operator::Ac(*symbol) && node.operands.len() >= patterns.len() {
                        matches.extend(self.in_any_order(*symbol, patterns, node, start(), top));
                    }
                }
                matches
            }
        }
    }

    fn in_order(&mut self, patterns: &[Pattern], node: &Node, start: Partial) -> Vec<Match> {
        let mut partials = vec![start];
        for (position, pattern) in patterns.iter().enumerate() {
            partials = partials.iter().flat_map(|partial| self.take(pattern, node, position, partial)).collect();
        }
        partials.into_iter().map(|partial| self.finish(node, partial)).collect()
    }

    fn in_any_order(
        &mut self,
        symbol: Symbol,
        patterns: &[Pattern],
        node: &Node,
        start: Partial,
        top: bool,
    ) -> Vec<Match> {
        let mut matches = Vec::new();
        let has_spare = node.operands.len() > patterns.len();
        if top || !has_spare {
            let partials = self.take_each(patterns.iter(), node, start.clone());
            matches.extend(partials.into_iter().map(|partial| self.finish(node, partial)));
        }
        for (greedy, pattern) in patterns.iter().enumerate().filter(|_| has_spare) {
            let Pattern::Variable(slot) = pattern else { continue };
            let others = patterns[..greedy].iter().chain(&patterns[greedy + 1..]);
            for partial in self.take_each(others, node, start.clone()) {
                let found = self.finish(node, partial);
                let group = self.store.app(symbol, &found.rest);
                let bindings = bound(&found.bindings, *slot, group);
                matches.extend(bindings.map(|bindings| Match { bindings, member: found.member, rest: Vec::new() }));
            }
        }
        matches
    }

    /// Every way to give each pattern an operand of its own.
    fn take_each<'p>(
        &mut self,
        patterns: impl Iterator<Item = &'p Pattern>,
        node: &Node,
        start: Partial,
    ) -> Vec<Partial> {
        let mut partials = vec![start];
        for pattern in patterns {
            for partial in std::mem::take(&mut partials) {
                for position in (0..node.operands.len()).filter(|&position| partial.taken[position].is_none()) {
                    partials.extend(self.take(pattern, node, position, &partial));
                }
            }
        }
        partials
    }

    fn take(&mut self, pattern: &Pattern, node: &Node, position: usize, partial: &Partial) -> Vec<Partial> {
        let extend = |found: Match| {
            let mut taken = partial.taken.clone();
            taken[position] = Some(found.member);
            Partial { bindings: found.bindings, taken }
        };
        crate::deep(|| self.in_class(pattern, node.operands[position], &partial.bindings, false))
            .into_iter()
            .map(extend)
            .collect()
    }

    fn finish(&mut self, node: &Node, partial: Partial) -> Match {
        let mut rest = Vec::new();
        let operands = partial.taken.into_iter().zip(&node.operands).map(|(taken, &class)| {
            taken.unwrap_or_else(|| {
                rest.push(self.cheapest.of(class).term);
                self.cheapest.of(class).clone()
            })
        });
        let member = Member::new(node.operator, operands.collect(), self.store);
        Match { bindings: partial.bindings, member, rest }
    }
}

/// `bindings` with `slot` bound to `term`, unless it is bound to another.
fn bound(bindings: &Bindings, slot: usize, term: Term) -> Option<Bindings> {
    bindings[slot].is_none_or(|earlier| earlier == term).then(|| {
        let mut bindings = bindings.clone();
        bindings[slot] = Some(term);
        bindings
    })
}
