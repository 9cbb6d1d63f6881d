//! What one thread finds in one round of the search.

use joulesmith_games::Priority;
use joulesmith_ir::Bounds;

use super::partition::Node;
use super::plan::Plan;

/// An allowed move on one box of outcomes. Its next valuation has the same index in [`Batch::keys`],
/// and its box in [`Batch::boxes`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Branch {
    pub(crate) choice: u32,
    pub(crate) priority: Priority,
    pub(crate) energy: i64,
}

/// The range of [`Batch::allowed`] that lists a box's moves.
pub(crate) type Allowed = (u32, u32);

/// How large a batch was at some point.
#[derive(Clone, Copy, Default)]
pub(crate) struct End {
    pub(crate) nodes: usize,
    pub(crate) branches: usize,
    pub(crate) work: u64,
}

impl End {
    pub(crate) fn effort(&self) -> u64 {
        self.work + self.nodes as u64
    }
}

/// The steps from consecutive positions.
#[derive(Default)]
pub(crate) struct Batch {
    /// One for each position.
    pub(crate) ends: Vec<End>,
    pub(crate) nodes: Vec<Node<Allowed>>,
    /// Indices into a position's branches.
    pub(crate) allowed: Vec<u32>,
    pub(crate) branches: Vec<Branch>,
    pub(crate) keys: Vec<u64>,
    pub(crate) boxes: Vec<Bounds>,
    /// How many moves were tried or listed.
    pub(crate) work: u64,
}

impl Batch {
    pub(crate) fn end(&self) -> End {
        End {
            nodes: self.nodes.len(),
            branches: self.branches.len(),
            work: self.work,
        }
    }

    pub(crate) fn effort(&self) -> u64 {
        self.end().effort()
    }

    pub(crate) fn moves(&self, (first, end): Allowed) -> &[u32] {
        &self.allowed[first as usize..end as usize]
    }

    pub(crate) fn clear(&mut self) {
        self.ends.clear();
        self.nodes.clear();
        self.allowed.clear();
        self.branches.clear();
        self.keys.clear();
        self.boxes.clear();
        self.work = 0;
    }
}

/// What has been met anywhere so far.
pub(crate) struct Seen {
    /// For each action, whether it was allowed.
    pub(crate) actions: Vec<bool>,
    /// For each of [`Plan::triggers`], whether it held.
    pub(crate) triggers: Vec<bool>,
}

impl Seen {
    pub(crate) fn new(plan: &Plan) -> Self {
        Self {
            actions: vec![false; plan.actions.len()],
            triggers: vec![false; plan.triggers.len()],
        }
    }

    pub(crate) fn add(&mut self, other: &Self) {
        let own = self.actions.iter_mut().chain(&mut self.triggers);
        own.zip(other.actions.iter().chain(&other.triggers))
            .for_each(|(own, other)| *own |= other);
    }
}
