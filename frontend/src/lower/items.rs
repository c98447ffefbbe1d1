//! The whole model: its items in turn, and then the [`Model`].

use rewrite_engine::{Symbol, Term};
use rustc_hash::FxHashSet;

use super::declarations::{Meaning, Sort};
use super::scope::Scope;
use super::types::{Base, Type};
use super::{Lowerer, Result, Typed};
use crate::read::Program;
use crate::sources::Span;
use crate::syntax::ast::{Declaration, Expr, ExprId, Goal, Item, List, Solve, TypeForm};
use crate::{Model, Variable};

/// These say whether a variable is printed, and mean nothing on its definition.
const OUTPUT_ANNOTATIONS: [&str; 6] =
    ["output", "add_to_output", "no_output", "output_var", "output_array", "is_output"];

impl Lowerer<'_> {
    pub(super) fn model(mut self, program: Program) -> Result<Model> {
        let Program { mut items, json, annotate, .. } = program;
        self.take_assigned_annotations_as_parameters(&mut items);
        self.declare_all(&items)?;
        json.into_iter().try_for_each(|entry| self.assign_json(entry))?;
        self.declare_enum_members()?;
        self.scope.generics = Some(Default::default());

        let mut terms = Vec::new();
        let variables = self.declaration_items(&mut terms)?;
        for item in &items {
            if let Item::Constraint(condition, name) = *item {
                terms.push(self.constraint_item(condition, name)?);
            }
        }
        terms.push(self.solve_item(&items, &annotate)?);
        let scope = Scope { is_output: true, generics: Some(Default::default()), ..Scope::default() };
        let (output, _) = self.within(scope, |this| this.output(&items))?;

        let called = self.instances.len();
        self.check_uncalled_functions()?;
        Ok(Model {
            annotations: items.iter().filter_map(|item| self.annotation_item(item)).collect(),
            term: self.reader.store.app(Symbol::AND, &terms),
            sources: self.reader.sources,
            parameters: self.declarations.parameters,
            variables,
            functions: self.instances.into_functions(called),
            output,
            warnings: self.warnings,
        })
    }

    /// `annotation a; a = ...;` is an old way to write `ann: a = ...;`.
    fn take_assigned_annotations_as_parameters(&self, items: &mut [Item]) {
        let name = |item: &Item| if let Item::Assignment(it) = item { Some(it.name) } else { None };
        let assigned: FxHashSet<Symbol> = items.iter().filter_map(name).collect();
        for item in items {
            if let Item::Function(function) = item
                && matches!(self.reader.ast.type_inst(function.head.declared).form, TypeForm::Ann)
                && function.parameters.is_empty()
                && assigned.contains(&function.head.name)
            {
                *item = Item::Declaration(function.head);
            }
        }
    }

    /// The text of an item that declares an annotation.
    fn annotation_item(&self, item: &Item) -> Option<String> {
        let Item::Function(function) = item else { return None };
        let result = self.reader.ast.type_inst(function.head.declared);
        if function.head.value.is_some() || !matches!(result.form, TypeForm::Ann) {
            return None;
        }
        let last = function.parameters.last();
        let place = self
            .reader
            .sources
            .place_of(Span::new(function.head.span.start, last.unwrap_or(&function.head).span.end))?;
        Some(format!("annotation {}{}", &place.text[place.range], if last.is_some() { ")" } else { "" }))
    }

    fn declare_all(&mut self, items: &[Item]) -> Result<()> {
        for item in items {
            match item {
                Item::Declaration(declaration) => self.declare(*declaration, Sort::Value)?,
                Item::Enum(declaration) => self.declare(*declaration, Sort::Enum)?,
                Item::Synonym(declaration) => self.declare(*declaration, Sort::Synonym)?,
                Item::Function(function) => self.overloads.declare(function.clone()),
                _ => {}
            }
        }
        items.iter().try_for_each(|item| if let Item::Assignment(it) = item { self.assign(*it) } else { Ok(()) })
    }

    /// Lowers every declaration, and then their annotations, which may mention any of them.
    fn declaration_items(&mut self, terms: &mut Vec<Term>) -> Result<Vec<Variable>> {
        let all: Vec<Declaration> = self.declarations.all.iter().map(|entry| entry.declaration).collect();
        for entry in self.declarations.all.iter().filter(|it| it.declaration.value.is_some() || it.json.is_some()) {
            self.instances.reserve(self.reader.store.name(entry.declaration.name));
        }
        for (number, declaration) in all.iter().enumerate() {
            self.meaning(number, declaration.span)?;
        }
        let is_chosen = |this: &Self, declaration: &Declaration| {
            let marks = ["add_to_output", "output_var", "output_array"];
            marks.iter().any(|mark| this.find_annotation(declaration.annotations, mark).is_some())
        };
        let only_chosen = self.is_flat || all.iter().any(|declaration| is_chosen(self, declaration));
        let mut variables = Vec::new();
        for (number, declaration) in all.iter().enumerate() {
            let Some([term, declared, shape]) = self.declaration_item(number, declaration, terms)? else { continue };
            let is_free = self.reader.store.functor(term).is_none();
            let by_default = is_free && self.find_annotation(declaration.annotations, "no_output").is_none();
            variables.push(Variable {
                name: self.name(declaration.name).to_owned(),
                term,
                declared,
                shape,
                is_output: self.find_annotation(declaration.annotations, "output").is_some()
                    || if only_chosen { is_chosen(self, declaration) } else { by_default },
                location: self.location(declaration.span),
            });
        }
        Ok(variables)
    }

    /// Adds the items of one declaration. For a variable, returns its term, its `Type` and its `Shape`.
    fn declaration_item(
        &mut self,
        number: usize,
        declaration: &Declaration,
        terms: &mut Vec<Term>,
    ) -> Result<Option<[Term; 3]>> {
        let span = declaration.span;
        let mut annotations = std::mem::take(&mut self.declarations.all[number].trailing);
        annotations.extend(self.list(declaration.annotations));
        match self.meaning(number, span)? {
            Meaning::Variable(_, parts) => {
                terms.push(self.item("var", &parts[..2], &annotations, span)?);
                return Ok(Some(parts));
            }
            Meaning::Defined(value, declared, function) => {
                let annotations = self.annotations_except(declaration.annotations, &OUTPUT_ANNOTATIONS);
                let body = self.instances.body_mut(function).take();
                *self.instances.body_mut(function) = body.map(|body| self.annotated(body, &annotations)).transpose()?;
                let conditions =
                    [Some(self.term("is_defined", &[value.term])), self.domain_condition(value.term, &declared)];
                terms.extend(conditions.into_iter().flatten().map(|condition| self.constraint(condition, span)));
                return Ok(Some([value.term, self.type_term(&declared), self.shape(&value.ty)]));
            }
            Meaning::Parameter(value) if !annotations.is_empty() => {
                terms.push(self.item("parameter", &[value.term], &annotations, span)?);
                return Ok(self.printed_parameter(declaration, value));
            }
            _ => drop(self.annotations(&annotations)?),
        }
        Ok(None)
    }

    /// A parameter that asks to be printed gets a variable with its value as the definition.
    fn printed_parameter(&mut self, declaration: &Declaration, value: Typed) -> Option<[Term; 3]> {
        if ["output", "add_to_output"].iter().all(|mark| self.find_annotation(declaration.annotations, mark).is_none())
        {
            return None;
        }
        if !value.ty.element().can_be_decided() {
            let message = format!("a parameter of type `{}` is not printed", self.spell(&value.ty));
            self.warnings
                .push(self.error(declaration.span, message).with_help("show it in an `output` item").warning());
            return None;
        }
        let mut function = self.function(declaration.name, &value.ty, declaration.span);
        function.body = Some(value.term);
        let parts = [self.apply(&function.name, &[]), function.result, self.shape(&value.ty)];
        self.instances.define(function);
        Some(parts)
    }

    fn item(&mut self, functor: &str, arguments: &[Term], annotations: &[ExprId], span: Span) -> Result<Term> {
        let item = self.term(functor, arguments);
        self.locate(item, span);
        self.annotated(item, annotations)
    }

    fn constraint_item(&mut self, condition: ExprId, name: Option<ExprId>) -> Result<Term> {
        let value = self.expression_as(condition, &Type::VAR_BOOL, "a constraint")?;
        let item = self.constraint(value.term, self.span(condition));
        let Some(name) = name else { return Ok(item) };
        let name = self.expression(name)?.term;
        let annotation = self.term("constraint_name", &[name]);
        Ok(self.store().annotate(item, annotation))
    }

    /// With no solve item, the model asks for any solution.
    fn solve_item(&mut self, items: &[Item], annotate: &[ExprId]) -> Result<Term> {
        let mut solves =
            items.iter().filter_map(|item| if let Item::Solve(solve) = item { Some(*solve) } else { None });
        let solve =
            solves.next().unwrap_or(Solve { annotations: List::default(), goal: Goal::Satisfy, span: Span::default() });
        if let Some(second) = solves.next() {
            return Err(self.twice(second.span, solve.span, "the model has a solve item twice".to_owned()));
        }
        let goal = match solve.goal {
            Goal::Satisfy => self.term("satisfy", &[]),
            Goal::Minimize(objective) => self.objective("minimize", objective)?,
            Goal::Maximize(objective) => self.objective("maximize", objective)?,
        };
        let mut annotations = self.annotations(&self.list(solve.annotations))?;
        for &text in annotate {
            let added = self.annotations(&self.separate(text))?;
            annotations.retain(|&old| added.iter().all(|&new| self.purpose(new) != self.purpose(old)));
            annotations.extend(added);
        }
        let item = self.item("solve", &[goal], &[], solve.span)?;
        Ok(self.store().annotate_all(item, &annotations))
    }

    /// What an annotation settles: `--annotate` replaces the one with the same purpose.
    fn purpose(&self, annotation: Term) -> Option<&str> {
        let name = self.name(self.reader.store.functor(annotation)?);
        Some(if matches!(name, "lp_bb" | "bp") { "branching" } else { name })
    }

    /// The annotations of `a :: b :: c`.
    fn separate(&self, mut id: ExprId) -> Vec<ExprId> {
        let mut all = Vec::new();
        while let Expr::Annotated(earlier, last) = self.get(id) {
            all.push(last);
            id = earlier;
        }
        all.push(id);
        all
    }

    fn objective(&mut self, sense: &str, id: ExprId) -> Result<Term> {
        let (value, span) = (self.expression(id)?, self.span(id));
        let wanted = if value.ty.base == Base::Float { Type::FLOAT } else { Type::INT }.with_var(true);
        let objective = self.convert(value, &wanted, span, &|_| "the objective".to_owned())?;
        self.declarations.objective = Some(Typed::new(objective, wanted));
        self.item(sense, &[objective], &[], span)
    }

    fn output(&mut self, items: &[Item]) -> Result<Option<Term>> {
        let mut parts = Vec::new();
        for item in items {
            let Item::Output(id) = *item else { continue };
            let mut value = self.expression(id)?;
            match value.ty.indices() {
                [] if value.ty == Type::STRING => {
                    value = Typed::new(self.list_term(&[value.term]), Type::list(Type::STRING))
                }
                [_, _, ..] => value = self.library_call("array1d", vec![value], self.span(id))?,
                _ => {}
            }
            parts.push(self.convert(value, &Type::list(Type::STRING), self.span(id), &|_| "the output".to_owned())?);
        }
        if self.is_flat {
            parts.push(self.flat_output()?);
        }
        Ok(parts.into_iter().reduce(|all, more| self.term("++", &[all, more])))
    }

    /// FlatZinc's output: an assignment for each `output_var` and each `output_array`.
    fn flat_output(&mut self) -> Result<Term> {
        let mut pieces = Vec::new();
        for number in 0..self.declarations.all.len() {
            let Declaration { name, span, annotations, .. } = self.declarations.all[number].declaration;
            let array = self.find_annotation(annotations, "output_array");
            if array.or(self.find_annotation(annotations, "output_var")).is_none() {
                continue;
            }
            let mut arguments = vec![Typed::new(self.string(name), Type::STRING), self.identifier(name, span)?];
            if let Some(Expr::Call(_, index_sets)) = array.map(|array| self.get(array)) {
                for sets in self.list(index_sets) {
                    arguments.push(self.expression(sets)?);
                }
            }
            arguments[1].ty = arguments[1].ty.with_var(false);
            pieces.push(self.library_call("show_assignment", arguments, span)?.term);
        }
        Ok(self.list_term(&pieces))
    }
}
