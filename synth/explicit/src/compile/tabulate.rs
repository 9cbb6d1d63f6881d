//! Writes a strategy down position by position, in the terms of its world.
//!
//! A controller may start or resume at any winning position whose memory is as at the start. Only
//! what the strategy reaches from those is written down.

use std::collections::BTreeMap;

use joulesmith_games::{Phase, StateId, Strategy};
use joulesmith_ir::{
    ActionId, Bounds, Breach, Case, GoalId, Listing, Move, Outcome, VariableId, corner,
};
use joulesmith_source::{Diagnostic, Limit};
use rustc_hash::FxHashMap;

use super::compress::Id;
use super::space::{Pieces, Space};
use super::strides;
use crate::gaps::gaps;

/// A function that the controller computes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Function {
    /// The index of the outcome.
    Decision,
    Credit,
    /// Whether the inputs keep this assumption.
    Keeps(GoalId),
    Energy(ActionId),
    Next(ActionId, VariableId),
    /// What is added to the variable.
    Stride(ActionId, VariableId),
}

/// The decision and the credits, and also the dynamics where the world has no formulas for them.
pub(crate) struct Tables {
    pub(crate) space: Space,
    pub(crate) functions: BTreeMap<Function, Pieces>,
    pub(crate) outcomes: Vec<Outcome>,
}

/// From this level up, a case is answered by this move.
struct Answer<'a> {
    from: i64,
    step: &'a Move,
    phase: Phase,
}

struct Writer<'a> {
    world: &'a dyn Listing,
    strategy: &'a Strategy,
    with_dynamics: bool,
    /// For each variable, whether it goes by [`Function::Stride`].
    relative: Vec<bool>,
    whole: Vec<Bounds>,
    tables: Tables,
    outcome_ids: FxHashMap<Outcome, i64>,
    /// The parts of the present position's functions.
    parts: Vec<(Function, Id)>,
    /// The assumptions that some input breaks.
    breached: Vec<GoalId>,
    /// For each position, the inputs that keep all assumptions.
    admitted: Pieces,
    seen: Vec<bool>,
    queue: Vec<StateId>,
}

pub(crate) fn tabulate(
    world: &dyn Listing,
    strategy: &Strategy,
    with_dynamics: bool,
) -> Result<Tables, Diagnostic> {
    let mut roots = world.positions();
    let (visible, memory) = (world.signature().variables.len(), world.memory());
    let fresh = |position| {
        let inits = memory.iter().map(|it| it.init);
        memory.is_empty() || world.values(position).into_iter().skip(visible).eq(inits)
    };
    roots.retain(|&position| strategy.credit(position).is_some() && fresh(position));
    let mut writer = Writer {
        world,
        strategy,
        with_dynamics,
        relative: if with_dynamics {
            strides::relative(world, &roots)
        } else {
            Vec::new()
        },
        whole: world.signature().input_bounds(),
        tables: Tables {
            space: Space::new(world, &roots),
            functions: BTreeMap::new(),
            outcomes: Vec::new(),
        },
        outcome_ids: FxHashMap::default(),
        parts: Vec::new(),
        breached: Vec::new(),
        admitted: Vec::new(),
        seen: vec![false; world.game().state_count()],
        queue: Vec::new(),
    };
    roots.into_iter().for_each(|root| writer.reach(root));
    let mut done = 0;
    while let Some(&position) = writer.queue.get(done) {
        writer.position(position)?;
        done += 1;
    }
    for goal in writer.breached {
        let pieces = writer
            .tables
            .functions
            .entry(Function::Keeps(goal))
            .or_default();
        let mut all = writer.admitted.clone();
        for &(number, broken) in pieces.iter() {
            let kept = &mut all[number as usize].1;
            *kept = writer.tables.space.join(&mut vec![*kept, broken])?;
        }
        *pieces = all;
    }
    Ok(writer.tables)
}

