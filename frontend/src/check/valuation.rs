//! An assignment as the machine reads it, and what the machine does differently when variables have values.
//!
//! A model can ask for the bounds of an expression, and must get the answer that it got before solving. So wherever
//! that can happen, each binder also binds a *shadow*: its value with the variables left open.

use std::rc::Rc;

use rewrite_engine::{Store, Term};
use rustc_hash::FxHashMap;

use super::assignment::{Assignment, Datum, admits};
use super::witness::{Instances, Witnesses};
use crate::eval::Evaluator;
use crate::eval::compile::{Call, Node, Slot};
use crate::eval::fault::{Fault, Outcome};
use crate::eval::functions::FunctionId;
use crate::eval::machine::{Context, Machine};
use crate::eval::op::Op;
use crate::eval::show::{clipped, plain, plain_set};
use crate::eval::value::{Contents, Items, Kind, Value};
use crate::eval::variables::{Provenance, Role, Type, variable_name};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Purpose {
    /// Variables with no value stay open.
    Partial,
    /// Variables with no value take a default.
    Check,
    /// As for the check, but a variable is now known to be just its value.
    Output,
}

pub(crate) struct Valuation<'a> {
    pub(super) purpose: Purpose,
    /// The arrays that are given whole.
    arrays: FxHashMap<u32, Value>,
    scalars: FxHashMap<(u32, usize), Value>,
    /// What a stored solution says of variables that have definitions.
    pub(super) claims: FxHashMap<FunctionId, &'a [Datum]>,
    pub(super) witnesses: Witnesses<'a>,
    /// The first constraint found broken.
    pub(super) failure: Option<Fault>,
}

impl<'a> Valuation<'a> {
    pub(super) fn new(
        assignment: &'a Assignment,
        purpose: Purpose,
        evaluator: &Evaluator,
        store: &Store,
    ) -> Outcome<Self> {
        let mut valuation = Valuation {
            purpose,
            arrays: <_>::default(),
            scalars: <_>::default(),
            claims: <_>::default(),
            witnesses: Witnesses::default(),
            failure: None,
        };
        let mut arrays = FxHashMap::default();
        let claimed = |variable| evaluator.functions.called_by(variable, Op::Apply, store);
        for (array, data) in &assignment.arrays {
            match claimed(*array) {
                Some(function) => drop(valuation.claims.insert(function, data)),
                None => arrays.extend(whole_array(*array, data, evaluator, store)?),
            }
        }
        for (variable, position, datum) in &assignment.scalars {
            let Some((number, position)) = place(*variable, *position, evaluator, store)? else {
                valuation.claims.extend(claimed(*variable).map(|function| (function, std::slice::from_ref(datum))));
                continue;
            };
            let declared = &evaluator.variables.declaration(number).declared;
            let value = datum.value(declared.kind);
            match arrays.get_mut(&number) {
                Some(values) => values[position] = value,
                None => drop(valuation.scalars.insert((number, position), value)),
            }
        }
        for (number, mut values) in arrays {
            let index_sets = evaluator.variables.declaration(number).declared.index_sets.clone();
            if index_sets.is_empty() {
                valuation.scalars.insert((number, 0), values.remove(0));
            } else {
                valuation.arrays.insert(number, Value::array(index_sets, values));
            }
        }
        assignment.witnesses.iter().for_each(|(path, data)| valuation.witnesses.offer(*path, data, store));
        if purpose == Purpose::Check {
            valuation.complete(assignment, evaluator, store);
        }
        Ok(valuation)
    }

