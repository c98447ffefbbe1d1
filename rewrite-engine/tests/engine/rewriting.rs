//! Strategy, guards, AC heads, annotations and pragmas.

use crate::check;

#[test]
fn rules_apply_innermost_and_in_file_order() {
    let rules = "f(a) <=> outer. a <=> b. f(X) <=> first(X). f(b) <=> second. X + 0 <==> X.";
    check(rules, &[("f(a)", "first(b)"), ("x + 0", "0 + x")]);
    check("a + b <=> first. a + c <=> second.", &[("c + a + b", "c + first"), ("c + a", "second")]);
}

#[test]
fn guards_bind_backtrack_and_fail_quietly() {
    let rules = "big(X + Rest) <=> is_int(X) /\\ X $> 5 /\\ Y := X $* 2 | found(Y, Rest).
        even(X) <=> unknown(X) | true.
        split(T) <=> p(A) + q(A) + _ := T | A.";
    check(
        rules,
        &[
            ("big(1 + 7 + a + 3)", "found(14, 1 + 3 + a)"),
            ("big(1 + a)", "big(1 + a)"),
            ("even(2)", "even(2)"),
            ("split(p(1) + p(2) + q(2) + q(3))", "2"),
        ],
    );
}

#[test]
fn a_top_level_ac_head_keeps_the_rest_and_a_nested_one_does_not() {
    check(
        "a + b <=> c. f(x * y) <=> d.",
        &[("a + z + b", "c + z"), ("f(y * x)", "d"), ("f(x * y * z)", "f(x * y * z)")],
    );
    check("0 * _ <=> 0. 1 * X <=> X.", &[("a * 0 * b", "0"), ("1 * a * 1 * b", "a * b"), ("1 * 1", "1")]);
    check("X * (A + B) <=> term(A) | X * A + X * B.", &[("a * b * (c + d + e)", "a * b * c + a * b * d + a * b * e")]);
    check(
        "S @ (a + _) <=> whole($length($operands(+, S))).  pragma opaque('$operands'/2).",
        &[("a + b + c", "whole(3)")],
    );
}

#[test]
fn a_variable_bound_elsewhere_takes_its_operands() {
    check(
        "minus(X + Rest, X) <=> Rest.",
        &[("minus(a + b + c, c + a)", "b"), ("minus(a + b, a + b)", "minus(a + b, a + b)")],
    );
    check(
        "A * X + B * X <=> is_int(A) /\\ is_int(B) | (A $+ B) * X.",
        &[("2 * x * y + 5 * x + 3 * y * x", "5 * x + 5 * x * y")],
    );
}

#[test]
fn body_variables_are_fresh_at_each_firing() {
    check("new <=> p(V, V). own <=> ^X.", &[("[new, new]", "[p(V, V), p(V_2, V_2)]"), ("own $= X", "true")]);
}

#[test]
fn annotations_are_matched_ignored_and_moved() {
    let rules = "f(X) :: a(N) <=> g(X, N). same(X, X) <=> yes. h(1) <=> one. X :: twice <=> pair(X, X).
        all(_ :: As) <=> t :: As.  each(T :: A) <=> term(A) /\\ A $!= keep | [A | each($without(T, A))].
        (p + q) :: s <=> r.";
    check(
        rules,
        &[
            ("f(x :: i) :: a(1) :: b", "g(x :: i, 1) :: b"),
            ("f(x)", "f(x)"),
            ("same(k(x :: a), k(x) :: b)", "yes"),
            ("h(1 :: a) :: b", "one :: b"),
            ("[3 :: twice, V :: twice :: c, (u + v) :: twice]", "[pair(3, 3), pair(V, V) :: c, pair(u + v, u + v)]"),
            ("[all(x :: a :: b), all(x)]", "[t :: a :: b, t]"),
            ("each(x :: keep :: drop)", "[drop | each(x :: keep)]"),
            ("[(p + q + z) :: s :: o, (p + q) :: s, p + q]", "[(r + z) :: o, r, p + q]"),
            ("x :: h(1) :: one", "x :: one"),
        ],
    );
}

#[test]
fn opaque_arguments_wait_until_they_come_out() {
    let rules = "pragma opaque(quote/1). a <=> b. wrap(X) <=> quote(f(X, a, 1 $+ 1)). open(quote(X)) <=> g(X).";
    check(
        rules,
        &[("quote(a)", "quote(a)"), ("wrap(a)", "quote(f(b, a, 1 $+ 1))"), ("open(wrap(c))", "g(f(c, b, 2))")],
    );
}

#[test]
fn a_memoised_call_has_its_effects_once() {
    let rules = "pragma memo(name/1). pragma memo(stuck/1). name(E) <=> $top_level(V, V = E). stuck(1) <=> stuck(2).";
    check(
        rules,
        &[
            ("f(name(a), name(b), name(a) :: n)", "V = a /\\ V_1 = b /\\ f(V, V_1, V :: n)"),
            ("[stuck(1), stuck(2), stuck(1)]", "[stuck(2), stuck(2), stuck(2)]"),
        ],
    );
    let fibonacci = "pragma memo(fib/1). fib(N) <=> N $< 2 | N. fib(N) <=> fib(N $- 1) $+ fib(N $- 2).";
    check(fibonacci, &[("fib(90)", "2880067194370816120")]);
}

#[test]
fn top_level_conjuncts_reach_the_root_from_anywhere() {
    let rules = "a <=> $top_level(b, c). c <=> $top_level(true, d). true /\\ X <=> X.
        g <=> $top_level(true, e) | h.  W @ (x /\\ y) <=> $top_level(z, c).";
    check(
        rules,
        &[
            ("f(a)", "d /\\ f(b)"),
            ("p \\/ (q /\\ a)", "(b /\\ q \\/ p) /\\ d"),
            ("g", "e /\\ h"),
            ("x /\\ y", "d /\\ z"),
        ],
    );
}
