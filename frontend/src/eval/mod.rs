//! The partial evaluator, which gives terms their meaning.
//!
//! One evaluator serves for parameters, for unrolling, for the answer check and for output. A term is compiled to a
//! tree ([`compile`]), and a [`machine`] evaluates that to a [`value`]: a constant, or a ground term where decision
//! variables remain. Give every variable a value and the same code gives only constants, so the check and the
//! unrolling cannot disagree on what an operation means.
//!
//! To add a built-in function, declare it in `builtins.mzn`, name it in [`op`], give its kind in [`facts`], and
//! perform it from [`dispatch`].

mod access;
mod arithmetic;
pub(crate) mod arrays;
mod bounds;
mod compare;
pub(crate) mod compile;
mod declarations;
mod dispatch;
pub(crate) mod facts;
pub(crate) mod fault;
pub(crate) mod functions;
mod interval;
mod items;
mod limits;
mod logic;
mod loops;
pub(crate) mod machine;
mod numeric;
pub(crate) mod op;
mod queries;
mod quick;
mod reflect;
pub(crate) mod reify;
mod scope;
pub(crate) mod set;
pub(crate) mod set_operations;
pub(crate) mod show;
mod strided;
mod strings;
pub(crate) mod substitute;
pub(crate) mod tolerance;
pub(crate) mod value;
pub(crate) mod variables;

use std::rc::Rc;

use rewrite_engine::{Store, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Diagnostic, Model};
use facts::Facts;
use fault::{Cause, Fault, Outcome};
pub use limits::EvalLimits;
use machine::{Context, Machine, World};
use op::Op;
pub use tolerance::FLOAT_TOLERANCE;
pub use value::Kind;
use value::Value;
pub use variables::Origin;
use variables::Role;

/// Runs one level of a recursion over a term, on a new piece of stack if this one is nearly used up.
#[inline]
pub(crate) fn deep<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 8 << 20, level)
}

/// A model with its parameters evaluated, and the decision variables made so far.
///
/// It grounds terms, answers questions about them, prints them, and checks solutions. Every call must be given the
/// store in which the model was loaded.
pub struct Evaluator {
    pub(crate) model: Model,
    pub(crate) vocabulary: op::Vocabulary,
    pub(crate) variables: variables::Variables,
    pub(crate) parameters: Vec<Option<Value>>,
    pub(crate) functions: functions::Functions,
    inference: facts::Inference,
    pub(crate) code: compile::Code,
    pub(crate) cache: bounds::BoundsCache,
    /// The declared domains of variables with definitions, by the ground terms of those.
    stated_domains: FxHashMap<Term, Rc<set::Set>>,
    /// The declarations being evaluated.
    under_way: FxHashSet<Term>,
    /// The world of grounding, between calls.
    world: World,
    /// The world in which the answer check asks what was known before solving.
    pub(crate) shadow: World,
    epochs: u64,
    pub(crate) limits: EvalLimits,
    stop: Box<dyn Fn() -> bool>,
    warnings: Vec<Diagnostic>,
    /// The type of the latest new variable, as a term and evaluated.
    last_fresh: Option<(Term, Rc<variables::Type>)>,
    pub(crate) is_unrolled: bool,
    pub(crate) is_answering: bool,
}

impl Evaluator {
    /// Evaluates and checks the parameters, and declares the variables.
    ///
    /// This and later evaluations ask `stop` now and then, and end with an error once it says so.
    pub fn new(
        model: Model,
        store: &mut Store,
        limits: EvalLimits,
        stop: Box<dyn Fn() -> bool>,
    ) -> Result<Self, Diagnostic> {
        let mut evaluator = Evaluator {
            vocabulary: op::Vocabulary::new(store),
            variables: <_>::default(),
            parameters: vec![None; model.parameters.len()],
            functions: functions::Functions::new(&model, store),
            inference: <_>::default(),
            code: <_>::default(),
            cache: <_>::default(),
            stated_domains: <_>::default(),
            under_way: <_>::default(),
            world: World::default(),
            shadow: World { epoch: 1, ..World::default() },
            epochs: 1,
            warnings: Vec::new(),
            last_fresh: None,
            is_unrolled: false,
            is_answering: false,
            model,
            limits,
            stop,
        };
        evaluator.assign_roles(store);
        evaluator.analyse_functions(store);
        evaluator.evaluate(store, None, |machine| {
            (0..machine.evaluator.parameters.len()).try_for_each(|place| machine.parameter(place).map(drop))?;
            let variables: Vec<_> = machine.evaluator.model.variables.iter().map(|variable| variable.term).collect();
            variables.into_iter().try_for_each(|variable| machine.global(variable).map(drop))
        })?;
        evaluator.code.forget();
        evaluator.facts(evaluator.model.term, store);
        Ok(evaluator)
    }

    fn assign_roles(&mut self, store: &Store) {
        for (place, parameter) in (0..).zip(&self.model.parameters) {
            self.variables.set_role(parameter.variable, Role::Parameter(place), store);
            self.inference.bind(parameter.variable, Facts::of_type(parameter.declared, true, store));
        }
        for (place, variable) in (0..).zip(&self.model.variables) {
            self.variables.set_role(variable.term, Role::Awaited(place), store);
            self.inference.bind(variable.term, Facts::of_type(variable.declared, false, store));
        }
    }

    /// The model as it was loaded.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// What grounding has found suspect since the last call.
    pub fn take_warnings(&mut self) -> Vec<Diagnostic> {
        std::mem::take(&mut self.warnings)
    }

