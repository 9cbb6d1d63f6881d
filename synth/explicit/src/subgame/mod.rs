//! The winning positions, and at each the moves that are safe at some level.
//!
//! A move is *safe* if it is allowed and leaves at least the next position's credit. The game tells
//! inputs apart only as far as winning needs. Here they are cut further, until each goal that is
//! owed and each reward has one value for every move.
//!
//! With outcomes, a move is safe if it is so for each possible one. It then has an offer for each box
//! of them. These *branches* follow each other on a menu, and the move goes by the place of the first.

mod observer;

use std::collections::BTreeSet;

use joulesmith_games::{EdgeId, Player, Priority, StateId, Strategy};
use joulesmith_ir::support::intern::{IndexSet, Interner, Slices};
use joulesmith_ir::support::sizes::CEILING;
use joulesmith_ir::{Bounds, Choice, Counter, Listing, Move, System, corner};
use joulesmith_source::{Diagnostic, Limit, Limits};
use rustc_hash::FxHashMap;

use crate::explore::MOVES_PER_BOX;
use crate::steps::priority;
pub(crate) use observer::{Goals, Observer};
use observer::{Halt, Seen, bisect};

/// A level that is never reached.
pub(crate) const NEVER: u64 = u64::MAX;

/// A winning position, by its place in a [`Subgame`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Vertex(pub(crate) u32);

impl Vertex {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// A move that is safe at some level, or one branch of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Offer {
    pub(crate) next: Vertex,
    /// An index into [`Subgame::choices`].
    pub(crate) choice: u32,
    /// With [`NO_EDGE`] for none, since offers are most of a large design's memory.
    edges: [EdgeId; 2],
    /// An index into [`Subgame::boxes`].
    pub(crate) outcomes: u32,
    /// What it adds to the counter.
    pub(crate) change: i64,
    pub(crate) priority: Priority,
    /// The owed goals that it meets.
    pub(crate) met: Goals,
    /// An index into [`Subgame::rewards`].
    pub(crate) reward: u32,
}

const NO_EDGE: EdgeId = EdgeId(u32::MAX);

impl Offer {
    /// Its [`Move`]'s edge and reply.
    pub(crate) fn edges(&self) -> [Option<EdgeId>; 2] {
        self.edges.map(|edge| (edge != NO_EDGE).then_some(edge))
    }
}

/// A box of inputs at one vertex.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cube {
    /// An index into [`Subgame::boxes`].
    pub(crate) inputs: u32,
    /// An index into [`Subgame::menus`].
    pub(crate) menu: u32,
    pub(crate) turn: StateId,
    /// The goals that were owed before the step, or that its inputs trigger.
    pub(crate) owed: Goals,
}

pub(crate) struct Subgame<'a> {
    pub(crate) listing: &'a dyn Listing,
    /// The counter's least value.
    pub(crate) floor: u64,
    /// The counter's highest value.
    pub(crate) bound: u64,
    /// The odd priorities that a safe move can have, and the greatest of any kind.
    pub(crate) odd: Vec<Priority>,
    pub(crate) greatest: Option<Priority>,
    pub(crate) start: Vertex,
    pub(crate) positions: Vec<StateId>,
    pub(crate) credits: Vec<u64>,
    /// For each vertex, the goals that are owed before a step, or may be.
    pub(crate) owed: Vec<Goals>,
    /// For each vertex.
    pub(crate) cubes: Slices<Cube>,
    pub(crate) boxes: Slices<Bounds>,
    pub(crate) menus: Slices<Offer>,
    pub(crate) choices: IndexSet<Choice>,
    /// For each action, whether a goal names it. A listing with no formulas has none.
    named: Option<Vec<bool>>,
    /// The terms of a reward one after the other, as [`Observer::new`] lays them out.
    pub(crate) rewards: Slices<i64>,
    /// For each term, how many values it has there.
    pub(crate) widths: Vec<usize>,
}

