//! Plans, resuming, and what is recorded.

use std::collections::{BTreeMap, HashMap};
use std::fs;

use serde_json::Value;

use crate::support::{Finished, Folder, copy_tree, eventually, hard_model, repository, signal};

pub const RUN: &str = "experiment in/plan.toml --out out";

const MODEL: &str = "include \"part.mzn\";
    var 0..n: x; var 0..n: y; constraint x != y; solve :: solver(\"mip\") maximize x + y;";

pub const PLAN: &str = r#"
time_limit = "60s"
seeds = [1, 2]

[[problem]]
model = "pair.mzn"
data = ["data/*.dzn"]

[config.plain]

[config.mine]
rules = ["linearise=my.acd"]
switch = { diving = false }
"#;

/// A plan of 2 instances, 2 configurations and 2 seeds, in a folder below the one where the command starts.
pub fn small_plan() -> Folder {
    let folder = Folder::new();
    folder.write("in/plan.toml", PLAN).write("in/pair.mzn", MODEL).write("in/part.mzn", "int: n;");
    folder
        .write("in/data/n2.dzn", "n = 2;")
        .write("in/data/n10.dzn", "n = 10;")
        .write("in/my.acd", "unused <=> true.\n");
    folder
}

/// The `columns` of each line of `results.csv`, joined by spaces.
pub fn results(folder: &Folder, columns: &[&str]) -> Vec<String> {
    let rows = csv::Reader::from_path(folder.path("out/results.csv")).unwrap().into_deserialize();
    let line = |row: HashMap<String, String>| columns.iter().map(|&name| &*row[name]).collect::<Vec<_>>().join(" ");
    rows.map(Result::unwrap).map(line).collect()
}

/// The text of each stored result, by its file's name.
pub fn stored(folder: &Folder) -> BTreeMap<String, String> {
    let names = fs::read_dir(folder.path("out/runs")).into_iter().flatten();
    let names = names.map(|entry| format!("out/runs/{}", entry.unwrap().file_name().display()));
    names.filter(|name| name.ends_with(".json")).map(|name| (name.clone(), folder.read(&name))).collect()
}

#[test]
fn every_run_is_recorded_with_its_origin() {
    let folder = small_plan();
    folder.run(&format!("{RUN} --jobs 2")).exits(0).prints("Optimal %").prints("mine");
    let rows = results(&folder, &["problem", "instance", "config", "seed", "status", "objective", "bound"]);
    assert_eq!(rows.len(), 8);
    assert_eq!([&rows[0], &rows[7]], ["pair n2 plain 1 optimal 3 3", "pair n10 mine 2 optimal 19 19"]);

    let record: Value = serde_json::from_str(stored(&folder).values().next().unwrap()).unwrap();
    assert_eq!(record["format_version"], 1);
    for field in ["/hashes/model", "/hashes/data", "/hashes/rules", "/versions/highs", "/host"] {
        assert!(!record.pointer(field).and_then(Value::as_str).unwrap().is_empty(), "{field}");
    }
}

#[test]
fn only_what_an_edit_touches_is_run_again() {
    let folder = small_plan();
    let to_do = |count: usize| folder.run(RUN).exits(0).says(&format!(" {count} to do"));
    to_do(8);
    let first = stored(&folder);
    to_do(0);
    assert_eq!(stored(&folder), first);

    folder.write("in/my.acd", "unused <=> false.\n");
    to_do(4);
    folder.write("in/data/n2.dzn", "n = 3;");
    to_do(4);
    assert_eq!(results(&folder, &["objective"]), ["5", "5", "5", "5", "19", "19", "19", "19"]);
    folder.write("in/part.mzn", "int: n; constraint x + y <= 4;");
    to_do(8);
    stored(&folder).keys().for_each(|name| _ = folder.write(name, "{\"format_ver"));
    to_do(8);
}

#[test]
fn an_interrupted_run_leaves_no_result() {
    for (name, status) in [("INT", Some(130)), ("KILL", None)] {
        let folder = small_plan();
        folder.write("in/hard.mzn", hard_model());
        folder.write("in/plan.toml", format!("{PLAN}\n[[problem]]\nmodel = 'hard.mzn'"));
        let child = folder.command(RUN).spawn().unwrap();
        eventually("the easy runs are done", || stored(&folder).len() == 8);
        folder.run(RUN).exits(1).says("another experiment");
        signal(&child, name);
        assert_eq!(Finished::from(child.wait_with_output().unwrap()).status, status);
        assert_eq!(stored(&folder).len(), 8);

        folder
            .write("in/hard.mzn", "var 0..1: x; solve maximize x;")
            .run(RUN)
            .exits(0)
            .says("8 finished earlier, 4 to do");
    }
}

#[test]
fn a_contradiction_comes_first_and_sets_the_status() {
    let folder = small_plan();
    folder.write("in/my.acd", "A != B <=> A + 2 <= B.\n");
    let printed = folder.run(RUN).exits(3).stdout;
    let expected = "contradiction: pair on n2: mine (seed 1) says optimal 2, but plain (seed 1) says optimal 3";
    assert!(printed.starts_with(expected), "{printed}");
    assert!(folder.read("out/report.html").contains("<h2>Contradictions"));
}

#[test]
fn a_failure_is_a_result() {
    let folder = small_plan();
    let plan = PLAN.replace("[1, 2]", "[1]") + "[config.tight]\nmemory_limit = '1MB'";
    folder.write("in/plan.toml", plan).write("in/my.acd", "A != B <=> true.\n").write("in/data/n10.dzn", "n = ;");
    folder.run(RUN).exits(0).prints("crash: pair on n2 with mine");
    assert_eq!(results(&folder, &["status"])[..4], ["optimal", "crash", "memory", "error"]);
    folder.run(RUN).exits(0).says(" 0 to do");
}

#[test]
fn a_faulty_plan_is_refused_before_anything_runs() {
    for (right, wrong, message) in [
        ("seeds", "sedes", "sedes"),
        ("time_limit = \"60s\"", "", "needs a time limit"),
        ("60s", "a while", "plan.toml:2"),
        ("\"60s\"", "“60s”", "typographic"),
        ("pair.mzn", "pear.mzn", "no file pear.mzn"),
        ("pair.mzn", "my.acd", "my.acd:1"),
        ("data/*", "date/*", "no file matches"),
        ("rules =", "rulez =", "`rules`"),
        ("linearise=", "nowhere=", "no stage"),
        ("my.acd", "yours.acd", "yours.acd"),
        ("my.acd", "part.mzn", "part.mzn:1"),
        ("diving", "dving", "diving"),
        ("[config.plain]", "[config.plain]\nannotate = ['colgen_solver(\"knapsack\")']", "duals"),
        ("[config.plain]", "[config.plain]\nsolver = 'cplex'", "cplex"),
    ] {
        let folder = small_plan();
        folder.write("in/plan.toml", PLAN.replace(right, wrong)).run(RUN).exits(1).says(message);
        assert!(!folder.path("out").exists());
    }
}

#[test]
fn names_stay_text() {
    let folder = small_plan();
    folder.write("in/plan.toml", PLAN.replace("config.mine", "config.'=1+1,\"<script>\"'")).run(RUN).exits(0);
    assert_eq!(results(&folder, &["config"])[2], "'=1+1,\"<script>\"");
    let page = folder.read("out/report.html");
    assert!(page.contains("&lt;script&gt;") && !page.contains("<script"));
}

/// `tests/stored` holds a folder as each format's first release wrote it. Those files must never be rewritten.
#[test]
fn results_of_format_1_reopen() {
    let folder = Folder::new();
    copy_tree(&repository("tests/stored/format-1"), &folder.path(""));
    folder.run("experiment plan.toml --out out --reopen").exits(0);
    let expected = ["plain optimal 5", "own optimal 5"];
    assert_eq!(results(&folder, &["config", "status", "objective"]), expected);
    assert_eq!(stored(&folder).len(), 2);
    folder.run("check pair.mzn --solution answer.json").exits(0);

    folder.run("experiment plan.toml --out out").exits(0).says("2 to do").says("--reopen=");
    assert_eq!(stored(&folder).len(), 4);
    folder.run("experiment plan.toml --out out --reopen=nothing").exits(1).says("the builds here are");
}
