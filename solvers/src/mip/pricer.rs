//! Prices any linear block as a MIP.

use super::{Backend, Event, Job, Purpose, checked};
use crate::pricing::{pair_row, sparse};
use crate::{Effort, Fault, MipRequest, Part, Priced, Pricer, PricingRequest, Refusal, Settings, Status, Variable};

pub(crate) struct MipPricer<B> {
    backend: B,
    /// The block with the last request's bounds, and with its pairs as rows after the block's own.
    part: Part,
    own_rows: usize,
    settings: Settings,
}

impl<B: Backend> MipPricer<B> {
    pub fn boxed(backend: B, block: &Part, settings: &Settings) -> Result<Box<dyn Pricer>, Refusal> {
        if !block.constraints.is_empty() {
            return Err(Refusal::not_linear(B::NAME));
        }
        let variables = block.variables.iter().map(|it| Variable { name: String::new(), ..*it }).collect();
        let part = Part { variables, rows: block.rows.clone(), constraints: Vec::new() };
        Ok(Box::new(Self { backend, part, own_rows: block.rows.len(), settings: settings.clone() }))
    }
}

impl<B: Backend> Pricer for MipPricer<B> {
    fn method(&self) -> &str {
        "MIP"
    }

    fn price(&mut self, request: &PricingRequest) -> Result<Priced, Fault> {
        for (index, variable) in self.part.variables.iter_mut().enumerate() {
            (variable.lower, variable.upper) = (request.lower[index], request.upper[index]);
        }
        self.part.rows.truncate(self.own_rows);
        self.part.rows.extend(request.pairs.iter().filter_map(|&pair| pair_row(pair)));
        self.settings.stop = request.stop.clone();
        let (part, costs, cutoff, settings) = (&self.part, request.costs, request.threshold, &self.settings);
        let mip = MipRequest { part, costs, start: None, cutoff, node_limit: None, settings };
        let purpose = if request.effort == Effort::Heuristic { Purpose::AnyColumn } else { Purpose::Pricing };
        let mut columns = Vec::new();
        let verdict = checked::minimise(self.backend, &Job::new(mip, purpose), &mut |event| {
            if let Event::Solution(values) = event {
                columns.push(sparse(values));
            }
        })?;
        if columns.is_empty() {
            columns.extend(verdict.answer.values.as_deref().map(sparse));
        }
        columns.reverse();
        columns.truncate(request.max_columns);
        let exact = !matches!(verdict.answer.status, Status::Feasible | Status::Unknown);
        Ok(Priced {
            columns,
            rays: Vec::from_iter(verdict.ray),
            relaxed: Vec::new(),
            bound: verdict.answer.bound,
            exact,
        })
    }
}
