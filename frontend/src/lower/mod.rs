//! Name resolution, type checking and lowering to terms, in one walk over the syntax tree.
//!
//! Items may come in any order, so a declaration is lowered when it is first mentioned, and a function when it is
//! first called with given types. Each step returns a [`Typed`] term, in which overloading has been resolved and
//! every coercion is explicit. Nothing is evaluated or simplified.

mod annotations;
mod arrays;
mod assignments;
mod calls;
mod coercions;
mod comprehensions;
mod declarations;
mod definitions;
mod enums;
mod expressions;
mod generics;
mod instances;
mod items;
mod json;
mod names;
mod operators;
mod optional;
mod overloads;
mod scope;
mod sets;
#[cfg(test)]
mod tests;
mod type_insts;
mod types;

use rewrite_engine::{Location, Store, Symbol, Term, View};
use rustc_hash::FxHashSet;

use crate::read::{Library, Program, Reader};
use crate::sources::Span;
use crate::syntax::ast::{Expr, ExprId, List};
use crate::syntax::too_deep;
use crate::{Diagnostic, Input, Model};
pub use assignments::read_assignments;
use declarations::Declarations;
use instances::Instances;
use overloads::Overloads;
use scope::Scope;
use types::{MOST_DEPTH, MOST_PARTS, Type};

type Result<T> = std::result::Result<T, Diagnostic>;

/// Reads a model and its data, checks their types, and builds their terms in `store`.
///
/// ```
/// use spelter_frontend::{Input, Source, load};
///
/// let text = Source::text("model.mzn", "var 1..3: x; solve maximize x;");
/// let model = load(Input::new(&text, &[]), &mut rewrite_engine::Store::new()).unwrap();
/// assert_eq!(model.variables[0].name, "x");
/// ```
pub fn load(input: Input, store: &mut Store) -> Result<Model> {
    let mut reader = Reader::new(store, input.nesting_limit);
    let library = Library::new(input.library);
    let program = Program::read(&input, &library, &mut reader)?;
    Lowerer::new(reader, library, program.is_flat).model(program)
}

/// A lowered expression.
#[derive(Clone, Debug)]
struct Typed {
    term: Term,
    ty: Type,
}

impl Typed {
    fn new(term: Term, ty: Type) -> Self {
        Typed { term, ty }
    }
}

/// The state of the walk. Each file of this module adds the methods for one part of the language.
struct Lowerer<'a> {
    reader: Reader<'a>,
    library: Library<'a>,
    declarations: Declarations,
    overloads: Overloads,
    instances: Instances,
    scope: Scope,
    /// How many places have been numbered for the paths of local variables.
    sites: i64,
    is_flat: bool,
    ignored_annotations: FxHashSet<Symbol>,
    warnings: Vec<Diagnostic>,
}

impl<'a> Lowerer<'a> {
    fn new(reader: Reader<'a>, library: Library<'a>, is_flat: bool) -> Self {
        Lowerer {
            reader,
            library,
            declarations: Declarations::default(),
            overloads: Overloads::default(),
            instances: Instances::default(),
            scope: Scope::default(),
            sites: 0,
            is_flat,
            ignored_annotations: FxHashSet::default(),
            warnings: Vec::new(),
        }
    }

    fn store(&mut self) -> &mut Store {
        self.reader.store
    }

    fn term(&mut self, functor: &str, arguments: &[Term]) -> Term {
        self.store().call(functor, arguments)
    }

    fn int(&mut self, value: usize) -> Term {
        self.store().int(value as i64)
    }

    /// `1..count`
    fn first_integers(&mut self, count: usize) -> Term {
        let ends = [self.int(1), self.int(count)];
        self.term("..", &ends)
    }

    fn name(&self, symbol: Symbol) -> &str {
        self.reader.store.name(symbol)
    }

    fn spell(&self, ty: &Type) -> String {
        ty.spelling(self.reader.store)
    }

    fn get(&self, id: ExprId) -> Expr {
        self.reader.ast.get(id)
    }

    fn span(&self, id: ExprId) -> Span {
        self.reader.ast.span(id)
    }

    /// A copy of a list, since lowering its items may parse more of the library.
    fn list(&self, list: List) -> smallvec::SmallVec<[ExprId; 4]> {
        self.reader.ast.list(list).into()
    }

    fn location(&mut self, span: Span) -> Location {
        self.reader.sources.location(span)
    }

    /// Records where a term stands. Constants are shared by all their uses, and so have no one place. Nor do the
    /// library's terms: what goes wrong there is reported at the user's call.
    fn locate(&mut self, term: Term, span: Span) -> Term {
        let is_constant = matches!(self.reader.store.view(term), View::Int(_) | View::Float(_))
            || term == Term::TRUE
            || term == Term::FALSE;
        if !is_constant && !self.scope.is_library && self.reader.store.location(term).is_none() {
            let location = self.location(span);
            self.store().locate(term, location);
        }
        term
    }

    fn error(&self, span: Span, message: impl Into<String>) -> Diagnostic {
        self.reader.error(span, message)
    }

    fn unsupported(&self, span: Span, feature: &str) -> Diagnostic {
        self.error(span, format!("{feature} are not supported"))
    }

    fn require_small(&self, ty: &Type, span: Span) -> Result<()> {
        if ty.is_within_limits() {
            return Ok(());
        }
        Err(self.error(span, format!("this type is past the limit of {MOST_DEPTH} levels and {MOST_PARTS} parts")))
    }

    /// Runs one level of the recursion, on a new piece of stack if need be.
    fn nested<T>(&mut self, span: Span, level: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.scope.depth >= self.reader.nesting_limit && !self.scope.is_library {
            return Err(too_deep(&self.reader.sources, span, self.reader.nesting_limit));
        }
        self.scope.depth += 1;
        let result = stacker::maybe_grow(256 << 10, 4 << 20, || level(self));
        self.scope.depth -= 1;
        result
    }
}
