//! Collects what the passes find wrong.

use std::cell::{Cell, RefCell};

use joulesmith_source::{Diagnostic, Diagnostics, Kind, Span};

use crate::limits::ERRORS;

/// The messages of one run.
///
/// A function that takes a report and returns `None` has either added an error or met something
/// that already has one, so one mistake gives one message.
#[derive(Default)]
pub(crate) struct Report {
    errors: RefCell<Diagnostics>,
    warnings: RefCell<Diagnostics>,
    overflowed: Cell<bool>,
}

impl Report {
    pub(crate) fn add(&self, diagnostic: Diagnostic) {
        let list = if diagnostic.kind == Kind::Warning {
            &self.warnings
        } else {
            &self.errors
        };
        let mut list = list.borrow_mut();
        // An alias repeats the mistakes of its anchor.
        if list.contains(&diagnostic) {
            return;
        }
        if list.len() < ERRORS {
            list.push(diagnostic);
        } else if diagnostic.kind != Kind::Warning {
            self.overflowed.set(true);
        }
    }

    /// Adds an error and gives up on the thing at hand.
    pub(crate) fn fail<T>(&self, diagnostic: Diagnostic) -> Option<T> {
        self.add(diagnostic);
        None
    }

    /// The same for the commonest error: a `message` about `span`, with its way out.
    pub(crate) fn refuse<T>(
        &self,
        span: Span,
        message: impl Into<String>,
        help: impl Into<String>,
    ) -> Option<T> {
        self.fail(Diagnostic::error(message).at(span, "").help(help))
    }

    /// The value of `result`, or else its error added.
    pub(crate) fn take<T>(&self, result: Result<T, Diagnostic>) -> Option<T> {
        result.map_err(|diagnostic| self.add(diagnostic)).ok()
    }

    /// Runs `pass`, and rewords the errors that it adds.
    pub(crate) fn reworded<T>(
        &self,
        pass: impl FnOnce() -> T,
        reword: impl Fn(&mut Diagnostic),
    ) -> T {
        let before = self.errors.borrow().len();
        let result = pass();
        self.errors.borrow_mut()[before..]
            .iter_mut()
            .for_each(reword);
        result
    }

    /// The result of a slow `search` that only a message needs, unless no more will be shown.
    pub(crate) fn lazily<T>(&self, search: impl FnOnce() -> Option<T>) -> Option<T> {
        if self.overflowed.get() {
            None
        } else {
            search()
        }
    }

    /// The candidate that `word` is most likely a slip for.
    pub(crate) fn nearest<'c>(
        &self,
        word: &str,
        candidates: impl IntoIterator<Item = &'c str>,
    ) -> Option<&'c str> {
        const LONGEST: usize = 64;
        if word.len() > LONGEST {
            return None;
        }
        let word = folded(word);
        let length = word.chars().count();
        let reach = if length < 2 { 0 } else { (length / 3).max(1) };
        let distance = |candidate: &str| {
            let candidate = folded(candidate);
            let is_stem = |stem: &str, whole: &str| stem.len() > 2 && whole.starts_with(stem);
            match strsim::osa_distance(&word, &candidate) {
                distance if distance <= reach => Some(distance),
                _ => {
                    (is_stem(&word, &candidate) || is_stem(&candidate, &word)).then_some(reach + 1)
                }
            }
        };
        let short = candidates
            .into_iter()
            .filter(|candidate| candidate.len() <= 2 * LONGEST);
        let near = short.filter_map(|candidate| Some((distance(candidate)?, candidate)));
        self.lazily(|| near.min()).map(|(_, candidate)| candidate)
    }

    /// The help for `word` if it is a slip for one of the `candidates`, or else `otherwise`.
    pub(crate) fn suggest<'c>(
        &self,
        word: &str,
        candidates: impl IntoIterator<Item = &'c str>,
        otherwise: impl Into<String>,
    ) -> String {
        did_you_mean(self.nearest(word, candidates), otherwise)
    }

    /// `value` with the warnings, or the errors.
    pub(crate) fn finish<T>(self, value: Option<T>) -> Result<(T, Diagnostics), Diagnostics> {
        let in_file_order = |list: RefCell<Diagnostics>| {
            let mut list = list.into_inner();
            list.sort_by_key(|diagnostic| diagnostic.labels.first().map(|label| label.span.start));
            list
        };
        let mut errors = in_file_order(self.errors);
        match (errors.pop(), value) {
            (None, Some(value)) => return Ok((value, in_file_order(self.warnings))),
            (None, None) => errors.push(Diagnostic::internal(
                "the spec was refused for no stated reason",
            )),
            (Some(last), _) if self.overflowed.get() => {
                errors.push(last.note(format!("there are more errors than these {ERRORS}")));
            }
            (Some(last), _) => errors.push(last),
        }
        Err(errors)
    }
}

/// `text` in lower case, with full-width letters as the ASCII ones that they stand for.
fn folded(text: &str) -> String {
    let narrow = |c: char| match c {
        '\u{ff01}'..='\u{ff5e}' => char::from((u32::from(c) - 0xfee0) as u8),
        _ => c,
    };
    text.to_lowercase().chars().map(narrow).collect()
}

/// The user's `text` in backticks, on one line and cut short.
pub(crate) fn quoted(text: &str) -> String {
    const LONGEST: usize = 60;
    let mut shown = String::from("`");
    for (index, c) in text.chars().enumerate() {
        match c {
            _ if index == LONGEST => return shown + "...`",
            '\'' | '"' | '\\' => shown.push(c),
            _ if c.is_alphanumeric() => shown.push(c),
            _ => shown.extend(c.escape_debug()),
        }
    }
    shown + "`"
}

/// `words` as in "`a`, `b` and `c`", cut short.
pub(crate) fn listed(words: impl IntoIterator<Item: AsRef<str>>) -> String {
    // Enough for all keys of a spec.
    const MOST: usize = 20;
    let mut words = words.into_iter().map(|word| quoted(word.as_ref()));
    let mut shown: Vec<_> = words.by_ref().take(MOST).collect();
    let last = match words.next() {
        Some(_) => "more".to_owned(),
        None => shown.pop().unwrap_or_default(),
    };
    if shown.is_empty() {
        last
    } else {
        format!("{} and {last}", shown.join(", "))
    }
}

/// The help for a slip, or else `otherwise`.
pub(crate) fn did_you_mean(nearest: Option<&str>, otherwise: impl Into<String>) -> String {
    nearest.map_or_else(
        || otherwise.into(),
        |word| format!("did you mean {}?", quoted(word)),
    )
}

/// All of `results`, if none failed. Each is computed, so that each shows its errors.
pub(crate) fn every<T>(results: impl Iterator<Item = Option<T>>) -> Option<Vec<T>> {
    results.collect::<Vec<_>>().into_iter().collect()
}

/// The result for a key that may be absent.
pub(crate) fn optional<T>(result: Option<Option<T>>) -> Option<Option<T>> {
    result.map_or(Some(None), |value| value.map(Some))
}
