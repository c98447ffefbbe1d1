//! Every master against HiGHS, over random edits of random linear programs.

use fastrand::Rng;
use spelter_solvers::*;

use crate::models::INFINITY;
use crate::random::seeds;

fn bounds(random: &mut Rng) -> (f64, f64) {
    let (low, high) = (f64::from(random.i32(-3..=1)), f64::from(random.i32(1..=6)));
    let choices =
        [(low, high), (low, high), (0.0, high), (0.0, INFINITY), (-INFINITY, high), (low, low), (-INFINITY, INFINITY)];
    choices[random.usize(..choices.len())]
}

fn entries(random: &mut Rng, count: usize) -> Terms {
    let entries = (0..count).map(|index| (index, f64::from(random.i32(-4..=4) * random.i32(0..=1))));
    entries.filter(|entry| entry.1 != 0.0).collect()
}

/// Makes one edit, which depends only on `random` and the size.
fn edit(solver: &mut dyn LinearSolver, random: &mut Rng, (rows, columns): &mut (usize, usize)) {
    let (lower, upper) = bounds(random);
    match random.u8(..12) {
        0..=2 => {
            solver.add_rows(&[Row { terms: entries(random, *columns), lower, upper }]);
            *rows += 1;
        }
        3 if *rows > 0 => {
            solver.remove_rows(&[random.usize(..*rows)]);
            *rows -= 1;
        }
        4 if *columns > 0 => {
            solver.remove_columns(&[random.usize(..*columns)]);
            *columns -= 1;
        }
        5 if *rows > 0 => solver.set_row_bounds(random.usize(..*rows), lower, upper),
        6 if *columns > 0 => solver.set_column_bounds(random.usize(..*columns), lower, upper),
        7 => solver.set_costs(&(0..*columns).map(|_| f64::from(random.i32(-3..=6))).collect::<Vec<_>>()),
        _ => {
            solver.add_columns(&[LpColumn {
                cost: f64::from(random.i32(-3..=6)),
                lower,
                upper,
                entries: entries(random, *rows),
            }]);
            *columns += 1;
        }
    }
}

/// The optimum after each edit: infinite if there is none.
fn optima(name: &str, seed: u64) -> Vec<f64> {
    let mut solver = Registry::standard().master(name, &Settings::default()).unwrap();
    let (random, mut size) = (&mut Rng::with_seed(seed), (0, 0));
    let mut step = |_| {
        edit(solver.as_mut(), random, &mut size);
        match solver.solve(&Stop::default()).unwrap_or_else(|fault| panic!("{name}, seed {seed}: {fault}")) {
            LpResult::Optimal(solution) => solution.objective,
            LpResult::Infeasible => INFINITY,
            LpResult::Unbounded => -INFINITY,
            other => panic!("{name}, seed {seed}: {other:?}"),
        }
    };
    (0..30).map(&mut step).collect()
}

#[test]
fn the_masters_agree() {
    for seed in seeds().step_by(2) {
        let reference = optima("highs", seed);
        for name in if cfg!(feature = "cbc") { &["simplex", "cbc"][..] } else { &["simplex"] } {
            let found = optima(name, seed);
            let agree = found.iter().zip(&reference).all(|(a, b)| a == b || (a - b).abs() < 1e-6);
            assert!(agree, "{name}, seed {seed}:\n{found:?}\n{reference:?}");
        }
    }
}
