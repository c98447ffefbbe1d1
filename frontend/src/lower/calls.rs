//! Calls of functions, predicates and annotations.

use rewrite_engine::{Symbol, Term, View};

use super::overloads::{Origin, Resolution, Role};
use super::sets::FLOAT_SETS;
use super::types::{Base, Type};
use super::{Lowerer, Result, Typed};
use crate::sources::Span;
use crate::syntax::ast::{Expr, List};

impl Lowerer<'_> {
    pub(super) fn call(&mut self, name: Symbol, arguments: List, span: Span) -> Result<Typed> {
        let ids = self.list(arguments);
        if let [only] = ids[..] {
            match self.get(only) {
                _ if self.is_constructor(name) => return self.construct(name, only, span),
                Expr::Comprehension { body, generators, is_set: false } => {
                    return self.aggregate(name, body, generators, span);
                }
                Expr::Infinity if name == Symbol::MINUS => {
                    return Ok(Typed::new(self.store().float(f64::NEG_INFINITY), Type::INT));
                }
                _ => {}
            }
        }
        let mut values = Vec::with_capacity(ids.len());
        for (position, id) in ids.into_iter().enumerate() {
            values.push(self.argument(name, position, id)?);
        }
        self.call_with(name, values, span)
    }

    pub(super) fn call_with(&mut self, name: Symbol, arguments: Vec<Typed>, span: Span) -> Result<Typed> {
        self.call_from(name, arguments, self.scope.is_library, span)
    }

    /// A call that some syntax stands for, and that the model cannot redefine.
    pub(super) fn library_call(&mut self, name: &str, arguments: Vec<Typed>, span: Span) -> Result<Typed> {
        let name = self.store().symbol(name);
        self.call_from(name, arguments, true, span)
    }

    fn call_from(&mut self, name: Symbol, arguments: Vec<Typed>, in_library: bool, span: Span) -> Result<Typed> {
        let types = || arguments.iter().map(|argument| argument.ty.clone());
        let Some(resolution) = self.resolve_call((name, in_library, types().collect()))? else {
            return Err(self.misfit(name, &types().collect::<Vec<_>>(), in_library, span)?);
        };
        let has_variables = arguments.iter().any(|argument| argument.ty.is_var);
        let (overload, result) = (&resolution.overload, &resolution.result);
        let is_aggregate = overload.origin == Origin::Builtin && arguments.len() == 1 && result.can_be_decided();
        let mut terms = Vec::with_capacity(arguments.len() + 1);
        for (argument, parameter) in arguments.into_iter().zip(&resolution.parameters) {
            terms.push(self.coerce_as(argument, parameter, !is_aggregate, span)?);
        }
        let (term, is_var) = match overload.role {
            Role::Primitive(functor) => (self.primitive(functor, terms, &resolution, span)?, false),
            _ => self.call_instance(&resolution, terms, span)?,
        };
        self.scope.mentions_variables |= is_var;
        let is_var = (is_var || has_variables) && !self.scope.is_output;
        Ok(Typed::new(self.locate(term, span), if is_var { result.clone() } else { result.with_var(false) }))
    }

    fn primitive(
        &mut self,
        functor: Symbol,
        mut terms: Vec<Term>,
        resolution: &Resolution,
        span: Span,
    ) -> Result<Term> {
        if matches!(&resolution.result.base, Base::Set(member) if member.base == Base::Float)
            && !matches!(self.name(functor), ".." | "assert" | "trace" | "fix")
        {
            return Err(self.unsupported(span, FLOAT_SETS));
        }
        if resolution.result.base == Base::String && matches!(self.name(functor), "show" | "showJSON") {
            terms.extend(self.special_shape(&resolution.parameters[0]));
        }
        Ok(self.store().app(functor, &terms))
    }

    /// The type of `left name right`, if that is a built-in associative and commutative operator.
    pub(super) fn associative_result(&mut self, name: Symbol, left: &Type, right: &Type) -> Result<Option<Type>> {
        if !self.reader.store.is_ac(name) {
            return Ok(None);
        }
        let resolution = self.resolve(name, &[left.clone(), right.clone()])?;
        let builtin = resolution.filter(|resolution| resolution.overload.role == Role::Primitive(name));
        Ok(builtin.map(|builtin| builtin.result.with_var(left.is_var || right.is_var)))
    }

    /// The body of a small library function, with arguments in place of its parameters.
    pub(super) fn substitute(&mut self, body: Term, parameters: &[Term], arguments: &[Term], span: Span) -> Term {
        if let Some(position) = parameters.iter().position(|&parameter| parameter == body) {
            return arguments[position];
        }
        let View::App(functor, parts @ [_, ..]) = self.reader.store.view(body) else { return body };
        let mut parts = smallvec::SmallVec::<[Term; 4]>::from_slice(parts);
        parts.iter_mut().for_each(|part| *part = self.substitute(*part, parameters, arguments, span));
        let term = self.store().app(functor, &parts);
        self.locate(term, span)
    }
}
