//! The matcher against a naive one, which tries every way to share operands among patterns.
//!
//! The rule under test has a guard that records its variables and fails, so the engine has to show every match.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use proptest::prelude::*;
use rewrite_engine::{BuiltinId, Host, HostError, Location, Run, Store, Term};

use crate::load;

/// A term or a pattern. The variables `A` and `B` are single operands; `R`, `S` and `T` may be several.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Tree(&'static str, Vec<Tree>);

type Bindings = BTreeMap<&'static str, Tree>;

impl Tree {
    fn leaf(name: &'static str) -> Tree {
        Tree(name, Vec::new())
    }

    fn new(name: &'static str, mut parts: Vec<Tree>) -> Tree {
        if is_ac(name) {
            parts = parts.into_iter().flat_map(|part| if part.0 == name { part.1 } else { vec![part] }).collect();
            parts.sort();
        }
        if is_ac(name) && parts.len() == 1 { parts.remove(0) } else { Tree(name, parts) }
    }

    fn is_variable(&self) -> bool {
        self.0.starts_with(char::is_uppercase)
    }

    fn is_collector(&self) -> bool {
        matches!(self.0, "R" | "S" | "T")
    }

    fn text(&self) -> String {
        let parts: Vec<String> = self.1.iter().map(Tree::text).collect();
        match self.0 {
            name if parts.is_empty() => name.to_owned(),
            name if is_ac(name) => format!("({})", parts.join(name)),
            name => format!("{name}({})", parts.join(", ")),
        }
    }

    fn variables(&self) -> BTreeSet<&'static str> {
        self.1.iter().flat_map(Tree::variables).chain(self.is_variable().then_some(self.0)).collect()
    }

    fn instance(&self, values: &Bindings) -> Tree {
        let parts = || self.1.iter().map(|part| part.instance(values)).collect();
        values.get(self.0).cloned().unwrap_or_else(|| Tree::new(self.0, parts()))
    }
}

fn is_ac(name: &str) -> bool {
    matches!(name, "+" | "*" | "/\\")
}

