//! What `spelter rules` does for the author of rules: lists them, checks them, runs their tests, proves equalities.

mod examples;
mod likeness;
mod listing;
mod proof;

use std::path::{Path, PathBuf};

use indexmap::IndexMap;
use rewrite_engine::{Program, RuleFile, Warning};
use rustc_hash::FxHashMap;
use spelter_frontend::{Diagnostic, Source};
use spelter_solvers::Stop;

pub(crate) use examples::test;
pub(crate) use listing::list;
pub(crate) use proof::prove;

use crate::compile::Compilation;
use crate::pipeline::{Pipeline, SourceFile, Stage, rule_files_below, source};
use crate::{Error, Options};

/// The rule files that a command is about, each in the stages that use it.
pub(crate) struct Selection {
    options: Options,
    pipeline: Pipeline,
    /// Stages of the pipeline, and one more for each file that is in none of them.
    stages: Vec<Stage>,
    /// `None` for every file of the pipeline.
    files: Option<Vec<SourceFile>>,
}

impl Selection {
    /// The files at or below `paths`. With no paths, those of `--rules`, or else all.
    pub(crate) fn new(paths: &[PathBuf], options: &Options) -> Result<Selection, Error> {
        let mut options = options.clone();
        options.pipeline = options.pipeline.or_else(|| pipeline_around(paths.first()?));
        let pipeline = Pipeline::load(&options)?;
        let added = options.rules.iter().map(|(_, path)| path.clone());
        let paths: Vec<PathBuf> = if paths.is_empty() { added.collect() } else { paths.to_vec() };
        let mut selection = Selection { options, stages: pipeline.stages.clone(), pipeline, files: None };
        if !paths.is_empty() && !paths.iter().any(|path| is_manifest(path)) {
            selection.narrow_to(read_all(&paths)?);
        }
        Ok(selection)
    }

    /// Every file of the pipeline that `options` ask for.
    pub(crate) fn whole(options: &Options) -> Result<Selection, Error> {
        let pipeline = Pipeline::load(options)?;
        Ok(Selection { options: options.clone(), stages: pipeline.stages.clone(), pipeline, files: None })
    }

    fn narrow_to(&mut self, files: Vec<SourceFile>) {
        let names: Vec<Vec<String>> = self.stages.iter().map(file_names).collect();
        let is_among = |file: &SourceFile, names: &Vec<String>| names.iter().any(|name| file.is_at(name));
        let mut keep = names.iter().map(|names| files.iter().any(|file| is_among(file, names)));
        self.stages.retain(|_| keep.next() == Some(true));
        let loose = files.iter().filter(|file| !names.iter().any(|names| is_among(file, names)));
        self.stages.extend(loose.map(|file| Stage::alone(file.clone(), &self.pipeline)));
        self.files = Some(files);
    }

    /// For each file of `program`, whether it is selected.
    fn selects(&self, program: &Program) -> Vec<bool> {
        let selects = |file: &RuleFile| match &self.files {
            Some(files) => files.iter().any(|selected| selected.is_at(&file.name)),
            None => RuleFile::standard_library().all(|(_, module)| module.name != file.name),
        };
        program.files.iter().map(selects).collect()
    }

    /// The errors and warnings of the selected files, and how many rules these have.
    pub(crate) fn check(&self) -> Result<(Vec<Diagnostic>, usize), Error> {
        let (mut errors, mut warnings) = (IndexMap::new(), IndexMap::<String, Vec<Warning>>::new());
        let (mut files, mut rules) = (FxHashMap::default(), 0);
        for stage in &self.stages {
            let mut empty = self.pipeline.empty_model()?;
            let program = match stage.rules(&mut empty.store, &empty.host) {
                Ok(compiled) => compiled.program,
                Err(error) => {
                    errors.insert(error.to_string(), error);
                    continue;
                }
            };
            let (found, selected) = (program.lint(), self.selects(&program));
            for (number, file) in program.files.iter().enumerate().filter(|(number, _)| selected[*number]) {
                let found: Vec<Warning> = found.iter().filter(|warning| warning.file == number).cloned().collect();
                // A rule of a shared file that is shadowed in one stage may be needed in another.
                let standing = warnings.entry(file.name.clone()).or_insert_with(|| found.clone());
                standing.retain(|warning| found.iter().any(|again| again.span == warning.span));
                if files.insert(file.name.clone(), file.clone()).is_none() {
                    rules += program.rules.iter().filter(|rule| rule.file == number).count();
                }
            }
        }
        let mut diagnostics: Vec<Diagnostic> = errors.into_values().collect();
        for (name, warnings) in warnings {
            let located = |it: Warning| source::at(&files[&name], &it.span, it.message).with_help(it.help).warning();
            diagnostics.extend(warnings.into_iter().map(located));
        }
        Ok((diagnostics, rules))
    }
}

impl Pipeline {
    /// Compiles each stage that a user has had a hand in, to find its mistakes before a model needs it.
    pub(crate) fn check(&self) -> Result<(), Error> {
        for stage in self.stages.iter().filter(|stage| stage.is_edited()) {
            let mut empty = self.empty_model()?;
            stage.rules(&mut empty.store, &empty.host)?;
        }
        Ok(())
    }

    /// A store and the real built-ins, for rules to run with when there is no model.
    fn empty_model(&self) -> Result<Compilation, Error> {
        let model = Source::text("<no model>", "solve satisfy;");
        Compilation::from_sources(&model, &[], &Options::default(), self.clone(), Stop::default())
    }
}

/// The stage's files, and those that they import if they can be parsed.
fn file_names(stage: &Stage) -> Vec<String> {
    match stage.program() {
        Ok(program) => program.files.into_iter().map(|file| file.name).collect(),
        Err(_) => stage.files.iter().map(|file| file.name.clone()).collect(),
    }
}

fn is_manifest(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
}

/// The pipeline that `path` is, or that lies in a folder along it. So an exported file is tested in its own stage.
fn pipeline_around(path: &Path) -> Option<PathBuf> {
    if is_manifest(path) {
        return Some(path.to_owned());
    }
    path.ancestors().map(|folder| folder.join(spelter_rules::PIPELINE)).find(|manifest| manifest.is_file())
}

fn read_all(paths: &[PathBuf]) -> Result<Vec<SourceFile>, Error> {
    let mut files = Vec::new();
    for path in paths {
        let found = if path.is_dir() { rule_files_below(path)? } else { vec![path.clone()] };
        if found.is_empty() {
            return Err(Error::input(format!("there are no .acd files in {}", path.display())));
        }
        for path in found {
            files.push(SourceFile::read(&path)?);
        }
    }
    Ok(files)
}
