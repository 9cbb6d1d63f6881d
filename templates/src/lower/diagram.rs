//! Lowers decision diagrams: a small one to branches, which run faster, and a large one to a
//! table, which is smaller.

use std::collections::{BTreeMap, BTreeSet};

use joulesmith_ir::{BinaryOp, Node, NodeId};

use super::{Int, Interval, Kind, Op, Program, Term};

/// A diagram as arrays. Nodes are numbered from 0, and the leaves on from the last node.
#[derive(Debug)]
pub(crate) struct Table {
    pub name: &'static str,
    /// What the tests compare, all of one kind.
    pub subjects: Vec<Term>,
    pub nodes: Vec<Row>,
    pub leaves: Vec<i64>,
    /// The types of a row's parts, and of a leaf.
    pub subject: Int,
    pub threshold: Int,
    pub index: Int,
    pub answer: Kind,
}

/// A node of a [`Table`].
#[derive(Debug)]
pub(crate) struct Row {
    pub subject: u32,
    pub threshold: i64,
    pub below: u32,
    pub at_least: u32,
}

impl Table {
    pub(super) fn bytes(&self, program: &Program) -> usize {
        let leaf = match self.answer {
            Kind::Outcome => {
                let actions = &program.machine.signature.actions;
                let size = |ty| program.kind(ty).storage().bytes();
                let params = actions
                    .iter()
                    .map(|it| it.params.iter().map(|it| size(it.ty)).sum());
                let tag = Int::indexing(actions.len()).bytes();
                tag + params.max().unwrap_or(0) + 1
            }
            kind => kind.storage().bytes(),
        };
        let row = self.subject.bytes() + self.threshold.bytes() + 2 * self.index.bytes();
        self.nodes.len() * row + self.leaves.len() * leaf
    }
}

/// A set of roots that share their nodes. Each has its own table, so that a linker can drop the
/// credits from firmware that never asks for them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Part {
    Decision,
    Lookups,
    Credits,
}

impl Part {
    fn name(self) -> &'static str {
        match self {
            Self::Decision => "decision",
            Self::Lookups => "lookup",
            Self::Credits => "credits",
        }
    }

    /// The most tests to write as branches. Credits are not read in a step, so size counts more.
    fn most_branches(self) -> usize {
        if self == Self::Credits { 12 } else { 64 }
    }
}

/// How many of a decision's first tests are branches although the rest is a table. A branch takes a
/// quarter of the instructions, and so few take little room.
const HEAD_DEPTH: u32 = 5;

/// A term for the leaf that each of `roots` reaches.
pub(super) fn lower(program: &mut Program, part: Part, roots: &[NodeId]) -> BTreeMap<NodeId, Term> {
    let nodes = &program.machine.diagram.nodes;
    let (used, uses) = reach(nodes, roots);
    let tests = used
        .iter()
        .filter(|entry| matches!(entry.1, Node::Test { .. }));
    if tests.count() <= part.most_branches() {
        return branches(program, part, &used, &uses);
    }
    let depth = if part == Part::Decision {
        HEAD_DEPTH
    } else {
        0
    };
    let mut starts = roots.to_vec();
    for _ in 0..depth {
        let next = |id: NodeId| match nodes[id.index()] {
            Node::Leaf(_) => [id, id],
            Node::Test {
                below, at_least, ..
            } => [below, at_least],
        };
        starts = starts.into_iter().flat_map(next).collect();
    }
    let (table, places) = tabulate(program, part, &reach(nodes, &starts).0);
    let (answer, answers) = (table.answer, Interval::around(table.leaves.iter().copied()));
    let index = program.tables.len();
    program.tables.push(table);
    let mut walk = |root| {
        let mut start = head(program, root, depth, &places);
        if start.value().is_none() {
            start = program.outline("decision start", "Where to enter the table", None, start);
        }
        Term::bounded(Op::Walk(index, Box::new(start)), answer, answers, answers)
    };
    roots.iter().map(|&root| (root, walk(root))).collect()
}

