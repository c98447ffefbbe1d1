//! The evaluator, the answer check and the printer, on models given as text.

mod checking;
mod grounding;
mod parameters;
mod printing;
mod questions;
mod random;

use rewrite_engine::{Store, Term};
use spelter_frontend::{Checked, Diagnostic, EvalLimits, Evaluator, Input, Source, load};

struct Loaded {
    store: Store,
    evaluator: Evaluator,
}

impl Loaded {
    fn within(text: &str, limits: EvalLimits, stop: fn() -> bool) -> Result<Loaded, Diagnostic> {
        let (mut store, source) = (Store::new(), Source::text("m.mzn", text));
        let model = load(Input::new(&source, &spelter_rules::library()), &mut store)?;
        Ok(Loaded { evaluator: Evaluator::new(model, &mut store, limits, Box::new(stop))?, store })
    }

    fn attempt(text: &str) -> Result<Loaded, Diagnostic> {
        Loaded::within(text, EvalLimits::default(), || false)
    }

    #[track_caller]
    fn new(text: &str) -> Loaded {
        Loaded::attempt(text).unwrap_or_else(|error| panic!("{}\n{text}", error.render(false)))
    }

    fn ground(&mut self) -> Result<Term, Diagnostic> {
        self.evaluator.ground(self.evaluator.model().term, &mut self.store)
    }

    fn variable(&self, name: &str) -> Term {
        self.evaluator.model().variables.iter().find(|variable| variable.name == name).unwrap().term
    }

    /// The first subterm with a functor.
    fn find(&self, within: Term, functor: &str) -> Option<Term> {
        if self.store.functor(within).is_some_and(|own| self.store.name(own) == functor) {
            return Some(within);
        }
        self.store.arguments(within).iter().find_map(|&argument| self.find(argument, functor))
    }

    fn show(&mut self, term: Term) -> String {
        self.evaluator.print_expression(term, &self.store)
    }

    fn print(&mut self, term: Term) -> String {
        self.evaluator.print(term, &mut self.store).unwrap()
    }

    fn range(&mut self, low: i64, high: i64) -> Term {
        let ends = [self.store.int(low), self.store.int(high)];
        self.store.call("..", &ends)
    }

    fn check(&mut self, solution: &str) -> Result<Checked, Diagnostic> {
        let assignment = self.evaluator.read_solution("solution", solution, &mut self.store)?;
        self.evaluator.check(&assignment, &mut self.store)
    }
}

/// The error from loading and grounding a model, with its place.
#[track_caller]
fn error_of(text: &str) -> String {
    Loaded::attempt(text).and_then(|mut loaded| loaded.ground()).expect_err("the model should be refused").to_string()
}

#[track_caller]
fn assert_says(text: impl ToString, part: &str) {
    let text = text.to_string();
    assert!(text.contains(part), "expected `{part}` in:\n{text}");
}
