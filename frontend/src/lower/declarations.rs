//! The declarations at the top level: parameters, variables, enums and type synonyms.

use rewrite_engine::{Symbol, Term};
use rustc_hash::FxHashMap;

use super::enums::Enums;
use super::scope::Scope;
use super::type_insts::{Declared, Restriction};
use super::types::{Base, Type};
use super::{Lowerer, Result, Typed};
use crate::read::JsonEntry;
use crate::sources::Span;
use crate::syntax::ast::{Assignment, Declaration, ExprId, Inst, TypeForm};
use crate::syntax::has_decimal_comma;
use crate::{Diagnostic, Parameter};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sort {
    Value,
    Enum,
    Synonym,
}

pub struct TopLevel {
    pub declaration: Declaration,
    pub sort: Sort,
    /// A value from a JSON file, which becomes an expression once its type is known.
    pub json: Option<Box<JsonEntry>>,
    /// Annotations that stood at the end of its definition.
    pub trailing: Vec<ExprId>,
    pub state: State,
}

pub enum State {
    Waiting,
    Started,
    Lowered(Meaning),
}

#[derive(Clone)]
pub enum Meaning {
    Parameter(Typed),
    /// A variable with no definition: what a mention of it stands for, its term, its `Type` and its `Shape`.
    Variable(Typed, [Term; 3]),
    /// A variable with a definition, and the number of the function that holds that.
    Defined(Typed, Box<Declared>, usize),
    /// What is only ever shown, or is an annotation. No solver and no parameter check sees it.
    Abbreviation(Typed),
    Type(Box<Declared>),
}

#[derive(Default)]
pub struct Declarations {
    pub all: Vec<TopLevel>,
    by_name: FxHashMap<Symbol, usize>,
    pub enums: Enums,
    /// Each comes after those that it mentions.
    pub parameters: Vec<Parameter>,
    /// What `_objective` stands for in the output.
    pub objective: Option<Typed>,
}

impl Declarations {
    pub fn has(&self, name: Symbol) -> bool {
        self.by_name.contains_key(&name) || self.enums.has_member(name)
    }

    pub fn find(&self, name: Symbol) -> Option<usize> {
        self.by_name.get(&name).copied()
    }

    pub fn names(&self) -> impl Iterator<Item = Symbol> {
        self.by_name.keys().copied().chain(self.enums.members())
    }
}

