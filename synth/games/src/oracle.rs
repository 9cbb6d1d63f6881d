//! Brute force on the (state, level) product, and seeded random games, for tests.

use proptest::test_runner::{Config as ProptestConfig, RngSeed};

use crate::{EdgeId, Game, GameBuilder, Player, Priority, Spoiler, StateId, Strategy};

/// The SplitMix64 generator.
pub(crate) struct Rng(pub(crate) u64);

impl Rng {
    /// A number in `0..limit`.
    pub(crate) fn below(&mut self, limit: u64) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        (mixed ^ (mixed >> 31)) % limit
    }
}

/// A game from each state's owner, priority, and edges as target and weight.
pub(crate) fn game_of<E: IntoIterator<Item = (u32, i64)>>(
    states: impl IntoIterator<Item = (Player, u32, E)>,
) -> Game {
    let mut builder = GameBuilder::new();
    for (owner, priority, edges) in states {
        let state = builder.add_state(owner, Priority(priority));
        for (target, weight) in edges {
            builder.add_edge(state, StateId(target), weight);
        }
    }
    builder.build().unwrap()
}

/// A game with one to three edges a state, priorities in `0..priorities` and weights in
/// `-weight..=weight`. The seed also picks how many states the controller owns, how many weights
/// are zero and how far edges reach.
pub(crate) fn random_game(seed: u64, states: u32, priorities: u32, weight: u32) -> Game {
    let mut rng = Rng(seed);
    let (states, weight) = (u64::from(states), u64::from(weight));
    let controller_share = 3 + rng.below(6);
    let zero_share = rng.below(3);
    let reach = if rng.below(2) == 0 { states } else { 3 };
    let mut builder = GameBuilder::new();
    for index in 0..states {
        let owner = if rng.below(8) < controller_share {
            Player::Controller
        } else {
            Player::Environment
        };
        let state = builder.add_state(owner, Priority(rng.below(priorities.into()) as u32));
        for _ in 0..=rng.below(3).max(rng.below(2)) {
            let target = (index + reach * states + rng.below(2 * reach + 1) - reach) % states;
            let gain = rng.below(2 * weight + 1) as i64 - weight as i64;
            let gain = if rng.below(4) < zero_share { 0 } else { gain };
            builder.add_edge(state, StateId(target as u32), gain);
        }
    }
    builder.build().expect("every state has an edge")
}

/// A game of the benchmark's kind: turns alternate, and neither player is favoured, so that the
/// credits take long plays to settle.
pub(crate) fn balanced_game(seed: u64, pairs: u64, priorities: u64, weight: u64) -> Game {
    let mut rng = Rng(seed);
    game_of((0..2 * pairs).map(|state| {
        let mut edge = || {
            let target = 2 * rng.below(pairs) + 1 - state % 2;
            (
                target as u32,
                rng.below(2 * weight + 1) as i64 - weight as i64,
            )
        };
        let edges = vec![edge(), edge()];
        let owner = [Player::Controller, Player::Environment][state as usize % 2];
        (owner, rng.below(priorities) as u32, edges)
    }))
}

