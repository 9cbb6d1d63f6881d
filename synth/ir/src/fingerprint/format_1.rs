//! The fingerprint of format 1, which covers all of a controller.

use joulesmith_games::Phase;

use super::fnv::Fnv;
use crate::{Counter, Draft, Format1};

impl Draft {
    /// How this controller would have saved its state in format 1. The hash ignores spans and goals'
    /// wording.
    pub fn format_1(&self) -> Format1 {
        let mut hash = Fnv::new();
        let (system, gauge) = (&self.system, self.gauge);
        let signature = &system.signature;
        hash.text(&signature.name);
        hash.list(&signature.enums, |hash, list| {
            hash.list(&list.variants, |hash, variant| hash.text(variant));
        });
        for variables in [&signature.variables, &system.memory] {
            hash.list(variables, |hash, variable| {
                hash.typed(signature, &variable.name, variable.ty);
                hash.number(variable.init);
            });
        }
        hash.fields(signature, &signature.inputs);
        hash.list(&signature.actions, |hash, action| {
            hash.text(&action.name);
            hash.fields(signature, &action.params);
        });

        hash.list(&system.definitions.tables, |hash, table| {
            hash.items(&table.items);
        });
        hash.list(&system.definitions.defines, |hash, define| {
            hash.expr(&define.body);
        });
        hash.list(&Vec::from_iter(system.restrictions()), |hash, check| {
            hash.number(check.goal.0);
            hash.expr(&check.expr);
        });
        hash.effect(&system.every_step);
        hash.list(&system.rules, |hash, rule| hash.effect(&rule.effect));

        hash.list(&self.diagram.nodes, Fnv::node);
        hash.numbers([self.decision.0, self.credit.0]);
        hash.list(&self.outcomes, |hash, outcome| {
            hash.number(outcome.choice.action.0);
            hash.list(&outcome.choice.args, |hash, &arg| hash.number(arg));
            hash.number(outcome.phase == Phase::Attractor);
        });
        match gauge.counter {
            Counter::Battery(capacity) => hash.number(capacity.limit().map_or(-1, i128::from)),
            Counter::Lead {
                numerator,
                denominator,
            } => hash.numbers([-2, numerator, denominator]),
        }
        hash.numbers([gauge.bound, gauge.initial_credit, gauge.initial_level]);
        Format1 {
            fingerprint: hash.0,
            bound: gauge.bound,
        }
    }
}
