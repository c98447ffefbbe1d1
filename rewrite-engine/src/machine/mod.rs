//! Normalisation.
//!
//! The machine is an innermost interpreter. A redex is its functor and its normalised arguments on the value stack,
//! and enters the store only if no rule applies. The root of a body replaces the redex in a loop; other calls recurse,
//! on stack segments that are added as needed.
//!
//! A normal form is marked, so it is never looked at again. If finding that out consulted the context, the mark is a
//! *stamp*, which holds only until the context changes.

mod context;
mod firing;
mod history;
mod index;
mod joins;
mod limits;
mod matcher;
mod operands;
mod profile;
mod reduce;
mod special;
mod task;
mod working_set;

use crate::code::Code;
use crate::{Host, Location, Observer, RewriteError, RuleSet, Run, Store, Term, TermMap};

use context::Context;
use history::Histories;
use limits::Budget;
use profile::Profiler;
use working_set::WorkingSet;

/// The run is over; the reason is in the [`Budget`].
struct Halt;

type Flow<T> = Result<T, Halt>;

struct Machine<'r, 'a> {
    code: &'r Code,
    store: &'a mut Store,
    host: &'a mut dyn Host,
    observer: Option<&'a mut dyn Observer>,
    profiler: Option<Profiler<'a>>,
    budget: Budget<'a>,
    /// Arguments and registers.
    stack: Vec<Term>,
    /// The normalised operands of the AC terms being gathered.
    operands: Vec<Term>,
    /// The location of the innermost term being rewritten that has one.
    at: Option<Location>,
    /// The mark of a term that is normal in every context.
    normal: u32,
    /// The working sets in use, outermost first.
    sets: Vec<WorkingSet>,
    spare_sets: Vec<WorkingSet>,
    /// Whether the first of `sets` is the root conjunction.
    root_is_open: bool,
    context: Context,
    histories: Histories,
    /// What the projection being run has emitted.
    keys: Vec<u32>,
    /// Conjuncts on their way to the root.
    top_level: Vec<Term>,
    memo: TermMap<Term>,
}

pub(crate) fn normalise(
    rules: &RuleSet,
    term: Term,
    store: &mut Store,
    host: &mut dyn Host,
    run: &mut Run<'_>,
) -> Result<Term, RewriteError> {
    let mut machine = Machine {
        code: &rules.code,
        observer: run.observer.as_deref_mut().map(|observer| observer as &mut dyn Observer),
        profiler: run.profile.as_mut().map(|profile| Profiler::new(profile, rules.len())),
        budget: Budget::new(run.limits, run.stop, store),
        stack: Vec::new(),
        operands: Vec::new(),
        at: store.location(term),
        normal: store.begin_run(),
        sets: Vec::new(),
        spare_sets: Vec::new(),
        root_is_open: false,
        context: Context::new(),
        histories: Histories::default(),
        keys: Vec::new(),
        top_level: Vec::new(),
        memo: TermMap::default(),
        store,
        host,
    };
    let result = machine.root(term);
    machine.store.end_run();
    run.steps += machine.budget.steps;
    result.map_err(|Halt| machine.budget.into_error(rules, machine.at))
}
