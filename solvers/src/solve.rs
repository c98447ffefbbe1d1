//! The entry point: hands a design model to the solvers that it names.

use crate::{DesignModel, Observer, Outcome, Registry, Settings, SolveError};

/// Solves `model`. Every solution that is reported has passed [`DesignModel::check`].
pub fn solve(
    model: &DesignModel,
    registry: &Registry,
    settings: &Settings,
    observer: &mut dyn Observer,
) -> Result<Outcome, SolveError> {
    registry.whole(&model.strategy.solver)?.solve(model, settings, observer)
}
