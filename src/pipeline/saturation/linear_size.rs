//! The cost `linear-size`: an estimate of the variables and rows that `rules/linearise/` makes of an expression.
//!
//! It follows the goals of those rules, so it knows polarity: `max(a, b) <= c` needs no 0/1 variable, while
//! `max(a, b) >= c` does. Like them, it pays once for a subexpression that occurs twice.

use rewrite_engine::Term;
use rustc_hash::FxHashSet;

use super::facts::Facts;

const VARIABLE: u64 = 1;
const ROW: u64 = 1;
/// A variable that is a 0/1 expression times another, with McCormick's four rows.
const SWITCH: u64 = VARIABLE + 4 * ROW;
/// A loop, a `let`, a call or a global constraint. It is high so that no gain is worth a second copy of one.
const UNSEEN: u64 = 50;

/// Which way a linear form may err: up, down, or not at all.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Side {
    Over,
    Under,
    Exact,
}

impl Side {
    fn flipped(self) -> Side {
        match self {
            Side::Over => Side::Under,
            Side::Under => Side::Over,
            Side::Exact => Side::Exact,
        }
    }
}

/// What is made once for a subexpression, however often it occurs.
#[derive(PartialEq, Eq, Hash)]
enum Shared {
    Variable(Term),
    Bound(Term, Side),
    Implying(Term, bool),
}

/// The cost of a constraint, or of the exact value of a number.
pub(super) fn linear_size(term: Term, facts: &mut Facts) -> u64 {
    let is_constraint = facts.is_boolean(term);
    let mut estimate = Estimate { facts, paid: FxHashSet::default() };
    if is_constraint { estimate.require(term, true, false) } else { estimate.number(term, Side::Exact) }
}

struct Estimate<'a, 'b> {
    facts: &'a mut Facts<'b>,
    paid: FxHashSet<Shared>,
}

impl Estimate<'_, '_> {
    fn once(&mut self, shared: Shared, cost: impl FnOnce(&mut Self) -> u64) -> u64 {
        if self.paid.insert(shared) { cost(self) } else { 0 }
    }

    /// Makes `term` have the value `holds`: always, or if `guarded` only when a 0/1 expression is 1.
    fn require(&mut self, term: Term, holds: bool, guarded: bool) -> u64 {
        if self.facts.is_fixed(term) {
            return 0;
        }
        let (name, arguments) = self.facts.parts(term);
        let equation = if guarded { 2 * ROW } else { ROW };
        let left = if holds { Side::Over } else { Side::Under };
        match (name.as_str(), &arguments[..], holds) {
            ("not", &[inner], _) => self.require(inner, !holds, guarded),
            ("/\\", all, true) | ("\\/", all, false) => all.iter().map(|&one| self.require(one, holds, guarded)).sum(),
            ("\\/", any, true) | ("/\\", any, false) => self.require_any(any, holds, guarded),
            ("->", &[test, then], true) => {
                let guarded = guarded || !self.facts.is_fixed(test);
                self.implying(test, false) + self.require(then, true, guarded)
            }
            ("->", &[test, then], false) => self.require(test, true, guarded) + self.require(then, false, guarded),
            ("<->" | "xor", &[a, b], _) => self.truth(a) + self.truth(b) + equation,
            ("if", &[test, a, b], _) => self.truth(test) + self.require(a, holds, true) + self.require(b, holds, true),
            ("<=" | "<", &[a, b], _) | (">=" | ">", &[b, a], _) => {
                ROW + self.number(a, left) + self.number(b, left.flipped())
            }
            ("=", sides, true) | ("!=", sides, false) => equation + self.exactly(sides),
            ("!=", sides, true) | ("=", sides, false) => VARIABLE + 2 * ROW + self.exactly(sides),
            ("in", &[member, _], _) => 2 * ROW + self.number(member, Side::Exact),
            ("" | "[]", ..) => ROW,
            _ => UNSEEN,
        }
    }

    /// One inequality among the disjuncts needs no variable of its own.
    fn require_any(&mut self, disjuncts: &[Term], holds: bool, guarded: bool) -> u64 {
        let open = self.facts.unfixed(disjuncts);
        if let [only] = open[..] {
            return self.require(only, holds, guarded);
        }
        let is_inequality = |term: &Term| matches!(self.facts.parts(*term).0.as_str(), "<=" | "<" | ">=" | ">");
        let saved = open.iter().any(is_inequality);
        let each: u64 = open.iter().map(|&disjunct| self.implying(disjunct, holds)).sum();
        if saved { each.saturating_sub(VARIABLE) } else { each + ROW }
    }

