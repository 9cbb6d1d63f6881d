//! Finds the income with which a harvest asks least of the battery.
//!
//! A higher rate makes the game easier, and the shortfall larger. So the game at the highest rate of a
//! range, with the shortfall of the lowest, bounds all that lie between: branch and bound.

use std::ops::Range;

use joulesmith_games::Capacity;
use joulesmith_games::sizing::Sizing;
use joulesmith_ir::harvest::{PARTS, Weather};
use joulesmith_ir::{Engine, Faults, Income, Supply, System};
use joulesmith_source::{Diagnostic, Limit, Limits};

/// A few dozen games are usual. More than this are solved only where countless rates are as good.
const MOST_GAMES: usize = 4096;

/// A capacity and an initial level that win.
type Battery = (u64, u64);
type Measure<'a> = &'a dyn Fn(&dyn Engine, u64) -> Result<Vec<Battery>, Diagnostic>;

/// The incomes that a harvest allows, for one system.
pub(crate) struct Rates<'a> {
    system: &'a System,
    /// Makes engines of its kind.
    parent: &'a dyn Engine,
    limits: &'a Limits,
    faults: Faults,
    supply: Option<Supply>,
    /// The highest rate. Its shortfall counts only where there is no supply.
    top: Income,
}

/// A search in progress.
struct Search<'a> {
    rates: &'a Rates<'a>,
    measure: Measure<'a>,
    /// The batteries that no other beats in both figures.
    front: Vec<(Battery, Income)>,
    games: usize,
}

impl<'a> Rates<'a> {
    pub(crate) fn new(
        system: &'a System,
        weather: &Weather,
        parent: &'a dyn Engine,
        limits: &'a Limits,
        faults: Faults,
    ) -> Self {
        let (rate, shortfall, supply) = match *weather {
            Weather::AtLeast { rate, shortfall } => (rate / PARTS, shortfall, None),
            Weather::Recorded {
                ref recording,
                margin,
            } => {
                let supply = Supply::new(recording, margin);
                (supply.mean(), 0, Some(supply))
            }
        };
        Self {
            system,
            parent,
            limits,
            faults,
            supply,
            top: Income { rate, shortfall },
        }
    }

    /// The income that wins from the least level at this `capacity`, if any does.
    pub(crate) fn for_battery(&self, capacity: Capacity) -> Result<Option<Income>, Diagnostic> {
        let front = self.front(&|engine, shortfall| {
            let left = capacity
                .limit()
                .map(|limit| limit.saturating_sub(shortfall));
            let floor = self.system.signature.minimum.saturating_add(shortfall);
            if capacity.limit().is_some_and(|limit| limit < floor) {
                return Ok(Vec::new());
            }
            let left = left.map_or(capacity, Capacity::Bounded);
            let credit = engine.credits(left.into())?(engine.start());
            Ok(Vec::from_iter(credit.map(|credit| (0, credit + shortfall))))
        })?;
        Ok(front.first().map(|&(_, income)| income))
    }

    /// The least level for each capacity, and the income of the least capacity. If none is enough, that
    /// is the mean harvest, which the spec loses with even if it comes steadily.
    pub(crate) fn size(&self) -> Result<(Sizing, Income), Diagnostic> {
        let front = self.front(&|engine, shortfall| {
            let sizing = engine.size()?.raised(shortfall);
            let points = sizing.curve().iter();
            Ok(points
                .map(|point| (point.capacity, point.initial_credit))
                .collect())
        })?;
        let income = front.first().map_or(self.top, |&(_, income)| income);
        Ok((
            Sizing::through(front.iter().map(|&(battery, _)| battery)),
            income,
        ))
    }

    fn income(&self, rate: u64) -> Income {
        let deficit = self.supply.as_ref().map(|supply| supply.deficit(rate));
        let shortfall = deficit.map_or(self.top.shortfall, |deficit| deficit.shortfall);
        Income { rate, shortfall }
    }

    fn front(&self, measure: Measure) -> Result<Vec<(Battery, Income)>, Diagnostic> {
        let mut search = Search {
            rates: self,
            measure,
            front: Vec::new(),
            games: 0,
        };
        let top = search.visit(self.top.rate)?;
        if self.supply.is_some() {
            search.within(0..self.top.rate, &*top)?;
        }
        search.front.sort_by_key(|&(battery, _)| battery);
        Ok(search.front)
    }
}

fn covers(own: Battery, other: Battery) -> bool {
    own.0 <= other.0 && own.1 <= other.1
}

impl Search<'_> {
    fn is_new(&self, battery: Battery) -> bool {
        !self.front.iter().any(|&(known, _)| covers(known, battery))
    }

    /// Enters what `rate` wins with, and returns the engine for it with no shortfall.
    fn visit(&mut self, rate: u64) -> Result<Box<dyn Engine>, Diagnostic> {
        self.games += 1;
        if self.games > MOST_GAMES {
            let message = format!(
                "the harvest can be counted at over {MOST_GAMES} rates that are nearly as good"
            );
            return Err(
                Diagnostic::limit(Limit::Number, message).help("use a larger `energy.unit`")
            );
        }
        let (rates, income) = (self.rates, self.rates.income(rate));
        let system = rates
            .system
            .clone()
            .with_income(Income { rate, shortfall: 0 });
        let engine = rates.parent.sibling(system, rates.limits, rates.faults)?;
        for battery in (self.measure)(&*engine, income.shortfall)? {
            if self.is_new(battery) {
                self.front.retain(|&(known, _)| !covers(battery, known));
                self.front.push((battery, income));
            }
        }
        Ok(engine)
    }

    /// `above` is the engine for the rate at which the range ends.
    fn within(&mut self, rates: Range<u64>, above: &dyn Engine) -> Result<(), Diagnostic> {
        if rates.is_empty() {
            return Ok(());
        }
        let bound = (self.measure)(above, self.rates.income(rates.start).shortfall)?;
        if !bound.into_iter().any(|battery| self.is_new(battery)) {
            return Ok(());
        }
        let middle = rates.start.midpoint(rates.end);
        let engine = self.visit(middle)?;
        self.within(rates.start..middle, &*engine)?;
        drop(engine);
        self.within(middle + 1..rates.end, above)
    }
}
