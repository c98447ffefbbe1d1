use fastrand::Rng;

use crate::pricing::reference::*;
use crate::{MipAnswer, MipRequest, Part, Registry, Row, Settings, Status, Variable};

const BACKENDS: &[&str] = if cfg!(feature = "cbc") { &["highs", "cbc"] } else { &["highs"] };

fn minimise(name: &str, part: &Part, costs: &[f64], settings: &Settings) -> MipAnswer {
    let request = MipRequest { part, costs, start: None, cutoff: f64::INFINITY, node_limit: None, settings };
    Registry::standard().mip(name).unwrap().minimise(&request, &mut |_| {}).unwrap()
}

fn random_block(random: &mut Rng, largest: i64) -> Part {
    let count = random.usize(1..8);
    let variables = random_variables(random, count);
    let rows = (0..random.usize(..4)).map(|_| random_row(random, &variables, largest, 1.0)).collect();
    part(variables, rows)
}

#[test]
fn pricers_agree_with_enumeration() {
    BACKENDS.iter().for_each(|name| check_pricer(name, 60, |random| random_block(random, 9)));
}

#[test]
fn huge_coefficients_give_no_wrong_answer() {
    BACKENDS.iter().for_each(|name| check_pricer(name, 20, |random| random_block(random, 100_000_000_000)));
}

#[test]
fn optima_agree_with_enumeration() {
    for (seed, name) in (0..60).flat_map(|seed| BACKENDS.iter().map(move |name| (seed, name))) {
        let mut random = Rng::with_seed(seed);
        let block = random_block(&mut random, 9);
        let costs = Question::random(&mut random, &block).costs;
        let cost = |point: &Vec<f64>| point.iter().zip(&costs).map(|(value, cost)| value * cost).sum::<f64>();
        let optimum = solutions(&block).iter().map(cost).reduce(f64::min);
        let answer = minimise(name, &block, &costs, &Settings::default());
        assert_eq!(answer.status, Status::of(true, optimum.is_some()), "{name} {seed}");
        assert!((answer.values.as_ref().map_or(0.0, cost) - optimum.unwrap_or(0.0)).abs() < 1e-7, "{name} {seed}");
    }
}

/// `a + 7 <= b or b + 5 <= a`, with both at least 3.
fn disjunction(big: f64, integer_times: bool) -> Part {
    let time = Variable { integer: integer_times, ..integer(3.0, big) };
    let first = at_most(vec![(0, 1.0), (1, -1.0), (2, big + 7.0)], big);
    let second = at_most(vec![(1, 1.0), (0, -1.0), (2, -big - 5.0)], -5.0);
    part(vec![time.clone(), time, integer(0.0, 1.0)], vec![first, second])
}

#[test]
fn a_big_m_cannot_switch_a_row_off() {
    for name in BACKENDS {
        for (big, integer_times) in [(1e6, true), (1e8, true), (1e8, false), (1e12, true), (1e12, false)] {
            for (costs, optimum) in [([1.0, 1.0, 0.0], 11.0), ([-1.0, -1.0, 0.0], 5.0 - 2.0 * big)] {
                let answer = minimise(name, &disjunction(big, integer_times), &costs, &Settings::default());
                assert_eq!((answer.status, answer.bound), (Status::Optimal, optimum), "{name} {big} {integer_times}");
            }
        }
    }
}

#[test]
fn an_unbounded_block_gives_a_whole_ray_and_a_column() {
    let block = part(
        vec![integer(0.0, f64::INFINITY); 2],
        vec![Row { terms: vec![(0, 2.0), (1, -3.0)], lower: 1.0, upper: 1.0 }],
    );
    for name in BACKENDS {
        let mut pricer = pricer(name, &block);
        let priced = pricer.price(&Question::plain(&block, vec![-1.0, 1.0]).request()).unwrap();
        assert_eq!((priced.rays, priced.columns.len()), (vec![vec![(0, 3.0), (1, 2.0)]], 1), "{name}");
        Question::plain(&block, vec![-1.0, 2.0]).check_against(pricer.as_mut(), &block, 0.0);
    }
}

#[test]
fn a_ray_without_a_solution_is_infeasible() {
    let odd = Row { terms: vec![(1, 2.0), (2, 2.0)], lower: 1.0, upper: 1.0 };
    let block = part(vec![integer(0.0, f64::INFINITY), integer(0.0, 3.0), integer(0.0, 3.0)], vec![odd]);
    for name in BACKENDS {
        assert_eq!(minimise(name, &block, &[-1.0, 0.0, 0.0], &Settings::default()).status, Status::Infeasible);
    }
}

#[test]
fn continuous_and_empty_models_are_solved() {
    let share = Variable { integer: false, ..integer(0.0, 9.0) };
    let linear = part(vec![share; 2], vec![at_least(vec![(0, 2.0), (1, 4.0)], 3.0)]);
    for name in BACKENDS {
        assert_eq!(minimise(name, &linear, &[1.0, 1.0], &Settings::default()).values, Some(vec![0.0, 0.75]));
        assert_eq!(minimise(name, &Part::default(), &[], &Settings::default()).status, Status::Optimal);
        let broken = part(Vec::new(), vec![at_least(Vec::new(), 1.0)]);
        assert_eq!(minimise(name, &broken, &[], &Settings::default()).status, Status::Infeasible);
    }
}

#[test]
fn a_stop_is_never_taken_for_a_proof() {
    let mut random = Rng::with_seed(3);
    let mut row = || {
        let terms: Vec<_> = (0..40).map(|index| (index, f64::from(random.i32(1..100)))).collect();
        let side = (terms.iter().map(|term| term.1).sum::<f64>() / 2.0).floor();
        Row { terms, lower: side, upper: side }
    };
    let market_split = part(vec![integer(0.0, 1.0); 40], (0..5).map(|_| row()).collect());
    let settings = Settings::default();
    settings.stop.request();
    for name in BACKENDS {
        assert_eq!(minimise(name, &market_split, &[1.0; 40], &settings).status, Status::Unknown);
    }
}
