//! The engine's answers, read off a listed game.

mod controller;
mod transitions;

use std::sync::Arc;

use joulesmith_games::sizing::{self, Point, Sizing};
use joulesmith_games::{EdgeId, ParitySolution, Player, StateId, parity, spoil};
use joulesmith_ir::{
    Answer, BestRewards, Credits, Effort, Engine, EngineKind, Faults, Listing, Machine, Move,
    Mover, Objective, Position, Request, Runs, Sibling, Spoiler, System, corner, too_many_levels,
};
use joulesmith_source::{Diagnostic, Diagnostics, Limits};

use crate::floor::{self, Levels};
use crate::steps::counted;
use crate::{ModelListing, check, design, explore, runs, starts};

/// The engine for a game whose states are all listed. A position is a state of that game.
pub struct Explicit {
    listing: Arc<dyn Listing>,
    /// The same, if it is the game of a model.
    model: Option<Arc<ModelListing>>,
    limits: Limits,
}

/// The edge that a player takes at a state and a level.
type Chooser<'a> = Box<dyn Fn(StateId, u64) -> Option<EdgeId> + 'a>;

fn state(position: Position) -> StateId {
    StateId(position.0)
}

impl Explicit {
    /// The engine for `listing`, which was built within `limits`.
    pub fn new(listing: impl Listing + 'static, limits: Limits) -> Self {
        Self {
            listing: Arc::new(listing),
            model: None,
            limits,
        }
    }

    /// The same for the game of a model, whose controller can start from more than its runs reach.
    pub fn of_model(listing: ModelListing, limits: Limits) -> Self {
        let listing = Arc::new(listing);
        Self {
            listing: listing.clone(),
            model: Some(listing),
            limits,
        }
    }

    /// About how many moves a controller has to be made for.
    pub fn controller_moves(&self, has_fallback: bool) -> u64 {
        let edges = self.listing.game().edge_count() as u64;
        (self.model.as_ref()).map_or(edges, |model| starts::moves(model, has_fallback))
    }

    /// The game, for what is about the game itself: its size, its solution and its other formats.
    pub fn listing(&self) -> &dyn Listing {
        &*self.listing
    }

    /// Refuses a game whose cases are too many to go through.
    pub fn check_cases(&self) -> Result<(), Diagnostic> {
        self.listing.check_cases(&self.limits)
    }

    /// Puts another engine's `machine` through this one's checker. Its credits for values that no run
    /// reaches are not judged.
    pub fn vet(&self, machine: &Machine) -> Result<(), String> {
        let checked = check::check_reachable(self.listing(), machine, None, check::Turns::Apart);
        checked.map(drop).map_err(|flaw| flaw.to_string())
    }

    /// The solution of a game in which energy is free.
    fn weightless(&self, objective: Objective) -> ParitySolution {
        match objective {
            Objective::Survival => runs::survival(self.listing.game()),
            _ => parity::solve(self.listing.game()),
        }
    }

    fn chooser(&self, objective: Objective, player: Player) -> Result<Chooser<'_>, Diagnostic> {
        let Objective::All(counter) = objective else {
            let solution = self.weightless(objective);
            return Ok(Box::new(move |state, _| solution.choice(state)));
        };
        let (game, capacity) = counted(self.listing(), counter)?;
        let floor = counter.floor(self.listing.minimum());
        Ok(if player == Player::Environment {
            let spoiler = spoil(&game, floor::above(capacity, floor)).map_err(too_many_levels)?;
            Box::new(move |state, level| spoiler.choose(state, level.saturating_sub(floor)))
        } else {
            let strategy = floor::strategy(&game, capacity, floor).map_err(too_many_levels)?;
            Box::new(move |state, level| {
                let row = strategy.choose(state, level);
                Some(row.or(strategy.rows(state).first().copied())?.edge)
            })
        })
    }
}

impl Engine for Explicit {
    fn kind(&self) -> EngineKind {
        EngineKind::Explicit
    }

    fn effort(&self) -> Effort {
        let game = self.listing.game();
        Effort {
            states: game.state_count() as u64,
            edges: game.edge_count() as u64,
            work: game.edge_count() as u64,
        }
    }

    fn warnings(&self) -> Diagnostics {
        self.listing.warnings()
    }

