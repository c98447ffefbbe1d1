//! Reading files: the model with what it includes, its data, and the parts of the library that it uses.

mod json;
mod library;
mod program;

use std::sync::Arc;

use rewrite_engine::Store;

use crate::sources::Span;
use crate::syntax::Text;
use crate::syntax::ast::{Ast, ExprId, Item};
use crate::{Diagnostic, Source, Sources, read_text};
pub use json::JsonEntry;
pub use library::Library;
pub use program::Program;

/// Parses texts into one syntax tree.
pub struct Reader<'a> {
    pub sources: Sources,
    pub ast: Ast,
    pub store: &'a mut Store,
    pub nesting_limit: usize,
}

impl<'a> Reader<'a> {
    pub fn new(store: &'a mut Store, nesting_limit: usize) -> Self {
        Reader { sources: Sources::default(), ast: Ast::default(), store, nesting_limit }
    }

    pub fn error(&self, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::at_span(&self.sources, span, message)
    }

    /// Adds a text to the sources, and returns it with its offset among them.
    fn open(&mut self, source: &Source) -> Result<(Arc<str>, u32), Diagnostic> {
        let text: Arc<str> = match source {
            Source::File(path) => read_text(path)?.into(),
            Source::Text { text, .. } => crate::decode(text.as_bytes().to_vec()).into(),
        };
        let start = self.sources.add(&source.path().to_string_lossy(), text.clone(), false)?;
        Ok((text, start))
    }

    /// The items of a model or of a `.dzn` file.
    pub fn items(&mut self, source: &Source) -> Result<Vec<Item>, Diagnostic> {
        let (text, start) = self.open(source)?;
        self.items_at(&text, start)
    }

    fn items_at(&mut self, text: &str, start: u32) -> Result<Vec<Item>, Diagnostic> {
        Text { sources: &self.sources, text, start, nesting_limit: self.nesting_limit }.items(&mut self.ast, self.store)
    }

    fn expression(&mut self, source: &Source) -> Result<ExprId, Diagnostic> {
        let (text, start) = self.open(source)?;
        let text = Text { sources: &self.sources, text: &text, start, nesting_limit: self.nesting_limit };
        text.expression(&mut self.ast, self.store)
    }
}
