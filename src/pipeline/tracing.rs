//! Watches the stages of one compilation: `--trace`, `--profile`, counts for reports, and the trials of `--verify`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use indexmap::IndexMap;
use rewrite_engine::{Firing, Limits, Observer, Program, RuleProfile, Run, Store};
use spelter_solvers::Stop;

use super::RuleSource;
use crate::answer::StageSummary;
use crate::{Options, TraceOptions};

/// The bytes of stack that each unit of the limit on size allows.
const STACK_PER_TERM: usize = 36;

/// A trace cuts a term off after this many characters.
const LONGEST_TERM: usize = 2000;

/// How many more times each of some rules may fire. The others are not held back.
pub(crate) type Quotas = IndexMap<RuleSource, u64>;

/// What is watched, and what has been seen so far.
pub(crate) struct Tracing {
    options: TraceOptions,
    /// The stage and the path of each `--rules`.
    added: Vec<(String, PathBuf)>,
    limits: Limits,
    stop: Stop,
    stages: IndexMap<String, StageRecord>,
    pub quotas: Quotas,
    /// The terms before and after the last firing of a rule with a quota.
    pub last_firing: Option<[String; 2]>,
}

#[derive(Default)]
struct StageRecord {
    time: Duration,
    firings: u64,
    /// Those that fired are in order of their first firing.
    rules: IndexMap<RuleSource, RuleProfile>,
}

/// The observer of one run of a stage.
pub(super) struct Watcher<'a> {
    stage: &'a str,
    program: &'a Program,
    traced: Vec<bool>,
    quotas: Vec<Option<u64>>,
    firings: Vec<u64>,
    /// The rules that have fired, in order.
    order: Vec<usize>,
    last_firing: Option<[String; 2]>,
    /// False if nobody asked for any of this, so that the engine can run unobserved.
    is_wanted: bool,
}

impl Tracing {
    pub(crate) fn new(options: &Options, stop: Stop) -> Self {
        let crate::Limits { rewrite_steps, rewrite_size, .. } = options.limits;
        Tracing {
            options: options.trace.clone(),
            added: options.rules.clone(),
            limits: Limits {
                steps: rewrite_steps,
                terms: rewrite_size,
                stack: rewrite_size.saturating_mul(STACK_PER_TERM),
            },
            stop,
            stages: IndexMap::new(),
            quotas: Quotas::new(),
            last_firing: None,
        }
    }

    /// Does `work` under the limits of a stage, and records what its rules did.
    ///
    /// The work is given a run with no observer, and the watcher to put in it.
    pub(super) fn watch<T>(
        &mut self,
        stage: &str,
        program: &Program,
        work: impl FnOnce(&mut Run, &mut Watcher) -> T,
    ) -> T {
        let mut watcher = self.watcher(stage, program);
        let stop = || self.stop.is_due();
        let mut run = Run {
            limits: self.limits,
            stop: Some(&stop),
            profile: self.options.profile.then(Vec::new),
            ..Run::default()
        };
        let started = Instant::now();
        let result = work(&mut run, &mut watcher);
        let record = self.stages.entry(stage.to_owned()).or_default();
        record.time += started.elapsed();
        record.add(&watcher, &run);
        for (rule, left) in watcher.quotas.iter().enumerate().filter_map(|(rule, left)| Some((rule, (*left)?))) {
            self.quotas.insert(RuleSource::of(program, rule), left);
        }
        self.last_firing = watcher.last_firing.or(self.last_firing.take());
        result
    }

    fn watcher<'a>(&self, stage: &'a str, program: &'a Program) -> Watcher<'a> {
        let TraceOptions { firings, stages, rules, profile, count_firings } = &self.options;
        let is_traced = *firings && (stages.is_empty() || stages.iter().any(|name| name == stage));
        let traces = |rule| is_traced && (rules.is_empty() || RuleSource::of(program, rule).is_among(rules));
        let quota = |rule| self.quotas.keys().next().and_then(|_| self.quotas.get(&RuleSource::of(program, rule)));
        let all = 0..program.rules.len();
        let has_added = self.added.iter().any(|(name, _)| name == stage);
        Watcher {
            stage,
            program,
            traced: all.clone().map(traces).collect(),
            quotas: all.map(|rule| quota(rule).copied()).collect(),
            firings: vec![0; program.rules.len()],
            order: Vec::new(),
            last_firing: None,
            is_wanted: is_traced || has_added || *profile || *count_firings || !self.quotas.is_empty(),
        }
    }

    /// The rules that fired in `stage`, in order of their first firing, and how often. They must have been counted.
    pub(crate) fn fired(&self, stage: &str) -> Vec<(RuleSource, u64)> {
        let rules = self.stages.get(stage).into_iter().flat_map(|record| &record.rules);
        rules.filter(|(_, work)| work.firings > 0).map(|(rule, work)| (rule.clone(), work.firings)).collect()
    }

