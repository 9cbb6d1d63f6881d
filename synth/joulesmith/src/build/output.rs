//! Replaces output files without ever leaving half of one.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use crate::error::Error;

/// Makes the file at `path` hold `contents`, and says whether that changed it.
///
/// The file is replaced in one step, so a failed or interrupted run leaves the old one whole. A
/// file that is already right is not touched, which keeps builds from running again.
pub fn write_if_changed(path: impl AsRef<Path>, contents: &str) -> Result<bool, Error> {
    let path = path.as_ref();
    replace(path, contents.as_bytes()).map_err(|error| Error::io("write", path, &error))
}

fn replace(path: &Path, contents: &[u8]) -> io::Result<bool> {
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        // A device or a pipe must be written to, not replaced.
        return fs::write(path, contents).map(|()| true);
    }
    if fs::read(path).is_ok_and(|old| old == contents) {
        return Ok(false);
    }
    // Writing through a symbolic link keeps the link.
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    let mut file = builder
        .prefix(".joulesmith")
        .tempfile_in(path.parent().unwrap_or(&path))?;
    file.write_all(contents)?;
    if let Some(old) = old {
        file.as_file().set_permissions(old.permissions())?;
    }
    file.as_file().sync_all()?;
    file.persist(&path)?;
    Ok(true)
}
