//! Finds values for the variables that a `let` declares with no definition.
//!
//! Such a variable is quantified existentially at the nearest Boolean. That Boolean is evaluated again for each choice
//! of values until one makes it true: first the witnesses recorded for the instance, or else those of other instances
//! of the declaration, and then every value of the domain. Whatever is tried, a true result is a proof.

use std::cell::RefCell;
use std::rc::Rc;

use rewrite_engine::{Location, Store, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use super::assignment::{Datum, admits};
use crate::Evaluator;
use crate::eval::compile::Local;
use crate::eval::fault::{Cause, Fault, Outcome};
use crate::eval::functions::FunctionId;
use crate::eval::machine::Machine;
use crate::eval::set::{IntSet, Set};
use crate::eval::show::{clipped, plain};
use crate::eval::tolerance;
use crate::eval::value::{Array, Contents, Items, Kind, Value};
use crate::eval::variables::{Declaration, Provenance, Type, variable_name};

/// One enumeration gives up after this many steps of the machine.
const MOST_STEPS: usize = 2_000_000;
/// Constraints of a `let` cut an enumeration short, but not one of more than 2 to this power.
const MOST_BITS: f64 = 48.0;

/// Values for some positions of some declarations.
pub(super) type Instances = std::collections::BTreeMap<u32, Vec<(usize, Value)>>;

struct Candidate<'a> {
    data: &'a [Datum],
    /// The values, as last read.
    items: RefCell<Option<Rc<Items>>>,
    /// The type that they were last found to have.
    admitted_by: RefCell<Option<Rc<Type>>>,
}

impl Candidate<'_> {
    fn items(&self, declared: &Rc<Type>) -> Option<Rc<Items>> {
        let read = || Items::new(self.data.iter().map(|datum| datum.value(declared.kind)).collect());
        let items = self.items.borrow_mut().get_or_insert_with(read).clone();
        if !self.admitted_by.borrow().as_ref().is_some_and(|known| known.same_as(declared)) {
            if items.len() != declared.len() || !items.iter().all(|item| admits(declared, item)) {
                return None;
            }
            *self.admitted_by.borrow_mut() = Some(declared.clone());
        }
        Some(items)
    }
}

/// The choices under one Boolean.
#[derive(Default)]
struct Search {
    /// Which candidate each local takes.
    candidate: usize,
    /// The most candidates that a local has had.
    most_candidates: usize,
    /// A local that has no witness of its own, and where it is declared.
    lacking: Option<(Term, Option<Location>)>,
    /// While enumerating: for each scalar met, which value it takes and how many it has.
    digits: Option<Vec<(usize, usize)>>,
    cursor: usize,
}

impl Search {
    fn next_digit(&mut self, count: usize) -> usize {
        let digits = self.digits.get_or_insert_default();
        if self.cursor == digits.len() {
            digits.push((0, count));
        }
        self.cursor += 1;
        digits[self.cursor - 1].0
    }

    /// Moves on from the choices that the last evaluation made, and says whether any are left.
    fn advance(&mut self) -> bool {
        let digits = self.digits.get_or_insert_default();
        digits.truncate(std::mem::take(&mut self.cursor));
        while digits.pop_if(|(picked, count)| *picked + 1 >= *count).is_some() {}
        digits.last_mut().map(|(picked, _)| *picked += 1).is_some()
    }

    fn bits(&self) -> f64 {
        self.digits.iter().flatten().map(|&(_, count)| (count as f64).log2()).sum()
    }
}

#[derive(Default)]
pub(super) struct Witnesses<'a> {
    candidates: Vec<Candidate<'a>>,
    by_path: FxHashMap<Term, Vec<usize>>,
    /// By the first step of the path, which numbers the declaration.
    by_declaration: FxHashMap<Term, Vec<usize>>,
    /// For each Boolean, the candidate that last made it true.
    last_success: FxHashMap<Term, usize>,
    /// The Booleans whose enumeration is too large.
    abandoned: FxHashSet<Term>,
    search: Search,
    /// A local whose value was not found for certain. If the check fails, that may be why.
    pub doubt: Option<(Term, Option<Location>)>,
}

fn declaration_of(path: Term, store: &Store) -> Term {
    store.arguments(path).first().copied().unwrap_or(path)
}

impl<'a> Witnesses<'a> {
    pub fn offer(&mut self, path: Term, data: &'a [Datum], store: &Store) {
        self.by_path.entry(path).or_default().push(self.candidates.len());
        self.by_declaration.entry(declaration_of(path, store)).or_default().push(self.candidates.len());
        self.candidates.push(Candidate { data, items: RefCell::new(None), admitted_by: RefCell::new(None) });
    }

