//! Solvers by name.
//!
//! A [`Solver`] is a name with the roles that it can play, each given by a trait. To add one, implement the trait,
//! and pass `Solver::new(name, about).with_...(..)` to [`Registry::register`]. Annotations can then name it.

use std::sync::Arc;

use crate::{
    BranchingRule, DesignModel, LinearSolver, MipSolver, Part, Pricer, Propagator, Refusal, Separator, Settings,
    WholeSolver,
};

/// What a solver can be asked to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// Solve the master of column generation: a [`LinearSolver`].
    Master,
    /// Solve the restricted master in whole numbers: a [`MipSolver`].
    Mip,
    /// Price a block: a [`Pricer`].
    Pricer,
    /// Solve a model with no blocks: a [`WholeSolver`].
    Whole,
    /// Tighten bounds at each node: a [`Propagator`].
    Propagator,
    /// Split a node of the search: a [`BranchingRule`].
    Branching,
    /// Add rows during the search: a [`Separator`].
    Separator,
}

impl Role {
    const ALL: [Role; 7] =
        [Self::Master, Self::Mip, Self::Pricer, Self::Whole, Self::Propagator, Self::Branching, Self::Separator];

    /// A short name, for lists.
    pub fn name(self) -> &'static str {
        match self {
            Self::Master => "master",
            Self::Mip => "primal heuristic",
            Self::Pricer => "pricer",
            Self::Whole => "whole model",
            Self::Propagator => "propagator",
            Self::Branching => "branching rule",
            Self::Separator => "separator",
        }
    }

    fn lack(self) -> &'static str {
        match self {
            Self::Master => "cannot solve the master, because it gives no duals",
            Self::Mip => "cannot solve the restricted master as a MIP",
            Self::Pricer => "cannot price a subproblem",
            Self::Whole => "cannot solve a whole model",
            Self::Propagator => "cannot propagate bounds",
            Self::Branching => "is not a branching rule",
            Self::Separator => "cannot separate rows",
        }
    }
}

/// How far the rules must lower a part of a model for a solver.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Language {
    /// Rows only.
    #[default]
    Linear,
    /// Rows and [`Constraint`](crate::Constraint)s.
    FiniteDomain,
}

type MasterFactory = dyn Fn(&Settings) -> Box<dyn LinearSolver> + Send + Sync;
type SeparatorFactory = dyn Fn(&DesignModel) -> Option<Box<dyn Separator>> + Send + Sync;
type PartFactory<T> = dyn Fn(&Part, &Settings) -> Result<Box<T>, Refusal> + Send + Sync;

/// A name, and the roles that it can play.
#[derive(Clone, Default)]
pub struct Solver {
    name: String,
    about: String,
    language: Language,
    master: Option<Arc<MasterFactory>>,
    mip: Option<Arc<dyn MipSolver>>,
    pricer: Option<Arc<PartFactory<dyn Pricer>>>,
    whole: Option<Arc<dyn WholeSolver>>,
    propagator: Option<Arc<PartFactory<dyn Propagator>>>,
    branching: Option<Arc<dyn BranchingRule>>,
    separator: Option<Arc<SeparatorFactory>>,
}

impl Solver {
    /// A solver with no roles yet. `about` is one line for `spelter solvers`.
    pub fn new(name: &str, about: &str) -> Self {
        Self { name: name.to_owned(), about: about.to_owned(), ..Self::default() }
    }

    /// Says what the solver takes, if that is more than rows.
    pub fn with_language(self, language: Language) -> Self {
        Self { language, ..self }
    }

    /// Adds [`Role::Master`].
    pub fn with_master(self, build: impl Fn(&Settings) -> Box<dyn LinearSolver> + Send + Sync + 'static) -> Self {
        Self { master: Some(Arc::new(build)), ..self }
    }

    /// Adds [`Role::Mip`].
    pub fn with_mip(self, solver: impl MipSolver + 'static) -> Self {
        Self { mip: Some(Arc::new(solver)), ..self }
    }

