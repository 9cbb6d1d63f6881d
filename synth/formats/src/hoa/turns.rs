//! Reads a game as Spot saves it, in which each state has an owner who picks the edge.
//!
//! Spot splits each step in two: an edge of player 0 that tests the inputs, and an edge of player 1,
//! the controller, that tests the outputs. This joins them again. Where one player moves twice in a
//! row, the other sits that step out.

use biodivine_lib_bdd::op_function::and;
use joulesmith_source::{Diagnostic, Diagnostics, Limit, Limits, Span};
use rustc_hash::FxHashSet;

use super::body::{Edge, State, last_number};
use super::header::Header;
use super::labels::{LabelId, Labels};
use crate::error;

/// Who has what in such a game.
pub(super) struct Turns {
    /// For each state, whether it is the controller's.
    controlled: Vec<bool>,
    /// For each state, whether its labels fail to tell its edges apart.
    overlapping: Vec<bool>,
    /// The controller's propositions.
    pub(super) outputs: Vec<(u32, Span)>,
    /// Whether the labels are no choices of inputs and outputs, so that only the graph counts.
    is_bare: bool,
    /// The bits that it takes to name an edge of the environment where the labels do not.
    choice_bits: u32,
}

impl Turns {
    /// Without `controllable-AP:`, the outputs are what the controller's edges test.
    pub(super) fn survey(
        header: &Header,
        labels: &Labels,
        states: &[State],
        warnings: &mut Diagnostics,
    ) -> Result<Self, Diagnostic> {
        let controlled = owners(header, states)?;
        let (mut uses, mut seen) = (Vec::new(), FxHashSet::default());
        for (state, &by_controller) in states.iter().zip(&controlled) {
            for edge in &state.edges {
                if seen.insert((edge.label, by_controller)) {
                    let tested = labels.tested(edge.label).into_iter();
                    uses.extend(tested.map(|number| (number, by_controller, edge.span)));
                }
            }
        }
        let outputs = header.controllable.clone().unwrap_or_else(|| {
            let own = uses.iter().filter(|&&(_, by_controller, _)| by_controller);
            own.map(|&(number, _, span)| (number, span)).collect()
        });
        let is_output: FxHashSet<_> = outputs.iter().map(|&(number, _)| number).collect();
        let stray = uses
            .iter()
            .find(|&(number, by_controller, _)| is_output.contains(number) != *by_controller);
        warnings.extend(stray.map(|&(number, by_controller, span)| {
            let name = header.propositions[number as usize].escape_debug();
            let player = u8::from(by_controller);
            Diagnostic::warning(format!("the labels are ignored, since player {player} tests `{name}`, which the other sets"))
                .at(span, "")
                .note("as in Spot, the owner of a state may take any of its edges")
                .help("player 1 is the controller; let its edges test only outputs, and player 0's only inputs")
        }));

        let (mut overlapping, mut most_choices) = (Vec::new(), 1);
        for (state, &by_controller) in states.iter().zip(&controlled) {
            let list = state.labels();
            let overlaps = match stray {
                Some(_) => list.len() > 1,
                None => labels.overlap(&list, state.span)?.is_some(),
            };
            if overlaps && !by_controller {
                most_choices = most_choices.max(list.len());
            }
            overlapping.push(overlaps);
        }
        Ok(Self {
            controlled,
            overlapping,
            outputs,
            is_bare: stray.is_some(),
            choice_bits: most_choices.next_power_of_two().ilog2(),
        })
    }

    /// The inputs that say which edge the environment takes, where its labels overlap.
    pub(super) fn added_inputs(&self, header: &Header) -> Vec<String> {
        let free = |mut name: String| {
            while header.propositions.contains(&name) {
                name.insert_str(0, "automaton_");
            }
            name
        };
        let names = (0..self.choice_bits).map(|bit| format!("edge_bit_{bit}"));
        names.map(free).collect()
    }

