//! Operators and calls, with only the brackets that precedence needs.

use rewrite_engine::{Term, View};

use super::Printer;
use super::layout::Breaks;
use super::names::identifier;
use crate::eval::op::{Op, items_of, named};
use crate::eval::show::{float_text, plain, quoted};
use crate::eval::variables::{Role, variable_name};
use crate::eval::{Kind, deep};

/// How tightly an expression binds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    Loosest,
    Equivalence,
    Implication,
    Disjunction,
    Conjunction,
    Comparison,
    Membership,
    SetOperation,
    Range,
    Sum,
    Product,
    Prefix,
    Append,
    Annotated,
    Atom,
}

/// The spelling and the level of a binary operator, and the levels that its operands need.
fn infix(op: Op) -> Option<(&'static str, Level, Level, Level)> {
    use Level::*;
    let relation = |spelling| Some((spelling, Comparison, SetOperation, SetOperation));
    let set_operation = |spelling| Some((spelling, SetOperation, Range, Range));
    match op {
        Op::Iff => Some(("<->", Equivalence, Disjunction, Disjunction)),
        Op::Implies => Some(("->", Implication, Disjunction, Disjunction)),
        Op::Xor => Some(("xor", Implication, Conjunction, Conjunction)),
        Op::Equal | Op::SetEqual => relation("="),
        Op::Unequal => relation("!="),
        Op::Less | Op::SetLess => relation("<"),
        Op::AtMost | Op::SetAtMost => relation("<="),
        Op::Greater => relation(">"),
        Op::AtLeast => relation(">="),
        Op::In => Some(("in", Membership, SetOperation, SetOperation)),
        Op::Subset => Some(("subset", Membership, SetOperation, SetOperation)),
        Op::Union => set_operation("union"),
        Op::Intersect => set_operation("intersect"),
        Op::Diff => set_operation("diff"),
        Op::SymDiff => set_operation("symdiff"),
        Op::Minus => Some(("-", Sum, Sum, Product)),
        Op::Divide => Some(("/", Product, Product, Prefix)),
        Op::Div => Some(("div", Product, Product, Prefix)),
        Op::Mod => Some(("mod", Product, Product, Prefix)),
        Op::Append => Some(("++", Append, Append, Append)),
        _ => None,
    }
}

/// What follows `::`.
#[derive(Clone, Copy)]
pub(super) enum Annotation {
    Term(Term),
    Block(Term, Term),
    Lazy,
}

impl<'a> Printer<'a> {
    pub(super) fn split(&self, term: Term) -> (Op, &'a [Term]) {
        self.evaluator.vocabulary.split(term, self.store)
    }

    pub(super) fn kind(&mut self, term: Term) -> Kind {
        self.evaluator.facts(term, self.store).kind
    }

    /// Prints something of one level where another is needed.
    pub(super) fn bracketed(&mut self, own: Level, needed: Level, print: impl FnOnce(&mut Self)) {
        self.out.text(if own < needed { "(" } else { "" });
        print(self);
        self.out.text(if own < needed { ")" } else { "" });
    }

    pub(super) fn group(&mut self, breaks: Breaks, print: impl FnOnce(&mut Self)) {
        self.out.open(breaks);
        print(self);
        self.out.close();
    }

    /// Items with commas, between two brackets.
    pub(super) fn listed<T>(
        &mut self,
        brackets: [&str; 2],
        items: impl IntoIterator<Item = T>,
        mut print: impl FnMut(&mut Self, T),
    ) {
        self.out.text(brackets[0]);
        self.group(Breaks::AsNeeded, |this| {
            for (place, item) in items.into_iter().enumerate() {
                if place > 0 {
                    this.out.text(",");
                    this.out.gap(" ");
                }
                print(this, item);
            }
        });
        self.out.text(brackets[1]);
    }

    pub(super) fn loosely(&mut self, term: Term) {
        self.expression(term, Level::Loosest);
    }

