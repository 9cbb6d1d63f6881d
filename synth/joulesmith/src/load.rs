//! Reads an input of any format into a [`Problem`].

use std::fmt;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use joulesmith_explicit::Explicit;
use joulesmith_formats::{GraphListing, hoa, pg};
use joulesmith_games::Capacity;
use joulesmith_ir::{EngineKind, Graph, Listing, Model, Preferences};
use joulesmith_lang::{Form, Overrides, Spec};
use joulesmith_source::{Diagnostic, Diagnostics, Limit, Limits, Source};

use crate::context::{Battery, Context, Exact};
use crate::engines::{Built, Engines, Purpose};
use crate::error::Error;
use crate::file::{SpecFiles, read_file, read_stream};
use crate::format::Format;
use crate::listed::Listed;
use crate::problem::Problem;
use crate::sim::csv_read::Mapping;
use crate::typical::{self, Recording};
use crate::weather::Harvested;

/// Options for reading a [`Problem`].
///
/// ```
/// use joulesmith::{Capacity, Loader};
///
/// let spec = "{constants: {COST: 1}, actions: {rest: {energy: 1}, work: {energy: -COST}},
///              guarantee: [{infinitely_often: work}]}";
/// let loader = Loader::new().capacity(Capacity::Bounded(4)).set("COST", 5);
/// assert!(!loader.parse("device.yaml", spec)?.solve()?.is_realizable());
/// # Ok::<(), joulesmith::Error>(())
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct Loader {
    overrides: Overrides,
    engines: Engines,
    is_for_sizing: bool,
    format: Option<Format>,
    recording: Option<Recording>,
    pub(crate) mapping: Mapping,
    /// What a spec's name is relative to.
    root: PathBuf,
}

/// What a reader makes of an input.
struct Contents {
    engine: Built,
    model: Option<Model>,
    exact: Option<Exact>,
    battery: Battery,
    preferences: Preferences,
    warnings: Diagnostics,
    harvest: Option<Harvested>,
    tables: Vec<PathBuf>,
}

impl Contents {
    /// Those of a game that has no model.
    fn new(engine: Built, battery: Battery, warnings: Diagnostics) -> Self {
        Self {
            engine,
            model: None,
            exact: None,
            battery,
            preferences: Preferences::default(),
            warnings,
            harvest: None,
            tables: Vec::new(),
        }
    }
}

impl Problem {
    /// Reads a YAML, PGSolver or HOA file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Loader::new().load(path)
    }

    /// Reads a spec from text. Without a `name:` it is called `spec`.
    pub fn from_yaml(text: &str) -> Result<Self, Error> {
        Loader::new().parse("spec.yaml", text)
    }

    /// The problem of a changed `spec`, loaded as this one was.
    pub(crate) fn with_spec(&self, spec: Spec) -> Result<Self, Error> {
        let mut loader = self.loader.clone();
        loader.is_for_sizing = false;
        let contents = (loader.contents(spec)).map_err(|errors| self.context.error(errors))?;
        loader.assemble(self.source().clone(), &self.path, self.format, contents)
    }

    /// Its spec, with the recording at `path` in place of its own.
    pub(crate) fn spec_with_harvest(&self, path: &Path) -> Result<Spec, Error> {
        let mut overrides = self.loader.overrides.clone();
        overrides.harvest_file = Some(path.to_string_lossy().into());
        let files = SpecFiles::new(&self.path, &self.context.limits);
        joulesmith_lang::parse_with_files(self.source(), &overrides, &files)
            .map_err(|errors| self.context.error(errors))
    }
}

impl Loader {
    /// A loader that takes the input as it stands.
    pub fn new() -> Self {
        Self::default()
    }

    /// Replaces the spec's capacity.
    pub fn capacity(mut self, capacity: Capacity) -> Self {
        self.overrides.capacity = Some(capacity);
        self
    }

    /// Replaces the spec's initial level.
    pub fn initial(mut self, level: u64) -> Self {
        self.overrides.initial = Some(level);
        self
    }

    /// Replaces one of the spec's constants with `value`, written as in the spec.
    pub fn set(mut self, constant: impl Into<String>, value: impl ToString) -> Self {
        let setting = (constant.into(), value.to_string());
        self.overrides.constants.push(setting);
        self
    }

    /// Replaces the spec's `typical` with the chances counted in a CSV trace, which has a column
    /// for each input. The file is read when the spec is.
    pub fn typical_from(mut self, path: impl AsRef<Path>) -> Self {
        self.recording = Some(Recording::File(path.as_ref().into()));
        self
    }

    /// Reads an `input` or an outcome of the problem's CSV traces from `column`: a name in the
    /// header or a number from 1, and any scale, as in `"GHI (W/m^2) * 0.1"`. Its values are rounded
    /// to the nearest whole number, with a warning.
    pub fn column(mut self, input: impl Into<String>, column: impl ToString) -> Self {
        self.mapping.push((input.into(), column.to_string()));
        self
    }

