//! Random models, solved in random ways, against enumeration.
//!
//! `SPELTER_SEEDS=20000` runs more seeds, and `SPELTER_SEEDS=7..8` only some.

use std::collections::BTreeSet;
use std::ops::Range;

use fastrand::Rng;
use spelter_solvers::*;

use crate::models::Log;
use crate::{draw, enumeration};

const ALWAYS_VALID: &[&str] = &["std_split", "generic_split", "condition_split"];

pub fn seeds() -> Range<u64> {
    let text = std::env::var("SPELTER_SEEDS").unwrap_or_else(|_| "300".to_owned());
    let (first, end) = text.split_once("..").unwrap_or(("0", &text));
    first.parse().unwrap()..end.parse().unwrap()
}

/// Solves `model` in some way, and holds all that is reported against `optimum`.
fn compare(seed: u64, random: &mut Rng, model: &DesignModel, rules: &[&str], expected: (Status, Option<f64>)) {
    let mut model = if random.u8(..4) == 0 { draw::disaggregated(model) } else { model.clone() };
    let (settings, mut log) = (draw::method(random, &mut model, rules), Log::default());
    let context = || format!("seed {seed}\n{model:?}\n{:?}", settings.switches);
    let outcome = solve(&model, &Registry::standard(), &settings, &mut log)
        .unwrap_or_else(|error| panic!("{error}: {}", context()));
    assert_eq!(outcome.status, expected.0, "{:?} {}", log.warnings, context());
    for solution in log.solutions.iter().chain(&outcome.solution) {
        assert!(model.check(solution).is_ok(), "{}", context());
    }
    let (Status::Optimal, Some(optimum)) = expected else { return };
    assert!(
        (outcome.objective.unwrap() - optimum).abs() < 1e-4,
        "{:?} for {optimum}: {}",
        outcome.objective,
        context()
    );
    let sign = if model.objective.sense == Sense::Maximise { -1.0 } else { 1.0 };
    for bound in log.bounds.iter().chain(&outcome.bound).chain(&outcome.statistics.root_bound) {
        assert!(sign * (bound - optimum) < 1e-4, "bound {bound} for {optimum}: {}", context());
    }
}

fn against_enumeration(draw: fn(&mut Rng) -> DesignModel, rules: &[&str]) {
    for seed in seeds() {
        let random = &mut Rng::with_seed(seed);
        let model = draw(random);
        let optimum = enumeration::optimum(&model);
        let status = match optimum {
            None => Status::Infeasible,
            Some(_) if model.objective.sense == Sense::Satisfy => Status::Feasible,
            Some(_) => Status::Optimal,
        };
        (0..3).for_each(|_| compare(seed, random, &model, rules, (status, optimum)));
    }
}

#[test]
fn general_models_match_enumeration() {
    against_enumeration(draw::general, ALWAYS_VALID);
}

#[test]
fn packing_models_match_enumeration() {
    against_enumeration(draw::packing, &["std_split", "generic_split", "condition_split", "special_split"]);
}

#[test]
fn continuous_and_unbounded_models_match_a_mip_solver() {
    for seed in seeds().step_by(3) {
        let random = &mut Rng::with_seed(seed);
        let model = draw::loosened(random);
        let Flat { part: master, objective, .. } = model.flatten();
        let mut flat = DesignModel { master, objective, ..DesignModel::default() };
        flat.strategy.solver = "highs".to_owned();
        let reference = solve(&flat, &Registry::standard(), &Settings::default(), &mut ()).unwrap();
        compare(seed, random, &model, ALWAYS_VALID, (reference.status, reference.objective));
    }
}

#[test]
fn all_solutions_are_listed_once() {
    for seed in seeds().step_by(3) {
        let random = &mut Rng::with_seed(seed);
        let mut model = draw::general(random);
        model.objective = Objective::default();
        model.strategy.distinct = (0..model.master.variables.len().min(3)).collect();
        let key = |values: &[f64]| values.iter().take(3).map(|&value| value as i64).collect::<Vec<_>>();
        let expected: BTreeSet<_> = enumeration::solutions(&model).iter().map(|values| key(values)).collect();
        let (settings, mut log) =
            (Settings { all_solutions: true, ..draw::method(random, &mut model, ALWAYS_VALID) }, Log::default());
        solve(&model, &Registry::standard(), &settings, &mut log).unwrap();
        let mut listed: Vec<_> = log.solutions.iter().map(|solution| key(&solution.master)).collect();
        listed.sort();
        assert_eq!(listed, Vec::from_iter(expected), "seed {seed}");
    }
}
