//! Runs a saturation stage over a model: finds its small expressions, and replaces each by a cheaper equal one.
//!
//! An expression ends at data, at annotations and at whatever binds variables. These are leaves to the rules, and
//! the expressions inside them are saturated on their own.

mod facts;
mod linear_size;
mod spelling;

use rewrite_engine::{Equivalences, Firing, Host, Measure, Observer, RewriteError, Run};
use rewrite_engine::{SaturationLimits, Step, Store, Symbol, Term, TermSize};
use rustc_hash::FxHashMap;

use super::tracing::Watcher;
use super::{Cost, Saturation};
use crate::builtins::deep;
use facts::{Facts, Memory};

/// Functors that make items, bind variables or name array elements, rather than compute.
const BOUNDARIES: &[&str] = &[
    "model",
    "constraint",
    "solve",
    "minimize",
    "maximize",
    "block",
    "lazy",
    "comprehension",
    "let",
    "apply",
    "[]",
    "[|]",
];

/// Functors with nothing inside that saturation may change.
const CLOSED: &[&str] = &["var", "parameter", "local", "colgen_link", "quote"];

/// One run of a saturation stage.
pub(super) struct Pass {
    settings: Saturation,
    memory: Memory,
    has_work: FxHashMap<Term, bool>,
    improved: FxHashMap<Term, Term>,
}

impl Pass {
    pub(super) fn new(settings: Saturation) -> Self {
        Pass { settings, memory: Memory::default(), has_work: FxHashMap::default(), improved: FxHashMap::default() }
    }

    fn facts<'a>(&'a mut self, store: &'a mut Store, host: &'a mut dyn Host) -> Facts<'a> {
        Facts { memory: &mut self.memory, store, host }
    }

    /// Whether anything within `term` could be made cheaper.
    pub(super) fn has_work(&mut self, term: Term, store: &mut Store, host: &mut dyn Host) -> bool {
        if store.arguments(term).is_empty() || has_functor(term, CLOSED, store) {
            return false;
        }
        if let Some(&known) = self.has_work.get(&term) {
            return known;
        }
        let found = self.is_costly(term, store, host)
            || (0..store.arguments(term).len())
                .any(|at| deep(|| self.has_work(store.arguments(term)[at], store, host)));
        self.has_work.insert(term, found);
        found
    }

    /// Whether the top of `term` adds to the cost something that a rule could save.
    fn is_costly(&mut self, term: Term, store: &mut Store, host: &mut dyn Host) -> bool {
        match self.settings.cost {
            Cost::LinearSize => self.facts(store, host).is_nonlinear(term),
            Cost::TermSize => !self.facts(store, host).is_fixed(term),
        }
    }

    pub(super) fn run(
        &mut self,
        term: Term,
        rules: &Equivalences,
        store: &mut Store,
        host: &mut dyn Host,
        run: &mut Run,
        watcher: &mut Watcher,
    ) -> Result<Term, RewriteError> {
        let budget = self.settings.total;
        Walk { pass: self, rules, store, host, run, watcher, budget }.improve(term)
    }
}

impl Measure for Pass {
    fn cost(&mut self, term: Term, store: &mut Store, host: &mut dyn Host) -> u64 {
        match self.settings.cost {
            Cost::LinearSize => linear_size::linear_size(term, &mut self.facts(store, host)),
            Cost::TermSize => TermSize.cost(term, store, host),
        }
    }

    fn is_opaque(&mut self, term: Term, store: &mut Store, host: &mut dyn Host) -> bool {
        store.arguments(term).is_empty()
            || !store.annotations(term).is_empty()
            || has_functor(term, BOUNDARIES, store)
            || has_functor(term, CLOSED, store)
            || self.facts(store, host).is_fixed(term)
    }
}

fn has_functor(term: Term, names: &[&str], store: &Store) -> bool {
    store.functor(term).is_some_and(|functor| names.contains(&store.name(functor)))
}

struct Walk<'a, 'r, 'w> {
    pass: &'a mut Pass,
    rules: &'a Equivalences,
    store: &'a mut Store,
    host: &'a mut dyn Host,
    run: &'a mut Run<'r>,
    watcher: &'a mut Watcher<'w>,
    /// How many more nodes all e-graphs together may have.
    budget: usize,
}

type Rewritten = Result<Term, RewriteError>;

