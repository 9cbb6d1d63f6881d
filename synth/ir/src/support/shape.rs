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
    let has_names = machine.signature == *signature
        && machine.memory.len() == memory.len() + machine.extra_memory
        && std::iter::zip(&machine.memory, memory).all(holds);
    require(has_names, "names and types are not the game's")?;
    require(machine.trees.iter().all(tree_ends), "tables are malformed")?;
    require(calls_end(machine), "functions call later ones")?;
    require(shield_is_whole(machine), "shield is malformed")?;
    let (entries, gauge) = (&machine.entries, machine.gauge);
    let flows_right = routines_are_right(entries) && attempts_are_right(machine);
    require(flows_right, "control flow is wrong")?;
    let has_credits = reads_position(machine, entries.credit);
    require(has_credits, "credits depend on more than the variables")?;
    let is_blind = acts_blind(machine);
    require(is_blind, "action depends on outcomes that are yet to come")?;
    if signature.outcome_count > 0 {
        let can_judge = !gauge.is_rough && entries.offered.is_some() && entries.allowed.is_some();
        require(can_judge, "restored steps cannot be judged")?;
    }
    let first = Vec::from_iter(machine.variables().map(|variable| variable.init));
    let starts_right = first[..machine.position_width()] == *start;
    require(starts_right, "first values are not the start's")?;
    let wins = machine.credit_at(start) == Some(gauge.initial_credit)
        && (gauge.initial_credit..=gauge.bound).contains(&gauge.initial_level);
    require(wins, "first level is not one that it claims to win from")
}

/// Whether every walk ends at a leaf, and every number fits the type of its array.
fn tree_ends(tree: &Tree) -> bool {
    let (forks, all) = (tree.forks.len(), tree.forks.len() + tree.leaves.len());
    let holds = |range: Interval, value: i64| (range.low..=range.high).contains(&value.into());
    let mut numbered = tree.forks.iter().enumerate();
    (tree.leaves.iter()).all(|&leaf| holds(tree.answer.range(), leaf))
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
    let update = (entries.next_memory).map(|function| &machine.functions[function.index()].body);
    if let Some(Body::Update { common, arms, .. }) = update {
        let assignments = common.iter().chain(arms.iter().flat_map(|(_, arm)| arm));
        taken.extend(assignments.map(|&(variable, _)| variable));
    }
    let counter = Type::Int {
        low: 0,
        high: shield.patience.into(),
    };
    entries.allowed.is_some()
        && shield.waits.iter().all(|wait| {
            let declared = machine.variables().nth(wait.variable.index());
            let mut tables = wait
                .ranks
                .iter()
                .flat_map(|ranks| [ranks.rank, ranks.spare]);
            wait.variable.index() >= machine.position_width()
                && declared.is_some_and(|declared| declared.ty == counter)
                && taken.insert(wait.variable)
                && tables.all(|table| reads_position(machine, table))
        })
}

/// Whether all that it computes before it acts is free of the outcomes.
fn acts_blind(machine: &Machine) -> bool {
    let entries = &machine.entries;
    let assumptions = entries.assumptions.iter().map(|&(_, function)| function);
    let moves = [Some(entries.decide), entries.wish, entries.offered];
    let mut early = assumptions.chain(moves.into_iter().flatten());
    let arguments = |function: FunctionId| &machine.functions[function.index()].arguments;
    early.all(|function| !arguments(function).contains(&Argument::Outcomes))
}

fn reads_position(machine: &Machine, function: FunctionId) -> bool {
    let mut arguments = machine.functions[function.index()].arguments.iter();
    arguments.all(|argument| matches!(argument, Argument::State | Argument::Memory))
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
            let is_stray = |value: &i128| {
                (stored.low..=stored.high).contains(value)
                    && !(declared.low..=declared.high).contains(value)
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
