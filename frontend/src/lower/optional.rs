//! Option types.
//!
//! An optional value is the term `tuple(Occurs, Value)`, and `rules/library/optional.mzn` has the operations on those.
//! An optional variable is one integer, its *code*, with one more value below its domain that stands for absence.

use rewrite_engine::Term;

use super::type_insts::{Declared, Restriction};
use super::types::{Base, Type};
use super::{Lowerer, Result, Typed};
use crate::sources::Span;

impl Lowerer<'_> {
    /// `<>`, as an optional value of a type.
    pub(super) fn absent(&mut self, ty: &Type) -> Typed {
        let filler = match ty.base {
            Base::Bool => Term::FALSE,
            Base::Float => self.store().float(0.0),
            _ => self.int(0),
        };
        Typed::new(self.term("tuple", &[Term::FALSE, filler]), Type::optional(ty.clone()))
    }

    /// Whether an optional value occurs, and its value.
    pub(super) fn option_parts(&mut self, optional: Term) -> [Term; 2] {
        [1, 2].map(|field| {
            let field = self.int(field);
            self.term("field", &[optional, field])
        })
    }

    /// Coerces a value, optional or not, to an optional `wanted`.
    pub(super) fn coerce_optional(&mut self, value: Typed, wanted: &Type, span: Span) -> Result<Term> {
        let [occurs, inner] = match value.ty.present() {
            Some(own) if own.base == Base::Bottom => return Ok(self.absent(wanted).term),
            Some(_) => self.option_parts(value.term),
            None => [Term::TRUE, value.term],
        };
        let inner = self.coerce(Typed::new(inner, value.ty.present().unwrap_or(&value.ty).clone()), wanted, span)?;
        Ok(self.term("tuple", &[occurs, inner]))
    }

    /// The value where the guard holds, and absent elsewhere.
    pub(super) fn absent_unless(&mut self, guard: Term, value: Typed, span: Span) -> Result<Typed> {
        let inner = value.ty.present().unwrap_or(&value.ty).clone();
        if !inner.can_be_optional() {
            return Err(self.unsupported(span, &format!("optional values of type `{}`", self.spell(&inner))));
        }
        let absent = self.absent(&inner);
        let branches = [guard, self.coerce(value, &absent.ty, span)?, absent.term];
        Ok(Typed::new(self.term("if", &branches), absent.ty.with_var(true)))
    }

    /// The domain of the codes of an optional variable or array, and the code of absence. `None` for other types.
    fn coding(&mut self, declared: &Declared, span: Span) -> Result<Option<(Term, Term)>> {
        let Declared { ty, restriction } = declared.element();
        let Some(present) = ty.present() else { return Ok(None) };
        let values = match restriction {
            Restriction::Domain(values) if present.is_integral() => values,
            Restriction::None if present.base == Base::Bool => {
                let ends = [self.int(0), self.int(1)];
                self.term("..", &ends)
            }
            _ => return Err(self.unsupported(span, "optional variables of floats, or of integers with no domain,")),
        };
        let least = [self.term("min", &[values]), self.store().int(-1)];
        let absence = self.term("+", &least);
        let extra = self.term("set", &[absence]);
        Ok(Some((self.term("union", &[values, extra]), absence)))
    }

    /// What is declared of the variable that a solver sees.
    pub(super) fn coded(&mut self, declared: &Declared, span: Span) -> Result<Declared> {
        let Some((codes, _)) = self.coding(declared, span)? else { return Ok(declared.clone()) };
        let (ty, restriction) = (Type::INT.with_var(true), Restriction::Domain(codes));
        Ok(match &declared.restriction {
            Restriction::Array(sets, _) => Declared {
                ty: Type::array(declared.ty.indices(), ty),
                restriction: Restriction::Array(sets.clone(), restriction.into()),
            },
            _ => Declared { ty, restriction },
        })
    }

    /// The value of a variable with no definition: itself, unless it holds codes.
    pub(super) fn decoded(&mut self, variable: Term, declared: &Declared, span: Span) -> Result<Typed> {
        let mut arguments = vec![Typed::new(variable, self.coded(declared, span)?.ty)];
        let Some(present) = declared.ty.element().present() else { return Ok(arguments.remove(0)) };
        if let (Restriction::Domain(values), true) = (declared.element().restriction, present.is_integral()) {
            arguments.push(Typed::new(self.term("min", &[values]), Type::INT));
        }
        Ok(Typed::new(self.library_call("decoded", arguments, span)?.term, declared.ty.clone()))
    }

    /// The `Shape` of a variable with no definition.
    pub(super) fn variable_shape(&mut self, declared: &Declared, span: Span) -> Result<Term> {
        let (Some((_, absence)), Some(present)) = (self.coding(declared, span)?, declared.ty.element().present())
        else {
            return Ok(self.shape(&declared.ty));
        };
        let present = if present.base == Base::Bool { self.term("bool", &[]) } else { self.shape(present) };
        Ok(self.term("optional", &[present, absence]))
    }
}
