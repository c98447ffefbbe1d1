//! What a cost needs to know about a model's expressions, asked through the built-ins that rules use.

use rewrite_engine::{Host, Store, Symbol, Term, View};
use rustc_hash::FxHashMap;

use crate::builtins::owned_shape;

/// The least and the greatest value.
type Range = (f64, f64);

/// Stands in for the range of a variable whose domain is not known yet.
const TYPICAL_VARIABLE: Range = (0.0, 100.0);
/// Stands in for a parameter that depends on a loop's variable, and for the length of a loop.
const TYPICAL_NUMBER: f64 = 10.0;

/// Answers that hold for a whole run of a stage.
#[derive(Default)]
pub(super) struct Memory {
    fixed: FxHashMap<Term, bool>,
    may_fail: FxHashMap<Term, bool>,
    ranges: FxHashMap<Term, Range>,
}

pub(super) struct Facts<'a> {
    pub memory: &'a mut Memory,
    pub store: &'a mut Store,
    pub host: &'a mut dyn Host,
}

impl Facts<'_> {
    /// An error here only makes an estimate rougher. Unrolling reports it, if the model ever gets there.
    fn ask(&mut self, builtin: &str, term: Term) -> Option<Term> {
        let id = self.host.builtin(builtin, 1)?;
        self.host.call(id, &[term], None, self.store).ok()?
    }

    /// The functor's name and the arguments; both are empty for a number or a variable.
    pub(super) fn parts(&self, term: Term) -> (String, Vec<Term>) {
        owned_shape(term, self.store)
    }

    /// Whether `term` mentions no decision variable.
    pub(super) fn is_fixed(&mut self, term: Term) -> bool {
        if let Some(&known) = self.memory.fixed.get(&term) {
            return known;
        }
        let fixed = self.ask("is_fixed", term) == Some(Term::TRUE);
        self.memory.fixed.insert(term, fixed);
        fixed
    }

    /// The arguments that mention a decision variable.
    pub(super) fn unfixed(&mut self, arguments: &[Term]) -> Vec<Term> {
        arguments.iter().copied().filter(|&argument| !self.is_fixed(argument)).collect()
    }

    pub(super) fn is_boolean(&mut self, term: Term) -> bool {
        self.ask("kind", term).is_some_and(|kind| self.parts(kind).0 == "bool")
    }

    pub(super) fn is_integral(&mut self, term: Term) -> bool {
        match self.parts(term) {
            (name, _) if name == "int2float" => true,
            (name, operands) if ["+", "-", "*", "abs", "min", "max"].contains(&name.as_str()) => {
                operands.into_iter().all(|operand| self.is_integral(operand))
            }
            _ => self.ask("kind", term).is_none_or(|kind| self.parts(kind).0 != "float"),
        }
    }

    /// Whether unrolling `term` may stop with an error or not end, so that it must stay behind the tests that guard it.
    pub(super) fn may_fail(&mut self, term: Term) -> bool {
        if let Some(&known) = self.memory.may_fail.get(&term) {
            return known;
        }
        let (name, arguments) = self.parts(term);
        let may_fail = match name.as_str() {
            "assert" | "abort" | "let" => true,
            // With no arguments, this is a variable that has a definition.
            "apply" => arguments.get(1) != Some(&Term::NIL),
            _ => arguments.into_iter().any(|argument| crate::builtins::deep(|| self.may_fail(argument))),
        };
        self.memory.may_fail.insert(term, may_fail);
        may_fail
    }

    /// An estimate of the values that a number can take, before the model is unrolled.
    pub(super) fn range(&mut self, term: Term) -> Range {
        if let Some(&known) = self.memory.ranges.get(&term) {
            return known;
        }
        let range = crate::builtins::deep(|| self.estimate(term));
        self.memory.ranges.insert(term, range);
        range
    }

    fn estimate(&mut self, term: Term) -> Range {
        if self.is_fixed(term) {
            let value = self.number(term).or_else(|| self.ask("value", term).and_then(|value| self.number(value)));
            return value.map_or((TYPICAL_NUMBER, TYPICAL_NUMBER), |value| (value, value));
        }
        let (name, arguments) = self.parts(term);
        let mut fold = |terms: &[Term], join: fn(Range, Range) -> Range| {
            terms.iter().map(|&term| self.range(term)).reduce(join).unwrap_or(TYPICAL_VARIABLE)
        };
        match (name.as_str(), &arguments[..]) {
            ("bool2int", _) => (0.0, 1.0),
            ("+", terms) => fold(terms, |a, b| (a.0 + b.0, a.1 + b.1)),
            ("-", terms @ [_, _]) => fold(terms, |a, b| (a.0 - b.1, a.1 - b.0)),
            ("-", &[inner]) => product(self.range(inner), (-1.0, -1.0)),
            ("*", terms) => fold(terms, product),
            ("min" | "max" | "int2float", terms) => fold(terms, hull),
            ("array" | "if", [_, terms @ ..]) => fold(terms, hull),
            ("abs", &[inner]) => {
                let (low, high) = self.range(inner);
                (0.0, high.max(-low))
            }
            ("sum", &[inner]) => product(self.range(inner), (TYPICAL_NUMBER, TYPICAL_NUMBER)),
            ("[]" | "comprehension" | "div", &[inner, ..]) => self.range(inner),
            ("", _) => self.declared(term).unwrap_or(TYPICAL_VARIABLE),
            _ => TYPICAL_VARIABLE,
        }
    }

    fn declared(&mut self, variable: Term) -> Option<Range> {
        let declaration = self.ask("declaration", variable)?;
        let mut kind = *self.store.arguments(declaration).get(1)?;
        if let ("array_of", &[_, element]) = (self.parts(kind).0.as_str(), self.store.arguments(kind)) {
            kind = element;
        }
        let ("int", &[domain]) = (self.parts(kind).0.as_str(), self.store.arguments(kind)) else { return None };
        let domain = self.ask("value", domain)?;
        let (low, high) = (self.ask("lb", domain)?, self.ask("ub", domain)?);
        Some((self.number(low)?, self.number(high)?)).filter(|(low, high)| (high - low).is_finite())
    }

    fn number(&self, term: Term) -> Option<f64> {
        match self.store.view(term) {
            View::Int(value) => Some(value as f64),
            View::Float(value) => Some(value),
            _ => None,
        }
    }

    /// Whether the top of `term` needs more than a linear row. A conjunction does not.
    pub(super) fn is_nonlinear(&mut self, term: Term) -> bool {
        let View::App(functor, arguments) = self.store.view(term) else { return false };
        if functor == Symbol::TIMES {
            let is_number = |factor: &&Term| self.number(**factor).is_some();
            let factors: Vec<Term> = arguments.iter().filter(|factor| !is_number(factor)).copied().collect();
            return factors.len() > 1 && self.unfixed(&factors).len() > 1;
        }
        let operands = match (self.store.name(functor), arguments) {
            // A Boolean variable is a number already, and a test on data picks one branch.
            ("bool2int", &[inner]) if self.store.functor(inner).is_none_or(|top| top == Symbol::BRACKETS) => vec![],
            ("if", &[test, ..]) => vec![test],
            ("/", &[_, divisor]) => vec![divisor],
            ("bool2int" | "abs" | "min" | "max" | "div" | "mod" | "pow", _) => vec![term],
            ("not" | "\\/" | "->" | "<->" | "xor" | "!=", _) => vec![term],
            _ => vec![],
        };
        !self.unfixed(&operands).is_empty()
    }
}

fn hull(a: Range, b: Range) -> Range {
    (a.0.min(b.0), a.1.max(b.1))
}

fn product(a: Range, b: Range) -> Range {
    let corners = [a.0 * b.0, a.0 * b.1, a.1 * b.0, a.1 * b.1];
    corners.into_iter().fold((f64::INFINITY, f64::NEG_INFINITY), |range, corner| hull(range, (corner, corner)))
}
