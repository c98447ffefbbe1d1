//! `spelter rules test`: runs the `pragma test` examples that stand beside the rules.

use indexmap::IndexMap;
use rewrite_engine::{Expr, ExprKind, Pragma, RuleKind, SaturationLimits, Term};
use rustc_hash::FxHashSet;
use spelter_frontend::{Diagnostic, Source};
use spelter_solvers::{Registry, Stop};

use super::likeness::is_alike;
use super::{Selection, file_names, proof};
use crate::Error;
use crate::compile::Compilation;
use crate::pipeline::{RuleSource, Rules, Stage, Tracing, source};
use crate::verify::{Obstacle, Subject};

const PROOF_LIMITS: SaturationLimits = SaturationLimits { nodes: 2000, iterations: 10 };

/// What the tests showed.
#[derive(Default)]
pub(crate) struct Results {
    pub passed: usize,
    pub failures: Vec<Diagnostic>,
    /// Each selected rule, and whether it fired in some test.
    pub rules: IndexMap<RuleSource, bool>,
}

/// Why a test failed.
struct Failure {
    message: String,
    details: String,
}

impl Failure {
    fn new(message: impl Into<String>, details: impl Into<String>) -> Self {
        Failure { message: message.into(), details: details.into() }
    }

    /// The failure quotes the test, so the `cause` keeps only its place.
    fn because(message: &str, cause: Error) -> Self {
        match cause {
            Error::Input(cause) => Failure::new(message, format!("{cause}\n{}", cause.help().unwrap_or_default())),
            other => Failure::new(message, other.to_string()),
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Failure::because("it ends in an error", error)
    }
}

/// Runs each test of the selected files once, in the first stage that has its file.
pub(crate) fn test(selection: &Selection, registry: &Registry) -> Result<Results, Error> {
    let stage_files = selection.pipeline.stages.iter().map(file_names).collect();
    let mut tester = Tester { selection, registry, stage_files, fired: FxHashSet::default() };
    let (mut results, mut seen) = (Results::default(), FxHashSet::default());
    for stage in &selection.stages {
        let mut empty = selection.pipeline.empty_model()?;
        let rules = stage.rules(&mut empty.store, &empty.host)?;
        let (program, selected) = (&rules.program, selection.selects(&rules.program));
        let own = (0..program.rules.len()).filter(|&rule| selected[program.rules[rule].file]);
        results.rules.extend(own.map(|rule| (RuleSource::of(program, rule), false)));
        for pragma in program.pragmas.iter().filter(|pragma| pragma.name == "test" && selected[pragma.file]) {
            let file = &program.files[pragma.file];
            if !seen.insert((file.name.clone(), pragma.span.start)) {
                continue;
            }
            match tester.run(pragma, stage, &rules, &mut empty) {
                Ok(()) => results.passed += 1,
                Err(Failure { message, details }) => {
                    let failure = source::at(file, &pragma.span, format!("this test fails: {message}"));
                    results.failures.push(failure.with_help(details.trim_end()));
                }
            }
        }
    }
    results.rules.iter_mut().for_each(|(rule, fired)| *fired = tester.fired.contains(rule));
    Ok(results)
}

struct Tester<'a> {
    selection: &'a Selection,
    registry: &'a Registry,
    /// The names of the files of each stage of the pipeline.
    stage_files: Vec<Vec<String>>,
    fired: FxHashSet<RuleSource>,
}

