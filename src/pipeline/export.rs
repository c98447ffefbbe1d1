//! `spelter rules export`: writes the embedded files to a folder, to be edited.

use std::fs;
use std::path::{Path, PathBuf};

use spelter_frontend::Diagnostic;

use crate::Error;
use crate::files::write_atomically;

/// Writes the built-in pipeline, rules and model library below `folder`, and returns the pipeline's path.
///
/// Unless `overwrite` is set, nothing is written if that would lose an edit.
pub(crate) fn export(folder: &Path, overwrite: bool) -> Result<PathBuf, Error> {
    if !overwrite {
        refuse_to_lose_edits(folder)?;
    }
    // The pipeline comes last: an export that was cut short must not pass for one with emptied folders.
    let (pipeline, others): (Vec<_>, Vec<_>) =
        spelter_rules::FILES.iter().partition(|(name, _)| *name == spelter_rules::PIPELINE);
    for (name, text) in others.into_iter().chain(pipeline) {
        let path = folder.join(name);
        let parent = path.parent().unwrap_or(folder);
        fs::create_dir_all(parent).map_err(|cause| Error::file("make the folder", parent, cause))?;
        write_atomically(&path, text)?;
    }
    Ok(folder.join(spelter_rules::PIPELINE))
}

fn refuse_to_lose_edits(folder: &Path) -> Result<(), Diagnostic> {
    let differs = |(name, text): &(&str, &str)| {
        let path = folder.join(name);
        (path.exists() && fs::read(&path).ok().as_deref() != Some(text.as_bytes())).then_some(path)
    };
    let edited: Vec<_> = spelter_rules::FILES.iter().filter_map(differs).collect();
    let message = match &edited[..] {
        [] => return Ok(()),
        [only] => format!("{} differs from the built-in file", only.display()),
        [first, others @ ..] => format!("{} and {} more differ from the built-in files", first.display(), others.len()),
    };
    Err(Diagnostic::new(format!("{message}, so nothing was written"))
        .with_help("export to a new folder, or pass --force to overwrite"))
}
