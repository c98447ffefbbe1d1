//! `let` expressions and calls of functions.

use std::rc::Rc;

use rewrite_engine::Term;
use smallvec::SmallVec;

use super::compile::{Binder, Call, Form, Local, Node, Slot};
use super::fault::{Cause, Fault, Outcome};
use super::functions::{Compiled, FunctionId};
use super::machine::{Context, Definition, Machine};
use super::op::Op;
use super::value::{Kind, Value};
use super::variables::{Provenance, Type, variable_name};

/// What a slot held before a binder took it.
pub(super) struct Saved {
    slot: Slot,
    value: Option<Value>,
    shadow: Option<Option<Value>>,
}

impl Machine<'_> {
    /// Empties a slot for a binder.
    #[inline]
    pub(super) fn save(&mut self, slot: Slot, is_shadowed: bool) -> Saved {
        let shadow = is_shadowed.then(|| self.bind_shadow(slot, None));
        Saved { slot, value: self.world.bind(slot, None), shadow }
    }

    #[inline]
    pub(super) fn restore(&mut self, saved: Saved) {
        self.world.bind(saved.slot, saved.value);
        if let Some(shadow) = saved.shadow {
            self.bind_shadow(saved.slot, shadow);
        }
    }

    pub(super) fn bind(&mut self, slot: Slot, definition: &Node, is_shadowed: bool) -> Outcome<()> {
        let value = self.value(definition)?;
        if is_shadowed {
            let shadow = self.shadow_of(definition, &value);
            self.bind_shadow(slot, Some(shadow));
        }
        self.world.bind(slot, Some(value));
        Ok(())
    }

    pub(super) fn let_expression(&mut self, call: &Call, context: Context) -> Outcome<Value> {
        if let ([Binder::Value(_, definition)], Node::Constant(Value::Bool(true))) =
            (call.binders(), &call.arguments[0])
        {
            return self.definedness(definition);
        }
        let is_shadowed = call.facts.reflects && self.has_shadows();
        let mut saved = SmallVec::<[Saved; 4]>::new();
        let (outer, mark) = (self.enclosing, self.pending.len());
        self.enclosing = if context == Context::Total { Context::Root } else { outer };
        let bound = call.binders().iter().try_for_each(|item| {
            saved.extend(item.slot().map(|slot| self.save(slot, is_shadowed)));
            self.let_item(item, is_shadowed)
        });
        self.enclosing = outer;
        if context == Context::Total {
            self.hoisted.extend(self.pending.drain(mark..));
        }
        let result = bound.and_then(|()| self.evaluate(&call.arguments[0], context));
        saved.into_iter().rev().for_each(|saved| self.restore(saved));
        result
    }

    fn let_item(&mut self, item: &Binder, is_shadowed: bool) -> Outcome<()> {
        match item {
            Binder::Value(slot, definition) => self.bind(*slot, definition, is_shadowed),
            Binder::Condition(condition) => {
                let truth = self.boolean(condition, self.enclosing)?;
                self.require(truth, "a constraint or a domain that this expression needs does not hold")
            }
            Binder::Local(slot, local) => self.bind_local(*slot, local, is_shadowed).map_err(|f| f.located(local.at)),
            Binder::Each(..) => Err(Fault::error("an item of a `let` is `V = E`, `constraint(C)` or `local(V, T, P)`")),
        }
    }

    fn bind_local(&mut self, slot: Slot, local: &Local, is_shadowed: bool) -> Outcome<()> {
        // Under a negation the variable would have to be quantified universally.
        if !matches!(self.enclosing, Context::Root | Context::Positive) && !self.is_checking() {
            let name = variable_name(local.variable, self.store);
            return Err(Fault::error(format!("the variable `{name}` has no definition, and stands in a negative or mixed context"))
                .with_help("give it a definition, or use this expression only outside `not`, `<->`, `bool2int` and the left of `->`"));
        }
        let declared = self.variable_type(&local.declared).map(|declared| self.evaluator.variables.shared(declared))?;
        if declared.is_empty() {
            return Err(Fault::unsatisfied("the domain of this variable is empty"));
        }
        let path = self.path(&local.path)?;
        let value = if self.is_checking() {
            self.witness(local, path, &declared)?
        } else {
            self.instance(local, path, &declared)
        };
        if is_shadowed {
            let shadow = self.in_shadow(|machine| machine.instance(local, path, &declared));
            self.bind_shadow(slot, Some(shadow));
        }
        self.world.bind(slot, Some(value));
        Ok(())
    }

    fn path(&mut self, path: &Node) -> Outcome<Term> {
        let steps = self.array(path, Context::Mixed)?;
        let mut terms = self.terms_of(&steps)?;
        terms.extend(self.scope);
        Ok(self.store.list(&terms))
    }

    /// The decision variable for one instance of a local. Grounding it again gives the same one.
    fn instance(&mut self, local: &Local, path: Term, declared: &Rc<Type>) -> Value {
        let variables = &mut self.evaluator.variables;
        let known = variables.locals.get(&path).copied();
        let number =
            known.filter(|&number| variables.declaration(number).declared.same_as(declared)).unwrap_or_else(|| {
                let variable = self.store.fresh_variable(&variable_name(local.variable, self.store));
                if let Some(at) = local.at.or(self.site) {
                    self.store.locate(variable, at);
                }
                let number = variables.declare(variable, declared.clone(), Provenance::Local(path), self.store);
                variables.locals.insert(path, number);
                number
            });
        self.declared_value(number)
    }

    fn compiled(&mut self, function: FunctionId) -> Outcome<Rc<Compiled>> {
        if let Some(compiled) = &self.evaluator.functions.callees[function].compiled {
            return Ok(compiled.clone());
        }
        let declared = &self.evaluator.model.functions[function];
        let Some(body) = declared.body else {
            return Err(Fault::error(format!("`{}` has no body, so it cannot be checked", declared.name))
                .with_help("give the predicate a definition"));
        };
        let parameters = declared.parameters.iter().map(|&parameter| self.evaluator.code.slot(parameter)).collect();
        let compiled = Rc::new(Compiled { parameters, body: self.compile(body) });
        self.evaluator.functions.callees[function].compiled = Some(compiled.clone());
        Ok(compiled)
    }

    pub(super) fn apply(&mut self, function: FunctionId, call: &Call, context: Context) -> Outcome<Value> {
        if self.evaluator.functions.callees[function].variable.is_some() {
            return self.defined_variable(function).map(|(value, _)| value);
        }
        let values = self.values(&call.arguments)?;
        let mut shadows = None;
        if self.evaluator.functions.callees[function].reflects && self.has_shadows() {
            let each = call.arguments.iter().zip(&values).map(|(node, value)| self.shadow_of(node, value));
            shadows = Some(each.collect());
        }
        let is_total = self.evaluator.model.functions[function].is_total && call.facts.has_locals;
        let is_negated = matches!(self.enclosing, Context::Negative | Context::Mixed);
        let context = if is_total && is_negated && !self.is_checking() { Context::Total } else { context };
        let outer = self.site;
        self.site = call.at.or(outer);
        let result = self.enter(function, values, shadows, context);
        self.site = outer;
        result
    }

    /// Evaluates the body of a function.
    pub fn enter(
        &mut self,
        function: FunctionId,
        values: Vec<Value>,
        shadows: Option<Vec<Value>>,
        context: Context,
    ) -> Outcome<Value> {
        self.within(function, values, shadows, |machine, body| machine.evaluate(body, context))
    }

    /// Does something with the body of a function, while its parameters are bound.
    fn within(
        &mut self,
        function: FunctionId,
        values: Vec<Value>,
        shadows: Option<Vec<Value>>,
        work: impl FnOnce(&mut Self, &Node) -> Outcome<Value>,
    ) -> Outcome<Value> {
        self.step()?;
        self.allow_call()?;
        let compiled = self.compiled(function)?;
        if values.len() != compiled.parameters.len() {
            let (name, wanted) = (&self.evaluator.model.functions[function].name, compiled.parameters.len());
            return Err(Fault::error(format!("`{name}` takes {wanted} arguments, but is given {}", values.len())));
        }
        let mut shadows = shadows.map(Vec::into_iter);
        let mut saved = SmallVec::<[Saved; 4]>::new();
        for (&slot, value) in compiled.parameters.iter().zip(values) {
            let shadow = shadows.as_mut().map(|shadows| self.bind_shadow(slot, shadows.next()));
            saved.push(Saved { slot, value: self.world.bind(slot, Some(value)), shadow });
        }
        self.calls += 1;
        let result = work(self, &compiled.body);
        self.calls -= 1;
        saved.into_iter().for_each(|saved| self.restore(saved));
        result
    }

    /// A global constraint stays a call, unless its arguments are fixed and its definition decides it.
    pub(super) fn global_constraint(&mut self, function: FunctionId, call: &Call, context: Context) -> Outcome<Value> {
        let values = self.values(&call.arguments)?;
        let callee = &self.evaluator.functions.callees[function];
        let is_decidable = self.evaluator.model.functions[function].body.is_some()
            && !self.evaluator.functions.facts(function).has_locals
            && values.iter().all(Value::is_fixed);
        if is_decidable || self.is_checking() {
            let shadows = (callee.reflects && self.has_shadows()).then(|| values.clone());
            let context = if self.is_checking() { context } else { context.optional() };
            let result = self.enter(function, values.clone(), shadows, context)?;
            if result.is_fixed() {
                return Ok(result);
            }
        } else if self.evaluator.model.functions[function].body.is_some() {
            // The rules that take the call whole rely on what its definition asserts.
            self.within(function, values.clone(), None, |machine, body| match body.as_call(Op::Assert) {
                Some(assertion) => machine.diagnose(Op::Assert, &assertion.arguments[..2], context),
                None => Ok(Value::Bool(true)),
            })?;
        }
        self.keep(call, &values, call.facts.kind)
    }

    /// Evaluates a definition once, at the root.
    pub fn defined_variable(&mut self, function: FunctionId) -> Outcome<Definition> {
        if let Some(known) = self.world.definitions.get(&function) {
            return known.clone();
        }
        // A chain of definitions is no recursion, however long it is.
        let outer = (self.enclosing, self.site.take(), self.scope.take(), std::mem::take(&mut self.calls));
        let (mark, hoisted) = (self.pending.len(), std::mem::take(&mut self.hoisted));
        self.enclosing = Context::Root;
        let value = if self.is_checking() { self.check_definition(function) } else { self.definition_value(function) };
        let conditions = self.pending.drain(mark..).chain(std::mem::replace(&mut self.hoisted, hoisted)).collect();
        (self.enclosing, self.site, self.scope, self.calls) = outer;
        let result = value.map(|value| (value, conditions)).map_err(|fault| {
            let fault = fault.located(Some(self.evaluator.model.functions[function].location));
            self.suspect(fault)
        });
        if !result.as_ref().is_err_and(|fault| fault.cause == Cause::Error) {
            self.world.definitions.insert(function, result.clone());
        }
        result
    }

    pub fn definition_value(&mut self, function: FunctionId) -> Outcome<Value> {
        let value = self.enter(function, Vec::new(), None, Context::Mixed)?;
        if let Some(place) = self.evaluator.functions.callees[function].variable.filter(|_| self.valuation.is_none()) {
            self.state_domain(self.evaluator.model.variables[place].declared, &value)?;
        }
        Ok(value)
    }

    /// True, under the conditions for an expression to be defined. Those of a defined variable come out only here.
    pub(super) fn definedness(&mut self, expression: &Node) -> Outcome<Value> {
        match expression.as_call(Op::Apply).map(|call| &call.form) {
            Some(&Form::Function(function)) if self.evaluator.functions.callees[function].variable.is_some() => {
                let (_, conditions) = self.defined_variable(function)?;
                self.pending.extend_from_slice(&conditions);
            }
            _ => drop(self.value(expression)?),
        }
        Ok(Value::Bool(true))
    }

    /// The call with its arguments ground.
    pub(super) fn keep(&mut self, call: &Call, arguments: &[Value], kind: Kind) -> Outcome<Value> {
        let terms = arguments.iter().map(|argument| self.term(argument)).collect::<Outcome<SmallVec<[Term; 4]>>>()?;
        let Some(functor) = self.store.functor(call.term) else { return Ok(Value::Open(call.term, kind)) };
        Ok(Value::Open(self.store.app(functor, &terms), kind))
    }
}
