//! Writes the solver's strategy down as it is, with no manners and no shield.
//!
//! A controller may start or resume at any winning position whose memory is as at the start. Only
//! what the strategy reaches from those is written down.

use joulesmith_games::{Game, Phase, Row, StateId, Strategy};
use joulesmith_ir::{Case, Draft, Gauge, Listing, Move, Outcome, Request, Saving, Section, corner};
use joulesmith_source::Diagnostic;

use super::dynamics::{self, Dynamics};
use super::partial_functions::{Emitted, Function, PartialFunctions, Pick, signed};

/// From this level up, a case is answered by this move.
struct Answer<'a> {
    from: i64,
    step: &'a Move,
    phase: Phase,
}

struct Writer<'a> {
    listing: &'a dyn Listing,
    strategy: &'a Strategy,
    partials: PartialFunctions,
    dynamics: Option<Dynamics<'a>>,
    seen: Vec<bool>,
    queue: Vec<StateId>,
}

/// A controller that plays `strategy`, which wins at the start from the requested level.
pub(crate) fn draft(
    listing: &dyn Listing,
    strategy: &Strategy,
    request: &Request,
) -> Result<Draft, Diagnostic> {
    let mut roots = listing.positions();
    let (visible, memory) = (listing.signature().variables.len(), listing.memory());
    let fresh = |position| {
        let inits = memory.iter().map(|it| it.init);
        memory.is_empty() || listing.values(position).into_iter().skip(visible).eq(inits)
    };
    roots.retain(|&position| strategy.credit(position).is_some() && fresh(position));
    let mut writer = Writer {
        listing,
        strategy,
        dynamics: Dynamics::new(listing, &roots),
        partials: PartialFunctions::new(listing, &roots),
        seen: vec![false; listing.game().state_count()],
        queue: Vec::new(),
    };
    roots.into_iter().for_each(|root| writer.reach(root));
    let mut done = 0;
    while let Some(&position) = writer.queue.get(done) {
        writer.position(position)?;
        done += 1;
    }
    let Writer {
        mut partials,
        dynamics,
        seen,
        queue,
        ..
    } = writer;
    drop((seen, queue));
    dynamics.map(|it| it.finish(&mut partials)).transpose()?;
    let credit = strategy
        .credit(listing.start())
        .ok_or_else(|| misfit("loses"))?;
    Ok(plain(
        listing,
        partials.emit(0).ok_or_else(|| misfit("leaves a choice"))?,
        request.gauge(credit, strategy.bound()),
    ))
}

/// A controller that always takes the decision.
pub(crate) fn plain(listing: &dyn Listing, emitted: Emitted, gauge: Gauge) -> Draft {
    Draft {
        system: dynamics::system(listing, &emitted),
        habits: 0,
        decision: emitted.root(Function::Decision),
        sections: vec![Section::last(emitted.root(Function::Decision))],
        credit: emitted.root(Function::Credit),
        diagram: emitted.diagram,
        outcomes: emitted.outcomes,
        gauge,
        wish: None,
        wish_decides: false,
        shield: None,
        fallback: None,
        saving: Saving::default(),
    }
}

/// The least multiple of `grain` from `level` up, or else `bound`.
pub(crate) fn raised(level: u64, grain: u64, bound: u64) -> u64 {
    level.div_ceil(grain).saturating_mul(grain).min(bound)
}

/// `strategy` with all but each state's first row [`raised`]. It is as safe, but where waiting undoes
/// progress, as on a route, it may no longer win.
pub(crate) fn rounded(game: &Game, strategy: &Strategy, grain: u64) -> Strategy {
    let bound = strategy.bound();
    let mut rounded = Strategy::new(bound);
    for state in game.states() {
        let mut rows: Vec<Row> = Vec::new();
        for &row in strategy.rows(state).iter().filter(|row| row.from <= bound) {
            let from = if rows.is_empty() {
                row.from
            } else {
                raised(row.from, grain, bound)
            };
            rows.pop_if(|below| below.from == from);
            rows.push(Row { from, ..row });
        }
        rounded.push(strategy.credit(state), rows);
    }
    rounded
}

/// The rows of `turn` that apply at some level from `credit` to the bound.
pub(crate) fn live_rows(
    strategy: &Strategy,
    turn: StateId,
    credit: u64,
) -> Result<&[Row], Diagnostic> {
    let rows = strategy.rows(turn);
    let up_to = |level| rows.partition_point(|row| row.from <= level);
    let first = up_to(credit)
        .checked_sub(1)
        .ok_or_else(|| misfit("lacks a row"))?;
    Ok(rows.get(first..up_to(strategy.bound())).unwrap_or_default())
}

impl Writer<'_> {
    fn reach(&mut self, position: StateId) {
        if !std::mem::replace(&mut self.seen[position.index()], true) {
            self.queue.push(position);
        }
    }

    fn position(&mut self, position: StateId) -> Result<(), Diagnostic> {
        let credit = (self.strategy.credit(position)).ok_or_else(|| misfit("leaves its region"))?;
        self.partials.constant(Function::Credit, signed(credit)?);
        let cases = self.listing.cases(position);
        for case in &cases {
            self.case(position, credit, case, cases.len())?;
        }
        if let Some(dynamics) = &mut self.dynamics {
            dynamics.assumptions(&mut self.partials, position, &cases)?;
        }
        self.partials.close(&self.listing.values(position))
    }

    fn case(
        &mut self,
        position: StateId,
        credit: u64,
        case: &Case,
        cases: usize,
    ) -> Result<(), Diagnostic> {
        let inputs = case.bounds();
        let moves = self
            .listing
            .moves(position, &corner(&inputs))
            .unwrap_or_default();
        let turn = case
            .edge
            .map_or(position, |edge| self.listing.game().target(edge));
        let answers = self.answers(turn, credit, &moves)?;

        let mut decisions = Vec::with_capacity(answers.len());
        for &Answer { from, step, phase } in &answers {
            self.reach(step.next);
            let choice = step.choice.clone();
            decisions.push((
                from,
                Some(self.partials.outcomes.index(Outcome { choice, phase })),
            ));
        }
        self.partials
            .part(Function::Decision, &inputs, decisions.into_iter());
        let Some(dynamics) = &self.dynamics else {
            return Ok(());
        };
        // What an action does is written down for the levels at which it is taken.
        for (index, &Answer { from, step, .. }) in answers.iter().enumerate() {
            let end = answers.get(index + 1).map(|next| (next.from, None));
            let (from, pick) = (
                if index == 0 { 0 } else { from },
                Pick(step.choice.action, 0),
            );
            for (function, value) in dynamics.effects(pick, position, step.energy, step.next) {
                let rows = std::iter::once((from, Some(value))).chain(end);
                self.partials
                    .part(function, dynamics.widen(&inputs, cases), rows);
            }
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
        let answers = live_rows(self.strategy, turn, credit)?.iter().map(|row| {
            let step = moves.iter().find(|step| step.edge == Some(row.edge));
            Ok(Answer {
                from: signed(row.from.max(credit))?,
                step: step.ok_or_else(|| misfit("takes an edge that is no move"))?,
                phase: row.phase,
            })
        });
        answers.collect()
    }
}

pub(crate) fn misfit(fault: &str) -> Diagnostic {
    Diagnostic::internal(format!("the strategy {fault}"))
}
