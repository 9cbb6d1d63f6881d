//! The command line, and which command it runs.

use clap::{CommandFactory, Parser, Subcommand};

use crate::commands::{
    backtest, convert, explain, mean_payoff, report, simulate, size, solve, synth,
};
use crate::console::Console;
use crate::exit::Result;

/// Synthesizes controllers that never run flat and always do their job
#[derive(Parser)]
#[command(name = "joulesmith", version, after_help = EXIT_CODES)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub(crate) command: Command,
    /// Say which engine was picked and why, and how long each phase took
    #[arg(short, long, global = true)]
    pub(crate) verbose: bool,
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
    /// Leave out each recorded year in turn, and see whether the others' battery covers it
    Backtest(backtest::Options),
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

pub(crate) fn run(command: Command, console: &Console) -> Result {
    match command {
        Command::Synth(options) => synth::run(options, console),
        Command::Solve(options) => solve::run(options, console),
        Command::Simulate(options) => simulate::run(options, console),
        Command::Size(options) => size::run(options, console),
        Command::Backtest(options) => backtest::run(options, console),
        Command::Explain(options) => explain::run(options, console),
        Command::MeanPayoff(options) => mean_payoff::run(options, console),
        Command::Report(options) => report::run(options, console),
        Command::Convert(options) => convert::run(options, console),
        Command::Schema => console.finish(format_args!("{}\n", joulesmith::schema().trim_end())),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "joulesmith", &mut script);
            console.finish(String::from_utf8_lossy(&script))
        }
    }
}
