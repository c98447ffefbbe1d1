//! The files of a model, and places in them.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use rewrite_engine::Location;

use crate::Diagnostic;

/// A range of bytes, counted through all the files in the order in which they were added.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(start: u32, end: u32) -> Self {
        Span { start, end }
    }
}

#[derive(Clone, Debug)]
struct File {
    name: String,
    text: Arc<str>,
    start: u32,
    is_library: bool,
}

/// The decoded text of every file read, and the meaning of each [`Location`].
#[derive(Clone, Debug, Default)]
pub struct Sources {
    files: Vec<File>,
    spans: Vec<Span>,
}

/// What a [`Location`] stands for.
#[derive(Clone, Debug)]
pub struct Place<'a> {
    /// The name of the file, as the user gave it.
    pub name: &'a str,
    /// The whole text of the file.
    pub text: &'a str,
    /// The bytes of `text` that the location covers.
    pub range: Range<usize>,
    /// Whether the file belongs to the model library, and so is not the user's.
    pub is_library: bool,
}

impl Place<'_> {
    /// The line and the column at which the place starts, each counted from 1.
    pub fn line_and_column(&self) -> (usize, usize) {
        let before = &self.text[..self.text.floor_char_boundary(self.range.start)];
        let line_start = before.rfind('\n').map_or(0, |newline| newline + 1);
        (before.matches('\n').count() + 1, before[line_start..].chars().count() + 1)
    }
}

impl Sources {
    /// Adds a file, and returns the offset of its first byte.
    pub(crate) fn add(&mut self, name: &str, text: Arc<str>, is_library: bool) -> Result<u32, Diagnostic> {
        // The gap of one byte gives the end of each file an offset of its own.
        let start = self.files.last().map_or(0, |last| last.start + last.text.len() as u32 + 1);
        if start as usize + text.len() >= u32::MAX as usize {
            return Err(Diagnostic::new(format!("{name} takes the input past the limit of 4 GB")));
        }
        self.files.push(File { name: name.to_owned(), text, start, is_library });
        Ok(start)
    }

    pub(crate) fn location(&mut self, span: Span) -> Location {
        self.spans.push(span);
        Location(self.spans.len() as u32 - 1)
    }

    /// The file and the bytes that a location stands for.
    pub fn place(&self, location: Location) -> Option<Place<'_>> {
        self.place_of(*self.spans.get(location.0 as usize)?)
    }

    pub(crate) fn place_of(&self, span: Span) -> Option<Place<'_>> {
        let file = &self.files[self.files.partition_point(|file| file.start <= span.start).checked_sub(1)?];
        let offset = |position: u32| ((position - file.start) as usize).min(file.text.len());
        let range = offset(span.start)..offset(span.end.max(span.start));
        Some(Place { name: &file.name, text: &file.text, range, is_library: file.is_library })
    }

    /// A location as `file:line:column`.
    pub fn describe(&self, location: Location) -> Option<String> {
        self.describe_span(*self.spans.get(location.0 as usize)?)
    }

    pub(crate) fn describe_span(&self, span: Span) -> Option<String> {
        let place = self.place_of(span)?;
        let (line, column) = place.line_and_column();
        Some(format!("{}:{line}:{column}", place.name))
    }
}

/// Reads a text file however an editor saved it: see [`decode`].
pub fn read_text(path: &Path) -> Result<String, Diagnostic> {
    let bytes = std::fs::read(path);
    bytes.map(decode).map_err(|cause| Diagnostic::new(format!("cannot read {}: {cause}", path.display())))
}

/// Decodes UTF-8, UTF-16 or Windows-1252, with or without a byte-order mark.
///
/// Every line ends in `\n` afterwards, and no-break spaces have become plain ones.
pub fn decode(bytes: Vec<u8>) -> String {
    let encoding = Encoding::for_bom(&bytes).map(|(encoding, _)| encoding).or_else(|| unmarked_utf16(&bytes));
    let mut text = match encoding {
        Some(encoding) => encoding.decode_with_bom_removal(&bytes).0.into_owned(),
        None => String::from_utf8(bytes).unwrap_or_else(|error| WINDOWS_1252.decode(error.as_bytes()).0.into_owned()),
    };
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    if !text.is_ascii() {
        // Files that were joined together can hold a byte-order mark anywhere.
        text = text.replace(['\u{a0}', '\u{2007}', '\u{202f}', '\u{feff}'], " ");
    }
    text
}

/// Text that is mostly ASCII has a zero in every other byte of its UTF-16 form.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let sample = &bytes[..bytes.len().min(512)];
    let zeros = |first: usize| sample.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    [(1, UTF_16LE), (0, UTF_16BE)].into_iter().find(|&(first, _)| zeros(first) * 4 > sample.len()).map(|found| found.1)
}

#[cfg(test)]
mod tests {
    use super::decode;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let saved = "% caf\u{e9}\r\nint:\u{a0}n;\r";
        let utf16 = |bytes: fn(u16) -> [u8; 2]| saved.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
        let forms = [
            saved.as_bytes().to_vec(),
            [b"\xef\xbb\xbf", saved.as_bytes()].concat(),
            saved.chars().map(|character| character as u8).collect(),
            utf16(u16::to_le_bytes),
            utf16(u16::to_be_bytes),
            [vec![0xff, 0xfe], utf16(u16::to_le_bytes)].concat(),
            [vec![0xfe, 0xff], utf16(u16::to_be_bytes)].concat(),
        ];
        for bytes in forms {
            assert_eq!(decode(bytes), "% caf\u{e9}\nint: n;\n");
        }
    }
}
