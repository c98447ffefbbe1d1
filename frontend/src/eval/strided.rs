//! A short cut for `sum(k in L..U)(a[.., k, ..] * b[.., k, ..] * c)` over integers, which is most of a large answer check.
//!
//! It walks each array in strides and binds nothing. Like [`quick`](super::quick), it gives up on anything unusual.

use smallvec::SmallVec;

use super::compile::{Binder, Call, Node, Slot};
use super::machine::Machine;
use super::op::Op;
use super::value::{Contents, Kind, Value};

/// A shorter loop is not worth setting up.
const SHORTEST: usize = 8;

/// The values that a factor takes in the loop.
enum Lane<'v> {
    Constant(i64),
    /// From the first of these on, with this distance.
    Strided(&'v [Value], usize),
}

/// A generator over a range.
#[derive(Clone, Copy)]
struct Span {
    slot: Slot,
    low: i64,
    high: i64,
}

impl Machine<'_> {
    /// The sum of a comprehension, and its length.
    pub(super) fn strided_sum(&self, comprehension: &Call) -> Option<(i64, usize)> {
        let ([Binder::Each(slot, source)], Node::Call(body)) = (comprehension.binders(), &comprehension.arguments[0])
        else {
            return None;
        };
        if body.quick_height.is_none() || body.facts.kind != Kind::Int {
            return None;
        }
        let (low, high) = self.quick_range(source)?;
        let length =
            usize::try_from(high.checked_sub(low)?.checked_add(1)?).ok().filter(|&length| length >= SHORTEST)?;
        let factors = if body.op == Op::Times { &body.arguments } else { &comprehension.arguments[..1] };
        let lanes = factors.iter().map(|factor| self.lane(factor, Span { slot: *slot, low, high }));
        let lanes = lanes.collect::<Option<SmallVec<[Lane; 3]>>>()?;
        // An array bounds the length, so the loop needs no look at the clock.
        lanes.iter().find(|lane| matches!(lane, Lane::Strided(..)))?;
        let product = |turn| lanes.iter().try_fold(1_i64, |product, lane| product.checked_mul(lane.at(turn)?));
        Some(((0..length).try_fold(0_i64, |sum, turn| sum.checked_add(product(turn)?))?, length))
    }

    fn quick_range(&self, source: &Node) -> Option<(i64, i64)> {
        if let Node::Constant(Value::Set(set)) = source {
            return if let &[only] = set.ints()?.ranges() { Some(only) } else { None };
        }
        let [low, high] = &*source.as_call(Op::Range)?.arguments else { return None };
        self.quick_operand(low).zip(self.quick_operand(high))
    }

    fn lane<'v>(&'v self, factor: &'v Node, span: Span) -> Option<Lane<'v>> {
        let varies = |node: &Node| node.free().contains(&span.slot);
        if !varies(factor) {
            return self.quick_operand(factor).map(Lane::Constant);
        }
        let factor = factor.as_call(Op::BoolToInt).map_or(factor, |coercion| &coercion.arguments[0]);
        let (array, indices) = factor.as_call(Op::Access)?.arguments.split_first().filter(|parts| !varies(parts.0))?;
        let array = self.quick_array(array).filter(|array| array.index_sets.len() == indices.len())?;
        let Contents::Listed(items) = &array.contents else { return None };
        let (mut start, mut stride) = (0, 0);
        for (set, index) in array.index_sets.iter().zip(indices) {
            let set = set.ints()?;
            let (position, step) = match index {
                Node::Bound(slot) if *slot == span.slot && set.ranges().len() == 1 && set.contains(span.high) => {
                    (set.position(span.low)?, 1)
                }
                _ if varies(index) => return None,
                _ => (set.position(self.quick_operand(index)?)?, 0),
            };
            (start, stride) = (start * set.len() + position, stride * set.len() + step);
        }
        Some(Lane::Strided(items.get(start..)?, stride))
    }
}

impl Lane<'_> {
    #[inline]
    fn at(&self, turn: usize) -> Option<i64> {
        match *self {
            Lane::Constant(value) => Some(value),
            Lane::Strided(items, stride) => items.get(turn * stride)?.as_int(),
        }
    }
}
