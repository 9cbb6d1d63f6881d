//! Parses the states and edges between `--BODY--` and `--END--`.

use joulesmith_games::acceptance::MarkId;
use joulesmith_source::{Diagnostic, Limit, Span};
use rustc_hash::FxHashMap;

use super::acceptance::Acceptance;
use super::header::{Header, single_state};
use super::labels::{LabelId, Labels};
use super::lexer::{Lexer, Token};
use crate::error;

#[derive(Clone)]
pub(super) struct Edge {
    pub(super) label: LabelId,
    /// An index into the list of states.
    pub(super) target: usize,
    pub(super) weight: i64,
    /// What its acceptance sets and those of its state mean to the condition, sorted.
    pub(super) marks: Vec<MarkId>,
    /// What a controller that picks the edge calls it: its place among those of its state.
    pub(super) place: usize,
    pub(super) span: Span,
}

pub(super) struct State {
    /// Its number in the file.
    pub(super) number: u32,
    pub(super) edges: Vec<Edge>,
    pub(super) span: Span,
}

impl State {
    pub(super) fn labels(&self) -> Vec<LabelId> {
        self.edges.iter().map(|edge| edge.label).collect()
    }
}

/// The highest number that the file gives any of `states`.
pub(super) fn last_number(states: &[State]) -> u32 {
    states.iter().map(|state| state.number).fold(0, u32::max)
}

struct Parser<'a, 'p> {
    lexer: &'p mut Lexer<'a>,
    labels: &'p mut Labels,
    acceptance: &'p Acceptance,
    state_count: Option<u32>,
    /// In the order of their first mention, which is their `span` until they are defined.
    states: Vec<State>,
    defined: Vec<bool>,
    indices: FxHashMap<u32, usize>,
    /// Large files repeat a few labels.
    known_labels: FxHashMap<&'a str, LabelId>,
}

/// The states, and the index of each of the header's starts.
pub(super) fn parse<'a>(
    lexer: &mut Lexer<'a>,
    header: &Header,
    labels: &mut Labels,
    acceptance: &Acceptance,
) -> Result<(Vec<State>, Vec<usize>), Diagnostic> {
    let mut parser = Parser {
        lexer,
        labels,
        acceptance,
        state_count: header.state_count.map(|(count, _)| count),
        states: Vec::new(),
        defined: Vec::new(),
        indices: FxHashMap::default(),
        known_labels: FxHashMap::default(),
    };
    let starts = header.starts.iter().map(|&start| parser.index(start));
    let starts = starts.collect::<Result<_, _>>()?;
    while parser.lexer.token == Token::Header("State") {
        parser.state()?;
    }
    parser.finish().map(|states| (states, starts))
}

impl Parser<'_, '_> {
    fn finish(self) -> Result<Vec<State>, Diagnostic> {
        if self.lexer.token != Token::Divider("--END--") {
            return Err(self.lexer.unexpected("an edge, `State:` or `--END--`"));
        }
        self.lexer.advance()?;
        if self.lexer.token != Token::End {
            let message = "the file goes on after `--END--`";
            let help = "give each automaton a file of its own";
            return Err(error(self.lexer.span, message, help));
        }
        if let Some(index) = self.defined.iter().position(|&defined| !defined) {
            let State { number, span, .. } = self.states[index];
            let message = format!("state {number} is never defined");
            let help = format!("add `State: {number}`; a state without edges rejects");
            return Err(error(span, message, help));
        }
        Ok(self.states)
    }

    fn index(&mut self, (number, span): (u32, Span)) -> Result<usize, Diagnostic> {
        if let Some(count) = self.state_count.filter(|&count| number >= count) {
            let help = format!("`States:` declares {count}, numbered from 0");
            return Err(error(span, format!("there is no state {number}"), help));
        }
        Ok(*self.indices.entry(number).or_insert_with(|| {
            let edges = Vec::new();
            self.states.push(State {
                number,
                edges,
                span,
            });
            self.defined.push(false);
            self.states.len() - 1
        }))
    }

