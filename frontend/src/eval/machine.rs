//! One evaluation: its state, and the relational semantics of partial functions.
//!
//! A partial operation on variables gives a total term, and pushes the condition for being defined on a stack. Each
//! Boolean takes off that stack what its operands pushed, and joins it to its own value. An operation that is surely
//! undefined unwinds to the same place.

use std::rc::Rc;

use rewrite_engine::{Location, Store, Term};
use rustc_hash::FxHashMap;

use super::Evaluator;
use super::compile::{Call, Node, Slot};
use super::fault::{Cause, Fault, Outcome};
use super::functions::FunctionId;
use super::op::Op;
use super::set::Set;
use super::value::{Array, Items, Kind, Value};
use super::variables::variable_name;
use crate::check::Valuation;

/// How a Boolean bears on the truth of its constraint.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Context {
    /// It must hold.
    Root,
    Positive,
    Negative,
    Mixed,
    /// It decides the shape of the model, as a `where` does. Floats compare with no tolerance here.
    Exact,
    /// It is the body of a function that promises to be total, so the constraints of its `let` go to the root.
    Total,
}

impl Context {
    /// The context of one of several alternatives.
    pub fn optional(self) -> Context {
        match self {
            Context::Root => Context::Positive,
            Context::Total => Context::Mixed,
            other => other,
        }
    }

    pub fn negated(self) -> Context {
        match self {
            Context::Root | Context::Positive => Context::Negative,
            Context::Negative => Context::Positive,
            other => other.mixed(),
        }
    }

    pub fn mixed(self) -> Context {
        if self == Context::Exact { self } else { Context::Mixed }
    }
}

/// A result with the conditions that came with it, and when it may be used again.
pub(crate) struct Cached {
    key: Option<(u64, Option<(Context, Context)>)>,
    value: Value,
    conditions: Box<[Term]>,
}

/// The value of a variable with a definition, and the conditions for it to have one.
pub(crate) type Definition = (Value, Rc<[Term]>);

/// What depends on whether variables have values.
#[derive(Default)]
pub(crate) struct World {
    /// Tells cached results of this world from those of others.
    pub epoch: u64,
    pub slots: Vec<Option<Value>>,

    pub definitions: FxHashMap<FunctionId, Outcome<Definition>>,
    /// The declared arrays that have been listed whole.
    pub elements: FxHashMap<u32, Rc<Items>>,
}

impl World {
    /// Sets a slot, and returns what it held.
    #[inline]
    pub fn bind(&mut self, slot: Slot, value: Option<Value>) -> Option<Value> {
        if self.slots.len() <= slot as usize {
            self.slots.resize(slot as usize + 1, None);
        }
        std::mem::replace(&mut self.slots[slot as usize], value)
    }

    #[inline]
    pub fn get(&self, slot: Slot) -> Option<&Value> {
        self.slots.get(slot as usize)?.as_ref()
    }
}

pub(crate) struct Machine<'a> {
    pub evaluator: &'a mut Evaluator,
    pub store: &'a mut Store,
    pub world: World,
    /// The values of variables, if any have one.
    pub valuation: Option<Box<Valuation<'a>>>,
    /// The conditions for being defined that no Boolean has taken yet.
    pub pending: Vec<Term>,
    /// The constraints of total functions that no Boolean at the root has taken yet.
    pub hoisted: Vec<Term>,
    /// The context of the nearest Boolean.
    pub enclosing: Context,
    /// The innermost call of a function that stands in the user's own files.
    pub site: Option<Location>,
    /// The global constraint being unfolded, which tells its locals from those of other calls.
    pub scope: Option<Term>,
    /// Whether division outside functions is total, as in ground terms.
    pub is_total: bool,
    pub calls: usize,
    pub spent: super::limits::Spent,
    depth: usize,
}

impl<'a> Machine<'a> {
    pub fn new(evaluator: &'a mut Evaluator, store: &'a mut Store, world: World) -> Self {
        Machine {
            world,
            valuation: None,
            pending: Vec::new(),
            hoisted: Vec::new(),
            enclosing: Context::Root,
            site: None,
            scope: None,
            is_total: evaluator.is_unrolled,
            calls: 0,
            spent: super::limits::Spent::since(store),
            depth: 0,
            evaluator,
            store,
        }
    }

    pub fn compile(&mut self, term: Term) -> Node {
        self.evaluator.compile(term, self.store)
    }

    /// Compiles and evaluates.
    pub fn run(&mut self, term: Term, context: Context) -> Outcome<Value> {
        let node = self.compile(term);
        self.evaluate(&node, context)
    }

    /// The context matters only to Booleans, and to what passes them on or counts them.
    #[inline(always)]
    pub fn evaluate(&mut self, node: &Node, context: Context) -> Outcome<Value> {
        match node {
            Node::Constant(value) => Ok(value.clone()),
            Node::Bound(slot) => Ok(match self.world.get(*slot) {
                Some(Value::Int(value)) => Value::Int(*value),
                Some(value) => value.clone(),
                None => Value::Open(self.evaluator.code.variables[*slot as usize], Kind::Other),
            }),
            Node::Global(variable) => self.global(*variable),
            Node::Call(call) if call.free.is_empty() => self.cached_call(call, context),
            Node::Call(call) => self.call(call, context),
        }
    }

