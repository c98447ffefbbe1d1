//! What a node must promise to be worth exploring.

use crate::tolerance::{GAP, gap};

/// The value to beat. Here and throughout the search, the objective is minimised and has no constant.
#[derive(Clone, Copy, Debug)]
pub struct Target {
    /// The best solution's value, or infinity.
    pub incumbent: f64,
    /// Every solution's value is a multiple of this, if known.
    pub step: Option<f64>,
}

impl Target {
    /// The least value that a solution can have under `bound`, allowing for the error in it.
    pub fn round(&self, bound: f64) -> f64 {
        match self.step {
            Some(step) if bound.is_finite() => ((bound - gap(bound) - GAP * (step - 1.0)) / step).ceil() * step + 0.0,
            _ => bound,
        }
    }

    /// Whether no solution under `bound` is better than `value`.
    pub fn meets(&self, bound: f64, value: f64) -> bool {
        self.round(bound) >= value - if self.step.is_some() { 0.0 } else { gap(value) }
    }

    /// Whether a node with this bound holds no better solution.
    pub fn prunes(&self, bound: f64) -> bool {
        self.meets(bound, self.incumbent)
    }
}
