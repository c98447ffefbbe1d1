//! From the solvers' values back to the model's variables.

use indexmap::IndexMap;
use rewrite_engine::{Store, Term, View};
use rustc_hash::{FxBuildHasher, FxHashMap};
use spelter_frontend::{Assignment, Datum, Diagnostic, Origin};
use spelter_solvers::Solution;

use super::design::Layout;
use super::part_reader::Scalars;
use crate::builtins::{ModelHost, elements, is_variable, ranges, shape};

/// Where the value of one original variable goes. Most originals of a merged block never become terms.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Slot {
    Scalar(Term),
    Element(Term, usize),
}

impl Slot {
    pub fn of(scalar: Term, host: &mut ModelHost, store: &mut Store) -> Slot {
        match host.evaluator.origin(scalar, store) {
            Origin::Element { array, position } => Slot::Element(array, position),
            _ => Slot::Scalar(scalar),
        }
    }
}

/// The slots of the originals that a link lists.
pub(super) fn slots(originals: Term, host: &mut ModelHost, store: &mut Store) -> Result<Vec<Slot>, Diagnostic> {
    let originals = match shape(originals, store) {
        Some(("quote", &[quoted])) => match slice_slots(quoted, host, store) {
            Some(slots) => return Ok(slots),
            None => host.evaluator.ground(quoted, store)?,
        },
        _ => originals,
    };
    let originals = elements(originals, store).unwrap_or_default();
    Ok(originals.into_iter().map(|original| Slot::of(original, host, store)).collect())
}

/// The slots of `[x[.., k, ..] | k in Keys]`, found without making a variable for each.
fn slice_slots(quoted: Term, host: &mut ModelHost, store: &mut Store) -> Option<Vec<Slot>> {
    let ("comprehension", &[access, generators]) = shape(quoted, store)? else { return None };
    let &[generator] = store.list_items(generators)?.as_slice() else { return None };
    let ("in", &[key, keys]) = shape(generator, store)? else { return None };
    let ("[]", [array, indices @ ..]) = shape(access, store)? else { return None };
    let (array, mut indices) = (*array, indices.to_vec());
    let keys = ranges(keys, store)?;
    let along = indices.iter().position(|&index| index == key)?;
    let mut position = |key: i64| {
        indices[along] = store.int(key);
        host.evaluator.position(array, &indices, store)
    };
    let mut slots = Vec::new();
    for (low, high) in keys.into_iter().map(|(low, high)| (low as i64, high as i64)) {
        let (first, last) = (position(low)?, position(high)?);
        let stride = position(high.min(low + 1))? - first;
        // Otherwise the index set lacks one of the keys.
        (last - first == stride * (high - low) as usize).then_some(())?;
        slots.extend((first..last + 1).step_by(stride.max(1)).map(|position| Slot::Element(array, position)));
    }
    Some(slots)
}

struct Decoder<'a> {
    host: &'a mut ModelHost,
    store: &'a mut Store,
    assignment: Assignment,
    /// The set variable and the element that each membership Boolean stands for.
    memberships: FxHashMap<Term, (Term, i64)>,
    /// The set variables that have been met, with the elements that they hold.
    sets: IndexMap<Term, Vec<i64>, FxBuildHasher>,
    /// The arrays of original variables, with `NAN` where no value is known yet.
    arrays: FxHashMap<Term, Vec<f64>>,
    /// The local variables that have been met.
    witnesses: Vec<(Term, Datum)>,
}

