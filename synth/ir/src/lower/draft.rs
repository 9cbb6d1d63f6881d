//! Puts the lowered parts together.

use super::expr::Lowering;
use super::{control, fallback};
use crate::machine::{Argument, Entries};
use crate::{Coverage, Draft, ExprKind, Machine};

impl Draft {
    /// The controller as it will be printed.
    pub fn lower(mut self) -> Machine {
        let declared = self.fallback.map(|_| fallback::prepare(&mut self.system));
        let system = &self.system;
        // A restored step that waits for its outcomes is judged like a wish.
        let observes = system.signature.outcome_count > 0;
        let judges = self.shield.is_some() || self.fallback.is_some() || observes;
        let counts = (self.shield.as_ref()).is_some_and(|shield| !shield.waits.is_empty());
        let checks = system.restrictions().chain(system.outcome_restrictions());
        let mut exprs = Vec::from_iter(checks.map(|check| &check.expr));
        for effect in system.effects() {
            exprs.extend(&effect.energy);
            exprs.extend(effect.set.iter().map(|(_, expr)| expr));
        }
        let wish = self.wish.as_ref();
        exprs.extend(wish.filter(|wish| !matches!(wish.kind, ExprKind::Lookup(_))));
        exprs.extend(declared.iter().flat_map(|own| &own.energies).flatten());
        if judges {
            exprs.extend(system.rules.iter().flat_map(|rule| &rule.when));
            exprs.extend(system.prohibitions().map(|check| &check.expr));
        }
        if counts {
            exprs.extend(system.rules.iter().flat_map(|rule| &rule.priority));
            exprs.extend(&system.priority);
        }
        let empty = Machine {
            signature: system.signature.clone(),
            memory: system.memory.clone(),
            extra_memory: self.extra_memory,
            gauge: self.gauge,
            decisions: self.decisions,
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
                .map(|check| lowering.assumption(check, "Whether the inputs keep the assumption"))
                .collect(),
            outcome_assumptions: system
                .outcome_restrictions()
                .map(|check| lowering.assumption(check, "Whether the outcomes keep the assumption"))
                .collect(),
            decide: lowering.decide(self.decision, wish.filter(|_| self.wish_decides)),
            change: lowering.change(declared.as_ref()),
            next_state: lowering.update(Argument::State),
            next_memory: (!system.memory.is_empty()).then(|| lowering.update(Argument::Memory)),
            credit: lowering.credit(self.credit, declared.as_ref()),
            wish: (wish.filter(|_| !self.wish_decides)).map(|wish| lowering.wish(wish)),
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
