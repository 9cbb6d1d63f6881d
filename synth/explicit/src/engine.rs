//! The engine's answers, read off a listed game.

use std::sync::{Arc, LazyLock};

use joulesmith_games::sizing::{self, Point, Sizing};
use joulesmith_games::{EdgeId, ParitySolution, Player, StateId, Strategy, parity, spoil};
use joulesmith_ir::support::{stack_for, with_stack_for};
use joulesmith_ir::{
    Answer, BestRewards, Bounds, Breach, Case, Choice, Coverage, Credits, Effort, Engine,
    EngineKind, Faults, Listing, Machine, Mark, Move, Mover, Objective, Position, Request, Runs,
    Saving, Signature, Spoiler, Step, System, corner, holds, meaning, region, too_many_levels,
};
use joulesmith_source::{Diagnostic, Diagnostics, Kind, Limits, side_by_side};

use crate::compile::format_1;
use crate::compile::raw_strategy::misfit;
use crate::floor::{self, Levels};
use crate::starts::{self, Starts};
use crate::steps::{counted, priority};
use crate::{ModelListing, check, design, explore, runs};

/// The engine for a game whose states are all listed. A position is a state of that game.
pub struct Explicit {
    listing: Arc<dyn Listing>,
    /// The same, if it is the game of a model.
    model: Option<Arc<ModelListing>>,
    limits: Limits,
}

/// The edge that a player takes at a state and a level.
type Chooser<'a> = Box<dyn Fn(StateId, u64) -> Option<EdgeId> + 'a>;

/// Work for the second core while a controller is checked, when its design no longer takes any memory.
type Job<'a> = &'a (dyn Fn() + Sync);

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
        (self.model.as_ref()).map_or(edges, |listing| starts::moves(listing, has_fallback))
    }

    /// The game, for what is about the game itself: its size, its solution and its other formats.
    pub fn listing(&self) -> &dyn Listing {
        &*self.listing
    }

    /// Puts another engine's `machine` through this one's checker. Its credits for values that no run
    /// reaches are not judged.
    pub fn vet(&self, machine: &Machine) -> Result<(), String> {
        check::check_reachable(self.listing(), machine, None, check::Turns::Apart)
            .map(drop)
            .map_err(|flaw| flaw.to_string())
    }

    fn step_of(&self, position: Position, taken: Move) -> Step {
        Step {
            priority: priority(self.listing.game(), state(position), &taken),
            choice: taken.choice,
            outcomes: taken.outcomes,
            energy: taken.energy,
            next: Position(taken.next.0),
        }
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

    /// The solver's strategy if it wins from the requested level, or else the least that wins.
    fn strategy(&self, request: &Request) -> Result<Result<Strategy, Option<u64>>, Diagnostic> {
        let (game, capacity) = counted(self.listing(), request.counter)?;
        let floor = request.counter.floor(self.listing.minimum());
        let strategy = floor::strategy(&game, capacity, floor).map_err(too_many_levels)?;
        log::info!("found a strategy in the listed game");
        Ok(match strategy.credit(self.listing.start()) {
            Some(credit) if request.initial_level.is_none_or(|level| level >= credit) => {
                Ok(strategy)
            }
            credit => Err(credit),
        })
    }

    /// A controller for the game with the most starts that fits the limits.
    fn widest_controller(
        &self,
        strategy: &Strategy,
        request: &Request,
        meanwhile: Job,
    ) -> Result<Machine, Diagnostic> {
        let (listing, has_fallback) = (self.listing(), request.preferences.fallback.is_some());
        let reached_region = region(listing, strategy);
        let saving = Saving {
            fingerprint: meaning(listing, request.counter),
            region: reached_region,
            reached_region,
            ..Saving::default()
        };
        let mut coverage = self
            .model
            .as_ref()
            .map_or(Coverage::Whole, |_| Coverage::Reached);
        for (wider, starts) in self
            .model
            .iter()
            .flat_map(|model| starts::candidates(model, has_fallback))
        {
            if starts.are_listed() {
                coverage = wider;
                break;
            }
            match self.controller_from(&starts, &saving, request, meanwhile) {
                Ok(Some(machine)) => {
                    return Ok(Machine {
                        coverage: wider,
                        ..machine
                    });
                }
                Err(error) if error.kind != Kind::Limit => return Err(error),
                _ => log::info!("gave up a game with more starts as too large"),
            }
        }
        Ok(Machine {
            coverage,
            ..self.checked_controller(strategy, saving, request, meanwhile)?
        })
    }

    /// One for the game with more `starts`, unless that is too much larger.
    fn controller_from(
        &self,
        starts: &Starts,
        saving: &Saving,
        request: &Request,
        meanwhile: Job,
    ) -> Result<Option<Machine>, Diagnostic> {
        let Some(listing) = starts.explore(&self.limits)? else {
            return Ok(None);
        };
        log::info!(
            "listed {} states, from all values that can be resumed from",
            listing.game().state_count()
        );
        let wider = Self::new(listing, self.limits);
        let strategy = wider
            .strategy(request)?
            .map_err(|_| misfit("loses once the game has more starts"))?;
        let saving = Saving {
            region: region(wider.listing(), &strategy),
            ..saving.clone()
        };
        wider
            .checked_controller(&strategy, saving, request, meanwhile)
            .map(Some)
    }

    fn checked_controller(
        &self,
        strategy: &Strategy,
        saving: Saving,
        request: &Request,
        meanwhile: Job,
    ) -> Result<Machine, Diagnostic> {
        let machine = design::design(self.listing(), strategy, saving, request, &self.limits)?;
        log::info!("compressed the controller");
        let witness = machine.gauge.is_rough.then_some(strategy);
        let check = || check::check_with(self.listing(), &machine, witness);
        side_by_side(
            stack_for(machine.position_width() + machine.signature.inputs.len()),
            meanwhile,
            check,
        )
        .1
        .map_err(|flaw| {
            Diagnostic::internal("the controller failed its check").note(flaw.to_string())
        })?;
        log::info!("checked the controller");
        Ok(machine)
    }
}

