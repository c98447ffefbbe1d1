//! Boolean operations and conditionals.

use std::rc::Rc;

use rewrite_engine::Term;

use super::compile::Node;
use super::fault::{Fault, Outcome};
use super::loops::Flow;
use super::machine::{Context, Machine};
use super::op::Op;
use super::value::{Kind, Value};

impl Machine<'_> {
    /// The conjunction or disjunction of terms that are not constants.
    pub fn junction(&mut self, op: Op, mut operands: Vec<Term>) -> Outcome<Value> {
        if operands.len() > 1 {
            let is_nested = |term: &Term| self.store.bare(*term) == *term && self.split(*term).0 == op;
            if operands.iter().any(is_nested) {
                let flat =
                    |term| if is_nested(term) { self.store.arguments(*term) } else { std::slice::from_ref(term) };
                operands = operands.iter().flat_map(flat).copied().collect();
            }
            operands.sort();
            operands.dedup();
            self.spend_operands(operands.len())?;
        }
        Ok(match operands.as_slice() {
            [] => Value::Bool(op == Op::And),
            _ => Value::Open(self.build(op, &operands), Kind::Bool),
        })
    }

    #[inline]
    pub fn split(&self, term: Term) -> (Op, &[Term]) {
        self.evaluator.vocabulary.split(term, self.store)
    }

    /// Adds an operand to a conjunction or disjunction, and says whether that is still undecided.
    #[inline]
    fn join(&mut self, op: Op, operand: Value, open: &mut Vec<Term>) -> Outcome<Flow> {
        match operand {
            Value::Bool(truth) => Ok(if truth == (op == Op::And) { Flow::Continue } else { Flow::Stop }),
            Value::Open(term, _) => {
                open.push(term);
                Ok(Flow::Continue)
            }
            other => Err(self.mismatch("a Boolean", &other)),
        }
    }

    pub fn join_all(&mut self, op: Op, operands: impl IntoIterator<Item = Value>) -> Outcome<Value> {
        let mut open = Vec::new();
        for operand in operands {
            if self.join(op, operand, &mut open)? == Flow::Stop {
                return Ok(Value::Bool(op == Op::Or));
            }
        }
        self.junction(op, open)
    }

    pub fn and(&mut self, left: Value, right: Value) -> Outcome<Value> {
        self.join_all(Op::And, [left, right])
    }

    pub fn not(&mut self, operand: Value) -> Outcome<Value> {
        match operand {
            Value::Bool(truth) => Ok(Value::Bool(!truth)),
            Value::Open(term, _) => Ok(match self.split(term) {
                (Op::Not, &[inner]) if self.store.bare(term) == term => Value::Open(inner, Kind::Bool),
                _ => Value::Open(self.build(Op::Not, &[term]), Kind::Bool),
            }),
            other => Err(self.mismatch("a Boolean", &other)),
        }
    }

    pub fn implies(&mut self, premise: Value, conclusion: Value) -> Outcome<Value> {
        match (&premise, &conclusion) {
            (Value::Bool(false), _) | (_, Value::Bool(true)) => Ok(Value::Bool(true)),
            (Value::Bool(true), _) => Ok(conclusion),
            (_, Value::Bool(false)) => self.not(premise),
            _ if premise == conclusion => Ok(Value::Bool(true)),
            _ => self.residual(Op::Implies, &[&premise, &conclusion], Kind::Bool),
        }
    }

    /// `<->` or `xor`.
    pub fn equivalence(&mut self, op: Op, left: Value, right: Value) -> Outcome<Value> {
        match (left, right) {
            (Value::Bool(truth), other) | (other, Value::Bool(truth)) => {
                if truth == (op == Op::Iff) {
                    Ok(other)
                } else {
                    self.not(other)
                }
            }
            (left, right) if left == right => Ok(Value::Bool(op == Op::Iff)),
            (left, right) => self.residual(op, &[&left, &right], Kind::Bool),
        }
    }

    pub fn bool_to_int(&mut self, truth: Value) -> Outcome<Value> {
        match truth {
            Value::Bool(truth) => Ok(Value::Int(truth.into())),
            Value::Open(_, Kind::Int) | Value::Int(_) => Ok(truth),
            _ => self.residual(Op::BoolToInt, &[&truth], Kind::Int),
        }
    }

    pub(super) fn connective(&mut self, op: Op, operands: &[Node], context: Context) -> Outcome<Value> {
        let context = if op == Op::And { context } else { context.optional() };
        let mut open = Vec::new();
        for operand in operands {
            let value = self.boolean(operand, context)?;
            if self.join(op, value, &mut open)? == Flow::Stop {
                return Ok(Value::Bool(op == Op::Or));
            }
        }
        self.junction(op, open)
    }

    pub(super) fn logical(&mut self, op: Op, operands: &[Node], context: Context) -> Outcome<Value> {
        let is_monotone = matches!(op, Op::Not | Op::Implies);
        let left = self.boolean(&operands[0], if is_monotone { context.negated() } else { context.mixed() })?;
        match (op, &left) {
            (Op::Not, _) => self.not(left),
            (Op::Implies, Value::Bool(false)) => Ok(Value::Bool(true)),
            (Op::Implies, _) => {
                let right = self.boolean(&operands[1], context.optional())?;
                self.implies(left, right)
            }
            _ => {
                let right = self.boolean(&operands[1], context.mixed())?;
                self.equivalence(op, left, right)
            }
        }
    }

    /// `forall` or `exists`. A comprehension is not built, and ends at the first element that decides.
    pub(super) fn quantifier(&mut self, quantifier: Op, array: &Node, context: Context) -> Outcome<Value> {
        let (op, context) = if quantifier == Op::Forall { (Op::And, context) } else { (Op::Or, context.optional()) };
        let Some(comprehension) = array.as_call(Op::Comprehension) else {
            let array = self.array(array, context)?;
            let items = self.items(&array)?;
            return self.join_all(op, items.iter().cloned());
        };
        let (body, mut open) = (&comprehension.arguments[0], Vec::new());
        let flow = self.for_each(comprehension, &mut |machine, guard| {
            let element = match guard {
                None => machine.boolean(body, context)?,
                Some(guard) => {
                    let element = machine.boolean(body, context.optional())?;
                    if op == Op::And { machine.implies(guard, element)? } else { machine.and(guard, element)? }
                }
            };
            machine.join(op, element, &mut open)
        })?;
        if flow == Flow::Stop { Ok(Value::Bool(op == Op::Or)) } else { self.junction(op, open) }
    }

    pub(super) fn conditional(&mut self, parts: &[Node], context: Context) -> Outcome<Value> {
        let condition = self.boolean(&parts[0], self.enclosing.mixed())?;
        if let Value::Bool(truth) = condition {
            return self.evaluate(&parts[if truth { 1 } else { 2 }], context);
        }
        let (then, then_defined) = self.guarded(|machine| machine.evaluate(&parts[1], context.optional()))?;
        let (other, other_defined) = self.guarded(|machine| machine.evaluate(&parts[2], context.optional()))?;
        let defined = self.choose(&condition, then_defined, other_defined)?;
        self.require(defined, "neither branch of this conditional is defined")?;
        match (then, other) {
            (Some(then), Some(other)) => self.choose(&condition, then, other),
            (then, other) => then.or(other).ok_or_else(|| Fault::unsatisfied("neither branch is defined")),
        }
    }

    /// One of two values, by a condition that is not fixed.
    pub fn choose(&mut self, condition: &Value, then: Value, other: Value) -> Outcome<Value> {
        match (&then, &other) {
            (Value::Array(a), Value::Array(b)) if a.len() == b.len() => {
                let (left, right) = (self.items(a)?, self.items(b)?);
                Ok(Value::array(a.index_sets.clone(), self.choose_each(condition, &left, &right)?))
            }
            (Value::Tuple(a), Value::Tuple(b)) => Ok(Value::Tuple(Rc::new(self.choose_each(condition, a, b)?.into()))),
            _ if then == other => Ok(then),
            (Value::Array(_) | Value::Text(_), _) => Err(Fault::error(
                "a condition on variables cannot choose between strings, or arrays of different sizes",
            )),
            (Value::Bool(true), _) if other.kind() == Kind::Bool => self.join_all(Op::Or, [condition.clone(), other]),
            (_, Value::Bool(true)) if then.kind() == Kind::Bool => self.implies(condition.clone(), then),
            (_, Value::Bool(false)) if then.kind() == Kind::Bool => self.and(condition.clone(), then),
            (Value::Bool(false), _) if other.kind() == Kind::Bool => {
                let negation = self.not(condition.clone())?;
                self.and(negation, other)
            }
            _ => self.residual(Op::If, &[condition, &then, &other], then.kind().either(other.kind())),
        }
    }

    fn choose_each(&mut self, condition: &Value, then: &[Value], other: &[Value]) -> Outcome<Vec<Value>> {
        then.iter().zip(other).map(|(a, b)| self.choose(condition, a.clone(), b.clone())).collect()
    }
}
