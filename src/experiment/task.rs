//! One run, as a process of its own.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Read, Seek};
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::sync::LazyLock;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant, SystemTime};

use serde::{Deserialize, Serialize};
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use spelter_solvers::Stop;

use super::config::{self, Config};
use super::hashes::{Hasher, Hashes, Program};
use super::instances::Instance;
use super::record::{Ending, FORMAT_VERSION, Identity, OUT_OF_MEMORY, Record, Verdict};
use crate::Error;
use crate::files::digest;

/// A run that is still going this long after its time limit is killed.
const OVERRUN: Duration = Duration::from_secs(2);

const TICK: Duration = Duration::from_millis(20);

/// How much of a failed run's standard error is kept, from its end.
const MESSAGE_BYTES: i64 = 4000;

static HOST: LazyLock<String> = LazyLock::new(|| {
    let name = Command::new("uname").arg("-n").output().map(|output| output.stdout).unwrap_or_default();
    String::from_utf8_lossy(&name).trim().to_owned()
});

/// All that is needed to do a run, on this machine or on another that shares its files.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub(super) struct Task {
    pub program: Program,
    pub result: PathBuf,
    pub run: Identity,
    pub threads: usize,
    folder: PathBuf,
}

/// How the process ended. Its status is `None` if we killed it.
struct Exit {
    status: Option<ExitStatus>,
    output: Vec<u8>,
    errors: String,
    seconds: f64,
}

impl Task {
    pub fn new(
        program: &Program,
        folder: &Path,
        runs: &Path,
        (instance, config, seed): (&Instance, &Config, u64),
        hashes: &Hashes,
    ) -> Task {
        let run = Identity {
            problem: instance.problem.clone(),
            instance: instance.name.clone(),
            config: config.name.clone(),
            seed,
            files: instance.files.clone(),
            options: config.words.iter().cloned().chain([format!("--seed={seed}")]).collect(),
            time_limit: config.time_limit.as_secs_f64(),
            hashes: hashes.clone(),
            program: program.hash.clone(),
        };
        let key = digest([serde_json::to_vec(&run).unwrap_or_default()]);
        let result = runs.join(format!("{}.json", &key[..32]));
        Task { program: program.clone(), result, run, threads: config.options.threads, folder: folder.to_owned() }
    }

    /// Does the run, and returns whether it left a result. It leaves none if it was interrupted, or if its inputs
    /// have changed since it was planned.
    pub fn execute(&self, stop: &Stop) -> Result<bool, Error> {
        let exit = self.launch(stop).map_err(|cause| Error::file("run", &self.program.path, cause))?;
        let verdict = exit.verdict().filter(|_| !stop.is_due() && self.is_current());
        let Some(verdict) = verdict else { return Ok(false) };
        let record = Record {
            format_version: FORMAT_VERSION,
            run: self.run.clone(),
            verdict,
            seconds: (exit.seconds * 1e6).round() / 1e6,
            versions: versions(),
            host: HOST.clone(),
            finished: humantime::format_rfc3339_seconds(SystemTime::now()).to_string(),
        };
        record.write(&self.result)?;
        Ok(true)
    }

    fn is_current(&self) -> bool {
        let hashes = |options| Hasher::default().hash(&self.folder, &self.run.files, &options).ok();
        let now = config::parse(&self.run.options).ok().and_then(hashes);
        self.program.is_unchanged() && now.as_ref() == Some(&self.run.hashes)
    }

