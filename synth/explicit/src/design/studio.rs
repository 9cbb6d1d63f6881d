//! From wishes to a machine: whether they need a shield, and what that counts.

use std::collections::BTreeSet;

use joulesmith_games::{Grant, Player, Priority, Strategy, check_permit};
use joulesmith_ir::{Concession, Machine, Saving};
use joulesmith_source::{Diagnostic, Limit};

use super::stage::Stage;
use super::tabulate::{Blueprint, Patience};
use crate::chart::{Chart, Take};
use crate::check::Grants;
use crate::manners::Wishes;
use crate::ranks::ranks;
use crate::reward::Process;

/// The most odd priorities that a shield counts. Each takes a counter and a test in every step.
const MOST_WAITS: usize = 64;

pub(super) struct Studio<'a> {
    stage: &'a Stage<'a>,
    /// The solver's strategy.
    paper: Chart<Take>,
    wishes: Option<Wishes>,
    process: Option<Process<'a>>,
    /// The odd priorities that a safe move can have.
    odd: BTreeSet<Priority>,
}

impl<'a> Studio<'a> {
    pub(super) fn new(stage: &'a Stage, strategy: &Strategy) -> Result<Self, Diagnostic> {
        let (world, scene) = (stage.world, &stage.scene);
        let (manners, process) = (stage.manners(), stage.process()?);
        let wishes = match (&manners, &process) {
            _ if stage.request.preferences.patience == 0 => None,
            (Some(manners), Some(process)) => Some(Wishes {
                base: process.policy(world, manners).rounded(1, scene.bound, Some),
                claims: Vec::new(),
            }),
            (Some(manners), None) if stage.is_mannered => Some(manners.wishes(world)),
            _ => None,
        };
        let paper = Chart::of(scene, strategy, |offer| {
            manners.as_ref().map(|it| it.modesty(offer))
        })?;
        let priorities = scene.menus.items.iter().map(|offer| offer.priority);
        let odd = priorities
            .filter(|it| it.winner() == Player::Environment)
            .collect();
        Ok(Self {
            stage,
            paper,
            wishes,
            process,
            odd,
        })
    }

    /// The controller whose thresholds are raised to multiples of `grain`.
    pub(super) fn machine(&self, grain: u64, saving: &Saving) -> Result<Machine, Diagnostic> {
        let (stage, bound) = (self.stage, self.stage.scene.bound);
        let wishes = self.wishes.as_ref().map(|it| it.rounded(grain, bound));
        let single = wishes.as_ref().and_then(Wishes::single);
        let concession = (grain > 1).then(|| Concession {
            grain,
            reward: self.reward_lost(single.as_ref()),
        });
        let (decision, wishes) = match single.filter(|chart| self.wins(chart)) {
            Some(unaided) => (unaided, None),
            None => {
                let rounded = self.paper.rounded(grain, bound, |it| it);
                let wins = grain == 1 || self.wins(&rounded);
                (
                    if wins {
                        rounded
                    } else {
                        self.paper.rounded(1, bound, |it| it)
                    },
                    wishes,
                )
            }
        };
        let shielded = stage.request.shield || wishes.is_some();
        let waits = shielded.then(|| self.waits(&decision, grain)).transpose()?;
        let draft = Blueprint {
            stage,
            decision,
            wishes,
            waits,
        }
        .draft(saving)?;
        Ok(Machine {
            concession,
            ..draft.lower()
        })
    }

    fn reward_lost(&self, chart: Option<&Chart<Take>>) -> Option<f64> {
        let (process, exact) = (self.process.as_ref()?, self.wishes.as_ref()?.single()?);
        let [best, kept] = [&exact, chart?].map(|it| process.averages(it).iter().sum::<f64>());
        Some((best - kept).max(0.0))
    }

    /// Whether a chart of safe moves keeps the liveness guarantees too.
    fn wins(&self, chart: &Chart<Take>) -> bool {
        if self.odd.is_empty() {
            return true;
        }
        let (stage, scene) = (self.stage, &self.stage.scene);
        let mut grants = Grants::new(&stage.game);
        for spot in scene.spots() {
            grants.claim(scene.positions[spot.index()], scene.credit(spot));
        }
        for sight in scene.spots().flat_map(|spot| scene.sights_of(spot)) {
            for stretch in chart.stretches(scene, sight) {
                let next = scene.positions[stretch.offer.next.index()];
                let (from, to) = (stretch.from, stretch.to);
                if let Some(edge) = stretch.offer.edge {
                    grants.add(sight.1.turn, Grant { from, to, edge }, next);
                }
            }
        }
        check_permit(
            &stage.game,
            stage.capacity,
            &grants.finish(scene.bound),
            None,
        )
        .is_ok()
    }

    fn waits(&self, decision: &Chart<Take>, grain: u64) -> Result<Vec<Patience>, Diagnostic> {
        if self.odd.len() > MOST_WAITS {
            let message = format!(
                "a shield counts at most {MOST_WAITS} odd priorities, and the game has {}",
                self.odd.len()
            );
            return Err(Diagnostic::limit(Limit::Goals, message).help("leave `--shield` out"));
        }
        let (scene, patience) = (&self.stage.scene, self.stage.request.preferences.patience);
        let greatest = scene.menus.items.iter().map(|offer| offer.priority).max();
        let wait = |&priority: &Priority| {
            // Ranks take tables. They are needed where a wait can stay overdue for good, and they
            // are worth it where serving a goal can take longer than the patience.
            let endless = greatest > Some(priority);
            let may_be_long =
                grain == 1 && (1..scene.positions.len()).contains(&(patience as usize));
            let ranks = (endless || may_be_long).then(|| ranks(scene, decision, priority));
            let is_worth = |rank: &(u32, u64)| endless || rank.0 > patience;
            Patience {
                priority,
                ranks: ranks.filter(|ranks| ranks.iter().flatten().any(is_worth)),
            }
        };
        Ok(self.odd.iter().map(wait).collect())
    }
}
