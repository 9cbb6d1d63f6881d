//! The game as it grows: positions, turns, gates and forks, each kept once.

use joulesmith_games::{Game, GameError, Player, Priority, StateId};
use joulesmith_ir::Bounds;
use joulesmith_ir::support::intern::{Anchored, Distinct, Interner, Keys, Slices};
use joulesmith_ir::support::layout::Layout;

use super::batch::{Batch, Branch, End};
use super::partition::{Kind, Node};

/// Set in a step's target where it is a gate rather than a position.
const GATE: u32 = 1 << 31;
/// Set where it is a fork.
const FORK: u32 = 3 << 30;
/// The target of the only edge of the turn that is lost, and of the turn that is won.
const LOST: u32 = u32::MAX;
const WON: u32 = u32::MAX - 1;
const NO_GATE: u32 = u32::MAX;

/// An edge of a turn or a fork.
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
    /// Which of the fork's edges it takes, if that edge leads to one.
    pub(crate) reply: u32,
    /// An index into [`Meanings::outcomes`].
    pub(crate) outcomes: u32,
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
    pub(crate) outcomes: Slices<Bounds>,
    /// The forks are the states from this one on.
    pub(crate) first_fork: StateId,
}

#[derive(Default)]
pub(crate) struct PartialGame {
    neutral: Priority,
    keys: Keys,
    /// For each position, the one from which it was first reached.
    pub(crate) parents: Vec<u32>,
    first_gates: Vec<u32>,
    gates: Vec<Gate>,
    /// A turn is anchored at the latest position that it leads to.
    turns: Anchored<Step>,
    forks: Interner<Step>,
    outcomes: Interner<Bounds>,
    outcome_count: usize,
    /// For each expanded position, the turns that it leads to.
    successors: Slices<u32>,
    tree_of: Vec<u32>,
    trees: Interner<Node<Entry>>,
    menus: Interner<MenuItem>,
    /// The boxes of all expanded positions.
    pub(crate) cases: u64,
    /// The moves that were tried or listed for them.
    pub(crate) work: u64,
    /// The same with the nodes of their trees.
    pub(crate) effort: u64,
    /// The moves that their boxes allow.
    pub(crate) moves: u64,
    scratch: Scratch,
}

#[derive(Default)]
struct Scratch {
    /// For each branch, its position, its target and the index of its box.
    targets: Vec<(u32, u32, u32)>,
    replies: Distinct<Step>,
    steps: Distinct<Step>,
    turns: Distinct<u32>,
    menu: Vec<MenuItem>,
    tree: Vec<Node<Entry>>,
}

impl PartialGame {
    pub(crate) fn new(layout: &Layout, neutral: Priority, outcome_count: usize) -> Self {
        let mut game = Self {
            neutral,
            keys: Keys::new(layout.bits),
            outcome_count,
            ..Self::default()
        };
        // The box of a spec with no outcomes comes first.
        game.outcomes.intern(&[]);
        game.position(&layout.initial);
        game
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
        let (turns, forks) = (&self.turns.all.slices, &self.forks.slices);
        (self.parents.len() + turns.len() + self.gates.len() + forks.len()) as u64
    }

    pub(crate) fn edge_count(&self) -> u64 {
        let (turns, forks) = (&self.turns.all.slices.items, &self.forks.slices.items);
        (self.successors.items.len() + turns.len() + self.gates.len() + forks.len()) as u64
    }

    /// How many moves are on file.
    pub(crate) fn menu_items(&self) -> u64 {
        self.menus.slices.items.len() as u64
    }

    /// Gives the next position its edges, from the batch's position at `index`.
    pub(crate) fn add(&mut self, batch: &Batch, index: usize) {
        let starts = *batch.ends[..index].last().unwrap_or(&End::default());
        let ends = batch.ends[index];
        self.work += ends.work - starts.work;
        self.effort += ends.effort() - starts.effort();
        let words = self.keys().get(0).len();
        let branches = &batch.branches[starts.branches..ends.branches];
        let keys = batch.keys[starts.branches * words..].chunks_exact(words);
        self.scratch.targets.clear();
        for (at, (branch, key)) in (starts.branches..).zip(branches.iter().zip(keys)) {
            let (position, target) = self.target(key, branch.priority);
            let outcomes = match self.outcome_count {
                0 => 0,
                width => self.outcomes.intern(&batch.boxes[at * width..][..width]),
            };
            self.scratch.targets.push((position, target, outcomes));
        }

        self.scratch.turns.clear();
        self.scratch.tree.clear();
        for &Node { last, kind } in &batch.nodes[starts.nodes..ends.nodes] {
            let kind = match kind {
                Kind::Split { input, first, end } => Kind::Split { input, first, end },
                Kind::Breach(goal) => Kind::Breach(goal),
                Kind::Leaf(allowed) => Kind::Leaf(self.entry(branches, batch.moves(allowed))),
            };
            self.cases += u64::from(!matches!(kind, Kind::Split { .. }));
            self.scratch.tree.push(Node { last, kind });
        }
        let scratch = &mut self.scratch;
        if scratch.turns.items.is_empty() {
            scratch.turns.place(self.turns.intern(0, &[free(WON)]));
        }
        self.tree_of.push(self.trees.intern(&scratch.tree));
        self.successors.push(&scratch.turns.items);
    }

