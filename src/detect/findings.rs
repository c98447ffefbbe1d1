//! Everything that `spelter detect` reports on one input.

use spelter_solvers::{DesignModel, MipFile, Stop, Strategy};

use super::{Detection, Proposal};
use crate::matrix::{Decomposition, FlatProblem};
use crate::run::Source;
use crate::{Diagnostic, Error, Problem};

/// The candidates, with their design models built where that is worth the time.
pub(crate) struct Findings {
    pub detection: Detection,
    /// For each candidate, its DEC file or annotations. One in the matrix of a model has neither.
    pub texts: Vec<Option<String>>,
    /// The plain LP, if the matrix is at hand.
    pub plain: Option<DesignModel>,
    pub notes: Vec<Diagnostic>,
}

impl Findings {
    pub fn of(problem: &Problem, stop: &Stop) -> Result<Self, Error> {
        match Source::load(&problem.clone().configure(|options| options.detect = false), stop)? {
            Source::Matrix(mut flat) => Findings::of_matrix(&mut flat),
            Source::Model(_) => Err(Error::Usage("detection reads LP and MPS files".into())),
        }
    }

    fn of_matrix(flat: &mut FlatProblem) -> Result<Self, Error> {
        let (detection, notes, file) = (flat.detect()?, flat.take_notes(), flat.file());
        let texts = detection.candidates.iter().map(|candidate| match &candidate.proposal {
            Proposal::Rows(rows) => Some(format!("\\ {}\n{}", candidate.origin, rows.to_dec(&file.row_names))),
        });
        Ok(Findings { texts: texts.collect(), detection, plain: Some(plain(file)), notes })
    }
}

fn plain(file: &MipFile) -> DesignModel {
    Decomposition::default().design(file, Strategy { solver: "lp".to_owned(), ..Strategy::default() }, false).0
}
