//! Reading and printing.

use proptest::prelude::*;
use rewrite_engine::{NoHost, NoImports, Program, RuleFile, RuleKind, RuleSet, Run, Store};

use crate::load;

#[test]
fn sugar_means_the_plain_terms() {
    let mut store = Store::new();
    for (sugared, plain) in [
        ("A[I, J + 1]", "'[]'(A, I, '+'(J, 1))"),
        ("[a, b | T]", "'[|]'(a, '[|]'(b, T))"),
        ("forall(I in S, J in T where C)(B)", "forall(comprehension(B, [I in S, J in T, where(C)]))"),
        ("sum(I in S | Rest)(B)", "sum(comprehension(B, [I in S | Rest]))"),
        ("sum(Gens)(B)", "sum(comprehension(B, Gens))"),
        ("[E | I in 1..N - 1]", "comprehension(E, [in(I, '..'(1, '-'(N, 1)))])"),
        ("F(X)", "call(F, X)"),
        ("a `op` b `op` c", "op(op(a, b), c)"),
        ("-X * Y - 1 -2", "'-'('-'('*'('-'(X), Y), 1), 2)"),
        ("not a = b /\\ c", "'/\\\\'(not(a = b), c)"),
        ("not(a) = b", "'='(not(a), b)"),
        ("a = b <-> c -> d -> e", "'->'('<->'(a = b, c), '->'(d, e))"),
        ("f(+, $+, in, [-])", "f('+', '$+', 'in', ['-'])"),
        ("x /* one */ div % two\n y", "div(x, y)"),
    ] {
        assert_eq!(store.parse(sugared).unwrap(), store.parse(plain).unwrap(), "{sugared}");
    }
}

#[test]
fn printing_does_not_depend_on_the_order_of_making() {
    let operands =
        ["b", "f(2, a * X)", "f(10, a)", "-3", "2.5", "\"s\"", "Y", "X", "a :: q", "a :: p", "9007199254740993"];
    let expected = "-3 + 2.5 + 9007199254740993 + \"s\" + X + Y + a :: p + a :: q + b + f(2, X * a) + f(10, a)";
    for seed in 0..20 {
        let (mut shuffled, mut store) = (operands, Store::new());
        fastrand::Rng::with_seed(seed).shuffle(&mut shuffled);
        let sum = store.parse(&shuffled.join(" + ")).unwrap();
        assert_eq!(store.display(sum).to_string(), expected);
    }
}

#[test]
fn printing_tells_namesakes_apart_and_can_be_cut_short() {
    let mut store = Store::new();
    let variables = ["X", "X", ""].map(|name| store.fresh_variable(name));
    let term = store.call("f", &variables);
    assert_eq!(store.display(term).to_string(), "f(X, X_1, _V2)");
    assert_eq!(format!("{:.4}", store.display(term)), "f(X,...");
}

fn term_text() -> impl Strategy<Value = String> {
    let leaves = [
        "a",
        "ab",
        "X",
        "Y",
        "0",
        "-1",
        "1.0",
        "-2.5e-9",
        "\"\\n\"",
        "[]",
        "'+'",
        "'a b'",
        "not",
        "in",
        "4611686018427387905",
    ];
    let operators = ["+", "-", "*", "/\\", "->", "=", "..", "in", "::", "++", "$+", "<->", "div"];
    prop::sample::select(leaves.to_vec()).prop_map(String::from).prop_recursive(4, 24, 2, move |inner| {
        (inner.clone(), inner, prop::sample::select(operators.to_vec()), 0..9).prop_map(|(a, b, operator, form)| {
            match form {
                0 => format!("f({a}, {b})"),
                1 => format!("-({a})"),
                2 => format!("'[|]'({a}, {b})"),
                3 => format!("({a})[{b}]"),
                4 => format!("sum(X in ({a}) where {b})({b})"),
                _ if operator == "::" => format!("({a}) :: note({b})"),
                _ => format!("({a}) {operator} ({b})"),
            }
        })
    })
}

