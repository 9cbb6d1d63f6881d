//! Opens the files that are read, within the size limit.

use std::cell::RefCell;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use joulesmith_lang::{FileKind, Files};
use joulesmith_source::{Diagnostic, Input, Limits, Source};

/// The bytes in a file of a recording, unless the user sets a limit. It is never in memory whole.
const RECORDING_SIZE: u64 = 1 << 33;

pub(crate) fn failure(verb: &str, path: &Path, error: &std::io::Error) -> Diagnostic {
    Diagnostic::error(format!("cannot {verb} {}: {error}", path.display()))
        .help("check the path and its permissions")
}

fn open(path: &Path, limit: u64) -> Result<Input<'static>, Diagnostic> {
    let file = File::open(path).map_err(|error| failure("read", path, &error))?;
    let size = file.metadata().map_or(0, |metadata| metadata.len());
    Ok(Input::new(path.display().to_string(), file).within(limit, size))
}

pub(crate) fn read_file(path: &Path, limits: &Limits) -> Result<Source, Diagnostic> {
    open(path, limits.file_size)?.source()
}

pub(crate) fn read_stream(
    name: &str,
    input: impl Read,
    limits: &Limits,
) -> Result<Source, Diagnostic> {
    Input::new(name, input).within(limits.file_size, 0).source()
}

/// Where the file is that the spec at `spec` calls `name`.
pub(crate) fn beside(spec: &Path, name: &str) -> PathBuf {
    spec.parent().unwrap_or(spec).join(name)
}

/// The files on disk that a spec names.
pub(crate) struct SpecFiles<'a> {
    spec: &'a Path,
    limits: &'a Limits,
    /// Those that have been asked for.
    pub(crate) opened: RefCell<Vec<PathBuf>>,
}

impl<'a> SpecFiles<'a> {
    pub(crate) fn new(spec: &'a Path, limits: &'a Limits) -> Self {
        Self {
            spec,
            limits,
            opened: RefCell::default(),
        }
    }
}

impl Files for SpecFiles<'_> {
    fn open(&self, name: &str, kind: FileKind) -> Result<Input<'_>, Diagnostic> {
        let path = match kind {
            FileKind::Table | FileKind::Recording => beside(self.spec, name),
            FileKind::Replacement => name.into(),
        };
        let limit = self.limits.file_size;
        let is_raised = kind != FileKind::Table && limit == Limits::default().file_size;
        self.opened.borrow_mut().push(path.clone());
        open(&path, if is_raised { RECORDING_SIZE } else { limit })
    }
}
