//! Prints terms as Zinc that reads back with the same meaning.

mod binders;
mod collections;
mod declarations;
mod expression;
mod layout;
mod model;
mod names;

use rewrite_engine::{Store, Term};
use rustc_hash::FxHashMap;

use crate::eval::functions::FunctionId;
use crate::{Diagnostic, Evaluator};
use expression::Level;
pub(crate) use names::identifier;

/// One expression is cut off about here.
const LONGEST_EXPRESSION: usize = 2_000;
/// A model may take this many bytes for each unit of the grounded-size limit.
const BYTES_PER_UNIT: usize = 100;

struct Printer<'a> {
    evaluator: &'a mut Evaluator,
    store: &'a Store,
    out: layout::Layout,
    /// The length of `out` at which printing stops. Shared subterms can make the text exponentially long.
    room: usize,
    names: names::Names,
    variables: FxHashMap<Term, String>,
    functions: FxHashMap<FunctionId, String>,
    /// Whether division is total here, and whether to print what keeps it and `element` so.
    is_total: bool,
    is_exact: bool,
}

impl<'a> Printer<'a> {
    fn new(evaluator: &'a mut Evaluator, store: &'a Store, room: usize, is_exact: bool) -> Self {
        Printer {
            out: <_>::default(),
            names: <_>::default(),
            variables: <_>::default(),
            functions: <_>::default(),
            is_total: evaluator.is_unrolled && is_exact,
            is_exact,
            room,
            evaluator,
            store,
        }
    }
}

impl Evaluator {
    /// A model of any stage as Zinc, with the parameters, functions and variables that it uses.
    pub fn print(&mut self, model: Term, store: &mut Store) -> Result<String, Diagnostic> {
        let contents = model::Contents::of(model, self, store);
        let limit = self.limits.grounded_size;
        Printer::new(self, store, limit.saturating_mul(BYTES_PER_UNIT), true).model(&contents).ok_or_else(|| {
            Diagnostic::new(format!("the model is too long to print: the grounded-size limit is {limit}"))
                .with_help("print an earlier stage, or raise the limit with `--limit grounded-size=N`")
        })
    }

    /// One expression as Zinc on one line, for a message. A very long one is cut short.
    pub fn print_expression(&mut self, term: Term, store: &Store) -> String {
        let mut printer = Printer::new(self, store, LONGEST_EXPRESSION, false);
        printer.expression(term, Level::Loosest);
        let mut text = printer.out.into_line();
        if text.len() > LONGEST_EXPRESSION {
            text.truncate(text.floor_char_boundary(LONGEST_EXPRESSION));
            text.push_str("...");
        }
        text
    }
}
