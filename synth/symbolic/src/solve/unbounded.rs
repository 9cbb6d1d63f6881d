//! Batteries that are vast, or have no limit.
//!
//! Iteration creeps round a draining cycle one lap at a time, up to the capacity. So a small capacity is
//! tried first. Its credits are too high, if anything. Those of the *optimistic* game, in which a level
//! above it never falls again, are too low. Where the two agree, they hold for every larger capacity.
//! What the optimistic game loses, [drains](super::drain) included, is lost in the next try too.

use super::{LOST, Node, Rules, Solver};
use crate::dd::Dd;
use crate::game::Game;
use crate::space::Axis;

/// A capacity is vast if it holds more than so many of the smallest steps.
const VAST: i64 = 1 << 10;
/// Each try has this many times the room of the one before.
const GROWTH: i64 = 4;

#[derive(Clone)]
pub(crate) struct Solution {
    pub(crate) credits: Dd,
    /// A capacity that has these credits too. It may be below the one that was asked for.
    pub(crate) top: i64,
}

struct Bracket<'a> {
    rules: Rules<'a>,
    tree: &'a Node,
    /// The positions that are known to be lost at every capacity.
    lost: Dd,
    watched: Option<Vec<i64>>,
}

/// The credits for a battery that holds `top`. With a `watched` point, only those there are right.
pub(crate) fn solve(game: Game, tree: &Node, top: i64, watched: Option<Vec<i64>>) -> Solution {
    let mut bracket = Bracket::new(game, tree, watched);
    let room = |rules: &Rules| rules.top - rules.floor;
    if (top - bracket.rules.floor) / VAST > room(&bracket.rules) {
        while room(&bracket.rules) < (top - bracket.rules.floor) / GROWTH {
            if let Some(credits) = bracket.settle() {
                let top = bracket.rules.top;
                return Solution { credits, top };
            }
        }
    }
    bracket.rules.top = top;
    let credits = bracket.solve(&bracket.rules);
    Solution { credits, top }
}

/// The least level that wins at the start with no capacity.
pub(crate) fn credit_without_limit(game: Game, tree: &Node) -> Option<i64> {
    let mut bracket = Bracket::new(game, tree, Some(game.start()));
    let credits = std::iter::repeat(()).find_map(|()| bracket.settle())?;
    (game.space.at(&credits, &game.start())).filter(|&credit| credit != LOST)
}

impl<'a> Bracket<'a> {
    fn new(game: Game<'a>, tree: &'a Node, watched: Option<Vec<i64>>) -> Self {
        let mut rules = Rules::new(game, 0);
        let steps = game.space.values(&rules.energy).into_iter();
        let smallest = steps
            .map(i64::saturating_abs)
            .filter(|&step| step > 0)
            .min();
        rules.top = (rules.floor.saturating_add(smallest.unwrap_or(1))).min(LOST - 2);
        Self {
            rules,
            tree,
            lost: game.space.leaf(false),
            watched,
        }
    }

    fn solve(&self, rules: &Rules) -> Dd {
        let space = rules.game.space;
        // The next try reads the optimistic credits everywhere.
        let watched = self.watched.clone().filter(|_| rules.excess == LOST);
        let solver = Solver { rules, watched };
        let least = space.only(&self.lost, &space.leaf(LOST), rules.floor);
        solver.credits_in(self.tree, &solver.frame().with_least(least))
    }

    /// The credits for every capacity from the present one up, or else moves on to a larger one.
    fn settle(&mut self) -> Option<Dd> {
        let (space, floor) = (self.rules.game.space, self.rules.floor);
        let agree = |a: &Dd, b: &Dd| match &self.watched {
            Some(point) => space.at(a, point) == space.at(b, point),
            None => a == b,
        };
        let upper = self.solve(&self.rules);
        if agree(&upper, &space.leaf(floor)) {
            return Some(upper);
        }
        let mut optimistic = self.rules.clone();
        optimistic.excess = optimistic.top + 1;
        let lower = self.solve(&optimistic);
        if agree(&upper, &lower) {
            return Some(upper);
        }
        self.lost = space.map(&lower, |credit| credit == LOST);
        let room = (self.rules.top - floor).saturating_mul(GROWTH);
        if self.rules.top == LOST - 2 {
            return Some(space.refuse(space.depth(Axis::Level)));
        }
        self.rules.top = floor.saturating_add(room).min(LOST - 2);
        None
    }
}
