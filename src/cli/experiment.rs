//! `spelter experiment`.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Instant;

use spelter_solvers::Registry;

use super::console;
use super::progress::ProgressLine;
use super::table::align;
use super::watchdog::{INTERRUPTED, Watchdog};
use crate::Error;
use crate::answer::counted;
use crate::experiment::{self, Experiment, Results, Slurm, Summary};

/// As for a solution that fails its check: some answer is wrong.
const CONTRADICTED: u8 = 3;

/// The terminal lists at most this many contradictions, failures or classes. The report has them all.
const LISTED: usize = 20;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The plan, in TOML
    plan: PathBuf,
    /// The folder for the results. Runs that have a result there are not repeated
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Do this many runs at a time [default: 1, or on Slurm as many as it allows]
    #[arg(short = 'j', long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Submit the runs as Slurm job arrays, and wait for them
    #[arg(long)]
    slurm: bool,
    /// The Slurm partition
    #[arg(long, value_name = "NAME", requires = "slurm")]
    partition: Option<String>,
    /// Pass an option on to sbatch, as in --sbatch=--mem=4G
    #[arg(long, value_name = "OPTION", requires = "slurm", allow_hyphen_values = true)]
    sbatch: Vec<String>,
    /// Return once the jobs are submitted; the same command collects them later
    #[arg(long, requires = "slurm")]
    no_wait: bool,
    /// Run nothing, and report the results that an earlier build stored [default: the last build]
    #[arg(long, value_name = "BUILD", num_args = 0..=1, require_equals = true, default_missing_value = "")]
    #[arg(conflicts_with_all = ["slurm", "jobs"])]
    reopen: Option<String>,
    /// Print no progress
    #[arg(short = 'q', long)]
    quiet: bool,
}

#[derive(clap::Args)]
pub(super) struct TaskArguments {
    tasks: PathBuf,
    index: usize,
}

pub(super) fn run(arguments: Arguments, registry: &Registry) -> Result<u8, Error> {
    let mut experiment = Experiment::open(&arguments.plan, &arguments.out, registry)?;
    let watchdog = Watchdog::default();
    watchdog.start(|_| ())?;
    let outcome = match &arguments.reopen {
        Some(build) => Ok(experiment.reopen(build)?),
        None => do_missing_runs(&experiment, &arguments, &watchdog),
    };
    let results = experiment.publish();
    let results = outcome.and(results)?;
    console::print(&summary(&results, &arguments))?;

    if results.missing > 0 {
        let runs = counted(results.missing, "run");
        let advice = if arguments.reopen.is_some() { "" } else { "; the same command goes on from here" };
        console::say(&format!("still missing: {runs}{advice}"));
    }
    Ok(match results.missing {
        _ if !results.contradictions.is_empty() => CONTRADICTED,
        0 => 0,
        _ if watchdog.cause().is_some() => INTERRUPTED,
        _ => u8::from(!arguments.no_wait),
    })
}

fn do_missing_runs(experiment: &Experiment, arguments: &Arguments, watchdog: &Watchdog) -> Result<(), Error> {
    let say = |line: &str| {
        if !arguments.quiet {
            console::say(line);
        }
    };
    let (size, finished) = (experiment.size(), experiment.finished());
    say(&format!("{}: {finished} finished earlier, {} to do", counted(size, "run"), size - finished));
    for build in experiment.earlier_builds() {
        say(&format!("note: another build of Spelter stored results here; `--reopen={build}` reports them"));
    }

    let mut line = ProgressLine::new(Instant::now(), Some(size as u64));
    let mut tally = |finished: usize| {
        if !arguments.quiet {
            line.update(finished as u64, || format!("{finished} of {size} runs"));
        }
    };
    let jobs = arguments.jobs.map(NonZeroUsize::get);
    let outcome = if arguments.slurm {
        let partition = arguments.partition.iter().map(|name| format!("--partition={name}"));
        let slurm =
            Slurm { options: partition.chain(arguments.sbatch.clone()).collect(), jobs, wait: !arguments.no_wait };
        experiment.run_on_slurm(&slurm, watchdog.stop(), &say, &mut tally)
    } else {
        experiment.run_locally(jobs.unwrap_or(1), watchdog.stop(), &mut tally)
    };
    line.clear();
    outcome
}

pub(super) fn run_task(arguments: TaskArguments) -> Result<u8, Error> {
    let watchdog = Watchdog::default();
    watchdog.start(|_| ())?;
    experiment::run_task(&arguments.tasks, arguments.index, watchdog.stop())?;
    Ok(0)
}

fn summary(results: &Results, arguments: &Arguments) -> String {
    let contradictions = results.contradictions.iter().map(|sentence| format!("contradiction: {sentence}"));
    let failures = results.failures().into_iter().map(|record| {
        let (run, cause) = (&record.run, record.verdict.message.lines().next().unwrap_or_default().trim());
        format!("{}: {} on {} with {}: {cause}", record.verdict.status.name(), run.problem, run.instance, run.config)
    });
    let [report, csv] = ["report.html", "results.csv"].map(|name| arguments.out.join(name).display().to_string());
    format!("{}{}\n{}Wrote {report} and {csv}\n", listed(contradictions), table(results), listed(failures))
}

fn listed(lines: impl ExactSizeIterator<Item = String>) -> String {
    let more = (lines.len() > LISTED).then(|| format!("and {} more", lines.len() - LISTED));
    let lines: Vec<_> = lines.take(LISTED).chain(more).map(|line| vec![line]).collect();
    if lines.is_empty() { String::new() } else { align(&lines, 1) + "\n" }
}

fn table(results: &Results) -> String {
    let mut groups = Vec::from_iter(results.by_class());
    if !(2..=LISTED).contains(&groups.len()) {
        groups.clear();
    }
    groups.push(("all", results.totals()));
    let head = ["Class", "Config"].into_iter().chain(Summary::HEADINGS).chain(["Shifted (s)"]);
    let mut rows = vec![head.map(String::from).collect()];
    for (class, summaries) in groups {
        for (config, summary) in results.plan.configs.iter().zip(summaries) {
            let shifted = Summary::figure(summary.typical_seconds(), 3);
            rows.push([vec![class.to_owned(), config.name.clone()], summary.cells(), vec![shifted]].concat());
        }
    }
    align(&rows, 2)
}
