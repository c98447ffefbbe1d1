//! Comprehensions and `let` expressions, and the names of the variables that they bind.

use rewrite_engine::Term;

use super::Printer;
use super::expression::Level;
use super::layout::Breaks;
use crate::eval::Kind;
use crate::eval::op::{Op, items_of};
use crate::eval::variables::variable_name;

impl Printer<'_> {
    /// Prints with names for some variables, which hide no other name.
    pub(super) fn in_scope(&mut self, variables: &[Term], print: impl FnOnce(&mut Self)) {
        let mut outer = Vec::new();
        for &variable in variables {
            let name = self.names.local(&variable_name(variable, self.store));
            outer.push(self.variables.insert(variable, name));
        }
        print(self);
        for (&variable, outer) in variables.iter().zip(outer).rev() {
            self.variables.remove(&variable).inspect(|name| self.names.release(name));
            self.variables.extend(outer.map(|name| (variable, name)));
        }
    }

    /// Whether a term is a comprehension that can be written as `f(generators)(body)`.
    pub(super) fn is_loop(&self, term: Term) -> bool {
        let (Op::Comprehension, &[_, generators]) = self.split(term) else { return false };
        self.store.bare(term) == term
            && self.store.arguments(generators).first().is_some_and(|&first| self.split(first).0 == Op::In)
    }

    pub(super) fn generator_call(&mut self, comprehension: Term) {
        let &[body, generators] = self.store.arguments(comprehension) else { return };
        self.in_scope(&self.evaluator.bound_by(comprehension, self.store), |this| {
            this.group(Breaks::All, |this| {
                this.out.text("(");
                this.generators(generators, false);
                this.out.text(")(");
                this.out.gap("");
                this.loosely(body);
                this.out.text(")");
            });
        });
    }

    pub(super) fn comprehension(&mut self, brackets: [&str; 2], comprehension: Term) {
        let &[body, generators] = self.store.arguments(comprehension) else { return };
        self.in_scope(&self.evaluator.bound_by(comprehension, self.store), |this| {
            this.group(Breaks::All, |this| {
                this.out.text(brackets[0]);
                this.loosely(body);
                if generators != Term::NIL {
                    this.out.gap(" ");
                    this.out.text("| ");
                    this.generators(generators, !this.is_loop(this.store.bare(comprehension)));
                }
                this.out.text(brackets[1]);
            });
        });
    }

    /// Zinc's generators must start with `in`; `needs_start` supplies one that runs once.
    fn generators(&mut self, generators: Term, needs_start: bool) {
        if needs_start {
            let name = self.names.global("once");
            self.out.text(&format!("{name} in 1..1"));
        }
        let (mut is_first, mut is_filtered) = (!needs_start, false);
        self.group(Breaks::AsNeeded, |this| {
            for generator in items_of(generators, this.store) {
                let (op, parts) = this.split(generator);
                if let (Op::In | Op::Equal, &[variable, source]) = (op, parts) {
                    if !std::mem::take(&mut is_first) {
                        this.out.text(",");
                        this.out.gap(" ");
                    }
                    this.variable(variable);
                    this.out.text(if op == Op::In { " in " } else { " = " });
                    this.expression(source, Level::SetOperation);
                    is_filtered = false;
                } else {
                    this.out.gap(" ");
                    this.out.text(if std::mem::replace(&mut is_filtered, true) { "/\\ " } else { "where " });
                    this.expression(if op == Op::Where { parts[0] } else { generator }, Level::Conjunction);
                }
            }
        });
    }

    pub(super) fn let_expression(&mut self, items: Term, body: Term) {
        let items = items_of(items, self.store);
        let bound = |&item: &Term| match self.split(item) {
            (Op::Equal | Op::Local, &[variable, ..]) => Some(self.store.bare(variable)),
            _ => None,
        };
        self.in_scope(&items.iter().filter_map(bound).collect::<Vec<_>>(), |this| {
            this.group(Breaks::All, |this| {
                this.group(Breaks::All, |this| {
                    this.out.text("let {");
                    for (place, &item) in items.iter().enumerate() {
                        this.out.text(if place == 0 { "" } else { ";" });
                        this.out.gap(" ");
                        this.let_item(item);
                    }
                    this.out.text(" } in");
                });
                this.out.gap(" ");
                this.loosely(body);
            });
        });
    }

    fn let_item(&mut self, item: Term) {
        match self.split(item) {
            (Op::Equal, &[variable, value]) => {
                let facts = self.evaluator.facts(value, self.store);
                self.out.text(match (facts.kind, facts.is_fixed) {
                    (Kind::Bool, true) => "bool: ",
                    (Kind::Int, true) => "int: ",
                    (Kind::Float, true) => "float: ",
                    _ => "any: ",
                });
                self.variable(variable);
                self.out.text(" = ");
                self.loosely(value);
            }
            (Op::Local, &[variable, declared, _]) => self.declaration(variable, declared, self.store.annotations(item)),
            _ => {
                self.out.text("constraint ");
                self.loosely(item);
            }
        }
    }
}
