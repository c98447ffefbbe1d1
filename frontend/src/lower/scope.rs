//! What is in sight at a place in an expression, and the paths that tell local variables apart.

use rewrite_engine::{Symbol, Term};

use super::generics::Generics;
use super::type_insts::Declared;
use super::{Lowerer, Result, Typed};
use crate::sources::Span;
use crate::syntax::ast::ExprId;

/// The context of one item, or of one function's body.
#[derive(Default)]
pub struct Scope {
    /// Innermost last.
    pub locals: Vec<Local>,
    /// What the type variables stand for. A signature has none yet.
    pub generics: Option<Generics>,
    /// The library sees none of the model's names.
    pub is_library: bool,
    /// In an output item every variable has its value, and so counts as fixed.
    pub is_output: bool,
    /// The variables of the enclosing generators, outermost first.
    pub loops: Vec<Term>,
    /// The hidden parameter that holds the path to the current call.
    pub caller: Option<Term>,
    /// How many paths have been made in this scope.
    pub paths: usize,
    pub mentions_variables: bool,
    /// The literal in which `_` has the declared type of the elements, and that type.
    pub blanks: Option<(ExprId, Declared)>,
    pub depth: usize,
}

/// A parameter of a function, a generator's variable or an item of a `let`.
pub struct Local {
    pub name: Symbol,
    pub value: Typed,
    /// Set at each mention.
    pub is_mentioned: bool,
}

impl Lowerer<'_> {
    /// Runs a step in a scope of its own, and returns that too.
    pub(super) fn within<T>(&mut self, scope: Scope, step: impl FnOnce(&mut Self) -> Result<T>) -> Result<(T, Scope)> {
        let outer = std::mem::replace(&mut self.scope, scope);
        let result = stacker::maybe_grow(256 << 10, 4 << 20, || step(self));
        let inner = std::mem::replace(&mut self.scope, outer);
        Ok((result?, inner))
    }

    /// A new engine variable for a declaration.
    pub(super) fn fresh(&mut self, name: Symbol, span: Span) -> Term {
        let name = self.name(name).to_owned();
        let variable = self.store().fresh_variable(&name);
        self.locate(variable, span)
    }

    pub(super) fn bind(&mut self, name: Symbol, value: Typed) {
        self.scope.locals.push(Local { name, value, is_mentioned: false });
    }

    /// Refuses a name that the locals from `first` on have already.
    pub(super) fn require_new(&self, name: Symbol, span: Span, first: usize) -> Result<()> {
        if name != Symbol::ANONYMOUS && self.scope.locals[first..].iter().any(|local| local.name == name) {
            return Err(self.error(span, format!("`{}` is declared twice", self.name(name))));
        }
        Ok(())
    }

    /// The path of the current place, innermost first: a new number, the enclosing loops, the caller's path.
    pub(super) fn path(&mut self) -> Term {
        self.sites += 1;
        self.scope.paths += 1;
        self.scope.mentions_variables = true;
        let mut steps = vec![self.reader.store.int(self.sites)];
        steps.extend(self.scope.loops.iter().rev());
        steps.extend(self.scope.caller);
        self.reader.store.list(&steps)
    }
}
