//! What can be checked without taking a step.

use std::collections::BTreeSet;

use joulesmith_ir::machine::{Argument, Body, Evaluator, Interval, Op, Tree, Undefined};
use joulesmith_ir::{FunctionId, Listing, Machine, Type, volume};

use super::Flaw;

pub(super) fn check(world: &dyn Listing, machine: &Machine) -> Result<(), Flaw> {
    let require = |holds: bool, flaw| holds.then_some(()).ok_or(Flaw::Shape(flaw));
    require(
        machine.signature == *world.signature()
            && machine.memory.len() == world.memory().len() + machine.habits
            && machine.memory.starts_with(world.memory()),
        "names and types are not the game's",
    )?;
    require(machine.trees.iter().all(tree_ends), "tables are malformed")?;
    require(calls_end(machine), "functions call later ones")?;
    require(shield_is_whole(machine), "shield is malformed")?;
    require(
        reads_position(machine, machine.entries.credit),
        "credits depend on more than the variables",
    )?;
    require(
        acts_blind(machine),
        "action depends on outcomes that are yet to come",
    )?;
    require(
        machine.signature.outcome_count == 0
            || !machine.gauge.is_rough
                && machine.entries.offered.is_some()
                && machine.entries.allowed.is_some(),
        "restored steps cannot be judged",
    )?;
    let (start, gauge) = (world.values(world.start()), machine.gauge);
    require(
        machine
            .variables()
            .take(machine.position_width())
            .map(|it| it.init)
            .eq(start.iter().copied()),
        "first values are not the start's",
    )?;
    require(
        machine.credit_at(&start) == Some(gauge.initial_credit)
            && (gauge.initial_credit..=gauge.bound).contains(&gauge.initial_level),
        "first level is not one that it claims to win from",
    )
}

/// Whether every walk ends at a leaf, and every number fits the type of its array.
fn tree_ends(tree: &Tree) -> bool {
    let (forks, all) = (tree.forks.len(), tree.forks.len() + tree.leaves.len());
    let holds = |range: Interval, value: i64| (range.low..=range.high).contains(&value.into());
    let mut numbered = tree.forks.iter().enumerate();
    tree.leaves
        .iter()
        .all(|&leaf| holds(tree.answer.range(), leaf))
        && numbered.all(|(at, fork)| {
            let leads_on = |next: u32| {
                holds(tree.index.range(), next.into())
                    && ((next as usize) < at || (forks..all).contains(&(next as usize)))
            };
            (fork.subject as usize) < tree.subjects.len()
                && holds(tree.subject.range(), fork.subject.into())
                && holds(tree.threshold.range(), fork.threshold)
                && leads_on(fork.below)
                && leads_on(fork.at_least)
        })
}

/// Whether wishes pass a shield, and each of its waits has a habit of its own that holds the patience
/// and that nothing else sets.
fn shield_is_whole(machine: &Machine) -> bool {
    let entries = &machine.entries;
    let Some(shield) = &entries.shield else {
        return entries.wish.is_none();
    };
    let mut taken = BTreeSet::new();
    if let Some(Body::Update { common, arms, .. }) = entries
        .next_memory
        .map(|it| &machine.functions[it.index()].body)
    {
        taken.extend(
            common
                .iter()
                .chain(arms.iter().flat_map(|arm| &arm.1))
                .map(|it| it.0),
        );
    }
    let counter = Type::Int {
        low: 0,
        high: shield.patience.into(),
    };
    entries.allowed.is_some()
        && shield.waits.iter().all(|wait| {
            let habit = machine.variables().nth(wait.variable.index());
            wait.variable.index() >= machine.position_width()
                && habit.is_some_and(|habit| habit.ty == counter)
                && taken.insert(wait.variable)
                && wait
                    .ranks
                    .iter()
                    .all(|it| reads_position(machine, it.rank) && reads_position(machine, it.spare))
        })
}

/// Whether all that it computes before it acts is free of the outcomes.
fn acts_blind(machine: &Machine) -> bool {
    let entries = &machine.entries;
    let assumptions = entries.assumptions.iter().map(|entry| entry.1);
    let mut early = assumptions
        .chain([entries.decide])
        .chain(entries.wish)
        .chain(entries.offered);
    early.all(|it| {
        !machine.functions[it.index()]
            .arguments
            .contains(&Argument::Outcomes)
    })
}

fn reads_position(machine: &Machine, function: FunctionId) -> bool {
    let arguments = &machine.functions[function.index()].arguments;
    arguments
        .iter()
        .all(|it| matches!(it, Argument::State | Argument::Memory))
}

fn calls_end(machine: &Machine) -> bool {
    machine.functions.iter().enumerate().all(|(at, function)| {
        let mut terms = function.body.terms();
        terms.all(|term| !matches!(term.op, Op::Call(callee) if callee.index() >= at))
    })
}

/// Whether at most `limit` values of the variables, within their types and with this `memory`, have a credit.
pub(super) fn credits_at_most(
    machine: &Machine,
    memory: Option<&[i64]>,
    mut limit: u128,
) -> Result<bool, Undefined> {
    let mut evaluator = Evaluator::new(machine);
    evaluator.set_variables(&[]);
    let hidden = &mut evaluator.variables[machine.signature.variables.len()..];
    std::iter::zip(hidden, memory.unwrap_or_default())
        .for_each(|(span, &value)| *span = (value, value));
    evaluator.each_part(|part| {
        if part.credit()?.is_none() {
            return Ok(true);
        }
        let left = volume(&part.variables[..machine.position_width()])
            .and_then(|volume| limit.checked_sub(volume));
        limit = left.unwrap_or(0);
        Ok(left.is_some())
    })
}
