//! A graph as a [`Listing`], in which one step is one edge.

mod edge_names;
#[cfg(test)]
mod tests;

use std::sync::OnceLock;

use joulesmith_games::{EdgeId, Game, Player, StateId};
use joulesmith_ir::{
    Action, ActionId, Breach, Case, Choice, Enum, EnumId, Field, GoalId, GoalInfo, Graph, InputId,
    Listing, Mark, Move, Side, Signature, StateNames, Type, Variable,
};

use edge_names::{CONTROLLER_TURN, ENVIRONMENT_MOVED, name_edges};

/// The most names that become an enum. Beyond that, generated code uses integers: nobody matches
/// on so many variants, and they compile slowly.
const MOST_NAMES: usize = 4096;

/// The assumption that the input fits the state.
const FITTING_INPUT: GoalId = GoalId(0);

/// A spec in graph form, or a PGSolver file, as a device.
///
/// Its variable `state` is the current state. Its input `edge` is the edge that the environment
/// takes, or `controller_turn`. Its actions are the controller's edges, and `environment_moved`.
///
/// With more than 4,096 names for either player's edges, edges go by their number within their
/// state, from 1: the input is that number or 0 on the controller's turn, and the action is
/// `take(edge)`. With more than 4,096 states, `state` is the state's number, from 0. For a PGSolver
/// file it is the vertex id, provided that every id fits an `i64`.
#[derive(Debug)]
pub struct GraphListing {
    graph: Graph,
    /// Solving needs none of this, so it is built on first use.
    interface: OnceLock<Interface>,
}

#[derive(Debug)]
struct Interface {
    signature: Signature,
    /// For each edge, the index of its variant or action. `None` where edges go by number.
    codes: Option<Vec<u32>>,
}

impl GraphListing {
    /// Wraps `graph`, at no cost.
    pub fn new(graph: Graph) -> Self {
        Self {
            graph,
            interface: OnceLock::new(),
        }
    }

    fn interface(&self) -> &Interface {
        self.interface.get_or_init(|| Interface::new(&self.graph))
    }

    /// The edges of `state`, each with the value that stands for it. None has the value 0.
    fn coded_edges(&self, state: StateId) -> impl Iterator<Item = (EdgeId, u32)> {
        let codes = self.interface().codes.as_ref();
        let numbered = self.graph.game.edges(state).zip(1..);
        numbered.map(move |(edge, number)| (edge, codes.map_or(number, |all| all[edge.index()])))
    }

    fn choice(&self, code: u32) -> Choice {
        let (action, args) = match self.interface().codes {
            Some(_) => (ActionId(code), Vec::new()),
            None => (ActionId(1), vec![code.into()]),
        };
        Choice {
            action,
            args,
            outputs: Vec::new(),
        }
    }
}

impl Listing for GraphListing {
    fn signature(&self) -> &Signature {
        &self.interface().signature
    }

    fn game(&self) -> &Game {
        &self.graph.game
    }

    fn start(&self) -> StateId {
        self.graph.start
    }

    fn positions(&self) -> Vec<StateId> {
        self.graph.game.states().collect()
    }

    fn memory(&self) -> &[Variable] {
        &[]
    }

    fn values(&self, position: StateId) -> Vec<i64> {
        vec![state_value(&self.graph, position)]
    }

    fn cases(&self, position: StateId) -> Vec<Case> {
        let case = |edge, code: u32| Case {
            inputs: vec![(code.into(), code.into())],
            edge,
        };
        match self.graph.game.owner(position) {
            Player::Controller => vec![case(None, 0)],
            Player::Environment => {
                let edges = self.coded_edges(position);
                edges.map(|(edge, code)| case(Some(edge), code)).collect()
            }
        }
    }

