//! Plays the environment's spoiling strategy against the controller's best try.

use std::cmp::Reverse;
use std::collections::HashMap;

use joulesmith_games::{
    Capacity, EdgeId, Game, ParitySolution, Player, StateId, parity, spoil, synthesize,
};
use joulesmith_ir::Move;

use super::{Cause, Ending};
use crate::{Error, Problem, Trace};

/// The most steps that are played.
const LONGEST: usize = 10_000;

/// Whether the level takes part in the play, or is only added up.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Battery {
    Limited,
    Ignored,
}

struct Duel<'a> {
    problem: &'a Problem,
    battery: Battery,
    level: u64,
    environment: &'a dyn Fn(StateId, u64) -> Option<EdgeId>,
    /// Where it names no edge, the controller takes the move that leaves the most energy.
    controller: &'a dyn Fn(StateId, u64) -> Option<EdgeId>,
    /// The controller avoids positions for which this is false while it can.
    hopeful: &'a dyn Fn(StateId) -> bool,
}

pub(super) fn play(problem: &Problem, cause: &Cause) -> Result<(Trace, Ending), Error> {
    let game = problem.game();
    let full = problem.initial.or(problem.capacity.limit()).unwrap_or(0);
    let free = parity::solve(game);
    let hopeful = |state| free.winner(state) == Player::Controller;
    let duel = Duel {
        problem,
        battery: Battery::Ignored,
        level: full,
        environment: &|_, _| None,
        controller: &|_, _| None,
        hopeful: &hopeful,
    };
    let enough = match *cause {
        Cause::Goals => {
            let safe = stays_in_play(game);
            let hopeful = |state| safe.winner(state) == Player::Controller;
            return Ok(Duel {
                environment: &|state, _| free.choice(state),
                hopeful: &hopeful,
                ..duel
            }
            .play());
        }
        Cause::Drain => {
            let spoiler = spoil(game, Capacity::Unbounded)?;
            let duel = Duel {
                environment: &|state, _| spoiler.choose(state, 0),
                ..duel
            };
            // The thriftiest play is the most telling, if even it drains. A play that meets the
            // goals always does.
            return Ok(match duel.play() {
                drained @ (_, Ending::Drains { .. }) => drained,
                _ => Duel {
                    controller: &|state, _| free.choice(state),
                    ..duel
                }
                .play(),
            });
        }
        Cause::InitialTooLow { .. } => problem.capacity,
        Cause::CapacityTooSmall { needed, .. } => Capacity::Bounded(needed),
    };
    // The best try is what would win with a little more.
    let (strategy, spoiler) = (synthesize(game, enough)?, spoil(game, problem.capacity)?);
    let controller = |state, level| {
        strategy
            .choose(state, level)
            .or(strategy.rows(state).first().copied())
            .map(|row| row.edge)
    };
    let environment = |state, level| spoiler.choose(state, level);
    Ok(Duel {
        battery: Battery::Limited,
        environment: &environment,
        controller: &controller,
        ..duel
    }
    .play())
}

/// Who wins when only the losing sinks count, so that a starved goal is shown rather than a
/// needless dead end.
fn stays_in_play(game: &Game) -> ParitySolution {
    let mut builder = joulesmith_games::GameBuilder::new();
    for state in game.states() {
        let sink = game.edges(state).all(|edge| game.target(edge) == state);
        builder.add_state(
            game.owner(state),
            if sink {
                game.priority(state)
            } else {
                Default::default()
            },
        );
        game.edges(state)
            .for_each(|edge| builder.add_edge(state, game.target(edge), 0));
    }
    parity::solve(&builder.build().expect("it has the edges of a game"))
}

impl Duel<'_> {
    fn play(&self) -> (Trace, Ending) {
        let world = self.problem.world();
        let capacity = if self.battery == Battery::Limited {
            self.problem.capacity
        } else {
            Capacity::Unbounded
        };
        let mut trace = Trace::new(world.signature(), capacity, self.level);
        let mut position = world.start();
        let mut seen = HashMap::new();
        for step in 0..LONGEST {
            let level = match self.battery {
                Battery::Limited => u64::try_from(trace.level()).unwrap_or(u64::MAX),
                Battery::Ignored => 0,
            };
            if let Some(from) = seen.insert((position, level), step) {
                let gain: i128 = trace.steps()[from..]
                    .iter()
                    .map(|step| i128::from(step.energy))
                    .sum();
                let ending = if gain < 0 {
                    Ending::Drains {
                        from,
                        loss: gain.unsigned_abs(),
                    }
                } else {
                    Ending::Starves { from }
                };
                return (trace, ending);
            }
            let cases = world.cases(position);
            let spoiling = (self.environment)(position, level);
            let Some(case) = cases
                .iter()
                .find(|case| case.edge == spoiling)
                .or(cases.first())
            else {
                return (trace, Ending::Stuck);
            };
            let inputs: Vec<_> = case.inputs.iter().map(|range| *range.start()).collect();
            let decision = case.edge.map_or(position, |edge| world.game().target(edge));
            let moves = world.moves(position, &inputs).unwrap_or_default();
            let Some(taken) = self.best(&moves, (self.controller)(decision, level)) else {
                trace.push(world.values(position), inputs, None, None, 0);
                return (trace, Ending::Stuck);
            };
            trace.push(
                world.values(position),
                inputs,
                Some(taken.choice.clone()),
                None,
                taken.energy,
            );
            if self.battery == Battery::Limited && trace.level() < 0 {
                return (trace, Ending::Flat);
            }
            position = taken.next;
        }
        (trace, Ending::Unfinished)
    }

    fn best<'m>(&self, moves: &'m [Move], planned: Option<EdgeId>) -> Option<&'m Move> {
        let planned = planned.and_then(|edge| moves.iter().find(|step| step.edge == Some(edge)));
        planned.or_else(|| {
            moves
                .iter()
                .min_by_key(|step| Reverse(((self.hopeful)(step.next), step.energy)))
        })
    }
}