impl Walk<'_, '_, '_> {
    fn improve(&mut self, term: Term) -> Rewritten {
        if let Some(&known) = self.pass.improved.get(&term) {
            return Ok(known);
        }
        if self.budget == 0 || !self.pass.has_work(term, self.store, self.host) {
            return Ok(term);
        }
        let (bare, annotations) = (self.store.bare(term), self.store.annotations(term).to_vec());
        let improved = deep(|| self.improve_bare(bare))?;
        let improved = self.store.annotate_all(improved, &annotations);
        self.pass.improved.insert(term, improved);
        Ok(improved)
    }

    fn improve_bare(&mut self, term: Term) -> Rewritten {
        match (self.store.functor(term).map_or("", |functor| self.store.name(functor)), self.store.arguments(term)) {
            ("comprehension", &[body, _]) => self.replace_in(term, body, Self::improve),
            ("let", &[items, _]) => self.map_arguments(term, |this, part| match part == items {
                true => this.improve_items(items),
                false => this.improve(part),
            }),
            _ => {
                let expression = spelling::spread(term, self.store);
                let (mut room, mut is_costly) = (self.pass.settings.size, false);
                if !self.is_expression(expression, &mut room, &mut is_costly) || !is_costly {
                    return self.map_arguments(term, Self::improve);
                }
                let inner = self.improve_leaves(expression)?;
                let best = self.saturate(inner)?;
                Ok(if best == expression {
                    term
                } else {
                    spelling::gathered(best, self.store.location(term), self.store)
                })
            }
        }
    }

    /// The `=` of a definition is no comparison.
    fn improve_items(&mut self, list: Term) -> Rewritten {
        let Some(mut items) = self.store.list_items(list) else { return Ok(list) };
        for item in &mut items {
            *item = match (self.store.functor(*item), self.store.arguments(*item)) {
                (Some(Symbol::EQUALS), &[_, value]) => self.replace_in(*item, value, Self::improve)?,
                _ => self.improve(*item)?,
            };
        }
        Ok(self.store.list(&items))
    }

    /// Whether `term` fits in `room` and may be rearranged. Notes whether it has an operator worth the try.
    fn is_expression(&mut self, term: Term, room: &mut usize, is_costly: &mut bool) -> bool {
        let Some(left) = room.checked_sub(1) else { return false };
        *room = left;
        if self.pass.is_opaque(term, self.store, self.host) {
            return !self.pass.facts(self.store, self.host).may_fail(term);
        }
        *is_costly |= self.pass.is_costly(term, self.store, self.host);
        let arguments = self.store.arguments(term).to_vec();
        !has_functor(term, &["assert"], self.store)
            && arguments.into_iter().all(|argument| deep(|| self.is_expression(argument, room, is_costly)))
    }

    fn improve_leaves(&mut self, term: Term) -> Rewritten {
        match self.pass.is_opaque(term, self.store, self.host) {
            true => self.improve(term),
            false => deep(|| self.map_arguments(term, Self::improve_leaves)),
        }
    }

    fn replace_in(&mut self, term: Term, part: Term, change: fn(&mut Self, Term) -> Rewritten) -> Rewritten {
        self.map_arguments(term, |this, argument| if argument == part { change(this, part) } else { Ok(argument) })
    }

    fn map_arguments(&mut self, term: Term, mut change: impl FnMut(&mut Self, Term) -> Rewritten) -> Rewritten {
        let arguments = self.store.arguments(term).to_vec();
        let changed = arguments.iter().map(|&argument| change(self, argument)).collect::<Result<Vec<_>, _>>()?;
        Ok(spelling::with_arguments(term, &changed, self.store))
    }

    /// Only the chain that leads to the result counts as firings.
    fn saturate(&mut self, term: Term) -> Rewritten {
        let Saturation { nodes, iterations, .. } = self.pass.settings;
        let limits = SaturationLimits { nodes: nodes.min(self.budget), iterations };
        let mut gate = self.watcher.gate();
        let mut run = Run { observer: Some(&mut gate), profile: self.run.profile.take(), ..*self.run };
        let outcome = self.rules.improve(term, self.pass, limits, self.store, self.host, &mut run);
        self.run.profile = run.profile;
        let outcome = outcome?;
        self.budget = self.budget.saturating_sub(outcome.nodes);
        let mut before = term;
        for Step { rule, term: after, .. } in outcome.steps.into_iter().flatten() {
            if !self.watcher.allow(rule) {
                break;
            }
            if self.watcher.watches(rule) {
                self.watcher.fired(&Firing { rule, before, after, context: &[], location: None }, self.store);
            }
            before = after;
        }
        Ok(before)
    }
}