impl Lowerer<'_> {
    pub(super) fn declare(&mut self, declaration: Declaration, sort: Sort) -> Result<()> {
        let number = self.declarations.all.len();
        if let Some(earlier) = self.declarations.by_name.insert(declaration.name, number) {
            let what = format!("`{}` is declared twice", self.name(declaration.name));
            return Err(self.twice(declaration.span, self.declarations.all[earlier].declaration.span, what));
        }
        self.declarations.all.push(TopLevel {
            declaration,
            sort,
            json: None,
            trailing: Vec::new(),
            state: State::Waiting,
        });
        Ok(())
    }

    pub(super) fn twice(&self, second: Span, first: Span, what: String) -> Diagnostic {
        let first = self.reader.sources.describe_span(first).unwrap_or_default();
        self.error(second, what).with_help(format!("the first time is at {first}; remove one of them"))
    }

    pub(super) fn assign(&mut self, assignment: Assignment) -> Result<()> {
        let number = self.awaiting_value(assignment.name, assignment.span)?;
        self.declarations.all[number].declaration.value = Some(assignment.value);
        Ok(())
    }

    /// JSON files often hold more than one model's data, so an unknown name is only a warning.
    pub(super) fn assign_json(&mut self, entry: JsonEntry) -> Result<()> {
        match self.awaiting_value(entry.name, entry.span) {
            Ok(number) => self.declarations.all[number].json = Some(Box::new(entry)),
            Err(error) if self.declarations.has(entry.name) => return Err(error),
            Err(error) => self.warnings.push(error.warning()),
        }
        Ok(())
    }

    fn awaiting_value(&self, name: Symbol, span: Span) -> Result<usize> {
        let text = self.name(name);
        let Some(number) = self.declarations.find(name) else {
            let known = self.declarations.names().map(|known| self.name(known));
            return Err(self.error(span, format!("the model does not declare `{text}`")).with_suggestion(text, known));
        };
        let TopLevel { declaration, sort, json, .. } = &self.declarations.all[number];
        let earlier = declaration.value.map(|value| self.span(value)).or(json.as_ref().map(|entry| entry.span));
        match earlier.or((*sort == Sort::Synonym).then_some(declaration.span)) {
            Some(earlier) => Err(self.twice(span, earlier, format!("`{text}` is given a value twice"))),
            None => Ok(number),
        }
    }

    /// What a name of the top level stands for in an expression.
    pub(super) fn top_level_value(&mut self, name: Symbol, span: Span) -> Result<Option<Typed>> {
        if self.scope.is_library {
            return Ok(None);
        }
        let Some(number) = self.declarations.find(name) else {
            let objective =
                self.declarations.objective.clone().filter(|_| self.scope.is_output && self.name(name) == "_objective");
            return Ok(self.enum_member(name, span)?.or(objective));
        };
        match self.meaning(number, span)? {
            Meaning::Parameter(value) => Ok(Some(value)),
            Meaning::Variable(value, _) | Meaning::Defined(value, ..) | Meaning::Abbreviation(value) => {
                self.scope.mentions_variables = true;
                Ok(Some(value))
            }
            Meaning::Type(_) => {
                Err(self.error(span, format!("`{}` is a type, and not a set of values", self.name(name))))
            }
        }
    }

    /// The type that a name stands for, unless that is simply a set.
    pub(super) fn synonym(&mut self, name: Symbol, span: Span) -> Result<Option<Declared>> {
        let is_hidden = self.scope.is_library || self.scope.locals.iter().any(|local| local.name == name);
        let Some(number) = self.declarations.find(name).filter(|_| !is_hidden) else { return Ok(None) };
        Ok(if let Meaning::Type(declared) = self.meaning(number, span)? { Some(*declared) } else { None })
    }

    /// Lowers a declaration if that is still to do. It is mentioned at `mention`.
    pub(super) fn meaning(&mut self, number: usize, mention: Span) -> Result<Meaning> {
        let TopLevel { declaration, sort, ref mut state, .. } = self.declarations.all[number];
        match state {
            State::Lowered(meaning) => return Ok(meaning.clone()),
            State::Started => {
                return Err(
                    self.error(mention, format!("`{}` is defined in terms of itself", self.name(declaration.name)))
                );
            }
            State::Waiting => *state = State::Started,
        }
        let is_output = self.find_annotation(declaration.annotations, "output_only").is_some();
        let scope = Scope { is_output, generics: Some(Default::default()), ..Scope::default() };
        let (meaning, _) = self.within(scope, |this| match sort {
            Sort::Value => this.lower_value(number),
            Sort::Enum => this.lower_enum(number),
            Sort::Synonym => this.lower_synonym(&declaration),
        })?;
        self.declarations.all[number].state = State::Lowered(meaning.clone());
        Ok(meaning)
    }

    fn lower_synonym(&mut self, declaration: &Declaration) -> Result<Meaning> {
        let declared = self.declared(declaration.declared)?;
        let written = self.reader.ast.type_inst(declaration.declared);
        match (&written.form, &declared.restriction) {
            (TypeForm::Domain(_), &Restriction::Domain(set)) if written.inst == Inst::Par && !declared.ty.is_var => {
                let span = written.span;
                Ok(self.parameter(declaration, &Declared::unrestricted(Type::set(declared.ty)), set, span))
            }
            _ if declaration.annotations.is_empty() => Ok(Meaning::Type(Box::new(declared))),
            _ => Err(self.error(declaration.span, "only a type that is a set of values can have annotations")),
        }
    }

    fn lower_value(&mut self, number: usize) -> Result<Meaning> {
        let declaration = self.declarations.all[number].declaration;
        if let Some(value) = declaration.value.filter(|_| self.is_inferred(declaration.declared)) {
            let (declared, term) = self.typed_definition(&declaration, value)?;
            return Ok(self.with_value(&declaration, declared, term, self.span(value)));
        }
        let declared = self.declared(declaration.declared)?;
        let json = self.declarations.all[number].json.take();
        let json = json.map(|entry| self.json_value(&entry, &declared.ty)).transpose()?;
        let Some(value) = json.or(declaration.value) else { return self.without_value(&declaration, declared) };
        if matches!(declared.ty.base, Base::Set(_)) && !declared.ty.is_var {
            self.declarations.all[number].trailing = self.reader.ast.take_last_annotations(value);
        }
        let term = if declared.ty.is_var || self.scope.is_output || declared.ty.element().base == Base::Ann {
            self.definition(value, &declared, declaration.name)?
        } else if json.is_some() && declared.ty.indices().len() > 1 {
            self.json_array(value, &declared, declaration.name)?
        } else {
            let lowered = self.value_of(value, &declared, declaration.name)?;
            self.suspect_decimal_commas(lowered.term, &declared, &declaration, self.span(value))
        };
        Ok(self.with_value(&declaration, declared, term, self.span(value)))
    }

    pub(super) fn missing_value(&self, declaration: &Declaration) -> Diagnostic {
        let name = self.name(declaration.name);
        self.error(declaration.span, format!("the parameter `{name}` has no value"))
            .with_help(format!("give it one in a data file, or with `-D '{name} = ...'`"))
    }

    fn without_value(&mut self, declaration: &Declaration, declared: Declared) -> Result<Meaning> {
        if !declared.ty.is_var {
            return Err(self.missing_value(declaration));
        }
        let type_term = self.variable_type(&declared, declaration.span)?;
        let variable = self.fresh(declaration.name, declaration.span);
        let shape = self.variable_shape(&declared, declaration.span)?;
        Ok(Meaning::Variable(self.decoded(variable, &declared, declaration.span)?, [variable, type_term, shape]))
    }

    fn with_value(&mut self, declaration: &Declaration, declared: Declared, value: Term, span: Span) -> Meaning {
        if declared.ty.element().base == Base::Ann {
            return Meaning::Abbreviation(Typed::new(value, declared.ty));
        }
        if !declared.ty.is_var && !self.scope.is_output {
            return self.parameter(declaration, &declared, value, span);
        }
        let mut function = self.function(declaration.name, &declared.ty, declaration.span);
        (function.body, function.is_var) = (Some(value), self.scope.mentions_variables);
        let call = self.apply(&function.name, &[]);
        let call = Typed::new(self.locate(call, declaration.span), declared.ty.clone());
        let number = self.instances.define(function);
        if self.scope.is_output {
            Meaning::Abbreviation(call)
        } else {
            Meaning::Defined(call, Box::new(declared), number)
        }
    }

    pub(super) fn parameter(
        &mut self,
        declaration: &Declaration,
        declared: &Declared,
        value: Term,
        span: Span,
    ) -> Meaning {
        let variable = self.fresh(declaration.name, declaration.span);
        let name = self.name(declaration.name).to_owned();
        let parameter =
            Parameter { name, variable, value, declared: self.type_term(declared), location: self.location(span) };
        self.declarations.parameters.push(parameter);
        Meaning::Parameter(Typed::new(variable, declared.ty.clone()))
    }

    /// `[1,5, 2,5]` is a well-formed list of four floats. If that turns out to be too many, say why it may be.
    fn suspect_decimal_commas(
        &mut self,
        value: Term,
        declared: &Declared,
        declaration: &Declaration,
        span: Span,
    ) -> Term {
        let sets: Option<Vec<Term>> = (0..declared.ty.indices().len()).map(|at| declared.index_set(at)).collect();
        let is_suspect = |text: &str| text.starts_with('[') && has_decimal_comma(text);
        let (Some(sets @ [_, ..]), Base::Float) = (sets.as_deref(), &declared.ty.element().base) else { return value };
        if !self.reader.sources.place_of(span).is_some_and(|place| is_suspect(&place.text[place.range])) {
            return value;
        }
        let sizes: Vec<Term> = sets.iter().map(|&set| self.term("card", &[set])).collect();
        let sizes = [self.term("length", &[value]), self.store().app(Symbol::TIMES, &sizes)];
        let fits = self.term("<=", &sizes);
        let name = self.name(declaration.name);
        let message = format!("`{name}` has too many elements: is there a decimal comma where a point belongs?");
        self.assertion(fits, &message, Some(value), span)
    }
}
