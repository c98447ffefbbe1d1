//! Where an evaluation gives up.

use rewrite_engine::Store;

use super::fault::{Fault, Outcome};
use super::machine::Machine;

/// The sizes past which an evaluation is refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct EvalLimits {
    /// How deeply functions may call each other.
    pub recursion: usize,
    /// How many terms one evaluation may make, and how many elements an array that it builds may have.
    pub grounded_size: usize,
}

impl Default for EvalLimits {
    fn default() -> Self {
        EvalLimits { recursion: 10_000, grounded_size: 10_000_000 }
    }
}

/// Loops and calls that make nothing are far cheaper than terms, so there may be this many for each unit of size.
const STEPS_PER_UNIT: usize = 100;
/// An operand of a sum, a conjunction or an array takes a tenth of the memory of a term.
const OPERANDS_PER_UNIT: usize = 10;
const STEPS_BETWEEN_POLLS: usize = 1 << 10;

/// What one evaluation has used.
pub(crate) struct Spent {
    pub steps: usize,
    operands: usize,
    terms_before: usize,
}

impl Spent {
    pub fn since(store: &Store) -> Self {
        Spent { steps: 0, operands: 0, terms_before: store.len() }
    }
}

impl Machine<'_> {
    /// Counts one iteration or call.
    #[inline]
    pub fn step(&mut self) -> Outcome<()> {
        self.spent.steps += 1;
        if self.spent.steps.is_multiple_of(STEPS_BETWEEN_POLLS) { self.poll() } else { Ok(()) }
    }

    /// Counts many iterations at once.
    pub fn steps(&mut self, count: usize) -> Outcome<()> {
        let polls = self.spent.steps / STEPS_BETWEEN_POLLS;
        self.spent.steps += count;
        if self.spent.steps / STEPS_BETWEEN_POLLS > polls { self.poll() } else { Ok(()) }
    }

    #[cold]
    fn poll(&mut self) -> Outcome<()> {
        // A solution that was found in time is still checked and printed.
        if !self.evaluator.is_answering && (self.evaluator.stop)() {
            return Err(Fault::error("stopped before the model was evaluated"));
        }
        self.allow_steps(self.spent.steps)?;
        self.allow_size(self.store.len() - self.spent.terms_before)
    }

    pub fn allow_steps(&self, steps: usize) -> Outcome<()> {
        let most = self.evaluator.limits.grounded_size.saturating_mul(STEPS_PER_UNIT);
        if steps > most { Err(self.too_large(&format!("takes more than {most} steps"))) } else { Ok(()) }
    }

    /// Refuses an array, a set or a model of this size, if it is too large.
    #[inline]
    pub fn allow_size(&self, size: usize) -> Outcome<()> {
        if size > self.evaluator.limits.grounded_size { Err(self.too_large("makes too many elements")) } else { Ok(()) }
    }

    pub fn allow_text(&self, bytes: usize) -> Outcome<()> {
        self.allow_size(bytes / OPERANDS_PER_UNIT)
    }

    /// Counts the operands of a term that is about to be made.
    pub fn spend_operands(&mut self, count: usize) -> Outcome<()> {
        self.spent.operands += count;
        self.allow_size(
            count.max(self.spent.operands / OPERANDS_PER_UNIT).max(self.store.len() - self.spent.terms_before),
        )
    }

    #[cold]
    fn too_large(&self, what: &str) -> Fault {
        let limit = self.evaluator.limits.grounded_size;
        Fault::error(format!("unrolling this {what}: the grounded-size limit is {limit}"))
            .with_help("check the sizes in the data, or raise the limit with `--limit grounded-size=N`")
    }

    pub fn allow_call(&self) -> Outcome<()> {
        let limit = self.evaluator.limits.recursion;
        if self.calls < limit {
            return Ok(());
        }
        Err(Fault::error(format!("calls are nested too deeply: the recursion limit is {limit}"))
            .with_help("check that the recursion ends, or raise the limit with `--limit recursion=N`"))
    }
}
