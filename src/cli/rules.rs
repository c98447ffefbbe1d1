//! `spelter rules`.

use std::path::PathBuf;

use rewrite_engine::SaturationLimits;
use spelter_solvers::Registry;

use super::console;
use crate::answer::counted;
use crate::authoring::{self, Selection};
use crate::{Error, Options, Severity, arguments, pipeline};

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// Put your rules ahead of a stage's own
    #[arg(long, global = true, value_name = "STAGE=FILE", value_parser = arguments::stage_rules)]
    rules: Vec<(String, PathBuf)>,
    /// Use another pipeline
    #[arg(long, global = true, value_name = "FILE")]
    pipeline: Option<PathBuf>,
}

#[derive(clap::Subcommand)]
enum Command {
    /// List the rules of each stage, with their comments
    List {
        /// Rule files or folders [default: the whole pipeline]
        paths: Vec<PathBuf>,
        /// List only this stage
        #[arg(long, value_name = "STAGE")]
        stage: Vec<String>,
    },
    /// Find errors, shadowed rules and misspelt variables
    Check {
        /// Rule files or folders [default: those of --rules, or else the whole pipeline]
        paths: Vec<PathBuf>,
        /// Fail on a warning too
        #[arg(long)]
        strict: bool,
    },
    /// Run the examples that stand beside the rules
    Test {
        /// Rule files or folders [default: those of --rules, or else the whole pipeline]
        paths: Vec<PathBuf>,
        /// Fail if a rule fires in no test
        #[arg(long)]
        coverage: bool,
        /// Change a limit, such as rewrite-steps
        #[arg(long, value_name = "NAME=N", value_parser = arguments::limit)]
        limit: Vec<(String, u64)>,
    },
    /// Print a chain of `<==>` rules that makes two terms equal; the status is 1 if none is found
    Prove {
        /// A term, written as in a rule
        #[arg(allow_hyphen_values = true)]
        first: String,
        /// Another
        #[arg(allow_hyphen_values = true)]
        second: String,
        /// Give up once the e-graph has this many nodes
        #[arg(long, value_name = "N", default_value_t = 5000)]
        nodes: usize,
        /// Give up after trying all rules this often
        #[arg(long, value_name = "N", default_value_t = 12)]
        iterations: usize,
    },
    /// Write the built-in pipeline, rules and model library to a folder, to edit them
    Export {
        /// It is made if it does not exist
        #[arg(value_name = "DIR")]
        folder: PathBuf,
        /// Overwrite files that differ
        #[arg(long)]
        force: bool,
    },
}

/// A test is small, so rules that fire this often in one do not end.
const STEPS_OF_A_TEST: u64 = 1_000_000;

pub(super) fn run(arguments: Arguments, registry: &Registry) -> Result<u8, Error> {
    console::reserve_output();
    let mut options = Options { rules: arguments.rules, pipeline: arguments.pipeline, ..Options::default() };
    let has_passed = match arguments.command {
        Command::List { paths, stage } => {
            let selection =
                if paths.is_empty() { Selection::whole(&options) } else { Selection::new(&paths, &options) };
            console::print(&authoring::list(&selection?, &stage)?).map(|()| true)?
        }
        Command::Check { paths, strict } => check(&Selection::new(&paths, &options)?, strict)?,
        Command::Test { paths, coverage, limit } => {
            options.limits.rewrite_steps = STEPS_OF_A_TEST;
            assert!(limit.iter().all(|(name, value)| options.limits.set(name, *value)), "the parser knows the limits");
            test(&Selection::new(&paths, &options)?, coverage, registry)?
        }
        Command::Prove { first, second, nodes, iterations } => {
            let limits = SaturationLimits { nodes, iterations };
            let (text, is_proved) = authoring::prove(&Selection::whole(&options)?, [&first, &second], limits)?;
            console::print(&text).map(|()| is_proved)?
        }
        Command::Export { .. } if options.pipeline.is_some() || !options.rules.is_empty() => {
            return Err(Error::Usage(
                "`rules export` writes the built-in rules: leave out --pipeline and --rules".into(),
            ));
        }
        Command::Export { folder, force } => {
            let manifest = pipeline::export(&folder, force)?;
            console::say(&format!("wrote the rules; use them with --pipeline {}", manifest.display()));
            true
        }
    };
    Ok(u8::from(!has_passed))
}

fn check(selection: &Selection, strict: bool) -> Result<bool, Error> {
    let (diagnostics, rules) = selection.check()?;
    diagnostics.iter().for_each(console::show);
    let errors = diagnostics.iter().filter(|diagnostic| diagnostic.severity() == Severity::Error).count();
    let warnings = diagnostics.len() - errors;
    if errors == 0 {
        console::print(&format!("checked {}: {}\n", counted(rules, "rule"), counted(warnings, "warning")))?;
    }
    Ok(errors == 0 && (warnings == 0 || !strict))
}

fn test(selection: &Selection, coverage: bool, registry: &Registry) -> Result<bool, Error> {
    let results = authoring::test(selection, registry)?;
    results.failures.iter().for_each(console::show);
    let idle: Vec<_> = results.rules.iter().filter(|(_, fired)| !**fired).map(|(rule, _)| rule).collect();
    let mut text: String = idle.iter().map(|rule| format!("fires in no test: {rule}\n")).collect();
    text += &format!("{} passed, {} failed; ", counted(results.passed, "test"), results.failures.len());
    text += &format!("{} of {} fired\n", results.rules.len() - idle.len(), counted(results.rules.len(), "rule"));
    console::print(&text)?;
    Ok(results.failures.is_empty() && (idle.is_empty() || !coverage))
}
