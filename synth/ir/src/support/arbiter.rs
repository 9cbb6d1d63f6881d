//! The formulas by which a running controller picks among the competitors.
//!
//! A claim, its competitor's age and its outcome are packed into one number, so that the greatest is
//! the oldest claim of the highest class, and its low bits are the outcome.
//!
//! An age counts steps only up to the *horizon*, the longest that a rival with a deadline can have
//! waited. From there on it is a place in the queue, so it stays small however long a goal waits.

use crate::BinaryOp::{Add, And, Eq, Gt, Max, Min, Mul, Or, Rem};
use crate::formula::{binary, branch, int, join, lookup, not};
use crate::{Expr, NodeId, Reader, Section, System, Type, Urge, VariableId};

use super::schedule::{Competitor, Schedule};

/// The furthest horizon. With it an age still fits two bytes.
const FURTHEST: i64 = i16::MAX as i64;

pub struct Arbiter<'a> {
    schedule: &'a Schedule<'a>,
    /// For each competitor.
    horizons: Vec<i64>,
    /// No age is greater.
    oldest: i64,
    /// A power of two above the index of every outcome.
    outcomes: i64,
}

/// The tables of one competitor.
pub struct Tables {
    pub claim: NodeId,
    pub resigns: Option<NodeId>,
}

impl<'a> Arbiter<'a> {
    pub fn new(schedule: &'a Schedule<'a>, outcomes: usize) -> Self {
        let horizon = |competitor: &Competitor| {
            let rivals = schedule
                .competitors
                .iter()
                .filter(|it| it.urge == competitor.urge);
            let deadlines = rivals
                .flat_map(|it| &it.goals)
                .map(|&at| schedule.deadlines[at]);
            deadlines.max().unwrap_or(0).saturating_add(1).min(FURTHEST)
        };
        let horizons: Vec<_> = schedule.competitors.iter().map(horizon).collect();
        Self {
            schedule,
            oldest: horizons.iter().max().unwrap_or(&0) + horizons.len() as i64,
            horizons,
            outcomes: outcomes.next_power_of_two() as i64,
        }
    }

    /// What one step of age adds.
    fn per_step(&self) -> i64 {
        self.schedule.competitors.len() as i64 * self.outcomes
    }

    /// The leaf for a competitor that wants `outcome`. It is above the index of every outcome.
    pub fn wants(&self, competitor: usize, class: u8, outcome: i64) -> i64 {
        let precedence = (self.schedule.competitors.len() - competitor) as i64;
        i64::from(class) * (self.oldest + 1) * self.per_step()
            + precedence * self.outcomes
            + outcome
    }

    /// The leaf for one that wants nothing. No age makes it positive.
    pub fn yields(&self) -> i64 {
        -(self.oldest + 1) * self.per_step()
    }

    /// The tables, for people to read.
    pub fn sections(&self, base: NodeId, tables: &[Tables]) -> Vec<Section> {
        let sections =
            std::iter::zip(&self.schedule.competitors, tables).map(|(competitor, tables)| {
                Section {
                    goals: competitor
                        .goals
                        .iter()
                        .map(|&at| self.schedule.ids[at])
                        .collect(),
                    root: tables.claim,
                    modulus: self.outcomes,
                }
            });
        sections.chain([Section::last(base)]).collect()
    }

    /// Adds the counts that count ages to `system`. Returns them, and the index of the outcome
    /// that is wished for.
    pub fn install(
        &self,
        system: &mut System,
        base: NodeId,
        tables: &[Tables],
    ) -> (Vec<VariableId>, Expr) {
        let (schedule, reader) = (
            self.schedule,
            Reader::new(&system.signature, &system.definitions),
        );
        let (mut waiters, mut scores) = (Vec::new(), vec![lookup(base)]);
        for (at, (competitor, tables)) in std::iter::zip(&schedule.competitors, tables).enumerate()
        {
            let score = |age| {
                binary(
                    Add,
                    lookup(tables.claim),
                    binary(Mul, age, int(self.per_step())),
                )
            };
            let Some(goal) = schedule.undated(competitor) else {
                let waits = competitor
                    .goals
                    .iter()
                    .filter_map(|&at| schedule.goals[at].waited.clone());
                scores.push(score(match Vec::from_iter(waits) {
                    waits if waits.is_empty() => int(0),
                    waits => binary(Min, join(Max, waits), int(self.horizons[at])),
                }));
                continue;
            };
            let watch = schedule.goals[goal];
            let name = format!("waited_{}", schedule.ids[goal].0 + 1);
            let (variable, age) = system.remember(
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
            waiters.push(Waiter {
                variable,
                urge: competitor.urge,
                horizon: self.horizons[at],
                waits: binary(
                    And,
                    not(watch.wanted.clone()),
                    or_triggered(watch.trigger.as_ref()),
                ),
                age: match tables.resigns {
                    Some(root) => branch(binary(Eq, lookup(root), int(1)), int(0), age.clone()),
                    None => age.clone(),
                },
            });
            scores.push(match watch.owed {
                Some(_) => score(age),
                None => {
                    let foreseen = watch.trigger.as_ref().filter(|it| !reader.of(it).is_late());
                    branch(or_triggered(foreseen), score(age), int(0))
                }
            });
        }
        let updates = waiters
            .iter()
            .map(|it| (it.variable, it.next_age(&waiters)));
        system.every_step.set.extend(updates);
        let wish = match scores[..] {
            [_] => lookup(base),
            _ => binary(Rem, join(Max, scores), int(self.outcomes)),
        };
        (waiters.iter().map(|it| it.variable).collect(), wish)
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
        let rivals = all
            .iter()
            .filter(|it| it.urge == self.urge && it.variable != self.variable);
        let behind = rivals.map(|rival| {
            let mut conditions = vec![
                binary(Gt, self.age.clone(), rival.age.clone()),
                rival.waits.clone(),
            ];
            conditions.extend(
                (self.horizon > 1).then(|| binary(Gt, rival.age.clone(), int(self.horizon - 2))),
            );
            branch(join(And, conditions), int(1), int(0))
        });
        let counted = match self.horizon {
            1 => int(1),
            horizon => binary(Min, binary(Add, self.age.clone(), int(1)), int(horizon)),
        };
        branch(
            self.waits.clone(),
            join(Add, std::iter::once(counted).chain(behind).collect()),
            int(0),
        )
    }
}