/// The same thousand cases on every run.
pub(crate) fn seeded_cases() -> ProptestConfig {
    ProptestConfig {
        cases: 1000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// For each memoryless strategy of `player`, the edges that it leaves open, with their sources.
pub(crate) fn memoryless_strategies(
    game: &Game,
    player: Player,
) -> impl Iterator<Item = Vec<(StateId, EdgeId)>> {
    let choices = move |state| {
        if game.owner(state) == player {
            game.edges(state).len()
        } else {
            1
        }
    };
    (0..game.states().map(choices).product()).map(move |mut code: usize| {
        let mut edges = Vec::new();
        for state in game.states() {
            let allowed = game.edges(state).len() / choices(state);
            let own = game.edges(state).skip(code % choices(state)).take(allowed);
            edges.extend(own.map(|edge| (state, edge)));
            code /= choices(state);
        }
        edges
    })
}

/// The least winning level of every state.
pub(crate) fn credits(game: &Game, capacity: u64) -> Vec<Option<u64>> {
    let product = Product::new(game, capacity, |state, _| game.edges(state).collect());
    product.least_winning_levels(game)
}

/// Whether `strategy` wins from every level it claims, although the environment may raise the
/// level at any step.
pub(crate) fn strategy_wins(game: &Game, strategy: &Strategy) -> bool {
    let mut product = Product::new(game, strategy.bound(), |state, level| {
        match game.owner(state) {
            Player::Controller => Vec::from_iter(strategy.choose(state, level).map(|row| row.edge)),
            Player::Environment => game.edges(state).collect(),
        }
    });
    for state in game.states() {
        for level in 0..strategy.bound() {
            let node = product.node(state, level);
            product.nodes[node].owner = Player::Environment;
            product.nodes[node].successors.push(node + 1);
        }
    }
    let won = product.solve();
    game.states().all(|state| {
        strategy
            .credit(state)
            .is_none_or(|credit| credit <= strategy.bound() && won[product.node(state, credit)])
    })
}

/// The least winning levels when the environment follows `spoiler` wherever that names an edge,
/// and plays into the controller's hands elsewhere.
pub(crate) fn credits_against(game: &Game, capacity: u64, spoiler: &Spoiler) -> Vec<Option<u64>> {
    let mut product = Product::new(game, capacity, |state, level| {
        match (game.owner(state), spoiler.choose(state, level)) {
            (Player::Environment, Some(edge)) => vec![edge],
            _ => game.edges(state).collect(),
        }
    });
    for node in &mut product.nodes {
        node.owner = Player::Controller;
    }
    product.least_winning_levels(game)
}

struct Node {
    owner: Player,
    priority: Priority,
    successors: Vec<usize>,
}

/// A parity game on (state, level) pairs. Node 0 is the flat battery.
struct Product {
    capacity: u64,
    nodes: Vec<Node>,
}

impl Product {
    fn new(game: &Game, capacity: u64, moves: impl Fn(StateId, u64) -> Vec<EdgeId>) -> Self {
        let flat = Node {
            owner: Player::Environment,
            priority: Priority(1),
            successors: vec![0],
        };
        let mut product = Self {
            capacity,
            nodes: vec![flat],
        };
        for state in game.states() {
            for level in 0..=capacity {
                let follow = |edge| {
                    assert!(game.edges(state).any(|own| own == edge), "a foreign edge");
                    level
                        .checked_add_signed(game.weight(edge))
                        .map_or(0, |next| {
                            product.node(game.target(edge), next.min(capacity))
                        })
                };
                let mut successors: Vec<_> = moves(state, level).into_iter().map(follow).collect();
                if successors.is_empty() {
                    successors.push(0);
                }
                product.nodes.push(Node {
                    owner: game.owner(state),
                    priority: game.priority(state),
                    successors,
                });
            }
        }
        product
    }

    fn node(&self, state: StateId, level: u64) -> usize {
        1 + state.index() * (self.capacity as usize + 1) + level as usize
    }

    fn least_winning_levels(&self, game: &Game) -> Vec<Option<u64>> {
        let won = self.solve();
        game.states()
            .map(|state| (0..=self.capacity).find(|&level| won[self.node(state, level)]))
            .collect()
    }

    /// The nodes that the controller wins.
    fn solve(&self) -> Vec<bool> {
        let mut predecessors = vec![Vec::new(); self.nodes.len()];
        for (index, node) in self.nodes.iter().enumerate() {
            for &successor in &node.successors {
                predecessors[successor].push(index);
            }
        }
        let mut won = vec![false; self.nodes.len()];
        self.zielonka(&predecessors, (0..self.nodes.len()).collect(), &mut won);
        won
    }

    /// Recurses once for each priority.
    fn zielonka(&self, predecessors: &[Vec<usize>], mut nodes: Vec<usize>, won: &mut [bool]) {
        while let Some(least) = nodes.iter().map(|&node| self.nodes[node].priority).min() {
            let player = least.winner();
            let mut goal = nodes.clone();
            goal.retain(|&node| self.nodes[node].priority == least);
            let mut rest = self.outside_attractor(predecessors, &nodes, player, goal);
            self.zielonka(predecessors, rest.clone(), won);
            rest.retain(|&node| won[node] != (player == Player::Controller));
            let winner = if rest.is_empty() {
                player
            } else {
                player.opponent()
            };
            for &node in &nodes {
                won[node] = winner == Player::Controller;
            }
            if rest.is_empty() {
                return;
            }
            nodes = self.outside_attractor(predecessors, &nodes, winner, rest);
        }
    }

    fn outside_attractor(
        &self,
        predecessors: &[Vec<usize>],
        nodes: &[usize],
        player: Player,
        mut pending: Vec<usize>,
    ) -> Vec<usize> {
        let mut inside = vec![false; self.nodes.len()];
        for &node in nodes {
            inside[node] = true;
        }
        // How many more successors must be attracted before a node is.
        let mut missing = vec![0; self.nodes.len()];
        for &node in nodes {
            let Node {
                owner, successors, ..
            } = &self.nodes[node];
            missing[node] = if *owner == player {
                1
            } else {
                successors.iter().filter(|&&next| inside[next]).count()
            };
        }
        for &node in &pending {
            missing[node] = 0;
        }
        while let Some(node) = pending.pop() {
            for &source in &predecessors[node] {
                if missing[source] == 1 {
                    pending.push(source);
                }
                missing[source] = missing[source].saturating_sub(1);
            }
        }
        let outside = nodes.iter().filter(|&&node| missing[node] > 0);
        outside.copied().collect()
    }
}

/// Figure 1 of the paper: a goal at one end of a corridor and a slow charger at the other.
pub(crate) fn figure1(states: u32, weight: i64) -> Game {
    let mut builder = GameBuilder::new();
    for index in 0..states {
        let state = builder.add_state(Player::Controller, Priority(index.min(1)));
        if index > 0 {
            builder.add_edge(state, StateId(index - 1), -weight);
        }
        if index + 1 < states {
            builder.add_edge(state, StateId(index + 1), -weight);
        } else {
            builder.add_edge(state, state, 1);
        }
    }
    builder.build().expect("every state has an edge")
}

#[test]
fn the_oracle_matches_the_paper_on_figure_1() {
    let game = figure1(4, 3);
    assert_eq!(credits(&game, 18), [9, 6, 3, 0].map(Some));
    assert_eq!(credits(&game, 17), [None; 4]);
}
