//! Puts the lowered parts together.

use super::expr::Lowering;
use super::{control, fallback};
use crate::machine::{Argument, Entries};
use crate::{Coverage, Draft, Expr, ExprKind, Machine};

impl Draft {
    /// The controller as it will be printed.
    pub fn lower(mut self) -> Machine {
        let declared = self.fallback.map(|_| fallback::prepare(&mut self.system));
        let system = &self.system;
        // A restored step that waits for its outcomes is judged like a wish.
        let observes = system.signature.outcome_count > 0;
        let judges = self.shield.is_some() || self.fallback.is_some() || observes;
        let counts = self.shield.as_ref().is_some_and(|it| !it.waits.is_empty());
        let mut exprs: Vec<&Expr> = system
            .restrictions()
            .chain(system.outcome_restrictions())
            .map(|check| &check.expr)
            .collect();
        let effects = system.rules.iter().map(|rule| &rule.effect);
        for effect in effects.chain([&system.every_step]) {
            exprs.extend(
                effect
                    .energy
                    .iter()
                    .chain(effect.set.iter().map(|entry| &entry.1)),
            );
        }
        exprs.extend(
            self.wish
                .iter()
                .filter(|it| !matches!(it.kind, ExprKind::Lookup(_))),
        );
        exprs.extend(declared.iter().flat_map(|own| &own.energies).flatten());
        if judges {
            exprs.extend(system.rules.iter().flat_map(|rule| &rule.when));
            exprs.extend(system.prohibitions().map(|check| &check.expr));
        }
        if counts {
            exprs.extend(
                system
                    .rules
                    .iter()
                    .flat_map(|rule| &rule.priority)
                    .chain(&system.priority),
            );
        }
        let empty = Machine {
            signature: system.signature.clone(),
            memory: system.memory.clone(),
            habits: self.habits,
            gauge: self.gauge,
            outcomes: self.outcomes,
            functions: Vec::new(),
            lists: Vec::new(),
            trees: Vec::new(),
            entries: Entries::default(),
            fallback: self.fallback,
            saving: self.saving,
            harvest: None,
            ladder: None,
            concession: None,
            coverage: Coverage::Whole,
            diagram: self.diagram,
            sections: self.sections,
        };
        let mut lowering = Lowering::new(empty, system, exprs);
        let mut offered = Vec::new();
        lowering.machine.entries = Entries {
            assumptions: system
                .restrictions()
                .map(|it| lowering.assumption(it, "Whether the inputs keep the assumption"))
                .collect(),
            outcome_assumptions: system
                .outcome_restrictions()
                .map(|it| lowering.assumption(it, "Whether the outcomes keep the assumption"))
                .collect(),
            decide: match self.wish.as_ref().filter(|_| self.wish_decides) {
                Some(wish) => lowering.decide_by(wish),
                None => lowering.decide(self.decision),
            },
            change: lowering.change(declared.as_ref()),
            next_state: lowering.update(Argument::State),
            next_memory: system
                .memory
                .first()
                .map(|_| lowering.update(Argument::Memory)),
            credit: lowering.credit(self.credit, declared.as_ref()),
            wish: self
                .wish
                .as_ref()
                .filter(|_| !self.wish_decides)
                .map(|wish| lowering.wish(wish)),
            allowed: judges.then(|| {
                offered = lowering.offered();
                lowering.allowed(offered.clone())
            }),
            offered: observes.then(|| lowering.on_offer(offered)),
            priority: counts.then(|| lowering.priority()),
            shield: self.shield.map(|shield| lowering.shield(shield)),
            ..Entries::default()
        };
        lowering.machine.entries.routines = control::routines(&lowering.machine.entries);
        lowering.machine.entries.attempts = control::attempts(&lowering.machine);
        lowering.machine
    }
}
