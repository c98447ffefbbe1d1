//! What scripts rely on: the shape of the output, and the exit statuses.

use serde_json::{Value, json};

use crate::support::{Folder, repository, run, spelter};

const PAIRS: &str = "var 1..3: x; var 1..3: y; constraint x < y; solve satisfy;";

#[test]
fn json_has_the_promised_fields() {
    let answer = Folder::with_example().run("solve model.mzn data.dzn --json").json();
    let keys = |object: &Value| object.as_object().unwrap().keys().cloned().collect::<Vec<_>>();
    assert_eq!(keys(&answer), ["status", "objective", "bound", "solution", "statistics"]);
    assert_eq!(keys(&answer["solution"]), ["used", "cut"]);
    assert_eq!(
        (&answer["status"], &answer["objective"], &answer["bound"]),
        (&json!("optimal"), &json!(17), &json!(17))
    );

    let statistics = &answer["statistics"];
    assert_eq!(statistics["blocks"], answer["solution"]["used"].as_array().unwrap().len());
    assert_eq!(statistics["block_classes"], 1);
    assert!(statistics["master_solver"].is_string());
    for name in ["root_bound", "nodes", "columns", "rewrite_seconds", "solve_seconds", "variables", "rows"] {
        assert!(statistics[name].as_f64().unwrap() > 0.0, "{name} in {statistics}");
    }
}

#[test]
fn what_is_not_known_is_null() {
    let answer = Folder::new().write("m.mzn", PAIRS).run("solve m.mzn --json").json();
    assert_eq!(answer["status"], "feasible");
    assert!(answer["objective"].is_null() && answer["bound"].is_null(), "{answer}");
    assert!(["columns", "blocks", "block_classes"].iter().all(|name| answer["statistics"][name] == 0), "{answer}");
}

#[test]
fn all_solutions_are_listed_once_each() {
    let folder = Folder::new();
    let listed = |options: &str| folder.write("m.mzn", PAIRS).run(&format!("solve m.mzn -f {options}")).exits(0).stdout;
    let marks = |text: String| (text.matches("----------\n").count(), text.ends_with("==========\n"));
    assert_eq!(
        ["", "-i", "-a", "-n 2"].map(|options| marks(listed(options))),
        [(1, false), (1, false), (3, true), (2, false)]
    );

    let answer = folder.run("solve m.mzn -a --json").json();
    let mut solutions: Vec<_> = answer["solutions"].as_array().unwrap().iter().map(Value::to_string).collect();
    solutions.sort();
    assert_eq!(solutions, [r#"{"x":1,"y":2}"#, r#"{"x":1,"y":3}"#, r#"{"x":2,"y":3}"#]);
}

#[test]
fn progress_says_what_was_chosen_unless_quiet() {
    let folder = Folder::with_example();
    let loud = folder.run("solve model.mzn data.dzn").exits(0).says("\"knapsack\"").says("optimal: objective 17");
    let quiet = folder.run("solve data.dzn model.mzn -q").exits(0);
    assert_eq!((quiet.stdout, quiet.stderr), (loud.stdout, String::new()));
}

#[test]
fn statistics_are_minizinc_comments() {
    let finished = Folder::with_example().run("solve model.mzn data.dzn -s").exits(0);
    let finished = finished.prints("==========\n%%%mzn-stat: objective=17\n").prints("%%%mzn-stat: nodes=");
    assert!(finished.stdout.ends_with("%%%mzn-stat-end\n"));
}

#[test]
fn bad_usage_is_2_and_bad_input_is_1() {
    let folder = Folder::with_example();
    for options in ["--nonsense", "-t soon", "-p 0", "--switch dving=off", "--limit size=3", "--rules my.acd"] {
        assert_eq!(folder.run(&format!("solve model.mzn data.dzn {options}")).exits(2).stdout, "");
    }
    folder.run("").exits(2);
    folder.run("rewrite model.mzn data.dzn --to nowhere").exits(2).says("linearise");
    folder.run("solve absent.mzn").exits(1).says("absent.mzn");
    folder.run("solve model.mzn data.dzn --report absent/run.html").exits(1).says("absent/run.html");
}

#[test]
fn a_solution_that_fails_its_check_is_not_printed() {
    let folder = Folder::new();
    folder.write("m.mzn", "var 0..9: x; var 0..9: y; constraint x != y; solve :: solver(\"mip\") maximize x + y;");
    folder.write("unsound.acd", "A != B <=> true.\n");
    assert_eq!(folder.run("solve m.mzn --rules linearise=unsound.acd").exits(3).says("x != y").stdout, "");
}

#[test]
fn check_names_the_broken_constraint() {
    let folder = Folder::new();
    folder.write("m.mzn", PAIRS).write("good.dzn", "x = 1; y = 3;").write("bad.json", r#"{"x": 3, "y": 2}"#);
    folder.run("check m.mzn --solution good.dzn").exits(0).prints("satisfies");
    folder.run("check m.mzn --solution bad.json").exits(1).says("m.mzn:1").says("x < y");
}

#[test]
fn an_export_comes_with_its_decomposition() {
    let folder = Folder::with_example();
    folder.run("rewrite model.mzn data.dzn -o cut.lp").exits(0).says("cut.dec");
    folder.run("rewrite cut.lp cut.dec -o cut.mps").exits(2).says("cut.dec is an input");
    let answer = folder.run("solve cut.lp cut.dec --json").json();
    assert_eq!((&answer["objective"], &answer["statistics"]["block_classes"]), (&json!(17), &json!(1)));
}

#[test]
fn help_solvers_and_completions_print() {
    let folder = Folder::new();
    folder.run("solve --help").exits(0).prints("Examples:");
    folder.run("solvers").exits(0).prints("knapsack").prints("master").prints("diving");
    folder.run("completions bash").exits(0).prints("--no-aggregate");
}

#[test]
fn the_papers_three_examples_agree_with_a_plain_mip() {
    for (model, data) in [
        ("cutting-stock.mzn", "cutting-stock.dzn"),
        ("trucking.zinc", "trucking.dzn"),
        ("level-packing.zinc", "level-packing.dzn"),
    ] {
        let solve =
            |more: &[&str]| run(spelter(&repository("examples"), ["solve", model, data, "--json"]).args(more)).json();
        let (decomposed, plain) = (solve(&[]), solve(&["--solver", "mip"]));
        assert_eq!(decomposed["status"], "optimal");
        assert_eq!(decomposed["objective"], plain["objective"], "{model}");
    }
}
