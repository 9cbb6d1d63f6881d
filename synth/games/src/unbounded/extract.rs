//! The controller's strategy: good-for-energy moves below a threshold, an attractor from it on.
//!
//! Each layer of the plan adds one row to its states, at the least potential that lies above the
//! layers around it and covers the environment's exits. An attractor's threshold is the worst cost
//! of its path plus the level needed at its end. A play at or above a layer's potential stays so
//! until it visits a goal further out, so raising the level never hurts. A play that stays below
//! the next threshold gains only finitely often, and its cycles of weight 0 are even.

use super::arena::{Arena, Status, need};
use super::good_for_energy::{self, ZeroCycles};
use super::plan::{Layer, Part, Plan};
use crate::{EdgeId, Phase, Player, Row, SolveError, StateId, Strategy};

/// A layer that has its good-for-energy rows, and whose inside is still to do.
struct Task<'p> {
    layer: Layer,
    states: &'p [StateId],
    nested: &'p [Part],
}

/// How a state served the task that last placed it.
#[derive(Clone, Copy, Default)]
struct Placement {
    task: usize,
    /// The most moves that the attractor takes from here.
    distance: u32,
}

struct Extractor<'s, 'a> {
    arena: &'s mut Arena<'a>,
    /// The running task's number. It considers only edges to states that it has placed.
    task: usize,
    placements: Vec<Placement>,
    /// Each state's rows, by rising level.
    rows: Vec<Vec<Row>>,
    /// Rows that send the play from a goal straight to the next, if the counter reaches them.
    shortcuts: Vec<(StateId, Row)>,
}

/// The strategy for `plan`, from an arena whose potential holds the least credits.
pub(super) fn strategy(arena: &mut Arena, plan: &Plan) -> Result<Strategy, SolveError> {
    let game = arena.game;
    let mut credits = vec![None; game.state_count()];
    for &state in &plan.states {
        credits[state.index()] = Some(arena.level(state) as u64);
    }
    for node in &mut arena.nodes {
        node.status = Status::Outside;
    }
    let mut extractor = Extractor {
        arena,
        task: 1,
        placements: vec![Placement::default(); game.state_count()],
        rows: vec![Vec::new(); game.state_count()],
        shortcuts: Vec::new(),
    };
    let mut tasks = Vec::new();
    extractor.sequence(&plan.states, &plan.parts, &mut tasks)?;
    while let Some(Task {
        layer,
        states,
        nested,
    }) = tasks.pop()
    {
        extractor.task += 1;
        let (attractor, rest) = states.split_at(layer.attractor);
        let (goals, approach) = attractor.split_at(layer.goals);
        extractor.place(goals);
        extractor.approach(approach)?;
        if goals.len() < states.len() {
            extractor.leave_goals(goals);
        }
        extractor.sequence(rest, nested, &mut tasks)?;
    }

    let levels = plan
        .states
        .iter()
        .map(|&state| extractor.arena.level(state));
    let bound = levels.max().unwrap_or(0) as u64;
    for (state, row) in std::mem::take(&mut extractor.shortcuts) {
        if row.from <= bound {
            extractor.add_row(state, row);
        }
    }
    let mut strategy = Strategy::new(bound);
    for (credit, rows) in credits.into_iter().zip(extractor.rows) {
        strategy.push(credit, rows);
    }
    Ok(strategy)
}

