//! Tarjan's strongly connected components of an induced subgraph, with an explicit stack.

/// A move of the environment between two nodes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Arc {
    pub(super) target: u32,
    /// What it adds to the level.
    pub(super) weight: i64,
    /// The highest level at which it can be taken.
    pub(super) limit: u64,
}

/// A graph whose nodes are numbered from 0.
pub(super) trait Arcs {
    /// The arc of `node` with this number, up to the first `None`.
    fn arc(&self, node: u32, index: u32) -> Option<Arc>;

    /// All arcs of `node`.
    fn arcs(&self, node: u32) -> impl Iterator<Item = Arc> {
        (0..).map_while(move |index| self.arc(node, index))
    }
}

const OUTSIDE: u32 = u32::MAX;
const UNSEEN: u32 = u32::MAX - 1;

/// Scratch space for a whole graph, so that each call costs only as much as its subgraph.
pub(super) struct Components {
    /// [`OUTSIDE`] between calls.
    slots: Vec<u32>,
}

struct Frame {
    node: u32,
    next_arc: u32,
    /// The lowest place on the stack of open nodes that the node's subtree has an arc to.
    low: u32,
}

impl Components {
    pub(super) fn new(node_count: usize) -> Self {
        Self {
            slots: vec![OUTSIDE; node_count],
        }
    }

    /// The components among `nodes` that hold a cycle, each in the order of the search.
    pub(super) fn cyclic(&mut self, graph: &impl Arcs, nodes: &[u32]) -> Vec<Vec<u32>> {
        let slots = &mut self.slots;
        for &node in nodes {
            slots[node as usize] = UNSEEN;
        }
        let (mut found, mut open, mut frames) = (Vec::new(), Vec::new(), Vec::<Frame>::new());
        for &root in nodes {
            let mut entering = (slots[root as usize] == UNSEEN).then_some(root);
            loop {
                if let Some(node) = entering.take() {
                    let low = open.len() as u32;
                    slots[node as usize] = low;
                    open.push(node);
                    frames.push(Frame {
                        node,
                        next_arc: 0,
                        low,
                    });
                }
                let Some(frame) = frames.last_mut() else {
                    break;
                };
                if let Some(arc) = graph.arc(frame.node, frame.next_arc) {
                    frame.next_arc += 1;
                    match slots[arc.target as usize] {
                        UNSEEN => entering = Some(arc.target),
                        slot => frame.low = frame.low.min(slot),
                    }
                    continue;
                }
                let (node, low) = (frame.node, frame.low);
                frames.pop();
                if low == slots[node as usize] {
                    let members = &open[low as usize..];
                    for &member in members {
                        slots[member as usize] = OUTSIDE;
                    }
                    if members.len() > 1 || graph.arcs(node).any(|arc| arc.target == node) {
                        found.push(members.to_vec());
                    }
                    open.truncate(low as usize);
                } else if let Some(parent) = frames.last_mut() {
                    parent.low = parent.low.min(low);
                }
            }
        }
        found
    }

    /// The subgraph on `nodes`, which are renumbered in order, with the arcs that `keep` takes.
    pub(super) fn induce(
        &mut self,
        graph: &impl Arcs,
        nodes: &[u32],
        keep: impl Fn(u32, &Arc) -> bool,
    ) -> Subgraph {
        for (slot, &node) in nodes.iter().enumerate() {
            self.slots[node as usize] = slot as u32;
        }
        let mut offsets = Vec::with_capacity(nodes.len() + 1);
        let mut arcs = Vec::new();
        offsets.push(0);
        for &node in nodes {
            for arc in graph.arcs(node).filter(|arc| keep(node, arc)) {
                let target = self.slots[arc.target as usize];
                if target != OUTSIDE {
                    arcs.push(Arc { target, ..arc });
                }
            }
            offsets.push(arcs.len());
        }
        for &node in nodes {
            self.slots[node as usize] = OUTSIDE;
        }
        Subgraph { offsets, arcs }
    }
}

/// A graph in flat arrays.
pub(super) struct Subgraph {
    offsets: Vec<usize>,
    arcs: Vec<Arc>,
}

impl Subgraph {
    pub(super) fn node_count(&self) -> usize {
        self.offsets.len() - 1
    }

    pub(super) fn from(&self, node: u32) -> &[Arc] {
        &self.arcs[self.offsets[node as usize]..self.offsets[node as usize + 1]]
    }
}

impl Arcs for Subgraph {
    fn arc(&self, node: u32, index: u32) -> Option<Arc> {
        self.from(node).get(index as usize).copied()
    }
}
