//! `spelter rewrite`.

use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::ValueEnum;
use spelter_solvers::{Registry, Stop};

use super::console;
use super::watchdog::{Cause, Watchdog};
use crate::arguments::{BudgetArguments, ModelArguments, TraceArguments};
use crate::matrix::{Export, ExportFormat, FlatProblem};
use crate::run::Source;
use crate::{Error, Problem, Severity, files};

#[derive(clap::Args)]
#[command(args_override_self = true)]
pub(super) struct Arguments {
    #[command(flatten)]
    input: ModelArguments,
    /// Stop after this stage [default: the last]
    #[arg(long, value_name = "STAGE")]
    to: Option<String>,
    /// What to write [default: as the name of the output file says, or else zinc]
    #[arg(long, ignore_case = true)]
    format: Option<Format>,
    /// Write to this file. A decomposed LP or MPS file gets a .dec file beside it
    #[arg(short = 'o', long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Check by enumeration that each stage keeps the solutions of a small model
    #[arg(long, conflicts_with = "detect")]
    verify: bool,
    #[command(flatten)]
    trace: TraceArguments,
    #[command(flatten)]
    budget: BudgetArguments,
    /// Print no notes
    #[arg(short = 'q', long)]
    quiet: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    /// A model that Spelter reads again
    Zinc,
    /// The term that the rules see
    Term,
    /// FlatZinc
    Fzn,
    /// The LP format of CPLEX
    Lp,
    /// MPS
    Mps,
}

impl Format {
    fn export(self) -> Option<ExportFormat> {
        match self {
            Format::Zinc | Format::Term => None,
            Format::Fzn => Some(ExportFormat::FlatZinc),
            Format::Lp => Some(ExportFormat::Lp),
            Format::Mps => Some(ExportFormat::Mps),
        }
    }
}

/// What is to be written.
struct Rewritten {
    text: Vec<u8>,
    dec: Option<String>,
}

pub(super) fn run(arguments: Arguments, registry: &Registry, started: Instant) -> Result<u8, Error> {
    console::reserve_output();
    let mut problem = arguments.input.problem(registry).configure(|options| arguments.trace.apply(options));
    // An export spells every block out again, so merging those of a matrix would only lose its names.
    problem.options.aggregate &= !FlatProblem::reads(&problem.model);
    let named = arguments.output.as_deref().and_then(|path| Format::from_str(&files::extension(path), true).ok());
    let format = arguments.format.or(named).unwrap_or(Format::Zinc);
    if arguments.to.is_some() && format.export().is_some() {
        return Err(Error::Usage("only the end of the pipeline can be exported: leave out --to".into()));
    }
    if let Some(path) = &arguments.output {
        check_output(path, format, &problem)?;
    }

    let watchdog = Watchdog::new(&arguments.budget, started, None)?;
    watchdog.start(|cause| give_up(cause))?;
    match rewrite(&problem, &arguments, format, watchdog.stop()) {
        Err(Error::Stopped) => give_up(watchdog.cause().unwrap_or(Cause::TimeLimit)),
        Err(error) => Err(error),
        Ok(rewritten) => write(rewritten, arguments.output.as_deref(), arguments.quiet).map(|()| 0),
    }
}

fn check_output(path: &Path, format: Format, problem: &Problem) -> Result<(), Error> {
    if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz")) {
        return Err(Error::Usage(
            "Spelter reads .gz files but does not write them: compress the file afterwards".into(),
        ));
    }
    let dec = matches!(format, Format::Lp | Format::Mps).then(|| path.with_extension("dec"));
    if dec.as_deref() == Some(path) {
        return Err(Error::Usage("the decomposition takes the name that ends in .dec: choose another".into()));
    }
    [path].into_iter().chain(dec.as_deref()).try_for_each(|path| problem.check_output(path))
}

/// With no model to show, the status must tell a script not to go on.
fn give_up(cause: Cause) -> ! {
    cause.give_up_before("the rewritten model was written")
}

fn rewrite(problem: &Problem, arguments: &Arguments, format: Format, stop: &Stop) -> Result<Rewritten, Error> {
    let Problem { model, data, options, registry } = problem;
    let to = arguments.to.as_deref();
    if arguments.verify {
        console::say(&crate::verify::verify(model, data, options, to, registry, stop.clone())?);
    }
    let mut source = Source::load(problem, stop)?;
    let rewritten = match (format.export(), &mut source) {
        (Some(format), source) => source.design(registry).and_then(|design| exported(Export::new(design, format)?)),
        (None, Source::Model(compilation, _)) => compilation.rewrite(to, registry).and_then(|()| {
            let text = if format == Format::Term { compilation.print_term() } else { compilation.print()? };
            Ok(Rewritten { text: format!("{}\n", text.trim_end()).into_bytes(), dec: None })
        }),
        (None, Source::Matrix(_)) => Err(Error::Usage("a matrix needs --format lp, mps or fzn".into())),
    };
    let notes = source.take_notes();
    notes.iter().filter(|note| !arguments.quiet || note.severity() != Severity::Note).for_each(console::show);
    // The process is about to end, and freeing a large model takes time.
    std::mem::forget(source);
    rewritten
}

fn exported(export: Export) -> Result<Rewritten, Error> {
    let mut text = Vec::new();
    export.write(&mut text)?.map_err(|cause| Error::input(format!("cannot export the model: {cause}")))?;
    Ok(Rewritten { text, dec: export.dec() })
}

fn write(rewritten: Rewritten, output: Option<&Path>, quiet: bool) -> Result<(), Error> {
    let note = match (output, rewritten.dec) {
        (Some(path), Some(dec)) => {
            let beside = path.with_extension("dec");
            files::write_atomically(path, rewritten.text)?;
            files::write_atomically(&beside, dec)?;
            format!("wrote {} and {}", path.display(), beside.display())
        }
        (Some(path), None) => return files::write_atomically(path, rewritten.text),
        (None, dec) => {
            console::print(&String::from_utf8_lossy(&rewritten.text))?;
            let Some(_) = dec else { return Ok(()) };
            "the model has blocks: with `-o FILE`, their .dec file is written beside it".into()
        }
    };
    if !quiet {
        console::say(&note);
    }
    Ok(())
}
