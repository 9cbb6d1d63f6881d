//! The part of the page that says why no controller exists.

use joulesmith::Problem;
use joulesmith::explain::Explanation;
use serde_json::{Value, json};

use crate::figure::Timeline;
use crate::steps;

pub(crate) fn describe(problem: &Problem, explanation: &Explanation) -> Value {
    let (timeline, trace) = (Timeline::of_loss(problem, explanation), &explanation.trace);
    let with_free_energy = explanation.conflict_with_free_energy.as_ref();
    let conflict = with_free_energy.or(explanation.conflict.as_ref());
    let deadlines = explanation.deadlines.iter();
    let obstacles = explanation.obstacles.iter().map(ToString::to_string);
    let passes = |limit: u64| trace.steps().iter().any(|step| step.level > limit.into());
    json!({
        "headline": capitalized(&explanation.headline()),
        "findings": Value::from_iter(explanation.findings().iter().map(|text| capitalized(text) + ".")),
        "remedies": Value::from_iter(explanation.remedies().into_iter().map(phrases)),
        // The places of the goals that cannot be kept together.
        "conflict": Value::from_iter(conflict.into_iter().flatten().map(|goal| goal.index)),
        // The places of the assumptions that lack a deadline.
        "open_ended": Value::from_iter(deadlines.map(|deadline| deadline.assumption.index)),
        // The level at the start, if energy is to blame.
        "start": timeline.levels.then(|| problem.amount(trace.initial_level())),
        "uncapped": timeline.levels && problem.capacity().limit().is_some_and(passes),
        "ending": explanation.outcome(),
        "obstacles": Value::from_iter(obstacles.map(phrases)),
        "plot": timeline.figure(),
        "steps": steps::table(&timeline),
    })
}

fn capitalized(text: &str) -> String {
    let mut letters = text.chars();
    let first = letters.next().into_iter().flat_map(char::to_uppercase);
    first.chain(letters).collect()
}

/// The pieces of a sentence that was written for a terminal. Backquotes hold code, and indented lines
/// after the first hold a piece of a spec.
fn phrases(text: String) -> Value {
    let (sentence, lines) = match text.split_once("\n  ") {
        Some((sentence, lines)) => (format!("{sentence}:"), Some(lines.replace("\n  ", "\n"))),
        None => (format!("{text}."), None),
    };
    let sentence = capitalized(&sentence);
    let kinds = ["words", "code"].into_iter().cycle();
    let pieces = kinds.zip(sentence.split('`'));
    let pieces = pieces.chain(lines.as_deref().map(|lines| ("lines", lines)));
    Value::from_iter(pieces.map(|(kind, text)| json!({"kind": kind, "text": text})))
}
