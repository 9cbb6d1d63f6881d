//! Parses everything before `--BODY--`.

use joulesmith_source::{Diagnostic, Diagnostics, Limit, Span};
use rustc_hash::FxHashSet;

use super::acceptance::Acceptance;
use super::formula;
use super::labels::{self, Alias};
use super::lexer::{Lexer, Token, unescape};
use super::other_items;
use crate::error;

/// Each is a level of every diagram. SYNTCOMP's automata have a few dozen, and the diagrams number
/// their variables in 16 bits.
const MAX_PROPOSITIONS: u32 = 1024;

/// The items that bear on the game.
#[derive(Default)]
pub(super) struct Header<'a> {
    pub(super) state_count: Option<(u32, Span)>,
    pub(super) starts: Vec<(u32, Span)>,
    pub(super) propositions: Vec<String>,
    pub(super) controllable: Option<Vec<(u32, Span)>>,
    /// In a game from Spot, whether each state is the controller's.
    pub(super) players: Option<(Vec<bool>, Span)>,
    pub(super) aliases: Vec<Alias<'a>>,
}

impl<'a> Header<'a> {
    pub(super) fn parse(
        lexer: &mut Lexer<'a>,
        warnings: &mut Diagnostics,
    ) -> Result<(Self, Acceptance), Diagnostic> {
        version(lexer)?;
        let mut header = Self::default();
        let mut acceptance = None;
        let mut seen = FxHashSet::default();
        let mut skipped = Vec::new();
        while let Token::Header(name) = lexer.token {
            let span = lexer.span;
            // Version 1.1 has a dot for the dash.
            let name = match name {
                "spot.state-player" => "spot-state-player",
                other => other,
            };
            let single =
                other_items::MEANINGFUL.contains(&name) && !matches!(name, "Start" | "Alias");
            if single && !seen.insert(name) {
                let help = "keep one of them";
                return Err(error(span, format!("`{name}:` is given twice"), help));
            }
            lexer.advance()?;
            match name {
                "States" => header.state_count = Some(lexer.number("the number of states")?),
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
                "spot-state-player" => header.players = Some((players(lexer)?, span)),
                _ => {
                    other_items::skip(lexer, name, span, warnings)?;
                    skipped.push((name, span));
                }
            }
        }
        if let Token::Word(word) = lexer.token
            && (lexer.begins_line() || other_items::lost_name(lexer)?.is_some())
        {
            return Err(lexer.missing_colon(word));
        }
        other_items::check_names(&skipped, &seen, warnings)?;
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

fn propositions(lexer: &mut Lexer) -> Result<Vec<String>, Diagnostic> {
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
            let message = "two propositions have the same name";
            let help = "rename one of them";
            return Err(error(lexer.span, message, help));
        }
        names.push(name);
        lexer.advance()?;
    }
    let named = names.len();
    if named != count as usize {
        let message = format!("`AP:` counts {count} propositions but names {named}");
        let help = "give each name in double quotes, as in `AP: 2 \"request\" \"grant\"`";
        return Err(error(span, message, help));
    }
    Ok(names)
}

fn players(lexer: &mut Lexer) -> Result<Vec<bool>, Diagnostic> {
    let mut players = Vec::new();
    while lexer.at_number() {
        let (player, span) = lexer.number("a player")?;
        if player > 1 {
            let help = "0 is the environment and 1 the controller";
            return Err(error(span, format!("there is no player {player}"), help));
        }
        players.push(player == 1);
    }
    Ok(players)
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
