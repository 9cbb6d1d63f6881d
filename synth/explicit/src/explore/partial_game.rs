//! The game as it grows: positions, turns, gates and forks, each kept once.

use joulesmith_games::{Game, GameError, Player, Priority, StateId};
use joulesmith_ir::support::intern::{Anchored, Distinct, Interner, Keys, Slices};
use joulesmith_ir::support::layout::Layout;

use joulesmith_ir::Bounds;

use super::expand::{Batch, Branch, End};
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
        // The box of a spec with no outcomes comes first.
        let mut outcomes = Interner::new();
        outcomes.intern(&[]);
        let mut keys = Keys::new(layout.bits);
        keys.intern(&layout.initial);
        Self {
            neutral,
            keys,
            parents: vec![0],
            first_gates: vec![NO_GATE],
            gates: Vec::new(),
            turns: Anchored::new(),
            forks: Interner::new(),
            outcomes,
            outcome_count,
            successors: Slices::new(),
            tree_of: Vec::new(),
            trees: Interner::new(),
            menus: Interner::new(),
            cases: 0,
            work: 0,
            effort: 0,
            moves: 0,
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
        (self.parents.len()
            + self.turns.all.slices.len()
            + self.gates.len()
            + self.forks.slices.len()) as u64
    }

    pub(crate) fn edge_count(&self) -> u64 {
        (self.successors.items.len()
            + self.turns.all.slices.items.len()
            + self.gates.len()
            + self.forks.slices.items.len()) as u64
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
                    let allowed = &batch.allowed[first as usize..end as usize];
                    self.moves += allowed.len() as u64;
                    for own in allowed.chunk_by(|&a, &b| {
                        branches[a as usize].choice == branches[b as usize].choice
                    }) {
                        let listed = scratch.menu.len();
                        scratch.replies.clear();
                        for &at in own {
                            let Branch { choice, energy, .. } = branches[at as usize];
                            let (position, target, outcomes) = scratch.targets[at as usize];
                            anchor = anchor.max(position);
                            let reply = scratch.replies.place(Step { target, energy });
                            scratch.menu.push(MenuItem {
                                choice,
                                edge: 0,
                                reply,
                                outcomes,
                            });
                        }
                        let edge = scratch.steps.place(match scratch.replies.items[..] {
                            [only] => only,
                            ref replies => Step {
                                target: FORK | self.forks.intern(replies),
                                energy: 0,
                            },
                        });
                        scratch.menu[listed..]
                            .iter_mut()
                            .for_each(|item| item.edge = edge);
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
        let state_of = |target| match target {
            FORK.. => StateId(first_fork + (target - FORK)),
            GATE.. => StateId(first_gate + (target - GATE)),
            position => StateId(position),
        };
        for turn in 0..turns.len() as u32 {
            let state = StateId(first_turn + turn);
            for &Step { target, energy } in turns.get(turn) {
                weights[targets.len()] = energy;
                targets.push(match target {
                    LOST | WON => {
                        priorities[state.index()] = Priority((target == LOST).into());
                        state
                    }
                    _ => state_of(target),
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
        for fork in 0..forks.len() as u32 {
            for &Step { target, energy } in forks.get(fork) {
                weights[targets.len()] = energy;
                targets.push(state_of(target));
            }
            offsets.push(targets.len() as u32);
        }
        let game = Game::from_arrays(owners, priorities, offsets, targets, weights)?;
        Ok((game, meanings))
    }
}

fn sink(target: u32) -> [Step; 1] {
    [Step { target, energy: 0 }]
}
