//! Everything that `spelter detect` reports on one input.

use spelter_solvers::{DesignModel, MipFile, Registry, Stop, Strategy};

use super::{Detection, Proposal, in_matrix, model};
use crate::compile::Compilation;
use crate::matrix::{Decomposition, FlatProblem};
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
        let Problem { model, data, options, registry } = problem;
        if FlatProblem::reads(model) {
            return Findings::of_matrix(FlatProblem::load(model, data, options, stop.clone())?);
        }
        Findings::of_model(&|| Compilation::load(model, data, options, stop.clone()), options.aggregate, registry, stop)
    }

    fn of_matrix(mut flat: FlatProblem) -> Result<Self, Error> {
        let (detection, notes, file) = (flat.detect()?, flat.take_notes(), flat.file());
        let texts = detection.candidates.iter().map(|candidate| match &candidate.proposal {
            Proposal::Rows(rows) => Some(format!("\\ {}\n{}", candidate.origin, rows.to_dec(&file.row_names))),
            Proposal::Loops(_) => None,
        });
        Ok(Findings { texts: texts.collect(), detection, plain: Some(plain(file)), notes })
    }

    /// Rewriting uses up a compilation, so each candidate takes another from `load`.
    fn of_model(
        load: &dyn Fn() -> Result<Compilation, Error>,
        aggregate: bool,
        registry: &Registry,
        stop: &Stop,
    ) -> Result<Self, Error> {
        let mut compilation = load()?;
        if let Some(reason) = model::own_choice(&mut compilation) {
            let help = "to see what detection finds, remove `colgen_subproblem_constraint` and `solver`";
            return Err(Diagnostic::new(format!("there is nothing to detect: {reason}")).with_help(help).into());
        }
        let mut detection = model::in_model(&mut compilation);
        let mut plain_lp = None;
        if detection.best().is_none()
            && let Some(file) = model::matrix_of(&compilation.design(registry)?)
        {
            detection.candidates.extend(in_matrix(&file, aggregate, stop)?.candidates);
            (detection, plain_lp) = (Detection::ranked(detection.candidates), Some(plain(&file)));
        }
        let mut texts = Vec::new();
        for (rank, candidate) in detection.candidates.iter_mut().enumerate() {
            let Proposal::Loops(loops) = &candidate.proposal else {
                texts.push(None);
                continue;
            };
            texts.push(Some(model::edits(loops, &compilation.store, &compilation.host.evaluator.model().sources)));
            // A poor candidate tends to leave the whole model in the master, where it would have to be unrolled.
            if candidate.shape.objection().is_none() {
                let mut fresh = load()?;
                if let Proposal::Loops(loops) = &model::in_model(&mut fresh).candidates[rank].proposal {
                    model::apply(loops, &mut fresh);
                }
                candidate.design = Some(fresh.design(registry)?);
            }
        }
        Ok(Findings { detection, texts, plain: plain_lp, notes: compilation.take_notes() })
    }
}

fn plain(file: &MipFile) -> DesignModel {
    Decomposition::default().design(file, Strategy { solver: "lp".to_owned(), ..Strategy::default() }, false).0
}
