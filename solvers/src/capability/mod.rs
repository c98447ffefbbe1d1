//! The traits that a registered solver may implement, one for each [`Role`](crate::Role).

mod linear;
mod pricer;
mod separator;
mod whole;

pub use linear::{Basis, LinearSolver, LpColumn, LpResult, LpSolution, Standing};
pub use pricer::{Effort, Pair, Priced, Pricer, PricingRequest};
pub use separator::Separator;
pub use whole::{MipAnswer, MipRequest, MipSolver, Propagator, WholeSolver};
