//! Prices a block that need not be linear.

use super::bounds::{bounded, is_bounded};
use super::{Search, mention, refuse_floats};
use crate::mip::Event;
use crate::pricing::{pair_row, sparse};
use crate::{Effort, Fault, Labelling, Part, Priced, Pricer, PricingRequest, Refusal, Settings, Status};

pub(super) struct FdPricer {
    /// `None` if the block has no solution.
    block: Option<Part>,
    seed: u64,
}

impl FdPricer {
    pub fn boxed(block: &Part, settings: &Settings) -> Result<Box<dyn Pricer>, Refusal> {
        refuse_floats(block)?;
        let tightened = bounded(block);
        if let Some(index) = tightened.as_ref().and_then(|part| part.variables.iter().position(|it| !is_bounded(it))) {
            let name = mention(block, index);
            return Err(Refusal(format!(
                "\"fd\" prices only bounded subproblems: give {name} a domain, or use \"mip\""
            )));
        }
        Ok(Box::new(Self { block: tightened, seed: settings.seed }))
    }
}

impl Pricer for FdPricer {
    fn method(&self) -> &str {
        "clause learning"
    }

    /// Clauses learnt under one objective do not hold under the next, so each request has a solver of its own.
    fn price(&mut self, request: &PricingRequest) -> Result<Priced, Fault> {
        let Some(mut part) = self.block.clone() else { return Ok(Priced::infeasible()) };
        for (index, variable) in part.variables.iter_mut().enumerate() {
            variable.lower = variable.lower.max(request.lower[index]);
            variable.upper = variable.upper.min(request.upper[index]);
        }
        part.rows.extend(request.pairs.iter().filter_map(|&pair| pair_row(pair)));
        let search = Search {
            cutoff: request.threshold,
            labelling: &greedy_labelling(request.costs),
            advisory: true,
            heuristic: request.effort == Effort::Heuristic,
            ..Search::new(&part, request.stop, self.seed)
        };
        let mut columns = Vec::new();
        let answer = search.minimise(request.costs, &mut |event| {
            if let Event::Solution(values) = event {
                columns.push(sparse(values));
            }
        });
        let answer = answer.map_err(|error| Fault(error.to_string()))?;
        columns.reverse();
        columns.truncate(request.max_columns);
        let exact = matches!(answer.status, Status::Optimal | Status::Infeasible);
        Ok(Priced { columns, bound: answer.bound, exact, ..Priced::default() })
    }
}

/// Raises the variables that gain, the best first, and then lowers those that cost.
fn greedy_labelling(costs: &[f64]) -> [Labelling; 2] {
    [(-1.0, "indomain_max"), (1.0, "indomain_min")].map(|(sign, value_choice)| {
        let mut order: Vec<_> = (0..costs.len()).filter(|&index| sign * costs[index] > 0.0).collect();
        order.sort_by(|&a, &b| costs[b].abs().total_cmp(&costs[a].abs()));
        let groups = order.into_iter().map(|index| vec![index]).collect();
        Labelling { groups, variable_choice: "input_order".to_owned(), value_choice: value_choice.to_owned() }
    })
}
