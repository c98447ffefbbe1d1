//! Writing files so that a reader never sees half of one.

use std::fs;
use std::io::Write;
use std::path::Path;

use crate::Error;

/// Writes `contents` beside `path` and then renames it, so that a kill or a full disk leaves the old file whole.
///
/// A device or a pipe, such as `/dev/stdout`, is written to directly, and a symbolic link is followed.
pub(crate) fn write_atomically(path: &Path, contents: impl AsRef<[u8]>) -> Result<(), Error> {
    let written = match fs::metadata(path) {
        Ok(found) if !found.is_file() => fs::write(path, contents),
        Ok(_) => fs::canonicalize(path).and_then(|target| replace(&target, contents.as_ref())),
        Err(_) => replace(path, contents.as_ref()),
    };
    written.map_err(|cause| Error::file("write", path, cause))
}

fn replace(path: &Path, contents: &[u8]) -> std::io::Result<()> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // Opened by hand so that the file gets the user's usual permissions, not those of a private temporary one.
    let mut draft = tempfile::Builder::new().prefix(".spelter-").make_in(folder, |draft| fs::File::create_new(draft))?;
    draft.as_file_mut().write_all(contents)?;
    draft.persist(path)?;
    Ok(())
}

/// The extension of `path` in lower case, looking through a final `.gz`.
pub(crate) fn extension(path: &Path) -> String {
    let last = |path: &Path| path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    match last(path) {
        zipped if zipped == "gz" => last(&path.with_extension("")),
        plain => plain,
    }
}
