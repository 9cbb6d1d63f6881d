//! Random automata, against a game over single assignments that McNaughton's recursion solves
//! straight from the acceptance formula.

use std::collections::BTreeSet;

use joulesmith_ir::{ActionId, Choice};
use proptest::collection::vec;
use proptest::prelude::*;

use super::*;

const STATES: usize = 3;
const SETS: u32 = 3;
const ASSIGNMENTS: usize = 8;

#[derive(Clone, Debug)]
enum Formula {
    Const(bool),
    /// `Inf` or else `Fin` of a colour: a set, or from `SETS` on its complement.
    Atom(bool, u32),
    /// A conjunction or else a disjunction.
    Join(bool, Vec<Formula>),
}

impl Formula {
    fn holds(&self, colours: u32) -> bool {
        match self {
            Self::Const(value) => *value,
            Self::Atom(inf, colour) => (colours >> colour & 1 == 1) == *inf,
            Self::Join(true, all) => all.iter().all(|part| part.holds(colours)),
            Self::Join(false, all) => all.iter().any(|part| part.holds(colours)),
        }
    }

    fn text(&self) -> String {
        match self {
            Self::Const(value) => if *value { "t" } else { "f" }.into(),
            Self::Atom(inf, colour) => {
                let not = if *colour < SETS { "" } else { "!" };
                format!(
                    "{}({not}{})",
                    if *inf { "Inf" } else { "Fin" },
                    colour % SETS
                )
            }
            Self::Join(and, all) => {
                let parts: Vec<_> = all.iter().map(Self::text).collect();
                match and {
                    true => parts.join(" & "),
                    false => format!("({})", parts.join(" | ")),
                }
            }
        }
    }
}

#[derive(Clone, Debug)]
struct Sample {
    formula: Formula,
    /// A bit for each of three propositions.
    controllable: usize,
    /// For each state its edges, as target, sets and weight.
    edges: Vec<Vec<(usize, u32, i64)>>,
    /// For each state and assignment the edge; one past the last rejects.
    taken: Vec<Vec<usize>>,
}

fn samples() -> impl Strategy<Value = Sample> {
    let atom = prop_oneof![
        1 => any::<bool>().prop_map(Formula::Const),
        12 => (any::<bool>(), 0..SETS + 2).prop_map(|(inf, colour)| Formula::Atom(inf, colour)),
    ];
    let formula = atom.prop_recursive(4, 10, 2, |inner| {
        (any::<bool>(), vec(inner, 2..4)).prop_map(|(and, all)| Formula::Join(and, all))
    });
    let edges = vec(vec((0..STATES, 0..1u32 << SETS, -3..3i64), 4), STATES);
    let taken = vec(
        vec(prop_oneof![12 => 0..4usize, 1 => Just(4)], ASSIGNMENTS),
        STATES,
    );
    (formula, 0..ASSIGNMENTS, edges, taken).prop_map(|(formula, controllable, edges, taken)| {
        Sample {
            formula,
            controllable,
            edges,
            taken,
        }
    })
}

fn bits(mask: usize) -> impl Iterator<Item = usize> {
    (0..3).filter(move |bit| mask >> bit & 1 == 1)
}

fn list(mask: usize) -> String {
    bits(mask).map(|bit| format!(" {bit}")).collect()
}

impl Sample {
    fn text(&self) -> String {
        let mut text = format!(
            "HOA: v1 Start: 0 AP: 3 \"a\" \"b\" \"c\" controllable-AP:{} Acceptance: 3 {} --BODY--",
            list(self.controllable),
            self.formula.text()
        );
        for (state, edges) in self.edges.iter().enumerate() {
            text += &format!("\nState: {state}");
            for (index, &(target, sets, weight)) in edges.iter().enumerate() {
                text += "\n[f";
                for assignment in (0..ASSIGNMENTS).filter(|&a| self.taken[state][a] == index) {
                    let [a, b, c] = [0, 1, 2].map(|bit| ["!", ""][assignment >> bit & 1]);
                    text += &format!(" | {a}0 & !(!{b}1 | !{c}2)");
                }
                text += &format!("] {target} <{weight}> {{{}}}", list(sets as usize));
            }
        }
        text + "\n--END--"
    }

    fn edge(&self, state: usize, assignment: usize) -> Option<(usize, u32, i64)> {
        self.edges[state]
            .get(self.taken[state][assignment])
            .copied()
    }

