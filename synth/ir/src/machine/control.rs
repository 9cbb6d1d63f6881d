//! The control flow of step, shield and fallback, and the interpreter of its statements. Back ends
//! spell it, a [`Run`](super::Run) executes it, and both engines' checkers prove it right.

use joulesmith_games::{Player, Priority};

use super::program::Entries;
use super::value::Halt;
use crate::{BinaryOp, DecisionId, FunctionId, Ranks, VariableId, Wait};

/// How each call comes to its action: it takes the first that passes its test.
#[derive(Clone, Debug, Default)]
pub struct Attempts {
    /// Those of `step_with`, which goes on with those of `step`.
    pub step_with: Vec<Attempt>,
    /// Those of `step`.
    pub step: Vec<Attempt>,
    /// Those of `step_anyway`, where `step` fails.
    pub fallback: Vec<Attempt>,
}

/// An action to try.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Attempt {
    /// Which.
    pub pick: Pick,
    /// What it must pass. With none, it is taken.
    pub test: Option<Routine>,
}

/// Where an action comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pick {
    /// The firmware's wish.
    Wish,
    /// The decision that this function names.
    Function(FunctionId),
    /// This decision.
    Decision(DecisionId),
    /// Of so many first decisions, the earliest that passes and is sure to add the most to the counter.
    Thriftiest(usize),
}

/// Statements about the picked action, which passes unless one refuses it. Each calls only earlier ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Routine {
    /// Counts a step in the shield's waits.
    Count,
    /// Whether the step, with given outcomes, leaves a level that wins.
    Pays,
    /// Whether the action is allowed and pays, whatever follows.
    Safe,
    /// Whether it is safe, and each overdue wait tolerates it.
    Grant,
}

/// A part of a [`Routine`]. What it computes lasts to the end of its block.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Statement {
    /// Computes the step's priority.
    LetPriority,
    /// Computes the controller after the step.
    LetNext,
    /// Computes the wait's rank before and after the step.
    LetRanks,
    /// Runs the block if the condition holds.
    If(Condition, Vec<Self>),
    /// Runs the block for each outcome that can follow. It refuses if none can.
    EachOutcome(Vec<Self>),
    /// Runs a block that is about the shield's wait with this index.
    ForWait(usize, Vec<Self>),
    /// Refuses if the routine does. Where no outcomes follow, it has that one's next controller.
    Require(Routine),
    /// Refuses the action.
    Refuse,
    /// Makes the wait's next count one more than it is.
    Raise,
    /// Makes the wait's next count 0.
    Reset,
}

/// What an `if` tests.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Condition {
    /// The function is false.
    Fails(FunctionId),
    /// The step leaves less than the function's next value, or that is negative.
    LeavesLess(FunctionId),
    /// Compares the wait's count with the patience.
    Count(BinaryOp),
    /// Compares the step's priority with the wait's.
    Priority(BinaryOp),
    /// The step's priority is even.
    EvenPriority,
    /// Compares the wait's rank after the step with that before.
    Rank(BinaryOp),
    /// All hold. They are tested in order.
    All(Vec<Self>),
    /// One holds. They are tested in order.
    Any(Vec<Self>),
}

/// Where statements get their values: a region of a game, or a case of the proof.
pub(crate) trait Facts {
    /// The controller after the step.
    type Next;

    fn count(&self, variable: VariableId) -> i64;
    fn value(&mut self, function: FunctionId) -> Result<i64, Halt>;
    fn next(&mut self) -> Result<Self::Next, Halt>;
    fn next_value(&mut self, next: &mut Self::Next, function: FunctionId) -> Result<i64, Halt>;
    /// Whether the step leaves at least `needed`, and that is not negative.
    fn leaves(&mut self, next: &Self::Next, needed: i64) -> bool;
    /// Whether some outcome can follow the picked action, and `test` holds for each that can.
    fn whatever_follows(
        &mut self,
        test: impl FnMut(&mut Self) -> Result<bool, Halt>,
    ) -> Result<bool, Halt>;
}

/// What a block can read. To read anything else is [`Halt::Undefined`].
#[derive(Clone, Copy, Default)]
struct Scope {
    priority: Option<Priority>,
    wait: Option<Wait<FunctionId>>,
    /// The rank before and after the step.
    ranks: Option<[i64; 2]>,
    has_next: bool,
}

/// One call of a routine.
pub(crate) struct Call<'a, F: Facts> {
    entries: &'a Entries,
    routine: Routine,
    /// If there is one, the blocks of the other waits are skipped.
    pub(crate) only_wait: Option<usize>,
    /// The counts that it has set.
    pub(crate) counts: Vec<(VariableId, i64)>,
    next: Option<F::Next>,
}

