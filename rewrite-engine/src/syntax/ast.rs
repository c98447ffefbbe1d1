//! Rules as they were written.

use std::borrow::Cow;
use std::ops::Range;

use smallvec::SmallVec;

use crate::{Store, Symbol, Term, deep};

/// A term of a rule, with its place in the file.
#[derive(Debug)]
pub struct Expr {
    /// What it is.
    pub kind: ExprKind,
    /// Its bytes in the file.
    pub span: Range<usize>,
}

/// The forms of an [`Expr`].
#[derive(Clone, Debug)]
pub enum ExprKind {
    /// An integer.
    Int(i64),
    /// A float.
    Float(f64),
    /// A string.
    Str(Cow<'static, str>),
    /// A variable of the rule. Each `_` is a different one.
    Var(Cow<'static, str>),
    /// A functor and its arguments. All sugar is gone: a list is made of `[|]` and `[]`, and `::`, `@`, `:=` and `^`
    /// are functors too. A chain of `/\`, `\/`, `+`, `*` or `::` is one node, unless brackets divide it.
    App(Cow<'static, str>, Cow<'static, [Expr]>),
}

impl Expr {
    pub(crate) fn app(name: impl Into<Cow<'static, str>>, arguments: Vec<Expr>, span: Range<usize>) -> Expr {
        Expr { kind: ExprKind::App(name.into(), arguments.into()), span }
    }

    /// The functor and arguments, if this is an atom or a compound term.
    pub fn as_app(&self) -> Option<(&str, &[Expr])> {
        match &self.kind {
            ExprKind::App(name, arguments) => Some((name, arguments)),
            _ => None,
        }
    }

    /// The name, if this is a variable.
    pub fn as_var(&self) -> Option<&str> {
        match &self.kind {
            ExprKind::Var(name) => Some(name),
            _ => None,
        }
    }

    /// The operands of a nest of `operator`, from left to right; any other term is its own only operand.
    pub fn operands(&self, operator: &str) -> Vec<&Expr> {
        let (mut operands, mut pending) = (Vec::new(), SmallVec::<[&Expr; 16]>::from_slice(&[self]));
        while let Some(next) = pending.pop() {
            match next.as_app() {
                Some((name, nested)) if name == operator && !nested.is_empty() => pending.extend(nested.iter().rev()),
                _ => operands.push(next),
            }
        }
        operands
    }

    /// This term and all its subterms, parents first and from left to right.
    pub fn subterms(&self) -> impl Iterator<Item = &Expr> {
        let mut pending = SmallVec::<[&Expr; 16]>::from_slice(&[self]);
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            for argument in next.as_app().map_or(&[][..], |(_, arguments)| arguments).iter().rev() {
                pending.push(argument);
            }
            Some(next)
        })
    }

    /// Builds the term without rewriting it. Variables become the store's [named ones](Store::named_variable).
    pub fn to_term(&self, store: &mut Store) -> Term {
        let (name, arguments) = match &self.kind {
            ExprKind::Int(value) => return store.int(*value),
            ExprKind::Float(value) => return store.float(*value),
            ExprKind::Str(text) => return store.string(text),
            ExprKind::Var(name) if name == "_" => return store.fresh_variable(""),
            ExprKind::Var(name) => return store.named_variable(name),
            ExprKind::App(name, arguments) => (&**name, &**arguments),
        };
        let functor = store.symbol(name);
        let annotated = name == "::" && !arguments.is_empty();
        let parts: Vec<Term> = deep(|| {
            if annotated || store.is_ac(functor) && !arguments.is_empty() {
                self.operands(name).into_iter().map(|operand| operand.to_term(store)).collect()
            } else {
                arguments.iter().map(|argument| argument.to_term(store)).collect()
            }
        });
        match (name, arguments) {
            ("::", []) => store.app(Symbol::ANNOTATIONS, &[]),
            ("::", _) => store.annotate_all(parts[0], &parts[1..]),
            ("^", [variable]) if variable.as_var().is_some() => parts[0],
            _ => store.app(functor, &parts),
        }
    }
}

impl Clone for Expr {
    fn clone(&self) -> Self {
        Expr { kind: deep(|| self.kind.clone()), span: self.span.clone() }
    }
}

/// A long list is a deep term, so dropping must not recurse.
impl Drop for Expr {
    fn drop(&mut self) {
        let ExprKind::App(_, Cow::Owned(arguments)) = &mut self.kind else { return };
        while let Some(mut argument) = arguments.pop() {
            if let ExprKind::App(_, Cow::Owned(nested)) = &mut argument.kind {
                arguments.append(nested);
            }
        }
    }
}

/// The arrow of a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RuleKind {
    /// `<=>`: the body replaces the head.
    Rewrite,
    /// `==>`: the body joins the head, once for each match.
    Propagate,
    /// `<==>`: an equivalence for saturation, which normalising ignores.
    Equivalence,
}

/// `name @ Context \ Head <=> Guard | Body.`
#[derive(Clone, Debug)]
pub struct Rule {
    /// The name before `@`.
    pub name: Option<Cow<'static, str>>,
    /// The comment lines directly above, without their `%`.
    pub doc: String,
    /// Its file, as an index into [`Program::files`](super::Program::files).
    pub file: usize,
    /// Its first line, counted from 1.
    pub line: usize,
    /// Its bytes in the file.
    pub span: Range<usize>,
    /// Its arrow.
    pub kind: RuleKind,
    /// What must hold where the head stands.
    pub context: Option<Expr>,
    /// What it rewrites.
    pub head: Expr,
    /// A conjunction of tests and bindings.
    pub guard: Option<Expr>,
    /// What it writes.
    pub body: Expr,
}

/// `pragma name(Arguments).`
#[derive(Clone, Debug)]
pub struct Pragma {
    /// Such as `ac` or `test`.
    pub name: Cow<'static, str>,
    /// The arguments, unevaluated.
    pub arguments: Cow<'static, [Expr]>,
    /// Its file, as an index into [`Program::files`](super::Program::files).
    pub file: usize,
    /// Its first line, counted from 1.
    pub line: usize,
    /// Its bytes in the file.
    pub span: Range<usize>,
}

pub(crate) enum Clause {
    Rule(Box<Rule>),
    Import(Expr),
    Pragma(Expr, Range<usize>),
}
