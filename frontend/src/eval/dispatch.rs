//! Sends each operation to the code that performs it.

use super::compile::{Call, Form};
use super::fault::Outcome;
use super::machine::{Context, Machine};
use super::op::Op;
use super::value::{Kind, Value};

impl Machine<'_> {
    /// The operations that fill inner loops. The others have a function of their own, to keep this one's frame small.
    pub(super) fn dispatch(&mut self, call: &Call, context: Context) -> Outcome<Value> {
        let arguments = &*call.arguments;
        match call.op {
            Op::Access => self.access(call),
            Op::Plus | Op::Times => self.arithmetic_chain(call.op, arguments, self.monotone(context)),
            Op::Minus => {
                let context = self.monotone(context);
                let first = if let [first, _] = arguments { self.evaluate(first, context)? } else { Value::Int(0) };
                let second = self.evaluate(&arguments[arguments.len() - 1], context.negated())?;
                self.subtract(first, second)
            }
            Op::Equal | Op::Unequal | Op::Less | Op::AtMost | Op::Greater | Op::AtLeast => {
                self.comparison(call, context)
            }
            Op::And | Op::Or => self.connective(call.op, arguments, context),
            Op::Forall | Op::Exists => self.quantifier(call.op, &arguments[0], context),
            Op::Sum => self.aggregate(call.op, &arguments[0], self.monotone(context)),
            Op::Product => self.aggregate(call.op, &arguments[0], self.enclosing.mixed()),
            Op::Tuple => self.tuple(arguments),
            Op::If => self.conditional(arguments, context),
            Op::Let => self.let_expression(call, context),
            _ => self.dispatch_other(call, context),
        }
    }

    #[inline(never)]
    fn dispatch_other(&mut self, call: &Call, context: Context) -> Outcome<Value> {
        use Op::*;
        let arguments = &*call.arguments;
        match (call.op, &call.form) {
            (Apply, &Form::Function(function)) => self.apply(function, call, context),
            (Unknown, &Form::Function(function)) => self.global_constraint(function, call, context),
            (Array, &Form::Rank(rank)) => self.array_literal(rank, arguments, context),
            (Not | Implies | Iff | Xor, _) => self.logical(call.op, arguments, context),
            (BoolToInt, _) => {
                let truth = self.boolean(&arguments[0], self.monotone(context))?;
                self.bool_to_int(truth)
            }
            (Comprehension, _) => self.comprehension(call, context),
            (Divide | Div | Mod | Pow | Log | ScalarProduct, _) => {
                let (left, right) = (self.value(&arguments[0])?, self.value(&arguments[1])?);
                self.binary_function(call.op, left, right)
            }
            (Abs | IntToFloat | Ceil | Floor | Round | Maths(_), _) => {
                let operand = if call.op == IntToFloat {
                    self.evaluate(&arguments[0], self.monotone(context))
                } else {
                    self.value(&arguments[0])
                }?;
                self.unary_function(call.op, operand)
            }
            (Min | Max, _) => self.extremum(call.op, arguments),
            (In, _) => self.membership(call, context),
            (Range | Subset | SetEqual | SetAtMost | SetLess | Union | Intersect | Diff | SymDiff, _) => {
                let (left, right) = (self.value(&arguments[0])?, self.value(&arguments[1])?);
                self.set_operation(call.op, left, right)
            }
            (Set | Card | ArrayUnion | ArrayIntersect | ArrayToSet, _) => self.set_function(call.op, arguments),
            (Cons | Length | IndexSet(_) | Reshape | ReshapeLike | Append | SortBy | SetToArray | Field, _) => {
                self.array_function(call.op, arguments, context)
            }
            (Element, _) => self.total_element(arguments),
            (Lower | Upper | Domain | HasBounds | IsFixed | Fix, _) => self.reflect(call.op, &arguments[0]),
            (Show | ShowJson | ShowFloat | Justify | Concat | Join | StringLength, _) => self.string_function(call),
            (Assert | Trace, _) => self.diagnose(call.op, arguments, context),
            (IsDefined, _) => self.definedness(&arguments[0]),
            (Annotated, _) => self.annotated(arguments, context),
            (Quote, _) => self.quote(call, context),
            (Var | Parameter | Solve | Constraint | Block | Lazy | Link | BranchOn, _) => self.item(call, context),
            _ => {
                let values = self.values(arguments)?;
                self.keep(call, &values, Kind::Other)
            }
        }
    }
}
