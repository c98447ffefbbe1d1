//! Implicit conversions, made explicit.

use rewrite_engine::{Symbol, Term, View};

use super::sets::FLOAT_SETS;
use super::types::{Base, Type};
use super::{Lowerer, Result, Typed};
use crate::sources::Span;

/// Whether a value of one type is a different term as a value of the other.
fn changes(from: &Type, to: &Type) -> bool {
    match (&from.base, &to.base) {
        (Base::Array(i, a), Base::Array(j, b)) => i.len() != j.len() || changes(a, b),
        (Base::Set(a), Base::Set(b)) => changes(a, b),
        (Base::Optional(a), Base::Optional(b)) => changes(a, b) || (a.base == Base::Bottom && a != b),
        (Base::Bottom, _) => false,
        (_, Base::Optional(_)) | (Base::Set(_), Base::Array(..)) | (Base::Bool, Base::Int) => true,
        (Base::Bool | Base::Int | Base::Enum(_), Base::Float) => true,
        _ => from.fields().iter().zip(to.fields()).any(|(a, b)| changes(a, b)),
    }
}

impl Lowerer<'_> {
    /// Checks that a value can serve as a `wanted`, and coerces it. `role` names it in the message.
    pub(super) fn convert(
        &mut self,
        value: Typed,
        wanted: &Type,
        span: Span,
        role: &dyn Fn(&Self) -> String,
    ) -> Result<Term> {
        if value.ty.distance(wanted).is_some() {
            return self.coerce(value, wanted, span);
        }
        let (role, found) = (role(self), self.spell(&value.ty));
        if value.ty.with_var(false).distance(wanted).is_some() {
            return Err(
                self.error(span, format!("type error: {role} must be fixed, but it depends on a decision variable"))
            );
        }
        let expected = self.spell(&wanted.with_var(value.ty.is_var && wanted.is_var));
        let error = self.error(span, format!("type error: {role} must be `{expected}`, but it is `{found}`"));
        Err(match (&value.ty.element().base, &wanted.element().base) {
            _ if wanted.is_array() && value.ty.is_array() && wanted.indices().len() > value.ty.indices().len() => {
                error.with_help(format!("give it its dimensions with `array{}d`", wanted.indices().len()))
            }
            (Base::Float, Base::Int) => {
                error.with_help("`div` divides integers; `floor`, `ceil` and `round` round a float")
            }
            (Base::Bool, Base::Bool) if value.ty.is_array() => error.with_help("`forall` requires all of them to hold"),
            _ => error,
        })
    }

    /// Coerces a value whose type is known to fit.
    pub(super) fn coerce(&mut self, value: Typed, wanted: &Type, span: Span) -> Result<Term> {
        self.coerce_as(value, wanted, true, span)
    }

    /// Like [`Self::coerce`]. An array keeps its index sets only if they matter.
    pub(super) fn coerce_as(&mut self, value: Typed, wanted: &Type, indices_matter: bool, span: Span) -> Result<Term> {
        if !changes(&value.ty, wanted) {
            return Ok(value.term);
        }
        let term = match (&value.ty.base, &wanted.base) {
            (_, Base::Optional(present)) => self.coerce_optional(value.clone(), present, span)?,
            (Base::Bool, _) => {
                let number = Typed::new(self.term("bool2int", &[value.term]), Type::INT);
                self.coerce(number, wanted, span)?
            }
            (Base::Int | Base::Enum(_), _) => self.float_term(value.term),
            (Base::Set(member), Base::Array(..)) => {
                let members = Typed::new(self.term("set2array", &[value.term]), Type::list(Type::clone(member)));
                self.coerce_as(members, wanted, false, span)?
            }
            (Base::Set(member), Base::Set(to)) => self.coerce_set(value.term, member, to, span)?,
            (Base::Array(indices, _), Base::Array(to, _)) if indices.len() != to.len() => {
                let mut arguments = vec![self.first_integers(0); to.len()];
                arguments.push(value.term);
                self.term(&format!("array{}d", to.len()), &arguments)
            }
            (Base::Array(_, element), _) => {
                self.coerce_array(value.term, element, wanted.element(), indices_matter, span)?
            }
            _ => {
                let mut fields = Vec::new();
                for (position, to) in wanted.fields().iter().enumerate() {
                    let field = self.field_at(&value, position);
                    fields.push(self.coerce(field, to, span)?);
                }
                self.term("tuple", &fields)
            }
        };
        Ok(self.locate(term, span))
    }

    fn float_term(&mut self, integer: Term) -> Term {
        match self.reader.store.view(integer) {
            View::Int(value) if self.reader.store.annotations(integer).is_empty() => self.store().float(value as f64),
            View::Float(_) => integer,
            _ => self.term("int2float", &[integer]),
        }
    }

    /// The arguments of a term with a given functor and no annotations.
    pub(super) fn parts(&self, term: Term, functor: &str) -> Option<Vec<Term>> {
        let store = &*self.reader.store;
        let fits =
            store.functor(term).is_some_and(|own| store.name(own) == functor) && store.annotations(term).is_empty();
        fits.then(|| store.arguments(term).to_vec())
    }

    fn coerce_set(&mut self, set: Term, from: &Type, to: &Type, span: Span) -> Result<Term> {
        if to.base != Base::Float {
            let members = self.term("set2array", &[set]);
            let members = self.coerce_array(members, from, to, false, span)?;
            return Ok(self.term("array2set", &[members]));
        }
        let ends = self.parts(set, "..").ok_or_else(|| self.unsupported(span, FLOAT_SETS))?;
        let ends: Vec<Term> = ends.into_iter().map(|end| self.float_term(end)).collect();
        Ok(self.term("..", &ends))
    }

    fn coerce_array(&mut self, array: Term, from: &Type, to: &Type, indices_matter: bool, span: Span) -> Result<Term> {
        let in_place = |parts: &Vec<Term>, functor| if functor == "array" { 1..parts.len() } else { 0..1 };
        for functor in ["array", "comprehension"] {
            let Some(mut parts) = self.parts(array, functor) else { continue };
            for at in in_place(&parts, functor) {
                parts[at] = self.coerce(Typed::new(parts[at], from.clone()), to, span)?;
            }
            return Ok(self.term(functor, &parts));
        }
        let element = self.store().fresh_variable("element");
        let body = self.coerce(Typed::new(element, from.clone()), to, span)?;
        let list = self.each(element, array, body);
        Ok(if indices_matter { self.term("arrayXd", &[array, list]) } else { list })
    }

    /// `[body | variable in source]`
    pub(super) fn each(&mut self, variable: Term, source: Term, body: Term) -> Term {
        let generator = self.store().app(Symbol::IN, &[variable, source]);
        self.comprehension_term(body, &[generator])
    }
}