    /// Adds [`Role::Pricer`]. `build` is called once for each block, and may refuse it with the reason.
    pub fn with_pricer(
        self,
        build: impl Fn(&Part, &Settings) -> Result<Box<dyn Pricer>, Refusal> + Send + Sync + 'static,
    ) -> Self {
        Self { pricer: Some(Arc::new(build)), ..self }
    }

    /// Adds [`Role::Whole`].
    pub fn with_whole(self, solver: impl WholeSolver + 'static) -> Self {
        Self { whole: Some(Arc::new(solver)), ..self }
    }

    /// Adds [`Role::Propagator`].
    pub fn with_propagator(
        self,
        build: impl Fn(&Part, &Settings) -> Result<Box<dyn Propagator>, Refusal> + Send + Sync + 'static,
    ) -> Self {
        Self { propagator: Some(Arc::new(build)), ..self }
    }

    /// Adds [`Role::Branching`].
    pub fn with_branching(self, rule: impl BranchingRule + 'static) -> Self {
        Self { branching: Some(Arc::new(rule)), ..self }
    }

    /// Adds [`Role::Separator`]. It needs no annotation: `build` sees every model, and says whether it applies.
    pub fn with_separator(
        self,
        build: impl Fn(&DesignModel) -> Option<Box<dyn Separator>> + Send + Sync + 'static,
    ) -> Self {
        Self { separator: Some(Arc::new(build)), ..self }
    }

    /// The name that annotations use.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// One line on what it is.
    pub fn about(&self) -> &str {
        &self.about
    }

    /// The roles that it can play.
    pub fn roles(&self) -> Vec<Role> {
        Role::ALL.into_iter().filter(|&role| self.plays(role)).collect()
    }

    fn plays(&self, role: Role) -> bool {
        match role {
            Role::Master => self.master.is_some(),
            Role::Mip => self.mip.is_some(),
            Role::Pricer => self.pricer.is_some(),
            Role::Whole => self.whole.is_some(),
            Role::Propagator => self.propagator.is_some(),
            Role::Branching => self.branching.is_some(),
            Role::Separator => self.separator.is_some(),
        }
    }
}

/// The solvers that a model may name. The default is empty.
#[derive(Clone, Default)]
pub struct Registry {
    solvers: Vec<Solver>,
}

impl Registry {
    /// The solvers and branching rules that come with Spelter.
    pub fn standard() -> Self {
        let mut registry = Self::default();
        let about = "The default master, and Spelter's own branch-and-bound on a whole model";
        registry.register(Solver::new(crate::solve::OWN, about).with_whole(crate::solve::OwnSearch));
        crate::mip::register(&mut registry);
        crate::pricing::register(&mut registry);
        crate::fd::register(&mut registry);
        crate::master::register(&mut registry);
        crate::branching::register(&mut registry);
        registry
    }

    /// Adds a solver. If its name is taken, its roles join that solver's, and replace those that both have.
    pub fn register(&mut self, solver: Solver) {
        let Some(known) = self.solvers.iter_mut().find(|known| known.name == solver.name) else {
            return self.solvers.push(solver);
        };
        if solver.pricer.is_some() || solver.whole.is_some() {
            known.language = solver.language;
        }
        known.master = solver.master.or(known.master.take());
        known.mip = solver.mip.or(known.mip.take());
        known.pricer = solver.pricer.or(known.pricer.take());
        known.whole = solver.whole.or(known.whole.take());
        known.propagator = solver.propagator.or(known.propagator.take());
        known.branching = solver.branching.or(known.branching.take());
        known.separator = solver.separator.or(known.separator.take());
    }

    /// Every solver, in the order of registration.
    pub fn list(&self) -> &[Solver] {
        &self.solvers
    }

