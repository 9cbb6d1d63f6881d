//! All that the controller can try once the environment's strategy is fixed.

use std::collections::HashMap;

use joulesmith_games::{
    Capacity, Game, GameBuilder, Player, Priority, StateId, mean_payoff, synthesize,
};
use joulesmith_ir::{Position, Step};

use crate::unfolding::Situations;

/// A position and a level.
pub(super) type Situation = (Position, u64);

/// For each situation, the steps that do best there.
pub(super) type Shortlist = HashMap<Situation, Vec<Step>>;

pub(super) struct Tries {
    /// The start comes first.
    situations: Vec<Situation>,
    /// For each situation, its steps and where they lead, unless they end the run.
    moves: Vec<Vec<(Step, Option<usize>)>>,
}

impl Tries {
    /// `None` if they have more than the `most` moves.
    pub(super) fn new(
        start: Situation,
        most: usize,
        options: impl Fn(Situation) -> Vec<(Step, Option<Situation>)>,
    ) -> Option<Self> {
        let (mut situations, mut moves, mut count) = (Situations::new(), Vec::new(), 0);
        situations.intern(start);
        while let Some(&situation) = situations.list.get(moves.len()) {
            let mut place = |next| situations.intern(next).index();
            let numbered = |(step, next): (_, Option<_>)| (step, next.map(&mut place));
            let own = Vec::from_iter(options(situation).into_iter().map(numbered));
            count += own.len();
            if count > most {
                return None;
            }
            moves.push(own);
        }
        let situations = situations.list;
        Some(Self { situations, moves })
    }

    /// The steps after which the run lasts longest, and whether it can go on for ever.
    pub(super) fn longest(self) -> (Shortlist, bool) {
        let mut sources = vec![Vec::new(); self.moves.len()];
        let mut open = vec![0_usize; self.moves.len()];
        for (at, moves) in self.moves.iter().enumerate() {
            for next in moves.iter().filter_map(|&(_, next)| next) {
                sources[next].push(at);
                open[at] += 1;
            }
        }
        // A situation is settled once all that follow it are. The others can reach a loop.
        let mut lasts = vec![usize::MAX; self.moves.len()];
        let mut ready: Vec<_> = (0..open.len()).filter(|&at| open[at] == 0).collect();
        while let Some(at) = ready.pop() {
            let after = self.moves[at].iter().filter_map(|&(_, next)| next);
            lasts[at] = 1 + after.map(|next| lasts[next]).max().unwrap_or(0);
            for &source in &sources[at] {
                open[source] -= 1;
                ready.extend((open[source] == 0).then_some(source));
            }
        }
        let best = |(situation, moves): (Situation, Vec<(Step, Option<usize>)>)| {
            let length = |(_, next): &(_, Option<usize>)| next.map_or(0, |next| lasts[next]);
            let most = moves.iter().map(length).max();
            let longest = moves.into_iter().filter(|way| Some(length(way)) == most);
            (situation, longest.map(|(step, _)| step).collect())
        };
        let shortlist = std::iter::zip(self.situations, self.moves).map(best);
        (shortlist.collect(), lasts[0] == usize::MAX)
    }

    /// The steps that lose the least energy on average. Every situation must have a step that goes on.
    pub(super) fn thriftiest(self) -> Option<Shortlist> {
        let best = mean_payoff::value(&self.game(Some)?, StateId(0)).ok()??;
        let (due, scale) = (best.numerator(), best.denominator());
        let lead = |energy: i64| energy.checked_mul(scale)?.checked_sub(due);
        let game = self.game(lead)?;
        let strategy = synthesize(&game, Capacity::Unbounded).ok()?;
        let chosen = |state: StateId| {
            let edge = strategy.choose(state, strategy.credit(state)?)?.edge;
            let place = game.edges(state).position(|own| own == edge)?;
            let (step, _) = &self.moves[state.index()][place];
            Some((self.situations[state.index()], vec![step.clone()]))
        };
        Some(game.states().filter_map(chosen).collect())
    }

    fn game(&self, weight: impl Fn(i64) -> Option<i64>) -> Option<Game> {
        let mut builder = GameBuilder::new();
        for moves in &self.moves {
            let state = builder.add_state(Player::Controller, Priority(0));
            for (step, next) in moves {
                builder.add_edge(state, StateId((*next)? as u32), weight(step.energy)?);
            }
        }
        builder.build().ok()
    }
}
