//! The scene of one request, with what is needed to make wishes in it.

use std::borrow::Cow;

use joulesmith_games::{Capacity, Game, Strategy};
use joulesmith_ir::kit::roster::Roster;
use joulesmith_ir::{Counter, Listing, Request};
use joulesmith_source::{Diagnostic, Limit, Limits};

use crate::manners::Manners;
use crate::reward::{Grid, Optimum, Process};
use crate::scene::{Observer, Scene};
use crate::steps::counted;

/// With no capacity, the counter has room for so many of the dearest steps beyond what winning
/// needs. A burst of requests can then be served from a battery that really holds that much.
const HEADROOM: u64 = 16;
/// A reward gets this much room instead, where that earns more.
const MORE_HEADROOM: [u64; 3] = [128, 1024, 8192];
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
    /// `None` if there is no reward, or no wish for it.
    pub(super) optimum: Option<Optimum>,
}

impl<'a> Stage<'a> {
    pub(super) fn new(
        world: &'a dyn Listing,
        strategy: &Strategy,
        request: &'a Request,
        limits: &Limits,
    ) -> Result<Self, Diagnostic> {
        let with = |headroom| Self::with_headroom(world, strategy, request, limits, headroom);
        let wants_room = |stage: &Self| {
            stage.capacity.limit().is_none()
                && (stage.optimum.as_ref()).is_some_and(|optimum| optimum.wants_room(&stage.scene))
        };
        let mut best = with(HEADROOM)?;
        if wants_room(&best) {
            // A stage that is past a limit is no reason to give up the one that is not.
            for stage in MORE_HEADROOM.into_iter().map_while(|room| with(room).ok()) {
                let (is_enough, optima) = (
                    !wants_room(&stage),
                    stage.optimum.as_ref().zip(best.optimum.as_ref()),
                );
                if optima.is_some_and(|(new, old)| new.beats(old)) {
                    best = stage;
                }
                if is_enough {
                    break;
                }
            }
        }
        Ok(best)
    }

    fn with_headroom(
        world: &'a dyn Listing,
        strategy: &Strategy,
        request: &'a Request,
        limits: &Limits,
        headroom: u64,
    ) -> Result<Self, Diagnostic> {
        let (game, capacity) = counted(world, request.counter)?;
        let preferences = request.preferences;
        let has_wishes = preferences.patience > 0 || request.shield;
        let bound = match capacity.limit() {
            _ if !has_wishes => strategy.bound(),
            Some(capacity) => capacity,
            None => {
                let edges = game.states().flat_map(|state| game.edges(state));
                let dearest = edges
                    .map(|edge| game.weight(edge).min(0).unsigned_abs())
                    .max();
                let room = headroom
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
        let observe = |spare: &[u64]| {
            let levels = (spare, bound, capacity.limit().unwrap_or(u64::MAX));
            let observer = match world.system() {
                Some(system) => Observer::new(system, &roster.goals, &preferences.rewards, levels),
                None => check_choices(world).map(|()| Observer::default())?,
            };
            let scene = Scene::new(world, strategy, (request.counter, bound), &observer, limits)?;
            Ok::<_, Diagnostic>((scene, observer.widths()))
        };
        let (mut scene, mut widths) = observe(&[0])?;
        let mut process = None;
        if let Some(system) = world.system().filter(|_| has_wishes && !widths.is_empty()) {
            // The moves settle the grid, and a term that reads the level then needs a value at each point.
            let reads_level = widths.iter().any(|&width| width > 1);
            let grid = Grid::new(&scene, reads_level);
            if reads_level {
                (scene, widths) = observe(&grid.spare)?;
            }
            process = Some(Process::new(
                (world, system),
                (&scene, grid),
                request,
                widths,
            )?);
        }
        let mut stage = Self {
            world,
            request,
            game,
            capacity,
            roster,
            is_mannered,
            scene,
            optimum: None,
        };
        stage.optimum = process.and_then(|process| {
            Some(Optimum::new(
                world,
                &stage.manners()?,
                &stage.scene,
                process,
            ))
        });
        Ok(stage)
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