    fn launch(&self, stop: &Stop) -> io::Result<Exit> {
        let errors = tempfile::tempfile()?;
        let mut command = Command::new(&self.program.path);
        command.arg("solve").args(&self.run.options).args(["--json", "--quiet", "--statistics"]);
        command.arg(format!("--parent={}", std::process::id())).arg("--").args(&self.run.files);
        command.current_dir(&self.folder).stdin(Stdio::null()).stdout(Stdio::piped()).stderr(errors.try_clone()?);

        let started = Instant::now();
        let mut child = command.spawn()?;
        // The end of the output marks the end of the process more exactly than polling would.
        let (mut pipe, (sender, finished)) = (child.stdout.take().ok_or(io::ErrorKind::BrokenPipe)?, channel());
        std::thread::spawn(move || {
            let mut output = Vec::new();
            let _ = pipe.read_to_end(&mut output);
            let _ = sender.send(output);
        });
        let last_moment = self.run.time_limit + OVERRUN.as_secs_f64();
        let output = loop {
            match finished.recv_timeout(TICK) {
                Err(RecvTimeoutError::Timeout) if !stop.is_due() && started.elapsed().as_secs_f64() < last_moment => {}
                received => break received.ok(),
            }
        };
        if output.is_none() {
            child.kill()?;
        }
        let status = Some(child.wait()?).filter(|_| output.is_some());
        let seconds = started.elapsed().as_secs_f64();
        Ok(Exit { status, seconds, output: output.unwrap_or_default(), errors: tail(errors)? })
    }
}

impl Exit {
    /// `None` if the run was interrupted, and so says nothing about its configuration.
    fn verdict(&self) -> Option<Verdict> {
        let failure = |status, cause: &str| {
            let message = format!("{cause}\n{}", self.errors).trim().to_owned();
            Some(Verdict { status, message, ..Verdict::default() })
        };
        let Some(status) = self.status else { return failure(Ending::Overrun, "killed past its time limit") };
        match (status.code(), status.signal()) {
            (Some(0), _) => match serde_json::from_slice::<Verdict>(&self.output) {
                Ok(verdict) => Some(verdict).filter(|verdict| !verdict.statistics.contains_key("interrupted")),
                Err(cause) => failure(Ending::Crash, &format!("its output cannot be read: {cause}")),
            },
            (Some(1), _) if self.errors.contains(OUT_OF_MEMORY) => failure(Ending::Memory, ""),
            (Some(1 | 2), _) => failure(Ending::Error, ""),
            (Some(130), _) | (_, Some(SIGINT | SIGTERM | SIGHUP)) => None,
            _ => failure(Ending::Crash, &status.to_string()),
        }
    }
}

fn tail(mut file: File) -> io::Result<String> {
    file.seek(io::SeekFrom::End(-MESSAGE_BYTES)).or_else(|_| file.seek(io::SeekFrom::Start(0)))?;
    let mut bytes = Vec::new();
    file.read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

fn versions() -> BTreeMap<String, String> {
    let own = ("spelter", env!("CARGO_PKG_VERSION").to_owned());
    spelter_solvers::versions().into_iter().chain([own]).map(|(name, version)| (name.to_owned(), version)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ending(wait_status: Option<i32>, output: &str, errors: &str) -> Option<Ending> {
        let status = wait_status.map(ExitStatus::from_raw);
        Exit { status, output: output.into(), errors: errors.into(), seconds: 0.0 }.verdict().map(|v| v.status)
    }

    #[test]
    fn a_failure_is_a_result() {
        assert_eq!(ending(None, "", ""), Some(Ending::Overrun));
        assert_eq!(ending(Some(libc::SIGSEGV), "", ""), Some(Ending::Crash));
        assert_eq!(ending(Some(3 << 8), "", ""), Some(Ending::Crash));
        assert_eq!(ending(Some(0), "{\"status\": \"opt", ""), Some(Ending::Crash));
        assert_eq!(ending(Some(1 << 8), "", "syntax error"), Some(Ending::Error));
        assert_eq!(ending(Some(1 << 8), "", OUT_OF_MEMORY), Some(Ending::Memory));
    }

    #[test]
    fn an_interrupted_run_is_none() {
        let output = |statistics| format!(r#"{{"status": "feasible", "objective": 3, "statistics": {statistics}}}"#);
        assert_eq!(ending(Some(0), &output("{}"), ""), Some(Ending::Feasible));
        assert_eq!(ending(Some(0), &output(r#"{"interrupted": true}"#), ""), None);
        assert_eq!(ending(Some(SIGTERM), "", ""), None);
    }
}
