//! Runs the `spelter` command in a folder, and reads what it printed.

use std::ffi::OsStr;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::time::Duration;

use serde_json::Value;

/// A path in the repository.
pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The binary under test.
pub fn binary() -> PathBuf {
    std::env::var_os("SPELTER_BIN").map_or_else(|| env!("CARGO_BIN_EXE_spelter").into(), PathBuf::from)
}

/// Says that a test was skipped, where the test runner does not hide it.
pub fn skip(test: &str, reason: &str) {
    let _ = writeln!(std::io::stderr(), "skipped {test}: {reason}");
}

/// The folder of the paper's instances. If there is none, this says that `test` was skipped.
pub fn paper_data(test: &str) -> Option<PathBuf> {
    let folder = std::env::var_os("SPELTER_DATA").map_or_else(|| repository("../shared/data"), PathBuf::from);
    if !folder.join("bounds.tsv").is_file() {
        skip(test, &format!("no instances in {}; set SPELTER_DATA", folder.display()));
        return None;
    }
    folder.canonicalize().ok()
}

pub fn copy_tree(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        let (from, to) = (entry.path(), to.join(entry.file_name()));
        if from.is_dir() { copy_tree(&from, &to) } else { fs::copy(from, to).map(drop).unwrap() }
    }
}

/// Waits for `condition`. The bound on the wait is there only to turn a hang into a failure.
pub fn eventually(what: &str, mut condition: impl FnMut() -> bool) {
    for _ in 0..12_000 {
        if condition() {
            return;
        }
        std::thread::sleep(Duration::from_millis(10));
    }
    panic!("gave up waiting until {what}");
}

/// Sends a signal, such as `INT`, to a process that the test started.
pub fn signal(child: &Child, name: &str) {
    assert!(Command::new("sh").arg("-c").arg(format!("kill -{name} {}", child.id())).status().unwrap().success());
}

/// A model that finds solutions at once, and would take years to prove one optimal: a market-split problem.
pub fn hard_model() -> String {
    let mut random = fastrand::Rng::with_seed(1);
    let weights: Vec<u32> = (0..8 * 70).map(|_| random.u32(0..100)).collect();
    format!(
        "array[1..8, 1..70] of int: a = array2d(1..8, 1..70, {weights:?});
         array[1..70] of var 0..1: x;
         array[1..8] of var 0..9999: slack;
         constraint forall(i in 1..8)(sum(j in 1..70)(a[i, j] * x[j]) + slack[i] = sum(j in 1..70)(a[i, j]) div 2);
         solve minimize sum(slack);"
    )
}

/// A temporary folder to work in. Its name has what careless quoting would trip over.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Folder(tempfile::Builder::new().prefix("spelter's [tëst] 100%j ").tempdir().unwrap())
    }

    /// With the cutting-stock example as `model.mzn` and `data.dzn`.
    pub fn with_example() -> Self {
        let folder = Folder::new();
        fs::copy(repository("examples/cutting-stock.mzn"), folder.path("model.mzn")).unwrap();
        fs::copy(repository("examples/cutting-stock.dzn"), folder.path("data.dzn")).unwrap();
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|cause| panic!("{name}: {cause}"))
    }

    /// The command with the words of `line`, which are split at spaces.
    pub fn command(&self, line: &str) -> Command {
        spelter(self.0.path(), line.split_whitespace())
    }

    pub fn run(&self, line: &str) -> Finished {
        run(&mut self.command(line))
    }
}

/// The command, to start in `folder` with its output piped.
pub fn spelter(folder: &Path, words: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Command {
    let mut command = Command::new(binary());
    command.current_dir(folder).args(words).stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

pub fn run(command: &mut Command) -> Finished {
    command.output().unwrap().into()
}

/// A process that has ended.
#[derive(Debug)]
pub struct Finished {
    /// `None` if a signal ended it.
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Finished {
    fn from(output: Output) -> Self {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Finished { status: output.status.code(), stdout: text(&output.stdout), stderr: text(&output.stderr) }
    }
}

impl Finished {
    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "\nstdout:\n{}\nstderr:\n{}", self.stdout, self.stderr);
        self
    }

    /// Asserts that standard error holds `text`.
    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(self.stderr.contains(text), "expected `{text}` in:\n{}", self.stderr);
        self
    }

    /// Asserts that standard output holds `text`.
    #[track_caller]
    pub fn prints(self, text: &str) -> Self {
        assert!(self.stdout.contains(text), "expected `{text}` in:\n{}", self.stdout);
        self
    }

    /// The one object that a successful run printed.
    #[track_caller]
    pub fn json(self) -> Value {
        let stdout = self.exits(0).stdout;
        serde_json::from_str(&stdout).unwrap_or_else(|cause| panic!("{cause} in:\n{stdout}"))
    }
}
