//! Finds the rule behind a counterexample, by rewriting the model again with rules held back.
//!
//! Halfway through a stage a model is full of the rules' own functors, and has no solutions to compare. So a trial
//! always runs the stage to its end, and gives some rules a quota of firings. A rule is to blame if the counterexample
//! goes away without it. Bisecting its quota then finds the firing.

use std::ops::Range;

use rewrite_engine::RuleFile;
use spelter_frontend::Diagnostic;

use super::{Obstacle, Verifier, is_same};
use crate::Error;
use crate::pipeline::{Quotas, RuleSource, source};

/// How many rules to name when the trials cannot tell which is wrong.
const MOST_NAMED: usize = 12;

/// An assignment on which the model differs before and after some stages.
pub(super) struct Difference {
    pub values: Vec<i64>,
    /// The best objective, if it is a solution.
    pub before: Option<f64>,
    pub after: Option<f64>,
    /// The positions of the stages. There are several only if the model cannot be evaluated between them.
    pub stages: Range<usize>,
}

struct Suspect {
    rule: RuleSource,
    firings: u64,
    file: RuleFile,
    /// Whether no built-in file has its text.
    is_edited: bool,
}

enum Trial {
    Agrees,
    /// With the terms before and after the last firing under a quota.
    Differs(Option<[String; 2]>),
    /// The stage cannot do without the rules that were held back.
    Stuck,
}

impl Verifier<'_> {
    /// The error that reports a difference.
    pub(super) fn blame(&self, difference: &Difference, fired: &[Vec<(RuleSource, u64)>]) -> Result<Diagnostic, Error> {
        let suspects = self.suspects(difference, fired)?;
        let stage = &self.subject.pipeline.stages[difference.stages.end - 1].name;
        let (effect, example) = (self.effect(difference), self.originals.show(&difference.values));
        let example = format!("counterexample: {example}");
        let culprits = self.culprits(difference, &suspects)?;
        let [culprit] = culprits[..] else {
            let names: Vec<String> = culprits.iter().take(MOST_NAMED).map(|suspect| suspect.rule.to_string()).collect();
            let advice = format!("no one rule could be singled out; look first at\n{}", names.join("\n"));
            return Ok(Diagnostic::new(format!("stage `{stage}` {effect}\n{example}")).with_help(advice));
        };
        let message = format!("rule `{}` of stage `{stage}` is unsound: it {effect}\n{example}", culprit.rule.label());
        let advice = match self.first_bad_firing(difference, culprit)? {
            Some([before, after]) => format!("it rewrote\n  {before}\nto\n  {after}"),
            None => format!("`--trace-rule {}` shows what it rewrote", culprit.rule.label()),
        };
        Ok(source::at(&culprit.file, &culprit.rule.span, message).with_help(advice))
    }

    fn effect(&self, difference: &Difference) -> String {
        // Adding 0 turns -0 into 0.
        let objective = |cost: f64| self.originals.sign * cost + 0.0;
        match (difference.before, difference.after) {
            (Some(before), Some(after)) => {
                format!("changes the objective of a solution from {} to {}", objective(before), objective(after))
            }
            (Some(_), None) => "loses a solution of the model".into(),
            (None, _) => "admits an assignment that is no solution of the model".into(),
        }
    }

    /// The rules that fired, in order of their first firing.
    fn suspects(&self, difference: &Difference, fired: &[Vec<(RuleSource, u64)>]) -> Result<Vec<Suspect>, Error> {
        let mut suspects = Vec::new();
        for stage in difference.stages.clone() {
            let files = self.subject.pipeline.stages[stage].program()?.files;
            for (rule, firings) in fired[stage].iter().cloned() {
                let Some(file) = files.iter().find(|file| file.name == rule.file).cloned() else { continue };
                let text = &file.text[rule.span.clone()];
                let is_shipped =
                    file.name.starts_with('<') || spelter_rules::FILES.iter().any(|(_, all)| all.contains(text));
                suspects.push(Suspect { rule, firings, file, is_edited: !is_shipped });
            }
        }
        Ok(suspects)
    }

    /// The one rule to blame, or else the likeliest.
    fn culprits<'s>(&self, difference: &Difference, suspects: &'s [Suspect]) -> Result<Vec<&'s Suspect>, Error> {
        let (edited, shipped): (Vec<&Suspect>, Vec<&Suspect>) = suspects.iter().partition(|suspect| suspect.is_edited);
        let are_innocent = edited.is_empty() || matches!(self.trial(difference, &edited, 0)?, Trial::Differs(_));
        let suspects = if are_innocent && !shipped.is_empty() { shipped } else { edited };
        if suspects.len() == 1 {
            return Ok(suspects);
        }
        // Leaving out a sound rule that prepares the way for the unsound one helps too, so the later rules go first.
        let mut needed = Vec::new();
        for &suspect in suspects.iter().rev() {
            match self.trial(difference, &[suspect], 0)? {
                Trial::Agrees => return Ok(self.with_helpers(suspect, needed)),
                Trial::Stuck => needed.push(suspect),
                Trial::Differs(_) => {}
            }
        }
        // Several rules may be wrong in the same way. Let them in one by one.
        let mut last_good = None;
        for admitted in 0..suspects.len() {
            match (self.trial(difference, &suspects[admitted..], 0)?, last_good) {
                (Trial::Agrees, _) => last_good = Some(admitted),
                (Trial::Differs(_), Some(first)) => return Ok(suspects[first..admitted].to_vec()),
                _ => {}
            }
        }
        Ok(last_good
            .map_or(if needed.is_empty() { suspects.clone() } else { needed }, |first| suspects[first..].to_vec()))
    }

    /// Without `culprit` all is well. But the fault may lie in a rule that it calls, which cannot be left out.
    fn with_helpers<'s>(&self, culprit: &'s Suspect, needed: Vec<&'s Suspect>) -> Vec<&'s Suspect> {
        let helpers = needed.into_iter().filter(|helper| helper.is_edited && helper.file.name == culprit.file.name);
        [culprit].into_iter().chain(helpers).collect()
    }

    fn first_bad_firing(&self, difference: &Difference, culprit: &Suspect) -> Result<Option<[String; 2]>, Error> {
        let (mut good, mut bad) = (0, culprit.firings);
        while bad - good > 1 {
            let middle = good + (bad - good) / 2;
            match self.trial(difference, &[culprit], middle)? {
                Trial::Agrees => good = middle,
                Trial::Differs(_) => bad = middle,
                Trial::Stuck => return Ok(None),
            }
        }
        Ok(if let Trial::Differs(firing) = self.trial(difference, &[culprit], bad)? { firing } else { None })
    }

    /// Tries the counterexample on the model that comes of letting each of `held_back` fire only `quota` times.
    fn trial(&self, difference: &Difference, held_back: &[&Suspect], quota: u64) -> Result<Trial, Error> {
        let quotas: Quotas = held_back.iter().map(|suspect| (suspect.rule.clone(), quota)).collect();
        let outcome =
            self.rewritten(difference.stages.clone(), quotas).map_err(Obstacle::from).and_then(|mut model| {
                let found = self.solutions(&mut model, difference.stages.end, Some(&difference.values))?;
                Ok((found.into_values().next(), model.tracing.last_firing.take()))
            });
        match outcome {
            Ok((found, _)) if is_same(found, difference.before) => Ok(Trial::Agrees),
            Ok((_, firing)) => Ok(Trial::Differs(firing)),
            Err(Obstacle::Error(Error::Stopped)) => Err(Error::Stopped),
            Err(_) => Ok(Trial::Stuck),
        }
    }
}
