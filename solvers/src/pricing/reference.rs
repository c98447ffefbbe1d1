//! Random blocks and requests, and enumeration to check any pricer against.

use fastrand::Rng;

use super::{is_binary, keeps_pair};
use crate::{Effort, Pair, Part, Pricer, PricingRequest, Registry, Row, Settings, Stop, Terms, Variable};

pub(crate) fn integer(lower: f64, upper: f64) -> Variable {
    Variable { name: String::new(), lower, upper, integer: true }
}

pub(crate) fn at_most(terms: Terms, upper: f64) -> Row {
    Row { terms, lower: f64::NEG_INFINITY, upper }
}

pub(crate) fn at_least(terms: Terms, lower: f64) -> Row {
    Row { terms, lower, upper: f64::INFINITY }
}

pub(crate) fn part(variables: Vec<Variable>, rows: Vec<Row>) -> Part {
    Part { variables, rows, constraints: Vec::new() }
}

pub(crate) fn pricer(name: &str, block: &Part) -> Box<dyn Pricer> {
    Registry::standard().pricer(name, block, &Settings::default()).unwrap_or_else(|why| panic!("{why}: {block:?}"))
}

/// Mostly 0/1 variables, and some with other small ranges.
pub(crate) fn random_variables(random: &mut Rng, count: usize) -> Vec<Variable> {
    let mut variable = || match random.u8(..4) {
        0 => {
            let lower = f64::from(random.i32(-2..=1));
            integer(lower, lower + f64::from(random.i32(0..=4)))
        }
        _ => integer(0.0, 1.0),
    };
    (0..count).map(|_| variable()).collect()
}

/// A row of any sense, with coefficients in multiples of `unit`, that is near to tight at some point.
pub(crate) fn random_row(random: &mut Rng, variables: &[Variable], largest: i64, unit: f64) -> Row {
    let least = if random.bool() { 0 } else { -largest };
    let whole: Vec<_> = variables.iter().map(|_| random.i64(least..=largest)).collect();
    let at = |(variable, weight): (&Variable, &i64)| weight * random.i64(variable.lower as i64..=variable.upper as i64);
    let side = variables.iter().zip(&whole).map(at).sum::<i64>() + random.i64(-1..=1) * random.i64(0..=1);
    let terms = whole.iter().map(|&weight| weight as f64 * unit).enumerate().filter(|term| term.1 != 0.0).collect();
    match random.u8(..6) {
        0 => Row { terms, lower: side as f64 * unit, upper: (side + random.i64(0..=1) * largest / 3) as f64 * unit },
        1 | 2 => at_least(terms, side as f64 * unit),
        _ => at_most(terms, side as f64 * unit),
    }
}

/// Every solution of a part with small domains.
pub(crate) fn solutions(part: &Part) -> Vec<Vec<f64>> {
    let mut points = vec![Vec::new()];
    for variable in &part.variables {
        let values = variable.lower as i64..=variable.upper as i64;
        let extend =
            |point: &Vec<f64>| values.clone().map(|value| [&point[..], &[value as f64]].concat()).collect::<Vec<_>>();
        points = points.iter().flat_map(extend).collect();
    }
    points.retain(|point| part.check(point).is_ok());
    points
}

/// A request that owns its data.
#[derive(Debug)]
pub(crate) struct Question {
    pub costs: Vec<f64>,
    pub threshold: f64,
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    pub pairs: Vec<Pair>,
    pub effort: Effort,
    pub max_columns: usize,
    pub stop: Stop,
}

impl Question {
    /// Asks for the cheapest solution of the whole block.
    pub fn plain(block: &Part, costs: Vec<f64>) -> Self {
        let (lower, upper) = block.variables.iter().map(|variable| (variable.lower, variable.upper)).unzip();
        let (threshold, effort, stop) = (f64::INFINITY, Effort::Exact, Stop::default());
        Self { costs, threshold, lower, upper, pairs: Vec::new(), effort, max_columns: 10, stop }
    }

