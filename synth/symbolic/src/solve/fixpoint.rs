//! The fixed point of one node of the tree.

use joulesmith_games::Player;

use super::{LOST, Node, Rules};
use crate::dd::Dd;

/// What the nodes above have settled.
#[derive(Clone)]
pub(super) struct Frame {
    /// What a step that leaves the node must leave. It has no value for the others.
    pub(super) exits: Dd,
    /// Below these levels the node's game is lost, and from those up it is won.
    pub(super) least: Dd,
    pub(super) most: Dd,
}

impl Frame {
    pub(super) fn with_least(&self, least: Dd) -> Self {
        let mut frame = self.clone();
        *frame.bound(Player::Controller) = least;
        frame
    }

    /// The levels that the fixed points of the priorities that `player` wins start from.
    pub(super) fn bound(&mut self, player: Player) -> &mut Dd {
        match player {
            Player::Controller => &mut self.least,
            _ => &mut self.most,
        }
    }
}

pub(crate) struct Solver<'a> {
    pub(crate) rules: &'a Rules<'a>,
    /// If there is one, the solver stops once this point is lost, and only that is then right.
    pub(crate) watched: Option<Vec<i64>>,
}

impl<'a> Solver<'a> {
    pub(crate) fn new(rules: &'a Rules<'a>) -> Self {
        Self {
            rules,
            watched: None,
        }
    }

    /// The frame of the whole game.
    pub(super) fn frame(&self) -> Frame {
        let space = self.rules.game.space;
        Frame {
            exits: space.undefined(),
            least: space.leaf(self.rules.floor),
            most: space.leaf(LOST),
        }
    }

    pub(crate) fn credits(&self, tree: &Node) -> Dd {
        self.credits_in(tree, &self.frame())
    }

    /// Safety comes first, which gives every other fixed point a better start.
    pub(super) fn credits_in(&self, tree: &Node, frame: &Frame) -> Dd {
        let safety = Node::uniform(self.rules.game, Default::default());
        let least = self.settle(&safety, frame, true);
        if tree.children.is_empty() && tree.priority.winner() == Player::Controller
            || self.has_lost(&least)
        {
            return least;
        }
        self.settle(tree, &frame.with_least(least), true)
    }

    fn has_lost(&self, credits: &Dd) -> bool {
        let space = self.rules.game.space;
        (self.watched.as_ref()).is_some_and(|point| space.at(credits, point) == Some(LOST))
    }

    pub(super) fn value(&self, node: &Node, frame: &Frame) -> Dd {
        self.settle(node, frame, false)
    }

    fn settle(&self, node: &Node, frame: &Frame, is_root: bool) -> Dd {
        let value = self.iterate(node, frame, is_root);
        match self.rules.excess != LOST && node.priority.winner() == Player::Controller {
            true => self.without_drains(node, frame, value),
            false => value,
        }
    }

    /// The controller must win in every child of its own nodes, and in some child of the others.
    pub(super) fn iterate(&self, node: &Node, frame: &Frame, is_root: bool) -> Dd {
        let (game, winner) = (self.rules.game, node.priority.winner());
        let (mut frame, mut calm, mut after) = (frame.clone(), 0, None);
        for turn in (0..node.turns()).cycle() {
            let next = after.get_or_insert_with(|| game.after(frame.bound(winner)));
            let solve = |child: &_, frame: &_| self.value(child, frame);
            let new = self.turn(node, turn, &frame, next, solve);
            let old = frame.bound(winner);
            calm = if new == *old { calm + 1 } else { 0 };
            let gives_up = is_root && winner == Player::Controller && self.has_lost(&new);
            if calm == node.turns() || gives_up || game.space.is_spent() {
                return new;
            }
            if calm == 0 {
                (*old, after) = (new, None);
            }
        }
        unreachable!("a node has a turn")
    }

    /// The levels that win in one child, where a step that leaves it must leave `next`.
    pub(super) fn turn(
        &self,
        node: &Node,
        turn: usize,
        frame: &Frame,
        next: &Dd,
        solve: impl FnOnce(&Node, &Frame) -> Dd,
    ) -> Dd {
        let (rules, space) = (self.rules, self.rules.game.space);
        let Some((leaves, child)) = node.children.get(turn) else {
            let levels = rules.before(&space.or_else(&frame.exits, next));
            let levels = space.meet(&levels, &frame.least, rules.greatest());
            return space.meet(&levels, &frame.most, rules.least());
        };
        let mut frame = frame.clone();
        frame.exits = space.or_else(&frame.exits, &space.partial(leaves, next));
        solve(child, &frame)
    }
}
