//! Experiments: every configuration of a plan, on every instance, with every seed.
//!
//! A run is named by a hash of all that can change its result: the program, the options, and the contents of the
//! model, data and rules. Its result is one file under that name. So there is no state to keep or repair: what is
//! missing is run, and a result that an edit has made stale is no longer looked for.

mod archive;
mod config;
mod contradiction;
mod hashes;
mod instances;
mod local;
mod plan;
mod preflight;
mod record;
mod results;
mod slurm;
mod summary;
mod task;

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

use spelter_solvers::Registry;

use archive::Archive;
use hashes::{Hasher, Program};
use plan::Plan;
pub(crate) use record::OUT_OF_MEMORY;
use record::Record;
pub(crate) use results::{Results, Row};
pub(crate) use slurm::{Slurm, run_task};
pub(crate) use summary::{Summary, TIME_SHIFT};
use task::Task;

use crate::{Error, files, report};

/// Hears how many of the runs are finished.
pub(crate) type Tally<'a> = &'a mut dyn FnMut(usize);

/// A plan that has passed its checks, with the folder of its results.
pub(crate) struct Experiment {
    plan: Plan,
    out: PathBuf,
    /// Each with the index of its instance and of its configuration.
    tasks: Vec<(usize, usize, Task)>,
    /// The indices of the tasks that had no result at the start.
    missing: Vec<usize>,
    /// Keeps a second command out of the folder. The system releases it however this process ends.
    _lock: File,
}

impl Experiment {
    /// Checks the whole plan, and only then touches `out`.
    pub fn open(plan: &Path, out: &Path, registry: &Registry) -> Result<Self, Error> {
        let plan = Plan::read(plan)?;
        let out = std::path::absolute(out).map_err(|cause| Error::file("write", out, cause))?;
        let runs = out.join("runs");
        let tasks = tasks(&plan, &runs)?;
        preflight::check(&plan, registry)?;

        fs::create_dir_all(&runs).map_err(|cause| Error::file("create", &runs, cause))?;
        let _lock = lock(&out)?;
        let missing = (0..tasks.len()).filter(|&index| Record::read(&tasks[index].2.result).is_none()).collect();
        Ok(Experiment { plan, out, tasks, missing, _lock })
    }

    /// Takes the results that a build stored earlier in place of this build's. An empty `build` is the last one.
    pub fn reopen(&mut self, build: &str) -> Result<(), Error> {
        let files = Archive::read(&self.out.join("runs")).select(build, self.tasks.iter().map(|task| &task.2.run))?;
        self.tasks.iter_mut().zip(files).for_each(|(task, file)| task.2.result = file.unwrap_or_default());
        Ok(())
    }

    /// The other builds that have stored results, if this one has yet to begin.
    pub fn earlier_builds(&self) -> Vec<String> {
        let first = self.tasks.first().filter(|_| self.finished() == 0);
        first.map(|task| Archive::read(&self.out.join("runs")).builds(&task.2.run.program)).unwrap_or_default()
    }

    /// How many runs the plan has.
    pub fn size(&self) -> usize {
        self.tasks.len()
    }

    /// The runs that had no result at the start.
    fn missing(&self) -> Vec<&Task> {
        self.missing.iter().map(|&index| &self.tasks[index].2).collect()
    }

    /// How many runs had a result at the start.
    pub fn finished(&self) -> usize {
        self.size() - self.missing.len()
    }

    /// Collects the results so far, and writes `results.csv` and `report.html`.
    pub fn publish(&self) -> Result<Results<'_>, Error> {
        let rows = self.tasks.iter().filter_map(|(instance, config, task)| {
            Some(Row { instance: *instance, config: *config, record: Record::read(&task.result)? })
        });
        let results = Results::new(&self.plan, rows.collect(), self.size());
        files::write_atomically(&self.out.join("results.csv"), results.to_csv())?;
        files::write_atomically(&self.out.join("report.html"), report::of_experiment(&results))?;
        Ok(results)
    }
}

/// The runs in an order that keeps the configurations level if the experiment is cut short.
fn tasks(plan: &Plan, runs: &Path) -> Result<Vec<(usize, usize, Task)>, Error> {
    let program = Program::current()?;
    let mut hasher = Hasher::default();
    let mut tasks = Vec::new();
    for (i, instance) in plan.instances.iter().enumerate() {
        for (c, config) in plan.configs.iter().enumerate() {
            let hashes = hasher.hash(&plan.folder, &instance.files, &config.options).map_err(|e| config.blame(e))?;
            let task = |&seed| (i, c, Task::new(&program, &plan.folder, runs, (instance, config, seed), &hashes));
            tasks.extend(config.seeds.iter().map(task));
        }
    }
    Ok(tasks)
}

fn lock(out: &Path) -> Result<File, Error> {
    let path = out.join(".lock");
    let file = File::create(&path).map_err(|cause| Error::file("write", &path, cause))?;
    match file.try_lock() {
        Err(TryLockError::WouldBlock) => Err(Error::input(format!("another experiment is using {}", out.display()))),
        // Some shared file systems have no locks. Two commands may then repeat a run, but cannot corrupt one.
        Ok(()) | Err(TryLockError::Error(_)) => Ok(file),
    }
}
