//! The input file and the options for reading it.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use joulesmith::{Capacity, EngineKind, Format, Limits, Loader, Problem};

use crate::console::Console;
use crate::exit::{Exit, Result};

#[derive(Clone, Copy, ValueEnum)]
enum FormatName {
    Yaml,
    Pg,
    Hoa,
}

#[derive(Clone, Copy, ValueEnum)]
enum EngineName {
    /// List every state; for a few wide variables
    Explicit,
    /// Work on decision diagrams; for many narrow variables
    Symbolic,
}

#[derive(Args)]
pub(crate) struct Input {
    /// A YAML spec, a PGSolver game or a HOA automaton; `-` reads standard input
    file: PathBuf,
    /// Replace the battery's capacity
    #[arg(long, value_name = "N|unbounded", value_parser = capacity)]
    capacity: Option<Capacity>,
    /// Replace the initial level
    #[arg(long, value_name = "N", value_parser = number)]
    initial: Option<u64>,
    /// Replace a constant; may be repeated
    #[arg(long, value_name = "CONSTANT=VALUE", value_parser = assignment)]
    set: Vec<(String, String)>,
    /// The file's format [default: by extension, then by content]
    #[arg(long)]
    format: Option<FormatName>,
    /// The engine [default: whichever is faster, or explicit if one of its limits is given]
    #[arg(long)]
    engine: Option<EngineName>,
    /// The most states that the explicit engine lists [default: 20000000]
    #[arg(long, help_heading = "Limits", value_name = "N", value_parser = number)]
    max_states: Option<u64>,
    /// The most edges that it lists [default: 100000000]
    #[arg(long, help_heading = "Limits", value_name = "N", value_parser = number)]
    max_edges: Option<u64>,
    /// The most combinations of inputs or params in one state [default: 1048576]
    #[arg(long, help_heading = "Limits", value_name = "N", value_parser = number)]
    max_inputs: Option<u64>,
    /// The most nodes of the symbolic engine's diagrams
    #[arg(long, help_heading = "Limits", value_name = "N", value_parser = number, default_value_t = Limits::default().nodes)]
    max_nodes: u64,
    /// The most bytes of an input file
    #[arg(long, help_heading = "Limits", value_name = "N", value_parser = number, default_value_t = Limits::default().file_size)]
    max_file_size: u64,
}

pub(crate) fn number(text: &str) -> Result<u64, String> {
    const EXPECTED: &str = "expected a whole number, 0 or more; for fractions, use a smaller unit";
    text.replace('_', "").parse().map_err(|_| EXPECTED.into())
}

fn capacity(text: &str) -> Result<Capacity, String> {
    match text {
        "unbounded" => Ok(Capacity::Unbounded),
        _ => number(text)
            .map(Capacity::Bounded)
            .map_err(|_| "expected a whole number, 0 or more, or `unbounded`".into()),
    }
}

pub(crate) fn assignment(text: &str) -> Result<(String, String), String> {
    let parts = text.split_once('=');
    let (name, value) = parts.ok_or("expected a name, `=` and a value, as in W=8")?;
    Ok((name.trim().into(), value.trim().into()))
}

impl Input {
    /// Reads the input, unless `output` would overwrite it or one of its tables.
    pub(crate) fn load(&self, output: Option<&Path>, console: &Console) -> Result<Problem> {
        self.load_with(Loader::new(), output, console)
    }

    /// Reads the input with a `loader` that has options of its own.
    pub(crate) fn load_with(
        &self,
        loader: Loader,
        output: Option<&Path>,
        console: &Console,
    ) -> Result<Problem> {
        protect(&self.file, output)?;
        let mut limits = Limits::default();
        limits.states = self.max_states.unwrap_or(limits.states);
        limits.edges = self.max_edges.unwrap_or(limits.edges);
        limits.inputs = self.max_inputs.unwrap_or(limits.inputs);
        (limits.nodes, limits.file_size) = (self.max_nodes, self.max_file_size);
        let (exploring, solving) = (console.clone(), console.clone());
        let mut loader = loader
            .limits(limits)
            .progress(move |states| exploring.doing(format!("exploring: {states} states")))
            .node_progress(move |nodes| solving.doing(format!("solving: {nodes} nodes")));
        let listing_limit = self.max_states.or(self.max_edges).or(self.max_inputs);
        loader = match (self.engine, listing_limit) {
            (Some(EngineName::Symbolic), _) => loader.engine(EngineKind::Symbolic),
            (Some(EngineName::Explicit), _) | (_, Some(_)) => loader.engine(EngineKind::Explicit),
            (None, None) => loader,
        };
        loader = (self.set.iter()).fold(loader, |loader, (name, value)| loader.set(name, value));
        loader = self.capacity.into_iter().fold(loader, Loader::capacity);
        loader = self.initial.into_iter().fold(loader, Loader::initial);
        let format = self.format.map(|format| match format {
            FormatName::Yaml => Format::Yaml,
            FormatName::Pg => Format::PgSolver,
            FormatName::Hoa => Format::Hoa,
        });
        loader = format.into_iter().fold(loader, Loader::format);

        console.doing("reading");
        let problem = match self.file == Path::new("-") {
            true => loader.read("stdin", std::io::stdin().lock())?,
            false => loader.load(&self.file)?,
        };
        for table in problem.table_files() {
            protect(table, output)?;
        }
        console.warn(&problem.reading_warnings());
        if problem.engine_kind() == EngineKind::Explicit {
            let states = problem.game().state_count();
            console.doing(format!("solving a game of {states} states"));
        }
        Ok(problem)
    }

    /// Reads the input for a command to which its capacity and initial level mean nothing.
    pub(crate) fn load_without_battery(
        mut self,
        loader: Loader,
        console: &Console,
    ) -> Result<Problem> {
        (self.capacity, self.initial) = (Some(Capacity::Unbounded), None);
        self.load_with(loader, None, console)
    }
}

/// Refuses an `output` that is `input` under any name.
pub(crate) fn protect(input: &Path, output: Option<&Path>) -> Result<()> {
    let input = match input == Path::new("-") {
        true => same_file::Handle::stdin(),
        false => regular_file(input),
    };
    if let (Ok(input), Some(path)) = (input, output)
        && regular_file(path).is_ok_and(|output| input == output)
    {
        let message = format!("{} is the input, and would be overwritten", path.display());
        return Exit::BadInput.fail(message, "give the output another name");
    }
    Ok(())
}

/// Opening a named pipe just to compare it would block, or eat its contents.
fn regular_file(path: &Path) -> std::io::Result<same_file::Handle> {
    match path.is_file() {
        true => same_file::Handle::from_path(path),
        false => Err(std::io::ErrorKind::NotFound.into()),
    }
}
