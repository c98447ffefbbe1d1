use super::*;
use crate::{NoHost, NoImports, RuleFile, View};

const LIMITS: SaturationLimits = SaturationLimits { nodes: 600, iterations: 8 };
const FACTOR: &str = "A * B + A * C <==> A * (B + C).";

fn compile(text: &str, store: &mut Store) -> Result<Equivalences, LoadError> {
    Equivalences::compile(&Program::load(&[RuleFile::new("test.acd", text)], &NoImports)?, store, &NoHost)
}

fn improve(rules: &str, term: &str, store: &mut Store) -> Outcome {
    let (rules, term) = (compile(rules, store).unwrap(), store.parse(term).unwrap());
    rules.improve(term, &mut TermSize, LIMITS, store, &mut NoHost, &mut Run::default()).unwrap()
}

#[track_caller]
fn assert_improves(rules: &str, term: &str, expected: Option<&str>) {
    let mut store = Store::new();
    let found = improve(rules, term, &mut store).steps.map(|steps| steps.last().unwrap().term);
    let expected = expected.map(|text| store.parse(text).unwrap());
    let [found, expected] = [found, expected].map(|term| term.map(|term| store.display(term).to_string()));
    assert_eq!(found, expected);
}

fn prove(rules: &str, from: &str, to: &str) -> Outcome {
    let mut store = Store::new();
    let rules = compile(rules, &mut store).unwrap();
    let terms = [from, to].map(|text| store.parse(text).unwrap());
    let outcome = rules.prove(terms, LIMITS, &mut store, &mut NoHost, &mut Run::default()).unwrap();
    assert!(outcome.steps.iter().all(|steps| steps.last().map_or(terms[0], |step| step.term) == terms[1]));
    outcome
}

#[test]
fn an_ac_pattern_keeps_the_rest_and_a_variable_takes_a_group() {
    assert_improves(FACTOR, "1 + x * a + b * x + x * c", Some("1 + x * (a + b + c)"));
    assert_improves(FACTOR, "x * y * a + y * b * x", Some("x * y * (a + b)"));
}

#[test]
fn a_term_may_have_to_grow_before_it_shrinks() {
    let rules = format!("{FACTOR} A * inverse(A) <==> 1.");
    assert_improves(&rules, "x * (inverse(x) + y)", Some("1 + x * y"));
}

#[test]
fn the_original_stays_unless_another_costs_strictly_less() {
    assert_improves("f(A, B) <==> f(B, A).", "f(y, x)", None);
}

#[test]
fn guards_test_and_bind_and_call_ordinary_rules() {
    let rules = "half(N) <==> is_even(N) /\\ M := N $/ 2 | M.  is_even(N) <=> is_int(N) | '$mod'(N, 2) $= 0.";
    assert_improves(rules, "f(half(8), half(7), half(x))", Some("f(4, half(7), half(x))"));
}

#[test]
fn annotated_terms_stay_whole() {
    assert_improves(FACTOR, "(x * a) :: keep + x * b", None);
}

#[test]
fn a_declared_ac_operator_is_matched_in_any_order() {
    assert_improves("pragma ac(join). join(A, top) <==> top.", "join(top, join(a, b))", Some("top"));
}

#[test]
fn a_proof_names_each_rule_and_its_direction() {
    let steps = prove("f(A) <==> g(A). h(A) <==> g(A).", "p(f(x))", "p(h(x))").steps.unwrap();
    assert_eq!(steps.iter().map(|step| (step.rule, step.backwards)).collect::<Vec<_>>(), [(0, false), (1, true)]);
    assert_eq!(prove(FACTOR, "a + (b + c)", "c + b + a").steps, Some(Vec::new()));
    assert!(prove(FACTOR, "(a + b) * (c + d)", "a * c + a * d + b * c + b * d").steps.is_some());
}

#[test]
fn a_failed_proof_says_why_it_ended() {
    let ending = |rules, from| Some(prove(rules, from, "other")).filter(|it| it.steps.is_none()).unwrap().ending;
    assert_eq!(ending(FACTOR, "a * (b + c)"), Ending::Saturated);
    assert_eq!(ending("f(A) <==> f(s(A)).", "f(z)"), Ending::Iterations);
    assert_eq!(ending(FACTOR, "(a + b + c) * (d + e + f) * (g + h + i)"), Ending::Nodes);
}

#[test]
fn what_saturation_cannot_honour_is_refused() {
    for (text, message) in
        [("f(A :: b) <==> A.", "cannot stand"), ("A <==> B.", "no side"), ("f(A) <==> $no(A).", "no")]
    {
        let error = compile(text, &mut Store::new()).err().unwrap();
        assert!(error.message.contains(message), "{error}");
    }
}

fn random_term(random: &mut fastrand::Rng, depth: u32) -> String {
    if depth == 0 || random.u8(..5) == 0 {
        return random.choice(["a", "b", "c", "0", "1"]).unwrap().to_owned();
    }
    let (left, right) = (random_term(random, depth - 1), random_term(random, depth - 1));
    format!("({left} {} {right})", random.choice(["+", "*", "-"]).unwrap())
}

fn value(term: Term, store: &Store) -> i64 {
    let values = store.arguments(term).iter().map(|&argument| value(argument, store));
    match store.view(term) {
        View::Int(number) => number,
        View::App(functor, _) => match store.name(functor) {
            "+" => values.sum(),
            "*" => values.product(),
            "-" => values.reduce(|a, b| a - b).unwrap(),
            atom => [("a", 3), ("b", -7), ("c", 11)].iter().find(|(name, _)| *name == atom).unwrap().1,
        },
        _ => unreachable!("no other terms are generated"),
    }
}

#[test]
fn every_step_keeps_the_value_and_runs_repeat() {
    let rules =
        format!("{FACTOR} A + 0 <==> A. A * 1 <==> A. _ * 0 <==> 0. A - A <==> 0. A * B - A * C <==> A * (B - C).");
    let (mut random, mut improved) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..40 {
        let (text, mut store) = (random_term(&mut random, 3), Store::new());
        let outcome = improve(&rules, &text, &mut store);
        assert_eq!(outcome, improve(&rules, &text, &mut Store::new()), "{text}");
        let term = store.parse(&text).unwrap();
        for step in outcome.steps.iter().flatten() {
            assert_eq!(value(step.term, &store), value(term, &store), "{text}");
        }
        improved += usize::from(outcome.steps.is_some());
    }
    assert!(improved >= 20, "only {improved} terms were improved");
}
