//! The part of the page that says why no controller exists.

use joulesmith::Problem;
use joulesmith::explain::{Cause, Ending, Explanation};
use serde::Serialize;

use crate::figure::{Figure, Timeline};
use crate::steps::Steps;

#[derive(Serialize)]
pub(crate) struct Failure {
    headline: String,
    findings: Vec<String>,
    remedies: Vec<Vec<Phrase>>,
    /// The places of the goals that cannot be kept together.
    conflict: Vec<usize>,
    /// The places of the assumptions that lack a deadline.
    open_ended: Vec<usize>,
    /// The level at the start, if energy is to blame.
    start: Option<String>,
    /// Whether the run's level passes the capacity.
    uncapped: bool,
    outcome: String,
    obstacles: Vec<Vec<Phrase>>,
    plot: Figure,
    steps: Steps,
}

/// A piece of a sentence that was written for a terminal.
#[derive(Serialize)]
#[serde(tag = "kind", content = "text", rename_all = "lowercase")]
enum Phrase {
    Words(String),
    Code(String),
    Lines(String),
}

impl Failure {
    pub(crate) fn new(problem: &Problem, explanation: &Explanation) -> Self {
        let conflict = explanation
            .conflict_with_free_energy
            .as_ref()
            .or(explanation.conflict.as_ref());
        let levels = explanation.cause != Cause::Goals;
        Self {
            headline: capitalized(&explanation.headline()),
            findings: explanation
                .findings()
                .iter()
                .map(|text| capitalized(text) + ".")
                .collect(),
            remedies: explanation
                .remedies()
                .iter()
                .map(|text| phrases(text))
                .collect(),
            conflict: conflict
                .into_iter()
                .flatten()
                .map(|goal| goal.index)
                .collect(),
            open_ended: explanation
                .deadlines
                .iter()
                .map(|deadline| deadline.assumption.index)
                .collect(),
            start: levels.then(|| problem.amount(explanation.trace.initial_level())),
            uncapped: levels
                && problem.capacity().limit().is_some_and(|limit| {
                    explanation
                        .trace
                        .steps()
                        .iter()
                        .any(|step| step.level > limit.into())
                }),
            outcome: explanation.outcome(),
            obstacles: (explanation.obstacles.iter())
                .map(|it| phrases(&it.to_string()))
                .collect(),
            plot: plot(problem, explanation),
            steps: Steps::new(&explanation.trace, levels, repeats(explanation)),
        }
    }
}

pub(crate) fn plot(problem: &Problem, explanation: &Explanation) -> Figure {
    let levels = explanation.cause != Cause::Goals;
    Timeline {
        problem,
        trace: &explanation.trace,
        levels,
        repeats: repeats(explanation),
    }
    .figure()
}

/// The first step of the loop in which the run ends.
fn repeats(explanation: &Explanation) -> Option<usize> {
    match explanation.ending {
        Ending::Drains { from, .. } | Ending::Starves { from, .. } => Some(from),
        _ => None,
    }
}

fn capitalized(text: &str) -> String {
    let mut letters = text.chars();
    letters
        .next()
        .into_iter()
        .flat_map(char::to_uppercase)
        .chain(letters)
        .collect()
}

/// Backquotes hold code, and indented lines after the first hold a piece of a spec.
fn phrases(text: &str) -> Vec<Phrase> {
    let (sentence, lines) = match text.split_once("\n  ") {
        Some((sentence, lines)) => (format!("{sentence}:"), Some(lines.replace("\n  ", "\n"))),
        None => (format!("{text}."), None),
    };
    let sentence = capitalized(&sentence);
    let kinds = [Phrase::Words, Phrase::Code].into_iter().cycle();
    let pieces = sentence
        .split('`')
        .zip(kinds)
        .map(|(piece, kind)| kind(piece.into()));
    pieces.chain(lines.map(Phrase::Lines)).collect()
}
