//! The wish of a controller whose goals are too many to have an age each.
//!
//! The claims of a class form one chain, in which a goal with no claim passes the turn to the next. A
//! step enters it at the goal that the phase waits for, and goes round from there.

use std::collections::BTreeMap;

use joulesmith_ir::BinaryOp::{Add, Max, Rem};
use joulesmith_ir::formula::{binary, int, join, lookup};
use joulesmith_ir::support::compress::Emitter;
use joulesmith_ir::{Expr, Node, NodeId, Subject};

use super::claims::{Class, Wishes};
use crate::game::Game;

/// The leaves of the claims, for so many outcomes at most.
#[derive(Clone, Copy)]
pub(super) struct Queue {
    pub(super) outcomes: i64,
}

impl Queue {
    /// The greatest leaf wins. Each class leaves room for a claim from the phase on.
    pub(super) fn wants(self, class: Class, outcome: i64) -> i64 {
        (2 * class as i64 + 1) * self.outcomes + outcome
    }

    pub(super) fn yields(self) -> i64 {
        -self.outcomes
    }

    /// The index of the outcome that is wished for. `claims` has a root for each competitor.
    pub(super) fn wish(
        self,
        game: Game,
        wishes: &Wishes,
        base: NodeId,
        claims: &[NodeId],
        emitter: &mut Emitter,
    ) -> Expr {
        let (end, mut scores) = (
            emitter.intern(Node::Leaf(self.yields())),
            vec![lookup(base)],
        );
        let firsts = firsts(game, wishes);
        for class in Class::ALL {
            let (mut entries, own) = (
                vec![end; claims.len() + 1],
                self.wants(class, 0)..self.wants(class, self.outcomes),
            );
            for at in (0..claims.len()).rev() {
                let pass = |leaf| (!own.contains(&leaf)).then_some(entries[at + 1]);
                entries[at] = graft(emitter, claims[at], &pass, &mut BTreeMap::new());
            }
            if entries[0] == end {
                continue;
            }
            scores.push(lookup(entries[0]));
            if let Some(phase) = game.automaton.variable {
                let entries = Vec::from_iter(firsts.iter().map(|&at| entries[at]));
                let entry = search(emitter, Subject::Variable(phase), 0, &entries);
                scores.push(binary(Add, lookup(entry), int(self.outcomes)));
            }
        }
        binary(Rem, join(Max, scores), int(self.outcomes))
    }
}

/// For each phase, the competitor that it waits for.
fn firsts(game: Game, wishes: &Wishes) -> Vec<usize> {
    let marks = wishes
        .schedule
        .competitors
        .iter()
        .map(|it| wishes.schedule.goals[it.goals[0]].mark);
    let owners = BTreeMap::from_iter(marks.enumerate().filter_map(|(at, mark)| Some((mark?, at))));
    let leaves = game.automaton.leaves.iter();
    leaves
        .map(|leaf| {
            leaf.exits
                .iter()
                .find_map(|it| owners.get(&it.0).copied())
                .unwrap_or(0)
        })
        .collect()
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
            let [below, at_least] = [below, at_least].map(|it| graft(emitter, it, replace, done));
            fork(emitter, subject, threshold, [below, at_least])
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
    let sides = [
        search(emitter, subject, first, lower),
        search(emitter, subject, middle, upper),
    ];
    fork(emitter, subject, middle, sides)
}

fn fork(
    emitter: &mut Emitter,
    subject: Subject,
    threshold: i64,
    [below, at_least]: [NodeId; 2],
) -> NodeId {
    match below == at_least {
        true => below,
        false => emitter.intern(Node::Test {
            subject,
            threshold,
            below,
            at_least,
        }),
    }
}
