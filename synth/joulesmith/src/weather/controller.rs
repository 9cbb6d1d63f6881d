//! The controller for a harvest: an engine's checked one, with a gauge and a tuned wish.

use std::collections::HashSet;

use joulesmith_ir::harvest::GaugeError;
use joulesmith_ir::support::compress::{Branch, Emitter, Forest, Id, compress};
use joulesmith_ir::support::shape;
use joulesmith_ir::{
    Answer, Bounds, CERTAIN, Counter, InputId, Ladder, Machine, Objective, Preferences, Request,
    Run, Subject, VariableId, corner,
};
use joulesmith_source::{Diagnostic, Kind, Limit};

use super::Harvested;
use super::moves::{Case, Move, Moves, Place};
use super::prices::{self, Options, Policy, Safe};
use super::tuning::Replay;
use crate::context::Context;
use crate::engines::{self, Maker};
use crate::problem::Problem;

/// Readings are saved in four bytes.
const MOST_LEVEL: u64 = u32::MAX as u64;

/// With a reward and a game that can be listed, the wish is a ladder, unless that passes a budget.
pub(crate) fn controller(
    problem: &Problem,
    harvested: &Harvested,
    request: &Request,
) -> Result<(Answer, Maker), Diagnostic> {
    let Counter::Battery(capacity) = request.counter else {
        return Err(harvested.has_no_average());
    };
    let error = match harvested.harvest.gauge_error {
        GaugeError::Units(units) => units,
        GaugeError::Share(share) => {
            let full = capacity.limit().ok_or_else(|| {
                Diagnostic::error("`gauge_error` is a percentage, and the battery has no capacity")
                    .at(harvested.harvest.span, "the gauge is for this harvest")
                    .help("give `energy.capacity`, or the error as an energy")
            })?;
            (u128::from(full) * u128::from(share)).div_ceil(CERTAIN as u128) as u64
        }
    };
    let check_level = |level: u64| match level.saturating_add(error) <= MOST_LEVEL {
        true => Ok(()),
        false => Err(Diagnostic::limit(
            Limit::Number,
            format!("with a harvest, the battery may hold at most {MOST_LEVEL} units"),
        )
        .help("use a larger `energy.unit`")),
    };
    check_level(capacity.limit().unwrap_or(0))?;
    let context = &problem.context;
    if context.is_overdrawn(&*context.engine) {
        let maker = Maker {
            kind: context.engine.kind(),
            is_at_worst: false,
        };
        return Ok((Answer::None { credit: None }, maker));
    }
    let unrewarded = Preferences {
        rewards: Vec::new(),
        ..request.preferences.clone()
    };
    let shielded = Request {
        preferences: &unrewarded,
        shield: true,
        ..*request
    };
    let moves = match capacity.limit() {
        Some(full) if !request.preferences.rewards.is_empty() => {
            Moves::list(context, request.preferences, full)?
        }
        _ => None,
    };
    let made = moves
        .as_ref()
        .map(|_| engines::controller(problem, &shielded));
    let made = made.filter(|made| !matches!(made, Err(error) if error.kind == Kind::Limit));
    if let (Some(moves), Some((Answer::Controller(machine), maker))) = (moves, made.transpose()?) {
        let ladder = ladder(context, harvested, &machine, &moves, error)?;
        log::info!("tuned a ladder of {} policies", ladder.rungs.len());
        let mut machine = fit(*machine, harvested, error, Some(ladder))?;
        if let Some(shield) = &mut machine.entries.shield {
            shield.open = request.shield;
        }
        if request
            .max_table_bytes
            .is_none_or(|most| machine.table_bytes() as u64 <= most)
        {
            return Ok((Answer::Controller(machine), maker));
        }
    }
    Ok(match engines::controller(problem, request)? {
        (Answer::Controller(machine), maker) => {
            check_level(machine.gauge.bound)?;
            (
                Answer::Controller(fit(*machine, harvested, error, None)?),
                maker,
            )
        }
        refusal => refusal,
    })
}

/// Adds the gauge and the ladder, and checks what the engine's checker has not seen.
fn fit(
    machine: Machine,
    harvested: &Harvested,
    gauge_error: u64,
    ladder: Option<Ladder>,
) -> Result<Box<Machine>, Diagnostic> {
    let (signature, memory) = (
        machine.signature.clone(),
        machine.memory.len() - machine.extra_memory,
    );
    let machine = machine.harvesting(harvested.income, gauge_error, ladder);
    let start = machine.variables().take(machine.position_width());
    let start = Vec::from_iter(start.map(|variable| variable.init));
    shape::check(&machine, &signature, &machine.memory[..memory], &start)
        .map_err(|flaw| Diagnostic::internal(format!("with a gauge, the controller's {flaw}")))?;
    Ok(Box::new(machine))
}