    /// Makes each edge of the environment a whole step, and says whether the controller must name
    /// its edge.
    pub(super) fn pair_up(
        &self,
        labels: &mut Labels,
        states: &mut [State],
        limits: &Limits,
        warnings: &mut Diagnostics,
    ) -> Result<bool, Diagnostic> {
        for State { edges, span, .. } in states.iter_mut() {
            edges.retain(|edge| !labels.diagram(edge.label).is_false());
            if self.is_bare {
                let anything = labels.none_of(&[], *span)?;
                edges.iter_mut().for_each(|edge| edge.label = anything);
            }
        }
        let (mut step_count, mut first_gap) = (0, None);
        for index in (0..states.len()).filter(|&index| !self.controlled[index]) {
            let State { number, span, .. } = states[index];
            let mut edges = std::mem::take(&mut states[index].edges);
            if self.overlapping[index] {
                for edge in &mut edges {
                    edge.label = labels.added_inputs_are(edge.place, span)?;
                }
            }
            if cover(&mut edges, labels, span)? && !self.overlapping[index] {
                first_gap.get_or_insert((number, span));
            }
            let mut steps = Vec::new();
            for edge in edges {
                if !self.controlled[edge.target] {
                    steps.push(Edge { place: 0, ..edge });
                    continue;
                }
                let replies = &states[edge.target].edges;
                step_count += replies.len() as u64;
                if step_count > limits.edges {
                    let error = crate::too_large(Limit::Edges, limits.edges);
                    return Err(error.at(edge.span, "the limit is passed here"));
                }
                for reply in replies {
                    steps.push(step(&edge, reply, labels)?);
                }
            }
            states[index].edges = steps;
        }
        warnings.extend(first_gap.map(|(number, span)| {
            let message = format!("some inputs take no edge of the environment's state {number}");
            let note =
                "as in Spot, the environment must take an edge, so such inputs count as the first";
            let warning = Diagnostic::warning(message).at(span, "").note(note);
            warning.help("give them an edge of their own")
        }));
        let mut kinds = self.controlled.iter().zip(&self.overlapping);
        Ok(kinds.any(|(&controlled, &overlapping)| controlled && overlapping))
    }
}

/// For each state, whether it is the controller's.
fn owners(header: &Header, states: &[State]) -> Result<Vec<bool>, Diagnostic> {
    let (players, span) = header.players.clone().unwrap_or_default();
    let listed = last_number(states) + 1;
    let count = header.state_count.map_or(listed, |(count, _)| count);
    if players.len() != count as usize {
        let message = format!("the game has {count} states, but {} owners", players.len());
        let help = "give a 0 or a 1 for each state, in the order of their numbers";
        return Err(error(span, message, help));
    }
    let owner = |state: &State| players[state.number as usize];
    Ok(states.iter().map(owner).collect())
}

/// Lets the first edge take the inputs that none takes, and says whether there were any.
fn cover(edges: &mut [Edge], labels: &mut Labels, span: Span) -> Result<bool, Diagnostic> {
    let [first, others @ ..] = edges else {
        return Ok(false);
    };
    let others: Vec<LabelId> = others.iter().map(|edge| edge.label).collect();
    let rest = labels.none_of(&others, span)?;
    Ok(std::mem::replace(&mut first.label, rest) != rest)
}

/// The environment's `edge` and the controller's `reply` as one edge.
fn step(edge: &Edge, reply: &Edge, labels: &mut Labels) -> Result<Edge, Diagnostic> {
    let weight = edge.weight.checked_add(reply.weight).ok_or_else(|| {
        Diagnostic::limit(Limit::Number, "the weight of a step must fit in 64 bits")
            .at(edge.span, "this weight")
            .at(reply.span, "is added to this one")
            .help("measure energy in a larger unit")
    })?;
    let mut marks = [&edge.marks[..], &reply.marks].concat();
    marks.sort_unstable();
    marks.dedup();
    Ok(Edge {
        label: labels.join(edge.label, and, reply.label, reply.span)?,
        weight,
        marks,
        ..*reply
    })
}
