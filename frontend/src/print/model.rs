//! A whole model: what it needs declared, and the order of its items.

use std::collections::{BTreeMap, BTreeSet};

use rewrite_engine::{Store, Term, View};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Printer;
use super::expression::{Annotation, Level};
use super::layout::Breaks;
use crate::eval::functions::FunctionId;
use crate::eval::op::{Op, named};
use crate::eval::reify::{listed_term, set_term};
use crate::eval::variables::{Provenance, Role, variable_name};
use crate::eval::{Evaluator, Kind, deep};

/// Everything to print, as terms.
#[derive(Default)]
pub(super) struct Contents {
    /// The value of each parameter in use, by its place in the model.
    parameters: BTreeMap<usize, Term>,
    functions: BTreeSet<FunctionId>,
    /// Each variable with its type, in order.
    variables: Vec<(Term, Term)>,
    /// The annotations of declarations.
    annotations: FxHashMap<Term, Vec<Term>>,
    /// What has been inferred of elements of arrays.
    domains: Vec<Term>,
    constraints: Vec<Term>,
    solve: Option<Term>,
    atoms: BTreeSet<String>,
    uses_library: bool,
}

/// Gathers the contents of a model.
struct Survey<'a> {
    evaluator: &'a Evaluator,
    store: &'a mut Store,
    contents: Contents,
    /// The types that `var` items give.
    stated: FxHashMap<Term, Term>,
    seen: FxHashSet<Term>,
    waiting: Vec<Term>,
}

impl Contents {
    pub fn of(model: Term, evaluator: &mut Evaluator, store: &mut Store) -> Contents {
        evaluator.facts(model, store);
        let mut survey = Survey {
            evaluator,
            store,
            contents: <_>::default(),
            stated: <_>::default(),
            seen: <_>::default(),
            waiting: vec![model],
        };
        survey.item(model);
        // A set that rules have replaced is not declared again.
        let own = evaluator
            .variables
            .declarations
            .iter()
            .take_while(|declaration| declaration.provenance == Provenance::Model);
        let is_model = survey.contents.solve.is_some();
        survey.waiting.extend(own.filter(|own| is_model && own.declared.kind != Kind::Set).map(|own| own.variable));
        while let Some(term) = survey.waiting.pop() {
            survey.visit(term);
        }
        survey.narrowed_elements();
        let Survey { mut contents, store, .. } = survey;
        contents.variables.sort_by_key(|&(variable, _)| {
            (evaluator.variables.number_of(variable, store).unwrap_or(u32::MAX), variable)
        });
        contents
    }
}

