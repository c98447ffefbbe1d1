//! What an identifier means, and what to say when it means nothing.

use rewrite_engine::Symbol;

use super::types::Type;
use super::{Lowerer, Result, Typed, annotations};
use crate::Diagnostic;
use crate::sources::Span;

/// Names of MiniZinc's library that Spelter lacks, by the feature that they belong to.
const MISSING: [(&str, &str); 4] = [
    (
        "roots, logarithms, trigonometry or discrete domains for float variables",
        "float_sqrt float_exp float_ln float_log2 float_log10 float_sin float_cos float_tan float_asin float_acos \
         float_atan float_sinh float_cosh float_tanh float_asinh float_acosh float_atanh float_dom float_set_in",
    ),
    (
        "random numbers",
        "bernoulli binomial cauchy chisquared discrete_distribution exponential fdistribution gamma lognormal normal \
         poisson tdistribution uniform weibull",
    ),
    ("constraints on neural networks", "neural_net"),
    (
        "functions that inspect the model or the compiler",
        "annotate has_ann is_same file_path enum_of outputJSON outputJSONParameters output_to_section \
         logstream_to_string mzn_compiler_version",
    ),
];

impl Lowerer<'_> {
    pub(super) fn identifier(&mut self, name: Symbol, span: Span) -> Result<Typed> {
        if let Some(local) = self.scope.locals.iter_mut().rfind(|local| local.name == name) {
            local.is_mentioned = true;
            return Ok(local.value.clone());
        }
        if let Some(value) = self.top_level_value(name, span)? {
            return Ok(value);
        }
        if annotations::is_choice(self.name(name)) {
            let text = self.name(name).to_owned();
            return Ok(Typed::new(self.store().string(&text), Type::ANN));
        }
        match self.resolve(name, &[])? {
            Some(_) => self.call_with(name, Vec::new(), span),
            None => Err(self.unknown_identifier(name, span)),
        }
    }

    /// Whether a name is that of a local or of a declaration at the top level.
    pub(super) fn is_declared(&self, name: Symbol) -> bool {
        self.scope.locals.iter().any(|local| local.name == name) || self.declarations.has(name)
    }

    fn unknown_identifier(&self, name: Symbol, span: Span) -> Diagnostic {
        let locals = self.scope.locals.iter().map(|local| local.name);
        let known = locals.chain(self.declarations.names()).map(|known| self.name(known));
        let text = self.name(name);
        if self.overloads.declared_names().any(|function| function == name) || self.library.names().any(|it| it == text)
        {
            let error = self.error(span, format!("`{text}` is not declared, except as a function with arguments"));
            return error.with_suggestion(text, known);
        }
        let known = known.chain(annotations::choices()).chain(["true", "false"]);
        self.error(span, format!("`{text}` is not declared")).with_suggestion(text, known)
    }

    pub(super) fn unknown_function(&self, name: Symbol, span: Span) -> Diagnostic {
        let text = self.name(name);
        if let Some((feature, _)) = MISSING.iter().find(|(_, names)| names.split(' ').any(|missing| missing == text)) {
            return self.error(span, format!("`{text}` is not supported: Spelter has no {feature}"));
        }
        let error = self.error(span, format!("there is no function or predicate `{text}`"));
        if self.is_declared(name) {
            return error.with_help(format!("an element of an array is written `{text}[i]`"));
        }
        let declared = self.overloads.declared_names().map(|known| self.name(known));
        error.with_suggestion(text, declared.chain(self.library.names().map(|known| known as &str)))
    }
}