impl Writer<'_> {
    fn reach(&mut self, position: StateId) {
        if !std::mem::replace(&mut self.seen[position.index()], true) {
            self.queue.push(position);
        }
    }

    fn position(&mut self, position: StateId) -> Result<(), Diagnostic> {
        let credit = (self.strategy.credit(position)).ok_or_else(|| misfit("leaves its region"))?;
        let leaf = self.tables.space.constant(signed(credit)?);
        self.parts.push((Function::Credit, leaf));
        let cases = self.world.cases(position);
        for case in &cases {
            self.case(position, credit, case, cases.len() == 1)?;
        }
        let number = self.tables.space.add_position(&self.world.values(position));
        if self.with_dynamics {
            self.assumptions(position, number, &cases)?;
        }

        self.parts.sort_by_key(|part| part.0);
        let mut ids = Vec::new();
        for parts in self.parts.chunk_by(|a, b| a.0 == b.0) {
            ids.extend(parts.iter().map(|part| part.1));
            let piece = (number, self.tables.space.join(&mut ids)?);
            self.tables
                .functions
                .entry(parts[0].0)
                .or_default()
                .push(piece);
        }
        self.parts.clear();
        Ok(())
    }

    fn case(
        &mut self,
        position: StateId,
        credit: u64,
        case: &Case,
        alone: bool,
    ) -> Result<(), Diagnostic> {
        let inputs: Vec<_> = case.bounds();
        let corner = corner(&inputs);
        let moves = self.world.moves(position, &corner).unwrap_or_default();
        let turn = case
            .edge
            .map_or(position, |edge| self.world.game().target(edge));
        let answers = self.answers(turn, credit, &moves)?;

        let mut decisions = Vec::with_capacity(answers.len());
        for &Answer { from, step, phase } in &answers {
            self.reach(step.next);
            let choice = step.choice.clone();
            decisions.push((from, Some(self.outcome(Outcome { choice, phase }))));
        }
        self.part(Function::Decision, &inputs, decisions.into_iter());
        if self.with_dynamics {
            // An effect that is defined for more inputs than need be is cheaper to write down.
            let inputs = if alone { self.whole.clone() } else { inputs };
            self.effects(&self.world.values(position), &inputs, &answers);
        }
        Ok(())
    }

    /// The moves that the strategy takes from `credit` up. Of those with the same edge, it takes
    /// the first.
    fn answers<'m>(
        &self,
        turn: StateId,
        credit: u64,
        moves: &'m [Move],
    ) -> Result<Vec<Answer<'m>>, Diagnostic> {
        if let Some(step) = moves.first().filter(|step| step.edge.is_none()) {
            let (from, phase) = (signed(credit)?, Phase::GoodForEnergy);
            return Ok(vec![Answer { from, step, phase }]);
        }
        let rows = self.strategy.rows(turn);
        let up_to = |level| rows.partition_point(|row| row.from <= level);
        let first = up_to(credit)
            .checked_sub(1)
            .ok_or_else(|| misfit("lacks a row"))?;
        let live = rows
            .get(first..up_to(self.strategy.bound()))
            .unwrap_or_default();
        let answers = live.iter().map(|row| {
            let step = moves.iter().find(|step| step.edge == Some(row.edge));
            Ok(Answer {
                from: signed(row.from.max(credit))?,
                step: step.ok_or_else(|| misfit("takes an edge that is no move"))?,
                phase: row.phase,
            })
        });
        answers.collect()
    }

    fn outcome(&mut self, outcome: Outcome) -> i64 {
        let outcomes = &mut self.tables.outcomes;
        *self
            .outcome_ids
            .entry(outcome)
            .or_insert_with_key(|outcome| {
                outcomes.push(outcome.clone());
                outcomes.len() as i64 - 1
            })
    }

    fn part(
        &mut self,
        function: Function,
        inputs: &[Bounds],
        rows: impl Iterator<Item = (i64, Option<i64>)>,
    ) {
        let by_level = self.tables.space.by_level(rows);
        self.parts
            .push((function, self.tables.space.within(inputs, by_level)));
    }

    /// Writes down what each action does at the levels at which it is taken.
    fn effects(&mut self, values: &[i64], inputs: &[Bounds], answers: &[Answer]) {
        for (index, answer) in answers.iter().enumerate() {
            let action = answer.step.choice.action;
            let end = answers.get(index + 1).map(|next| (next.from, None));
            let from = if index == 0 { 0 } else { answer.from };
            let rows = |value| std::iter::once((from, Some(value))).chain(end);
            self.part(Function::Energy(action), inputs, rows(answer.step.energy));
            for (variable, value) in (0..)
                .map(VariableId)
                .zip(self.world.values(answer.step.next))
            {
                let (function, value) = match self.relative[variable.index()] {
                    true => (
                        Function::Stride(action, variable),
                        value - values[variable.index()],
                    ),
                    false => (Function::Next(action, variable), value),
                };
                self.part(function, inputs, rows(value));
            }
        }
    }

    fn assumptions(
        &mut self,
        position: StateId,
        number: u32,
        cases: &[Case],
    ) -> Result<(), Diagnostic> {
        let space = &mut self.tables.space;
        let (no, yes) = (space.constant(0), space.constant(1));
        let gaps = gaps(&self.whole, cases);
        let admitted = if gaps.is_empty() {
            yes
        } else {
            let part = |case: &Case| space.within(&case.bounds(), yes);
            let mut parts = cases.iter().map(part).collect();
            space.join(&mut parts)?
        };
        self.admitted.push((number, admitted));
        for gap in gaps {
            let corner = corner(&gap);
            let Err(Breach::Assumption(goal)) = self.world.moves(position, &corner) else {
                return Err(Diagnostic::internal(
                    "the cases of a position miss an input",
                ));
            };
            if !self.breached.contains(&goal) {
                self.breached.push(goal);
            }
            self.parts
                .push((Function::Keeps(goal), space.within(&gap, no)));
        }
        Ok(())
    }
}

/// A level as a diagram holds it.
fn signed(level: u64) -> Result<i64, Diagnostic> {
    i64::try_from(level).map_err(|_| {
        Diagnostic::limit(
            Limit::Number,
            format!(
                "the controller needs a level of {level}, and the most is {}",
                i64::MAX
            ),
        )
        .help("use a larger unit of energy")
    })
}

fn misfit(fault: &str) -> Diagnostic {
    Diagnostic::internal(format!("the strategy {fault}"))
}