impl Survey<'_> {
    fn item(&mut self, item: Term) {
        let annotations = self.store.annotations(item);
        match self.evaluator.vocabulary.split(item, self.store) {
            (Op::And, items) if annotations.is_empty() => Vec::from(items).into_iter().for_each(|item| self.item(item)),
            (Op::Var | Op::Parameter, &[variable, ref declared @ ..]) => {
                let known = self.contents.annotations.entry(self.store.bare(variable)).or_default();
                known.extend(annotations.iter().chain(self.store.annotations(variable)));
                known.sort();
                known.dedup();
                self.stated.extend(declared.first().map(|&declared| (self.store.bare(variable), declared)));
            }
            (Op::Solve, _) => self.contents.solve = Some(item),
            (Op::True, _) => {}
            _ => self.contents.constraints.push(item),
        }
    }

    fn visit(&mut self, term: Term) {
        self.waiting.extend(self.store.annotations(term));
        let term = self.store.bare(term);
        match self.store.view(term) {
            View::Var(_) if self.seen.insert(term) => self.visit_variable(term),
            View::App(..) if self.seen.insert(term) => self.visit_call(term),
            _ => {}
        }
    }

    fn visit_call(&mut self, term: Term) {
        let (op, arguments) = self.evaluator.vocabulary.split(term, self.store);
        // The shape of what is shown is not printed.
        self.waiting.extend(if matches!(op, Op::Show | Op::ShowJson) { &arguments[..1] } else { arguments });
        let Some(id) = self.evaluator.functions.called_by(term, op, self.store) else {
            if op == Op::Unknown && arguments.is_empty() {
                self.contents.atoms.insert(named(term, self.store).0.to_owned());
            }
            return;
        };
        let model = &self.evaluator.model;
        let function = &model.functions[id];
        if function.is_global && model.sources.place(function.location).is_some_and(|place| place.is_library) {
            self.contents.uses_library = true;
        } else if self.contents.functions.insert(id) {
            self.waiting.extend(function.body);
        }
    }

    fn visit_variable(&mut self, variable: Term) {
        let stated = self.stated.get(&variable).copied();
        let declared = match self.evaluator.variables.role(variable, self.store) {
            Role::Element(number, _) => {
                return self.waiting.push(self.evaluator.variables.declaration(number).variable);
            }
            Role::Parameter(place) => {
                let Some(value) = &self.evaluator.parameters[place as usize] else { return };
                let value = listed_term(value, self.store);
                self.contents.parameters.insert(place as usize, value);
                return self.waiting.push(value);
            }
            _ if self.evaluator.variables.narrowed.contains_key(&variable) => {
                self.evaluator.declared_type(variable, self.store)
            }
            _ => stated.or_else(|| self.evaluator.declared_type(variable, self.store)),
        };
        self.waiting.extend(declared);
        self.contents.variables.extend(declared.map(|declared| (variable, declared)));
    }

    /// A declaration cannot give one element a domain of its own, nor a Boolean any, so constraints do.
    fn narrowed_elements(&mut self) {
        let variables = &self.evaluator.variables;
        let mut narrowed: Vec<_> = variables
            .narrowed
            .iter()
            .filter_map(|(&scalar, domain)| Some((variables.scalar(scalar, self.store)?, scalar, domain)))
            .collect();
        narrowed.sort_by_key(|&(place, ..)| place);
        for ((number, _), scalar, domain) in narrowed {
            let declaration = variables.declaration(number);
            let kind = declaration.declared.kind;
            if !self.seen.contains(&declaration.variable) || (declaration.variable == scalar && kind != Kind::Bool) {
                continue;
            }
            let (set, (low, high)) = (set_term(domain, self.store), domain.bounds());
            let constraints = match kind {
                Kind::Set => vec![self.store.call("subset", &[scalar, set])],
                _ if domain.len() == 0 => vec![Term::FALSE],
                Kind::Bool => vec![if low > 0.0 { scalar } else { self.store.call("not", &[scalar]) }],
                Kind::Int if domain.len() == 1 => {
                    let value = listed_term(&domain.nth(0), self.store);
                    vec![self.store.call("=", &[scalar, value])]
                }
                Kind::Int => vec![self.store.call("in", &[scalar, set])],
                _ => [(">=", low), ("<=", high)]
                    .into_iter()
                    .filter(|(_, end)| end.is_finite())
                    .map(|(relation, end)| {
                        let end = self.store.float(end);
                        self.store.call(relation, &[scalar, end])
                    })
                    .collect(),
            };
            self.contents.domains.extend(constraints);
        }
    }
}

/// The text so far, in sections with blank lines between them.
#[derive(Default)]
struct Text(String);

impl Text {
    fn end_section(&mut self) {
        if !self.0.is_empty() && !self.0.ends_with("\n\n") {
            self.0.push('\n');
        }
    }
}

