//! Data in MiniZinc's JSON form. What a value means depends on the declared type, so the entries wait for that.

use std::fmt;

use rewrite_engine::Symbol;
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::Value;

use super::Reader;
use crate::sources::Span;
use crate::{Diagnostic, Source};

/// One member of the object in a JSON file.
pub struct JsonEntry {
    pub name: Symbol,
    /// Where the name stands.
    pub span: Span,
    pub value: Value,
}

/// Keeps the members that share a name, of which a map would silently drop all but one.
struct Members;

impl<'de> Visitor<'de> for Members {
    type Value = Vec<(String, Value)>;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("an object with a member for each parameter")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        std::iter::from_fn(|| map.next_entry().transpose()).collect()
    }
}

impl Reader<'_> {
    pub(super) fn json_entries(&mut self, source: &Source) -> Result<Vec<JsonEntry>, Diagnostic> {
        let (text, start) = self.open(source)?;
        let mut parser = serde_json::Deserializer::from_str(&text);
        let members = parser.deserialize_map(Members).and_then(|members| parser.end().map(|()| members));
        let members = members.map_err(|error| self.json_error(&text, start, &error))?;
        let mut searched = 0;
        let entries = members.into_iter().map(|(name, value)| {
            let key = format!("\"{name}\"");
            let mut places = text[searched..].match_indices(&key).map(|(at, _)| searched + at + key.len());
            let found = places.find(|&end| text[end..].trim_start().starts_with(':'));
            searched = found.unwrap_or(searched);
            let end = start + searched as u32;
            let span = Span::new(if found.is_some() { end - key.len() as u32 } else { end }, end);
            JsonEntry { name: self.store.symbol(&name), span, value }
        });
        Ok(entries.collect())
    }

    fn json_error(&self, text: &str, start: u32, error: &serde_json::Error) -> Diagnostic {
        let line_start: usize = text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
        let at = text.floor_char_boundary(line_start + error.column().saturating_sub(1));
        let reason = error.to_string();
        let (before, after) = text.split_at(at);
        let reason = match after.chars().next() {
            Some(quote @ ('“' | '”' | '„')) => format!("`{quote}` is a typographic quote; write a plain `\"`"),
            Some('0'..='9')
                if before.strip_suffix(',').is_some_and(|it| it.ends_with(|c: char| c.is_ascii_digit())) =>
            {
                "this looks like a decimal comma; write a decimal point".to_owned()
            }
            _ => reason.split(" at line ").next().unwrap_or_default().to_owned(),
        };
        self.error(Span::new(start + at as u32, start + at as u32 + 1), format!("invalid JSON: {reason}"))
    }
}
