//! Finds decompositions: from a model's own loops, or from the matrix of a flat program.
//!
//! Both ways propose candidates, and rank them by one score. Any candidate is a valid decomposition, so a poor
//! choice costs time and never the answer.

mod classes;
mod components;
mod facts;
mod findings;
mod loops;
mod matrix;
mod model;
mod score;
mod survey;
#[cfg(test)]
mod tests;

use spelter_solvers::DesignModel;

use crate::matrix::Decomposition;
pub(crate) use facts::{Facts, root_bound};
pub(crate) use findings::Findings;
use loops::KeyedLoop;
pub(crate) use matrix::in_matrix;
pub(crate) use model::{MatrixSearch, decompose};
use score::Shape;

/// How many candidates are kept.
const SHORTLIST: usize = 4;

/// What a candidate asks the user to add.
pub(crate) enum Proposal {
    /// A DEC file.
    Rows(Decomposition),
    /// An annotation in each of these loops.
    Loops(Vec<KeyedLoop>),
}

/// One way to decompose.
pub(crate) struct Candidate {
    /// What makes the blocks, in words.
    pub origin: String,
    pub blocks: usize,
    pub shape: Shape,
    /// The model that it gives, if that has been built.
    pub design: Option<DesignModel>,
    pub proposal: Proposal,
}

/// Candidates, the best first.
pub(crate) struct Detection {
    pub candidates: Vec<Candidate>,
}

impl Detection {
    fn ranked(mut candidates: Vec<Candidate>) -> Self {
        candidates.sort_by(|a, b| b.shape.score().total_cmp(&a.shape.score()));
        candidates.truncate(SHORTLIST);
        Detection { candidates }
    }

    /// The best candidate, if it is worth using.
    pub fn best(&self) -> Option<&Candidate> {
        self.candidates.first().filter(|best| best.shape.objection().is_none())
    }

    /// The rows of [`Detection::best`], for a matrix.
    pub fn best_rows(&self) -> Option<&Decomposition> {
        match &self.best()?.proposal {
            Proposal::Rows(rows) => Some(rows),
            Proposal::Loops(_) => None,
        }
    }

    /// What `solve --detect` does, in a sentence.
    pub fn verdict(&self) -> String {
        match self.candidates.first().map(|best| (best, best.shape.objection())) {
            Some((best, None)) => format!("detected {} blocks ({})", best.blocks, best.origin),
            Some((_, Some(objection))) => {
                format!(
                    "nothing is worth decomposing, so the plain model is solved (in the best candidate, {objection})"
                )
            }
            None => "nothing is worth decomposing, so the plain model is solved (no blocks were found)".to_owned(),
        }
    }
}
