//! The winning positions, and at each the moves that are safe at some level.
//!
//! A move is *safe* if it is allowed and leaves at least the next position's credit. The game tells
//! inputs apart only as far as winning needs. Here they are cut further, until each goal that is
//! owed and each reward has one value for every move.
//!
//! With outcomes, a move is safe if it is so for each possible one. It then has an offer for each box
//! of them. These *branches* follow each other on a menu, and the move goes by the place of the first.

mod observer;

use joulesmith_games::{EdgeId, Player, Priority, StateId, Strategy};
use joulesmith_ir::support::intern::{Interner, Slices};
use joulesmith_ir::support::sizes::CEILING;
use joulesmith_ir::{Bounds, Choice, Counter, Listing, Move, corner};
use joulesmith_source::{Diagnostic, Limit, Limits};
use rustc_hash::FxHashMap;

use crate::explore::MOVES_PER_BOX;
use crate::steps::priority;
pub(crate) use observer::{Goals, Observer};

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
    pub(crate) edge: Option<EdgeId>,
    pub(crate) reply: Option<EdgeId>,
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

pub(crate) struct Subgame {
    /// The counter's least value.
    pub(crate) floor: u64,
    /// The counter's highest value.
    pub(crate) bound: u64,
    /// Whether a safe move can have an odd priority.
    pub(crate) has_liveness: bool,
    pub(crate) start: Vertex,
    pub(crate) positions: Vec<StateId>,
    pub(crate) credits: Vec<u64>,
    /// For each vertex, the goals that are owed before a step, or may be.
    pub(crate) owed: Vec<Goals>,
    /// For each vertex.
    pub(crate) cubes: Slices<Cube>,
    pub(crate) boxes: Slices<Bounds>,
    pub(crate) menus: Slices<Offer>,
    pub(crate) choices: Vec<Choice>,
    /// The terms of a reward one after the other, as [`Observer::new`] lays them out.
    pub(crate) rewards: Slices<i64>,
}

