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
    Lookups,
    Credits,
    Ranks,
}

impl Part {
    fn name(self) -> &'static str {
        match self {
            Self::Decision => "decision",
            Self::Wish => "wish",
            Self::Lookups => "lookup",
            Self::Credits => "credits",
            Self::Ranks => "ranks",
        }
    }

    /// Whether its leaves are outcomes.
    fn decides(self) -> bool {
        matches!(self, Self::Decision | Self::Wish)
    }

    /// The most tests to write as branches, which take about twice the flash of a tree's forks.
    /// Credits and ranks are read in few steps, so there size counts more.
    fn most_branches(self) -> usize {
        if matches!(self, Self::Credits | Self::Ranks) {
            12
        } else {
            64
        }
    }
}

/// How many of a decision's first tests are branches although the rest is a table. A branch takes a
/// quarter of the instructions, and so few take little room.
const HEAD_DEPTH: u32 = 5;

/// A term for the leaf that each of `roots` reaches.
pub(super) fn lower(machine: &mut Machine, part: Part, roots: &[NodeId]) -> BTreeMap<NodeId, Term> {
    let diagram = &machine.diagram;
    let (used, uses) = reach(diagram, roots);
    let tests = used
        .iter()
        .filter(|entry| matches!(entry.1, Node::Test { .. }));
    if tests.count() <= part.most_branches() {
        return branches(machine, part, &used, &uses);
    }
    let depth = if part.decides() { HEAD_DEPTH } else { 0 };
    let mut starts = roots.to_vec();
    for _ in 0..depth {
        let next = |id: NodeId| match diagram.nodes[id.index()] {
            Node::Leaf(_) => [id, id],
            Node::Test {
                below, at_least, ..
            } => [below, at_least],
        };
        starts = starts.into_iter().flat_map(next).collect();
    }
    let (table, places) = tabulate(machine, part, &reach(diagram, &starts).0);
    let (answer, answers) = (table.answer, Interval::around(table.leaves.iter().copied()));
    let index = TreeId(machine.trees.len() as u32);
    machine.trees.push(table);
    let mut walk = |root| {
        let mut start = head(machine, root, depth, &places);
        if start.value().is_none() {
            start = machine.outline(
                &format!("{} start", part.name()),
                "Where to enter the table",
                None,
                start,
            );
        }
        Term::bounded(Op::Walk(index, Box::new(start)), answer, answers, answers)
    };
    roots.iter().map(|&root| (root, walk(root))).collect()
}

/// The nodes under `roots`, and for every node how many edges and roots lead to it.
fn reach(diagram: &Diagram, roots: &[NodeId]) -> (Vec<(NodeId, Node)>, Vec<u32>) {
    let uses = diagram.uses(roots);
    let nodes = (0..).map(NodeId).zip(diagram.nodes.iter().copied());
    (nodes.filter(|it| uses[it.0.index()] > 0).collect(), uses)
}

fn branch(subject: Term, threshold: i64, below: Term, at_least: Term) -> Term {
    let (kind, last) = (subject.kind, i128::from(threshold) == subject.range.high);
    let is = |subject: Term, value| subject.binary(BinaryOp::Eq, Term::constant(value, kind));
    match kind {
        Kind::Bool if threshold == 1 => subject.choose(at_least, below),
        Kind::Enum(..) if threshold == 1 => is(subject, 0).choose(below, at_least),
        Kind::Enum(..) if last => is(subject, threshold).choose(at_least, below),
        _ => subject
            .binary(BinaryOp::Lt, Term::integer(threshold))
            .choose(below, at_least),
    }
}

/// The place in the newest table that `depth` tests lead to from `id`.
fn head(machine: &Machine, id: NodeId, depth: u32, places: &BTreeMap<NodeId, u32>) -> Term {
    match machine.diagram.nodes[id.index()] {
        Node::Test {
            subject,
            threshold,
            below,
            at_least,
        } if depth > 0 => {
            let [below, at_least] =
                [below, at_least].map(|it| head(machine, it, depth - 1, places));
            branch(machine.read(subject), threshold, below, at_least)
        }
        _ => Term::constant(
            places[&id].into(),
            Kind::Int(machine.trees[machine.trees.len() - 1].index),
        ),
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
        let term = match node {
            Node::Leaf(value) if part.decides() => Term::constant(value, Kind::Outcome),
            Node::Leaf(value) => Term::integer(value),
            Node::Test {
                subject,
                threshold,
                below,
                at_least,
            } => {
                let (below, at_least) = (terms[&below].clone(), terms[&at_least].clone());
                let term = branch(machine.read(subject), threshold, below, at_least);
                if uses[id.index()] > 1 {
                    shared += 1;
                    let name = format!("{} part {shared}", part.name());
                    machine.outline(&name, "A branch that several paths share", None, term)
                } else {
                    term
                }
            }
        };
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
        Node::Test { .. } => inner.partition_point(|node| node.0 < id) as u32,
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
    let reads: Vec<_> = subjects
        .iter()
        .map(|&subject| machine.read(subject))
        .collect();
    let compared = reads
        .iter()
        .fold(threshold.range(), |range, read| range.join(read.range));
    let answer = match part.decides() {
        true => Kind::Outcome,
        false => Kind::Int(Int::storing(Interval::around(leaves.iter().copied()))),
    };
    let places = used.iter().map(|entry| (entry.0, place(entry.0))).collect();
    let table = Tree {
        name: part.name(),
        subjects: reads
            .into_iter()
            .map(|it| it.to(Kind::Int(Int::storing(compared))))
            .collect(),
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
