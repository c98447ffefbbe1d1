//! The bare rewriting engine: loading rules, and normalising a goal that is already in the store.

use criterion::{BatchSize, Criterion, criterion_group, criterion_main};
use rewrite_engine::{NoHost, NoImports, RuleFile, RuleSet, Run, Store};
use spelter_bench::rewriting;

fn load(file: &RuleFile, store: &mut Store) -> RuleSet {
    RuleSet::load(std::slice::from_ref(file), &NoImports, store, &NoHost).expect("the rules are valid")
}

fn loading(criterion: &mut Criterion) {
    let rule = |number| {
        format!(
            "% Why rule {number} holds.\nrule_{number} @ holds(G, f{number}(X, [Y | Ys])) <=> is_int(X) /\\ X $> 0 |\n\
             holds(G, X * Y + g(Ys) <= {number}).\n\n"
        )
    };
    let file = RuleFile::new("generated.acd", (0..500).map(rule).collect::<String>());
    criterion.bench_function("engine/load 500 rules in 2000 lines", |bencher| {
        bencher.iter(|| load(&file, &mut Store::new()))
    });
}

fn normalising(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("engine");
    group.sample_size(20);
    for workload in [
        rewriting::insertion_sort(1000),
        rewriting::written_sum(10_000),
        rewriting::prime_sieve(1000),
        rewriting::substitution(10_000),
    ] {
        let mut store = Store::new();
        let rules = load(&RuleFile::new("workload.acd", workload.rules), &mut store);
        let goal = store.parse(&workload.goal).expect("the goal is valid");
        let normalise =
            |store: &mut Store| rules.normalise(goal, store, &mut NoHost, &mut Run::default()).expect("it ends");
        group.bench_function(&workload.name, |bencher| {
            bencher.iter_batched_ref(|| store.clone(), normalise, BatchSize::LargeInput)
        });
    }
    group.finish();
}

criterion_group!(benches, loading, normalising);
criterion_main!(benches);
