//! The list of what a controller's tables can come to.

use joulesmith_games::Phase;
use joulesmith_source::{Diagnostic, Limit};
use rustc_hash::FxHashMap;

use crate::{Choice, Fallback, Outcome, OutcomeId, Signature};

/// The most choices that `step_anyway` tries in one call.
const MOST_FALLBACK_CHOICES: usize = 4096;

#[derive(Default)]
pub struct Outcomes {
    pub list: Vec<Outcome>,
    indices: FxHashMap<Outcome, i64>,
}

impl Outcomes {
    /// The index of `outcome`, which is added if it is new.
    pub fn index(&mut self, outcome: Outcome) -> i64 {
        *self.indices.entry(outcome).or_insert_with_key(|outcome| {
            self.list.push(outcome.clone());
            self.list.len() as i64 - 1
        })
    }

    /// Makes all choices the first outcomes, if the spec has a `fallback`.
    pub fn fallback(
        &mut self,
        signature: &Signature,
        fallback: Option<&Choice>,
    ) -> Result<Option<Fallback>, Diagnostic> {
        let Some(choice) = fallback.cloned() else {
            return Ok(None);
        };
        let all = Vec::from_iter(signature.choices().take(MOST_FALLBACK_CHOICES + 1));
        let choices = all.len();
        if choices > MOST_FALLBACK_CHOICES {
            let message = format!(
                "with a `fallback`, the actions may have at most {MOST_FALLBACK_CHOICES} combinations of params and outputs"
            );
            return Err(Diagnostic::limit(Limit::Controller, message)
                .help("narrow the params, or leave `fallback` out"));
        }
        let mut index = |choice| {
            self.index(Outcome {
                choice,
                phase: Phase::GoodForEnergy,
            })
        };
        all.into_iter().for_each(|choice| _ = index(choice));
        Ok(Some(Fallback {
            choices,
            outcome: OutcomeId(index(choice) as u32),
        }))
    }
}
