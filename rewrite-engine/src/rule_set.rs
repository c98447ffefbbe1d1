//! Compiled rules, ready to run.

use std::fmt;

use crate::code::Code;
use crate::{Host, LoadError, Program, Resolver, RewriteError, RuleFile, Run, Store, Term, compile, machine};

/// Rules compiled for one [`Store`], or any later clone of it, and for one kind of [`Host`].
pub struct RuleSet {
    pub(crate) code: Code,
    rules: Vec<RuleInfo>,
}

/// What a rule is called and where it stands. It displays as `name (file:line)`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RuleInfo {
    /// The name before `@`.
    pub name: Option<String>,
    /// The name of its file.
    pub file: String,
    /// Its first line, counted from 1.
    pub line: usize,
}

impl fmt::Display for RuleInfo {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.name {
            Some(name) => write!(formatter, "{name} ({}:{})", self.file, self.line),
            None => write!(formatter, "{}:{}", self.file, self.line),
        }
    }
}

impl RuleSet {
    /// [`Program::load`], then [`RuleSet::compile`].
    pub fn load(
        files: &[RuleFile],
        resolver: &dyn Resolver,
        store: &mut Store,
        host: &dyn Host,
    ) -> Result<RuleSet, LoadError> {
        Self::compile(&Program::load(files, resolver)?, store, host)
    }

    /// Compiles parsed rules, and declares their AC operators in the store. Equivalences are checked, but never fire.
    pub fn compile(program: &Program, store: &mut Store, host: &dyn Host) -> Result<RuleSet, LoadError> {
        let rules = program.rules.iter().map(|rule| RuleInfo {
            name: rule.name.as_deref().map(str::to_owned),
            file: program.files[rule.file].name.clone(),
            line: rule.line,
        });
        Ok(RuleSet { code: compile::compile(program, store, host)?, rules: rules.collect() })
    }

    /// Rewrites a term, innermost first, until no rule applies.
    pub fn normalise(
        &self,
        term: Term,
        store: &mut Store,
        host: &mut dyn Host,
        run: &mut Run<'_>,
    ) -> Result<Term, RewriteError> {
        machine::normalise(self, term, store, host, run)
    }

    /// The number of rules, equivalences included.
    pub fn len(&self) -> usize {
        self.rules.len()
    }

    /// Whether there are no rules.
    pub fn is_empty(&self) -> bool {
        self.rules.is_empty()
    }

    /// Describes a rule. Rules are numbered as in [`Program::rules`].
    pub fn info(&self, rule: usize) -> &RuleInfo {
        &self.rules[rule]
    }
}

impl fmt::Debug for RuleSet {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("RuleSet").field("rules", &self.rules).finish_non_exhaustive()
    }
}