    /// Like [`typical_from`](Self::typical_from), for a trace that messages call `name`. It is read
    /// now, within the limits set so far.
    pub(crate) fn typical_from_stream(
        mut self,
        name: &str,
        input: impl Read,
    ) -> Result<Self, Error> {
        let source = read_stream(name, input, &self.engines.limits)?;
        self.recording = Some(Recording::Read(Arc::new(source)));
        Ok(self)
    }

    /// Takes the name of a stream or a text for a path from `root`, to find the files of its tables.
    pub(crate) fn root(mut self, root: PathBuf) -> Self {
        self.root = root;
        self
    }

    /// Replaces the default limits. Changing one on states, edges or inputs picks the explicit engine.
    pub fn limits(mut self, limits: Limits) -> Self {
        self.engines.limits = limits;
        self
    }

    /// Names the format, which is otherwise told by extension and then by content.
    pub fn format(mut self, format: Format) -> Self {
        self.format = Some(format);
        self
    }

    /// Calls `report` now and then with the number of states found so far.
    pub fn progress(mut self, report: impl Fn(u64) + Send + Sync + 'static) -> Self {
        self.engines.on_states = Some(Arc::new(report));
        self
    }

    /// The same for the nodes that the symbolic engine has in use.
    #[doc(hidden)]
    pub fn node_progress(mut self, report: impl Fn(u64) + Send + Sync + 'static) -> Self {
        self.engines.on_nodes = Some(Arc::new(report));
        self
    }

    /// Names the engine, which is otherwise picked by the problem's shape.
    pub fn engine(mut self, engine: EngineKind) -> Self {
        self.engines.asked = Some(engine);
        self
    }

    /// Picks the engine for [`Problem::size`], to which the capacity means nothing.
    #[doc(hidden)]
    pub fn for_sizing(mut self) -> Self {
        self.is_for_sizing = true;
        self
    }

    /// Reads a file.
    pub fn load(&self, path: impl AsRef<Path>) -> Result<Problem, Error> {
        let source = read_file(path.as_ref(), &self.engines.limits)?;
        self.build(source, path.as_ref())
    }

    /// Reads a stream. Messages call it `name`, and the files of its tables are found beside that.
    pub fn read(&self, name: &str, input: impl Read) -> Result<Problem, Error> {
        let source = read_stream(name, input, &self.engines.limits)?;
        self.build(source, &self.root.join(name))
    }

    /// Reads text. Messages call it `name`, and the files of its tables are found beside that.
    pub fn parse(&self, name: &str, text: &str) -> Result<Problem, Error> {
        self.build(Source::new(name, text), &self.root.join(name))
    }

    /// The text of the file at `path`, if it can be read within the limits.
    pub(crate) fn source(&self, path: &Path) -> Option<Source> {
        read_file(path, &self.engines.limits).ok()
    }

    pub(crate) fn build(&self, source: Source, path: &Path) -> Result<Problem, Error> {
        let format = self.format.unwrap_or_else(|| Format::of(&source));
        let contents = match format {
            Format::Yaml => self.spec(&source, path),
            Format::PgSolver => self.bare_game(&source, |source, limits| {
                pg::read(source, limits)
                    .map(|(graph, warnings)| (GraphListing::new(graph), warnings))
            }),
            Format::Hoa => self.bare_game(&source, hoa::read),
        };
        let contents = contents.map_err(|diagnostics| Error::about(&source, diagnostics))?;
        self.assemble(source, path, format, contents)
    }

    fn assemble(
        &self,
        source: Source,
        path: &Path,
        format: Format,
        contents: Contents,
    ) -> Result<Problem, Error> {
        let engine = contents.engine.engine();
        let explicit = match &contents.engine {
            Built::Explicit(explicit) | Built::Suited(explicit) => Some(explicit.clone()),
            _ => None,
        };
        // A graph's signature names every edge, which solving has no use for.
        let (name, unit) = match explicit
            .as_ref()
            .and_then(|engine| engine.listing().graph())
        {
            Some(graph) => (&graph.name, &graph.unit),
            None => (&engine.signature().name, &engine.signature().unit),
        };
        let mut context = Context {
            source,
            is_spec: format == Format::Yaml,
            name: name.clone(),
            unit: unit.clone(),
            model: contents.model,
            exact: contents.exact,
            harvest: contents.harvest,
            engine: engine.clone(),
            engines: self.engines.clone(),
            suits_listing: matches!(contents.engine, Built::Suited(_)),
            battery: contents.battery,
            preferences: contents.preferences,
            limits: self.engines.limits,
            warnings: contents.warnings,
        };
        if let Some(recording) = &self.recording {
            recording.count(&mut context, &self.mapping)?;
        }
        Ok(Problem {
            context,
            format,
            listed: Listed::new(explicit),
            tables: contents.tables,
            loader: self.clone(),
            path: path.into(),
        })
    }

