//! Runs a machine at every position, input and level, one value at a time.

use std::collections::{BTreeMap, BTreeSet};

use joulesmith_games::{Phase, Player, Priority, StateId, Strategy};
use joulesmith_ir::machine::Evaluator;
use joulesmith_ir::{Bounds, Breach, Listing, Machine, Move};

/// Every point of a box.
pub(super) fn points(bounds: &[Bounds]) -> Vec<Vec<i64>> {
    joulesmith_ir::points(bounds.to_vec()).collect()
}

fn at<'m>(machine: &'m Machine, values: &[i64], inputs: &[i64], level: u64) -> Evaluator<'m> {
    let mut point = Evaluator::new(machine);
    point.set_variables(values);
    point.set_levels(level, level);
    point.inputs = inputs.iter().map(|&value| (value, value)).collect();
    point
}

fn breach(machine: &Machine, values: &[i64], inputs: &[i64], level: u64) -> Option<Breach> {
    at(machine, values, inputs, level).breach().unwrap()
}

/// The listing's move that the machine makes and its phase, if its whole step is one of `moves`.
pub(super) fn step<'m>(
    listing: &dyn Listing,
    machine: &Machine,
    position: StateId,
    inputs: &[i64],
    level: u64,
    moves: &'m [Move],
) -> Option<(&'m Move, Phase)> {
    let mut point = at(machine, &listing.values(position), inputs, level);
    let (outcome, effects) = (point.choose_action(None).ok()?, point.effects().ok()?);
    let step = moves
        .iter()
        .find(|step| listing.covers(position, inputs, step, &outcome.choice))?;
    (effects.change == step.energy && effects.values == listing.values(step.next))
        .then_some((step, outcome.phase))
}

/// The state after the environment's edge, or the position if it has none.
fn turn(listing: &dyn Listing, position: StateId, inputs: &[i64]) -> StateId {
    let mut cases = listing.cases(position).into_iter();
    let case = cases.find(|case| joulesmith_ir::holds(&case.inputs, inputs));
    case.unwrap().turn(listing.game(), position)
}

/// Whether all values with a credit are those of a position.
pub(super) fn claims_only_positions(listing: &dyn Listing, machine: &Machine) -> bool {
    let known: BTreeSet<_> = listing
        .positions()
        .into_iter()
        .map(|position| listing.values(position))
        .collect();
    let spans: Vec<_> = machine
        .variables()
        .map(|variable| machine.signature.range(variable.ty).into_inner())
        .collect();
    points(&spans)
        .iter()
        .all(|values| machine.credit_at(values).is_none() || known.contains(values))
}

/// Whether every step from a claimed level is the listing's and ends at a claimed level, and no cycle
/// of such steps, with the level raised at will, has an odd least priority.
pub(super) fn wins(listing: &dyn Listing, machine: &Machine) -> bool {
    let (game, bound) = (listing.game(), machine.gauge.bound);
    let credit = |position| {
        machine
            .credit_at(&listing.values(position))
            .unwrap_or(u64::MAX)
    };
    let all_inputs = points(&listing.signature().input_bounds());
    let mut arcs = BTreeMap::<(StateId, u64), BTreeSet<(Priority, (StateId, u64))>>::new();
    for position in listing.positions() {
        for (level, inputs) in (credit(position)..=bound)
            .flat_map(|level| all_inputs.iter().map(move |inputs| (level, inputs)))
        {
            let moves = listing.moves(position, inputs);
            if breach(machine, &listing.values(position), inputs, level) != moves.clone().err() {
                return false;
            }
            let Ok(moves) = moves else { continue };
            let Some((step, _)) = step(listing, machine, position, inputs, level, &moves) else {
                return false;
            };
            let after = level
                .checked_add_signed(step.energy)
                .map(|level| level.min(bound));
            let Some(after) = after.filter(|&after| after >= credit(step.next)) else {
                return false;
            };
            let passed = [position, turn(listing, position, inputs)]
                .into_iter()
                .chain(step.edge.map(|edge| game.target(edge)));
            let least = passed.map(|state| game.priority(state)).min().unwrap();
            let raised = (after..=bound).map(|level| (least, (step.next, level)));
            arcs.entry((position, level)).or_default().extend(raised);
        }
    }
    let leads = |from, to, floor: Priority| {
        let (mut seen, mut pending) = (BTreeSet::from([from]), vec![from]);
        while let Some(node) = pending.pop() {
            let open = arcs[&node].iter().filter(|arc| arc.0 >= floor);
            pending.extend(open.map(|arc| arc.1).filter(|&next| seen.insert(next)));
        }
        seen.contains(&to)
    };
    claims_only_positions(listing, machine)
        && arcs.iter().all(|(&node, own)| {
            own.iter().all(|&(least, next)| {
                least.winner() == Player::Controller || !leads(next, node, least)
            })
        })
}

/// Whether the machine does just what `strategy` says, wherever it has a credit, and stays there.
pub(super) fn plays(listing: &dyn Listing, machine: &Machine, strategy: &Strategy) -> bool {
    let all_inputs = points(&listing.signature().input_bounds());
    let agrees = |position, inputs: &[i64], level| {
        let found = breach(machine, &listing.values(position), inputs, level);
        let moves = match listing.moves(position, inputs) {
            Err(breach) => return found == Some(breach),
            Ok(moves) => moves,
        };
        let turn = turn(listing, position, inputs);
        step(listing, machine, position, inputs, level, &moves).is_some_and(|(step, phase)| {
            found.is_none()
                && machine.credit_at(&listing.values(step.next)).is_some()
                && step.edge.is_none_or(|edge| {
                    let row = strategy.choose(turn, level).unwrap();
                    (row.edge, row.phase) == (edge, phase)
                })
        })
    };
    listing.positions().into_iter().all(|position| {
        machine
            .credit_at(&listing.values(position))
            .is_none_or(|credit| {
                strategy.credit(position) == Some(credit)
                    && (credit..=machine.gauge.bound).all(|level| {
                        all_inputs
                            .iter()
                            .all(|inputs| agrees(position, inputs, level))
                    })
            })
    })
}