    /// Checks that `name` can play `role`. The refusal lists the names that can.
    pub fn require(&self, name: &str, role: Role) -> Result<(), Refusal> {
        self.get(name, role, |solver| solver.plays(role).then_some(&()))?;
        Ok(())
    }

    /// What `name` takes. An unknown name takes rows.
    pub fn language(&self, name: &str) -> Language {
        self.find(name).map_or(Language::Linear, |solver| solver.language)
    }

    /// An empty linear program in the solver `name`.
    pub fn master(&self, name: &str, settings: &Settings) -> Result<Box<dyn LinearSolver>, Refusal> {
        Ok(self.get(name, Role::Master, |solver| solver.master.as_deref())?(settings))
    }

    /// The MIP solver `name`.
    pub(crate) fn mip(&self, name: &str) -> Result<&(dyn MipSolver + 'static), Refusal> {
        self.get(name, Role::Mip, |solver| solver.mip.as_deref())
    }

    /// Builds the pricer `name` for a block.
    pub fn pricer(&self, name: &str, block: &Part, settings: &Settings) -> Result<Box<dyn Pricer>, Refusal> {
        self.get(name, Role::Pricer, |solver| solver.pricer.as_deref())?(block, settings)
    }

    /// The whole-model solver `name`.
    pub fn whole(&self, name: &str) -> Result<&(dyn WholeSolver + 'static), Refusal> {
        self.get(name, Role::Whole, |solver| solver.whole.as_deref())
    }

    /// Builds the propagator `name` for a part.
    pub(crate) fn propagator(
        &self,
        name: &str,
        part: &Part,
        settings: &Settings,
    ) -> Result<Box<dyn Propagator>, Refusal> {
        self.get(name, Role::Propagator, |solver| solver.propagator.as_deref())?(part, settings)
    }

    /// The branching rule `name`.
    pub(crate) fn branching(&self, name: &str) -> Result<&(dyn BranchingRule + 'static), Refusal> {
        self.get(name, Role::Branching, |solver| solver.branching.as_deref())
    }

    /// Builds every separator that applies to `model`.
    pub(crate) fn separators(&self, model: &DesignModel) -> Vec<Box<dyn Separator>> {
        self.solvers.iter().filter_map(|solver| solver.separator.as_ref()?(model)).collect()
    }

    fn find(&self, name: &str) -> Option<&Solver> {
        self.solvers.iter().find(|solver| solver.name == name)
    }

    fn get<'a, T: ?Sized>(
        &'a self,
        name: &str,
        role: Role,
        capability: impl Fn(&'a Solver) -> Option<&'a T>,
    ) -> Result<&'a T, Refusal> {
        self.find(name).and_then(capability).ok_or_else(|| self.refusal(name, role))
    }

    fn refusal(&self, name: &str, role: Role) -> Refusal {
        let able: Vec<_> = self.solvers.iter().filter(|solver| solver.plays(role)).map(Solver::name).collect();
        let kind = if role == Role::Branching { "branching rule" } else { "solver" };
        let problem = match self.find(name) {
            Some(_) => format!("\"{name}\" {}", role.lack()),
            None if name == "cbc" && !cfg!(feature = "cbc") => "this build has no \"cbc\": install CBC's libraries \
                (Debian: coinor-libcbc-dev) and build with `--features cbc`"
                .to_owned(),
            None => format!("unknown {kind} \"{name}\"{}", suggestion(name, &able)),
        };
        let able: Vec<_> = able.iter().map(|name| format!("\"{name}\"")).collect();
        Refusal(format!("{problem}; these would do: {}", able.join(", ")))
    }
}

/// A bracketed guess at which of `known` was meant, or nothing.
pub(crate) fn suggestion(name: &str, known: &[&str]) -> String {
    let distances = known.iter().map(|known| (strsim::damerau_levenshtein(&name.to_lowercase(), known), known));
    match distances.min() {
        Some((distance, known)) if distance <= known.len().div_ceil(3) => format!(" (did you mean \"{known}\"?)"),
        _ => String::new(),
    }
}
