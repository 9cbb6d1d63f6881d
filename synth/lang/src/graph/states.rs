//! Lays states out in the game's arrays as they are read, so that no tree of them is ever held.

use std::borrow::Cow;
use std::collections::HashMap;
use std::iter::zip;

use joulesmith_games::{Game, Player, Priority, StateId};
use joulesmith_ir::StateNames;
use joulesmith_source::{Diagnostic, Limit, Span};

use crate::names::{AS_FIELD, check_distinct, repeated};
use crate::report::{Report, did_you_mean, quoted};
use crate::shape::{self, required};
use crate::syntax::{Name, integer};
use crate::yaml::{Entry, Node, Scalar};

pub(super) const EXAMPLE: &str = "q0: {owner: controller, priority: 0, edges: [{to: q0}]}";
const EDGE: &str = "{to: q1, weight: -3}";

/// How many unknown states get a suggestion. Each takes a pass over all names.
const SUGGESTIONS: usize = 3;

/// A name that was declared, or so far only mentioned.
struct Mention {
    state: Option<StateId>,
    /// Its declaration, or else its first use.
    span: Span,
}

pub(crate) struct States<'a, 'r> {
    report: &'r Report,
    /// Indices into `mentions`.
    by_name: HashMap<Cow<'a, str>, u32>,
    mentions: Vec<Mention>,
    owners: Vec<Player>,
    priorities: Vec<Priority>,
    offsets: Vec<u32>,
    /// Indices into `mentions`, since an edge may lead to a later state.
    targets: Vec<u32>,
    weights: Vec<i64>,
    /// It ends at the last edge that has a label.
    labels: Vec<Option<String>>,
    /// One for each edge that has a label.
    label_spans: Vec<Span>,
    broken: bool,
}

impl<'a, 'r> States<'a, 'r> {
    pub(crate) fn new(report: &'r Report) -> Self {
        Self {
            report,
            by_name: HashMap::new(),
            mentions: Vec::new(),
            owners: Vec::new(),
            priorities: Vec::new(),
            offsets: vec![0],
            targets: Vec::new(),
            weights: Vec::new(),
            labels: Vec::new(),
            label_spans: Vec::new(),
            broken: false,
        }
    }

    pub(crate) fn add(&mut self, Entry { key, value }: &Entry<'a>) {
        let at = self.mention(key) as usize;
        if self.mentions[at].state.is_some() {
            let first = self.mentions[at].span;
            return self
                .report
                .add(repeated("state", &key.text, key.span, first));
        }
        self.mentions[at] = Mention {
            state: Some(StateId(self.owners.len() as u32)),
            span: key.span,
        };
        let state = self.state(key, value);
        self.broken |= state.is_none();
        let (owner, priority) = state.unwrap_or((Player::Controller, Priority(0)));
        self.owners.push(owner);
        self.priorities.push(priority);
        self.offsets.push(self.targets.len() as u32);
    }

