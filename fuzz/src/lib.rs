//! What the targets for models and for data share.

use std::sync::atomic::{AtomicU32, Ordering};

use rewrite_engine::Store;
use spelter_frontend::{Diagnostic, EvalLimits, Evaluator, Input, Source, load};

/// Loads, grounds and prints a model. Any error is fine if it can be shown.
pub fn exercise(model: &Source, data: &[Source]) {
    if let Err(error) = ground(model, data) {
        assert!(!error.render(false).is_empty());
    }
}

fn ground(model: &Source, data: &[Source]) -> Result<String, Diagnostic> {
    let (mut store, library) = (Store::new(), spelter_rules::library());
    let model = load(Input { data, ..Input::new(model, &library) }, &mut store)?;
    // A model may loop for long and be valid. Counting the polls stops it, and keeps a finding repeatable.
    let polls = AtomicU32::new(0);
    let stop = Box::new(move || polls.fetch_add(1, Ordering::Relaxed) > 20);
    let mut evaluator = Evaluator::new(model, &mut store, EvalLimits { recursion: 100, grounded_size: 10_000 }, stop)?;
    let ground = evaluator.ground(evaluator.model().term, &mut store)?;
    evaluator.print(ground, &mut store)
}
