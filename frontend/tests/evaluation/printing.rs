use crate::{Loaded, assert_says};

#[track_caller]
fn assert_prints_as_written(model: &str) {
    let mut loaded = Loaded::new(model);
    assert_eq!(loaded.print(loaded.evaluator.model().term), model);
}

#[test]
fn a_model_prints_as_it_could_be_written() {
    assert_prints_as_written(
        "\
int: L = 10;
set of int: Item = 1..2;
array[1..2] of int: size = [3, 4];
set of int: Roll :: colgen_symmetric = 1..3;

array[Roll] of var 0..1: used :: colgen_var;
array[Roll, Item] of var 0..3: cut;

predicate odd(var int: v) = let { var 0..1: half } in v = 2 * half + 1;

constraint odd(cut[1, 1]) \\/ not (used[1] = 1);
constraint forall(k in Roll where k > 1)(
    (sum(i in Item)(size[i] * cut[k, i]) <= L * used[k]) :: colgen_subproblem_constraint(k, \"knapsack\"));

solve :: colgen_solver(\"lp\") minimize sum(used);
",
    );
}

#[test]
fn only_needed_brackets_are_printed() {
    assert_prints_as_written(
        "\
var -5..5: x;
var -5..5: y;
var bool: p;

constraint x - (y - x) = 3 * (x + y) div (2 * y);
constraint (p -> x < y) -> (p <-> x in {1, 3});
constraint (p \\/ x = -y) /\\ x > 0 \\/ y = 1;

solve satisfy;
",
    );
}

#[test]
fn introduced_variables_get_distinct_names_and_narrowed_domains_are_printed() {
    let mut loaded = Loaded::new(
        "array[1..2] of var 0..9: x; var 0..9: h;
        constraint forall(v in x)(let { var 0..4: h } in v = 2 * h); solve satisfy;",
    );
    let (ground, narrowed, x, h) =
        (loaded.ground().unwrap(), loaded.range(1, 3), loaded.variable("x"), loaded.variable("h"));
    for scalar in [loaded.evaluator.element(x, 1, &mut loaded.store).unwrap(), h] {
        loaded.evaluator.restrict(scalar, narrowed, &mut loaded.store).unwrap();
    }
    let text = loaded.print(ground);
    assert_says(&text, "var 1..3: h;\nvar 0..4: h_2;\nvar 0..4: h_3;\n\nconstraint x[2] in 1..3;\n");
    assert_says(&text, "constraint x[1] = 2 * h_2;\nconstraint x[2] = 2 * h_3;\n");
}

#[test]
fn long_lines_are_broken() {
    let mut loaded =
        Loaded::new("array[1..200] of var 0..9: x; constraint sum(i in 1..200)(-i * x[i]) = -7; solve satisfy;");
    let ground = loaded.ground().unwrap();
    let text = loaded.print(ground);
    assert_says(&text, " - 2 * x[2] - 3 * x[3]");
    assert!(text.lines().all(|line| line.len() <= 120), "{text}");
}
