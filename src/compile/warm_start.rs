//! Reading `warm_start` into values for the design model.

use rewrite_engine::Term;
use rustc_hash::FxHashMap;
use spelter_frontend::{Assignment, Datum, Diagnostic};
use spelter_solvers::{DesignModel, Pattern, Solution};

use super::assignment::{Slot, datum, slots};
use super::design::Layout;
use super::part_reader::{Context, Scalars};
use crate::builtins::{conjuncts, elements, is_variable, number, ranges, shape, walk};

struct Start<'a, 'b> {
    context: &'a mut Context<'b>,
    values: FxHashMap<Slot, f64>,
    /// The same values, as the answer check takes them.
    assignment: Assignment,
}

/// `None` if there is no warm start, or if it is of no use. That comes with a warning.
pub(super) fn read(
    solve: Term,
    model: &DesignModel,
    layout: &Layout,
    context: &mut Context,
) -> Result<Option<Solution>, Diagnostic> {
    let mut annotations = Vec::new();
    walk(solve, context.store, |term| {
        annotations.extend(matches!(shape(term, context.store), Some(("warm_start", [_, _]))).then_some(term));
        true
    });
    let Some(&first) = annotations.first() else { return Ok(None) };
    let mut start = Start { context, values: FxHashMap::default(), assignment: Assignment::new() };
    annotations.into_iter().try_for_each(|annotation| start.add(annotation))?;
    if let Some(violation) = start.violation() {
        let Context { host, store, .. } = start.context;
        let place =
            store.location(first).and_then(|at| host.evaluator.model().sources.describe(at)).unwrap_or_default();
        host.say(
            violation.with_help(format!("mend the `warm_start` at {place}; the search starts without it")).warning(),
        );
        return Ok(None);
    }
    start.solution(model, layout).map(Some)
}

impl Start<'_, '_> {
    fn add(&mut self, annotation: Term) -> Result<(), Diagnostic> {
        let arguments = self.context.store.arguments(annotation).to_vec();
        let (variables, values) = (self.leaves(arguments[0]), self.leaves(arguments[1]));
        let Context { host, store, .. } = &mut *self.context;
        if variables.len() != values.len() {
            let message = format!("this `warm_start` has {} variables but {} values", variables.len(), values.len());
            return Err(host
                .diagnostic(store.location(annotation), message)
                .with_help("give one value for each variable"));
        }
        for (mut variable, value) in variables.into_iter().zip(values) {
            if let Some(("bool2int", &[boolean])) = shape(variable, store) {
                variable = boolean;
            }
            if !is_variable(variable, store) {
                if !host.evaluator.is_fixed(variable, store) {
                    let message = "`warm_start` passes over what is an expression, and not a variable";
                    host.say(host.diagnostic(store.location(annotation), message).warning());
                }
            } else if let Some(value) = number(value, store) {
                self.values.insert(Slot::of(variable, host, store), value);
                self.assignment.set(variable, datum(value));
            } else if let Some(ranges) = ranges(value, store) {
                let held: Vec<i64> = ranges.into_iter().flat_map(|(low, high)| low as i64..=high as i64).collect();
                let members = host.members.iter().filter(|((set, _), _)| *set == variable);
                self.values.extend(
                    members.map(|((_, element), &member)| (Slot::Scalar(member), held.contains(element).into())),
                );
                self.assignment.set(variable, Datum::Set(held));
            }
        }
        Ok(())
    }

    /// The scalars of an array, or of a list of arrays, in order.
    fn leaves(&mut self, term: Term) -> Vec<Term> {
        if !matches!(shape(term, self.context.store), Some(("array" | "[|]" | "[]", _))) {
            return vec![term];
        }
        elements(term, self.context.store).unwrap_or_default().into_iter().flat_map(|item| self.leaves(item)).collect()
    }

    /// The first constraint of the model that the given values break, whatever the other variables are.
    fn violation(&mut self) -> Option<Diagnostic> {
        let Context { host, store, .. } = &mut *self.context;
        let items = conjuncts(host.evaluator.model().term, store);
        let mut is_broken = |&item: &Term| match shape(item, store) {
            Some(("constraint", &[constraint])) => {
                matches!(host.evaluator.truth(constraint, &self.assignment, store), Ok(Some(false)))
            }
            _ => false,
        };
        let broken = items.into_iter().find(|item| is_broken(item))?;
        Some(host.diagnostic(store.location(broken), "the warm start is infeasible: it breaks this constraint"))
    }

    fn values_of(&mut self, scalars: &Scalars) -> Vec<f64> {
        let Context { host, store, .. } = &mut *self.context;
        let value = |&scalar: &Term| match number(scalar, store) {
            Some(constant) => constant,
            None => self.values.get(&Slot::of(scalar, host, store)).copied().unwrap_or(f64::NAN),
        };
        scalars.iter().map(value).collect()
    }

    fn solution(&mut self, model: &DesignModel, layout: &Layout) -> Result<Solution, Diagnostic> {
        let mut solution = Solution { master: self.values_of(&layout.master), blocks: Vec::new() };
        for &(originals, sum) in &layout.unattached {
            solution.master[sum] = self.given(originals)?.into_iter().sum();
        }
        for (block, layout) in model.blocks.iter().zip(&layout.blocks) {
            let mut copies = vec![self.values_of(&layout.scalars); block.multiplicity];
            for &(originals, own) in &layout.originals {
                copies.iter_mut().zip(self.given(originals)?).for_each(|(copy, value)| copy[own] = value);
            }
            for link in &block.links {
                solution.master[link.master] = copies.iter().map(|copy| copy[link.own]).sum();
            }
            copies.retain(|values| values.iter().any(|value| !value.is_nan()));
            solution.blocks.push(copies.into_iter().map(|values| Pattern { values, copies: 1 }).collect());
        }
        Ok(solution)
    }

    fn given(&mut self, originals: Term) -> Result<Vec<f64>, Diagnostic> {
        let slots = slots(originals, self.context.host, self.context.store)?;
        Ok(slots.iter().map(|slot| self.values.get(slot).copied().unwrap_or(f64::NAN)).collect())
    }
}
