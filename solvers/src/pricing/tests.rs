use fastrand::Rng;

use super::reference::*;
use crate::{Part, Registry, Row, Settings, Variable};

fn random_knapsack(random: &mut Rng) -> Part {
    let count = random.usize(1..9);
    let variables = random_variables(random, count);
    let largest = [4, 12, 5_000, 1_000_000_000][random.usize(..4)];
    let unit = [1.0, 1.0, 6.0, 0.1, 1.0 / 3.0][random.usize(..if largest > 5_000 { 3 } else { 5 })];
    let row = random_row(random, &variables, largest, unit);
    part(variables, vec![row])
}

/// 0/1 items, and a set-up variable after them.
fn with_set_up(random: &mut Rng) -> Part {
    let count = random.usize(2..9);
    let mut terms: Vec<_> = (0..count).map(|index| (index, f64::from(random.i32(1..10)))).collect();
    terms.push((count, -f64::from(random.i32(5..25))));
    let row = if random.u8(..4) == 0 { at_least(terms, 0.0) } else { at_most(terms, 0.0) };
    let mut rows: Vec<_> = (0..count).map(|index| at_most(vec![(index, 1.0), (count, -1.0)], 0.0)).collect();
    rows.retain(|_| random.bool());
    rows.push(row);
    random.shuffle(&mut rows);
    part(vec![integer(0.0, 1.0); count + 1], rows)
}

#[test]
fn knapsack_agrees_with_enumeration() {
    check_pricer("knapsack", 1500, random_knapsack);
}

#[test]
fn knapsack_takes_a_set_up_variable() {
    check_pricer("auto", 200, with_set_up);
}

#[test]
fn auto_takes_conflict_rows() {
    check_pricer("auto", 300, |random| {
        let mut block = with_set_up(random);
        let count = block.variables.len() - 1;
        for _ in 0..random.usize(1..6) {
            let mut members: Vec<_> = (0..count).map(|index| (index, -2.0)).collect();
            random.shuffle(&mut members);
            members.truncate(random.usize(2..4));
            block.rows.push(at_least(members, -2.0));
        }
        block
    });
}

#[test]
fn auto_takes_dense_conflicts_and_several_packing_rows() {
    check_pricer("auto", 150, |random| {
        let mut variables = vec![integer(0.0, 1.0); 9];
        variables.extend([integer(0.0, 2.0), integer(1.0, 2.0)]);
        let (mut rows, density) = (Vec::new(), random.f64());
        for _ in 0..random.usize(..4) {
            let terms = (0..11).map(|index| (index, f64::from(random.i32(0..9)))).filter(|term| term.1 > 0.0).collect();
            rows.push(at_most(terms, f64::from(random.i32(15..30))));
        }
        let pairs = (0..9).flat_map(|a| (0..a).map(move |b| vec![(a, 1.0), (b, 1.0)]));
        rows.extend(pairs.filter(|_| random.f64() < density).map(|terms| at_most(terms, 1.0)));
        let block = part(variables, rows);
        assert!(pricer("auto", &block).method().starts_with("knapsack"));
        block
    });
}

#[test]
fn listing_agrees_with_enumeration() {
    check_pricer("mip", 200, |random| {
        let variables = random_variables(random, 6);
        let rows = (0..3).map(|_| random_row(random, &variables, 5, 0.1)).collect();
        part(variables, rows)
    });
}

/// The plain dynamic programme, for knapsacks too large to enumerate.
fn least_cost(weights: &[usize], costs: &[f64], capacity: usize) -> f64 {
    let mut least = vec![0.0f64; capacity + 1];
    for (&weight, cost) in weights.iter().zip(costs) {
        (weight..=capacity).rev().for_each(|room| least[room] = least[room].min(least[room - weight] + cost));
    }
    least[capacity]
}