    fn state(&mut self) -> Result<(), Diagnostic> {
        self.lexer.advance()?;
        let state_label = self.label()?;
        let (number, span) = self.lexer.number("a state's number")?;
        let index = self.index((number, span))?;
        if std::mem::replace(&mut self.defined[index], true) {
            let message = format!("state {number} is defined twice");
            let error = error(span, message, "list all its edges under one `State:`");
            return Err(error.at(self.states[index].span, "first defined here"));
        }
        if let Token::Text(_) = self.lexer.token {
            self.lexer.advance()?;
        }
        let sets = self.sets()?;

        let implicit = state_label.is_none() && self.lexer.at_number();
        let propositions = self.labels.declared_count() as u32;
        let assignments = 1usize.checked_shl(propositions);
        let miscounted = || {
            let message =
                format!("state {number} has no labels, so it needs 2^{propositions} edges");
            let help = "give one edge for each assignment, or label each edge, as in `[t] 0`";
            error(span, message, help)
        };
        let mut edges = Vec::new();
        while self.lexer.at_number() || self.lexer.token == Token::Symbol('[') {
            let start = self.lexer.span;
            let label = match (self.label()?, state_label, implicit) {
                (Some(label), None, false) | (None, Some(label), _) => label,
                (None, None, true) if assignments.is_none() => return Err(miscounted()),
                (None, None, true) => self.labels.implicit(edges.len(), start)?,
                _ => {
                    let message = format!("state {number} mixes kinds of label");
                    let help = "label either the state, or all of its edges, or nothing";
                    return Err(error(start, message, help));
                }
            };
            edges.push(self.edge(label, &sets, edges.len(), start)?);
        }
        if implicit && Some(edges.len()) != assignments {
            return Err(miscounted());
        }
        (self.states[index].edges, self.states[index].span) = (edges, span);
        Ok(())
    }

    fn edge(
        &mut self,
        label: LabelId,
        inherited: &[u32],
        place: usize,
        start: Span,
    ) -> Result<Edge, Diagnostic> {
        let target = single_state(self.lexer)?;
        let target = self.index(target)?;
        let mut weight = self.weight()?;
        let mut sets = self.sets()?;
        if weight.is_none() {
            weight = self.weight()?;
        }
        sets.extend(inherited);
        Ok(Edge {
            label,
            target,
            weight: weight.unwrap_or(0),
            marks: self.acceptance.marks(sets),
            place,
            span: self.lexer.since(start),
        })
    }

    fn label(&mut self) -> Result<Option<LabelId>, Diagnostic> {
        if self.lexer.token != Token::Symbol('[') {
            return Ok(None);
        }
        let text = self.lexer.plain_label();
        if let Some((text, &label)) = text.and_then(|text| self.known_labels.get_key_value(text)) {
            self.lexer.skip(text.len())?;
            return Ok(Some(label));
        }
        let label = self.labels.parse(self.lexer)?;
        self.known_labels.extend(text.map(|text| (text, label)));
        Ok(Some(label))
    }

    fn sets(&mut self) -> Result<Vec<u32>, Diagnostic> {
        let mut sets = Vec::new();
        if self.lexer.eat('{')? {
            while self.lexer.at_number() {
                sets.push(self.acceptance.set(self.lexer)?);
            }
            self.lexer.expect('}')?;
        }
        Ok(sets)
    }

    fn weight(&mut self) -> Result<Option<i64>, Diagnostic> {
        if !self.lexer.eat('<')? {
            return Ok(None);
        }
        let Token::Number(digits) = self.lexer.token else {
            return Err(self.lexer.unexpected("a weight"));
        };
        let weight = digits.parse().map_err(|_| {
            Diagnostic::limit(Limit::Number, "a weight must fit in 64 bits")
                .at(self.lexer.span, "")
                .help("measure energy in a larger unit")
        })?;
        self.lexer.advance()?;
        if self.lexer.token == Token::Symbol('.') {
            let help = "measure energy in a smaller unit";
            return Err(error(self.lexer.span, "a weight is a whole number", help));
        }
        self.lexer.expect('>')?;
        Ok(Some(weight))
    }
}
