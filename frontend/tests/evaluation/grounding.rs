use crate::{Loaded, assert_says, error_of};

const DECLARATIONS: &str = "var 0..5: x; var 1..3: y; var bool: p; var bool: q; var set of 1..3: s;
    array[1..3] of int: a = [4, 9, 6]; array[1..2, 1..3] of var 0..9: m; solve satisfy;";

#[track_caller]
fn assert_grounds(constraint: &str, expected: &str) {
    let mut loaded = Loaded::new(&format!("{DECLARATIONS} constraint {constraint};"));
    let model = loaded.ground().unwrap();
    let constraint = loaded.find(model, "constraint").unwrap();
    assert_eq!(loaded.show(constraint), expected);
}

#[test]
fn loops_unroll_and_constants_fold() {
    assert_grounds("sum(j in 1..3)((j - 1) * m[1, j]) + 2 + 3 <= 9", "m[1, 2] + 2 * m[1, 3] + 5 <= 9");
    assert_grounds("forall(i in 1..2)(i = 1 \\/ m[i - 1, 1] < m[i, 1])", "m[1, 1] < m[2, 1]");
    assert_grounds("x in 0..9 /\\ y <= 3 /\\ (p \\/ x > 5 \\/ 4 in s)", "p");
    assert_grounds("max([x, y, 7]) = 7 /\\ abs(x) = y", "x = y");
    assert_grounds("1.5 * x >= 2", "1.5 * x >= 2.0");
}

#[test]
fn conditions_for_being_defined_join_the_nearest_boolean() {
    assert_grounds("p \\/ a[x] = 4", "p \\/ x in 1..3 /\\ [4, 9, 6][x] = 4");
    assert_grounds("not (6 div x = y)", "not (6 div x = y /\\ x != 0)");
    assert_grounds("p \\/ a[7] = x", "p");
    assert_grounds("q -> (let { var 1..2: z = x } in z) = y", "q -> x in 1..2 /\\ x = y");
    assert_grounds("y = if p then a[7] else x endif", "not p /\\ y = x");
}

#[test]
fn several_variable_indices_become_one() {
    assert_grounds("m[2, y] = 1", "[m[2, 1], m[2, 2], m[2, 3]][y] = 1");
    assert_grounds(
        "m[1 + p, y] = 1",
        "[m[1, 1], m[1, 2], m[1, 3], m[2, 1], m[2, 2], m[2, 3]][y + 3 * bool2int(p)] = 1",
    );
}

#[test]
fn a_fixed_index_out_of_range_at_the_root_is_false_with_a_warning() {
    let mut loaded = Loaded::new("array[1..3] of var 0..1: x;\nconstraint forall(i in 1..3)(x[i + 1] = 1);");
    let ground = loaded.ground().unwrap();
    assert_says(loaded.print(ground), "constraint false;");
    let warning = loaded.evaluator.take_warnings()[0].to_string();
    assert_says(warning, "m.mzn:2:30: the index [4] is out of range: `x` has the index sets [1..3] (with i = 3)");
}

#[test]
fn a_free_variable_cannot_be_negated_unless_its_function_is_total() {
    let model = |mark| {
        format!(
            "{DECLARATIONS} function var int: twice(var int: v) {mark} = let {{ var 0..10: w; constraint w = 2 * v }} in w;
            constraint p <-> twice(x) = 4;"
        )
    };
    assert_says(error_of(&model("")), "`w` has no definition, and stands in a negative or mixed context");
    let mut total = Loaded::new(&model(":: promise_total"));
    let ground = total.ground().unwrap();
    assert_says(total.print(ground), "constraint w = 2 * x;\n");
}

#[test]
fn a_free_variable_can_be_counted_where_more_is_better() {
    let model = |relation| {
        format!(
            "{DECLARATIONS} predicate odd(var int: v) = let {{ var 0..4: h }} in v = 2 * h + 1;
        constraint 9 - 2 * sum(v in [x, y])(odd(v)) {relation} 5;"
        )
    };
    let mut loaded = Loaded::new(&model("<="));
    loaded.ground().unwrap();
    let others = "p = true; q = true; s = {}; m = [| 0, 0, 0 | 0, 0, 0 |];";
    assert!(loaded.check(&format!("x = 5; y = 3; {others}")).is_ok());
    assert!(loaded.check(&format!("x = 5; y = 2; {others}")).is_err());
    assert_says(error_of(&model(">=")), "negative or mixed context");
}

#[test]
fn each_instance_of_a_local_is_one_variable() {
    let mut loaded = Loaded::new(&format!(
        "{DECLARATIONS} predicate odd(var int: v) = let {{ var 0..4: h }} in v = 2 * h + 1;
        constraint forall(v in m)(odd(v)) /\\ odd(x);"
    ));
    assert_eq!(loaded.ground().unwrap(), loaded.ground().unwrap());
    assert_eq!(loaded.evaluator.locals().count(), 7);
}

#[test]
fn a_global_is_kept_unless_its_arguments_are_fixed() {
    assert_grounds("all_different([x, y, a[1]])", "all_different([x, y, 4])");
    assert_grounds("p \\/ all_different(a ++ [4])", "p");
    let mut loaded = Loaded::new(&format!("{DECLARATIONS} constraint all_different([x, y]);"));
    let model = loaded.ground().unwrap();
    let call = loaded.find(model, "all_different").unwrap();
    let definition = loaded.evaluator.unfold(call, &mut loaded.store).unwrap().unwrap();
    assert_eq!(loaded.show(definition), "x != y");
}

#[test]
fn annotations_stay_on_booleans_that_are_not_fixed() {
    let constraint = "forall(k in 1..2)((m[k, 1] <= 9 * (2 - k)) :: colgen_subproblem_constraint(k, \"mip\"))";
    assert_grounds(constraint, "(m[2, 1] <= 0) :: colgen_subproblem_constraint(2, \"mip\")");
}

#[test]
fn the_conditions_of_a_definition_and_of_the_objective_hold_at_the_root() {
    let mut loaded = Loaded::new("var 0..5: x; var 0..5: y; var int: d = [1, 2][x]; solve maximize 6 div y;");
    let ground = loaded.ground().unwrap();
    let text = loaded.print(ground);
    assert_says(&text, "constraint x in 1..2;");
    assert_says(&text, "constraint y != 0;");
}

#[test]
fn a_huge_array_costs_only_the_elements_that_are_read() {
    let model =
        "array[1..1000000, 1..1000] of var 0..1: x; var 5..6: i; constraint x[i, 7] < x[999999, 1]; solve satisfy;";
    let mut loaded = Loaded::new(model);
    loaded.ground().unwrap();
    let made = loaded.evaluator.elements(loaded.variable("x"), &loaded.store);
    assert_eq!(made.iter().map(|element| element.0).collect::<Vec<_>>(), [4006, 5006, 999_998_000]);
}

#[test]
fn a_long_chain_of_definitions_needs_no_recursion_limit() {
    let chain: String = (1..12_000).map(|i| format!("var bool: b{i} = (b{} <-> p);\n", i - 1)).collect();
    let mut loaded = Loaded::new(&format!("var bool: p; var bool: b0;\n{chain} constraint b11999; solve satisfy;"));
    loaded.ground().unwrap();
    assert!(loaded.check("p = true; b0 = true;").is_ok());
    assert!(loaded.check("p = true; b0 = false;").is_err());
}
