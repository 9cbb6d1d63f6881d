//! An automaton as the file gives it, with its states numbered densely.

use joulesmith_source::{Diagnostic, Span};

use super::acceptance::Acceptance;
use super::body::{self, State};
use super::header::Header;
use super::labels::Labels;
use super::lexer::Lexer;

pub(super) struct Automaton {
    pub(super) labels: Labels,
    pub(super) acceptance: Acceptance,
    pub(super) states: Vec<State>,
    pub(super) start: usize,
    /// Whether the controller names the edge, and not only its propositions.
    pub(super) picks_edge: bool,
}

impl Automaton {
    pub(super) fn parse(text: &str) -> Result<Self, Diagnostic> {
        let mut lexer = Lexer::new(text)?;
        let (header, acceptance) = Header::parse(&mut lexer)?;
        let mut labels = Labels::new(
            &header.propositions,
            header.controllable.as_deref(),
            &header.aliases,
        )?;
        let (mut states, starts) = body::parse(&mut lexer, &header, &mut labels, &acceptance)?;
        let mut start = starts[0];
        if let Some(other) = starts.iter().position(|&other| other != start) {
            let span = header.starts[other].1;
            if labels.input_count > 0 {
                return Err(nondeterministic().at(span, "a second start state"));
            }
            start = states.len();
            states.push(joint_start(&states, starts, span));
        }
        Ok(Self {
            labels,
            acceptance,
            states,
            start,
            picks_edge: header.controllable.is_none(),
        })
    }
}

/// A new state with the edges of all `starts`, so that the first move also picks the start.
fn joint_start(states: &[State], mut starts: Vec<usize>, span: Span) -> State {
    starts.sort_by_key(|&start| states[start].number);
    starts.dedup();
    let edges = starts.iter().flat_map(|&start| &states[start].edges);
    State {
        number: states
            .iter()
            .map(|state| state.number + 1)
            .fold(0, u32::max),
        edges: edges.cloned().collect(),
        span,
    }
}

pub(super) fn nondeterministic() -> Diagnostic {
    Diagnostic::error("the automaton is nondeterministic, and the environment has propositions")
        .note("the right edge may depend on inputs that are yet to come, so a game could give the wrong verdict")
        .help("make it deterministic first, as `autfilt --deterministic --generic` does")
}
