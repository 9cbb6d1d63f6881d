//! Compares the moves of a step. A set of moves is a condition on the position, the inputs, the level and
//! the choice.

use joulesmith_ir::support::ranking::Thrift;
use joulesmith_ir::{Choice, Request};

use crate::dd::{Dd, Pick};
use crate::solve::{Certificate, LOST, Rules, progress};
use crate::space::{Axis, Space};

/// Credits of more nodes than this are left to the shield, since each goal's wish would repeat them.
const INTRICATE: usize = 256;

/// Where a table has no move to give.
pub(super) const NONE: i64 = -1;

pub(super) struct Ranking<'a> {
    pub(super) rules: Rules<'a>,
    pub(super) credits: Dd,
    pub(super) choices: Vec<Choice>,
    pub(super) request: &'a Request<'a>,
    /// The place of the choice among the `choices`.
    place: Dd,
}

/// The safe moves under some rules, and which of them an idle controller likes.
pub(super) struct Menu<'a> {
    pub(super) space: &'a Space,
    choice_count: i64,
    pub(super) safe: Dd,
    /// The least is liked best. Its remainder by the number of choices is the choice's place.
    thrift: Dd,
}

impl<'a> Ranking<'a> {
    pub(super) fn new(
        rules: Rules<'a>,
        credits: Dd,
        choices: Vec<Choice>,
        request: &'a Request,
    ) -> Self {
        Self {
            place: rules.game.space.place_among(&choices),
            rules,
            credits,
            choices,
            request,
        }
    }

    pub(super) fn is_intricate(&self, credits: &Dd) -> bool {
        self.rules.game.space.size(credits) > INTRICATE
    }

    pub(super) fn menu(&self, rules: &Rules<'a>, credits: &Dd) -> Menu<'a> {
        let (game, space) = (rules.game, rules.game.space);
        let need = rules.need(&game.after(credits));
        let named = game.system.named_actions();
        let cost = |pick| space.map(&game.over_outcomes(&rules.energy, pick), |gain| !gain);
        let mut keys = Vec::from(Thrift::ORDER.map(|thrift| match thrift {
            Thrift::EatsSpare => space.zip(&need, credits, |need, credit| need > credit),
            Thrift::WorstCost => cost(Pick::LEAST),
            Thrift::BestCost => cost(Pick::GREATEST),
            Thrift::IsNamed => space.by_action(|action| space.leaf(named[action.index()])),
        }));
        keys.dedup();
        // Each key is one more digit, whose base is the number of its values.
        let thrift = keys.into_iter().reduce(|high, low| {
            let values = Vec::from_iter(space.values(&low));
            let digit = |low| values.partition_point(|&value| value < low) as i64;
            space.zip(&high, &low, |high, low| {
                high * values.len() as i64 + digit(low)
            })
        });
        let thrift = thrift.unwrap_or(space.undefined());
        let choice_count = self.choices.len() as i64;
        let place = space.replace(&self.place, LOST, 0);
        let thrift = space.zip(&thrift, &place, |key, place| key * choice_count + place);
        Menu {
            space,
            choice_count,
            safe: space.reaches(&need),
            thrift,
        }
    }

    /// The move of a controller that has no wishes, as twice its place, plus 1 if it is not the idle one.
    pub(super) fn decision(&self, ranks: &Certificate) -> Dd {
        let (game, space) = (self.rules.game, self.rules.game.space);
        let (menu, priority) = (self.menu(&self.rules, &self.credits), &game.steps.priority);
        let advances = game.over_outcomes(&progress(&self.rules, ranks, priority), Pick::ALL);
        let good = space.and(&menu.safe, &advances);
        // The greatest priority may be even because an assumption is not being met, which is no aim.
        let neutral = game.automaton.neutral.0.into();
        let idles = space.map(priority, |priority| {
            priority % 2 == 1 || priority == neutral
        });
        let good = menu.keep_least(&good, &game.over_outcomes(&idles, Pick::ALL));
        let leaf = |place: i64, idle| (place != NONE).then(|| 2 * place + i64::from(place != idle));
        space.try_zip(&menu.first(&good), &menu.first(&menu.safe), leaf)
    }

    /// `table` with no value where no play comes.
    pub(super) fn trimmed(&self, table: &Dd, credits: &Dd) -> Dd {
        let (game, space) = (self.rules.game, self.rules.game.space);
        let has_credit = space.reaches(credits);
        let fits = space.is_within(Axis::Level, (i64::MIN, self.rules.top));
        let levels = space.and(&has_credit, &fits);
        space.partial(&space.and(&levels, &game.steps.admissible), table)
    }
}

impl Menu<'_> {
    /// The least `key` of these `moves`.
    pub(super) fn least(&self, moves: &Dd, key: &Dd) -> Dd {
        let space = self.space;
        space.fold(&space.only(moves, key, LOST), &space.choice, Pick::LEAST)
    }

    /// Those of the `moves` that have it.
    pub(super) fn keep_least(&self, moves: &Dd, key: &Dd) -> Dd {
        if self.space.constant(key).is_some() {
            return moves.clone();
        }
        let is_least = self.space.zip(key, &self.least(moves, key), |a, b| a == b);
        self.space.and(moves, &is_least)
    }

    /// The place of the thriftiest of these `moves`.
    pub(super) fn first(&self, moves: &Dd) -> Dd {
        let count = self.choice_count;
        let place = |key| if key == LOST { NONE } else { key % count };
        self.space.map(&self.least(moves, &self.thrift), place)
    }
}
