//! An input that has been read, checked and unfolded into a game.

use std::fmt;
use std::path::Path;

use joulesmith_explicit::ModelWorld;
use joulesmith_formats::GraphWorld;
use joulesmith_formats::hoa::HoaWorld;
use joulesmith_games::{Capacity, Game, StateId};
use joulesmith_ir::{Graph, Listing, Model};
use joulesmith_source::{Diagnostics, Limits, Source};

use crate::{Error, Format, Loader};

#[allow(clippy::large_enum_variant, reason = "there is one for each input")]
pub(crate) enum Body {
    Model { model: Model, world: ModelWorld },
    Graph(GraphWorld),
    Hoa(HoaWorld),
}

/// A device, or a bare game, ready to be solved. [`Loader`] reads one with options.
pub struct Problem {
    pub(crate) source: Source,
    pub(crate) format: Format,
    pub(crate) body: Body,
    pub(crate) capacity: Capacity,
    pub(crate) initial: Option<u64>,
    pub(crate) limits: Limits,
    pub(crate) spec_warnings: Diagnostics,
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

    /// The spec's name.
    pub fn name(&self) -> &str {
        self.graph()
            .map_or_else(|| &self.world().signature().name, |graph| &graph.name)
    }

    /// The format in which it was written.
    pub fn format(&self) -> Format {
        self.format
    }

    /// The battery's capacity.
    pub fn capacity(&self) -> Capacity {
        self.capacity
    }

    /// The initial level, if one was given.
    pub fn initial(&self) -> Option<u64> {
        self.initial
    }

    /// The game behind the problem, for use with `joulesmith-games`.
    pub fn game(&self) -> &Game {
        self.world().game()
    }

    /// The state of [`game`](Self::game) at which plays start.
    pub fn start(&self) -> StateId {
        self.world().start()
    }

    /// An amount of energy with the spec's unit, as in `9 J`.
    pub fn amount(&self, amount: impl fmt::Display) -> String {
        match self
            .graph()
            .map_or_else(|| &self.world().signature().unit, |graph| &graph.unit)
        {
            Some(unit) => format!("{amount} {unit}"),
            None => amount.to_string(),
        }
    }

    #[doc(hidden)]
    pub fn world(&self) -> &dyn Listing {
        match &self.body {
            Body::Model { world, .. } => world,
            Body::Graph(world) => world,
            Body::Hoa(world) => world,
        }
    }

    #[doc(hidden)]
    pub fn model(&self) -> Option<&Model> {
        match &self.body {
            Body::Model { model, .. } => Some(model),
            _ => None,
        }
    }

    #[doc(hidden)]
    pub fn graph(&self) -> Option<&Graph> {
        match &self.body {
            Body::Graph(world) => Some(world.graph()),
            _ => None,
        }
    }

    #[doc(hidden)]
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// Refuses an automaton whose steps are too many to go through one by one.
    pub(crate) fn check_cases(&self) -> Result<(), Error> {
        match &self.body {
            Body::Hoa(world) => world.check_cases(&self.limits),
            _ => Ok(()),
        }
        .map_err(|diagnostic| Error::about(&self.source, diagnostic))
    }

    /// Refuses an automaton whose names collide in generated code. A spec's were checked on reading.
    pub(crate) fn check_names(&self) -> Result<(), Error> {
        match &self.body {
            Body::Hoa(world) => world.check_names(),
            _ => Ok(()),
        }
        .map_err(|diagnostic| Error::about(&self.source, diagnostic))
    }

    /// Whether a start that needs `credit` wins from the initial level.
    pub(crate) fn affords(&self, credit: Option<u64>) -> bool {
        credit.is_some_and(|credit| self.initial.is_none_or(|initial| credit <= initial))
    }
}

impl fmt::Debug for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Problem")
            .field("source", &self.source.name())
            .field("capacity", &self.capacity)
            .field("initial", &self.initial)
            .finish_non_exhaustive()
    }
}
