//! Writes diagrams down as a machine.

use joulesmith_games::{Phase, Priority};
use joulesmith_ir::kit::arbiter::{Arbiter, Tables};
use joulesmith_ir::kit::compress::Emitter;
use joulesmith_ir::kit::outcomes::Outcomes;
use joulesmith_ir::kit::roster::Roster;
use joulesmith_ir::{
    Chapter, Draft, Expr, Machine, NodeId, Outcome, Ranks, Saving, Shield, Subject, System,
    VariableId,
};
use joulesmith_source::Diagnostic;

use super::claims::{Class, Wishes};
use super::queue::Queue;
use super::studio::{NONE, Studio};
use crate::dd::{Dd, Pick, Rank};
use crate::solve::{Certificate, LOST};
use crate::space::Axis;

/// With more phases than this, a table of the next one is smaller than the code that finds it.
const FEW_PHASES: usize = 4;

pub(super) struct Blueprint<'a> {
    pub(super) studio: &'a Studio<'a>,
    pub(super) ranks: &'a Certificate,
    /// Without it, the wishes are taken as they are.
    pub(super) decision: Option<&'a Dd>,
    pub(super) wishes: Option<&'a Wishes<'a>>,
}

struct Pen<'a> {
    studio: &'a Studio<'a>,
    emitter: Emitter,
    outcomes: Outcomes,
}

/// What the wishes add to a draft.
struct Wished {
    wish: Expr,
    chapters: Vec<Chapter>,
    ages: Vec<VariableId>,
}

impl Blueprint<'_> {
    pub(super) fn machine(&self) -> Result<Machine, Diagnostic> {
        let (studio, arena, space) = (
            self.studio,
            self.studio.rules.arena,
            self.studio.rules.arena.space,
        );
        let (request, mut system) = (studio.request, arena.system.clone());
        let mut pen = Pen {
            studio,
            emitter: Emitter::default(),
            outcomes: Outcomes::default(),
        };
        if arena.automaton.leaves.len() > FEW_PHASES {
            arena.automaton.compact(&mut system);
        }
        let fallback = pen
            .outcomes
            .fallback(&system.signature, request.preferences.fallback.as_ref())?;
        let credit = pen.emit(&space.map(&studio.credits, |it| if it == LOST { NONE } else { it }));
        let decision = self
            .decision
            .map(|it| pen.moves(it, &studio.credits, |pen, leaf| pen.outcome(leaf)));
        let wished = self.wishes.map(|it| pen.wishes(it, &mut system));
        // Only a budget that was spent leaves no move at all.
        pen.outcomes.list.is_empty().then(|| pen.outcome(0));

        let is_shielded = request.shield || decision.is_some() && wished.is_some();
        let shield = is_shielded.then(|| self.shield(&mut pen, &mut system));
        let (decision, ages) = (
            decision.unwrap_or_default(),
            wished.as_ref().map_or(&[][..], |it| &it.ages),
        );
        let waits = shield.as_ref().map_or(&[][..], |it| &it.waits);
        let saving = Saving {
            fingerprint: arena.system.meaning(request.counter),
            // Only rough credits are vouched for by a region.
            region: 0,
            reached_region: 0,
            slots: Roster::new(arena.system)
                .aged()
                .slots(ages, waits, arena.automaton.neutral),
            format_1: None,
        };
        let (wish, chapters) = wished.map(|it| (it.wish, it.chapters)).unzip();
        let initial_credit = space
            .at(&studio.credits, &arena.start())
            .unwrap_or_default();
        let draft = Draft {
            habits: system.memory.len() - arena.system.memory.len(),
            system,
            diagram: pen.emitter.finish(),
            decision,
            outcomes: pen.outcomes.list,
            credit,
            gauge: request.gauge(initial_credit as u64, studio.rules.top as u64),
            wish,
            wish_decides: self.decision.is_none(),
            chapters: chapters.unwrap_or_else(|| vec![Chapter::last(decision)]),
            shield,
            fallback,
            saving,
        };
        Ok(draft.lower())
    }

    fn shield(&self, pen: &mut Pen, system: &mut System) -> Shield<NodeId> {
        let (request, neutral) = (
            self.studio.request,
            self.studio.rules.arena.automaton.neutral,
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
            system.wait(priority, patience, ranks.map(|it| pen.ranks(it)))
        });
        Shield {
            open: request.shield,
            patience,
            waits: waits.collect(),
        }
    }
}

impl Pen<'_> {
    fn emit(&mut self, table: &Dd) -> NodeId {
        let space = self.studio.rules.arena.space;
        let subject = |Rank(rank)| match space.axes[rank].0 {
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
            choice: self.studio.choices[leaf as usize / 2].clone(),
            phase,
        })
    }

    /// Emits `table` where the level has these `credits`, with what `leaf` makes of its values.
    fn moves(&mut self, table: &Dd, credits: &Dd, leaf: impl Fn(&mut Self, i64) -> i64) -> NodeId {
        let (studio, space) = (self.studio, self.studio.rules.arena.space);
        let table = space.map(&studio.trimmed(table, credits), |it| leaf(self, it));
        self.emit(&table)
    }

    fn wishes(&mut self, wishes: &Wishes, system: &mut System) -> Wished {
        let (arena, outcomes) = (self.studio.rules.arena, 2 * self.studio.choices.len());
        let (arbiter, queue) = (
            Arbiter::new(&wishes.roster, outcomes),
            Queue {
                outcomes: outcomes.next_power_of_two() as i64,
            },
        );
        let (takes_turns, classes) = (wishes.takes_turns(), Class::ALL.len() as i64);
        let base = self.moves(&wishes.base, &wishes.credits, Self::outcome);
        let claims = wishes.claims.iter().enumerate().map(|(at, claim)| {
            self.moves(claim, &wishes.credits, |pen, leaf| {
                match (leaf, takes_turns) {
                    (NONE, true) => queue.yields(),
                    (NONE, false) => arbiter.yields(),
                    (_, true) => queue.wants(
                        Class::ALL[(leaf % classes) as usize],
                        pen.outcome(leaf / classes),
                    ),
                    (_, false) => {
                        arbiter.wants(at, (leaf % classes) as u8, pen.outcome(leaf / classes))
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
                queue.wish(arena, wishes, base, &claims, &mut self.emitter),
            ),
            false => arbiter.install(system, base, &tables),
        };
        Wished {
            wish,
            chapters: arbiter.chapters(base, &tables),
            ages,
        }
    }

    /// A position's least rank at any level, and the least level that has it.
    fn ranks(&mut self, ranks: &Dd) -> Ranks<NodeId> {
        let (studio, space) = (self.studio, self.studio.rules.arena.space);
        let rank = space.given(ranks, Axis::Level, studio.rules.top);
        let spare = space.threshold(&space.zip(ranks, &rank, |own, least| own == least));
        let spare = space.meet(&spare, &studio.credits, Pick::GREATEST);
        let wins = space.map(&studio.credits, |it| it != LOST);
        let [rank, spare] =
            [rank, spare].map(|it| self.emit(&space.ite(&wins, &it, &space.undefined())));
        Ranks { rank, spare }
    }
}
