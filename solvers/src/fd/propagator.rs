//! Tightens bounds for a search that runs on a linear relaxation.

use huub::actions::{IntInspectionActions, IntPropagationActions};

use super::bounds::{bounded, is_bounded};
use super::encoding::{Encoding, Halt};
use super::shield::{BROKEN, shield};
use crate::{Fault, Part, Propagator, Refusal, Settings, Stop, Variable};

/// Propagates the constraints on a part's bounded integer variables, and leaves the others alone.
pub(super) struct FdPropagator {
    /// `None` if the part has no solution.
    root: Option<Encoding>,
    known: Vec<usize>,
}

impl FdPropagator {
    pub fn boxed(part: &Part, _: &Settings) -> Result<Box<dyn Propagator>, Refusal> {
        let is_known = |variable: &Variable| variable.integer && is_bounded(variable);
        let Some(part) = bounded(part) else { return Ok(Box::new(Self { root: None, known: Vec::new() })) };
        let propagated = || {
            let mut encoding = Encoding::new(&part.clone().relaxed(is_known), 0, &Stop::default())?;
            encoding.model.propagate()?;
            Ok(encoding)
        };
        let root = match shield(propagated) {
            Ok(encoding) => Some(encoding),
            Err(Halt::Infeasible) => None,
            Err(Halt::Refused(refusal)) => return Err(refusal),
            Err(Halt::Stopped | Halt::Broken) => return Err(Refusal(BROKEN.to_owned())),
        };
        let known = (0..part.variables.len()).filter(|&index| is_known(&part.variables[index])).collect();
        Ok(Box::new(Self { root, known }))
    }

    fn tighten(&self, lower: &mut [f64], upper: &mut [f64]) -> Result<(), Halt> {
        let Encoding { mut model, variables } = self.root.clone().ok_or(Halt::Infeasible)?;
        for &index in &self.known {
            let (least, most) = variables[index].bounds(&model);
            if lower[index] > most as f64 || upper[index] < least as f64 {
                return Err(Halt::Infeasible);
            }
            variables[index].tighten_min(&mut model, least.max(lower[index].ceil() as i64), [])?;
            variables[index].tighten_max(&mut model, most.min(upper[index].floor() as i64), [])?;
        }
        model.propagate()?;
        for &index in &self.known {
            let (least, most) = variables[index].bounds(&model);
            (lower[index], upper[index]) = (least as f64, most as f64);
        }
        Ok(())
    }
}

impl Propagator for FdPropagator {
    fn propagate(&mut self, lower: &mut [f64], upper: &mut [f64]) -> Result<bool, Fault> {
        match shield(|| self.tighten(lower, upper)) {
            Ok(()) => Ok(true),
            Err(Halt::Infeasible) => Ok(false),
            Err(_) => Err(Fault(BROKEN.to_owned())),
        }
    }
}
