//! `joulesmith convert`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use joulesmith::Target;

use crate::console::Console;
use crate::exit::{Exit, Outcome};
use crate::input::Input;

#[derive(Clone, Copy, ValueEnum)]
enum TargetName {
    /// PGSolver, with weights
    Pg,
    /// A drawing for Graphviz
    Dot,
    /// A spec in graph form
    Yaml,
}

#[derive(Args)]
pub(crate) struct Options {
    /// The format to write
    #[arg(long)]
    to: TargetName,
    /// Where to write it [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    #[command(flatten)]
    input: Input,
}

pub(crate) fn run(options: Options, console: &Console) -> Outcome {
    let problem = options.input.load(options.output.as_deref(), console)?;
    problem.list_states()?;
    console.doing("converting");
    let target = match options.to {
        TargetName::Pg => Target::PgSolver,
        TargetName::Dot => Target::Dot,
        TargetName::Yaml => Target::Yaml,
    };
    console.deliver(options.output.as_deref(), &problem.convert(target))?;
    // The game's levels count from the minimum.
    let floor = problem.floor();
    let capacity = problem
        .capacity()
        .limit()
        .map(|limit| format!(" --capacity {}", limit - floor));
    let flags: String = capacity
        .into_iter()
        .chain(
            problem
                .initial()
                .map(|level| format!(" --initial {}", level - floor)),
        )
        .collect();
    if target == Target::PgSolver && !flags.is_empty() {
        console.say(format_args!(
            "note: PGSolver files hold no battery; solve this one with{flags}"
        ));
    }
    if target == Target::PgSolver && floor > 0 {
        console.say(format_args!(
            "note: its levels count from the minimum of {}",
            problem.amount(floor)
        ));
    }
    Ok(Exit::Done)
}
