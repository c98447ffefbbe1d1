//! Evaluating parameter expressions, and asking for types and sizes.

use rewrite_engine::Term;
use spelter_frontend::Kind;

use super::linear::number_term;
use super::{Call, Reply, number, ranges, shape, text};

impl Call<'_> {
    pub(super) fn ground(&mut self, term: Term) -> Reply {
        let term = match shape(term, self.store) {
            Some(("quote", &[quoted])) => quoted,
            _ => term,
        };
        self.host.has_unrolled |= matches!(shape(term, self.store), Some(("constraint" | "solve", _)));
        self.host.evaluator.ground(term, self.store).map(Some)
    }

    pub(super) fn value(&mut self, term: Term) -> Option<Term> {
        let value = self.host.evaluator.try_ground(term, self.store).ok()??;
        self.host.evaluator.is_fixed(value, self.store).then_some(value)
    }

    pub(super) fn definition(&mut self, name: Term, arguments: Term) -> Option<Term> {
        let call = self.store.call("apply", &[name, arguments]);
        if self.host.evaluator.is_fixed(call, self.store) {
            return None;
        }
        let name = text(name, self.store)?;
        let functions = &self.host.evaluator.model().functions;
        // A promise of totality would be lost with the call.
        functions.iter().find(|function| function.name == name && !function.is_recursive && !function.is_total)?;
        self.host.evaluator.definition(call, self.store)
    }

    pub(super) fn size(&mut self, collection: Term) -> Reply {
        let size = match ranges(collection, self.store) {
            Some(ranges) => ranges.iter().map(|(low, high)| high - low + 1.0).sum(),
            None if matches!(shape(collection, self.store), Some(("array" | "quote" | "[|]" | "[]", _))) => {
                self.host.evaluator.size(collection, self.store)? as f64
            }
            None => return Ok(None),
        };
        Ok(Some(number_term(size, self.store)))
    }

    pub(super) fn index_set(&mut self, array: Term, dimension: Term) -> Option<Term> {
        let declaration = *self.host.declarations.get(&array)?;
        let ("array_of", &[sets, _]) = shape(self.store.arguments(declaration)[1], self.store)? else { return None };
        let position = (number(dimension, self.store)? as usize).checked_sub(1)?;
        self.store.list_items(sets)?.get(position).copied()
    }

    pub(super) fn kind(&mut self, term: Term) -> Term {
        let name = match self.host.evaluator.type_of(term, self.store) {
            Kind::Bool => "bool",
            Kind::Int => "int",
            Kind::Float => "float",
            Kind::Set => "set",
            Kind::Array => "array",
            Kind::Other => "other",
        };
        self.store.atom(name)
    }
}
