//! Limits, observers, profiles, hosts and locations.

use std::fmt;

use rewrite_engine::{
    BuiltinId, Firing, Host, HostError, Limit, Limits, Location, NoHost, Observer, RewriteErrorKind, Run, Store, Term,
};

use crate::{load, reduce_with};

#[test]
fn a_limit_names_the_rules_that_cycle() {
    let limits = Limits { steps: 300_000, terms: 100_000, stack: 8 << 20 };
    for (rules, expected, named) in [
        ("go <=> f. ping @ f <=> g.\npong @ g <=> f.", Limit::Steps, "ping (test.acd:1), pong (test.acd:2)"),
        ("go <=> f(z). grow @ f(X) <=> f(s(X)).", Limit::Terms, "grow (test.acd:1)"),
        ("go <=> f(a + b). double @ f(X) <=> f(X + X).", Limit::Terms, "double (test.acd:1)"),
        ("go <=> p(0). more @ p(N) ==> p(N $+ 1).", Limit::Terms, "more (test.acd:1)"),
        ("go <=> a + b. again @ a + b <=> b + a.", Limit::Steps, "again (test.acd:1)"),
        ("nest @ go <=> f(go).", Limit::Stack, "nest (test.acd:1)"),
        ("ask @ go <=> go | a.", Limit::Stack, "ask (test.acd:1)"),
    ] {
        let error = reduce_with(rules, "go", &mut NoHost, &mut Run { limits, ..Run::default() }).unwrap_err();
        assert!(matches!(error.kind, RewriteErrorKind::Limit { limit, .. } if limit == expected), "{rules}: {error}");
        assert!(error.to_string().contains("limit") && error.to_string().ends_with(&format!(": {named}")), "{error}");
    }
}

#[test]
fn a_run_can_be_stopped_even_if_nothing_fires() {
    let sum = (0..200).map(|number| number.to_string()).collect::<Vec<_>>().join(" + ");
    for (rules, goal) in [("a <=> a.", "a"), ("X + Y <=> X $+ Y $< 0 | a.", &sum)] {
        let error = reduce_with(rules, goal, &mut NoHost, &mut Run { stop: Some(&|| true), ..Run::default() });
        assert!(matches!(error.unwrap_err().kind, RewriteErrorKind::Stopped));
    }
}

struct Log {
    lines: Vec<String>,
    allowance: usize,
}

impl Observer for Log {
    fn allow(&mut self, _: usize) -> bool {
        self.lines.len() < self.allowance
    }

    fn fired(&mut self, firing: &Firing<'_>, store: &Store) {
        let context: String = firing.context.iter().map(|&term| format!(" given {}", store.display(term))).collect();
        self.lines.push(format!(
            "{}: {} to {}{context}",
            firing.rule,
            store.display(firing.before),
            store.display(firing.after)
        ));
    }
}

const RULES: &str = "k(N) \\ f(X) :: a <=> g(X $+ N). g(3) ==> true. true /\\ Rest <=> Rest. g(X) <=> X $< 0 | never.";
const GOAL: &str = "k(1) /\\ f(2) :: a :: b";

#[test]
fn an_observer_sees_each_firing_and_may_forbid_it() {
    let observe = |allowance| {
        let mut log = Log { lines: Vec::new(), allowance };
        let result = reduce_with(RULES, GOAL, &mut NoHost, &mut Run { observer: Some(&mut log), ..Run::default() });
        (result.unwrap(), log.lines)
    };
    let all = [
        "0: f(2) :: a :: b to g(2 $+ 1) :: b given k(1)",
        "1: g(3) :: b to g(3) :: b /\\ true",
        "2: Rest /\\ true to Rest",
    ];
    assert_eq!(observe(9), ("g(3) :: b /\\ k(1)".to_owned(), all.map(String::from).to_vec()));
    assert_eq!(observe(2).0, "g(3) :: b /\\ k(1) /\\ true");
    assert_eq!(observe(0).0, "f(2) :: a :: b /\\ k(1)");
}

#[test]
fn a_profile_counts_attempts_and_firings() {
    let mut run = Run { profile: Some(Vec::new()), ..Run::default() };
    reduce_with(RULES, GOAL, &mut NoHost, &mut run).unwrap();
    let counts: Vec<_> = run.profile.unwrap().iter().map(|rule| (rule.attempts, rule.firings)).collect();
    assert_eq!(counts, [(1, 1), (2, 1), (1, 1), (1, 0)]);
}

/// `$where` gives the location, `$shy(X)` never applies, and `$fail` fails.
struct Sample;

impl Host for Sample {
    fn builtin(&self, name: &str, arity: usize) -> Option<BuiltinId> {
        [("where", 0), ("shy", 1), ("fail", 0)]
            .iter()
            .position(|&known| known == (name, arity))
            .map(|id| BuiltinId(id as u32))
    }

    fn call(
        &mut self,
        id: BuiltinId,
        _: &[Term],
        at: Option<Location>,
        store: &mut Store,
    ) -> Result<Option<Term>, HostError> {
        match id.0 {
            0 => Ok(at.map(|at| store.int(at.0.into()))),
            1 => Ok(None),
            _ => Err(fmt::Error.into()),
        }
    }
}

#[test]
fn results_and_errors_have_the_location_of_the_redex() {
    let mut store = Store::new();
    let text = "f(X) <=> $shy(X) | wrong. f(X) <=> Y := $shy(X) | Y. f(X) <=> Y := X $+ a | Y.
        f(X) <=> $top_level(g(X, $where), h(X)). h(2) <=> $fail.";
    let rules = load(text, &mut store, &Sample).unwrap();
    let mut run_at = |goal: &str, location| {
        let goal = store.parse(goal).unwrap();
        store.locate(goal, Location(location));
        let outer = store.call("outer", &[goal]);
        let result = rules.normalise(outer, &mut store, &mut Sample, &mut Run::default())?;
        let made = ["g(1, 7)", "h(1)"].map(|text| store.parse(text).map(|term| store.location(term)).unwrap());
        Ok((store.display(result).to_string(), made))
    };
    assert_eq!(run_at("f(1)", 7).ok(), Some(("h(1) /\\ outer(g(1, 7))".to_owned(), [Some(Location(7)); 2])));
    let error: rewrite_engine::RewriteError = run_at("f(2)", 8).unwrap_err();
    assert_eq!(error.location, Some(Location(8)));
    assert!(matches!(error.kind, RewriteErrorKind::Host(HostError(cause)) if cause.is::<fmt::Error>()));
}
