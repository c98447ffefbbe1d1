//! The two kinds of input, behind the steps that they share.

use std::path::Path;

use spelter_solvers::{DesignModel, Registry, Solution, SolveError, Stop};

use crate::answer::StageSummary;
use crate::compile::Compilation;
use crate::detect::{MatrixSearch, decompose};
use crate::matrix::FlatProblem;
use crate::{CheckedSolution, Diagnostic, Error, Problem};

/// A loaded model or matrix.
pub(crate) enum Source {
    /// With the search that `--detect` has yet to make in its matrix.
    Model(Box<Compilation>, Option<Box<MatrixSearch>>),
    Matrix(Box<FlatProblem>),
}

macro_rules! either {
    ($source:expr, $inner:ident => $step:expr) => {
        match $source {
            Source::Model($inner, _) => $step,
            Source::Matrix($inner) => $step,
        }
    };
}

impl Source {
    pub fn load(problem: &Problem, stop: &Stop) -> Result<Self, Error> {
        let Problem { model, data, options, .. } = problem;
        if FlatProblem::reads(model) {
            return Ok(Source::Matrix(Box::new(FlatProblem::load(model, data, options, stop.clone())?)));
        }
        let mut compilation = Box::new(Compilation::load(model, data, options, stop.clone())?);
        let search = options.detect.then(|| decompose(&mut compilation, options, stop)).flatten();
        Ok(Source::Model(compilation, search))
    }

    pub fn take_notes(&mut self) -> Vec<Diagnostic> {
        either!(self, source => source.take_notes())
    }

    pub fn design(&mut self, registry: &Registry) -> Result<DesignModel, Error> {
        let design = either!(self, source => source.design(registry))?;
        let Source::Model(compilation, Some(search)) = self else { return Ok(design) };
        let (design, verdict) = search.design(design)?;
        compilation.host.say(verdict);
        Ok(design)
    }

    pub fn check(&mut self, solution: &Solution) -> Result<CheckedSolution, Error> {
        let restored = if let Source::Model(_, Some(search)) = self { search.restore(solution) } else { None };
        either!(self, source => source.check(restored.as_ref().unwrap_or(solution)))
    }

    pub fn check_file(&mut self, solution: &Path) -> Result<CheckedSolution, Error> {
        either!(self, source => source.check_file(solution))
    }

    pub fn locate(&mut self, error: SolveError) -> Error {
        let error = match (&*self, error) {
            // The compilation knows nothing of blocks that were found in its matrix.
            (Source::Model(_, Some(_)), SolveError::Refused { reason, .. }) => {
                SolveError::Refused { block: None, reason }
            }
            (_, error) => error,
        };
        either!(self, source => source.locate(error))
    }

    pub fn stages(&self) -> Vec<StageSummary> {
        match self {
            Source::Model(compilation, _) => compilation.stages(),
            Source::Matrix(_) => Vec::new(),
        }
    }
}
