//! The linear relaxation of a model with no blocks.

use super::{Answer, Domains, Formulation, Listener, Point, Question, Relaxation, Verdict};
use crate::check::dot;
use crate::pricing::sparse;
use crate::{Basis, Decision, LinearSolver, LpColumn, LpResult, Row, SolveError, Standing, Statistics, Stop};

pub struct PlainLp<'a> {
    form: &'a Formulation<'a>,
    solver: Box<dyn LinearSolver>,
    stop: Stop,
    /// The rows that hold at every node. The solver's rows are these, and then `local`.
    rows: Vec<Row>,
    local: Vec<Row>,
    domains: Domains,
    solves: u64,
}

impl<'a> PlainLp<'a> {
    pub fn new(form: &'a Formulation<'a>, mut solver: Box<dyn LinearSolver>, stop: Stop) -> Self {
        let domains = form.domains.clone();
        let column = |(variable, &cost): (usize, &f64)| LpColumn {
            cost,
            lower: domains.lower[variable],
            upper: domains.upper[variable],
            entries: Vec::new(),
        };
        solver.add_columns(&form.costs.iter().enumerate().map(column).collect::<Vec<_>>());
        solver.add_rows(&form.rows);
        Self { form, solver, stop, rows: form.rows.clone(), local: Vec::new(), domains, solves: 0 }
    }

    /// Gives the solver the node's bounds and rows. Says whether the node may have a solution.
    fn enter(&mut self, decisions: &[Decision]) -> bool {
        let (mut domains, mut local) = (self.form.domains.clone(), Vec::new());
        for decision in decisions {
            match decision {
                Decision::Master(bound) => _ = domains.restrict(*bound, self.form.integer[bound.variable]),
                Decision::MasterRow(row) => local.push(row.clone()),
                _ => {}
            }
        }
        let consistent = !domains.is_empty()
            && local.iter().all(|row| row.lower <= row.upper)
            && domains.propagate(&self.rows, &self.form.integer).is_ok()
            && domains.propagate(&local, &self.form.integer).is_ok();
        if consistent {
            self.set_local(local);
            for (variable, (&lower, &upper)) in domains.lower.iter().zip(&domains.upper).enumerate() {
                if (lower, upper) != (self.domains.lower[variable], self.domains.upper[variable]) {
                    self.solver.set_column_bounds(variable, lower, upper);
                }
            }
            self.domains = domains;
        }
        consistent
    }

    fn set_local(&mut self, local: Vec<Row>) {
        if local != self.local {
            self.solver.remove_rows(&(self.rows.len()..self.rows.len() + self.local.len()).collect::<Vec<_>>());
            self.solver.add_rows(&local);
            self.local = local;
        }
    }

    fn point(&self, mut values: Vec<f64>) -> Point {
        for (variable, value) in values.iter_mut().enumerate() {
            *value = value.clamp(self.domains.lower[variable], self.domains.upper[variable]);
        }
        let value = dot(&sparse(&values), &self.form.costs);
        Point { value, optimal: true, master: values, domains: self.domains.clone(), groups: Vec::new() }
    }
}

impl Relaxation for PlainLp<'_> {
    type Start = Basis;

    fn solve(&mut self, question: &Question<Basis>, _: &mut Listener) -> Result<Answer, SolveError> {
        if !self.enter(question.decisions) {
            return Ok(Answer::INFEASIBLE);
        }
        if let Some(start) = question.start.filter(|_| self.local.is_empty()) {
            let mut basis = start.clone();
            basis.rows.resize(self.rows.len(), Standing::Basic);
            self.solver.set_basis(&basis);
        }
        self.solves += 1;
        let verdict = loop {
            match self.solver.solve(&self.stop)? {
                LpResult::Optimal(solution) => {
                    let point = self.point(solution.values);
                    let bound = point.value.min(solution.objective).max(question.bound);
                    return Ok(Answer { verdict: Verdict::Solved(point), bound });
                }
                LpResult::Infeasible => return Ok(Answer::INFEASIBLE),
                LpResult::Unbounded => break Verdict::Unbounded,
                LpResult::Estimate(_) if !self.stop.is_due() => {}
                LpResult::Estimate(_) | LpResult::Stopped => break Verdict::Undecided,
            }
        };
        Ok(Answer { verdict, bound: question.bound })
    }

    fn start(&self) -> Option<Basis> {
        self.solver.basis().filter(|_| self.local.is_empty())
    }

    fn add_rows(&mut self, rows: &[Row]) {
        self.set_local(Vec::new());
        self.solver.add_rows(rows);
        self.rows.extend_from_slice(rows);
    }

    fn work(&self) -> u64 {
        self.solves
    }

    fn report(&self, statistics: &mut Statistics) {
        statistics.master_solver = self.solver.name().to_owned();
        statistics.counts.push(("lp_solves", self.solves));
    }
}
