//! The paper's instances, held against their known bounds. The instances are not in the repository.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::support::{binary, paper_data, repository, run, spelter};

fn solve(model: &str, instance: &Path, options: &[&str]) -> Value {
    let mut command = spelter(&repository("bench/models"), ["solve", model, "--json", "-t", "120s"]);
    run(command.arg(instance).args(options)).json()
}

/// Proves each instance in `folder` whose name passes `wanted`, and returns how many there were.
fn prove(data: &Path, model: &str, folder: &str, wanted: impl Fn(&str) -> bool) -> usize {
    let table = fs::read_to_string(data.join("bounds.tsv")).unwrap();
    let fields = table.lines().skip(1).map(|line| line.split('\t').collect::<Vec<_>>());
    let bounds: HashMap<_, _> = fields.map(|f| (f[0], f[1].parse::<f64>().unwrap()..=f[2].parse().unwrap())).collect();
    let name = |path: &Path| path.file_stem().unwrap().to_str().unwrap().to_owned();
    let mut instances: Vec<PathBuf> = fs::read_dir(data.join(folder)).unwrap().map(|e| e.unwrap().path()).collect();
    instances.retain(|path| wanted(&name(path)));
    for path in &instances {
        let (name, answer) = (name(path), solve(model, path, &[]));
        assert_eq!(answer["status"], "optimal", "{name}");
        assert!(
            bounds[name.as_str()].contains(&answer["objective"].as_f64().unwrap()),
            "{name}: {}",
            answer["objective"]
        );
    }
    instances.len()
}

#[test]
fn trucking_reaches_the_known_optima() {
    let Some(data) = paper_data("trucking") else { return };
    assert_eq!(prove(&data, "trucking.mzn", "trucking", |_| true), 15);
    assert_eq!(prove(&data, "trucking-sets.zinc", "trucking-sets", |_| true), 5);
}

#[test]
fn trucking_has_the_root_bounds_of_table_1() {
    let Some(data) = paper_data("table 1") else { return };
    let table = [(177.0, 220.0), (177.0, 210.0), (177.0, 224.0), (267.0, 324.0), (244.7, 287.0)];
    for (index, (plain, decomposed)) in table.into_iter().enumerate() {
        let instance = data.join(format!("trucking/0{}.dzn", index + 1));
        let root_bound =
            |options| solve("trucking.mzn", &instance, options)["statistics"]["root_bound"].as_f64().unwrap();
        assert!((root_bound(&[]) - decomposed).abs() < 1e-4, "{instance:?}");
        assert!((plain - 1e-4..decomposed).contains(&root_bound(&["--solver", "lp"])), "{instance:?}");
    }
}

#[test]
fn cutting_stock_reaches_the_known_optima() {
    let Some(data) = paper_data("cutting stock") else { return };
    assert_eq!(prove(&data, "cutstock.mzn", "cutstock", |_| true), 120);
}

#[test]
fn small_level_packing_reaches_the_known_optima() {
    let Some(data) = paper_data("level packing") else { return };
    assert_eq!(prove(&data, "level-packing.zinc", "level-packing", |name| name.ends_with("_20_1")), 10);
}

#[test]
fn the_script_reruns_table_1() {
    let Some(data) = paper_data("bench/tables.sh") else { return };
    let out = crate::support::Folder::new();
    let mut script = std::process::Command::new(repository("bench/tables.sh"));
    script.env("SPELTER", binary()).arg("1").arg(data).args(["--time-limit", "1s", "--out"]).arg(out.path(""));
    run(&mut script).exits(0).prints("FD").prints("LP-BB").prints("DW");
    assert_eq!(out.read("results.csv").lines().count(), 1 + 5 * 3);
}
