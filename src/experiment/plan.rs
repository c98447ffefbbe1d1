//! The plan file.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use toml::{Spanned, Value};

use super::config::{Config, Entries};
use super::instances::{self, Instance, ProblemEntry};
use crate::{Diagnostic, Error, files};

pub(crate) struct Plan {
    /// The file's name, for the report.
    pub name: String,
    /// Absolute. The plan's paths are relative to it, and every run starts there.
    pub folder: PathBuf,
    pub instances: Vec<Instance>,
    /// In the order of the file.
    pub configs: Vec<Config>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct PlanEntry {
    time_limit: Option<Spanned<Value>>,
    memory_limit: Option<Spanned<Value>>,
    seeds: Option<Spanned<Vec<u64>>>,
    sample: Option<std::num::NonZeroUsize>,
    #[serde(default)]
    problem: Vec<ProblemEntry>,
    #[serde(default)]
    config: BTreeMap<Spanned<String>, Entries>,
}

/// The plan's text, for errors that show their place in it.
pub(super) struct Text {
    name: String,
    text: String,
}

impl Text {
    pub fn error(&self, place: Range<usize>, message: impl Into<String>) -> Diagnostic {
        Diagnostic::in_text(&self.name, &self.text, place, message.into())
    }
}

impl Plan {
    pub fn read(path: &Path) -> Result<Plan, Error> {
        let text = Text { name: path.display().to_string(), text: spelter_frontend::read_text(path)? };
        let folder = std::path::absolute(files::folder_of(path)).map_err(|cause| Error::file("read", path, cause))?;
        let entry: PlanEntry = toml::from_str(&text.text).map_err(|error| syntax_error(&text, &error))?;
        if entry.problem.is_empty() {
            let help = "add `[[problem]]`, with `model = \"model.mzn\"` and `data = [\"data/*.dzn\"]`";
            return Err(text.error(0..0, "the plan has no problem").with_help(help).into());
        }
        let instances = instances::expand(&entry.problem, entry.sample, &folder, &text)?;
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        Ok(Plan { name, instances, configs: configs(entry, &text)?, folder })
    }
}

fn syntax_error(text: &Text, error: &toml::de::Error) -> Diagnostic {
    let place = error.span().unwrap_or(0..0);
    let diagnostic = text.error(place.clone(), error.message().trim());
    match text.text.get(place.start..).and_then(|rest| rest.lines().next()) {
        Some(line) if line.contains(['“', '”', '‘', '’']) => {
            diagnostic.with_help("this line has typographic quotes: write \" or ' instead")
        }
        _ => diagnostic,
    }
}

fn configs(entry: PlanEntry, text: &Text) -> Result<Vec<Config>, Diagnostic> {
    let seeds = match entry.seeds {
        None => vec![0],
        Some(seeds) if seeds.get_ref().is_empty() => return Err(text.error(seeds.span(), "there must be a seed")),
        Some(seeds) => indexmap::IndexSet::<u64>::from_iter(seeds.into_inner()).into_iter().collect(),
    };
    let limits = [("time_limit", entry.time_limit), ("memory_limit", entry.memory_limit)];
    let defaults: Entries = limits
        .into_iter()
        .filter_map(|(key, value)| value.map(|value| (Spanned::new(value.span(), key.to_owned()), value)))
        .collect();

    let mut entries = Vec::from_iter(entry.config);
    entries.sort_by_key(|(name, _)| name.span().start);
    if entries.is_empty() {
        entries.push((Spanned::new(0..0, "default".into()), Entries::new()));
    }
    entries.iter().map(|(name, own)| Config::read(name, &defaults, own, &seeds, text)).collect()
}
