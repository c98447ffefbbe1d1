//! Detection in a model: by its loops, and failing that in the matrix of its linear form.

use rewrite_engine::{Store, View};
use spelter_frontend::{Diagnostic, Sources};
use spelter_solvers::{DesignModel, MipFile, Solution, Stop};

use super::loops::{KeyedLoop, annotate, in_loops};
use super::{Detection, Proposal, in_matrix};
use crate::builtins::{shape, walk};
use crate::compile::Compilation;
use crate::matrix::Places;
use crate::{Error, Options};

/// Why a model is left as it is, if its own annotations already say how to solve it.
pub(super) fn own_choice(compilation: &mut Compilation) -> Option<&'static str> {
    let term = compilation.term();
    let bodies = compilation.host.evaluator.model().functions.iter().filter_map(|function| function.body);
    let (store, mut choice) = (&compilation.store, None);
    for root in bodies.chain([term]) {
        walk(root, store, |term| {
            match shape(term, store) {
                Some(("colgen_subproblem_constraint", _)) => choice = Some("the model's annotations give its blocks"),
                Some(("solver", [_])) => choice = choice.or(Some("the model asks for one solver")),
                _ => {}
            }
            store.has_annotations(term)
        });
    }
    choice
}

/// Ranks the decompositions that the loops of a freshly loaded model give.
pub(super) fn in_model(compilation: &mut Compilation) -> Detection {
    let term = compilation.term();
    in_loops(term, &mut compilation.store, &mut compilation.host.evaluator)
}

pub(super) fn apply(loops: &[KeyedLoop], compilation: &mut Compilation) {
    let term = annotate(compilation.term(), loops, &mut compilation.store);
    compilation.set_term(term);
}

/// For each loop, the place of its body, and the text to put there.
pub(super) fn edits(loops: &[KeyedLoop], store: &Store, sources: &Sources) -> String {
    let edit = |&KeyedLoop { body, key }: &KeyedLoop| {
        let place = sources.place(store.location(body)?)?;
        let View::Var(key) = store.view(key) else { return None };
        let (line, column) = place.line_and_column();
        let (name, text, key) = (place.name, place.text.get(place.range.clone())?, store.variable_name(key));
        let annotated = format!("({text}) :: colgen_subproblem_constraint({key}, \"auto\")");
        Some((line, format!("% {name}:{line}:{column}: write the body of the loop as\n{annotated}\n")))
    };
    let mut edits: Vec<(usize, String)> = loops.iter().filter_map(edit).collect();
    edits.sort();
    edits.into_iter().map(|edit| edit.1).collect()
}

/// Carries out `--detect` on a freshly loaded model. Returns what is left to try once the model is linear.
pub(crate) fn decompose(compilation: &mut Compilation, options: &Options, stop: &Stop) -> Option<Box<MatrixSearch>> {
    if let Some(reason) = own_choice(compilation) {
        compilation.host.say(Diagnostic::new(format!("--detect is not needed: {reason}")).note());
        return None;
    }
    let detection = in_model(compilation);
    let Some(Proposal::Loops(loops)) = detection.best().map(|best| &best.proposal) else {
        let aggregate = options.aggregate && !options.lists_solutions();
        return Some(Box::new(MatrixSearch { detection, aggregate, stop: stop.clone(), places: None }));
    };
    let at = compilation.store.location(loops[0].body);
    compilation.host.say(compilation.host.diagnostic(at, detection.verdict()).note());
    apply(loops, compilation);
    None
}

/// The matrix of a model, if it goes to a linear solver.
pub(super) fn matrix_of(design: &DesignModel) -> Option<MipFile> {
    if !design.blocks.is_empty() || !["mip", "lp"].contains(&design.strategy.solver.as_str()) {
        return None;
    }
    let mut part = design.master.clone();
    part.rows.extend_from_slice(&design.lazy_rows);
    Some(MipFile { row_names: vec![String::new(); part.rows.len()], part, objective: design.objective.clone() })
}

/// The second try, for a model whose loops give nothing. FlatZinc has none.
pub(crate) struct MatrixSearch {
    detection: Detection,
    aggregate: bool,
    stop: Stop,
    places: Option<Places>,
}

impl MatrixSearch {
    /// Decomposes `design` if that is worth it, and says what it did.
    pub fn design(&mut self, mut design: DesignModel) -> Result<(DesignModel, Diagnostic), Error> {
        if let Some(file) = matrix_of(&design) {
            let found = in_matrix(&file, self.aggregate, &self.stop)?;
            if let Some(rows) = found.best_rows() {
                design.strategy.solver = "lp".to_owned();
                let (decomposed, places) = rows.design(&file, design.strategy, self.aggregate);
                (design, self.places) = (decomposed, Some(places));
            }
            if !found.candidates.is_empty() {
                self.detection = found;
            }
        }
        Ok((design, Diagnostic::new(self.detection.verdict()).note()))
    }

    /// The solution of the plain design model, if that was decomposed.
    pub fn restore(&self, solution: &Solution) -> Option<Solution> {
        Some(Solution { master: self.places.as_ref()?.values(solution), blocks: Vec::new() })
    }
}
