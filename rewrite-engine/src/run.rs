//! What a caller may set for a run, watch during it, and learn from its failure.

use std::fmt;
use std::time::Duration;

use crate::{HostError, Location, Store, Term};

/// The settings and counters of one or more calls of [`RuleSet::normalise`](crate::RuleSet::normalise).
#[derive(Default)]
pub struct Run<'a> {
    /// When to give up.
    pub limits: Limits,
    /// Asked every few thousand steps; `true` ends the run with [`RewriteErrorKind::Stopped`].
    pub stop: Option<&'a dyn Fn() -> bool>,
    /// Sees each firing, and may forbid it.
    pub observer: Option<&'a mut dyn Observer>,
    /// If present, it is extended to one entry for each rule, and added to.
    pub profile: Option<Vec<RuleProfile>>,
    /// The steps taken so far, by all calls.
    pub steps: u64,
}

/// Bounds that make a rule set that does not end stop with an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    /// The most steps in one call. A step is a firing, or a built-in whose result is rewritten further.
    pub steps: u64,
    /// The most terms that one call may add to the store. Eight arguments count as a further term.
    pub terms: usize,
    /// The most bytes of stack for nested calls and deep terms.
    pub stack: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Limits { steps: 100_000_000, terms: 30_000_000, stack: 1 << 30 }
    }
}

/// Watches a run. Rules are numbered as in [`Program::rules`](crate::Program::rules).
pub trait Observer {
    /// Asked when a rule has matched and passed its guard. On `false` the run goes on as if it had not matched.
    fn allow(&mut self, _rule: usize) -> bool {
        true
    }

    /// Whether to call [`Observer::fired`] for this rule, which costs building the terms that it shows.
    ///
    /// Building them changes the order of handles, and so may change which of several AC matches comes first.
    fn watches(&self, _rule: usize) -> bool {
        true
    }

    /// Called as a rule fires, before its body is normalised.
    fn fired(&mut self, _firing: &Firing<'_>, _store: &Store) {}
}

/// One application of a rule.
#[derive(Clone, Copy, Debug)]
pub struct Firing<'a> {
    /// The rule's number.
    pub rule: usize,
    /// What the head matched; of an AC term, only the operands that it took.
    pub before: Term,
    /// What takes its place, not yet normalised.
    pub after: Term,
    /// The conjuncts that the rule's context matched.
    pub context: &'a [Term],
    /// Where the rewritten term comes from.
    pub location: Option<Location>,
}

/// The work of one rule.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct RuleProfile {
    /// How often it was tried, after indexing.
    pub attempts: u64,
    /// How often it fired.
    pub firings: u64,
    /// Time in its match, guard and body, but not in the rules that those called.
    pub time: Duration,
}

/// Why a run ended without a normal form.
#[derive(Debug)]
pub struct RewriteError {
    /// What happened.
    pub kind: RewriteErrorKind,
    /// Where the term that was being rewritten comes from.
    pub location: Option<Location>,
}

/// The causes of a [`RewriteError`].
#[derive(Debug)]
pub enum RewriteErrorKind {
    /// A limit was reached.
    Limit {
        /// Which one.
        limit: Limit,
        /// The rules at work just before, the busiest first.
        rules: Vec<usize>,
        /// The whole story, with the limit's value and the rules' names.
        message: String,
    },
    /// [`Run::stop`] said so.
    Stopped,
    /// One of the engine's built-ins failed, as on overflow or `throw`.
    Builtin(String),
    /// One of the host's built-ins failed.
    Host(HostError),
}

/// One of the [`Limits`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    /// [`Limits::steps`].
    Steps,
    /// [`Limits::terms`].
    Terms,
    /// [`Limits::stack`].
    Stack,
}

impl fmt::Display for RewriteError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.kind {
            RewriteErrorKind::Limit { message, .. } | RewriteErrorKind::Builtin(message) => message.fmt(formatter),
            RewriteErrorKind::Stopped => formatter.write_str("rewriting was stopped"),
            RewriteErrorKind::Host(error) => error.fmt(formatter),
        }
    }
}

impl std::error::Error for RewriteError {}