    /// A 0/1 expression that can be 1 only if `term` has the value `holds`.
    fn implying(&mut self, term: Term, holds: bool) -> u64 {
        let (name, arguments) = self.facts.parts(term);
        match (name.as_str(), &arguments[..]) {
            ("not", &[inner]) => self.implying(inner, !holds),
            _ if self.is_free(term) => 0,
            _ => self.once(Shared::Implying(term, holds), |this| VARIABLE + this.require(term, holds, true)),
        }
    }

    fn truth(&mut self, term: Term) -> u64 {
        if self.is_free(term) {
            return 0;
        }
        (self.implying(term, true) + self.implying(term, false)).saturating_sub(VARIABLE)
    }

    fn is_free(&mut self, term: Term) -> bool {
        matches!(self.facts.parts(term).0.as_str(), "" | "[]") || self.facts.is_fixed(term)
    }

    fn exactly(&mut self, terms: &[Term]) -> u64 {
        terms.iter().map(|&term| self.number(term, Side::Exact)).sum()
    }

    /// A linear form of `term`.
    fn number(&mut self, term: Term, side: Side) -> u64 {
        if self.facts.is_fixed(term) {
            return 0;
        }
        let (name, arguments) = self.facts.parts(term);
        match (name.as_str(), &arguments[..]) {
            ("+" | "int2float", terms) => terms.iter().map(|&term| self.number(term, side)).sum(),
            ("-", &[inner]) => self.number(inner, side.flipped()),
            ("-", &[a, b]) => self.number(a, side) + self.number(b, side.flipped()),
            ("*", factors) => self.product(term, factors, side),
            ("/", &[a, b]) if self.facts.is_fixed(b) => self.number(a, side),
            ("bool2int", &[test]) if side == Side::Exact => self.truth(test),
            ("bool2int", &[test]) => self.implying(test, side == Side::Under),
            ("abs", &[inner]) if self.facts.range(inner).0 >= 0.0 => self.number(inner, Side::Exact),
            ("abs", &[inner]) => self.extreme(term, 2, Side::Over, side) + self.number(inner, Side::Exact),
            ("max" | "min", items @ [_, _, ..]) => {
                let convex = if name == "max" { Side::Over } else { Side::Under };
                let inner: u64 = items.iter().map(|&item| self.number(item, side)).sum();
                self.extreme(term, items.len() as u64, convex, side) + inner
            }
            ("if", &[test, a, b]) => self.once(Shared::Variable(term), |this| {
                let choice = if this.facts.is_fixed(test) { 0 } else { SWITCH };
                choice + this.truth(test) + this.exactly(&[a, b])
            }),
            ("div" | "mod" | "pow" | "/", operands) => {
                self.once(Shared::Variable(term), |this| 2 * SWITCH + this.exactly(operands))
            }
            ("" | "[]", _) => 0,
            _ => UNSEEN,
        }
    }

    /// A maximum or a minimum of so many `items`. Off its `convex` side, it must choose one of them.
    fn extreme(&mut self, term: Term, items: u64, convex: Side, side: Side) -> u64 {
        let mut cost = self.once(Shared::Variable(term), |_| VARIABLE);
        if side != convex.flipped() {
            cost += self.once(Shared::Bound(term, convex), |_| items * ROW);
        }
        if side != convex {
            cost +=
                self.once(Shared::Bound(term, convex.flipped()), |_| items.saturating_sub(1) * VARIABLE + items * ROW);
        }
        cost
    }

    fn product(&mut self, term: Term, factors: &[Term], side: Side) -> u64 {
        let open = self.facts.unfixed(factors);
        if let [only] = open[..] {
            let negatives = factors.iter().filter(|&&factor| factor != only && self.facts.range(factor).1 < 0.0);
            let side = if negatives.count() % 2 == 1 { side.flipped() } else { side };
            return self.number(only, side);
        }
        self.once(Shared::Variable(term), |this| {
            let mut widths: Vec<u64> = open.iter().map(|&factor| this.width(factor)).collect();
            // The widest factor is the one that is not taken apart.
            widths.sort_unstable();
            widths.pop();
            widths.into_iter().map(taking_apart).sum::<u64>() + this.exactly(&open)
        })
    }

    /// A float has no end of values, so the product of two costs more than any that can be linearised.
    fn width(&mut self, factor: Term) -> u64 {
        let (low, high) = self.facts.range(factor);
        if self.facts.is_integral(factor) { (high - low).clamp(1.0, u32::MAX.into()) as u64 } else { u64::MAX }
    }
}

/// Multiplies by an integer whose bounds are `width` apart, one binary digit at a time.
fn taking_apart(width: u64) -> u64 {
    match u64::from(width.max(1).ilog2()) + 1 {
        1 => SWITCH,
        digits => digits * (VARIABLE + SWITCH) + VARIABLE + 2 * ROW,
    }
}
