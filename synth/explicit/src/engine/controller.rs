//! Makes a controller for the game with the most starts that fits the limits, and checks it.

use std::sync::LazyLock;

use joulesmith_games::Strategy;
use joulesmith_ir::support::findings::failed_check;
use joulesmith_ir::support::{stack_for, with_stack_for};
use joulesmith_ir::{
    Coverage, Listing, Machine, Request, Saving, meaning, region, too_many_levels,
};
use joulesmith_source::{Diagnostic, Kind, side_by_side};

use super::Explicit;
use crate::check::check;
use crate::compile::raw_strategy::{self, misfit};
use crate::starts::{self, Starts};
use crate::steps::counted;
use crate::{design, floor, format_1};

/// One request on its way to a machine.
struct Job<'a> {
    request: &'a Request<'a>,
    saving: Saving,
    /// Work for the second core while a controller is checked, when its design no longer takes any memory.
    meanwhile: &'a (dyn Fn() + Sync),
}

impl Explicit {
    /// The solver's strategy if it wins from the requested level, or else the least that wins.
    pub(super) fn strategy(
        &self,
        request: &Request,
    ) -> Result<Result<Strategy, Option<u64>>, Diagnostic> {
        let (game, capacity) = counted(self.listing(), request.counter)?;
        let floor = request.counter.floor(self.listing.minimum());
        let strategy = floor::strategy(&game, capacity, floor).map_err(too_many_levels)?;
        log::info!("found a strategy in the listed game");
        Ok(match strategy.credit(self.listing.start()) {
            Some(credit) if request.affords(credit) => Ok(strategy),
            credit => Err(credit),
        })
    }

    /// The checked controller for `request`. `strategy` wins from the requested level.
    pub(super) fn machine(
        &self,
        strategy: &Strategy,
        request: &Request,
    ) -> Result<Machine, Diagnostic> {
        self.check_cases()?;
        let (listing, signature) = (self.listing(), self.listing.signature());
        let reached_region = region(listing, strategy);
        let mut saving = Saving {
            fingerprint: meaning(listing, request.counter),
            region: reached_region,
            reached_region,
            ..Saving::default()
        };
        let raw = || raw_strategy::draft(listing, strategy, request);
        let format_1 = |raw: &_| format_1::of(listing, strategy, request, raw);
        let subjects = signature.variables.len() + listing.memory().len() + signature.inputs.len();
        with_stack_for(subjects, || {
            if listing.system().is_none() && !request.shield {
                let mut exact = raw()?;
                saving.format_1 = Some(format_1(&exact));
                exact.saving = saving;
                let machine = design::play(listing, strategy, exact, request)?;
                return self.checked(machine, strategy, &|| ());
            }
            // No spec with outcomes was ever saved in format 1.
            let was_saved = signature.outcome_count == 0;
            let released = LazyLock::new(|| was_saved.then(|| raw().map(|raw| format_1(&raw))));
            let job = Job {
                request,
                saving,
                meanwhile: &|| _ = LazyLock::force(&released),
            };
            let mut machine = self.widest(strategy, &job)?;
            machine.saving.format_1 = released.clone().transpose()?;
            Ok(machine)
        })
    }

    fn widest(&self, strategy: &Strategy, job: &Job) -> Result<Machine, Diagnostic> {
        let own = || self.designed(strategy, job.saving.clone(), job);
        let Some(model) = &self.model else {
            return own();
        };
        let has_fallback = job.request.preferences.fallback.is_some();
        for (coverage, starts) in starts::candidates(model, has_fallback) {
            let covering = |machine| Machine {
                coverage,
                ..machine
            };
            if starts.are_listed() {
                return own().map(covering);
            }
            match self.widened(&starts, job) {
                Ok(Some(machine)) => return Ok(covering(machine)),
                Err(error) if error.kind != Kind::Limit => return Err(error),
                _ => log::info!("gave up a game with more starts as too large"),
            }
        }
        let coverage = Coverage::Reached;
        Ok(Machine { coverage, ..own()? })
    }

    /// The controller for the game with more `starts`, unless that is too much larger.
    fn widened(&self, starts: &Starts, job: &Job) -> Result<Option<Machine>, Diagnostic> {
        let Some(listing) = starts.explore(&self.limits)? else {
            return Ok(None);
        };
        let states = listing.game().state_count();
        log::info!("listed {states} states, from all values that can be resumed from");
        let wider = Self::new(listing, self.limits);
        let strategy = wider.strategy(job.request)?;
        let strategy = strategy.map_err(|_| misfit("loses once the game has more starts"))?;
        let mut saving = job.saving.clone();
        saving.region = region(wider.listing(), &strategy);
        wider.designed(&strategy, saving, job).map(Some)
    }

    fn designed(
        &self,
        strategy: &Strategy,
        saving: Saving,
        job: &Job,
    ) -> Result<Machine, Diagnostic> {
        let machine = design::design(self.listing(), strategy, saving, job.request, &self.limits)?;
        self.checked(machine, strategy, job.meanwhile)
    }

    fn checked(
        &self,
        machine: Machine,
        strategy: &Strategy,
        meanwhile: &(dyn Fn() + Sync),
    ) -> Result<Machine, Diagnostic> {
        log::info!("compressed the controller");
        let witness = machine.gauge.is_rough.then_some(strategy);
        let stack = stack_for(machine.position_width() + machine.signature.inputs.len());
        let check = || check(self.listing(), &machine, witness);
        let ((), checked) = side_by_side(stack, meanwhile, check);
        checked.map_err(failed_check)?;
        log::info!("checked the controller");
        Ok(machine)
    }
}
