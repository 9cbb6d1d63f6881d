//! Lowers decision diagrams: a small one to branches, which run faster, and a large one to a
//! table, which takes three indices a node.

use std::collections::{BTreeMap, BTreeSet};

use joulesmith_ir::{BinaryOp, Node, NodeId, Subject};

use super::{Int, Interval, Kind, Op, Program, Term};

/// A diagram as arrays. Nodes are numbered from 0, and the leaves on from the last node.
#[derive(Debug)]
pub(crate) struct Table {
    pub name: &'static str,
    /// What the tests compare, all of one kind.
    pub subjects: Vec<Term>,
    /// A test, where to go below its threshold, and where to go otherwise.
    pub nodes: Vec<[u32; 3]>,
    /// A subject and a threshold.
    pub tests: Vec<(u32, i64)>,
    pub leaves: Vec<i64>,
    pub index: Int,
    pub threshold: Int,
    pub answer: Kind,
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
                let tag = Int::storing(Interval::new(0, actions.len() as u64)).bytes();
                tag + params.max().unwrap_or(0) + 1
            }
            kind => kind.storage().bytes(),
        };
        let test = 2 * self.index.bytes().max(self.threshold.bytes());
        self.nodes.len() * 3 * self.index.bytes()
            + self.tests.len() * test
            + self.leaves.len() * leaf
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

/// A term for the leaf that each of `roots` reaches.
pub(super) fn lower(program: &mut Program, part: Part, roots: &[NodeId]) -> BTreeMap<NodeId, Term> {
    let nodes = &program.machine.diagram.nodes;
    let mut uses = vec![0_u32; nodes.len()];
    for root in roots {
        uses[root.index()] += 1;
    }
    let mut tests = 0;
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
            tests += 1;
        }
    }
    let used = (0..nodes.len()).filter(|&index| uses[index] > 0);
    let used: Vec<_> = used
        .map(|index| (NodeId(index as u32), nodes[index]))
        .collect();
    if tests <= part.most_branches() {
        branches(program, part, &used, &uses)
    } else {
        tabulate(program, part, &used, roots)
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
                let subject = program.read(subject);
                let term = if subject.kind == Kind::Bool && threshold == 1 {
                    subject.choose(at_least, below)
                } else {
                    subject
                        .binary(BinaryOp::Lt, Term::integer(threshold))
                        .choose(below, at_least)
                };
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

fn tabulate(
    program: &mut Program,
    part: Part,
    used: &[(NodeId, Node)],
    roots: &[NodeId],
) -> BTreeMap<NodeId, Term> {
    let (mut tests, mut leaves) = (BTreeSet::new(), BTreeSet::new());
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
                tests.insert((subject, threshold));
                inner.push((id, (subject, threshold), below, at_least));
            }
        }
    }
    let (tests, leaves) = (Vec::from_iter(tests), Vec::from_iter(leaves));
    let mut subjects: Vec<Subject> = tests.iter().map(|test| test.0).collect();
    subjects.dedup();

    let all = &program.machine.diagram.nodes;
    let place = |id: NodeId| match all[id.index()] {
        Node::Leaf(value) => inner.len() as u32 + rank(&leaves, value),
        Node::Test { .. } => inner.partition_point(|node| node.0 < id) as u32,
    };
    let thresholds = Interval::around(tests.iter().map(|test| test.1));
    let threshold = Int::storing(thresholds);
    let reads: Vec<_> = subjects
        .iter()
        .map(|&subject| program.read(subject))
        .collect();
    let compared = reads
        .iter()
        .fold(threshold.range(), |range, read| range.join(read.range));
    let answers = Interval::around(leaves.iter().copied());
    let answer = match part {
        Part::Decision => Kind::Outcome,
        _ => Kind::Int(Int::storing(answers)),
    };
    let table = program.tables.len();
    let walk = |root| {
        Term::bounded(
            Op::Walk {
                table,
                root: place(root),
            },
            answer,
            answers,
            answers,
        )
    };
    let terms = roots.iter().map(|&root| (root, walk(root))).collect();
    let row = |&(_, test, below, at_least)| [rank(&tests, test), place(below), place(at_least)];
    program.tables.push(Table {
        name: part.name(),
        subjects: reads
            .into_iter()
            .map(|it| it.to(Kind::Int(Int::computing(compared))))
            .collect(),
        nodes: inner.iter().map(row).collect(),
        tests: tests
            .iter()
            .map(|test| (rank(&subjects, test.0), test.1))
            .collect(),
        index: Int::storing(Interval::new(0, (inner.len() + leaves.len() - 1) as u64)),
        leaves,
        threshold,
        answer,
    });
    terms
}

/// Where `item` stands in `sorted`.
fn rank<T: Ord>(sorted: &[T], item: T) -> u32 {
    sorted.partition_point(|other| *other < item) as u32
}