    pub fn has_path(&self, path: Term) -> bool {
        self.by_path.contains_key(&path)
    }

    /// Offers one candidate for each instance of a local among `given`.
    pub fn offer_instances(&mut self, given: &Instances, defaults: &Instances, evaluator: &Evaluator, store: &Store) {
        for (number, elements) in given {
            let Declaration { declared, provenance: Provenance::Local(path), .. } =
                evaluator.variables.declaration(*number)
            else {
                continue;
            };
            if declared.len() <= evaluator.limits.grounded_size {
                let mut values = vec![declared.default_value(); declared.len()];
                defaults
                    .get(number)
                    .into_iter()
                    .flatten()
                    .chain(elements)
                    .for_each(|(position, value)| values[*position] = value.clone());
                self.offer(*path, &[], store);
                self.candidates[self.candidates.len() - 1].items.replace(Some(Items::new(values)));
            }
        }
    }

    fn choose(&mut self, local: &Local, path: Term, declared: &Rc<Type>, store: &Store) -> Option<Rc<Items>> {
        let own = self.by_path.get(&path);
        if own.is_none() {
            self.search.lacking.get_or_insert((local.variable, local.at));
            if self.search.digits.is_some() {
                let count = value_count(declared);
                return Some(Items::new(
                    (0..declared.len()).map(|_| nth_value(declared, self.search.next_digit(count))).collect(),
                ));
            }
        }
        let candidates = own.or_else(|| self.by_declaration.get(&declaration_of(path, store)))?;
        self.search.most_candidates = self.search.most_candidates.max(candidates.len());
        self.candidates[candidates[self.search.candidate % candidates.len()]].items(declared)
    }
}

/// How many values a scalar has, or `usize::MAX` if there are more.
fn value_count(declared: &Type) -> usize {
    match (declared.kind, &*declared.domain) {
        (Kind::Set, domain) => {
            u32::try_from(domain.len()).ok().and_then(|bits| 1usize.checked_shl(bits)).unwrap_or(usize::MAX)
        }
        (_, Set::Interval(low, high)) if low == high => 1,
        (_, domain) => domain.len(),
    }
}

/// The values of a scalar, starting from its default.
fn nth_value(declared: &Type, n: usize) -> Value {
    let (default, domain) = (declared.default_value(), &declared.domain);
    match (declared.kind, domain.ints()) {
        _ if n == 0 => default,
        (Kind::Bool, _) => Value::Bool(true),
        (Kind::Set, Some(members)) => Value::ints(IntSet::of_members(
            (0..usize::BITS).zip(members.members()).filter(|(bit, _)| n >> bit & 1 == 1).map(|(_, member)| member),
        )),
        _ => domain.nth((domain.position(&default).unwrap_or(0) + n) % domain.len()),
    }
}

type Attempt<'f, 'a> = &'f dyn Fn(&mut Machine<'a>) -> Outcome<Value>;

