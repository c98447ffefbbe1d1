//! A stage that is ready to run.

use std::cell::OnceCell;

use rewrite_engine::{Equivalences, Host, Limit, Program, RewriteError, RewriteErrorKind};
use rewrite_engine::{RuleKind, RuleSet, Run, Store, Term};
use spelter_frontend::Diagnostic;

use super::source::{at, located, parse_to_run};
use super::tracing::Watcher;
use super::{Stage, Tracing, saturation};
use crate::Error;
use crate::builtins::ModelHost;

/// The rules of a stage, bound to one store.
pub(crate) struct CompiledStage {
    stage: Stage,
    /// Empty while a built-in saturation stage has met nothing to saturate.
    rules: OnceCell<Rules>,
}

/// A program, compiled.
pub(crate) struct Rules {
    pub program: Program,
    /// The `<=>` and `==>` rules, if there are any.
    directed: Option<RuleSet>,
    /// The `<==>` rules, if there are any.
    pub equivalences: Option<Equivalences>,
}

impl Stage {
    /// Parses and compiles the stage's files.
    pub(crate) fn compile(&self, store: &mut Store, host: &dyn Host) -> Result<CompiledStage, Error> {
        let can_wait = self.saturate.is_some() && !self.is_edited();
        let rules = if can_wait { OnceCell::new() } else { self.rules_to_run(store, host)?.into() };
        Ok(CompiledStage { stage: self.clone(), rules })
    }

    /// The stage's rules, with their tests.
    pub(crate) fn rules(&self, store: &mut Store, host: &dyn Host) -> Result<Rules, Diagnostic> {
        self.rules_of(self.program()?, store, host)
    }

    fn rules_to_run(&self, store: &mut Store, host: &dyn Host) -> Result<Rules, Diagnostic> {
        self.rules_of(parse_to_run(&self.files, &self.folder)?, store, host)
    }

    fn rules_of(&self, program: Program, store: &mut Store, host: &dyn Host) -> Result<Rules, Diagnostic> {
        // An imported file may serve a saturation stage as well.
        let mut own_rules = program.rules.iter().filter(|rule| rule.file < self.files.len());
        if let Some(rule) = own_rules.find(|rule| rule.kind == RuleKind::Equivalence && self.saturate.is_none()) {
            let message = format!("stage `{}` does not saturate, so this `<==>` rule would never be used", self.name);
            return Err(at(&program.files[rule.file], &rule.span, message)
                .with_help("write `<=>` to rewrite from left to right, or use `--rules saturate=FILE`"));
        }
        Rules::compile(program, store, host)
    }
}

impl CompiledStage {
    /// Rewrites `term` to its normal form. A saturation stage then improves its small expressions.
    pub(crate) fn run(
        &self,
        mut term: Term,
        store: &mut Store,
        host: &mut ModelHost,
        tracing: &mut Tracing,
    ) -> Result<Term, Error> {
        let name = &self.stage.name;
        if let Some(rules) = self.rules.get() {
            term = rules.normalise(name, term, store, host, tracing).map_err(|error| match &error.kind {
                RewriteErrorKind::Builtin(message) => host
                    .diagnostic(error.location, format!("{name}: {message}"))
                    .with_help(format!("check the numbers here; `--trace-stage {name}` shows the rules at work"))
                    .into(),
                _ => rules.explain(name, error),
            })?;
        }
        let Some(settings) = self.stage.saturate else { return Ok(term) };
        let mut pass = saturation::Pass::new(settings);
        if !pass.has_work(term, store, host) {
            return Ok(term);
        }
        let rules = match self.rules.get() {
            Some(rules) => rules,
            None => self.stage.rules_to_run(store, host).map(|rules| self.rules.get_or_init(|| rules))?,
        };
        let Some(equivalences) = &rules.equivalences else { return Ok(term) };
        let work = |run: &mut Run, watcher: &mut Watcher| pass.run(term, equivalences, store, host, run, watcher);
        tracing.watch(name, &rules.program, work).map_err(|error| rules.explain(name, error))
    }
}

impl Rules {
    pub(crate) fn compile(program: Program, store: &mut Store, host: &dyn Host) -> Result<Rules, Diagnostic> {
        let equivalences = program.rules.iter().filter(|rule| rule.kind == RuleKind::Equivalence).count();
        let has_directed = equivalences == 0 || equivalences < program.rules.len();
        let directed = has_directed.then(|| RuleSet::compile(&program, store, host)).transpose().map_err(located)?;
        let equivalences = (equivalences > 0).then(|| Equivalences::compile(&program, store, host));
        Ok(Rules { directed, equivalences: equivalences.transpose().map_err(located)?, program })
    }

    /// Runs the directed rules. Traces speak of them as `stage`.
    pub(crate) fn normalise(
        &self,
        stage: &str,
        term: Term,
        store: &mut Store,
        host: &mut dyn Host,
        tracing: &mut Tracing,
    ) -> Result<Term, RewriteError> {
        let Some(directed) = &self.directed else { return Ok(term) };
        tracing.watch(stage, &self.program, |outer, watcher| {
            let mut run = Run { observer: watcher.observer(), profile: outer.profile.take(), ..*outer };
            let result = directed.normalise(term, store, host, &mut run);
            (outer.profile, outer.steps) = (run.profile, run.steps);
            result
        })
    }

    pub(crate) fn explain(&self, stage: &str, error: RewriteError) -> Error {
        match error.kind {
            RewriteErrorKind::Stopped => Error::Stopped,
            RewriteErrorKind::Builtin(message) => Error::input(format!("{stage}: {message}")),
            RewriteErrorKind::Host(error) => match error.0.downcast::<Error>() {
                Ok(error) => *error,
                Err(other) => match other.downcast::<Diagnostic>() {
                    Ok(diagnostic) => Error::Input(*diagnostic),
                    Err(other) => Error::input(format!("{stage}: {other}")),
                },
            },
            RewriteErrorKind::Limit { limit, rules, message } => {
                let message = format!("{stage}: {message}");
                let diagnostic = match rules.first().map(|&busiest| &self.program.rules[busiest]) {
                    Some(rule) => at(&self.program.files[rule.file], &rule.span, message),
                    None => Diagnostic::new(message),
                };
                let watch = "`--trace-rule NAME` shows what a rule does";
                let name = if limit == Limit::Steps { "rewrite-steps" } else { "rewrite-size" };
                Error::Input(diagnostic.with_help(format!("{watch}; if the rules do end, raise `--limit {name}=N`")))
            }
        }
    }
}
