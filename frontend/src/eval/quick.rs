//! A short cut for small expressions on integers, which fill the inner loops of most models and of the answer check.
//!
//! It keeps numbers in registers, takes a Boolean as 0 or 1, and changes nothing. Whenever a value is not an integer
//! or an operation fails, it gives up, and the machine evaluates the expression in the ordinary way.

use smallvec::SmallVec;

use super::compare::holds;
use super::compile::{Call, Node};
use super::machine::Machine;
use super::op::Op;
use super::value::{Array, Contents, Kind, Value};

/// Each level that gives up is evaluated again, so there must be few.
const MOST_LEVELS: u8 = 6;

/// The height of a call, if the short cut can take it.
pub(super) fn height(op: Op, kind: Kind, arguments: &[Node]) -> Option<u8> {
    use Op::*;
    let operands = match (op, arguments) {
        _ if !matches!(kind, Kind::Int | Kind::Bool) => return None,
        (Access, [Node::Call(_), ..]) => return None,
        (Access, [_, Node::Call(tuple)]) if tuple.op == Tuple => &tuple.arguments,
        (Access, [_, indices @ ..]) => indices,
        (Plus | Times | Minus | Div | Mod | Abs | BoolToInt | And | Or | Not | Implies, _) => arguments,
        _ if op.is_comparison() => arguments,
        _ => return None,
    };
    let of = |operand: &Node| match operand {
        Node::Call(call) => call.quick_height,
        Node::Constant(value) => value.as_int().map(|_| 0),
        _ => Some(0),
    };
    operands
        .iter()
        .try_fold(1, |height, operand| Some(height.max(of(operand)? + 1)))
        .filter(|&height| height <= MOST_LEVELS)
}

impl Machine<'_> {
    #[inline(always)]
    pub(super) fn quick_operand(&self, node: &Node) -> Option<i64> {
        match node {
            Node::Constant(value) => value.as_int(),
            Node::Bound(slot) => self.world.get(*slot)?.as_int(),
            Node::Global(variable) => self.given(*variable)?.as_int(),
            Node::Call(call) => self.quick(call),
        }
    }

    /// The value that an assignment lists for a scalar, or for a whole array.
    fn given(&self, variable: rewrite_engine::Term) -> Option<&Value> {
        self.valuation.as_ref()?.given(self.evaluator.variables.role(variable, self.store))
    }

    pub(super) fn quick(&self, call: &Call) -> Option<i64> {
        let mut operands = call.arguments.iter().map(|operand| self.quick_operand(operand));
        match call.op {
            Op::Access => self.quick_access(&call.arguments),
            Op::Plus => operands.try_fold(0i64, |sum, operand| sum.checked_add(operand?)),
            Op::Times => operands.try_fold(1i64, |product, operand| product.checked_mul(operand?)),
            Op::And => operands.find(|&operand| operand != Some(1)).unwrap_or(Some(1)),
            Op::Or => operands.find(|&operand| operand != Some(0)).unwrap_or(Some(0)),
            op => match (op, operands.next()??, operands.next()) {
                (Op::Minus, a, None) => a.checked_neg(),
                (Op::Abs, a, None) => a.checked_abs(),
                (Op::Not, a, None) => Some((a == 0).into()),
                (_, a, None) => Some(a),
                (Op::Minus, a, Some(b)) => a.checked_sub(b?),
                (Op::Div, a, Some(b)) => a.checked_div(b?),
                (Op::Mod, a, Some(b)) => a.checked_rem(b?),
                (Op::Implies, a, Some(b)) => {
                    if a == 0 {
                        Some(1)
                    } else {
                        b
                    }
                }
                (_, a, Some(b)) => Some(holds(op, a.cmp(&b?)).into()),
            },
        }
    }

    #[inline]
    fn quick_access(&self, arguments: &[Node]) -> Option<i64> {
        let (array, indices) = arguments.split_first()?;
        let array = self.quick_array(array)?;
        let Contents::Listed(items) = &array.contents else { return None };
        items.get(self.quick_position(array, indices)?)?.as_int()
    }

    #[inline]
    pub(super) fn quick_array<'v>(&'v self, node: &'v Node) -> Option<&'v Array> {
        let value = match node {
            Node::Constant(value) => value,
            Node::Bound(slot) => self.world.get(*slot)?,
            Node::Global(variable) => self.given(*variable)?,
            Node::Call(_) => return None,
        };
        if let Value::Array(array) = value { Some(array) } else { None }
    }

    /// The position that indices give, if the short cut can take each of them.
    #[inline]
    pub(super) fn quick_position(&self, array: &Array, indices: &[Node]) -> Option<usize> {
        match (array.index_sets.as_slice(), indices) {
            ([set], [Node::Call(tuple)]) if tuple.op == Op::Tuple => {
                let mut fields = SmallVec::<[i64; 4]>::new();
                for field in &tuple.arguments {
                    fields.push(self.quick_operand(field)?);
                }
                set.position_of_ints(&fields)
            }
            (sets, _) if sets.len() == indices.len() => {
                sets.iter().zip(indices).try_fold(0, |position, (set, index)| {
                    let set = set.ints()?;
                    Some(position * set.len() + set.position(self.quick_operand(index)?)?)
                })
            }
            _ => None,
        }
    }
}
