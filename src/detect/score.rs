//! How much a decomposition promises, from its shape alone.
//!
//! Column generation pays when the blocks are many, hold most of the model, and have relaxations that are weaker than
//! their integer hulls: otherwise the master's bound is only that of the plain LP. It pays more when the master's rows
//! just count variables, which suits branching and diving, and when blocks are identical, since merging them removes
//! the symmetry. The score is the product of these shares.

/// A lower score is not worth the cost of column generation.
const WORTHWHILE: f64 = 0.3;

/// Shares, each between 0 and 1.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Shape {
    /// Whether every block is known to have a relaxation with whole vertices.
    pub integral: bool,
    /// The share of the master that is not linear. Linearising it tends to give a weak bound.
    pub non_linear: f64,
    /// The share of the variables that lie in blocks.
    pub coverage: f64,
    /// The sum of the squares of each block's share of those variables: 1/n for n equal blocks.
    pub concentration: f64,
    /// The share of the coefficients or of the rows that lie in blocks, whichever is larger.
    pub inside: f64,
    /// The share of the master's rows that have only coefficients 1 and -1.
    pub counting: f64,
    /// The share of the blocks that merge into others.
    pub merged: f64,
}

impl Shape {
    /// Between 0 and 1. Higher is better.
    pub fn score(&self) -> f64 {
        let gain = if self.integral { 0.1 } else { 1.0 } * (1.0 - self.non_linear);
        gain * self.coverage * self.balance() * self.inside * (0.6 + 0.25 * self.counting + 0.15 * self.merged)
    }

    /// 0 for one block, and 1 for two or more of equal size.
    fn balance(&self) -> f64 {
        (2.0 * (1.0 - self.concentration)).min(1.0)
    }

    /// The main reason not to use the decomposition, if its score is too low.
    pub fn objection(&self) -> Option<&'static str> {
        let weakest = [
            (self.coverage, "most variables lie in no block"),
            (self.balance(), "one block holds most of the model"),
            (1.0 - self.non_linear, "much of the master is not linear"),
            (self.inside, "most of the model stays in the master"),
        ];
        match (self.score() >= WORTHWHILE, self.integral) {
            (true, _) => None,
            (false, true) => Some("its blocks are solved by their LP relaxations, so it gains no bound"),
            (false, false) => weakest.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).map(|weakest| weakest.1),
        }
    }
}

/// `part` as a share of `whole`, which is full if there is nothing to share.
pub(super) fn share(part: f64, whole: f64) -> f64 {
    if whole > 0.0 { (part / whole).min(1.0) } else { 1.0 }
}
