//! Batteries that are vast, or have no limit.
//!
//! Iteration creeps round a draining cycle one lap at a time, up to the capacity. So a small capacity is
//! tried first. Its credits are too high, if anything. Those of the *optimistic* game, in which a level
//! above it never falls again, are too low. Where the two agree, they hold for every larger capacity.
//! Between tries, positions that drain at any capacity are proven lost.

use super::fixpoint::Frame;
use super::rules::WON;
use super::{LOST, Node, Rules, Solver};
use crate::arena::Arena;
use crate::dd::Dd;
use crate::space::Axis;

/// A capacity is vast if it holds more than so many of the largest steps.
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
pub(crate) fn solve(arena: Arena, tree: &Node, top: i64, watched: Option<Vec<i64>>) -> Solution {
    let mut bracket = Bracket::new(arena, tree, watched);
    let room = |rules: &Rules| rules.top - rules.floor;
    if (top - bracket.rules.floor) / VAST > room(&bracket.rules) {
        while room(&bracket.rules) < (top - bracket.rules.floor) / GROWTH {
            if let Some(credits) = bracket.settle() {
                return Solution {
                    credits,
                    top: bracket.rules.top,
                };
            }
        }
    }
    bracket.rules.top = top;
    Solution {
        credits: bracket.solve(&bracket.rules, None),
        top,
    }
}

/// The least level that wins at the start with no capacity.
pub(crate) fn credit_without_limit(arena: Arena, tree: &Node) -> Option<i64> {
    let (mut bracket, start) = (
        Bracket::new(arena, tree, Some(arena.start())),
        arena.start(),
    );
    let credits = std::iter::repeat_with(|| bracket.settle())
        .flatten()
        .next()?;
    arena.space.at(&credits, &start).filter(|&it| it != LOST)
}

impl<'a> Bracket<'a> {
    fn new(arena: Arena<'a>, tree: &'a Node, watched: Option<Vec<i64>>) -> Self {
        let mut rules = Rules::new(arena, 0);
        let largest = arena
            .space
            .values(&rules.energy)
            .into_iter()
            .map(i64::saturating_abs)
            .max();
        rules.top = rules
            .floor
            .saturating_add(largest.unwrap_or(0).max(1))
            .min(LOST - 2);
        Self {
            rules,
            tree,
            lost: arena.space.leaf(false),
            watched,
        }
    }

    /// With a `zone`, the controller wins at once by leaving it.
    fn solve(&self, rules: &Rules, zone: Option<&Dd>) -> Dd {
        let (arena, space) = (rules.arena, rules.arena.space);
        // The proof of a drain reads these credits everywhere.
        let watched = self.watched.clone().filter(|_| rules.excess == LOST);
        let solver = Solver { rules, watched };
        let least = space.only(&self.lost, &space.leaf(LOST), rules.floor);
        let exits = zone.map_or(space.undefined(), |it| {
            space.only(&arena.after(it), &space.undefined(), WON)
        });
        solver.credits_in(
            self.tree,
            &Frame {
                least,
                exits,
                ..solver.frame()
            },
        )
    }

    /// The credits for every capacity from the present one up, or else moves on to a larger one.
    fn settle(&mut self) -> Option<Dd> {
        let (space, floor) = (self.rules.arena.space, self.rules.floor);
        let agree = |a: &Dd, b: &Dd| match &self.watched {
            Some(point) => space.at(a, point) == space.at(b, point),
            None => a == b,
        };
        let upper = self.solve(&self.rules, None);
        if agree(&upper, &space.leaf(floor)) {
            return Some(upper);
        }
        let mut optimistic = self.rules.clone();
        optimistic.excess = optimistic.top + 1;
        let lower = self.solve(&optimistic, None);
        if agree(&upper, &lower) {
            return Some(upper);
        }
        self.lost = self.draining(&optimistic, lower);
        let room = (self.rules.top - floor).saturating_mul(GROWTH);
        if self.rules.top == LOST - 2 {
            return Some(space.refuse(space.rank(Axis::Level)));
        }
        self.rules.top = floor.saturating_add(room).min(LOST - 2);
        None
    }

    /// The greatest zone from all of which the environment can keep the play inside, and either win or
    /// bring the level below where it began. It can do that again and again, from any level.
    fn draining(&self, optimistic: &Rules, mut credits: Dd) -> Dd {
        let (arena, space) = (optimistic.arena, optimistic.arena.space);
        let (free, mut zone) = (Rules::free(arena), space.leaf(true));
        loop {
            let mut trap = space.and(&zone, &space.map(&credits, |it| it > optimistic.floor));
            if trap == zone {
                return zone;
            }
            loop {
                let stays = free.before(&arena.after(&space.map(&trap, |it| it * LOST)));
                let narrower = space.or(&self.lost, &space.and(&trap, &space.holds(&stays)));
                if std::mem::replace(&mut trap, narrower) == trap {
                    break;
                }
            }
            if trap == self.lost || space.is_spent() {
                return trap;
            }
            (credits, zone) = (self.solve(optimistic, Some(&trap)), trap);
        }
    }
}
