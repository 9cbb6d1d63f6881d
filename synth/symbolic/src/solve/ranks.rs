//! Strategies, from the order in which the fixed points take positions and levels in.
//!
//! For each priority that is bad for a player, the *rank* of a phase, a position and a level is the round
//! of that priority's fixed point in which the player first wins there. The player wins by steps that
//! lower the rank of their own priority, and raise none of a smaller one.

use std::collections::BTreeMap;
use std::ops::Range;

use joulesmith_games::{Player, Priority};

use super::fixpoint::Frame;
use super::{LOST, Node, Rules, Solver};
use crate::dd::{Dd, Pick};
use crate::space::Axis;

/// The ranks for each priority. Where the player does not win, they are the greatest number.
pub(crate) type Certificate = BTreeMap<Priority, Dd>;

/// The rounds of one node.
#[derive(Default)]
struct Rounds {
    count: i64,
    /// For each of its turns, the phases and what each round took in.
    turns: BTreeMap<usize, (Range<usize>, Vec<Dd>)>,
}

struct Recorder<'a> {
    solver: Solver<'a>,
    player: Player,
    /// By the node's priority and first phase.
    nodes: BTreeMap<(Priority, usize), Rounds>,
}

/// The ranks of `player` in a game that has these `credits`.
pub(crate) fn ranks(rules: &Rules, tree: &Node, credits: &Dd, player: Player) -> Certificate {
    let mut recorder = Recorder {
        solver: Solver::new(rules),
        player,
        nodes: BTreeMap::new(),
    };
    let mut frame = recorder.solver.frame();
    *frame.bound(player) = credits.clone();
    recorder.record(tree, &frame, Some(credits));

    let (game, space) = (rules.game, rules.game.space);
    let mut arms = BTreeMap::<_, BTreeMap<_, _>>::new();
    for ((priority, _), rounds) in recorder.nodes {
        for (phases, layers) in rounds.turns.into_values() {
            let arms = (arms.entry(priority)).or_insert_with(|| [(0, space.leaf(0))].into());
            arms.insert(phases.start as i64, space.meet_all(layers, Pick::LEAST));
            if phases.end < game.automaton.leaves.len() {
                arms.insert(phases.end as i64, space.leaf(0));
            }
        }
    }
    let phase = game.automaton.variable.map(Axis::Variable);
    let phase = space.depth(phase.unwrap_or(Axis::Action));
    arms.into_iter()
        .map(|(priority, arms)| (priority, space.branch(phase, &Vec::from_iter(arms))))
        .collect()
}

impl Recorder<'_> {
    /// The node's value, which may be `known`.
    fn record(&mut self, node: &Node, frame: &Frame, known: Option<&Dd>) -> Dd {
        let (game, solver) = (self.solver.rules.game, Solver::new(self.solver.rules));
        if node.priority.winner() == self.player {
            let value = known.cloned().unwrap_or_else(|| solver.value(node, frame));
            let next = (!node.children.is_empty()).then(|| game.after(&value));
            let mut frame = frame.clone();
            *frame.bound(self.player) = value.clone();
            for (turn, next) in (0..node.children.len()).zip(next.iter().cycle()) {
                let record = |child: &_, frame: &_| self.record(child, frame, None);
                solver.turn(node, turn, &frame, next, record);
            }
            return value;
        }
        // The phase says which child is tried next, so here each has a value of its own.
        let first = frame.clone().bound(node.priority.winner()).clone();
        let (mut values, mut calm) = (vec![first; node.turns()], 0);
        for turn in (0..node.turns()).rev().cycle() {
            let next = game.after(&values[(turn + 1) % node.turns()]);
            let record = |child: &_, frame: &_| self.record(child, frame, None);
            let new = solver.turn(node, turn, frame, &next, record);
            calm = if new == values[turn] { calm + 1 } else { 0 };
            if calm == node.turns() || game.space.is_spent() {
                return new;
            }
            if calm == 0 {
                self.note(node, turn, &new);
                values[turn] = new;
            }
        }
        unreachable!("a node has a turn")
    }

    fn note(&mut self, node: &Node, turn: usize, value: &Dd) {
        let space = self.solver.rules.game.space;
        let rounds = (self.nodes.entry((node.priority, node.leaves.start))).or_default();
        let (inside, outside) = (space.leaf(rounds.count), space.leaf(LOST));
        let layer = match self.player {
            Player::Controller => space.ite(&space.reaches(value), &inside, &outside),
            _ => space.ite(&space.reaches(value), &outside, &inside),
        };
        let own = node.children.get(turn).map_or(node, |(_, child)| child);
        let (phases, layers) = rounds.turns.entry(turn).or_default();
        *phases = own.leaves.clone();
        layers.push(layer);
        rounds.count += 1;
    }
}

/// Whether a step, at a level, keeps to the `ranks`. `priority` is the step's.
pub(crate) fn progress(rules: &Rules, ranks: &Certificate, priority: &Dd) -> Dd {
    let (game, space) = (rules.game, rules.game.space);
    let each = ranks.iter().map(|(bad, before)| {
        let after = space.shift(&game.after(before), &rules.energy);
        let trend = space.zip(&after, before, |a, b| a.cmp(&b) as i8);
        let own = i64::from(bad.0);
        let is_reset = |priority| (priority < own).then_some(1);
        let keeps = |trend, priority| Some((trend < 0 || trend == 0 && priority != own).into());
        space.zip_unless(None, &trend, priority, is_reset, keeps)
    });
    space.meet_all(each, Pick::ALL)
}
