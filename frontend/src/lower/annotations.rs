//! Annotations, and the arguments of search annotations that follow rules of their own.

use rewrite_engine::{Symbol, Term, View};

use super::types::{Base, Type};
use super::{Lowerer, Result, Typed};
use crate::Diagnostic;
use crate::syntax::ast::{Expr, ExprId, List};

const VARIABLE_CHOICES: &[&str] = &[
    "input_order",
    "first_fail",
    "anti_first_fail",
    "smallest",
    "largest",
    "occurrence",
    "most_constrained",
    "max_regret",
    "dom_w_deg",
    "impact",
];
const VALUE_CHOICES: &[&str] = &[
    "indomain",
    "indomain_min",
    "indomain_max",
    "indomain_middle",
    "indomain_median",
    "indomain_random",
    "indomain_split",
    "indomain_split_random",
    "indomain_reverse_split",
    "indomain_interval",
    "outdomain_min",
    "outdomain_max",
    "outdomain_median",
    "outdomain_random",
];
const EXPLORATIONS: &[&str] = &["complete"];
/// Other crates can register more of these, which a model then names by strings.
const BRANCHING_CHOICES: &[&str] = &["most_frac", "most_frac_master", "std_split", "special_split", "generic_split"];

/// The identifiers that mean the same as their strings.
pub fn choices<'a>() -> impl Iterator<Item = &'a str> {
    [VARIABLE_CHOICES, VALUE_CHOICES, EXPLORATIONS, BRANCHING_CHOICES].into_iter().flatten().copied()
}

pub fn is_choice(name: &str) -> bool {
    choices().any(|choice| choice == name)
}

impl Lowerer<'_> {
    /// The name of an annotation as it is written.
    fn head(&self, id: ExprId) -> Option<Symbol> {
        if let Expr::Name(name) | Expr::Call(name, _) = self.get(id) { Some(name) } else { None }
    }

    fn is_named(&self, id: ExprId, name: &str) -> bool {
        self.head(id).is_some_and(|head| self.name(head) == name)
    }

    pub(super) fn find_annotation(&self, annotations: List, name: &str) -> Option<ExprId> {
        self.reader.ast.list(annotations).iter().copied().find(|&id| self.is_named(id, name))
    }

    pub(super) fn annotations_except(&self, annotations: List, names: &[&str]) -> Vec<ExprId> {
        let all = self.reader.ast.list(annotations).iter().copied();
        all.filter(|&id| !names.iter().any(|name| self.is_named(id, name))).collect()
    }

    pub(super) fn annotated(&mut self, term: Term, annotations: &[ExprId]) -> Result<Term> {
        let annotations = self.annotations(annotations)?;
        Ok(self.store().annotate_all(term, &annotations))
    }

    pub(super) fn annotations(&mut self, ids: &[ExprId]) -> Result<Vec<Term>> {
        // What an annotation mentions has no bearing on the value that it stands on.
        let mentions_variables = self.scope.mentions_variables;
        let terms = ids.iter().filter_map(|&id| self.annotation(id).transpose()).collect();
        self.scope.mentions_variables = mentions_variables;
        terms
    }

    /// FlatZinc may carry the annotations of any solver. An unknown one there gives a warning, and no term.
    fn annotation(&mut self, id: ExprId) -> Result<Option<Term>> {
        if let Some(name) = self.head(id)
            && !self.is_declared(name)
            && !self.has_overloads(name)?
        {
            if !self.is_flat {
                return Err(self.unknown_annotation(name, id));
            }
            if self.ignored_annotations.insert(name) {
                self.warnings.push(self.unknown_annotation(name, id).with_help("it is ignored").warning());
            }
            return Ok(None);
        }
        let value = self.expression(id)?;
        match value.ty.base {
            Base::String => Ok(Some(self.term("expression_name", &[value.term]))),
            Base::Ann if !matches!(self.reader.store.view(value.term), View::Str(_)) => Ok(Some(value.term)),
            Base::Ann => {
                Err(self.error(self.span(id), "this is a choice within a search annotation, not one by itself"))
            }
            _ => Err(self
                .error(self.span(id), format!("type error: this is `{}`, not an annotation", self.spell(&value.ty)))),
        }
    }

    fn unknown_annotation(&self, name: Symbol, id: ExprId) -> Diagnostic {
        let text = self.name(name);
        let error = self.error(self.span(id), format!("unknown annotation `{text}`"));
        let declared = self.overloads.declared_names().chain(self.declarations.names()).map(|known| self.name(known));
        error
            .with_help(format!("a model declares its own with `annotation {text};`"))
            .with_suggestion(text, declared.chain(self.library.annotations().map(|known| known as &str)))
    }

    /// The argument at a position, counted from 0, in a call of `callee`.
    pub(super) fn argument(&mut self, callee: Symbol, position: usize, id: ExprId) -> Result<Typed> {
        let allowed = match (self.name(callee), position) {
            ("lp_bb" | "bp", 0) | ("warm_start", 0 | 1) => return self.mixed_list(id),
            ("int_search" | "bool_search" | "set_search", 1) | ("float_search", 2) => VARIABLE_CHOICES,
            ("int_search" | "bool_search" | "set_search", 2) | ("float_search", 3) => VALUE_CHOICES,
            ("int_search" | "bool_search" | "set_search", 3) | ("float_search", 4) => EXPLORATIONS,
            _ => return self.expression(id),
        };
        let value = self.expression(id)?;
        match self.reader.store.view(value.term) {
            View::Str(choice) if !allowed.contains(&choice) => Err(self
                .error(self.span(id), format!("`{choice}` is not a choice that `{}` takes here", self.name(callee)))
                .with_help(format!("the choices are {}", allowed.join(", ")))
                .with_suggestion(choice, allowed.iter().copied())),
            _ => Ok(value),
        }
    }

    /// A list of scalars and arrays of any types, as one flat array with no coercions.
    fn mixed_list(&mut self, id: ExprId) -> Result<Typed> {
        let ids = if let Expr::Array(items) = self.get(id) { self.list(items) } else { [id][..].into() };
        let values = ids.iter().map(|&id| self.expression(id)).collect::<Result<Vec<_>>>()?;
        if let Some(odd) = values.iter().position(|value| !value.ty.element().can_be_decided()) {
            let found = self.spell(&values[odd].ty);
            return Err(self
                .error(self.span(ids[odd]), format!("type error: expected variables or values, but found `{found}`")));
        }
        let mut pieces = Vec::new();
        for run in values.chunk_by(|one, next| !one.ty.is_array() && !next.ty.is_array()) {
            pieces.push(match run[0].ty.indices() {
                [] => self.list_term(&run.iter().map(|value| value.term).collect::<Vec<_>>()),
                [index] if index.is_integral() => run[0].term,
                _ => self.term("array1d", &[run[0].term]),
            });
        }
        let whole = pieces.into_iter().reduce(|all, more| self.term("++", &[all, more]));
        let element = Type::BOTTOM.with_var(values.iter().any(|value| value.ty.is_var));
        Ok(Typed::new(whole.unwrap_or_else(|| self.list_term(&[])), Type::list(element)))
    }
}
