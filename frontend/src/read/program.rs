//! The items of a model, of the files that it includes, and of its data.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::{JsonEntry, Library, Reader};
use crate::sources::Span;
use crate::syntax::ast::{ExprId, Item};
use crate::{Diagnostic, Input, Source};

/// Everything that the user gave, parsed.
#[derive(Default)]
pub struct Program {
    /// With no `Include` among them.
    pub items: Vec<Item>,
    pub json: Vec<JsonEntry>,
    /// Further annotations for the solve item.
    pub annotate: Vec<ExprId>,
    pub is_flat: bool,
}

impl Program {
    pub fn read(input: &Input, library: &Library, reader: &mut Reader) -> Result<Self, Diagnostic> {
        let mut program = Program { is_flat: input.model.has_extension("fzn"), ..Program::default() };
        program.read_model(input, library, reader)?;
        for source in input.data {
            if source.has_extension("json") {
                program.json.extend(reader.json_entries(source)?);
            } else {
                program.read_data(source, reader)?;
            }
        }
        for text in input.annotate {
            let text = text.trim_start().trim_start_matches("::");
            program.annotate.push(reader.expression(&Source::text("--annotate", text))?);
        }
        Ok(program)
    }

    fn read_model(&mut self, input: &Input, library: &Library, reader: &mut Reader) -> Result<(), Diagnostic> {
        let identity = |path: &Path| path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let mut seen = FxHashSet::from_iter([identity(input.model.path())]);
        let mut waiting = VecDeque::from([input.model.clone()]);
        while let Some(source) = waiting.pop_front() {
            let mut items = reader.items(&source)?;
            for item in &items {
                let Item::Include(name, span) = *item else { continue };
                let include = Include { name: reader.store.name(name), span, from: source.path() };
                let found = include.find(input.include, library, reader)?;
                waiting.extend(found.filter(|path| seen.insert(identity(path))).map(Source::File));
            }
            items.retain(|item| !matches!(item, Item::Include(..)));
            if self.items.is_empty() { self.items = items } else { self.items.append(&mut items) }
        }
        Ok(())
    }

    fn read_data(&mut self, source: &Source, reader: &mut Reader) -> Result<(), Diagnostic> {
        for item in reader.items(source)? {
            let span = match &item {
                Item::Assignment(_) => {
                    self.items.push(item);
                    continue;
                }
                Item::Include(_, span) => *span,
                Item::Declaration(it) | Item::Enum(it) | Item::Synonym(it) => it.span,
                Item::Constraint(expression, _) | Item::Output(expression) => reader.ast.span(*expression),
                Item::Solve(solve) => solve.span,
                Item::Function(function) => function.head.span,
            };
            let error = reader.error(span, "data can only give values, as in `n = 3;`");
            return Err(error.with_help("name the model first and its data after it; a model can `include` another"));
        }
        Ok(())
    }
}

struct Include<'a> {
    name: &'a str,
    span: Span,
    from: &'a Path,
}

impl Include<'_> {
    /// The file to read. There is none if the library provides it.
    fn find(&self, folders: &[PathBuf], library: &Library, reader: &Reader) -> Result<Option<PathBuf>, Diagnostic> {
        // A copy that lies beside the model for MiniZinc's sake must not replace Spelter's own annotations.
        if Path::new(self.name).file_name().is_some_and(|name| name == "colgen.mzn") {
            return Ok(None);
        }
        let folders = self.from.parent().into_iter().chain(folders.iter().map(PathBuf::as_path));
        // A model called `knapsack.mzn` that includes that name means the global constraint.
        let found = folders.map(|folder| folder.join(self.name)).find(|path| path.is_file() && path != self.from);
        if found.is_some() || library.provides(self.name) || self.from.ends_with(self.name) {
            return Ok(found);
        }
        let files: Vec<String> =
            library.names().chain(["globals", "colgen"]).map(|name| format!("{name}.mzn")).collect();
        Err(reader
            .error(self.span, format!("cannot find `{}` to include", self.name))
            .with_help("it is not beside this file, nor in the library; name its folder with `-I`")
            .with_suggestion(self.name, files.iter().map(String::as_str)))
    }
}
