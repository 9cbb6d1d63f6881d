//! Lowers decision diagrams: a small one to branches, which run faster, and a large one to a
//! table, which is smaller.

use std::collections::{BTreeMap, BTreeSet};

use crate::machine::{Fork, Int, Interval, Kind, Op, Term, Tree};
use crate::{BinaryOp, Diagram, Machine, Node, NodeId, TreeId};

/// A set of roots that share their nodes. Each has its own table, so that a linker can drop the
/// credits from firmware that never asks for them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Part {
    Decision,
    Wish,
    Ladder,
    Lookups,
    Credits,
    Ranks,
}

impl Part {
    fn name(self) -> &'static str {
        match self {
            Self::Decision => "decision",
            Self::Wish => "wish",
            Self::Ladder => "ladder",
            Self::Lookups => "lookup",
            Self::Credits => "credits",
            Self::Ranks => "ranks",
        }
    }

    fn about(self) -> &'static str {
        match self {
            Self::Decision => "the action that keeps `guarantee`, and its phase",
            Self::Wish | Self::Ladder => "the action that is wished for, and its phase",
            Self::Lookups => "a value that the spec's game or the strategy looks up",
            Self::Credits => "the least level that wins, or a negative number",
            Self::Ranks => "a rank of the shield, or the level from which one holds",
        }
    }

    /// Whether its leaves are decisions.
    fn decides(self) -> bool {
        matches!(self, Self::Decision | Self::Wish | Self::Ladder)
    }

    /// The most tests to write as branches, which take about twice the flash of a tree's forks.
    /// Credits and ranks are read in few steps, and a ladder has many roots, so there size counts more.
    fn most_branches(self) -> usize {
        match self {
            Self::Credits | Self::Ranks | Self::Ladder => 12,
            _ => 64,
        }
    }
}

/// How many of a decision's first tests are branches although the rest is a table. A branch takes a
/// quarter of the instructions, and so few take little room.
const HEAD_TESTS: usize = 40;

/// The first tests of a diagram, as a tree: each node, and its children's places if it is a branch.
struct Head(Vec<(NodeId, Option<[usize; 2]>)>);

impl Head {
    /// Spends so many `tests` on the longest walks from `root`. `heights` has their lengths.
    fn new(diagram: &Diagram, root: NodeId, heights: &[u32], tests: usize) -> Self {
        let mut head = vec![(root, None)];
        for _ in 0..tests {
            let ends = head
                .iter()
                .enumerate()
                .rev()
                .filter(|(_, (_, children))| children.is_none());
            let highest = ends.max_by_key(|(_, (id, _))| heights[id.index()]);
            let (at, id) = highest.map_or((0, root), |(at, &(id, _))| (at, id));
            let node = diagram.nodes[id.index()];
            if let Node::Leaf(_) = node {
                break;
            }
            head[at] = (id, Some([head.len(), head.len() + 1]));
            head.extend(node.children().map(|child| (child, None)));
        }
        Self(head)
    }

    /// Where it enters the table.
    fn ends(&self) -> impl Iterator<Item = NodeId> {
        (self.0.iter()).filter_map(|(node, children)| children.is_none().then_some(*node))
    }

    /// The place in the newest table that the tests lead to from the one `at` this place.
    fn term(&self, machine: &Machine, at: usize, places: &BTreeMap<NodeId, u32>) -> Term {
        let (id, children) = self.0[at];
        let Some(children) = children else {
            let index = machine.trees[machine.trees.len() - 1].index;
            return Term::constant(places[&id].into(), Kind::Int(index));
        };
        let ways = children.map(|child| self.term(machine, child, places));
        branch(machine, machine.diagram.nodes[id.index()], ways)
    }
}

/// For each node, the most tests from it to a leaf.
fn heights(diagram: &Diagram) -> Vec<u32> {
    let mut heights = Vec::<u32>::with_capacity(diagram.nodes.len());
    for node in &diagram.nodes {
        let children = node.children().map(|child| 1 + heights[child.index()]);
        heights.push(children.max().unwrap_or(0));
    }
    heights
}

/// A term for the leaf that each of `roots` reaches.
pub(super) fn lower(machine: &mut Machine, part: Part, roots: &[NodeId]) -> BTreeMap<NodeId, Term> {
    let diagram = &machine.diagram;
    let (used, uses) = reach(diagram, roots);
    if diagram.tests(roots) <= part.most_branches() {
        return branches(machine, part, &used, &uses);
    }
    let (heights, tests) = match matches!(part, Part::Decision | Part::Wish) {
        true => (heights(diagram), HEAD_TESTS),
        false => (Vec::new(), 0),
    };
    let head = |&root| Head::new(diagram, root, &heights, tests);
    let heads = Vec::from_iter(roots.iter().map(head));
    let starts = Vec::from_iter(heads.iter().flat_map(Head::ends));
    let (table, places) = tabulate(machine, part, &reach(diagram, &starts).0);
    let (answer, answers) = (table.answer, Interval::around(table.leaves.iter().copied()));
    let index = TreeId(machine.trees.len() as u32);
    machine.trees.push(table);
    let walk = |head: &Head| {
        let mut start = head.term(machine, 0, &places);
        if start.value().is_none() {
            let (name, about) = (part.name(), "The node at which to enter the diagram");
            start = machine.outline(&format!("{name} start"), about, Some(name), start);
        }
        Term::bounded(Op::Walk(index, Box::new(start)), answer, answers, answers)
    };
    roots.iter().copied().zip(heads.iter().map(walk)).collect()
}

