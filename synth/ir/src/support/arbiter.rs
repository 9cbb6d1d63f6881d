//! The formulas by which a running controller picks among the competitors.
//!
//! A claim, its competitor's age and its decision are packed into one number, so that the greatest is
//! the oldest claim of the highest class, and its low bits are the decision.
//!
//! An age counts steps only up to the *horizon*, the longest that a rival with a deadline can have
//! waited. From there on it is a place in the queue, so it stays small however long a goal waits.

use crate::BinaryOp::{Add, And, Eq, Gt, Max, Min, Mul, Or, Rem};
use crate::formula::{binary, branch, int, join, lookup, not};
use crate::{Draft, Expr, NodeId, Reader, Section, Type, Urge, VariableId};

use super::ranking::Class;
use super::schedule::{Competitor, Schedule};

/// The furthest horizon. With it an age still fits two bytes.
const FURTHEST: i64 = i16::MAX as i64;

pub struct Arbiter<'a> {
    schedule: &'a Schedule<'a>,
    /// For each competitor.
    horizons: Vec<i64>,
    /// No age is greater.
    oldest: i64,
    /// A power of two above the index of every decision.
    pub decisions: i64,
}

/// The tables of one competitor.
pub struct Tables {
    pub claim: NodeId,
    pub resigns: Option<NodeId>,
}

impl<'a> Arbiter<'a> {
    pub fn new(schedule: &'a Schedule<'a>, decisions: usize) -> Self {
        let horizon = |competitor: &Competitor| {
            let rivals =
                (schedule.competitors.iter()).filter(|rival| rival.urge == competitor.urge);
            let goals = rivals.flat_map(|rival| &rival.goals);
            let longest = goals.map(|&goal| schedule.deadlines[goal]).max();
            longest.unwrap_or(0).saturating_add(1).min(FURTHEST)
        };
        let horizons: Vec<_> = schedule.competitors.iter().map(horizon).collect();
        Self {
            schedule,
            oldest: horizons.iter().max().unwrap_or(&0) + horizons.len() as i64,
            horizons,
            decisions: decisions.next_power_of_two() as i64,
        }
    }

    /// What one step of age adds.
    fn per_step(&self) -> i64 {
        self.schedule.competitors.len() as i64 * self.decisions
    }

    /// The leaf for a competitor that wants `decision`. It is above the index of every decision.
    pub fn wants(&self, competitor: usize, class: Class, decision: i64) -> i64 {
        let competitors = &self.schedule.competitors;
        // Founding goals come first, and without any their class needs no number.
        let is_moved_down = class > Class::Founding && competitors[0].urge != Urge::Founding;
        let class = class as i64 - i64::from(is_moved_down);
        let precedence = (competitors.len() - competitor) as i64;
        class * (self.oldest + 1) * self.per_step() + precedence * self.decisions + decision
    }

    /// The leaf for one that wants nothing. No age makes it positive.
    pub fn yields(&self) -> i64 {
        -(self.oldest + 1) * self.per_step()
    }

    /// The tables, for people to read.
    pub fn sections(&self, base: NodeId, tables: &[Tables]) -> Vec<Section> {
        let id = |&goal: &usize| self.schedule.ids[goal];
        let section = |(competitor, tables): (&Competitor, &Tables)| Section {
            goals: competitor.goals.iter().map(id).collect(),
            root: tables.claim,
            modulus: self.decisions,
        };
        let sections = std::iter::zip(&self.schedule.competitors, tables).map(section);
        sections.chain([Section::last(base)]).collect()
    }

    /// Gives `draft` its wish, and the variables that count ages. Returns those.
    pub fn install(&self, draft: &mut Draft, base: NodeId, tables: &[Tables]) -> Vec<VariableId> {
        let (schedule, system) = (self.schedule, &mut draft.system);
        let reader = Reader::new(&system.signature, &system.definitions);
        let (mut waiters, mut scores) = (Vec::new(), vec![lookup(base)]);
        for (at, &Tables { claim, resigns }) in tables.iter().enumerate() {
            let competitor = &schedule.competitors[at];
            let score = |age| binary(Add, lookup(claim), binary(Mul, age, int(self.per_step())));
            let Some(goal) = schedule.undated(competitor) else {
                let waited = |&goal: &usize| schedule.goals[goal].waited.clone();
                let waits = competitor.goals.iter().filter_map(waited);
                scores.push(score(match Vec::from_iter(waits) {
                    waits if waits.is_empty() => int(0),
                    waits => binary(Min, join(Max, waits), int(self.horizons[at])),
                }));
                continue;
            };
            let watch = schedule.goals[goal];
            let name = format!("waited_{}", schedule.ids[goal].0 + 1);
            let high = self.oldest;
            let (variable, age) = system.remember(&name, Type::Int { low: 0, high });
            let was_owed = (watch.owed.clone()).unwrap_or_else(|| binary(Gt, age.clone(), int(0)));
            let or_triggered = |trigger: Option<&Expr>| match trigger {
                Some(trigger) => binary(Or, was_owed.clone(), trigger.clone()),
                None => was_owed.clone(),
            };
            let is_owed = or_triggered(watch.trigger.as_ref());
            waiters.push(Waiter {
                variable,
                urge: competitor.urge,
                horizon: self.horizons[at],
                waits: binary(And, not(watch.wanted.clone()), is_owed),
                age: match resigns {
                    Some(root) => branch(binary(Eq, lookup(root), int(1)), int(0), age.clone()),
                    None => age.clone(),
                },
            });
            scores.push(match watch.owed {
                Some(_) => score(age),
                None => branch(or_triggered(reader.foreseen(watch)), score(age), int(0)),
            });
        }
        let update = |waiter: &Waiter| (waiter.variable, waiter.next_age(&waiters));
        system.every_step.set.extend(waiters.iter().map(update));
        draft.extra_memory += waiters.len();
        draft.sections = self.sections(base, tables);
        draft.wish = Some(match scores[..] {
            [_] => lookup(base),
            _ => binary(Rem, join(Max, scores), int(self.decisions)),
        });
        waiters.iter().map(|waiter| waiter.variable).collect()
    }
}

/// A competitor whose age is a count.
struct Waiter {
    variable: VariableId,
    urge: Urge,
    horizon: i64,
    /// Whether it is owed after the step.
    waits: Expr,
    /// Its age, or 0 if it gives up its turn.
    age: Expr,
}

impl Waiter {
    fn next_age(&self, all: &[Self]) -> Expr {
        let is_rival = |other: &&Self| other.urge == self.urge && other.variable != self.variable;
        let behind = all.iter().filter(is_rival).map(|rival| {
            let is_older = binary(Gt, self.age.clone(), rival.age.clone());
            let mut conditions = vec![is_older, rival.waits.clone()];
            if self.horizon > 1 {
                conditions.push(binary(Gt, rival.age.clone(), int(self.horizon - 2)));
            }
            branch(join(And, conditions), int(1), int(0))
        });
        let counted = match self.horizon {
            1 => int(1),
            horizon => binary(Min, binary(Add, self.age.clone(), int(1)), int(horizon)),
        };
        let age = join(Add, std::iter::once(counted).chain(behind).collect());
        branch(self.waits.clone(), age, int(0))
    }
}
