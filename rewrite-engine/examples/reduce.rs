//! The engine on its own: `reduce RULES.acd < goal` prints the goal's normal form.

use std::error::Error;
use std::process::ExitCode;
use std::{env, fs, io};

use rewrite_engine::{NoHost, NoImports, RuleFile, RuleSet, Run, Store};

fn reduce() -> Result<String, Box<dyn Error>> {
    let path = env::args().nth(1).ok_or("usage: reduce RULES.acd < goal")?;
    let file = RuleFile::new(&path, fs::read_to_string(&path)?);
    let mut store = Store::new();
    let rules = RuleSet::load(&[file], &NoImports, &mut store, &NoHost)?;
    let goal = store.parse(&io::read_to_string(io::stdin())?)?;
    let result = rules.normalise(goal, &mut store, &mut NoHost, &mut Run::default())?;
    Ok(store.display(result).to_string())
}

fn main() -> ExitCode {
    match reduce() {
        Ok(result) => println!("{result}"),
        Err(error) => {
            eprintln!("error: {error}");
            return ExitCode::FAILURE;
        }
    }
    ExitCode::SUCCESS
}