impl Extractor<'_, '_> {
    /// Places the parts of one sequence in order, and queues the insides of its layers.
    fn sequence<'p>(
        &mut self,
        mut states: &'p [StateId],
        mut parts: &'p [Part],
        tasks: &mut Vec<Task<'p>>,
    ) -> Result<(), SolveError> {
        while let Some((&part, later)) = parts.split_first() {
            let (own, nested);
            match part {
                Part::Approach(count) => {
                    (own, states) = states.split_at(count);
                    parts = later;
                    self.approach(own)?;
                }
                Part::Layer(layer) => {
                    (own, states) = states.split_at(layer.states);
                    (nested, parts) = later.split_at(layer.nested);
                    self.hold_energy(own)?;
                    tasks.push(Task {
                        layer,
                        states: own,
                        nested,
                    });
                }
            }
        }
        Ok(())
    }

    /// Adds the good-for-energy rows of a layer.
    fn hold_energy(&mut self, states: &[StateId]) -> Result<(), SolveError> {
        let game = self.arena.game;
        for &state in states {
            if game.owner(state) == Player::Environment {
                let exits = self.placed_moves(state).map(|(_, need, _)| need).max();
                self.require(state, exits.unwrap_or(0))?;
            }
        }
        self.arena.mark(states, Status::Inside);
        let lost =
            good_for_energy::solve(self.arena, &mut states.to_vec(), ZeroCycles::ByPriority)?;
        assert!(lost.is_empty(), "a layer is good for energy everywhere");
        self.arena.mark(states, Status::Outside);
        for &state in states {
            if game.owner(state) == Player::Controller {
                self.add_row(
                    state,
                    Row {
                        from: self.arena.level(state) as u64,
                        edge: self.arena.choices[state.index()],
                        phase: Phase::GoodForEnergy,
                    },
                );
            }
        }
        self.place(states);
        Ok(())
    }

    /// Adds the rows of an attractor to the placed states.
    fn approach(&mut self, states: &[StateId]) -> Result<(), SolveError> {
        for &state in states {
            let distance = if self.arena.game.owner(state) == Player::Controller {
                let (row, distance) = self.nearest(state).expect("an attractor has a way in");
                self.require(state, row.from as i64)?;
                self.add_row(state, row);
                distance
            } else {
                let (need, distance) = (self.placed_moves(state))
                    .fold((0, 0), |worst, (_, need, distance)| {
                        (need.max(worst.0), distance.max(worst.1))
                    });
                self.require(state, need)?;
                distance
            };
            self.placements[state.index()] = Placement {
                task: self.task,
                distance: distance + 1,
            };
        }
        Ok(())
    }

    /// Lets the controller set out from each goal for the next without a good-for-energy detour.
    fn leave_goals(&mut self, goals: &[StateId]) {
        for &goal in goals {
            if self.arena.game.owner(goal) == Player::Controller
                && let Some((row, _)) = self.nearest(goal)
            {
                self.shortcuts.push((goal, row));
            }
        }
    }

    /// The row of the shortest way into the placed states; of those the cheapest, then the first.
    fn nearest(&self, state: StateId) -> Option<(Row, u32)> {
        let (edge, need, distance) =
            (self.placed_moves(state)).min_by_key(|&(_, need, distance)| (distance, need))?;
        let from = need.max(self.arena.level(state)) as u64;
        Some((
            Row {
                from,
                edge,
                phase: Phase::Attractor,
            },
            distance,
        ))
    }

    /// The edges to placed states, each with the level that it needs and its target's distance.
    fn placed_moves(&self, state: StateId) -> impl Iterator<Item = (EdgeId, i64, u32)> {
        let game = self.arena.game;
        game.edges(state).filter_map(move |edge| {
            let target = game.target(edge);
            let Placement { task, distance } = self.placements[target.index()];
            (task == self.task).then(|| {
                (
                    edge,
                    need(self.arena.level(target), game.weight(edge)),
                    distance,
                )
            })
        })
    }

    fn place(&mut self, states: &[StateId]) {
        for state in states {
            self.placements[state.index()] = Placement {
                task: self.task,
                distance: 0,
            };
        }
    }

    /// Raises the threshold of `state` to at least `level`.
    fn require(&mut self, state: StateId, level: i64) -> Result<(), SolveError> {
        if level == i64::MAX {
            return Err(SolveError::Overflow);
        }
        let node = &mut self.arena.nodes[state.index()];
        node.level = node.level.max(level);
        Ok(())
    }

    /// Adds a row at or above the state's last. It replaces a row of the same level.
    fn add_row(&mut self, state: StateId, row: Row) {
        let rows = &mut self.rows[state.index()];
        rows.pop_if(|last| last.from == row.from);
        if rows
            .last()
            .is_none_or(|last| (last.edge, last.phase) != (row.edge, row.phase))
        {
            rows.push(row);
        }
    }
}
