//! `spelter minizinc`: makes Spelter one of MiniZinc's solvers.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use serde_json::{Value, json};

use super::console;
use crate::{Error, files};

pub(super) const EXAMPLES: &str = "\
Example:
  spelter minizinc install
  minizinc --solver spelter model.mzn data.dzn";

const CONFIGURATION: &str = "spelter.msc";
const LIBRARY: &str = "spelter-library";

/// Declarations of the global constraints that MiniZinc is to leave whole, in sections that start with `%% FILE`.
const SOLVER_LIBRARY: &str = include_str!("minizinc-library.mzn");

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// What to do
    action: Action,
    /// Use this folder, which MZN_SOLVER_PATH must then list [default: MiniZinc's folder for the user's solvers]
    #[arg(long, value_name = "DIR")]
    dir: Option<PathBuf>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Action {
    /// Write a solver configuration for this executable, and a library with colgen.mzn
    Install,
    /// Remove both
    Uninstall,
}

pub(super) fn run(arguments: Arguments) -> Result<u8, Error> {
    let folder = arguments.dir.clone().map_or_else(user_folder, Ok)?;
    let report = match arguments.action {
        Action::Install => {
            install(&folder)?;
            let path = arguments.dir.map_or(String::new(), |dir| format!("MZN_SOLVER_PATH={} ", dir.display()));
            format!("Installed in {}. Run: {path}minizinc --solver spelter MODEL.mzn DATA.dzn\n", folder.display())
        }
        Action::Uninstall if uninstall(&folder)? => format!("Removed from {}.\n", folder.display()),
        Action::Uninstall => format!("Spelter is not installed in {}.\n", folder.display()),
    };
    console::print(&report).map(|()| 0)
}

/// MiniZinc's own answer if it is on the path. The IDE's copy often is not.
fn user_folder() -> Result<PathBuf, Error> {
    let asked = Command::new("minizinc").arg("--config-dirs").output().ok().and_then(|output| {
        Some(PathBuf::from(serde_json::from_slice::<Value>(&output.stdout).ok()?["userSolverConfigDir"].as_str()?))
    });
    let usual = || env::home_dir().map(|home| home.join(".minizinc/solvers"));
    asked.or_else(usual).ok_or_else(|| Error::Usage("there is no home folder: name a folder with --dir".into()))
}

fn install(folder: &Path) -> Result<(), Error> {
    let executable = env::current_exe().map_err(|cause| Error::input(format!("cannot find this program: {cause}")))?;
    let executable = executable.to_str().ok_or_else(|| Error::file("name", &executable, "the path is not UTF-8"))?;
    uninstall(folder)?;
    let library = folder.join(LIBRARY);
    fs::create_dir_all(&library).map_err(|cause| Error::file("create", &library, cause))?;
    for (name, text) in SOLVER_LIBRARY.split("\n%% ").skip(1).filter_map(|section| section.split_once('\n')) {
        files::write_atomically(&library.join(name), text)?;
    }
    let colgen = spelter_rules::library().into_iter().find(|file| file.0 == "colgen.mzn");
    let (name, text) = colgen.ok_or_else(|| Error::Fault("the model library has no colgen.mzn".into()))?;
    files::write_atomically(&library.join(name), text)?;
    files::write_atomically(&folder.join(CONFIGURATION), format!("{:#}\n", configuration(executable)))
}

/// Returns whether there was anything to remove.
fn uninstall(folder: &Path) -> Result<bool, Error> {
    let (configuration, library) = (folder.join(CONFIGURATION), folder.join(LIBRARY));
    let found = (configuration.exists(), library.exists());
    if found.0 {
        fs::remove_file(&configuration).map_err(|cause| Error::file("remove", &configuration, cause))?;
    }
    if found.1 {
        fs::remove_dir_all(&library).map_err(|cause| Error::file("remove", &library, cause))?;
    }
    Ok(found.0 || found.1)
}

fn configuration(executable: &str) -> Value {
    json!({
        "id": "spelter",
        "name": "Spelter",
        "description": env!("CARGO_PKG_DESCRIPTION"),
        "version": env!("CARGO_PKG_VERSION"),
        "executable": [executable, "solve", "--quiet"],
        "mznlib": LIBRARY,
        "tags": ["colgen", "int", "float", "set"],
        "stdFlags": ["-a", "-f", "-i", "-n", "-p", "-r", "-s", "-t", "-v"],
        "extraFlags": [
            ["--detect", "Find a decomposition", "bool", "false"],
            ["--no-aggregate", "Keep identical blocks apart", "bool", "false"],
            ["--annotate", "Add a solve annotation, or replace the one of that name", "string", ""],
        ],
        "supportsMzn": false,
        "supportsFzn": true,
        "needsSolns2Out": true,
    })
}