    /// Rules turn constraints into domains, so a variable with no value needs a default from what is left of its own.
    fn complete(&mut self, assignment: &Assignment, evaluator: &Evaluator, store: &Store) {
        let variables = &evaluator.variables;
        let mut defaults = Instances::new();
        for (&scalar, domain) in &variables.narrowed {
            let Some((number, position)) = variables.scalar(scalar, store) else { continue };
            let declaration = variables.declaration(number);
            let value = Type { index_sets: <_>::default(), kind: declaration.declared.kind, domain: domain.clone() }
                .default_value();
            match declaration.provenance {
                Provenance::Model => drop(self.scalars.entry((number, position)).or_insert(value)),
                Provenance::Local(_) => defaults.entry(number).or_default().push((position, value)),
                Provenance::Rule => {}
            }
        }
        let mut given = Instances::new();
        self.scalars
            .iter()
            .for_each(|(&(number, position), value)| given.entry(number).or_default().push((position, value.clone())));
        for &number in self.arrays.keys() {
            if let (Provenance::Local(_), Some(items)) = (variables.declaration(number).provenance, self.listed(number))
            {
                given.insert(number, items.iter().cloned().enumerate().collect());
            }
        }
        self.witnesses.offer_instances(&given, &defaults, evaluator, store);
        for pattern in &assignment.patterns {
            given.clear();
            for (scalar, datum) in pattern {
                let Some((number, position)) = variables.scalar(*scalar, store) else { continue };
                given
                    .entry(number)
                    .or_default()
                    .push((position, datum.value(variables.declaration(number).declared.kind)));
            }
            self.witnesses.offer_instances(&given, &defaults, evaluator, store);
        }
        let is_lacking = |&number: &u32| matches!(variables.declaration(number).provenance, Provenance::Local(path) if !self.witnesses.has_path(path));
        given = defaults.keys().copied().filter(is_lacking).map(|number| (number, Vec::new())).collect();
        self.witnesses.offer_instances(&given, &defaults, evaluator, store);
    }

    /// The value that is listed for a variable, with no default.
    #[inline]
    pub fn given(&self, variable: Role) -> Option<&Value> {
        match variable {
            Role::Declared(number) => self.arrays.get(&number).or_else(|| self.scalars.get(&(number, 0))),
            _ => None,
        }
    }

    /// The value of a scalar, or of an array that is given whole.
    #[inline]
    pub fn whole(&self, number: u32, declared: &Type) -> Option<Value> {
        if declared.is_array() { self.arrays.get(&number).cloned() } else { self.element(number, 0, declared) }
    }

    pub fn element(&self, number: u32, position: usize, declared: &Type) -> Option<Value> {
        let given = self.listed(number).map(|items| &items[position]).or_else(|| self.scalars.get(&(number, position)));
        given.cloned().or_else(|| (self.purpose != Purpose::Partial).then(|| declared.default_value()))
    }

    fn listed(&self, number: u32) -> Option<&Items> {
        match self.arrays.get(&number)? {
            Value::Array(array) => {
                if let Contents::Listed(items) = &array.contents {
                    Some(items)
                } else {
                    None
                }
            }
            _ => None,
        }
    }

    /// Checks the values of the model's own variables against their declared domains.
    pub(super) fn check_domains(&self, evaluator: &Evaluator, store: &Store) -> Outcome<()> {
        let variables = &evaluator.variables;
        let own = evaluator.model.variables.iter().filter_map(|variable| variables.number_of(variable.term, store));
        let mut broken = Vec::new();
        for number in own {
            let declaration = variables.declaration(number);
            if declaration.declared.is_empty() {
                let name = variable_name(declaration.variable, store);
                return Err(Fault::error(format!("the domain of `{name}` is empty"))
                    .located(store.location(declaration.variable)));
            }
            let position = self
                .listed(number)
                .and_then(|items| items.iter().position(|item| !admits(&declaration.declared, item)));
            broken.extend(position.map(|position| (number, position)));
        }
        broken.extend(self.scalars.iter().filter_map(|(&(number, position), value)| {
            let declaration = variables.declaration(number);
            let is_used = declaration.provenance == Provenance::Model && !self.arrays.contains_key(&number);
            (is_used && !admits(&declaration.declared, value)).then_some((number, position))
        }));
        let Some((number, position)) = broken.into_iter().min() else { return Ok(()) };
        let declaration = variables.declaration(number);
        let (name, declared) = (variables.name(number, position, store), &declaration.declared);
        let value = self.element(number, position, declared).map_or_else(String::new, |value| clipped(plain(&value)));
        let domain =
            if declared.kind == Kind::Bool { "{false, true}".into() } else { clipped(plain_set(&declared.domain)) };
        let message = format!("the solution gives `{name}` the value {value}, which is outside its domain {domain}");
        Err(Fault::error(message).located(store.location(declaration.variable)))
    }
}

