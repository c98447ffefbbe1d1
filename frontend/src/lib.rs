//! Zinc and MiniZinc for Spelter: syntax, types, data, evaluation and answer checking.

#![allow(dead_code)]

mod check;
mod diagnostic;
mod eval;
mod model;
mod print;
mod sources;

pub use check::{Assignment, Checked, Datum};
pub use diagnostic::{Diagnostic, Severity};
pub use eval::{EvalLimits, Evaluator, FLOAT_TOLERANCE, Kind, Origin};
pub use model::{Function, Input, Model, Parameter, Source, Variable};
pub use sources::{Place, Sources, decode, read_text};

/// Reads a model and its data, checks their types, and builds their terms in `store`.
pub fn load(_input: Input, _store: &mut rewrite_engine::Store) -> Result<Model, Diagnostic> {
    Err(Diagnostic::new("models cannot be loaded yet"))
}