#[test]
fn large_knapsacks_agree_with_the_plain_table_whatever_the_table_limit() {
    for seed in 0..24 {
        let mut random = Rng::with_seed(seed);
        let (count, heaviest, capacity) = if seed % 2 == 0 { (150, 9_000, 20_000) } else { (200, 200, 10_000) };
        let weights: Vec<_> = (0..count).map(|_| random.usize(heaviest / 10..heaviest)).collect();
        let noise = if seed % 3 == 0 { 1.0 } else { 0.05 };
        let costs: Vec<_> =
            weights.iter().map(|&weight| -(weight as f64) * (1.0 + noise * random.f64()) / 1e4).collect();
        let terms = weights.iter().map(|&weight| weight as f64).enumerate().collect();
        let block = part(vec![integer(0.0, 1.0); count], vec![at_most(terms, capacity as f64)]);
        let optimum = least_cost(&weights, &costs, capacity);
        for (knapsack_table, margin) in [(1 << 12, 1e-7), (1 << 24, 1e-7), (1 << 24, -1e-7)] {
            let settings = Settings { knapsack_table, ..Settings::default() };
            let mut pricer = Registry::standard().pricer("knapsack", &block, &settings).unwrap();
            let question = Question { threshold: optimum + margin, ..Question::plain(&block, costs.clone()) };
            question.check_against(pricer.as_mut(), &block, optimum);
        }
    }
}

#[test]
fn one_call_gives_many_columns_that_share_few_items() {
    let mut random = Rng::with_seed(7);
    let weights: Vec<_> = (0..120).map(|_| f64::from(random.i32(20..=100))).collect();
    let costs = weights.iter().map(|weight| -weight / 150.0 - 0.1 * random.f64()).collect();
    let block = part(vec![integer(0.0, 1.0); 120], vec![at_most(weights.into_iter().enumerate().collect(), 150.0)]);
    let question = Question { threshold: -1.0, max_columns: 100, ..Question::plain(&block, costs) };
    let columns = pricer("knapsack", &block).price(&question.request()).unwrap().columns;
    let uses = |item| columns.iter().filter(|column| column.contains(&(item, 1.0))).count();
    assert!(columns.len() >= 30 && (0..120).all(|item| uses(item) <= 4), "{columns:?}");
}

#[test]
fn an_unbounded_cover_is_priced_or_gives_a_ray() {
    let block = part(vec![integer(0.0, f64::INFINITY); 2], vec![at_least(vec![(0, 7.0), (1, 5.0)], 1_000_000_001.0)]);
    let mut pricer = pricer("knapsack", &block);
    Question::plain(&block, vec![7.0, 5.0]).check_against(pricer.as_mut(), &block, 1_000_000_001.0);
    let priced = pricer.price(&Question::plain(&block, vec![1.0, -1.0]).request()).unwrap();
    assert_eq!(
        (priced.rays, priced.bound, priced.columns.is_empty()),
        (vec![vec![(1, 1.0)]], f64::NEG_INFINITY, false)
    );
}

#[test]
fn other_blocks_are_refused_with_the_reason() {
    let named = |name: &str, upper, integer| Variable { name: name.to_owned(), lower: 0.0, upper, integer };
    let reason = |variables: [Variable; 2], rows: Vec<Row>| {
        Registry::standard().pricer("knapsack", &part(variables.into(), rows), &Settings::default()).err().unwrap().0
    };
    let row = |a, b| at_most(vec![(0, a), (1, b)], 9.0);
    let two_rows = reason([named("x", 5.0, true), named("y", 5.0, true)], vec![row(2.0, 3.0), row(3.0, 2.0)]);
    assert!(two_rows.contains("one constraint, and this has 2: one on x, y"), "{two_rows}");
    let float = reason([named("x", 5.0, true), named("y", 5.0, false)], vec![row(2.0, 3.0)]);
    assert!(float.contains("float variable y"), "{float}");
    let unbounded = reason([named("x", f64::INFINITY, true), named("y", f64::INFINITY, true)], vec![row(2.0, -3.0)]);
    assert!(unbounded.contains("bounds x"), "{unbounded}");
}
