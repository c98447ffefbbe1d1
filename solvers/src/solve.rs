//! The entry point: hands a design model to the solvers that it names.

use std::borrow::Cow;

use crate::search::{branch_and_bound, warm_start};
use crate::{
    DesignModel, Language, Observer, Outcome, Progress, Refusal, Registry, Role, Sense, Settings, Solution, SolveError,
    Status, Violation, WholeSolver,
};

/// The name of our own branch-and-bound, and of the default master.
pub(crate) const OWN: &str = "lp";

/// Solves `model`. Every solution that is reported has passed [`DesignModel::check`].
pub fn solve(
    model: &DesignModel,
    registry: &Registry,
    settings: &Settings,
    observer: &mut dyn Observer,
) -> Result<Outcome, SolveError> {
    let start = model.strategy.warm_start.as_ref().filter(|start| {
        let ignore = |broken: &Violation| observer.warning(&format!("the warm start is ignored: {broken}"));
        warm_start::vet(start, model).inspect_err(ignore).is_ok()
    });
    let mut outcome = match own_master(model, registry, settings, observer)? {
        Some(master) => branch_and_bound(model, master, start, registry, settings, observer)?,
        None => solve_whole(model, start, registry, settings, observer)?,
    };
    outcome.statistics.blocks = model.blocks.iter().map(|block| block.multiplicity).sum();
    outcome.statistics.block_classes = model.blocks.len();
    let is_listed = model.objective.sense == Sense::Satisfy && outcome.status == Status::Optimal;
    if let Some(place) = unlisted(model).filter(|_| is_listed) {
        observer.warning(&format!("solutions that differ only {place} are not all listed"));
        outcome.status = Status::Feasible;
    }
    Ok(outcome)
}

/// Where solutions may differ without the search telling them apart.
fn unlisted(model: &DesignModel) -> Option<&'static str> {
    if model.blocks.iter().any(|block| block.multiplicity > 1) {
        return Some("within a class of identical blocks");
    }
    let mut distinct = model.strategy.distinct.iter().map(|&at| &model.master.variables[at]);
    distinct.any(|variable| !variable.integer && variable.lower < variable.upper).then_some("in their floats")
}

/// The master to run our own search on, or `None` if the model goes to another solver as a whole.
fn own_master<'m>(
    model: &'m DesignModel,
    registry: &Registry,
    settings: &Settings,
    observer: &mut dyn Observer,
) -> Result<Option<&'m str>, Refusal> {
    let name = model.strategy.solver.as_str();
    let plays = |role| registry.require(name, role).is_ok();
    if !model.blocks.is_empty() || name == OWN || (plays(Role::Master) && !plays(Role::Whole)) {
        return Ok(Some(name));
    }
    registry.require(name, Role::Whole)?;
    let is_listing = settings.all_solutions && model.objective.sense == Sense::Satisfy;
    let need = match () {
        () if !registry.separators(model).is_empty() => "take rows from a separator",
        () if is_listing && registry.language(name) == Language::Linear => "list all solutions",
        () => return Ok(None),
    };
    observer.note(&format!("\"{name}\" cannot {need}, so Spelter's own branch-and-bound runs"));
    Ok(Some(if plays(Role::Master) { name } else { OWN }))
}

fn solve_whole(
    model: &DesignModel,
    start: Option<&Solution>,
    registry: &Registry,
    settings: &Settings,
    observer: &mut dyn Observer,
) -> Result<Outcome, SolveError> {
    let mut whole = Cow::Borrowed(model);
    if !model.lazy_rows.is_empty() || start.is_none() != model.strategy.warm_start.is_none() {
        let whole = whole.to_mut();
        whole.master.rows.append(&mut whole.lazy_rows);
        whole.strategy.warm_start = start.cloned();
    }
    let name = &model.strategy.solver;
    let outcome = registry.whole(name)?.solve(&whole, settings, &mut Checking { model, observer })?;
    let broken = match (&outcome.solution, outcome.status) {
        (Some(solution), _) => model.check(solution).err(),
        (None, Status::Optimal | Status::Feasible) => Some(Violation("it has no values".to_owned())),
        (None, _) => None,
    };
    match broken {
        None => Ok(outcome),
        Some(broken) if model.master.constraints.is_empty() => {
            observer
                .note(&format!("the answer of \"{name}\" is wrong ({broken}), so Spelter's own branch-and-bound runs"));
            branch_and_bound(model, OWN, start, registry, settings, observer)
        }
        Some(broken) => Err(SolveError::Fault(format!("the answer of \"{name}\" is wrong: {broken}"))),
    }
}

/// Passes on only the solutions that are right.
struct Checking<'a> {
    model: &'a DesignModel,
    observer: &'a mut dyn Observer,
}

impl Observer for Checking<'_> {
    fn progress(&mut self, progress: &Progress) {
        self.observer.progress(progress);
    }

    fn solution(&mut self, solution: &Solution, objective: Option<f64>) {
        if self.model.check(solution).is_ok() {
            self.observer.solution(solution, objective);
        }
    }

    fn note(&mut self, text: &str) {
        self.observer.note(text);
    }

    fn warning(&mut self, text: &str) {
        self.observer.warning(text);
    }
}

/// `lp` as a [`WholeSolver`], for callers that do not go through [`solve`]. It knows only the standard registry.
pub(crate) struct OwnSearch;

impl WholeSolver for OwnSearch {
    fn solve(
        &self,
        model: &DesignModel,
        settings: &Settings,
        observer: &mut dyn Observer,
    ) -> Result<Outcome, SolveError> {
        let start = model.strategy.warm_start.as_ref().filter(|start| warm_start::vet(start, model).is_ok());
        branch_and_bound(model, OWN, start, &Registry::standard(), settings, observer)
    }
}
