//! Results on standard output; messages and progress on standard error.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressState, ProgressStyle};
use serde::Serialize;

use crate::exit::{Exit, Result};

/// A run shorter than this shows no progress.
const QUIET: Duration = Duration::from_millis(500);

#[derive(Clone)]
pub(crate) struct Console {
    spinner: ProgressBar,
    /// The warnings that were shown.
    warned: Arc<Mutex<BTreeSet<String>>>,
}

impl Console {
    pub(crate) fn new() -> Self {
        let spinner = match io::stderr().is_terminal() {
            true => ProgressBar::new_spinner(),
            false => ProgressBar::hidden(),
        };
        let warned = Arc::default();
        Self { spinner, warned }
    }

    /// Names the work in hand.
    pub(crate) fn doing(&self, work: impl Into<String>) {
        if self.spinner.is_hidden() {
            return;
        }
        let work = work.into();
        let line = move |state: &ProgressState, out: &mut dyn std::fmt::Write| {
            if state.elapsed() > QUIET {
                let _ = write!(out, "{work} ({} s)", state.elapsed().as_secs());
            }
        };
        if let Ok(style) = ProgressStyle::with_template("{line}") {
            self.spinner.set_style(style.with_key("line", line));
            self.spinner.enable_steady_tick(Duration::from_millis(100));
        }
    }

    /// A message for people. If even standard error is closed, nobody is there to tell.
    pub(crate) fn say(&self, message: impl Display) {
        self.spinner.finish_and_clear();
        let _ = writeln!(io::stderr(), "{message}");
    }

    /// The same, while the work goes on.
    pub(crate) fn note(&self, message: impl Display) {
        let _ = self.spinner.suspend(|| writeln!(io::stderr(), "{message}"));
    }

    /// Shows the warnings that are new, and returns the first lines of all, for JSON.
    pub(crate) fn warn(&self, warnings: &[String]) -> Vec<String> {
        let mut warned = self.warned();
        for warning in warnings {
            if warned.insert(warning.clone()) {
                self.note(format_args!("{warning}\n"));
            }
        }
        warnings.iter().map(|warning| first_line(warning)).collect()
    }

    fn warned(&self) -> MutexGuard<'_, BTreeSet<String>> {
        self.warned.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn print(&self, result: impl Display) -> Result<()> {
        self.write(|out| write!(out, "{result}"))
    }

    /// Prints all that a command has to say.
    pub(crate) fn finish(&self, result: impl Display) -> Result {
        self.print(result).map(|()| Exit::Done)
    }

    pub(crate) fn print_json(&self, result: &impl Serialize) -> Result<()> {
        self.write(|out| {
            serde_json::to_writer(&mut *out, result)?;
            writeln!(out)
        })
    }

    /// Prints a `result` that has no field for warnings, with one added if there were any.
    pub(crate) fn print_json_and_warnings(&self, result: &impl Serialize) -> Result<()> {
        #[derive(Serialize)]
        struct Warned<T> {
            #[serde(flatten)]
            result: T,
            #[serde(skip_serializing_if = "Vec::is_empty")]
            warnings: Vec<String>,
        }
        let warnings = self
            .warned()
            .iter()
            .map(|warning| first_line(warning))
            .collect();
        self.print_json(&Warned { result, warnings })
    }

    /// Writes to the file at `path`, or prints if there is none or it is `-`.
    pub(crate) fn deliver(&self, path: Option<&Path>, contents: &str) -> Result<()> {
        match path.filter(|&path| path != Path::new("-")) {
            Some(path) => {
                let write = || Ok(joulesmith::write_if_changed(path, contents).map(drop)?);
                // A pipe may block for ever, and needs no temporary file.
                match path.exists() && !path.is_file() {
                    true => write(),
                    false => crate::signals::uninterrupted(write),
                }
            }
            None => self.print(contents),
        }
    }

    fn write(
        &self,
        write: impl FnOnce(&mut BufWriter<io::StdoutLock>) -> io::Result<()>,
    ) -> Result<()> {
        self.spinner.finish_and_clear();
        let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
        match write(&mut out).and_then(|()| out.flush()) {
            // A reader such as `head` has seen all it wants.
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                let message = format!("cannot write the output: {error}");
                Exit::BadInput.fail(message, "check where it is sent")
            }
            _ => Ok(()),
        }
    }
}

fn first_line(warning: &str) -> String {
    let first = warning.lines().next().unwrap_or_default();
    first.trim_start_matches("warning: ").to_owned()
}