impl Engine for Explicit {
    fn kind(&self) -> EngineKind {
        EngineKind::Explicit
    }

    fn signature(&self) -> &Signature {
        self.listing.signature()
    }

    fn system(&self) -> Option<&System> {
        self.listing.system()
    }

    fn effort(&self) -> Effort {
        let game = self.listing.game();
        Effort {
            states: game.state_count() as u64,
            edges: game.edge_count() as u64,
            work: game.edge_count() as u64,
        }
    }

    fn has_energy(&self) -> bool {
        let game = self.listing.game();
        let mut edges = game.states().flat_map(|state| game.edges(state));
        edges.any(|edge| game.weight(edge) != 0)
    }

    fn warnings(&self) -> Diagnostics {
        self.listing.warnings()
    }

    fn sibling(
        &self,
        system: System,
        limits: &Limits,
        faults: Faults,
    ) -> Result<Box<dyn Engine>, Diagnostic> {
        Ok(Box::new(Self::of_model(
            explore(system, limits, faults, &|_| ())?,
            *limits,
        )))
    }

    fn start(&self) -> Position {
        Position(self.listing.start().0)
    }

    fn values(&self, position: Position) -> Vec<i64> {
        self.listing.values(state(position))
    }

    fn positions(&self) -> Option<Vec<Position>> {
        Some(
            self.listing
                .positions()
                .into_iter()
                .map(|it| Position(it.0))
                .collect(),
        )
    }

    fn check_cases(&self) -> Result<(), Diagnostic> {
        self.listing.check_cases(&self.limits)
    }

    fn cases(&self, position: Position, within: Option<&[Bounds]>) -> Vec<Vec<Bounds>> {
        let cases = match within {
            Some(inputs) => self.listing.cases_within(state(position), inputs),
            None => self.listing.cases(state(position)),
        };
        cases.iter().map(Case::bounds).collect()
    }

    fn steps(&self, position: Position, inputs: &[i64]) -> Result<Vec<Step>, Breach> {
        let moves = self.listing.moves(state(position), inputs)?.into_iter();
        Ok(moves.map(|it| self.step_of(position, it)).collect())
    }

