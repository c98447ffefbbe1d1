//! The pipeline: named stages of rule files, from `pipeline.toml` and `--rules`.
//!
//! Loading a pipeline only finds the files. A stage's rules are parsed and compiled when it first runs, so a model
//! pays for no stage that it does not need.

mod compiled;
mod export;
mod folder;
mod manifest;
mod parsed;
mod saturation;
pub(crate) mod source;
mod tracing;

use std::path::{Path, PathBuf};

use rewrite_engine::{Program, Store, Term, TermSet};
use spelter_frontend::Diagnostic;
use toml::Spanned;

pub(crate) use compiled::{CompiledStage, Rules};
pub(crate) use export::export;
pub(crate) use folder::{SourceFile, rule_files_below};
use manifest::StageEntry;
pub(crate) use manifest::{Cost, Parts, Saturation};
pub(crate) use source::RuleSource;
pub(crate) use tracing::{Quotas, Tracing};

use crate::{Error, Options, files};

/// The stages that a model passes through, and the library that it may include.
#[derive(Clone, Debug)]
pub(crate) struct Pipeline {
    pub stages: Vec<Stage>,
    manifest: SourceFile,
    /// Each is named as `include` spells it.
    library: Vec<SourceFile>,
}

/// A set of rules that are run together.
#[derive(Clone, Debug)]
pub(crate) struct Stage {
    pub name: String,
    pub about: String,
    /// The user's files, then the stage's own, without what they import.
    pub files: Vec<SourceFile>,
    pub parts: Parts,
    /// Set if the stage runs `<==>` rules.
    pub saturate: Option<Saturation>,
    /// The stage can change only a term that holds one of these functors.
    when: Option<Vec<String>>,
    /// The position of a stage that reduces to `true` only what this one would leave alone.
    pub unless: Option<usize>,
    /// The pipeline's folder, in which imports are also looked for.
    folder: PathBuf,
}

impl Pipeline {
    /// The pipeline that `options` ask for, with the user's rules in it.
    pub(crate) fn load(options: &Options) -> Result<Pipeline, Error> {
        let built_in = folder::built_in().join(spelter_rules::PIPELINE);
        let mut pipeline = Pipeline::read(&built_in)?;
        if let Some(path) = &options.pipeline {
            let path = if path.is_dir() { path.join(spelter_rules::PIPELINE) } else { path.clone() };
            pipeline = Pipeline::read(&path)?.replacing(pipeline);
        }
        for (stage, path) in options.rules.iter().rev() {
            pipeline.add_rules(stage, path)?;
        }
        for stage in &options.trace.stages {
            pipeline.position(stage)?;
        }
        Ok(pipeline)
    }

    fn read(path: &Path) -> Result<Pipeline, Diagnostic> {
        let manifest = SourceFile::read(path)?;
        let folder = path.parent().unwrap_or(Path::new(""));
        let entries = manifest::parse(&manifest.name, &manifest.text)?;
        let mut stages = Vec::new();
        for entry in entries {
            stages.push(Stage::read(entry, &stages, folder, &manifest)?);
        }
        let mut library = Vec::new();
        for path in folder::files_in(&folder.join(spelter_rules::LIBRARY), "mzn")? {
            let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
            library.push(SourceFile { name, ..SourceFile::read(&path)? });
        }
        Ok(Pipeline { stages, manifest, library })
    }

    /// Fills the gaps in the library from `built_in`, and drops each `when` and `unless` that was written for other rules.
    fn replacing(mut self, mut built_in: Pipeline) -> Pipeline {
        built_in.library.retain(|shipped| self.library.iter().all(|own| own.name != shipped.name));
        self.library.append(&mut built_in.library);
        for stage in &mut self.stages {
            let shipped = built_in.stages.iter().find(|other| other.name == stage.name);
            let Some(shipped) = shipped.filter(|_| stage.is_edited()) else { continue };
            stage.when.take_if(|when| shipped.when.as_ref() == Some(when));
            stage.unless = None;
        }
        self
    }

    fn add_rules(&mut self, stage: &str, path: &Path) -> Result<(), Error> {
        let position = self.position(stage)?;
        let paths = if path.is_dir() { folder::files_in(path, "acd")? } else { vec![path.to_owned()] };
        if paths.is_empty() {
            return Err(Error::input(format!("there are no .acd files in {}", path.display())));
        }
        for path in paths.iter().rev() {
            self.stages[position].put_first(SourceFile::read(path)?);
        }
        Ok(())
    }

    /// The index of the stage called `name`. The error lists the stages.
    pub(crate) fn position(&self, name: &str) -> Result<usize, Error> {
        self.stages.iter().position(|stage| stage.name == name).ok_or_else(|| {
            let names: Vec<_> = self.stages.iter().map(|stage| stage.name.as_str()).collect();
            Error::Usage(format!("there is no stage `{name}`; the stages are: {}", names.join(", ")))
        })
    }

    /// The name and the text of each file that `include` finds.
    pub(crate) fn library(&self) -> Vec<(&str, &str)> {
        self.library.iter().map(|file| (file.name.as_str(), &*file.text)).collect()
    }

