use serde_json::json;
use spelter_frontend::{Assignment, Datum};

use crate::{Loaded, assert_says};

#[test]
fn a_violation_names_its_place_and_its_generators() {
    let mut loaded = Loaded::new(
        "array[1..3] of var 0..9: x; solve maximize sum(x);\nconstraint forall(i in 1..2)(x[i] < x[i + 1]);",
    );
    assert_eq!(loaded.check("x = [1, 2, 4];").unwrap().objective, Some(7.0));
    let broken = loaded.check("x = [1, 5, 4];").unwrap_err().to_string();
    assert_eq!(broken, "m.mzn:2:30: the solution breaks this constraint: 5 < 4 is false (with i = 2)");
    assert_says(loaded.check("x = [1, 5, 10];").unwrap_err(), "`x[3]` the value 10, which is outside its domain 0..9");
}

#[test]
fn a_long_sum_over_arrays_is_what_its_terms_add_up_to() {
    let values: Vec<_> = (0..100).map(|place| (place * 37 % 19 - 9).to_string()).collect();
    let solution = format!("x = array2d(0..9, 3..12, [{}]);", values.join(", "));
    let objective = |sum: &str| {
        let declarations = "array[0..9, 3..12] of var -9..9: x; array[1..12] of int: w = [i * i - 20 | i in 1..12];";
        let checked = Loaded::new(&format!("{declarations} solve minimize {sum};")).check(&solution);
        checked.map(|checked| checked.objective.unwrap()).ok()
    };
    let sums = [
        ("k in 0..9", "x[k, 5]", true),
        ("k in 4..12", "x[2, k] * w[k] * -3", true),
        ("i in 3..5)(sum(k in 1..9", "w[k] * x[k, i] * i)", true),
        ("k in 3..11", "x[k - 2, k]", true),
        ("k in 0..10", "x[k, 5]", false),
        ("k in 1..9", "x[k, k]", false),
        ("k in 1..9", "x[k, 3] * w[k] * 1000000000000000000", false),
    ];
    for (generator, body, is_defined) in sums {
        // A condition keeps a sum from the short cut.
        let [quick, plain] = ["", " where k > -1"].map(|test| objective(&format!("sum({generator}{test})({body})")));
        assert_eq!((quick, quick.is_some()), (plain, is_defined), "{body}");
    }
}

#[test]
fn floats_may_miss_by_the_tolerance() {
    let mut loaded =
        Loaded::new("var 0.0..1.0: f; var 0..1: i; constraint f + 0.1 * i + 0.2 * i = 0.3; solve satisfy;");
    assert!(loaded.check("f = -0.0000001; i = 1;").is_ok());
    assert!(loaded.check("f = 0.0001; i = 1;").is_err());
    assert!(loaded.check("f = 0.15; i = 0.5;").is_err());
}

#[test]
fn bounds_are_those_from_before_solving() {
    let mut loaded = Loaded::new(
        "var 0..9: x; var 0..9: y; predicate under(var int: v, var int: w) = w = ub(v) - 1;
        constraint forall(v in [x + 1])(under(v, y)); output [show(ub(x))]; solve satisfy;",
    );
    assert_eq!(loaded.check("x = 2; y = 9;").unwrap().text, "2");
    assert!(loaded.check("x = 2; y = 2;").is_err());
}

const PATTERNS: &str = "array[1..3] of var 0..999: x; solve satisfy;
    constraint forall(k in 1..3)(let { array[1..9] of var 0..99: part } in x[k] = sum(part));";

#[test]
fn an_instance_borrows_the_witnesses_of_its_declaration() {
    let mut loaded = Loaded::new(PATTERNS);
    loaded.ground().unwrap();
    let (path, _) = loaded.evaluator.locals().next().unwrap();
    let mut assignment = Assignment::new();
    assignment.set_array(loaded.variable("x"), [450, 810, 450].map(Datum::Int).into());
    assignment.add_witness(path, vec![Datum::Int(50); 9]);
    assert!(loaded.evaluator.check(&assignment, &mut loaded.store).is_err());
    assignment.add_witness(path, vec![Datum::Int(90); 9]);
    assert!(loaded.evaluator.check(&assignment, &mut loaded.store).is_ok());
}

