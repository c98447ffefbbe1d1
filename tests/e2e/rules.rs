//! The pipeline and the tools of a rule's author.

use std::fs;
use std::io::Write;
use std::process::Stdio;

use crate::support::{Finished, Folder, repository, run, spelter};

const MODEL: &str = "var 0..5: x; var 0..5: y; constraint x + y <= 4; solve maximize x + 2 * y;";
const SUMS: &str =
    "% Adds up numbers.\nadd @ A + B <=> is_int(A) /\\ is_int(B) | A $+ B.\nknown @ X = V \\ f(X) <=> V.\n";

fn with_model() -> Folder {
    let folder = Folder::new();
    folder.write("model.mzn", MODEL).write("sums.acd", SUMS);
    folder
}

fn run_words(folder: &Folder, words: &[&str]) -> Finished {
    run(&mut spelter(&folder.path(""), words))
}

#[test]
fn the_shipped_rules_have_no_warnings() {
    Folder::new().run("rules check --strict").exits(0).prints(": 0 warnings");
}

#[test]
fn every_shipped_rule_fires_in_a_test_that_passes() {
    Folder::new().run("rules test --coverage").exits(0).prints(" 0 failed");
}

#[test]
fn reduce_takes_its_term_from_an_argument_or_from_standard_input() {
    let folder = with_model();
    assert_eq!(folder.run("reduce sums.acd b+1+a+2").exits(0).stdout, "3 + a + b\n");
    let mut child = folder.command("reduce sums.acd").stdin(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(b"% a goal\na + 2\n + b + 1.\n").unwrap();
    assert_eq!(Finished::from(child.wait_with_output().unwrap()).exits(0).stdout, "3 + a + b\n");
    folder.run("reduce sums.acd f(").exits(1).says("<term>:1:");
    folder.run("reduce missing.acd a").exits(1).says("missing.acd");
}

#[test]
fn a_trace_shows_the_rule_its_place_and_its_context() {
    let folder = with_model();
    let goal = "a = 1 /\\ g(f(a) + 2)";
    let traced = run_words(&folder, &["reduce", "sums.acd", goal, "--trace"]).exits(0);
    traced.says("known (sums.acd:3)\n  before   f(a)\n  after    1\n  context  a = 1\n").says("add (sums.acd:2)");
    let filtered = run_words(&folder, &["reduce", "sums.acd", goal, "--trace-rule", "add"]).says("add (");
    assert!(!filtered.stderr.contains("known"));
    folder.run("reduce sums.acd 1+2+3 --trace-rule ad").says("no rule `ad` fired");
    folder.run("reduce sums.acd 1+2+3 --profile").says("2 firings").says("add (sums.acd:2)");
}

#[test]
fn a_trace_can_be_limited_to_a_stage() {
    let folder = with_model();
    let traced = folder.run("rewrite model.mzn --trace-stage unroll").exits(0).says("unroll: ");
    assert!(!traced.stderr.contains("linearise: "));
    folder.run("rewrite model.mzn --trace-stage unrol").exits(2).says("unroll, ");
    folder.run("rewrite model.mzn --to unroll --profile").exits(0).says("profile of unroll");
}

#[test]
fn rules_that_cycle_are_named() {
    let folder = with_model();
    folder.write("loop.acd", "there @ A <= B <=> B >= A.\nback @ A >= B <=> B <= A.\n");
    let stopped = folder.run("solve model.mzn --rules simplify=loop.acd --limit rewrite-steps=10000").exits(1);
    stopped.says("there").says("back").says("loop.acd:").says("10000");
}

#[test]
fn added_rules_go_first_and_may_import() {
    let folder = with_model();
    folder.write("mine/tighten.acd", "import limit.\nimport common.\nE <= 4 <=> E <= tighter.");
    folder.write("mine/limit.acd", "tighter <=> summation([1]).");
    assert_eq!(folder.run("solve model.mzn --json --rules simplify=mine/tighten.acd").json()["objective"], 2);
    folder.run("solve model.mzn --rules fd=./sums.acd").exits(0).says("no rule of ./sums.acd fired in stage `fd`");
    assert!(!folder.run("solve model.mzn --rules simplify=./mine").exits(0).stderr.contains("no rule"));
    folder.run("solve model.mzn --rules nowhere=sums.acd").exits(2).says("linearise");
    folder.run("solve model.mzn --rules simplify=missing.acd").exits(1).says("missing.acd");
    folder.write("equal.acd", "\nf(A) <==> g(A).");
    folder.run("solve model.mzn --rules simplify=equal.acd").exits(1).says("equal.acd:2").says("saturate");
}

#[test]
fn exported_rules_are_read_again_and_never_overwritten_in_silence() {
    let folder = with_model();
    folder.run("rules export mine").exits(0);
    folder.run("rules export mine").exits(0);
    let built_in = folder.run("rewrite model.mzn").exits(0).stdout;
    assert_eq!(folder.run("rewrite model.mzn --pipeline mine/pipeline.toml").exits(0).stdout, built_in);

    // The stage's `when` was written for other rules, and must not hide this one.
    folder.write("mine/simplify/context.acd", "E <= 4 <=> E <= 1.");
    assert_eq!(folder.run("solve model.mzn --json --pipeline mine/pipeline.toml").json()["objective"], 2);
    folder.run("rules export mine").exits(1).says("context.acd").says("--force");
    assert_eq!(folder.read("mine/simplify/context.acd"), "E <= 4 <=> E <= 1.");
    folder.run("rules export mine --force").exits(0);
    assert_eq!(folder.run("solve model.mzn --json --pipeline mine").json()["objective"], 8);
}

#[test]
fn a_deleted_folder_takes_its_transformation_away() {
    let folder = Folder::with_example();
    folder.run("rules export mine").exits(0);
    let classes = || {
        let answer = folder.run("solve model.mzn data.dzn --json --pipeline mine/pipeline.toml").json();
        answer["statistics"]["block_classes"].as_u64().unwrap()
    };
    assert_eq!(classes(), 1);
    fs::remove_dir_all(folder.path("mine/aggregate")).unwrap();
    assert!(classes() > 1);
}

#[test]
fn the_library_of_a_pipeline_overrides_the_built_in_one() {
    let folder = with_model();
    folder.run("rules export mine").exits(0);
    fs::remove_dir_all(folder.path("mine/library")).unwrap();
    folder.write("mine/library/extra.mzn", "predicate is_small(var int: x) = x <= 1;");
    folder.write("uses.mzn", "include \"extra.mzn\"; var 0..5: x; constraint is_small(x); solve maximize x;");
    assert_eq!(folder.run("solve uses.mzn --json --pipeline mine").json()["objective"], 1);
}

#[test]
fn a_mistake_in_a_pipeline_is_shown_at_its_line() {
    let folder = with_model();
    let stage = "[[stage]]\nname = \"a\"\n";
    for (text, line, message) in [
        ("version = 2\nnovelty = 1".to_owned(), 1, "version 2"),
        (format!("{stage}rules = [\"gone.acd\"]"), 3, "no rule file"),
        (format!("{stage}rule = []"), 3, "unknown field"),
        (format!("{stage}rules = []\nparts = \"most\""), 4, "linear"),
        (format!("{stage}rules = []\n{stage}rules = []"), 5, "two stages"),
        (format!("{stage}rules = []\nsaturate = {{ cost = \"low\" }}"), 4, "linear-size"),
    ] {
        folder
            .write("p.toml", text)
            .run("rewrite model.mzn --pipeline p.toml")
            .exits(1)
            .says(message)
            .says(&format!("p.toml:{line}:"));
    }
}

#[test]
fn list_shows_each_rule_with_its_comment() {
    let folder = with_model();
    folder.run("rules list --rules simplify=sums.acd").exits(0).prints("% Adds up numbers.").prints("linearise: ");
    assert!(!folder.run("rules list --stage saturate").prints("factor_sum").stdout.contains("linearise: "));
}

#[test]
fn check_locates_errors_and_warnings() {
    let folder = Folder::new();
    folder.write("syntax.acd", "a <=> b.\nf(X <=> X.").run("rules check syntax.acd").exits(1).says("syntax.acd:2:");
    folder.write("unknown.acd", "f(X) <=> $lbb(X).").run("rules check unknown.acd").exits(1).says("unknown.acd:1:");
    folder.write("odd/one.acd", "all @ f(X) <=> $lb(X).\nf(1) <=> 2.\ng(Size) <=> h(Size, Sise).");
    folder.run("rules check odd").exits(0).says("shadowed by `all`").says("one.acd:3:").says("`Size`");
    folder.run("rules check odd --strict").exits(1).prints("2 warnings");
}

#[test]
fn tests_beside_rules_pass_fail_and_cover() {
    let folder = with_model();
    folder.write("good.acd", format!("{SUMS}pragma test(1 + a + 2, a + 3)."));
    folder.run("rules test good.acd").exits(0).prints("fires in no test: known (good.acd:3)").prints("1 test passed");
    folder.run("rules test good.acd --coverage").exits(1);
    folder.write("bad.acd", format!("{SUMS}pragma test(1 + 2, 4)."));
    folder.run("rules test bad.acd").exits(1).says("bad.acd:4:").says("found     3");
}

#[test]
fn a_model_in_a_test_is_verified() {
    let folder = Folder::new();
    let test = |rule: &str, expected: &str| {
        folder.write(
            "my.acd",
            format!("{rule}\npragma test(\"var 0..3: x; var 0..3: y; constraint x < y;\"{expected})."),
        );
        folder.run("rules test --rules simplify=my.acd")
    };
    test("A < B <=> A + 1 <= B.", ", \"<= y\"").exits(0).prints("1 of 1 rule fired");
    test("A < B <=> A + 1 <= B.", ", \">= y\"").exits(1).says("does not appear");
    test("A < B <=> A <= B.", "").exits(1).says("unsound");
    test("never <=> ever.", "").exits(1).says("no rule of this file fires");
    folder.run("rules test my.acd").exits(1).says("--rules");
}

#[test]
fn prove_prints_a_chain_or_says_that_there_is_none() {
    let folder = Folder::new();
    folder.run("rules prove x*y+x*z (z+y)*x").exits(0).prints("by factor_sum (").prints("proved in 1 step");
    folder.run("rules prove x*y x+y").exits(1).prints("no proof found");
    folder.write("my.acd", "twice @ A + A <==> 2 * A.");
    folder.run("rules prove x*y+x*y x*2*y --rules saturate=my.acd").exits(0).prints("twice (my.acd:1)");
}

#[test]
fn saturation_saves_variables_and_rows_and_keeps_the_optimum() {
    let folder = Folder::new();
    fs::copy(repository("examples/pricing.mzn"), folder.path("model.mzn")).unwrap();
    folder.run("rules export plain").exits(0);
    fs::remove_dir_all(folder.path("plain/saturate")).unwrap();
    let count = |options: &str, word: &str| {
        folder
            .run(&format!("rewrite model.mzn {options}"))
            .exits(0)
            .stdout
            .lines()
            .filter(|line| line.starts_with(word))
            .count()
    };
    for word in ["var ", "constraint "] {
        assert!(count("", word) < count("--pipeline plain", word), "{word}");
    }
    let [with, without] =
        ["", "--pipeline plain"].map(|options| folder.run(&format!("solve model.mzn --json {options}")).json());
    assert_eq!((&with["status"], &with["objective"]), (&"optimal".into(), &without["objective"]));
}

#[test]
fn saturation_leaves_a_linear_model_alone() {
    let profile = Folder::with_example().run("rewrite model.mzn data.dzn --profile").exits(0).says("profile of unroll");
    assert!(!profile.stderr.contains("saturate"));
}

/// A rule file of the user's waives the screen, so `linearise` then runs on every part.
#[test]
fn the_screen_passes_only_what_linearise_leaves_alone() {
    let folder = Folder::new();
    folder.write("idle.acd", "never_used <=> true.");
    for name in ["cutting-stock.mzn", "p-median.mzn", "trucking.zinc", "level-packing.zinc", "rostering.mzn"] {
        let data = format!("{}.dzn", name.split('.').next().unwrap());
        for file in [name, &data] {
            folder.write(file, fs::read(repository(&format!("examples/{file}"))).unwrap());
        }
        let rows = |options: &str| {
            let text = folder.run(&format!("rewrite {name} {data} {options}")).exits(0).stdout;
            text.lines().map(String::from).collect::<std::collections::BTreeSet<_>>()
        };
        assert_eq!(rows(""), rows("--rules linearise=idle.acd"), "{name}");
    }
}
