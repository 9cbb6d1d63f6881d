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
use joulesmith_ir::{Counter, FunctionId, GoalId, Machine, Ranks, VariableId};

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
    let wins = space.holds(&space.map(&credits, |credit| credit >= 0));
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
    let priorities = space.values(&game.steps.priority).into_iter();
    let priorities = priorities.map(|priority| Priority(priority as u32));
    let mut odd = priorities.filter(|priority| priority.winner() == Player::Environment);
    odd.try_for_each(|odd| checker.ranks(odd, ranks.get(&odd).ok_or(Flaw::Rank(odd))?, &decided))
}

impl Checker<'_> {
    /// `holds` must be true wherever all of `given` are.
    fn require(&self, given: &[&Dd], holds: &Dd, flaw: Flaw) -> Result<(), Flaw> {
        let space = self.space;
        let fails = space.not(&space.holds(holds));
        let breaches = (given.iter()).fold(fails, |rest, given| space.and(&rest, given));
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
        let fits = |credit: i64| credit < 0 || levels.contains(&(credit as u64));
        self.require(&[], &self.space.map(&self.credits, fits), Flaw::StrayCredit)?;
        let is_sound = self.space.not(&self.game.faulty());
        self.require(&[wins], &is_sound, Flaw::StrayCredit)
    }

    /// Whether all of these functions hold, each asked only if those before it do.
    fn all(&self, functions: impl DoubleEndedIterator<Item = FunctionId>) -> Dd {
        functions.rfold(self.space.leaf(true), |rest, function| {
            self.space.only(&self.terms.call(function), &rest, 0)
        })
    }

    fn admissions(&self, wins: &Dd) -> Result<(), Flaw> {
        let (space, steps, entries) = (self.space, self.game.steps, &self.machine.entries);
        let kept = |assumptions: &[(GoalId, FunctionId)]| {
            self.all(assumptions.iter().map(|&(_, function)| function))
        };
        let admissible = kept(&entries.assumptions);
        self.require_equal(&[wins], &admissible, &steps.admissible, Flaw::Assumptions)?;
        let possible = kept(&entries.outcome_assumptions);
        let given = [&self.admitted, &steps.offered];
        self.require_equal(&given, &possible, &steps.possible, Flaw::Assumptions)?;

        let Some(allowed) = entries.allowed else {
            return Ok(());
        };
        let offered = self.all(entries.offered.into_iter());
        let any = space.any(&steps.possible, &space.outcomes);
        let surely = (self.game).over_outcomes(&self.terms.call(allowed), Pick::ALL);
        let own = space.only(&offered, &space.only(&any, &surely, 0), 0);
        let given = [&self.admitted, &steps.valid];
        self.require_equal(&given, &own, &steps.allowed, Flaw::Forbidden)?;
        if entries.offered.is_some() {
            self.require_equal(&given, &offered, &steps.offered, Flaw::Forbidden)?;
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
        let require = |own: &Dd, right: &Dd| self.require_equal(&given, own, right, Flaw::Effect);
        require(&self.terms.call(entries.change), &steps.energy)?;
        if !entries.waits().is_empty() {
            let priority = self.terms.call(entries.priority.ok_or(Flaw::Effect)?);
            require(&priority, &steps.priority)?;
        }
        let mut updates = self.terms.updates().ok_or(Flaw::Effect)?;
        for variable in (0..self.machine.position_width() as u32).map(VariableId) {
            let axis = Axis::Variable(variable);
            let right = steps.updates.0[space.depth(axis).0].clone();
            let both = [updates.remove(&variable), right];
            if both != [None, None] {
                let [own, right] = both.map(|next| next.unwrap_or_else(|| space.read(axis)));
                require(&own, &right)?;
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
        let needed = self.game.after(needed);
        self.has(&self.space.zip(&needed, &self.game.steps.energy, least))
    }

    /// The steps that the decision takes, at each level from the credit up.
    fn decisions(&self) -> Result<Dd, Flaw> {
        let (space, steps) = (self.space, self.game.steps);
        let live = space.and(&self.has(&self.credits), &steps.admissible);
        let decisions = &self.machine.decisions;
        let mut choices = Vec::from_iter(decisions.iter().map(|leaf| leaf.choice.clone()));
        choices.sort();
        choices.dedup();
        let place = |leaf: Option<i64>| {
            let decision = decisions.get(usize::try_from(leaf?).ok()?)?;
            Some(choices.binary_search(&decision.choice).ok()? as i64)
        };
        let decision = space.try_map(&self.terms.call(self.machine.entries.decide), place);
        let decides = space.not(&space.gaps(&decision));
        self.require(&[&live], &decides, Flaw::Forbidden)?;
        if !(choices.iter()).all(|choice| self.machine.signature.offers(choice)) {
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
        let when_full = space.given(ranks, Axis::Level, bound);
        let ranks = space.fork(Axis::Level, bound, ranks, &when_full);
        if !space.is_total(&ranks) {
            return Err(flaw);
        }
        let higher = space.shift(&ranks, &space.leaf(1));
        self.require(&[], &space.zip(&higher, &ranks, |a, b| a <= b), flaw)?;

        let after = space.shift(&self.game.after(&ranks), &steps.energy);
        let keeps = self.keeps(odd, &after, &ranks);
        let counts = space.map(priority, |priority| priority >= odd.0.into());
        self.require(&[&counts, decided], &keeps, flaw)?;
        let Some(shield) = &self.machine.entries.shield else {
            return Ok(());
        };
        let wait = shield.waits.iter().find(|wait| wait.priority == odd);
        let tolerated = match wait.map(|wait| wait.ranks) {
            Some(None) => return Ok(()),
            Some(Some(Ranks { rank, spare })) => {
                let [rank, spare] = [rank, spare].map(|function| self.terms.call(function));
                self.require(&[], &space.zip(&rank, &spare, |_, _| true), flaw)?;
                let keeps = self.keeps(odd, &self.game.after(&rank), &rank);
                space.and(&keeps, &self.leaves(&spare))
            }
            None => space.leaf(true),
        };
        let (live, safe) = (self.has(&self.credits), self.leaves(&self.credits));
        let granted = [&counts, &tolerated, &live, &safe, &self.game.moves()];
        self.require(&granted, &keeps, flaw)
    }

    /// Whether a rank falls, or stays in a step that does not have the `odd` priority.
    fn keeps(&self, odd: Priority, after: &Dd, before: &Dd) -> Dd {
        let trend = self.space.zip(after, before, |a, b| a.cmp(&b) as i8);
        let keeps = |trend, priority| trend < 0 || trend == 0 && priority != i64::from(odd.0);
        self.space.zip(&trend, &self.game.steps.priority, keeps)
    }
}
