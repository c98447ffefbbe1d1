//! The engine's built-ins and its standard library.

use rewrite_engine::{NoHost, NoImports, Program, RuleFile, RuleSet, Run, Store};

use crate::{check, reduce_with};

#[test]
fn arithmetic_mixes_integers_and_floats() {
    check(
        "",
        &[
            ("[7 $/ 2, -7 $/ 2, $mod(-7, 2), 7 $/ 2.0, 1 $+ 0.5, $- 3, $abs(-2.5)]", "[3, -3, -1, 3.5, 1.5, -3, 2.5]"),
            ("[1073741823 $+ 1, 1073741824 $- 1 $= 1073741823, 65536 $* 65536]", "[1073741824, true, 4294967296]"),
            ("[$min(1, 0.5), $max(1, 0.5), $floor(-0.5), $ceil(2), $floor($infinity) $> 1]", "[0.5, 1, -1, 2, true]"),
            ("[$pow(2, 62), $pow(-1, 1001), $pow(2, -1), $gcd(0, -4)]", "[4611686018427387904, -1, 0.5, 4]"),
            ("[a $+ 1, 1 $< a, $min(a, 1)]", "[a $+ 1, 1 $< a, $min(a, 1)]"),
        ],
    );
}

#[test]
fn comparison_and_logic() {
    check(
        "",
        &[
            (
                "[1 $= 1.0, 9007199254740993 $> 9007199254740992.0, f(a :: b) $= f(a), 1 $!= a]",
                "[true, true, true, true]",
            ),
            ("[a $< b, f(2) $< f(10), compare(1, a), compare(b, a)]", "[true, true, '<', '>']"),
            (
                "[true $\\/ x, false $/\\ x, true $/\\ x, $not false, true $xor true]",
                "[true, false, true $/\\ x, true, false]",
            ),
            (
                "[is_int(1), is_float(1), is_string(\"\"), is_var(X :: a), $is_number(1.0)]",
                "[true, false, true, true, true]",
            ),
        ],
    );
}

#[test]
fn failures_say_what_went_wrong() {
    for (goal, expected) in [
        ("9223372036854775807 $+ 1", "integer overflow in 9223372036854775807 $+ 1"),
        ("$abs(-9223372036854775808)", "integer overflow"),
        ("$pow(3, 100)", "integer overflow"),
        ("$floor(1.0e30)", "integer overflow"),
        ("1.0e308 $* 10", "float overflow"),
        ("$mod(1, 0)", "division by zero"),
        ("$sqrt(-1)", "undefined result"),
        ("throw(bad(1))", "a rule threw bad(1)"),
        ("grow(\"ab\")", "a string reached the limit"),
    ] {
        let error =
            reduce_with("grow(S) <=> grow($concat([S, S])).", goal, &mut NoHost, &mut Run::default()).unwrap_err();
        assert!(error.to_string().contains(expected), "{goal}: {error}");
    }
}

#[test]
fn terms_come_apart_and_go_together() {
    check(
        "double(X) <=> X $* 2. add(Xs) <=> $map($+(1), Xs).",
        &[
            (
                "[$map(double, f(1, 2)), $map(g(0), a + b), add([1, 2]), $map(g, 3)]",
                "[f(2, 4), g(0, a) + g(0, b), [2, 3], 3]",
            ),
            ("[$sort($operands(+, b + a)), $operands(+, a * b)]", "[[a, b], [a * b]]"),
            (
                "[$combine(+, 0, []), $combine(+, 0, [a + b, c]), $combine(f, z, [a, b, c])]",
                "[0, a + b + c, f(a, f(b, c))]",
            ),
            ("[functor(f(a)), arity(f(a, b)), arg(2, f(a, b)), construct(deconstruct(f(a)))]", "[f, 2, b, f(a)]"),
            ("[$annotations(x :: b :: a), $bare(x :: a), $without(x :: a :: b, a)]", "[[a, b], x, x :: b]"),
            ("[call(double, 4), $length([a, b]), $concat([\"x\", 1, f(\"y\")])]", "[8, 2, \"x1f(\\\"y\\\")\"]"),
        ],
    );
    check("compare(_, _) <=> mine.", &[("compare(a, b)", "mine")]);
}

#[test]
fn traversals_see_through_and_into_annotations() {
    check(
        "",
        &[
            ("$substitute(f(X :: a, g(X :: b) :: k(X), 1), g(X), 1)", "f(X :: a, 1 :: k(X), 1)"),
            ("$substitute(f(X, Y, 1 + X) :: k(X), [X = Y, Y = X, 1 = a + b])", "f(Y, X, Y + a + b) :: k(Y)"),
            (
                "[$occurs(g(X), f(g(X :: a))), $occurs(X, a :: k(X)), $occurs(Y, f(X)), $occurs(1, [1])]",
                "[true, true, false, true]",
            ),
            ("[$contains(g, f(g(a))), $contains(h, f(g(a)))]", "[true, false]"),
            ("$subterms(g, f(g(g(a)), h(g(b), g(g(a)))))", "[g(g(a)), g(b)]"),
        ],
    );
}

#[test]
fn the_standard_library_passes_its_own_tests() {
    for (module, file) in RuleFile::standard_library() {
        let (program, mut store) = (Program::load(&[file], &NoImports).unwrap(), Store::new());
        let rules = RuleSet::compile(&program, &mut store, &NoHost).unwrap();
        assert!(!program.pragmas.is_empty(), "{module} has no tests");
        for test in &program.pragmas {
            let [goal, expected] = [0, 1].map(|position| test.arguments[position].to_term(&mut store));
            let result = rules.normalise(goal, &mut store, &mut NoHost, &mut Run::default()).unwrap();
            assert_eq!(result, expected, "{module}, line {}: {}", test.line, store.display(result));
        }
    }
}
