//! `spelter reduce`: the bare engine, with no model and none of its built-ins.

use std::io::{self, BufRead};
use std::path::PathBuf;
use std::time::Instant;

use rewrite_engine::{Expr, NoHost, Store};
use spelter_frontend::decode;

use super::console;
use super::watchdog::{Cause, Watchdog};
use crate::arguments::{self, BudgetArguments, TraceArguments};
use crate::pipeline::{Rules, SourceFile, Tracing, source};
use crate::{Error, Options};

const NAME: &str = "reduce";

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// An .acd file
    rules: PathBuf,
    /// The term to rewrite [default: read `term.` from standard input]
    #[arg(allow_hyphen_values = true)]
    term: Option<String>,
    /// Change a limit: rewrite-steps or rewrite-size
    #[arg(long, value_name = "NAME=N", value_parser = arguments::limit)]
    limit: Vec<(String, u64)>,
    #[command(flatten)]
    trace: TraceArguments,
    #[command(flatten)]
    budget: BudgetArguments,
}

pub(super) fn run(arguments: Arguments, started: Instant) -> Result<u8, Error> {
    let watchdog = Watchdog::new(&arguments.budget, started, None)?;
    watchdog.start(|cause| give_up(cause))?;
    let mut tracing = Tracing::new(&arguments.options()?, watchdog.stop().clone());
    let mut store = Store::new();
    let program = source::parse(&[SourceFile::read(&arguments.rules)?], None)?;
    let rules = Rules::compile(program, &mut store, &NoHost)?;
    if rules.equivalences.is_some() {
        console::say("note: `reduce` leaves out the `<==>` rules; `spelter rules prove` uses them");
    }
    let goal = match &arguments.term {
        Some(text) => Expr::parse("<term>", text),
        None => Expr::parse("<standard input>", &read_input()?),
    };
    let goal = goal.map_err(source::located)?;
    let result = rules.normalise(NAME, goal.to_term(&mut store), &mut store, &mut NoHost, &mut tracing);
    let result = result.map_err(|error| rules.explain(NAME, error));
    tracing.finish();
    match result {
        Ok(term) => console::print(&format!("{}\n", store.display(term)))?,
        Err(Error::Stopped) => give_up(watchdog.cause().unwrap_or(Cause::TimeLimit)),
        Err(error) => return Err(error),
    }
    // Freeing a large goal would only take time.
    console::exit(0)
}

impl Arguments {
    fn options(&self) -> Result<Options, Error> {
        let mut options = Options::default();
        self.trace.apply(&mut options);
        if options.trace.stages.iter().any(|stage| stage != NAME) {
            return Err(Error::Usage("`reduce` has no stages: use --trace or --trace-rule".into()));
        }
        for (name, value) in &self.limit {
            if !name.starts_with("rewrite") || !options.limits.set(name, *value) {
                return Err(Error::Usage("the limits of `reduce` are rewrite-steps and rewrite-size".into()));
            }
        }
        Ok(options)
    }
}

/// All of a pipe or a file; from a terminal, up to the line that ends in a full stop.
fn read_input() -> Result<String, Error> {
    let mut input = io::stdin().lock();
    let (is_typed, mut bytes) = (io::IsTerminal::is_terminal(&input), Vec::new());
    while !(is_typed && bytes.trim_ascii_end().ends_with(b".")) {
        match input.read_until(b'\n', &mut bytes) {
            Ok(0) => break,
            Ok(_) => {}
            Err(cause) => return Err(Error::input(format!("cannot read standard input: {cause}"))),
        }
    }
    Ok(decode(bytes))
}

fn give_up(cause: Cause) -> ! {
    cause.give_up_before("a normal form")
}
