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

use super::good_for_energy::{self, ZeroCycles};
use super::plan::{Layer, Part, Plan};
use super::route::{Cost, Router, Saving};
use super::subgame::{Status, Subgame};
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
    fn new(state: StateId, edge: EdgeId, phase: Phase, cost: Cost) -> Self {
        let (from, peak) = (cost.level as u64, cost.peak);
        let row = Row { from, edge, phase };
        Self { state, row, peak }
    }
}

struct Extractor<'a> {
    subgame: Subgame<'a>,
    cheap: Router,
    short: Router,
    entries: Vec<Entry>,
    /// Each state's last good-for-energy move. Layers that repeat it need no entry.
    latest: Vec<Option<EdgeId>>,
}

/// The strategy for `plan`, from a subgame whose potential holds the least credits.
pub(super) fn strategy(mut subgame: Subgame, plan: &Plan) -> Result<Strategy, SolveError> {
    let mut credits = vec![None; subgame.nodes.len()];
    for &state in &plan.states {
        credits[state.index()] = Some(subgame.level(state) as u64);
    }
    for node in &mut subgame.nodes {
        node.status = Status::Outside;
    }
    let mut extractor = Extractor {
        cheap: Router::new(&subgame, Saving::Energy),
        short: Router::new(&subgame, Saving::Moves),
        latest: vec![None; subgame.nodes.len()],
        subgame,
        entries: Vec::new(),
    };
    let mut tasks = Vec::new();
    extractor.sequence(&plan.states, &plan.parts, &mut tasks)?;
    while let Some(task) = tasks.pop() {
        extractor.inside(task, &mut tasks)?;
    }
    let Extractor {
        subgame, entries, ..
    } = extractor;
    let bound = plan.states.iter().map(|&state| subgame.level(state)).max();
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
            let is_same = |last: &Row| (last.edge, last.phase) == (row.edge, row.phase);
            if !rows.last().is_some_and(is_same) {
                rows.push(row);
            }
        }
        strategy.push(credit, rows.drain(..));
    }
    strategy
}

impl Extractor<'_> {
    /// Adds the routes to a layer's goals, and the parts nested in it.
    fn inside<'p>(&mut self, task: Task<'p>, tasks: &mut Vec<Task<'p>>) -> Result<(), SolveError> {
        if task.layer.goals == task.states.len() {
            return Ok(());
        }
        let (attractor, rest) = task.states.split_at(task.layer.attractor);
        let (goals, approach) = attractor.split_at(task.layer.goals);
        self.cheap.clear();
        self.short.clear();
        self.place(goals);
        self.approach(approach)?;
        // From a goal, set out for the next without a good-for-energy detour.
        for &goal in goals {
            if self.subgame.game.owner(goal) == Player::Controller {
                for router in [&self.cheap, &self.short] {
                    let route = router.onward(&self.subgame, goal);
                    let entry = |(edge, cost)| Entry::new(goal, edge, Phase::Attractor, cost);
                    self.entries.extend(route.map(entry));
                }
            }
        }
        self.sequence(rest, task.nested, tasks)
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
        let game = self.subgame.game;
        for &state in states {
            if game.owner(state) == Player::Environment
                && let Some((_, exit)) = self.cheap.onward(&self.subgame, state)
            {
                self.subgame.set_level(state, exit.level)?;
            }
        }
        self.subgame.mark(states, Status::Inside);
        let lost = good_for_energy::solve(
            &mut self.subgame,
            &mut states.to_vec(),
            ZeroCycles::ByPriority,
        )?;
        assert!(lost.is_empty(), "a layer is good for energy everywhere");
        self.subgame.mark(states, Status::Outside);
        for &state in states {
            let (level, edge) = (
                self.subgame.level(state),
                self.subgame.choices[state.index()],
            );
            let latest = &mut self.latest[state.index()];
            if game.owner(state) == Player::Controller && latest.replace(edge) != Some(edge) {
                let entry = Entry::new(state, edge, Phase::GoodForEnergy, Cost::at_rest(level));
                self.entries.push(entry);
            }
        }
        self.place(states);
        Ok(())
    }

    /// Adds the rows of an attractor to the placed states.
    fn approach(&mut self, states: &[StateId]) -> Result<(), SolveError> {
        for router in [&mut self.cheap, &mut self.short] {
            router.extend(&mut self.subgame, states, |state, edge, cost| {
                self.entries
                    .push(Entry::new(state, edge, Phase::Attractor, cost));
            });
        }
        for &state in states {
            let cost = self.cheap.cost(state).expect("it was just placed");
            self.subgame.set_level(state, cost.level)?;
        }
        Ok(())
    }

    fn place(&mut self, states: &[StateId]) {
        self.cheap.place(&self.subgame, states);
        self.short.place(&self.subgame, states);
    }
}
