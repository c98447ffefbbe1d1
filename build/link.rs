//! Links the command for a quick start on Linux. Together these save about an eighth of a small run.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

/// Takes HiGHS's constructors from those that run before `main`. `solvers/src/highs_start.rs` runs them on demand.
const SCRIPT: &str = "SECTIONS { spelter_highs_start : {
    KEEP(*(spelter_highs_start)) KEEP(*libhighs_sys-*.rlib:*(.init_array))
} } INSERT AFTER .data;
";

pub fn choose_flags(out: &Path) {
    let is = |key: &str, value: &str| env::var(key).is_ok_and(|found| found == value);
    if !is("CARGO_CFG_TARGET_OS", "linux") || !is("CARGO_CFG_TARGET_ENV", "gnu") {
        return;
    }
    // At a fixed address there is nothing to relocate.
    println!("cargo::rustc-link-arg-bins=-no-pie");
    let script = out.join("highs_start.ld");
    fs::write(&script, SCRIPT).expect("OUT_DIR is writable");
    // The last keeps the remaining constructors together, on few pages.
    for flag in [&format!("-T{}", script.display()), "-Wl,--exclude-libs,ALL", "-Wl,-z,keep-text-section-prefix"] {
        if linker_takes(flag, out) {
            println!("cargo::rustc-link-arg-bins={flag}");
        }
    }
}

/// Whether an empty program links with `flag` and no warning, by the linker that the user has chosen.
fn linker_takes(flag: &str, out: &Path) -> bool {
    let variable = |name| env::var(name).unwrap_or_default();
    let (source, flags) = (out.join("trial.rs"), variable("CARGO_ENCODED_RUSTFLAGS"));
    let mut rustc = Command::new(variable("RUSTC"));
    rustc.arg(&source).args(["--target", &variable("TARGET"), "--out-dir"]).arg(out);
    rustc.args(flags.split('\x1f').filter(|flag| !flag.is_empty())).arg(format!("-Clink-arg={flag}"));
    rustc.arg("-Clink-arg=-Wl,--fatal-warnings");
    rustc.args(env::var("RUSTC_LINKER").map(|linker| format!("-Clinker={linker}")));
    fs::write(&source, "fn main() {}").is_ok() && rustc.output().is_ok_and(|output| output.status.success())
}
