//! An open file, which is read within a limit: whole, or a window at a time.

use std::io::Read;
use std::sync::Arc;

use crate::text::{Encoding, line_ends};
use crate::{Diagnostic, Limit, Source};

/// The bytes that a window gains at a time.
const BLOCK: usize = 128 << 10;

/// A file that is open, wherever its bytes come from.
pub struct Input<'r> {
    name: String,
    bytes: Box<dyn Read + 'r>,
    /// As many bytes as it is known to have.
    size: u64,
    read: u64,
    limit: u64,
}

impl<'r> Input<'r> {
    /// The `bytes` of a file that messages call `name`.
    pub fn new(name: impl Into<String>, bytes: impl Read + 'r) -> Self {
        Self {
            name: name.into(),
            bytes: Box::new(bytes),
            size: 0,
            read: 0,
            limit: u64::MAX,
        }
    }

    /// Refuses more than `limit` bytes: at once, if the file is known to have at least `size`.
    pub fn within(self, limit: u64, size: u64) -> Self {
        Self {
            limit,
            size,
            ..self
        }
    }

    /// All of its text.
    pub fn source(mut self) -> Result<Source, Diagnostic> {
        let mut bytes = Vec::new();
        self.append(u64::MAX, &mut bytes)?;
        Source::decode(self.name, bytes)
    }

    /// Whether it is known to be so large that it may have more lines than `limit`.
    pub fn may_have_more_lines(&self, limit: u64) -> bool {
        self.size / 2 > limit
    }

    /// Whether it has, which is told many times sooner than its rows are read.
    pub fn has_more_lines(mut self, limit: u64) -> Result<bool, Diagnostic> {
        let (mut bytes, mut lines) = (Vec::new(), 0);
        let mut has_more = true;
        while has_more && lines <= limit {
            bytes.clear();
            has_more = self.append(BLOCK as u64, &mut bytes)?;
            lines += line_ends(&bytes) as u64;
        }
        Ok(lines > limit)
    }

    /// The start of its text, and the way to the rest.
    pub fn windows(mut self) -> Result<(Arc<Source>, Windows<'r>), Diagnostic> {
        let mut pending = Vec::new();
        // Enough to tell the encoding.
        self.append(16, &mut pending)?;
        let mut windows = Windows {
            encoding: Encoding::of(&self.name, &pending)?,
            input: self,
            pending,
        };
        let text = windows.lines()?;
        Ok((Source::new(&windows.input.name, text).into(), windows))
    }

    /// Adds up to `count` bytes to `buffer`, and tells whether there were so many.
    fn append(&mut self, count: u64, buffer: &mut Vec<u8>) -> Result<bool, Diagnostic> {
        let (name, limit, before) = (&self.name, self.limit, self.read);
        if self.size <= limit {
            buffer.reserve_exact(count.min(self.size + 1) as usize);
            let mut part = (&mut self.bytes).take(count.min((limit - before).saturating_add(1)));
            self.read += part.read_to_end(buffer).map_err(|error| {
                Diagnostic::error(format!("cannot read {name}: {error}"))
                    .help("check the path and its permissions")
            })? as u64;
        }
        if self.size.max(self.read) > limit {
            let message = format!("{name} is larger than the limit of {limit} bytes");
            let error = Diagnostic::limit(Limit::FileSize, message);
            return Err(error.help("raise the limit with `--max-file-size`"));
        }
        Ok(self.read - before == count)
    }
}

/// The rest of a file of which only some whole lines are in memory.
pub struct Windows<'r> {
    input: Input<'r>,
    encoding: Encoding,
    /// What has been read of the lines after them. It is empty only at the end of the file.
    pending: Vec<u8>,
}

impl Windows<'_> {
    pub(crate) fn is_done(&self) -> bool {
        self.pending.is_empty()
    }

    /// What `window` holds from the line at byte `from`, and the next lines.
    pub(crate) fn after(&mut self, window: &Source, from: usize) -> Result<Source, Diagnostic> {
        Ok(window.continued(from, self.lines()?))
    }

    fn lines(&mut self) -> Result<String, Diagnostic> {
        let has_more = self.input.append(BLOCK as u64, &mut self.pending)?;
        let name = &self.input.name;
        let end = match has_more {
            true => self.encoding.last_line(&self.pending).ok_or_else(|| {
                Diagnostic::error(format!("{name} has a line of more than {BLOCK} bytes"))
                    .help("check that the file is whole and saved as CSV, with a line for each row")
            })?,
            false => self.pending.len(),
        };
        let rest = self.pending.split_off(end);
        (self.encoding).decode(name, std::mem::replace(&mut self.pending, rest))
    }
}