    /// Adds the states that the reader kept. Those that a merge key brought yield to the others.
    pub(super) fn add_rest(&mut self, entries: &[Entry<'a>]) {
        for entry in entries {
            let known = self.by_name.get(&entry.key.text);
            if known.is_none_or(|&at| self.mentions[at as usize].state.is_none()) {
                self.add(entry);
            }
        }
    }

    fn mention(&mut self, name: &Scalar<'a>) -> u32 {
        *self.by_name.entry(name.text.clone()).or_insert_with(|| {
            self.mentions.push(Mention {
                state: None,
                span: name.span,
            });
            self.mentions.len() as u32 - 1
        })
    }

    fn state(&mut self, key: &Scalar, node: &Node<'a>) -> Option<(Player, Priority)> {
        let (report, what) = (self.report, "a state");
        let [owner, priority, edges] =
            node.fields(what, EXAMPLE, ["owner", "priority", "edges"], report)?;
        let owner = required(owner, what, key.span, "owner: controller", report)
            .and_then(|node| player(node, report));
        let priority = required(priority, what, key.span, "priority: 0", report)
            .and_then(|node| rank(node, report));
        let edges = edges.map_or(Some(&[][..]), |node| node.items("edges", EDGE, report))?;
        if edges.is_empty() {
            return report.fail(
                Diagnostic::error(format!("the state {} has no edges", quoted(&key.text)))
                    .at(key.span, "a play never ends")
                    .help("add an edge under `edges`, if only one back to the state itself"),
            );
        }
        for edge in edges {
            self.broken |= self.edge(edge).is_none();
        }
        Some((owner?, priority?))
    }

    fn edge(&mut self, node: &Node<'a>) -> Option<()> {
        let report = self.report;
        let [to, weight, label] =
            node.fields("an edge", EDGE, ["to", "weight", "label"], report)?;
        let to = required(to, "an edge", node.span(), "to: q1", report)
            .and_then(|node| node.scalar("a state's name", report));
        let target = to.map(|to| self.mention(to));
        if let Some(text) = shape::text(label, report) {
            self.labels.resize(self.targets.len(), None);
            self.labels.push(Some(text));
            self.label_spans.extend(label.map(Node::span));
        }
        self.weights
            .push(weight.map_or(Some(0), |node| number(node, report))?);
        self.targets.push(target?);
        Some(())
    }

    /// The game, its start, the states' names and the edges' labels.
    pub(super) fn finish(
        mut self,
        initial: Option<&Scalar<'a>>,
    ) -> Option<(Game, StateId, StateNames, Vec<Option<String>>)> {
        let report = self.report;
        let start = initial.map(|name| self.mention(name));
        let mut words = vec![String::new(); self.owners.len()];
        let mut spans = vec![Span::default(); self.owners.len()];
        let mut unknown = Vec::new();
        for (name, at) in self.by_name {
            let Mention { state, span } = self.mentions[at as usize];
            match state {
                Some(state) => {
                    (words[state.index()], spans[state.index()]) = (name.into_owned(), span)
                }
                None => unknown.push((at, name, span)),
            }
        }
        let names = || words.iter().map(String::as_str);
        unknown.sort_unstable_by_key(|&(at, ..)| at);
        for (count, (_, name, span)) in unknown.iter().enumerate() {
            let nearest = (count < SUGGESTIONS)
                .then(|| report.nearest(name, names()))
                .flatten();
            let error = Diagnostic::error(format!("unknown state {}", quoted(name))).at(*span, "");
            report.add(error.help(did_you_mean(nearest, "declare it under `states`")));
        }
        let states = || zip(names(), &spans).map(|(text, &span)| Name { text, span });
        check_distinct("states", AS_FIELD, states(), report);
        if self.broken {
            return None;
        }
        let state = |at: u32| self.mentions[at as usize].state;
        let start = state(start?)?;
        let targets = Option::<Vec<_>>::from_iter(self.targets.into_iter().map(state))?;
        if !self.labels.is_empty() {
            self.labels.resize(targets.len(), None);
        }
        let game = Game::from_arrays(
            self.owners,
            self.priorities,
            self.offsets,
            targets,
            self.weights,
        );
        let game = report
            .take(game.map_err(|error| Diagnostic::limit(Limit::Edges, error.to_string())))?;
        if !self.labels.is_empty() {
            let states = Vec::from_iter(states());
            check_edge_names(&game, &states, &self.labels, &self.label_spans, report);
        }
        Some((game, start, StateNames::Words(words), self.labels))
    }
}

/// The edges of one player share an enum in generated code, each under its label or its target.
fn check_edge_names(
    game: &Game,
    states: &[Name],
    labels: &[Option<String>],
    label_spans: &[Span],
    report: &Report,
) {
    for player in [Player::Controller, Player::Environment] {
        let labelled = zip(labels.iter().flatten(), label_spans);
        let mut labelled = labelled.map(|(text, &span)| Name { text, span });
        let edges = game
            .states()
            .flat_map(|state| game.edges(state).map(move |edge| (state, edge)));
        let names = edges.filter_map(|(state, edge)| {
            let name = match labels[edge.index()] {
                Some(_) => labelled.next()?,
                None => states[game.target(edge).index()],
            };
            (game.owner(state) == player).then_some(name)
        });
        check_distinct("edge names", AS_FIELD, names, report);
    }
}

fn player(node: &Node, report: &Report) -> Option<Player> {
    let expected = "`controller` or `environment`";
    match &*node.scalar(expected, report)?.text {
        "controller" => Some(Player::Controller),
        "environment" => Some(Player::Environment),
        other => {
            let otherwise = "the owner is the player who picks the edge";
            let help = report.suggest(other, ["controller", "environment"], otherwise);
            node.mismatch(expected, &help, report)
        }
    }
}

fn number(node: &Node, report: &Report) -> Option<i64> {
    let scalar = node.scalar("an integer", report)?;
    report.take(integer(&scalar.text, scalar.span))
}

fn rank(node: &Node, report: &Report) -> Option<Priority> {
    let value = number(node, report)?;
    let error = match u32::try_from(value) {
        Ok(value) => return Some(Priority(value)),
        Err(_) if value < 0 => Diagnostic::error("a priority cannot be negative"),
        Err(_) => Diagnostic::limit(
            Limit::Number,
            format!("a priority passes the limit of {}", u32::MAX),
        ),
    };
    let help = "number the priorities from 0: only their order and parity count";
    report.fail(error.at(node.span(), "").help(help))
}
