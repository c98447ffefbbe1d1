//! Writing files so that a reader never sees half of one.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use sha2::{Digest, Sha256};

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

/// Fails now if [`write_atomically`] is bound to fail later, so that no long run is in vain.
pub(crate) fn check_writable(path: &Path) -> Result<(), Error> {
    let writable = match fs::metadata(path) {
        Ok(found) if found.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
        Ok(_) => Ok(()),
        Err(_) => draft_beside(path).map(drop),
    };
    writable.map_err(|cause| Error::file("write", path, cause.kind()))
}

fn replace(path: &Path, contents: &[u8]) -> io::Result<()> {
    let mut draft = draft_beside(path)?;
    draft.as_file_mut().write_all(contents)?;
    draft.persist(path)?;
    Ok(())
}

fn draft_beside(path: &Path) -> io::Result<tempfile::NamedTempFile> {
    // Opened by hand so that the file gets the user's usual permissions, not those of a private temporary one.
    tempfile::Builder::new().prefix(".spelter-").make_in(folder_of(path), |draft| fs::File::create_new(draft))
}

/// The folder that holds `path`, which is `.` for a bare name.
pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The extension of `path` in lower case, looking through a final `.gz`.
pub(crate) fn extension(path: &Path) -> String {
    let last = |path: &Path| path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    match last(path) {
        zipped if zipped == "gz" => last(&path.with_extension("")),
        plain => plain,
    }
}

/// A SHA-256 hash of `parts`, which also tells where each ends.
pub(crate) fn digest(parts: impl IntoIterator<Item = impl AsRef<[u8]>>) -> String {
    let mut hash = Sha256::new();
    for part in parts {
        hash.update((part.as_ref().len() as u64).to_le_bytes());
        hash.update(part);
    }
    format!("{:x}", hash.finalize())
}
