//! Skips the header items that only inform, without taking along one that bears on the game.
//!
//! HOA lets an item run on until the next name with a colon, and lets a reader skip any name with a
//! small letter. So an item that is misspelt, or has lost its colon, is still HOA by the grammar.

use joulesmith_source::{Diagnostic, Diagnostics, Span};
use rustc_hash::FxHashSet;

use super::lexer::{Lexer, Token};

/// The items that bear on the game.
pub(super) const MEANINGFUL: [&str; 7] = [
    "controllable-AP",
    "spot-state-player",
    "Acceptance",
    "Alias",
    "AP",
    "Start",
    "States",
];

/// Steps over the values of the item `name`, which stands at `span`.
pub(super) fn skip(
    lexer: &mut Lexer,
    name: &str,
    span: Span,
    warnings: &mut Diagnostics,
) -> Result<(), Diagnostic> {
    let refusal = if name.to_ascii_lowercase().starts_with("control") {
        Some("the controller's propositions are listed under `controllable-AP:`")
    } else if name == "State" {
        Some("put `--BODY--` before the first state")
    } else if has_capital(name) {
        Some("an item with a capital letter changes what the automaton means, so it is not skipped")
    } else {
        None
    };
    if let Some(help) = refusal {
        return Err(unsupported(name, span).help(help));
    }
    let first_value = lexer.span;
    let ends = |token| matches!(token, Token::Header(_) | Token::Divider(_) | Token::End);
    while !ends(lexer.token) {
        if let Some(lost) = lost_name(lexer)? {
            return Err(lexer.missing_colon(lost));
        }
        if let Token::Word(word) = lexer.token
            && has_capital(word)
            && lexer.begins_line()
            && lexer.span != first_value
        {
            warnings.push(
                Diagnostic::warning(format!("`{word}` is skipped as more of `{name}:`"))
                    .at(lexer.span, "")
                    .help("if it starts an item, put a colon after it; if not, join the lines"),
            );
        }
        lexer.advance()?;
    }
    Ok(())
}

/// The word at hand, if it is the name of a meaningful item without its colon.
pub(super) fn lost_name<'a>(lexer: &Lexer<'a>) -> Result<Option<&'a str>, Diagnostic> {
    let Token::Word(word) = lexer.token else {
        return Ok(None);
    };
    // With no space after the colon, the first value has joined the name.
    let name = word.trim_end_matches(|letter: char| letter.is_ascii_digit());
    let is_close = resembled(name).is_some_and(|item| !has_capital(item) || name == item);
    if !is_close {
        return Ok(None);
    }
    let next = lexer.peek()?;
    let has_value = matches!(next, Token::Number(_) | Token::Alias(_) | Token::Symbol(_));
    // Alone of them all, this one may have no value.
    let is_lost = has_value || name != word || name == "controllable-AP";
    Ok(is_lost.then_some(name))
}

/// Doubts the `skipped` items whose names are close to a meaningful one. Where that one would say
/// who plays and is not among those `given`, skipping would change the verdict.
pub(super) fn check_names(
    skipped: &[(&str, Span)],
    given: &FxHashSet<&str>,
    warnings: &mut Diagnostics,
) -> Result<(), Diagnostic> {
    for &(name, span) in skipped {
        let Some(item) = resembled(name) else {
            continue;
        };
        let help = format!("if it is meant as `{item}:`, write that; if not, remove or rename it");
        if !has_capital(item) && !given.contains(item) {
            return Err(unsupported(name, span).help(help));
        }
        let message = format!("the header item `{name}:` is skipped");
        warnings.push(Diagnostic::warning(message).at(span, "").help(help));
    }
    Ok(())
}

/// The meaningful item that `name` may be: in other letter case, misspelt, or joined to a word.
fn resembled(name: &str) -> Option<&'static str> {
    let small = name.to_ascii_lowercase().replace(['_', '.'], "-");
    if small.contains("controllable")
        || small.ends_with("ble-ap")
        || small.starts_with("cont") && small.ends_with("ap")
    {
        return Some("controllable-AP");
    }
    if small.contains("state-player") || small.starts_with("spot") && small.contains("play") {
        return Some("spot-state-player");
    }
    let mut items = MEANINGFUL.into_iter();
    items.find(|item| name.eq_ignore_ascii_case(item) || name.ends_with(item))
}

fn has_capital(name: &str) -> bool {
    name.starts_with(|first: char| first.is_ascii_uppercase())
}

fn unsupported(name: &str, span: Span) -> Diagnostic {
    Diagnostic::error(format!("the header item `{name}:` is not supported")).at(span, "")
}
