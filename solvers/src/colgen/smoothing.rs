//! Dual smoothing (Wentges), with the self-adjusting weight of Pessoa, Sadykov, Uchoa and Vanderbeck.
//!
//! The master's duals swing wildly from round to round. Pricing at a point between them and the best duals so far,
//! the centre, gives better columns. If the Lagrangian function rises towards the master's duals, the centre's weight
//! falls, and otherwise it grows.

const FIRST_WEIGHT: f64 = 0.8;
const LEAST_WEIGHT: f64 = 0.3;
const GREATEST_WEIGHT: f64 = 0.98;
/// Each adjustment multiplies or divides the share of the master's duals by this.
const STEP: f64 = 1.4;

pub struct Smoothing {
    /// The best duals, with their value as far as pricing could tell.
    centre: Option<(Vec<f64>, f64)>,
    weight: f64,
}

impl Default for Smoothing {
    fn default() -> Self {
        Self { centre: None, weight: FIRST_WEIGHT }
    }
}

impl Smoothing {
    /// Begins anew for another master.
    pub fn reset(&mut self) {
        self.centre = None;
    }

    /// The best duals so far, with their value.
    pub fn centre(&self) -> Option<&(Vec<f64>, f64)> {
        self.centre.as_ref()
    }

    /// Where to price after `misses` tries that gave no column, or `None` for at the master's `duals`.
    pub fn point(&self, duals: &[f64], misses: u32) -> Option<Vec<f64>> {
        let (centre, _) = self.centre.as_ref()?;
        let weight = 1.0 - 3_f64.powi(misses as i32) * (1.0 - self.weight);
        (weight > 0.0).then(|| centre.iter().zip(duals).map(|(centre, dual)| dual + weight * (centre - dual)).collect())
    }

    /// Moves the centre if `value` is the best so far.
    pub fn offer(&mut self, value: f64, duals: impl FnOnce() -> Vec<f64>) {
        if value.is_finite() && self.centre.as_ref().is_none_or(|centre| value > centre.1) {
            self.centre = Some((duals(), value));
        }
    }

    pub fn adjust(&mut self, rises_towards_master: bool) {
        let rest = (1.0 - self.weight) * if rises_towards_master { STEP } else { STEP.recip() };
        self.weight = (1.0 - rest).clamp(LEAST_WEIGHT, GREATEST_WEIGHT);
    }
}
