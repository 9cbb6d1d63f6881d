//! The flags that decide which controller is made. Every command that makes one takes them all, so
//! that what is simulated is what ships.

use std::path::{Path, PathBuf};

use clap::{ArgGroup, Args};
use joulesmith::{Loader, Options, Problem, Ratio};

use crate::console::Console;
use crate::exit::Result;
use crate::input::{self, Input};

const HEADING: &str = "Synthesis";

#[derive(Args)]
#[command(group = ArgGroup::new("trace").multiple(true))]
pub(crate) struct SynthesisFlags {
    /// Keep an average of NU a step, such as 3/2, rather than a battery
    #[arg(long, help_heading = HEADING, value_name = "NU", allow_hyphen_values = true, conflicts_with_all = ["capacity", "initial"])]
    pub(super) mean_payoff: Option<Ratio>,
    /// Add `step_with` and `permits`, which take the firmware's own wishes
    #[arg(long, help_heading = HEADING)]
    shield: bool,
    /// Give up promptness and reward until the tables take at most N bytes
    #[arg(long, help_heading = HEADING, value_name = "N", value_parser = input::number)]
    max_table_bytes: Option<u64>,
    /// Count the inputs' chances in a CSV trace, in place of the spec's `typical`
    #[arg(long, help_heading = HEADING, value_name = "TRACE.csv", group = "trace")]
    typical_from: Option<PathBuf>,
    /// Read an input from a trace's column of another name or number, with any scale, as in
    /// sun="GHI (W/m^2) * 0.1"; may be repeated
    #[arg(long, help_heading = HEADING, value_name = "INPUT=COLUMN", value_parser = input::assignment, requires = "trace")]
    column: Vec<(String, String)>,
}

impl SynthesisFlags {
    /// Reads `input`, unless `output` would overwrite it or the trace.
    pub(super) fn load(
        &self,
        input: &Input,
        output: Option<&Path>,
        console: &Console,
    ) -> Result<Problem> {
        let mut loader = Loader::new();
        if let Some(trace) = &self.typical_from {
            input::protect(trace, output)?;
            loader = loader.typical_from(trace);
        }
        for (input, column) in &self.column {
            loader = loader.column(input, column);
        }
        input.load_with(loader, output, console)
    }

    pub(super) fn options(&self) -> Options {
        let options = Options::new().shield(self.shield);
        let options = (self.mean_payoff.into_iter()).fold(options, Options::mean_payoff);
        (self.max_table_bytes.into_iter()).fold(options, Options::max_table_bytes)
    }
}
