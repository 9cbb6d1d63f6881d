//! The engine's answers.

use joulesmith_games::sizing::{Point, Search, Sizing};
use joulesmith_games::{Capacity, Priority, SolveError};
use joulesmith_ir::{
    Answer, BestRewards, Bounds, Breach, Choice, Credits, Effort, Engine, EngineKind, Faults,
    InputId, Mark, Mover, Objective, Position, Request, Runs, Sampler, Signature, Spoiler, Step,
    System, too_many_levels, volume,
};
use joulesmith_source::{Diagnostic, Diagnostics, Limit, Limits};

use super::{Symbolic, WORK_PER_EDGE, locked};
use crate::check::check;
use crate::dd::Dd;
use crate::design::{Design, design};
use crate::reach::Reach;
use crate::solve::{LOST, Node, Play, Rules, Solver, credit_without_limit, solve};
use crate::space::Axis;

impl Symbolic {
    fn credit(&self, credits: &Dd, position: Position) -> Option<u64> {
        let credit = self.read(|game| {
            game.space
                .at(credits, &game.space.point(&self.values(position), &[]))
        });
        credit.filter(|&it| it != LOST).map(|it| it as u64)
    }

    /// Runs a `search` for capacities, whose levels count from the minimum.
    fn search<T>(
        &self,
        search: impl FnOnce(Search) -> Result<T, SolveError>,
    ) -> Result<T, Diagnostic> {
        let floor = self.system.signature.minimum;
        let known = locked(&self.solutions)
            .values()
            .next_back()
            .map(|it| it.credits.clone());
        let unlimited = match known.and_then(|it| self.credit(&it, self.start())) {
            Some(credit) if credit == floor => Some(credit),
            _ => self
                .task(|game| credit_without_limit(game, &self.goals))?
                .map(|it| it as u64),
        };
        let mut refusal = None;
        let credit = |room: u64| {
            let top = Self::top(Capacity::Bounded(room.saturating_add(floor)).into());
            let solved = |top: Option<i64>| {
                self.task(|game| solve(game, &self.goals, top.unwrap_or(0), Some(game.start())))
            };
            let solution = top
                .and_then(solved)
                .map_err(|it| refusal = Some(it))
                .or(Err(SolveError::Overflow))?;
            Ok(self
                .credit(&solution.credits, self.start())
                .map(|it| it - floor))
        };
        let result = search(Search::by(unlimited.map(|it| it - floor), credit));
        result.map_err(|error| refusal.unwrap_or_else(|| too_many_levels(error)))
    }

    /// A controller that is yet to be checked, or else the least level that wins.
    pub(crate) fn design(
        &self,
        request: &Request,
    ) -> Result<Result<Design, Option<u64>>, Diagnostic> {
        let objective = Objective::All(request.counter);
        match self.credits(objective)?(self.start()) {
            Some(credit) if request.initial_level.is_none_or(|it| it >= credit) => self
                .solved(objective, |rules, tree, solution| {
                    design(
                        rules.game,
                        tree,
                        (solution, &self.doomed),
                        (request, rules.top),
                    )
                })?
                .map(Ok),
            credit => Ok(Err(credit)),
        }
    }
}

impl Engine for Symbolic {
    fn kind(&self) -> EngineKind {
        EngineKind::Symbolic
    }

    fn signature(&self) -> &Signature {
        &self.system.signature
    }

    fn system(&self) -> Option<&System> {
        Some(&self.system)
    }

    fn effort(&self) -> Effort {
        let work = self
            .first_work
            .get()
            .copied()
            .unwrap_or_else(|| locked(&self.space).work());
        Effort {
            work: work / WORK_PER_EDGE,
            ..Effort::at_most(&self.system)
        }
    }

    fn has_energy(&self) -> bool {
        self.read(|game| game.space.constant(&game.steps.energy) != Some(0))
    }

    fn warnings(&self) -> Diagnostics {
        let left_out = |cause: Diagnostic| {
            vec![
                Diagnostic::warning("the search for unused actions and goals was left out")
                    .note(cause.message),
            ]
        };
        let find = || {
            self.task(|game| Reach::new(game).warnings())
                .unwrap_or_else(left_out)
        };
        self.warnings.get_or_init(find).clone()
    }

    fn sibling(
        &self,
        system: System,
        limits: &Limits,
        faults: Faults,
    ) -> Result<Box<dyn Engine>, Diagnostic> {
        Ok(Box::new(Self::new(system, limits, faults, None)?))
    }

    fn start(&self) -> Position {
        Position(0)
    }

