//! The game as it grows: positions, turns and gates, each kept once.

use joulesmith_games::{Game, GameError, Player, Priority, StateId};

use super::expand::{Batch, End};
use super::layout::Layout;
use super::partition::{Kind, Node};
use crate::intern::{Anchored, Distinct, Interner, Keys, Slices};

/// Set in a step's target where it is a gate rather than a position.
const GATE: u32 = 1 << 31;
/// The target of the only edge of the turn that is lost, and of the turn that is won.
const LOST: u32 = u32::MAX;
const WON: u32 = u32::MAX - 1;
const NO_GATE: u32 = u32::MAX;

/// A controller's edge.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[repr(Rust, packed(4))]
struct Step {
    target: u32,
    energy: i64,
}

struct Gate {
    position: u32,
    priority: Priority,
    /// Another gate of the same position.
    sibling: u32,
}

/// What a box of inputs leads to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Entry {
    /// Which of the position's edges it takes.
    pub(crate) edge: u32,
    /// An index into [`Meanings::menus`].
    pub(crate) menu: u32,
}

/// An allowed move.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct MenuItem {
    pub(crate) choice: u32,
    /// Which of the turn's edges it takes.
    pub(crate) edge: u32,
}

/// What the states and edges of a game stand for. Most positions share their tree and menus.
#[derive(Debug)]
pub(crate) struct Meanings {
    /// For each position, its packed valuation.
    pub(crate) keys: Slices<u64>,
    /// For each position, an index into `trees`.
    pub(crate) tree_of: Vec<u32>,
    pub(crate) trees: Slices<Node<Entry>>,
    pub(crate) menus: Slices<MenuItem>,
}

pub(crate) struct Arena {
    neutral: Priority,
    keys: Keys,
    /// For each position, the one from which it was first reached.
    pub(crate) parents: Vec<u32>,
    first_gates: Vec<u32>,
    gates: Vec<Gate>,
    /// A turn is anchored at the latest position that it leads to.
    turns: Anchored<Step>,
    /// For each expanded position, the turns that it leads to.
    successors: Slices<u32>,
    tree_of: Vec<u32>,
    trees: Interner<Node<Entry>>,
    menus: Interner<MenuItem>,
    /// The boxes of all expanded positions.
    pub(crate) cases: u64,
    /// The moves that were tried or listed for them.
    pub(crate) work: u64,
    scratch: Scratch,
}

#[derive(Default)]
struct Scratch {
    /// For each outcome, its position and its target.
    targets: Vec<(u32, u32)>,
    steps: Distinct<Step>,
    turns: Distinct<u32>,
    menu: Vec<MenuItem>,
    tree: Vec<Node<Entry>>,
}

impl Arena {
    pub(crate) fn new(layout: &Layout, neutral: Priority) -> Self {
        let mut keys = Keys::new(layout.bits);
        keys.intern(&layout.initial);
        Self {
            neutral,
            keys,
            parents: vec![0],
            first_gates: vec![NO_GATE],
            gates: Vec::new(),
            turns: Anchored::new(),
            successors: Slices::new(),
            tree_of: Vec::new(),
            trees: Interner::new(),
            menus: Interner::new(),
            cases: 0,
            work: 0,
            scratch: Scratch::default(),
        }
    }

    /// The valuations of the positions found so far.
    pub(crate) fn keys(&self) -> &Slices<u64> {
        &self.keys.all.slices
    }

    /// How many positions have their edges. They are the first ones.
    pub(crate) fn expanded(&self) -> usize {
        self.tree_of.len()
    }

    pub(crate) fn state_count(&self) -> u64 {
        (self.parents.len() + self.turns.all.slices.len() + self.gates.len()) as u64
    }

    pub(crate) fn edge_count(&self) -> u64 {
        (self.successors.items.len() + self.turns.all.slices.items.len() + self.gates.len()) as u64
    }

    /// How many moves are on file.
    pub(crate) fn menu_items(&self) -> u64 {
        self.menus.slices.items.len() as u64
    }

