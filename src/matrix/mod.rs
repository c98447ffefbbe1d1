//! Flat programs: LP, MPS and DEC files in; LP, MPS, DEC and FlatZinc out.

mod annotation;
mod answer;
mod dec;
mod decomposition;
mod export;
mod file;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};

use spelter_frontend::Diagnostic;
use spelter_solvers::{DesignModel, MipFile, Registry, Role, Solution, SolveError, Stop};

use crate::answer::CheckedSolution;
use crate::detect::{self, Detection};
use crate::files::extension;
use crate::numerics::wide_coefficients;
use crate::{Error, Options};
use annotation::Annotations;
pub(crate) use decomposition::{Decomposition, Places};
pub(crate) use export::{Export, ExportFormat};

/// A program from an LP or MPS file, with its decomposition if it has one.
pub(crate) struct FlatProblem {
    file: MipFile,
    decomposition: Option<Decomposition>,
    options: Options,
    stop: Stop,
    notes: Vec<Diagnostic>,
    /// The way back from the last design model.
    places: Places,
}

impl FlatProblem {
    /// Whether the extension of `model` is that of a flat program.
    pub fn reads(model: &Path) -> bool {
        matches!(extension(model).as_str(), "lp" | "mps")
    }

    /// Reads `model`, and the DEC file in `data` if there is one.
    pub fn load(model: &Path, data: &[PathBuf], options: &Options, stop: Stop) -> Result<Self, Error> {
        check_usage(data, options)?;
        let mut notes = Vec::new();
        let file = file::read(model, &mut notes)?;
        let wide = file.part.rows.iter().zip(&file.row_names).find_map(|(row, name)| {
            wide_coefficients(&row.terms, |message| {
                Diagnostic::new(format!("{}: row `{name}`: {message}", model.display()))
            })
        });
        notes.extend(wide);
        let decomposition = match data.first() {
            Some(path) => Some(read_decomposition(path, &file, &mut notes)?),
            None => None,
        };
        let (options, places) = (options.clone(), Places::default());
        Ok(FlatProblem { file, decomposition, options, stop, notes, places })
    }

    /// The program as it was read.
    pub fn file(&self) -> &MipFile {
        &self.file
    }

    /// The warnings and notes since the last call.
    pub fn take_notes(&mut self) -> Vec<Diagnostic> {
        std::mem::take(&mut self.notes)
    }

    /// Ranks decompositions of the matrix, whether or not a DEC file was given.
    pub fn detect(&self) -> Result<Detection, Error> {
        detect::in_matrix(&self.file, self.options.aggregate, &self.stop)
    }

    /// The model for the solvers. [`FlatProblem::check`] takes its solutions.
    pub fn design(&mut self, registry: &Registry) -> Result<DesignModel, Error> {
        let Annotations { mut whole, mut strategy } = Annotations::parse(&self.options.annotate, &self.file, registry)?;
        if let Some(name) = &self.options.solver {
            registry.require(name, Role::Whole).map_err(|refusal| Error::input(format!("--solver: {refusal}")))?;
            whole = Some(name.clone());
        }
        let decomposition = if whole.is_some() { Decomposition::default() } else { self.decomposition()? };
        if decomposition.blocks.is_empty() {
            if whole.is_none() && !(strategy.solver.is_empty() && strategy.primal_heuristic.is_none()) {
                let warning =
                    Diagnostic::new("there are no blocks, so the annotations for column generation are unused");
                self.notes.push(warning.with_help("give a DEC file, or --detect").warning());
            }
            strategy.solver = whole.unwrap_or(if strategy.branching.is_some() { "lp" } else { "mip" }.to_owned());
            strategy.primal_heuristic = None;
        } else if strategy.solver.is_empty() {
            strategy.solver = "lp".to_owned();
        }
        let (model, places) = decomposition.design(&self.file, strategy, self.options.aggregate);
        self.places = places;
        Ok(model)
    }

    fn decomposition(&mut self) -> Result<Decomposition, Error> {
        if let Some(given) = &self.decomposition {
            if self.options.detect {
                self.notes.push(Diagnostic::new("--detect is not needed: the DEC file gives the decomposition").note());
            }
            return Ok(given.clone());
        }
        if !self.options.detect {
            return Ok(Decomposition::default());
        }
        let detection = self.detect()?;
        self.notes.push(Diagnostic::new(detection.verdict()).note());
        Ok(detection.best_rows().cloned().unwrap_or_default())
    }

    /// Checks a solution of the design model against the rows of the file.
    pub fn check(&self, solution: &Solution) -> Result<CheckedSolution, Error> {
        answer::check(&self.file, &self.places.values(solution))
            .map_err(|broken| Error::Fault(format!("the solver's solution is wrong: {broken}")))
    }

    /// Checks the solution in a file that `solve` wrote, as text or JSON.
    pub fn check_file(&self, path: &Path) -> Result<CheckedSolution, Error> {
        answer::check(&self.file, &answer::read_values(&self.file, path)?)
            .map_err(|broken| Error::input(format!("{} is not a solution: {broken}", path.display())))
    }

    /// Says whose fault a failed solve is.
    pub fn locate(&self, error: SolveError) -> Error {
        match error {
            SolveError::Refused { reason, .. } => Error::input(reason),
            SolveError::Fault(fault) => Error::Fault(fault),
        }
    }
}

fn read_decomposition(path: &Path, file: &MipFile, notes: &mut Vec<Diagnostic>) -> Result<Decomposition, Error> {
    let matrix = dec::Matrix {
        rows: file.row_names.iter().zip(&file.part.rows).map(|(name, row)| (&name[..], &row.terms[..])).collect(),
        variables: file.part.variables.iter().map(|variable| variable.name.as_str()).collect(),
    };
    let blocks = dec::read(&path.display().to_string(), &file::read_unzipped(path)?, &matrix, notes)?;
    Ok(Decomposition { blocks: blocks.into_iter().map(|(number, rows)| (number.to_string(), rows)).collect() })
}

fn check_usage(data: &[PathBuf], options: &Options) -> Result<(), Error> {
    if let Some(path) = data.iter().find(|path| extension(path) != "dec").or(data.get(1)) {
        return Err(Error::Usage(format!("an LP or MPS file takes one .dec file and no other: {}", path.display())));
    }
    let for_models = [
        ("-D", !options.data_text.is_empty()),
        ("-I", !options.include.is_empty()),
        ("--rules", !options.rules.is_empty()),
        ("--pipeline", options.pipeline.is_some()),
    ];
    match for_models.iter().find(|option| option.1) {
        Some((option, _)) => Err(Error::Usage(format!("{option} applies to models, and not to an LP or MPS file"))),
        None => Ok(()),
    }
}
