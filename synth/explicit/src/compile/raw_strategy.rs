//! Writes the solver's strategy down as it is, with no manners and no shield.
//!
//! A controller may start or resume at any winning position whose memory is as at the start. Only
//! what the strategy reaches from those is written down.

use std::collections::VecDeque;

use joulesmith_games::{Game, Phase, Row, StateId, Strategy};
use joulesmith_ir::support::drafting::Drafter;
use joulesmith_ir::{Case, Draft, Listing, Move, Request, corner};
use joulesmith_source::Diagnostic;

use super::partial_functions::{Function, PartialFunctions, Pick, signed, widened};

/// A controller that plays `strategy`, which wins at the start from the requested level.
pub(crate) fn draft(
    listing: &dyn Listing,
    strategy: &Strategy,
    request: &Request,
) -> Result<Draft, Diagnostic> {
    let mut queue = listing.positions();
    let mut seen = vec![false; listing.game().state_count()];
    let visible = listing.signature().variables.len();
    let inits = Vec::from_iter(listing.memory().iter().map(|variable| variable.init));
    let is_fresh = |position| inits.is_empty() || listing.values(position)[visible..] == inits;
    queue.retain(|&position| strategy.credit(position).is_some() && is_fresh(position));
    (queue.iter()).for_each(|position| seen[position.index()] = true);
    let mut partials = PartialFunctions::new(listing, &queue, Drafter::default());
    let credit = |position| (strategy.credit(position)).ok_or_else(|| misfit("leaves its region"));
    let mut queue = VecDeque::from(queue);
    while let Some(position) = queue.pop_front() {
        let (credit, cases) = (credit(position)?, listing.cases(position));
        partials.constant(Function::Credit, signed(credit)?);
        for case @ Case { inputs, .. } in &cases {
            let moves = listing.moves(position, &corner(inputs)).unwrap_or_default();
            let turn = case.turn(listing.game(), position);
            let answers = answers(strategy, turn, credit, &moves)?;
            let mut decisions = Vec::with_capacity(answers.len());
            for (index, &(from, step, phase)) in answers.iter().enumerate() {
                if !std::mem::replace(&mut seen[step.next.index()], true) {
                    queue.push_back(step.next);
                }
                decisions.push((from, Some(partials.drafter.decision(&step.choice, phase))));
                // What an action does is written down for the levels at which it is taken.
                let end = answers.get(index + 1).map(|&(next, ..)| (next, None));
                let from = if index == 0 { 0 } else { from };
                let pick = Pick(step.choice.action, 0);
                for (function, value) in partials.effects(pick, position, step.energy, step.next) {
                    let rows = std::iter::once((from, Some(value))).chain(end);
                    partials.part(function, widened(inputs, cases.len()), rows);
                }
            }
            partials.part(Function::Decision, inputs, decisions);
        }
        partials.close(position)?;
    }
    let gauge = request.gauge(credit(listing.start())?, strategy.bound());
    let (draft, _) = (partials.finish(gauge, 0)?).ok_or_else(|| misfit("leaves a choice"))?;
    Ok(draft)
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
            let grain = if rows.is_empty() { 1 } else { grain };
            let from = raised(row.from, grain, bound);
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
    let first = (up_to(credit).checked_sub(1)).ok_or_else(|| misfit("lacks a row"))?;
    Ok(rows.get(first..up_to(strategy.bound())).unwrap_or_default())
}

/// The moves that `strategy` takes from `credit` up, each with its least level and its phase. Of those
/// with the same edge, it takes the first.
fn answers<'m>(
    strategy: &Strategy,
    turn: StateId,
    credit: u64,
    moves: &'m [Move],
) -> Result<Vec<(i64, &'m Move, Phase)>, Diagnostic> {
    if let Some(step) = moves.first().filter(|step| step.edge.is_none()) {
        return Ok(vec![(signed(credit)?, step, Phase::GoodForEnergy)]);
    }
    let answers = live_rows(strategy, turn, credit)?.iter().map(|row| {
        let step = moves.iter().find(|step| step.edge == Some(row.edge));
        let step = step.ok_or_else(|| misfit("takes an edge that is no move"))?;
        Ok((signed(row.from.max(credit))?, step, row.phase))
    });
    answers.collect()
}

pub(crate) fn misfit(fault: &str) -> Diagnostic {
    Diagnostic::internal(format!("the strategy {fault}"))
}