    pub(super) fn expression(&mut self, term: Term, needed: Level) {
        if self.out.len() > self.room {
            return;
        }
        let mut annotations = Vec::new();
        let bare = self.unwrapped(term, &mut annotations);
        deep(|| self.annotated(bare, &annotations, needed));
    }

    /// The term under its annotations, and under the functors that print as annotations or as nothing.
    pub(super) fn unwrapped(&self, mut term: Term, annotations: &mut Vec<Annotation>) -> Term {
        loop {
            annotations.extend(self.store.annotations(term).iter().copied().map(Annotation::Term));
            term = match self.split(term) {
                (Op::Block, &[key, solver, inner]) => {
                    annotations.push(Annotation::Block(key, solver));
                    inner
                }
                (Op::Lazy, &[inner]) => {
                    annotations.push(Annotation::Lazy);
                    inner
                }
                (Op::Quote | Op::Constraint, &[inner]) | (Op::Let, &[Term::NIL, inner]) => inner,
                _ => return self.store.bare(term),
            }
        }
    }

    pub(super) fn annotated(&mut self, bare: Term, annotations: &[Annotation], needed: Level) {
        if annotations.is_empty() {
            return self.bare(bare, needed);
        }
        self.bracketed(Level::Annotated, needed, |this| {
            this.group(Breaks::AsNeeded, |this| {
                this.bare(bare, Level::Atom);
                this.annotations(annotations);
            });
        });
    }

    pub(super) fn annotations(&mut self, annotations: &[Annotation]) {
        for &annotation in annotations {
            self.out.gap(" ");
            self.out.text(":: ");
            match annotation {
                Annotation::Term(term) => self.expression(term, Level::Atom),
                Annotation::Block(key, solver) => self.call("colgen_subproblem_constraint", &[key, solver]),
                Annotation::Lazy => self.out.text("MIP_lazy"),
            }
        }
    }

    fn bare(&mut self, term: Term, needed: Level) {
        let literal = match self.store.view(term) {
            View::Int(i64::MIN) => format!("({} - 1)", i64::MIN + 1),
            View::Int(value) => value.to_string(),
            View::Float(value) => float_text(value),
            View::Str(text) => quoted(text),
            View::Var(_) => return self.variable(term),
            View::App(..) => return self.compound(term, needed),
        };
        let own = if literal.starts_with('-') { Level::Prefix } else { Level::Atom };
        self.bracketed(own, needed, |this| this.out.text(&literal));
    }

    pub(super) fn variable(&mut self, variable: Term) {
        if let Role::Element(number, position) = self.evaluator.variables.role(variable, self.store) {
            self.variable(self.evaluator.variables.declaration(number).variable);
            let indices: Vec<_> = self.evaluator.variables.flat_indices(number, position).iter().map(plain).collect();
            return self.out.text(&format!("[{}]", indices.join(", ")));
        }
        match self.variables.get(&self.store.bare(variable)) {
            Some(name) => self.out.text(name),
            None => self.out.text(&variable_name(variable, self.store)),
        }
    }

    /// An operand of arithmetic, where a Boolean counts as 0 or 1.
    pub(super) fn number(&mut self, term: Term, needed: Level) {
        if self.kind(term) == Kind::Bool { self.call("bool2int", &[term]) } else { self.expression(term, needed) }
    }

