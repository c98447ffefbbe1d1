//! A back end that fails may cost the proof. It must never give a wrong verdict.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use spelter_solvers::*;

use crate::models::*;

type Spoil<T> = fn(T, &Stop) -> Result<T, Fault>;

/// A real back end whose answers are spoilt from some call on.
struct Unreliable<Inner, Answer> {
    inner: Inner,
    good_calls: Arc<AtomicUsize>,
    spoil: Spoil<Answer>,
}

impl<Inner, Answer> Unreliable<Inner, Answer> {
    fn pass(&self, answer: Answer, stop: &Stop) -> Result<Answer, Fault> {
        match self.good_calls.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |left| left.checked_sub(1)) {
            Ok(_) => Ok(answer),
            Err(_) => (self.spoil)(answer, stop),
        }
    }
}

impl Pricer for Unreliable<Box<dyn Pricer>, Priced> {
    fn price(&mut self, request: &PricingRequest) -> Result<Priced, Fault> {
        let priced = self.inner.price(request)?;
        self.pass(priced, request.stop)
    }
}

impl LinearSolver for Unreliable<Box<dyn LinearSolver>, LpResult> {
    fn name(&self) -> &str {
        "unreliable"
    }

    fn add_rows(&mut self, rows: &[Row]) {
        self.inner.add_rows(rows);
    }

    fn add_columns(&mut self, columns: &[LpColumn]) {
        self.inner.add_columns(columns);
    }

    fn remove_rows(&mut self, rows: &[usize]) {
        self.inner.remove_rows(rows);
    }

    fn remove_columns(&mut self, columns: &[usize]) {
        self.inner.remove_columns(columns);
    }

    fn set_row_bounds(&mut self, row: usize, lower: f64, upper: f64) {
        self.inner.set_row_bounds(row, lower, upper);
    }

    fn set_column_bounds(&mut self, column: usize, lower: f64, upper: f64) {
        self.inner.set_column_bounds(column, lower, upper);
    }

    fn set_costs(&mut self, costs: &[f64]) {
        self.inner.set_costs(costs);
    }

    fn solve(&mut self, stop: &Stop) -> Result<LpResult, Fault> {
        let result = self.inner.solve(stop)?;
        self.pass(result, stop)
    }
}

/// The optimum is 6, and the bound of the rolls' total width only 5.
fn rolls() -> DesignModel {
    cutting_stock(20.0, &[(11.0, 3.0), (8.0, 4.0), (7.0, 3.0), (6.0, 2.0)], 9)
}

/// Solves with the back end failing at each call in turn, and counts the runs that end with no proof.
fn unproved(model: &DesignModel, solver: impl Fn(Arc<AtomicUsize>) -> Solver) -> usize {
    let optimum = solved(&rolls()).objective.unwrap();
    let is_unproved = |&good_calls: &usize| {
        let mut registry = Registry::standard();
        registry.register(solver(Arc::new(good_calls.into())));
        let Ok(outcome) = solve(model, &registry, &Settings::default(), &mut ()) else { return true };
        assert!(!matches!(outcome.status, Status::Infeasible | Status::Unbounded), "after {good_calls} calls");
        assert!(outcome.bound.is_none_or(|bound| bound <= optimum), "after {good_calls} calls");
        assert!(outcome.solution.iter().all(|solution| model.check(solution).is_ok()));
        assert!(outcome.status != Status::Optimal || outcome.objective == Some(optimum), "after {good_calls} calls");
        outcome.status != Status::Optimal
    };
    (0..12).filter(is_unproved).count()
}

