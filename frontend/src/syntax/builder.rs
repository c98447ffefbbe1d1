//! The parser's actions for items, types and calls.

use std::rc::Rc;

use rewrite_engine::{Store, Symbol};

use super::Text;
use super::ast::*;
use super::chain::{Piece, canonical_name};
use crate::Diagnostic;
use crate::sources::Span;

/// What the parser's actions write to. A `start` and an `end` are offsets among the sources.
pub struct Builder<'a> {
    pub(super) text: Text<'a>,
    pub(super) ast: &'a mut Ast,
    pub(super) store: &'a mut Store,
    pub(super) items: Vec<Item>,
    /// The operands and operators of the chains that are still being read.
    pub(super) pieces: Vec<Piece>,
}

impl<'a> Builder<'a> {
    pub fn new(text: Text<'a>, ast: &'a mut Ast, store: &'a mut Store) -> Self {
        Builder { text, ast, store, items: Vec::new(), pieces: Vec::new() }
    }

    pub(super) fn error(&self, span: Span, message: impl Into<String>) -> Diagnostic {
        self.text.error(span.start, span.end, message)
    }

    pub fn item(&mut self, item: Item) {
        self.items.push(item);
    }

    pub fn include(&mut self, start: u32, end: u32) -> Result<(), Diagnostic> {
        let path = self.unescape(start, end)?;
        self.item(Item::Include(path, Span::new(start, end)));
        Ok(())
    }

    pub fn solve(&mut self, start: u32, end: u32, annotations: &[ExprId], goal: Goal) {
        let annotations = self.ast.add_list(annotations);
        self.item(Item::Solve(Solve { annotations, goal, span: Span::new(start, end) }));
    }

    pub fn enumeration(&mut self, name: Span, annotations: &[ExprId], value: Option<ExprId>) {
        let declared = self.ast.add_type(TypeForm::Inferred, name);
        let declaration = self.declaration(declared, name, annotations, value);
        self.item(Item::Enum(declaration));
    }

    pub fn synonym(&mut self, name: Span, mut annotations: Vec<ExprId>, declared: TypeId) {
        if let TypeForm::Domain(domain) = self.ast.type_inst(declared).form {
            annotations.extend(self.ast.take_last_annotations(domain));
        }
        let declaration = self.declaration(declared, name, &annotations, None);
        self.item(Item::Synonym(declaration));
    }

    pub fn function(
        &mut self,
        result: TypeId,
        name: Span,
        parameters: Vec<Declaration>,
        annotations: &[ExprId],
        body: Option<ExprId>,
    ) {
        let head = self.declaration(result, name, annotations, body);
        self.item(Item::Function(Rc::new(FunctionItem { head, parameters: parameters.into() })));
    }

    pub fn declaration(
        &mut self,
        declared: TypeId,
        name: Span,
        annotations: &[ExprId],
        value: Option<ExprId>,
    ) -> Declaration {
        Declaration { declared, name: self.name(name), span: name, annotations: self.ast.add_list(annotations), value }
    }

    pub fn unnamed(&mut self, declared: TypeId) -> Declaration {
        let span = self.ast.type_inst(declared).span;
        Declaration { declared, name: Symbol::ANONYMOUS, span, annotations: List::default(), value: None }
    }

    pub fn type_form(&mut self, start: u32, form: TypeForm, end: u32) -> TypeId {
        self.ast.add_type(form, Span::new(start, end))
    }

    pub fn with_inst(&mut self, start: u32, inst: Inst, id: TypeId) -> TypeId {
        let type_inst = self.ast.type_inst_mut(id);
        (type_inst.inst, type_inst.span.start) = (inst, start);
        id
    }

    pub fn list_of(&mut self, start: u32, end: u32, element: TypeId) -> TypeForm {
        let index = self.type_form(start, TypeForm::Int, end);
        TypeForm::Array([self.unnamed(index)].into(), element)
    }

    /// The name at a place, without its quotes.
    pub fn name(&mut self, span: Span) -> Symbol {
        let text = self.text.slice(span.start, span.end);
        self.store.symbol(if text.starts_with('\'') { canonical_name(text.trim_matches('\'')) } else { text })
    }

    pub fn add(&mut self, start: u32, expression: Expr, end: u32) -> ExprId {
        self.ast.add(expression, Span::new(start, end))
    }

    pub fn identifier(&mut self, span: Span) -> ExprId {
        let name = self.name(span);
        self.ast.add(Expr::Name(name), span)
    }

    pub fn call(&mut self, name: Span, arguments: &[ExprId], end: u32) -> ExprId {
        let call = Expr::Call(self.name(name), self.ast.add_list(arguments));
        self.add(name.start, call, end)
    }

    /// A call that stands for some other syntax.
    pub(super) fn implied_call(&mut self, name: &str, arguments: &[ExprId], span: Span) -> ExprId {
        let call = Expr::Call(self.store.symbol(name), self.ast.add_list(arguments));
        self.ast.add(call, span)
    }

    pub fn generator_call(&mut self, name: Span, generators: &[ExprId], body: ExprId, end: u32) -> ExprId {
        let comprehension = self.comprehension(name.end, body, generators, false, end);
        self.call(name, &[comprehension], end)
    }

    pub fn comprehension(&mut self, start: u32, body: ExprId, generators: &[ExprId], is_set: bool, end: u32) -> ExprId {
        let generators = self.ast.add_list(generators);
        self.add(start, Expr::Comprehension { body, generators, is_set }, end)
    }

    pub fn inverse(&mut self, start: u32, open: u32, argument: ExprId, end: u32) -> ExprId {
        let name = self.text.slice(start, open).split(['^', '⁻']).next().unwrap_or_default();
        let name = self.store.symbol(name);
        self.add(start, Expr::Inverse(name, argument), end)
    }

    pub fn access(&mut self, start: u32, array: ExprId, indices: &[ExprId], end: u32) -> ExprId {
        let indices = self.ast.add_list(indices);
        self.add(start, Expr::Access(array, indices), end)
    }

    pub fn field(&mut self, start: u32, whole: ExprId, dot: u32, end: u32) -> ExprId {
        let name = self.text.slice(dot + 1, end);
        let field = match name.parse() {
            Ok(position) => Expr::Position(whole, position),
            Err(_) => Expr::Field(whole, self.store.symbol(name)),
        };
        self.add(start, field, end)
    }
}
