//! The two kinds of input, behind the steps that they share.

use std::path::Path;

use spelter_solvers::{DesignModel, Registry, Solution, SolveError, Stop};

use crate::answer::StageSummary;
use crate::compile::Compilation;
use crate::matrix::FlatProblem;
use crate::{CheckedSolution, Diagnostic, Error, Problem};

/// A loaded model or matrix.
pub(crate) enum Source {
    Model(Box<Compilation>),
    Matrix(Box<FlatProblem>),
}

macro_rules! either {
    ($source:expr, $inner:ident => $step:expr) => {
        match $source {
            Source::Model($inner) => $step,
            Source::Matrix($inner) => $step,
        }
    };
}

impl Source {
    pub fn load(problem: &Problem, stop: &Stop) -> Result<Self, Error> {
        let Problem { model, data, options, .. } = problem;
        Ok(match FlatProblem::reads(model) {
            true => Source::Matrix(Box::new(FlatProblem::load(model, data, options, stop.clone())?)),
            false => Source::Model(Box::new(Compilation::load(model, data, options, stop.clone())?)),
        })
    }

    pub fn take_notes(&mut self) -> Vec<Diagnostic> {
        either!(self, source => source.take_notes())
    }

    pub fn design(&mut self, registry: &Registry) -> Result<DesignModel, Error> {
        either!(self, source => source.design(registry))
    }

    pub fn check(&mut self, solution: &Solution) -> Result<CheckedSolution, Error> {
        either!(self, source => source.check(solution))
    }

    pub fn check_file(&mut self, solution: &Path) -> Result<CheckedSolution, Error> {
        either!(self, source => source.check_file(solution))
    }

    pub fn locate(&mut self, error: SolveError) -> Error {
        either!(self, source => source.locate(error))
    }

    pub fn stages(&self) -> Vec<StageSummary> {
        match self {
            Source::Model(compilation) => compilation.stages(),
            Source::Matrix(_) => Vec::new(),
        }
    }
}
