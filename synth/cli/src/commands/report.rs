//! `joulesmith report`.

use std::path::PathBuf;

use clap::Args;

use crate::console::Console;
use crate::exit::{Exit, Outcome};
use crate::input::Input;

#[derive(Args)]
pub(crate) struct Options {
    /// Where to write the page; a name that ends in `.svg` gets only the plot of the worst-case run
    /// [default: standard output]
    #[arg(short, long, value_name = "OUT.html")]
    output: Option<PathBuf>,
    #[command(flatten)]
    input: Input,
}

pub(crate) fn run(options: Options, console: &Console) -> Outcome {
    let output = options.output.as_deref();
    options.input.protect_from(output)?;
    let problem = options.input.load(console)?;
    console.doing("making the report");
    let contents = match output.and_then(|path| path.extension()) {
        Some(extension) if extension.eq_ignore_ascii_case("svg") => {
            joulesmith_report::level_plot(&problem)?
        }
        _ => joulesmith_report::html(&problem)?,
    };
    console.deliver(output, &contents)?;
    Ok(Exit::Done)
}
