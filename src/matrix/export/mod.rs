//! Writes a design model for other solvers, with all copies of its blocks spelt out.

mod builtins;
mod flatzinc;
mod names;
#[cfg(test)]
mod tests;

use std::fs::File;
use std::io::{self, Write};

use spelter_solvers::{DesignModel, Flat, MipFile, Part, Row, Variable};

use super::decomposition::Decomposition;
use super::file::scratch;
use crate::Error;

/// A format that other solvers read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ExportFormat {
    Lp,
    Mps,
    FlatZinc,
}

/// A model that is ready to be written.
pub(crate) struct Export {
    format: ExportFormat,
    file: MipFile,
    decomposition: Decomposition,
    /// Whether each variable had a name in the model, and so belongs in a solver's output.
    shown: Vec<bool>,
    /// The phases of a finite-domain search, as FlatZinc annotations.
    search: Vec<String>,
}

impl Export {
    /// Fails if the format cannot hold the model.
    pub fn new(mut model: DesignModel, format: ExportFormat) -> Result<Self, Error> {
        let labelling = std::mem::take(&mut model.strategy.labelling);
        let Flat { mut part, objective, mut row_blocks, sums, .. } = model.into_flat();
        let shown = part.variables.iter().map(|variable| !variable.name.is_empty()).collect();
        let mut row_names = Vec::new();
        let mut blocks: Vec<Vec<usize>> = Vec::new();
        if format != ExportFormat::FlatZinc {
            if !part.constraints.is_empty() {
                return Err(Error::input(
                    "LP and MPS files hold only linear rows, and this model has constraints for the finite-domain \
                     solver: add `--solver mip` to linearise them, or use `--format fzn`",
                ));
            }
            row_blocks = simplify_rows(&mut part, &row_blocks);
            for (row, block) in row_blocks.iter().enumerate() {
                row_names.push(block.map_or_else(|| format!("c{}", row + 1), |b| format!("b{}_c{}", b + 1, row + 1)));
                if let &Some(block) = block {
                    blocks.resize(blocks.len().max(block + 1), Vec::new());
                    blocks[block].push(row);
                }
            }
        }
        names::make_valid(&mut part.variables);
        Ok(Export {
            format,
            search: labelling.iter().map(|phase| flatzinc::search(phase, &sums, &part.variables)).collect(),
            file: MipFile { part, objective, row_names },
            decomposition: Decomposition::numbered(blocks.into_iter().filter(|rows| !rows.is_empty())),
            shown,
        })
    }

    /// The DEC file that goes with an LP or MPS file, if the model has blocks.
    pub fn dec(&self) -> Option<String> {
        (!self.decomposition.blocks.is_empty()).then(|| self.decomposition.to_dec(&self.file.row_names))
    }

    /// Writes the model to `out`. The inner result is that of `out`, whose name only the caller knows.
    pub fn write(&self, out: &mut dyn Write) -> Result<io::Result<()>, Error> {
        let extension = match self.format {
            ExportFormat::FlatZinc => return Ok(flatzinc::write(self, out)),
            ExportFormat::Lp => "lp",
            ExportFormat::Mps => "mps",
        };
        let draft = scratch(extension, b"")?;
        self.file.write(draft.path()).map_err(|fault| Error::Fault(fault.0))?;
        let mut written = File::open(&draft).map_err(|cause| Error::file("read", draft.path(), cause))?;
        Ok(io::copy(&mut written, out).map(drop))
    }
}

/// Leaves only rows that every reader takes, with their names unchanged: one-sided or equal, and not empty.
/// Returns the block of each.
fn simplify_rows(part: &mut Part, blocks: &[Option<usize>]) -> Vec<Option<usize>> {
    let mut kept = Vec::new();
    for (mut row, &block) in std::mem::take(&mut part.rows).into_iter().zip(blocks) {
        if row.terms.is_empty() && (row.lower..=row.upper).contains(&0.0) {
            continue;
        }
        if row.terms.is_empty() {
            row = Row { terms: vec![(part.variables.len(), 1.0)], lower: 1.0, upper: 1.0 };
            part.variables.push(Variable { name: "infeasible".to_owned(), lower: 0.0, upper: 0.0, integer: false });
        }
        if row.lower != row.upper && row.lower.is_finite() && row.upper.is_finite() {
            part.rows.push(Row { upper: f64::INFINITY, ..row.clone() });
            row.lower = f64::NEG_INFINITY;
        }
        if row.lower.is_finite() || row.upper.is_finite() {
            part.rows.push(row);
        }
        kept.resize(part.rows.len(), block);
    }
    // Readers refuse bounds that cross, or mend them.
    for (at, variable) in part.variables.iter_mut().enumerate().filter(|(_, v)| v.lower > v.upper) {
        part.rows.push(Row { terms: vec![(at, 1.0)], lower: f64::NEG_INFINITY, upper: variable.upper });
        variable.upper = variable.lower;
    }
    kept.resize(part.rows.len(), None);
    kept
}
