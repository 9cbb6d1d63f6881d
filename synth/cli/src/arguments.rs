//! The command line.

use clap::{Parser, Subcommand};

use crate::commands::{convert, explain, mean_payoff, report, simulate, size, solve, synth};

/// Synthesizes controllers that never run flat and always do their job
#[derive(Parser)]
#[command(name = "joulesmith", version, after_help = EXIT_CODES)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub(crate) command: Command,
}

const EXIT_CODES: &str = "Exit codes: 0 done, 1 the answer is no, 2 bad input or usage, 3 a limit was passed, 4 an internal check failed";

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Write a checked controller in Rust or C
    Synth(synth::Options),
    /// Say whether a controller exists, and from which initial level
    Solve(solve::Options),
    /// Run the controller against an environment
    Simulate(simulate::Options),
    /// Find the least capacity, and the initial level that each capacity needs
    Size(size::Options),
    /// Say why no controller exists
    Explain(explain::Options),
    /// Find the steady surplus per step that the design can sustain
    MeanPayoff(mean_payoff::Options),
    /// Write a page for a design review, which works offline
    Report(report::Options),
    /// Write the game in another format
    Convert(convert::Options),
    /// Print the JSON Schema of specs, for editors
    Schema,
    /// Print a completion script for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}