#[test]
fn a_witness_must_lie_in_its_domain() {
    let mut loaded = Loaded::new(PATTERNS);
    loaded.ground().unwrap();
    let mut assignment = Assignment::new();
    assignment.set_array(loaded.variable("x"), vec![Datum::Int(900); 3]);
    for (path, _) in loaded.evaluator.locals() {
        assignment.add_witness(path, vec![Datum::Int(100); 9]);
    }
    assert_says(loaded.evaluator.check(&assignment, &mut loaded.store).unwrap_err(), "breaks this constraint");
}

#[test]
fn small_locals_are_enumerated_and_large_ones_are_said_to_be_so() {
    let mut loaded =
        Loaded::new("var 0..99: x; constraint let { var 2..9: a; var 2..9: b } in x = a * b; solve satisfy;");
    assert!(loaded.check("x = 63;").is_ok());
    assert_says(loaded.check("x = 61;").unwrap_err(), "breaks this constraint");
    let mut large = Loaded::new(PATTERNS);
    assert_says(large.check("x = [450, 0, 0];").unwrap_err(), "cannot be checked");
}

#[test]
fn a_predicate_with_no_body_cannot_be_checked() {
    let mut loaded = Loaded::new("predicate magic(var int: v); var 0..1: x; constraint magic(x); solve satisfy;");
    assert_says(loaded.check("x = 1;").unwrap_err(), "`magic` has no body");
}

#[test]
fn a_variable_with_no_value_takes_one_from_its_narrowed_domain() {
    let mut loaded = Loaded::new("var 0..9: x; constraint x >= 4; solve minimize x;");
    let (x, narrowed) = (loaded.variable("x"), loaded.range(4, 9));
    loaded.evaluator.restrict(x, narrowed, &mut loaded.store).unwrap();
    assert_eq!(loaded.evaluator.check(&Assignment::new(), &mut loaded.store).unwrap().objective, Some(4.0));
}

#[test]
fn a_solution_reads_back_from_both_of_its_forms() {
    let mut loaded = Loaded::new(
        "enum Colour = {Red, Green}; var Colour: c; var set of Colour: cs; var set of 1..5: s; var bool: b;
        array[1..2, 1..2] of var 0..9: m; array[0..1] of var -1.0..1.0: f; solve satisfy;",
    );
    let text = "c = Green;\ncs = {Red, Green};\ns = {1,3};\nb = true;\nm = \n[| 1, 2\n | 3, 4\n |];\nf = array1d(0..1, [-0.5, 1.0]);\n";
    let json = json!({"c": {"e": "Green"}, "cs": {"set": [{"e": "Red"}, {"e": "Green"}]}, "s": {"set": [1, 3]}, "b": true,
        "m": [[1, 2], [3, 4]], "f": [-0.5, 1.0]});
    let answer = json!({"status": "optimal", "solution": json});
    for stored in
        [format!("c = Red;\n----------\n{text}----------\n==========\n"), json.to_string(), answer.to_string()]
    {
        let checked = loaded.check(&stored).unwrap();
        assert_eq!((checked.text.as_str(), checked.json), (text, json.to_string()));
    }
}

#[test]
fn a_stored_solution_that_does_not_fit_is_refused() {
    let mut loaded = Loaded::new("array[1..2, 1..3] of var 0..9: cut; var int: total = sum(cut); solve satisfy;");
    assert_says(loaded.check("{}").unwrap_err(), "gives no value for `cut`");
    assert_says(loaded.check("{\"cuts\": 1}").unwrap_err(), "`cuts`, which is no variable");
    assert_says(loaded.check("{\"cut\": [[1, 2], [3, 4], [5, 6]]}").unwrap_err(), "declared dimensions");
    assert_says(loaded.check("{\"cut\": [1, 2]}").unwrap_err(), "it has 6 elements");
    assert_says(loaded.check("{\"cut\": [1,\n oops]}").unwrap_err(), "solution:2:2: this is not valid JSON");
    assert_says(loaded.check("cut = [| 1, 1, 1 | 1, 1, 1 |]; total = 5;").unwrap_err(), "`total` is 6");
}