fn known<T>(value: Option<T>) -> Result<T, Halt> {
    value.ok_or(Halt::Undefined)
}

impl<'a, F: Facts> Call<'a, F> {
    pub(crate) fn new(entries: &'a Entries, routine: Routine) -> Self {
        Self {
            entries,
            routine,
            only_wait: None,
            counts: Vec::new(),
            next: None,
        }
    }

    /// Whether the picked action passes.
    pub(crate) fn run(&mut self, facts: &mut F) -> Result<bool, Halt> {
        let statements = known(self.entries.routines.get(&self.routine))?;
        self.block(facts, statements, Scope::default())
    }

    fn block(&mut self, facts: &mut F, block: &[Statement], outer: Scope) -> Result<bool, Halt> {
        let mut scope = outer;
        for statement in block {
            if !self.statement(facts, statement, &mut scope)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn statement(
        &mut self,
        facts: &mut F,
        statement: &Statement,
        scope: &mut Scope,
    ) -> Result<bool, Halt> {
        match statement {
            Statement::LetPriority => {
                let priority = facts.value(known(self.entries.priority)?)?;
                scope.priority = Some(Priority(known(priority.try_into().ok())?));
            }
            // The step itself counts, so this would never end.
            Statement::LetNext if self.routine == Routine::Count => return Err(Halt::Undefined),
            Statement::LetNext => (self.next, scope.has_next) = (Some(facts.next()?), true),
            Statement::LetRanks => {
                let Ranks { rank, .. } = known(known(scope.wait)?.ranks)?;
                let next = known(self.next.as_mut().filter(|_| scope.has_next))?;
                scope.ranks = Some([facts.value(rank)?, facts.next_value(next, rank)?]);
            }
            Statement::If(condition, block) => {
                let holds = self.holds(facts, condition, scope)?;
                return Ok(!holds || self.block(facts, block, *scope)?);
            }
            Statement::EachOutcome(block) => {
                return facts.whatever_follows(|facts| self.block(facts, block, *scope));
            }
            Statement::ForWait(index, block) => {
                let wait = self.entries.waits().get(*index).copied();
                let wait = Some(known(wait.filter(|_| scope.wait.is_none()))?);
                let is_skipped = self.only_wait.is_some_and(|only| only != *index);
                return Ok(is_skipped || self.block(facts, block, Scope { wait, ..*scope })?);
            }
            Statement::Require(routine) if *routine < self.routine => {
                let mut callee = Call::new(self.entries, *routine);
                callee.only_wait = self.only_wait;
                let passes = callee.run(facts)?;
                (self.next, scope.has_next) = (callee.next, self.entries.offered.is_none());
                return Ok(passes);
            }
            Statement::Require(_) => return Err(Halt::Undefined),
            Statement::Refuse => return Ok(false),
            Statement::Raise => {
                let variable = known(scope.wait)?.variable;
                self.counts.push((variable, facts.count(variable) + 1));
            }
            Statement::Reset => self.counts.push((known(scope.wait)?.variable, 0)),
        }
        Ok(true)
    }

    fn holds(&mut self, facts: &mut F, condition: &Condition, scope: &Scope) -> Result<bool, Halt> {
        let (op, left, right) = match condition {
            Condition::Fails(function) => return Ok(facts.value(*function)? == 0),
            Condition::LeavesLess(function) => {
                let next = known(self.next.as_mut().filter(|_| scope.has_next))?;
                let needed = facts.next_value(next, *function)?;
                return Ok(!facts.leaves(next, needed));
            }
            Condition::EvenPriority => {
                return Ok(known(scope.priority)?.winner() == Player::Controller);
            }
            Condition::All(parts) | Condition::Any(parts) => {
                let decisive = matches!(condition, Condition::Any(_));
                for part in parts {
                    if self.holds(facts, part, scope)? == decisive {
                        return Ok(decisive);
                    }
                }
                return Ok(!decisive);
            }
            Condition::Count(op) => {
                let patience = known(self.entries.shield.as_ref())?.patience;
                let count = facts.count(known(scope.wait)?.variable);
                (op, count, patience.into())
            }
            Condition::Priority(op) => {
                let (own, odd) = (known(scope.priority)?, known(scope.wait)?.priority);
                (op, own.0.into(), odd.0.into())
            }
            Condition::Rank(op) => {
                let [before, after] = known(scope.ranks)?;
                (op, after, before)
            }
        };
        match op {
            BinaryOp::Eq => Ok(left == right),
            BinaryOp::Ne => Ok(left != right),
            BinaryOp::Lt => Ok(left < right),
            BinaryOp::Gt => Ok(left > right),
            BinaryOp::Ge => Ok(left >= right),
            _ => Err(Halt::Undefined),
        }
    }
}
