//! Large terms. Work is counted in attempts and terms, never timed.

use rewrite_engine::{Limits, NoHost, Run};

use crate::{check, reduce, reduce_with};

const SIZE: usize = 20_000;

/// Reduces a goal of `SIZE` parts within a small multiple of that many attempts and terms.
fn reduce_in_linear_work(rules: &str, goal: &str) -> String {
    let limits = Limits { steps: 10 * SIZE as u64, terms: 20 * SIZE, ..Limits::default() };
    let mut run = Run { limits, profile: Some(Vec::new()), ..Run::default() };
    let result = reduce_with(rules, goal, &mut NoHost, &mut run).unwrap_or_else(|error| panic!("{error}"));
    let attempts: u64 = run.profile.unwrap().iter().map(|rule| rule.attempts).sum();
    assert!(attempts < 20 * SIZE as u64, "{attempts} attempts");
    result
}

fn joined(separator: &str, part: impl Fn(usize) -> String) -> String {
    (0..SIZE).map(part).collect::<Vec<_>>().join(separator)
}

#[test]
fn like_terms_are_collected() {
    let rules = "A * X + B * X <=> is_int(A) /\\ is_int(B) | (A $+ B) * X.";
    let result = reduce_in_linear_work(rules, &joined(" + ", |index| format!("2 * X{}", index % (SIZE / 4))));
    assert_eq!(result.split(" + ").filter(|term| term.starts_with("8 * X")).count(), SIZE / 4);
}

#[test]
fn a_chain_of_substitutions_is_followed_once_in_any_order() {
    for order in [|index| index, |index| SIZE - 1 - index, |index| index * 7919 % SIZE] {
        let chain = joined(" /\\ ", |index| format!("X{} = X{}", order(index), order(index) + 1));
        let result = reduce_in_linear_work("X = V \\ X <=> is_var(X) | V.", &format!("{chain} /\\ X{SIZE} = 0"));
        assert_eq!(result.matches(" = 0").count(), SIZE + 1);
    }
}

#[test]
fn conjunctions_and_sums_grow_in_place() {
    let rules = "all(0) <=> true. all(N) <=> item(N) /\\ all(N $- 1). item(N) <=> $top_level(true /\\ a(N), b(N)).
        true /\\ Rest <=> Rest. total(0) <=> 0. total(N) <=> x(N) + total(N $- 1).";
    for context in ["", "c(N) \\ b(N) <=> never."] {
        let result = reduce_in_linear_work(&format!("{rules} {context}"), &format!("all({SIZE}) /\\ total({SIZE})"));
        assert_eq!(["a(", "b(", "x(", "true"].map(|name| result.matches(name).count()), [SIZE, SIZE, SIZE, 0]);
    }
}

#[test]
fn shared_subterms_are_visited_once() {
    let rules = "tree(0) <=> leaf :: a. tree(N) <=> T := tree(N $- 1) | node(T, T).";
    let goal = "[$contains(x, tree(200)), $occurs(x, $substitute(tree(200), leaf, x)), $subterms(leaf, tree(200))]";
    check(rules, &[(goal, "[false, true, [leaf :: a]]")]);
}

#[test]
fn a_term_a_million_deep_is_read_rewritten_and_printed() {
    let nest = |leaf: &str| format!("{}{leaf}{}", "s(".repeat(1_000_000), ")".repeat(1_000_000));
    assert!(reduce("a <=> b.", &format!("$substitute({}, b, c)", nest("a"))) == nest("c"));
}