/// The nodes under `roots`, and for every node how many edges and roots lead to it.
fn reach(nodes: &[Node], roots: &[NodeId]) -> (Vec<(NodeId, Node)>, Vec<u32>) {
    let mut uses = vec![0_u32; nodes.len()];
    for root in roots {
        uses[root.index()] += 1;
    }
    for (index, node) in nodes.iter().enumerate().rev() {
        if let (
            Node::Test {
                below, at_least, ..
            },
            1..,
        ) = (node, uses[index])
        {
            uses[below.index()] += 1;
            uses[at_least.index()] += 1;
        }
    }
    let used = (0..nodes.len()).filter(|&index| uses[index] > 0);
    (
        used.map(|index| (NodeId(index as u32), nodes[index]))
            .collect(),
        uses,
    )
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
fn head(program: &Program, id: NodeId, depth: u32, places: &BTreeMap<NodeId, u32>) -> Term {
    match program.machine.diagram.nodes[id.index()] {
        Node::Test {
            subject,
            threshold,
            below,
            at_least,
        } if depth > 0 => {
            let [below, at_least] =
                [below, at_least].map(|it| head(program, it, depth - 1, places));
            branch(program.read(subject), threshold, below, at_least)
        }
        _ => Term::constant(
            places[&id].into(),
            Kind::Int(program.tables[program.tables.len() - 1].index),
        ),
    }
}

fn branches(
    program: &mut Program,
    part: Part,
    used: &[(NodeId, Node)],
    uses: &[u32],
) -> BTreeMap<NodeId, Term> {
    let mut terms = BTreeMap::<NodeId, Term>::new();
    let mut shared = 0;
    for &(id, node) in used {
        let term = match node {
            Node::Leaf(value) if part == Part::Decision => Term::constant(value, Kind::Outcome),
            Node::Leaf(value) => Term::integer(value),
            Node::Test {
                subject,
                threshold,
                below,
                at_least,
            } => {
                let (below, at_least) = (terms[&below].clone(), terms[&at_least].clone());
                let term = branch(program.read(subject), threshold, below, at_least);
                if uses[id.index()] > 1 {
                    shared += 1;
                    let name = format!("{} part {shared}", part.name());
                    program.outline(&name, "A branch that several paths share", None, term)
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
    program: &Program,
    part: Part,
    used: &[(NodeId, Node)],
) -> (Table, BTreeMap<NodeId, u32>) {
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

    let all = &program.machine.diagram.nodes;
    let place = |id: NodeId| match all[id.index()] {
        Node::Leaf(value) => inner.len() as u32 + rank(&leaves, value),
        Node::Test { .. } => inner.partition_point(|node| node.0 < id) as u32,
    };
    let nodes: Vec<_> = (inner.iter())
        .map(|&(_, subject, threshold, below, at_least)| Row {
            subject: rank(&subjects, subject),
            threshold,
            below: place(below),
            at_least: place(at_least),
        })
        .collect();
    let threshold = Int::storing(Interval::around(nodes.iter().map(|row| row.threshold)));
    let reads: Vec<_> = subjects
        .iter()
        .map(|&subject| program.read(subject))
        .collect();
    let compared = reads
        .iter()
        .fold(threshold.range(), |range, read| range.join(read.range));
    let answer = match part {
        Part::Decision => Kind::Outcome,
        _ => Kind::Int(Int::storing(Interval::around(leaves.iter().copied()))),
    };
    let places = used.iter().map(|entry| (entry.0, place(entry.0))).collect();
    let table = Table {
        name: part.name(),
        subjects: reads
            .into_iter()
            .map(|it| it.to(Kind::Int(Int::storing(compared))))
            .collect(),
        subject: Int::indexing(subjects.len()),
        threshold,
        index: Int::indexing(nodes.len() + leaves.len()),
        answer,
        nodes,
        leaves,
    };
    (table, places)
}

/// Where `item` stands in `sorted`.
fn rank<T: Ord>(sorted: &[T], item: T) -> u32 {
    sorted.partition_point(|other| *other < item) as u32
}
