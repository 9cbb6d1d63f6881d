//! The wish of a controller whose goals are too many to have an age each.
//!
//! The claims of a class form one chain, in which a goal with no claim passes the turn to the next. A
//! step enters it at the goal that the phase waits for, and goes round from there.

use std::collections::BTreeMap;

use joulesmith_ir::BinaryOp::{Add, Max, Rem};
use joulesmith_ir::formula::{binary, int, join, lookup};
use joulesmith_ir::support::automaton::{Automaton, Leaf};
use joulesmith_ir::support::compress::Emitter;
use joulesmith_ir::support::ranking::Class;
use joulesmith_ir::support::schedule::Schedule;
use joulesmith_ir::{Expr, Node, NodeId, Subject};

/// The leaves of the claims, for so many decisions at most.
#[derive(Clone, Copy)]
pub(super) struct Queue(pub(super) i64);

impl Queue {
    /// The greatest leaf wins. Each class leaves room for a claim from the phase on.
    pub(super) fn wants(self, class: Class, decision: i64) -> i64 {
        (2 * class as i64 + 1) * self.0 + decision
    }

    pub(super) fn yields(self) -> i64 {
        -self.0
    }

    /// The index of the decision that is wished for. `claims` has a root for each competitor.
    pub(super) fn wish(
        self,
        (automaton, schedule): (&Automaton, &Schedule),
        base: NodeId,
        claims: &[NodeId],
        emitter: &mut Emitter,
    ) -> Expr {
        let (end, firsts) = (emitter.leaf(self.yields()), firsts(automaton, schedule));
        let (Self(decisions), mut scores) = (self, vec![lookup(base)]);
        for class in Class::ALL {
            let own = self.wants(class, 0)..self.wants(class, decisions);
            let mut entries = vec![end; claims.len() + 1];
            for at in (0..claims.len()).rev() {
                let pass = |leaf| (!own.contains(&leaf)).then_some(entries[at + 1]);
                entries[at] = graft(emitter, claims[at], &pass, &mut BTreeMap::new());
            }
            if entries[0] == end {
                continue;
            }
            scores.push(lookup(entries[0]));
            if let Some(phase) = automaton.variable {
                let entries = Vec::from_iter(firsts.iter().map(|&at| entries[at]));
                let entry = search(emitter, Subject::Variable(phase), 0, &entries);
                scores.push(binary(Add, lookup(entry), int(decisions)));
            }
        }
        binary(Rem, join(Max, scores), int(decisions))
    }
}

/// For each phase, the competitor that it waits for.
fn firsts(automaton: &Automaton, schedule: &Schedule) -> Vec<usize> {
    let marks = (schedule.competitors.iter()).map(|rival| schedule.goals[rival.goals[0]].mark);
    let owners = BTreeMap::from_iter(marks.enumerate().filter_map(|(at, mark)| Some((mark?, at))));
    let owner = |(mark, _): &_| owners.get(mark).copied();
    let first = |leaf: &Leaf| leaf.exits.iter().find_map(owner).unwrap_or(0);
    automaton.leaves.iter().map(first).collect()
}

/// `root` with the node that `replace` gives in place of each leaf.
fn graft(
    emitter: &mut Emitter,
    root: NodeId,
    replace: &dyn Fn(i64) -> Option<NodeId>,
    done: &mut BTreeMap<NodeId, NodeId>,
) -> NodeId {
    let result = match emitter.node(root) {
        _ if done.contains_key(&root) => return done[&root],
        Node::Leaf(leaf) => replace(leaf).unwrap_or(root),
        Node::Test {
            subject,
            threshold,
            below,
            at_least,
        } => {
            let sides = [below, at_least].map(|side| graft(emitter, side, replace, done));
            fork(emitter, subject, threshold, sides)
        }
    };
    done.insert(root, result);
    result
}

/// The one of `nodes` at the value of `subject`, where they count from `first`.
fn search(emitter: &mut Emitter, subject: Subject, first: i64, nodes: &[NodeId]) -> NodeId {
    if let [only] = *nodes {
        return only;
    }
    let (lower, upper) = nodes.split_at(nodes.len() / 2);
    let middle = first + lower.len() as i64;
    let below = search(emitter, subject, first, lower);
    let at_least = search(emitter, subject, middle, upper);
    fork(emitter, subject, middle, [below, at_least])
}

fn fork(emitter: &mut Emitter, subject: Subject, threshold: i64, sides: [NodeId; 2]) -> NodeId {
    match sides[0] == sides[1] {
        true => sides[0],
        false => emitter.test(subject, threshold, sides),
    }
}
