//! From wishes to a machine: whether they need a shield, and what that counts.

use std::cell::OnceCell;

use joulesmith_games::{Grant, Player, Priority, Strategy, check_permit};
use joulesmith_ir::{Conduct, Machine, Saving};
use joulesmith_source::{Diagnostic, Limit};

use super::budget::{Attempt, Slack};
use super::context::Context;
use super::tabulate::{TablePlan, WaitRanks};
use super::tolerance::{self, Tolerance};
use crate::check::{Grants, check};
use crate::level_table::{LevelTable, Take};
use crate::manners::Wishes;
use crate::ranks::ranks;
use crate::subgame::Offer;

/// The most odd priorities that a shield counts. Each takes a counter and a test in every step.
const MOST_WAITS: usize = 64;

pub(super) struct Builder<'a> {
    context: &'a Context<'a>,
    strategy: &'a Strategy,
    saving: Saving,
    /// The strategy as a level table. It is empty if the wishes win unaided and there is no budget.
    raw: LevelTable<Take>,
    wishes: Option<Wishes>,
    /// The wishes, if they win with no shield.
    unaided: Option<LevelTable<Take>>,
    /// The level table of [`Conduct::Dutiful`], if it wins. Only a budget asks for it.
    dutiful: OnceCell<Option<LevelTable<Take>>>,
}

impl<'a> Builder<'a> {
    pub(super) fn new(
        context: &'a Context,
        strategy: &'a Strategy,
        saving: Saving,
    ) -> Result<Self, Diagnostic> {
        let (subgame, request) = (&context.subgame, context.request);
        let wishes = match &context.optimum {
            _ if request.preferences.patience == 0 => None,
            Some(optimum) => Some(Wishes {
                base: optimum.level_table.map(Some),
                claims: Vec::new(),
            }),
            None if context.is_mannered => context.manners().map(|manners| manners.wishes()),
            None => None,
        };
        let single = wishes.as_ref().and_then(Wishes::single);
        let unaided = single.filter(|level_table| wins(context, level_table));

        let raw = match (&unaided, request.max_table_bytes) {
            (Some(_), None) => LevelTable::new(),
            _ => LevelTable::of(subgame, strategy)?,
        };
        Ok(Self {
            context,
            strategy,
            saving,
            raw,
            wishes,
            unaided,
            dutiful: OnceCell::new(),
        })
    }

    /// Those that differ, from the best down.
    pub(super) fn conducts(&self) -> Vec<Conduct> {
        let mut conducts = vec![Conduct::Wishful];
        conducts.extend(self.dutiful().map(|_| Conduct::Dutiful));
        conducts.extend(self.wishes.as_ref().map(|_| Conduct::Plain));
        conducts
    }

    fn dutiful(&self) -> Option<&LevelTable<Take>> {
        let blend = || {
            let wishes = self.wishes.as_ref().filter(|_| self.unaided.is_none())?;
            let blend = (wishes.single()?).blend(&self.raw, &self.context.subgame, |wish, duty| {
                let least = |offers: &[Offer]| offers.iter().map(|offer| offer.priority).min();
                let (wish, duty) = (least(wish), least(duty));
                duty < wish && duty.is_some_and(|duty| duty.winner() == Player::Controller)
            });
            wins(self.context, &blend).then_some(blend)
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
        let exact = unaided.map_or((&self.raw, wishes), |unaided| (unaided, None));
        let may_be_raw = slack.conduct != Conduct::Dutiful;
        let tables = (unaided.map(|unaided| (unaided, None)).into_iter())
            .chain(may_be_raw.then_some((&self.raw, wishes)));
        let tolerances = [Tolerance::Loose, Tolerance::Late].map(|kind| kind(slack.lateness));
        let late = tables.flat_map(|tables| tolerances.map(|tolerance| (tables, tolerance)));
        let plans = (late.filter(|_| slack.lateness > 0)).chain([(exact, Tolerance::None)]);
        let (context, mut attempt) = (self.context, Attempt::default());
        for ((decision, wishes), tolerance) in plans {
            let is_shielded = context.request.shield || wishes.is_some();
            let waits = is_shielded.then(|| self.waits(decision, slack));
            let table_plan = TablePlan {
                context,
                decision: (decision, tolerance),
                wishes,
                waits: waits.transpose()?,
                slack,
            };
            let Some(draft) = table_plan.draft(&self.saving, tests)? else {
                break;
            };
            let mut machine = draft.lower();
            machine.concession = slack.concession();
            if tolerance == Tolerance::None
                || context.subgame.odd.is_empty()
                || check(context.listing, &machine, Some(self.strategy)).is_ok()
            {
                attempt.machine = Some(machine);
                break;
            }
            attempt.starved = true;
        }
        Ok(attempt)
    }

    /// About how much less `machine` earns than the best, if there is a reward.
    pub(super) fn loss(&self, machine: &Machine) -> Option<f64> {
        let (optimum, subgame) = (self.context.optimum.as_ref()?, &self.context.subgame);
        Some(optimum.loss(subgame, &tolerance::read(subgame, machine)?))
    }

    fn waits(
        &self,
        decision: &LevelTable<Take>,
        slack: Slack,
    ) -> Result<Vec<WaitRanks>, Diagnostic> {
        let (subgame, request) = (&self.context.subgame, self.context.request);
        let (count, patience) = (subgame.odd.len(), request.preferences.patience);
        if count > MOST_WAITS {
            let message = format!(
                "a shield counts at most {MOST_WAITS} odd priorities, and the game has {count}"
            );
            return Err(Diagnostic::limit(Limit::Goals, message).help("leave `--shield` out"));
        }
        let wait = |&priority: &Priority| {
            // Ranks take tables. They are needed where a wait can stay overdue for good, and they
            // are worth it where serving a goal can take longer than the patience.
            let endless = subgame.greatest > Some(priority);
            let may_be_long = slack == Slack::default()
                && (1..subgame.positions.len()).contains(&(patience as usize));
            let ranks = (endless || may_be_long).then(|| ranks(subgame, decision, priority));
            let is_worth = |&(rank, _): &(u32, u64)| endless || rank > patience;
            let ranks = ranks.filter(|ranks| ranks.iter().flatten().any(is_worth));
            WaitRanks { priority, ranks }
        };
        Ok(subgame.odd.iter().map(wait).collect())
    }
}

/// Whether a level table of safe moves keeps the liveness guarantees too.
fn wins(context: &Context, level_table: &LevelTable<Take>) -> bool {
    let subgame = &context.subgame;
    if subgame.odd.is_empty() {
        return true;
    }
    let mut grants = Grants::new(&context.game);
    for vertex in subgame.vertices() {
        grants.claim(subgame.position(vertex), subgame.credit(vertex));
    }
    for (number, cube) in subgame.cubes.items.iter().enumerate() {
        for (from, to, offer) in level_table.stretches(subgame, (number, cube)) {
            if let [Some(edge), reply] = offer.edges() {
                let next = subgame.position(offer.next);
                grants.add(cube.turn, Grant { from, to, edge }, reply, next);
            }
        }
    }
    let permit = grants.finish(subgame.bound);
    check_permit(&context.game, context.capacity, &permit, None).is_ok()
}
