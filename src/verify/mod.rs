//! `spelter rewrite --verify`: checks by enumeration that each stage keeps the solutions of a small model.
//!
//! The model is read as a formula before the first stage, and after each stage that changes it. A solution is an
//! assignment to the model's own variables for which all the others have some values, and its objective is the best
//! that these allow. Reading a model unrolls it, so each reading has a compilation of its own.

mod blame;
mod enumerate;
mod formula;
mod narrowing;
mod operations;
mod originals;
mod reader;
mod residue;

use std::ops::Range;
use std::path::{Path, PathBuf};

use spelter_frontend::{Diagnostic, Source};
use spelter_solvers::{Registry, Stop};

use crate::answer::counted;
use crate::compile::Compilation;
use crate::matrix::FlatProblem;
use crate::pipeline::{Parts, Pipeline, Quotas, RuleSource};
use crate::{Error, Options, TraceOptions};
use blame::Difference;
use enumerate::Solutions;
use originals::Originals;

/// Objectives this near are the same. It is above the margin that a strict comparison of floats is given.
const OBJECTIVE_TOLERANCE: f64 = 1e-3;

/// A trial may fire this many rules for each that the whole pipeline did. Without some rule, it may not end.
const STEPS_PER_FIRING: u64 = 1000;

/// Why solutions could not be compared.
pub(crate) enum Obstacle {
    /// With the reason.
    TooLarge(String),
    /// With the term that has no known meaning.
    Unreadable(String),
    Error(Error),
}

type Outcome<T> = Result<T, Obstacle>;

impl From<Error> for Obstacle {
    fn from(error: Error) -> Self {
        Obstacle::Error(error)
    }
}

impl From<Obstacle> for Error {
    fn from(obstacle: Obstacle) -> Self {
        match obstacle {
            Obstacle::Error(error) => error,
            Obstacle::TooLarge(reason) => Diagnostic::new(format!("the model is too large to verify: {reason}"))
                .with_help("verification lists every solution, so try a few variables with small domains")
                .into(),
            Obstacle::Unreadable(term) => {
                Diagnostic::new(format!("cannot verify the model: `{term}` has no known meaning"))
                    .with_help("a predicate needs a definition, and no functor of a rule's own may be left at the end")
                    .into()
            }
        }
    }
}

/// A model, and how it is to be rewritten.
pub(crate) struct Subject<'a> {
    pub model: Source,
    pub data: Vec<Source>,
    pub options: &'a Options,
    pub pipeline: &'a Pipeline,
    pub registry: &'a Registry,
    pub stop: Stop,
}

/// Verifies the stages up to `to`, and says what was compared. A difference is an error at the rule that makes it.
pub(crate) fn verify(
    model: &Path,
    data: &[PathBuf],
    options: &Options,
    to: Option<&str>,
    registry: &Registry,
    stop: Stop,
) -> Result<String, Error> {
    if FlatProblem::reads(model) {
        return Err(Error::Usage("no rule rewrites a matrix, so there is nothing to --verify".into()));
    }
    let pipeline = &Pipeline::load(options)?;
    let end = to.map_or(Ok(pipeline.stages.len()), |name| pipeline.position(name).map(|position| position + 1))?;
    let (model, data) = (Source::File(model.into()), data.iter().cloned().map(Source::File).collect());
    Ok(Subject { model, data, options, pipeline, registry, stop }.verify(end)?)
}

impl Subject<'_> {
    /// The model before any stage. Its firings will be counted, and not traced.
    pub(crate) fn load(&self) -> Result<Compilation, Error> {
        self.load_within(self.options.limits.rewrite_steps)
    }

    fn load_within(&self, steps: u64) -> Result<Compilation, Error> {
        let mut options = self.options.clone();
        options.trace = TraceOptions { count_firings: true, ..TraceOptions::default() };
        // They are in the pipeline already.
        options.rules.clear();
        options.limits.rewrite_steps = options.limits.rewrite_steps.min(steps);
        Compilation::from_sources(&self.model, &self.data, &options, self.pipeline.clone(), self.stop.clone())
    }

    /// Runs what is left of the first `end` stages.
    pub(crate) fn rewrite(&self, compilation: &mut Compilation, end: usize) -> Result<(), Error> {
        let last = self.pipeline.stages[..end].last();
        last.map_or(Ok(()), |stage| compilation.rewrite(Some(&stage.name), self.registry))
    }

    /// Verifies the first `end` stages.
    pub(crate) fn verify(&self, end: usize) -> Outcome<String> {
        let originals = Originals::of(&mut self.load()?)?;
        let mut compilation = self.load()?;
        self.rewrite(&mut compilation, end)?;
        let stages = &self.pipeline.stages;
        let fired: Vec<_> = stages[..end].iter().map(|stage| compilation.tracing.fired(&stage.name)).collect();
        let firings: u64 = fired.iter().flatten().map(|(_, firings)| firings).sum();
        let last = fired.iter().rposition(|rules| !rules.is_empty());
        let lowered_at =
            last.filter(|&last| end == stages.len() && stages[last].parts != Parts::Whole).map(|last| last + 1);
        let steps = (firings + 100).saturating_mul(STEPS_PER_FIRING);
        Verifier { subject: self, originals, lowered_at, steps }.compare(&fired)
    }
}