impl<'a> Subgame<'a> {
    pub(crate) fn new(
        listing: &'a dyn Listing,
        strategy: &Strategy,
        (counter, bound): (Counter, u64),
        observer: &Observer,
        limits: &Limits,
    ) -> Result<Self, Diagnostic> {
        let winning = |position| Some((position, strategy.credit(position)?));
        let (positions, credits): (Vec<_>, Vec<_>) =
            listing.positions().into_iter().filter_map(winning).unzip();
        let mut vertices = vec![None; positions.last().map_or(0, |last| last.index() + 1)];
        for (vertex, position) in (0..).map(Vertex).zip(&positions) {
            vertices[position.index()] = Some(vertex);
        }
        let payable = |step: &Move| {
            let next = vertices.get(step.next.index()).copied().flatten()?;
            let change = counter.change(step.energy)?;
            (before_step(credits[next.index()], change) <= bound).then_some((next, change))
        };
        let (mut boxes, mut menus) = (Interner::default(), Interner::default());
        let (mut rewards, mut choices) = (Interner::default(), IndexSet::default());
        let (mut all, mut owed, mut seen) = (Slices::default(), Vec::new(), Seen::default());
        let (mut cubes, mut menu, mut pending) = (Vec::new(), Vec::new(), Vec::new());

        for (&position, &credit) in positions.iter().zip(&credits) {
            let values = listing.values(position);
            let before = *owed.push_mut(observer.owed(&values));
            for case in listing.cases(position) {
                let turn = case.turn(listing.game(), position);
                let allowed = every_move(listing, position, &corner(&case.inputs));
                let safe = (allowed.chunk_by(|a, b| a.choice == b.choice))
                    .filter(|branches| branches.iter().all(|step| payable(step).is_some()));
                let safe = Vec::from_iter(safe.flatten());
                pending.push(case.inputs);
                while let Some(inputs) = pending.pop() {
                    match observer.look((&values, credit), before, &inputs, &safe, &mut seen) {
                        Ok(()) => menu.clear(),
                        Err(Halt::Error(error)) => return Err(*error),
                        Err(Halt::Cut(input)) => {
                            pending.extend(bisect(&inputs, input.index()));
                            continue;
                        }
                    }
                    for (at, branch) in seen.branches.iter().enumerate() {
                        let step = safe[branch.pick];
                        let (next, change) = payable(step).expect("the move is safe");
                        let outcomes = Some(&branch.outcomes).filter(|bounds| !bounds.is_empty());
                        menu.push(Offer {
                            next,
                            choice: choices.insert_full(step.choice.clone()).0 as u32,
                            edges: [step.edge, step.reply].map(|edge| edge.unwrap_or(NO_EDGE)),
                            outcomes: outcomes.map_or(0, |outcomes| boxes.intern(outcomes)),
                            change,
                            priority: priority(listing.game(), position, step),
                            met: branch.met,
                            reward: rewards.intern(seen.reward(at)),
                        });
                    }
                    cubes.push(Cube {
                        inputs: boxes.intern(&inputs),
                        menu: menus.intern(&menu),
                        turn,
                        owed: seen.owed,
                    });
                    let stored = menus.slices.items.len().max(rewards.slices.items.len());
                    check_size(cubes.len(), stored.max(all.items.len()), limits)?;
                }
            }
            all.push(&cubes);
            cubes.clear();
        }
        let mut priorities = BTreeSet::new();
        let offers: &[Offer] = &menus.slices.items;
        priorities.extend(offers.iter().map(|offer| offer.priority));
        let is_odd = |priority: &Priority| priority.winner() == Player::Environment;
        Ok(Self {
            listing,
            floor: counter.floor(listing.minimum()),
            bound,
            greatest: priorities.last().copied(),
            odd: priorities.into_iter().filter(is_odd).collect(),
            start: vertices[listing.start().index()].unwrap_or(Vertex(0)),
            positions,
            credits,
            owed,
            cubes: all,
            boxes: boxes.finish(),
            menus: menus.finish(),
            choices,
            named: listing.system().map(System::named_actions),
            rewards: rewards.finish(),
            widths: observer.widths(),
        })
    }

    pub(crate) fn position(&self, vertex: Vertex) -> StateId {
        self.positions[vertex.index()]
    }

    /// Whether a goal names the action of `offer`.
    pub(crate) fn is_named(&self, offer: &Offer) -> bool {
        let action = self.choices[offer.choice as usize].action;
        (self.named.as_ref()).is_some_and(|named| named[action.index()])
    }

    /// The variables and the memory at `vertex`.
    pub(crate) fn values(&self, vertex: Vertex) -> Vec<i64> {
        self.listing.values(self.position(vertex))
    }

    /// Each term of a `reward` at a `point` of the grid. Past the last point is the most that it can
    /// be at any level.
    pub(crate) fn terms(&self, reward: u32, point: usize) -> impl Iterator<Item = f64> {
        self.widths.iter().scan(0, move |first, &width| {
            let value = self.rewards.get(reward)[*first + point.min(width - 1)];
            *first += width;
            Some(value as f64)
        })
    }