impl Printer<'_> {
    /// The text of a model, unless it is too long.
    pub(super) fn model(&mut self, contents: &Contents) -> Option<String> {
        self.give_names(contents);
        let mut text = Text::default();
        text.0.push_str(if contents.uses_library { "include \"globals.mzn\";\n" } else { "" });
        text.0.extend(self.evaluator.model.annotations.iter().flat_map(|declaration| [declaration.as_str(), ";\n"]));
        text.end_section();
        let annotations = |variable| contents.annotations.get(&variable).map_or(&[][..], Vec::as_slice);
        for (&place, &value) in &contents.parameters {
            self.parameter(place, value, annotations(self.evaluator.model.parameters[place].variable));
            self.end_item(&mut text)?;
        }
        text.end_section();
        for &(variable, declared) in &contents.variables {
            self.declaration(variable, declared, annotations(variable));
            self.end_item(&mut text)?;
        }
        for &function in &contents.functions {
            text.end_section();
            self.function(function);
            self.end_item(&mut text)?;
        }
        for constraints in [&contents.domains, &self.in_source_order(&contents.constraints)] {
            text.end_section();
            constraints.iter().try_for_each(|&constraint| self.constraints(constraint, &mut Vec::new(), &mut text))?;
        }
        text.end_section();
        self.solve(contents.solve);
        self.end_item(&mut text).map(|()| text.0)
    }

    fn end_item(&mut self, text: &mut Text) -> Option<()> {
        self.room = self.room.checked_sub(self.out.len())?;
        self.out.text(";");
        self.out.flush(&mut text.0);
        Some(())
    }

    /// The model's own names come first, and so stay as they are.
    fn give_names(&mut self, contents: &Contents) {
        let is_definition = |&&id: &&FunctionId| self.evaluator.functions.callees[id].variable.is_some();
        let (definitions, functions): (Vec<FunctionId>, Vec<FunctionId>) =
            contents.functions.iter().partition(is_definition);
        contents.atoms.iter().for_each(|atom| self.names.reserve(atom));
        let model = &self.evaluator.model;
        for parameter in contents.parameters.keys().map(|&place| &model.parameters[place]) {
            self.variables.insert(parameter.variable, self.names.global(&parameter.name));
        }
        for id in definitions {
            let variable = self.evaluator.functions.callees[id].variable.map(|place| &model.variables[place].name);
            self.functions.insert(id, self.names.global(variable.unwrap_or(&model.functions[id].name)));
        }
        for &(variable, _) in &contents.variables {
            let is_anonymous =
                matches!(self.store.view(variable), View::Var(id) if self.store.variable_name(id).is_empty());
            let wish = if is_anonymous { "v".into() } else { variable_name(variable, self.store) };
            self.variables.insert(variable, self.names.global(&wish));
        }
        for id in functions.into_iter().filter(|&id| !model.functions[id].is_global) {
            self.functions.insert(id, self.names.global(&model.functions[id].name));
        }
    }

    /// Those from one place keep the order in which they were made.
    pub(super) fn in_source_order(&self, constraints: &[Term]) -> Vec<Term> {
        let mut constraints = constraints.to_vec();
        constraints.sort_by_cached_key(|&constraint| {
            let is_located = self.store.location(constraint).is_some();
            let located = if is_located { constraint } else { self.unwrapped(constraint, &mut Vec::new()) };
            self.evaluator.source_order(located, self.store)
        });
        constraints
    }

    /// One item for each conjunct, each with the annotations of all that encloses it.
    fn constraints(&mut self, term: Term, annotations: &mut Vec<Annotation>, text: &mut Text) -> Option<()> {
        let outer = annotations.len();
        let bare = self.unwrapped(term, annotations);
        match self.split(bare) {
            (Op::And, conjuncts) => {
                let conjuncts = self.in_source_order(conjuncts);
                deep(|| conjuncts.into_iter().try_for_each(|conjunct| self.constraints(conjunct, annotations, text)))?;
            }
            (Op::True, _) if annotations.is_empty() => {}
            // The declaration of the variable says as much.
            (Op::IsDefined, &[defined])
                if self.split(defined).0 == Op::Apply && self.split(defined).1[1] == Term::NIL => {}
            _ => {
                self.out.text("constraint ");
                self.annotated(bare, annotations, Level::Loosest);
                self.end_item(text)?;
            }
        }
        annotations.truncate(outer);
        Some(())
    }

    fn solve(&mut self, item: Option<Term>) {
        let Some(item) = item else { return self.out.text("solve satisfy") };
        let annotations: Vec<_> = self.store.annotations(item).iter().copied().map(Annotation::Term).collect();
        let (goal, objective) = named(self.store.arguments(item)[0], self.store);
        self.group(Breaks::AsNeeded, |this| {
            this.out.text("solve");
            this.annotations(&annotations);
            this.out.gap(" ");
            this.out.text(goal);
            if let Some(&objective) = objective.first() {
                this.out.text(" ");
                this.number(objective, Level::Loosest);
            }
        });
    }
}
