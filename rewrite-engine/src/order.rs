//! The canonical order of terms, which does not depend on the order in which they were made.
//!
//! Numbers come first, by value; then strings, variables by name, and compound terms by name, arity and arguments.

use std::cmp::Ordering;
use std::io::Write;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::{Store, Term, View, deep};

type Terms = SmallVec<[Term; 4]>;

/// Up to this many terms are sorted by direct comparison.
const FEW: usize = 16;

pub(crate) struct Order<'a> {
    store: &'a Store,
    sorted: FxHashMap<Term, Terms>,
}

impl<'a> Order<'a> {
    pub fn new(store: &'a Store) -> Self {
        Order { store, sorted: FxHashMap::default() }
    }

    /// Terms that differ only in their annotations are ordered by those.
    pub fn sorted(&mut self, terms: &[Term]) -> Terms {
        if terms.len() <= FEW {
            let mut terms = Terms::from_slice(terms);
            terms.sort_unstable_by(|&left, &right| self.compare_annotated(left, right));
            return terms;
        }
        // Comparing keys that lie side by side saves following each term's handles again and again.
        let mut keyed: Vec<([u64; 3], Term)> = terms.iter().map(|&term| (self.key(term), term)).collect();
        keyed
            .sort_unstable_by(|left, right| left.0.cmp(&right.0).then_with(|| self.compare_annotated(left.1, right.1)));
        keyed.into_iter().map(|(_, term)| term).collect()
    }

    fn compare_annotated(&mut self, left: Term, right: Term) -> Ordering {
        self.compare(left, right).then_with(|| {
            if left == right {
                return Ordering::Equal;
            }
            let (a, b) = (self.sorted(self.store.annotations(left)), self.sorted(self.store.annotations(right)));
            let mut orders = a.iter().zip(&b).map(|(&a, &b)| self.compare(a, b));
            orders.find(|order| order.is_ne()).unwrap_or(a.len().cmp(&b.len())).then(left.cmp(&right))
        })
    }

    /// The start of an encoding whose bytes are in the order of the terms.
    fn key(&mut self, term: Term) -> [u64; 3] {
        let mut bytes = [0; 24];
        self.encode(term, &mut &mut bytes[..]);
        let (words, _) = bytes.as_chunks::<8>();
        [0, 1, 2].map(|word| u64::from_be_bytes(words[word]))
    }

    /// `None` once the room is full, or at something that the encoding cannot tell apart.
    fn encode(&mut self, term: Term, room: &mut &mut [u8]) -> Option<()> {
        let view = self.store.view(term);
        room.write_all(&[rank(view).max(1)]).ok()?;
        match view {
            View::Int(value) => encode_number(value as f64, 0, room),
            View::Float(value) => encode_number(value, 1, room),
            View::Str(text) => encode_name(text, room),
            View::Var(variable) => {
                encode_name(self.store.variable_name(variable), room)?;
                room.write_all(&variable.0.to_be_bytes()).ok()
            }
            View::App(functor, arguments) => {
                encode_name(self.store.name(functor), room)?;
                room.write_all(&[arguments.len().min(255) as u8]).ok().filter(|()| arguments.len() < 255)?;
                (0..arguments.len()).try_for_each(|position| {
                    let argument = self.argument(term, position);
                    self.encode(argument, room)
                })
            }
        }
    }

    /// The argument at `position`, counting the operands of an AC term in canonical order.
    fn argument(&mut self, term: Term, position: usize) -> Term {
        let store = self.store;
        let arguments = store.arguments(term);
        if !store.functor(term).is_some_and(|functor| store.is_ac(functor)) {
            return arguments[position];
        }
        // Sorting these does not descend, so there is nothing worth keeping.
        if arguments.len() == 2 && arguments.iter().any(|&operand| store.children(operand).is_empty()) {
            return self.sorted(arguments)[position];
        }
        if !self.sorted.contains_key(&term) {
            let operands = deep(|| self.sorted(arguments));
            self.sorted.insert(term, operands);
        }
        self.sorted[&term][position]
    }

    /// Compares two terms, ignoring annotations.
    pub fn compare(&mut self, left: Term, right: Term) -> Ordering {
        let store = self.store;
        let (left, right) = (store.bare(left), store.bare(right));
        if left == right {
            return Ordering::Equal;
        }
        match (store.view(left), store.view(right)) {
            (View::Str(a), View::Str(b)) => a.cmp(b),
            (View::Var(a), View::Var(b)) => (store.variable_name(a), a).cmp(&(store.variable_name(b), b)),
            (View::App(f, a), View::App(g, b)) => (store.name(f), a.len())
                .cmp(&(store.name(g), b.len()))
                .then_with(|| deep(|| self.compare_arguments(left, right, a.len()))),
            (a, b) => compare_numbers(a, b).unwrap_or(Ordering::Equal).then(rank(a).cmp(&rank(b))),
        }
    }

    fn compare_arguments(&mut self, left: Term, right: Term, arity: usize) -> Ordering {
        let mut orders = (0..arity).map(|position| {
            let (a, b) = (self.argument(left, position), self.argument(right, position));
            self.compare(a, b)
        });
        orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
    }
}

fn encode_number(value: f64, kind: u8, room: &mut &mut [u8]) -> Option<()> {
    let bits = if value.is_sign_negative() { !value.to_bits() } else { value.to_bits() | 1 << 63 };
    // From here up, several integers round to one float.
    room.write_all(&bits.to_be_bytes()).ok().filter(|()| value.abs() < (1u64 << 53) as f64)?;
    room.write_all(&[kind]).ok()
}

fn encode_name(name: &str, room: &mut &mut [u8]) -> Option<()> {
    // Zero ends a name, so the bytes below 2 share a code and end the key.
    let plain = name.bytes().take(room.len()).take_while(|&byte| byte > 1).count();
    room.write_all(&name.as_bytes()[..plain]).ok()?;
    room.write_all(&[u8::from(plain < name.len())]).ok().filter(|()| plain == name.len())
}

fn rank(view: View<'_>) -> u8 {
    match view {
        View::Int(_) => 0,
        View::Float(_) => 1,
        View::Str(_) => 2,
        View::Var(_) => 3,
        View::App(..) => 4,
    }
}

/// Compares two numbers exactly, even an integer that no float can hold. `None` unless both are numbers.
pub(crate) fn compare_numbers(left: View<'_>, right: View<'_>) -> Option<Ordering> {
    match (left, right) {
        (View::Int(a), View::Int(b)) => Some(a.cmp(&b)),
        (View::Float(a), View::Float(b)) => Some(a.total_cmp(&b)),
        (View::Int(a), View::Float(b)) => Some((a as f64).total_cmp(&b).then(i128::from(a).cmp(&(b as i128)))),
        (View::Float(_), View::Int(_)) => compare_numbers(right, left).map(Ordering::reverse),
        _ => None,
    }
}

impl Store {
    /// The canonical order, in which terms are printed and `$<` compares them. It ignores annotations.
    pub fn compare(&self, left: Term, right: Term) -> Ordering {
        Order::new(self).compare(left, right)
    }
}
