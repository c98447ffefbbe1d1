//! The items of a model, annotations, and the terms of a design model.

use rewrite_engine::Term;
use rustc_hash::FxHashMap;

use super::compile::{Call, Node};
use super::fault::{Cause, Fault, Outcome};
use super::machine::{Context, Machine};
use super::op::Op;
use super::substitute::substitute;
use super::value::{Contents, Kind, Value};

impl Machine<'_> {
    pub(super) fn item(&mut self, call: &Call, context: Context) -> Outcome<Value> {
        if self.valuation.is_some() {
            return self.truth_of_item(call, context);
        }
        match (call.op, &*call.arguments) {
            (Op::Var, _) => self.declaration_item(call.term),
            (Op::Parameter, _) => Ok(Value::Open(call.term, Kind::Bool)),
            (Op::Solve, _) => self.solve_item(call),
            (Op::Constraint | Op::Block | Op::Lazy, [labels @ .., constraint]) => {
                let mut values = self.values(labels)?;
                values.push(self.boolean(constraint, context)?);
                self.keep(call, &values, Kind::Bool)
            }
            (_, arguments) => {
                let values = self.values(arguments)?;
                self.keep(call, &values, Kind::Bool)
            }
        }
    }

    /// What an item means for the values of variables.
    fn truth_of_item(&mut self, call: &Call, context: Context) -> Outcome<Value> {
        match (call.op, &*call.arguments) {
            (Op::Constraint | Op::Block | Op::Lazy, [.., constraint]) => self.boolean(constraint, context),
            (Op::Link, [originals, master, _]) => {
                let originals = self.array(originals, Context::Mixed)?;
                let (originals, master) = (self.items(&originals)?, self.value(master)?);
                let total = match &**originals {
                    [only] => only.clone(),
                    several => self.combine(Op::Plus, several.iter().cloned())?,
                };
                self.compare_in(Op::Equal, master, total, context)
            }
            (Op::Solve, [goal]) => {
                let Node::Call(goal) = goal else { return Ok(Value::Bool(true)) };
                let mark = self.pending.len();
                self.values(&goal.arguments)?;
                self.take_conditions(mark)
            }
            _ => Ok(Value::Bool(true)),
        }
    }

    /// `var(X, Type)` with its type evaluated. `X` stays whole, so that no element is made for it.
    fn declaration_item(&mut self, item: Term) -> Outcome<Value> {
        let &[variable, declared] = self.store.arguments(item) else { return Ok(Value::Open(item, Kind::Bool)) };
        let declared = self.evaluator.compile_type(declared, self.store);
        let declared = self.variable_type(&declared)?;
        let type_term = self.evaluator.type_term(&declared, self.store);
        let item = self.build(Op::Var, &[variable, type_term]);
        self.with_root_conditions(item, Value::Bool(!declared.is_empty()))
    }

    /// An objective has no Boolean around it, so its conditions become a constraint.
    fn solve_item(&mut self, call: &Call) -> Outcome<Value> {
        let mark = self.pending.len();
        let goal = self.value(&call.arguments[0]);
        self.pending.append(&mut self.hoisted);
        let (goal, defined) = match goal {
            Ok(goal) => (self.term(&goal)?, self.take_conditions(mark)?),
            Err(fault) if fault.cause == Cause::Error => return Err(fault),
            Err(fault) => {
                self.suspect(fault);
                (self.store.atom("satisfy"), Value::Bool(false))
            }
        };
        self.pending.truncate(mark);
        let item = self.build(Op::Solve, &[goal]);
        self.with_root_conditions(item, defined)
    }

    fn with_root_conditions(&mut self, item: Term, conditions: Value) -> Outcome<Value> {
        if matches!(conditions, Value::Bool(true)) {
            return Ok(Value::Open(item, Kind::Bool));
        }
        let constraint = self.residual(Op::Constraint, &[&conditions], Kind::Bool)?;
        self.and(Value::Open(item, Kind::Bool), constraint)
    }

    /// Annotations stay on a Boolean that is not fixed, and on what is not understood.
    pub(super) fn annotated(&mut self, parts: &[Node], context: Context) -> Outcome<Value> {
        let value = self.evaluate(&parts[0], context)?;
        let Value::Open(term, kind @ (Kind::Bool | Kind::Other)) = value else { return Ok(value) };
        if self.valuation.is_some() {
            return Ok(value);
        }
        let mark = self.pending.len();
        let mut annotations = Vec::with_capacity(parts.len() - 1);
        for annotation in &parts[1..] {
            match self.value(annotation) {
                Ok(annotation) => annotations.push(self.term(&annotation)?),
                // It mentions a variable whose definition cannot hold, and a constraint says so.
                Err(fault) if fault.cause == Cause::Unsatisfied => {}
                Err(fault) => return Err(fault.fatal()),
            }
        }
        self.pending.truncate(mark);
        let is_item = |term: Term| matches!(self.split(term).0, Op::Solve | Op::Var);
        let comes_with_constraint = matches!(&parts[0], Node::Call(call) if is_item(call.term)) && !is_item(term);
        let mut targets = if comes_with_constraint { self.store.arguments(term).to_vec() } else { vec![term] };
        for target in &mut targets {
            if !comes_with_constraint || self.split(*target).0 != Op::Constraint {
                *target = self.store.annotate_all(*target, &annotations);
            }
        }
        Ok(Value::Open(self.build(Op::And, &targets), kind))
    }

    /// The quoted term with the values of enclosing binders put in.
    pub(super) fn quote(&mut self, call: &Call, context: Context) -> Outcome<Value> {
        if self.valuation.is_some() {
            return self.evaluate(&call.arguments[0], context);
        }
        let mut values = FxHashMap::default();
        for &slot in &call.free {
            if let Some(value) = self.world.get(slot).cloned() {
                let term = match self.whole_variable(&value) {
                    Some(variable) => variable,
                    None => self.term(&value)?,
                };
                values.insert(self.evaluator.code.variables[slot as usize], term);
            }
        }
        Ok(Value::Open(substitute(call.term, &mut values, self.store), Kind::Other))
    }

    /// The variable that stands for an array, if it is a declared one in its own shape.
    fn whole_variable(&self, value: &Value) -> Option<Term> {
        let Value::Array(array) = value else { return None };
        let Contents::Declared(number) = array.contents else { return None };
        let declaration = self.evaluator.variables.declaration(number);
        matches!(&declaration.value, Value::Array(own) if std::rc::Rc::ptr_eq(own, array))
            .then_some(declaration.variable)
    }

    /// `assert` or `trace`.
    pub(super) fn diagnose(&mut self, op: Op, arguments: &[Node], context: Context) -> Outcome<Value> {
        if op == Op::Trace {
            let text = self.text(&arguments[0])?;
            if !self.is_repeating() {
                // A closed stream is no reason to stop.
                let _ = std::io::Write::write_all(&mut std::io::stderr(), text.as_bytes());
            }
            return self.evaluate(&arguments[1], context);
        }
        match self.boolean(&arguments[0], Context::Exact)? {
            Value::Bool(true) => {
                arguments.get(2).map_or(Ok(Value::Bool(true)), |result| self.evaluate(result, context))
            }
            Value::Bool(false) => {
                Err(Fault::error(format!("assertion failed: {}", self.text(&arguments[1])?.trim_end())))
            }
            other => Err(self.mismatch("a fixed Boolean", &other)),
        }
    }
}
