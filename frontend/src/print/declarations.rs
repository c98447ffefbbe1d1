//! Types, and the declarations of parameters, variables and functions.

use rewrite_engine::Term;

use super::Printer;
use super::expression::{Annotation, Level};
use super::layout::Breaks;
use super::names::identifier;
use crate::eval::functions::FunctionId;
use crate::eval::op::{Op, items_of, named};

/// Which parts of a `Type` to print.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Detail {
    Domains,
    Bare,
}

impl Printer<'_> {
    fn on_one_line<T>(
        &mut self,
        brackets: [&str; 2],
        items: impl IntoIterator<Item = T>,
        print: impl Fn(&mut Self, T),
    ) {
        self.out.text(brackets[0]);
        for (place, item) in items.into_iter().enumerate() {
            self.out.text(if place == 0 { "" } else { ", " });
            print(self, item);
        }
        self.out.text(brackets[1]);
    }

    fn type_inst(&mut self, declared: Term, is_var: bool, detail: Detail) {
        match named(declared, self.store) {
            ("array_of", &[index_sets, element]) => {
                self.on_one_line(["array[", "] of "], items_of(index_sets, self.store), |this, set| match detail {
                    Detail::Bare if named(set, this.store).0 == "tuple" => this.type_inst(set, false, detail),
                    Detail::Bare => this.out.text("int"),
                    Detail::Domains => this.int_set(set),
                });
                self.type_inst(element, is_var, detail);
            }
            ("tuple", fields) => {
                self.on_one_line(["tuple(", ")"], fields, |this, &field| this.type_inst(field, is_var, detail))
            }
            (name, parts) => {
                self.out.text(if is_var && !matches!(name, "ann" | "string") { "var " } else { "" });
                self.scalar_type(name, parts, detail);
            }
        }
    }

    fn scalar_type(&mut self, name: &str, parts: &[Term], detail: Detail) {
        match (name, parts, detail) {
            ("set_of", &[member], _) => {
                self.out.text("set of ");
                match (named(member, self.store).0, detail) {
                    ("int" | "float" | "bool" | "string" | "tuple", _) => self.type_inst(member, false, detail),
                    (_, Detail::Domains) => self.int_set(member),
                    (_, Detail::Bare) => self.out.text("int"),
                }
            }
            (_, &[domain], Detail::Domains) => self.int_set(domain),
            (_, &[low, high], Detail::Domains) => {
                self.float_bound(low);
                self.out.text("..");
                self.float_bound(high);
            }
            _ => self.out.text(name),
        }
    }

    /// With integers for bounds, the variable would be read back as an integer.
    fn float_bound(&mut self, bound: Term) {
        if self.kind(bound) == crate::Kind::Int {
            self.call("int2float", &[bound])
        } else {
            self.expression(bound, Level::Sum)
        }
    }

    fn name_and_annotations(&mut self, variable: Term, annotations: &[Term]) {
        self.out.text(": ");
        self.variable(variable);
        self.group(Breaks::AsNeeded, |this| {
            this.annotations(&annotations.iter().copied().map(Annotation::Term).collect::<Vec<_>>())
        });
    }

    pub(super) fn declaration(&mut self, variable: Term, declared: Term, annotations: &[Term]) {
        self.type_inst(declared, true, Detail::Domains);
        self.name_and_annotations(variable, annotations);
    }

    pub(super) fn parameter(&mut self, place: usize, value: Term, annotations: &[Term]) {
        let parameter = &self.evaluator.model.parameters[place];
        let (variable, mut declared) = (parameter.variable, parameter.declared);
        if let (("array_of", &[_, element]), (Op::Array, &[index_sets, ..])) =
            (named(declared, self.store), self.split(value))
        {
            self.on_one_line(["array[", "] of "], items_of(index_sets, self.store), Self::int_set);
            declared = element;
        }
        self.type_inst(declared, false, Detail::Bare);
        self.name_and_annotations(variable, annotations);
        self.out.text(" = ");
        self.loosely(value);
    }

    /// A function, a predicate with no body, or a variable with a definition.
    pub(super) fn function(&mut self, id: FunctionId) {
        let function = self.evaluator.model.functions[id].clone();
        let name = self.functions.get(&id).cloned().unwrap_or_else(|| identifier(&function.name));
        let was_total = std::mem::replace(&mut self.is_total, false);
        self.in_scope(&function.parameters, |this| {
            this.group(Breaks::All, |this| {
                this.heading(id, &name);
                if let Some(body) = function.body {
                    this.out.text(if function.is_total { " :: promise_total =" } else { " =" });
                    this.out.gap(" ");
                    this.loosely(body);
                }
            });
        });
        self.is_total = was_total;
    }

    fn heading(&mut self, id: FunctionId, name: &str) {
        let function = self.evaluator.model.functions[id].clone();
        if self.evaluator.functions.callees[id].variable.is_some() {
            self.type_inst(function.result, true, Detail::Bare);
            return self.out.text(&format!(": {name}"));
        }
        if named(function.result, self.store).0 == "bool" {
            self.out.text(if function.var_result { "predicate " } else { "test " });
        } else {
            self.out.text("function ");
            self.type_inst(function.result, function.var_result, Detail::Bare);
            self.out.text(": ");
        }
        self.out.text(name);
        let store = self.store;
        let written =
            (0..function.parameters.len()).filter(|&place| named(function.parameter_types[place], store).0 != "path");
        self.listed(["(", ")"], written, |this, place| {
            this.type_inst(function.parameter_types[place], function.var_parameters[place], Detail::Bare);
            this.name_and_annotations(function.parameters[place], &[]);
        });
    }
}
