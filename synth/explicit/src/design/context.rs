//! The subgame of one request, with what is needed to make wishes in it.

use std::borrow::Cow;

use joulesmith_games::{Capacity, Game, Strategy};
use joulesmith_ir::support::schedule::Schedule;
use joulesmith_ir::{Counter, Listing, Request};
use joulesmith_source::{Diagnostic, Limit, Limits};

use crate::manners::Manners;
use crate::reward::{Grid, Optimum, Process};
use crate::steps::counted;
use crate::subgame::{Observer, Subgame};

/// With no capacity, the counter has room for so many of the dearest steps beyond what winning
/// needs. A burst of requests can then be served from a battery that really holds that much.
const HEADROOM: u64 = 16;
/// A reward gets this much room instead, where that earns more.
const MORE_HEADROOM: [u64; 3] = [128, 1024, 8192];
/// The most choices of one action of an automaton that a shield tells apart. Each has its own tables.
const MOST_TABULATED_CHOICES: u64 = 256;

pub(super) struct Context<'a> {
    pub(super) listing: &'a dyn Listing,
    pub(super) request: &'a Request<'a>,
    /// With the counter's changes as weights.
    pub(super) game: Cow<'a, Game>,
    pub(super) capacity: Capacity,
    pub(super) schedule: Schedule<'a>,
    /// Whether the goals are few enough for manners.
    pub(super) is_mannered: bool,
    pub(super) subgame: Subgame,
    /// `None` if there is no reward, or no wish for it.
    pub(super) optimum: Option<Optimum>,
}

impl<'a> Context<'a> {
    pub(super) fn new(
        listing: &'a dyn Listing,
        strategy: &Strategy,
        request: &'a Request,
        limits: &Limits,
    ) -> Result<Self, Diagnostic> {
        let with = |headroom| Self::with_headroom(listing, strategy, request, limits, headroom);
        let wants_room = |context: &Self| {
            context.capacity.limit().is_none()
                && (context.optimum.as_ref())
                    .is_some_and(|optimum| optimum.wants_room(&context.subgame))
        };
        let mut best = with(HEADROOM)?;
        if wants_room(&best) {
            // A context that is past a limit is no reason to give up the one that is not.
            for context in MORE_HEADROOM.into_iter().map_while(|room| with(room).ok()) {
                let (is_enough, optima) = (
                    !wants_room(&context),
                    context.optimum.as_ref().zip(best.optimum.as_ref()),
                );
                if optima.is_some_and(|(new, old)| new.beats(old)) {
                    best = context;
                }
                if is_enough {
                    break;
                }
            }
        }
        Ok(best)
    }

    fn with_headroom(
        listing: &'a dyn Listing,
        strategy: &Strategy,
        request: &'a Request,
        limits: &Limits,
        headroom: u64,
    ) -> Result<Self, Diagnostic> {
        let (game, capacity) = counted(listing, request.counter)?;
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
                    .saturating_add(reserve(listing, request));
                strategy
                    .bound()
                    .saturating_add(room)
                    .min(i64::MAX as u64)
                    .max(strategy.bound())
            }
        };
        let schedule = listing
            .system()
            .map(Schedule::new)
            .filter(|it| it.goals.len() <= Schedule::MOST_AGED);
        let (is_mannered, schedule) = (schedule.is_some(), schedule.unwrap_or_default());
        let observe = |spare: &[u64]| {
            let levels = (spare, bound, capacity.limit().unwrap_or(u64::MAX));
            let observer = match listing.system() {
                Some(system) => {
                    Observer::new(system, &schedule.goals, &preferences.rewards, levels)
                }
                None => check_choices(listing).map(|()| Observer::default())?,
            };
            let subgame = Subgame::new(
                listing,
                strategy,
                (request.counter, bound),
                &observer,
                limits,
            )?;
            Ok::<_, Diagnostic>((subgame, observer.widths()))
        };
        let (mut subgame, mut widths) = observe(&[0])?;
        let mut process = None;
        if let Some(system) = listing
            .system()
            .filter(|_| has_wishes && !widths.is_empty())
        {
            // The moves settle the grid, and a term that reads the level then needs a value at each point.
            let reads_level = widths.iter().any(|&width| width > 1);
            let grid = Grid::new(&subgame, reads_level);
            if reads_level {
                (subgame, widths) = observe(&grid.spare)?;
            }
            process = Some(Process::new(
                (listing, system),
                (&subgame, grid),
                request,
                widths,
            )?);
        }
        let mut context = Self {
            listing,
            request,
            game,
            capacity,
            schedule,
            is_mannered,
            subgame,
            optimum: None,
        };
        context.optimum = process.and_then(|process| {
            Some(Optimum::new(
                listing,
                &context.manners()?,
                &context.subgame,
                process,
            ))
        });
        Ok(context)
    }

    /// `None` for a graph or an automaton.
    pub(super) fn manners(&self) -> Option<Manners<'_>> {
        Some(Manners::new(
            &self.subgame,
            self.listing.system()?,
            &self.schedule,
            reserve(self.listing, self.request),
        ))
    }
}

/// How far the reserve is above the minimum. A lead over an average is no store of energy, so it has none.
fn reserve(listing: &dyn Listing, request: &Request) -> u64 {
    match request.counter {
        Counter::Battery(_) => request
            .preferences
            .reserve
            .saturating_sub(listing.minimum()),
        Counter::Lead { .. } => 0,
    }
}

fn check_choices(listing: &dyn Listing) -> Result<(), Diagnostic> {
    let signature = listing.signature();
    if (signature.actions.iter()).all(|it| signature.choice_count(it) <= MOST_TABULATED_CHOICES) {
        return Ok(());
    }
    let message = format!(
        "a shield for a graph or an automaton tells at most {MOST_TABULATED_CHOICES} moves of one state apart"
    );
    Err(Diagnostic::limit(Limit::Controller, message)
        .help("leave `--shield` out, or use fewer outputs"))
}
