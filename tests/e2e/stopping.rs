//! Limits, signals and broken outputs. No test measures time: each would hang if its stop did not work.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::process::Command;

use crate::support::{Finished, Folder, hard_model, run, signal, skip};

#[test]
fn a_time_limit_is_a_verdict() {
    let folder = Folder::new();
    for solver in ["mip", "lp", "fd"] {
        let finished = folder.write("m.mzn", hard_model()).run(&format!("solve m.mzn --json -t 400 --solver {solver}"));
        let answer = finished.says("not proved (time limit)").json();
        assert_eq!(answer["status"], if answer["solution"].is_null() { "unknown" } else { "feasible" });
    }
}

#[test]
fn the_time_limit_holds_while_a_read_blocks() {
    let folder = Folder::new();
    assert!(Command::new("mkfifo").arg(folder.path("m.mzn")).status().unwrap().success());
    assert_eq!(folder.run("solve m.mzn -t 50ms").exits(0).stdout, "=====UNKNOWN=====\n");
    folder.run("rewrite m.mzn -t 50ms").exits(1).says("time limit");
}

#[test]
fn a_signal_leaves_the_best_solution_marked_as_not_proved() {
    let folder = Folder::new();
    for name in ["INT", "TERM"] {
        let mut child = folder.write("m.mzn", hard_model()).command("solve m.mzn -i -s").spawn().unwrap();
        let mut output = BufReader::new(child.stdout.take().unwrap());
        assert!(output.by_ref().lines().any(|line| line.unwrap() == "----------"));
        signal(&child, name);
        let rest = std::io::read_to_string(output).unwrap();
        assert!(rest.contains("%%%mzn-stat: objective=") && !rest.contains("====="), "{rest}");
        Finished::from(child.wait_with_output().unwrap()).exits(0).says("feasible, not proved (interrupted)");
    }
}

/// Has more solutions than any pipe holds.
const ENDLESS: &str = "array[1..60] of var 0..9: x; solve satisfy;";

#[test]
fn a_second_signal_ends_a_run_that_cannot_print() {
    let folder = Folder::new();
    let mut child = folder.write("m.mzn", ENDLESS).command("solve m.mzn -a").spawn().unwrap();
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    crate::support::eventually("the run ends", || {
        signal(&child, "INT");
        child.try_wait().unwrap().is_some()
    });
    assert!(matches!(child.wait().unwrap().code(), Some(0 | 130)));
}

#[test]
fn under_a_memory_cap_the_limits_come_first() {
    let folder = Folder::new();
    folder.write(
        "m.mzn",
        "array[1..3000] of var 0..9: x;\nconstraint forall(i, j in 1..3000)(x[i] != x[j] + 1 \\/ x[i] = 0);",
    );
    folder.write("r.acd", "deeper @ f(X) <=> g(f(X)).").write("s.acd", "wider @ f(X) <=> f(X + X).");
    for (line, place) in
        [("solve m.mzn", "m.mzn:2:"), ("reduce r.acd 'f(a)'", "r.acd:1:"), ("reduce s.acd 'f(a)'", "s.acd:1:")]
    {
        let mut shell = std::process::Command::new("sh");
        shell.arg("-c").arg(format!("ulimit -v 1048576 && exec \"$0\" {line}")).arg(crate::support::binary());
        crate::support::run(shell.current_dir(folder.path(""))).exits(1).says("limit").says(place);
    }
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let folder = Folder::new();
    let mut child = folder.write("m.mzn", ENDLESS).command("solve m.mzn -a -q").spawn().unwrap();
    drop(child.stdout.take());
    assert_eq!(Finished::from(child.wait_with_output().unwrap()).exits(0).stderr, "");
}

#[test]
fn a_full_disk_is_an_error() {
    let full = || File::options().write(true).open("/dev/full");
    if full().is_err() {
        return skip("a_full_disk_is_an_error", "there is no /dev/full");
    }
    let folder = Folder::with_example();
    for line in ["solve model.mzn data.dzn", "rewrite model.mzn data.dzn", "solvers"] {
        run(folder.command(line).stdout(full().unwrap())).exits(1).says("cannot write");
    }
    run(folder.command("solve model.mzn data.dzn").stderr(full().unwrap())).exits(0).prints("==========");
    folder.run("solve model.mzn data.dzn --report /dev/full").exits(1).says("cannot write").prints("==========");
}

#[test]
fn a_failed_rewrite_leaves_the_old_file() {
    let folder = Folder::with_example();
    folder.write("out.zinc", "old").run("rewrite model.mzn -o out.zinc").exits(1);
    assert_eq!(folder.read("out.zinc"), "old");
}
