//! Reads and decodes an input within the size limit.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use joulesmith_source::{Diagnostic, Limit, Limits, Source};

pub(crate) fn failure(verb: &str, path: &Path, error: &std::io::Error) -> Diagnostic {
    Diagnostic::error(format!("cannot {verb} {}: {error}", path.display()))
        .help("check the path and its permissions")
}

pub(crate) fn read_file(path: &Path, limits: &Limits) -> Result<Source, Diagnostic> {
    let file = File::open(path).map_err(|error| failure("read", path, &error))?;
    let size = file.metadata().map_or(0, |metadata| metadata.len());
    read_stream(path, file, size, limits)
}

/// Where the file is that the spec at `spec` calls `name`.
pub(crate) fn beside(spec: &Path, name: &str) -> PathBuf {
    spec.parent().unwrap_or(spec).join(name)
}

pub(crate) fn read_stream(
    path: &Path,
    input: impl Read,
    known_size: u64,
    limits: &Limits,
) -> Result<Source, Diagnostic> {
    let limit = limits.file_size;
    let mut bytes = Vec::new();
    if known_size <= limit {
        bytes.reserve_exact(known_size as usize + 1);
        input
            .take(limit.saturating_add(1))
            .read_to_end(&mut bytes)
            .map_err(|error| failure("read", path, &error))?;
    }
    if known_size.max(bytes.len() as u64) > limit {
        return Err(Diagnostic::limit(
            Limit::FileSize,
            format!(
                "{} is larger than the limit of {limit} bytes",
                path.display()
            ),
        )
        .help("raise the limit with `--max-file-size`"));
    }
    Source::decode(path.display().to_string(), bytes)
}
