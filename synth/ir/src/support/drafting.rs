//! Puts a draft together from an engine's tables.

use joulesmith_games::{Phase, Priority};
use joulesmith_source::{Diagnostic, Limit};

use super::compress::Emitter;
use super::intern::IndexSet;
use crate::{
    Choice, Decision, DecisionId, Draft, Fallback, Gauge, NodeId, Ranks, Request, Saving, Section,
    Shield, Signature, System, Wait,
};

/// The most choices that `step_anyway` tries in one call.
const MOST_FALLBACK_CHOICES: usize = 4096;

/// A controller's tables, and the decisions that their leaves stand for.
#[derive(Default)]
pub struct Drafter {
    pub emitter: Emitter,
    pub decisions: IndexSet<Decision>,
    pub fallback: Option<Fallback>,
}

impl Drafter {
    /// With a `fallback`, all choices are the first decisions.
    pub fn new(signature: &Signature, fallback: Option<&Choice>) -> Result<Self, Diagnostic> {
        let mut drafter = Self::default();
        let Some(fallback) = fallback else {
            return Ok(drafter);
        };
        if signature.all_choices() > MOST_FALLBACK_CHOICES as u64 {
            let message = format!(
                "with a `fallback`, the actions may have at most {MOST_FALLBACK_CHOICES} combinations of params and outputs"
            );
            return Err(Diagnostic::limit(Limit::Controller, message)
                .help("narrow the params, or leave `fallback` out"));
        }
        for choice in signature.choices() {
            drafter.decision(&choice, Phase::GoodForEnergy);
        }
        drafter.fallback = Some(Fallback {
            choices: drafter.decisions.len(),
            decision: DecisionId(drafter.decision(fallback, Phase::GoodForEnergy) as u32),
        });
        Ok(drafter)
    }

    /// The index of a decision, which is added if it is new.
    pub fn decision(&mut self, choice: &Choice, phase: Phase) -> i64 {
        let choice = choice.clone();
        self.decisions.insert_full(Decision { choice, phase }).0 as i64
    }

    /// A controller that always takes the `decision`.
    pub fn finish(self, system: System, decision: NodeId, credit: NodeId, gauge: Gauge) -> Draft {
        Draft {
            system,
            extra_memory: 0,
            diagram: self.emitter.finish(),
            decision,
            decisions: self.decisions.into_iter().collect(),
            credit,
            gauge,
            wish: None,
            wish_decides: false,
            sections: vec![Section::last(decision)],
            shield: None,
            fallback: self.fallback,
            saving: Saving::default(),
        }
    }
}

impl Draft {
    /// Puts it behind a shield that has a wait for each of the `odd` priorities.
    pub fn add_shield(&mut self, request: &Request, odd: &[(Priority, Option<Ranks<NodeId>>)]) {
        let patience = request.preferences.patience;
        let wait = |&(priority, ranks): &_| self.system.wait(priority, patience, ranks);
        self.shield = Some(Shield {
            open: request.shield,
            patience,
            waits: odd.iter().map(wait).collect(),
        });
        self.extra_memory += odd.len();
    }

    /// Those of its shield, if it has one.
    pub fn waits(&self) -> &[Wait<NodeId>] {
        self.shield.as_ref().map_or(&[], |shield| &shield.waits)
    }
}
