//! The controller's strategy: good-for-energy moves below a threshold, an attractor from it on.
//!
//! Each layer of the plan adds one row to its states, at the least potential that lies above the
//! layers around it and covers the environment's exits. An attractor's threshold is the worst cost
//! of its route plus the level needed at its end. A play at or above a layer's potential stays so
//! until it visits a goal further out, so raising the level never hurts. A play that stays below
//! the next threshold gains only finitely often, and its cycles of weight 0 are even.
//!
//! Cheap routes set the thresholds, and with them the counter's bound. Shortest routes take over
//! from the level that pays for them, where the counter holds it.

use super::arena::{Arena, Status};
use super::good_for_energy::{self, ZeroCycles};
use super::plan::{Layer, Part, Plan};
use super::route::{Cost, Router, Saving};
use crate::{EdgeId, Phase, Player, Row, SolveError, StateId, Strategy};

/// A layer that has its good-for-energy rows, and whose inside is still to do.
struct Task<'p> {
    layer: Layer,
    states: &'p [StateId],
    nested: &'p [Part],
}

/// A row that replaces a state's earlier ones from its level up, if the counter reaches `peak`.
struct Entry {
    state: StateId,
    row: Row,
    peak: i64,
}

impl Entry {
    fn route(state: StateId, edge: EdgeId, cost: Cost) -> Self {
        let row = Row {
            from: cost.level as u64,
            edge,
            phase: Phase::Attractor,
        };
        Self {
            state,
            row,
            peak: cost.peak,
        }
    }
}

struct Extractor<'s, 'a> {
    arena: &'s mut Arena<'a>,
    cheap: Router,
    short: Router,
    entries: Vec<Entry>,
    /// Each state's last good-for-energy move. Layers that repeat it need no entry.
    latest: Vec<Option<EdgeId>>,
}

/// The strategy for `plan`, from an arena whose potential holds the least credits.
pub(super) fn strategy(arena: &mut Arena, plan: &Plan) -> Result<Strategy, SolveError> {
    let mut credits = vec![None; arena.nodes.len()];
    for &state in &plan.states {
        credits[state.index()] = Some(arena.level(state) as u64);
    }
    for node in &mut arena.nodes {
        node.status = Status::Outside;
    }
    let mut extractor = Extractor {
        cheap: Router::new(arena, Saving::Energy),
        short: Router::new(arena, Saving::Moves),
        latest: vec![None; arena.nodes.len()],
        arena,
        entries: Vec::new(),
    };
    let mut tasks = Vec::new();
    extractor.sequence(&plan.states, &plan.parts, &mut tasks)?;
    while let Some(task) = tasks.pop() {
        extractor.inside(task, &mut tasks)?;
    }
    let entries = extractor.entries;
    let bound = plan.states.iter().map(|&state| arena.level(state)).max();
    Ok(assemble(credits, bound.unwrap_or(0), entries))
}

fn assemble(credits: Vec<Option<u64>>, bound: i64, mut entries: Vec<Entry>) -> Strategy {
    entries.retain(|entry| entry.peak <= bound);
    entries.sort_by_key(|entry| entry.state);
    let mut entries = entries.into_iter().peekable();
    let mut strategy = Strategy::new(bound as u64);
    let mut rows: Vec<Row> = Vec::new();
    for (state, credit) in credits.into_iter().enumerate() {
        while let Some(Entry { row, .. }) = entries.next_if(|entry| entry.state.index() == state) {
            while rows.pop_if(|last| last.from >= row.from).is_some() {}
            if rows
                .last()
                .is_none_or(|last| (last.edge, last.phase) != (row.edge, row.phase))
            {
                rows.push(row);
            }
        }
        strategy.push(credit, rows.drain(..));
    }
    strategy
}

impl Extractor<'_, '_> {
    /// Adds the routes to a layer's goals, and the parts nested in it.
    fn inside<'p>(&mut self, task: Task<'p>, tasks: &mut Vec<Task<'p>>) -> Result<(), SolveError> {
        let Task {
            layer,
            states,
            nested,
        } = task;
        if layer.goals == states.len() {
            return Ok(());
        }
        let (attractor, rest) = states.split_at(layer.attractor);
        let (goals, approach) = attractor.split_at(layer.goals);
        self.cheap.clear();
        self.short.clear();
        self.place(goals);
        self.approach(approach)?;
        // From a goal, set out for the next without a good-for-energy detour.
        for &goal in goals {
            if self.arena.game.owner(goal) == Player::Controller {
                let routes =
                    [&self.cheap, &self.short].map(|router| router.onward(self.arena, goal));
                let routes = routes.into_iter().flatten();
                self.entries
                    .extend(routes.map(|(edge, cost)| Entry::route(goal, edge, cost)));
            }
        }
        self.sequence(rest, nested, tasks)
    }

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
            if game.owner(state) == Player::Environment
                && let Some((_, exit)) = self.cheap.onward(self.arena, state)
            {
                self.arena.set_level(state, exit.level)?;
            }
        }
        self.arena.mark(states, Status::Inside);
        let lost =
            good_for_energy::solve(self.arena, &mut states.to_vec(), ZeroCycles::ByPriority)?;
        assert!(lost.is_empty(), "a layer is good for energy everywhere");
        self.arena.mark(states, Status::Outside);
        for &state in states {
            let (level, edge) = (self.arena.level(state), self.arena.choices[state.index()]);
            let latest = &mut self.latest[state.index()];
            if game.owner(state) == Player::Controller && latest.replace(edge) != Some(edge) {
                let row = Row {
                    from: level as u64,
                    edge,
                    phase: Phase::GoodForEnergy,
                };
                self.entries.push(Entry {
                    state,
                    row,
                    peak: level,
                });
            }
        }
        self.place(states);
        Ok(())
    }

    /// Adds the rows of an attractor to the placed states.
    fn approach(&mut self, states: &[StateId]) -> Result<(), SolveError> {
        for router in [&mut self.cheap, &mut self.short] {
            router.extend(self.arena, states, |state, edge, cost| {
                self.entries.push(Entry::route(state, edge, cost));
            });
        }
        for &state in states {
            let cost = self.cheap.cost(state).expect("it was just placed");
            self.arena.set_level(state, cost.level)?;
        }
        Ok(())
    }

    fn place(&mut self, states: &[StateId]) {
        self.cheap.place(self.arena, states);
        self.short.place(self.arena, states);
    }
}
