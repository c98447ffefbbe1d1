//! Reads an LP or MPS file, and turns what HiGHS says about it into located diagnostics.

use std::fs::{self, File};
use std::io::Read;
use std::ops::Range;
use std::path::Path;

use flate2::read::MultiGzDecoder;
use spelter_frontend::{Diagnostic, decode, read_text};
use spelter_solvers::{MipFile, Refusal};
use tempfile::NamedTempFile;

use crate::Error;
use crate::files::extension;

/// The text of a file that may be compressed with gzip.
pub(super) fn read_unzipped(path: &Path) -> Result<String, Error> {
    if !path.extension().is_some_and(|last| last.eq_ignore_ascii_case("gz")) {
        return Ok(read_text(path)?);
    }
    let mut bytes = Vec::new();
    let file = File::open(path).map_err(|cause| Error::file("read", path, cause))?;
    MultiGzDecoder::new(file).read_to_end(&mut bytes).map_err(|cause| Error::file("decompress", path, cause))?;
    Ok(decode(bytes))
}

/// A temporary file, since HiGHS takes only paths.
pub(super) fn scratch(extension: &str, contents: &[u8]) -> Result<NamedTempFile, Error> {
    let file = tempfile::Builder::new().prefix("spelter-").suffix(&format!(".{extension}")).tempfile();
    file.and_then(|file| fs::write(&file, contents).map(|()| file))
        .map_err(|cause| Error::file("write a temporary file in", &std::env::temp_dir(), cause))
}

/// The program in an `.lp` or `.mps` file. Adds warnings to `notes`.
pub(super) fn read(path: &Path, notes: &mut Vec<Diagnostic>) -> Result<MipFile, Error> {
    let source = Source { name: path.display().to_string(), text: read_unzipped(path)? };
    let format = extension(path);
    if format == "mps" {
        source.check_mps()?;
    }
    let copy = scratch(&format, source.text.as_bytes())?;
    let (file, warnings) = MipFile::read(copy.path()).map_err(|Refusal(message)| source.explain(&message))?;
    for warning in warnings {
        let tiny = warning.contains("|value");
        if warning.contains("ignored") && !tiny {
            // To go on would solve a model other than the one that was written.
            let message = warning.replace("constraint is ignored", "constraint is not supported");
            return Err(source.explain(&message.replace(": ignored", "")).into());
        } else if !warning.contains("in [0, 0]") {
            notes.push(source.explain(&warning).warning());
        }
    }
    if file.part.variables.is_empty() {
        return Err(Error::input(format!(
            "{} has no variables: is it an {} file?",
            source.name,
            format.to_uppercase()
        )));
    }
    if let Some(&(variable, _)) = file.objective.terms.iter().find(|term| !term.1.is_finite()) {
        let name = &file.part.variables[variable].name;
        return Err(source.explain(&format!("the cost of \"{name}\" is too large: keep it below 1e20")).into());
    }
    Ok(file)
}

struct Source {
    name: String,
    text: String,
}

impl Source {
    fn at(&self, range: Range<usize>, message: &str) -> Diagnostic {
        Diagnostic::in_text(&self.name, &self.text, range, message)
    }

    /// The byte range of `part`, which is a slice of the text.
    fn range_of(&self, part: &str) -> Range<usize> {
        let start = part.as_ptr().addr() - self.text.as_ptr().addr();
        start..start + part.len()
    }

    /// Puts a message at the place that it gives, or else at the name that it quotes.
    fn explain(&self, message: &str) -> Diagnostic {
        let headline = message.lines().next().unwrap_or_default().replace(" by HiGHS", "");
        let diagnostic = match self.stated_place(message).or_else(|| self.quoted_place(&headline)) {
            Some(range) => self.at(range, &headline),
            None => Diagnostic::new(format!("{}: {headline}", self.name)),
        };
        match message.split_once("= help: ") {
            Some((_, help)) => diagnostic.with_help(help.trim()),
            None if headline.contains("not supported") => {
                diagnostic.with_help("Spelter takes linear rows and costs over integer and continuous variables")
            }
            None => diagnostic,
        }
    }

    /// The LP reader puts `--> file:line:column` on its second line, and carets under the token.
    fn stated_place(&self, message: &str) -> Option<Range<usize>> {
        let mut fields = message.lines().nth(1)?.rsplit(':').map(str::parse::<usize>);
        let (column, line) = (fields.next()?.ok()?, fields.next()?.ok()?);
        let line = self.text.split('\n').nth(line.checked_sub(1)?)?;
        let width = message.lines().nth(4)?.split_whitespace().nth(1)?.len();
        let offset = |characters: usize| line.char_indices().nth(characters).map_or(line.len(), |found| found.0);
        Some(self.range_of(&line[offset(column.checked_sub(1)?)..offset(column - 1 + width)]))
    }

    /// The first use of the quoted name, within the MPS section that the message names if it names one.
    fn quoted_place(&self, message: &str) -> Option<Range<usize>> {
        let name = message.split('"').nth(1)?;
        let section = message.split_once(" section").and_then(|(before, _)| before.rsplit(' ').next());
        let start = section.and_then(|section| self.text.find(&format!("\n{section}"))).unwrap_or(0);
        self.text[start..].split_whitespace().find(|&word| word == name).map(|word| self.range_of(word))
    }

    /// Catches what HiGHS's MPS reader lets pass: a file cut short, and a last field that is not a number.
    fn check_mps(&self) -> Result<(), Diagnostic> {
        let mut numeric = false;
        for line in self.text.lines().filter(|line| !line.starts_with('*')) {
            let fields: Vec<&str> = line.split_whitespace().take_while(|field| !field.starts_with('$')).collect();
            match fields[..] {
                [end] if end.eq_ignore_ascii_case("ENDATA") => return Ok(()),
                [header] | [header, _] if !line.starts_with([' ', '\t']) => {
                    numeric = ["COLUMNS", "RHS", "RANGES"].iter().any(|name| header.eq_ignore_ascii_case(name));
                }
                [_, marker, ..] if marker.contains("MARKER") => {}
                [_, .., last] if numeric && last.replace(['D', 'd'], "e").parse::<f64>().is_err() => {
                    return Err(self.at(self.range_of(last), &format!("expected a number, found `{last}`")));
                }
                _ => {}
            }
        }
        let end = self.text.trim_end().len();
        Err(self.at(end..end, "expected `ENDATA`, found the end of the file").with_help("was the file cut short?"))
    }
}
