//! Results that another build of Spelter stored. They are never mixed with this build's, but they can be reopened.

use std::fs;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::record::{Identity, Record};
use crate::Error;

/// As many digits of a build's hash as a user needs.
const SHORT_HASH: usize = 8;

/// Every readable result in a folder, the oldest first.
pub(super) struct Archive(Vec<(PathBuf, Record)>);

/// What a run is, apart from the build and its rules.
type Sameness<'a> = ([&'a str; 5], &'a [String]);

fn sameness(run: &Identity) -> Sameness<'_> {
    ([&run.problem, &run.instance, &run.config, &run.hashes.model, &run.hashes.data], &run.options)
}

impl Archive {
    pub fn read(runs: &Path) -> Self {
        let paths = fs::read_dir(runs).into_iter().flatten().flatten().map(|entry| entry.path());
        let mut records: Vec<_> = paths.filter_map(|path| Record::read(&path).map(|record| (path, record))).collect();
        records.sort_by(|a, b| (&a.1.finished, &a.0).cmp(&(&b.1.finished, &b.0)));
        Archive(records)
    }

    /// The short hash of each build that has results here, other than `current`, the oldest first.
    pub fn builds(&self, current: &str) -> Vec<String> {
        let others = self.0.iter().map(|(_, record)| &record.run.program).filter(|&build| build != current);
        let short = others.map(|build| build.chars().take(SHORT_HASH).collect::<String>());
        short.collect::<indexmap::IndexSet<_>>().into_iter().collect()
    }

    /// The file of each run's result, among those of the last build whose hash begins with `build`.
    ///
    /// Of each configuration, only the results of its last set of rules count.
    pub fn select<'a>(
        &self,
        build: &str,
        runs: impl Iterator<Item = &'a Identity>,
    ) -> Result<Vec<Option<PathBuf>>, Error> {
        let Some((_, last)) = self.0.iter().rfind(|(_, record)| record.run.program.starts_with(build)) else {
            let builds = self.builds("");
            let known = if builds.is_empty() { "none".to_owned() } else { builds.join(", ") };
            return Err(Error::input(format!("there are no such results to reopen; the builds here are: {known}")));
        };
        let own = || self.0.iter().filter(|(_, record)| record.run.program == last.run.program);
        let rules: FxHashMap<_, _> = own().map(|(_, record)| (&record.run.config, &record.run.hashes.rules)).collect();
        let current = own().filter(|(_, record)| rules[&record.run.config] == &record.run.hashes.rules);
        let files: FxHashMap<_, _> = current.map(|(path, record)| (sameness(&record.run), path)).collect();
        Ok(runs.map(|run| files.get(&sameness(run)).map(|&path| path.clone())).collect())
    }
}
