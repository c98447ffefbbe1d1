//! Minimises over a bounded part, or lists its solutions. Each solution is checked before it counts.

use std::cell::Cell;
use std::rc::Rc;

use huub::actions::{IntDecisionActions, IntInspectionActions};
use huub::solver::branchers::WarmStartBrancher;
use huub::solver::{self, IntLitMeaning, SearchStrategy, Solver, SwitchTrigger, TerminationSignal, Valuation, View};

use super::encoding::{Encoding, Halt};
use super::labelling::Phase;
use super::objective::WholeCosts;
use super::shield::{BROKEN, shield};
use crate::mip::Event;
use crate::tolerance::{FEASIBILITY, ROUNDING};
use crate::{Labelling, MipAnswer, Part, SolveError, Status, Stop};

/// After this many improvements in a row, the search asks for ever larger ones.
const SMALL_STEPS: u32 = 12;
/// How often Huub may poll before such a request gives up. It polls every few conflicts.
const SHORT_SEARCH: u64 = 200;
/// Likewise for a heuristic search that has a solution already.
const HEURISTIC_SEARCH: u64 = 5;
const WIDE_DOMAIN: f64 = 10_000.0;
/// A labelling of our own gives way to the SAT solver's choices after this many conflicts.
const ADVICE_CONFLICTS: u64 = 200;

/// A search over integer variables with finite bounds.
#[derive(Clone, Copy)]
pub(crate) struct Search<'a> {
    pub part: &'a Part,
    pub stop: &'a Stop,
    pub seed: u64,
    /// Only solutions that cost less are of use.
    pub cutoff: f64,
    pub labelling: &'a [Labelling],
    /// Whether the labelling is only a hint for the start.
    pub advisory: bool,
    /// Values to try first, with `NAN` for the others.
    pub start: &'a [f64],
    /// Whether to spend little on improving a solution.
    pub heuristic: bool,
}

/// Huub's solver for one search.
struct Session<'a> {
    search: &'a Search<'a>,
    solver: Solver,
    views: Vec<View<i64>>,
    objective: View<i64>,
    polls_left: Rc<Cell<u64>>,
}

enum Next {
    Solution(Vec<f64>, i64),
    None,
    Unknown,
}

impl<'a> Search<'a> {
    pub fn new(part: &'a Part, stop: &'a Stop, seed: u64) -> Self {
        Self { part, stop, seed, cutoff: f64::INFINITY, labelling: &[], advisory: false, start: &[], heuristic: false }
    }

    /// Tells `listener` of each improving solution. `Infeasible` means that none costs less than the cutoff.
    pub fn minimise(&self, costs: &[f64], listener: &mut dyn FnMut(Event)) -> Result<MipAnswer, SolveError> {
        let whole = WholeCosts::new(costs, &self.part.variables);
        self.run(&whole.terms, |session| session.minimise(costs, &whole, listener))
    }

    /// Tells `listener` of the first solution, or of every one that differs on `distinct`. `Optimal` means all.
    pub fn list(&self, distinct: Option<&[usize]>, listener: &mut dyn FnMut(Event)) -> Result<MipAnswer, SolveError> {
        self.run(&[], |session| {
            let mut last = None;
            let complete = loop {
                let values = match session.next(None, u64::MAX) {
                    Next::Solution(values, _) => last.insert(values),
                    other => break matches!(other, Next::None),
                };
                listener(Event::Solution(values));
                let Some(distinct) = distinct else { break false };
                if !session.exclude(distinct.iter().copied(), values) {
                    break true;
                }
            };
            MipAnswer {
                status: Status::of(complete, last.is_some()),
                values: last,
                nodes: session.nodes(),
                ..MipAnswer::unknown()
            }
        })
    }

