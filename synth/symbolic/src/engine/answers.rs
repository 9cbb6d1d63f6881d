//! The engine's answers.

use joulesmith_games::sizing::{Point, Search, Sizing};
use joulesmith_games::{Capacity, Priority, SolveError};
use joulesmith_ir::support::findings::failed_check;
use joulesmith_ir::{
    Answer, BestRewards, Credits, Effort, Engine, EngineKind, Faults, Mover, Objective, Position,
    Request, Runs, Sibling, Spoiler, System, Transitions, too_many_levels,
};
use joulesmith_source::{Diagnostic, Diagnostics, Limits};

use super::{Symbolic, WORK_PER_EDGE, locked};
use crate::check::check;
use crate::dd::Dd;
use crate::design::{Design, design};

use crate::reach::Reach;
use crate::solve::{LOST, Node, Play, Rules, Solver, credit_without_limit, solve};

impl Symbolic {
    fn credit(&self, credits: &Dd, position: Position) -> Option<u64> {
        let credit = self.read(|game| game.space.at(credits, &self.point(game, position)))?;
        (credit != LOST).then_some(credit as u64)
    }

    /// Runs a `search` for capacities, whose levels count from the minimum.
    fn search<T>(
        &self,
        search: impl FnOnce(Search) -> Result<T, SolveError>,
    ) -> Result<T, Diagnostic> {
        let floor = self.system.signature.minimum;
        let room = |credits: &Dd| Some(self.credit(credits, self.start())? - floor);
        let known = locked(&self.known.solutions).values().next_back().cloned();
        let unlimited = match known.and_then(|solution| room(&solution.credits)) {
            Some(0) => Some(0),
            _ => (self.task(|game| credit_without_limit(game, &self.goals))?)
                .map(|credit| credit as u64 - floor),
        };
        let solved = |room: u64| {
            let top = Self::top(Capacity::Bounded(room.saturating_add(floor)).into())?;
            self.task(|game| solve(game, &self.goals, top.unwrap_or(0), Some(game.start())))
        };
        let mut refusal = None;
        let result = search(Search::by(unlimited, |capacity| {
            let solution = solved(capacity).map_err(|error| refusal = Some(error));
            Ok(room(&solution.or(Err(SolveError::Overflow))?.credits))
        }));
        result.map_err(|error| refusal.unwrap_or_else(|| too_many_levels(error)))
    }

    /// A controller that is yet to be checked, or else the least level that wins.
    pub(crate) fn design(
        &self,
        request: &Request,
    ) -> Result<Result<Design, Option<u64>>, Diagnostic> {
        let objective = Objective::All(request.counter);
        let credit = self.credits(objective)?(self.start());
        if !credit.is_some_and(|credit| request.affords(credit)) {
            return Ok(Err(credit));
        }
        self.solved(objective, |Rules { game, top, .. }, tree, solution| {
            design(game, tree, (solution, &self.doomed), (request, top)).map(Ok)
        })?
    }
}

impl Engine for Symbolic {
    fn kind(&self) -> EngineKind {
        EngineKind::Symbolic
    }

    fn effort(&self) -> Effort {
        let work = self.known.first_work.get().copied();
        Effort {
            work: work.unwrap_or_else(|| locked(&self.space).work()) / WORK_PER_EDGE,
            ..Effort::at_most(&self.system)
        }
    }

    fn warnings(&self) -> Diagnostics {
        let left_out = Diagnostic::warning("the search for unused actions and goals was left out");
        let find = || match self.task(|game| Reach::new(game).warnings()) {
            Ok(warnings) => warnings,
            Err(cause) => vec![left_out.note(cause.message)],
        };
        self.known.warnings.get_or_init(find).clone()
    }

    fn sibling(&self, system: System, limits: &Limits, faults: Faults) -> Sibling {
        Ok(Box::new(Self::new(system, limits, faults, None)?))
    }

    fn credits(&self, objective: Objective) -> Result<Credits<'_>, Diagnostic> {
        let credits = self.solved(objective, |_, _, solution| solution.credits.clone())?;
        Ok(Box::new(move |position| self.credit(&credits, position)))
    }

    fn mover(&self, objective: Objective) -> Result<Mover<'_>, Diagnostic> {
        self.winning_moves(objective)
    }

    fn spoiler(&self, objective: Objective) -> Result<Spoiler<'_>, Diagnostic> {
        self.spoiling_moves(objective)
    }

    /// Past the limits, this and `runs` give the answers that lead to no warning.
    fn wins_anywhere(&self) -> bool {
        let reaches = self.solved(Objective::Goals, |Rules { game, .. }, _, solution| {
            Reach::new(game)
                .is_reachable(game.space.map(&solution.credits, |credit| credit != LOST))
        });
        reaches.unwrap_or(false)
    }

    fn runs(&self, kind: Runs) -> Box<dyn Fn(Position) -> bool + '_> {
        let credits = self.task(|game| {
            let mut rules = Rules::free(game);
            rules.play = Play::Hostile;
            let tree = match kind {
                Runs::Endless => &Node::uniform(game, Priority(1)),
                Runs::Losing => &self.goals,
            };
            Solver::new(&rules).credits(tree)
        });
        Box::new(move |at| credits.iter().all(|known| self.credit(known, at).is_none()))
    }

    fn least_capacity(&self, initial: Option<u64>) -> Result<Option<Point>, Diagnostic> {
        let floor = self.system.signature.minimum;
        let initial = initial.map(|level| level.saturating_sub(floor));
        let point = self.search(|search| search.least_capacity(initial))?;
        Ok(point.map(|point| point.raised(floor)))
    }

    fn size(&self) -> Result<Sizing, Diagnostic> {
        let known = self.known.sizing.get().cloned();
        let sizing = known.map_or_else(|| self.search(|search| search.curve()), Ok)?;
        let sizing = self.known.sizing.get_or_init(|| sizing).clone();
        Ok(sizing.raised(self.system.signature.minimum))
    }

    fn best_rewards(&self, _: &Request) -> Result<Option<BestRewards>, Diagnostic> {
        Ok(None)
    }

    fn controller(&self, request: &Request) -> Result<Answer, Diagnostic> {
        let Design { machine, ranks } = match self.design(request)? {
            Ok(design) => design,
            Err(credit) => return Ok(Answer::None { credit }),
        };
        log::info!("made a controller from the diagrams");
        (self.task(|game| check(game, &machine, &ranks))?).map_err(failed_check)?;
        log::info!("checked the controller");
        Ok(Answer::Controller(Box::new(machine)))
    }
}