    fn compound(&mut self, term: Term, needed: Level) {
        match self.split(term) {
            (op @ (Op::And | Op::Or), operands) => self.connective(op, operands, needed),
            (Op::Plus, operands @ [_, ..]) => self.bracketed(Level::Sum, needed, |this| this.sum(operands)),
            (Op::Times, operands @ [_, ..]) => {
                self.bracketed(Level::Product, needed, |this| this.product(operands, false))
            }
            (op @ (Op::Not | Op::Minus), &[operand]) => self.bracketed(Level::Prefix, needed, |this| {
                this.out.text(if op == Op::Not { "not " } else { "-" });
                if op == Op::Not { this.expression(operand, Level::Atom) } else { this.number(operand, Level::Atom) }
            }),
            (Op::Range, &[low, high]) => self.bracketed(Level::Range, needed, |this| {
                this.expression(low, Level::Sum);
                this.out.text("..");
                this.expression(high, Level::Sum);
            }),
            (op, &[left, right]) if infix(op).is_some() => self.binary(op, left, right, needed),
            (Op::If, _) => self.group(Breaks::All, |this| this.conditional(term)),
            (Op::Let, &[items, body]) => {
                self.bracketed(Level::Loosest, needed, |this| this.let_expression(items, body))
            }
            (Op::Apply, &[name, arguments]) => self.application(term, name, arguments),
            (Op::Show | Op::ShowJson, &[shown, _]) => self.call(named(term, self.store).0, &[shown]),
            (Op::IntToFloat, &[operand]) if matches!(self.store.view(operand), View::Int(0..)) => {
                self.expression(operand, needed);
                self.out.text(".0");
            }
            (Op::BoolToInt, &[operand]) if self.kind(operand) == Kind::Int => self.expression(operand, needed),
            _ => self.collection_or_call(term, needed),
        }
    }

    fn connective(&mut self, op: Op, operands: &[Term], needed: Level) {
        let (spelling, own, inner) = if op == Op::And {
            ("/\\ ", Level::Conjunction, Level::Comparison)
        } else {
            ("\\/ ", Level::Disjunction, Level::Conjunction)
        };
        let operands = self.in_source_order(operands);
        let Some((&first, others)) = operands.split_first() else { return self.out.text(&(op == Op::And).to_string()) };
        self.bracketed(own, needed, |this| {
            this.group(Breaks::All, |this| {
                this.expression(first, inner);
                for &operand in others {
                    this.out.gap(" ");
                    this.out.text(spelling);
                    this.expression(operand, inner);
                }
            });
        });
    }

    fn binary(&mut self, op: Op, left: Term, right: Term, needed: Level) {
        let Some((spelling, own, left_level, right_level)) = infix(op) else { return };
        let is_logical = own < Level::Comparison;
        let operand = if is_logical { Self::expression } else { Self::number };
        self.bracketed(own, needed, |this| {
            this.group(Breaks::AsNeeded, |this| {
                // `in` also takes a set of Booleans.
                let is_listed = op == Op::In && this.evaluator.facts(right, this.store).element == Kind::Bool;
                if is_listed {
                    this.expression(left, left_level)
                } else {
                    operand(this, left, left_level)
                }
                this.out.gap(" ");
                this.out.text(spelling);
                this.out.text(" ");
                if own == Level::Product && this.is_total && this.may_be_zero(right) {
                    return this.safe_divisor(right);
                }
                operand(this, right, right_level);
            });
        });
    }

    fn may_be_zero(&mut self, term: Term) -> bool {
        let (low, high) = self.evaluator.bounds(term, self.store);
        low <= 0.0 && 0.0 <= high
    }

    /// A ground division takes a divisor of 0 as 1.
    fn safe_divisor(&mut self, divisor: Term) {
        self.out.text("(");
        self.number(divisor, Level::Sum);
        self.out.text(" + bool2int(");
        self.number(divisor, Level::Sum);
        self.out.text(" = 0))");
    }

    fn constant(&self, term: Term) -> Option<f64> {
        match self.store.view(term) {
            View::Int(value) if value != i64::MIN => Some(value as f64),
            View::Float(value) => Some(value),
            _ => None,
        }
    }

