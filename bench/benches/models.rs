//! Whole models: from the files to the design model, and from the files to a checked optimum.

use std::path::Path;
use std::time::Duration;

use criterion::{Criterion, criterion_group, criterion_main};
use spelter::{Answer, Problem, Status};

const EXAMPLES: [&str; 4] = ["cutting-stock.mzn", "trucking.zinc", "level-packing.zinc", "generalised-assignment.mzn"];

fn example(model: &str) -> Problem {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples").join(model);
    Problem::new(&path).data(path.with_extension("dzn"))
}

/// Cutting stock with `scale` times the demand, and so `scale` times the rolls.
fn scaled_cutting_stock(scale: usize) -> Problem {
    let demand = [5, 4, 7, 6, 8, 5, 9, 6].map(|pieces| pieces * scale);
    let data = format!("roll = 250; width = [138, 121, 104, 87, 73, 66, 52, 41]; demand = {demand:?};");
    let model = Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples/cutting-stock.mzn");
    Problem::new(model).configure(|options| options.data_text.push(data))
}

fn prove(problem: &Problem) -> Answer {
    let answer = problem.solve().expect("the example is valid");
    assert_eq!(answer.status, Status::Optimal);
    answer
}

/// The time of `runs` solves, of which only the part that `seconds` picks counts.
fn time_of(problem: &Problem, runs: u64, seconds: fn(&Answer) -> f64) -> Duration {
    Duration::from_secs_f64((0..runs).map(|_| seconds(&prove(problem))).sum())
}

fn rewriting(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("rewrite");
    for model in EXAMPLES {
        let problem = example(model);
        group.sample_size(10).bench_function(model, |bencher| {
            bencher.iter_custom(|runs| time_of(&problem, runs, |answer| answer.statistics.rewrite_seconds))
        });
    }
    group.finish();
}

fn solving(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("solve");
    for model in EXAMPLES {
        let problem = example(model);
        group.sample_size(10).bench_function(model, |bencher| bencher.iter(|| prove(&problem)));
    }
    group.finish();
}

/// Rewriting and solving must not grow with the number of identical blocks. Only the answer's check does.
fn scaling(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("demand");
    let unchecked = |answer: &Answer| answer.statistics.rewrite_seconds + answer.statistics.solve_seconds;
    for scale in [1, 100] {
        let problem = scaled_cutting_stock(scale);
        group.sample_size(10).bench_function(format!("times {scale}"), |bencher| {
            bencher.iter_custom(|runs| time_of(&problem, runs, unchecked))
        });
    }
    group.finish();
}

criterion_group!(benches, rewriting, solving, scaling);
criterion_main!(benches);
