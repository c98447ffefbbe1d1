//! `spelter rewrite --verify`, with sound rules and with deliberately unsound ones.

use crate::support::{Finished, Folder};

const LOGIC: &str =
    "var 0..3: x; var 0..3: y; constraint x < y \\/ x + y = 6; solve :: solver(\"mip\") minimize abs(x - y);";

const BINS: &str = "
    array[1..2] of var 0..1: used; array[1..2, 1..2] of var 0..2: cut;
    constraint forall(k in 1..2)((2 * cut[k, 1] + 3 * cut[k, 2] <= 5 * used[k]) :: colgen_subproblem_constraint(k, \"mip\"));
    constraint forall(i in 1..2)(sum(k in 1..2)(cut[k, i]) >= 1);
    solve minimize sum(used);";

fn verify(model: &str, stage: &str, rules: &str) -> Finished {
    let folder = Folder::new();
    folder.write("model.mzn", model).write("my.acd", rules);
    folder.run(&format!("rewrite model.mzn --verify --rules {stage}=my.acd"))
}

#[test]
fn the_shipped_rules_keep_the_solutions() {
    for (model, solutions) in [
        (LOGIC, 7),
        (BINS, 15),
        ("var set of 1..3: s; var set of 2..4: t; constraint s subset t /\\ card(t) = 2; solve satisfy;", 8),
        ("var -2..2: x; var -1..1: y; constraint x div y = 2; solve satisfy;", 2),
        ("var {0, 5, 1000000}: x; var int: y; constraint y = 2 * x; solve maximize y;", 3),
        ("var {0, 2}: x; var 0..3: y; constraint x + y in {1, 3}; solve :: solver(\"fd\") satisfy;", 3),
        ("array[1..3] of var 1..3: x; constraint all_different(x); solve satisfy;", 6),
        ("var 0..2: n; var 0.0..5.0: f; constraint f <= 1.5 * n \\/ f >= 6.0; solve maximize f;", 3),
        ("var 1..3: x; constraint let { var 0..5: h } in x = 2 * h; solve satisfy;", 1),
    ] {
        verify(model, "simplify", "")
            .exits(0)
            .says(&format!("has {solutions} solution"))
            .says("keeps the same solutions");
    }
}

#[test]
fn a_rule_that_admits_too_much_is_named_with_a_counterexample() {
    let rules = "turn @ A + B = N <=> N = A + B + 0 - 0.\nloosen @ A < B <=> A <= B.";
    let refused = verify(LOGIC, "simplify", rules).exits(1);
    refused.says("rule `loosen`").says("my.acd:2:").says("admits").says("x = 0; y = 0;").says("x <= y");
}

#[test]
fn a_rule_that_loses_a_solution_is_named() {
    let refused = verify(LOGIC, "linearise", "small_m @ upper(_) <=> 1.").exits(1);
    refused.says("rule `small_m` of stage `linearise`").says("loses a solution");
}

#[test]
fn the_holes_of_a_domain_must_survive_lowering() {
    let model = "var {0, 2}: x; var 0..2: y; constraint x + y <= 3; solve :: solver(\"mip\") satisfy;";
    verify(model, "linearise", "fill @ domain(_) <=> true.").exits(1).says("rule `fill`").says("x = 1;");
}

#[test]
fn a_rule_that_changes_only_the_objective_is_named() {
    verify(LOGIC, "simplify", "signed @ abs(E) <=> E.").exits(1).says("rule `signed`").says("from 1 to -1");
}

#[test]
fn a_sound_rule_that_prepares_the_way_is_not_blamed() {
    let rules = "wrong @ A > B <=> A >= B.\nflip @ A < B <=> B > A.";
    verify(LOGIC, "simplify", rules).exits(1).says("rule `wrong`");
}

#[test]
fn an_unsound_equivalence_is_named() {
    let model = "var 0..2: x; var 0..2: y; constraint x * y = 2; solve satisfy;";
    verify(model, "saturate", "cheap @ A * B <==> A + B.").exits(1).says("rule `cheap` of stage `saturate`");
}

#[test]
fn an_unsound_rule_is_found_inside_an_aggregated_block() {
    let rules = "roomy @ block(K, S, L <= R) <=> block(K, S, R + 1 >= L).";
    verify(BINS, "simplify", rules).exits(1).says("rule `roomy`").says("used = [");
}

#[test]
fn an_edit_to_a_shipped_rule_is_found() {
    let folder = Folder::new();
    folder.write("model.mzn", LOGIC).run("rules export mine").exits(0);
    let (path, sound) = ("mine/linearise/shared/comparisons.acd", "require(G, A + 1 <= B)");
    assert!(folder.read(path).contains(sound));
    folder.write(path, folder.read(path).replace(sound, "require(G, A <= B)"));
    folder.run("rewrite model.mzn --verify --pipeline mine").exits(1).says("rule `require_below_integer`");
}

#[test]
fn a_model_that_cannot_be_enumerated_is_refused() {
    verify("array[1..9999] of var bool: b; solve satisfy;", "simplify", "").exits(1).says("too large to verify");
    verify("var int: x; constraint x >= 0; solve minimize x;", "simplify", "").exits(1).says("`x` has no bounds");
}
