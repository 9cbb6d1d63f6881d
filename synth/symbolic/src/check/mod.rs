//! Proves a machine, as it will be printed, without listing states.
//!
//! Its functions become diagrams ([`terms`]) by the arithmetic of printed code. Wherever it has a credit,
//! its steps must be the system's, and its decision must be allowed and leave the next credit. That keeps
//! energy and safety, under any wish that a shield grants.
//!
//! For each odd priority there must be a rank that no move of a greater priority raises, that a move of
//! that priority lowers, and that a fuller battery does not raise. Then no run has it as the least that
//! recurs. In such a run the shield's wait would be overdue for good, so the moves in question are the
//! decisions and the wishes that this wait tolerates. The ranks come from the solver, and are not trusted.

mod terms;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use joulesmith_games::{Capacity, Player, Priority};
use joulesmith_ir::support::shape;
use joulesmith_ir::{Counter, FunctionId, GoalId, Machine, VariableId, Wait};

use crate::dd::{Dd, Pick};
use crate::game::Game;
use crate::space::{Axis, Space};
use terms::Terms;

/// What is wrong with a machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Flaw {
    #[error("its {0}")]
    Shape(&'static str),
    #[error("it has a credit that is out of range, or is that of a faulty position")]
    StrayCredit,
    #[error("it does not admit exactly the inputs and outcomes that keep the assumptions")]
    Assumptions,
    #[error("it takes an action that is not allowed, or misjudges one")]
    Forbidden,
    #[error("it gets the energy, the next values or the priority wrong")]
    Effect,
    #[error("a step leaves less than the next credit")]
    Credit,
    #[error("its rank for the priority {} does not fall", .0.0)]
    Rank(Priority),
}

struct Checker<'a> {
    game: Game<'a>,
    space: &'a Space,
    machine: &'a Machine,
    terms: Terms<'a>,
    /// The machine's, which are negative where it has none.
    credits: Dd,
    /// The positions that have one, with admissible inputs.
    admitted: Dd,
}

pub(crate) fn check(
    game: Game,
    machine: &Machine,
    ranks: &BTreeMap<Priority, Dd>,
) -> Result<(), Flaw> {
    let (system, space, gauge) = (game.system, game.space, machine.gauge);
    let start = space.values_in(&game.start());
    shape::check(machine, &system.signature, &system.memory, &start).map_err(Flaw::Shape)?;
    if gauge.counter != Counter::Battery(Capacity::Bounded(gauge.bound)) || gauge.is_rough {
        return Err(Flaw::Shape("counter is not the battery's"));
    }
    let terms = Terms::new(space, machine, None);
    let credits = terms.call(machine.entries.credit);
    let wins = space.holds(&space.map(&credits, |it| it >= 0));
    let checker = Checker {
        game,
        space,
        machine,
        terms,
        credits,
        admitted: space.and(&wins, &game.steps.admissible),
    };
    checker.credits(&wins)?;
    checker.admissions(&wins)?;
    checker.effects()?;
    let decided = checker.decisions()?;
    let priorities = space
        .values(&game.steps.priority)
        .into_iter()
        .map(|it| Priority(it as u32));
    let mut odd = priorities.filter(|it| it.winner() == Player::Environment);
    odd.try_for_each(|it| checker.ranks(it, ranks.get(&it).ok_or(Flaw::Rank(it))?, &decided))
}

