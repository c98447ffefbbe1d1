//! From the plan's `[[problem]]` tables to instances with names of their own.

use std::num::NonZeroUsize;
use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};
use serde::Deserialize;
use toml::Spanned;

use super::plan::Text;
use crate::Diagnostic;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct ProblemEntry {
    model: Spanned<String>,
    /// Patterns. Each file that one matches is an instance.
    data: Option<Spanned<Patterns>>,
    name: Option<String>,
    class: Option<String>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "a pattern of file names, or a list of them")]
enum Patterns {
    One(String),
    Many(Vec<String>),
}

/// A model with one data file, or with none.
pub(crate) struct Instance {
    pub problem: String,
    pub name: String,
    /// The line of the report's table that it counts towards.
    pub class: String,
    /// The model and then the data, relative to the plan.
    pub files: Vec<String>,
}

/// Lists the instances, taking the first `sample` files of each pattern.
pub(super) fn expand(
    problems: &[ProblemEntry],
    sample: Option<NonZeroUsize>,
    folder: &Path,
    text: &Text,
) -> Result<Vec<Instance>, Diagnostic> {
    let models = short_names(problems.iter().map(|problem| problem.model.get_ref()));
    let mut instances = Vec::new();
    for entry in problems {
        let model = entry.model.get_ref();
        if !folder.join(model).is_file() {
            let missing = text.error(entry.model.span(), format!("there is no file {model}"));
            return Err(missing.with_help("paths are relative to the plan"));
        }
        let problem = entry.name.as_ref().unwrap_or(&models[model]);
        let instance = |data: Option<String>| Instance {
            problem: problem.clone(),
            name: models[model].clone(),
            class: entry.class.as_ref().unwrap_or(problem).clone(),
            files: [model.clone()].into_iter().chain(data).collect(),
        };
        let data = entry.data.as_ref().map_or(Ok(Vec::new()), |data| data_files(data, sample, folder, text))?;
        instances.extend(data.is_empty().then(|| instance(None)));
        instances.extend(data.into_iter().map(Some).map(instance));
    }
    let mut seen = FxHashSet::default();
    instances.retain(|instance| seen.insert((instance.problem.clone(), instance.files.clone())));
    name_by_data(&mut instances);
    Ok(instances)
}

fn name_by_data(instances: &mut [Instance]) {
    let problems: FxHashSet<String> = instances.iter().map(|instance| instance.problem.clone()).collect();
    for problem in problems {
        let mut own: Vec<_> = instances.iter_mut().filter(|instance| instance.problem == problem).collect();
        let names = short_names(own.iter().filter_map(|instance| instance.files.get(1)));
        for instance in own.iter_mut().filter(|instance| instance.files.len() > 1) {
            instance.name.clone_from(&names[&instance.files[1]]);
        }
    }
}

fn data_files(
    data: &Spanned<Patterns>,
    sample: Option<NonZeroUsize>,
    folder: &Path,
    text: &Text,
) -> Result<Vec<String>, Diagnostic> {
    let patterns = match data.get_ref() {
        Patterns::One(pattern) => std::slice::from_ref(pattern),
        Patterns::Many(patterns) => patterns,
    };
    let mut files = Vec::new();
    for pattern in patterns {
        let found = matches(pattern, folder).map_err(|message| text.error(data.span(), message))?;
        if found.is_empty() {
            let missing = text.error(data.span(), format!("no file matches {pattern}"));
            return Err(missing.with_help("paths are relative to the plan"));
        }
        files.extend(found.into_iter().take(sample.map_or(usize::MAX, NonZeroUsize::get)));
    }
    Ok(files)
}

fn matches(pattern: &str, folder: &Path) -> Result<Vec<String>, String> {
    if folder.join(pattern).is_file() {
        return Ok(vec![pattern.to_owned()]);
    }
    let rooted = Path::new(&glob::Pattern::escape(&folder.to_string_lossy())).join(pattern);
    let options = glob::MatchOptions { require_literal_leading_dot: true, ..glob::MatchOptions::new() };
    let found =
        glob::glob_with(&rooted.to_string_lossy(), options).map_err(|error| format!("{pattern}: {}", error.msg))?;
    let mut files = Vec::new();
    for path in found {
        let path = path.map_err(|error| error.to_string())?;
        if path.is_file() {
            files.push(path.strip_prefix(folder).unwrap_or(&path).to_string_lossy().into_owned());
        }
    }
    files.sort_by_cached_key(|file| natural_order(file));
    Ok(files)
}

/// Sorts `a2` before `a10`.
fn natural_order(name: &str) -> Vec<(usize, Vec<u8>)> {
    let runs = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    runs.map(|run| (if run[0].is_ascii_digit() { run.len() } else { usize::MAX }, run.to_vec())).collect()
}

/// Names each path by its stem, or in full if another has that stem too.
fn short_names<'a>(paths: impl Iterator<Item = &'a String>) -> FxHashMap<String, String> {
    let stem = |path: &str| Path::new(path).file_stem().unwrap_or_default().to_string_lossy().into_owned();
    let paths: FxHashSet<&String> = paths.collect();
    let mut uses = FxHashMap::<String, usize>::default();
    paths.iter().for_each(|path| *uses.entry(stem(path)).or_default() += 1);
    let name = |path: &String| Some(stem(path)).filter(|stem| uses[stem] == 1).unwrap_or_else(|| path.clone());
    paths.into_iter().map(|path| (path.clone(), name(path))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_in_names_sort_by_value() {
        let mut names = ["b1", "a10", "a2", "a2_1"];
        names.sort_by_key(|name| natural_order(name));
        assert_eq!(names, ["a2", "a2_1", "a10", "b1"]);
    }

    #[test]
    fn a_stem_that_two_files_share_is_no_name() {
        let paths = ["small/1.dzn", "large/1.dzn", "large/2.dzn"].map(String::from);
        let names = short_names(paths.iter());
        assert_eq!(paths.map(|path| names[&path].clone()), ["small/1.dzn", "large/1.dzn", "2"]);
    }
}
