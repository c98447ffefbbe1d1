//! Gives back the block annotations that MiniZinc drops when it writes FlatZinc.
//!
//! MiniZinc splits a constraint such as `x * y >= 2 \/ z = 0` into one clause and a definition for each subexpression,
//! and only the clause keeps the annotations. Left in the master, the definitions would weaken its bound and tell
//! identical blocks apart. Wherever a constraint goes, the model means the same.

use rewrite_engine::{Store, Symbol, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use spelter_frontend::Evaluator;

use super::Compilation;
use crate::builtins::{conjuncts, is_variable, shape, text, walk};

/// A constraint item of the FlatZinc.
struct Item {
    term: Term,
    variables: Vec<Term>,
    defined: Option<Term>,
    /// Its `colgen_subproblem_constraint` annotation.
    block: Option<Term>,
}

/// Annotates the definitions in a freshly loaded FlatZinc model.
pub(super) fn annotate_definitions(compilation: &mut Compilation) {
    let current = compilation.term();
    let (store, evaluator) = (&mut compilation.store, &mut compilation.host.evaluator);
    // The compilation has dropped `defines_var` from its own term, since no rule reads it.
    let written = conjuncts(evaluator.model().term, store);
    if written.iter().all(|&item| annotation(item, BLOCK, store).is_none()) {
        return;
    }
    let introduced = written.iter().filter(|&&item| annotation(item, "var_is_introduced", store).is_some());
    let introduced = introduced.filter_map(|&item| store.arguments(item).first().copied()).collect();
    let mut items: Vec<Item> = written.into_iter().filter_map(|item| read(item, store, evaluator)).collect();
    let given: Vec<bool> = items.iter().map(|item| item.block.is_some()).collect();
    spread(&mut items, &introduced, store);

    let gained = items.iter().zip(given).filter(|(_, given)| !given);
    let gained: FxHashMap<Term, Term> =
        gained.filter_map(|(item, _)| Some((store.strip(item.term), item.block?))).collect();
    let mut items = conjuncts(current, store);
    for item in &mut items {
        if let Some(&block) = gained.get(&store.strip(*item)) {
            let constraint = store.annotate(store.arguments(*item)[0], block);
            *item = store.call("constraint", &[constraint]);
        }
    }
    let term = store.app(Symbol::AND, &items);
    compilation.set_term(term);
}

const BLOCK: &str = "colgen_subproblem_constraint";

/// The annotation of this name on an item or on its first argument.
fn annotation(item: Term, name: &str, store: &Store) -> Option<Term> {
    let inner = store.arguments(item).first().map_or(&[][..], |&first| store.annotations(first));
    let is_named = |&annotation: &Term| shape(annotation, store).is_some_and(|found| found.0 == name);
    store.annotations(item).iter().chain(inner).copied().find(is_named)
}

fn read(term: Term, store: &mut Store, evaluator: &mut Evaluator) -> Option<Item> {
    let ("constraint", &[constraint]) = shape(term, store)? else { return None };
    let defined = annotation(term, "defines_var", store).map(|defines| store.strip(store.arguments(defines)[0]));
    let defined = defined.and_then(|defined| variables(defined, store, evaluator).pop());
    let variables = variables(store.strip(constraint), store, evaluator);
    Some(Item { term, variables, defined, block: annotation(term, BLOCK, store) })
}

/// The decision variables of a term, through the names of arrays.
fn variables(term: Term, store: &mut Store, evaluator: &mut Evaluator) -> Vec<Term> {
    let (mut found, mut pending) = (Vec::new(), vec![term]);
    while let Some(next) = pending.pop() {
        let mut names = Vec::new();
        walk(next, store, |inner| {
            match shape(inner, store) {
                Some(("apply", &[_, Term::NIL])) => names.push(inner),
                None if is_variable(inner, store) && !evaluator.is_fixed(inner, store) => found.push(inner),
                _ => {}
            }
            true
        });
        pending.extend(names.into_iter().filter_map(|name| evaluator.definition(name, store)));
    }
    found
}

/// Moves each definition into the block that needs its variable, or else into the one that has all that it reads.
fn spread(items: &mut [Item], introduced: &FxHashSet<Term>, store: &Store) {
    // The first block that has each variable, and the loose definitions that mention it.
    let mut homes: FxHashMap<Term, Term> = FxHashMap::default();
    let mut mentions: FxHashMap<Term, Vec<usize>> = FxHashMap::default();
    let mut pending: Vec<usize> = Vec::new();
    for (index, item) in items.iter().enumerate() {
        for &variable in &item.variables {
            match (item.block, item.defined) {
                (Some(block), _) => drop(homes.entry(variable).or_insert(block)),
                (None, Some(_)) => mentions.entry(variable).or_default().push(index),
                (None, None) => {}
            }
        }
        pending.extend((item.block.is_none() && item.defined.is_some()).then_some(index));
    }
    while let Some(index) = pending.pop() {
        if items[index].block.is_some() {
            continue;
        }
        let Some(block) = home(&items[index], &homes, introduced, store) else { continue };
        items[index].block = Some(block);
        for &variable in &items[index].variables {
            homes.entry(variable).or_insert(block);
            pending.extend(mentions.remove(&variable).unwrap_or_default());
        }
    }
}

fn home(item: &Item, homes: &FxHashMap<Term, Term>, introduced: &FxHashSet<Term>, store: &Store) -> Option<Term> {
    let defined = item.defined?;
    let mut inputs = item.variables.iter().filter(|&&variable| variable != defined).map(|variable| homes.get(variable));
    match homes.get(&defined) {
        // A master row can define one of the model's own variables from those of other blocks.
        Some(block) => (introduced.contains(&defined) || inputs.flatten().all(|home| home == block)).then_some(*block),
        None => {
            let block = inputs.next()??;
            // One more row would make the block more than a knapsack.
            let takes_more = text(store.arguments(*block)[1], store) != Some("knapsack");
            (takes_more && inputs.all(|home| home == Some(block))).then_some(*block)
        }
    }
}
