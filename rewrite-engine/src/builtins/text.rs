//! Strings.

use std::fmt::{self, Write};

use super::{Function, Outcome};
use crate::{Store, Term, View};

pub(super) const FUNCTIONS: &[(&str, usize, Function)] = &[
    ("$concat", 1, |store, x| store.list_items(x[0]).map_or(Ok(None), |parts| concatenate(store, &parts, false))),
    ("$show", 1, |store, x| concatenate(store, x, true)),
    ("$characters", 1, characters),
];

/// A string that doubles at each step would fill the memory long before any other limit is reached.
const MOST_BYTES: usize = 1 << 24;

struct Bounded(String);

impl Write for Bounded {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        if self.0.len() + text.len() > MOST_BYTES {
            return Err(fmt::Error);
        }
        self.0.write_str(text)
    }
}

fn concatenate(store: &mut Store, parts: &[Term], quote_strings: bool) -> Outcome {
    let mut text = Bounded(String::new());
    let written = parts.iter().try_for_each(|&part| match store.view(part) {
        View::Str(string) if !quote_strings => text.write_str(string),
        _ => write!(text, "{}", store.display(part)),
    });
    written.map_err(|_| format!("a string reached the limit of {MOST_BYTES} bytes"))?;
    Ok(Some(store.string(&text.0)))
}

fn characters(store: &mut Store, arguments: &[Term]) -> Outcome {
    let View::Str(text) = store.view(arguments[0]) else { return Ok(None) };
    let letters: Vec<char> = text.chars().collect();
    let letters: Vec<Term> = letters.into_iter().map(|letter| store.string(letter.encode_utf8(&mut [0; 4]))).collect();
    Ok(Some(store.list(&letters)))
}