    /// Gives the next position its edges, from the batch's position at `index`.
    pub(crate) fn add(&mut self, batch: &Batch, index: usize) {
        let starts = index
            .checked_sub(1)
            .map_or(End::default(), |it| batch.ends[it]);
        let ends = batch.ends[index];
        self.work += ends.work - starts.work;
        let words = self.keys().get(0).len();
        let outcomes = &batch.outcomes[starts.outcomes..ends.outcomes];
        let keys = batch.keys[starts.outcomes * words..].chunks_exact(words);
        self.scratch.targets.clear();
        for (outcome, key) in outcomes.iter().zip(keys) {
            let target = self.target(key, outcome.priority);
            self.scratch.targets.push(target);
        }

        let scratch = &mut self.scratch;
        scratch.turns.clear();
        scratch.tree.clear();
        for node in &batch.nodes[starts.nodes..ends.nodes] {
            let kind = match node.kind {
                Kind::Split { input, first, end } => Kind::Split { input, first, end },
                Kind::Breach(goal) => Kind::Breach(goal),
                Kind::Leaf((first, end)) => {
                    scratch.steps.clear();
                    scratch.menu.clear();
                    let mut anchor = 0;
                    for &allowed in &batch.allowed[first as usize..end as usize] {
                        let outcome = outcomes[allowed as usize];
                        let (position, target) = scratch.targets[allowed as usize];
                        anchor = anchor.max(position);
                        let edge = scratch.steps.place(Step {
                            target,
                            energy: outcome.energy,
                        });
                        let choice = outcome.choice;
                        scratch.menu.push(MenuItem { choice, edge });
                    }
                    let turn = match &scratch.steps.items[..] {
                        [] => self.turns.intern(0, &sink(LOST)),
                        steps => self.turns.intern(anchor, steps),
                    };
                    Kind::Leaf(Entry {
                        edge: scratch.turns.place(turn),
                        menu: self.menus.intern(&scratch.menu),
                    })
                }
            };
            self.cases += u64::from(!matches!(kind, Kind::Split { .. }));
            let last = node.last;
            scratch.tree.push(Node { last, kind });
        }
        if scratch.turns.items.is_empty() {
            scratch.turns.place(self.turns.intern(0, &sink(WON)));
        }
        self.tree_of.push(self.trees.intern(&scratch.tree));
        self.successors.push(&scratch.turns.items);
    }

    /// The position with this valuation, and the state through which this priority enters it.
    #[inline]
    fn target(&mut self, key: &[u64], priority: Priority) -> (u32, u32) {
        let position = self.keys.intern(key);
        if position as usize == self.parents.len() {
            self.parents.push(self.expanded() as u32);
            self.first_gates.push(NO_GATE);
        }
        if priority == self.neutral {
            return (position, position);
        }
        let first = &mut self.first_gates[position as usize];
        let mut gate = *first;
        while gate != NO_GATE && self.gates[gate as usize].priority != priority {
            gate = self.gates[gate as usize].sibling;
        }
        if gate == NO_GATE {
            gate = self.gates.len() as u32;
            self.gates.push(Gate {
                position,
                priority,
                sibling: std::mem::replace(first, gate),
            });
        }
        (position, GATE | gate)
    }

    /// Lays the game out: first the positions, then the turns, then the gates.
    pub(crate) fn finish(self) -> Result<(Game, Meanings), GameError> {
        let (states, edges) = (self.state_count() as usize, self.edge_count() as usize);
        drop((self.parents, self.first_gates));
        let meanings = Meanings {
            keys: self.keys.finish(),
            tree_of: self.tree_of,
            trees: self.trees.finish(),
            menus: self.menus.finish(),
        };
        let turns = self.turns.finish();
        let first_turn = meanings.keys.len() as u32;
        let first_gate = first_turn + turns.len() as u32;

        let mut owners = vec![Player::Environment; states];
        owners[first_turn as usize..first_gate as usize].fill(Player::Controller);
        let mut priorities = vec![self.neutral; states];
        let mut offsets = self.successors.offsets;
        offsets.reserve_exact(states + 1 - offsets.len());
        let mut targets = Vec::with_capacity(edges);
        let successors = self.successors.items.into_iter();
        targets.extend(successors.map(|turn| StateId(first_turn + turn)));
        let mut weights = vec![0; edges];
        for turn in 0..turns.len() as u32 {
            let state = StateId(first_turn + turn);
            for &Step { target, energy } in turns.get(turn) {
                weights[targets.len()] = energy;
                targets.push(match target {
                    LOST | WON => {
                        priorities[state.index()] = Priority((target == LOST).into());
                        state
                    }
                    GATE.. => StateId(first_gate + (target - GATE)),
                    position => StateId(position),
                });
            }
            offsets.push(targets.len() as u32);
        }
        for (gate, priority) in self
            .gates
            .iter()
            .zip(&mut priorities[first_gate as usize..])
        {
            *priority = gate.priority;
            targets.push(StateId(gate.position));
            offsets.push(targets.len() as u32);
        }
        let game = Game::from_arrays(owners, priorities, offsets, targets, weights)?;
        Ok((game, meanings))
    }
}

fn sink(target: u32) -> [Step; 1] {
    [Step { target, energy: 0 }]
}
