//! A pricer that lists the solutions of a small block once, and then only scans the list.

use spelter::solvers::{Fault, Pair, Part, Priced, Pricer, PricingRequest, Refusal, Settings};

/// The most assignments that are tried.
const LIMIT: f64 = 1e6;

struct Listing {
    solutions: Vec<Vec<f64>>,
}

/// Called once for each class of blocks. A refusal is shown at the annotation that named this pricer.
pub fn build(block: &Part, _: &Settings) -> Result<Box<dyn Pricer>, Refusal> {
    let size: f64 = block.variables.iter().map(|variable| variable.upper - variable.lower + 1.0).product();
    if size > LIMIT || block.variables.iter().any(|variable| !variable.integer) {
        return Err(Refusal(format!("\"listing\" takes only integer blocks with at most {LIMIT} assignments")));
    }
    let mut solutions = vec![Vec::new()];
    for variable in &block.variables {
        let values = (variable.lower as i64..=variable.upper as i64).map(|value| value as f64);
        let longer = |start: &Vec<f64>| values.clone().map(|value| [&start[..], &[value]].concat()).collect::<Vec<_>>();
        solutions = solutions.iter().flat_map(longer).collect();
    }
    solutions.retain(|values| {
        block.rows.iter().all(|row| {
            let sum: f64 = row.terms.iter().map(|&(variable, factor)| factor * values[variable]).sum();
            (row.lower - 1e-9..=row.upper + 1e-9).contains(&sum)
        })
    });
    Ok(Box::new(Listing { solutions }))
}

impl Pricer for Listing {
    fn price(&mut self, request: &PricingRequest) -> Result<Priced, Fault> {
        let cost = |values: &[f64]| values.iter().zip(request.costs).map(|(value, cost)| value * cost).sum::<f64>();
        let allowed = self.solutions.iter().filter(|values| keeps_decisions(values, request));
        let mut ranked: Vec<_> = allowed.map(|values| (cost(values), values)).collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        let Some(&(bound, _)) = ranked.first() else { return Ok(Priced::infeasible()) };
        let sparse = |values: &[f64]| values.iter().copied().enumerate().filter(|term| term.1 != 0.0).collect();
        let columns = ranked.iter().take(request.max_columns).map(|(_, values)| sparse(values)).collect();
        Ok(Priced { columns, bound, exact: true, ..Priced::default() })
    }
}

/// Branching reaches a pricer as bounds and pairs.
fn keeps_decisions(values: &[f64], request: &PricingRequest) -> bool {
    let is_within = |(index, value): (usize, &f64)| (request.lower[index]..=request.upper[index]).contains(value);
    let is_kept = |pair: &Pair| match *pair {
        Pair::Together(a, b) => values[a] == values[b],
        Pair::Apart(a, b) => values[a] + values[b] <= 1.0,
    };
    values.iter().enumerate().all(is_within) && request.pairs.iter().all(is_kept)
}