    fn sibling(&self, system: System, limits: &Limits, faults: Faults) -> Sibling {
        let listing = explore(system, limits, faults, &|_| ())?;
        Ok(Box::new(Self::of_model(listing, *limits)))
    }

    fn credits(&self, objective: Objective) -> Result<Credits<'_>, Diagnostic> {
        let Objective::All(counter) = objective else {
            let solution = self.weightless(objective);
            let wins = move |position| solution.winner(state(position)) == Player::Controller;
            return Ok(Box::new(move |position| wins(position).then_some(0)));
        };
        let (game, capacity) = counted(self.listing(), counter)?;
        let floor = counter.floor(self.listing.minimum());
        let levels = Levels::new(&game, capacity, floor).map_err(too_many_levels)?;
        Ok(Box::new(move |position| levels.credit(state(position))))
    }

    fn mover(&self, objective: Objective) -> Result<Mover<'_>, Diagnostic> {
        let (choose, listing) = (self.chooser(objective, Player::Controller)?, self.listing());
        Ok(Box::new(move |position, inputs, level| {
            let point = Vec::from_iter(inputs.iter().map(|&value| (value, value)));
            let case = listing.cases_within(state(position), &point).pop()?;
            let edge = choose(case.turn(listing.game(), state(position)), level)?;
            let mut moves = listing.moves(state(position), inputs).ok()?.into_iter();
            Some(self.step_of(position, moves.find(|taken| taken.edge == Some(edge))?))
        }))
    }

    fn spoiler(&self, objective: Objective) -> Result<Spoiler<'_>, Diagnostic> {
        self.check_cases()?;
        let choose = self.chooser(objective, Player::Environment)?;
        Ok(Box::new(move |position, level| {
            let (listing, state) = (self.listing(), state(position));
            let (edge, cases) = (choose(state, level), listing.cases(state));
            let case = (cases.iter()).find(|case| edge.is_some() && case.edge == edge);
            let inputs = corner(&case.or(cases.first())?.inputs);
            let worst = |own: &[Move]| {
                let edge = own[0].reply.and(own[0].edge);
                let reply = edge.and_then(|edge| choose(listing.game().target(edge), level));
                let worst = (own.iter()).min_by_key(|step| (step.reply != reply, step.energy))?;
                Some(self.step_of(position, worst.clone()))
            };
            let moves = listing.moves(state, &inputs).unwrap_or_default();
            let each = moves.chunk_by(|a, b| a.choice == b.choice);
            Some((inputs, each.filter_map(worst).collect()))
        }))
    }

    fn wins_anywhere(&self) -> bool {
        let solution = self.weightless(Objective::Goals);
        (self.listing.game().states()).any(|state| solution.winner(state) == Player::Controller)
    }

    fn runs(&self, kind: Runs) -> Box<dyn Fn(Position) -> bool + '_> {
        let solution = runs::of_kind(self.listing.game(), kind);
        Box::new(move |position| solution.winner(state(position)) == Player::Environment)
    }

    fn least_capacity(&self, initial: Option<u64>) -> Result<Option<Point>, Diagnostic> {
        let (listing, floor) = (self.listing(), self.listing.minimum());
        let initial = initial.map(|level| level.saturating_sub(floor));
        let point = sizing::least_capacity(listing.game(), listing.start(), initial)
            .map_err(too_many_levels)?;
        Ok(point.map(|point| point.raised(floor)))
    }

    fn size(&self) -> Result<Sizing, Diagnostic> {
        let listing = self.listing();
        let sizing = sizing::size(listing.game(), listing.start()).map_err(too_many_levels)?;
        Ok(sizing.raised(listing.minimum()))
    }

    fn best_rewards(&self, request: &Request) -> Result<Option<BestRewards>, Diagnostic> {
        if request.preferences.rewards.is_empty() {
            return Ok(None);
        }
        // A shield's counter runs as high as it can be of use, whatever the patience.
        let mut request = *request;
        request.shield = true;
        let best =
            |strategy| design::best_rewards(self.listing(), &strategy, &request, &self.limits);
        self.strategy(&request)?.map_or(Ok(None), best)
    }

    fn controller(&self, request: &Request) -> Result<Answer, Diagnostic> {
        Ok(match self.strategy(request)? {
            Ok(strategy) => Answer::Controller(Box::new(self.machine(&strategy, request)?)),
            Err(credit) => Answer::None { credit },
        })
    }
}
