//! Conjunctive context.

use proptest::prelude::*;
use rewrite_engine::{NoHost, Run, Store};

use crate::{check, load};

#[test]
fn context_passes_down_but_never_out_or_across() {
    check(
        "a \\ b <=> c.",
        &[
            ("a /\\ f(g(b) \\/ d)", "a /\\ f(d \\/ g(c))"),
            ("f(a /\\ d) /\\ b", "b /\\ f(a /\\ d)"),
            ("a \\/ b", "a \\/ b"),
            ("(a /\\ b) \\/ b", "a /\\ c \\/ b"),
            ("[f(b), a /\\ f(b), f(b)]", "[f(b), a /\\ f(c), f(b)]"),
            ("(a /\\ d) :: note /\\ b", "(a /\\ d) :: note /\\ c"),
            ("$cc(a, f(b))", "$cc(a, f(c))"),
        ],
    );
}

#[test]
fn a_term_is_not_its_own_context() {
    check("p(X) \\ p(X) <=> true.", &[("p(1) /\\ p(2)", "p(1) /\\ p(2)"), ("p(1) /\\ p(1)", "p(1) /\\ true")]);
    check("a /\\ a \\ b <=> c.", &[("a /\\ b", "a /\\ b"), ("a /\\ f(a /\\ b)", "a /\\ f(a /\\ c)")]);
    check("a \\ a /\\ b <=> c.", &[("a /\\ b", "a /\\ b"), ("a /\\ a /\\ b", "a /\\ c")]);
}

#[test]
fn a_new_conjunct_wakes_those_that_looked_for_it() {
    let rules = "X = V \\ X <=> is_var(X) | V. late(X) /\\ go <=> X = 1. known(X) <=> is_int(X) | true.
        p(X) /\\ q <=> is_int(value(X)) | fired. value(X) <=> X. ok \\ u /\\ v <=> w. s /\\ t <=> ok.";
    check(
        rules,
        &[
            ("f(a /\\ known(X)) /\\ late(X) /\\ go", "X = 1 /\\ f(a /\\ true)"),
            ("p(X) /\\ q /\\ late(X) /\\ go", "X = 1 /\\ fired"),
            ("u /\\ v /\\ s /\\ t", "ok /\\ w"),
        ],
    );
}

#[test]
fn guards_see_the_context_but_memoised_calls_and_root_conjuncts_do_not() {
    let rules = "a \\ holds <=> true. b <=> holds | c. pragma memo(m/0). m <=> r(holds). r(true) <=> local.
        up <=> $top_level(done, holds).";
    check(
        rules,
        &[
            ("a /\\ b", "a /\\ c"),
            ("[a /\\ m, m]", "[a /\\ local, r(holds)]"),
            ("f(a /\\ up)", "f(a /\\ done) /\\ holds"),
        ],
    );
}

/// Every rule lowers the sum of the numbers in a term, so any choice of them ends.
const LOWERING_RULES: &[&str] = &[
    "p(X) \\ q(X) <=> X $> 0 | p(X $- 1).",
    "q(X) /\\ r(X) \\ p(Y) <=> Y $> X | r(X).",
    "r(X) \\ r(X) <=> X $> 0 | q(0).",
    "p(X) /\\ r(Y) <=> X $> Y | q(X $- 1) /\\ r(Y).",
    "q(0) \\ p(X) /\\ p(Y) <=> X $> 0 /\\ Y $> 0 | r(X) /\\ p(0).",
    "q(X) /\\ q(Y) <=> X $> 0 /\\ has(Y) | p(X $- 1) /\\ q(Y).  r(X) \\ has(X) <=> true.",
    "f(p(X) /\\ Rest) <=> X $> 0 | p(X $- 1) /\\ f(Rest).",
    "r(X) \\ q(X) \\/ Rest <=> X $> 0 | Rest.",
    "f(r(X)) <=> X $> 0 | $top_level(p(0), r(X $- 1)).",
    "f(q(X) \\/ _) \\ r(X) <=> X $> 0 | f(r(X $- 1)).",
    "q(X) :: n <=> X $> 0 | r(X $- 1) /\\ p(0).",
];

fn goal() -> impl Strategy<Value = String> {
    let leaf = (prop::sample::select(vec!["p", "q", "r"]), 0..4).prop_map(|(name, number)| format!("{name}({number})"));
    leaf.prop_recursive(4, 40, 6, |inner| {
        (prop::collection::vec(inner, 1..7), 0..5).prop_map(|(parts, form)| match form {
            0 => format!("({})", parts.join(" \\/ ")),
            1 => format!("f({})", parts.join(" /\\ ")),
            2 => format!("({} :: n)", parts[0]),
            _ => format!("({})", parts.join(" /\\ ")),
        })
    })
}

proptest! {
    #![proptest_config(crate::seeded(2000))]

    /// A second run knows no marks and no watches, so it finds whatever the first overlooked.
    #[test]
    fn a_result_is_a_normal_form(rules in prop::sample::subsequence(LOWERING_RULES, 1..7).prop_shuffle(), goal in goal()) {
        let mut store = Store::new();
        let rules = load(&rules.join("\n"), &mut store, &NoHost).unwrap();
        let goal = store.parse(&goal).unwrap();
        let first = rules.normalise(goal, &mut store, &mut NoHost, &mut Run::default()).unwrap();
        let second = rules.normalise(first, &mut store, &mut NoHost, &mut Run::default()).unwrap();
        prop_assert_eq!(store.display(first).to_string(), store.display(second).to_string());
    }
}