pub(super) fn of(
    solution: &Solution,
    layout: &Layout,
    host: &mut ModelHost,
    store: &mut Store,
) -> Result<Assignment, Diagnostic> {
    let expanded = layout.merged.as_ref().map(|merged| merged.expand(solution));
    let solution = expanded.as_ref().unwrap_or(solution);
    let memberships = host.members.iter().map(|(&membership, &boolean)| (boolean, membership)).collect();
    let (assignment, sets, arrays, witnesses) = Default::default();
    let mut decoder = Decoder { host, store, assignment, memberships, sets, arrays, witnesses };
    for (block, patterns) in layout.blocks.iter().zip(&solution.blocks) {
        for &(originals, own) in &block.originals {
            let values = patterns.iter().flat_map(|pattern| std::iter::repeat_n(pattern.values[own], pattern.copies));
            decoder.originals(originals, values)?;
        }
        // The copies of a block share its local variables, so each pattern is a further candidate for them. The first
        // comes last, with the master's values, which may be parts of the same local array.
        let (assigned_sets, locals) = (std::mem::take(&mut decoder.sets), std::mem::take(&mut decoder.witnesses));
        for pattern in patterns.iter().skip(1) {
            decoder.scalars(&block.scalars, &pattern.values);
            decoder.finish_candidate();
        }
        (decoder.sets, decoder.witnesses) = (assigned_sets, locals);
        patterns.first().into_iter().for_each(|pattern| decoder.scalars(&block.scalars, &pattern.values));
    }
    decoder.scalars(&layout.master, &solution.master);
    for &(originals, sum) in &layout.unattached {
        decoder.originals(originals, std::iter::once(solution.master[sum]))?;
    }
    decoder.finish_candidate();
    decoder.finish_arrays();
    Ok(decoder.assignment)
}

impl Decoder<'_> {
    fn originals(&mut self, originals: Term, mut values: impl Iterator<Item = f64>) -> Result<(), Diagnostic> {
        let slots = slots(originals, self.host, self.store)?;
        let is_same_array = |a: &Slot, b: &Slot| matches!((a, b), (Slot::Element(a, _), Slot::Element(b, _)) if a == b);
        for run in slots.chunk_by(is_same_array) {
            match run[0] {
                Slot::Scalar(scalar) => values.next().into_iter().for_each(|value| self.scalar(scalar, value)),
                Slot::Element(array, _) => {
                    let unknown = || vec![f64::NAN; self.host.evaluator.len(array, self.store)];
                    let elements = self.arrays.entry(array).or_insert_with(unknown);
                    for (slot, value) in run.iter().zip(&mut values) {
                        if let Slot::Element(_, position) = *slot {
                            elements[position] = value;
                        }
                    }
                }
            }
        }
        Ok(())
    }

    fn scalars(&mut self, scalars: &Scalars, values: &[f64]) {
        scalars.iter().zip(values).for_each(|(&scalar, &value)| self.scalar(scalar, value));
    }

    fn scalar(&mut self, scalar: Term, value: f64) {
        if let Some(&(set, element)) = self.memberships.get(&scalar) {
            self.sets.entry(set).or_default().extend((value > 0.5).then_some(element));
        } else if is_variable(scalar, self.store) {
            self.assign(scalar, datum(value));
        }
    }

    fn assign(&mut self, scalar: Term, datum: Datum) {
        match self.host.evaluator.origin(scalar, self.store) {
            Origin::Local { .. } => self.witnesses.push((scalar, datum)),
            Origin::Introduced if matches!(self.store.view(scalar), View::Var(id) if self.store.variable_name(id).is_empty()) =>
                {}
            _ => self.assignment.set(scalar, datum),
        }
    }

    /// The check reads a whole array much faster than its elements one by one.
    fn finish_arrays(&mut self) {
        for (array, values) in self.arrays.drain() {
            if values.iter().any(|value| value.is_nan()) {
                let known = values.into_iter().enumerate().filter(|(_, value)| !value.is_nan());
                known.for_each(|(position, value)| self.assignment.set_element(array, position, datum(value)));
            } else {
                self.assignment.set_array(array, values.into_iter().map(datum).collect());
            }
        }
    }

    fn finish_candidate(&mut self) {
        for (set, mut elements) in std::mem::take(&mut self.sets) {
            elements.sort_unstable();
            elements.dedup();
            self.assign(set, Datum::Set(elements));
        }
        self.assignment.add_witnesses(&std::mem::take(&mut self.witnesses));
    }
}

pub(super) fn datum(value: f64) -> Datum {
    if value as i64 as f64 == value && value.abs() < i64::MAX as f64 {
        Datum::Int(value as i64)
    } else {
        Datum::Float(value)
    }
}
