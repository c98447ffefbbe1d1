//! Rules that can never fire, because an earlier rule takes every term that they match.
//!
//! The earlier rule is matched against the text of the later one, whose variables count as constants. Its context
//! and its guard must be found among those of the later rule too. So a warning is sure, though one may be missed.

use super::Warning;
use crate::{Expr, ExprKind, Program, Rule, RuleKind, deep};

/// How many pairs of subterms may be compared for one pair of rules.
const FUEL: usize = 2000;

pub(super) fn check(program: &Program, number: usize) -> Option<Warning> {
    let later = Some(&program.rules[number]).filter(|rule| rule.kind != RuleKind::Equivalence)?;
    let earlier =
        program.rules[..number].iter().find(|rule| rule.kind == RuleKind::Rewrite && covers(program, rule, later))?;
    let place = format!("{}:{}", program.files[earlier.file].name, earlier.line);
    let culprit = earlier.name.as_ref().map_or(format!("the rule at {place}"), |name| format!("`{name}` at {place}"));
    Some(Warning {
        file: later.file,
        span: later.head.span.clone(),
        message: format!("this rule can never fire: it is shadowed by {culprit}"),
        help: "rules are tried in order, so put the more special one first, or give the other a guard".into(),
    })
}

fn covers(program: &Program, earlier: &Rule, later: &Rule) -> bool {
    let mut matcher = Matcher { program, fuel: FUEL };
    let mut ways = matcher.term(&earlier.head, &later.head, Bindings::new(), true);
    for (general, special) in [(&earlier.context, &later.context), (&earlier.guard, &later.guard)] {
        if !ways.is_empty() {
            let (general, special) = (conjuncts(general), conjuncts(special));
            ways = ways.into_iter().flat_map(|way| matcher.operands(&general, &special, way, true)).collect();
        }
    }
    !ways.is_empty()
}

fn conjuncts(part: &Option<Expr>) -> Vec<&Expr> {
    let all = part.iter().flat_map(|part| part.operands("/\\"));
    all.filter(|conjunct| !matches!(conjunct.as_app(), Some(("true", [])))).collect()
}

/// `None` stands for a group of operands, which equals nothing else.
type Bindings<'a> = Vec<(&'a str, Option<&'a Expr>)>;

struct Matcher<'a> {
    program: &'a Program,
    fuel: usize,
}

impl<'a> Matcher<'a> {
    fn is_ac(&self, name: &str) -> bool {
        let declared = self.program.pragmas.iter().filter(|pragma| pragma.name == "ac");
        let mut names =
            declared.flat_map(|pragma| &*pragma.arguments).flat_map(Expr::subterms).filter_map(Expr::as_app);
        matches!(name, "/\\" | "\\/" | "+" | "*") || names.any(|(other, _)| other == name)
    }

    /// The ways in which `general` matches `special`.
    fn term(&mut self, general: &'a Expr, special: &'a Expr, bindings: Bindings<'a>, top: bool) -> Vec<Bindings<'a>> {
        let Some(fuel) = self.fuel.checked_sub(1) else { return Vec::new() };
        self.fuel = fuel;
        if let Some(name) = general.as_var() {
            return bind(name, Some(special), bindings).into_iter().collect();
        }
        deep(|| match (general.as_app(), special.as_app()) {
            (Some(("@", [name, inner])), _) => {
                let named = self.term(name, special, bindings, top);
                named.into_iter().flat_map(|way| self.term(inner, special, way, top)).collect()
            }
            (_, Some(("@", [_, inner]))) => self.term(general, inner, bindings, top),
            (Some(("::", [bare, wanted @ ..])), Some(("::", [other, present @ ..]))) => {
                let (wanted, present): (Vec<_>, Vec<_>) = (wanted.iter().collect(), present.iter().collect());
                let ways = self.term(bare, other, bindings, false);
                ways.into_iter().flat_map(|way| self.operands(&wanted, &present, way, true)).collect()
            }
            (_, Some(("::", [bare, ..]))) => self.term(general, bare, bindings, top),
            (Some((name, [_, ..])), Some((other, _))) if name == other && self.is_ac(name) => {
                self.operands(&general.operands(name), &special.operands(name), bindings, top)
            }
            (Some((name, patterns)), Some((other, terms))) if name == other && patterns.len() == terms.len() => {
                patterns.iter().zip(terms).fold(vec![bindings], |ways, (pattern, term)| {
                    ways.into_iter().flat_map(|way| self.term(pattern, term, way, false)).collect()
                })
            }
            _ if is_same(general, special) => vec![bindings],
            _ => Vec::new(),
        })
    }

    /// The ways to give each of `patterns` one of `terms`. Unless some may be `left_over`, a variable collects them.
    fn operands(
        &mut self,
        patterns: &[&'a Expr],
        terms: &[&'a Expr],
        bindings: Bindings<'a>,
        left_over: bool,
    ) -> Vec<Bindings<'a>> {
        let compound = patterns.iter().position(|pattern| pattern.as_var().is_none());
        let first = match (patterns, compound) {
            ([], _) => return if left_over || terms.is_empty() { vec![bindings] } else { Vec::new() },
            ([last], None) if !left_over && terms.len() > 1 => {
                return last.as_var().and_then(|name| bind(name, None, bindings)).into_iter().collect();
            }
            _ => compound.unwrap_or(0),
        };
        let without = |all: &[&'a Expr], position: usize| [&all[..position], &all[position + 1..]].concat();
        let mut ways = Vec::new();
        for (position, term) in terms.iter().enumerate() {
            for way in self.term(patterns[first], term, bindings.clone(), false) {
                ways.extend(self.operands(&without(patterns, first), &without(terms, position), way, left_over));
            }
        }
        ways
    }
}

fn bind<'a>(name: &'a str, term: Option<&'a Expr>, mut bindings: Bindings<'a>) -> Option<Bindings<'a>> {
    match bindings.iter().find(|(bound, _)| *bound == name && name != "_") {
        Some((_, earlier)) => earlier.zip(term).filter(|(earlier, term)| is_same(earlier, term)).map(drop)?,
        None => bindings.push((name, term)),
    }
    Some(bindings)
}

/// Whether two parts of one rule always stand for the same term.
fn is_same(left: &Expr, right: &Expr) -> bool {
    left.subterms().zip(right.subterms()).all(|(left, right)| match (&left.kind, &right.kind) {
        (ExprKind::Int(left), ExprKind::Int(right)) => left == right,
        (ExprKind::Float(left), ExprKind::Float(right)) => left == right,
        (ExprKind::Str(left), ExprKind::Str(right)) => left == right,
        (ExprKind::Var(left), ExprKind::Var(right)) => left == right && left != "_",
        (ExprKind::App(left, these), ExprKind::App(right, those)) => left == right && these.len() == those.len(),
        _ => false,
    })
}
