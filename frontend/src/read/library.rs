//! The model library and the table of built-ins, parsed one declaration at a time.
//!
//! A run uses a few of their many hundred functions. Each declaration starts at the left margin, so a glance at the
//! start of each line is enough to index them.

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::Reader;
use crate::Diagnostic;
use crate::sources::Span;
use crate::syntax::ast::{FunctionItem, Item};

const BUILTINS: (&str, &str) = ("builtins.mzn", include_str!("../builtins.mzn"));

/// Room for about as many names as the shipped library has.
const USUAL_NAMES: usize = 800;

/// An index from names to declarations.
pub struct Library<'a> {
    /// The built-ins come first.
    files: Vec<File<'a>>,
    entries: Vec<Entry>,
    by_name: FxHashMap<&'a str, SmallVec<[u32; 4]>>,
}

struct File<'a> {
    name: &'a str,
    text: &'a str,
    /// Its offset among the sources, once it has been added to them.
    start: Option<u32>,
}

struct Entry {
    file: usize,
    range: Range<usize>,
}

/// One overload of a name.
pub struct LibraryItem {
    pub function: Rc<FunctionItem>,
    pub is_builtin: bool,
}

impl<'a> Library<'a> {
    pub fn new(files: &[(&'a str, &'a str)]) -> Self {
        let by_name = FxHashMap::with_capacity_and_hasher(USUAL_NAMES, FxBuildHasher);
        let mut library = Library { files: Vec::new(), entries: Vec::new(), by_name };
        for &(name, text) in [BUILTINS].iter().chain(files).filter(|(name, _)| name.ends_with(".mzn")) {
            library.index(text);
            library.files.push(File { name, text, start: None });
        }
        library
    }

    fn index(&mut self, text: &'a str) {
        let file = self.files.len();
        for offset in [0].into_iter().chain(memchr::memchr_iter(b'\n', text.as_bytes()).map(|end| end + 1)) {
            if let Some(name) = declared_name(&text[offset..]) {
                if let Some(previous) = self.entries.last_mut().filter(|previous| previous.file == file) {
                    previous.range.end = offset;
                }
                self.by_name.entry(name).or_default().push(self.entries.len() as u32);
                self.entries.push(Entry { file, range: offset..text.len() });
            }
        }
    }

    /// Every name that has a declaration.
    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        self.by_name.keys().copied()
    }

    /// The names of the annotations.
    pub fn annotations(&self) -> impl Iterator<Item = &'a str> {
        let texts = self.entries.iter().map(|entry| &self.files[entry.file].text[entry.range.clone()]);
        texts.filter(|text| text.starts_with("annotation")).filter_map(declared_name)
    }

    /// Whether `include` may name this file. MiniZinc has a file for each global constraint.
    pub fn provides(&self, file: &str) -> bool {
        let Some(stem) = file.strip_suffix(".mzn") else { return false };
        let suffixes = ["", "_fn", "_int", "_bool", "_float", "_set", "_opt", "_regexp", "_non_continuous"];
        // What these files hold and Spelter lacks is refused where it is called.
        let others = ["globals", "stdlib", "flatzinc_builtins", "nosets", "neural_net"];
        others.contains(&stem)
            || self.files.iter().any(|known| known.name == file)
            || suffixes
                .iter()
                .filter_map(|suffix| stem.strip_suffix(suffix))
                .any(|name| self.by_name.contains_key(name))
    }

    /// Parses every declaration of a name.
    pub fn declarations(&mut self, name: &str, reader: &mut Reader) -> Result<Vec<LibraryItem>, Diagnostic> {
        let mut found = Vec::new();
        for &entry in self.by_name.get(name).into_iter().flatten() {
            let Entry { file, range } = &self.entries[entry as usize];
            let (is_builtin, file) = (*file == 0, &mut self.files[*file]);
            let start = match file.start {
                Some(start) => start,
                None => *file.start.insert(reader.sources.add(file.name, file.text.into(), true)?),
            };
            let span = Span::new(start + range.start as u32, start + range.end as u32);
            let [Item::Function(function)] = &reader.items_at(&file.text[range.clone()], span.start)?[..] else {
                let rule = "a library file holds only functions, predicates and annotations, each at the left margin";
                return Err(reader.error(span, rule));
            };
            found.push(LibraryItem { function: function.clone(), is_builtin });
        }
        Ok(found)
    }
}

/// The name that a text declares, if it starts with a declaration.
fn declared_name(text: &str) -> Option<&str> {
    let rest = match text.as_bytes().first()? {
        b'p' => text.strip_prefix("predicate ")?,
        b't' => text.strip_prefix("test ")?,
        b'a' => text.strip_prefix("annotation ")?,
        b'f' => text.strip_prefix("function ")?.split_once(':')?.1,
        _ => return None,
    };
    let rest = rest.trim_ascii_start();
    match rest.strip_prefix('\'') {
        Some(quoted) => quoted.split('\'').next(),
        None => Some(&rest[..rest.bytes().position(|byte| !byte.is_ascii_alphanumeric() && byte != b'_')?]),
    }
}
