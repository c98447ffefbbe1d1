//! Runs the generators of a comprehension.

use super::compile::{Binder, Call, Node, Slot};
use super::fault::{Cause, Fault, Outcome};
use super::machine::{Context, Machine};
use super::op::Op;
use super::set::{IntSet, Set};
use super::value::{Kind, Value};
use super::variables::variable_name;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flow {
    Continue,
    Stop,
}

/// Called with the generators bound, and with the condition under which the element exists, if that is not fixed.
pub(crate) type Visit<'v, 'a> = &'v mut dyn FnMut(&mut Machine<'a>, Option<Value>) -> Outcome<Flow>;

/// The generators that are still to run, and what to do for each of their values.
struct Rest<'r, 'a> {
    generators: &'r [Binder],
    guard: Option<Value>,
    /// Whether the answer check must also bind what was known of each value before solving.
    is_shadowed: bool,
    visit: Visit<'r, 'a>,
}

impl<'a> Machine<'a> {
    pub fn for_each(&mut self, comprehension: &Call, visit: Visit<'_, 'a>) -> Outcome<Flow> {
        let is_shadowed = comprehension.facts.reflects && self.has_shadows();
        self.generate(&mut Rest { generators: comprehension.binders(), guard: None, is_shadowed, visit })
    }

    pub(super) fn comprehension(&mut self, call: &Call, context: Context) -> Outcome<Value> {
        let mut values = Vec::new();
        self.for_each(call, &mut |machine, guard| {
            if guard.is_some() {
                return Err(Fault::error("only `forall`, `exists`, `sum` and `product` can filter by a variable"));
            }
            values.push(machine.evaluate(&call.arguments[0], context)?);
            machine.allow_size(values.len()).map(|()| Flow::Continue)
        })?;
        Ok(Value::list(values))
    }

    #[inline]
    fn generate(&mut self, rest: &mut Rest<'_, 'a>) -> Outcome<Flow> {
        let all = rest.generators;
        let Some((first, later)) = all.split_first() else { return (rest.visit)(self, rest.guard.clone()) };
        rest.generators = later;
        let result = match first {
            Binder::Condition(condition) => self.filter(condition, rest),
            _ if later.len() % 8 == 7 => super::deep(|| self.bind_generator(first, rest)),
            _ => self.bind_generator(first, rest),
        };
        rest.generators = all;
        result
    }

    fn filter(&mut self, condition: &Node, rest: &mut Rest<'_, 'a>) -> Outcome<Flow> {
        let truth = self.boolean(condition, Context::Exact)?;
        self.generate_if(truth, rest)
    }

    fn generate_if(&mut self, condition: Value, rest: &mut Rest<'_, 'a>) -> Outcome<Flow> {
        if let Value::Bool(truth) = condition {
            return if truth { self.generate(rest) } else { Ok(Flow::Continue) };
        }
        let outer = rest.guard.take();
        rest.guard = Some(self.and(outer.clone().unwrap_or(Value::Bool(true)), condition)?);
        let result = self.generate(rest);
        rest.guard = outer;
        result
    }

    fn bind_generator(&mut self, generator: &Binder, rest: &mut Rest<'_, 'a>) -> Outcome<Flow> {
        let (Binder::Each(slot, source) | Binder::Value(slot, source)) = generator else {
            return Err(Fault::error("a generator is `V in S`, `V = E` or `where(C)`"));
        };
        let saved = self.save(*slot, rest.is_shadowed);
        let result = match generator {
            Binder::Each(..) => self.iterate(*slot, source, rest),
            _ => self.bind(*slot, source, rest.is_shadowed).and_then(|()| self.generate(rest)),
        };
        let result = self.note_generator(*slot, result);
        self.restore(saved);
        result
    }

    /// Adds the value of a generator to an error, or to the report of a constraint that does not hold.
    #[inline]
    fn note_generator(&mut self, slot: Slot, mut result: Outcome<Flow>) -> Outcome<Flow> {
        let is_reported = match &result {
            Ok(flow) => *flow == Flow::Stop && self.enclosing == Context::Root && self.failure().is_some(),
            Err(fault) => fault.cause == Cause::Error || self.enclosing == Context::Root,
        };
        if is_reported && let Some(value) = self.world.get(slot).cloned() {
            let name = variable_name(self.evaluator.code.variables[slot as usize], self.store);
            let binding = format!("{name} = {}", self.describe(&value));
            match &mut result {
                Err(fault) => fault.note_binding(binding),
                Ok(_) => self.failure().into_iter().for_each(|failure| failure.note_binding(binding.clone())),
            }
        }
        result
    }