struct Verifier<'a> {
    subject: &'a Subject<'a>,
    originals: Originals,
    /// After this many stages, the model is what the solvers get.
    lowered_at: Option<usize>,
    /// The limit on the firings of a stage.
    steps: u64,
}

impl Verifier<'_> {
    /// `fired` has the rules that fired in each stage.
    fn compare(&self, fired: &[Vec<(RuleSource, u64)>]) -> Outcome<String> {
        let solutions_after = |end| self.solutions(&mut self.rewritten(end..end, Quotas::new())?, end, None);
        let expected = solutions_after(0)?;
        let floats = if self.originals.has_floats { ", not counting the values of floats" } else { "" };
        let mut report = format!("verify: the model has {}{floats}\n", counted(expected.len(), "solution"));
        let (mut start, mut unread) = (0, None);
        for (position, _) in fired.iter().enumerate().filter(|(_, rules)| !rules.is_empty()) {
            let name = &self.subject.pipeline.stages[position].name;
            let found = match solutions_after(position + 1) {
                Err(Obstacle::Unreadable(term)) => {
                    report += &format!("verify: {name} leaves `{term}`, and is checked together with the next stage\n");
                    unread = Some(term);
                    continue;
                }
                found => found?,
            };
            if let Some(difference) = difference(&expected, &found, start..position + 1) {
                return Err(Error::from(self.blame(&difference, fired)?).into());
            }
            report += &format!("verify: {name} keeps the same solutions\n");
            (start, unread) = (position + 1, None);
        }
        unread.map_or(Ok(report), |term| Err(Obstacle::Unreadable(term)))
    }

    /// The model after `stages`, during which the `quotas` hold.
    fn rewritten(&self, stages: Range<usize>, quotas: Quotas) -> Result<Compilation, Error> {
        let mut compilation = self.subject.load_within(if quotas.is_empty() { u64::MAX } else { self.steps })?;
        self.subject.rewrite(&mut compilation, stages.start)?;
        compilation.tracing.quotas = quotas;
        self.subject.rewrite(&mut compilation, stages.end)?;
        Ok(compilation)
    }

    /// The solutions of a model that has been through so many `stages`; only the one with the `values`, if given.
    fn solutions(&self, compilation: &mut Compilation, stages: usize, values: Option<&[i64]>) -> Outcome<Solutions> {
        let Subject { registry, stop, .. } = self.subject;
        let formula = self.originals.formula(compilation, self.lowered_at == Some(stages), values);
        let formula = formula.map_err(|obstacle| if stop.is_due() { Error::Stopped.into() } else { obstacle })?;
        enumerate::enumerate(&formula, self.originals.len(), registry, stop)
    }
}

fn difference(before: &Solutions, after: &Solutions, stages: Range<usize>) -> Option<Difference> {
    let values = before.keys().chain(after.keys());
    let values =
        values.into_iter().find(|&values| !is_same(before.get(values).copied(), after.get(values).copied()))?;
    Some(Difference {
        values: values.clone(),
        before: before.get(values).copied(),
        after: after.get(values).copied(),
        stages,
    })
}

/// Whether neither is a solution, or both are and have one objective.
fn is_same(left: Option<f64>, right: Option<f64>) -> bool {
    let is_near =
        |(left, right): (f64, f64)| (left - right).abs() <= OBJECTIVE_TOLERANCE + 1e-9 * left.abs().min(right.abs());
    left == right || left.zip(right).is_some_and(is_near)
}
