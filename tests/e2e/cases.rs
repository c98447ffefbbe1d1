//! Runs each folder of `tests/cases`.

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::{Finished, Folder, repository, run, spelter};

struct Case {
    folder: PathBuf,
    /// The names of the files in the folder, in order.
    names: Vec<String>,
    model: String,
    text: String,
}

#[test]
fn every_case_gives_what_it_expects() {
    let wanted = std::env::var("SPELTER_CASE").unwrap_or_default();
    let cases = repository("tests/cases");
    let mut names = names_in(&cases);
    names.retain(|name| name.contains(&wanted));
    assert!(!names.is_empty(), "there is no such case");
    names.retain(|name| {
        eprintln!("case {name}");
        std::panic::catch_unwind(|| Case::read(cases.join(name)).check()).is_err()
    });
    assert!(names.is_empty(), "these cases failed: {names:?}");
}

fn names_in(folder: &Path) -> Vec<String> {
    let mut names: Vec<_> =
        fs::read_dir(folder).unwrap().map(|e| e.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

impl Case {
    fn read(folder: PathBuf) -> Case {
        let names = names_in(&folder);
        let model = names.iter().find(|name| name.starts_with("model.") && !is_data(name)).expect("a model").clone();
        let text = String::from_utf8_lossy(&fs::read(folder.join(&model)).unwrap()).into_owned();
        Case { folder, names, model, text }
    }

    /// What follows `key:` on each comment line that has it, in a model or in an LP or MPS file.
    fn lines(&self, key: &str) -> Vec<&str> {
        let comments = self.text.lines().filter_map(|line| line.strip_prefix(['%', '\\', '*']));
        comments.filter_map(|line| Some(line.trim().strip_prefix(key)?.strip_prefix(':')?.trim())).collect()
    }

    fn run(&self, subcommand: &str, more: &[&str]) -> Finished {
        let mut command = spelter(&self.folder, [subcommand, &self.model]);
        command.args(self.names.iter().filter(|name| is_data(name)));
        if subcommand != "check" {
            command.args(self.lines("options").into_iter().flat_map(str::split_whitespace));
        }
        run(command.args(more))
    }

    fn check(&self) {
        let scratch = Folder::new();
        for also in [""].into_iter().chain(self.lines("also")) {
            eprintln!("  with options [{also}]");
            let words: Vec<_> = ["--json", "-t", "120s"].into_iter().chain(also.split_whitespace()).collect();
            let mut finished = self.run("solve", &words);
            if also.is_empty() {
                finished = self.lines("says").into_iter().fold(finished, Finished::says);
            }
            let stored = scratch.write("answer.json", &finished.stdout).path("answer.json");
            if self.check_answer(finished) {
                self.run("check", &["--solution", stored.to_str().unwrap()]).exits(0);
            }
        }
        for name in &self.names {
            if name == "stdout.txt" {
                self.check_snapshot(name, self.run("solve", &[]));
            } else if let Some(stage) = name.strip_prefix("to-").and_then(|rest| rest.strip_suffix(".txt")) {
                eprintln!("  after the stage {stage}");
                scratch.write("printed.zinc", self.check_snapshot(name, self.run("rewrite", &["--to", stage])));
                self.check_answer(scratch.run("solve printed.zinc --json -t 120s"));
            }
        }
    }

    /// Returns whether there is a solution.
    fn check_answer(&self, finished: Finished) -> bool {
        let expected = *self.lines("expect").first().expect("an `expect:` line");
        let (status, detail) = expected.split_once(' ').unwrap_or((expected, ""));
        if status == "error" {
            assert_eq!(finished.exits(1).says(detail).stdout, "");
            return false;
        }
        let answer = finished.json();
        assert_eq!(answer["status"], status, "{answer}");
        if !detail.is_empty() {
            let error = answer["objective"].as_f64().unwrap() - detail.parse::<f64>().unwrap();
            assert!(error.abs() < 1e-5, "expected {detail} in {answer}");
        }
        !answer["solution"].is_null()
    }

    fn check_snapshot(&self, name: &str, finished: Finished) -> String {
        let (path, printed) = (self.folder.join(name), finished.exits(0).stdout);
        if std::env::var_os("SPELTER_BLESS").is_some() {
            fs::write(&path, &printed).unwrap();
        }
        let stored = fs::read_to_string(&path).unwrap();
        assert!(
            printed == stored,
            "{name} differs (SPELTER_BLESS=1 accepts this). It held:\n{stored}\nNow:\n{printed}"
        );
        printed
    }
}

fn is_data(name: &str) -> bool {
    [".dzn", ".json", ".dec"].iter().any(|ending| name.ends_with(ending))
}
