//! `spelter rules prove`.

use rewrite_engine::{Ending, Expr, Outcome, Run, SaturationLimits, Store, Term};

use super::Selection;
use crate::Error;
use crate::compile::Compilation;
use crate::pipeline::{RuleSource, Rules, Stage, source};

/// The chain of `<==>` rules that makes two terms equal, or else why none was found; and whether there is one.
pub(crate) fn prove(
    selection: &Selection,
    texts: [&str; 2],
    limits: SaturationLimits,
) -> Result<(String, bool), Error> {
    let stage = all_saturating(&selection.stages)?;
    let mut empty = selection.pipeline.empty_model()?;
    let rules = stage.rules(&mut empty.store, &empty.host)?;
    let mut term = |name, text| Expr::parse(name, text).map(|it| it.to_term(&mut empty.store)).map_err(source::located);
    let terms = [term("<first term>", texts[0])?, term("<second term>", texts[1])?];
    let outcome = search(&rules, terms, limits, &mut empty)?;
    let Some(steps) = &outcome.steps else {
        return Ok((format!("no proof found: {}\n", failure(&outcome, limits)), false));
    };
    let store: &Store = &empty.store;
    let mut text = format!("    {}\n", store.display(terms[0]));
    for step in steps {
        let direction = if step.backwards { ", right to left" } else { "" };
        text += &format!("=       by {}{direction}\n", RuleSource::of(&rules.program, step.rule));
        text += &format!("    {}\n", store.display(step.term));
    }
    text += &match steps.len() {
        0 => "proved: the terms are the same, up to the order of operands\n".to_owned(),
        1 => "proved in 1 step\n".to_owned(),
        count => format!("proved in {count} steps\n"),
    };
    Ok((text, true))
}

/// One stage with the files of all that saturate.
fn all_saturating(stages: &[Stage]) -> Result<Stage, Error> {
    let mut saturating = stages.iter().filter(|stage| stage.saturate.is_some());
    let mut all = saturating.next().cloned().ok_or_else(|| Error::input("the pipeline has no stage that saturates"))?;
    all.files.extend(saturating.flat_map(|stage| stage.files.clone()));
    Ok(all)
}

pub(super) fn search(
    rules: &Rules,
    terms: [Term; 2],
    limits: SaturationLimits,
    empty: &mut Compilation,
) -> Result<Outcome, Error> {
    let equivalences =
        rules.equivalences.as_ref().ok_or_else(|| Error::input("there are no `<==>` rules to prove with"))?;
    let outcome = equivalences.prove(terms, limits, &mut empty.store, &mut empty.host, &mut Run::default());
    outcome.map_err(|error| rules.explain("prove", error))
}

pub(super) fn failure(outcome: &Outcome, limits: SaturationLimits) -> String {
    match outcome.ending {
        Ending::Nodes => format!("the search stopped at its limit of {} nodes (--nodes)", limits.nodes),
        Ending::Iterations => {
            format!("the search stopped at its limit of {} iterations (--iterations)", limits.iterations)
        }
        Ending::Saturated | Ending::Proved => "the rules ran out of new forms, and the terms did not meet".into(),
    }
}
