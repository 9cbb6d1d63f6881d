//! Recognises the states that were saved in format 1, whose fingerprint covers all of a controller.
//!
//! That controller played the solver's strategy. Where that made a model's large decision small, its
//! thresholds were rounded up to a grain. It is made again here, so its rule, the solvers' choices and
//! the compression must all stay as they are. `tests/release` holds them to that.

use joulesmith_games::{Phase, Strategy, check};
use joulesmith_ir::support::fnv::Fnv;
use joulesmith_ir::{
    Counter, Draft, Effect, Expr, Field, Format1, Listing, Node, Request, Subject,
};

use crate::compile::raw_strategy::{self, rounded};

/// A decision of this many comparisons counted as small.
const SMALL: usize = 160;
/// A decision more than this many times larger was not rounded.
const REACH: usize = 8;
/// The counter's range held at least this many grains.
const LEAST_GRAINS: u64 = 7;
/// So many grains were tried, each half of the one before.
const TRIES: usize = 3;

/// What the controller for `request` was like. `exact` plays `strategy` as it is.
pub(crate) fn of(
    listing: &dyn Listing,
    strategy: &Strategy,
    request: &Request,
    exact: &Draft,
) -> Format1 {
    let comparisons = |draft: &Draft| draft.diagram.tests(&[draft.decision]);
    let is_rounded = (SMALL + 1..=REACH * SMALL).contains(&comparisons(exact));
    let (Counter::Battery(capacity), Some(_), true) =
        (request.counter, listing.system(), is_rounded)
    else {
        return fingerprint(exact);
    };
    let coarsest = (strategy.bound() / LEAST_GRAINS).checked_ilog2();
    let mut best = None;
    for power in (1..=coarsest.unwrap_or(0)).rev().take(TRIES) {
        let rounded = rounded(listing.game(), strategy, 1 << power);
        let wins = check(listing.game(), capacity, &rounded).ok();
        let draft = wins.and_then(|()| raw_strategy::draft(listing, &rounded, request).ok());
        let size = draft.as_ref().map_or(usize::MAX, comparisons);
        best = draft.filter(|_| size <= SMALL).or(best);
        if size > SMALL * 2 / 3 {
            break;
        }
    }
    fingerprint(best.as_ref().unwrap_or(exact))
}

/// The hash ignores spans and goals' wording.
fn fingerprint(draft: &Draft) -> Format1 {
    let (system, gauge, mut hash) = (&draft.system, draft.gauge, Fnv::default());
    let (signature, definitions) = (&system.signature, &system.definitions);
    let field = |hash: &mut Fnv, field: &Field| hash.typed(signature, &field.name, field.ty);
    hash.text(&signature.name);
    hash.list(&signature.enums, |hash, list| hash.texts(&list.variants));
    for variables in [&signature.variables, &system.memory] {
        hash.list(variables, |hash, variable| {
            hash.typed(signature, &variable.name, variable.ty);
            hash.number(variable.init);
        });
    }
    hash.list(&signature.inputs, field);
    hash.list(&signature.actions, |hash, action| {
        hash.text(&action.name);
        hash.list(&action.params, field);
    });

    hash.list(&definitions.tables, |hash, table| hash.items(&table.items));
    hash.list(&definitions.defines, |hash, define| {
        expr(hash, &define.body)
    });
    hash.list(&Vec::from_iter(system.restrictions()), |hash, check| {
        hash.number(check.goal.0);
        expr(hash, &check.expr);
    });
    effect(&mut hash, &system.every_step);
    hash.list(&system.rules, |hash, rule| effect(hash, &rule.effect));

    hash.list(&draft.diagram.nodes, node);
    hash.numbers([draft.decision.0, draft.credit.0]);
    hash.list(&draft.decisions, |hash, decision| {
        hash.number(decision.choice.action.0);
        hash.list(&decision.choice.args, |hash, &arg| hash.number(arg));
        hash.number(decision.phase == Phase::Attractor);
    });
    match gauge.counter {
        Counter::Battery(capacity) => hash.number(capacity.limit().map_or(-1, i128::from)),
        Counter::Lead {
            numerator,
            denominator,
        } => hash.numbers([-2, numerator, denominator]),
    }
    hash.numbers([gauge.bound, gauge.initial_credit, gauge.initial_level]);
    let (fingerprint, bound) = (hash.0, gauge.bound);
    Format1 { fingerprint, bound }
}

fn effect(hash: &mut Fnv, effect: &Effect) {
    hash.list(effect.energy.as_slice(), expr);
    hash.list(&effect.set, |hash, (variable, value)| {
        hash.number(variable.0);
        expr(hash, value);
    });
}

fn expr(hash: &mut Fnv, whole: &Expr) {
    hash.operator(whole);
    hash.list(whole.operands(), expr);
}

fn node(hash: &mut Fnv, node: &Node) {
    match *node {
        Node::Leaf(value) => hash.numbers([0, value]),
        Node::Test {
            subject, threshold, ..
        } => {
            hash.numbers(match subject {
                Subject::Variable(id) => [1, id.0],
                Subject::Input(id) => [2, id.0],
                Subject::Level => [3, 0],
            });
            hash.number(threshold);
            hash.numbers(node.children().map(|child| child.0));
        }
    }
}
