//! The built-ins through which rules reach the model: its data, its types and the domains of its variables.
//!
//! Each is small and general; `docs/built-ins.md` lists them. To add one, write a method of [`Call`] and name it in
//! [`BUILTINS`].

mod bounds;
mod classes;
mod evaluation;
mod implied;
mod linear;
mod messages;
mod propagation;
mod terms;
mod variables;

use std::sync::LazyLock;

use indexmap::IndexMap;
use rewrite_engine::{BuiltinId, Host, HostError, Location, Store, Term, TermSet};
use rustc_hash::{FxBuildHasher, FxHashMap};
use spelter_frontend::{Diagnostic, Evaluator, Kind};

pub(crate) use bounds::ranges;
pub(crate) use linear::{Comparison, Linear, Relation, is_linear};
pub(crate) use terms::{conjuncts, deep, elements, is_variable, number, owned_shape, shape, strip, text, walk};

/// What the rules know beyond the term.
pub(crate) struct ModelHost {
    pub evaluator: Evaluator,
    /// The Boolean for each element of each set variable.
    pub members: IndexMap<(Term, i64), Term, FxBuildHasher>,
    /// Whether an item has been ground, after which the partial functions in the model are total.
    pub has_unrolled: bool,
    /// The `var` item of each declared variable.
    declarations: FxHashMap<Term, Term>,
    /// The variable or expression that each variable made by a rule stands for, for messages.
    stands_for: FxHashMap<Term, Term>,
    /// The bounds that `$assume` has given to sums, by their [`Linear::direction`].
    assumed: FxHashMap<Term, (f64, f64)>,
    /// Compound terms whose variables are all known to have bounds.
    bounded: TermSet,
    notes: Vec<Diagnostic>,
    /// How many of `notes` have been handed out. They are kept, so that none is said twice.
    notes_taken: usize,
}

impl ModelHost {
    pub fn new(evaluator: Evaluator) -> Self {
        ModelHost {
            evaluator,
            members: IndexMap::default(),
            has_unrolled: false,
            declarations: FxHashMap::default(),
            stands_for: FxHashMap::default(),
            assumed: FxHashMap::default(),
            bounded: TermSet::default(),
            notes: Vec::new(),
            notes_taken: 0,
        }
    }

    /// Whether a number has no lower bound, or no upper one.
    fn lacks_bound(&mut self, term: Term, store: &Store) -> bool {
        let (lower, upper) = self.evaluator.bounds(term, store);
        (upper - lower).is_infinite() && matches!(self.evaluator.type_of(term, store), Kind::Int | Kind::Float)
    }

    /// Notes the declarations among a model's items, for the stage that is about to run.
    pub fn read_declarations(&mut self, model: Term, store: &Store) {
        self.declarations.clear();
        for item in conjuncts(model, store) {
            if let Some(("var", &[variable, _])) = shape(item, store) {
                self.declarations.insert(variable, item);
            }
        }
    }
}

/// One call of a built-in.
struct Call<'a> {
    host: &'a mut ModelHost,
    store: &'a mut Store,
    at: Option<Location>,
}

/// `None` if the built-in does not apply.
type Reply = Result<Option<Term>, Diagnostic>;

type Builtin = fn(&mut Call, &[Term]) -> Reply;

