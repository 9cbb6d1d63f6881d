//! The game that the controller wins only on runs that break a liveness assumption.

use joulesmith_ir::formula::truth;
use joulesmith_ir::{Engine, Faults, Goal, GoalId, GoalInfo, GoalKind, Model, Runs, Side};
use joulesmith_source::{Limits, Span};

pub(super) struct BlockingGame {
    pub(super) engine: Box<dyn Engine>,
}

impl BlockingGame {
    /// Keeps the safety goals and these `assumptions`. There is none past the limits.
    pub(super) fn new(
        engine: &dyn Engine,
        model: &Model,
        assumptions: &[GoalId],
        limits: &Limits,
    ) -> Option<Self> {
        let liveness =
            [Side::Assume, Side::Guarantee].map(|side| model.signature.liveness_goals(side));
        let liveness = liveness.into_iter().flatten();
        let mut model = model.without(liveness.filter(|goal| !assumptions.contains(goal)));
        model.goals.push(Goal {
            kind: GoalKind::InfinitelyOften(truth(false)),
            span: Span::default(),
        });
        model.signature.goals.push(GoalInfo {
            side: Side::Guarantee,
            name: String::new(),
            text: String::new(),
            liveness: true,
        });
        let engine = engine.sibling(model.lower(), limits, Faults::Avoid).ok()?;
        Some(Self { engine })
    }

    /// Whether the environment can keep the assumptions from everywhere, whatever the controller
    /// does.
    pub(super) fn is_one_sided(&self) -> bool {
        !self.engine.wins_anywhere() && self.starts(Runs::Losing)
    }

    /// Whether there are endless runs, and each breaks an assumption.
    pub(super) fn is_unkeepable(&self) -> bool {
        !self.starts(Runs::Losing) && self.starts(Runs::Endless)
    }

    fn starts(&self, kind: Runs) -> bool {
        self.engine.runs(kind)(self.engine.start())
    }
}
