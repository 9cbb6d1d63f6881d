//! Proofs that positions are lost at every capacity.
//!
//! The optimistic game forgives a cycle that drains for ever, since its credits stop at the excess. So
//! each of the controller's own nodes looks for such cycles. It must be each: one under a priority of the
//! environment cannot be seen from above, if the controller can fill up on its way there.

use super::fixpoint::Frame;
use super::rules::WON;
use super::{LOST, Node, Rules, Solver};
use crate::dd::Dd;

impl Solver<'_> {
    /// The optimistic `credits` of a node, raised by all that can be shown to drain.
    pub(super) fn without_drains(&self, node: &Node, frame: &Frame, mut credits: Dd) -> Dd {
        let space = self.rules.game.space;
        while space.values(&credits).contains(&self.rules.excess) {
            let zone = self.draining(node, frame, &credits);
            let least = space.ite(&zone, &space.leaf(LOST), &credits);
            if least == credits || space.is_spent() {
                break;
            }
            credits = self.iterate(node, &frame.with_least(least), false);
        }
        credits
    }

    /// The greatest zone from all of which the environment can keep the play inside, and either win or
    /// bring the level below where it began. It can do that again and again, from any level.
    fn draining(&self, node: &Node, frame: &Frame, credits: &Dd) -> Dd {
        let (game, space, floor) = (self.rules.game, self.rules.game.space, self.rules.floor);
        let (free, lost) = (
            Rules::free(game),
            space.map(credits, |credit| credit == LOST),
        );
        let ways_out = space.map(&frame.exits, |need| if need == LOST { LOST } else { WON });
        let lost_in = |zone: &Dd| space.only(zone, &space.leaf(LOST), floor);
        let mut zone = space.zip(credits, &frame.most, |credit, most| {
            credit > floor && most == LOST
        });
        loop {
            loop {
                let inside = game.after(&space.map(&zone, |holds| holds * LOST));
                let stays = free.before(&space.or_else(&ways_out, &inside));
                let trap = space.or(&lost, &space.and(&zone, &space.holds(&stays)));
                if std::mem::replace(&mut zone, trap) == zone {
                    break;
                }
            }
            if zone == lost || space.is_spent() {
                return zone;
            }
            let leaving = space.only(&game.after(&zone), &space.undefined(), WON);
            let within = Frame {
                exits: space.or_else(&ways_out, &leaving),
                least: lost_in(&lost),
                most: lost_in(&zone),
            };
            let falling = space.map(&self.iterate(node, &within, false), |credit| credit > floor);
            if falling == zone {
                return zone;
            }
            zone = falling;
        }
    }
}
