//! How a rule uses each of its variables, which decides what it matches among the operands of an AC term.

use crate::builtins::TypeTest;
use crate::{Expr, ExprKind, Rule, Store, deep};

#[derive(Clone, Copy, Default)]
pub(super) struct Usage {
    /// Occurrences in the head, the context and the patterns of the guard.
    pub in_patterns: u32,
    /// Whether the head or the context binds it other than as an operand of a nested AC term.
    pub stands_alone: bool,
    /// Whether a guard computes with it.
    pub in_guard: bool,
    pub in_body: u32,
    /// Whether it must be one operand, by `term(X)` or a test of its type.
    pub single: bool,
    /// A test of its type, made as soon as it is bound.
    pub test: Option<TypeTest>,
}

impl Usage {
    /// Whether its value cannot make the rule fail.
    pub fn is_unconstrained(&self) -> bool {
        self.in_patterns <= 1 && !self.in_guard && self.test.is_none()
    }

    pub fn is_needed(&self) -> bool {
        !self.is_unconstrained() || self.in_body > 0
    }
}

pub(super) enum Guard<'a> {
    Test(&'a Expr),
    Bind { pattern: &'a Expr, value: &'a Expr },
}

pub(super) struct Variables<'a> {
    usages: Vec<(&'a str, Usage)>,
    /// What is left of the guard once `term` and the tests of types are taken out.
    pub guards: Vec<Guard<'a>>,
}

impl<'a> Variables<'a> {
    pub fn of(rule: &'a Rule, store: &Store) -> Self {
        let mut variables = Variables { usages: Vec::new(), guards: Vec::new() };
        let head = match rule.head.as_app() {
            Some((name, [_, ..])) if is_ac(name, store) && name != "::" => rule.head.operands(name),
            _ => vec![&rule.head],
        };
        let context = rule.context.iter().flat_map(|context| context.operands("/\\"));
        head.into_iter().chain(context).for_each(|pattern| variables.note_pattern(pattern, true, store));
        let guards: Vec<&Expr> = rule.guard.iter().flat_map(|guard| guard.operands("/\\")).collect();
        for guard in &guards {
            if let Some((":=", [pattern, _])) = guard.as_app() {
                for_each_variable(pattern, &mut |name| variables.entry(name).in_patterns += 1);
            }
        }
        guards.into_iter().for_each(|guard| variables.note_guard(guard));
        for_each_variable(&rule.body, &mut |name| variables.entry(name).in_body += 1);
        variables
    }

    pub fn usage(&self, name: &str) -> Usage {
        self.usages.iter().find(|known| known.0 == name).map_or(Usage::default(), |known| known.1)
    }

    /// Every variable's name, in order of first occurrence.
    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        self.usages.iter().map(|known| known.0)
    }

    fn entry(&mut self, name: &'a str) -> &mut Usage {
        let position = self.usages.iter().position(|known| known.0 == name).unwrap_or_else(|| {
            self.usages.push((name, Usage::default()));
            self.usages.len() - 1
        });
        &mut self.usages[position].1
    }

    fn note_pattern(&mut self, pattern: &'a Expr, stands_alone: bool, store: &Store) {
        match &pattern.kind {
            ExprKind::Var(name) if name != "_" => {
                let usage = self.entry(name);
                usage.in_patterns += 1;
                usage.stands_alone |= stands_alone;
            }
            ExprKind::App(name, arguments) if !arguments.is_empty() && named_variable(pattern).is_none() => {
                deep(|| {
                    let ac = is_ac(name, store);
                    for (position, argument) in arguments.iter().enumerate() {
                        self.note_pattern(argument, !ac || name == "::" && position == 0, store);
                    }
                })
            }
            _ => {}
        }
    }

    fn note_guard(&mut self, guard: &'a Expr) {
        if let Some((test, [argument])) = guard.as_app()
            && let Some(name) = argument.as_var().filter(|name| self.usage(name).in_patterns > 0)
        {
            let (usage, type_test) = (self.entry(name), TypeTest::named(test));
            if test == "term" || type_test.is_some() && usage.test.is_none() {
                usage.single = true;
                usage.test = usage.test.or(type_test);
                return;
            }
        }
        let (guard, computed) = match guard.as_app() {
            Some((":=", [pattern, value])) => (Guard::Bind { pattern, value }, value),
            _ => (Guard::Test(guard), guard),
        };
        for_each_variable(computed, &mut |name| self.entry(name).in_guard = true);
        self.guards.push(guard);
    }
}

pub(super) fn is_ac(name: &str, store: &Store) -> bool {
    name == "::" || name.starts_with(['&', '~']) || store.find_symbol(name).is_some_and(|symbol| store.is_ac(symbol))
}

/// The name in `^Name`, which is an object variable and not one of the rule's.
pub(super) fn named_variable(term: &Expr) -> Option<&str> {
    match term.as_app() {
        Some(("^", [variable])) => variable.as_var(),
        _ => None,
    }
}

/// Visits each occurrence of a variable of the rule other than `_`.
pub(super) fn for_each_variable<'a>(term: &'a Expr, visit: &mut impl FnMut(&'a str)) {
    match &term.kind {
        ExprKind::Var(name) if name != "_" => visit(name),
        ExprKind::App(_, arguments) if !arguments.is_empty() && named_variable(term).is_none() => {
            deep(|| arguments.iter().for_each(|argument| for_each_variable(argument, visit)));
        }
        _ => {}
    }
}