    /// Evaluates an operand that is no Boolean, or one whose truth can count either way.
    #[inline(always)]
    pub fn value(&mut self, node: &Node) -> Outcome<Value> {
        self.evaluate(node, self.enclosing.mixed())
    }

    /// The context for the operands of arithmetic that grows with them. A number is positive if more of it helps.
    #[inline]
    pub fn monotone(&self, context: Context) -> Context {
        if matches!(context, Context::Positive | Context::Negative) { context } else { self.enclosing.mixed() }
    }

    pub fn values(&mut self, nodes: &[Node]) -> Outcome<Vec<Value>> {
        let mut values = Vec::with_capacity(nodes.len());
        for node in nodes {
            values.push(self.value(node)?);
        }
        Ok(values)
    }

    /// Evaluates what must be a Boolean, even if its facts do not say so.
    #[inline]
    pub fn boolean(&mut self, node: &Node, context: Context) -> Outcome<Value> {
        match node {
            Node::Call(call) if call.facts.kind != Kind::Bool => {
                self.as_nearest_boolean(call, context, |machine| machine.evaluate(node, context))
            }
            _ => self.evaluate(node, context),
        }
    }

    fn cached_call(&mut self, call: &Call, context: Context) -> Outcome<Value> {
        let is_constant = call.facts.is_fixed && !call.facts.reflects && call.facts.kind != Kind::Bool;
        // Contexts matter only to the tolerances of floats in a solution, and to locals, which are not cached.
        let is_sensitive = self.valuation.is_some() && call.op != Op::Array;
        let key = Some((self.world.epoch, is_sensitive.then_some((context, self.enclosing))));
        if let Some(cached) = call.cache.borrow().as_ref().filter(|cached| cached.key.is_none() || cached.key == key) {
            self.pending.extend_from_slice(&cached.conditions);
            return Ok(cached.value.clone());
        }
        let mark = self.pending.len();
        let value = self.call(call, context)?;
        // The answer check tries several values for a local, and `unfold` makes new ones for each call.
        if !call.facts.has_locals {
            let key = if is_constant && self.pending.len() == mark { None } else { key };
            let cached = Cached { key, value: value.clone(), conditions: self.pending[mark..].into() };
            *call.cache.borrow_mut() = Some(Box::new(cached));
        }
        Ok(value)
    }

    #[inline(always)]
    fn call(&mut self, call: &Call, context: Context) -> Outcome<Value> {
        if call.quick_height.is_some()
            && (call.facts.is_fixed || self.valuation.is_some())
            && let Some(value) = self.quick(call)
        {
            if call.facts.kind == Kind::Int {
                return Ok(Value::Int(value));
            }
            // Why a constraint is false takes the long way to find out.
            if value != 0 || context != Context::Root {
                return Ok(Value::Bool(value != 0));
            }
        }
        self.call_generally(call, context)
    }

    #[inline(never)]
    fn call_generally(&mut self, call: &Call, context: Context) -> Outcome<Value> {
        self.depth += 1;
        let result = if self.depth.is_multiple_of(8) {
            stacker::maybe_grow(512 << 10, 8 << 20, || self.perform(call, context))
        } else {
            self.perform(call, context)
        };
        self.depth -= 1;
        match result {
            Ok(Value::Open(term, kind)) => {
                if let Some(at) = call.at.or(self.site) {
                    self.store.locate(term, at);
                }
                Ok(Value::Open(term, kind))
            }
            Err(fault) => Err(fault.located(call.at)),
            constant => constant,
        }
    }

    #[inline(always)]
    fn perform(&mut self, call: &Call, context: Context) -> Outcome<Value> {
        if call.facts.kind == Kind::Bool {
            self.as_nearest_boolean(call, context, |machine| machine.dispatch(call, context))
        } else {
            self.dispatch(call, context)
        }
    }

    #[inline]
    fn as_nearest_boolean(
        &mut self,
        call: &Call,
        context: Context,
        operation: impl Fn(&mut Self) -> Outcome<Value>,
    ) -> Outcome<Value> {
        if call.facts.has_locals && self.is_checking() {
            return self.search_witnesses(call.term, &|machine| machine.absorb(call, context, &operation));
        }
        self.absorb(call, context, &operation)
    }

