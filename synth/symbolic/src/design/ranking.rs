//! Compares the moves of a step. A set of moves is a condition on the position, the inputs, the level and
//! the choice.

use joulesmith_ir::{Choice, Request};

use crate::dd::{Dd, Pick};
use crate::solve::{Certificate, LOST, Rules, progress};
use crate::space::Axis;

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
    ranking: &'a Ranking<'a>,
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

    pub(super) fn menu(&self, rules: &Rules, credits: &Dd) -> Menu<'_> {
        let (game, space) = (rules.game, rules.game.space);
        let need = rules.need(&game.after(credits));
        // Waiting that costs more than it brings the device nearer to safety ends on an empty battery.
        let eats_spare = space.zip(&need, credits, |need, credit| need > credit);
        let sure = game.over_outcomes(&rules.energy, Pick::LEAST);
        let gains = Vec::from_iter(space.values(&sure));
        let loss = space.map(&sure, |gain| {
            (gains.len() - gains.partition_point(|&it| it <= gain)) as i64
        });
        let named = game.system.named_actions();
        let keys = [
            (loss, gains.len()),
            (
                space.by_action(|action| space.leaf(named[action.index()])),
                2,
            ),
            (
                space.map(&self.place, |it| if it == LOST { 0 } else { it }),
                self.choices.len(),
            ),
        ];
        let thrift = keys.iter().fold(eats_spare, |high, (low, base)| {
            space.zip(&high, low, |high, low| high * *base as i64 + low)
        });
        Menu {
            ranking: self,
            safe: space.reaches(&need),
            thrift,
        }
    }

    /// The move of a controller that has no wishes, as twice its place, plus 1 if it is not the idle one.
    pub(super) fn decision(&self, ranks: &Certificate) -> Dd {
        let (game, space) = (self.rules.game, self.rules.game.space);
        let (menu, priority) = (self.menu(&self.rules, &self.credits), &game.steps.priority);
        let good = space.and(
            &menu.safe,
            &game.over_outcomes(&progress(&self.rules, ranks, priority), Pick::ALL),
        );
        // The greatest priority may be even because an assumption is not being met, which is no aim.
        let neutral = game.automaton.neutral.0.into();
        let idles = space.map(priority, |it| it % 2 == 1 || it == neutral);
        let good = menu.keep_least(&good, &game.over_outcomes(&idles, Pick::ALL));
        let leaf = |place: i64, idle| (place != NONE).then(|| 2 * place + i64::from(place != idle));
        space.try_zip(&menu.first(&good), &menu.first(&menu.safe), leaf)
    }

    /// `table` with no value where no play comes.
    pub(super) fn trimmed(&self, table: &Dd, credits: &Dd) -> Dd {
        let (game, space) = (self.rules.game, self.rules.game.space);
        let levels = space.and(
            &space.reaches(credits),
            &space.is_within(Axis::Level, (i64::MIN, self.rules.top)),
        );
        space.ite(
            &space.and(&levels, &game.steps.admissible),
            table,
            &space.undefined(),
        )
    }
}

impl Menu<'_> {
    /// The least `key` of these `moves`.
    pub(super) fn least(&self, moves: &Dd, key: &Dd) -> Dd {
        let space = self.ranking.rules.game.space;
        space.fold(&space.only(moves, key, LOST), &space.choice, Pick::LEAST)
    }

    /// Those of the `moves` that have it.
    pub(super) fn keep_least(&self, moves: &Dd, key: &Dd) -> Dd {
        let space = self.ranking.rules.game.space;
        match space.constant(key) {
            Some(_) => moves.clone(),
            None => space.and(
                moves,
                &space.zip(key, &self.least(moves, key), |own, least| own == least),
            ),
        }
    }

    /// The place of the thriftiest of these `moves`.
    pub(super) fn first(&self, moves: &Dd) -> Dd {
        let count = self.ranking.choices.len() as i64;
        let place = |key| if key == LOST { NONE } else { key % count };
        self.ranking
            .rules
            .game
            .space
            .map(&self.least(moves, &self.thrift), place)
    }
}
