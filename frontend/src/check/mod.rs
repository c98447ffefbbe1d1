//! The answer check: evaluates the model as the user wrote it, with no help from any rule.

mod assignment;
mod output;
mod read;
mod valuation;
mod witness;

use rewrite_engine::{Store, Term};

pub use assignment::{Assignment, Datum};
use valuation::Purpose;
pub(crate) use valuation::Valuation;

use crate::eval::deep;
use crate::eval::fault::{Cause, Fault, Outcome};
use crate::eval::machine::{Context, Machine};
use crate::eval::op::Op;
use crate::eval::value::Value;
use crate::eval::variables::variable_name;
use crate::{Diagnostic, Evaluator};

/// A solution that satisfies its model.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Checked {
    /// The value of the objective, if the model has one.
    pub objective: Option<f64>,
    /// What the output item gives, or else the variables as a `.dzn` file.
    pub text: String,
    /// The variables in MiniZinc's JSON form, as text. An array above the grounded-size limit is `null`.
    pub json: String,
    /// Why the output item could not be evaluated, if so. The text is then the default one.
    pub warnings: Vec<Diagnostic>,
}

impl Evaluator {
    /// Checks a solution against the declared domains and the constraints of the model.
    ///
    /// A variable with no value takes the one nearest to 0 in its present domain. Floats may miss by [`FLOAT_TOLERANCE`]. The error is at
    /// the first broken constraint, or says why the solution cannot be checked.
    ///
    /// [`FLOAT_TOLERANCE`]: crate::FLOAT_TOLERANCE
    pub fn check(&mut self, assignment: &Assignment, store: &mut Store) -> Result<Checked, Diagnostic> {
        self.under(assignment, Purpose::Check, store, |machine| {
            // What rules have inferred has no say.
            let narrowed = std::mem::take(&mut machine.evaluator.variables.narrowed);
            let cache = std::mem::take(&mut machine.evaluator.cache);
            machine.is_total = false;
            let result = machine.check_model().and_then(|objective| machine.present(objective));
            (machine.evaluator.variables.narrowed, machine.evaluator.cache) = (narrowed, cache);
            result
        })
    }

    /// The truth of a Boolean term or a model of any stage, if the values given decide it.
    ///
    /// A `block` or `lazy` is its constraint, a `colgen_link` is its sum, and a declaration is true. The values are not
    /// checked against domains.
    pub fn truth(
        &mut self,
        term: Term,
        assignment: &Assignment,
        store: &mut Store,
    ) -> Result<Option<bool>, Diagnostic> {
        let rest = self.remainder(term, assignment, store)?;
        Ok([Term::TRUE, Term::FALSE].contains(&rest).then_some(rest == Term::TRUE))
    }

    /// What is left of a term, ground, when the values given are put in. A term that is undefined gives `false`.
    fn remainder(&mut self, term: Term, assignment: &Assignment, store: &mut Store) -> Result<Term, Diagnostic> {
        self.under(assignment, Purpose::Partial, store, |machine| {
            let node = machine.compile(term);
            machine.enclosing = Context::Positive;
            match machine.evaluate(&node, Context::Positive) {
                Ok(value) => Ok(machine.conclude(value)?.unwrap_or(term)),
                Err(fault) if fault.cause == Cause::Error => Err(fault),
                Err(_) => Ok(Term::FALSE),
            }
        })
    }

    fn under<T>(
        &mut self,
        assignment: &Assignment,
        purpose: Purpose,
        store: &mut Store,
        work: impl FnOnce(&mut Machine) -> Outcome<T>,
    ) -> Result<T, Diagnostic> {
        let result = Valuation::new(assignment, purpose, self, store).and_then(|valuation| {
            if purpose == Purpose::Check {
                valuation.check_domains(self, store)?;
            }
            self.is_answering = true;
            let world = self.new_world();
            let mut machine = Machine::new(self, store, world);
            machine.valuation = Some(Box::new(valuation));
            deep(|| work(&mut machine))
        });
        self.is_answering = false;
        result.map_err(|fault| fault.into_diagnostic(&self.model.sources))
    }
}

impl Machine<'_> {
    /// Evaluates every constraint, and then the objective.
    fn check_model(&mut self) -> Outcome<Option<f64>> {
        let model = self.evaluator.model.term;
        let items = if self.split(model).0 == Op::And { self.store.arguments(model).to_vec() } else { vec![model] };
        let mut objective = None;
        for item in items {
            match self.split(item) {
                (Op::Constraint, &[constraint]) => {
                    let node = self.compile(constraint);
                    let at = self.evaluator.own_location(item, self.store);
                    if !matches!(
                        self.boolean(&node, Context::Root).map_err(|fault| fault.located(at))?,
                        Value::Bool(true)
                    ) {
                        return Err(self.violation().located(at));
                    }
                }
                (Op::Solve, &[goal]) => objective = self.store.arguments(goal).first().copied(),
                _ => {}
            }
        }
        let Some(objective) = objective else { return Ok(None) };
        let value = self.search_value(objective, &|machine| machine.run(objective, Context::Mixed));
        Ok(value.map_err(|fault| self.explained("the objective is undefined in the solution", fault))?.as_float())
    }

    fn violation(&mut self) -> Fault {
        let failure = self.failure().cloned().unwrap_or_else(|| Fault::unsatisfied(""));
        self.explained("the solution breaks this constraint", failure)
    }

    fn explained(&mut self, verdict: &str, mut failure: Fault) -> Fault {
        if failure.cause == Cause::Error {
            return failure;
        }
        if let Some((local, at)) = self.valuation.as_ref().and_then(|valuation| valuation.witnesses.doubt) {
            let name = variable_name(local, self.store);
            failure.message = format!(
                "the solution cannot be checked: it gives no value for the local variable `{name}`, and the search for one is too large"
            );
            return failure
                .located(at)
                .with_help(format!("declare `{name}` at the top level, so that solutions include it"));
        }
        failure.message =
            if failure.message.is_empty() { verdict.into() } else { format!("{verdict}: {}", failure.message) };
        failure
    }
}
