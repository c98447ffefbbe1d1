//! What a model can ask about its variables: `lb`, `ub`, `dom`, `has_bounds`, `is_fixed` and `fix`.

use std::rc::Rc;

use rewrite_engine::Term;

use super::compile::Node;
use super::fault::{Fault, Outcome};
use super::machine::Machine;
use super::numeric::end_of;
use super::op::Op;
use super::set::{IntSet, Set};
use super::set_operations::interval;
use super::value::{Kind, Value};

impl Machine<'_> {
    pub(super) fn reflect(&mut self, op: Op, subject: &Node) -> Outcome<Value> {
        if op != Op::Fix && self.has_shadows() && !subject.is_fixed() {
            return self.in_shadow(|machine| machine.reflect(op, subject));
        }
        // The conditions of the subject belong where it is used, not where it is asked about.
        let mark = self.pending.len();
        let value = self.value(subject)?;
        self.pending.truncate(mark);
        match op {
            Op::IsFixed => Ok(Value::Bool(self.fixed(&value)?.is_some())),
            Op::Fix => self.fixed(&value)?.ok_or_else(|| self.mismatch("a fixed value", &value)),
            Op::Domain => Ok(Value::set(self.domain(&value))),
            Op::HasBounds => {
                let (low, high) = self.domain(&value).bounds();
                Ok(Value::Bool(low.is_finite() && high.is_finite()))
            }
            _ => self.bound(op == Op::Upper, value),
        }
    }

    /// The values of a number, or the possible members of a set.
    fn domain(&mut self, value: &Value) -> Set {
        let &Value::Open(term, kind) = value else { return Set::of_values(vec![value.clone().into_number()]) };
        let inferred = match kind {
            Kind::Set => Set::Ints(self.evaluator.possible_members(term, self.store)),
            Kind::Float => {
                let (low, high) = self.bounds(value);
                interval(low, high)
            }
            _ => Set::Ints(self.evaluator.integer_domain(term, self.store)),
        };
        let narrowed = self.evaluator.stated_domains.get(&term).map(|stated| match (&inferred, &**stated) {
            (Set::Ints(inferred), Set::Ints(stated)) => Set::Ints(inferred.intersect(stated)),
            _ => interval(inferred.bounds().0.max(stated.bounds().0), inferred.bounds().1.min(stated.bounds().1)),
        });
        narrowed.filter(|narrowed| narrowed.len() > 0).unwrap_or(inferred)
    }

    fn bound(&mut self, is_upper: bool, value: Value) -> Outcome<Value> {
        match &value {
            Value::Array(array) => {
                let bounds =
                    self.items(array)?.iter().map(|item| self.bound(is_upper, item.clone())).collect::<Outcome<_>>()?;
                Ok(Value::array(array.index_sets.clone(), bounds))
            }
            Value::Open(_, Kind::Set) if !is_upper => Ok(Value::ints(IntSet::default())),
            Value::Open(_, Kind::Set) => Ok(Value::set(self.domain(&value))),
            Value::Open(_, kind) => match self.domain(&value) {
                domain if domain.len() == 0 => Err(Fault::unsatisfied("the domain of this variable is empty")),
                domain if *kind == Kind::Bool => Ok(Value::Bool(end_of(&domain, is_upper) == Value::Int(1))),
                domain => Ok(end_of(&domain, is_upper)),
            },
            _ => Ok(value),
        }
    }

    /// The only value that something can take.
    fn fixed(&mut self, value: &Value) -> Outcome<Option<Value>> {
        Ok(match value {
            _ if value.is_fixed() => Some(value.clone()),
            Value::Array(array) => {
                let items = self.items(array)?;
                self.all_fixed(&items)?.map(|values| Value::array(array.index_sets.clone(), values))
            }
            Value::Tuple(fields) => self.all_fixed(fields)?.map(|values| Value::Tuple(Rc::new(values.into()))),
            Value::Open(_, Kind::Other) => Some(value.clone()),
            _ if value.kind() != Kind::Set && self.bounds(value).0 != self.bounds(value).1 => None,
            _ => Some(self.bound(false, value.clone())?)
                .filter(|low| self.bound(true, value.clone()).is_ok_and(|high| high == *low)),
        })
    }

    fn all_fixed(&mut self, values: &[Value]) -> Outcome<Option<Vec<Value>>> {
        values.iter().map(|value| self.fixed(value)).collect()
    }

    /// Remembers the declared domain of a variable with a definition, for the model's own questions.
    ///
    /// Nothing else may use it: the constraint that imposes the domain would then look redundant.
    pub(super) fn state_domain(&mut self, declared: Term, value: &Value) -> Outcome<()> {
        let mut declared = self.evaluator.compile_type(declared, self.store);
        declared.index_sets.clear();
        if declared.domain.is_empty() {
            return Ok(());
        }
        let domain = self.variable_type(&declared)?.domain;
        let items = if let Value::Array(array) = value {
            self.items(array)?
        } else {
            super::value::Items::new(vec![value.clone()])
        };
        for item in items.iter() {
            if let Value::Open(term, _) = item {
                self.evaluator.stated_domains.entry(*term).or_insert_with(|| domain.clone());
            }
        }
        Ok(())
    }
}
