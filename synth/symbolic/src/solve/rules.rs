//! One step backwards.

use crate::dd::{Dd, Depths, Pick};
use crate::game::Game;

/// The credit where no level wins.
pub(crate) const LOST: i64 = i64::MAX;
/// The credit of a target that is won even by a step that takes the level below its floor.
pub(super) const WON: i64 = i64::MIN;

/// The costs of a choice that is not allowed, and of outcomes that cannot follow.
const FORBIDDEN: i64 = i64::MAX;
const IMPOSSIBLE: i64 = i64::MIN;

/// Who picks what.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Play {
    Game,
    /// The environment picks the choice too. A dead end is then no loss.
    Hostile,
    /// The controller picks the inputs and the outcomes too.
    Kind,
}

#[derive(Clone)]
pub(crate) struct Rules<'a> {
    pub(crate) game: Game<'a>,
    pub(crate) play: Play,
    pub(crate) energy: Dd,
    cost: Dd,
    /// The least level and the greatest.
    pub(crate) floor: i64,
    pub(crate) top: i64,
    /// What stands for a need above the top.
    pub(super) excess: i64,
}

impl<'a> Rules<'a> {
    /// For a battery that holds up to `top`.
    pub(crate) fn new(game: Game<'a>, top: i64) -> Self {
        let floor = game.system.signature.minimum as i64;
        Self::with(game, game.steps.energy.clone(), floor, top)
    }

    /// Energy is free, and the level is always 0.
    pub(crate) fn free(game: Game<'a>) -> Self {
        Self::with(game, game.space.leaf(0), 0, 0)
    }

    fn with(game: Game<'a>, energy: Dd, floor: i64, top: i64) -> Self {
        let Game { space, steps, .. } = game;
        let cost = |gain: i64| gain.saturating_neg().clamp(IMPOSSIBLE + 1, FORBIDDEN - 1);
        let cost = space.only(&steps.possible, &space.map(&energy, cost), IMPOSSIBLE);
        let cost = space.only(&steps.allowed, &cost, FORBIDDEN);
        Self {
            game,
            play: Play::Game,
            energy,
            cost,
            floor,
            top,
            excess: LOST,
        }
    }

    /// The rules under which a choice is allowed if it is for some values at `depths`.
    pub(crate) fn blind_to(&self, depths: &Depths) -> Self {
        let space = self.game.space;
        // An outcome that is possible for some of them must stay so.
        let cost = space.replace(&self.cost, IMPOSSIBLE, FORBIDDEN - 1);
        let cost = space.fold(&cost, depths, Pick::LEAST);
        Self {
            cost: space.replace(&cost, FORBIDDEN - 1, IMPOSSIBLE),
            ..self.clone()
        }
    }

    pub(crate) fn least(&self) -> Pick {
        Pick {
            best: self.floor,
            worst: LOST,
        }
    }

    pub(crate) fn greatest(&self) -> Pick {
        self.least().reversed()
    }

    fn environment(&self) -> Pick {
        match self.play {
            Play::Kind => self.least(),
            _ => self.greatest(),
        }
    }

    fn controller(&self) -> Pick {
        match self.play {
            Play::Hostile => self.greatest(),
            _ => self.least(),
        }
    }

    /// The least level from which a step leaves its `target`, which is a function of the step.
    pub(crate) fn need_each(&self, target: &Dd) -> Dd {
        let decided = |cost| match cost {
            FORBIDDEN => Some(self.controller().worst),
            IMPOSSIBLE => Some(self.environment().worst),
            _ => None,
        };
        let need = |target: i64, cost| match (target, target.saturating_add(cost)) {
            (LOST, _) => Some(LOST),
            (WON, _) => Some(self.floor),
            (_, need) if need > self.top => Some(self.excess),
            (_, need) => Some(need.max(self.floor)),
        };
        let name = Some([self.floor, self.top, self.excess, self.play as i64]);
        (self.game.space).zip_unless(name, target, &self.cost, decided, need)
    }

    /// The same for a choice, whatever its outcomes.
    pub(crate) fn need(&self, target: &Dd) -> Dd {
        let space = self.game.space;
        space.fold(&self.need_each(target), &space.outcomes, self.environment())
    }

    /// The same for a position.
    pub(crate) fn before(&self, target: &Dd) -> Dd {
        let (Game { space, steps, .. }, environment) = (self.game, self.environment());
        let best = space.fold(&self.need(target), &space.choice, self.controller());
        let best = space.only(&steps.admissible, &best, environment.worst);
        space.fold(&best, &space.sensed, environment)
    }
}
