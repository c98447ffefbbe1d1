//! Sums, products and differences, with constants folded.

use rewrite_engine::{Term, View};
use smallvec::SmallVec;

use super::compile::Node;
use super::fault::{Fault, Outcome};
use super::interval::Interval;
use super::loops::Flow;
use super::machine::{Context, Machine};
use super::op::Op;
use super::value::{Kind, Value};

/// A sum or a product being built: one constant, and the operands that are not fixed.
struct Chain {
    op: Op,
    int: i64,
    /// The part of the constant that floats have given, if any have.
    float: Option<f64>,
    open: SmallVec<[Term; 4]>,
    kind: Kind,
}

impl Chain {
    #[inline]
    fn new(op: Op) -> Self {
        Chain { op, int: i64::from(op == Op::Times), float: None, open: SmallVec::new(), kind: Kind::Int }
    }

    #[inline]
    fn push_int(&mut self, value: i64) -> Outcome<()> {
        self.int = int_step(self.op, self.int, value)?;
        Ok(())
    }

    fn push_float(&mut self, value: f64) -> Outcome<()> {
        self.kind = Kind::Float;
        self.float = Some(self.float.map_or(Ok(value), |before| float_step(self.op, before, value))?);
        Ok(())
    }

    fn constant(&self) -> Outcome<Value> {
        self.float
            .map_or(Ok(Value::Int(self.int)), |float| float_step(self.op, float, self.int as f64).map(Value::Float))
    }
}

#[inline]
fn int_step(op: Op, left: i64, right: i64) -> Outcome<i64> {
    let (result, name) =
        if op == Op::Plus { (left.checked_add(right), "a sum") } else { (left.checked_mul(right), "a product") };
    result.ok_or_else(|| Fault::overflow(name))
}

fn float_step(op: Op, left: f64, right: f64) -> Outcome<f64> {
    let (result, name) = if op == Op::Plus { (left + right, "a sum") } else { (left * right, "a product") };
    checked(result, &[left, right], name)
}

/// Refuses a float that is no number, or that is infinite although its operands are not.
pub(super) fn checked(result: f64, operands: &[f64], name: &str) -> Outcome<f64> {
    if result.is_nan() {
        Err(Fault::undefined(format!("{name} has no value for these operands")))
    } else if result.is_infinite() && operands.iter().all(|operand| operand.is_finite()) {
        Err(Fault::overflow(name))
    } else {
        Ok(result)
    }
}

