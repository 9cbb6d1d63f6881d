//! Joulesmith's YAML spec language. It is internal to Joulesmith: use the `joulesmith` crate.
//!
//! The text is read into a tree of YAML nodes that keep their places (`yaml`). A spec in graph
//! form is built straight from those (`graph`). In model form, each expression is parsed
//! (`syntax`) and typed (`check`) against the spec's declarations (`model`). No pass stops at the
//! first error.
//!
//! ```
//! use joulesmith_lang::{Form, Overrides, parse};
//! use joulesmith_source::Source;
//!
//! let source = Source::new("lamp.yaml", "actions: {shine: {energy: -1}, rest: {energy: 2}}");
//! let spec = parse(&source, &Overrides::default()).unwrap();
//! let Form::Model(model) = spec.form else { unreachable!() };
//! assert_eq!(model.signature.name, "lamp");
//! assert_eq!(model.signature.actions.len(), 2);
//! ```

mod check;
mod files;
mod graph;
mod harvest;
mod header;
mod limits;
mod model;
mod names;
mod report;
mod shape;
mod syntax;
mod units;
mod yaml;

use joulesmith_games::Capacity;
use joulesmith_ir::harvest::Harvest;
use joulesmith_ir::{Graph, Model, Preferences};
use joulesmith_source::{Diagnostic, Diagnostics, Source};

pub use files::{FileKind, Files, named_files};
pub use graph::write_graph;
pub use units::{has_factor, show_amount, show_duration, write_amount};

use crate::report::{Report, listed};

/// What the user gives in place of the spec's own values.
#[derive(Clone, Debug, Default)]
pub struct Overrides {
    /// Replaces `energy.capacity`.
    pub capacity: Option<Capacity>,
    /// Replaces `energy.initial`.
    pub initial: Option<u64>,
    /// Constants by name, each with its new value as YAML. The last for a name counts.
    pub constants: Vec<(String, String)>,
    /// Replaces the files of `harvest`, and has the same columns.
    pub harvest_file: Option<String>,
}

/// A spec that has been read and checked.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Spec {
    /// What it describes.
    pub form: Form,
    /// How much energy can be stored.
    pub capacity: Capacity,
    /// The level at the start, if one is given.
    pub initial: Option<u64>,
    /// Which of the winning controllers it asks for.
    pub preferences: Preferences,
    /// What the weather brings, on top of the model's energy.
    pub harvest: Option<Harvest>,
    /// What is allowed but suspect.
    pub warnings: Diagnostics,
}

/// The two ways to write a spec.
#[derive(Clone, Debug, PartialEq, Eq)]
#[allow(clippy::large_enum_variant, reason = "a run holds one")]
pub enum Form {
    /// Variables, actions and goals.
    Model(Model),
    /// A game, state by state.
    Graph(Graph),
}

/// Reads and checks a spec that names no files. The errors come in file order.
pub fn parse(source: &Source, overrides: &Overrides) -> Result<Spec, Diagnostics> {
    parse_with_files(source, overrides, &|_: &str| {
        Err(Diagnostic::error("no file can be read here")
            .help("write a table as a list under `constants`, and a harvest with `at_least`"))
    })
}

/// Like [`parse`], for a spec whose tables and recording may be in `files`.
pub fn parse_with_files(
    source: &Source,
    overrides: &Overrides,
    files: &dyn Files,
) -> Result<Spec, Diagnostics> {
    read(source, overrides, files)
        .map_err(|errors| blame_constants(errors, source, overrides, files))
}

/// Says so where an error points into a file that only the overridden constants make wrong.
fn blame_constants(
    errors: Diagnostics,
    source: &Source,
    overrides: &Overrides,
    files: &dyn Files,
) -> Diagnostics {
    let without = Overrides {
        constants: Vec::new(),
        ..overrides.clone()
    };
    let in_file = errors.iter().any(|error| !error.labels.is_empty());
    if overrides.constants.is_empty() || !in_file || read(source, &without, files).is_err() {
        return errors;
    }
    let settings = overrides.constants.iter();
    let settings = listed(settings.map(|(name, value)| format!("{name}={value}")));
    let note = format!("the spec has no error without {settings}");
    errors.into_iter().map(|error| error.note(&note)).collect()
}

fn read(source: &Source, overrides: &Overrides, files: &dyn Files) -> Result<Spec, Diagnostics> {
    let report = Report::default();
    let mut states = graph::States::new(&report);
    let mut add = |entry: &_| states.add(entry);
    let root = yaml::read(source.text(), &graph::STATES_PATH, &mut add, &report);
    let spec = root.and_then(|root| match root.get("game") {
        Some(_) => graph::read(source, &root, states, overrides, &report),
        None => model::read(source, &root, overrides, files, &report),
    });
    let (spec, warnings) = report.finish(spec)?;
    Ok(Spec { warnings, ..spec })
}

/// The JSON Schema of a spec, for completion and checks in an editor.
pub fn schema() -> String {
    include_str!("schema.json").to_owned()
}
