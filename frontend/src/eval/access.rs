//! Array access: by fixed indices, by slices, and by variables, which gives `element`.

use std::rc::Rc;

use smallvec::SmallVec;

use super::arrays::describe_index_sets;
use super::compile::{Call, Node};
use super::fault::{Fault, Outcome};
use super::machine::{Context, Machine};
use super::op::{Op, named};
use super::set::{IntSet, Set};
use super::set_operations::is_subset;
use super::value::{Array, Contents, IndexSets, Items, Kind, Value, indices_at, volume};

/// A variable index into a declared array larger than this makes only the elements within its bounds.
const LARGEST_WHOLE_TABLE: usize = 1 << 12;

/// The part of one dimension that an index can reach.
struct Reach {
    first: usize,
    length: usize,
    /// Which of those positions it takes, counted from 0.
    offset: Value,
}

impl Machine<'_> {
    #[inline]
    pub(super) fn access(&mut self, call: &Call) -> Outcome<Value> {
        let Some((array, indices)) = call.arguments.split_first() else { return Ok(Value::list(Vec::new())) };
        let array = self.array(array, self.enclosing.mixed())?;
        if indices.len() != array.index_sets.len() || call.facts.kind == Kind::Array {
            return self.access_generally(call, &array, Vec::new());
        }
        if call.quick_height.is_some()
            && let Some(position) = self.quick_position(&array, indices)
        {
            return Ok(self.item_at(&array, position));
        }
        let mut position = 0;
        for (dimension, (node, set)) in indices.iter().zip(&array.index_sets).enumerate() {
            let index = self.value(node)?;
            let Some(place) = set.position(&index) else {
                let mut known = indices_at(&array.index_sets[..dimension], position);
                known.push(index);
                return self.access_generally(call, &array, known);
            };
            position = position * set.len() + place;
        }
        Ok(self.item_at(&array, position))
    }

    /// Goes on from the indices that are evaluated already.
    #[inline(never)]
    fn access_generally(&mut self, call: &Call, array: &Array, mut indices: Vec<Value>) -> Outcome<Value> {
        let (mut sliced, mut kept) = (Vec::new(), IndexSets::new());
        for node in &call.arguments[indices.len() + 1..] {
            let (Some(slice), Some(whole)) = (node.as_call(Op::Slice), array.index_sets.get(indices.len())) else {
                indices.push(self.value(node)?);
                continue;
            };
            kept.push(self.slice(&slice.arguments[0], whole)?);
            sliced.push(indices.len());
            indices.push(Value::Int(0));
        }
        if sliced.is_empty() {
            return self.select(call, array, &indices);
        }
        self.allow_size(volume(&kept))?;
        let mut values = Vec::with_capacity(volume(&kept));
        for position in 0..volume(&kept) {
            self.step()?;
            sliced.iter().zip(indices_at(&kept, position)).for_each(|(&dimension, index)| indices[dimension] = index);
            values.push(self.select(call, array, &indices)?);
        }
        Ok(Value::array(kept, values))
    }

    fn slice(&mut self, part: &Node, whole: &Rc<Set>) -> Outcome<Rc<Set>> {
        if matches!(part, Node::Call(call) if named(call.term, self.store) == ("all", &[])) {
            return Ok(whole.clone());
        }
        let part = self.fixed_set(part)?;
        if let (Some(part), Some(whole)) = (part.ints().filter(|part| !part.is_finite()), whole.ints()) {
            return Ok(Rc::new(Set::Ints(part.intersect(whole))));
        }
        if is_subset(&part, whole) {
            return Ok(part);
        }
        let (part, whole) = (describe_index_sets(&[part]), describe_index_sets(std::slice::from_ref(whole)));
        Err(Fault::undefined(format!("the slice {part} is out of range: the index set is {whole}")))
    }

    fn select(&mut self, call: &Call, array: &Array, indices: &[Value]) -> Outcome<Value> {
        if indices.len() != array.index_sets.len() {
            if let [Set::Listed(..)] = array.index_sets.iter().map(|set| &**set).collect::<Vec<_>>()[..] {
                return self.select(call, array, &[Value::Tuple(Rc::new(indices.into()))]);
            }
            let rank = array.index_sets.len();
            return Err(Fault::error(format!("an array of {rank} dimensions is given {} indices", indices.len())));
        }
        let is_large = matches!(array.contents, Contents::Declared(_)) && array.len() > LARGEST_WHOLE_TABLE;
        let mut reaches = SmallVec::<[Reach; 3]>::new();
        for (index, set) in indices.iter().zip(&array.index_sets) {
            reaches.push(match set.position(index) {
                Some(first) => Reach { first, length: 1, offset: Value::Int(0) },
                None if index.is_fixed() => return Err(self.out_of_range(call, array, indices)),
                None => self.reach(index, set, is_large)?,
            });
        }
        let first =
            reaches.iter().zip(&array.index_sets).fold(0, |position, (reach, set)| position * set.len() + reach.first);
        if reaches.iter().all(|reach| reach.length == 1) {
            return Ok(self.item_at(array, first));
        }
        let (mut parts, mut stride) = (vec![Value::Int(1)], 1);
        for reach in reaches.iter().rev() {
            parts.push(self.scaled(stride as i64, reach.offset.clone())?);
            stride *= reach.length;
        }
        let table = if stride == array.len() { self.items(array)? } else { self.reached(array, &reaches, stride)? };
        let index = self.combine(Op::Plus, parts)?;
        self.element(index, &table)
    }

    /// A multiple of an offset, with its constant multiplied out.
    fn scaled(&mut self, factor: i64, offset: Value) -> Outcome<Value> {
        let operands = match offset {
            Value::Open(term, _) if factor != 1 && self.split(term).0 == Op::Plus => {
                self.store.arguments(term).to_vec()
            }
            _ => return self.combine(Op::Times, [Value::Int(factor), offset]),
        };
        let products = operands
            .into_iter()
            .map(|term| self.combine(Op::Times, [Value::Int(factor), Value::Open(term, Kind::Int)]));
        let products = products.collect::<Outcome<Vec<_>>>()?;
        self.combine(Op::Plus, products)
    }

    #[cold]
    fn out_of_range(&mut self, call: &Call, array: &Array, indices: &[Value]) -> Fault {
        // Nearly all of these become false unseen.
        if self.enclosing != Context::Root {
            return Fault::undefined("an index is out of range");
        }
        let subject = self.store.arguments(call.term)[0];
        let name = self.evaluator.name_of_array(subject, self.store);
        let indices: Vec<_> = indices.iter().map(|index| self.describe(index)).collect();
        let index_sets = describe_index_sets(&array.index_sets);
        Fault::undefined(format!(
            "the index [{}] is out of range: {name} has the index sets {index_sets}",
            indices.join(", ")
        ))
    }

    /// Requires a variable index to lie in its set, and counts its position there.
    fn reach(&mut self, index: &Value, set: &Rc<Set>, is_large: bool) -> Outcome<Reach> {
        let inside = self.is_member(index.clone(), Value::Set(set.clone()))?;
        self.require(inside, "an index is out of range")?;
        let Set::Ints(ints) = &**set else {
            let mut parts = Vec::new();
            for (position, member) in (0..).zip(set.members()) {
                let is_this = self.compare(Op::Equal, index.clone(), member)?;
                parts.push(self.multiple_of_truth(position, is_this)?);
            }
            return Ok(Reach { first: 0, length: set.len(), offset: self.combine(Op::Plus, parts)? });
        };
        let within = ints.intersect(&IntSet::within(self.bounds(index)));
        let window = if is_large || within.len() == 1 { &within } else { ints };
        let low = window.min().ok_or_else(|| Fault::unsatisfied("an index is out of range"))?;
        let mut parts = vec![self.subtract(index.clone(), Value::Int(low))?];
        for pair in window.ranges().windows(2) {
            let is_past = self.compare(Op::AtLeast, index.clone(), Value::Int(pair[1].0))?;
            parts.push(self.multiple_of_truth(pair[0].1.saturating_sub(pair[1].0) + 1, is_past)?);
        }
        let offset = if window.len() == 1 { Value::Int(0) } else { self.combine(Op::Plus, parts)? };
        Ok(Reach { first: ints.position(low).unwrap_or(0), length: window.len(), offset })
    }

    fn multiple_of_truth(&mut self, factor: i64, truth: Value) -> Outcome<Value> {
        let indicator = self.bool_to_int(truth)?;
        self.combine(Op::Times, [Value::Int(factor), indicator])
    }

    /// The elements that the indices can reach, in row-major order.
    fn reached(&mut self, array: &Array, reaches: &[Reach], count: usize) -> Outcome<Rc<Items>> {
        self.allow_size(count)?;
        let mut positions = vec![0];
        for (reach, set) in reaches.iter().zip(&array.index_sets) {
            let along = |outer: usize| (0..reach.length).map(move |offset| outer * set.len() + reach.first + offset);
            positions = positions.into_iter().flat_map(along).collect();
        }
        Ok(Items::new(positions.into_iter().map(|position| self.item_at(array, position)).collect()))
    }

    pub(super) fn total_element(&mut self, arguments: &[Node]) -> Outcome<Value> {
        let (index, array) = (self.value(&arguments[0])?, self.array(&arguments[1], Context::Mixed)?);
        let items = self.items(&array)?;
        self.element(index, &items)
    }

    /// The element at an index counted from 1, or at the nearest end.
    fn element(&mut self, index: Value, items: &Items) -> Outcome<Value> {
        let Some(first) = items.first() else { return Err(Fault::unsatisfied("an empty array has no element")) };
        let (low, high) = self.bounds(&index);
        let [low, high] = [low, high].map(|end| (end as usize).clamp(1, items.len()) - 1);
        if items[low.min(high)..=high].iter().all(|item| *item == items[low]) {
            return Ok(items[low].clone());
        }
        if let Value::Tuple(fields) = first {
            return (0..fields.len())
                .map(|field| self.element_of_field(&index, items, field))
                .collect::<Outcome<_>>()
                .map(|fields| Value::Tuple(Rc::new(fields)));
        }
        if matches!(first, Value::Text(_) | Value::Array(_)) {
            return Err(self.mismatch("a fixed index into an array of strings", &index));
        }
        let (table, kind) = match items.table.get() {
            Some(&known) => known,
            None => {
                let kind = items.iter().fold(Kind::Other, |kind, item| kind.either(item.kind()));
                let table = self.array_term(&super::value::from_one(items.len()), items)?;
                *items.table.get_or_init(|| (table, kind))
            }
        };
        let index = self.term(&index)?;
        Ok(Value::Open(self.build(Op::Element, &[index, table]), kind))
    }

    fn element_of_field(&mut self, index: &Value, tuples: &Items, field: usize) -> Outcome<Value> {
        let of = |tuple: &Value| if let Value::Tuple(fields) = tuple { fields.get(field).cloned() } else { None };
        let column =
            tuples.iter().map(of).collect::<Option<_>>().ok_or_else(|| Fault::error("the tuples differ in length"))?;
        self.element(index.clone(), &Items::new(column))
    }
}
