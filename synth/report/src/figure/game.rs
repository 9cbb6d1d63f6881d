//! Draws a small game.

use std::collections::BTreeMap;

use joulesmith::{EngineKind, Problem};
use joulesmith_games::{Player, StateId};
use joulesmith_ir::Graph;

use super::layers::{Arrow, Frame, lay_out};
use super::shapes::{Figure, Form, Point, clipped};

/// A larger drawing cannot be read.
const MOST_STATES: u64 = 24;
const MOST_EDGES: u64 = 56;
/// The most lines in a label, and the most characters in a line.
const MOST_LINES: usize = 4;
const MOST_LETTERS: usize = 32;
/// The room that a character of a label takes.
const LETTER: Point = [7, 14];

type Label = Vec<String>;

/// A state's outline.
#[derive(Clone, Copy)]
struct Outline {
    frame: Frame,
    round: bool,
}

/// `None` if the game is too large to draw.
pub(crate) fn game(problem: &Problem) -> Option<Figure> {
    let (effort, weighted) = (problem.engine().effort(), problem.engine().has_energy());
    let is_listed = problem.engine_kind() == EngineKind::Explicit;
    if !is_listed || effort.states > MOST_STATES || effort.edges > MOST_EDGES {
        return None;
    }
    let graph = problem.drawing();
    let game = &graph.game;
    let verdict = problem.solve().ok()?;
    let (solution, floor) = (verdict.solution(), problem.floor());
    let credit = |state| solution.credit(state).map(|credit| credit + floor);
    let round = |state| game.owner(state) == Player::Controller;
    let label = |state| state_label(&graph, state, credit(state).filter(|_| weighted));
    let sizes = game.states().map(|state| match extent(&label(state)) {
        size if round(state) => size.map(|side| side * 5 / 4 + 16),
        size => size.map(|side| side + 16),
    });
    let labelled = game.states().flat_map(|state| arrows(&graph, state));
    let (arrows, labels): (Vec<_>, Vec<_>) = labelled.unzip();
    let layout = lay_out(&sizes.collect::<Vec<_>>(), graph.start.index(), &arrows);
    let outline = |node: usize| Outline {
        frame: layout.nodes[node],
        round: round(StateId(node as u32)),
    };

    let mut figure = Figure::new("The states and edges of the game", layout.size);
    for (arrow, route) in arrows.iter().zip(&layout.routes) {
        draw_arrow(&mut figure, outline(arrow.from), route, outline(arrow.to));
    }
    for state in game.states() {
        let class = match (solution.winner(state), state == graph.start) {
            (Player::Controller, false) => "state won",
            (Player::Controller, true) => "state won start",
            (Player::Environment, false) => "state lost",
            (Player::Environment, true) => "state lost start",
        };
        let Frame { at, size } = layout.nodes[state.index()];
        let radii = size.map(|side| side / 2);
        let corner = [at[0] - radii[0], at[1] - radii[1]];
        match round(state) {
            true => figure.add(class, Form::Ellipse { at, radii }),
            false => figure.add(class, Form::Rect { at: corner, size }),
        };
        write(&mut figure, "name middle", at, &label(state));
    }
    for (label, route) in labels.iter().zip(&layout.routes) {
        write(&mut figure, "name middle halo", route[0].at, label);
    }
    Some(figure)
}

fn state_label(graph: &Graph, state: StateId, credit: Option<u64>) -> Label {
    let name = graph.names.of(state);
    let words = name.split(' ').map(|word| clipped(word, MOST_LETTERS));
    let mut lines = fewer(words.collect());
    lines.push(format!("priority {}", graph.game.priority(state).0));
    lines.extend(credit.map(|credit| format!("needs {credit}")));
    lines
}

