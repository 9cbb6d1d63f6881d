//! Writes the control flow of step, shield and fallback.

use std::collections::BTreeMap;

use crate::BinaryOp::{Eq, Ge, Gt, Lt, Ne};
use crate::machine::Condition::{All, Any, Count, EvenPriority, Fails, LeavesLess, Priority, Rank};
use crate::machine::Statement::{
    EachOutcome, ForWait, If, LetNext, LetPriority, LetRanks, Raise, Refuse, Require, Reset,
};
use crate::machine::{Attempt, Attempts, Condition, Entries, Machine, Pick, Routine, Statement};
use crate::{FunctionId, Wait};

/// A step tries the wishes before the decision. A fallback tries the usual action before all others.
pub(super) fn attempts(machine: &Machine) -> Attempts {
    let entries = &machine.entries;
    let attempt = |pick, test| Attempt { pick, test };
    let wish = |pick| attempt(pick, Some(Routine::Grant));
    let decision = attempt(Pick::Function(entries.decide), None);
    let usual = Pick::Function(entries.wish.unwrap_or(entries.decide));
    Attempts {
        step_with: Vec::from_iter(entries.shield.as_ref().map(|_| wish(Pick::Wish))),
        step: entries
            .wish
            .map_or(vec![decision], |_| vec![wish(usual), decision]),
        fallback: machine.fallback.map_or(Vec::new(), |fallback| {
            vec![
                attempt(usual, Some(Routine::Safe)),
                attempt(Pick::Thriftiest(fallback.choices), Some(Routine::Safe)),
                attempt(Pick::Decision(fallback.decision), None),
            ]
        }),
    }
}

fn refuse_if(condition: Condition) -> Statement {
    If(condition, vec![Refuse])
}

/// The routines that a controller with these `entries` needs.
pub(super) fn routines(entries: &Entries) -> BTreeMap<Routine, Vec<Statement>> {
    let mut routines = BTreeMap::new();
    let Some(allowed) = entries.allowed else {
        return routines;
    };
    let allows = vec![refuse_if(Fails(allowed))];
    let pays = vec![LetNext, refuse_if(LeavesLess(entries.credit))];
    let safe = match entries.offered {
        None => [allows, pays].concat(),
        Some(offered) => {
            routines.insert(Routine::Pays, pays);
            vec![
                refuse_if(Fails(offered)),
                EachOutcome(allows),
                EachOutcome(vec![Require(Routine::Pays)]),
            ]
        }
    };
    routines.insert(Routine::Safe, safe);

    let mut grant = vec![Require(Routine::Safe)];
    if !entries.waits().is_empty() {
        routines.insert(Routine::Count, each_wait(entries, count));
        let mut tolerates = each_wait(entries, tolerate);
        if entries.offered.is_some() {
            let has_ranks = entries.waits().iter().any(|wait| wait.ranks.is_some());
            tolerates.splice(..0, has_ranks.then_some(LetNext));
            tolerates = vec![EachOutcome(tolerates)];
        }
        grant.extend(tolerates);
    }
    routines.extend(entries.shield.as_ref().map(|_| (Routine::Grant, grant)));
    routines
}

fn each_wait(entries: &Entries, block: fn(&Wait<FunctionId>) -> Vec<Statement>) -> Vec<Statement> {
    let waits = entries.waits().iter().enumerate();
    let blocks = waits.map(|(index, wait)| ForWait(index, block(wait)));
    [LetPriority].into_iter().chain(blocks).collect()
}

/// A wait counts its own priority up to the patience, until a smaller even one comes.
fn count(wait: &Wait<FunctionId>) -> Vec<Statement> {
    let resets = match wait.priority.0 {
        1 => Priority(Lt),
        _ => All(vec![Priority(Lt), EvenPriority]),
    };
    vec![
        If(All(vec![Priority(Eq), Count(Ne)]), vec![Raise]),
        If(resets, vec![Reset]),
    ]
}

/// An overdue wait tolerates a smaller priority, and a step that makes progress by its ranks.
fn tolerate(wait: &Wait<FunctionId>) -> Vec<Statement> {
    let block = wait.ranks.map_or(vec![Refuse], |ranks| {
        let stalls = All(vec![Rank(Eq), Priority(Eq)]);
        let falls_behind = Any(vec![Rank(Gt), stalls, LeavesLess(ranks.spare)]);
        vec![LetRanks, refuse_if(falls_behind)]
    });
    vec![If(All(vec![Count(Eq), Priority(Ge)]), block)]
}
