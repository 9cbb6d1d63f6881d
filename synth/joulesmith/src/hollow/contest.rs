//! The game that the controller wins only on runs that break a liveness assumption.

use joulesmith_explicit::{ModelWorld, explore_with};
use joulesmith_games::{Capacity, Game, Player, Priority, StateId, parity, solve};
use joulesmith_ir::{Expr, ExprKind, Goal, GoalId, GoalInfo, GoalKind, Listing, Model, Side, Sort};
use joulesmith_source::{Limits, Span};

pub(super) struct Contest {
    pub(super) world: ModelWorld,
}

impl Contest {
    /// Keeps the safety goals and these `assumptions`. There is none past the limits.
    pub(super) fn new(mut model: Model, assumptions: &[GoalId], limits: &Limits) -> Option<Self> {
        let constant = |value| Expr::new(ExprKind::Const(value), Sort::Bool);
        let goals = model.goals.iter_mut().zip(&mut model.signature.goals);
        for (id, (goal, info)) in (0..).map(GoalId).zip(goals) {
            if info.liveness && !assumptions.contains(&id) {
                (goal.kind, info.liveness) = (GoalKind::Always(constant(1)), false);
            }
        }
        model.goals.push(Goal {
            kind: GoalKind::InfinitelyOften(constant(0)),
            span: Span::default(),
        });
        model.signature.goals.push(GoalInfo {
            side: Side::Guarantee,
            name: String::new(),
            text: String::new(),
            liveness: true,
        });
        let world = explore_with(&model, limits, &|_| (), &|_| true).ok()?;
        Some(Self { world })
    }

    /// Whether the environment can keep the assumptions from everywhere, whatever the controller
    /// does.
    pub(super) fn is_one_sided(&self) -> bool {
        let game = self.world.game();
        let solution = parity::solve(game);
        (game.states()).all(|state| solution.winner(state) == Player::Environment)
            && self.keepable()[self.world.start().index()]
    }

    /// Whether there are endless runs, and each breaks an assumption.
    pub(super) fn is_unkeepable(&self) -> bool {
        let start = self.world.start().index();
        !self.keepable()[start] && odd_runs(self.world.game(), |_| Priority(1))[start]
    }

    /// For each state, whether some run from it keeps the assumptions.
    pub(super) fn keepable(&self) -> Vec<bool> {
        let game = self.world.game();
        odd_runs(game, |state| game.priority(state))
    }

    /// The least level from which the controller can break the assumptions and stay safe.
    pub(super) fn credit(&self, capacity: Capacity) -> Option<u64> {
        solve(self.world.game(), capacity)
            .ok()?
            .credit(self.world.start())
    }
}

/// For each state, whether some endless run from it has an odd `priority` decide. A state of the
/// controller that leads to itself stands for a run that has ended.
pub(super) fn odd_runs(game: &Game, priority: impl Fn(StateId) -> Priority) -> Vec<bool> {
    let (mut priorities, mut offsets, mut targets) = (Vec::new(), vec![0], Vec::new());
    for state in game.states() {
        targets.extend(game.edges(state).map(|edge| game.target(edge)));
        offsets.push(targets.len() as u32);
        let ended = game.owner(state) == Player::Controller && targets.last() == Some(&state);
        priorities.push(if ended { Priority(0) } else { priority(state) });
    }
    let (owners, weights) = (
        vec![Player::Environment; priorities.len()],
        vec![0; targets.len()],
    );
    let solo = Game::from_arrays(owners, priorities, offsets, targets, weights)
        .expect("it has the graph of a game");
    let solution = parity::solve(&solo);
    (solo
        .states()
        .map(|state| solution.winner(state) == Player::Environment))
    .collect()
}