    pub(crate) fn vertices(&self) -> impl ExactSizeIterator<Item = Vertex> + Clone + use<> {
        (0..self.positions.len() as u32).map(Vertex)
    }

    pub(crate) fn credit(&self, vertex: Vertex) -> u64 {
        self.credits[vertex.index()]
    }

    /// What `offer` adds to the energy above the credit, from `vertex`.
    pub(crate) fn spare_change(&self, vertex: Vertex, offer: &Offer) -> i128 {
        i128::from(offer.change) + i128::from(self.credit(vertex))
            - i128::from(self.credit(offer.next))
    }

    /// The cubes of `vertex`, each with its number among all cubes.
    pub(crate) fn cubes_of(&self, vertex: Vertex) -> impl Iterator<Item = (usize, &Cube)> {
        (self.cubes.offsets[vertex.index()] as usize..).zip(self.cubes.get(vertex.0))
    }

    /// For each cube of `vertex`, an earlier one that has the same moves and owes the same goals.
    pub(crate) fn twins(&self, vertex: Vertex) -> impl Iterator<Item = (&Cube, Option<usize>)> {
        let mut first = FxHashMap::default();
        self.cubes_of(vertex).map(move |(number, cube)| {
            let twin = *first.entry((cube.menu, cube.owed)).or_insert(number);
            (cube, (twin != number).then_some(twin))
        })
    }

    pub(crate) fn menu(&self, cube: &Cube) -> &[Offer] {
        self.menus.get(cube.menu)
    }

    /// The least level at which the move with these `branches` is safe.
    pub(crate) fn safe_from(&self, branches: &[Offer]) -> u64 {
        let need = |offer: &Offer| before_step(self.credit(offer.next), offer.change);
        branches.iter().map(need).max().unwrap_or(NEVER)
    }

    /// The level after `offer`, which is safe at `level`.
    pub(crate) fn after(&self, offer: &Offer, level: u64) -> u64 {
        level.saturating_add_signed(offer.change).min(self.bound)
    }
}

/// The moves on `menu`: the place of each, and its branches.
pub(crate) fn moves(menu: &[Offer]) -> impl Iterator<Item = (usize, &[Offer])> {
    let each = menu.chunk_by(|a, b| a.choice == b.choice);
    each.scan(0, |end, branches| {
        *end += branches.len();
        Some((*end - branches.len(), branches))
    })
}

/// The branches of the move at this place on `menu`.
pub(crate) fn branches(menu: &[Offer], at: usize) -> &[Offer] {
    moves(&menu[at..]).next().map_or(&[], |(_, first)| first)
}

/// The least that the move with these `branches` adds to the counter.
pub(crate) fn sure_change(branches: &[Offer]) -> i64 {
    branches.iter().map(|offer| offer.change).min().unwrap_or(0)
}

/// The least level from which `change` leaves `level`.
pub(crate) fn before_step(level: u64, change: i64) -> u64 {
    match level {
        NEVER => NEVER,
        _ if change < 0 => level.saturating_add(change.unsigned_abs()),
        _ => level.saturating_sub(change.unsigned_abs()),
    }
}

/// The allowed moves, with one of its own for each choice that an automaton's move stands for.
fn every_move(listing: &dyn Listing, position: StateId, inputs: &[i64]) -> Vec<Move> {
    let mut moves = listing.moves(position, inputs).unwrap_or_default();
    if listing.system().is_some() {
        return moves;
    }
    for step in moves.clone() {
        for choice in listing.signature().choices_of(step.choice.action) {
            if choice != step.choice && listing.covers(position, inputs, &step, &choice) {
                moves.push_mut(step.clone()).choice = choice;
            }
        }
    }
    moves
}

fn check_size(at_one_vertex: usize, stored: usize, limits: &Limits) -> Result<(), Diagnostic> {
    // The game merges equal moves and this does not, so it may hold as many as exploration tried.
    let tried = (limits.edges.max(limits.inputs)).saturating_mul(MOVES_PER_BOX);
    let (limit, what, flag) = if at_one_vertex as u64 > limits.inputs.max(1) {
        let what = format!("{} combinations of inputs in one state", limits.inputs);
        (Limit::Inputs, what, "--max-inputs")
    } else if stored as u64 > tried.min(CEILING) {
        let what = format!("{} moves", tried.min(CEILING));
        (Limit::Edges, what, "--max-edges")
    } else {
        return Ok(());
    };
    let message = format!("the goals and rewards tell more than {what} apart");
    let help = format!("let them read narrower inputs, or raise the limit with `{flag}`");
    Err(Diagnostic::limit(limit, message).help(help))
}