fn random_tree(rng: &mut Rng, depth: u32, leaves: &[&'static str]) -> Tree {
    let (name, arity) = [("f", 1), ("g", 2), ("+", 2), ("+", 3), ("*", 2), ("", 0)][rng.usize(..6)];
    if depth == 0 || arity == 0 {
        return Tree::leaf(leaves[rng.usize(..leaves.len())]);
    }
    Tree::new(name, (0..arity).map(|_| random_tree(rng, depth - 1, leaves)).collect())
}

/// A pattern with at most one of the collectors `R` and `S` in each AC term.
fn random_pattern(rng: &mut Rng, leaves: &[&'static str]) -> Tree {
    fn is_valid(tree: &Tree) -> bool {
        let collectors = tree.1.iter().filter(|part| matches!(part.0, "R" | "S")).count();
        (collectors < 2 || !is_ac(tree.0)) && tree.1.len() < 5 && tree.1.iter().all(is_valid)
    }
    std::iter::repeat_with(|| random_tree(rng, 2, leaves)).find(is_valid).unwrap()
}

fn random_values(rng: &mut Rng) -> Bindings {
    let depths = [("A", 0), ("B", 0), ("R", 1), ("S", 1), ("T", 1)];
    depths.into_iter().map(|(name, depth)| (name, random_tree(rng, depth, &["a", "b", "1"]))).collect()
}

fn naive(pattern: &Tree, term: &Tree, bound: &Bindings) -> Vec<Bindings> {
    if pattern.is_variable() {
        let mut bound = bound.clone();
        return if bound.entry(pattern.0).or_insert(term.clone()) == term { vec![bound] } else { Vec::new() };
    }
    if pattern.0 != term.0 {
        return Vec::new();
    }
    if is_ac(pattern.0) {
        return share(pattern.0, &pattern.1, &term.1, false, bound);
    }
    pattern.1.iter().zip(&term.1).fold(vec![bound.clone()], |found, (pattern, term)| {
        found.iter().flat_map(|bound| naive(pattern, term, bound)).collect()
    })
}

/// Gives the first pattern each possible set of operands. If `open`, some may be left over.
fn share(operator: &'static str, patterns: &[Tree], operands: &[Tree], open: bool, bound: &Bindings) -> Vec<Bindings> {
    let Some((first, others)) = patterns.split_first() else {
        return if open || operands.is_empty() { vec![bound.clone()] } else { Vec::new() };
    };
    let masks: Vec<u64> = match first.is_collector() {
        true => (1..1 << operands.len()).collect(),
        false => (0..operands.len()).map(|position| 1 << position).collect(),
    };
    let select =
        |mask: u64| (0..).zip(operands).filter(|(bit, _)| mask >> bit & 1 == 1).map(|(_, tree)| tree.clone()).collect();
    let mut found = BTreeSet::new();
    for mask in masks {
        for bound in naive(first, &Tree::new(operator, select(mask)), bound) {
            let left: Vec<Tree> = select(!mask);
            found.extend(share(operator, others, &left, open, &bound));
        }
    }
    found.into_iter().collect()
}

#[derive(Default)]
struct Recorder(BTreeSet<Term>);

impl Host for Recorder {
    fn builtin(&self, name: &str, arity: usize) -> Option<BuiltinId> {
        ((name, arity) == ("record", 1)).then_some(BuiltinId(0))
    }

    fn call(
        &mut self,
        _: BuiltinId,
        values: &[Term],
        _: Option<Location>,
        _: &mut Store,
    ) -> Result<Option<Term>, HostError> {
        self.0.insert(values[0]);
        Ok(Some(Term::FALSE))
    }
}

fn assert_same_matches(head: &str, variables: BTreeSet<&str>, goal: &Tree, expected: Vec<Bindings>) {
    let singles: String =
        variables.iter().filter(|name| **name < "R").map(|name| format!("term({name}) /\\ ")).collect();
    let rule = format!("{head} <=> {singles} $record([{}]) | never.", Vec::from_iter(variables).join(", "));
    let (mut store, mut recorder) = (Store::new(), Recorder::default());
    let rules = load(&rule, &mut store, &recorder).unwrap();
    let term = store.parse(&goal.text()).unwrap();
    rules.normalise(term, &mut store, &mut recorder, &mut Run::default()).unwrap();
    let list = |bound: &Bindings| format!("[{}]", bound.values().map(Tree::text).collect::<Vec<_>>().join(", "));
    let expected: BTreeSet<Term> = expected.iter().map(|bound| store.parse(&list(bound)).unwrap()).collect();
    let shown = |terms: &BTreeSet<Term>| terms.iter().map(|&term| store.display(term).to_string()).collect::<Vec<_>>();
    assert_eq!(shown(&recorder.0), shown(&expected), "{rule} on {}", goal.text());
}

/// Patterns for the conjuncts of a head or a context, and conjuncts among which some match.
fn patterns_and_conjuncts(rng: &mut Rng) -> (Vec<Tree>, Vec<Tree>) {
    let patterns = std::iter::repeat_with(|| random_pattern(rng, &["a", "A", "B", "R", "S"]));
    let patterns: Vec<Tree> = patterns.filter(|pattern| !pattern.is_collector()).take(3).collect();
    let patterns = patterns[..rng.usize(2..=3)].to_vec();
    let mut conjuncts = Vec::new();
    for _ in 0..rng.usize(1..6) {
        let values = random_values(rng);
        conjuncts.extend(patterns.iter().map(|pattern| pattern.instance(&values)));
    }
    rng.shuffle(&mut conjuncts);
    (patterns, conjuncts)
}

proptest! {
    #![proptest_config(crate::seeded(600))]

    #[test]
    fn nested_patterns_match_as_the_naive_ones(seed: u64) {
        let rng = &mut Rng::with_seed(seed);
        let pattern = Tree("top", vec![random_pattern(rng, &["a", "1", "A", "B", "R", "S", "T"]), Tree::leaf("T")]);
        let mut goal = pattern.instance(&random_values(rng));
        if rng.u8(..4) == 0 {
            goal.1[0] = random_tree(rng, 2, &["a", "b", "1"]);
        }
        assert_same_matches(&pattern.text(), pattern.variables(), &goal, naive(&pattern, &goal, &Bindings::new()));
    }

    #[test]
    fn joins_match_as_the_naive_ones(seed: u64) {
        let (patterns, conjuncts) = patterns_and_conjuncts(&mut Rng::with_seed(seed));
        let expected = share("/\\", &patterns, &conjuncts, true, &Bindings::new());
        let head = Tree("/\\", patterns);
        assert_same_matches(&head.text(), head.variables(), &Tree("/\\", conjuncts), expected);
    }

    #[test]
    fn contexts_match_as_the_naive_ones(seed: u64) {
        let rng = &mut Rng::with_seed(seed);
        let (mut patterns, mut conjuncts) = patterns_and_conjuncts(rng);
        let head = Tree("here", vec![patterns.remove(0)]);
        let subject = head.instance(&random_values(rng));
        let found = naive(&head, &subject, &Bindings::new());
        let expected = found.iter().flat_map(|bound| share("/\\", &patterns, &conjuncts, true, bound)).collect();
        // Half of the context stands one level further out.
        let mut inner = conjuncts.split_off(conjuncts.len() / 2);
        inner.push(subject);
        conjuncts.push(Tree("level", vec![Tree("/\\", inner)]));
        let context = Tree("/\\", patterns);
        let variables = &head.variables() | &context.variables();
        assert_same_matches(&format!("{} \\ {}", context.text(), head.text()), variables, &Tree("/\\", conjuncts), expected);
    }
}
