//! Spelter's pipeline, rule files and model library, embedded as text.
//!
//! The transformations are the `.acd` files beside this crate's manifest. There is no algorithm here.

/// The name of the pipeline among [`FILES`].
pub const PIPELINE: &str = "pipeline.toml";

/// The folder of the models that `include` finds.
pub const LIBRARY: &str = "library/";

/// The path and the text of every file, in order of path. Paths are relative to the pipeline, and use `/`.
pub const FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/files.rs"));

/// The text of the file at `path`.
pub fn file(path: &str) -> Option<&'static str> {
    FILES.iter().find(|(name, _)| *name == path).map(|(_, text)| *text)
}

/// The model library: each file's name, as `include` spells it, and its text.
pub fn library() -> Vec<(&'static str, &'static str)> {
    FILES.iter().filter_map(|(path, text)| Some((path.strip_prefix(LIBRARY)?, *text))).collect()
}
