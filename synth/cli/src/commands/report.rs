//! `joulesmith report`.

use std::path::PathBuf;

use clap::Args;

use super::flags::SynthesisFlags;
use crate::console::Console;
use crate::exit::{Exit, Result};
use crate::input::Input;

#[derive(Args)]
pub(crate) struct Options {
    /// Where to write the page; a name that ends in `.svg` gets only the plot of the worst-case run
    /// [default: standard output]
    #[arg(short, long, value_name = "OUT.html")]
    output: Option<PathBuf>,
    #[command(flatten)]
    synthesis: SynthesisFlags,
    #[command(flatten)]
    input: Input,
}

pub(crate) fn run(options: Options, console: &Console) -> Result {
    let output = options.output.as_deref();
    if options.synthesis.mean_payoff.is_some() {
        return Exit::BadInput.fail(
            "a report judges and sizes a battery, and under `--mean-payoff` there is none",
            "run `joulesmith mean-payoff` for the verdict, and `joulesmith simulate --mean-payoff` for the runs", );
    }
    let problem = options.synthesis.load(&options.input, output, console)?;
    let synthesis = options.synthesis.options();
    console.doing("making the report");
    let contents = match output.and_then(|path| path.extension()) {
        Some(extension) if extension.eq_ignore_ascii_case("svg") => {
            joulesmith_report::level_plot_with(&problem, &synthesis)?
        }
        _ => joulesmith_report::html_with(&problem, &synthesis)?,
    };
    console.deliver(output, &contents)?;
    Ok(Exit::Done)
}
