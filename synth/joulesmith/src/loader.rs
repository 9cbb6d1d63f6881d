//! Reads an input of any format into a [`Problem`].

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use joulesmith_formats::{GraphWorld, hoa, pg};
use joulesmith_games::Capacity;
use joulesmith_lang::{Form, Overrides};
use joulesmith_source::{Diagnostic, Diagnostics, Limit, Limits, Source};

use crate::problem::Body;
use crate::{Error, Format, Problem};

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
    limits: Limits,
    format: Option<Format>,
    progress: Option<Arc<dyn Fn(u64) + Send + Sync>>,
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
        self.overrides
            .constants
            .push((constant.into(), value.to_string()));
        self
    }

    /// Replaces the default limits.
    pub fn limits(mut self, limits: Limits) -> Self {
        self.limits = limits;
        self
    }

    /// Names the format, which is otherwise told by extension and then by content.
    pub fn format(mut self, format: Format) -> Self {
        self.format = Some(format);
        self
    }

    /// Calls `report` now and then with the number of states found so far.
    pub fn progress(mut self, report: impl Fn(u64) + Send + Sync + 'static) -> Self {
        self.progress = Some(Arc::new(report));
        self
    }

    /// Reads a file.
    pub fn load(&self, path: impl AsRef<Path>) -> Result<Problem, Error> {
        self.build(read_file(path.as_ref(), &self.limits)?)
    }

    /// Reads a stream. Messages call it `name`.
    pub fn read(&self, name: &str, input: impl Read) -> Result<Problem, Error> {
        self.build(read_stream(Path::new(name), input, 0, &self.limits)?)
    }

    /// Reads text. Messages call it `name`.
    pub fn parse(&self, name: &str, text: &str) -> Result<Problem, Error> {
        self.build(Source::new(name, text))
    }

    fn build(&self, source: Source) -> Result<Problem, Error> {
        let format = self.format.unwrap_or_else(|| Format::of(&source));
        let (body, capacity, initial, spec_warnings) = self
            .body(format, &source)
            .map_err(|diagnostics| Error::about(&source, diagnostics))?;
        Ok(Problem {
            source,
            format,
            body,
            capacity,
            initial,
            limits: self.limits,
            spec_warnings,
        })
    }

    fn body(
        &self,
        format: Format,
        source: &Source,
    ) -> Result<(Body, Capacity, Option<u64>, Diagnostics), Diagnostics> {
        let bare = || self.energy_of_bare_game(source);
        let ((capacity, initial), body) = match format {
            Format::PgSolver => (
                bare()?,
                Body::Graph(GraphWorld::new(pg::read(source, &self.limits)?)),
            ),
            Format::Hoa => (bare()?, Body::Hoa(hoa::read(source, &self.limits)?)),
            Format::Yaml => {
                let spec = joulesmith_lang::parse(source, &self.overrides)?;
                return Ok((
                    self.unfold(spec.form)?,
                    spec.capacity,
                    spec.initial,
                    spec.warnings,
                ));
            }
        };
        Ok((body, capacity, initial, Vec::new()))
    }

    fn unfold(&self, form: Form) -> Result<Body, Diagnostic> {
        match form {
            Form::Model(model) => {
                let progress = |states| self.progress.iter().for_each(|report| report(states));
                let world = joulesmith_explicit::explore(&model, &self.limits, &progress)?;
                Ok(Body::Model { model, world })
            }
            Form::Graph(graph) => {
                let sizes = [
                    (
                        Limit::States,
                        "states",
                        graph.game.state_count(),
                        self.limits.states,
                    ),
                    (
                        Limit::Edges,
                        "edges",
                        graph.game.edge_count(),
                        self.limits.edges,
                    ),
                ];
                match sizes
                    .into_iter()
                    .find(|&(.., count, limit)| count as u64 > limit)
                {
                    Some((which, what, count, limit)) => Err(Diagnostic::limit(
                        which,
                        format!("the game has {count} {what}, and the limit is {limit}"),
                    )
                    .help(format!("raise the limit with `--max-{what}`"))),
                    None => Ok(Body::Graph(GraphWorld::new(graph))),
                }
            }
        }
    }

    /// PGSolver and HOA files state no energy of their own, and have no constants.
    fn energy_of_bare_game(&self, source: &Source) -> Result<(Capacity, Option<u64>), Diagnostic> {
        let Overrides {
            capacity,
            initial,
            constants,
        } = &self.overrides;
        if let Some((name, _)) = constants.first() {
            return Err(Diagnostic::error(format!(
                "cannot set `{name}`: {} has no constants",
                source.name()
            ))
            .help("only YAML specs have constants; leave `--set` out"));
        }
        let capacity = capacity.unwrap_or(Capacity::Unbounded);
        match (capacity.limit(), *initial) {
            (Some(limit), Some(level)) if level > limit => Err(Diagnostic::error(format!(
                "the initial level {level} is above the capacity {limit}"
            ))
            .help("lower `--initial` or raise `--capacity`")),
            _ => Ok((capacity, *initial)),
        }
    }
}

impl fmt::Debug for Loader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Loader")
            .field("overrides", &self.overrides)
            .field("limits", &self.limits)
            .field("format", &self.format)
            .finish_non_exhaustive()
    }
}

/// Reads and decodes a file within the size limit.
pub(crate) fn read_file(path: &Path, limits: &Limits) -> Result<Source, Error> {
    let file = File::open(path).map_err(|error| Error::io("read", path, &error))?;
    let size = file.metadata().map_or(0, |metadata| metadata.len());
    read_stream(path, file, size, limits)
}

fn read_stream(
    path: &Path,
    input: impl Read,
    known_size: u64,
    limits: &Limits,
) -> Result<Source, Error> {
    let limit = limits.file_size;
    let mut bytes = Vec::new();
    if known_size <= limit {
        bytes.reserve_exact(known_size as usize + 1);
        input
            .take(limit.saturating_add(1))
            .read_to_end(&mut bytes)
            .map_err(|error| Error::io("read", path, &error))?;
    }
    if known_size.max(bytes.len() as u64) > limit {
        return Err(Diagnostic::limit(
            Limit::FileSize,
            format!(
                "{} is larger than the limit of {limit} bytes",
                path.display()
            ),
        )
        .help("raise the limit with `--max-file-size`")
        .into());
    }
    Ok(Source::decode(path.display().to_string(), bytes)?)
}
