//! Puts a search together from the parts that a model names.

use super::magnify::magnified;
use super::{Frontier, Hybrid, Incumbent, LazyRows, Search, warm_start};
use crate::branching::{Choice, Pseudocosts, rules};
use crate::colgen::ColumnGeneration;
use crate::pricing::sparse;
use crate::relaxation::{Formulation, PlainLp, Relaxation};
use crate::{
    Decision, DesignModel, Objective, Observer, Outcome, Refusal, Registry, Sense, Settings, Solution, SolveError,
    Status, Switch,
};

/// The nodes that completing a warm start may take.
const WARM_START_NODES: u64 = 200;

/// One run of the search.
struct Job<'a> {
    model: &'a DesignModel,
    registry: &'a Registry,
    settings: &'a Settings,
    master: &'a str,
    /// A checked solution to begin with.
    first: Option<Solution>,
    decisions: Vec<Decision>,
    node_limit: Option<u64>,
}

/// Solves `model` with the master solver `master`. `start` has been [vetted](warm_start::vet).
pub fn branch_and_bound(
    model: &DesignModel,
    master: &str,
    start: Option<&Solution>,
    registry: &Registry,
    settings: &Settings,
    observer: &mut dyn Observer,
) -> Result<Outcome, SolveError> {
    if !model.master.constraints.is_empty() {
        return Err(Refusal::not_linear(master).into());
    }
    magnified(model, observer, |model, observer| {
        let mut job = Job { model, registry, settings, master, first: None, decisions: Vec::new(), node_limit: None };
        job.first = start.map(|start| job.complete(start, observer)).transpose()?.flatten();
        let mut outcome = job.run(observer)?;
        if outcome.status == Status::Unbounded {
            let model = &DesignModel { objective: Objective::default(), ..model.clone() };
            let settings = &Settings { all_solutions: false, ..settings.clone() };
            outcome.status = match (Job { model, settings, ..job }).run(&mut ())?.status {
                Status::Feasible => Status::Unbounded,
                Status::Infeasible => Status::Infeasible,
                _ => Status::Unknown,
            };
        }
        Ok(outcome)
    })
}

impl Job<'_> {
    /// A solution that agrees with a warm start.
    fn complete(&self, start: &Solution, observer: &mut dyn Observer) -> Result<Option<Solution>, SolveError> {
        if warm_start::is_complete(start, self.model) {
            return Ok(Some(start.clone()));
        }
        let settings = &Settings { all_solutions: false, root_only: false, ..self.settings.clone() };
        let decisions = warm_start::decisions(start, self.model);
        let outcome =
            Job { settings, first: None, decisions, node_limit: Some(WARM_START_NODES), ..*self }.run(&mut ())?;
        match outcome.status {
            Status::Infeasible => observer.warning("the warm start is ignored: no solution agrees with it"),
            Status::Unknown => observer.warning("the warm start is ignored: a short search could not complete it"),
            _ => {}
        }
        Ok(outcome.solution)
    }

    fn run(&self, observer: &mut dyn Observer) -> Result<Outcome, SolveError> {
        let Self { model, registry, settings, .. } = *self;
        let separators = registry.separators(model);
        let is_listing = settings.all_solutions && model.objective.sense == Sense::Satisfy;
        let wants_any_optimum = separators.is_empty() && self.decisions.is_empty() && !is_listing;
        let form = Formulation::new(model, wants_any_optimum && settings.switches.is_on(Switch::BlockBounds));
        let (solver, lazy) = (registry.master(self.master, settings)?, LazyRows::new(model, separators));
        if model.blocks.is_empty() {
            return self.search(&form, PlainLp::new(&form, solver, settings.stop.clone()), lazy, observer);
        }
        let name = solver.name().to_owned();
        let columns = ColumnGeneration::new(&form, solver, registry, settings)?;
        let rule = model.strategy.branching.as_ref().map_or("the default rules", |asked| &asked.rule);
        observer
            .note(&format!("master by {name}, pricing by {}, branching by {rule}", columns.methods().join(" and ")));
        self.search(&form, columns, lazy, observer)
    }

    fn search<'a, R: Relaxation>(
        &'a self,
        form: &'a Formulation<'a>,
        relaxation: R,
        lazy: LazyRows<'a>,
        observer: &'a mut dyn Observer,
    ) -> Result<Outcome, SolveError> {
        let Self { model, registry, settings, .. } = *self;
        let strategy = &model.strategy;
        let choice = match Choice::of(strategy.branching.as_ref())? {
            Choice::Pseudocost if !settings.switches.is_on(Switch::Pseudocosts) => Choice::MostFractional,
            choice => choice,
        };
        let heuristic = strategy.primal_heuristic.as_ref();
        let mut search = Search {
            form,
            settings,
            relaxation,
            rules: rules(strategy.branching.as_ref(), registry)?,
            pseudocosts: Pseudocosts::new(choice),
            lazy,
            hybrid: strategy
                .propagator
                .as_ref()
                .map(|name| Hybrid::new(name, model, registry, settings))
                .transpose()?,
            restricted_master: heuristic
                .map(|asked| registry.mip(&asked.solver).map(|mip| (mip, asked)))
                .transpose()?,
            incumbent: Incumbent::new(form, observer, settings.all_solutions),
            frontier: Frontier::new(settings.switches.is_on(Switch::BestFirst)),
            current: if form.infeasible {
                f64::INFINITY
            } else {
                form.offset + form.domains.activity(&sparse(&form.costs)).0
            },
            deferred: Frontier::new(true),
            root_guess: f64::NEG_INFINITY,
            unsettled: f64::INFINITY,
            root_bound: f64::NEG_INFINITY,
            has_moved: false,
            is_whole_tree: self.decisions.is_empty(),
            walked_at: 8,
            dive_work: 0,
            restricted_runs: 0,
        };
        if let Some(first) = &self.first
            && search.offer(first)?
        {
            search.relaxation.learn(first);
        }
        search.run(self.decisions.clone(), self.node_limit)
    }
}