    pub(crate) fn new_world(&mut self) -> World {
        self.epochs += 1;
        World { epoch: self.epochs, ..World::default() }
    }

    /// Runs a machine in the world of grounding. An error with no place of its own is at `subject`.
    pub(crate) fn evaluate<T>(
        &mut self,
        store: &mut Store,
        subject: Option<Term>,
        work: impl FnOnce(&mut Machine) -> Outcome<T>,
    ) -> Result<T, Diagnostic> {
        let world = std::mem::take(&mut self.world);
        let mut machine = Machine::new(self, store, world);
        let result = deep(|| work(&mut machine));
        self.world = machine.world;
        self.code.forget_if_large();
        let at = subject.and_then(|subject| store.location(subject));
        result.map_err(|fault| fault.located(at).into_diagnostic(&self.model.sources))
    }

    /// Unrolls a closed term to a ground one. A Boolean is taken to be at the root of a constraint.
    ///
    /// `var(X, Type)` and `parameter(X)` keep `X` as it is.
    pub fn ground(&mut self, term: Term, store: &mut Store) -> Result<Term, Diagnostic> {
        self.evaluate(store, Some(term), |machine| machine.ground(term, Context::Root)?.ok_or_else(needs_boolean))
    }

    /// Like [`Evaluator::ground`], with variables standing for closed terms. Functions do not see those.
    pub fn ground_with(
        &mut self,
        term: Term,
        bindings: &[(Term, Term)],
        store: &mut Store,
    ) -> Result<Term, Diagnostic> {
        let is_global = |&(variable, _): &(Term, Term)| self.variables.role(variable, store) != Role::None;
        if bindings.iter().any(is_global) || !bindings.iter().all(|&(_, value)| self.is_fixed(value, store)) {
            let term = substitute::substitute(term, &mut bindings.iter().copied().collect(), store);
            return self.ground(term, store);
        }
        self.evaluate(store, Some(term), |machine| {
            let values =
                bindings.iter().map(|&(_, value)| machine.run(value, Context::Mixed)).collect::<Outcome<Vec<_>>>()?;
            let mut saved = Vec::new();
            for (&(variable, term), value) in bindings.iter().zip(values) {
                let facts = machine.evaluator.facts(term, machine.store);
                machine.evaluator.inference.bind(variable, facts);
                let slot = machine.evaluator.code.slot(machine.store.bare(variable));
                saved.push((slot, machine.world.bind(slot, Some(value))));
            }
            let result = machine.ground(term, Context::Root);
            saved.into_iter().rev().for_each(|(slot, value)| drop(machine.world.bind(slot, value)));
            result?.ok_or_else(needs_boolean)
        })
    }

    /// Grounds a part of a constraint. Gives nothing if it is undefined, or is no Boolean and not always defined.
    pub fn try_ground(&mut self, term: Term, store: &mut Store) -> Result<Option<Term>, Diagnostic> {
        self.evaluate(store, Some(term), |machine| match machine.ground(term, Context::Positive) {
            Err(fault) if fault.cause != Cause::Error => Ok(None),
            result => result,
        })
    }

    /// The ground definition of a call of a global constraint, if it has one.
    ///
    /// If the definition has variables of its own, it is right only where the call is not negated.
    pub fn unfold(&mut self, call: Term, store: &mut Store) -> Result<Option<Term>, Diagnostic> {
        let function = self.functions.called_by(call, Op::Unknown, store);
        let Some(function) = function.filter(|&function| self.model.functions[function].body.is_some()) else {
            return Ok(None);
        };
        self.evaluate(store, Some(call), |machine| {
            let compile::Node::Call(compiled) = machine.compile(machine.store.bare(call)) else { return Ok(None) };
            (machine.site, machine.scope) = (machine.store.location(call), Some(compiled.term));
            let value = machine.absorb(&compiled, Context::Positive, &|machine: &mut Machine| {
                let arguments = machine.values(&compiled.arguments)?;
                machine.enter(function, arguments, None, Context::Positive)
            })?;
            machine.conclude(value)
        })
    }

    /// Says whether the terms to come are ground ones, in which division is total.
    ///
    /// It holds for grounding, for [`Evaluator::truth`] and for printing, but not inside the model's functions.
    pub fn mark_unrolled(&mut self, is_unrolled: bool) {
        if self.is_unrolled != is_unrolled {
            self.is_unrolled = is_unrolled;
            self.code.forget();
        }
    }
}

fn needs_boolean() -> Fault {
    Fault::error("this expression is not always defined, so it can be unrolled only inside a constraint")
}

impl Machine<'_> {
    fn ground(&mut self, term: Term, context: Context) -> Outcome<Option<Term>> {
        self.enclosing = context;
        let node = self.compile(term);
        let is_boolean = self.evaluator.facts(term, self.store).kind == Kind::Bool;
        let value = self.evaluate(&node, if is_boolean { context } else { Context::Mixed })?;
        self.conclude(value)
    }

    /// The term of a final value, joined by the conditions that are left, if it can be.
    pub(crate) fn conclude(&mut self, mut value: Value) -> Outcome<Option<Term>> {
        self.pending.append(&mut self.hoisted);
        if !self.pending.is_empty() {
            if !matches!(value, Value::Bool(_) | Value::Open(_, Kind::Bool | Kind::Other)) {
                return Ok(None);
            }
            let conditions = self.take_conditions(0)?;
            value = self.and(conditions, value)?;
        }
        self.term(&value).map(Some)
    }
}
