//! Arrays, sets and tuples, and access to them.

use rewrite_engine::{Term, View};

use super::Printer;
use super::expression::Level;
use super::layout::Breaks;
use super::names::identifier;
use crate::eval::Kind;
use crate::eval::op::{Op, items_of, list_prefix, named};

/// A set is listed member by member if its ranges are no longer than this.
const LONGEST_LISTED_RANGE: i64 = 4;

impl Printer<'_> {
    pub(super) fn collection_or_call(&mut self, term: Term, needed: Level) {
        match self.split(term) {
            (Op::Access, []) => self.out.text("[]"),
            (Op::Access, [array, indices @ ..]) => self.access(*array, indices),
            (Op::Element, &[index, table]) => self.element(index, table),
            (Op::Array, [index_sets, elements @ ..]) => self.array(&items_of(*index_sets, self.store), elements),
            (Op::Cons, _) => self.list(term, needed),
            (Op::Set, members) => self.set(members, needed),
            (Op::Tuple, fields) => {
                self.listed(["(", if fields.len() == 1 { ",)" } else { ")" }], fields.iter().copied(), Self::loosely);
            }
            (Op::Field, &[tuple, number]) => {
                self.expression(tuple, Level::Atom);
                self.out.text(".");
                self.loosely(number);
            }
            (Op::Comprehension, _) => self.comprehension(["[", "]"], term),
            (Op::ArrayToSet, &[array]) if self.is_loop(array) => self.comprehension(["{", "}"], array),
            (Op::True | Op::False, _) => self.out.text(named(term, self.store).0),
            (_, arguments) => self.call(&identifier(named(term, self.store).0), arguments),
        }
    }

    fn access(&mut self, array: Term, indices: &[Term]) {
        self.expression(array, Level::Atom);
        let indices = match indices.first().map(|&first| self.split(first)) {
            Some((Op::Tuple, fields @ [_, _, ..])) if indices.len() == 1 => fields,
            _ => indices,
        };
        self.listed(["[", "]"], indices.iter().copied(), |this, index| match this.split(index) {
            (Op::Slice, &[all]) if named(all, this.store) == ("all", &[]) => this.out.text(".."),
            (Op::Slice, &[set]) => this.loosely(set),
            _ => this.number(index, Level::Loosest),
        });
    }

    /// An index that can leave the array takes the nearest end.
    fn element(&mut self, index: Term, table: Term) {
        let length = self.evaluator.listed(table, self.store).map(|elements| elements.len());
        let (low, high) = self.evaluator.bounds(index, self.store);
        let is_below = self.is_exact && low < 1.0;
        let is_above = self.is_exact && length.is_none_or(|length| high > length as f64);
        self.expression(table, Level::Atom);
        self.out.text(if is_below { "[max(1, " } else { "[" });
        if is_above {
            self.out.text("min(");
            match length {
                Some(length) => self.out.text(&length.to_string()),
                None => self.call("length", &[table]),
            }
            self.out.text(", ");
        }
        self.number(index, Level::Loosest);
        self.out.text(&format!("{}]", ")".repeat(usize::from(is_below) + usize::from(is_above))));
    }

    fn int(&self, term: Term) -> Option<i64> {
        if let View::Int(value) = self.store.view(term) { Some(value) } else { None }
    }

    fn int_range(&self, set: Term) -> Option<(i64, i64)> {
        let (Op::Range, &[low, high]) = self.split(set) else { return None };
        self.int(low).zip(self.int(high))
    }

    /// An index set or a domain, which must be a set of integers even when it is empty.
    pub(super) fn int_set(&mut self, set: Term) {
        if self.split(set) == (Op::Set, &[]) { self.out.text("1..0") } else { self.loosely(set) }
    }

    fn elements(&mut self, brackets: [&str; 2], elements: &[Term]) {
        let has_number = elements.iter().any(|&element| matches!(self.kind(element), Kind::Int | Kind::Float));
        let print = if has_number { Self::number } else { Self::expression };
        self.listed(brackets, elements, |this, &element| print(this, element, Level::Loosest));
    }

    fn array(&mut self, index_sets: &[Term], elements: &[Term]) {
        let length = |set: Term| match self.int_range(set) {
            Some((1, length)) => usize::try_from(length).ok(),
            _ => (self.split(set) == (Op::Set, &[])).then_some(0),
        };
        match index_sets.iter().map(|&set| length(set)).collect::<Vec<_>>()[..] {
            [Some(length)] if length == elements.len() => self.elements(["[", "]"], elements),
            [Some(rows @ 1..), Some(columns @ 1..)] if rows.checked_mul(columns) == Some(elements.len()) => {
                self.group(Breaks::All, |this| {
                    for (place, row) in elements.chunks(columns).enumerate() {
                        this.out.gap(if place == 0 { "" } else { " " });
                        this.elements([if place == 0 { "[| " } else { "| " }, ""], row);
                    }
                    this.out.text(" |]");
                });
            }
            _ => {
                let name = format!("array{}d(", index_sets.len());
                self.listed([&name, ")"], index_sets.iter().map(Some).chain([None]), |this, set| match set {
                    Some(&set) => this.int_set(set),
                    None => this.elements(["[", "]"], elements),
                });
            }
        }
    }

    fn list(&mut self, list: Term, needed: Level) {
        let (items, tail) = list_prefix(list, self.store);
        self.bracketed(if tail == Term::NIL { Level::Atom } else { Level::Append }, needed, |this| {
            this.elements(["[", "]"], &items);
            if tail != Term::NIL {
                this.out.text(" ++ ");
                this.expression(tail, Level::Append);
            }
        });
    }

    fn set(&mut self, members: &[Term], needed: Level) {
        let is_short = |&(low, high): &(i64, i64)| high.saturating_sub(low) < LONGEST_LISTED_RANGE;
        if let Some(ranges) =
            members.iter().map(|&member| self.int_range(member).filter(is_short)).collect::<Option<Vec<_>>>()
        {
            let members = ranges.into_iter().flat_map(|(low, high)| low..=high);
            return self.listed(["{", "}"], members, |this, member| this.out.text(&member.to_string()));
        }
        if members.iter().all(|&member| self.kind(member) != Kind::Set) {
            return self.elements(["{", "}"], members);
        }
        self.bracketed(Level::SetOperation, needed, |this| {
            this.group(Breaks::AsNeeded, |this| {
                for (place, &member) in members.iter().enumerate() {
                    if place > 0 {
                        this.out.gap(" ");
                        this.out.text("union ");
                    }
                    if this.kind(member) == Kind::Set {
                        this.expression(member, Level::Range)
                    } else {
                        this.elements(["{", "}"], &[member])
                    }
                }
            });
        });
    }
}