impl Subgame {
    pub(crate) fn new(
        listing: &dyn Listing,
        strategy: &Strategy,
        (counter, bound): (Counter, u64),
        observer: &Observer,
        limits: &Limits,
    ) -> Result<Self, Diagnostic> {
        let mut positions = listing.positions();
        positions.retain(|&position| strategy.credit(position).is_some());
        let mut vertices = vec![None; positions.last().map_or(0, |last| last.index() + 1)];
        for (vertex, position) in (0..).map(Vertex).zip(&positions) {
            vertices[position.index()] = Some(vertex);
        }
        let credits: Vec<_> = positions
            .iter()
            .filter_map(|&it| strategy.credit(it))
            .collect();
        let (mut boxes, mut menus, mut rewards) =
            (Interner::new(), Interner::new(), Interner::new());
        let (mut choices, mut choice_ids) = (Vec::new(), FxHashMap::default());
        let (mut all, mut owed, mut cubes, mut menu) =
            (Slices::new(), Vec::new(), Vec::new(), Vec::new());
        let mut seen = observer::Seen::default();

        for (&position, &credit) in positions.iter().zip(&credits) {
            let values = listing.values(position);
            let before = observer.owed(&values);
            owed.push(before);
            for case in listing.cases(position) {
                let turn = case
                    .edge
                    .map_or(position, |edge| listing.game().target(edge));
                let mut pending = vec![case.bounds()];
                let allowed = every_move(listing, position, &corner(&pending[0]));
                let payable = |step| {
                    let step: &Move = step;
                    let next = vertices.get(step.next.index()).copied().flatten()?;
                    let change = counter.change(step.energy)?;
                    (before_step(credits[next.index()], change) <= bound)
                        .then_some((step, next, change))
                };
                let safe = allowed
                    .chunk_by(|a, b| a.choice == b.choice)
                    .filter(|own| own.iter().all(|it| payable(it).is_some()));
                let safe: Vec<_> = safe.flatten().filter_map(payable).collect();
                while let Some(inputs) = pending.pop() {
                    let picks = safe.iter().map(|it| it.0);
                    if let Some(halves) =
                        observer.look((&values, credit), before, &inputs, picks, &mut seen)?
                    {
                        pending.extend(halves);
                        continue;
                    }
                    menu.clear();
                    for (at, branch) in seen.branches.iter().enumerate() {
                        let (step, next, change) = &safe[branch.pick];
                        let choice = choice_ids.get(&step.choice).copied().unwrap_or_else(|| {
                            choices.push(step.choice.clone());
                            *choice_ids
                                .entry(step.choice.clone())
                                .or_insert(choices.len() as u32 - 1)
                        });
                        menu.push(Offer {
                            next: *next,
                            choice,
                            edge: step.edge,
                            reply: step.reply,
                            outcomes: if branch.outcomes.is_empty() {
                                0
                            } else {
                                boxes.intern(&branch.outcomes)
                            },
                            change: *change,
                            priority: priority(listing.game(), position, step),
                            met: branch.met,
                            reward: rewards.intern(seen.reward(at)),
                        });
                    }
                    let (inputs, menu) = (boxes.intern(&inputs), menus.intern(&menu));
                    cubes.push(Cube {
                        inputs,
                        menu,
                        turn,
                        owed: seen.owed,
                    });
                    let stored = all
                        .items
                        .len()
                        .max(menus.slices.items.len())
                        .max(rewards.slices.items.len());
                    check_size(cubes.len(), stored, limits)?;
                }
            }
            all.push(&cubes);
            cubes.clear();
        }
        Ok(Self {
            floor: counter.floor(listing.minimum()),
            bound,
            has_liveness: (menus.slices.items.iter())
                .any(|it: &Offer| it.priority.winner() == Player::Environment),
            start: vertices[listing.start().index()].unwrap_or(Vertex(0)),
            positions,
            credits,
            owed,
            cubes: all,
            boxes: boxes.finish(),
            menus: menus.finish(),
            choices,
            rewards: rewards.finish(),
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
        let each = branches
            .iter()
            .map(|offer| before_step(self.credit(offer.next), offer.change));
        each.max().unwrap_or(NEVER)
    }

    /// The level after `offer`, which is safe at `level`.
    pub(crate) fn after(&self, offer: &Offer, level: u64) -> u64 {
        level.saturating_add_signed(offer.change).min(self.bound)
    }
}

/// The moves on `menu`: the place of each, and its branches.
pub(crate) fn moves(menu: &[Offer]) -> impl Iterator<Item = (usize, &[Offer])> {
    menu.chunk_by(|a, b| a.choice == b.choice)
        .scan(0, |end, branches| {
            *end += branches.len();
            Some((*end - branches.len(), branches))
        })
}

/// The branches of the move at this place on `menu`.
pub(crate) fn branches(menu: &[Offer], at: usize) -> &[Offer] {
    moves(&menu[at..]).next().map_or(&[], |it| it.1)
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
    let (signature, mut moves) = (
        listing.signature(),
        listing.moves(position, inputs).unwrap_or_default(),
    );
    for listed in 0..if listing.system().is_some() {
        0
    } else {
        moves.len()
    } {
        let (step, action) = (moves[listed].clone(), moves[listed].choice.action);
        let choices = signature.choices_of(action);
        let others =
            choices.filter(|it| *it != step.choice && listing.covers(position, inputs, &step, it));
        moves.extend(others.map(|choice| Move {
            choice,
            ..step.clone()
        }));
    }
    moves
}

fn check_size(at_one_vertex: usize, stored: usize, limits: &Limits) -> Result<(), Diagnostic> {
    // The game merges equal moves and this does not, so it may hold as many as exploration tried.
    let most = limits
        .edges
        .max(limits.inputs)
        .saturating_mul(MOVES_PER_BOX)
        .min(CEILING);
    let (limit, message, flag) = if at_one_vertex as u64 > limits.inputs.max(1) {
        (
            Limit::Inputs,
            format!("{} combinations of inputs in one state", limits.inputs),
            "--max-inputs",
        )
    } else if stored as u64 > most {
        (Limit::Edges, format!("{most} moves"), "--max-edges")
    } else {
        return Ok(());
    };
    Err(Diagnostic::limit(
        limit,
        format!("the goals and rewards tell more than {message} apart"),
    )
    .help(format!(
        "let them read narrower inputs, or raise the limit with `{flag}`"
    )))
}