    /// What each stage that ran did.
    pub(crate) fn summaries(&self) -> Vec<StageSummary> {
        let summary = |(name, record): (&String, &StageRecord)| StageSummary {
            name: name.clone(),
            seconds: record.time.as_secs_f64(),
            firings: record.firings,
            rules: self.fired(name).into_iter().map(|(rule, firings)| (rule.label().to_owned(), firings)).collect(),
        };
        self.stages.iter().map(summary).collect()
    }

    /// Prints the profile, and names the added or traced rules that never fired. A second call prints nothing.
    pub(crate) fn finish(&mut self) {
        let mut text = String::new();
        for (stage, path) in std::mem::take(&mut self.added) {
            let is_added = |rule: &RuleSource| Path::new(&rule.file).starts_with(super::folder::tidy(&path));
            if !self.fired(&stage).iter().any(|(rule, _)| is_added(rule)) {
                let reason = if self.stages.contains_key(&stage) { "" } else { ", which had no work in this model" };
                text += &format!("warning: no rule of {} fired in stage `{stage}`{reason}\n", path.display());
            }
        }
        for name in std::mem::take(&mut self.options.rules) {
            let mut fired = self.stages.keys().flat_map(|stage| self.fired(stage));
            if !fired.any(|(rule, _)| rule.is_among(std::slice::from_ref(&name))) {
                text += &format!("trace: no rule `{name}` fired; `spelter rules list` shows the names\n");
            }
        }
        if std::mem::take(&mut self.options.profile) {
            text.extend(self.stages.iter().map(|(name, record)| record.profile(name)));
        }
        say(&text);
    }
}

impl StageRecord {
    fn add(&mut self, watcher: &Watcher, run: &Run) {
        let counted: u64 = watcher.firings.iter().sum();
        self.firings += if counted > 0 { counted } else { run.steps };
        let source = |rule| RuleSource::of(watcher.program, rule);
        for &rule in &watcher.order {
            self.rules.entry(source(rule)).or_default().firings += watcher.firings[rule];
        }
        for (rule, work) in run.profile.iter().flatten().enumerate().filter(|(_, work)| work.attempts > 0) {
            let total = self.rules.entry(source(rule)).or_default();
            total.attempts += work.attempts;
            total.time += work.time;
        }
    }

    fn profile(&self, stage: &str) -> String {
        let milliseconds = |time: Duration| time.as_secs_f64() * 1e3;
        let mut text = format!("profile of {stage}: {} firings in {:.3} ms\n", self.firings, milliseconds(self.time));
        let mut rules: Vec<_> = self.rules.iter().collect();
        rules.sort_by_key(|(_, work)| std::cmp::Reverse(work.time));
        if !rules.is_empty() {
            text += &format!("{:>10} {:>10} {:>10}  rule\n", "attempts", "firings", "time (ms)");
        }
        for (rule, work) in rules {
            text += &format!("{:>10} {:>10} {:>10.3}  {rule}\n", work.attempts, work.firings, milliseconds(work.time));
        }
        text
    }
}

impl Watcher<'_> {
    /// The watcher as the observer of a run, unless nobody needs one.
    pub(super) fn observer(&mut self) -> Option<&mut dyn Observer> {
        if self.is_wanted { Some(self) } else { None }
    }

    /// An observer that keeps out the rules whose quota is spent, and counts nothing.
    pub(super) fn gate(&self) -> Gate {
        Gate(self.quotas.iter().map(|&left| left != Some(0)).collect())
    }
}

pub(super) struct Gate(Vec<bool>);

impl Observer for Gate {
    fn allow(&mut self, rule: usize) -> bool {
        self.0[rule]
    }
}

impl Observer for Watcher<'_> {
    fn allow(&mut self, rule: usize) -> bool {
        match &mut self.quotas[rule] {
            Some(0) => return false,
            Some(left) => *left -= 1,
            None => {}
        }
        if self.firings[rule] == 0 {
            self.order.push(rule);
        }
        self.firings[rule] += 1;
        true
    }

    fn watches(&self, rule: usize) -> bool {
        self.traced[rule] || self.quotas[rule].is_some()
    }

    fn fired(&mut self, firing: &Firing<'_>, store: &Store) {
        let show = |term| format!("{:.LONGEST_TERM$}", store.display(term));
        let [before, after] = [firing.before, firing.after].map(show);
        if self.traced[firing.rule] {
            let rule = RuleSource::of(self.program, firing.rule);
            let mut text = format!("{}: {rule}\n  before   {before}\n  after    {after}\n", self.stage);
            text.extend(firing.context.iter().map(|&conjunct| format!("  context  {}\n", show(conjunct))));
            say(&text);
        }
        if self.quotas[firing.rule].is_some() {
            self.last_firing = Some([before, after]);
        }
    }
}

/// If standard error is closed, there is nowhere left to say so.
fn say(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}