proptest! {
    #![proptest_config(crate::seeded(1000))]

    #[test]
    fn a_printed_term_reads_back(text in term_text()) {
        let mut store = Store::new();
        let term = store.parse(&text).unwrap();
        let printed = store.display(term).to_string();
        prop_assert_eq!(store.parse(&printed).map_err(|error| error.to_string()), Ok(term), "{}", printed);
    }

    #[test]
    fn long_lists_sort_as_pairs_compare(texts in prop::collection::vec(term_text(), 20..40)) {
        let mut store = Store::new();
        let rules = load("pragma opaque(q/1).", &mut store, &NoHost).unwrap();
        let goal = store.parse(&format!("$sort([q({})])", texts.join("), q("))).unwrap();
        let sorted = rules.normalise(goal, &mut store, &mut NoHost, &mut Run::default()).unwrap();
        prop_assert!(store.list_items(sorted).unwrap().is_sorted_by(|&a, &b| store.compare(a, b).is_le()));
    }

    #[test]
    fn no_text_makes_loading_panic(tokens in prop::collection::vec(prop::sample::select(vec![
        "f(", "X", "_", "a", "1", ")", ")", ",", "+", "/\\", "::", "@", "^", "\\", "|", "<=>", "==>", ":=", ".", "[", "]",
        "'", "é", "pragma", "-",
    ]), 0..12)) {
        let text = tokens.join(" ");
        for rules in [format!("{text} <=> a."), format!("f(X) <=> {text}."), text] {
            if let Err(error) = load(&rules, &mut Store::new(), &NoHost) {
                prop_assert!(rules.get(error.span).is_some());
            }
        }
    }
}

#[test]
fn rules_keep_their_names_comments_and_places() {
    let text = "% A file.\n\n% Adds\n% nothing.\nunit @ X + 0 <==> X.\np ==> q.\npragma test(a, b, c).";
    let program = Program::load(&[RuleFile::new("r.acd", text)], &NoImports).unwrap();
    let [unit, second] = &program.rules[..] else { panic!("two rules") };
    assert_eq!((unit.name.as_deref(), unit.doc.as_str(), unit.line), (Some("unit"), "Adds\nnothing.", 5));
    assert_eq!((&text[unit.span.clone()], unit.kind), ("unit @ X + 0 <==> X.", RuleKind::Equivalence));
    assert_eq!((second.doc.as_str(), second.line, second.kind), ("", 6, RuleKind::Propagate));
    assert_eq!((program.pragmas[0].arguments.len(), program.pragmas[0].line), (3, 7));
}

#[test]
fn mistakes_are_located_and_explained() {
    for (rules, expected) in [
        ("a <=> b.\nf(X <=> c.", "test.acd:2:5: syntax error: unexpected `<=>` (expected an operator, `,` or `)`)"),
        ("a <=> b", "1:8: syntax error: the text ends too soon"),
        ("a, b <=> c.", "`/\\` joins several heads"),
        ("a <=> X = Y = Z.", "1:13: `=` cannot follow `=` without brackets"),
        ("a <=> \"open.", "1:7: this quotation is never closed"),
        ("a <=> 99999999999999999999.", "overflow"),
        ("a <=> $substitue(a, b).", "1:7: unknown built-in `$substitue/2` (did you mean `$substitute`?)"),
        ("a <=> $min(1).", "did you mean `$min/2`?"),
        ("1 <=> a.", "cannot be the head"),
        ("f(X) <=> Y @ X.", "belongs in a pattern"),
        ("f(a @ X) <=> X.", "only a variable can name a match"),
        ("f(X) <=> 1 | X.", "reduce to `true`"),
        ("pragma opaque(f).", "write `pragma opaque(name/2).`"),
        ("pragma memo(f/2). pragma ac(f).", "`f` is AC"),
        ("pragma fast.", "unknown pragma `fast`"),
        ("import lists.", "1:8: cannot find the module `lists`"),
    ] {
        let error = load(rules, &mut Store::new(), &NoHost).unwrap_err().to_string();
        assert!(error.contains(expected), "{rules}: {error}");
    }
}

#[test]
fn imports_load_once_and_come_last() {
    let resolver = |_: &str, module: &str| {
        Ok((module == "other")
            .then(|| RuleFile::new("other", "import other. pragma ac(m). f <=> theirs. g <=> theirs.")))
    };
    let mut store = Store::new();
    let main = RuleFile::new("main", "import other. f <=> ours. m(a, b) <=> c.");
    let rules = RuleSet::load(&[main], &resolver, &mut store, &NoHost).unwrap();
    let goal = store.parse("[f, g, m(b, m(d, a))]").unwrap();
    let result = rules.normalise(goal, &mut store, &mut NoHost, &mut Run::default()).unwrap();
    assert_eq!((rules.len(), store.display(result).to_string().as_str()), (4, "[ours, theirs, m(c, d)]"));
}