/// The name, the number of arguments and the code of each built-in.
const BUILTINS: &[(&str, usize, Builtin)] = &[
    ("ground", 1, |call, a| call.ground(a[0])),
    ("value", 1, |call, a| Ok(call.value(a[0]))),
    ("definition", 2, |call, a| Ok(call.definition(a[0], a[1]))),
    ("unfold", 1, |call, a| call.host.evaluator.unfold(a[0], call.store)),
    ("elements", 1, |call, a| Ok(elements(a[0], call.store).map(|items| call.store.list(&items)))),
    ("size", 1, |call, a| call.size(a[0])),
    ("ranges", 1, |call, a| Ok(call.ranges(a[0]))),
    ("index_set", 2, |call, a| Ok(call.index_set(a[0], a[1]))),
    ("classes", 3, |call, a| Ok(call.classes(a[0], a[1], a[2]))),
    ("kind", 1, |call, a| Ok(Some(call.kind(a[0])))),
    ("is_fixed", 1, |call, a| truth(call.host.evaluator.is_fixed(a[0], call.store))),
    ("is_integral", 1, |call, a| truth(call.collect(a[0])?.is_integral(call.host, call.store))),
    ("is_finite", 1, |call, a| truth(number(a[0], call.store).is_some_and(f64::is_finite))),
    ("lb", 1, |call, a| call.bound(a[0], |(lower, _)| lower)),
    ("ub", 1, |call, a| call.bound(a[0], |(_, upper)| upper)),
    ("domain", 1, |call, a| call.domain(a[0])),
    ("may_equal", 2, |call, a| call.may_equal(a[0], a[1])),
    ("entailed", 1, |call, a| truth(call.decided(a[0])? == Some(true))),
    ("unbounded", 1, |call, a| call.unbounded(a[0])),
    ("is_bounded", 1, |call, a| truth(call.is_bounded(a[0]))),
    ("implied_bounds", 1, |call, a| call.implied_bounds(a[0])),
    ("assume", 2, |call, a| call.assume(a[0], a[1])),
    ("propagate", 1, |call, a| truth(call.propagate(a[0])?)),
    ("is_linear", 1, |call, a| truth(linear::is_linear(a[0], call.store))),
    ("is_row", 1, |call, a| truth(linear::is_row(a[0], call.store))),
    ("split", 1, |call, a| call.split(a[0])),
    ("affine", 1, |call, a| call.affine(a[0])),
    ("row", 1, |call, a| call.row(a[0])),
    ("fresh", 1, |call, a| call.host.evaluator.fresh("", a[0], call.store).map(Some)),
    ("fresh_for", 1, |call, a| call.fresh_for(a[0]).map(Some)),
    ("declare", 3, |call, a| call.declare(a[0], a[1], a[2])),
    ("binder", 1, |call, a| Ok(call.binder(a[0]))),
    ("member", 2, |call, a| call.member(a[0], a[1])),
    ("declaration", 1, |call, a| Ok(call.host.declarations.get(&a[0]).copied())),
    ("original", 1, |call, a| Ok(call.host.stands_for.get(&a[0]).copied())),
    ("instances", 1, |call, a| Ok(Some(call.instances(a[0])))),
    ("decisions", 1, |call, a| Ok(Some(call.decisions(a[0])))),
    ("uses", 2, |call, a| Ok(Some(terms::uses(a[0], a[1], call.store)))),
    ("access", 2, |call, a| Ok(terms::access(a[0], a[1], call.store))),
    ("indices", 1, |call, a| Ok(terms::indices(a[0], call.store))),
    ("binds", 2, |call, a| truth(terms::binds(a[0], a[1], call.store))),
    ("replace", 2, |call, a| Ok(terms::replace_pairs(a[0], a[1], call.store))),
    ("differs", 2, |_, a| truth(a[0] != a[1])),
    ("annotate", 2, |call, a| Ok(call.store.list_items(a[1]).map(|added| call.store.annotate_all(a[0], &added)))),
    ("inner_annotations", 1, |call, a| Ok(Some(terms::inner_annotations(a[0], call.store)))),
    ("strip", 2, |call, a| Ok(terms::strip_listed(a[0], a[1], call.store))),
    ("warn", 3, |call, a| call.warn(a[0], a[1], a[2])),
    ("error", 3, |call, a| Err(call.message(a[0], a[1], a[2]))),
];

fn truth(value: bool) -> Reply {
    Ok(Some(if value { Term::TRUE } else { Term::FALSE }))
}

impl Host for ModelHost {
    fn builtin(&self, name: &str, arity: usize) -> Option<BuiltinId> {
        static IDS: LazyLock<FxHashMap<(&str, usize), BuiltinId>> =
            LazyLock::new(|| BUILTINS.iter().zip(0..).map(|(it, id)| ((it.0, it.1), BuiltinId(id))).collect());
        IDS.get(&(name, arity)).copied()
    }

    fn call(
        &mut self,
        id: BuiltinId,
        arguments: &[Term],
        at: Option<Location>,
        store: &mut Store,
    ) -> Result<Option<Term>, HostError> {
        let builtin = BUILTINS[id.0 as usize].2;
        builtin(&mut Call { host: self, store, at }, arguments).map_err(HostError::new)
    }
}
