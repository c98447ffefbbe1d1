//! No annotation is ignored in silence.

use rewrite_engine::{Store, Term, View};
use rustc_hash::FxHashMap;

use crate::builtins::{ModelHost, shape, strip, walk};
use crate::pipeline::Pipeline;

/// Read when the design model is made. Those of the solve item are all looked at there.
const READ_BY_SPELTER: [&str; 6] = [
    "colgen_var",
    "colgen_symmetric",
    "colgen_master_var",
    "colgen_subproblem_var",
    "colgen_subproblem_constraint",
    "warm_start",
];

/// MiniZinc's levels of propagation. The rules use these words for other things.
const CONSISTENCIES: [&str; 2] = ["bounds", "domain"];

/// These describe a model, or its output, and ask nothing of a solver.
const DESCRIPTIVE: [&str; 21] = [
    "add_to_output",
    "constraint_name",
    "ctx_mix",
    "ctx_neg",
    "ctx_pos",
    "ctx_root",
    "defines_var",
    "doc_comment",
    "expression_name",
    "is_defined_var",
    "is_output",
    "is_reverse_map",
    "maybe_partial",
    "mzn_constraint_name",
    "mzn_path",
    "mzn_rhs_from_assignment",
    "no_output",
    "output",
    "output_array",
    "output_var",
    "var_is_introduced",
];

/// Removes from the model the annotations that nothing will read, with a warning for each name that asks for something.
pub(super) fn drop_unread(model: Term, pipeline: &Pipeline, host: &mut ModelHost, store: &mut Store) -> Term {
    let bodies = host.evaluator.model().functions.iter().filter_map(|function| function.body);
    let roots: Vec<Term> = bodies.chain([model]).collect();
    let (mut of_solve_item, mut found) = (Vec::new(), Vec::new());
    for root in roots {
        walk(root, store, |term| {
            let list = if matches!(shape(term, store), Some(("solve", _))) { &mut of_solve_item } else { &mut found };
            list.extend(store.annotations(term));
            store.has_annotations(term)
        });
    }
    let mut is_read = FxHashMap::default();
    for annotation in found {
        let View::App(functor, _) = store.view(annotation) else { continue };
        let name = store.name(functor);
        is_read.entry(functor).or_insert_with(|| {
            let is_read = READ_BY_SPELTER.contains(&name) || !CONSISTENCIES.contains(&name) && pipeline.mentions(name);
            if !is_read && !DESCRIPTIVE.contains(&name) {
                let message = format!("the annotation `{name}` has no effect: no rule or solver reads it");
                host.say(host.diagnostic(store.location(annotation), message).warning());
            }
            is_read
        });
    }
    let is_unread = |annotation, store: &Store| {
        !of_solve_item.contains(&annotation)
            && store.functor(annotation).is_none_or(|functor| is_read.get(&functor) == Some(&false))
    };
    strip(model, is_unread, store)
}
