//! The `joulesmith` command.

mod arguments;
mod commands;
mod console;
mod exit;
mod input;
mod signals;
mod verbose;

use std::process::ExitCode;

use clap::Parser;

use crate::arguments::Arguments;
use crate::console::Console;

fn main() -> ExitCode {
    let (Arguments { command, verbose }, console) = (Arguments::parse(), Console::new());
    if verbose {
        verbose::start(&console);
    }
    let exit = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
        arguments::run(command, &console)
    }));
    log::info!("finished the answer");
    match exit {
        Ok(Ok(exit)) => exit,
        Ok(Err(failure)) => {
            console.say(&failure.message);
            failure.exit
        }
        Err(_) => exit::Exit::Internal,
    }
    .into()
}
