//! Doing the runs as Slurm job arrays, through a folder that the nodes share.
//!
//! Each array has a file with one task a line, and its job takes the file's name. The queue therefore tells which
//! runs are still on their way, and any other run with no result is submitted again.

use std::ffi::OsStr;
use std::fs;
use std::io::{BufRead, BufReader, ErrorKind};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant, SystemTime};

use rustc_hash::{FxHashMap, FxHashSet};
use spelter_solvers::Stop;

use super::record::Record;
use super::task::Task;
use super::{Experiment, Tally};
use crate::answer::counted;
use crate::files::digest;
use crate::{Error, files};

const JOB_PREFIX: &str = "spelter-";

/// Slurm's default for `MaxArraySize`, less one. Larger arrays would more often hit a limit on queued jobs.
const LARGEST_ARRAY: usize = 1000;

/// The queue is asked less and less often, to spare a controller that many share.
const FIRST_POLL: Duration = Duration::from_millis(500);
const LONGEST_POLL: Duration = Duration::from_secs(30);

/// A busy controller may fail to answer. This many failures in a row end the wait.
const QUEUE_TRIES: usize = 3;

/// How to submit.
pub(crate) struct Slurm {
    /// Passed on to `sbatch`, after our own options and so above them.
    pub options: Vec<String>,
    /// At most this many tasks of one array run at a time.
    pub jobs: Option<usize>,
    /// Whether to stay until the queue holds none of the runs.
    pub wait: bool,
}

impl Experiment {
    /// Submits the missing runs that are not queued already. Jobs go on if `stop` ends the wait for them.
    pub fn run_on_slurm(&self, slurm: &Slurm, stop: &Stop, say: &dyn Fn(&str), tally: Tally) -> Result<(), Error> {
        let mut missing = self.missing();
        if missing.is_empty() {
            return Ok(());
        }
        let mut queue = Queue::open(self.out.join("slurm"))?;
        let queued = queue.results_on_their_way()?;
        // A task may have ended between the first look at the results and the look at the queue.
        let is_lost = |task: &&Task| !queued.contains(&task.result) && Record::read(&task.result).is_none();
        let lost: Vec<&Task> = missing.iter().copied().filter(is_lost).collect();
        let mut arrays = lost.chunks(array_limit()?).peekable();

        let mut pause = FIRST_POLL;
        while !stop.is_due() {
            let busy = !queue.results_on_their_way()?.is_empty();
            match arrays.peek().map(|array| (array.len(), queue.submit(array, slurm))) {
                Some((size, Ok(job))) => {
                    say(&format!("submitted {} as job {job}", counted(size, "run")));
                    arrays.next();
                    continue;
                }
                // The cluster may limit the jobs in its queue: try again when some of ours have left it.
                Some((_, Err(_))) if busy && slurm.wait => {}
                Some((_, Err(error))) => return Err(error),
                None if !(busy && slurm.wait) => break,
                None => {}
            }
            missing.retain(|task| !task.result.exists());
            let until = Instant::now() + pause;
            while Instant::now() < until && !stop.is_due() {
                tally(self.size() - missing.len());
                std::thread::sleep(Duration::from_millis(50));
            }
            pause = pause.mul_f64(1.1).min(LONGEST_POLL);
        }
        Ok(())
    }
}

/// The experiment's arrays, in its `slurm` folder and in Slurm's queue.
struct Queue {
    folder: PathBuf,
    /// The result file of each task, by the name of its array.
    arrays: FxHashMap<String, Vec<PathBuf>>,
}

impl Queue {
    fn open(folder: PathBuf) -> Result<Queue, Error> {
        fs::create_dir_all(&folder).map_err(|cause| Error::file("create", &folder, cause))?;
        Ok(Queue { folder, arrays: FxHashMap::default() })
    }

    fn results_on_their_way(&mut self) -> Result<FxHashSet<PathBuf>, Error> {
        let ask = || call(Command::new("squeue").args(["--me", "--all", "--noheader", "--array", "--format=%j %K"]));
        let listing = (1..QUEUE_TRIES).fold(ask(), |answer, _| answer.or_else(|_| ask()))?;
        let mut results = FxHashSet::default();
        for (name, index) in listing.lines().filter_map(|line| line.trim().split_once(' ')) {
            if name.starts_with(JOB_PREFIX) {
                let array = self.arrays.entry(name.to_owned()).or_insert_with(|| results_of(&self.folder, name));
                results.extend(index.parse().ok().and_then(|index: usize| array.get(index)).cloned());
            }
        }
        Ok(results)
    }