    /// Files the turn and the menu of a box in which these of the `branches` are `allowed`.
    #[inline]
    fn entry(&mut self, branches: &[Branch], allowed: &[u32]) -> Entry {
        let (scratch, mut anchor) = (&mut self.scratch, 0);
        scratch.steps.clear();
        scratch.menu.clear();
        self.moves += allowed.len() as u64;
        let choice = |at: &u32| branches[*at as usize].choice;
        for own in allowed.chunk_by(|a, b| choice(a) == choice(b)) {
            let listed = scratch.menu.len();
            scratch.replies.clear();
            for &at in own {
                let Branch { choice, energy, .. } = branches[at as usize];
                let (position, target, outcomes) = scratch.targets[at as usize];
                anchor = anchor.max(position);
                scratch.menu.push(MenuItem {
                    choice,
                    edge: 0,
                    reply: scratch.replies.place(Step { target, energy }),
                    outcomes,
                });
            }
            let edge = scratch.steps.place(match scratch.replies.items[..] {
                [only] => only,
                ref replies => free(FORK | self.forks.intern(replies)),
            });
            (scratch.menu[listed..].iter_mut()).for_each(|item| item.edge = edge);
        }
        let turn = match &scratch.steps.items[..] {
            [] => self.turns.intern(0, &[free(LOST)]),
            steps => self.turns.intern(anchor, steps),
        };
        Entry {
            edge: scratch.turns.place(turn),
            menu: self.menus.intern(&scratch.menu),
        }
    }

    /// The position with this valuation. A new one joins the queue.
    #[inline]
    pub(crate) fn position(&mut self, key: &[u64]) -> u32 {
        let position = self.keys.intern(key);
        if position as usize == self.parents.len() {
            self.parents.push(self.expanded() as u32);
            self.first_gates.push(NO_GATE);
        }
        position
    }

    /// The same, and the state through which this priority enters it.
    #[inline]
    fn target(&mut self, key: &[u64], priority: Priority) -> (u32, u32) {
        let position = self.position(key);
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

    /// Lays the game out: first the positions, then the turns, the gates and the forks.
    pub(crate) fn finish(self) -> Result<(Game, Meanings), GameError> {
        let (states, edges) = (self.state_count() as usize, self.edge_count() as usize);
        drop((self.parents, self.first_gates));
        let forks = self.forks.finish();
        let first_fork = (states - forks.len()) as u32;
        let meanings = Meanings {
            outcomes: self.outcomes.finish(),
            first_fork: StateId(first_fork),
            keys: self.keys.all.finish(),
            tree_of: self.tree_of,
            trees: self.trees.finish(),
            menus: self.menus.finish(),
        };
        let turns = self.turns.all.finish();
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
        let state_of = |target| match target {
            FORK.. => StateId(first_fork + (target - FORK)),
            GATE.. => StateId(first_gate + (target - GATE)),
            position => StateId(position),
        };
        let mut add = |state: usize, steps: &[Step]| {
            for &Step { target, energy } in steps {
                weights[targets.len()] = energy;
                targets.push(match target {
                    LOST | WON => {
                        priorities[state] = Priority((target == LOST).into());
                        StateId(state as u32)
                    }
                    _ => state_of(target),
                });
            }
            offsets.push(targets.len() as u32);
        };
        let gates = self.gates.iter().map(|gate| [free(gate.position)]);
        ((first_turn as usize..).zip(turns.iter())).for_each(|(turn, steps)| add(turn, steps));
        ((first_gate as usize..).zip(gates)).for_each(|(gate, step)| add(gate, &step));
        ((first_fork as usize..).zip(forks.iter())).for_each(|(fork, steps)| add(fork, steps));
        for (gate, priority) in (self.gates.iter()).zip(&mut priorities[first_gate as usize..]) {
            *priority = gate.priority;
        }
        let game = Game::from_arrays(owners, priorities, offsets, targets, weights)?;
        Ok((game, meanings))
    }
}

/// A step that costs nothing.
fn free(target: u32) -> Step {
    Step { target, energy: 0 }
}
