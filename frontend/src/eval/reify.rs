//! Values and types as ground terms.

use std::rc::Rc;

use rewrite_engine::{Store, Term};

use super::Evaluator;
use super::fault::Outcome;
use super::machine::Machine;
use super::op::Op;
use super::set::{IntSet, NO_LOWER, NO_UPPER, Set};
use super::value::{Array, Contents, Kind, Value};
use super::variables::Type;

/// The term of a value that holds no declared array.
pub(crate) fn listed_term(value: &Value, store: &mut Store) -> Term {
    match value {
        Value::Bool(truth) => store.boolean(*truth),
        Value::Int(value) => store.int(*value),
        Value::Float(value) => store.float(*value),
        Value::Open(term, _) => *term,
        Value::Text(text) => store.string(text),
        Value::Set(set) => set_term(set, store),
        Value::Tuple(fields) => {
            let fields: Vec<_> = fields.iter().map(|field| listed_term(field, store)).collect();
            store.call("tuple", &fields)
        }
        Value::Array(array) => {
            let mut parts = vec![index_sets_term(&array.index_sets, store)];
            if let Contents::Listed(items) = &array.contents {
                parts.extend(items.iter().map(|item| listed_term(item, store)));
            }
            store.call("array", &parts)
        }
    }
}

fn index_sets_term(index_sets: &[Rc<Set>], store: &mut Store) -> Term {
    let sets: Vec<_> = index_sets.iter().map(|set| set_term(set, store)).collect();
    store.list(&sets)
}

pub(crate) fn set_term(set: &Set, store: &mut Store) -> Term {
    match set {
        Set::Ints(set) => int_set_term(set, store),
        Set::Listed(members, _) => {
            let members: Vec<_> = members.iter().map(|member| listed_term(member, store)).collect();
            store.call("set", &members)
        }
        Set::Interval(low, high) => {
            let ends = [store.float(*low), store.float(*high)];
            store.call("..", &ends)
        }
    }
}

pub(crate) fn int_set_term(set: &IntSet, store: &mut Store) -> Term {
    let mut range = |&(low, high): &(i64, i64)| {
        let low = if low == NO_LOWER { store.float(f64::NEG_INFINITY) } else { store.int(low) };
        let high = if high == NO_UPPER { store.float(f64::INFINITY) } else { store.int(high) };
        store.call("..", &[low, high])
    };
    match set.ranges() {
        [only] => range(only),
        ranges => {
            let ranges: Vec<_> = ranges.iter().map(range).collect();
            store.call("set", &ranges)
        }
    }
}

impl Machine<'_> {
    #[inline]
    pub fn term(&mut self, value: &Value) -> Outcome<Term> {
        match value {
            Value::Open(term, _) => Ok(*term),
            Value::Int(value) => Ok(self.store.int(*value)),
            // The path of a local nests as deeply as the calls on the way to it.
            Value::Array(array) => {
                super::deep(|| self.items(array).and_then(|items| self.array_term(&array.index_sets, &items)))
            }
            Value::Tuple(fields) => {
                let fields = fields.iter().map(|field| self.term(field)).collect::<Outcome<Vec<_>>>()?;
                Ok(self.build(Op::Tuple, &fields))
            }
            other => Ok(listed_term(other, self.store)),
        }
    }

    pub fn terms_of(&mut self, array: &Array) -> Outcome<Vec<Term>> {
        self.items(array)?.iter().map(|item| self.term(item)).collect()
    }

    pub(super) fn array_term(&mut self, index_sets: &[Rc<Set>], items: &[Value]) -> Outcome<Term> {
        let mut parts = Vec::with_capacity(items.len() + 1);
        parts.push(index_sets_term(index_sets, self.store));
        for item in items {
            parts.push(self.term(item)?);
        }
        let before = self.store.len();
        let term = self.build(Op::Array, &parts);
        self.spend_operands(if self.store.len() > before { items.len() } else { 0 })?;
        Ok(term)
    }
}

impl Evaluator {
    pub(crate) fn type_term(&self, declared: &Type, store: &mut Store) -> Term {
        let (low, high) = declared.domain.bounds();
        let is_free = low == f64::NEG_INFINITY
            && high == f64::INFINITY
            && declared.domain.ints().is_none_or(|set| set.ranges().len() == 1);
        let (name, arguments) = match declared.kind {
            Kind::Bool => ("bool", Vec::new()),
            Kind::Float => ("float", if is_free { Vec::new() } else { vec![store.float(low), store.float(high)] }),
            Kind::Set => ("set_of", vec![set_term(&declared.domain, store)]),
            _ => ("int", if is_free { Vec::new() } else { vec![set_term(&declared.domain, store)] }),
        };
        let scalar = store.call(name, &arguments);
        if !declared.is_array() {
            return scalar;
        }
        let index_sets = index_sets_term(&declared.index_sets, store);
        store.call("array_of", &[index_sets, scalar])
    }
}
