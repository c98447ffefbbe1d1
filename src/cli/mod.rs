//! The `spelter` command: one module for each subcommand, and a few for the terminal and signals.

mod check;
mod console;
mod detect;
mod experiment;
mod minizinc;
mod printer;
mod progress;
mod reduce;
mod rewrite;
mod rules;
mod solve;
mod solvers;
mod table;
mod watchdog;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Instant;

use clap::{CommandFactory, Parser, Subcommand};
use spelter_solvers::Registry;

use crate::run::STACK_BYTES;
use crate::{Error, arguments, memory};

const EXAMPLES: &str = "\
Examples:
  spelter solve examples/cutting-stock.mzn examples/cutting-stock.dzn
  spelter rewrite model.mzn data.dzn --to aggregate
  spelter experiment plan.toml --out results

Exit status: 0 for any verdict, a limit included; 1 for bad input; 2 for bad usage; 3 for a fault of Spelter's.";

const SOLVE_EXAMPLES: &str = "\
Examples:
  spelter solve model.mzn data.dzn -t 20s --json
  spelter solve model.mzn -D 'K=40' --annotate 'colgen_solver(\"cbc\")'
  spelter solve model.mzn data.dzn --solver mip
  spelter solve model.mzn data.dzn --rules linearise=my.acd --report run.html
  spelter solve model.lp model.dec";

const REWRITE_EXAMPLES: &str = "\
Examples:
  spelter rewrite model.mzn data.dzn --to decompose
  spelter rewrite model.mzn data.dzn --format lp -o model.lp
  spelter rewrite model.mzn data.dzn --rules linearise=my.acd --trace-stage linearise --verify";

const REDUCE_EXAMPLES: &str = "\
Examples:
  spelter reduce my.acd 'f(1 + x)' --trace
  echo 'f(1 + x).' | spelter reduce my.acd";

const RULES_EXAMPLES: &str = "\
Examples:
  spelter rules list --stage linearise
  spelter rules check my.acd
  spelter rules test --rules linearise=my.acd --coverage
  spelter rules prove 'x * y + x * z' 'x * (y + z)'
  spelter rules export my-rules";

const CHECK_EXAMPLES: &str = "\
Example:
  spelter solve model.mzn data.dzn --json > answer.json
  spelter check model.mzn data.dzn --solution answer.json";

const EXPERIMENT_EXAMPLES: &str = "\
Examples:
  spelter experiment plan.toml --out results --jobs 4
  spelter experiment plan.toml --out results --slurm --partition short --sbatch=--mem=4G

