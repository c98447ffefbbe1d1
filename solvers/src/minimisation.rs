//! Lets a whole-model solver minimise, and reports to the observer in the sense of the model's objective.

use crate::{DesignModel, MipAnswer, Observer, Outcome, Progress, Sense, Solution, Statistics, Status};

pub(crate) struct Minimisation<'a> {
    model: &'a DesignModel,
    observer: &'a mut dyn Observer,
    progress: Progress,
}

impl<'a> Minimisation<'a> {
    pub fn new(model: &'a DesignModel, observer: &'a mut dyn Observer) -> Self {
        Self { model, observer, progress: Progress::default() }
    }

    /// The cost of each master variable.
    pub fn costs(model: &DesignModel) -> Vec<f64> {
        let mut costs = vec![0.0; model.master.variables.len()];
        if let Some(sign) = sign(model) {
            model.objective.terms.iter().for_each(|&(index, coefficient)| costs[index] += sign * coefficient);
        }
        costs
    }

    pub fn solution(&mut self, values: &[f64]) {
        self.progress.objective = self.objective(values);
        self.observer.solution(&Solution { master: values.to_vec(), blocks: Vec::new() }, self.progress.objective);
        self.observer.progress(&self.progress);
    }

    pub fn progress(&mut self, bound: f64, nodes: u64) {
        (self.progress.bound, self.progress.nodes) = (self.in_model_terms(bound), nodes);
        self.observer.progress(&self.progress);
    }

    pub fn warning(&mut self, text: &str) {
        self.observer.warning(text);
    }

    pub fn finish(self, answer: MipAnswer, root_bound: Option<f64>, solver: &str) -> Outcome {
        let values = answer.values.filter(|_| answer.status != Status::Unbounded);
        let objective = values.as_deref().and_then(|values| self.objective(values));
        let bound = match answer.status {
            Status::Optimal => objective,
            Status::Infeasible | Status::Unbounded => None,
            Status::Feasible | Status::Unknown => self.in_model_terms(answer.bound),
        };
        let root_bound = root_bound.and_then(|bound| self.in_model_terms(bound));
        let statistics =
            Statistics { root_bound, nodes: answer.nodes, master_solver: solver.to_owned(), ..Statistics::default() };
        let solution = values.map(|master| Solution { master, blocks: Vec::new() });
        Outcome { status: answer.status, solution, objective, bound, statistics }
    }

    fn objective(&self, values: &[f64]) -> Option<f64> {
        sign(self.model).map(|_| self.model.objective.value(values))
    }

    fn in_model_terms(&self, cost: f64) -> Option<f64> {
        sign(self.model).filter(|_| cost.is_finite()).map(|sign| sign * cost + self.model.objective.constant)
    }
}

fn sign(model: &DesignModel) -> Option<f64> {
    match model.objective.sense {
        Sense::Minimise => Some(1.0),
        Sense::Maximise => Some(-1.0),
        Sense::Satisfy => None,
    }
}

impl Status {
    /// The verdict of a search that did or did not run to its end, with or without a solution.
    pub(crate) fn of(proved: bool, solved: bool) -> Self {
        match (proved, solved) {
            (true, true) => Self::Optimal,
            (true, false) => Self::Infeasible,
            (false, true) => Self::Feasible,
            (false, false) => Self::Unknown,
        }
    }
}
