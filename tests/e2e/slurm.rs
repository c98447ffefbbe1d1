//! Experiments on a real Slurm. `make test-slurm` starts one, whose arrays hold at most four tasks.

use std::process::Command;

use crate::experiment::{RUN, results, small_plan, stored};
use crate::support::{eventually, run};

/// Runs one of Slurm's commands, but never against a cluster that others use.
fn slurm(program: &str, words: &[&str]) -> String {
    let configuration = std::env::var("SLURM_CONF").unwrap_or_default();
    assert!(configuration.contains("spelter-slurm."), "run this through `make test-slurm`");
    run(Command::new(program).args(words)).exits(0).stdout
}

fn submitted_jobs(log: &str) -> Vec<&str> {
    log.lines().filter_map(|line| Some(line.split_once(" as job ")?.1)).collect()
}

#[test]
#[ignore = "needs Slurm: make test-slurm"]
fn the_runs_are_those_of_a_laptop() {
    slurm("sinfo", &[]);
    let folder = small_plan();
    let log = folder.run(&format!("{RUN} --slurm")).exits(0).stderr;
    assert_eq!(submitted_jobs(&log).len(), 2, "{log}");
    assert_eq!(results(&folder, &["objective"]), ["3", "3", "3", "3", "19", "19", "19", "19"]);
    folder.run(RUN).exits(0).says(" 0 to do");
}

#[test]
#[ignore = "needs Slurm: make test-slurm"]
fn only_cancelled_and_stale_tasks_are_submitted_again() {
    slurm("sinfo", &[]);
    let folder = small_plan();
    let submit_held =
        || folder.run(&format!("{RUN} --slurm --no-wait --partition other --sbatch --hold")).exits(0).stderr;
    let queued = || slurm("squeue", &["--noheader", "--array", "--partition=other"]).lines().count();
    let log = submit_held();
    let jobs = submitted_jobs(&log);
    assert_eq!(queued(), 8);
    assert!(submitted_jobs(&submit_held()).is_empty());

    // The first array has both configurations on one instance. Only the two runs without these rules still count.
    folder.write("in/my.acd", "unused <=> false.\n");
    slurm("scancel", &[jobs[1]]);
    slurm("scontrol", &["release", jobs[0]]);
    eventually("the queue is empty", || queued() == 0);
    assert_eq!(stored(&folder).len(), 2);

    folder.run(&format!("{RUN} --slurm")).exits(0).says("2 finished earlier, 6 to do");
    assert_eq!(results(&folder, &["status"]), ["optimal"; 8]);
}

#[test]
#[ignore = "needs Slurm: make test-slurm"]
fn a_refusal_by_sbatch_is_passed_on() {
    slurm("sinfo", &[]);
    small_plan().run(&format!("{RUN} --slurm --partition nowhere")).exits(1).says("invalid partition");
}
