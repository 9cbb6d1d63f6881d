//! Writes output files without leaving half of one, and without destroying what a path leads to.

use std::fs::{self, File, Metadata};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use joulesmith_source::Diagnostic;
use tempfile::NamedTempFile;

use crate::error::Error;

/// As many as Linux follows. A longer chain is a loop.
const MOST_LINKS: usize = 40;

/// Makes the file at `path` hold `contents`, and says whether that changed it.
///
/// The file is replaced in one step, so a failed or interrupted run leaves the old one whole. A
/// file that is already right is not touched, which keeps builds from running again. A read-only
/// file is an error.
///
/// A symbolic link stays, and its target is written. A device, a pipe, an open descriptor such as
/// `/dev/stdout`, and a file with several hard links are written into rather than replaced.
pub fn write_if_changed(path: impl AsRef<Path>, contents: &str) -> Result<bool, Error> {
    let path = path.as_ref();
    write(path, contents.as_bytes()).map_err(|error| match is_read_only(fs::metadata(path)) {
        true => Diagnostic::error(format!("cannot write {}: it is read-only", path.display()))
            .help("make it writable, or give the output another name")
            .into(),
        false => Error::io("write", path, &error),
    })
}

fn is_read_only(metadata: io::Result<Metadata>) -> bool {
    metadata.is_ok_and(|metadata| metadata.is_file() && metadata.permissions().readonly())
}

fn write(path: &Path, contents: &[u8]) -> io::Result<bool> {
    let old = fs::metadata(path).ok();
    let path = follow_links(path)?;
    if is_descriptor(&path) || old.as_ref().is_some_and(|old| !old.is_file()) {
        return write_to_stream(&path, contents).map(|()| true);
    }
    let Some(old) = old else {
        stage(&path, contents)?.persist(&path)?;
        return Ok(true);
    };
    if old.len() == contents.len() as u64 && fs::read(&path).is_ok_and(|old| old == contents) {
        return Ok(false);
    }
    // A rename asks only for the folder's permission, and root is granted any.
    if old.permissions().readonly() {
        return Err(io::ErrorKind::PermissionDenied.into());
    }
    let original = File::options().write(true).open(&path)?;
    replace(&path, original, &old, stage(&path, contents)?, contents).map(|()| true)
}

/// Where `path` leads, which need not exist. The link of a descriptor is not followed.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..=MOST_LINKS {
        if !path.is_symlink() || is_descriptor(&path) {
            return Ok(path);
        }
        path = folder_of(&path).join(fs::read_link(&path)?);
    }
    Err(io::Error::other("its symbolic links form a loop"))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

/// Whether `path` stands for a file that a process has open, perhaps to append to it.
fn is_descriptor(path: &Path) -> bool {
    fs::canonicalize(folder_of(path)).is_ok_and(|folder| {
        folder == Path::new("/dev/fd") || folder.starts_with("/proc") && folder.ends_with("fd")
    })
}

fn write_to_stream(path: &Path, contents: &[u8]) -> io::Result<()> {
    let send =
        |mut stream: Box<dyn Write>| stream.write_all(contents).and_then(|()| stream.flush());
    let own_folder = fs::canonicalize("/dev/fd").ok();
    let is_own = own_folder.is_some() && own_folder == fs::canonicalize(folder_of(path)).ok();
    let is_for_reading = |link: Metadata| link.is_symlink() && link.permissions().readonly();
    // Opened anew, these would have a position of their own, and later output would overwrite this.
    let result = if is_own && path.ends_with("1") {
        send(Box::new(io::stdout()))
    } else if is_own && path.ends_with("2") {
        send(Box::new(io::stderr()))
    } else if fs::symlink_metadata(path).is_ok_and(is_for_reading) {
        Err(io::Error::other("it is open only for reading"))
    } else {
        let mut options = File::options();
        let file = options.write(true).append(path.is_file()).open(path)?;
        send(Box::new(file))
    };
    match result {
        // A reader such as `head` has seen all it wants.
        Err(error) if is_own && error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        result => result,
    }
}

/// The `contents` on disk beside `path`, in a file that goes away unless it is kept.
fn stage(path: &Path, contents: &[u8]) -> io::Result<NamedTempFile> {
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    let mut file = builder.prefix(".joulesmith").tempfile_in(folder_of(path))?;
    file.write_all(contents)?;
    file.as_file().sync_all()?;
    Ok(file)
}

#[cfg_attr(not(unix), allow(unused_variables))]
fn replace(
    path: &Path,
    original: File,
    old: &Metadata,
    staged: NamedTempFile,
    contents: &[u8],
) -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{FileExt, MetadataExt, fchown};
        if old.nlink() > 1 {
            // A rename would leave the other names with the old contents. Staging has shown that
            // there is room.
            drop(staged);
            original.write_all_at(contents, 0)?;
            original.set_len(contents.len() as u64)?;
            return original.sync_all();
        }
        // Only root may give a file away, and nobody else's run is expected to.
        let _ = fchown(staged.as_file(), Some(old.uid()), Some(old.gid()));
    }
    drop(original);
    staged.as_file().set_permissions(old.permissions())?;
    staged.persist(path)?;
    Ok(())
}