    fn values(&self, position: Position) -> Vec<i64> {
        self.layout
            .unpack(locked(&self.positions).slices.get(position.0))
            .collect()
    }

    fn positions(&self) -> Option<Vec<Position>> {
        None
    }

    fn check_cases(&self) -> Result<(), Diagnostic> {
        let (limit, count) = (
            self.limits.inputs,
            volume(&self.system.signature.input_bounds()),
        );
        count
            .filter(|&it| it <= limit.into())
            .map(drop)
            .ok_or_else(|| {
                Diagnostic::limit(
                    Limit::Inputs,
                    format!("the inputs have more than {limit} combinations"),
                )
                .help("narrow them, or raise the limit with `--max-inputs`")
            })
    }

    fn cases(&self, position: Position, within: Option<&[Bounds]>) -> Vec<Vec<Bounds>> {
        let cases = self.task(|game| {
            let (space, mut whole) = (
                game.space,
                Vec::from_iter(game.space.axes.iter().map(|it| it.1)),
            );
            for (input, &bounds) in (0..).map(InputId).zip(within.unwrap_or_default()) {
                whole[space.depth(Axis::Input(input)).0] = bounds;
            }
            space
                .boxes(&self.admissible(game, position), whole)
                .iter()
                .map(|it| space.inputs_in(it))
                .collect()
        });
        cases.unwrap_or_default()
    }

    fn sampler(&self) -> Option<&dyn Sampler> {
        Some(self)
    }

    fn steps(&self, position: Position, inputs: &[i64]) -> Result<Vec<Step>, Breach> {
        self.read(|game| {
            let options = self.options(game, self.admitted(game, position, inputs)?);
            let steps = options
                .iter()
                .flat_map(|(choice, points)| points.iter().map(move |it| (it, choice)));
            Ok(steps
                .map(|(point, choice)| self.step_at(game, point, choice))
                .collect())
        })
    }

    fn step(
        &self,
        position: Position,
        inputs: &[i64],
        choice: &Choice,
    ) -> Result<Option<Step>, Breach> {
        self.read(|game| {
            let (space, signature, mut point) = (
                game.space,
                self.signature(),
                self.admitted(game, position, inputs)?,
            );
            if !signature.offers(choice) {
                return Ok(None);
            }
            space.choose(&mut point, choice);
            if !space.is_true(&game.steps.allowed, &point) {
                return Ok(None);
            }
            signature.stray_outcome(inputs).map_or(Ok(()), Err)?;
            let values = space.values_in(&point);
            if let Some(goal) = self.system.outcome_breach(&values, inputs, choice) {
                return Err(Breach::Assumption(goal));
            }
            point = space.point(&values, inputs);
            space.choose(&mut point, choice);
            Ok(Some(self.step_at(game, &point, choice)))
        })
    }

    fn marks(&self, position: Position, inputs: &[i64], choice: &Choice) -> Vec<Mark> {
        self.system.watch(&self.values(position), inputs, choice)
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
        let reaches = self.solved(Objective::Goals, |rules, _, solution| {
            Reach::new(rules.game)
                .is_reachable(rules.game.space.map(&solution.credits, |it| it != LOST))
        });
        reaches.unwrap_or(false)
    }

    fn runs(&self, kind: Runs) -> Box<dyn Fn(Position) -> bool + '_> {
        let credits = self.task(|game| {
            let (mut rules, endless) = (Rules::free(game), Node::uniform(game, Priority(1)));
            rules.play = Play::Hostile;
            Solver::new(&rules).credits(if kind == Runs::Endless {
                &endless
            } else {
                &self.goals
            })
        });
        Box::new(move |position| credits.iter().all(|it| self.credit(it, position).is_none()))
    }

    fn least_capacity(&self, initial: Option<u64>) -> Result<Option<Point>, Diagnostic> {
        let floor = self.system.signature.minimum;
        let point =
            self.search(|it| it.least_capacity(initial.map(|level| level.saturating_sub(floor))))?;
        Ok(point.map(|it| it.raised(floor)))
    }

    fn size(&self) -> Result<Sizing, Diagnostic> {
        let known = self.sizing.get().cloned();
        let sizing = known.map_or_else(|| self.search(|it| it.curve()), Ok)?;
        Ok(self
            .sizing
            .get_or_init(|| sizing)
            .clone()
            .raised(self.system.signature.minimum))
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
        self.task(|game| check(game, &machine, &ranks))?
            .map_err(|flaw| {
                Diagnostic::internal("the controller failed its check").note(flaw.to_string())
            })?;
        log::info!("checked the controller");
        Ok(Answer::Controller(Box::new(machine)))
    }
}