impl<'a> Machine<'a> {
    fn witnesses(&mut self) -> &mut Witnesses<'a> {
        &mut self.valuation.as_mut().expect("only the answer check looks for witnesses").witnesses
    }

    /// The value that the present choice gives to an instance of a local.
    pub fn witness(&mut self, local: &Local, path: Term, declared: &Rc<Type>) -> Outcome<Value> {
        self.allow_size(declared.len())?;
        let chosen =
            self.valuation.as_mut().and_then(|valuation| valuation.witnesses.choose(local, path, declared, self.store));
        let Some(items) = chosen else {
            let name = variable_name(local.variable, self.store);
            return Err(Fault::unsatisfied(format!("no value of `{name}` was found that satisfies it")));
        };
        if !declared.is_array() {
            return Ok(items[0].clone());
        }
        Ok(Value::Array(Rc::new(Array { index_sets: declared.index_sets.clone(), contents: Contents::Listed(items) })))
    }

    /// Evaluates a Boolean until a choice of values for the locals under it makes it true.
    pub fn search_witnesses(&mut self, boolean: Term, attempt: Attempt<'_, 'a>) -> Outcome<Value> {
        let candidate = self.witnesses().last_success.get(&boolean).copied().unwrap_or(0);
        let outer = std::mem::replace(&mut self.witnesses().search, Search { candidate, ..Search::default() });
        let result = attempt(self).and_then(|first| match first {
            Value::Bool(false) => self.try_others(boolean, attempt).map(Value::Bool),
            value => Ok(value),
        });
        self.witnesses().search = outer;
        result
    }

    fn try_others(&mut self, boolean: Term, attempt: Attempt<'_, 'a>) -> Outcome<bool> {
        let first_failure = self.take_failure();
        let is_found = self.try_candidates(boolean, attempt)? || self.enumerate(boolean, attempt)?;
        let is_guess = self.witnesses().search.lacking.is_some();
        if let Some(valuation) = &mut self.valuation {
            // How one guess failed says nothing.
            let reason = |failure: Fault| {
                if is_guess { Fault::unsatisfied("no values of its local variables satisfy it") } else { failure }
            };
            valuation.failure = first_failure.filter(|_| !is_found).map(reason);
        }
        Ok(is_found)
    }

    fn take_failure(&mut self) -> Option<Fault> {
        self.valuation.as_mut()?.failure.take()
    }

    fn succeeds(&mut self, attempt: Attempt<'_, 'a>) -> Outcome<bool> {
        self.step()?;
        Ok(!matches!(attempt(self)?, Value::Bool(false)))
    }

    fn try_candidates(&mut self, boolean: Term, attempt: Attempt<'_, 'a>) -> Outcome<bool> {
        let (first, mut tried) = (self.witnesses().search.candidate, 1);
        while tried < self.witnesses().search.most_candidates {
            let search = &mut self.witnesses().search;
            let candidate = (first + tried) % search.most_candidates;
            search.candidate = candidate;
            if self.succeeds(attempt)? {
                self.witnesses().last_success.insert(boolean, candidate);
                return Ok(true);
            }
            tried += 1;
        }
        Ok(false)
    }

    fn enumerate(&mut self, boolean: Term, attempt: Attempt<'_, 'a>) -> Outcome<bool> {
        let Some(lacking) = self.witnesses().search.lacking else { return Ok(false) };
        let last_step = self.spent.steps + MOST_STEPS;
        self.witnesses().search.digits = Some(Vec::new());
        while !self.succeeds(attempt)? {
            let is_late = self.spent.steps > last_step;
            let witnesses = self.witnesses();
            let is_hopeless = is_late || witnesses.search.bits() > MOST_BITS || witnesses.abandoned.contains(&boolean);
            if !witnesses.search.advance() {
                return Ok(false);
            }
            if is_hopeless {
                witnesses.abandoned.insert(boolean);
                witnesses.doubt.get_or_insert(lacking);
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Evaluates what has no Boolean around it, with a choice of locals under which it is defined.
    pub(super) fn search_value(&mut self, key: Term, evaluate: Attempt<'_, 'a>) -> Outcome<Value> {
        let last = RefCell::new(Err(Fault::unsatisfied("")));
        self.search_witnesses(key, &|machine| {
            let result = evaluate(machine);
            let verdict = match &result {
                Err(fault) if fault.cause == Cause::Error => Err(fault.clone()),
                _ => Ok(Value::Bool(result.is_ok())),
            };
            *last.borrow_mut() = result;
            verdict
        })?;
        last.into_inner()
    }

    /// The value of a variable with a definition, which must be the one that the solution claims, if it claims one.
    pub fn check_definition(&mut self, function: FunctionId) -> Outcome<Value> {
        let claim = self.valuation.as_ref().and_then(|valuation| valuation.claims.get(&function).copied());
        let key = self.evaluator.model.functions[function].body.unwrap_or(Term::NIL);
        self.search_value(key, &|machine| {
            let value = machine.definition_value(function)?;
            let Some(claim) = claim else {
                // Another choice might suit the constraints on the variable better.
                let witnesses = machine.witnesses();
                witnesses.doubt = witnesses.doubt.or(witnesses.search.lacking);
                return Ok(value);
            };
            let items =
                if let Value::Array(array) = &value { machine.items(array)? } else { Items::new(vec![value.clone()]) };
            if items.len() == claim.len() && items.iter().zip(claim).all(|(item, datum)| agrees(item, datum)) {
                return Ok(value);
            }
            let name = &machine.evaluator.model.functions[function].name;
            Err(Fault::unsatisfied(format!(
                "by its definition `{name}` is {}, but the solution says otherwise",
                clipped(plain(&value))
            )))
        })
    }
}

fn agrees(value: &Value, datum: &Datum) -> bool {
    match (value, datum.value(value.kind())) {
        (&Value::Float(a), Value::Float(b)) => (a - b).abs() <= tolerance::lenient(a, b),
        (_, claimed) => *value == claimed,
    }
}
