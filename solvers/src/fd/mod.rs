//! The finite-domain solver, on Huub: clause learning over integer variables, in exact arithmetic.
//!
//! [`encoding`] posts a part to Huub, [`search`] minimises over it or lists its solutions, and the rest play the
//! roles of the registry. Huub needs finite domains: [`bounds`] derives what it can, and [`whole`] searches any other
//! variable within a box, whose verdict is no proof by itself.

mod aliases;
mod bounds;
mod choices;
mod cumulative;
mod encoding;
mod labelling;
mod objective;
mod pricer;
mod propagator;
mod search;
mod shield;
#[cfg(test)]
mod tests;
mod whole;

pub(crate) use search::Search;

use crate::{Language, Part, Refusal, Registry, Solver};

/// Adds `fd`.
pub(crate) fn register(registry: &mut Registry) {
    let solver = Solver::new("fd", "Huub: finite-domain propagation with clause learning")
        .with_language(Language::FiniteDomain)
        .with_whole(whole::Whole)
        .with_pricer(pricer::FdPricer::boxed)
        .with_propagator(propagator::FdPropagator::boxed);
    registry.register(solver);
}

fn refuse_floats(part: &Part) -> Result<(), Refusal> {
    match part.variables.iter().position(|variable| !variable.integer) {
        None => Ok(()),
        Some(index) => Err(Refusal(format!(
            "\"fd\" takes only integer, Boolean and set variables, and {} is a float; \"mip\" takes floats",
            mention(part, index)
        ))),
    }
}

fn mention(part: &Part, variable: usize) -> &str {
    match part.variables[variable].name.as_str() {
        "" => "an introduced variable",
        name => name,
    }
}
