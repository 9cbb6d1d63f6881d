//! The formulas by which a running controller picks among the claimants.
//!
//! A claim, its claimant's age and its outcome are packed into one number, so that the greatest is
//! the oldest claim of the highest class, and its low bits are the outcome.

use joulesmith_ir::BinaryOp::{Add, And, Eq, Gt, Max, Min, Mul, Or, Rem};
use joulesmith_ir::formula::{binary, branch, int, join, lookup, not};
use joulesmith_ir::{Chapter, Expr, NodeId, Reader, System, Type, VariableId};

use super::claimants::Roster;

/// An age stops here, unless the patience is greater. It fits one byte.
const YOUNG: u32 = u8::MAX as u32;
/// Goals that have both waited this long go by file order. It fits two bytes.
const OLD: u32 = u16::MAX as u32;

pub(crate) struct Arbiter<'a> {
    roster: &'a Roster<'a>,
    /// The greatest age.
    oldest: i64,
    /// A power of two above the index of every outcome.
    outcomes: i64,
}

/// The tables of one claimant.
pub(crate) struct Tables {
    pub(crate) claim: NodeId,
    pub(crate) resigns: Option<NodeId>,
}

impl<'a> Arbiter<'a> {
    pub(crate) fn new(roster: &'a Roster<'a>, patience: u32, outcomes: usize) -> Self {
        Self {
            roster,
            oldest: patience.clamp(YOUNG, OLD).into(),
            outcomes: outcomes.next_power_of_two() as i64,
        }
    }

    /// What one step of age adds.
    fn year(&self) -> i64 {
        self.roster.claimants.len() as i64 * self.outcomes
    }

    /// The leaf for a claimant that wants `outcome`. It is above the index of every outcome.
    pub(crate) fn wants(&self, claimant: usize, class: u8, outcome: i64) -> i64 {
        let precedence = (self.roster.claimants.len() - claimant) as i64;
        i64::from(class) * (self.oldest + 1) * self.year() + precedence * self.outcomes + outcome
    }

    /// The leaf for one that wants nothing. No age makes it positive.
    pub(crate) fn yields(&self) -> i64 {
        -(self.oldest + 1) * self.year()
    }

    /// The tables, for people to read.
    pub(crate) fn chapters(&self, base: NodeId, tables: &[Tables]) -> Vec<Chapter> {
        let chapters =
            std::iter::zip(&self.roster.claimants, tables).map(|(claimant, tables)| Chapter {
                goals: claimant
                    .goals
                    .iter()
                    .map(|&at| self.roster.ids[at])
                    .collect(),
                root: tables.claim,
                modulus: self.outcomes,
            });
        chapters.chain([Chapter::last(base)]).collect()
    }

    /// Adds the habits that count ages to `system`. Returns them, and the index of the outcome
    /// that is wished for.
    pub(crate) fn install(
        &self,
        system: &mut System,
        base: NodeId,
        tables: &[Tables],
    ) -> (Vec<VariableId>, Expr) {
        let (roster, reader) = (self.roster, Reader::new(&system.definitions));
        let (mut habits, mut scores) = (Vec::new(), vec![lookup(base)]);
        for (claimant, tables) in std::iter::zip(&roster.claimants, tables) {
            let score = |age| {
                binary(
                    Add,
                    lookup(tables.claim),
                    binary(Mul, age, int(self.year())),
                )
            };
            let Some(goal) = roster.undated(claimant) else {
                let waits = claimant
                    .goals
                    .iter()
                    .filter_map(|&at| roster.goals[at].waited.clone());
                scores.push(score(binary(
                    Min,
                    join(Max, waits.collect()),
                    int(self.oldest),
                )));
                continue;
            };
            let watch = roster.goals[goal];
            let name = format!("waited_{}", roster.ids[goal].0 + 1);
            let (habit, age) = system.remember(
                &name,
                Type::Int {
                    low: 0,
                    high: self.oldest,
                },
            );
            let was_owed = watch
                .owed
                .clone()
                .unwrap_or_else(|| binary(Gt, age.clone(), int(0)));
            let or_triggered = |trigger: Option<&Expr>| {
                join(
                    Or,
                    [&was_owed].into_iter().chain(trigger).cloned().collect(),
                )
            };
            let waits = binary(
                And,
                not(watch.wanted.clone()),
                or_triggered(watch.trigger.as_ref()),
            );
            let older = binary(Min, binary(Add, age.clone(), int(1)), int(self.oldest));
            let older = match tables.resigns {
                Some(root) => branch(binary(Eq, lookup(root), int(1)), int(1), older),
                None => older,
            };
            system
                .every_step
                .set
                .push((habit, branch(waits, older, int(0))));
            habits.push(habit);
            scores.push(match watch.owed {
                Some(_) => score(age),
                None => {
                    let foreseen = watch.trigger.as_ref().filter(|it| !reader.of(it).action);
                    branch(or_triggered(foreseen), score(age), int(0))
                }
            });
        }
        let wish = match scores[..] {
            [_] => lookup(base),
            _ => binary(Rem, join(Max, scores), int(self.outcomes)),
        };
        (habits, wish)
    }
}
