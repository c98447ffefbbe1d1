//! The engine through its public interface.

mod builtins;
mod context;
mod matcher;
mod propagation;
mod rewriting;
mod runs;
mod scale;
mod syntax;

use proptest::test_runner::{Config as ProptestConfig, RngSeed};
use rewrite_engine::{Host, LoadError, NoHost, NoImports, RewriteError, RuleFile, RuleSet, Run, Store};

/// The same cases in every run, unless `PROPTEST_RNG_SEED` asks for others.
fn seeded(cases: u32) -> ProptestConfig {
    let config = ProptestConfig { cases, failure_persistence: None, ..ProptestConfig::default() };
    let rng_seed = if config.rng_seed == RngSeed::Random { RngSeed::Fixed(1) } else { config.rng_seed };
    ProptestConfig { rng_seed, ..config }
}

fn load(rules: &str, store: &mut Store, host: &dyn Host) -> Result<RuleSet, LoadError> {
    RuleSet::load(&[RuleFile::new("test.acd", rules)], &NoImports, store, host)
}

fn reduce_with(rules: &str, goal: &str, host: &mut dyn Host, run: &mut Run<'_>) -> Result<String, RewriteError> {
    let mut store = Store::new();
    let rules = load(rules, &mut store, host).unwrap_or_else(|error| panic!("{error}"));
    let goal = store.parse(goal).unwrap_or_else(|error| panic!("{error}"));
    rules.normalise(goal, &mut store, host, run).map(|result| store.display(result).to_string())
}

fn reduce(rules: &str, goal: &str) -> String {
    reduce_with(rules, goal, &mut NoHost, &mut Run::default()).unwrap_or_else(|error| panic!("{goal}: {error}"))
}

/// Checks the printed normal form of each goal.
#[track_caller]
fn check(rules: &str, cases: &[(&str, &str)]) {
    for (goal, expected) in cases {
        assert_eq!(reduce(rules, goal), *expected, "goal {goal}");
    }
}
