//! Where rule files come from: the binary or the disk.

use std::borrow::Cow;
use std::fs;
use std::io::ErrorKind;
use std::path::{Component, Path, PathBuf};

use spelter_frontend::{Diagnostic, read_text};

/// Stands for the folder of the embedded files, in messages and in paths.
const BUILT_IN: &str = "<built-in>";

/// A file's text, with the name under which messages show it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct SourceFile {
    pub name: String,
    pub text: Cow<'static, str>,
}

impl SourceFile {
    /// Reads the file at `path`, which may lie below [`built_in`].
    pub(crate) fn read(path: &Path) -> Result<Self, Diagnostic> {
        let Some(name) = embedded_name(path) else {
            return Ok(SourceFile { name: tidy(path).display().to_string(), text: read_text(path)?.into() });
        };
        let missing = || Diagnostic::new(format!("there is no built-in file `{name}`"));
        let text = spelter_rules::file(&name).ok_or_else(missing)?.into();
        Ok(SourceFile { name: [BUILT_IN, &name].join("/"), text })
    }

    /// Whether the text is that of one of the embedded files.
    pub(super) fn is_shipped(&self) -> bool {
        spelter_rules::FILES.iter().any(|(_, text)| *text == self.text)
    }

    /// Whether `name` is another name for this file.
    pub(crate) fn is_at(&self, name: &str) -> bool {
        let place = |name: &str| fs::canonicalize(name).ok();
        self.name == name || place(&self.name).is_some_and(|path| Some(path) == place(name))
    }
}

/// The folder of the embedded files.
pub(super) fn built_in() -> &'static Path {
    Path::new(BUILT_IN)
}

pub(super) fn is_file(path: &Path) -> bool {
    match embedded_name(path) {
        Some(name) => spelter_rules::file(&name).is_some(),
        None => path.exists() && !path.is_dir(),
    }
}

/// The files directly in `folder` that have the `extension`, in order of name. A missing folder has none.
pub(super) fn files_in(folder: &Path, extension: &str) -> Result<Vec<PathBuf>, Diagnostic> {
    let mut paths = entries(folder)?;
    paths.retain(|path| path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension)) && is_file(path));
    Ok(paths)
}

/// The rule files in `folder` and in the folders below it.
pub(crate) fn rule_files_below(folder: &Path) -> Result<Vec<PathBuf>, Diagnostic> {
    let mut paths = files_in(folder, "acd")?;
    // Not following links keeps a loop of them from going on for ever.
    for inner in entries(folder)?.iter().filter(|path| path.is_dir() && !path.is_symlink()) {
        paths.extend(rule_files_below(inner)?);
    }
    Ok(paths)
}

/// Leaves out hidden files, such as the locks and drafts of editors.
fn entries(folder: &Path) -> Result<Vec<PathBuf>, Diagnostic> {
    if let Some(name) = embedded_name(folder) {
        let prefix = if name.is_empty() { name } else { name + "/" };
        let inside = |path: &&str| path.strip_prefix(&prefix).is_some_and(|rest| !rest.contains('/'));
        let names = spelter_rules::FILES.iter().map(|(path, _)| *path);
        return Ok(names.filter(inside).map(|path| built_in().join(path)).collect());
    }
    let listing = fs::read_dir(folder).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut paths: Vec<PathBuf> = match listing {
        Ok(paths) => paths,
        Err(cause) if cause.kind() == ErrorKind::NotFound => Vec::new(),
        Err(cause) => return Err(Diagnostic::new(format!("cannot list {}: {cause}", folder.display()))),
    };
    paths.retain(|path| !path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b".")));
    paths.sort();
    Ok(paths)
}

/// The path below [`built_in`], for a path that lies there.
pub(super) fn embedded_name(path: &Path) -> Option<String> {
    let inner = path.to_str()?.strip_prefix(BUILT_IN).filter(|inner| inner.is_empty() || inner.starts_with('/'))?;
    let mut parts = Vec::new();
    for part in inner.split('/').filter(|part| !matches!(*part, "" | ".")) {
        if parts.pop_if(|last| part == ".." && *last != "..").is_none() {
            parts.push(part);
        }
    }
    Some(parts.join("/"))
}

/// Drops `.` and `name/..`, so that a file that two others import has one name and is loaded once.
pub(super) fn tidy(path: &Path) -> PathBuf {
    let mut tidy = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if tidy.file_name().is_some() && !tidy.is_symlink() => {
                tidy.pop();
            }
            other => tidy.push(other),
        }
    }
    tidy
}
