//! `joulesmith convert`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use joulesmith::Target;

use crate::console::Console;
use crate::exit::{Exit, Result};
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

pub(crate) fn run(options: Options, console: &Console) -> Result {
    let problem = options.input.load(options.output.as_deref(), console)?;
    problem.list_states()?;
    console.doing("converting");
    let target = match options.to {
        TargetName::Pg => Target::PgSolver,
        TargetName::Dot => Target::Dot,
        TargetName::Yaml => Target::Yaml,
    };
    console.deliver(options.output.as_deref(), &problem.convert(target))?;
    if target != Target::PgSolver {
        return Ok(Exit::Done);
    }
    // The game's levels count from the minimum.
    let floor = problem.floor();
    let flag = |name, level: Option<u64>| {
        level.map_or(String::new(), |level| {
            format!(" --{name} {}", level - floor)
        })
    };
    let flags = flag("capacity", problem.capacity().limit()) + &flag("initial", problem.initial());
    if !flags.is_empty() {
        console.say(format!(
            "note: PGSolver files hold no battery; solve this one with{flags}"
        ));
    }
    if floor > 0 {
        let floor = problem.amount(floor);
        console.say(format!(
            "note: its levels count from the minimum of {floor}"
        ));
    }
    Ok(Exit::Done)
}
