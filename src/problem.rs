//! The way into the library: a model with its data, options and solvers.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use spelter_solvers::{Progress, Registry, Settings, Solver, Stop};

use crate::run::{self, Source};
use crate::{Answer, CheckedSolution, Diagnostic, Error, Options, files};

/// A model with its data, its options and the solvers that it may name. No file is read until it is needed.
///
/// ```
/// use spelter::{Problem, Status};
///
/// let answer = Problem::new("examples/cutting-stock.mzn")
///     .data("examples/cutting-stock.dzn")
///     .annotate(r#"colgen_solver("highs")"#)
///     .solve()?;
/// assert_eq!(answer.status, Status::Optimal);
/// assert_eq!(answer.objective(), answer.bound);
/// assert_eq!(answer.statistics.solver.master_solver, "highs");
/// # Ok::<(), spelter::Error>(())
/// ```
#[derive(Clone)]
pub struct Problem {
    pub(crate) model: PathBuf,
    pub(crate) data: Vec<PathBuf>,
    pub(crate) options: Options,
    pub(crate) registry: Registry,
}

/// Hears from a run, on the thread that started it. `()` ignores everything.
pub trait Listener {
    /// A warning or a note about the model.
    fn diagnostic(&mut self, _diagnostic: &Diagnostic) {}

    /// What was chosen, for the log.
    fn note(&mut self, _text: &str) {}

    /// The solver's state, several times a second, with the answer that would stand if the run ended now.
    fn progress(&mut self, _progress: &Progress, _so_far: &Answer) {}

    /// A solution that has passed its check. Without [`Options::all_solutions`], only the last is sure to come.
    fn solution(&mut self, _solution: &Arc<CheckedSolution>) {}
}

impl Listener for () {}

impl Problem {
    /// A `.zinc`, `.mzn`, `.fzn`, `.lp` or `.mps` file, with the default options and the standard solvers.
    pub fn new(model: impl Into<PathBuf>) -> Self {
        Problem { model: model.into(), data: Vec::new(), options: Options::default(), registry: Registry::standard() }
    }

    /// Adds a `.dzn`, `.json` or `.dec` file.
    #[must_use]
    pub fn data(mut self, file: impl Into<PathBuf>) -> Self {
        self.data.push(file.into());
        self
    }

    /// Adds an annotation to the solve item, or replaces the one of that name.
    #[must_use]
    pub fn annotate(mut self, annotation: impl Into<String>) -> Self {
        self.options.annotate.push(annotation.into());
        self
    }

    /// Changes the options.
    ///
    /// ```
    /// let answer = spelter::Problem::new("examples/cutting-stock.mzn")
    ///     .configure(|options| options.data_text.push("roll = 10; width = [6, 4]; demand = [2, 2];".into()))
    ///     .solve()?;
    /// assert_eq!(answer.objective(), Some(2.0));
    /// # Ok::<(), spelter::Error>(())
    /// ```
    #[must_use]
    pub fn configure(mut self, change: impl FnOnce(&mut Options)) -> Self {
        change(&mut self.options);
        self
    }

    /// Adds a solver that annotations can then name.
    ///
    /// ```
    /// use spelter::solvers::{Registry, Solver};
    ///
    /// // Any implementation of `solvers::Pricer` will do. This one borrows the knapsack pricer.
    /// let mine = Solver::new("mine", "Prices as the knapsack does")
    ///     .with_pricer(|block, settings| Registry::standard().pricer("knapsack", block, settings));
    ///
    /// let folder = tempfile::tempdir()?;
    /// let model = folder.path().join("model.mzn");
    /// std::fs::write(&model, r#"
    ///     array[1..2] of var 0..3: x :: colgen_var;
    ///     constraint (2 * x[1] + 3 * x[2] <= 7) :: colgen_subproblem_constraint(1, "mine");
    ///     solve maximize 3 * x[1] + 4 * x[2];"#)?;
    ///
    /// let answer = spelter::Problem::new(model).register(mine).solve()?;
    /// assert_eq!(answer.value("x").unwrap().to_string(), "[2,1]");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn register(mut self, solver: Solver) -> Self {
        self.registry.register(solver);
        self
    }

    /// Solves the problem. A time limit that cuts it short is no error: the answer is then not proved.
    pub fn solve(&self) -> Result<Answer, Error> {
        self.solve_with(&Stop::default(), &mut ())
    }

    /// Solves the problem until `stop` or the time limit is due, and tells `listener` how it goes.
    ///
    /// The solver runs on a thread of its own. One that will not stop is left behind to finish there.
    pub fn solve_with(&self, stop: &Stop, listener: &mut dyn Listener) -> Result<Answer, Error> {
        let stop = self.options.time_limit.map_or_else(|| stop.clone(), |limit| stop.within(limit));
        Ok(run::solve(self, Instant::now(), &stop, listener)?.answer)
    }

    /// Checks a solution that is stored as JSON or as data. The error names the constraint that it breaks.
    pub fn check(&self, solution: impl AsRef<Path>) -> Result<CheckedSolution, Error> {
        Source::load(self, &Stop::default())?.check_file(solution.as_ref())
    }

    /// Fails if `path` cannot be written, or is one of the problem's own files.
    pub(crate) fn check_output(&self, path: &Path) -> Result<(), Error> {
        let target = path.canonicalize().ok().filter(|target| target.is_file());
        if target.is_some() && self.data.iter().chain([&self.model]).any(|input| input.canonicalize().ok() == target) {
            return Err(Error::Usage(format!("{} is an input, and would be overwritten", path.display())));
        }
        files::check_writable(path)
    }

    /// The options that concern the solvers.
    pub(crate) fn settings(&self, stop: &Stop) -> Result<Settings, Error> {
        let options = &self.options;
        let mut settings = Settings {
            stop: stop.clone(),
            threads: options.threads.max(1),
            seed: options.seed,
            all_solutions: options.wants_several(),
            knapsack_table: options.limits.knapsack_table,
            ..Settings::default()
        };
        for (name, on) in &options.switches {
            settings.switches.set_by_name(name, *on).map_err(|refusal| Error::Usage(refusal.0))?;
        }
        Ok(settings)
    }
}
