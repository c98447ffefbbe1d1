//! `spelter check`.

use std::path::PathBuf;

use spelter_solvers::Registry;

use super::console;
use crate::Error;
use crate::answer::number;
use crate::arguments::ModelArguments;

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    input: ModelArguments,
    /// What `solve --json` printed, a JSON object of variables, or a .dzn file
    #[arg(long, value_name = "FILE")]
    solution: PathBuf,
}

pub(super) fn run(arguments: Arguments, registry: &Registry) -> Result<u8, Error> {
    let solution = arguments.input.problem(registry).check(&arguments.solution)?;
    let worth = solution.objective.map(|objective| format!(", with objective {}", number(Some(objective))));
    console::print(&format!("The solution satisfies the model{}.\n", worth.unwrap_or_default()))?;
    Ok(0)
}
