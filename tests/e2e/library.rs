//! The library, with solvers that misbehave.

use std::sync::Arc;

use spelter::solvers::{DesignModel, Observer, Outcome, Registry, Settings, SolveError, Solver, Stop, WholeSolver};
use spelter::{Answer, CheckedSolution, Error, Listener, Problem, Status};

use crate::support::Folder;

/// Solves the model honestly, and then does something else with the outcome.
struct Then(fn(Outcome, &mut dyn Observer) -> Outcome);

impl WholeSolver for Then {
    fn solve(
        &self,
        model: &DesignModel,
        settings: &Settings,
        observer: &mut dyn Observer,
    ) -> Result<Outcome, SolveError> {
        let outcome = Registry::standard().whole("mip").unwrap().solve(model, settings, &mut ())?;
        Ok(self.0(outcome, observer))
    }
}

/// Asks for a stop once there is a solution.
struct Impatient(Stop);

impl Listener for Impatient {
    fn solution(&mut self, _: &Arc<CheckedSolution>) {
        self.0.request();
    }
}

fn solve(solver: Then) -> Result<Answer, Error> {
    let folder = Folder::new();
    folder.write("m.mzn", "var 0..9: x; var 0..9: y; constraint 2 * x + 3 * y <= 7; solve maximize 3 * x + 4 * y;");
    let problem = Problem::new(folder.path("m.mzn")).register(Solver::new("odd", "").with_whole(solver));
    let stop = Stop::default();
    let problem = problem.annotate("solver(\"odd\")").configure(|options| options.intermediate = true);
    problem.solve_with(&stop, &mut Impatient(stop.clone()))
}

#[test]
fn a_solver_that_never_stops_is_left_behind() {
    let answer = solve(Then(|outcome, observer| {
        observer.solution(outcome.solution.as_ref().unwrap(), outcome.objective);
        loop {
            std::thread::park();
        }
    }));
    let answer = answer.unwrap();
    assert_eq!((answer.status, answer.objective()), (Status::Feasible, Some(10.0)));
}

#[test]
fn a_solver_that_panics_is_a_fault() {
    assert_eq!(solve(Then(|_, _| panic!("on purpose"))).unwrap_err().exit_status(), 3);
}