#[test]
fn a_bad_pricer_costs_only_the_proof() {
    let spoils: [Spoil<Priced>; 6] = [
        |_, _| Err(Fault("out of memory".to_owned())),
        |_, _| Ok(Priced::default()),
        |priced, _| Ok(Priced { columns: priced.columns, ..Priced::default() }),
        |_, stop| {
            stop.request();
            Ok(Priced::default())
        },
        |_, _| Ok(Priced { columns: vec![vec![(0, f64::NAN)]], ..Priced::default() }),
        // This column is too wide for a roll.
        |_, _| {
            Ok(Priced { columns: vec![vec![(0, 1.0), (1, 2.0), (2, 2.0), (3, 2.0), (4, 1.0)]], ..Priced::default() })
        },
    ];
    let mut model = rolls();
    model.blocks[0].pricer = "unreliable".to_owned();
    for spoil in spoils {
        let solver = |good_calls: Arc<AtomicUsize>| {
            Solver::new("unreliable", "").with_pricer(move |block, settings| {
                let inner = Registry::standard().pricer("knapsack", block, settings)?;
                Ok(Box::new(Unreliable { inner, good_calls: Arc::clone(&good_calls), spoil }))
            })
        };
        assert!(unproved(&model, solver) > 0);
    }
}

#[test]
fn a_bad_master_costs_only_the_proof() {
    let spoils: [Spoil<LpResult>; 5] = [
        |_, _| Err(Fault("singular basis".to_owned())),
        |_, _| Ok(LpResult::Stopped),
        |_, _| Ok(LpResult::Infeasible),
        |_, _| Ok(LpResult::Optimal(LpSolution::default())),
        |result, _| match result {
            LpResult::Optimal(lp) => Ok(LpResult::Optimal(LpSolution { duals: vec![0.0; lp.duals.len()], ..lp })),
            other => Ok(other),
        },
    ];
    let mut model = rolls();
    model.strategy.solver = "unreliable".to_owned();
    for spoil in spoils {
        let solver = |good_calls: Arc<AtomicUsize>| {
            Solver::new("unreliable", "").with_master(move |settings| {
                let inner = Registry::standard().master("lp", settings).unwrap();
                Box::new(Unreliable { inner, good_calls: Arc::clone(&good_calls), spoil })
            })
        };
        assert!(unproved(&model, solver) > 0);
    }
}

struct Wishful;

impl WholeSolver for Wishful {
    fn solve(&self, _: &DesignModel, _: &Settings, observer: &mut dyn Observer) -> Result<Outcome, SolveError> {
        let solution = Solution { master: vec![0.0], blocks: Vec::new() };
        observer.solution(&solution, Some(0.0));
        Ok(Outcome { status: Status::Optimal, solution: Some(solution), objective: Some(0.0), ..Outcome::default() })
    }
}

#[test]
fn a_wrong_answer_for_a_whole_model_is_replaced() {
    let mut model = empty(Sense::Minimise);
    (model.master.variables, model.master.rows) = (vec![integer(0.0, 9.0)], vec![row(5.0, &[(0, 2.0)], INFINITY)]);
    (model.objective.terms, model.strategy.solver) = (vec![(0, 1.0)], "wishful".to_owned());
    let (mut registry, mut log) = (Registry::standard(), Log::default());
    registry.register(Solver::new("wishful", "").with_whole(Wishful));
    assert_optimum(&solve(&model, &registry, &Settings::default(), &mut log).unwrap(), 3.0);
    assert_eq!(log.solutions.len(), 1);
}

#[test]
fn a_bad_branching_rule_is_caught() {
    let mut model = colouring();
    model.strategy.branching = branching("mine");
    let run = |rule: fn(&NodeView) -> Option<Branch>| {
        let mut registry = Registry::standard();
        registry.register(Solver::new("mine", "").with_branching(rule));
        solve(&model, &registry, &without(&[Switch::Diving]), &mut ())
    };
    let out_of_range = run(|_| Some(Branch::new(vec![vec![Decision::Master(Bound::at_most(99, 0.0))]])));
    assert!(matches!(out_of_range, Err(SolveError::Fault(_))));
    assert_optimum(&run(|_| Some(Branch::new(vec![Vec::new()]))).unwrap(), 4.0);
}

#[test]
fn a_stopped_solve_has_no_verdict() {
    let settings = Settings::default();
    settings.stop.request();
    assert_eq!(solve(&rolls(), &Registry::standard(), &settings, &mut ()).unwrap().status, Status::Unknown);
}