    fn run(
        &self,
        objective: &[(usize, i64)],
        body: impl FnOnce(&mut Session) -> MipAnswer,
    ) -> Result<MipAnswer, SolveError> {
        match shield(|| Session::new(self, objective)) {
            Ok(mut session) => Ok(body(&mut session)),
            Err(Halt::Infeasible) => Ok(MipAnswer::infeasible(f64::INFINITY)),
            Err(Halt::Stopped) => Ok(MipAnswer::unknown()),
            Err(Halt::Refused(refusal)) => Err(refusal.into()),
            Err(Halt::Broken) => Err(SolveError::Fault(BROKEN.to_owned())),
        }
    }
}

/// A last phase for the wide domains, whose values Huub by itself would try one by one.
fn bisection(part: &Part) -> Labelling {
    let is_wide = |index: &usize| part.variables[*index].upper - part.variables[*index].lower > WIDE_DOMAIN;
    let groups = (0..part.variables.len()).filter(is_wide).map(|index| vec![index]).collect();
    Labelling { groups, variable_choice: "dom_w_deg".to_owned(), value_choice: "indomain_split".to_owned() }
}

impl<'a> Session<'a> {
    fn new(search: &'a Search, objective: &[(usize, i64)]) -> Result<Self, Halt> {
        let mut encoding = Encoding::new(search.part, search.seed, search.stop)?;
        let is_one_variable = objective.len() == 1;
        let (sum, least, most) = encoding.sum(objective)?;
        let Encoding { model, variables } = &mut encoding;
        let objective = model.new_int_decision(least as i64..=most as i64);
        if least < most && is_one_variable {
            model.linear(sum).eq(objective).post()?;
        } else if least < most {
            // Two inequalities, for the reason that `aliases` gives.
            model.linear(sum.clone()).le(objective).post()?;
            model.linear(sum).ge(objective).post()?;
        }
        let free = search.labelling.is_empty() || search.advisory;
        // Lazy reasons can crash CaDiCaL when it backtracks chronologically, which only the environment turns off.
        let is_eager = std::env::var_os("CADICAL_CHRONO").is_none_or(|value| value != "0");
        let lowered = model.lower().restart(free).reason_eager(is_eager).to_solver();
        let (mut solver, map): (Solver, _) = lowered.map_err(|_| Halt::Infeasible)?;
        let views: Vec<_> = variables.iter().map(|&variable| map.get(&mut solver, variable)).collect();
        let objective = map.get(&mut solver, objective);
        let given = views.iter().zip(search.start).filter(|(_, value)| !value.is_nan());
        let start = given.map(|(view, &value)| view.lit(&mut solver, IntLitMeaning::Eq(value as i64))).collect();
        WarmStartBrancher::new_in(&mut solver, start);
        Phase::add_all(&mut solver, search.labelling, search.part, &views, search.seed).map_err(Halt::Refused)?;
        let bisection = bisection(search.part);
        if search.labelling.is_empty() && !bisection.groups.is_empty() {
            solver.set_search_strategy(SearchStrategy::Interleaved(SwitchTrigger::Conflicts(ADVICE_CONFLICTS)));
        }
        Phase::add_all(&mut solver, &[bisection], search.part, &views, search.seed).map_err(Halt::Refused)?;
        if search.advisory {
            solver.set_search_strategy(SearchStrategy::Transition(SwitchTrigger::Conflicts(ADVICE_CONFLICTS)));
        }
        let polls_left = Rc::new(Cell::new(u64::MAX));
        let (polls, stop) = (Rc::clone(&polls_left), search.stop.clone());
        solver.set_terminate_callback(Some(move || {
            polls.set(polls.get().saturating_sub(1));
            if polls.get() == 0 || stop.is_due() { TerminationSignal::Terminate } else { TerminationSignal::Continue }
        }));
        Ok(Self { search, solver, views, objective, polls_left })
    }

