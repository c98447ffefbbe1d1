//! Zinc and MiniZinc for Spelter: syntax, types, data, evaluation and answer checking.

#![allow(dead_code)]

mod diagnostic;
mod model;
mod sources;

pub use diagnostic::{Diagnostic, Severity};
pub use model::{Function, Input, Model, Parameter, Source, Variable};
pub use sources::{Place, Sources, decode, read_text};

/// Reads a model and its data, checks their types, and builds their terms in `store`.
pub fn load(_input: Input, _store: &mut rewrite_engine::Store) -> Result<Model, Diagnostic> {
    Err(Diagnostic::new("models cannot be loaded yet"))
}