    fn step(
        &self,
        position: Position,
        inputs: &[i64],
        choice: &Choice,
    ) -> Result<Option<Step>, Breach> {
        let (mut moves, signature) = (
            self.listing.moves(state(position), inputs)?,
            self.signature(),
        );
        moves.retain(|it| self.listing.covers(state(position), inputs, it, choice));
        if moves.is_empty() {
            return Ok(None);
        }
        signature.stray_outcome(inputs).map_or(Ok(()), Err)?;
        let outcomes = &inputs[signature.sensed().len()..];
        let Some(taken) = moves.into_iter().find(|it| holds(&it.outcomes, outcomes)) else {
            let broken = self
                .system()
                .and_then(|it| it.outcome_breach(&self.values(position), inputs, choice));
            return Err(Breach::Assumption(
                broken.expect("only an assumption leaves outcomes out"),
            ));
        };
        Ok(Some(self.step_of(position, taken)))
    }

    fn marks(&self, position: Position, inputs: &[i64], choice: &Choice) -> Vec<Mark> {
        self.listing.marks(state(position), inputs, choice)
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
            let point: Vec<_> = inputs.iter().map(|&it| (it, it)).collect();
            let case = listing.cases_within(state(position), &point).pop()?;
            let turn = case
                .edge
                .map_or(state(position), |edge| listing.game().target(edge));
            let edge = choose(turn, level)?;
            let mut moves = listing.moves(state(position), inputs).ok()?.into_iter();
            Some(self.step_of(position, moves.find(|it| it.edge == Some(edge))?))
        }))
    }

    fn spoiler(&self, objective: Objective) -> Result<Spoiler<'_>, Diagnostic> {
        self.check_cases()?;
        let choose = self.chooser(objective, Player::Environment)?;
        Ok(Box::new(move |position, level| {
            let (edge, cases) = (
                choose(state(position), level),
                self.listing.cases(state(position)),
            );
            let case = cases
                .iter()
                .find(|case| edge.is_some() && case.edge == edge)
                .or(cases.first())?;
            let inputs = corner(&case.bounds());
            let moves = self
                .listing
                .moves(state(position), &inputs)
                .unwrap_or_default();
            let worst = moves
                .chunk_by(|a, b| a.choice == b.choice)
                .filter_map(|own| {
                    let fork = own[0]
                        .reply
                        .and(own[0].edge)
                        .map(|edge| self.listing.game().target(edge));
                    let reply = fork.and_then(|fork| choose(fork, level));
                    let worst = own.iter().min_by_key(|it| (it.reply != reply, it.energy))?;
                    Some(self.step_of(position, worst.clone()))
                });
            Some((inputs, worst.collect()))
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
        let request = Request {
            shield: true,
            ..*request
        };
        let best =
            |strategy| design::best_rewards(self.listing(), &strategy, &request, &self.limits);
        self.strategy(&request)?.map_or(Ok(None), best)
    }

    fn controller(&self, request: &Request) -> Result<Answer, Diagnostic> {
        let strategy = match self.strategy(request)? {
            Ok(strategy) => strategy,
            Err(credit) => return Ok(Answer::None { credit }),
        };
        self.check_cases()?;
        let (listing, signature) = (self.listing(), self.signature());
        let subjects = signature.variables.len() + listing.memory().len() + signature.inputs.len();
        // No spec with outcomes was ever saved in format 1.
        let is_apart = signature.outcome_count == 0 && !design::keeps_strategy(listing, request);
        let released = LazyLock::new(|| {
            is_apart
                .then(|| format_1::draft(listing, &strategy, request).map(|draft| draft.format_1()))
        });
        let meanwhile = || _ = LazyLock::force(&released);
        let mut machine = with_stack_for(subjects, || {
            self.widest_controller(&strategy, request, &meanwhile)
        })?;
        machine.saving.format_1 = released.clone().transpose()?.or(machine.saving.format_1);
        Ok(Answer::Controller(Box::new(machine)))
    }
}
