//! Making a value meet its declared type: its index sets, and the conditions that its domains impose.

use rewrite_engine::{Symbol, Term};

use super::type_insts::{Declared, Restriction};
use super::types::{Base, Type};
use super::{Lowerer, Result, Typed};
use crate::sources::Span;
use crate::syntax::ast::{Declaration, Expr, ExprId};

impl Lowerer<'_> {
    /// Lowers the definition of `name`, and coerces it to the declared type. Index sets are left as they are.
    pub(super) fn value_of(&mut self, id: ExprId, declared: &Declared, name: Symbol) -> Result<Typed> {
        let blanks = declared.ty.is_var.then(|| (self.literal_within(id), declared.element()));
        let outer = std::mem::replace(&mut self.scope.blanks, blanks);
        let mut value = self.expression(id)?;
        self.scope.blanks = outer;
        // A list gets its indices from the declaration, whatever their type.
        if let ([index], [Type { base: Base::Int, .. }]) = (declared.ty.indices(), value.ty.indices())
            && declared.index_set(0).is_some()
        {
            value.ty = Type::array([index.clone()], value.ty.element().clone());
        }
        let ty = declared.ty.with_var(value.ty.is_var);
        let role = |this: &Self| format!("the value of `{}`", this.name(name));
        Ok(Typed::new(self.convert(value, &declared.ty, self.span(id), &role)?, ty))
    }

    /// The literal inside `array2d(..., [...])` and its kin.
    fn literal_within(&self, id: ExprId) -> ExprId {
        match self.get(id) {
            Expr::Call(name, arguments) if self.name(name).starts_with("array") && self.name(name).ends_with('d') => {
                self.reader.ast.list(arguments).last().copied().unwrap_or(id)
            }
            _ => id,
        }
    }

    /// Like [`Self::value_of`], and an array gets the declared index sets.
    pub(super) fn definition(&mut self, id: ExprId, declared: &Declared, name: Symbol) -> Result<Term> {
        let value = self.value_of(id, declared, name)?;
        let count = declared.ty.indices().len();
        let stated: Vec<Term> = (0..count).filter_map(|dimension| declared.index_set(dimension)).collect();
        let reshape = format!("array{count}d");
        let given = match (self.reader.store.functor(value.term), self.reader.store.arguments(value.term)) {
            (Some(functor), [sets, ..]) if self.name(functor) == "array" => self.reader.store.list_items(*sets),
            (Some(functor), [sets @ .., _]) if self.name(functor) == reshape => Some(sets.to_vec()),
            _ => None,
        };
        if stated.is_empty() || given.is_some_and(|given| given == stated) {
            return Ok(value.term);
        }
        let span = self.span(id);
        let term = match count {
            1 => self.term(&reshape, &[stated[0], value.term]),
            _ => self.reshaped(value, declared, name, span),
        };
        Ok(self.locate(term, span))
    }

    /// Gives index sets to an array of several dimensions, once each is known to have the right size.
    fn reshaped(&mut self, value: Typed, declared: &Declared, name: Symbol, span: Span) -> Term {
        let array = Typed::new(self.fresh(name, span), value.ty);
        let (mut arguments, mut sizes_agree) = (Vec::new(), Vec::new());
        for dimension in 0..array.ty.indices().len() {
            let own = self.index_set(&array, dimension).term;
            let set = declared.index_set(dimension).unwrap_or(own);
            let sizes = [own, set].map(|set| self.term("card", &[set]));
            sizes_agree.push(self.term("=", &sizes));
            arguments.push(set);
        }
        arguments.push(array.term);
        let reshaped = self.term(&format!("array{}d", arguments.len() - 1), &arguments);
        let is_empty = [self.term("length", &[array.term]), self.int(0)];
        let fits = [self.store().app(Symbol::AND, &sizes_agree), self.term("=", &is_empty)];
        let fits = self.store().app(Symbol::OR, &fits);
        let message = format!("the value of `{}` does not have the size of its index sets", self.name(name));
        let checked = self.assertion(fits, &message, Some(reshaped), span);
        let definition = self.term("=", &[array.term, value.term]);
        self.let_term(&[definition], checked)
    }

    pub(super) fn assertion(&mut self, condition: Term, message: &str, then: Option<Term>, span: Span) -> Term {
        let mut arguments = vec![condition, self.store().string(message)];
        arguments.extend(then);
        let term = self.term("assert", &arguments);
        self.locate(term, span)
    }

    /// The condition that a value lies within its declared domains, if there are any.
    pub(super) fn domain_condition(&mut self, value: Term, declared: &Declared) -> Option<Term> {
        match (&declared.restriction, declared.inner()) {
            (Restriction::None, _) => None,
            (restriction, _) if declared.ty.present().is_some() => {
                let present = Declared { ty: declared.ty.present()?.clone(), restriction: restriction.clone() };
                let [occurs, value] = self.option_parts(value);
                let condition = self.domain_condition(value, &present)?;
                Some(self.term("->", &[occurs, condition]))
            }
            (&Restriction::Domain(range), _) if declared.ty.base == Base::Float => {
                let ends = self.float_ends(range);
                let bounds = [self.term("<=", &[ends[0], value]), self.term("<=", &[value, ends[1]])];
                Some(self.store().app(Symbol::AND, &bounds))
            }
            (&Restriction::Domain(set), _) => Some(self.term("in", &[value, set])),
            (Restriction::Members(_), Some(Declared { restriction: Restriction::Domain(set), .. })) => {
                Some(self.term("subset", &[value, set]))
            }
            (_, Some(inner)) => {
                let (element, condition) = self.domain_condition_of(&inner)?;
                let each = self.each(element, value, condition);
                Some(self.term("forall", &[each]))
            }
            (_, None) => {
                let whole = Typed::new(value, declared.ty.clone());
                let condition = |position| {
                    let field = self.field_at(&whole, position);
                    self.domain_condition(field.term, &declared.field(position))
                };
                let conditions: Vec<Term> = (0..whole.ty.fields().len()).filter_map(condition).collect();
                (!conditions.is_empty()).then(|| self.store().app(Symbol::AND, &conditions))
            }
        }
    }

    /// A new variable, and the condition that it lies within the declared domains, if there are any.
    pub(super) fn domain_condition_of(&mut self, declared: &Declared) -> Option<(Term, Term)> {
        if matches!(declared.restriction, Restriction::None) {
            return None;
        }
        let value = self.store().fresh_variable("value");
        Some((value, self.domain_condition(value, declared)?))
    }

    /// What a function asks of an argument. A variable is constrained to its domain; any other misfit is an error.
    pub(super) fn argument_conditions(
        &mut self,
        value: &Typed,
        declared: &Declared,
        parameter: &Declaration,
        function: Symbol,
    ) -> Vec<Term> {
        let subject =
            |this: &Self| format!("the argument `{}` of `{}`", this.name(parameter.name), this.name(function));
        let mut conditions = Vec::new();
        for dimension in 0..value.ty.indices().len() {
            let Some(stated) = declared.index_set(dimension) else { continue };
            let own = self.index_set(value, dimension).term;
            let agree = self.term("=", &[own, stated]);
            let message = format!("{} does not have its declared index set", subject(self));
            conditions.push(self.assertion(agree, &message, None, parameter.span));
        }
        conditions.extend(self.domain_condition(value.term, declared).map(|condition| match value.ty.is_var {
            true => self.locate(condition, parameter.span),
            false => {
                self.assertion(condition, &format!("{} is outside its domain", subject(self)), None, parameter.span)
            }
        }));
        conditions
    }

    /// The declared type and the value of a declaration that has both. `any` takes the type of the value.
    pub(super) fn typed_definition(&mut self, declaration: &Declaration, value: ExprId) -> Result<(Declared, Term)> {
        if self.is_inferred(declaration.declared) {
            let value = self.expression(value)?;
            return Ok((Declared::unrestricted(value.ty), value.term));
        }
        let declared = self.declared(declaration.declared)?;
        let value = self.definition(value, &declared, declaration.name)?;
        Ok((declared, value))
    }

    /// Adds the items of a declaration in a `let`, and returns whether they constrain any variable.
    pub(super) fn local_declaration(&mut self, declaration: &Declaration, items: &mut Vec<Term>) -> Result<bool> {
        let Declaration { name, span, .. } = *declaration;
        let variable = self.fresh(name, span);
        let (declared, item, condition) = match declaration.value {
            Some(value) => {
                let (declared, value) = self.typed_definition(declaration, value)?;
                let condition = self.domain_condition(variable, &declared);
                (declared, self.term("=", &[variable, value]), condition)
            }
            None => {
                let declared = self.declared(declaration.declared)?;
                if !declared.ty.is_var {
                    return Err(self.error(span, format!("the parameter `{}` has no value", self.name(name))));
                }
                let local = self.local_variable(variable, &declared, span)?;
                (declared, local, None)
            }
        };
        let constrains = declared.ty.is_var && (declaration.value.is_none() || condition.is_some());
        let mut value = Typed::new(variable, declared.ty.clone());
        let mut decoding = None;
        if declaration.value.is_none() && declared.ty.element().present().is_some() {
            value.term = self.fresh(name, span);
            let sides = [value.term, self.decoded(variable, &declared, span)?.term];
            decoding = Some(self.term("=", &sides));
        }
        self.bind(name, value);
        self.locate(item, span);
        items.push(self.annotated(item, &self.list(declaration.annotations))?);
        items.extend(decoding);
        items.extend(condition.map(|condition| self.constraint(condition, span)));
        Ok(constrains)
    }

    /// `local(V, Type, Path)`
    pub(super) fn local_variable(&mut self, variable: Term, declared: &Declared, span: Span) -> Result<Term> {
        if self.scope.is_output {
            return Err(self.error(span, "the output cannot declare a variable with no definition"));
        }
        let arguments = [variable, self.variable_type(declared, span)?, self.path()];
        let local = self.term("local", &arguments);
        Ok(self.locate(local, span))
    }

    /// The `Type` of a variable with no definition, which must say how many scalars that has.
    pub(super) fn variable_type(&mut self, declared: &Declared, span: Span) -> Result<Term> {
        let element = declared.element();
        if (0..declared.ty.indices().len()).any(|dimension| declared.index_set(dimension).is_none()) {
            return Err(self.error(span, "an array of variables with no definition needs its index sets, not `int`"));
        }
        if element.inner().is_some_and(|member| !matches!(member.restriction, Restriction::Domain(_))) {
            return Err(self.error(span, "a set variable needs a finite domain, as in `var set of 1..n`"));
        }
        if element.ty.base == Base::Bool && matches!(element.restriction, Restriction::Domain(_)) {
            return Err(self.unsupported(span, "domains of Boolean variables"));
        }
        let declared = self.coded(declared, span)?;
        let term = self.type_term(&declared);
        Ok(self.locate(term, span))
    }
}
