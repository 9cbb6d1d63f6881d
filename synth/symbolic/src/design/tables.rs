//! Writes diagrams down as a machine.

use joulesmith_games::{Phase, Priority};
use joulesmith_ir::support::arbiter::{Arbiter, Tables};
use joulesmith_ir::support::compress::Emitter;
use joulesmith_ir::support::outcomes::Outcomes;
use joulesmith_ir::support::schedule::Schedule;
use joulesmith_ir::{
    Draft, Expr, Machine, NodeId, Outcome, Ranks, Saving, Section, Shield, Subject, System,
    VariableId,
};
use joulesmith_source::Diagnostic;

use super::claims::{Class, Wishes};
use super::queue::Queue;
use super::ranking::{NONE, Ranking};
use crate::dd::{Dd, Depth, Pick};
use crate::solve::{Certificate, LOST};
use crate::space::Axis;

/// With more phases than this, a table of the next one is smaller than the code that finds it.
const FEW_PHASES: usize = 4;

pub(super) struct TablePlan<'a> {
    pub(super) ranking: &'a Ranking<'a>,
    pub(super) ranks: &'a Certificate,
    /// Without it, the wishes are taken as they are.
    pub(super) decision: Option<&'a Dd>,
    pub(super) wishes: Option<&'a Wishes<'a>>,
}

struct Writer<'a> {
    ranking: &'a Ranking<'a>,
    emitter: Emitter,
    outcomes: Outcomes,
}

/// What the wishes add to a draft.
struct Wished {
    wish: Expr,
    sections: Vec<Section>,
    ages: Vec<VariableId>,
}

impl TablePlan<'_> {
    pub(super) fn machine(&self) -> Result<Machine, Diagnostic> {
        let (ranking, game, space) = (
            self.ranking,
            self.ranking.rules.game,
            self.ranking.rules.game.space,
        );
        let (request, mut system) = (ranking.request, game.system.clone());
        let mut writer = Writer {
            ranking,
            emitter: Emitter::default(),
            outcomes: Outcomes::default(),
        };
        if game.automaton.leaves.len() > FEW_PHASES {
            game.automaton.compact(&mut system);
        }
        let fallback = writer
            .outcomes
            .fallback(&system.signature, request.preferences.fallback.as_ref())?;
        let credit =
            writer.emit(&space.map(&ranking.credits, |it| if it == LOST { NONE } else { it }));
        let decision = self
            .decision
            .map(|it| writer.moves(it, &ranking.credits, |writer, leaf| writer.outcome(leaf)));
        let wished = self.wishes.map(|it| writer.wishes(it, &mut system));
        // Only a budget that was spent leaves no move at all.
        writer.outcomes.list.is_empty().then(|| writer.outcome(0));

        let is_shielded = request.shield || decision.is_some() && wished.is_some();
        let shield = is_shielded.then(|| self.shield(&mut writer, &mut system));
        let (decision, ages) = (
            decision.unwrap_or_default(),
            wished.as_ref().map_or(&[][..], |it| &it.ages),
        );
        let waits = shield.as_ref().map_or(&[][..], |it| &it.waits);
        let saving = Saving {
            fingerprint: game.system.meaning(request.counter),
            // Only rough credits are vouched for by a region.
            region: 0,
            reached_region: 0,
            slots: Schedule::new(game.system)
                .aged()
                .slots(ages, waits, game.automaton.neutral),
            format_1: None,
        };
        let (wish, sections) = wished.map(|it| (it.wish, it.sections)).unzip();
        let initial_credit = space
            .at(&ranking.credits, &game.start())
            .unwrap_or_default();
        let draft = Draft {
            habits: system.memory.len() - game.system.memory.len(),
            system,
            diagram: writer.emitter.finish(),
            decision,
            outcomes: writer.outcomes.list,
            credit,
            gauge: request.gauge(initial_credit as u64, ranking.rules.top as u64),
            wish,
            wish_decides: self.decision.is_none(),
            sections: sections.unwrap_or_else(|| vec![Section::last(decision)]),
            shield,
            fallback,
            saving,
        };
        Ok(draft.lower())
    }

    fn shield(&self, writer: &mut Writer, system: &mut System) -> Shield<NodeId> {
        let (request, neutral) = (
            self.ranking.request,
            self.ranking.rules.game.automaton.neutral,
        );
        let patience = request.preferences.patience;
        // Ranks take tables. Without them, a wait that stays overdue leaves the steps to the decision.
        let can_afford = request.shield || !self.wishes.is_some_and(Wishes::takes_turns);
        let odd = (1..=neutral.0).step_by(2).map(Priority);
        let waits = odd.map(|priority| {
            let ranks = self
                .ranks
                .get(&priority)
                .filter(|_| can_afford && priority < neutral);
            system.wait(priority, patience, ranks.map(|it| writer.ranks(it)))
        });
        Shield {
            open: request.shield,
            patience,
            waits: waits.collect(),
        }
    }
}

