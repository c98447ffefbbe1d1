//! Declared types: a [`Type`], and the domains and index sets that restrict its values.

use std::rc::Rc;

use rewrite_engine::{Symbol, Term};

use super::types::{Base, Genus, Type};
use super::{Lowerer, Result};
use crate::sources::Span;
use crate::syntax::ast::{Declaration, Expr, ExprId, Inst, TypeForm, TypeId, TypeInst};

/// `array2d` and `index_set_1of2` have their kin up to this many dimensions.
const MOST_DIMENSIONS: usize = 6;

#[derive(Clone, Debug)]
pub struct Declared {
    pub ty: Type,
    pub restriction: Restriction,
}

#[derive(Clone, Debug)]
pub enum Restriction {
    None,
    /// The set that the value must lie in.
    Domain(Term),
    /// What holds of each member of a set.
    Members(Rc<Restriction>),
    /// Each index set that is stated, and what holds of each element.
    Array(Rc<[Option<Term>]>, Rc<Restriction>),
    Fields(Rc<[Restriction]>),
}

impl Declared {
    pub fn unrestricted(ty: Type) -> Self {
        Declared { ty, restriction: Restriction::None }
    }

    /// What is declared of an array's elements or a set's members.
    pub fn inner(&self) -> Option<Declared> {
        let (Base::Array(_, ty) | Base::Set(ty)) = &self.ty.base else { return None };
        let restriction = match &self.restriction {
            Restriction::Array(_, inner) | Restriction::Members(inner) => Restriction::clone(inner),
            _ => Restriction::None,
        };
        Some(Declared { ty: Type::clone(ty), restriction })
    }

    /// What is declared of an array's elements, or else of the value itself.
    pub fn element(&self) -> Declared {
        self.inner().filter(|_| self.ty.is_array()).unwrap_or_else(|| self.clone())
    }

    pub fn field(&self, position: usize) -> Declared {
        let restriction = match &self.restriction {
            Restriction::Fields(fields) => fields[position].clone(),
            _ => Restriction::None,
        };
        Declared { ty: self.ty.fields()[position].clone(), restriction }
    }

    /// The index set of a dimension, if it is stated.
    pub fn index_set(&self, dimension: usize) -> Option<Term> {
        if let Restriction::Array(sets, _) = &self.restriction { *sets.get(dimension)? } else { None }
    }
}

