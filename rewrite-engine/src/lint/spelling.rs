//! Misspelt variables. In a head one matches anything, and in a body it is a fresh variable, so no error shows it.

use super::Warning;
use crate::{Expr, Rule};

/// A name is taken for a slip of the hand if this many edits turn it into another.
const MOST_EDITS: usize = 2;

pub(super) fn check(rule: &Rule) -> Vec<Warning> {
    let matched: Vec<_> = rule.context.iter().chain([&rule.head]).flat_map(variables).collect();
    let others: Vec<_> = rule.guard.iter().chain([&rule.body]).flat_map(variables).collect();
    let bound: Vec<_> =
        matched.iter().copied().chain(rule.guard.iter().chain([&rule.body]).flat_map(binders)).collect();
    let all = [matched, others].concat();
    let mut warnings = Vec::new();
    for (position, &(name, place)) in all.iter().enumerate() {
        if name.starts_with('_') || all[..position].iter().any(|(earlier, _)| *earlier == name) {
            continue;
        }
        let is_alone = all.iter().filter(|(other, _)| *other == name).count() == 1;
        let is_bound = bound.iter().any(|(other, _)| *other == name);
        let meant = nearest(name, if is_bound { &all } else { &bound });
        let (message, otherwise) = match (is_bound, is_alone) {
            (true, true) => (format!("`{name}` is never used"), "write `_` for a term that does not matter"),
            (false, _) if is_alone || meant.is_some() => (
                format!("neither the head nor the guard gives `{name}` a value, so it is a fresh variable"),
                "if that is meant, begin its name with `_`",
            ),
            _ => continue,
        };
        let help = meant.map_or(otherwise.to_owned(), |meant| format!("is it the same as `{meant}`?"));
        warnings.push(Warning { file: rule.file, span: place.span.clone(), message, help });
    }
    warnings
}

fn variables(expr: &Expr) -> impl Iterator<Item = (&str, &Expr)> {
    expr.subterms().filter_map(|part| Some((part.as_var()?, part)))
}

/// The variables that `:=` or a generator binds.
fn binders(expr: &Expr) -> impl Iterator<Item = (&str, &Expr)> {
    let sides = expr.subterms().flat_map(|part| match part.as_app() {
        Some((":=", [pattern, _])) => vec![pattern],
        Some(("comprehension", [_, generators])) => {
            generators.operands("[|]").into_iter().filter_map(generated).collect()
        }
        _ => Vec::new(),
    });
    sides.flat_map(variables)
}

fn generated(generator: &Expr) -> Option<&Expr> {
    match generator.as_app()? {
        ("in" | "=", [variable, _]) => Some(variable),
        _ => None,
    }
}

/// Short names, such as `X` and `Y` or `X` and `Xs`, are near each other on purpose.
fn nearest<'a>(name: &str, known: &[(&'a str, &Expr)]) -> Option<&'a str> {
    let allowed = MOST_EDITS.min(name.len() / 3);
    let distances = known.iter().map(|(other, _)| (strsim::damerau_levenshtein(name, other), *other));
    distances.filter(|(edits, _)| (1..=allowed).contains(edits)).min().map(|(_, other)| other)
}
