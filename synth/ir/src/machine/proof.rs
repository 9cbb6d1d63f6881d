//! Proves that a machine's routines keep the rule that the engines' checkers show to win: a wish is
//! granted just if it is allowed, leaves the next credit, and each overdue wait is [`tolerating`].
//!
//! Statements can only compare, so a few values stand for all, and every combination of them is run.
//! One outcome and one wait at a time are enough, since a block hands nothing on but a refusal.

use joulesmith_games::{Player, Priority};

use super::control::{Attempt, Call, Facts, Pick, Routine};
use super::program::{Entries, Machine};
use super::step::tolerating;
use super::value::Halt;
use crate::{FunctionId, Ranks, VariableId, Wait};

/// The rank before the step.
const RANK: i64 = 1;

/// What the functions answer in one case.
#[derive(Clone, Copy)]
struct Answers<'a> {
    entries: &'a Entries,
    wait: Option<Wait<FunctionId>>,
    count: u32,
    priority: Priority,
    next_rank: i64,
    is_offered: bool,
    is_allowed: bool,
    leaves_credit: bool,
    leaves_spare: bool,
    /// Whether the outcomes are known, or there are none.
    has_outcomes: bool,
}

/// A level that the step leaves, or else one that it does not.
fn needed(is_left: bool) -> i64 {
    if is_left { 0 } else { -1 }
}

impl Facts for Answers<'_> {
    type Next = ();

    fn count(&self, _: VariableId) -> i64 {
        self.count.into()
    }

    fn value(&mut self, function: FunctionId) -> Result<i64, Halt> {
        let rank = self.wait.and_then(|wait| Some(wait.ranks?.rank));
        match Some(function) {
            asked if asked == self.entries.offered => Ok(self.is_offered.into()),
            _ if !self.has_outcomes => Err(Halt::Undefined),
            asked if asked == self.entries.allowed => Ok(self.is_allowed.into()),
            asked if asked == self.entries.priority => Ok(self.priority.0.into()),
            asked if asked == rank => Ok(RANK),
            _ => Err(Halt::Undefined),
        }
    }

    fn next(&mut self) -> Result<(), Halt> {
        self.has_outcomes.then_some(()).ok_or(Halt::Undefined)
    }

    fn next_value(&mut self, (): &mut (), function: FunctionId) -> Result<i64, Halt> {
        match self.wait.and_then(|wait| wait.ranks) {
            _ if function == self.entries.credit => Ok(needed(self.leaves_credit)),
            Some(ranks) if function == ranks.spare => Ok(needed(self.leaves_spare)),
            Some(ranks) if function == ranks.rank => Ok(self.next_rank),
            _ => Err(Halt::Undefined),
        }
    }

    fn leaves(&mut self, (): &(), needed: i64) -> bool {
        needed >= 0
    }

    fn whatever_follows(
        &mut self,
        mut test: impl FnMut(&mut Self) -> Result<bool, Halt>,
    ) -> Result<bool, Halt> {
        match std::mem::replace(&mut self.has_outcomes, true) {
            true => Err(Halt::Undefined),
            false => test(self).inspect(|_| self.has_outcomes = false),
        }
    }
}

impl Answers<'_> {
    /// Whether each routine that the machine needs does what the rule says.
    fn are_followed(self, index: usize, patience: u32) -> bool {
        let (entries, mut next_count) = (self.entries, self.count);
        let observes = entries.offered.is_some();
        let is_safe = (self.is_offered || !observes) && self.is_allowed && self.leaves_credit;
        let mut is_tolerated = true;
        if let Some(wait) = self.wait {
            let spare = needed(self.leaves_spare);
            let ranks = [RANK, self.next_rank].map(|rank| Ranks { rank, spare });
            let ranks = wait.ranks.map(|_| ranks);
            is_tolerated = self.count < patience
                || tolerating(wait.priority, self.priority, 0, ranks).is_some();
            if self.priority == wait.priority {
                next_count = self.count.saturating_add(1).min(patience);
            } else if self.priority < wait.priority && self.priority.winner() == Player::Controller
            {
                next_count = 0;
            }
        }
        let agrees = |routine, passes: bool, count: u32| {
            let (mut call, mut facts) = (Call::new(entries, routine), self);
            call.only_wait = Some(index);
            facts.has_outcomes = !observes || routine < Routine::Safe;
            let verdict = call.run(&mut facts);
            let set = call.counts.last().map(|&(_, set)| set);
            verdict == Ok(passes) && set.unwrap_or(self.count.into()) == count.into()
        };
        (self.wait.is_none() || agrees(Routine::Count, true, next_count))
            && (!observes || agrees(Routine::Pays, self.leaves_credit, self.count))
            && (entries.allowed.is_none() || agrees(Routine::Safe, is_safe, self.count))
            && (entries.shield.is_none()
                || agrees(Routine::Grant, is_safe && is_tolerated, self.count))
    }
}

/// Whether the routines keep the rule in every case.
pub(crate) fn routines_are_right(entries: &Entries) -> bool {
    let patience = entries.shield.as_ref().map_or(0, |shield| shield.patience);
    (0..entries.waits().len().max(1)).all(|index| {
        let wait = entries.waits().get(index).copied();
        let odd = wait.map_or(0, |wait| wait.priority.0);
        // Both parities on both sides of the wait's priority.
        let mut priorities = odd.saturating_sub(2)..=odd.saturating_add(2);
        priorities.all(|priority| {
            let counts = [0, patience.saturating_sub(1), patience].into_iter();
            let mut pairs = counts.flat_map(|count| [-1, 0, 1].map(|rise| (count, RANK + rise)));
            pairs.all(|(count, next_rank)| {
                (0..16).all(|bits| {
                    let answers = Answers {
                        entries,
                        wait,
                        count,
                        priority: Priority(priority),
                        next_rank,
                        is_offered: bits & 1 != 0,
                        is_allowed: bits & 2 != 0,
                        leaves_credit: bits & 4 != 0,
                        leaves_spare: bits & 8 != 0,
                        has_outcomes: false,
                    };
                    answers.are_followed(index, patience)
                })
            })
        })
    })
}

/// Whether a step takes only what the shield grants or else the decision, and the fallback says that
/// the guarantees stand only of a safe action, and gives up only if it has tried every one.
pub(crate) fn attempts_are_right(machine: &Machine) -> bool {
    let (entries, attempts) = (&machine.entries, &machine.entries.attempts);
    let pass =
        |attempts: &[Attempt], test| attempts.iter().all(|attempt| attempt.test == Some(test));
    let end_with = |attempts: &[Attempt], test, pick| {
        let parts = attempts.split_last();
        parts.is_some_and(|(&last, rest)| last == Attempt { pick, test: None } && pass(rest, test))
    };
    let tries = |attempts: &[Attempt], pick| attempts.iter().any(|attempt| attempt.pick == pick);
    let (decide, wish) = (
        Pick::Function(entries.decide),
        entries.wish.map(Pick::Function),
    );
    end_with(&attempts.step, Routine::Grant, decide)
        && wish.is_none_or(|wish| tries(&attempts.step, wish))
        && pass(&attempts.step_with, Routine::Grant)
        && tries(&attempts.step_with, Pick::Wish) == entries.shield.is_some()
        && machine.fallback.is_none_or(|fallback| {
            let last_resort = Pick::Decision(fallback.decision);
            tries(&attempts.fallback, wish.unwrap_or(decide))
                && end_with(&attempts.fallback, Routine::Safe, last_resort)
                && tries(&attempts.fallback, Pick::Thriftiest(fallback.choices))
        })
}
