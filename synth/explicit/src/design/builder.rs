//! From wishes to a machine: whether they need a shield, and what that counts.

use std::cell::OnceCell;
use std::collections::BTreeSet;

use joulesmith_games::{Grant, Player, Priority, Strategy, check_permit};
use joulesmith_ir::{Concession, Conduct, Machine, Saving};
use joulesmith_source::{Diagnostic, Limit};

use super::budget::{Attempt, Slack};
use super::context::Context;
use super::tabulate::{Patience, TablePlan};
use super::tolerance::{self, Tolerance};
use crate::check::{Grants, check_with};
use crate::level_table::{LevelTable, Take};
use crate::manners::Wishes;
use crate::ranks::ranks;

/// The most odd priorities that a shield counts. Each takes a counter and a test in every step.
const MOST_WAITS: usize = 64;

pub(super) struct Builder<'a> {
    context: &'a Context<'a>,
    strategy: &'a Strategy,
    saving: Saving,
    /// The strategy as a level table.
    raw: LevelTable<Take>,
    wishes: Option<Wishes>,
    /// The wishes, if they win with no shield.
    unaided: Option<LevelTable<Take>>,
    /// The level table of [`Conduct::Dutiful`], if it wins. Only a budget asks for it.
    dutiful: OnceCell<Option<LevelTable<Take>>>,
    /// The odd priorities that a safe move can have.
    odd: BTreeSet<Priority>,
}

impl<'a> Builder<'a> {
    pub(super) fn new(
        context: &'a Context,
        strategy: &'a Strategy,
        saving: Saving,
    ) -> Result<Self, Diagnostic> {
        let (listing, subgame) = (context.listing, &context.subgame);
        let manners = context.manners();
        let wishes = match (&manners, &context.optimum) {
            _ if context.request.preferences.patience == 0 => None,
            (_, Some(optimum)) => Some(Wishes {
                base: optimum.level_table.map(Some),
                claims: Vec::new(),
            }),
            (Some(manners), None) if context.is_mannered => Some(manners.wishes(listing)),
            _ => None,
        };
        let raw = LevelTable::of(subgame, strategy, |offer| {
            manners.as_ref().map(|it| it.modesty(offer))
        })?;
        let priorities = subgame.menus.items.iter().map(|offer| offer.priority);
        let odd = priorities
            .filter(|it| it.winner() == Player::Environment)
            .collect();
        let mut builder = Self {
            context,
            strategy,
            saving,
            raw,
            wishes,
            unaided: None,
            dutiful: OnceCell::new(),
            odd,
        };
        builder.unaided = builder
            .wishes
            .as_ref()
            .and_then(Wishes::single)
            .filter(|level_table| builder.wins(level_table));
        Ok(builder)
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

    fn dutiful(&self) -> Option<&LevelTable<Take>> {
        let blend = || {
            let wishes = self.wishes.as_ref().filter(|_| self.unaided.is_none())?;
            let blend = wishes
                .single()?
                .blend(&self.raw, &self.context.subgame, |wish, duty| {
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
        if self.context.listing.signature().outcome_count > 0 {
            slack.roughness = 0;
        }
        let (wishes, unaided) = match slack.conduct {
            Conduct::Wishful => (self.wishes.as_ref(), self.unaided.as_ref()),
            Conduct::Dutiful => (None, self.dutiful()),
            Conduct::Plain => (None, None),
        };
        // A late decision is safe, but may starve a goal. The last plan always wins.
        let (loose, late) = (
            Tolerance::Loose(slack.lateness),
            Tolerance::Late(slack.lateness),
        );
        let mut plans = Vec::new();
        if slack.lateness > 0 {
            plans.extend(
                unaided.iter().flat_map(|&level_table| {
                    [(level_table, loose, None), (level_table, late, None)]
                }),
            );
            if slack.conduct != Conduct::Dutiful {
                plans.extend([(&self.raw, loose, wishes), (&self.raw, late, wishes)]);
            }
        }
        plans.push(
            unaided.map_or((&self.raw, Tolerance::None, wishes), |level_table| {
                (level_table, Tolerance::None, None)
            }),
        );
        let mut attempt = Attempt {
            machine: None,
            starved: false,
        };
        for (decision, tolerance, wishes) in plans {
            let shielded = self.context.request.shield || wishes.is_some();
            let waits = shielded.then(|| self.waits(decision, slack)).transpose()?;
            let table_plan = TablePlan {
                context: self.context,
                decision: (decision, tolerance),
                wishes,
                waits,
                slack,
            };
            let Some(draft) = table_plan.draft(&self.saving, tests)? else {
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
            if tolerance == Tolerance::None
                || self.odd.is_empty()
                || check_with(self.context.listing, &machine, Some(self.strategy)).is_ok()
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
        let lost = self.context.optimum.as_ref().and_then(|optimum| {
            let own = tolerance::read(self.context, &machine)?;
            Some(optimum.loss(&self.context.subgame, &own))
        });
        machine
            .concession
            .iter_mut()
            .for_each(|it| it.reward = lost);
        machine
    }

    /// Whether a level table of safe moves keeps the liveness guarantees too.
    fn wins(&self, level_table: &LevelTable<Take>) -> bool {
        if self.odd.is_empty() {
            return true;
        }
        let (context, subgame) = (self.context, &self.context.subgame);
        let mut grants = Grants::new(&context.game);
        for vertex in subgame.vertices() {
            grants.claim(subgame.positions[vertex.index()], subgame.credit(vertex));
        }
        for cube in subgame
            .vertices()
            .flat_map(|vertex| subgame.cubes_of(vertex))
        {
            for stretch in level_table.stretches(subgame, cube) {
                let next = subgame.positions[stretch.offer.next.index()];
                let (from, to) = (stretch.from, stretch.to);
                if let Some(edge) = stretch.offer.edge {
                    grants.add(
                        cube.1.turn,
                        Grant { from, to, edge },
                        stretch.offer.reply,
                        next,
                    );
                }
            }
        }
        check_permit(
            &context.game,
            context.capacity,
            &grants.finish(subgame.bound),
            None,
        )
        .is_ok()
    }

    fn waits(
        &self,
        decision: &LevelTable<Take>,
        slack: Slack,
    ) -> Result<Vec<Patience>, Diagnostic> {
        if self.odd.len() > MOST_WAITS {
            let message = format!(
                "a shield counts at most {MOST_WAITS} odd priorities, and the game has {}",
                self.odd.len()
            );
            return Err(Diagnostic::limit(Limit::Goals, message).help("leave `--shield` out"));
        }
        let (subgame, patience) = (
            &self.context.subgame,
            self.context.request.preferences.patience,
        );
        let greatest = subgame.menus.items.iter().map(|offer| offer.priority).max();
        let wait = |&priority: &Priority| {
            // Ranks take tables. They are needed where a wait can stay overdue for good, and they
            // are worth it where serving a goal can take longer than the patience.
            let endless = greatest > Some(priority);
            let may_be_long = slack == Slack::default()
                && (1..subgame.positions.len()).contains(&(patience as usize));
            let ranks = (endless || may_be_long).then(|| ranks(subgame, decision, priority));
            let is_worth = |rank: &(u32, u64)| endless || rank.0 > patience;
            Patience {
                priority,
                ranks: ranks.filter(|ranks| ranks.iter().flatten().any(is_worth)),
            }
        };
        Ok(self.odd.iter().map(wait).collect())
    }
}
