//! Prints terms in the syntax of the rule language, with AC operands in canonical order.

use std::fmt::{self, Display, Formatter, Write};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::operators::{self, ANNOTATION, ARGUMENT, Associativity, NEGATION};
use crate::order::Order;
use crate::{Store, Symbol, Term, VarId, View, deep};

impl Store {
    /// The term as text. Variables that share a name, or have none, are told apart by a number.
    ///
    /// A precision, as in `{:.80}`, cuts the text short after that many characters.
    pub fn display(&self, term: Term) -> impl Display + '_ {
        Shown { store: self, term }
    }
}

struct Shown<'a> {
    store: &'a Store,
    term: Term,
}

impl Display for Shown<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let store = self.store;
        let mut out = Clipped { room: out.precision().unwrap_or(usize::MAX), clipped: false, out };
        let mut printer = Printer { store, order: Order::new(store), whole: self.term, owners: None, out: &mut out };
        let result = printer.term(self.term, ARGUMENT);
        if out.clipped { out.out.write_str("...") } else { result }
    }
}

/// Fails once it is full, which stops the printer.
struct Clipped<'a, 'b> {
    out: &'a mut Formatter<'b>,
    room: usize,
    clipped: bool,
}

impl Write for Clipped<'_, '_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        if text.len() > self.room {
            self.out.write_str(&text[..text.floor_char_boundary(self.room)])?;
            self.clipped = true;
            return Err(fmt::Error);
        }
        self.room -= text.len();
        self.out.write_str(text)
    }
}

/// For each name, the oldest variable of that name in the term: it alone is printed without a number.
fn name_owners(store: &Store, term: Term) -> FxHashMap<Symbol, VarId> {
    let mut owners = FxHashMap::default();
    let mut seen = FxHashSet::default();
    let mut pending = vec![term];
    while let Some(term) = pending.pop() {
        if let View::Var(variable) = store.view(term) {
            let owner = owners.entry(store.variable_symbol(variable)).or_insert(variable);
            *owner = variable.min(*owner);
        }
        pending.extend(
            store.children(term).iter().filter(|&&child| store.children(child).is_empty() || seen.insert(child)),
        );
    }
    owners
}

struct Printer<'a> {
    store: &'a Store,
    order: Order<'a>,
    whole: Term,
    /// Found when the first name is met that several variables have.
    owners: Option<FxHashMap<Symbol, VarId>>,
    out: &'a mut dyn Write,
}