fn whole_array(
    array: Term,
    data: &[Datum],
    evaluator: &Evaluator,
    store: &Store,
) -> Outcome<Option<(u32, Vec<Value>)>> {
    let Some(number) = evaluator.variables.number_of(array, store) else { return Ok(None) };
    let declared = &evaluator.variables.declaration(number).declared;
    if data.len() != declared.len() {
        let (name, wanted) = (variable_name(array, store), declared.len());
        let message = format!("the solution gives `{name}` {} values, but it has {wanted} elements", data.len());
        return Err(Fault::error(message).located(store.location(array)));
    }
    Ok(Some((number, data.iter().map(|datum| datum.value(declared.kind)).collect())))
}

/// The declaration and the position that a single value is for.
fn place(
    variable: Term,
    position: Option<usize>,
    evaluator: &Evaluator,
    store: &Store,
) -> Outcome<Option<(u32, usize)>> {
    let Some(position) = position else { return Ok(evaluator.variables.scalar(variable, store)) };
    if position >= evaluator.len(variable, store) {
        return Err(Fault::error(format!(
            "`{}` has no element at position {position}",
            variable_name(variable, store)
        )));
    }
    Ok(evaluator.variables.number_of(variable, store).map(|number| (number, position)))
}

impl Machine<'_> {
    #[inline]
    fn purpose(&self) -> Option<Purpose> {
        self.valuation.as_ref().map(|valuation| valuation.purpose)
    }

    /// Whether every variable has a value.
    #[inline]
    pub fn is_checking(&self) -> bool {
        matches!(self.purpose(), Some(Purpose::Check | Purpose::Output))
    }

    /// Whether this evaluates again what grounding has evaluated, so that `trace` should be silent.
    pub fn is_repeating(&self) -> bool {
        self.evaluator.is_answering && self.purpose() != Some(Purpose::Output)
    }

    #[inline]
    pub fn has_shadows(&self) -> bool {
        matches!(self.purpose(), Some(Purpose::Check | Purpose::Partial))
    }

    pub fn bind_shadow(&mut self, slot: Slot, value: Option<Value>) -> Option<Value> {
        self.evaluator.shadow.bind(slot, value)
    }

    /// Evaluates as before solving.
    pub fn in_shadow<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = (self.valuation.take(), std::mem::replace(&mut self.enclosing, Context::Positive));
        let marks = (self.pending.len(), self.hoisted.len());
        std::mem::swap(&mut self.world, &mut self.evaluator.shadow);
        let result = work(self);
        std::mem::swap(&mut self.world, &mut self.evaluator.shadow);
        self.pending.truncate(marks.0);
        self.hoisted.truncate(marks.1);
        (self.valuation, self.enclosing) = outer;
        result
    }

    /// What was known before solving of an expression that now has a value.
    pub fn shadow_of(&mut self, node: &Node, value: &Value) -> Value {
        let shadow = if node.is_fixed() { None } else { self.in_shadow(|machine| machine.value(node)).ok() };
        shadow.unwrap_or_else(|| value.clone())
    }

    /// The shadows of the elements of an array, if there are as many as expected.
    pub fn shadow_items(&mut self, array: &Node, length: usize) -> Option<Rc<Items>> {
        let items = |machine: &mut Self| machine.array(array, Context::Mixed).and_then(|array| machine.items(&array));
        if array.is_fixed() { None } else { self.in_shadow(items).ok().filter(|items| items.len() == length) }
    }

    #[inline]
    pub fn failure(&mut self) -> Option<&mut Fault> {
        self.valuation.as_mut()?.failure.as_mut()
    }

    /// Records that a Boolean is false, if it had to hold. The innermost one tells most.
    #[inline]
    pub fn note_failure(&mut self, call: &Call, context: Context, reason: Option<Fault>) {
        if context == Context::Root
            && let Some(valuation) = &mut self.valuation
        {
            let failure = valuation.failure.take().or(reason).unwrap_or_else(|| Fault::unsatisfied(""));
            valuation.failure = Some(failure.located(call.at));
        }
    }
}