fn ladder(
    context: &Context,
    harvested: &Harvested,
    machine: &Machine,
    moves: &Moves,
    gauge_error: u64,
) -> Result<Ladder, Diagnostic> {
    let width = harvested.system.variables().count();
    let credits = context
        .engine
        .credits(Objective::All(machine.gauge.counter))?;
    let credits = Vec::from_iter(moves.places.iter().map(|place| credits(place.position)));
    let safe = |own: &'_ Move| {
        let needs = own
            .branches
            .iter()
            .map(|branch| Some(credits[branch.next]? as i64 - branch.energy));
        let need = needs.collect::<Option<Vec<_>>>()?.into_iter().max()?;
        (need <= machine.gauge.bound as i64).then_some(need)
    };
    let options: Options = Vec::from_iter(moves.places.iter().map(|place| {
        Vec::from_iter(place.cases.iter().map(|case| {
            let all = case.moves.iter().filter_map(|own| {
                Some(Safe {
                    own,
                    need: safe(own)?,
                })
            });
            // The manners settle ties.
            let usual = Run::resume(machine, &place.values[..width], machine.gauge.bound)
                .and_then(|mut run| run.step(&corner(&case.inputs)));
            let is_usual = |safe: &Safe| {
                usual
                    .as_ref()
                    .is_ok_and(|usual| usual.choice == moves.choices[safe.own.choice])
            };
            let mut all = Vec::from_iter(all);
            all.sort_by_key(|safe| (!is_usual(safe), safe.need));
            all
        }))
    }));
    let rungs = prices::rungs(moves, &options);
    let rate = harvested.income.rate as i64;
    let replay = Replay {
        machine,
        moves,
        rungs: &rungs,
        rate,
        gauge_error: gauge_error as i64,
        // With a step's income in hand, a gauge that does not show a move's cost proves the promise broken.
        spare: machine.fallback.map_or(0, |_| rate),
    };
    let thresholds = replay.thresholds(harvested.recorded().map(|(recording, _)| recording));

    let variables = (0..width as u32).map(|id| Subject::Variable(VariableId(id)));
    let inputs = (0..machine.signature.sensed().len() as u32).map(|id| Subject::Input(InputId(id)));
    let order = Vec::from_iter(variables.chain(inputs).chain([Subject::Level]).enumerate());
    let (mut forest, mut emitter, mut seen) =
        (Forest::default(), Emitter::default(), HashSet::new());
    // An engine may tell positions apart by memory of its own.
    let places = moves
        .places
        .iter()
        .enumerate()
        .filter(|(_, place)| seen.insert(&place.values[..width]));
    let places = Vec::from_iter(places);
    let roots = (1..=rungs.len()).map(|count| {
        let mut parts = Vec::new();
        for &(at, place) in &places {
            for (index, case) in place.cases.iter().enumerate() {
                let by_level = by_level(
                    &mut forest,
                    order.len() - 1,
                    &rungs[..count],
                    (at, index),
                    replay.spare,
                );
                parts.push(within(&mut forest, place, width, case, by_level));
            }
        }
        let root = union(&mut forest, &parts);
        compress(&forest, &order, root, &mut emitter)
    });
    Ok(Ladder {
        rungs: roots.collect(),
        diagram: emitter.finish(),
        choices: moves.choices.clone(),
        thresholds,
    })
}

/// The choice of the highest of `rungs` that the counter pays for, at one place and case.
fn by_level(
    forest: &mut Forest,
    depth: usize,
    rungs: &[Policy],
    (place, case): (usize, usize),
    spare: i64,
) -> Id {
    let mut branches: Vec<Branch> = Vec::new();
    for safe in rungs.iter().filter_map(|rung| rung[place][case]) {
        let from = if branches.is_empty() {
            i64::MIN
        } else {
            safe.need + spare
        };
        let child = forest.leaf(safe.own.choice as i64);
        branches.retain(|lower| { lower.from } < from);
        branches.push(Branch { from, child });
    }
    if branches.is_empty() {
        Id::FREE
    } else {
        forest.node(depth, branches)
    }
}

/// The function that is `inner` at one place and case, and free elsewhere.
fn within(forest: &mut Forest, place: &Place, width: usize, case: &Case, inner: Id) -> Id {
    let values = place.values[..width].iter().map(|&value| (value, value));
    let bounds: Vec<Bounds> = values.chain(case.inputs.iter().copied()).collect();
    bounds
        .into_iter()
        .enumerate()
        .rfold(inner, |child, (depth, (low, high))| {
            let past = high.checked_add(1).map(|from| (from, Id::FREE));
            let branches = [(i64::MIN, Id::FREE), (low, child)].into_iter().chain(past);
            forest.node(depth, branches.map(|(from, child)| Branch { from, child }))
        })
}

/// Joins functions that are defined apart.
fn union(forest: &mut Forest, parts: &[Id]) -> Id {
    match parts {
        [] => Id::FREE,
        &[only] => only,
        _ => {
            let (left, right) = parts.split_at(parts.len() / 2);
            let (left, right) = (union(forest, left), union(forest, right));
            forest.union(left, right).unwrap_or(left)
        }
    }
}