    pub fn random(random: &mut Rng, block: &Part) -> Self {
        let (count, whole) = (block.variables.len(), random.bool());
        let mut cost = || if whole { f64::from(random.i32(-6..=3)) } else { 9.0 * random.f64() - 6.0 };
        let mut question = Self::plain(block, (0..count).map(|_| cost()).collect());
        for _ in 0..random.usize(..3) {
            let index = random.usize(..count);
            let value = random.i64(question.lower[index] as i64..=question.upper[index] as i64) as f64;
            *if random.bool() { &mut question.lower[index] } else { &mut question.upper[index] } = value;
        }
        let binary: Vec<_> = (0..count).filter(|&index| is_binary(&block.variables[index])).collect();
        for _ in 0..if binary.is_empty() { 0 } else { random.usize(..4) } {
            let (a, b) = (binary[random.usize(..binary.len())], binary[random.usize(..binary.len())]);
            question.pairs.push(if random.u8(..3) == 0 { Pair::Together(a, b) } else { Pair::Apart(a, b) });
        }
        question.threshold = if random.bool() { f64::INFINITY } else { f64::from(random.i32(-12..4)) - 1e-4 };
        question.effort = if random.u8(..4) == 0 { Effort::Heuristic } else { Effort::Exact };
        question.max_columns = random.usize(1..6);
        question
    }

    pub fn request(&self) -> PricingRequest<'_> {
        let Self { costs, threshold, lower, upper, pairs, effort, max_columns, stop } = self;
        PricingRequest {
            costs,
            threshold: *threshold,
            lower,
            upper,
            pairs,
            effort: *effort,
            max_columns: *max_columns,
            stop,
        }
    }

    fn allows(&self, point: &[f64]) -> bool {
        (0..point.len()).all(|index| (self.lower[index]..=self.upper[index]).contains(&point[index]))
            && self.pairs.iter().all(|&pair| keeps_pair(pair, |index| point[index]))
    }

    fn cost(&self, point: &[f64]) -> f64 {
        point.iter().zip(&self.costs).map(|(value, cost)| value * cost).sum()
    }

    /// Holds the pricer's answer against every promise of [`Priced`](crate::Priced), given the block's solutions.
    pub fn check(&self, pricer: &mut dyn Pricer, block: &Part, solutions: &[Vec<f64>]) {
        self.check_against(pricer, block, self.optimum(solutions));
    }

    /// The least cost of the solutions that the request allows.
    pub fn optimum(&self, solutions: &[Vec<f64>]) -> f64 {
        solutions.iter().filter(|point| self.allows(point)).map(|point| self.cost(point)).fold(f64::INFINITY, f64::min)
    }

    /// Likewise, given the least cost.
    pub fn check_against(&self, pricer: &mut dyn Pricer, block: &Part, optimum: f64) {
        let priced = pricer.price(&self.request()).unwrap_or_else(|fault| panic!("{fault}\n{block:?}\n{self:?}"));
        let context = || format!("optimum {optimum}\n{block:?}\n{self:?}\n{priced:?}");
        let mut cheapest = f64::INFINITY;
        for column in &priced.columns {
            let mut point = vec![0.0; self.costs.len()];
            column.iter().for_each(|&(index, value)| point[index] += value);
            assert!(block.check(&point).is_ok() && self.allows(&point), "a column is no solution: {}", context());
            cheapest = cheapest.min(self.cost(&point));
        }
        assert!(priced.columns.len() <= self.max_columns, "too many columns: {}", context());
        assert!(priced.bound <= optimum + 1e-7, "the bound is not valid: {}", context());
        let settled = priced.bound >= self.threshold || cheapest <= priced.bound + 1e-6;
        assert!(settled || !priced.exact, "not exact: {}", context());
        let answered = priced.bound >= self.threshold || cheapest < self.threshold;
        assert!(answered || self.effort != Effort::Exact, "neither a column nor a proof: {}", context());
    }
}

/// That many seeds, times `SPELTER_TEST_SCALE` if it is set.
pub(crate) fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("SPELTER_TEST_SCALE").map_or(1, |text| text.parse().expect("a whole number"))
}

/// Checks the pricer `name` on a few random requests for each of `count` blocks.
pub(crate) fn check_pricer(name: &str, count: u64, block: impl Fn(&mut Rng) -> Part) {
    for seed in seeds(count) {
        let mut random = Rng::with_seed(seed);
        let block = block(&mut random);
        let (mut pricer, solutions) = (pricer(name, &block), solutions(&block));
        for _ in 0..5 {
            let mut question = Question::random(&mut random, &block);
            if pricer.has_relaxation() && random.u8(..4) == 0 {
                question.effort = Effort::Relaxed;
            }
            question.check(pricer.as_mut(), &block, &solutions);
        }
    }
}
