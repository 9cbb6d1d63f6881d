//! From wishes to a machine: whether they need a shield, and what that counts.

use std::cell::OnceCell;
use std::collections::BTreeSet;

use joulesmith_games::{Grant, Player, Priority, Strategy, check_permit};
use joulesmith_ir::{Concession, Conduct, Machine, Saving};
use joulesmith_source::{Diagnostic, Limit};

use super::budget::{Attempt, Slack};
use super::leeway::{self, Leeway};
use super::stage::Stage;
use super::tabulate::{Blueprint, Patience};
use crate::chart::{Chart, Take};
use crate::check::{Grants, check_with};
use crate::manners::Wishes;
use crate::ranks::ranks;

/// The most odd priorities that a shield counts. Each takes a counter and a test in every step.
const MOST_WAITS: usize = 64;

pub(super) struct Studio<'a> {
    stage: &'a Stage<'a>,
    strategy: &'a Strategy,
    saving: Saving,
    /// The strategy as a chart.
    paper: Chart<Take>,
    wishes: Option<Wishes>,
    /// The wishes, if they win with no shield.
    unaided: Option<Chart<Take>>,
    /// The chart of [`Conduct::Dutiful`], if it wins. Only a budget asks for it.
    dutiful: OnceCell<Option<Chart<Take>>>,
    /// The odd priorities that a safe move can have.
    odd: BTreeSet<Priority>,
}

impl<'a> Studio<'a> {
    pub(super) fn new(
        stage: &'a Stage,
        strategy: &'a Strategy,
        saving: Saving,
    ) -> Result<Self, Diagnostic> {
        let (world, scene) = (stage.world, &stage.scene);
        let manners = stage.manners();
        let wishes = match (&manners, &stage.optimum) {
            _ if stage.request.preferences.patience == 0 => None,
            (_, Some(optimum)) => Some(Wishes {
                base: optimum.chart.map(Some),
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
        let mut studio = Self {
            stage,
            strategy,
            saving,
            paper,
            wishes,
            unaided: None,
            dutiful: OnceCell::new(),
            odd,
        };
        studio.unaided = studio
            .wishes
            .as_ref()
            .and_then(Wishes::single)
            .filter(|chart| studio.wins(chart));
        Ok(studio)
    }

    /// Those that differ, from the best down.
    pub(super) fn conducts(&self) -> Vec<Conduct> {
        let dutiful = self.dutiful().map(|_| Conduct::Dutiful);
        let plain = self.wishes.as_ref().map(|_| Conduct::Plain);
        [Some(Conduct::Wishful), dutiful, plain]
            .into_iter()
            .flatten()
            .collect()
    }

    fn dutiful(&self) -> Option<&Chart<Take>> {
        let blend = || {
            let wishes = self.wishes.as_ref().filter(|_| self.unaided.is_none())?;
            let blend = wishes
                .single()?
                .blend(&self.paper, &self.stage.scene, |wish, duty| {
                    let [wish, duty] =
                        [wish, duty].map(|own| own.iter().map(|it| it.priority).min());
                    duty < wish && duty.is_some_and(|it| it.winner() == Player::Controller)
                });
            self.wins(&blend).then_some(blend)
        };
        self.dutiful.get_or_init(blend).as_ref()
    }

    /// The controller with that `slack`, unless a table that uses it would take more than so many `tests`.
    pub(super) fn machine(&self, mut slack: Slack, tests: usize) -> Result<Attempt, Diagnostic> {
        // A restored step that waits for its outcomes is judged by the credits, so they must be exact.
        if self.stage.world.signature().outcome_count > 0 {
            slack.roughness = 0;
        }
        let (wishes, unaided) = match slack.conduct {
            Conduct::Wishful => (self.wishes.as_ref(), self.unaided.as_ref()),
            Conduct::Dutiful => (None, self.dutiful()),
            Conduct::Plain => (None, None),
        };
        // A late decision is safe, but may starve a goal. The last plan always wins.
        let (loose, late) = (Leeway::Loose(slack.lateness), Leeway::Late(slack.lateness));
        let mut plans = Vec::new();
        if slack.lateness > 0 {
            plans.extend(
                unaided
                    .iter()
                    .flat_map(|&chart| [(chart, loose, None), (chart, late, None)]),
            );
            if slack.conduct != Conduct::Dutiful {
                plans.extend([(&self.paper, loose, wishes), (&self.paper, late, wishes)]);
            }
        }
        plans.push(
            unaided.map_or((&self.paper, Leeway::None, wishes), |chart| {
                (chart, Leeway::None, None)
            }),
        );
        let mut attempt = Attempt {
            machine: None,
            starved: false,
        };
        for (decision, leeway, wishes) in plans {
            let shielded = self.stage.request.shield || wishes.is_some();
            let waits = shielded.then(|| self.waits(decision, slack)).transpose()?;
            let blueprint = Blueprint {
                stage: self.stage,
                decision: (decision, leeway),
                wishes,
                waits,
                slack,
            };
            let Some(draft) = blueprint.draft(&self.saving, tests)? else {
                break;
            };
            let Slack {
                lateness,
                roughness,
                conduct,
            } = slack;
            let concession = (slack != Slack::default()).then_some(Concession {
                lateness,
                roughness,
                conduct,
                reward: None,
            });
            let machine = Machine {
                concession,
                ..draft.lower()
            };
            if leeway == Leeway::None
                || self.odd.is_empty()
                || check_with(self.stage.world, &machine, Some(self.strategy)).is_ok()
            {
                attempt.machine = Some(machine);
                break;
            }
            attempt.starved = true;
        }
        Ok(attempt)
    }

    /// `machine`, with the reward that it gave up.
    pub(super) fn appraised(&self, mut machine: Machine) -> Machine {
        let lost = self.stage.optimum.as_ref().and_then(|optimum| {
            let own = leeway::read(self.stage, &machine)?;
            Some(optimum.loss(&self.stage.scene, &own))
        });
        machine
            .concession
            .iter_mut()
            .for_each(|it| it.reward = lost);
        machine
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
                    grants.add(
                        sight.1.turn,
                        Grant { from, to, edge },
                        stretch.offer.reply,
                        next,
                    );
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

    fn waits(&self, decision: &Chart<Take>, slack: Slack) -> Result<Vec<Patience>, Diagnostic> {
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
            let may_be_long = slack == Slack::default()
                && (1..scene.positions.len()).contains(&(patience as usize));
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