    fn minimise(&mut self, costs: &[f64], whole: &WholeCosts, listener: &mut dyn FnMut(Event)) -> MipAnswer {
        let (mut best, mut best_cost) = (None, self.search.cutoff);
        // A better solution has an objective from `least` to `most`.
        let (mut least, most) = self.objective.bounds(&self.solver);
        let mut most = most.min(whole.ceiling(self.search.cutoff));
        let (mut streak, mut step, mut last_found) = (0, 0, f64::INFINITY);
        while least <= most
            && self.require(IntLitMeaning::Less(most + 1))
            && self.require(IntLitMeaning::GreaterEq(least))
        {
            listener(Event::Progress { bound: whole.least_cost(least), nodes: self.nodes() });
            let target = most - step.min((most - least) / 2);
            let polls = match () {
                () if self.search.heuristic && best.is_some() => HEURISTIC_SEARCH,
                () if target < most => SHORT_SEARCH,
                () => u64::MAX,
            };
            let assumption =
                (target < most).then(|| self.objective.lit(&mut self.solver, IntLitMeaning::Less(target + 1)));
            match self.next(assumption, polls) {
                Next::Solution(values, objective) => {
                    streak += 1;
                    step = if streak < SMALL_STEPS { 0 } else { (most - objective + 1).saturating_mul(2) };
                    (most, last_found) = (objective - 1, whole.least_cost(objective));
                    let cost = values.iter().zip(costs).map(|(value, cost)| value * cost).sum();
                    if cost < best_cost {
                        listener(Event::Solution(&values));
                        (best, best_cost) = (Some(values), cost);
                    }
                }
                Next::None => (least, step) = (target + 1, step / 4),
                Next::Unknown if target < most => (streak, step) = (0, 0),
                Next::Unknown => {
                    let (status, bound) = (Status::of(false, best.is_some()), whole.least_cost(least).min(best_cost));
                    return MipAnswer { status, values: best, bound, nodes: self.nodes() };
                }
            }
        }
        // Rounding the costs may have ranked a slightly better solution behind the last one found.
        let bound = if whole.error > 0.0 { best_cost.min(last_found) } else { best_cost };
        let proved = best_cost - bound <= FEASIBILITY + 100.0 * ROUNDING * best_cost.abs() || bound == best_cost;
        MipAnswer { status: Status::of(proved, best.is_some()), values: best, bound, nodes: self.nodes() }
    }

    /// Bounds the objective for good. Returns `false` if that plainly leaves no solution.
    fn require(&mut self, bound: IntLitMeaning) -> bool {
        let literal = self.objective.lit(&mut self.solver, bound);
        self.solver.add_clause([literal]).is_ok()
    }

    fn next(&mut self, assumption: Option<View<bool>>, polls: u64) -> Next {
        self.polls_left.set(polls);
        while !self.search.stop.is_due() {
            let mut found = None;
            let (views, objective) = (&self.views, self.objective);
            let keep = |solution: solver::Solution| {
                let values: Vec<_> = views.iter().map(|view| Valuation::val(view, solution) as f64).collect();
                found = Some((values, Valuation::val(&objective, solution)));
            };
            let status = self.solver.solve_assuming(assumption, keep, |_| {});
            match found {
                Some((values, objective)) if self.search.part.check(&values).is_ok() => {
                    return Next::Solution(values, objective);
                }
                Some((values, _)) if self.exclude(0..values.len(), &values) => {}
                None if status == solver::Status::Unknown => break,
                _ => return Next::None,
            }
        }
        Next::Unknown
    }

    /// Forbids `variables` to take `values` again. Returns `false` if that plainly leaves no solution.
    fn exclude(&mut self, variables: impl Iterator<Item = usize>, values: &[f64]) -> bool {
        let differs =
            |index: usize| self.views[index].lit(&mut self.solver, IntLitMeaning::NotEq(values[index] as i64));
        let clause: Vec<_> = variables.map(differs).collect();
        self.solver.add_clause(clause).is_ok()
    }

    fn nodes(&self) -> u64 {
        let statistics = self.solver.solver_statistics();
        statistics.sat_search_directives + statistics.user_search_directives
    }
}
