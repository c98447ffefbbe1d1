//! Links CBC and Clp.
//!
//! Their shared libraries, with the LAPACK and Fortran runtime behind them, take longer to load than a small model
//! takes to solve. So where the system has static archives that pass a trial link, those are linked ahead of the
//! shared libraries that `coin_cbc_sys` names, and the linker drops the latter as unneeded. In copies of the
//! archives, `objcopy` redirects three symbols to `src/mip/coin_support.rs`.
//!
//! `SPELTER_LINK=shared` turns this off, as a build of a shared library needs.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

/// Each comes before those that it uses.
const COIN: [&str; 7] = ["CbcSolver", "Cbc", "Cgl", "OsiClp", "Clp", "Osi", "CoinUtils"];
const REDIRECTED: [&str; 3] = ["dgetrf_", "dgetrs_", "signal"];
const TRIAL: &str = r#"extern "C" {
    int Cbc_solve(void *);
    void spelter_dgetrf_() {}
    void spelter_dgetrs_() {}
    void spelter_signal() {}
}
int main() { return Cbc_solve(0); }
"#;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-env-changed=SPELTER_LINK");
    println!("cargo::rustc-check-cfg=cfg(static_coin)");
    if env::var_os("CARGO_FEATURE_CBC").is_none() {
        return;
    }
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    match static_archives(&out) {
        Some(names) => {
            println!("cargo::rustc-cfg=static_coin");
            println!("cargo::rustc-link-search=native={}", out.display());
            names.iter().for_each(|name| println!("cargo::rustc-link-lib=static:-bundle={name}"));
        }
        None => println!("cargo::rustc-link-lib=Clp"),
    }
}

/// Puts the archives in `out` and returns their names, or `None` if anything that this needs is missing.
fn static_archives(out: &Path) -> Option<Vec<String>> {
    let native = env::var("HOST") == env::var("TARGET") && cfg!(target_os = "linux");
    if !native || env::var("SPELTER_LINK").is_ok_and(|choice| choice == "shared") {
        return None;
    }
    let folder = PathBuf::from(output(Command::new("pkg-config").args(["--variable=libdir", "cbc"]))?);
    let mut names = Vec::new();
    let mut add = |source: PathBuf, name: &str| {
        // Under its own name, the C++ library also answers the other crates that ask for it.
        let copy = if name == "stdc++" { name.to_owned() } else { format!("spelter_{name}") };
        let target = out.join(format!("lib{copy}.a"));
        names.push(copy);
        let renamings = REDIRECTED.map(|symbol| format!("--redefine-sym={symbol}=spelter_{symbol}"));
        let renamings = if COIN.contains(&name) { &renamings[..] } else { &[] };
        output(Command::new("objcopy").args(renamings).arg(source).arg(target))
    };
    for name in COIN {
        add(folder.join(format!("lib{name}.a")), name)?;
    }
    for name in ["bz2", "z", "stdc++"] {
        add(output(Command::new("c++").arg(format!("-print-file-name=lib{name}.a")))?.into(), name)?;
    }
    fs::write(out.join("trial.cpp"), TRIAL).ok()?;
    let libraries = names.iter().map(|name| format!("-l{name}"));
    let mut trial = Command::new("c++");
    output(trial.current_dir(out).args(["-fPIE", "-pie", "-pthread", "trial.cpp", "-otrial", "-L."]).args(libraries))?;
    fs::remove_file(out.join("trial")).ok()?;
    Some(names)
}

/// What a command prints, if it succeeds.
fn output(command: &mut Command) -> Option<String> {
    let output = command.output().ok().filter(|output| output.status.success())?;
    Some(String::from_utf8_lossy(&output.stdout).trim().to_owned())
}
