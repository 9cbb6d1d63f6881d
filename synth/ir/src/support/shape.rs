//! What the checkers can tell of a machine without taking a step.

use std::collections::BTreeSet;

use crate::machine::{Argument, Body, Interval, Op, Tree, attempts_are_right, routines_are_right};
use crate::{ActionId, Choice, FunctionId, Machine, Signature, Type, Variable};

/// What is wrong with a `machine` for a game that has this `signature` and `memory`, and this `start`.
pub fn check(
    machine: &Machine,
    signature: &Signature,
    memory: &[Variable],
    start: &[i64],
) -> Result<(), &'static str> {
    let require = |holds: bool, flaw| holds.then_some(()).ok_or(flaw);
    // With a fallback, a `prev` may hold all that its storage does.
    let holds = |(own, game): (&Variable, &Variable)| {
        let is_stored = machine.range(own.ty) == machine.kind(game.ty).range();
        own == game || machine.fallback.is_some() && own.init == game.init && is_stored
    };
    require(
        machine.signature == *signature
            && machine.memory.len() == memory.len() + machine.habits
            && std::iter::zip(&machine.memory, memory).all(holds),
        "names and types are not the game's",
    )?;
    require(machine.trees.iter().all(tree_ends), "tables are malformed")?;
    require(calls_end(machine), "functions call later ones")?;
    require(shield_is_whole(machine), "shield is malformed")?;
    require(
        routines_are_right(&machine.entries) && attempts_are_right(machine),
        "control flow is wrong",
    )?;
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
    let gauge = machine.gauge;
    require(
        machine
            .variables()
            .take(machine.position_width())
            .map(|it| it.init)
            .eq(start.iter().copied()),
        "first values are not the start's",
    )?;
    require(
        machine.credit_at(start) == Some(gauge.initial_credit)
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

/// Whether wishes pass a shield, and each of its waits has a count of its own that holds the patience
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
            let variable = machine.variables().nth(wait.variable.index());
            wait.variable.index() >= machine.position_width()
                && variable.is_some_and(|variable| variable.ty == counter)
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

/// Choices in which one param or output is just outside its range, or at an end of its storage.
pub fn stray_choices(machine: &Machine) -> Vec<Choice> {
    let signature = &machine.signature;
    let mut wishes = Vec::new();
    let actions = (0..signature.actions.len() as u32).map(ActionId);
    for first in actions.filter_map(|action| signature.choices_of(action).next()) {
        let params = &signature.actions[first.action.index()].params;
        for (at, param) in params.iter().chain(&signature.outputs).enumerate() {
            let (declared, stored) = (machine.range(param.ty), machine.kind(param.ty).range());
            let strays = [stored.low, declared.low - 1, declared.high + 1, stored.high];
            let is_stray = |it: &i128| {
                (stored.low..=stored.high).contains(it)
                    && !(declared.low..=declared.high).contains(it)
            };
            for stray in strays.into_iter().filter(is_stray) {
                let mut numbers = Vec::from_iter(first.numbers());
                numbers[1 + at] = stray as i64;
                wishes.extend(signature.choice(&numbers));
            }
        }
    }
    wishes
}