A plan:
  time_limit = \"5s\"
  [[problem]]
  model = \"cutstock.mzn\"
  data = [\"data/*.dzn\"]
  [config.highs]
  annotate = ['colgen_solver(\"highs\")']
  [config.my-rules]
  rules = [\"linearise=my.acd\"]";

/// Branch-and-price for Zinc and MiniZinc models, driven by rewrite rules that you can edit
#[derive(Parser)]
#[command(name = "spelter", version, after_help = EXAMPLES)]
struct CommandLine {
    #[command(subcommand)]
    command: Command,
}

// Only the command in use is built. A doc comment on a struct of arguments would then replace its description.
#[derive(Subcommand)]
#[command(defer = true)]
enum Command {
    /// Solve a model with the solvers that its annotations name
    #[command(after_help = SOLVE_EXAMPLES)]
    Solve(arguments::SolveArguments),
    /// Print a model after a stage of rewriting, or export it for another solver
    #[command(after_help = REWRITE_EXAMPLES)]
    Rewrite(rewrite::Arguments),
    /// Rewrite a term with a file of rules, on the bare engine
    #[command(after_help = REDUCE_EXAMPLES)]
    Reduce(reduce::Arguments),
    /// List, check, test or export the rules, or prove two terms equal
    #[command(after_help = RULES_EXAMPLES)]
    Rules(rules::Arguments),
    /// List the solvers with their roles, and the switches
    Solvers,
    /// Propose decompositions of a model or a matrix that has none
    #[command(after_help = detect::EXAMPLES)]
    Detect(detect::Arguments),
    /// Check a stored solution against a model
    #[command(after_help = CHECK_EXAMPLES)]
    Check(check::Arguments),
    /// Run every configuration of a plan on every instance, and write a report
    #[command(after_help = EXPERIMENT_EXAMPLES)]
    Experiment(experiment::Arguments),
    /// Carry out one run of an experiment, as a Slurm task does
    #[command(hide = true)]
    ExperimentTask(experiment::TaskArguments),
    /// Make Spelter one of MiniZinc's solvers
    #[command(after_help = minizinc::EXAMPLES)]
    Minizinc(minizinc::Arguments),
    /// Print a script that completes this command in a shell
    #[command(after_help = "Example:\n  source <(spelter completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// Runs the `spelter` command on this process's arguments, and ends the process.
///
/// A crate with solvers of its own gets the whole command, experiments included, from a `main` of three lines:
///
/// ```no_run
/// let mut registry = spelter::solvers::Registry::standard();
/// registry.register(spelter::solvers::Solver::new("mine", "Give it a role with `with_pricer` or the like"));
/// spelter::run_command(registry);
/// ```
pub fn run_command(registry: Registry) -> ! {
    let started = Instant::now();
    // Chronological backtracking can crash CaDiCaL under Huub's lazy reasons, and Huub has no setting for it.
    // SAFETY: this function is a program's `main`, and it has started no thread yet.
    unsafe { std::env::set_var("CADICAL_CHRONO", "0") };
    let command = CommandLine::parse().command;
    match on_large_stack(move || dispatch(command, &registry, started)) {
        Ok(status) => console::exit(status),
        Err(error) => console::fail(&error),
    }
}

/// Growing the stack is quicker than starting a thread, but it panics where `ulimit` leaves no room.
fn on_large_stack(work: impl FnOnce() -> Result<u8, Error> + Send + 'static) -> Result<u8, Error> {
    let result = if memory::user_limit().is_none() {
        catch_unwind(AssertUnwindSafe(|| stacker::grow(STACK_BYTES, work)))
    } else {
        let thread = std::thread::Builder::new().name("command".into()).stack_size(STACK_BYTES).spawn(work);
        thread.map_err(|cause| Error::Fault(format!("cannot start a thread: {cause}")))?.join()
    };
    result.unwrap_or_else(|_| Err(Error::Fault("Spelter panicked; please report this".into())))
}

fn dispatch(command: Command, registry: &Registry, started: Instant) -> Result<u8, Error> {
    match command {
        Command::Solve(arguments) => solve::run(arguments, registry, started),
        Command::Rewrite(arguments) => rewrite::run(arguments, registry, started),
        Command::Reduce(arguments) => reduce::run(arguments, started),
        Command::Rules(arguments) => rules::run(arguments, registry),
        Command::Solvers => solvers::run(registry),
        Command::Detect(arguments) => detect::run(arguments, registry, started),
        Command::Minizinc(arguments) => minizinc::run(arguments),
        Command::Check(arguments) => check::run(arguments, registry),
        Command::Experiment(arguments) => experiment::run(arguments, registry),
        Command::ExperimentTask(arguments) => experiment::run_task(arguments),
        Command::Completions { shell } => completions(shell),
    }
}

fn completions(shell: clap_complete::Shell) -> Result<u8, Error> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut CommandLine::command(), "spelter", &mut script);
    console::print(&String::from_utf8_lossy(&script))?;
    Ok(0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_options_are_consistent() {
        CommandLine::command().debug_assert();
    }

    #[test]
    fn a_command_keeps_its_description_once_its_options_are_built() {
        let descriptions = |command: &clap::Command| -> Vec<_> {
            let own = command.get_subcommands().filter(|command| command.get_name() != "help");
            own.map(|command| command.get_about().map(ToString::to_string)).collect()
        };
        let mut command = CommandLine::command();
        let listed = descriptions(&command);
        command.build();
        assert_eq!(descriptions(&command), listed);
    }
}
