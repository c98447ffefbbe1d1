//! The options that several commands share, as they are typed. A plan's configurations are read through them too.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use spelter_solvers::{Registry, Switches};

use crate::{Limits, Options, Problem, files};

// A model, and everything that decides how it is rewritten.
#[derive(Args, Clone, Debug)]
pub(crate) struct ModelArguments {
    /// A .zinc, .mzn, .fzn, .lp or .mps file
    pub model: PathBuf,
    /// .dzn or .json files for a model; a .dec file for a matrix
    pub data: Vec<PathBuf>,
    /// Data on the command line, such as 'K=40'
    #[arg(short = 'D', long, alias = "cmdline-data", value_name = "DATA")]
    pub define: Vec<String>,
    /// Look for included files in this folder too
    #[arg(short = 'I', long, alias = "search-dir", value_name = "DIR")]
    pub include: Vec<PathBuf>,
    /// Add a solve annotation, or replace the one of that name
    #[arg(long, value_name = "ANNOTATION")]
    pub annotate: Vec<String>,
    /// Ignore the decomposition, and give the whole model to this solver
    #[arg(long, value_name = "NAME")]
    pub solver: Option<String>,
    /// Keep identical blocks apart
    #[arg(long)]
    pub no_aggregate: bool,
    /// Find a decomposition
    #[arg(long, conflicts_with = "solver")]
    pub detect: bool,
    /// Put your rules ahead of a stage's own
    #[arg(long, value_name = "STAGE=FILE", value_parser = stage_rules)]
    pub rules: Vec<(String, PathBuf)>,
    /// Use another pipeline; `spelter rules export DIR` writes the built-in one
    #[arg(long, value_name = "FILE")]
    pub pipeline: Option<PathBuf>,
    /// Change a limit: nesting, recursion, rewrite-steps, rewrite-size, grounded-size or knapsack-table
    #[arg(long, value_name = "NAME=N", value_parser = limit)]
    pub limit: Vec<(String, u64)>,
}

impl ModelArguments {
    pub fn options(&self) -> Options {
        let mut limits = Limits::default();
        for (name, value) in &self.limit {
            assert!(limits.set(name, *value), "the parser lets only known limits through");
        }
        Options {
            data_text: self.define.clone(),
            annotate: self.annotate.clone(),
            solver: self.solver.clone(),
            aggregate: !self.no_aggregate,
            detect: self.detect,
            rules: self.rules.clone(),
            pipeline: self.pipeline.clone(),
            include: self.include.clone(),
            limits,
            ..Options::default()
        }
    }

    /// As in MiniZinc, the data files may stand before the model.
    pub fn problem(&self, registry: &Registry) -> Problem {
        let mut data: Vec<_> = [&self.model].into_iter().chain(&self.data).cloned().collect();
        let is_data = |file: &PathBuf| matches!(files::extension(file).as_str(), "dzn" | "json" | "dec");
        let model = data.remove(data.iter().position(|file| !is_data(file)).unwrap_or(0));
        Problem { model, data, options: self.options(), registry: registry.clone() }
    }
}

// What bounds a run.
#[derive(Args, Clone, Debug)]
pub(crate) struct BudgetArguments {
    /// For the whole run, such as 20s or 5m; a bare number is milliseconds, and a bare 0 is no limit
    #[arg(short = 't', long, value_name = "TIME", value_parser = duration)]
    time_limit: Option<Duration>,
    /// Give up past this much memory, such as 500MB or 2GB (Linux only)
    #[arg(long, value_name = "SIZE", value_parser = bytes)]
    pub memory_limit: Option<u64>,
}

impl BudgetArguments {
    pub fn time_limit(&self) -> Option<Duration> {
        self.time_limit.filter(|limit| *limit != Duration::MAX)
    }
}

// What to print of rewriting.
#[derive(Args, Clone, Debug)]
pub(crate) struct TraceArguments {
    /// Print each firing of a rule on standard error
    #[arg(long)]
    trace: bool,
    /// Trace only this stage
    #[arg(long, value_name = "STAGE")]
    trace_stage: Vec<String>,
    /// Trace only this rule
    #[arg(long, value_name = "RULE")]
    trace_rule: Vec<String>,
    /// Print attempts, firings and time for each rule on standard error
    #[arg(long)]
    profile: bool,
}

impl TraceArguments {
    pub fn apply(&self, options: &mut Options) {
        options.trace.firings = self.trace || !self.trace_stage.is_empty() || !self.trace_rule.is_empty();
        options.trace.stages.clone_from(&self.trace_stage);
        options.trace.rules.clone_from(&self.trace_rule);
        options.trace.profile = self.profile;
    }
}

