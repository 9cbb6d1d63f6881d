//! The lowest level at which the environment can reach each node: Bellman-Ford with Tarjan's
//! subtree disassembly.
//!
//! A cycle that loses energy is found as soon as it closes and is followed to its end in one go,
//! which settles a node for good.

use std::collections::VecDeque;

use super::components::Subgraph;

/// The level of a node that is not reached.
pub(super) const UNREACHED: i128 = i128::MAX;

const NONE: u32 = u32::MAX;

/// The lowest levels that can be reached from `seeds`, where a node's level is raised to its floor
/// and saturates at `bound`.
pub(super) fn lowest_levels(
    graph: &Subgraph,
    floors: &[u64],
    bound: u64,
    seeds: impl Iterator<Item = (u32, i128)>,
) -> Vec<i128> {
    let mut search = Search::new(graph.node_count());
    let clamp = |node: u32, level: i128| level.clamp(floors[node as usize].into(), bound.into());
    for (node, level) in seeds {
        search.restart(node, clamp(node, level));
    }
    while let Some(node) = search.pop() {
        let level = search.levels[node as usize];
        for arc in graph.from(node) {
            let exact = level + i128::from(arc.weight);
            let reached = clamp(arc.target, exact);
            if level > arc.limit.into() || reached >= search.levels[arc.target as usize] {
                continue;
            }
            // Only a level that follows its parent's downwards hangs in the tree.
            let follows = exact == reached && reached > floors[arc.target as usize].into();
            if !search.cut(arc.target, node) {
                search.place(arc.target, reached, follows.then_some(node));
                continue;
            }
            // Every further round of this cycle is lower, until the node that is nearest to its
            // floor stands on it.
            let nearest = search
                .path(node, arc.target)
                .min_by_key(|&on| search.levels[on as usize] - i128::from(floors[on as usize]));
            search.place(arc.target, reached, None);
            if let Some(nearest) = nearest.filter(|_| follows) {
                search.restart(nearest, floors[nearest as usize].into());
            }
            break;
        }
    }
    search.levels
}

/// Levels such that no arc ends below its target's, when limits, floors and the bound are ignored.
/// `None` if some cycle loses energy. The search begins at `guess`.
pub(super) fn potentials(graph: &Subgraph, guess: &[u64]) -> Option<Vec<i128>> {
    let mut search = Search::new(graph.node_count());
    for (node, &level) in guess.iter().enumerate() {
        search.restart(node as u32, level.into());
    }
    while let Some(node) = search.pop() {
        for arc in graph.from(node) {
            let reached = search.levels[node as usize] + i128::from(arc.weight);
            if reached < search.levels[arc.target as usize] {
                if search.cut(arc.target, node) {
                    return None;
                }
                search.place(arc.target, reached, Some(node));
            }
        }
    }
    Some(search.levels)
}

/// A node's place in the forest of best paths, each tree a doubly linked list in preorder.
#[derive(Clone, Copy)]
struct Link {
    parent: u32,
    before: u32,
    after: u32,
    /// [`NONE`] outside the forest.
    depth: u32,
    queued: bool,
}

struct Search {
    levels: Vec<i128>,
    links: Vec<Link>,
    queue: VecDeque<u32>,
}

impl Search {
    fn new(node_count: usize) -> Self {
        let outside = Link {
            parent: NONE,
            before: NONE,
            after: NONE,
            depth: NONE,
            queued: false,
        };
        Self {
            levels: vec![UNREACHED; node_count],
            links: vec![outside; node_count],
            queue: VecDeque::new(),
        }
    }

    /// The next node to scan. One that was cut off is skipped, since it will be lowered again.
    fn pop(&mut self) -> Option<u32> {
        loop {
            let node = self.queue.pop_front()?;
            let link = &mut self.links[node as usize];
            link.queued = false;
            if link.depth != NONE {
                return Some(node);
            }
        }
    }

    /// Makes `node` a root at `level`, if that lowers it.
    fn restart(&mut self, node: u32, level: i128) {
        if level < self.levels[node as usize] {
            self.cut(node, NONE);
            self.place(node, level, None);
        }
    }

    /// Takes `root` and its subtree out of the forest, and tells whether `sought` was in it.
    fn cut(&mut self, root: u32, sought: u32) -> bool {
        let Link { before, depth, .. } = self.links[root as usize];
        if depth == NONE {
            return false;
        }
        let (mut node, mut found) = (root, false);
        while node == root || (node != NONE && self.links[node as usize].depth > depth) {
            found |= node == sought;
            self.links[node as usize].depth = NONE;
            node = self.links[node as usize].after;
        }
        self.join(before, node);
        found
    }

    /// Puts `node`, which is outside the forest, into it and into the queue.
    fn place(&mut self, node: u32, level: i128, parent: Option<u32>) {
        let (parent, after, depth) = parent.map_or((NONE, NONE, 0), |parent| {
            let link = self.links[parent as usize];
            (parent, link.after, link.depth + 1)
        });
        self.join(parent, node);
        self.join(node, after);
        self.levels[node as usize] = level;
        let link = &mut self.links[node as usize];
        (link.parent, link.depth) = (parent, depth);
        if !std::mem::replace(&mut link.queued, true) {
            self.queue.push_back(node);
        }
    }

    fn join(&mut self, before: u32, after: u32) {
        if before != NONE {
            self.links[before as usize].after = after;
        }
        if after != NONE {
            self.links[after as usize].before = before;
        }
    }

    /// The nodes from `node` up to its ancestor `top`.
    fn path(&self, node: u32, top: u32) -> impl Iterator<Item = u32> {
        std::iter::successors(Some(node), move |&node| {
            (node != top).then(|| self.links[node as usize].parent)
        })
    }
}
