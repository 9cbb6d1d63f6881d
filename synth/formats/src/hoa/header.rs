//! Parses everything before `--BODY--`.

use joulesmith_source::{Diagnostic, Limit, Span};
use rustc_hash::FxHashSet;

use super::acceptance::Acceptance;
use super::formula;
use super::labels::{self, Alias, Proposition};
use super::lexer::{Lexer, Token, unescape};

/// Each is a level of every diagram. SYNTCOMP's automata have a few dozen, and the diagrams number
/// their variables in 16 bits.
const MAX_PROPOSITIONS: u32 = 1024;

/// The items that bear on the game.
#[derive(Default)]
pub(super) struct Header<'a> {
    pub(super) state_count: Option<u32>,
    pub(super) starts: Vec<(u32, Span)>,
    pub(super) propositions: Vec<Proposition>,
    pub(super) controllable: Option<Vec<(u32, Span)>>,
    pub(super) aliases: Vec<Alias<'a>>,
}

impl<'a> Header<'a> {
    pub(super) fn parse(lexer: &mut Lexer<'a>) -> Result<(Self, Acceptance), Diagnostic> {
        version(lexer)?;
        let mut header = Self::default();
        let mut acceptance = None;
        let mut seen = FxHashSet::default();
        while let Token::Header(name) = lexer.token {
            let span = lexer.span;
            let single = matches!(name, "States" | "AP" | "Acceptance" | "controllable-AP");
            if single && !seen.insert(name) {
                return Err(Diagnostic::error(format!("`{name}:` is given twice"))
                    .at(span, "")
                    .help("keep one of them"));
            }
            lexer.advance()?;
            match name {
                "States" => header.state_count = Some(lexer.number("the number of states")?.0),
                "Start" => header.starts.push(single_state(lexer)?),
                "AP" => header.propositions = propositions(lexer)?,
                "controllable-AP" => {
                    let indices = header.controllable.insert(Vec::new());
                    while lexer.at_number() {
                        indices.push(lexer.number("a proposition's number")?);
                    }
                }
                "Alias" => header.aliases.push(alias(lexer)?),
                "Acceptance" => acceptance = Some(Acceptance::parse(lexer)?),
                _ => skip_item(lexer, name, span)?,
            }
        }
        if lexer.token != Token::Divider("--BODY--") {
            return Err(lexer.unexpected("a header item or `--BODY--`"));
        }
        let missing = |item: &str, example: &str| {
            Diagnostic::error(format!("the header has no `{item}:`"))
                .at(lexer.span, "the header ends here")
                .help(format!("add a line such as `{item}: {example}`"))
        };
        let acceptance = acceptance.ok_or_else(|| missing("Acceptance", "1 Inf(0)"))?;
        if header.starts.is_empty() {
            return Err(missing("Start", "0"));
        }
        lexer.advance()?;
        Ok((header, acceptance))
    }
}

fn version(lexer: &mut Lexer) -> Result<(), Diagnostic> {
    if lexer.token != Token::Header("HOA") {
        return Err(lexer.unexpected("`HOA: v1`"));
    }
    lexer.advance()?;
    match lexer.token {
        Token::Word(version) if version == "v1" || version.starts_with("v1.") => lexer.advance(),
        _ => Err(lexer.unexpected("the version `v1`")),
    }
}

/// A start or a target, which in an alternating automaton may be several states.
pub(super) fn single_state(lexer: &mut Lexer) -> Result<(u32, Span), Diagnostic> {
    let state = lexer.number("a state's number")?;
    if lexer.token == Token::Symbol('&') {
        return Err(Diagnostic::error("the automaton is alternating")
            .at(lexer.span, "a play cannot be in several states at once")
            .help("make it deterministic first, as `autfilt --deterministic --generic` does"));
    }
    Ok(state)
}

fn propositions(lexer: &mut Lexer) -> Result<Vec<Proposition>, Diagnostic> {
    let (count, span) = lexer.number("the number of propositions")?;
    if count > MAX_PROPOSITIONS {
        let message = format!("the automaton has more than {MAX_PROPOSITIONS} propositions");
        return Err(Diagnostic::limit(Limit::Labels, message).at(span, ""));
    }
    let mut names = Vec::new();
    let mut seen = FxHashSet::default();
    while let Token::Text(text) = lexer.token {
        let name = unescape(text);
        if !seen.insert(name.clone()) {
            return Err(Diagnostic::error("two propositions have the same name")
                .at(lexer.span, "")
                .help("rename one of them"));
        }
        names.push(Proposition {
            name,
            span: lexer.span,
        });
        lexer.advance()?;
    }
    if names.len() != count as usize {
        let message = format!(
            "`AP:` counts {count} propositions but names {}",
            names.len()
        );
        return Err(Diagnostic::error(message)
            .at(span, "")
            .help("give each name in double quotes, as in `AP: 2 \"request\" \"grant\"`"));
    }
    Ok(names)
}

fn alias<'a>(lexer: &mut Lexer<'a>) -> Result<Alias<'a>, Diagnostic> {
    let (Token::Alias(name), span) = (lexer.token, lexer.span) else {
        return Err(lexer.unexpected("a name such as `@ready`"));
    };
    lexer.advance()?;
    let formula = formula::parse(lexer, labels::atom)?;
    Ok(Alias {
        name,
        span,
        formula,
    })
}

/// Skips an item that only informs, and refuses one that would change the game.
fn skip_item(lexer: &mut Lexer, name: &str, span: Span) -> Result<(), Diagnostic> {
    let refusal = if name.to_ascii_lowercase().starts_with("control") {
        Some("the controller's propositions are listed under `controllable-AP:`")
    } else if matches!(name, "spot-state-player" | "spot.state-player") {
        Some("give the automaton as it was before it was split by player, with `controllable-AP:`")
    } else if name == "State" {
        Some("put `--BODY--` before the first state")
    } else if name.starts_with(|first: char| first.is_ascii_uppercase()) {
        Some("an item with a capital letter changes what the automaton means, so it is not skipped")
    } else {
        None
    };
    if let Some(help) = refusal {
        let message = format!("the header item `{name}:` is not supported");
        return Err(Diagnostic::error(message).at(span, "").help(help));
    }
    while !matches!(
        lexer.token,
        Token::Header(_) | Token::Divider(_) | Token::End
    ) {
        lexer.advance()?;
    }
    Ok(())
}
