//! An automaton as the file gives it, with its states numbered densely.

use joulesmith_source::{Diagnostic, Diagnostics, Limits, Span};

use super::acceptance::Acceptance;
use super::body::{self, State, last_number};
use super::header::Header;
use super::labels::Labels;
use super::lexer::Lexer;
use super::turns::Turns;

pub(super) struct Automaton {
    pub(super) labels: Labels,
    pub(super) acceptance: Acceptance,
    pub(super) states: Vec<State>,
    pub(super) start: usize,
    /// Whether the controller names the edge, and not only its propositions.
    pub(super) picks_edge: bool,
    /// Whether the file says what is the controller's.
    pub(super) names_players: bool,
}

impl Automaton {
    pub(super) fn parse(
        text: &str,
        limits: &Limits,
        warnings: &mut Diagnostics,
    ) -> Result<Self, Diagnostic> {
        let mut lexer = Lexer::new(text)?;
        Self::read(&mut lexer, limits, warnings).map_err(|error| lexer.suspect_quotes(error))
    }

    fn read<'a>(
        lexer: &mut Lexer<'a>,
        limits: &Limits,
        warnings: &mut Diagnostics,
    ) -> Result<Self, Diagnostic> {
        let (header, acceptance) = Header::parse(lexer, warnings)?;
        let mut second_reading = lexer.clone();
        let read_body = |lexer: &mut Lexer<'a>, controllable: Option<&[(u32, Span)]>, added| {
            let mut labels =
                Labels::new(&header.propositions, controllable, added, &header.aliases)?;
            let (states, starts) = body::parse(lexer, &header, &mut labels, &acceptance)?;
            Ok::<_, Diagnostic>((labels, states, starts))
        };
        let (mut labels, mut states, starts) =
            read_body(lexer, header.controllable.as_deref(), Vec::new())?;
        warnings.extend(unlisted_states(&header, &states));

        let mut picks_edge = header.controllable.is_none();
        if header.players.is_some() {
            let turns = Turns::survey(&header, &labels, &states, warnings)?;
            // Only the body tells which propositions are whose, and the diagrams are ordered by that.
            let added = turns.added_inputs(&header);
            (labels, states, _) = read_body(&mut second_reading, Some(&turns.outputs), added)?;
            picks_edge = turns.pair_up(&mut labels, &mut states, limits, warnings)?;
        }

        let mut start = starts[0];
        if let Some(other) = starts.iter().position(|&other| other != start) {
            let (_, span) = header.starts[other];
            if labels.input_count > 0 || header.players.is_some() {
                return Err(nondeterministic().at(span, "a second start state"));
            }
            start = states.len();
            states.push(joint_start(&states, starts, span));
        }
        Ok(Self {
            names_players: header.controllable.is_some() || header.players.is_some(),
            labels,
            acceptance,
            states,
            start,
            picks_edge,
        })
    }
}

/// No edge leads to such states, but the edges of one that lost its `State:` line go to another.
fn unlisted_states(header: &Header, states: &[State]) -> Option<Diagnostic> {
    let (count, span) = header.state_count?;
    (count as usize > states.len()).then(|| {
        Diagnostic::warning("the header promises more states than the file has")
            .at(span, format!("the file has {}", states.len()))
            .help("check that the file is whole; a state without edges needs its `State:` too")
    })
}

/// A new state with the edges of all `starts`, so that the first move also picks the start.
fn joint_start(states: &[State], mut starts: Vec<usize>, span: Span) -> State {
    starts.sort_by_key(|&start| states[start].number);
    starts.dedup();
    let edges = starts.iter().flat_map(|&start| &states[start].edges);
    let mut edges: Vec<_> = edges.cloned().collect();
    for (place, edge) in edges.iter_mut().enumerate() {
        edge.place = place;
    }
    State {
        number: last_number(states) + 1,
        edges,
        span,
    }
}

pub(super) fn nondeterministic() -> Diagnostic {
    Diagnostic::error("the automaton is nondeterministic, and the environment has propositions")
        .note("the right edge may depend on inputs that are yet to come, so a game could give the wrong verdict")
        .help("make it deterministic first, as `autfilt --deterministic --generic` does")
}
