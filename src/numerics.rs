//! Numbers that are beyond a solver that works in floating point.

use spelter_frontend::Diagnostic;
use spelter_solvers::{DesignModel, Part, Solution, Variable};

/// From here on, floats do not hold every whole number.
pub(crate) const INEXACT: f64 = (1u64 << 53) as f64;

/// An LP solver's tolerances are about the inverse of this.
const WIDEST_RATIO: f64 = 1e7;

/// A warning, made by `at`, if the coefficients of one row are too wide for an LP solver.
pub(crate) fn wide_coefficients(terms: &[(usize, f64)], at: impl FnOnce(String) -> Diagnostic) -> Option<Diagnostic> {
    let sizes = terms.iter().map(|term| term.1.abs());
    let (least, most) = (sizes.clone().reduce(f64::min)?, sizes.reduce(f64::max)?);
    let is_wide = most > WIDEST_RATIO * least || most > WIDEST_RATIO.powi(2) || least < WIDEST_RATIO.recip();
    is_wide.then(|| {
        at(format!(
            "coefficients from {least:e} to {most:e} are too wide for an LP solver: a proof may be slow, or fail"
        ))
        .with_help("choose units that bring them nearer to 1, or narrow the domains that a big-M comes from")
        .warning()
    })
}

/// The name of an integer variable whose value is too large to be exact.
pub(crate) fn inexact_variable<'a>(model: &'a DesignModel, solution: &Solution) -> Option<&'a str> {
    let within = |part: &'a Part, values: &[f64]| {
        let found = part.variables.iter().zip(values).find(|(it, value)| it.integer && value.abs() >= INEXACT);
        found.map(|(variable, _)| variable.name.as_str())
    };
    let mut patterns =
        model.blocks.iter().zip(&solution.blocks).flat_map(|(block, all)| all.iter().map(move |it| (block, it)));
    within(&model.master, &solution.master).or_else(|| patterns.find_map(|(block, it)| within(&block.part, &it.values)))
}

/// Whether every variable that the user named is bounded. Only an overflow can then make the objective look unbounded.
pub(crate) fn is_bounded(model: &DesignModel) -> bool {
    let is_bounded = |variable: &Variable| variable.name.is_empty() || (variable.upper - variable.lower).is_finite();
    model.blocks.iter().map(|block| &block.part).chain([&model.master]).flat_map(|part| &part.variables).all(is_bounded)
}