    fn moves(&self, position: StateId, inputs: &[i64]) -> Result<Vec<Move>, Breach> {
        let signature = self.signature();
        let input = match *inputs {
            [input] if signature.range(signature.inputs[0].ty).contains(&input) => input,
            _ => return Err(Breach::Range(InputId(0))),
        };
        let game = &self.graph.game;
        let step = |choice, taken, edge| Move {
            outcomes: Vec::new(),
            reply: None,
            choice,
            edge,
            energy: game.weight(taken),
            next: game.target(taken),
        };
        let mut edges = self.coded_edges(position);
        let moves = match game.owner(position) {
            Player::Controller => (input == 0).then(|| {
                let moves = edges.map(|(edge, code)| step(self.choice(code), edge, Some(edge)));
                moves.collect()
            }),
            Player::Environment => edges
                .find(|&(_, code)| i64::from(code) == input)
                .map(|(edge, _)| vec![step(Choice::default(), edge, None)]),
        };
        moves.ok_or(Breach::Assumption(FITTING_INPUT))
    }

    fn marks(&self, position: StateId, inputs: &[i64], _choice: &Choice) -> Vec<Mark> {
        let even = self.graph.game.priority(position).winner() == Player::Controller;
        let mark = |met| Mark {
            triggered: None,
            met,
        };
        vec![mark(self.moves(position, inputs).is_ok()), mark(even)]
    }

    fn graph(&self) -> Option<&Graph> {
        Some(&self.graph)
    }
}

impl Interface {
    fn new(graph: &Graph) -> Self {
        let mut enums = Vec::new();
        let mut declare = |name: &str, variants| {
            let name = name.into();
            enums.push(Enum { name, variants });
            Type::Enum(EnumId(enums.len() as u32 - 1))
        };
        let state_type = match &graph.names {
            StateNames::Words(words) if words.len() <= MOST_NAMES => declare("node", words.clone()),
            _ => Type::Int {
                low: state_value(graph, StateId(0)),
                high: state_value(graph, graph.game.states().next_back().unwrap_or_default()),
            },
        };
        let action = |name, params| Action { name, params };
        let edge = |ty| {
            let name = "edge".into();
            vec![Field { name, ty }]
        };
        let mut codes = vec![0; graph.game.edge_count()];
        let mut names = |player| name_edges(graph, player, MOST_NAMES, &mut codes);
        let inputs = names(Player::Environment);
        let named = inputs.and_then(|inputs| Some((inputs, names(Player::Controller)?)));
        let (input_type, actions, codes) = match named {
            Some((inputs, actions)) => {
                let actions = actions.into_iter().map(|name| action(name, vec![]));
                (declare("edge", inputs), actions.collect(), Some(codes))
            }
            None => {
                let numbers = |low, player| Type::Int {
                    low,
                    high: most_edges(&graph.game, player),
                };
                let actions = vec![
                    action(ENVIRONMENT_MOVED.into(), vec![]),
                    action("take".into(), edge(numbers(1, Player::Controller))),
                ];
                (numbers(0, Player::Environment), actions, None)
            }
        };
        let signature = Signature {
            name: graph.name.clone(),
            unit: graph.unit.clone(),
            minimum: graph.minimum,
            enums,
            variables: vec![Variable {
                name: "state".into(),
                ty: state_type,
                init: state_value(graph, graph.start),
            }],
            inputs: edge(input_type),
            actions,
            goals: goals(),
            ..Signature::default()
        };
        Self { signature, codes }
    }
}

fn goals() -> Vec<GoalInfo> {
    vec![
        GoalInfo {
            side: Side::Assume,
            name: "edge_fits_state".into(),
            text: format!(
                "always: the input is an edge of the environment's state, or {CONTROLLER_TURN} at the controller's"
            ),
            liveness: false,
        },
        GoalInfo {
            side: Side::Guarantee,
            name: "parity".into(),
            text: "the least priority seen infinitely often is even".into(),
            liveness: true,
        },
    ]
}

/// The value of the variable `state`.
fn state_value(graph: &Graph, state: StateId) -> i64 {
    match &graph.names {
        StateNames::Numbers(ids) if ids.last().is_some_and(|&id| i64::try_from(id).is_ok()) => {
            ids[state.index()] as i64
        }
        _ => state.0.into(),
    }
}

fn most_edges(game: &Game, player: Player) -> i64 {
    let own = game.states().filter(|&state| game.owner(state) == player);
    own.map(|state| game.edges(state).len()).max().unwrap_or(1) as i64
}