impl Machine<'_> {
    #[inline]
    fn push(&mut self, chain: &mut Chain, operand: Value) -> Outcome<()> {
        match operand {
            Value::Int(value) => chain.push_int(value),
            Value::Bool(truth) => chain.push_int(truth.into()),
            Value::Float(value) => chain.push_float(value),
            Value::Open(term, kind) => {
                chain.kind = chain.kind.arithmetic(kind);
                let (op, nested) = self.split(term);
                for &term in if op == chain.op { nested } else { std::slice::from_ref(&term) } {
                    match self.store.view(term) {
                        View::Int(value) => chain.push_int(value)?,
                        View::Float(value) => chain.push_float(value)?,
                        _ => chain.open.push(term),
                    }
                }
                self.allow_size(chain.open.len())
            }
            other => Err(self.mismatch("a number", &other)),
        }
    }

    #[inline]
    fn finish(&mut self, mut chain: Chain) -> Outcome<Value> {
        let constant = chain.constant()?;
        let number = constant.as_float();
        if chain.open.is_empty() || (chain.op == Op::Times && number == Some(0.0)) {
            return Ok(constant);
        }
        if number != Some(f64::from(chain.op == Op::Times)) {
            chain.open.push(self.term(&constant)?);
        }
        self.spend_operands(chain.open.len())?;
        Ok(Value::Open(self.build(chain.op, &chain.open), chain.kind))
    }

    /// The sum or the product of values.
    pub fn combine(&mut self, op: Op, operands: impl IntoIterator<Item = Value>) -> Outcome<Value> {
        let mut chain = Chain::new(op);
        operands.into_iter().try_for_each(|operand| self.push(&mut chain, operand))?;
        self.finish(chain)
    }

    #[inline]
    pub(super) fn arithmetic_chain(&mut self, op: Op, operands: &[Node], context: Context) -> Outcome<Value> {
        let is_signed = op == Op::Times && matches!(context, Context::Positive | Context::Negative);
        let context = if is_signed { self.context_of_factor(operands, context)? } else { context };
        if let [left, right] = operands {
            return match (self.evaluate(left, context)?, self.evaluate(right, context)?) {
                (Value::Int(left), Value::Int(right)) => int_step(op, left, right).map(Value::Int),
                (left, right) => self.combine(op, [left, right]),
            };
        }
        let mut chain = Chain::new(op);
        for operand in operands {
            let value = self.evaluate(operand, context)?;
            self.push(&mut chain, value)?;
        }
        self.finish(chain)
    }

    /// A product grows or shrinks with a factor only if the others are fixed.
    fn context_of_factor(&mut self, factors: &[Node], mut context: Context) -> Outcome<Context> {
        let has_locals = |factor: &&Node| matches!(factor, Node::Call(call) if call.facts.has_locals);
        if factors.iter().filter(has_locals).count() != 1 {
            return Ok(Context::Mixed);
        }
        for factor in factors.iter().filter(|factor| !has_locals(factor)) {
            match self.value(factor)?.as_float() {
                Some(coefficient) if coefficient < 0.0 => context = context.negated(),
                Some(_) => {}
                None => return Ok(Context::Mixed),
            }
        }
        Ok(context)
    }

    /// `sum` or `product`. A comprehension is not built.
    pub(super) fn aggregate(&mut self, aggregate: Op, array: &Node, context: Context) -> Outcome<Value> {
        let mut chain = Chain::new(if aggregate == Op::Sum { Op::Plus } else { Op::Times });
        match array.as_call(Op::Comprehension) {
            Some(comprehension) => {
                let may_be_quick = aggregate == Op::Sum && (comprehension.facts.is_fixed || self.valuation.is_some());
                if may_be_quick && let Some((sum, length)) = self.strided_sum(comprehension) {
                    return self.steps(length).map(|()| Value::Int(sum));
                }
                let body = &comprehension.arguments[0];
                self.for_each(comprehension, &mut |machine, guard| {
                    let operand = match guard {
                        None => machine.evaluate(body, context)?,
                        Some(guard) => machine.guarded_operand(chain.op, guard, body)?,
                    };
                    machine.push(&mut chain, operand).map(|()| Flow::Continue)
                })?;
            }
            None => {
                let elements = self.array(array, context)?;
                self.items(&elements)?.iter().try_for_each(|operand| self.push(&mut chain, operand.clone()))?;
            }
        }
        // An empty sum of floats is a float.
        if matches!(array, Node::Call(call) if call.facts.element == Kind::Float) && chain.open.is_empty() {
            chain.push_float(f64::from(chain.op == Op::Times))?;
        }
        self.finish(chain)
    }

    /// An operand that counts only where its guard holds.
    fn guarded_operand(&mut self, op: Op, guard: Value, body: &Node) -> Outcome<Value> {
        let (operand, defined) = self.guarded(|machine| machine.value(body))?;
        let condition = self.implies(guard.clone(), defined)?;
        self.require(condition, "an element is undefined")?;
        let neutral = Value::Int(i64::from(op == Op::Times));
        match operand {
            Some(constant) if op == Op::Plus && constant.is_fixed() => {
                let indicator = self.bool_to_int(guard)?;
                self.combine(Op::Times, [constant, indicator])
            }
            Some(operand) => self.choose(&guard, operand, neutral),
            None => Ok(neutral),
        }
    }

    pub fn negate(&mut self, operand: Value) -> Outcome<Value> {
        match operand {
            Value::Float(value) => Ok(Value::Float(0.0 - value)),
            Value::Open(term, kind) => {
                let kind = kind.arithmetic(Kind::Int);
                match self.split(term) {
                    (Op::Minus, &[inner]) => Ok(Value::Open(inner, kind)),
                    _ => Ok(Value::Open(self.build(Op::Minus, &[term]), kind)),
                }
            }
            other => self.subtract(Value::Int(0), other),
        }
    }

    #[inline]
    pub fn subtract(&mut self, left: Value, right: Value) -> Outcome<Value> {
        if let (Some(left), Some(right)) = (left.as_int(), right.as_int()) {
            return left.checked_sub(right).map(Value::Int).ok_or_else(|| Fault::overflow("a difference"));
        }
        match (&left, &right) {
            (Value::Open(a, _), Value::Open(b, _)) if a == b => Ok(Value::Int(0)),
            (_, Value::Open(..)) if left.as_float() == Some(0.0) => self.negate(right),
            (_, Value::Open(..)) => {
                let kind = left.kind().arithmetic(right.kind());
                self.residual(Op::Minus, &[&left.into_number(), &right], kind)
            }
            (_, Value::Float(_) | Value::Int(_) | Value::Bool(_)) => {
                let negation = self.negate(right)?;
                self.combine(Op::Plus, [left, negation])
            }
            _ => Err(self.mismatch("a number", &right)),
        }
    }

    pub fn bounds(&mut self, number: &Value) -> Interval {
        match number {
            Value::Open(term, _) => self.evaluator.bounds(*term, self.store),
            _ => number.as_float().map_or(super::interval::UNBOUNDED, |value| super::interval::widened((value, value))),
        }
    }

    pub(super) fn scalar_product(&mut self, left: Value, right: Value) -> Outcome<Value> {
        let (left, right) = (self.coerce_to_array(left)?, self.coerce_to_array(right)?);
        if left.len() != right.len() {
            return Err(Fault::error(format!("there are {} coefficients for {} terms", left.len(), right.len())));
        }
        let mut chain = Chain::new(Op::Plus);
        for (a, b) in self.items(&left)?.iter().zip(self.items(&right)?.iter()) {
            let product = self.combine(Op::Times, [a.clone(), b.clone()])?;
            self.push(&mut chain, product)?;
        }
        self.finish(chain)
    }
}