// The options of `spelter solve`.
#[derive(Args, Clone, Debug)]
#[command(args_override_self = true)]
pub(crate) struct SolveArguments {
    #[command(flatten)]
    pub input: ModelArguments,
    #[command(flatten)]
    pub budget: BudgetArguments,
    /// Use this many threads
    #[arg(short = 'p', long, alias = "parallel", value_name = "N", default_value_t = 1)]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: u16,
    /// Seed every random choice
    #[arg(short = 'r', long, alias = "random-seed", value_name = "N", default_value_t = 0)]
    #[arg(allow_negative_numbers = true)]
    pub seed: i128,
    /// Print every solution, or each improving one
    #[arg(short = 'a', long)]
    pub all_solutions: bool,
    /// Print each improving solution
    #[arg(short = 'i', long)]
    pub intermediate: bool,
    /// As -a, but stop after this many solutions
    #[arg(short = 'n', long, value_name = "N")]
    pub num_solutions: Option<NonZeroUsize>,
    /// Accepted for MiniZinc's sake; search annotations are still followed
    #[arg(short = 'f', long)]
    pub free_search: bool,
    /// Turn a solving technique off or on; `spelter solvers` lists them
    #[arg(long, value_name = "NAME=off", value_parser = switch)]
    pub switch: Vec<(String, bool)>,
    /// Print statistics
    #[arg(short = 's', long)]
    pub statistics: bool,
    /// Print no progress
    #[arg(short = 'q', long)]
    pub quiet: bool,
    /// Print progress after all, if -q came earlier
    #[arg(short = 'v', long, overrides_with = "quiet")]
    pub verbose: bool,
    /// Print one JSON object, and nothing else, on standard output
    #[arg(long)]
    pub json: bool,
    /// Write an HTML report of the run
    #[arg(long, value_name = "FILE")]
    pub report: Option<PathBuf>,
    #[command(flatten)]
    pub trace: TraceArguments,
    /// Quit once this process is no longer the parent, so that a killed experiment leaves no run behind
    #[arg(long, hide = true, value_name = "PID")]
    pub parent: Option<u32>,
}

impl SolveArguments {
    pub fn options(&self) -> Options {
        let mut options = Options {
            time_limit: self.budget.time_limit(),
            threads: self.threads.into(),
            seed: self.seed as u64,
            all_solutions: self.all_solutions,
            intermediate: self.intermediate,
            solution_limit: self.num_solutions,
            switches: self.switch.clone(),
            ..self.input.options()
        };
        options.trace.count_firings = self.report.is_some();
        self.trace.apply(&mut options);
        options
    }

    pub fn problem(&self, registry: &Registry) -> Problem {
        Problem { options: self.options(), ..self.input.problem(registry) }
    }
}

fn split<'a>(text: &'a str, example: &str) -> Result<(&'a str, &'a str), String> {
    let pair = text.split_once('=').filter(|(name, value)| !name.is_empty() && !value.is_empty());
    pair.ok_or_else(|| format!("expected something like {example}"))
}

pub(crate) fn stage_rules(text: &str) -> Result<(String, PathBuf), String> {
    let (stage, file) = split(text, "linearise=my.acd")?;
    Ok((stage.to_owned(), file.into()))
}

pub(crate) fn limit(text: &str) -> Result<(String, u64), String> {
    let (name, value) = split(text, "rewrite-steps=1000000")?;
    let value = value.replace('_', "").parse().map_err(|_| format!("`{value}` is not a whole number"))?;
    if !Limits::default().set(name, value) {
        return Err(format!("the limits are {}", Limits::NAMES.join(", ")));
    }
    Ok((name.to_owned(), value))
}

fn switch(text: &str) -> Result<(String, bool), String> {
    let (name, state) = split(text, "diving=off")?;
    let on = match state {
        "on" | "true" => true,
        "off" | "false" => false,
        _ => return Err("a switch is `on` or `off`".into()),
    };
    Switches::default().set_by_name(name, on).map_err(|refusal| refusal.0)?;
    Ok((name.to_owned(), on))
}

/// `Duration::MAX` stands for no limit.
fn duration(text: &str) -> Result<Duration, String> {
    let parsed = match text.trim().parse::<f64>() {
        Ok(0.0) => Some(Duration::MAX),
        Ok(milliseconds) => Duration::try_from_secs_f64(milliseconds / 1e3).ok(),
        Err(_) => humantime::parse_duration(text).ok(),
    };
    parsed.ok_or_else(|| "expected a time such as 500ms, 20s or 5m; a bare number is milliseconds".into())
}

fn bytes(text: &str) -> Result<u64, String> {
    let (amount, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let shift = match unit.to_lowercase().trim_end_matches(['b', 'i']) {
        "k" => Some(10),
        "m" => Some(20),
        "g" => Some(30),
        "t" => Some(40),
        _ => None,
    };
    let size = amount.trim().parse::<f64>().ok().filter(|amount| *amount > 0.0).zip(shift);
    let size = size.map(|(amount, shift)| (amount * (1u64 << shift) as f64) as u64);
    size.ok_or_else(|| "expected a size with its unit, such as 500MB or 2GB".into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bare_time_is_milliseconds() {
        let milliseconds = ["1500", "20s", "0.5s", "1m 30s"].map(|text| duration(text).unwrap().as_millis());
        assert_eq!(milliseconds, [1500, 20_000, 500, 90_000]);
        assert!(["-1", "soon", "", "nan", "1e99"].iter().all(|text| duration(text).is_err()));
    }

    #[test]
    fn a_size_needs_its_unit() {
        assert_eq!(["500MB", "1.5 GiB", "2g"].map(bytes), [Ok(500 << 20), Ok(3 << 29), Ok(2 << 30)]);
        assert!(["500", "-1GB", "GB", "1 parsec"].iter().all(|text| bytes(text).is_err()));
    }
}
