//! Tests of the language, from text to values. Most cases are lines of the text files beside this one.

mod files;
mod library;
mod terms;

use proptest::prelude::*;
use proptest::sample::Index;
use rewrite_engine::Store;

use super::Result;
use crate::{Assignment, EvalLimits, Evaluator, Input, Model, Source, load};

const VALUES: &str = include_str!("values.mzn");

fn load_with(model: &Source, data: &[Source], store: &mut Store) -> Result<Model> {
    load(Input { data, ..Input::new(model, &spelter_rules::library()) }, store)
}

fn model(text: &str, store: &mut Store) -> Result<Model> {
    load_with(&Source::text("m.mzn", text), &[], store)
}

fn evaluator(model: Model, store: &mut Store) -> Result<Evaluator> {
    Evaluator::new(model, store, EvalLimits::default(), Box::new(|| false))
}

/// The output of a model whose variables all take the value nearest to 0.
fn output_with(model: &Source, data: &[Source]) -> Result<String> {
    let store = &mut Store::new();
    let checked = evaluator(load_with(model, data, store)?, store)?.check(&Assignment::new(), store)?;
    checked.warnings.into_iter().next().map_or(Ok(checked.text.trim_end().to_owned()), Err)
}

fn output(text: &str) -> Result<String> {
    output_with(&Source::text("m.mzn", text), &[])
}

/// Each line at the margin, with the indented line below it.
fn cases(text: &str) -> Vec<(&str, &str)> {
    let lines: Vec<&str> = text.lines().filter(|line| !line.starts_with('%')).collect();
    lines.chunks(2).map(|pair| (pair[0], pair[1].trim_start())).collect()
}

#[test]
fn expressions_have_the_values_that_minizinc_gives() {
    for (expression, expected) in cases(include_str!("values.txt")) {
        let shown = output(&format!("{VALUES} output [show({expression})];"));
        assert_eq!(shown.as_deref(), Ok(expected), "{expression}");
    }
}

#[test]
fn errors_name_their_place_and_cause() {
    let mut wrong = Vec::new();
    for (text, expected) in cases(include_str!("errors.txt")) {
        let found = output(text)
            .map_or_else(|error| format!("{error} | {}", error.help().unwrap_or_default()), |_| String::new());
        if !found.starts_with("m.mzn:1:") || !found.contains(expected) {
            wrong.push(format!("{text}\n    {found}"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn tuples_records_and_synonyms_are_parameters() {
    let text = r#"
        type Item = 1..3;
        type Box = record(float: width, Item: item);
        set of tuple(Item, Item): Pair = {(a, b) | a, b in Item where a < b};
        array[Pair] of int: cost = [5, 6, 7];
        array[int] of Box: boxes = [(width: 2, item: 3), (item: 1, width: 0.5)];
        tuple(int, tuple(string, bool)): nested = (1, ("a", true));
        output ["\(cost[2, 3]) \(sum((a, b) in Pair)(a * cost[a, b])) \(boxes[1].width) \(boxes[2]) \(nested.2.1)"];"#;
    assert_eq!(output(text).unwrap(), r#"7 25 2.0 (item: 1, width: 0.5) "a""#);
}

#[test]
fn the_example_in_the_manual_loads() {
    let manual = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/language.md")).unwrap();
    let example = manual.split("```").find_map(|part| part.strip_prefix("zinc")).unwrap();
    assert!(output(example).unwrap().contains("held = [{}, {}, {}];"));
}

#[test]
fn a_models_own_definition_beats_the_librarys() {
    let text = "predicate all_different(array[int] of var int: x) = true;
        test between(float: a, float: b, float: c) = false;
        function float: min(float: a, float: b) = 0.0;
        var 0..1: x;
        constraint all_different([x, x]) /\\ not alldifferent([x, x]);
        output [show(between(2, 1, 3)), show(min(4, 5)), show(min(4.0, 5.0))];";
    assert_eq!(output(text).unwrap(), "false40.0");
}

#[test]
fn deep_nesting_meets_a_limit_and_a_long_chain_does_not() {
    let nested = |open: &str, close: &str, depth| format!("any: n = {}1{};", open.repeat(depth), close.repeat(depth));
    let too_deep = [
        nested("(", ")", 20_000),
        nested("not ", "", 20_000),
        nested("if true then 1 else ", " endif", 20_000),
        nested("(", ",)", 5_000),
        format!("{} int: s;", "set of ".repeat(20_000)),
    ];
    for text in too_deep {
        assert!(model(&text, &mut Store::new()).unwrap_err().message().contains("limit"));
    }
    assert!(model(&nested("abs(", ")", 9_000), &mut Store::new()).is_ok());
    assert_eq!(output(&format!("output [show(0{})];", " + 1".repeat(30_000))).unwrap(), "30000");
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 400,
        failure_persistence: None,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        ..ProptestConfig::default()
    })]

    /// One case of the tables, with a stretch of it replaced by a stretch of another.
    #[test]
    fn a_damaged_model_loads_or_gets_a_located_error(picks in any::<[Index; 5]>()) {
        let values = cases(include_str!("values.txt")).into_iter().map(|case| format!("any: value = {};", case.0));
        let errors = cases(include_str!("errors.txt")).into_iter().map(|case| case.0.to_owned());
        let texts: Vec<String> = values.chain(errors).collect();
        let words = |pick: Index| pick.get(&texts).split_inclusive([' ', '(', '[']).collect::<Vec<_>>();
        let (mut damaged, donor) = (words(picks[0]), words(picks[1]));
        let at = picks[2].index(damaged.len());
        damaged.splice(at..damaged.len().min(at + picks[3].index(3)), [*picks[4].get(&donor)]);
        if let Err(error) = model(&format!("{VALUES}{}", damaged.concat()), &mut Store::new()) {
            prop_assert!(error.position().is_some() && error.render(false).contains(".mzn:"), "{error}");
        }
    }
}