/// The nodes under `roots`, and for every node how many edges and roots lead to it.
fn reach(diagram: &Diagram, roots: &[NodeId]) -> (Vec<(NodeId, Node)>, Vec<u32>) {
    let uses = diagram.uses(roots);
    let nodes = (0..).map(NodeId).zip(diagram.nodes.iter().copied());
    (nodes.filter(|(id, _)| uses[id.index()] > 0).collect(), uses)
}

/// The test of `node`, which leads to one of two terms.
fn branch(machine: &Machine, node: Node, [below, at_least]: [Term; 2]) -> Term {
    let Node::Test {
        subject, threshold, ..
    } = node
    else {
        unreachable!("a leaf has no ways")
    };
    let subject = machine.read(subject);
    let (kind, last) = (subject.kind, i128::from(threshold) == subject.range.high);
    let is = |subject: Term, value| subject.binary(BinaryOp::Eq, Term::constant(value, kind));
    match kind {
        Kind::Bool if threshold == 1 => subject.choose(at_least, below),
        Kind::Enum(..) if threshold == 1 => is(subject, 0).choose(below, at_least),
        Kind::Enum(..) if last => is(subject, threshold).choose(at_least, below),
        _ => (subject.binary(BinaryOp::Lt, Term::integer(threshold))).choose(below, at_least),
    }
}

fn branches(
    machine: &mut Machine,
    part: Part,
    used: &[(NodeId, Node)],
    uses: &[u32],
) -> BTreeMap<NodeId, Term> {
    let mut terms = BTreeMap::<NodeId, Term>::new();
    let mut shared = 0;
    for &(id, node) in used {
        let mut term = match node {
            Node::Leaf(value) if part.decides() => Term::constant(value, Kind::Decision),
            Node::Leaf(value) => Term::integer(value),
            Node::Test {
                below, at_least, ..
            } => branch(
                machine,
                node,
                [below, at_least].map(|way| terms[&way].clone()),
            ),
        };
        if uses[id.index()] > 1 && matches!(node, Node::Test { .. }) {
            shared += 1;
            let about = "A branch that several paths share in the diagram";
            let name = format!("{} part {shared}", part.name());
            term = machine.outline(&name, about, Some(part.name()), term);
        }
        terms.insert(id, term);
    }
    terms
}

/// A table of the `used` nodes, and the place of each in it.
fn tabulate(
    machine: &Machine,
    part: Part,
    used: &[(NodeId, Node)],
) -> (Tree, BTreeMap<NodeId, u32>) {
    let (mut subjects, mut leaves) = (BTreeSet::new(), BTreeSet::new());
    let mut inner = Vec::new();
    for &(id, node) in used {
        match node {
            Node::Leaf(value) => leaves.extend([value]),
            Node::Test {
                subject,
                threshold,
                below,
                at_least,
            } => {
                subjects.insert(subject);
                inner.push((id, subject, threshold, below, at_least));
            }
        }
    }
    let (subjects, leaves) = (Vec::from_iter(subjects), Vec::from_iter(leaves));

    let all = &machine.diagram.nodes;
    let place = |id: NodeId| match all[id.index()] {
        Node::Leaf(value) => inner.len() as u32 + rank(&leaves, value),
        Node::Test { .. } => inner.partition_point(|&(node, ..)| node < id) as u32,
    };
    let nodes: Vec<_> = (inner.iter())
        .map(|&(_, subject, threshold, below, at_least)| Fork {
            subject: rank(&subjects, subject),
            threshold,
            below: place(below),
            at_least: place(at_least),
        })
        .collect();
    let threshold = Int::storing(Interval::around(nodes.iter().map(|row| row.threshold)));
    let reads = Vec::from_iter(subjects.iter().map(|&subject| machine.read(subject)));
    let ranges = reads.iter().map(|read| read.range);
    let compared = Kind::Int(Int::storing(ranges.fold(threshold.range(), Interval::join)));
    let answer = match part.decides() {
        true => Kind::Decision,
        false => Kind::Int(Int::storing(Interval::around(leaves.iter().copied()))),
    };
    let places = used.iter().map(|&(id, _)| (id, place(id))).collect();
    let table = Tree {
        name: part.name(),
        about: part.about(),
        subjects: reads.into_iter().map(|read| read.to(compared)).collect(),
        subject: Int::indexing(subjects.len()),
        threshold,
        index: Int::indexing(nodes.len() + leaves.len()),
        answer,
        forks: nodes,
        leaves,
    };
    (table, places)
}

/// Where `item` stands in `sorted`.
fn rank<T: Ord>(sorted: &[T], item: T) -> u32 {
    sorted.partition_point(|other| *other < item) as u32
}