    fn realizable(&self) -> bool {
        let node = |layer, state, assignment| STATES + (layer * STATES + state) * 8 + assignment;
        let mut nodes = vec![Node::default(); node(2, 0, 0)];
        for state in 0..STATES {
            for assignment in 0..ASSIGNMENTS {
                let turn = node(0, state, assignment & !self.controllable);
                nodes[state].next.push(turn);
                nodes[turn].controller = true;
                if let Some((target, sets, _)) = self.edge(state, assignment) {
                    let arrival = node(1, state, assignment);
                    nodes[turn].next.push(arrival);
                    nodes[arrival].next.push(target);
                    nodes[arrival].colours = sets | (!sets & 7) << SETS;
                }
            }
        }
        let all: BTreeSet<_> = (0..nodes.len()).collect();
        let stuck = all.iter().copied().filter(|&id| nodes[id].next.is_empty());
        let alive = &all - &attractor(&nodes, &all, stuck.collect(), false);
        won(&nodes, alive, &self.formula).contains(&0)
    }
}

#[derive(Clone, Default)]
struct Node {
    controller: bool,
    colours: u32,
    next: Vec<usize>,
}

type Region = BTreeSet<usize>;

fn attractor(nodes: &[Node], subgame: &Region, mut region: Region, controller: bool) -> Region {
    loop {
        let forced = subgame.difference(&region).copied().find(|&id| {
            let mut next = nodes[id].next.iter().filter(|next| subgame.contains(next));
            match nodes[id].controller == controller {
                true => next.any(|next| region.contains(next)),
                false => next.all(|next| region.contains(next)),
            }
        });
        let Some(id) = forced else { return region };
        region.insert(id);
    }
}

/// What the controller wins of `subgame`.
fn won(nodes: &[Node], subgame: Region, formula: &Formula) -> Region {
    let colours = subgame.iter().fold(0, |all, &id| all | nodes[id].colours);
    let favoured = formula.holds(colours);
    for colour in (0..2 * SETS).filter(|colour| colours >> colour & 1 == 1) {
        let shown = subgame
            .iter()
            .copied()
            .filter(|&id| nodes[id].colours >> colour & 1 == 1);
        let rest = &subgame - &attractor(nodes, &subgame, shown.collect(), favoured);
        let controller = won(nodes, rest.clone(), formula);
        let escapes = if favoured {
            &rest - &controller
        } else {
            controller
        };
        if !escapes.is_empty() {
            let escapes = attractor(nodes, &subgame, escapes, !favoured);
            let controller = won(nodes, &subgame - &escapes, formula);
            return if favoured {
                controller
            } else {
                &controller | &escapes
            };
        }
    }
    if favoured { subgame } else { Region::new() }
}

proptest! {
    #![proptest_config(crate::seeded(300))]

    #[test]
    fn verdicts_match_the_explicit_game(sample in samples()) {
        prop_assert_eq!(realizable(&listing(&sample.text()).unwrap()), sample.realizable());
    }

    #[test]
    fn cases_and_moves_follow_the_edges(sample in samples(), run in vec(0..ASSIGNMENTS, 24)) {
        let listing = listing(&sample.text()).unwrap();
        let (game, mut position) = (listing.game(), listing.start());
        for assignment in run {
            let values = |mask| bits(mask).map(|bit| (assignment >> bit & 1) as i64).collect();
            let inputs: Vec<i64> = values(!sample.controllable);
            let choice = Choice { action: ActionId(0), outputs: Vec::new(), args: values(sample.controllable) };

            let mut cases = listing.cases(position);
            cases.retain(|case| joulesmith_ir::holds(&case.inputs, &inputs));
            prop_assert_eq!(cases.len(), 1);
            let corner: Vec<_> = cases[0].inputs.iter().map(|&(low, _)| low).collect();
            let mut moves = listing.moves(position, &inputs).unwrap();
            prop_assert_eq!(&moves, &listing.moves(position, &corner).unwrap());
            for candidate in &moves {
                prop_assert!(listing.covers(position, &inputs, candidate, &candidate.choice));
                let mut edges = game.edges(game.target(cases[0].edge.unwrap()));
                prop_assert!(edges.any(|edge| Some(edge) == candidate.edge));
            }

            moves.retain(|candidate| listing.covers(position, &inputs, candidate, &choice));
            let found = moves.iter().map(|m| (listing.values(m.next)[0] as usize, m.energy));
            let expected = sample.edge(listing.values(position)[0] as usize, assignment);
            let expected = Vec::from_iter(expected.map(|(target, _, weight)| (target, weight)));
            prop_assert_eq!(found.collect::<Vec<_>>(), expected);
            position = moves.first().map_or(position, |taken| taken.next);
        }
    }
}