impl Writer<'_> {
    fn emit(&mut self, table: &Dd) -> NodeId {
        let space = self.ranking.rules.game.space;
        let subject = |Depth(depth)| match space.axes[depth].0 {
            Axis::Variable(id) => Subject::Variable(id),
            Axis::Input(id) => Subject::Input(id),
            Axis::Level => Subject::Level,
            _ => unreachable!("no table reads the choice"),
        };
        space.emit(table, subject, &mut self.emitter)
    }

    /// The index of the outcome for twice a choice's place, plus 1 for the attractor phase.
    fn outcome(&mut self, leaf: i64) -> i64 {
        let phase = if leaf % 2 == 1 {
            Phase::Attractor
        } else {
            Phase::GoodForEnergy
        };
        self.outcomes.index(Outcome {
            choice: self.ranking.choices[leaf as usize / 2].clone(),
            phase,
        })
    }

    /// Emits `table` where the level has these `credits`, with what `leaf` makes of its values.
    fn moves(&mut self, table: &Dd, credits: &Dd, leaf: impl Fn(&mut Self, i64) -> i64) -> NodeId {
        let (ranking, space) = (self.ranking, self.ranking.rules.game.space);
        let table = space.map(&ranking.trimmed(table, credits), |it| leaf(self, it));
        self.emit(&table)
    }

    fn wishes(&mut self, wishes: &Wishes, system: &mut System) -> Wished {
        let (game, outcomes) = (self.ranking.rules.game, 2 * self.ranking.choices.len());
        let (arbiter, queue) = (
            Arbiter::new(&wishes.schedule, outcomes),
            Queue {
                outcomes: outcomes.next_power_of_two() as i64,
            },
        );
        let (takes_turns, classes) = (wishes.takes_turns(), Class::ALL.len() as i64);
        let base = self.moves(&wishes.base, &wishes.credits, Self::outcome);
        let claims = wishes.claims.iter().enumerate().map(|(at, claim)| {
            self.moves(claim, &wishes.credits, |writer, leaf| {
                match (leaf, takes_turns) {
                    (NONE, true) => queue.yields(),
                    (NONE, false) => arbiter.yields(),
                    (_, true) => queue.wants(
                        Class::ALL[(leaf % classes) as usize],
                        writer.outcome(leaf / classes),
                    ),
                    (_, false) => {
                        arbiter.wants(at, (leaf % classes) as u8, writer.outcome(leaf / classes))
                    }
                }
            })
        });
        let claims = Vec::from_iter(claims);
        let tables = Vec::from_iter(claims.iter().map(|&claim| Tables {
            claim,
            resigns: None,
        }));
        let (ages, wish) = match takes_turns {
            true => (
                Vec::new(),
                queue.wish(game, wishes, base, &claims, &mut self.emitter),
            ),
            false => arbiter.install(system, base, &tables),
        };
        Wished {
            wish,
            sections: arbiter.sections(base, &tables),
            ages,
        }
    }

    /// A position's least rank at any level, and the least level that has it.
    fn ranks(&mut self, ranks: &Dd) -> Ranks<NodeId> {
        let (ranking, space) = (self.ranking, self.ranking.rules.game.space);
        let rank = space.given(ranks, Axis::Level, ranking.rules.top);
        let spare = space.threshold(&space.zip(ranks, &rank, |own, least| own == least));
        let spare = space.meet(&spare, &ranking.credits, Pick::GREATEST);
        let wins = space.map(&ranking.credits, |it| it != LOST);
        let [rank, spare] =
            [rank, spare].map(|it| self.emit(&space.ite(&wins, &it, &space.undefined())));
        Ranks { rank, spare }
    }
}
