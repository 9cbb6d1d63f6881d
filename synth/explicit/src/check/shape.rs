//! What can be checked without taking a step.

use joulesmith_ir::machine::{Argument, Evaluator, Interval, Op, Tree, Undefined};
use joulesmith_ir::{Listing, Machine, volume};

use super::Flaw;

pub(super) fn check(world: &dyn Listing, machine: &Machine) -> Result<(), Flaw> {
    let require = |holds: bool, flaw| holds.then_some(()).ok_or(Flaw::Shape(flaw));
    require(
        machine.signature == *world.signature() && machine.memory == world.memory(),
        "names and types are not the game's",
    )?;
    require(machine.trees.iter().all(tree_ends), "tables are malformed")?;
    require(calls_end(machine), "functions call later ones")?;
    let credit = &machine.functions[machine.entries.credit.index()];
    require(
        (credit.arguments.iter()).all(|it| matches!(it, Argument::State | Argument::Memory)),
        "credits depend on more than the variables",
    )?;
    let (start, gauge) = (world.values(world.start()), machine.gauge);
    require(
        machine
            .variables()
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

fn calls_end(machine: &Machine) -> bool {
    machine.functions.iter().enumerate().all(|(at, function)| {
        let mut terms = function.body.terms();
        terms.all(|term| !matches!(term.op, Op::Call(callee) if callee.index() >= at))
    })
}

/// Whether at most `limit` values of the variables, within their types, have a credit.
pub(super) fn credits_at_most(machine: &Machine, mut limit: u128) -> Result<bool, Undefined> {
    let mut evaluator = Evaluator::new(machine);
    let ranges = machine.variables().map(|it| machine.signature.range(it.ty));
    evaluator.variables = ranges.map(|range| range.into_inner()).collect();
    evaluator.each_part(|part| {
        if part.credit()?.is_none() {
            return Ok(true);
        }
        let left = volume(&part.variables).and_then(|volume| limit.checked_sub(volume));
        limit = left.unwrap_or(0);
        Ok(left.is_some())
    })
}
