//! Errors, warnings and notes at a place in the model.

use rewrite_engine::{Location, Store, Term, View};
use spelter_frontend::Diagnostic;

use super::{Call, ModelHost, Reply, text, truth};

/// An expression in a message is cut to this many characters.
const EXCERPT: usize = 120;

impl ModelHost {
    pub fn diagnostic(&self, at: Option<Location>, message: impl Into<String>) -> Diagnostic {
        Diagnostic::at(&self.evaluator.model().sources, at, message)
    }

    /// Keeps a warning or a note for the user, unless it has been said of that place before.
    pub fn say(&mut self, note: Diagnostic) {
        let is_same = |known: &Diagnostic| (known.message(), known.position()) == (note.message(), note.position());
        if !self.notes.iter().any(is_same) {
            self.notes.push(note);
        }
    }

    pub fn take_notes(&mut self) -> Vec<Diagnostic> {
        self.evaluator.take_warnings().into_iter().for_each(|warning| self.say(warning));
        let first = std::mem::replace(&mut self.notes_taken, self.notes.len());
        self.notes[first..].to_vec()
    }

    /// A term as the model would write it, and short enough for a message.
    pub fn excerpt(&mut self, term: Term, store: &mut Store) -> String {
        let text = self.evaluator.print_expression(term, store);
        match text.char_indices().nth(EXCERPT) {
            Some((end, _)) => format!("{}...", &text[..end]),
            None => text,
        }
    }

    /// The variable of the model that a rule declared this one after.
    fn original(&self, term: Term, store: &Store) -> Term {
        let source = self.stands_for.get(&term).filter(|source| matches!(store.view(**source), View::Var(_)));
        source.copied().unwrap_or(term)
    }

    /// Where a term stands or, for a variable, where it is declared.
    fn place(&self, term: Term, store: &Store) -> Option<Location> {
        let term = self.original(term, store);
        let declared = self.evaluator.model().variables.iter().find(|variable| variable.term == term);
        declared.map(|variable| variable.location).or_else(|| store.location(term))
    }
}

impl Call<'_> {
    pub(super) fn message(&mut self, subject: Term, parts: Term, help: Term) -> Diagnostic {
        let mut message = String::new();
        for part in self.store.list_items(parts).unwrap_or_else(|| vec![parts]) {
            match self.store.view(part) {
                View::Str(text) => message += text,
                _ => message += &self.host.excerpt(self.host.original(part, self.store), self.store),
            }
        }
        let diagnostic = self.host.diagnostic(self.host.place(subject, self.store).or(self.at), message);
        match text(help, self.store) {
            Some("") | None => diagnostic,
            Some(help) => diagnostic.with_help(help),
        }
    }

    pub(super) fn warn(&mut self, subject: Term, parts: Term, help: Term) -> Reply {
        let warning = self.message(subject, parts, help).warning();
        self.host.say(warning);
        truth(true)
    }
}