    /// The factors of a summand.
    fn factors<'t>(&self, summand: &'t Term) -> &'t [Term]
    where
        'a: 't,
    {
        match self.split(*summand) {
            (Op::Times, factors @ [_, ..]) if self.store.bare(*summand) == *summand => factors,
            _ => std::slice::from_ref(summand),
        }
    }

    /// Variables come in order of declaration, and the constant last.
    fn sum(&mut self, summands: &[Term]) {
        let mut summands = summands.to_vec();
        summands.sort_by_cached_key(|summand| {
            let variable =
                self.factors(summand).iter().find_map(|&factor| self.evaluator.variables.scalar(factor, self.store));
            (
                self.constant(*summand).is_some(),
                variable.unwrap_or((u32::MAX, self.evaluator.source_order(*summand, self.store))),
            )
        });
        self.group(Breaks::AsNeeded, |this| {
            this.number(summands[0], Level::Sum);
            for summand in &summands[1..] {
                let factors = this.factors(summand);
                let is_negative =
                    factors.iter().find_map(|&factor| this.constant(factor)).is_some_and(|value| value < 0.0);
                this.out.gap(" ");
                match this.split(*summand) {
                    (Op::Minus, &[negated]) => {
                        this.out.text("- ");
                        this.number(negated, Level::Product);
                    }
                    _ if factors.len() == 1 && !is_negative => {
                        this.out.text("+ ");
                        this.number(*summand, Level::Product);
                    }
                    _ => {
                        this.out.text(if is_negative { "- " } else { "+ " });
                        this.product(factors, is_negative);
                    }
                }
            }
        });
    }

    /// Coefficients come first. With `is_subtracted`, the first loses its sign.
    fn product(&mut self, factors: &[Term], is_subtracted: bool) {
        let mut factors = factors.to_vec();
        factors.sort_by_cached_key(|&factor| {
            (self.constant(factor).is_none(), !self.evaluator.is_fixed(factor, self.store))
        });
        let mut is_first = true;
        if is_subtracted {
            let size = match self.store.view(factors.remove(0)) {
                View::Int(value) => value.unsigned_abs().to_string(),
                View::Float(value) => float_text(value.abs()),
                _ => String::new(),
            };
            is_first = size == "1" && !factors.is_empty();
            self.out.text(if is_first { "" } else { &size });
        }
        for factor in factors {
            self.out.text(if std::mem::take(&mut is_first) { "" } else { " * " });
            self.number(factor, Level::Prefix);
        }
    }

    fn conditional(&mut self, mut term: Term) {
        let mut keyword = "if ";
        while let (Op::If, &[condition, then, other]) = self.split(term) {
            self.out.text(keyword);
            self.loosely(condition);
            self.out.text(" then ");
            self.loosely(then);
            self.out.gap(" ");
            (keyword, term) = ("elseif ", other);
            if self.store.bare(term) != term {
                break;
            }
        }
        self.out.text("else ");
        self.loosely(term);
        self.out.text(" endif");
    }

    fn application(&mut self, call: Term, name: Term, arguments: Term) {
        let Some(id) = self.evaluator.functions.called_by(call, Op::Apply, self.store) else {
            return self.call("apply", &[name, arguments]);
        };
        let function = &self.evaluator.model.functions[id];
        let name = self.functions.get(&id).cloned().unwrap_or_else(|| identifier(&function.name));
        let given = items_of(arguments, self.store).into_iter().zip(&function.parameter_types);
        let arguments: Vec<_> =
            given.filter(|(_, declared)| named(**declared, self.store).0 != "path").map(|pair| pair.0).collect();
        if arguments.is_empty() && self.evaluator.functions.callees[id].variable.is_none() {
            return self.out.text(&format!("{name}()"));
        }
        self.call(&name, &arguments);
    }

    pub(super) fn call(&mut self, name: &str, arguments: &[Term]) {
        self.out.text(name);
        match *arguments {
            [] => {}
            [only] if self.is_loop(only) => self.generator_call(only),
            _ => self.listed(["(", ")"], arguments.iter().copied(), Self::loosely),
        }
    }
}
