//! Zinc and MiniZinc for Spelter: syntax, types, data, evaluation and answer checking.

mod check;
mod diagnostic;
mod eval;
mod lower;
mod model;
mod print;
mod read;
mod sources;
mod syntax;

pub use check::{Assignment, Checked, Datum};
pub use diagnostic::{Diagnostic, Severity};
pub use eval::{EvalLimits, Evaluator, FLOAT_TOLERANCE, Kind, Origin};
pub use lower::{load, read_assignments};
pub use model::{Function, Input, Model, Parameter, Source, Variable};
pub use sources::{Place, Sources, decode, read_text};
