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

type Made = Result<Machine, Diagnostic>;
/// Designs and checks a controller for one of the games.
type Design<'a> = &'a dyn Fn(&Explicit, &Strategy, Saving) -> Made;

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
    pub(super) fn machine(&self, strategy: &Strategy, request: &Request) -> Made {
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
                return self.checked(machine, strategy);
            }
            // No spec with outcomes was ever saved in format 1.
            let was_saved = signature.outcome_count == 0;
            let released = LazyLock::new(|| was_saved.then(|| raw().map(|raw| format_1(&raw))));
            let design = |game: &Self, strategy: &Strategy, saving| {
                let made = design::design(game.listing(), strategy, saving, request, &self.limits)?;
                // Any sooner, format 1 would add its memory to the design's.
                let meanwhile = || _ = LazyLock::force(&released);
                let check = || game.checked(made, strategy);
                let ((), checked) = side_by_side(stack_for(subjects), meanwhile, check);
                checked
            };
            let mut machine = self.widest(strategy, saving, request, &design)?;
            machine.saving.format_1 = released.clone().transpose()?;
            Ok(machine)
        })
    }

    fn widest(
        &self,
        strategy: &Strategy,
        saving: Saving,
        request: &Request,
        design: Design,
    ) -> Made {
        let own = || design(self, strategy, saving.clone());
        let Some(model) = &self.model else {
            return own();
        };
        let has_fallback = request.preferences.fallback.is_some();
        for (coverage, starts) in starts::candidates(model, has_fallback) {
            let made = match starts.are_listed() {
                true => Some(own()?),
                false => match self.widened(&starts, saving.clone(), request, design) {
                    Err(error) if error.kind == Kind::Limit => None,
                    made => made?,
                },
            };
            if let Some(mut machine) = made {
                machine.coverage = coverage;
                return Ok(machine);
            }
            log::info!("gave up a game with more starts as too large");
        }
        let coverage = Coverage::Reached;
        Ok(Machine { coverage, ..own()? })
    }

    /// The controller for the game with more `starts`, unless that is too much larger.
    fn widened(
        &self,
        starts: &Starts,
        mut saving: Saving,
        request: &Request,
        design: Design,
    ) -> Result<Option<Machine>, Diagnostic> {
        let Some(listing) = starts.explore(&self.limits)? else {
            return Ok(None);
        };
        let states = listing.game().state_count();
        log::info!("listed {states} states, from all values that can be resumed from");
        let wider = Self::new(listing, self.limits);
        let strategy = wider.strategy(request)?;
        let strategy = strategy.map_err(|_| misfit("loses once the game has more starts"))?;
        saving.region = region(wider.listing(), &strategy);
        design(&wider, &strategy, saving).map(Some)
    }

    fn checked(&self, machine: Machine, strategy: &Strategy) -> Made {
        log::info!("compressed the controller");
        let witness = machine.gauge.is_rough.then_some(strategy);
        check(self.listing(), &machine, witness).map_err(failed_check)?;
        log::info!("checked the controller");
        Ok(machine)
    }
}
