//! Writes diagrams down as a machine.

use joulesmith_games::{Phase, Priority};
use joulesmith_ir::support::arbiter::{Arbiter, Tables};
use joulesmith_ir::support::drafting::Drafter;
use joulesmith_ir::support::schedule::Schedule;
use joulesmith_ir::{Expr, Machine, NodeId, Ranks, Subject};
use joulesmith_source::Diagnostic;

use super::claims::{Wishes, unpacked};
use super::queue::Queue;
use super::ranking::{NONE, Ranking};
use crate::dd::{Dd, Depth, Pick};
use crate::solve::{Certificate, LOST};
use crate::space::{Axis, Space};

/// With more phases than this, a table of the next one is smaller than the code that finds it.
const FEW_PHASES: usize = 4;

struct Writer<'a> {
    ranking: &'a Ranking<'a>,
    space: &'a Space,
    drafter: Drafter,
}

/// The tables of some wishes.
struct Wished<'a> {
    arbiter: Arbiter<'a>,
    base: NodeId,
    tables: Vec<Tables>,
    /// The wish, if the goals take turns.
    queued: Option<Expr>,
}

/// The machine for a `decision` and `wishes`. Without a decision, the wishes are taken as they are.
pub(super) fn machine(
    ranking: &Ranking,
    ranks: &Certificate,
    decision: Option<&Dd>,
    wishes: Option<&Wishes>,
) -> Result<Machine, Diagnostic> {
    let (game, request, credits) = (ranking.rules.game, ranking.request, &ranking.credits);
    let (space, neutral, mut system) = (game.space, game.automaton.neutral, game.system.clone());
    if game.automaton.leaves.len() > FEW_PHASES {
        game.automaton.compact(&mut system);
    }
    let mut writer = Writer {
        ranking,
        space,
        drafter: Drafter::new(&system.signature, request.preferences.fallback.as_ref())?,
    };
    let credit = writer.emit(&space.replace(credits, LOST, NONE));
    let decision = decision.map(|table| writer.moves(table, credits, Writer::decision));
    let wished = wishes.map(|wishes| writer.wishes(wishes));
    // Only a budget that was spent leaves no move at all.
    (writer.drafter.decisions.is_empty()).then(|| writer.decision(0));

    let is_shielded = request.shield || decision.is_some() && wished.is_some();
    // Ranks take tables. Without them, a wait that stays overdue leaves the steps to the decision.
    let can_afford = request.shield || !wishes.is_some_and(Wishes::takes_turns);
    let waits = (1..=neutral.0).step_by(2).map(Priority).map(|odd| {
        let ranks = ranks.get(&odd).filter(|_| can_afford && odd < neutral);
        (odd, ranks.map(|ranks| writer.ranks(ranks)))
    });
    let waits = is_shielded.then(|| Vec::from_iter(waits));

    let initial_credit = space.at(credits, &game.start()).unwrap_or_default();
    let gauge = request.gauge(initial_credit as u64, ranking.rules.top as u64);
    let mut draft = (writer.drafter).finish(system, decision.unwrap_or_default(), credit, gauge);
    draft.wish_decides = decision.is_none();
    let mut ages = Vec::new();
    match wished {
        Some(own) if own.queued.is_some() => {
            draft.sections = own.arbiter.sections(own.base, &own.tables);
            draft.wish = own.queued;
        }
        Some(own) => ages = own.arbiter.install(&mut draft, own.base, &own.tables),
        None => {}
    }
    if let Some(waits) = waits {
        draft.add_shield(request, &waits);
    }
    // It has no region, which vouches only for rough credits.
    draft.saving.fingerprint = game.system.meaning(request.counter);
    draft.saving.slots = Schedule::new(game.system).slots(&ages, draft.waits(), neutral);
    Ok(draft.lower())
}

impl Writer<'_> {
    fn emit(&mut self, table: &Dd) -> NodeId {
        let subject = |Depth(depth)| match self.space.axes[depth].0 {
            Axis::Variable(id) => Subject::Variable(id),
            Axis::Input(id) => Subject::Input(id),
            Axis::Level => Subject::Level,
            _ => unreachable!("no table reads the choice"),
        };
        self.space.emit(table, subject, &mut self.drafter.emitter)
    }

    /// The index of the decision for twice a choice's place, plus 1 for the attractor phase.
    fn decision(&mut self, leaf: i64) -> i64 {
        let phase = match leaf % 2 {
            1 => Phase::Attractor,
            _ => Phase::GoodForEnergy,
        };
        (self.drafter).decision(&self.ranking.choices[leaf as usize / 2], phase)
    }

    /// Emits `table` where the level has these `credits`, with what `leaf` makes of its values.
    fn moves(&mut self, table: &Dd, credits: &Dd, leaf: impl Fn(&mut Self, i64) -> i64) -> NodeId {
        let (space, trimmed) = (self.space, self.ranking.trimmed(table, credits));
        let table = space.map(&trimmed, |value| leaf(self, value));
        self.emit(&table)
    }

    fn wishes<'w>(&mut self, wishes: &'w Wishes) -> Wished<'w> {
        let arbiter = Arbiter::new(&wishes.schedule, 2 * self.ranking.choices.len());
        let queue = wishes.takes_turns().then_some(Queue(arbiter.decisions));
        let base = self.moves(&wishes.base, &wishes.credits, Self::decision);
        let claims = wishes.claims.iter().enumerate().map(|(at, claim)| {
            let leaf = |writer: &mut Self, leaf| match (unpacked(leaf), queue) {
                (None, Some(queue)) => queue.yields(),
                (None, None) => arbiter.yields(),
                (Some((class, own)), Some(queue)) => queue.wants(class, writer.decision(own)),
                (Some((class, own)), None) => arbiter.wants(at, class, writer.decision(own)),
            };
            self.moves(claim, &wishes.credits, leaf)
        });
        let (claims, resigns) = (Vec::from_iter(claims), None);
        let goals = (self.ranking.rules.game.automaton, &wishes.schedule);
        Wished {
            arbiter,
            base,
            tables: Vec::from_iter(claims.iter().map(|&claim| Tables { claim, resigns })),
            queued: queue.map(|queue| queue.wish(goals, base, &claims, &mut self.drafter.emitter)),
        }
    }

    /// A position's least rank at any level, and the least level that has it.
    fn ranks(&mut self, ranks: &Dd) -> Ranks<NodeId> {
        let (ranking, space) = (self.ranking, self.space);
        let rank = space.given(ranks, Axis::Level, ranking.rules.top);
        let spare = space.threshold(&space.zip(ranks, &rank, |rank, least| rank == least));
        let spare = space.meet(&spare, &ranking.credits, Pick::GREATEST);
        let wins = space.map(&ranking.credits, |credit| credit != LOST);
        let [rank, spare] = [rank, spare].map(|table| self.emit(&space.partial(&wins, &table)));
        Ranks { rank, spare }
    }
}