    fn spec(&self, source: &Source, path: &Path) -> Result<Contents, Diagnostics> {
        let files = SpecFiles::new(path, &self.engines.limits);
        let spec = joulesmith_lang::parse_with_files(source, &self.overrides, &files)?;
        log::info!("read the spec");
        Ok(Contents {
            tables: files.opened.take(),
            ..self.contents(spec)?
        })
    }

    fn contents(&self, mut spec: Spec) -> Result<Contents, Diagnostics> {
        let harvest = spec.harvest.clone().map(|harvest| (harvest, spec.clone()));
        let (capacity, initial) = (spec.capacity, spec.initial);
        let battery = Battery { capacity, initial };
        let model = match spec.form {
            Form::Model(model) => model,
            Form::Graph(graph) => {
                self.check_size(&graph)?;
                let engine = self.given(GraphListing::new(graph))?;
                let mut contents = Contents::new(engine, battery, spec.warnings);
                contents.preferences = spec.preferences;
                return Ok(contents);
            }
        };
        let purpose = match self.is_for_sizing {
            true => Purpose::Sizing,
            false => Purpose::Battery(capacity),
        };
        let written = model.lower();
        let (pinned, worst) = model.at_worst(spec.preferences.fallback.is_some()).unzip();
        let model = pinned.unwrap_or(model);
        let harvest = harvest.map(|(harvest, spec)| {
            Harvested::new(
                harvest,
                spec,
                written.clone(),
                &model,
                &self.engines,
                purpose,
            )
        });
        let harvest = harvest.transpose()?;
        spec.warnings
            .extend(harvest.iter().flat_map(Harvested::rounding_warning));
        let lower = |system| Harvested::count(harvest.as_ref(), system);
        let exact = worst.map(|worst| Exact {
            system: lower(written),
            worst,
        });
        let engine = self.engines.pick(lower(model.lower()), purpose)?;
        typical::check(&spec.preferences.typical, &*engine.engine())?;
        Ok(Contents {
            model: Some(model),
            exact,
            preferences: spec.preferences,
            harvest,
            ..Contents::new(engine, battery, spec.warnings)
        })
    }

    /// The engine for a game that is given state by state.
    fn given(&self, listing: impl Listing + 'static) -> Result<Built, Diagnostic> {
        if self.engines.asked == Some(EngineKind::Symbolic) {
            let error = Diagnostic::error("the symbolic engine is for specs in model form");
            return Err(error.help("this game is listed already, so leave `--engine` out"));
        }
        let engine = Explicit::new(listing, self.engines.limits);
        Ok(Built::Explicit(Arc::new(engine)))
    }

    fn check_size(&self, graph: &Graph) -> Result<(), Diagnostic> {
        let (game, limits) = (&graph.game, &self.engines.limits);
        let sizes = [
            (Limit::States, "states", game.state_count(), limits.states),
            (Limit::Edges, "edges", game.edge_count(), limits.edges),
        ];
        for (which, what, count, limit) in sizes {
            if count as u64 > limit {
                let message = format!("the game has {count} {what}, and the limit is {limit}");
                return Err(Diagnostic::limit(which, message)
                    .help(format!("raise the limit with `--max-{what}`")));
            }
        }
        Ok(())
    }

    fn bare_game<L: Listing + 'static>(
        &self,
        source: &Source,
        read: impl FnOnce(&Source, &Limits) -> Result<(L, Diagnostics), Diagnostic>,
    ) -> Result<Contents, Diagnostics> {
        let battery = self.battery_of_bare_game(source)?;
        let (listing, warnings) = read(source, &self.engines.limits)?;
        log::info!("read the game, which is for the explicit engine since it is listed already");
        Ok(Contents::new(self.given(listing)?, battery, warnings))
    }

    /// PGSolver and HOA files state no energy of their own, and have no constants.
    fn battery_of_bare_game(&self, source: &Source) -> Result<Battery, Diagnostic> {
        let (overrides, file) = (&self.overrides, source.name());
        if let Some((name, _)) = overrides.constants.first() {
            let error = Diagnostic::error(format!("cannot set `{name}`: {file} has no constants"));
            return Err(error.help("only YAML specs have constants; leave `--set` out"));
        }
        let capacity = overrides.capacity.unwrap_or(Capacity::Unbounded);
        let initial = overrides.initial;
        if let Some((limit, level)) = capacity.limit().zip(initial)
            && level > limit
        {
            let message = format!("the initial level {level} is above the capacity {limit}");
            return Err(Diagnostic::error(message).help("lower `--initial` or raise `--capacity`"));
        }
        Ok(Battery { capacity, initial })
    }
}

impl fmt::Debug for Loader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Loader")
            .field("overrides", &self.overrides)
            .field("limits", &self.engines.limits)
            .field("format", &self.format)
            .finish_non_exhaustive()
    }
}
