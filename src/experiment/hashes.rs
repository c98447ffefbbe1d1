//! Hashes of what a run reads.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::files::digest;
use crate::pipeline::Pipeline;
use crate::{Error, Options, files};

/// SHA-256, in hexadecimal.
#[derive(Clone, Debug, Deserialize, PartialEq, Eq, Serialize)]
pub(crate) struct Hashes {
    /// With the files that it includes.
    pub model: String,
    pub data: String,
    /// The pipeline, every rule file and the model library.
    pub rules: String,
}

/// The executable that does the runs.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub(super) struct Program {
    pub path: PathBuf,
    pub hash: String,
    modified: Option<SystemTime>,
}

impl Program {
    pub fn current() -> Result<Self, Error> {
        let path =
            std::env::current_exe().map_err(|cause| Error::Fault(format!("cannot find this program: {cause}")))?;
        Ok(Program { modified: modified(&path), hash: digest([read(&path)?]), path })
    }

    pub fn is_unchanged(&self) -> bool {
        modified(&self.path) == self.modified
    }
}

fn modified(path: &Path) -> Option<SystemTime> {
    fs::metadata(path).and_then(|found| found.modified()).ok()
}

/// Hashes each model, data file and set of rules once.
#[derive(Default)]
pub(super) struct Hasher {
    models: FxHashMap<(String, Vec<PathBuf>), String>,
    data: FxHashMap<Vec<String>, String>,
    rules: FxHashMap<RuleSources, String>,
}

type RuleSources = (Option<PathBuf>, Vec<(String, PathBuf)>);

impl Hasher {
    /// `files` are the model and then the data. They and the paths in `options` are relative to `folder`.
    pub fn hash(&mut self, folder: &Path, files: &[String], options: &Options) -> Result<Hashes, Error> {
        let options = rooted(options, folder);
        let (model, data) = files.split_first().ok_or_else(|| Error::input("a run needs a model"))?;
        let data_hash = || Ok(digest(data.iter().map(|file| read(&folder.join(file))).collect::<Result<Vec<_>, _>>()?));
        let rule_sources = (options.pipeline.clone(), options.rules.clone());
        Ok(Hashes {
            model: cached(&mut self.models, (model.clone(), options.include.clone()), || {
                model_hash(folder.join(model), &options.include)
            })?,
            data: cached(&mut self.data, data.to_vec(), data_hash)?,
            rules: cached(&mut self.rules, rule_sources, || Pipeline::load(&options)?.content_hash())?,
        })
    }
}

/// The same options for a process that does not start in `folder`.
pub(super) fn rooted(options: &Options, folder: &Path) -> Options {
    let mut options = options.clone();
    let rule_files = options.rules.iter_mut().map(|(_, file)| file);
    rule_files.chain(&mut options.pipeline).chain(&mut options.include).for_each(|path| *path = folder.join(&path));
    options
}

fn cached<K: Eq + std::hash::Hash>(
    cache: &mut FxHashMap<K, String>,
    key: K,
    compute: impl FnOnce() -> Result<String, Error>,
) -> Result<String, Error> {
    if let Some(known) = cache.get(&key) {
        return Ok(known.clone());
    }
    let hash = compute()?;
    cache.insert(key, hash.clone());
    Ok(hash)
}

/// Takes in every file that an `include` could mean. One too many costs at most a needless run.
fn model_hash(model: PathBuf, include: &[PathBuf]) -> Result<String, Error> {
    let home = files::folder_of(&model).to_owned();
    let mut paths = IndexSet::from([model]);
    let mut contents = Vec::new();
    while let Some(path) = paths.get_index(contents.len()).cloned() {
        contents.push(read(&path)?);
        let text = spelter_frontend::read_text(&path).unwrap_or_default();
        for name in included_names(&text) {
            let folders = [files::folder_of(&path), &home].into_iter().chain(include.iter().map(PathBuf::as_path));
            paths.extend(folders.filter_map(|folder| fs::canonicalize(folder.join(name)).ok()).filter(|p| p.is_file()));
        }
    }
    Ok(digest(contents))
}

fn included_names(text: &str) -> impl Iterator<Item = &str> {
    text.split("include").skip(1).filter_map(|rest| rest.split('"').nth(1))
}

fn read(path: &Path) -> Result<Vec<u8>, Error> {
    fs::read(path).map_err(|cause| Error::file("read", path, cause))
}