impl Lowerer<'_> {
    pub(super) fn declared(&mut self, id: TypeId) -> Result<Declared> {
        let mut declared = self.pattern(id)?;
        if let Some(generics) = &self.scope.generics {
            let error =
                || self.error(self.reader.ast.type_inst(id).span, "type error: this stands for several dimensions");
            declared.ty = generics.apply(&declared.ty).ok_or_else(error)?;
        }
        Ok(declared)
    }

    /// Whether the type is `any`, or an array of that.
    pub(super) fn is_inferred(&self, id: TypeId) -> bool {
        match self.reader.ast.type_inst(id).form {
            TypeForm::Array(_, element) => matches!(self.reader.ast.type_inst(element).form, TypeForm::Inferred),
            ref form => matches!(form, TypeForm::Inferred),
        }
    }

    /// A declared type whose type variables still stand in it.
    fn pattern(&mut self, id: TypeId) -> Result<Declared> {
        let TypeInst { inst, form, span } = self.reader.ast.type_inst(id).clone();
        let mut declared = self.nested(span, |this| this.type_form(form, span))?;
        self.require_small(&declared.ty, span)?;
        match (inst, &declared.ty.base) {
            (Inst::Par, _) => {}
            (Inst::Any, &Base::Generic(name, Genus::Value)) => {
                declared.ty = Type { is_var: true, base: Base::Generic(name, Genus::Any) };
            }
            (_, Base::Tuple(_) | Base::Record(..)) => {
                return Err(self.unsupported(span, "tuples and records of variables"));
            }
            _ if declared.ty.element().can_be_decided() => declared.ty = declared.ty.with_var(true),
            _ => return Err(self.unsupported(span, &format!("variables of type `{}`", self.spell(&declared.ty)))),
        }
        Ok(declared)
    }

    fn type_form(&mut self, form: TypeForm, span: Span) -> Result<Declared> {
        let base = match form {
            TypeForm::Bool => Base::Bool,
            TypeForm::Int => Base::Int,
            TypeForm::Float => Base::Float,
            TypeForm::String => Base::String,
            TypeForm::Ann => Base::Ann,
            TypeForm::Generic(name) if self.name(name).starts_with("$$") => Base::Generic(name, Genus::Enum),
            TypeForm::Generic(name) => Base::Generic(name, Genus::Value),
            TypeForm::Inferred => return Err(self.error(span, "`any` needs a definition to take its type from")),
            TypeForm::Domain(domain) => return self.domain(domain),
            TypeForm::Set(member) => {
                let member = self.pattern(member)?;
                if member.ty.is_var || member.ty.is_array() || member.ty.present().is_some() {
                    return Err(self.error(span, format!("type error: a set cannot hold `{}`", self.spell(&member.ty))));
                }
                return Ok(Declared {
                    ty: Type::set(member.ty),
                    restriction: Restriction::Members(member.restriction.into()),
                });
            }
            TypeForm::Optional(present) => {
                let Declared { ty, restriction } = self.pattern(present)?;
                if !ty.can_be_optional() {
                    return Err(self.unsupported(span, &format!("optional values of type `{}`", self.spell(&ty))));
                }
                return Ok(Declared { ty: Type::optional(ty), restriction });
            }
            TypeForm::Array(indices, element) => return self.array_type(&indices, element, span),
            TypeForm::Tuple(fields) => return self.product_type(None, &fields, span),
            TypeForm::Record(fields) => {
                if let Some(unnamed) = fields.iter().find(|field| field.name == Symbol::ANONYMOUS) {
                    return Err(self.error(unnamed.span, "a field of a record needs a name, as in `int: size`"));
                }
                let (names, fields) =
                    self.in_alphabetical_order(fields.iter().map(|it| (it.name, it.span, *it)).collect())?;
                return self.product_type(Some(names), &fields, span);
            }
        };
        Ok(Declared::unrestricted(Type::par(base)))
    }

    fn domain(&mut self, id: ExprId) -> Result<Declared> {
        let span = self.span(id);
        if let Expr::Name(name) = self.get(id)
            && let Some(synonym) = self.synonym(name, span)?
        {
            return Ok(synonym);
        }
        if let Expr::Name(name) = self.get(id)
            && !self.is_declared(name)
        {
            let (text, types) = (self.name(name), ["int", "float", "bool", "string"]);
            let known = self.declarations.names().map(|known| self.name(known)).chain(types);
            return Err(self.error(span, format!("`{text}` is not declared")).with_suggestion(text, known));
        }
        let set = self.expression(id)?;
        match &set.ty.base {
            _ if set.ty.is_var => {
                Err(self.error(span, "type error: a domain or an index set cannot depend on a variable"))
            }
            Base::Set(member) => {
                let ty = if member.base == Base::Bottom { Type::INT } else { Type::clone(member) };
                Ok(Declared { ty, restriction: Restriction::Domain(set.term) })
            }
            _ => Err(self
                .error(span, format!("type error: expected a type or a set, but this is `{}`", self.spell(&set.ty)))
                .with_help("the integers from 1 to n are `1..n`")),
        }
    }

    fn array_type(&mut self, indices: &[Declaration], element: TypeId, span: Span) -> Result<Declared> {
        if !(1..=MOST_DIMENSIONS).contains(&indices.len()) {
            return Err(
                self.error(span, format!("an array has at least one dimension, and the limit is {MOST_DIMENSIONS}"))
            );
        }
        let (mut types, mut sets) = (Vec::new(), Vec::new());
        for index in indices {
            let Declared { ty, restriction } = self.pattern(index.declared)?;
            let is_tuple = matches!(ty.base, Base::Tuple(_)) && !matches!(restriction, Restriction::Fields(_));
            if ty.is_var || index.name != Symbol::ANONYMOUS || !(ty.is_integral() || is_tuple) {
                return Err(
                    self.error(index.span, "type error: expected `int`, or a fixed set of integers or of tuples")
                );
            }
            types.push(ty);
            sets.push(if let Restriction::Domain(set) = restriction { Some(set) } else { None });
        }
        let element = self.pattern(element)?;
        if element.ty.is_array() {
            return Err(self.unsupported(span, "arrays of arrays").with_help("give the array two index sets"));
        }
        let restriction = Restriction::Array(sets.into(), element.restriction.into());
        Ok(Declared { ty: Type::array(types, element.ty), restriction })
    }

    fn product_type(&mut self, names: Option<Vec<Symbol>>, fields: &[Declaration], span: Span) -> Result<Declared> {
        let fields = fields.iter().map(|field| self.pattern(field.declared)).collect::<Result<Vec<_>>>()?;
        if fields.iter().any(|field| field.ty.is_var) {
            return Err(self.unsupported(span, "tuples and records of variables"));
        }
        let (types, restrictions): (Vec<_>, Vec<_>) = fields.into_iter().map(|it| (it.ty, it.restriction)).unzip();
        let ty = match names {
            Some(names) => Type::record(names.into(), types.into()),
            None => Type::tuple(types.into()),
        };
        Ok(Declared { ty, restriction: Restriction::Fields(restrictions.into()) })
    }

    /// The `Type` of `docs/terms.md`.
    pub(super) fn type_term(&mut self, declared: &Declared) -> Term {
        let domain = if let Restriction::Domain(set) = declared.restriction { Some(set) } else { None };
        match (&declared.ty.base, declared.inner()) {
            (Base::Array(indices, _), Some(element)) => {
                let open = self.term("int", &[]);
                let sets: Vec<Term> = (0..indices.len()).map(|at| declared.index_set(at).unwrap_or(open)).collect();
                let parts = [self.store().list(&sets), self.type_term(&element)];
                self.term("array_of", &parts)
            }
            (_, Some(member)) => {
                let members = match member.restriction {
                    Restriction::Domain(set) if member.ty.is_integral() => set,
                    _ => self.type_term(&member),
                };
                self.term("set_of", &[members])
            }
            (Base::Tuple(fields) | Base::Record(_, fields), _) => {
                let fields: Vec<Term> = (0..fields.len()).map(|at| self.type_term(&declared.field(at))).collect();
                self.term("tuple", &fields)
            }
            (Base::Optional(present), _) => {
                let fields = [self.term("bool", &[]), self.type_term(&Declared::unrestricted(Type::clone(present)))];
                self.term("tuple", &fields)
            }
            (Base::Float, _) => {
                let ends = domain.map(|set| self.float_ends(set));
                self.term("float", &ends.unwrap_or_default())
            }
            (Base::Bool, _) => self.term("bool", &[]),
            (Base::String, _) => self.term("string", &[]),
            (Base::Ann, _) => self.term("ann", &[]),
            _ => self.term("int", domain.as_slice()),
        }
    }

    /// The two ends of a range of floats.
    pub(super) fn float_ends(&mut self, range: Term) -> Vec<Term> {
        self.parts(range, "..").unwrap_or_else(|| vec![self.term("min", &[range]), self.term("max", &[range])])
    }
}
