//! The forms of `docs/terms.md` that rules rely on.

use rewrite_engine::Store;

use super::model;
use crate::{Input, Source, load};

/// The model's items and the bodies of its functions.
fn terms(text: &str) -> String {
    let store = &mut Store::new();
    let model = model(text, store).unwrap();
    let bodies = model.functions.iter().filter_map(|function| function.body);
    [model.term].into_iter().chain(bodies).map(|term| format!("{}\n", store.display(term))).collect()
}

#[track_caller]
fn assert_has(text: &str, part: &str) {
    let all = terms(text);
    assert!(all.contains(part), "{all}");
}

#[test]
fn coercions_are_explicit() {
    assert_has("var bool: b; var float: f; constraint f <= b;", "f <= int2float(bool2int(b))");
    assert_has("var bool: a; var bool: b; constraint a = b;", "a <-> b");
    assert_has("var set of 1..2: s; constraint s = {1};", "set_eq(s, set(1))");
}

#[test]
fn annotations_stay_where_they_are_written() {
    let block = "var 0..1: x; constraint x <= 1 :: colgen_subproblem_constraint((1, 2), \"mip\");";
    assert_has(block, "x <= 1 :: colgen_subproblem_constraint(tuple(1, 2), \"mip\")");
    assert_has("type Bin = 1..3 :: colgen_symmetric;", "parameter(Bin) :: colgen_symmetric");
    assert_has("set of int: Bin = 1..3 :: colgen_symmetric;", "parameter(Bin) :: colgen_symmetric");
}

#[test]
fn search_annotations_have_one_form() {
    let variables = "array[1..2] of var 0..1: x; array[1..2, 1..2] of var set of 1..2: s;";
    let branching = format!("{variables} solve :: bp([x, s], most_frac_master, \"special_split\") satisfy;");
    assert_has(&branching, "bp(x ++ array1d(s), \"most_frac_master\", \"special_split\")");
    let named = format!("{variables} annotation a; a = int_search(x, first_fail, indomain); solve :: a satisfy;");
    assert_has(&named, "int_search(x, \"first_fail\", \"indomain\", \"complete\")");
}

#[test]
fn aliases_of_a_global_become_its_plain_call() {
    assert_has("array[1..2] of var 1..2: x; constraint alldifferent(x);", "constraint(all_different(x))");
}

#[test]
fn only_a_function_with_local_variables_takes_a_path() {
    let text = "predicate free(int: n) = let { var 1..n: y } in y > 1; predicate plain(int: n) = n > 1;
        constraint forall(i in 2..3)(free(i) /\\ plain(i));";
    assert_has(text, "apply(\"free\", [i, [2, i]])");
    assert_has(text, "apply(\"plain\", [i])");
    assert_has(text, "local(y, int(1..n), [1, path])");
}

#[test]
fn a_path_holds_the_position_in_an_array_and_not_the_element() {
    assert_has("var 1..2: x; constraint forall(v in [x, x])(let { var 1..2: y } in y = v);", "[1, position]");
}

#[test]
fn a_variable_with_a_definition_is_a_function() {
    let text = "var 1..3: x; var 0..2: y = x - 1;";
    assert_has(text, "constraint(is_defined(apply(\"y\", [])))");
    assert_has(text, "constraint(apply(\"y\", []) in 0..2)");
    assert_has("array[1..2] of var 3..4: x = [3, _];", "int(3..4), [1])");
}

#[test]
fn an_added_annotation_replaces_the_one_with_its_purpose() {
    let text = "var 0..1: x; solve :: colgen_solver(\"lp\") :: colgen_merge :: lp_bb(x, most_frac, std_split) satisfy;";
    let annotate = ["colgen_solver(\"cbc\")".to_owned(), "bp(x, most_frac_master, generic_split)".to_owned()];
    let (source, library, store) = (Source::text("m.mzn", text), spelter_rules::library(), &mut Store::new());
    let model = load(Input { annotate: &annotate, ..Input::new(&source, &library) }, store).unwrap();
    let shown = store.display(model.term).to_string();
    assert!(["\"cbc\"", "colgen_merge", "generic_split"].iter().all(|kept| shown.contains(kept)), "{shown}");
    assert!(!shown.contains("\"lp\"") && !shown.contains("lp_bb"), "{shown}");
}
