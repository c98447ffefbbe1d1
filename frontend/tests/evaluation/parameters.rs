use spelter_frontend::EvalLimits;

use crate::{Loaded, assert_says, error_of};

#[test]
fn fixed_expressions_have_minizinc_values() {
    let cases = [
        ("[7 div -2, -7 mod 2, pow(2, 10), pow(2, -1), abs(-3)]", "[-3, -1, 1024, 0, 3]"),
        ("[1 / 4, sqrt(2.25), log(2.0, 8.0), 1e20, sum([0.5 | i in 1..0])]", "[0.25, 1.5, 3.0, 1e+20, 0.0]"),
        ("[ceil(1.2), floor(-1.2), round(2.5), round(-2.5)]", "[2, -2, 3, -3]"),
        ("[1..3 union 5..6, 1..9 diff 2..8, {2, 1} symdiff {3}, 3..1]", "[{1,2,3,5,6}, {1,9}, 1..3, {}]"),
        (
            "[{1, 3} < {2}, {1} < {1, 2}, 2 in {1, 3}, {} subset {1}, [1, 2] < [1, 3]]",
            "[true, true, false, true, true]",
        ),
        ("[| 1, 2 | 3, 4 |][.., 2] ++ array1d(5..6, [8, 9])[6..6]", "[2, 4, 9]"),
        ("sort_by([\"a\", \"b\", \"c\"], [2, 1, 2])", "[\"b\", \"a\", \"c\"]"),
        ("[i * j | i, j in 1..3 where i < j, k = i + j where k > 3]", "[3, 6]"),
        ("[show_float(6, 2, 3.14159), show_int(-3, 7), join(\"-\", [\"a\", \"b\"])]", "[\"  3.14\", \"7  \", \"a-b\"]"),
        ("[min({4, 2}), max([1, 5, 3]), product([2, 3]), card(1..0), min(3, infinity)]", "[2, 5, 6, 0, 3]"),
        ("[[1, 2][3] = 0 \\/ true, not (1 div 0 = 1)]", "[true, true]"),
        ("{(a, b) | a, b in 1..2 where a <= b}", "{(1, 1), (1, 2), (2, 2)}"),
    ];
    for (expression, expected) in cases {
        let checked = Loaded::new(&format!("output [show({expression})]; solve satisfy;")).check("").unwrap();
        assert_eq!(checked.text, expected, "{expression}: {:?}", checked.warnings);
    }
}

#[test]
fn parameters_can_ask_about_variables_declared_later() {
    let model = "int: top = ub(x[1]) + lb(y); array[1..n] of var {2, 7}: x; int: n = 2; var 5..9: y = x[1] + x[2];
        output [\"\\(top) \\(domain)\"]; set of int: domain = dom(x[2]); solve satisfy;";
    assert_eq!(Loaded::new(model).check("x = [2, 7];").unwrap().text, "12 {2,7}");
}

#[test]
fn data_that_breaks_its_declaration_is_named() {
    assert_says(error_of("1..3: k = 4; solve satisfy;"), "`k` is 4, which is outside its declared domain 1..3");
    assert_says(error_of("array[0..1] of 1..3: a = [1, 5]; solve satisfy;"), "`a[1]` is 5");
    assert_says(error_of("array[1..3] of int: a = [1, 5]; solve satisfy;"), "`a` has 2 elements");
    assert_says(error_of("array[1..2] of int: a = array1d(0..1, [1, 5]); solve satisfy;"), "its value has [0..1]");
    assert_says(error_of("set of 1..3: s = {4}; solve satisfy;"), "`s` is 4..4");
}

#[test]
fn undefined_parameters_are_located_errors() {
    assert_says(error_of("int: z = 0;\nint: k = 1 div z; solve satisfy;"), "m.mzn:2:10: division by zero");
    assert_says(error_of("int: k = assert(1 > 2, \"no\", 1); solve satisfy;"), "assertion failed: no");
    for expression in ["pow(10, 19)", "9223372036854775807 + 1", "4294967296 * 4294967296", "ceil(1e300)"] {
        assert_says(error_of(&format!("int: k = {expression}; solve satisfy;")), "overflow");
    }
}

#[test]
fn recursion_may_be_deep_but_not_endless() {
    let count = "function int: f(int: n) = if n = 0 then 0 else 1 + f(n - 1) endif; solve satisfy;";
    assert_eq!(Loaded::new(&format!("{count} output [show(f(9000))];")).check("").unwrap().text, "9000");
    assert_says(error_of(&format!("{count} int: k = f(-1);")), "recursion limit");
}

#[test]
fn large_loops_meet_the_limit_or_the_stop_check() {
    assert_says(error_of("int: k = sum(i in 1..1000000000000)(i); solve satisfy;"), "limit");
    let model = "array[1..5000] of var 0..1: x; constraint forall(i in 1..5000)(x[i] > 0); solve satisfy;";
    let small = EvalLimits { grounded_size: 1000, ..EvalLimits::default() };
    assert_says(Loaded::within(model, small, || false).unwrap().ground().unwrap_err(), "grounded-size limit is 1000");
    assert_says(Loaded::within(model, EvalLimits::default(), || true).unwrap().ground().unwrap_err(), "stopped");
}