impl Checker<'_> {
    /// `holds` must be true wherever all of `given` are.
    fn require(&self, given: &[&Dd], holds: &Dd, flaw: Flaw) -> Result<(), Flaw> {
        let space = self.space;
        let breaches = given
            .iter()
            .fold(space.not(&space.holds(holds)), |rest, it| {
                space.and(&rest, it)
            });
        space.is_never(&breaches).then_some(()).ok_or(flaw)
    }

    fn require_equal(&self, given: &[&Dd], own: &Dd, right: &Dd, flaw: Flaw) -> Result<(), Flaw> {
        match own == right {
            true => Ok(()),
            false => self.require(given, &self.space.zip(own, right, |a, b| a == b), flaw),
        }
    }

    fn credits(&self, wins: &Dd) -> Result<(), Flaw> {
        let levels = self.machine.signature.minimum..=self.machine.gauge.bound;
        let fits = self
            .space
            .map(&self.credits, |it| it < 0 || levels.contains(&(it as u64)));
        self.require(&[], &fits, Flaw::StrayCredit)?;
        self.require(
            &[wins],
            &self.space.not(&self.game.faulty()),
            Flaw::StrayCredit,
        )
    }

    /// Whether all of these functions hold, each asked only if those before it do.
    fn all(&self, terms: &Terms, functions: impl DoubleEndedIterator<Item = FunctionId>) -> Dd {
        functions.rfold(self.space.leaf(true), |rest, it| {
            self.space.only(&terms.call(it), &rest, 0)
        })
    }

    fn admissions(&self, wins: &Dd) -> Result<(), Flaw> {
        let (space, steps, entries) = (self.space, self.game.steps, &self.machine.entries);
        let kept = |assumptions: &[(GoalId, FunctionId)]| {
            self.all(&self.terms, assumptions.iter().map(|it| it.1))
        };
        self.require_equal(
            &[wins],
            &kept(&entries.assumptions),
            &steps.admissible,
            Flaw::Assumptions,
        )?;
        let possible = kept(&entries.outcome_assumptions);
        self.require_equal(
            &[&self.admitted, &steps.offered],
            &possible,
            &steps.possible,
            Flaw::Assumptions,
        )?;

        let Some(allowed) = entries.allowed else {
            return Ok(());
        };
        let offered = self.all(&self.terms, entries.offered.into_iter());
        let any = space.fold(&steps.possible, &space.outcomes, Pick::ANY);
        let surely = self
            .game
            .over_outcomes(&self.terms.call(allowed), Pick::ALL);
        let own = space.only(&offered, &space.only(&any, &surely, 0), 0);
        self.require_equal(
            &[&self.admitted, &steps.valid],
            &own,
            &steps.allowed,
            Flaw::Forbidden,
        )?;
        if entries.offered.is_some() {
            self.require_equal(
                &[&self.admitted, &steps.valid],
                &offered,
                &steps.offered,
                Flaw::Forbidden,
            )?;
        }
        for stray in shape::stray_choices(self.machine) {
            let judged = Terms::new(space, self.machine, Some(&stray))
                .call(entries.offered.unwrap_or(allowed));
            self.require(&[&self.admitted], &space.not(&judged), Flaw::Forbidden)?;
        }
        Ok(())
    }

    fn effects(&self) -> Result<(), Flaw> {
        let (space, steps, entries) = (self.space, self.game.steps, &self.machine.entries);
        let given = [&steps.allowed, &steps.possible, &self.admitted];
        self.require_equal(
            &given,
            &self.terms.call(entries.change),
            &steps.energy,
            Flaw::Effect,
        )?;
        if !entries.waits().is_empty() {
            let priority = self.terms.call(entries.priority.ok_or(Flaw::Effect)?);
            self.require_equal(&given, &priority, &steps.priority, Flaw::Effect)?;
        }
        let mut updates = self.terms.updates().ok_or(Flaw::Effect)?;
        for variable in (0..self.machine.position_width() as u32).map(VariableId) {
            let axis = Axis::Variable(variable);
            let both = [
                updates.remove(&variable),
                steps.updates.0[space.depth(axis).0].clone(),
            ];
            if both != [None, None] {
                let [own, right] = both.map(|it| it.unwrap_or_else(|| space.read(axis)));
                self.require_equal(&given, &own, &right, Flaw::Effect)?;
            }
        }
        Ok(())
    }

    /// Whether the level is at least `least`, which is not negative.
    fn has(&self, least: &Dd) -> Dd {
        let space = self.space;
        space.select(least, |least| match least {
            ..0 => space.leaf(false),
            _ => space.is_within(Axis::Level, (least, self.machine.gauge.bound as i64)),
        })
    }

    /// Whether a step leaves at least `needed`, which is a function of the position.
    fn leaves(&self, needed: &Dd) -> Dd {
        let bound = self.machine.gauge.bound as i64;
        let least = |needed: i64, change: i64| match needed.saturating_sub(change).max(0) {
            least if (0..=bound).contains(&needed) && least <= bound => least,
            _ => -1,
        };
        self.has(
            &self
                .space
                .zip(&self.game.after(needed), &self.game.steps.energy, least),
        )
    }

    /// The steps that the decision takes, at each level from the credit up.
    fn decisions(&self) -> Result<Dd, Flaw> {
        let (space, steps) = (self.space, self.game.steps);
        let live = space.and(&self.has(&self.credits), &steps.admissible);
        let mut choices = Vec::from_iter(self.machine.outcomes.iter().map(|it| it.choice.clone()));
        choices.sort();
        choices.dedup();
        let place = |outcome: Option<i64>| {
            let outcome = self.machine.outcomes.get(usize::try_from(outcome?).ok()?)?;
            Some(choices.binary_search(&outcome.choice).ok()? as i64)
        };
        let decision = space.try_map(&self.terms.call(self.machine.entries.decide), place);
        self.require(
            &[&live],
            &space.not(&space.gaps(&decision)),
            Flaw::Forbidden,
        )?;
        if !choices.iter().all(|it| self.machine.signature.offers(it)) {
            return Err(Flaw::Forbidden);
        }

        let decision = space.only(&live, &decision, -1);
        let decided = space.zip(&decision, &space.place_among(&choices), |a, b| a == b);
        self.require(&[&decided], &steps.allowed, Flaw::Forbidden)?;
        let decided = space.and(&decided, &steps.possible);
        self.require(&[&decided], &self.leaves(&self.credits), Flaw::Credit)?;
        Ok(decided)
    }

    fn ranks(&self, odd: Priority, ranks: &Dd, decided: &Dd) -> Result<(), Flaw> {
        let (space, steps, flaw) = (self.space, self.game.steps, Flaw::Rank(odd));
        let (bound, priority) = (self.machine.gauge.bound as i64, &steps.priority);
        // The counter stops at its bound.
        let ranks = space.fork(
            Axis::Level,
            bound,
            ranks,
            &space.given(ranks, Axis::Level, bound),
        );
        if !space.is_total(&ranks) {
            return Err(flaw);
        }
        let higher = space.shift(&ranks, &space.leaf(1));
        self.require(&[], &space.zip(&higher, &ranks, |a, b| a <= b), flaw)?;

        let keeps = self.keeps(
            odd,
            &space.shift(&self.game.after(&ranks), &steps.energy),
            &ranks,
        );
        let counts = space.map(priority, |it| it >= odd.0.into());
        self.require(&[&counts, decided], &keeps, flaw)?;
        if self.machine.entries.shield.is_none() {
            return Ok(());
        }
        let tolerated = match self
            .machine
            .entries
            .waits()
            .iter()
            .find(|it| it.priority == odd)
        {
            Some(Wait { ranks: None, .. }) => return Ok(()),
            Some(&Wait {
                ranks: Some(own), ..
            }) => {
                let [rank, spare] = [own.rank, own.spare].map(|it| self.terms.call(it));
                self.require(&[], &space.zip(&rank, &spare, |_, _| true), flaw)?;
                space.and(
                    &self.keeps(odd, &self.game.after(&rank), &rank),
                    &self.leaves(&spare),
                )
            }
            None => space.leaf(true),
        };
        let (live, safe) = (self.has(&self.credits), self.leaves(&self.credits));
        self.require(
            &[&counts, &tolerated, &live, &safe, &self.game.moves()],
            &keeps,
            flaw,
        )
    }

    /// Whether a rank falls, or stays in a step that does not have the `odd` priority.
    fn keeps(&self, odd: Priority, after: &Dd, before: &Dd) -> Dd {
        let trend = self.space.zip(after, before, |a, b| a.cmp(&b) as i8);
        let keeps = |trend, priority| trend < 0 || trend == 0 && priority != i64::from(odd.0);
        self.space.zip(&trend, &self.game.steps.priority, keeps)
    }
}
