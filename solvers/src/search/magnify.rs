//! Magnifies an objective whose coefficients are all tiny, since the search's tolerances are absolute.

use crate::{DesignModel, Objective, Observer, Outcome, Progress, Solution, SolveError};

/// An objective is magnified if no coefficient is this large.
const TINY: f64 = 1e-2;

/// Runs `solve` on `model`, or on a magnified copy, and reports values in the model's own unit.
pub(super) fn magnified(
    model: &DesignModel,
    observer: &mut dyn Observer,
    solve: impl FnOnce(&DesignModel, &mut dyn Observer) -> Result<Outcome, SolveError>,
) -> Result<Outcome, SolveError> {
    let Objective { sense, ref terms, constant } = model.objective;
    let largest = terms.iter().fold(0.0, |most: f64, term| most.max(term.1.abs()));
    if !(f64::MIN_POSITIVE..TINY).contains(&largest) {
        return solve(model, observer);
    }
    // A power of two loses no digit.
    let factor = (-largest.log2()).ceil().exp2();
    let terms = terms.iter().map(|&(variable, cost)| (variable, cost * factor)).collect();
    let mut unit = Unit { factor, constant, observer };
    let mut outcome =
        solve(&DesignModel { objective: Objective { sense, terms, constant: 0.0 }, ..model.clone() }, &mut unit)?;
    for value in [&mut outcome.objective, &mut outcome.bound, &mut outcome.statistics.root_bound] {
        *value = unit.restore(*value);
    }
    Ok(outcome)
}

/// Passes news on in the model's own unit.
struct Unit<'a> {
    factor: f64,
    constant: f64,
    observer: &'a mut dyn Observer,
}

impl Unit<'_> {
    fn restore(&self, value: Option<f64>) -> Option<f64> {
        value.map(|value| value / self.factor + self.constant)
    }
}

impl Observer for Unit<'_> {
    fn progress(&mut self, progress: &Progress) {
        let (objective, bound) = (self.restore(progress.objective), self.restore(progress.bound));
        self.observer.progress(&Progress { objective, bound, ..*progress });
    }

    fn solution(&mut self, solution: &Solution, objective: Option<f64>) {
        self.observer.solution(solution, self.restore(objective));
    }

    fn note(&mut self, text: &str) {
        self.observer.note(text);
    }

    fn warning(&mut self, text: &str) {
        self.observer.warning(text);
    }
}
