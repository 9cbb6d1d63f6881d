//! All that simulation, explanation and warnings know of a problem. No listed game is in it.

use std::fmt;
use std::sync::Arc;

use joulesmith_games::Capacity;
use joulesmith_ir::harvest::Weather;
use joulesmith_ir::{Bounds, Engine, Expr, Faults, InputId, Model, Position, Preferences, System};
use joulesmith_source::{Diagnostics, Limits, Source};

use crate::engines::Engines;
use crate::error::Error;
use crate::weather::Harvested;
use crate::weather::rates::Rates;

/// The battery of a device.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Battery {
    pub(crate) capacity: Capacity,
    /// The level at the start, if one was given.
    pub(crate) initial: Option<u64>,
}

pub(crate) struct Exact {
    pub(crate) system: System,
    /// The inputs that only change the energy, each with its worst value.
    pub(crate) worst: Vec<(InputId, i64)>,
}

pub(crate) struct Context {
    pub(crate) source: Source,
    /// Whether a person wrote it as a spec, rather than a tool as a bare game.
    pub(crate) is_spec: bool,
    pub(crate) name: String,
    pub(crate) unit: Option<String>,
    /// What the engine works on. An input that only changes the energy counts as its worst case in it.
    pub(crate) model: Option<Model>,
    /// The model as it was written, if that differs.
    pub(crate) exact: Option<Exact>,
    /// Its income is in the engine's game and in `exact`, but not in the model.
    pub(crate) harvest: Option<Harvested>,
    pub(crate) engine: Arc<dyn Engine>,
    pub(crate) engines: Engines,
    /// Whether diagrams were tried, and are not worth another try.
    pub(crate) suits_listing: bool,
    pub(crate) battery: Battery,
    pub(crate) preferences: Preferences,
    pub(crate) limits: Limits,
    /// What reading the input found suspect.
    pub(crate) warnings: Diagnostics,
}

impl Context {
    /// `expr` as the spec has it.
    pub(crate) fn written(&self, expr: &Expr) -> String {
        let written = self.source.text().get(expr.span.start..expr.span.end);
        written.unwrap_or("...").to_owned()
    }

    pub(crate) fn amount(&self, amount: impl fmt::Display) -> String {
        joulesmith_lang::show_amount(amount, self.unit.as_deref())
    }

    /// An amount that can be pasted into the spec.
    pub(crate) fn setting(&self, amount: u64) -> String {
        let unit = self.unit.as_deref();
        match unit.is_some_and(joulesmith_lang::has_factor) {
            true => joulesmith_lang::write_amount(amount, unit),
            false => amount.to_string(),
        }
    }

    /// A number of steps that can be pasted into the spec.
    pub(crate) fn duration(&self, steps: u32) -> String {
        (self.model.as_ref())
            .and_then(|model| joulesmith_lang::show_duration(steps, model.period?))
            .unwrap_or_else(|| steps.to_string())
    }

    pub(crate) fn error(&self, diagnostics: impl Into<Diagnostics>) -> Error {
        Error::about(&self.source, diagnostics)
    }

    /// The engine's cases at `position`, without the outcomes.
    pub(crate) fn sensed_cases(&self, position: Position) -> Vec<Vec<Bounds>> {
        let mut cases = self.engine.cases(position, None);
        let sensed = self.engine.signature().sensed().len();
        cases.iter_mut().for_each(|case| case.truncate(sensed));
        cases
    }

    /// The formulas by which a run's energy is counted, but for a harvest.
    pub(crate) fn system(&self) -> Option<&System> {
        let written = self.harvest.as_ref().map(|harvested| &harvested.system);
        let exact = self.exact.as_ref().map(|exact| &exact.system);
        written.or(exact).or(self.engine.system())
    }

    /// The system that the engine works on, if it has a model.
    pub(crate) fn lowered(&self) -> Option<System> {
        let system = self.model.as_ref()?.lower();
        Some(Harvested::count(self.harvest.as_ref(), system))
    }

    /// The incomes that its harvest allows for `system`.
    pub(crate) fn rates<'a>(
        &'a self,
        system: &'a System,
        weather: &Weather,
        faults: Faults,
    ) -> Rates<'a> {
        Rates::new(system, weather, &*self.engine, &self.limits, faults)
    }

    /// Whether a start that needs `credit` wins from the initial level.
    pub(crate) fn affords(&self, credit: Option<u64>) -> bool {
        credit.is_some_and(|credit| self.battery.initial.is_none_or(|initial| credit <= initial))
    }

    /// Whether a harvest's shortfall leaves `engine` no level at all. Engines are not asked about that.
    pub(crate) fn is_overdrawn(&self, engine: &dyn Engine) -> bool {
        let is_below = |limit| limit < engine.signature().minimum;
        self.harvest.is_some() && self.battery.capacity.limit().is_some_and(is_below)
    }

    /// The least level from which the problem of `engine` is won on this battery, if any.
    pub(crate) fn credit(&self, engine: &dyn Engine) -> Result<Option<u64>, Error> {
        if self.is_overdrawn(engine) {
            return Ok(None);
        }
        Ok(engine.credits(self.battery.capacity.into())?(
            engine.start(),
        ))
    }

    /// Whether the problem of another `engine` can be won on this battery.
    pub(crate) fn wins(&self, engine: &dyn Engine) -> Result<bool, Error> {
        Ok(self.affords(self.credit(engine)?))
    }

    /// An engine for a changed `model`.
    pub(crate) fn variant(&self, model: &Model, faults: Faults) -> Result<Box<dyn Engine>, Error> {
        let mut system = model.lower();
        if let Some(harvested) = &self.harvest {
            let rates = self.rates(&system, &harvested.harvest.weather, faults);
            let best =
                (rates.for_battery(self.battery.capacity)).map_err(|error| self.error(error))?;
            system = system.with_income(best.unwrap_or(harvested.income));
        }
        (self.engine.sibling(system, &self.limits, faults)).map_err(|error| self.error(error))
    }
}

impl fmt::Debug for Context {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Problem")
            .field("source", &self.source.name())
            .field("capacity", &self.battery.capacity)
            .field("initial", &self.battery.initial)
            .finish_non_exhaustive()
    }
}