    /// Whether some rule file, or one that a user's file imports, has this word in it.
    pub(crate) fn mentions(&self, word: &str) -> bool {
        let is_letter = |letter: char| letter.is_alphanumeric() || letter == '_';
        let has_word = |text: &str| text.contains(word) && text.split(|letter| !is_letter(letter)).any(|it| it == word);
        let imports_word =
            |stage: &Stage| stage.program().is_ok_and(|all| all.files.iter().any(|it| has_word(&it.text)));
        self.stages.iter().any(|stage| {
            stage.files.iter().any(|file| has_word(&file.text)) || stage.is_edited() && imports_word(stage)
        })
    }

    /// A hash of every text that bears on rewriting. It does not depend on where the files lie.
    pub(crate) fn content_hash(&self) -> Result<String, Error> {
        let mut texts = vec![self.manifest.text.to_string()];
        for stage in &self.stages {
            texts.push(stage.name.clone());
            texts.extend(stage.program()?.files.iter().map(|file| file.text.to_string()));
        }
        texts.extend(self.library.iter().flat_map(|file| [file.name.clone(), file.text.to_string()]));
        Ok(files::digest(texts))
    }
}

impl Stage {
    fn read(entry: StageEntry, earlier: &[Stage], folder: &Path, manifest: &SourceFile) -> Result<Stage, Diagnostic> {
        let mut files = Vec::new();
        for name in &entry.rules {
            for path in rule_paths(name, folder, manifest)? {
                files.push(SourceFile::read(&path)?);
            }
        }
        let StageEntry { name, about, parts, when, unless, saturate, .. } = entry;
        let position = |test: Spanned<String>| {
            earlier.iter().position(|stage| stage.name == *test.get_ref()).ok_or_else(|| {
                Diagnostic::in_text(&manifest.name, &manifest.text, test.span(), "no earlier stage has this name")
                    .with_help("`unless` names a stage above, as a rule one with `parts = \"none\"`")
            })
        };
        let unless = unless.map(position).transpose()?;
        Ok(Stage { name: name.into_inner(), about, files, parts, saturate, when, unless, folder: folder.to_owned() })
    }

    /// The stage's files and what they import, parsed.
    pub(crate) fn program(&self) -> Result<Program, Diagnostic> {
        source::parse(&self.files, Some(&self.folder))
    }

    /// False if the stage is sure to leave `term` alone, so that it need not even be compiled.
    pub(crate) fn is_needed(&self, term: Term, store: &Store) -> bool {
        let Some(when) = &self.when else { return true };
        let functors: Vec<_> = when.iter().filter_map(|name| store.find_symbol(name)).collect();
        let (mut pending, mut seen, mut visits) = (vec![term], TermSet::default(), 0);
        while let Some(next) = pending.pop().filter(|_| !functors.is_empty()) {
            if store.functor(next).is_some_and(|functor| functors.contains(&functor)) {
                return true;
            }
            let parts = store.arguments(next).iter().chain(store.annotations(next));
            let has_parts = |part| store.functor(part).is_some() || store.has_annotations(part);
            // Until the walk has outgrown the store, meeting a shared term again is cheaper than remembering all.
            visits += 1 + store.arguments(next).len();
            pending.extend(parts.filter(|&&part| has_parts(part) && (visits < 2 * store.len() || seen.insert(part))));
        }
        false
    }

    /// Whether one of its files is not as it was shipped.
    pub(crate) fn is_edited(&self) -> bool {
        !self.files.iter().all(SourceFile::is_shipped)
    }

    /// A stage of just one file, which may have rules of any kind. It imports as those of `pipeline` do.
    pub(crate) fn alone(file: SourceFile, pipeline: &Pipeline) -> Stage {
        let folder = Path::new(&pipeline.manifest.name).parent().unwrap_or(Path::new("")).to_owned();
        let (name, saturate) = (file.name.clone(), Some(Saturation::default()));
        Stage {
            name,
            about: String::new(),
            files: vec![file],
            parts: Parts::Whole,
            saturate,
            when: None,
            unless: None,
            folder,
        }
    }

    /// Puts a user's file ahead of the others. It may match anything, so the stage then always runs.
    fn put_first(&mut self, file: SourceFile) {
        self.files.retain(|other| !other.is_at(&file.name));
        self.files.insert(0, file);
        (self.when, self.unless) = (None, None);
    }
}

/// The files that one entry of a stage's `rules` stands for.
fn rule_paths(name: &Spanned<String>, folder: &Path, manifest: &SourceFile) -> Result<Vec<PathBuf>, Diagnostic> {
    let path = folder.join(name.get_ref());
    if folder::is_file(&path) {
        Ok(vec![path])
    } else if name.get_ref().ends_with('/') || path.is_dir() {
        folder::files_in(&path, "acd")
    } else {
        let message = format!("there is no rule file {}", path.display());
        Err(Diagnostic::in_text(&manifest.name, &manifest.text, name.span(), message)
            .with_help("paths are relative to the pipeline, and the name of a folder ends in `/`"))
    }
}
