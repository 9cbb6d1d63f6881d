//! Runs a machine at every position, input and level, one value at a time.

use joulesmith_games::{StateId, Strategy};
use joulesmith_ir::{Machine, Move, RunFault, World};

use crate::boxes::{self, Span};

/// Every point of a box.
pub(super) fn points(spans: &[Span]) -> Vec<Vec<i64>> {
    spans.iter().fold(vec![Vec::new()], |points, &(low, high)| {
        let longer =
            |point: &Vec<i64>| Vec::from_iter((low..=high).map(|it| [point, &[it][..]].concat()));
        points.iter().flat_map(longer).collect()
    })
}

/// The world's move that the machine makes, if its whole step is one of `moves`.
fn step<'m>(
    world: &dyn World,
    machine: &Machine,
    position: StateId,
    inputs: &[i64],
    level: u64,
    moves: &'m [Move],
) -> Option<&'m Move> {
    let values = world.values(position);
    let leaf = machine
        .diagram
        .walk(machine.decision, &values, inputs, level);
    let choice = &machine.outcomes.get(usize::try_from(leaf).ok()?)?.choice;
    let step = moves
        .iter()
        .find(|step| world.covers(position, inputs, step, choice))?;
    let mut next = Vec::new();
    let energy = machine
        .apply(&values, inputs, level, choice, &mut next)
        .ok()?;
    (energy == step.energy && next == world.values(step.next)).then_some(step)
}

/// Whether the machine does just what `strategy` says, wherever it has a credit, and stays there.
pub(super) fn plays(world: &dyn World, machine: &Machine, strategy: &Strategy) -> bool {
    let all_inputs = points(&boxes::whole(world.signature()));
    let agrees = |position, inputs: &[i64], level| {
        let admitted = machine.admit(&world.values(position), inputs, level);
        let moves = match world.moves(position, inputs) {
            Err(breach) => return admitted == Err(RunFault::Breach(breach)),
            Ok(moves) => moves,
        };
        let cases = world.cases(position).into_iter();
        let mut cases = cases.filter(|case| {
            case.inputs
                .iter()
                .zip(inputs)
                .all(|(range, it)| range.contains(it))
        });
        let turn = cases
            .next()
            .unwrap()
            .edge
            .map_or(position, |edge| world.game().target(edge));
        step(world, machine, position, inputs, level, &moves).is_some_and(|step| {
            admitted.is_ok()
                && machine.credit_at(&world.values(step.next)).is_some()
                && step
                    .edge
                    .is_none_or(|edge| strategy.choose(turn, level).unwrap().edge == edge)
        })
    };
    world.positions().into_iter().all(|position| {
        machine
            .credit_at(&world.values(position))
            .is_none_or(|credit| {
                strategy.credit(position) == Some(credit)
                    && (credit..=machine.bound).all(|level| {
                        all_inputs
                            .iter()
                            .all(|inputs| agrees(position, inputs, level))
                    })
            })
    })
}