    fn iterate(&mut self, slot: Slot, source: &Node, rest: &mut Rest<'_, 'a>) -> Outcome<Flow> {
        let collection = match source.as_call(Op::Range) {
            Some(range) => match (self.value(&range.arguments[0])?, self.value(&range.arguments[1])?) {
                (Value::Int(low), Value::Int(high)) => return self.iterate_ints(slot, &IntSet::range(low, high), rest),
                (low, high) => self.set_operation(Op::Range, low, high)?,
            },
            None => self.value(source)?,
        };
        match &collection {
            Value::Set(set) => match &**set {
                Set::Ints(set) => self.iterate_ints(slot, set, rest),
                Set::Listed(members, _) => self.iterate_values(slot, members, members, rest),
                Set::Interval(..) => Err(Fault::error("a generator cannot run over a range of floats")),
            },
            Value::Array(array) => {
                let items = self.items(array)?;
                let shadows = if rest.is_shadowed { self.shadow_items(source, items.len()) } else { None };
                self.iterate_values(slot, &items, shadows.as_ref().unwrap_or(&items), rest)
            }
            Value::Open(term, Kind::Set) => {
                let possible = self.evaluator.possible_members(*term, self.store);
                self.allow_generator(&possible)?;
                for member in possible.members().map(Value::Int) {
                    let condition = self.is_member(member.clone(), collection.clone())?;
                    self.world.bind(slot, Some(member));
                    if self.generate_if(condition, rest)? == Flow::Stop {
                        return Ok(Flow::Stop);
                    }
                }
                Ok(Flow::Continue)
            }
            other => Err(self.mismatch("a set or an array", other)),
        }
    }

    #[inline]
    fn allow_generator(&self, set: &IntSet) -> Outcome<()> {
        if !set.is_finite() {
            return Err(Fault::error("a generator cannot run over an infinite set")
                .with_help("if the set is the domain of a variable, give that variable bounds"));
        }
        self.allow_steps(set.len())
    }

    fn iterate_ints(&mut self, slot: Slot, set: &IntSet, rest: &mut Rest<'_, 'a>) -> Outcome<Flow> {
        self.allow_generator(set)?;
        for &(low, high) in set.ranges() {
            for member in low..high + 1 {
                self.step()?;
                self.world.bind(slot, Some(Value::Int(member)));
                if rest.is_shadowed {
                    self.bind_shadow(slot, Some(Value::Int(member)));
                }
                if self.generate(rest)? == Flow::Stop {
                    return Ok(Flow::Stop);
                }
            }
        }
        Ok(Flow::Continue)
    }

    fn iterate_values(
        &mut self,
        slot: Slot,
        values: &[Value],
        shadows: &[Value],
        rest: &mut Rest<'_, 'a>,
    ) -> Outcome<Flow> {
        for (value, shadow) in values.iter().zip(shadows) {
            self.step()?;
            self.world.bind(slot, Some(value.clone()));
            if rest.is_shadowed {
                self.bind_shadow(slot, Some(shadow.clone()));
            }
            if self.generate(rest)? == Flow::Stop {
                return Ok(Flow::Stop);
            }
        }
        Ok(Flow::Continue)
    }

    /// The number of elements of an array, without evaluating the body of a comprehension.
    pub fn count(&mut self, array: &Node) -> Outcome<usize> {
        let Node::Call(call) = array else { return Ok(self.array(array, Context::Mixed)?.len()) };
        match (call.op, &*call.arguments) {
            (Op::Quote | Op::Reshape | Op::ReshapeLike, [.., inner]) => self.count(inner),
            (Op::Append, [left, right]) => Ok(self.count(left)?.saturating_add(self.count(right)?)),
            (Op::Comprehension, _) => self.count_iterations(call),
            _ => Ok(self.array(array, Context::Mixed)?.len()),
        }
    }

    fn count_iterations(&mut self, comprehension: &Call) -> Outcome<usize> {
        let generators = comprehension.binders();
        let is_own = |slot: &Slot| generators.iter().any(|generator| generator.slot() == Some(*slot));
        let independent = |generator: &'_ Binder| match generator {
            Binder::Each(_, source) if !source.free().iter().any(is_own) => Some(source.clone()),
            _ => None,
        };
        let mut count = 1usize;
        if let Some(sources) = generators.iter().map(independent).collect::<Option<Vec<_>>>() {
            for source in &sources {
                count = count.saturating_mul(match self.value(source)? {
                    Value::Set(set) => set.len(),
                    other => self.coerce_to_array(other)?.len(),
                });
            }
            return Ok(count);
        }
        count = 0;
        self.for_each(comprehension, &mut |_, _| {
            count += 1;
            Ok(Flow::Continue)
        })?;
        Ok(count)
    }
}
