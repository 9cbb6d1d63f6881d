//! The scene of one request, with what is needed to make wishes in it.

use std::borrow::Cow;

use joulesmith_games::{Capacity, Game, Strategy};
use joulesmith_ir::kit::roster::Roster;
use joulesmith_ir::{Counter, Listing, Request};
use joulesmith_source::{Diagnostic, Limit, Limits};

use crate::manners::Manners;
use crate::reward::{Grid, Process};
use crate::scene::{Observer, Scene};
use crate::steps::counted;

/// With no capacity, the counter has room for so many of the dearest steps beyond what winning
/// needs. A burst of requests can then be served from a battery that really holds that much.
const HEADROOM: u64 = 16;
/// The most choices of one action of an automaton that a shield tells apart. Each has its own tables.
const MOST_TABULATED_CHOICES: u64 = 256;

pub(super) struct Stage<'a> {
    pub(super) world: &'a dyn Listing,
    pub(super) request: &'a Request<'a>,
    /// With the counter's changes as weights.
    pub(super) game: Cow<'a, Game>,
    pub(super) capacity: Capacity,
    pub(super) roster: Roster<'a>,
    /// Whether the goals are few enough for manners.
    pub(super) is_mannered: bool,
    pub(super) scene: Scene,
    grid: Grid,
    /// For each term of the reward, how many values it has.
    widths: Vec<usize>,
}

impl<'a> Stage<'a> {
    pub(super) fn new(
        world: &'a dyn Listing,
        strategy: &Strategy,
        request: &'a Request,
        limits: &Limits,
    ) -> Result<Self, Diagnostic> {
        let (game, capacity) = counted(world, request.counter)?;
        let preferences = request.preferences;
        let bound = match capacity.limit() {
            _ if preferences.patience == 0 && !request.shield => strategy.bound(),
            Some(capacity) => capacity,
            None => {
                let edges = game.states().flat_map(|state| game.edges(state));
                let dearest = edges
                    .map(|edge| game.weight(edge).min(0).unsigned_abs())
                    .max();
                let room = HEADROOM
                    .saturating_mul(dearest.unwrap_or(0))
                    .saturating_add(reserve(world, request));
                strategy
                    .bound()
                    .saturating_add(room)
                    .min(i64::MAX as u64)
                    .max(strategy.bound())
            }
        };
        let roster = world
            .system()
            .map(Roster::new)
            .filter(|it| it.goals.len() <= Roster::MOST_AGED);
        let (is_mannered, roster) = (roster.is_some(), roster.unwrap_or_default());
        let grid = Grid::new(&game, bound - request.counter.floor(world.minimum()));
        let observer = match world.system() {
            Some(system) => Observer::new(
                system,
                &roster.goals,
                &preferences.rewards,
                (&grid.spare, bound),
            ),
            None => check_choices(world).map(|()| Observer::default())?,
        };
        let scene = Scene::new(world, strategy, (request.counter, bound), &observer, limits)?;
        let widths = observer.widths();
        Ok(Self {
            world,
            request,
            game,
            capacity,
            roster,
            is_mannered,
            scene,
            grid,
            widths,
        })
    }

    /// `None` for a graph or an automaton.
    pub(super) fn manners(&self) -> Option<Manners<'_>> {
        Some(Manners::new(
            &self.scene,
            self.world.system()?,
            &self.roster,
            reserve(self.world, self.request),
        ))
    }

    /// `None` if there is no reward.
    pub(super) fn process(&self) -> Result<Option<Process<'_>>, Diagnostic> {
        let typical = &self.request.preferences.typical;
        let process = |system| {
            Process::new(
                (self.world, system),
                (&self.scene, &self.grid),
                typical,
                self.widths.clone(),
            )
        };
        self.world
            .system()
            .filter(|_| !self.widths.is_empty())
            .map(process)
            .transpose()
    }
}

/// How far the reserve is above the minimum. A lead over an average is no store of energy, so it has none.
fn reserve(world: &dyn Listing, request: &Request) -> u64 {
    match request.counter {
        Counter::Battery(_) => request.preferences.reserve.saturating_sub(world.minimum()),
        Counter::Lead { .. } => 0,
    }
}

fn check_choices(world: &dyn Listing) -> Result<(), Diagnostic> {
    let signature = world.signature();
    if (signature.actions.iter()).all(|it| signature.choice_count(it) <= MOST_TABULATED_CHOICES) {
        return Ok(());
    }
    let message = format!(
        "a shield for a graph or an automaton tells at most {MOST_TABULATED_CHOICES} moves of one state apart"
    );
    Err(Diagnostic::limit(Limit::Controller, message)
        .help("leave `--shield` out, or use fewer outputs"))
}
