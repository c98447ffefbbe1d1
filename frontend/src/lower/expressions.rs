//! Expressions: the choice among their forms, and those forms that need no file of their own.

use rewrite_engine::{Symbol, Term};

use super::types::{Base, Type};
use super::{Lowerer, Result, Typed};
use crate::sources::Span;
use crate::syntax::ast::{Expr, ExprId, LetId, LetItem, List};

impl Lowerer<'_> {
    pub(super) fn expression(&mut self, id: ExprId) -> Result<Typed> {
        if let Expr::Int(value) = self.get(id) {
            return Ok(Typed::new(self.store().int(value), Type::INT));
        }
        let span = self.span(id);
        let mut value = self.nested(span, |this| this.form(id, span))?;
        self.locate(value.term, span);
        self.require_small(&value.ty, span)?;
        if self.scope.is_output {
            value.ty = value.ty.with_var(false);
        }
        Ok(value)
    }

    /// An expression that must serve as a `wanted`. `role` names it in the message if it does not.
    pub(super) fn expression_as(&mut self, id: ExprId, wanted: &Type, role: &str) -> Result<Typed> {
        let value = self.expression(id)?;
        let is_var = value.ty.is_var;
        let term = self.convert(value, wanted, self.span(id), &|_| role.to_owned())?;
        Ok(Typed::new(term, wanted.with_var(is_var)))
    }

    fn form(&mut self, id: ExprId, span: Span) -> Result<Typed> {
        match self.get(id) {
            Expr::Bool(value) => Ok(Typed::new(self.store().boolean(value), Type::BOOL)),
            Expr::Int(value) => Ok(Typed::new(self.store().int(value), Type::INT)),
            Expr::Float(value) => Ok(Typed::new(self.store().float(value), Type::FLOAT)),
            Expr::Infinity => Ok(Typed::new(self.store().float(f64::INFINITY), Type::INT)),
            Expr::Absent => Ok(self.absent(&Type::BOTTOM)),
            Expr::String(text) => Ok(Typed::new(self.string(text), Type::STRING)),
            Expr::Name(name) => self.identifier(name, span),
            Expr::Anonymous => self.blank(id, &Type::INT),
            Expr::Call(name, arguments) => self.call(name, arguments, span),
            Expr::Binary(..) => self.operators(id),
            Expr::Inverse(constructor, argument) => self.deconstruct(constructor, argument, span),
            Expr::OpenRange { .. } => self.open_range(id, None),
            Expr::Set(members) => self.set_literal(members, span),
            Expr::Array(elements) => self.array_literal(id, None, elements),
            Expr::Grid(sizes, elements) => self.array_literal(id, Some(sizes), elements),
            Expr::Tuple(fields) => self.tuple(fields),
            Expr::Comprehension { body, generators, is_set } => self.comprehension(body, generators, is_set, span),
            Expr::If(condition, then, otherwise) => self.conditional(condition, then, otherwise, span),
            Expr::Let(items, body) => self.let_expression(items, body),
            Expr::Access(array, indices) => self.access(array, indices, span),
            Expr::Field(whole, _) | Expr::Position(whole, _) => self.field(whole, id),
            Expr::Annotated(bare, annotation) => {
                let mut value = self.expression(bare)?;
                value.term = self.annotated(value.term, &[annotation])?;
                Ok(value)
            }
            Expr::Where(..) => Err(self.error(span, "syntax error: `where` can only follow a generator")),
            Expr::Labelled(..) | Expr::Omitted => Err(self.error(span, "syntax error: unexpected `:`")),
        }
    }

    pub(super) fn string(&mut self, text: Symbol) -> Term {
        let text = self.name(text).to_owned();
        self.store().string(&text)
    }

    fn conditional(&mut self, condition: ExprId, then: ExprId, otherwise: Option<ExprId>, span: Span) -> Result<Typed> {
        let condition = self.expression_as(condition, &Type::VAR_BOOL, "the condition of `if`")?;
        let then = self.expression(then)?;
        let otherwise = match otherwise {
            Some(otherwise) => self.expression(otherwise)?,
            None => self.missing_else(&then.ty, span)?,
        };
        let Some(ty) = then.ty.join(&otherwise.ty) else {
            let [one, other] = [&then.ty, &otherwise.ty].map(|ty| self.spell(ty));
            return Err(self.error(span, format!("type error: one branch is `{one}`, and the other is `{other}`")));
        };
        if condition.ty.is_var && !ty.can_be_decided() {
            let message =
                format!("type error: a condition on variables cannot choose a value of `{}`", self.spell(&ty));
            return Err(self.error(span, message).with_help("it can choose a number, a Boolean or a set of integers"));
        }
        let arguments = [condition.term, self.coerce(then, &ty, span)?, self.coerce(otherwise, &ty, span)?];
        Ok(Typed::new(self.term("if", &arguments), if condition.ty.is_var { ty.with_var(true) } else { ty }))
    }

    fn missing_else(&mut self, ty: &Type, span: Span) -> Result<Typed> {
        Ok(match &ty.base {
            Base::Bool => Typed::new(Term::TRUE, Type::BOOL),
            Base::String => Typed::new(self.store().string(""), Type::STRING),
            Base::Ann => Typed::new(self.term("empty_annotation", &[]), Type::ANN),
            Base::Array(..) => Typed::new(self.list_term(&[]), Type::list(Type::BOTTOM)),
            _ => return Err(self.error(span, format!("an `if` of type `{}` needs an `else`", self.spell(ty)))),
        })
    }

    fn let_expression(&mut self, items: LetId, body: ExprId) -> Result<Typed> {
        let outer = self.scope.locals.len();
        let (mut terms, mut is_var) = (Vec::new(), false);
        for item in self.reader.ast.let_items(items).iter() {
            is_var |= match item {
                LetItem::Constraint(condition) => {
                    let value = self.expression_as(*condition, &Type::VAR_BOOL, "a constraint")?;
                    terms.push(self.constraint(value.term, self.span(*condition)));
                    value.ty.is_var
                }
                LetItem::Declaration(declaration) => {
                    self.require_new(declaration.name, declaration.span, outer)?;
                    self.local_declaration(declaration, &mut terms)?
                }
            };
        }
        let body = self.expression(body)?;
        self.scope.locals.truncate(outer);
        Ok(Typed::new(self.let_term(&terms, body.term), if is_var { body.ty.with_var(true) } else { body.ty }))
    }

    pub(super) fn let_term(&mut self, items: &[Term], body: Term) -> Term {
        if items.is_empty() {
            return body;
        }
        let items = self.store().list(items);
        self.term("let", &[items, body])
    }

    pub(super) fn constraint(&mut self, condition: Term, span: Span) -> Term {
        self.locate(condition, span);
        let item = self.term("constraint", &[condition]);
        self.locate(item, span)
    }

    fn tuple(&mut self, fields: List) -> Result<Typed> {
        let mut named = Vec::new();
        let fields = self.list(fields);
        for &field in &fields {
            let Expr::Labelled(label, value) = self.get(field) else { continue };
            let Expr::Name(name) = self.get(label) else {
                return Err(self.error(self.span(label), "syntax error: expected the name of a field"));
            };
            named.push((name, self.span(label), value));
        }
        let is_record = named.len() == fields.len();
        let (names, fields) =
            if is_record { self.in_alphabetical_order(named)? } else { (Vec::new(), fields.to_vec()) };
        let values = fields.into_iter().map(|field| self.expression(field)).collect::<Result<Vec<_>>>()?;
        let terms: Vec<Term> = values.iter().map(|value| value.term).collect();
        let types = values.into_iter().map(|value| value.ty).collect();
        let ty = if is_record { Type::record(names.into(), types) } else { Type::tuple(types) };
        Ok(Typed::new(self.term("tuple", &terms), ty))
    }

    /// The names of a record's fields, and what goes with each.
    pub(super) fn in_alphabetical_order<T>(&self, mut fields: Vec<(Symbol, Span, T)>) -> Result<(Vec<Symbol>, Vec<T>)> {
        fields.sort_by_key(|field| self.name(field.0));
        if let Some([_, (name, span, _)]) = fields.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            return Err(self.error(*span, format!("the field `{}` is given twice", self.name(*name))));
        }
        Ok(fields.into_iter().map(|(name, _, field)| (name, field)).unzip())
    }

    fn field(&mut self, whole: ExprId, id: ExprId) -> Result<Typed> {
        let whole = self.expression(whole)?;
        let names: &[Symbol] = if let Base::Record(names, _) = &whole.ty.base { names } else { &[] };
        let (position, name) = match self.get(id) {
            Expr::Field(_, name) => (names.iter().position(|&known| known == name), self.name(name).to_owned()),
            Expr::Position(_, number) if names.is_empty() => ((number as usize).checked_sub(1), number.to_string()),
            _ => (None, "with a number".to_owned()),
        };
        match position.filter(|&position| position < whole.ty.fields().len()) {
            Some(position) => Ok(self.field_at(&whole, position)),
            None => Err(self
                .error(self.span(id), format!("type error: `{}` has no field {name}", self.spell(&whole.ty)))
                .with_suggestion(&name, names.iter().map(|&known| self.name(known)))),
        }
    }

    /// The field at a position counted from 0.
    pub(super) fn field_at(&mut self, whole: &Typed, position: usize) -> Typed {
        let number = self.int(position + 1);
        Typed::new(self.term("field", &[whole.term, number]), whole.ty.fields()[position].clone())
    }
}
