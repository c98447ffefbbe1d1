//! Rule files as programs, and where each rule comes from.

use std::fmt;
use std::ops::Range;
use std::path::Path;

use rewrite_engine::{LoadError, ParsedFile, Program, Resolver, RuleFile};
use spelter_frontend::Diagnostic;

use super::folder::{self, SourceFile};
use super::parsed;

/// A rule's name and place. It is the same in every stage and compilation that loads the rule.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct RuleSource {
    name: Option<String>,
    /// `file:line`.
    place: String,
    pub file: String,
    pub span: Range<usize>,
}

impl RuleSource {
    pub(crate) fn of(program: &Program, number: usize) -> Self {
        let rule = &program.rules[number];
        let file = program.files[rule.file].name.clone();
        RuleSource {
            name: rule.name.as_deref().map(str::to_owned),
            place: format!("{file}:{}", rule.line),
            file,
            span: rule.span.clone(),
        }
    }

    /// The name, or else the place.
    pub(crate) fn label(&self) -> &str {
        self.name.as_deref().unwrap_or(&self.place)
    }

    /// Whether one of `filters` is the rule's name, its file or its `file:line`. Folders may be left out.
    pub(super) fn is_among(&self, filters: &[String]) -> bool {
        let ends_with = |path: &str, filter: &str| Path::new(path).ends_with(filter);
        filters.iter().any(|it| self.label() == it || ends_with(&self.place, it) || ends_with(&self.file, it))
    }
}

impl fmt::Display for RuleSource {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.name {
            Some(name) => write!(formatter, "{name} ({})", self.place),
            None => formatter.write_str(&self.place),
        }
    }
}

/// Parses `files` and what they import. An import is looked for beside its importer, then in the `fallback` folder.
pub(crate) fn parse(files: &[SourceFile], fallback: Option<&Path>) -> Result<Program, Diagnostic> {
    Finder { fallback, needs_tests: true }.load(files)
}

/// A quicker [`parse`], for a run. It leaves out the tests and the documentation of the built-in files.
pub(super) fn parse_to_run(files: &[SourceFile], fallback: &Path) -> Result<Program, Diagnostic> {
    Finder { fallback: Some(fallback), needs_tests: false }.load(files)
}

struct Finder<'a> {
    fallback: Option<&'a Path>,
    needs_tests: bool,
}

impl Finder<'_> {
    fn load(&self, files: &[SourceFile]) -> Result<Program, Diagnostic> {
        Program::load(&files.iter().map(rule_file).collect::<Vec<_>>(), self).map_err(located)
    }
}

impl Resolver for Finder<'_> {
    fn resolve(&self, importer: &str, module: &str) -> Result<Option<RuleFile>, String> {
        let name =
            if module.to_ascii_lowercase().ends_with(".acd") { module.to_owned() } else { format!("{module}.acd") };
        let folders = Path::new(importer).parent().into_iter().chain(self.fallback);
        let Some(path) = folders.map(|folder| folder.join(&name)).find(|path| folder::is_file(path)) else {
            return Ok(None);
        };
        let found = SourceFile::read(&path).map_err(|error| error.message().to_owned())?;
        // A user's `list.acd` that imports `list` means the standard library's.
        Ok((found.name != importer).then(|| rule_file(&found)))
    }

    fn parsed(&self, file: &RuleFile) -> Option<ParsedFile> {
        parsed::file(&folder::embedded_name(Path::new(&file.name)).filter(|_| !self.needs_tests)?)
    }
}

fn rule_file(file: &SourceFile) -> RuleFile {
    RuleFile::new(&file.name, &*file.text)
}

pub(crate) fn located(error: LoadError) -> Diagnostic {
    let diagnostic = at(&error.file, &error.span, error.message);
    error.help.into_iter().fold(diagnostic, Diagnostic::with_help)
}

pub(crate) fn at(file: &RuleFile, span: &Range<usize>, message: impl Into<String>) -> Diagnostic {
    Diagnostic::in_text(&file.name, &file.text, span.clone(), message)
}
