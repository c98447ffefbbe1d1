//! Times `spelter reduce` beside Maude, as whole processes, and checks that their results agree.
//!
//! Usage: `versus-maude [SPELTER]`. The default is the `spelter` beside this program.

use std::error::Error;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};
use std::time::Instant;

use spelter_bench::rewriting::{self, Workload};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const REPEATS: usize = 5;
/// No further repeat starts after this many seconds on one workload.
const PATIENCE: f64 = 5.0;

/// The least time that a command takes, and its output.
fn measure(command: &mut Command, input: Option<&Path>) -> Result<(f64, String)> {
    let (began, name) = (Instant::now(), command.get_program().display().to_string());
    let (mut best, mut text) = (f64::INFINITY, String::new());
    for _ in (0..REPEATS).take_while(|_| began.elapsed().as_secs_f64() < PATIENCE) {
        command.stdin(input.map(File::open).transpose()?.map_or(Stdio::null(), Stdio::from));
        let start = Instant::now();
        let output = command.output().map_err(|cause| format!("cannot run {name}: {cause}"))?;
        best = best.min(start.elapsed().as_secs_f64());
        if !output.status.success() {
            return Err(format!("{name} failed: {}", String::from_utf8_lossy(&output.stderr)).into());
        }
        text = String::from_utf8(output.stdout)?;
    }
    Ok((best, text))
}

/// The numbers in a result, sorted, since the two systems print AC operands in different orders.
fn numbers(text: &str) -> Vec<&str> {
    let mut numbers: Vec<&str> =
        text.split(|letter: char| !letter.is_ascii_digit()).filter(|run| !run.is_empty()).collect();
    numbers.sort_unstable();
    numbers
}

struct Bench {
    spelter: PathBuf,
    folder: tempfile::TempDir,
}

impl Bench {
    fn write(&self, name: &str, text: &str) -> Result<PathBuf> {
        let path = self.folder.path().join(name);
        fs::write(&path, text)?;
        Ok(path)
    }

    fn spelter(&self, workload: &Workload) -> Result<(f64, String)> {
        let (rules, goal) = (self.write("rules.acd", workload.rules)?, self.write("goal", &workload.goal)?);
        measure(Command::new(&self.spelter).arg("reduce").arg(rules), Some(&goal))
    }

    fn compare(&self, workload: &Workload) -> Result<()> {
        let program = self.write("program.maude", workload.maude.as_deref().unwrap_or_default())?;
        let (ours, our_result) = self.spelter(workload)?;
        let (theirs, output) = measure(Command::new("maude").args(["-no-banner", "-no-wrap"]).arg(program), None)?;
        let their_result = output.split_once("result ").map_or("", |(_, result)| result);
        if numbers(&our_result) != numbers(their_result) {
            return Err(format!("the results differ on {}", workload.name).into());
        }
        println!("| {} | {ours:.3} s | {theirs:.3} s | {:.3} |", workload.name, ours / theirs);
        Ok(())
    }

    fn scale(&self, name: &str, workload: fn(usize) -> Workload) -> Result<()> {
        let (small, large) = (self.spelter(&workload(10_000))?.0, self.spelter(&workload(100_000))?.0);
        println!("| {name} | {small:.3} s | {large:.3} s | {:.1} |", large / small);
        Ok(())
    }
}

fn run() -> Result<()> {
    let beside = std::env::current_exe()?.with_file_name("spelter");
    let bench =
        Bench { spelter: std::env::args_os().nth(1).map_or(beside, PathBuf::from), folder: tempfile::tempdir()? };
    println!("| Workload | 10,000 | 100,000 | Ratio |\n|---|---|---|---|");
    bench.scale("like terms, made by rules", rewriting::like_terms)?;
    bench.scale("like terms, read as text", rewriting::written_sum)?;
    bench.scale("substitution through the context", rewriting::substitution)?;
    println!("\n| Workload | Spelter | Maude | Ratio |\n|---|---|---|---|");
    let workloads = [rewriting::insertion_sort(3000), rewriting::like_terms(2000), rewriting::prime_sieve(250)];
    workloads.iter().try_for_each(|workload| bench.compare(workload))
}

fn main() -> ExitCode {
    run().inspect_err(|error| eprintln!("error: {error}")).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