    #[inline]
    pub(super) fn absorb(
        &mut self,
        call: &Call,
        context: Context,
        operation: &impl Fn(&mut Self) -> Outcome<Value>,
    ) -> Outcome<Value> {
        let (outer, mark) = (std::mem::replace(&mut self.enclosing, context), self.pending.len());
        let result = operation(self);
        self.enclosing = outer;
        if context == Context::Root && !self.hoisted.is_empty() {
            self.pending.append(&mut self.hoisted);
        }
        match result {
            Ok(Value::Bool(false)) => {
                self.pending.truncate(mark);
                self.note_failure(call, context, None);
                Ok(Value::Bool(false))
            }
            Ok(value) if self.pending.len() == mark => Ok(value),
            Ok(value) => {
                let conditions = self.take_conditions(mark)?;
                self.and(conditions, value)
            }
            Err(fault) => {
                self.pending.truncate(mark);
                let fault = match fault.cause {
                    Cause::Error => return Err(fault),
                    _ if context == Context::Root => self.suspect(fault.located(call.at)),
                    _ => fault,
                };
                self.note_failure(call, context, Some(fault));
                Ok(Value::Bool(false))
            }
        }
    }

    /// Warns if a constraint fails at the root because a fixed value is undefined, since that is seldom meant.
    pub fn suspect(&mut self, mut fault: Fault) -> Fault {
        if fault.cause == Cause::Undefined && self.valuation.is_none() {
            let mut warning = fault.clone().with_help("an undefined value makes its constraint false");
            warning.trail = self.bindings();
            self.evaluator.warnings.push(warning.into_diagnostic(&self.evaluator.model.sources).warning());
            fault.cause = Cause::Unsatisfied;
        }
        fault
    }

    /// The integers that the model's own loops and calls have bound, for a message.
    fn bindings(&self) -> Vec<String> {
        let bound = self.world.slots.iter().zip(&self.evaluator.code.variables);
        let own = bound.filter(|&(_, &variable)| self.evaluator.own_location(variable, self.store).is_some());
        own.filter_map(|(value, &variable)| {
            Some(format!("{} = {}", variable_name(variable, self.store), value.as_ref()?.as_int()?))
        })
        .collect()
    }

    /// The conjunction of the conditions above a mark, which leave the stack.
    pub fn take_conditions(&mut self, mark: usize) -> Outcome<Value> {
        let conditions = self.pending.drain(mark..).collect();
        self.junction(Op::And, conditions)
    }

    /// Makes the present expression defined only where a Boolean holds.
    pub fn require(&mut self, condition: Value, otherwise: &str) -> Outcome<()> {
        match condition {
            Value::Bool(true) => Ok(()),
            Value::Bool(false) => Err(Fault::unsatisfied(otherwise)),
            Value::Open(term, _) => {
                self.pending.push(term);
                Ok(())
            }
            other => Err(self.mismatch("a Boolean", &other)),
        }
    }

    /// Evaluates something that counts only in some solutions. Gives its value, if it can have one, and the condition
    /// for that.
    pub fn guarded(&mut self, part: impl FnOnce(&mut Self) -> Outcome<Value>) -> Outcome<(Option<Value>, Value)> {
        let (outer, mark) = (self.enclosing, self.pending.len());
        self.enclosing = outer.optional();
        let result = part(self);
        self.enclosing = outer;
        let conditions = self.take_conditions(mark)?;
        match result {
            Ok(value) => Ok((Some(value), conditions)),
            Err(fault) if fault.cause == Cause::Error => Err(fault),
            Err(_) => Ok((None, Value::Bool(false))),
        }
    }

    #[inline]
    pub fn build(&mut self, op: Op, arguments: &[Term]) -> Term {
        self.store.app(self.evaluator.vocabulary.symbol(op), arguments)
    }

    /// The call of an operation on values that do not decide it.
    pub fn residual(&mut self, op: Op, operands: &[&Value], kind: Kind) -> Outcome<Value> {
        let mut terms = smallvec::SmallVec::<[Term; 3]>::new();
        for operand in operands {
            terms.push(self.term(operand)?);
        }
        Ok(Value::Open(self.build(op, &terms), kind))
    }

    /// The error for a value of the wrong sort, which only a rule or a variable in place of a parameter can cause.
    #[cold]
    pub fn mismatch(&mut self, wanted: &str, found: &Value) -> Fault {
        let shown = self.describe(found);
        if matches!(found, Value::Open(..)) {
            return Fault::error(format!("expected {wanted}, but `{shown}` is not known before solving"));
        }
        Fault::error(format!("expected {wanted}, but found `{shown}`"))
    }

    #[inline]
    pub fn integer(&mut self, node: &Node) -> Outcome<i64> {
        let value = self.value(node)?;
        value.as_int().ok_or_else(|| self.mismatch("a finite integer", &value))
    }

    #[inline]
    pub fn array(&mut self, node: &Node, context: Context) -> Outcome<Rc<Array>> {
        match self.evaluate(node, context)? {
            Value::Array(array) => Ok(array),
            other => self.coerce_to_array(other),
        }
    }

    pub fn fixed_set(&mut self, node: &Node) -> Outcome<Rc<Set>> {
        match self.value(node)? {
            Value::Set(set) => Ok(set),
            other => Err(self.mismatch("a fixed set", &other)),
        }
    }

    pub fn text(&mut self, node: &Node) -> Outcome<Rc<String>> {
        match self.value(node)? {
            Value::Text(text) => Ok(text),
            other => Err(self.mismatch("a string", &other)),
        }
    }
}
