//! The stored result of one run.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::hashes::Hashes;
use crate::{Error, files};

/// Raised whenever a stored field changes its meaning. `Record::read` must then convert the earlier formats.
pub(super) const FORMAT_VERSION: u32 = 1;

/// How `spelter solve` begins its message when it gives up at `--memory-limit`.
pub(crate) const OUT_OF_MEMORY: &str = "the run went past its memory limit";

/// How a run ended: with one of the verdicts of `spelter solve`, or with a failure.
#[derive(Clone, Copy, Debug, Default, Deserialize, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Ending {
    Optimal,
    Feasible,
    Infeasible,
    Unbounded,
    #[default]
    Unknown,
    /// The input was refused.
    Error,
    /// A fault or a fatal signal.
    Crash,
    /// Killed, well past its time limit.
    Overrun,
    /// Past its memory limit.
    Memory,
}

impl Ending {
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    pub fn is_failure(self) -> bool {
        matches!(self, Ending::Error | Ending::Crash | Ending::Overrun | Ending::Memory)
    }
}

/// What a run is: all that can change its result, and the names under which it is reported.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub(crate) struct Identity {
    pub problem: String,
    pub instance: String,
    pub config: String,
    pub seed: u64,
    /// The model and then the data, relative to the plan.
    pub files: Vec<String>,
    /// The options of `spelter solve`.
    pub options: Vec<String>,
    /// In seconds.
    pub time_limit: f64,
    pub hashes: Hashes,
    /// The hash of the executable.
    pub program: String,
}

/// The part of `spelter solve --json` that is kept.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub(crate) struct Verdict {
    pub status: Ending,
    pub objective: Option<f64>,
    pub bound: Option<f64>,
    pub statistics: Map<String, Value>,
    /// What a run that failed said.
    #[serde(default)]
    pub message: String,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
pub(crate) struct Record {
    pub format_version: u32,
    #[serde(flatten)]
    pub run: Identity,
    #[serde(flatten)]
    pub verdict: Verdict,
    /// Wall time of the whole process.
    pub seconds: f64,
    pub versions: BTreeMap<String, String>,
    pub host: String,
    pub finished: String,
}

impl Record {
    /// `None` if the file is missing, damaged, or of another format.
    pub(super) fn read(path: &Path) -> Option<Record> {
        let record: Record = serde_json::from_slice(&std::fs::read(path).ok()?).ok()?;
        (record.format_version == FORMAT_VERSION).then_some(record)
    }

    pub(super) fn write(&self, path: &Path) -> Result<(), Error> {
        let text = serde_json::to_string_pretty(self).map_err(|cause| Error::file("write", path, cause))?;
        files::write_atomically(path, text + "\n")
    }

    pub fn statistic(&self, name: &str) -> Option<f64> {
        self.verdict.statistics.get(name)?.as_f64()
    }

    /// `minimize`, `maximize` or `satisfy`, if the run got far enough to tell.
    pub fn sense(&self) -> Option<&str> {
        self.verdict.statistics.get("sense")?.as_str()
    }

    /// Whether the run left nothing to find or to prove.
    pub fn is_proved(&self) -> bool {
        match self.verdict.status {
            Ending::Optimal | Ending::Infeasible | Ending::Unbounded => true,
            Ending::Feasible => self.sense() == Some("satisfy") && self.seconds < self.run.time_limit,
            _ => false,
        }
    }

    /// The time, with a miss counted as the limit.
    pub fn charged_seconds(&self) -> f64 {
        if self.is_proved() { self.seconds } else { self.run.time_limit }
    }
}
