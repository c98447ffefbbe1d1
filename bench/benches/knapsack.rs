//! One call of the knapsack pricer, on duals like those late in column generation: close to the items' sizes.

use criterion::{Criterion, criterion_group, criterion_main};
use fastrand::Rng;
use spelter_solvers::{Effort, Pair, Part, PricingRequest, Registry, Row, Settings, Variable};

/// A family of pricing problems.
struct Family {
    name: &'static str,
    items: usize,
    capacity: u32,
    /// The lightest and the heaviest item, as shares of the capacity.
    weights: (f64, f64),
    copies: f64,
    apart_pairs: usize,
}

const BIN: Family =
    Family { name: "", items: 1000, capacity: 100_000, weights: (0.1, 0.7), copies: 1.0, apart_pairs: 0 };

const FAMILIES: [Family; 7] = [
    Family { name: "cutting stock, 40 items", items: 40, capacity: 10_000, weights: (0.01, 0.5), copies: 50.0, ..BIN },
    Family { name: "120 items, capacity 150", items: 120, capacity: 150, weights: (0.13, 0.67), ..BIN },
    Family { name: "120 items, 100 pairs apart", items: 120, capacity: 150, apart_pairs: 100, ..BIN },
    Family { name: "1,000 items, capacity 100,000", ..BIN },
    Family { name: "1,000 triplet items", weights: (0.25, 0.5), ..BIN },
    Family { name: "1,000 small items", weights: (0.01, 0.2), ..BIN },
    Family { name: "1,000 items, capacity 10^9", capacity: 1_000_000_000, ..BIN },
];

fn price(criterion: &mut Criterion) {
    for family in FAMILIES {
        let (mut random, count, capacity) = (Rng::with_seed(1), family.items, f64::from(family.capacity));
        let (lightest, heaviest) = family.weights;
        let mut weight = || ((lightest + (heaviest - lightest) * random.f64()) * capacity).ceil();
        let weights: Vec<_> = (0..count).map(|_| weight()).collect();
        let costs: Vec<_> = weights.iter().map(|weight| -weight / capacity * (0.99 + 0.02 * random.f64())).collect();
        let pairs: Vec<_> =
            (0..family.apart_pairs).map(|_| Pair::Apart(random.usize(..count), random.usize(..count))).collect();
        let item = Variable { name: String::new(), lower: 0.0, upper: family.copies, integer: true };
        let row = Row { terms: weights.into_iter().enumerate().collect(), lower: f64::NEG_INFINITY, upper: capacity };
        let block = Part { variables: vec![item; count], rows: vec![row], constraints: Vec::new() };
        let settings = Settings::default();
        let mut pricer = Registry::standard().pricer("knapsack", &block, &settings).expect("one row is a knapsack");
        let request = PricingRequest {
            costs: &costs,
            threshold: -1.0,
            lower: &vec![0.0; count],
            upper: &vec![family.copies; count],
            pairs: &pairs,
            effort: Effort::Exact,
            max_columns: count.min(200),
            stop: &settings.stop,
        };
        criterion
            .bench_function(&format!("knapsack/{}", family.name), |bencher| bencher.iter(|| pricer.price(&request)));
    }
}

criterion_group!(benches, price);
criterion_main!(benches);