/// One arrow for each successor, with a line for each edge to it.
fn arrows(graph: &Graph, from: StateId) -> impl Iterator<Item = (Arrow, Label)> {
    let game = &graph.game;
    let mut labels: BTreeMap<_, Label> = BTreeMap::new();
    for edge in game.edges(from) {
        let name = graph.labels.get(edge.index()).and_then(Option::as_ref);
        let weight = (game.weight(edge) != 0).then(|| format!("{:+}", game.weight(edge)));
        let line = match (name.map(|name| clipped(name, MOST_LETTERS)), weight) {
            (Some(name), Some(weight)) => format!("{name} {weight}"),
            (name, weight) => name.or(weight).unwrap_or("0".into()),
        };
        labels.entry(game.target(edge)).or_default().push(line);
    }
    labels.into_iter().map(move |(to, lines)| {
        let lines = fewer(if lines == ["0"] { Vec::new() } else { lines });
        let arrow = Arrow {
            from: from.index(),
            to: to.index(),
            label_size: extent(&lines),
        };
        (arrow, lines)
    })
}

fn fewer(mut lines: Label) -> Label {
    if lines.len() > MOST_LINES {
        let more = lines.drain(MOST_LINES - 1..).count();
        lines.push(format!("and {more} more"));
    }
    lines
}

fn extent(lines: &[String]) -> Point {
    let longest = lines.iter().map(|line| line.chars().count()).max();
    let [columns, rows] = [longest.unwrap_or(0), lines.len()].map(|count| count as i32);
    [columns * LETTER[0], rows * LETTER[1]]
}

fn write(figure: &mut Figure, class: &'static str, [x, y]: Point, lines: &[String]) {
    let first = y - (lines.len() as i32 - 1) * LETTER[1] / 2;
    for (line, index) in lines.iter().zip(0..) {
        figure.text(class, [x, first + index * LETTER[1]], line);
    }
}

fn draw_arrow(figure: &mut Figure, from: Outline, route: &[Frame], to: Outline) {
    let mut points = Vec::new();
    if from.frame.at[1] == to.frame.at[1] {
        // It turns at its label. The ends of a loop are set apart.
        let [x, y] = route[0].at;
        let leftwards = to.frame.at[0] < from.frame.at[0];
        let side = if leftwards { -16 } else { 16 };
        let [before, after] = [[x - side, y], [x + side, y]];
        let [start, end] = [from.border(before), to.border(after)];
        points.extend([start, halfway(start, before), before, [x, y]]);
        points.extend([after, halfway(after, end), end]);
    } else {
        let down = (to.frame.at[1] - from.frame.at[1]).signum();
        let shifted = |[x, y]: Point, by: i32| [x, y + down * by];
        let ends = |frame: &Frame| [-1, 1].map(|side| shifted(frame.at, side * frame.size[1] / 2));
        let gates: Vec<_> = route.iter().flat_map(ends).collect();
        let (first, last) = (gates[0], gates[gates.len() - 1]);
        let [before, after] = [shifted(first, -12), shifted(last, 12)];
        let [start, end] = [from.border(before), to.border(after)];
        points.extend([start, halfway(start, before), before, first]);
        for pair in gates.windows(2) {
            let half = (pair[1][1] - pair[0][1]).abs() / 2;
            points.extend([shifted(pair[0], half), shifted(pair[1], -half), pair[1]]);
        }
        points.extend([after, halfway(after, end), end]);
    }
    if let [.., before, tip] = points[..] {
        let [x, y] = [0, 1].map(|axis| f64::from(tip[axis] - before[axis]));
        let [x, y] = [x, y].map(|part| part / (x * x + y * y).sqrt().max(1.0));
        let barb = |side: f64| {
            let back = [9.0 * x + side * y, 9.0 * y - side * x];
            [0, 1].map(|axis| tip[axis] - back[axis].round() as i32)
        };
        figure.line("head", [barb(4.0), tip, barb(-4.0)]);
    }
    figure.add("edge", Form::Curve { points });
}

fn halfway(one: Point, other: Point) -> Point {
    [0, 1].map(|axis| one[axis].midpoint(other[axis]))
}

impl Outline {
    /// Where the line from the centre to `toward` leaves it.
    fn border(self, toward: Point) -> Point {
        let Frame { at, size } = self.frame;
        let way = [0, 1].map(|axis| f64::from(toward[axis] - at[axis]));
        let [x, y] = [0, 1].map(|axis| 2.0 * way[axis].abs() / f64::from(size[axis]));
        let reach = match self.round {
            true => (x * x + y * y).sqrt(),
            false => x.max(y),
        };
        [0, 1].map(|axis| at[axis] + (way[axis] / reach).round() as i32)
    }
}
