//! What a caller can ask of a run, as plain data.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

/// How to load, rewrite and solve a model. Each field is an option of `spelter solve` or `spelter rewrite`.
///
/// ```
/// let mut options = spelter::Options::default();
/// options.data_text.push("K = 40".into());
/// options.time_limit = Some(std::time::Duration::from_secs(20));
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Data as text, as in a `.dzn` file (`-D`).
    pub data_text: Vec<String>,
    /// Annotations for the solve item. Each replaces the one of its name (`--annotate`).
    pub annotate: Vec<String>,
    /// Ignores the decomposition and gives the whole model to this solver (`--solver`).
    pub solver: Option<String>,
    /// Whether identical blocks are merged. On by default (`--no-aggregate`).
    pub aggregate: bool,
    /// Whether to look for a decomposition (`--detect`).
    pub detect: bool,
    /// Rule files to put ahead of a stage's own, each with the name of its stage (`--rules`).
    pub rules: Vec<(String, PathBuf)>,
    /// A pipeline to use in place of the built-in one (`--pipeline`).
    pub pipeline: Option<PathBuf>,
    /// Further folders in which `include` looks (`-I`).
    pub include: Vec<PathBuf>,
    /// For the whole run (`--time-limit`).
    pub time_limit: Option<Duration>,
    /// At least 1 (`--threads`).
    pub threads: usize,
    /// For every random choice (`--seed`).
    pub seed: u64,
    /// Reports every solution, or each improving one if there is an objective (`-a`).
    pub all_solutions: bool,
    /// Reports each improving solution, but still only one if there is no objective (`-i`).
    pub intermediate: bool,
    /// Lists solutions as `all_solutions` does, and stops after this many (`-n`).
    pub solution_limit: Option<NonZeroUsize>,
    /// Solving techniques to turn on or off, by name (`--switch`).
    pub switches: Vec<(String, bool)>,
    /// Where to give up on an input that is too large (`--limit`).
    pub limits: Limits,
    /// What to report of rewriting.
    pub trace: TraceOptions,
}

impl Default for Options {
    fn default() -> Self {
        Options {
            data_text: Vec::new(),
            annotate: Vec::new(),
            solver: None,
            aggregate: true,
            detect: false,
            rules: Vec::new(),
            pipeline: None,
            include: Vec::new(),
            time_limit: None,
            threads: 1,
            seed: 0,
            all_solutions: false,
            intermediate: false,
            solution_limit: None,
            switches: Vec::new(),
            limits: Limits::default(),
            trace: TraceOptions::default(),
        }
    }
}

impl Options {
    /// Whether the search goes on after the first solution of a model with no objective.
    pub(crate) fn wants_several(&self) -> bool {
        self.all_solutions || self.solution_limit.is_some()
    }

    /// Whether each solution is checked and reported as it is found.
    pub(crate) fn lists_solutions(&self) -> bool {
        self.wants_several() || self.intermediate
    }
}

/// What to report of rewriting, on standard error.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct TraceOptions {
    /// Prints each firing (`--trace`).
    pub firings: bool,
    /// If not empty, only these stages are traced (`--trace-stage`).
    pub stages: Vec<String>,
    /// If not empty, only these rules are traced (`--trace-rule`).
    pub rules: Vec<String>,
    /// Prints attempts, firings and time for each rule (`--profile`).
    pub profile: bool,
    /// Counts each rule's firings for a report, and prints nothing (`--report`).
    pub(crate) count_firings: bool,
}

/// The sizes past which an input is refused. The defaults lie above what real models need.
///
/// Where the system caps the process's memory, the two sizes shrink to fit, so that a limit comes before the cap does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// How deeply an expression may nest (`nesting`).
    pub nesting: usize,
    /// How deeply the model's functions and predicates may call each other (`recursion`).
    pub recursion: usize,
    /// How often the rules of one stage may fire (`rewrite-steps`).
    pub rewrite_steps: u64,
    /// How many terms the rules of one stage may make (`rewrite-size`). It also bounds their stack.
    pub rewrite_size: usize,
    /// How many elements and constraints unrolling may make (`grounded-size`).
    pub grounded_size: usize,
    /// How many cells the table of one knapsack may have. Past it, another method takes over (`knapsack-table`).
    pub knapsack_table: usize,
}

impl Default for Limits {
    fn default() -> Self {
        let cap = crate::memory::cap().unwrap_or(u64::MAX);
        let fitting = |most: u64, bytes_each: u64| most.min(cap / bytes_each) as usize;
        Limits {
            nesting: 10_000,
            recursion: 10_000,
            rewrite_steps: 50_000_000,
            rewrite_size: fitting(30_000_000, 256),
            grounded_size: fitting(10_000_000, 320),
            knapsack_table: 1 << 24,
        }
    }
}

impl Limits {
    pub(crate) const NAMES: [&str; 6] =
        ["nesting", "recursion", "rewrite-steps", "rewrite-size", "grounded-size", "knapsack-table"];

    /// Sets a limit by its name, and returns whether there is one of that name.
    #[must_use]
    pub(crate) fn set(&mut self, name: &str, value: u64) -> bool {
        let size = usize::try_from(value).unwrap_or(usize::MAX);
        match name.replace('_', "-").as_str() {
            "nesting" => self.nesting = size,
            "recursion" => self.recursion = size,
            "rewrite-steps" => self.rewrite_steps = value,
            "rewrite-size" => self.rewrite_size = size,
            "grounded-size" => self.grounded_size = size,
            "knapsack-table" => self.knapsack_table = size,
            _ => return false,
        }
        true
    }
}
