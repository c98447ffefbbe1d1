//! Lists every rule file, pipeline and library model in this folder for `include_str!`.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let root = env::current_dir()?;
    let mut paths = Vec::new();
    collect(&root, &mut paths)?;
    let mut files: Vec<_> = paths.iter().map(|path| (name(&root, path), path)).collect();
    files.sort();
    let entries: String = files.iter().map(|(name, path)| format!("({name:?}, include_str!({path:?})),\n")).collect();
    println!("cargo::rerun-if-changed={}", root.display());
    let out = env::var_os("OUT_DIR").expect("cargo sets OUT_DIR for build scripts");
    fs::write(Path::new(&out).join("files.rs"), format!("&[\n{entries}]"))
}

fn collect(folder: &Path, paths: &mut Vec<PathBuf>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        let wanted = matches!(path.extension().and_then(|extension| extension.to_str()), Some("toml" | "acd" | "mzn"));
        if path.is_dir() {
            collect(&path, paths)?;
        } else if wanted && !path.ends_with("Cargo.toml") {
            paths.push(path);
        }
    }
    Ok(())
}

/// The path below `root`, with `/` on every platform.
fn name(root: &Path, path: &Path) -> String {
    let parts: Vec<_> = path.iter().skip(root.iter().count()).map(|part| part.to_string_lossy()).collect();
    parts.join("/")
}