impl Tester<'_> {
    fn run(&mut self, pragma: &Pragma, stage: &Stage, rules: &Rules, empty: &mut Compilation) -> Result<(), Failure> {
        let file = &rules.program.files[pragma.file].name;
        let text = |expr: &Expr| if let ExprKind::Str(text) = &expr.kind { Some(text.to_string()) } else { None };
        match (&pragma.arguments[..], &pragma.arguments.iter().map(text).collect::<Vec<_>>()[..]) {
            (_, [Some(model)]) => self.model_test(model, None, file),
            (_, [Some(model), Some(expected)]) => self.model_test(model, Some(expected), file),
            ([input, expected], _) => {
                let terms = [input, expected].map(|expr| expr.to_term(&mut empty.store));
                let is_equivalence =
                    |rule: &rewrite_engine::Rule| rule.file == pragma.file && rule.kind == RuleKind::Equivalence;
                self.term_test(terms, rules.program.rules.iter().any(is_equivalence), &stage.name, rules, empty)
            }
            _ => Err(Failure::new(
                "it has no known form",
                "write `test(Input, Expected)`, `test(\"model\")` or `test(\"model\", \"expected text\")`",
            )),
        }
    }

    fn term_test(
        &mut self,
        [input, expected]: [Term; 2],
        may_prove: bool,
        stage: &str,
        rules: &Rules,
        empty: &mut Compilation,
    ) -> Result<(), Failure> {
        let mut options = self.selection.options.clone();
        options.trace.count_firings = true;
        let mut tracing = Tracing::new(&options, Stop::default());
        let found = rules.normalise(stage, input, &mut empty.store, &mut empty.host, &mut tracing);
        let found = found.map_err(|error| rules.explain(stage, error))?;
        self.fired.extend(tracing.fired(stage).into_iter().map(|(rule, _)| rule));
        if is_alike(expected, found, input, &empty.store) {
            return Ok(());
        }
        if !may_prove {
            let [expected, found] = [expected, found].map(|term| empty.store.display(term).to_string());
            return Err(Failure::new("the result is another term", format!("expected  {expected}\nfound     {found}")));
        }
        let outcome = proof::search(rules, [found, expected], PROOF_LIMITS, empty)?;
        let unproved = || Failure::new("the terms were not proved equal", proof::failure(&outcome, PROOF_LIMITS));
        let steps = outcome.steps.as_ref().ok_or_else(unproved)?;
        self.fired.extend(steps.iter().map(|step| RuleSource::of(&rules.program, step.rule)));
        Ok(())
    }

    fn model_test(&mut self, model: &str, expected: Option<&str>, file: &str) -> Result<(), Failure> {
        let Selection { options, pipeline, .. } = self.selection;
        let own: Vec<bool> = self.stage_files.iter().map(|names| names.iter().any(|name| name == file)).collect();
        if !own.contains(&true) {
            let advice = format!("name its stage, as in `spelter rules test --rules linearise={file}`");
            return Err(Failure::new("a model goes through the pipeline, and this file is in no stage of it", advice));
        }
        let model = Source::text("<test>", model);
        let subject =
            Subject { model, data: Vec::new(), options, pipeline, registry: self.registry, stop: Stop::default() };
        let (mut compilation, mut shown) = (subject.load()?, String::new());
        let ending = show_stages(&subject, &mut compilation, &own, &mut shown);
        let fired = pipeline.stages.iter().flat_map(|stage| compilation.tracing.fired(&stage.name));
        let fired: Vec<RuleSource> = fired.map(|(rule, _)| rule).collect();
        let has_fired = fired.iter().any(|rule| rule.file == file);
        self.fired.extend(fired);
        shown.extend(compilation.take_notes().iter().map(words));
        match (ending, expected) {
            (Err(Error::Input(error)), Some(expected)) if contains(&words(&error), expected) => return Ok(()),
            (Err(error), _) => return Err(error.into()),
            _ if !has_fired => {
                return Err(Failure::new("no rule of this file fires", format!("the model becomes\n{shown}")));
            }
            (_, Some(expected)) if !contains(&shown, expected) => {
                return Err(Failure::new(
                    format!("`{expected}` does not appear"),
                    format!("the model becomes\n{shown}"),
                ));
            }
            _ => {}
        }
        match subject.verify(pipeline.stages.len()) {
            // The expected text is then all that there is to check.
            Err(Obstacle::TooLarge(_) | Obstacle::Unreadable(_)) if expected.is_some() => Ok(()),
            Err(obstacle) => Err(Failure::because("verification does not pass", obstacle.into())),
            Ok(_) => Ok(()),
        }
    }
}

/// Takes a model to its design, and prints it after each stage that is marked in `own`.
fn show_stages(
    subject: &Subject,
    compilation: &mut Compilation,
    own: &[bool],
    shown: &mut String,
) -> Result<(), Error> {
    let mut last = String::new();
    for position in (0..own.len()).filter(|&position| own[position]) {
        subject.rewrite(compilation, position + 1)?;
        let printed = compilation.print()?;
        if printed != last {
            *shown += &printed;
            last = printed;
        }
    }
    compilation.design(subject.registry).map(drop)
}

/// A diagnostic without the source that it quotes.
fn words(diagnostic: &Diagnostic) -> String {
    format!("{}\n{}\n", diagnostic.message(), diagnostic.help().unwrap_or_default())
}

/// Spaces and line breaks do not count, since the printer wraps long lines.
fn contains(text: &str, part: &str) -> bool {
    let squeeze = |text: &str| text.split_whitespace().collect::<String>();
    squeeze(text).contains(&squeeze(part))
}
