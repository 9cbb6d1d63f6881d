//! Whether a finished controller shuts the environment out of the runs that keep its assumptions.
//!
//! The controller and a [`Contest`] take their steps together, so that only the environment has
//! choices left. The controller *blocks* where it moves to a state from which no inputs keep the
//! assumptions, although with its help some could have.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use joulesmith_games::{GameBuilder, Player, StateId};
use joulesmith_ir::{Listing, Machine, Move, Node, Subject};
use joulesmith_source::Limits;

use super::contest::{Contest, odd_runs};

/// The most steps that are followed with the exact level. Past them, any level that wins is taken
/// to be possible, as `sync_energy` makes it.
const EXACT_STEPS: u64 = 1 << 15;

/// From where on no inputs keep the assumptions.
pub(super) enum Place {
    Start,
    /// The position with these values.
    Later(Vec<i64>),
}

/// The first place that the controller blocks, if there is one and the limits let it be found.
pub(super) fn block(
    world: &dyn Listing,
    machine: &Machine,
    contest: &Contest,
    limits: &Limits,
) -> Option<Place> {
    let unfold = |level, budget| {
        let mut graph = Graph::new(world, machine, contest);
        graph.unfold(level, budget).map(|()| graph)
    };
    let graph =
        unfold(Some(machine.initial_level), EXACT_STEPS).or_else(|| unfold(None, limits.edges))?;
    let game = graph.builder.build().ok()?;
    let keepable = odd_runs(&game, |state| game.priority(state));
    if !keepable[0] {
        return Some(Place::Start);
    }
    let state = graph
        .avoidable
        .into_iter()
        .find(|state| !keepable[state.index()])?;
    Some(Place::Later(
        world.values(graph.states[state.index()].position),
    ))
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct State {
    position: StateId,
    /// The contest's position, and the state through which it was entered, which has the priority.
    rival: StateId,
    entry: StateId,
    /// `None` stands for all levels that win.
    level: Option<u64>,
}

struct Graph<'a> {
    world: &'a dyn Listing,
    machine: &'a Machine,
    contest: &'a Contest,
    states: Vec<State>,
    ids: HashMap<State, StateId>,
    builder: GameBuilder,
    /// The targets of steps whose inputs still left a way to keep the assumptions.
    avoidable: Vec<StateId>,
}

impl<'a> Graph<'a> {
    fn new(world: &'a dyn Listing, machine: &'a Machine, contest: &'a Contest) -> Self {
        Self {
            world,
            machine,
            contest,
            states: Vec::new(),
            ids: HashMap::new(),
            builder: GameBuilder::new(),
            avoidable: Vec::new(),
        }
    }

    /// Adds all that is reachable, unless that takes more steps than the `budget`.
    fn unfold(&mut self, level: Option<u64>, mut budget: u64) -> Option<()> {
        let (world, rival_world) = (self.world, &self.contest.world);
        let keepable = self.contest.keepable();
        let (position, rival) = (world.start(), rival_world.start());
        self.id(State {
            position,
            rival,
            entry: rival,
            level,
        });
        let mut from = StateId(0);
        while let Some(&state) = self.states.get(from.index()) {
            let values = world.values(state.position);
            let levels = match state.level {
                Some(level) => level..=level,
                None => self.machine.credit_at(&values)?..=self.machine.bound,
            };
            let cases = world.cases(state.position);
            for case in cases
                .iter()
                .flat_map(|case| rival_world.cases_within(state.rival, &case.inputs))
            {
                let turn = rival_world.game().target(case.edge?);
                for (inputs, outcome) in decisions(self.machine, &values, case.inputs, &levels) {
                    budget = budget.checked_sub(1)?;
                    let next = self.step(state, &inputs, outcome)?;
                    let to = self.id(next);
                    self.builder.add_edge(from, to, 0);
                    self.avoidable.extend(keepable[turn.index()].then_some(to));
                }
            }
            from.0 += 1;
        }
        Some(())
    }

    fn step(&self, state: State, inputs: &[i64], outcome: usize) -> Option<State> {
        let (machine, rival_world) = (self.machine, &self.contest.world);
        let choice = &machine.outcomes.get(outcome)?.choice;
        let pick = |moves: Vec<Move>| moves.into_iter().find(|it| it.choice == *choice);
        let own = pick(self.world.moves(state.position, inputs).ok()?)?;
        let rival = pick(rival_world.moves(state.rival, inputs).ok()?)?;
        let change = machine.counter.change(own.energy)?;
        Some(State {
            position: own.next,
            rival: rival.next,
            entry: rival_world.game().target(rival.edge?),
            level: (state.level)
                .map(|level| level.saturating_add_signed(change).min(machine.bound)),
        })
    }

    fn id(&mut self, state: State) -> StateId {
        *self.ids.entry(state).or_insert_with(|| {
            self.states.push(state);
            let priority = self.contest.world.game().priority(state.entry);
            self.builder.add_state(Player::Environment, priority)
        })
    }
}

/// Each outcome that the controller can reach in a box of inputs and levels, with inputs for it.
fn decisions(
    machine: &Machine,
    values: &[i64],
    mut ranges: Vec<RangeInclusive<i64>>,
    levels: &RangeInclusive<u64>,
) -> Vec<(Vec<i64>, usize)> {
    let signed = |level: &u64| i64::try_from(*level).unwrap_or(i64::MAX);
    let level_axis = ranges.len();
    ranges.push(signed(levels.start())..=signed(levels.end()));
    let (mut found, mut boxes) = (Vec::new(), vec![(machine.decision, ranges)]);
    while let Some((node, mut ranges)) = boxes.pop() {
        let (subject, threshold, below, at_least) = match machine.diagram.nodes[node.index()] {
            Node::Test {
                subject,
                threshold,
                below,
                at_least,
            } => (subject, threshold, below, at_least),
            Node::Leaf(outcome) => {
                let inputs = ranges[..level_axis].iter().map(|range| *range.start());
                found.push((inputs.collect(), outcome as usize));
                continue;
            }
        };
        let axis = match subject {
            Subject::Input(id) => id.index(),
            Subject::Level => level_axis,
            Subject::Variable(id) => {
                let next = if values[id.index()] < threshold {
                    below
                } else {
                    at_least
                };
                boxes.push((next, ranges));
                continue;
            }
        };
        let (low, high) = ranges[axis].clone().into_inner();
        if low < threshold && threshold <= high {
            ranges[axis] = threshold..=high;
            boxes.push((at_least, ranges.clone()));
            ranges[axis] = low..=threshold - 1;
        }
        boxes.push((if low < threshold { below } else { at_least }, ranges));
    }
    found
}
