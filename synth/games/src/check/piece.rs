//! Decides whether the level lets the environment repeat a cycle through an odd priority.
//!
//! Run such a cycle at the lowest levels at which it repeats. It then passes an *anchor*: a band at
//! its lowest level, or a node at the bound just after surplus was lost. Otherwise it could run one
//! lower. So each round keeps the anchors that can be reached from an anchor by way of the odd
//! priority. If all stay, they hold a cycle. If none does, there is none.
//!
//! Rounds are bounded by the number of anchors. Two things keep them few: potentials rule out all
//! cycles that gain energy at once, and what is left after a round is split into components again.

use super::bands::BandGraph;
use super::components::{Components, Subgraph};
use super::descent::{UNREACHED, lowest_levels, potentials};
use crate::{Priority, StateId};

#[derive(Clone, Copy)]
struct Member {
    state: StateId,
    /// Whether it has the odd priority.
    odd: bool,
    /// Whether it is an anchor at its floor.
    anchored: bool,
}

/// A strongly connected part of the graph of bands.
pub(super) struct Piece {
    graph: Subgraph,
    members: Vec<Member>,
    /// The lowest level at which each node can be on a cycle.
    floors: Vec<u64>,
    bound: u64,
}

impl Piece {
    pub(super) fn of_bands(
        bands: &BandGraph,
        nodes: &[u32],
        priority: Priority,
        components: &mut Components,
    ) -> Self {
        let member = |&node: &u32| Member {
            state: bands.state(node),
            odd: bands.priority(node) == priority,
            anchored: true,
        };
        Self {
            graph: components.induce(bands, nodes, |_, _| true),
            members: nodes.iter().map(member).collect(),
            floors: nodes.iter().map(|&node| bands.floor(node)).collect(),
            bound: bands.bound(),
        }
    }

    /// A state of the odd priority in a component where the environment can repeat that priority.
    pub(super) fn find_cycle(self) -> Option<StateId> {
        let mut components = Components::new(self.members.len());
        let mut pending = vec![self];
        while let Some(mut piece) = pending.pop() {
            let Some(&witness) = piece.members.iter().find(|member| member.odd) else {
                continue;
            };
            piece.release_gaining(&mut components);
            let anchors = piece.anchors();
            if anchors.is_empty() {
                continue;
            }
            let levels = piece.levels_past_odd(&anchors);
            if (anchors.iter()).all(|&(node, level)| levels[node as usize] <= level) {
                return Some(witness.state);
            }
            pending.extend(piece.narrow(&levels, &mut components));
        }
        None
    }

    fn nodes(&self) -> std::ops::Range<u32> {
        0..self.members.len() as u32
    }

    /// If no cycle loses energy, one that repeats without saturating must neither gain any. Anchors
    /// at a floor then count only on cycles of tight arcs.
    fn release_gaining(&mut self, components: &mut Components) {
        if !self.members.iter().any(|member| member.anchored) {
            return;
        }
        let Some(levels) = potentials(&self.graph, &self.floors) else {
            return;
        };
        let nodes: Vec<_> = self.nodes().collect();
        let tight = components.induce(&self.graph, &nodes, |node, arc| {
            levels[node as usize] + i128::from(arc.weight) == levels[arc.target as usize]
        });
        let mut balanced = vec![false; nodes.len()];
        for part in components.cyclic(&tight, &nodes) {
            if part.iter().any(|&node| self.members[node as usize].odd) {
                part.iter().for_each(|&node| balanced[node as usize] = true);
            }
        }
        for (member, balanced) in self.members.iter_mut().zip(balanced) {
            member.anchored &= balanced;
        }
    }

    fn anchors(&self) -> Vec<(u32, i128)> {
        let bound = i128::from(self.bound);
        let mut saturates = vec![false; self.members.len()];
        for arc in self.nodes().flat_map(|node| self.graph.from(node)) {
            saturates[arc.target as usize] |=
                i128::from(arc.limit) + i128::from(arc.weight) > bound;
        }
        let anchor = |node: u32| match node as usize {
            at if self.members[at].anchored => Some((node, self.floors[at].into())),
            at => saturates[at].then_some((node, bound)),
        };
        self.nodes().filter_map(anchor).collect()
    }

    /// The lowest levels on paths that start at an anchor and leave a node of the odd priority.
    fn levels_past_odd(&self, anchors: &[(u32, i128)]) -> Vec<i128> {
        let (graph, floors) = (&self.graph, &self.floors);
        let before = lowest_levels(graph, floors, self.bound, anchors.iter().copied());
        let odd = self.nodes().filter(|&node| self.members[node as usize].odd);
        let seeds = odd.flat_map(|node| {
            let level = before[node as usize];
            let open = graph.from(node).iter();
            open.filter(move |arc| level <= arc.limit.into())
                .map(move |arc| (arc.target, level + i128::from(arc.weight)))
        });
        lowest_levels(graph, floors, self.bound, seeds)
    }

    /// The components that are left when no node is below its entry in `levels`.
    fn narrow(self, levels: &[i128], components: &mut Components) -> Vec<Self> {
        let reached = |&node: &u32| levels[node as usize] != UNREACHED;
        let nodes: Vec<_> = self.nodes().collect();
        let open = components.induce(&self.graph, &nodes, |node, arc| {
            levels[node as usize] <= arc.limit.into()
        });
        drop(self.graph);
        let nodes: Vec<_> = nodes.into_iter().filter(reached).collect();
        let floor = |&node: &u32| levels[node as usize] as u64;
        let member = |node: &u32| {
            let mut member = self.members[*node as usize];
            member.anchored &= floor(node) == self.floors[*node as usize];
            member
        };
        let parts = components.cyclic(&open, &nodes).into_iter();
        parts
            .map(|part| Self {
                graph: components.induce(&open, &part, |_, _| true),
                members: part.iter().map(member).collect(),
                floors: part.iter().map(floor).collect(),
                bound: self.bound,
            })
            .collect()
    }
}
