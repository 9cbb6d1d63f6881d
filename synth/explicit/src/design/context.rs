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
    pub(super) subgame: Subgame<'a>,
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
            let wants = |optimum: &Optimum| optimum.wants_room(&context.subgame);
            context.capacity.limit().is_none() && context.optimum.as_ref().is_some_and(wants)
        };
        let mut best = with(HEADROOM)?;
        let mut is_cramped = wants_room(&best);
        for headroom in MORE_HEADROOM {
            // A context that is past a limit is no reason to give up the one that is not.
            let Some(Ok(context)) = is_cramped.then(|| with(headroom)) else {
                break;
            };
            is_cramped = wants_room(&context);
            let optima = context.optimum.as_ref().zip(best.optimum.as_ref());
            if optima.is_some_and(|(new, old)| new.beats(old)) {
                best = context;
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
                let costs = edges.map(|edge| game.weight(edge).min(0).unsigned_abs());
                let room = headroom.saturating_mul(costs.max().unwrap_or(0));
                let room = room.saturating_add(reserve(listing, request));
                let roomy = strategy.bound().saturating_add(room);
                roomy.min(i64::MAX as u64).max(strategy.bound())
            }
        };
        let schedule = (listing.system().map(Schedule::new)).filter(Schedule::is_aged);
        let (is_mannered, schedule) = (schedule.is_some(), schedule.unwrap_or_default());
        let observe = |spare: &[u64]| {
            let levels = (spare, bound, capacity.limit().unwrap_or(u64::MAX));
            let observer = match listing.system() {
                Some(system) => Observer::new(system, &schedule, &preferences.rewards, levels),
                None => check_choices(listing).map(|()| Observer::default())?,
            };
            let counter = (request.counter, bound);
            Subgame::new(listing, strategy, counter, &observer, limits)
        };
        let (mut subgame, mut process) = (observe(&[0])?, None);
        if let Some(system) =
            (listing.system()).filter(|_| has_wishes && !subgame.widths.is_empty())
        {
            // The moves settle the grid, and a term that reads the level then needs a value at each point.
            let reads_level = subgame.widths.iter().any(|&width| width > 1);
            let grid = Grid::new(&subgame, reads_level);
            if reads_level {
                subgame = observe(&grid.spare)?;
            }
            process = Some(Process::new(system, &subgame, grid, request)?);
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
        let optimum = |process| Some(Optimum::new(&context.manners()?, process));
        context.optimum = process.and_then(optimum);
        Ok(context)
    }

    /// `None` for a graph or an automaton.
    pub(super) fn manners(&self) -> Option<Manners<'_>> {
        let (system, reserve) = (self.listing.system()?, reserve(self.listing, self.request));
        Some(Manners::new(&self.subgame, system, &self.schedule, reserve))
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
    if (signature.actions.iter())
        .all(|action| signature.choice_count(action) <= MOST_TABULATED_CHOICES)
    {
        return Ok(());
    }
    let message = format!(
        "a shield for a graph or an automaton tells at most {MOST_TABULATED_CHOICES} moves of one state apart"
    );
    Err(Diagnostic::limit(Limit::Controller, message)
        .help("leave `--shield` out, or use fewer outputs"))
}
