//! The pricers that know a block's structure, and the choice among them.

mod cases;
mod knapsack;
mod levels;
mod listed;
#[cfg(test)]
pub(crate) mod reference;
#[cfg(test)]
mod tests;

use cases::Cases;
use knapsack::{Knapsack, SideRows};
use levels::Levels;
use listed::Listed;

use crate::check::dot;
use crate::mip::{Highs, MipPricer};
use crate::{Pair, Part, Pricer, PricingRequest, Refusal, Registry, Row, Settings, Solver, Terms, Variable};

/// Adds `knapsack` and `auto`, and the default pricer under the names `mip` and `lp`.
pub(crate) fn register(registry: &mut Registry) {
    registry.register(Solver::new("mip", "The default MIP solver").with_pricer(default_mip));
    registry.register(Solver::new("lp", "The default master").with_pricer(default_mip));
    registry
        .register(Solver::new("knapsack", "Prices one row, with or without a set-up variable").with_pricer(one_row));
    registry.register(Solver::new("auto", "The fastest pricer that accepts the block").with_pricer(auto));
}

fn one_row(block: &Part, settings: &Settings) -> Result<Box<dyn Pricer>, Refusal> {
    let recognise = |part: &Part| Knapsack::boxed(part, &block.variables, SideRows::Refused, settings);
    Ok(Box::new(Cases::new(block, &recognise)?))
}

fn auto(block: &Part, settings: &Settings) -> Result<Box<dyn Pricer>, Refusal> {
    let recognise = |part: &Part| {
        Knapsack::boxed(part, &block.variables, SideRows::Accepted, settings).or_else(|_| Levels::boxed(part, settings))
    };
    match Cases::new(block, &recognise) {
        Ok(cases) => Ok(Box::new(cases)),
        Err(_) => unstructured(block, settings),
    }
}

fn unstructured(block: &Part, settings: &Settings) -> Result<Box<dyn Pricer>, Refusal> {
    match Listed::new(block) {
        Some(listed) => Ok(Box::new(listed)),
        None => MipPricer::boxed(Highs, block, settings),
    }
}

/// Nested knapsacks have so weak a linear relaxation that HiGHS takes seconds over twenty items.
fn default_mip(block: &Part, settings: &Settings) -> Result<Box<dyn Pricer>, Refusal> {
    let recognise = |part: &Part| match Knapsack::boxed(part, &block.variables, SideRows::Refused, settings) {
        Ok(_) => Err(Refusal("one row is no trouble to a MIP solver".to_owned())),
        Err(_) => Levels::boxed(part, settings),
    };
    Cases::new(block, &recognise).map_or_else(|_| unstructured(block, settings), |cases| Ok(Box::new(cases)))
}

pub(crate) fn is_binary(variable: &Variable) -> bool {
    variable.integer && variable.lower == 0.0 && variable.upper == 1.0
}

pub(crate) fn cost_of(column: &[(usize, f64)], request: &PricingRequest) -> f64 {
    dot(column, request.costs)
}

/// The values that are not zero.
pub(crate) fn sparse(values: &[f64]) -> Terms {
    values.iter().copied().enumerate().filter(|term| term.1 != 0.0).collect()
}

pub(crate) fn keeps_pair(pair: Pair, value: impl Fn(usize) -> f64) -> bool {
    match pair {
        Pair::Together(a, b) => value(a) == value(b),
        Pair::Apart(a, b) => value(a) + value(b) <= 1.0,
    }
}

/// The row that says what `pair` does, unless it says nothing.
pub(crate) fn pair_row(pair: Pair) -> Option<Row> {
    let at_most_one = |terms| Row { terms, lower: f64::NEG_INFINITY, upper: 1.0 };
    match pair {
        Pair::Together(a, b) if a == b => None,
        Pair::Together(a, b) => Some(Row { terms: vec![(a, 1.0), (b, -1.0)], lower: 0.0, upper: 0.0 }),
        Pair::Apart(a, b) if a == b => Some(at_most_one(vec![(a, 2.0)])),
        Pair::Apart(a, b) => Some(at_most_one(vec![(a, 1.0), (b, 1.0)])),
    }
}
