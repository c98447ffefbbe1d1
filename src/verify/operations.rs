//! The meaning of each operation of the ground terms in `docs/terms.md`.

use std::collections::BTreeSet;

use rewrite_engine::Term;

use super::Outcome;
use super::formula::{Id, Node, Range};
use super::reader::{Members, Reader};
use crate::builtins::{number, ranges};

impl Reader<'_> {
    fn numbers(&mut self, terms: &[Term]) -> Outcome<Vec<Id>> {
        terms.iter().map(|&term| self.number(term)).collect()
    }

    /// An operation whose value is a number or a Boolean.
    pub fn operation(&mut self, term: Term) -> Outcome<Id> {
        let (name, arguments) = self.parts(term);
        match (name.as_str(), &arguments[..]) {
            ("bool2int" | "int2float" | "lazy", &[inner]) | ("block", &[_, _, inner]) => self.number(inner),
            ("colgen_branch_on", _) => self.number(Term::TRUE),
            ("+" | "-" | "*" | "/" | "div" | "mod" | "pow" | "abs", _) => self.arithmetic(term, &name, &arguments),
            ("=" | "!=" | "<" | "<=" | ">" | ">=" | "<->" | "xor" | "->", &[left, right]) => {
                self.comparison(&name, left, right)
            }
            ("not", &[inner]) => self.number(inner).map(|truth| self.formula.not(truth)),
            ("/\\", _) => self.numbers(&arguments).map(|truths| self.formula.all(truths)),
            ("\\/", _) => self.numbers(&arguments).map(|truths| self.formula.any(truths)),
            ("if", &[_, _, _]) => self.numbers(&arguments).map(|ids| self.formula.choice(ids[0], ids[1], ids[2])),
            ("element", &[index, array]) => {
                let (index, items) = (self.number(index)?, self.some_numbers(array)?);
                Ok(self.formula.element(index, items))
            }
            ("max", &[array]) => self.some_numbers(array).map(|items| self.formula.max(items)),
            ("min", &[array]) => {
                let negated = self.some_numbers(array)?.into_iter().map(|id| self.formula.sum([(-1.0, id)])).collect();
                let greatest = self.formula.max(negated);
                Ok(self.formula.sum([(-1.0, greatest)]))
            }
            ("card", &[set]) => {
                self.set(set).map(|members| self.formula.sum(members.into_values().map(|id| (1.0, id))))
            }
            ("in", &[element, set]) => self.membership(element, set),
            ("subset", &[left, right]) => self.everywhere(left, right, Range::at_most(0.0)),
            ("set_eq", &[left, right]) => self.same_sets(left, right),
            ("set_le" | "set_lt", &[left, right]) => self.precedes(left, right, name == "set_le"),
            _ => match self.host.evaluator.unfold(term, self.store) {
                Ok(Some(definition)) => self.number(definition),
                _ => self.unreadable(term),
            },
        }
    }

    fn some_numbers(&mut self, array: Term) -> Outcome<Vec<Id>> {
        let items = self.items(array)?;
        if items.is_empty() { self.unreadable(array) } else { self.numbers(&items) }
    }

    fn arithmetic(&mut self, term: Term, name: &str, arguments: &[Term]) -> Outcome<Id> {
        let divisor = arguments.get(1).and_then(|&divisor| number(divisor, self.store)).filter(|&value| value != 0.0);
        let ids = self.numbers(arguments)?;
        let formula = &mut self.formula;
        Ok(match (name, &ids[..], divisor) {
            ("+", ..) => formula.sum(ids.iter().map(|&id| (1.0, id))),
            ("-", &[inner], _) => formula.sum([(-1.0, inner)]),
            ("-", &[left, right], _) => formula.difference(left, right),
            ("*", &[first, ref others @ ..], _) => others.iter().fold(first, |all, &id| formula.product(all, id)),
            ("abs", &[inner], _) => {
                let negated = formula.sum([(-1.0, inner)]);
                formula.max(vec![inner, negated])
            }
            ("/", &[left, _], Some(divisor)) => formula.sum([(1.0 / divisor, left)]),
            ("/", &[a, b], _) => formula.add(Node::Function(|a, b| a / not_zero(b), [a, b]), false),
            ("div", &[a, b], _) => formula.add(Node::Function(|a, b| (a / not_zero(b)).trunc(), [a, b]), true),
            ("mod", &[a, b], _) => formula.add(Node::Function(|a, b| a % not_zero(b), [a, b]), true),
            ("pow", &[a, b], _) if formula.is_integral[a] && formula.is_integral[b] => {
                let power = |a: f64, b: f64| if b < 0.0 { not_zero(a).powf(b).trunc() } else { a.powf(b) };
                formula.add(Node::Function(power, [a, b]), true)
            }
            ("pow", &[a, b], _) => formula.add(Node::Function(f64::powf, [a, b]), false),
            _ => return self.unreadable(term),
        })
    }

    fn comparison(&mut self, name: &str, left: Term, right: Term) -> Outcome<Id> {
        let (left, right) = (self.number(left)?, self.number(right)?);
        let difference = self.formula.difference(left, right);
        let range = match name {
            "<=" | ">" | "->" => Range::at_most(0.0),
            ">=" | "<" => Range::at_least(0.0),
            _ => Range::point(0.0),
        };
        let truth = self.formula.within(difference, range);
        Ok(if matches!(name, "<" | ">" | "!=" | "xor") { self.formula.not(truth) } else { truth })
    }

    fn membership(&mut self, element: Term, set: Term) -> Outcome<Id> {
        let element = self.number(element)?;
        if let Some(ranges) = ranges(set, self.store) {
            return Ok(self.within_any(element, &ranges));
        }
        let case = |(value, is_held): (i64, Id), this: &mut Self| {
            let is_value = this.formula.within(element, Range::point(value as f64));
            this.formula.all(vec![is_value, is_held])
        };
        let cases = self.set(set)?.into_iter().map(|member| case(member, self)).collect();
        Ok(self.formula.any(cases))
    }

    /// For each number that one of the `sets` may hold, in order, whether each does.
    fn side_by_side(&mut self, sets: &[Term]) -> Outcome<Vec<(i64, Vec<Id>)>> {
        let sets = sets.iter().map(|&set| self.set(set)).collect::<Outcome<Vec<_>>>()?;
        let (universe, no): (BTreeSet<i64>, _) =
            (sets.iter().flat_map(Members::keys).copied().collect(), self.formula.number(0.0));
        let row = |value| (value, sets.iter().map(|set| set.get(&value).copied().unwrap_or(no)).collect());
        Ok(universe.into_iter().map(row).collect())
    }

    /// Whether, for each number, its membership in `left` less that in `right` lies in `range`.
    fn everywhere(&mut self, left: Term, right: Term, range: Range) -> Outcome<Id> {
        let mut truths = Vec::new();
        for (_, held) in self.side_by_side(&[left, right])? {
            let difference = self.formula.difference(held[0], held[1]);
            truths.push(self.formula.within(difference, range));
        }
        Ok(self.formula.all(truths))
    }

    pub fn same_sets(&mut self, left: Term, right: Term) -> Outcome<Id> {
        self.everywhere(left, right, Range::point(0.0))
    }

    /// Sets compare as their sorted lists do. At the first number that only one holds, the other comes first only
    /// if it has no more.
    fn precedes(&mut self, left: Term, right: Term, or_equal: bool) -> Outcome<Id> {
        let rows = self.side_by_side(&[left, right])?;
        let formula = &mut self.formula;
        let (mut precedes, mut has_more) = (formula.number(or_equal.into()), [formula.number(0.0); 2]);
        for (_, held) in rows.into_iter().rev() {
            let (is_alike, left_ends) = (formula.equal(held[0], held[1]), formula.not(has_more[0]));
            let decided = formula.choice(held[0], has_more[1], left_ends);
            precedes = formula.choice(is_alike, precedes, decided);
            has_more = [0, 1].map(|side| formula.any(vec![has_more[side], held[side]]));
        }
        Ok(precedes)
    }

    /// A constant set, or an operation whose value is a set.
    pub fn set_operation(&mut self, term: Term) -> Outcome<Members> {
        if ranges(term, self.store).is_some() {
            let yes = self.formula.number(1.0);
            return Ok(self.universe(term)?.into_iter().map(|value| (value, yes)).collect());
        }
        let (name, arguments) = self.parts(term);
        let (selector, sets) = match (name.as_str(), &arguments[..]) {
            ("union" | "intersect" | "diff" | "symdiff", [_, _]) => (0, arguments.clone()),
            ("array_union" | "array_intersect", &[array]) => (0, self.items(array)?),
            ("element", &[index, array]) => (self.number(index)?, self.items(array)?),
            ("if", &[test, then, otherwise]) => (self.number(test)?, vec![then, otherwise]),
            _ => return self.unreadable(term),
        };
        let rows = self.side_by_side(&sets)?;
        let formula = &mut self.formula;
        let mut is_held = |held: Vec<Id>| match name.as_str() {
            "union" | "array_union" => formula.any(held),
            "intersect" | "array_intersect" => formula.all(held),
            "element" => formula.element(selector, held),
            "if" => formula.choice(selector, held[0], held[1]),
            _ => {
                let difference = formula.difference(held[0], held[1]);
                let range = if name == "diff" { Range::at_most(0.0) } else { Range::point(0.0) };
                let is_dropped = formula.within(difference, range);
                formula.not(is_dropped)
            }
        };
        Ok(rows.into_iter().map(|(value, held)| (value, is_held(held))).collect())
    }
}

fn not_zero(divisor: f64) -> f64 {
    if divisor == 0.0 { 1.0 } else { divisor }
}