impl Printer<'_> {
    /// Prints a term, in brackets if its priority is above `limit`.
    fn term(&mut self, term: Term, limit: u16) -> fmt::Result {
        deep(|| {
            if self.priority(term) <= limit {
                return self.unbracketed(term);
            }
            self.out.write_char('(')?;
            self.unbracketed(term)?;
            self.out.write_char(')')
        })
    }

    fn priority(&self, term: Term) -> u16 {
        match self.store.view(term) {
            _ if !self.store.annotations(term).is_empty() => ANNOTATION,
            View::App(Symbol::MINUS, &[operand]) if self.can_follow_minus(operand) => NEGATION,
            View::App(functor, arguments) => self.infix(functor, arguments).map_or(0, |(priority, _)| priority),
            _ => 0,
        }
    }

    /// `-1` is a number, and `-(a + b)[i]` an access to a negation.
    fn can_follow_minus(&self, term: Term) -> bool {
        match self.store.view(term) {
            View::Int(_) | View::Float(_) => false,
            View::App(Symbol::BRACKETS, &[array, _, ..]) => {
                matches!(self.store.view(array), View::Var(_)) && self.store.annotations(array).is_empty()
            }
            _ => true,
        }
    }

    fn infix(&self, functor: Symbol, arguments: &[Term]) -> Option<(u16, Associativity)> {
        let binary = arguments.len() == 2 || arguments.len() > 2 && self.store.is_ac(functor);
        operators::infix(self.store.name(functor)).filter(|_| binary)
    }

    fn unbracketed(&mut self, term: Term) -> fmt::Result {
        let store = self.store;
        if !store.annotations(term).is_empty() {
            self.term(store.bare(term), 0)?;
            return self.order.sorted(store.annotations(term)).into_iter().try_for_each(|annotation| {
                self.out.write_str(" :: ")?;
                self.term(annotation, 0)
            });
        }
        match store.view(term) {
            View::Int(value) => write!(self.out, "{value}"),
            View::Float(value) => write!(self.out, "{value:?}"),
            View::Str(text) => self.quoted(text, '"'),
            View::Var(variable) => self.variable(variable),
            View::App(Symbol::CONS, [_, _]) => self.list(term),
            View::App(functor, operands) if store.is_ac(functor) => {
                let operands = self.order.sorted(operands);
                self.application(functor, &operands)
            }
            View::App(functor, arguments) => self.application(functor, arguments),
        }
    }

    fn variable(&mut self, variable: VarId) -> fmt::Result {
        let store = self.store;
        match store.variable_name(variable) {
            "" | "_" => write!(self.out, "_V{}", variable.index()),
            name if self.owns_name(variable) => self.out.write_str(name),
            name => write!(self.out, "{name}_{}", variable.index()),
        }
    }

    fn owns_name(&mut self, variable: VarId) -> bool {
        let (store, whole) = (self.store, self.whole);
        !store.has_namesake(variable)
            || self.owners.get_or_insert_with(|| name_owners(store, whole))[&store.variable_symbol(variable)]
                == variable
    }

    fn application(&mut self, functor: Symbol, arguments: &[Term]) -> fmt::Result {
        if let Some(operator) = self.infix(functor, arguments) {
            return self.operation(functor, operator, arguments);
        }
        match (functor, arguments) {
            (Symbol::BRACKETS, []) => self.out.write_str("[]"),
            (Symbol::ANNOTATIONS, []) => self.out.write_str("::"),
            (Symbol::BRACKETS, [array, indices @ ..]) if !indices.is_empty() => {
                self.term(*array, 0)?;
                self.enclosed('[', indices, ']')
            }
            (Symbol::MINUS, &[operand]) if self.can_follow_minus(operand) => {
                self.out.write_char('-')?;
                self.term(operand, 0)
            }
            (Symbol::COMPREHENSION, &[body, generators]) if self.starts_with_generator(generators) => {
                self.out.write_char('[')?;
                self.term(body, ARGUMENT)?;
                self.out.write_str(" | ")?;
                self.generators(generators)?;
                self.out.write_char(']')
            }
            _ => self.call(functor, arguments),
        }
    }

    fn call(&mut self, functor: Symbol, arguments: &[Term]) -> fmt::Result {
        if arguments.is_empty() && operators::prefix(self.store.name(functor)).is_some() {
            return self.quoted(self.store.name(functor), '\'');
        }
        self.name(functor)?;
        if let &[only] = arguments
            && let View::App(Symbol::COMPREHENSION, &[body, generators]) = self.store.view(only)
            && self.store.annotations(only).is_empty()
            && self.starts_with_generator(generators)
        {
            self.out.write_char('(')?;
            self.generators(generators)?;
            self.out.write_char(')')?;
            return self.enclosed('(', &[body], ')');
        }
        if arguments.is_empty() { Ok(()) } else { self.enclosed('(', arguments, ')') }
    }

    fn operation(&mut self, functor: Symbol, operator: (u16, Associativity), operands: &[Term]) -> fmt::Result {
        let (priority, associativity) = operator;
        let limit = |side| priority - u16::from(associativity != side);
        let name = if functor == Symbol::ANNOTATIONS { "::" } else { self.store.name(functor) };
        let space = if name == ".." { "" } else { " " };
        self.term(operands[0], limit(Associativity::Left))?;
        operands[1..].iter().try_for_each(|&operand| {
            write!(self.out, "{space}{name}{space}")?;
            self.term(operand, limit(Associativity::Right))
        })
    }

    fn enclosed(&mut self, open: char, terms: &[Term], close: char) -> fmt::Result {
        self.out.write_char(open)?;
        self.separated(terms)?;
        self.out.write_char(close)
    }

    fn separated(&mut self, terms: &[Term]) -> fmt::Result {
        terms.iter().enumerate().try_for_each(|(position, &term)| {
            self.out.write_str(if position == 0 { "" } else { ", " })?;
            self.term(term, ARGUMENT)
        })
    }

    fn list(&mut self, list: Term) -> fmt::Result {
        let (items, tail) = self.plain_prefix(list);
        // After a bar, such a tail would read as a generator.
        if matches!(self.store.view(tail), View::App(Symbol::IN, [_, _])) {
            self.out.write_str("'[|]'(")?;
            self.separated(self.store.arguments(list))?;
            return self.out.write_char(')');
        }
        self.out.write_char('[')?;
        self.separated(&items)?;
        self.tail(tail)?;
        self.out.write_char(']')
    }

    /// The leading items, up to a tail that has annotations, which would be lost among them.
    fn plain_prefix(&self, mut list: Term) -> (Vec<Term>, Term) {
        let mut items = Vec::new();
        while let View::App(Symbol::CONS, &[item, tail]) = self.store.view(list)
            && (items.is_empty() || self.store.annotations(list).is_empty())
        {
            items.push(item);
            list = tail;
        }
        (items, list)
    }

    fn tail(&mut self, tail: Term) -> fmt::Result {
        if tail == Term::NIL {
            return Ok(());
        }
        self.out.write_str(" | ")?;
        self.term(tail, ARGUMENT)
    }

    fn starts_with_generator(&self, list: Term) -> bool {
        matches!(self.store.view(list), View::App(Symbol::CONS, &[first, _])
            if matches!(self.store.view(first), View::App(Symbol::IN, [_, _])))
    }

    fn generators(&mut self, list: Term) -> fmt::Result {
        let (generators, tail) = self.plain_prefix(list);
        for (position, generator) in generators.into_iter().enumerate() {
            let (separator, shown) = match self.store.view(generator) {
                View::App(Symbol::WHERE, &[condition]) => (" where ", condition),
                _ => (if position == 0 { "" } else { ", " }, generator),
            };
            self.out.write_str(separator)?;
            self.term(shown, ARGUMENT)?;
        }
        self.tail(tail)
    }

    fn name(&mut self, symbol: Symbol) -> fmt::Result {
        let name = self.store.name(symbol);
        let word = name.strip_prefix('$').unwrap_or(name);
        let is_word = word.starts_with(|first: char| first.is_ascii_lowercase())
            && word.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_');
        if is_word { self.out.write_str(name) } else { self.quoted(name, '\'') }
    }

    fn quoted(&mut self, text: &str, quote: char) -> fmt::Result {
        self.out.write_char(quote)?;
        for letter in text.chars() {
            match letter {
                '\n' => self.out.write_str("\\n"),
                '\t' => self.out.write_str("\\t"),
                '\r' => self.out.write_str("\\r"),
                _ if letter == quote || letter == '\\' => write!(self.out, "\\{letter}"),
                _ => self.out.write_char(letter),
            }?;
        }
        self.out.write_char(quote)
    }
}
