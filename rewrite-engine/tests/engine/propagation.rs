//! Propagation and its history.

use std::collections::BTreeSet;

use proptest::prelude::*;

use crate::{check, reduce};

#[test]
fn a_body_is_added_once_for_each_match() {
    check(
        "p(X) ==> q(X). r(X) /\\ r(Y) ==> s(X, Y). t(X + _) ==> term(X) | u(X). a + b ==> c.",
        &[
            ("p(1)", "p(1) /\\ q(1)"),
            ("p(1) /\\ p(1)", "p(1) /\\ p(1) /\\ q(1) /\\ q(1)"),
            ("f(p(1)) \\/ p(1)", "p(1) /\\ q(1) \\/ f(p(1) /\\ q(1))"),
            ("r(1) /\\ r(2)", "r(1) /\\ r(2) /\\ s(1, 2) /\\ s(2, 1)"),
            ("t(x + y)", "t(x + y) /\\ u(x) /\\ u(y)"),
            ("a + b + d", "a + b + d /\\ c"),
        ],
    );
}

#[test]
fn propagation_keeps_its_place_in_the_file() {
    check("a ==> b. a <=> c.", &[("a", "b /\\ c"), ("f(a)", "f(b /\\ c)")]);
    check("a <=> c. a ==> b.", &[("a", "c")]);
    check("a ==> b. b \\ a <=> c.", &[("a", "b /\\ c")]);
}

#[test]
fn the_history_survives_waking_and_moving() {
    let rules = "p ==> q. m /\\ n ==> o. k \\ x <=> y. i /\\ j <=> k. open(C) <=> C /\\ z. each(A /\\ B) <=> term(A) | each(A) + each(B).
        ready \\ w ==> v. g /\\ h <=> ready. take /\\ Rest <=> box(Rest).";
    check(
        rules,
        &[
            ("f(p /\\ m /\\ n /\\ x) /\\ i /\\ j", "f(m /\\ n /\\ o /\\ p /\\ q /\\ y) /\\ k"),
            ("open(p /\\ m /\\ n)", "m /\\ n /\\ o /\\ p /\\ q /\\ z"),
            ("each(p)", "each(p) + each(q)"),
            ("w /\\ g /\\ h", "ready /\\ v /\\ w"),
            ("take /\\ p /\\ m /\\ n", "box(m /\\ n /\\ o /\\ p /\\ q)"),
        ],
    );
}

#[test]
fn a_cycle_of_inequalities_collapses() {
    let rules = "X = Y \\ X <=> is_var(X) | Y. leq(X, X) <=> true. true /\\ C <=> C.
        leq(X, Y) \\ leq(X, Y) <=> true. leq(X, Y) /\\ leq(Y, X) <=> X = Y. leq(X, Y) /\\ leq(Y, Z) ==> leq(X, Z).";
    let result = reduce(rules, "leq(A, B) /\\ leq(B, C) /\\ leq(C, D) /\\ leq(D, A)");
    assert_eq!((result.matches(" = ").count(), result.contains("leq")), (3, false), "{result}");
}

proptest! {
    #![proptest_config(crate::seeded(1000))]

    #[test]
    fn transitivity_gives_the_closure(edges in prop::collection::btree_set((0..7usize, 0..7usize), 1..12)) {
        let text = |edges: &BTreeSet<(usize, usize)>| {
            edges.iter().map(|(from, to)| format!("e({from}, {to})")).collect::<Vec<_>>().join(" /\\ ")
        };
        let mut closure = edges.clone();
        for (via, from, to) in (0..7 * 7 * 7).map(|index| (index / 49, index / 7 % 7, index % 7)) {
            if closure.contains(&(from, via)) && closure.contains(&(via, to)) {
                closure.insert((from, to));
            }
        }
        let rules = "e(X, Y) \\ e(X, Y) <=> true. true /\\ C <=> C. e(X, Y) /\\ e(Y, Z) ==> e(X, Z).";
        prop_assert_eq!(reduce(rules, &text(&edges)), text(&closure));
    }
}
