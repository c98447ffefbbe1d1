//! Branch-and-price for Zinc and MiniZinc models, driven by rewrite rules.
//!
//! A [`Problem`] names a model and its data. Solving it gives an [`Answer`], whose solution has been checked against
//! the model as it was written.
//!
//! ```
//! use spelter::{Problem, Status};
//!
//! let problem = Problem::new("examples/cutting-stock.mzn").data("examples/cutting-stock.dzn");
//! let answer = problem.solve()?;
//! assert_eq!(answer.status, Status::Optimal);
//!
//! let used = answer.value("used").and_then(|used| used.as_array()).unwrap();
//! let rolls = used.iter().filter(|&used| used == 1).count();
//! assert_eq!(answer.objective(), Some(rolls as f64));
//! # Ok::<(), spelter::Error>(())
//! ```
//!
//! [`Problem::register`] adds a solver of your own, written against the traits in [`solvers`], and [`run_command`]
//! gives it the whole `spelter` command.

mod answer;
mod arguments;
mod authoring;
mod builtins;
mod cli;
mod compile;
mod detect;
mod error;
mod experiment;
mod files;
mod matrix;
mod memory;
mod numerics;
mod options;
mod pipeline;
mod problem;
mod report;
mod run;
mod statistics;
mod verify;

pub use answer::{Answer, CheckedSolution};
pub use cli::run_command;
pub use error::Error;
pub use options::{Limits, Options, TraceOptions};
pub use problem::{Listener, Problem};
pub use spelter_frontend::{Diagnostic, Severity};
pub use spelter_solvers as solvers;
pub use spelter_solvers::Status;
pub use statistics::{DesignSummary, Statistics};
