//! `joulesmith synth`.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use joulesmith::{Emit, EngineKind, Language, Synthesis};

use super::flags::SynthesisFlags;
use crate::console::Console;
use crate::exit::{Exit, Result};
use crate::input::Input;

#[derive(Clone, Copy, ValueEnum)]
enum LanguageName {
    Rust,
    C,
}

#[derive(Args)]
pub(crate) struct Options {
    /// Where to write the controller [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// The controller's language [default: c for a .c or .h file, else rust]
    #[arg(long)]
    lang: Option<LanguageName>,
    /// Write nothing, and fail if OUT is not the current controller
    #[arg(long, requires = "output")]
    check: bool,
    /// Take templates from DIR in place of the built-in ones of the same name
    #[arg(long, value_name = "DIR")]
    templates: Option<PathBuf>,
    /// Derive one more trait on the generated Rust types; may be repeated
    #[arg(long, value_name = "PATH")]
    derive: Vec<String>,
    /// Derive defmt::Format on the generated Rust types
    #[arg(long)]
    defmt: bool,
    #[command(flatten)]
    synthesis: SynthesisFlags,
    #[command(flatten)]
    input: Input,
}

pub(crate) fn run(options: Options, console: &Console) -> Result {
    let output = options.output.as_deref();
    let extension = output.and_then(Path::extension).unwrap_or_default();
    let language = match options.lang {
        Some(LanguageName::C) => Language::C,
        None if extension == "c" || extension == "h" => Language::C,
        _ => Language::Rust,
    };
    let emit = Emit::new(language).defmt(options.defmt);
    let emit = options.derive.iter().fold(emit, Emit::derive);
    let emit = options.templates.iter().fold(emit, Emit::templates);

    let problem = options.synthesis.load(&options.input, output, console)?;
    let synthesis = problem.synthesize_with(&options.synthesis.options());
    console.warn(&(synthesis.as_ref()).map_or_else(|_| problem.warnings(), Synthesis::warnings));
    log::info!("looked for warnings");
    let synthesis = synthesis?;
    let code = synthesis.emit(&emit)?;
    log::info!("generated the code");

    if let Some(path) = output.filter(|_| options.check) {
        let help = "run the same command without `--check`";
        let file = path.display();
        return match std::fs::read(path) {
            Ok(old) if emit.same_code(&String::from_utf8_lossy(&old), &code) => Ok(Exit::Done),
            Ok(_) => Exit::No.fail(format!("{file} is stale"), help),
            Err(error) => Exit::No.fail(format!("cannot read {file}: {error}"), help),
        };
    }
    console.deliver(output, &code)?;
    let size = synthesis.size();
    let credit = problem.amount(synthesis.initial_credit());
    let promise = match options.synthesis.mean_payoff {
        Some(average) => format!("keeps an average of {} a step", problem.amount(average)),
        None => format!("wins from a level of {credit}"),
    };
    console.say(format_args!(
        "{}: the controller {promise}, and passed the checker.\nSize: {} diagram nodes, {} bytes of tables, a counter from 0 to {}.",
        problem.name(),
        size.nodes,
        size.table_bytes,
        size.counter_bound
    ));
    if synthesis.engine_kind() == EngineKind::Symbolic {
        console.say(format_args!("The symbolic engine made it."));
    }
    if let Some(concession) = synthesis.concession() {
        console.say(format_args!("{concession}"));
    }
    Ok(Exit::Done)
}