    /// Returns the id of the job.
    fn submit(&self, tasks: &[&Task], slurm: &Slurm) -> Result<String, Error> {
        let lines: Result<String, _> = tasks.iter().map(|task| serde_json::to_string(task).map(|l| l + "\n")).collect();
        let lines = lines.map_err(|cause| Error::file("write into", &self.folder, cause))?;
        let name = format!("{JOB_PREFIX}{}", &digest([&lines, &format!("{:?}", SystemTime::now())])[..12]);
        let [list, script, log] = ["tasks", "sh", "log"].map(|ending| self.folder.join(format!("{name}.{ending}")));
        files::write_atomically(&list, lines)?;
        files::write_atomically(&script, job_script(&tasks[0].program.path, &list, &log))?;

        let minutes = tasks.iter().map(|task| (task.run.time_limit / 60.0).ceil() as u64 + 1).max().unwrap_or(1);
        let threads = tasks.iter().map(|task| task.threads).max().unwrap_or(1);
        let throttle = slurm.jobs.map(|jobs| format!("%{jobs}")).unwrap_or_default();
        let mut sbatch = Command::new("sbatch");
        sbatch.args(["--output=/dev/null".into(), format!("--time={minutes}"), format!("--cpus-per-task={threads}")]);
        sbatch.args(&slurm.options).arg("--parsable").arg(format!("--job-name={name}"));
        sbatch.arg(format!("--array=0-{}{throttle}", tasks.len() - 1)).arg(&script);
        let job = call(&mut sbatch).inspect_err(|_| drop([&list, &script].map(fs::remove_file)))?;
        Ok(job.trim().split(';').next().unwrap_or_default().to_owned())
    }
}

/// Empty for an array of another experiment.
fn results_of(folder: &Path, array: &str) -> Vec<PathBuf> {
    let lines = fs::read_to_string(folder.join(format!("{array}.tasks"))).unwrap_or_default();
    lines.lines().map(|line| serde_json::from_str(line).map(|task: Task| task.result).unwrap_or_default()).collect()
}

/// The script holds three paths and no other text of the user's.
fn job_script(program: &Path, tasks: &Path, log: &Path) -> Vec<u8> {
    let [program, tasks, log] = [program, tasks, log].map(|path| quoted(path.as_os_str()));
    let words: [&[u8]; 7] = [
        b"#!/bin/sh\nexec ",
        &program,
        b" experiment-task ",
        &tasks,
        b" \"$SLURM_ARRAY_TASK_ID\" >>",
        &log,
        b" 2>&1\n",
    ];
    words.concat()
}

fn quoted(word: &OsStr) -> Vec<u8> {
    let pieces: Vec<&[u8]> = word.as_bytes().split(|&byte| byte == b'\'').collect();
    [&b"'"[..], &pieces.join(&b"'\\''"[..]), b"'"].concat()
}

fn array_limit() -> Result<usize, Error> {
    match array_limit_in(&call(Command::new("scontrol").args(["show", "config"]))?) {
        0 => Err(Error::input("this cluster has job arrays turned off (MaxArraySize=0)")),
        limit => Ok(limit),
    }
}

fn array_limit_in(configuration: &str) -> usize {
    let setting = |name: &str| {
        let value = configuration.split_once(name)?.1.trim_start_matches([' ', '=']);
        value.split(|c: char| !c.is_ascii_digit()).next()?.parse::<usize>().ok()
    };
    ["MaxArraySize", "max_array_tasks", "MaxJobCount"].into_iter().filter_map(setting).fold(LARGEST_ARRAY, usize::min)
}

fn call(command: &mut Command) -> Result<String, Error> {
    let name = command.get_program().to_string_lossy().into_owned();
    match command.stdin(Stdio::null()).output() {
        Ok(output) if output.status.success() => Ok(String::from_utf8_lossy(&output.stdout).into_owned()),
        Ok(output) => Err(Error::input(format!("{name} failed: {}", String::from_utf8_lossy(&output.stderr).trim()))),
        Err(cause) if cause.kind() == ErrorKind::NotFound => {
            Err(Error::input(format!("--slurm needs sbatch, squeue and scontrol, but there is no {name} on the PATH")))
        }
        Err(cause) => Err(Error::input(format!("cannot run {name}: {cause}"))),
    }
}

/// Does the run on line `index` of an array's file. This is what each Slurm task calls.
pub(crate) fn run_task(tasks: &Path, index: usize, stop: &Stop) -> Result<(), Error> {
    let unreadable = |cause: &dyn std::fmt::Display| Error::file("read", tasks, cause);
    let file = fs::File::open(tasks).map_err(|cause| unreadable(&cause))?;
    let line = BufReader::new(file).lines().nth(index).ok_or_else(|| unreadable(&format!("it has no task {index}")))?;
    let task: Task = serde_json::from_str(&line.map_err(|e| unreadable(&e))?).map_err(|e| unreadable(&e))?;
    if Record::read(&task.result).is_some() || task.execute(stop)? {
        return Ok(());
    }
    Err(Error::input(format!("task {index} left no result: it was interrupted, or its inputs have changed")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shell_reads_a_quoted_path_as_it_was() {
        let path = "a b/it's $(echo no) `echo no` \"%j\" \\ \n é";
        let line = [b"printf %s ".to_vec(), quoted(path.as_ref())].concat();
        assert_eq!(call(Command::new("sh").arg("-c").arg(OsStr::from_bytes(&line))).unwrap(), path);
    }

    #[test]
    fn the_tightest_array_limit_holds() {
        assert_eq!(array_limit_in("MaxArraySize            = 4\nMaxJobCount = 10000\n"), 4);
        assert_eq!(array_limit_in("MaxArraySize = 90001\nSchedulerParameters = a,max_array_tasks=50,b\n"), 50);
        assert_eq!(array_limit_in("MaxArraySize = 90001\n"), LARGEST_ARRAY);
    }
}
