//! Game graphs in flat arrays.

/// A state of a [`Game`], numbered from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StateId(pub u32);

/// An edge of a [`Game`]. The edges of one state have consecutive numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct EdgeId(pub u32);

/// A state's priority. The least one seen infinitely often decides, and even wins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Priority(pub u32);

impl StateId {
    /// The id as an array index.
    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

impl EdgeId {
    /// The id as an array index.
    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

impl Priority {
    /// The player who wins when this priority decides.
    #[inline]
    pub const fn winner(self) -> Player {
        if self.0.is_multiple_of(2) {
            Player::Controller
        } else {
            Player::Environment
        }
    }
}

/// One of the two players.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Player {
    /// Keeps the energy up and wants an even priority.
    Controller,
    /// Wants the controller to fail.
    Environment,
}

impl Player {
    /// The other player.
    #[inline]
    pub const fn opponent(self) -> Self {
        match self {
            Self::Controller => Self::Environment,
            Self::Environment => Self::Controller,
        }
    }
}

/// How much energy can be stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Capacity {
    /// Surplus above this level is lost.
    Bounded(u64),
    /// No limit, as in the paper.
    Unbounded,
}

impl Capacity {
    /// The limit, if there is one.
    pub const fn limit(self) -> Option<u64> {
        match self {
            Self::Bounded(limit) => Some(limit),
            Self::Unbounded => None,
        }
    }
}

/// Why a graph is not a game.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum GameError {
    /// Plays are infinite, so every state needs an edge.
    #[error("state {} has no edge", .0.0)]
    DeadEnd(StateId),
    /// An edge names a state that was never added.
    #[error("an edge names state {}, which does not exist", .0.0)]
    UnknownState(StateId),
    /// Ids are 32 bits wide.
    #[error("the game has too many states or edges for 32-bit ids")]
    TooLarge,
    /// The arrays given to [`Game::from_arrays`] do not fit each other.
    #[error("the arrays of the game do not fit each other")]
    Malformed,
}

/// A weighted game graph in which every state has an edge.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Game {
    pub(crate) owners: Vec<Player>,
    pub(crate) priorities: Vec<Priority>,
    pub(crate) offsets: Vec<u32>,
    pub(crate) targets: Vec<StateId>,
    pub(crate) weights: Vec<i64>,
}

impl Game {
    /// Takes over flat arrays without copying: state `q` has the edges
    /// `offsets[q]..offsets[q + 1]`.
    pub fn from_arrays(
        owners: Vec<Player>,
        priorities: Vec<Priority>,
        offsets: Vec<u32>,
        targets: Vec<StateId>,
        weights: Vec<i64>,
    ) -> Result<Self, GameError> {
        let states = owners.len();
        if states.max(targets.len()) >= u32::MAX as usize {
            return Err(GameError::TooLarge);
        }
        if priorities.len() != states
            || offsets.len() != states + 1
            || weights.len() != targets.len()
            || offsets[0] != 0
            || offsets[states] as usize != targets.len()
            || !offsets.is_sorted()
        {
            return Err(GameError::Malformed);
        }
        if let Some(state) = offsets.windows(2).position(|pair| pair[0] == pair[1]) {
            return Err(GameError::DeadEnd(StateId(state as u32)));
        }
        if let Some(&target) = targets.iter().find(|target| target.index() >= states) {
            return Err(GameError::UnknownState(target));
        }
        Ok(Self {
            owners,
            priorities,
            offsets,
            targets,
            weights,
        })
    }

    /// The number of states.
    #[inline]
    pub fn state_count(&self) -> usize {
        self.owners.len()
    }

    /// The number of edges.
    #[inline]
    pub fn edge_count(&self) -> usize {
        self.targets.len()
    }

    /// Every state, in order.
    #[inline]
    pub fn states(
        &self,
    ) -> impl DoubleEndedIterator<Item = StateId> + ExactSizeIterator + Clone + use<> {
        (0..self.owners.len() as u32).map(StateId)
    }

    /// The edges that leave `state`, in the order in which they were added.
    #[inline]
    pub fn edges(
        &self,
        state: StateId,
    ) -> impl DoubleEndedIterator<Item = EdgeId> + ExactSizeIterator + Clone + use<> {
        (self.offsets[state.index()]..self.offsets[state.index() + 1]).map(EdgeId)
    }

    /// Who picks the edge at `state`.
    #[inline]
    pub fn owner(&self, state: StateId) -> Player {
        self.owners[state.index()]
    }

    /// The priority of `state`.
    #[inline]
    pub fn priority(&self, state: StateId) -> Priority {
        self.priorities[state.index()]
    }

    /// Where `edge` leads.
    #[inline]
    pub fn target(&self, edge: EdgeId) -> StateId {
        self.targets[edge.index()]
    }

    /// The energy that `edge` adds.
    #[inline]
    pub fn weight(&self, edge: EdgeId) -> i64 {
        self.weights[edge.index()]
    }

    /// The first edge that leaves `state`.
    #[inline]
    pub(crate) fn first_edge(&self, state: StateId) -> EdgeId {
        EdgeId(self.offsets[state.index()])
    }

    /// Where the edges of `state` lead.
    #[inline]
    pub(crate) fn successors(&self, state: StateId) -> &[StateId] {
        &self.targets
            [self.offsets[state.index()] as usize..self.offsets[state.index() + 1] as usize]
    }

    /// A game with no state yet and room for `states`, for a solver to copy a subgame into.
    pub(crate) fn with_room(states: usize) -> Self {
        Self {
            owners: Vec::with_capacity(states),
            priorities: Vec::with_capacity(states),
            offsets: vec![0],
            targets: Vec::new(),
            weights: Vec::new(),
        }
    }

    /// Adds a state, whose edges are the `targets` pushed since the last one.
    #[inline]
    pub(crate) fn end_state(&mut self, owner: Player, priority: Priority) {
        let end = self.targets.len() as u32;
        assert!(self.offsets.last() < Some(&end), "every state has an edge");
        self.owners.push(owner);
        self.priorities.push(priority);
        self.offsets.push(end);
    }

    /// The same graph, with the same ids, under other weights.
    pub fn with_weights(&self, weight: impl FnMut(EdgeId) -> i64) -> Self {
        let edges = (0..self.targets.len() as u32).map(EdgeId);
        Self {
            owners: self.owners.clone(),
            priorities: self.priorities.clone(),
            offsets: self.offsets.clone(),
            targets: self.targets.clone(),
            weights: edges.map(weight).collect(),
        }
    }
}
