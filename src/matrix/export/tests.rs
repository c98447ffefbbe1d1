//! Exports, read back by HiGHS and solved by Gecode.

use std::process::Command;

use spelter_solvers::{Constraint, Objective, Sense};

use super::*;

fn integer(lower: f64, upper: f64) -> Variable {
    Variable { name: "x".to_owned(), lower, upper, integer: true }
}

fn row(lower: f64, terms: &[(usize, f64)], upper: f64) -> Row {
    Row { terms: terms.to_vec(), lower, upper }
}

fn written(model: &DesignModel, format: ExportFormat, extension: &str) -> tempfile::NamedTempFile {
    let mut bytes = Vec::new();
    Export::new(model.clone(), format).unwrap().write(&mut bytes).unwrap().unwrap();
    scratch(extension, &bytes).unwrap()
}

/// How many points of `-1..=3` in each dimension are solutions.
fn count(part: &Part) -> usize {
    let dimensions = part.variables.len() as u32;
    let point = |number: u32| (0..dimensions).map(|at| f64::from(number / 5u32.pow(at) % 5) - 1.0).collect::<Vec<_>>();
    (0..5u32.pow(dimensions)).filter(|&number| part.check(&point(number)).is_ok()).count()
}

#[test]
fn lp_and_mps_files_keep_the_solutions_and_the_objective() {
    let master = Part {
        variables: vec![integer(f64::NEG_INFINITY, 2.0), integer(0.0, f64::INFINITY), integer(-1.0, 1.0)],
        rows: vec![
            row(0.5, &[(0, 1.0 / 3.0), (1, 1.0), (2, -2.0)], 2.5),
            row(-1.0, &[], 1.0),
            row(f64::NEG_INFINITY, &[(0, 1.0)], f64::INFINITY),
        ],
        constraints: Vec::new(),
    };
    let objective = Objective { sense: Sense::Maximise, terms: vec![(0, 1.0), (1, -0.1), (2, 3.0)], constant: -7.0 };
    let mut model = DesignModel { master, objective, ..DesignModel::default() };
    for change in [|_: &mut Part| {}, |part: &mut Part| part.variables[2].lower = 2.0] {
        change(&mut model.master);
        for (format, extension) in [(ExportFormat::Lp, "lp"), (ExportFormat::Mps, "mps")] {
            let (read, warnings) = MipFile::read(written(&model, format, extension).path()).unwrap();
            assert_eq!((count(&read.part), &read.objective), (count(&model.master), &model.objective), "{extension}");
            assert_eq!(warnings, [""; 0]);
        }
    }
}

#[test]
fn gecode_finds_exactly_the_solutions_of_each_constraint() {
    use Constraint::*;
    let range = row(1.0, &[(1, 2.0), (2, -1.0)], 2.0);
    let constraints = [
        Implies { condition: 0, value: false, row: range.clone() },
        Reified { truth: 0, row: range },
        NotEqual { terms: vec![(1, 1.0), (2, 2.0)], value: 3.0 },
        Domain { variable: 3, ranges: vec![(-1, 0), (2, 2)] },
        Domain { variable: 3, ranges: vec![(-5000, -1), (2, 5000)] },
        Times { left: 1, right: 3, result: 2 },
        Divide { left: 3, right: 1, result: 2 },
        Abs { argument: 3, result: 1 },
        Maximum { items: vec![0, 3], result: 1 },
        Minimum { items: vec![2, 3], result: 1 },
        Element { index: 3, items: vec![0, 1], result: 2 },
        AllDifferent { items: vec![0, 1, 3] },
        Table { items: vec![1, 3], tuples: vec![vec![0, -1], vec![2, 3], vec![2, 9]] },
        Cumulative { starts: vec![3, 1], durations: vec![2, 1], usages: vec![0, 2], capacity: 1 },
        Disjunctive { starts: vec![1, 2, 3], durations: vec![1, 2, 1] },
        NoOverlap { origins: vec![vec![0, 1], vec![3, 0]], sizes: vec![vec![1, 2], vec![2, 2]] },
    ];
    let variables = vec![integer(0.0, 1.0), integer(0.0, 3.0), integer(0.0, 3.0), integer(-1.0, 3.0)];
    let rows = vec![row(0.5, &[(1, 1.0), (2, 1.0)], 5.0), row(f64::NEG_INFINITY, &[(1, 0.5), (3, 1.0)], 4.25)];
    for constraint in constraints {
        let master = Part { variables: variables.clone(), rows: rows.clone(), constraints: vec![constraint] };
        let model = DesignModel { master, ..DesignModel::default() };
        let file = written(&model, ExportFormat::FlatZinc, "fzn");
        let Ok(output) = Command::new("fzn-gecode").arg("-a").arg(file.path()).output() else {
            return eprintln!("skipped: fzn-gecode is not installed");
        };
        let text = String::from_utf8_lossy(&output.stdout);
        let solutions: std::collections::BTreeSet<&str> =
            text.split("----------\n").filter(|s| s.contains(';')).collect();
        let context = format!("{:?} {}", model.master.constraints, String::from_utf8_lossy(&output.stderr));
        assert_eq!(solutions.len(), count(&model.master), "{context}");
    }
}
