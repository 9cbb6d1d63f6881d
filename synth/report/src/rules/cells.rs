//! Cuts the situations that a controller can be in into boxes that each lead to one action.

use joulesmith_ir::{
    Bounds, Choice, Engine, Machine, Node, Objective, Run, Section, Subject, Type,
};

/// The most cells that are listed, and the most spans in them all.
const MOST_CELLS: usize = 100_000;
const MOST_SPANS: usize = 4_000_000;

/// Whether two spans of values share none.
pub(super) fn are_apart((low, high): Bounds, (other_low, other_high): Bounds) -> bool {
    high < other_low || other_high < low
}

/// A span for each variable, then for each input, then for the level.
pub(super) type Spans = Vec<Bounds>;

/// An action, or `None` where a goal passes its turn on.
pub(super) type Answer<'m> = Option<&'m Choice>;

pub(super) struct Cell<'m> {
    pub(super) bounds: Spans,
    pub(super) choice: Answer<'m>,
}

pub(super) fn includes(outer: &[Bounds], inner: &[Bounds]) -> bool {
    std::iter::zip(outer, inner).all(|((low, high), (from, to))| low <= from && to <= high)
}

/// The name and the type at each place of [`Spans`] but the level's.
pub(super) fn declarations(machine: &Machine) -> impl Iterator<Item = (&str, Type)> {
    let inputs = machine.signature.inputs.iter();
    let variables = machine.variables().take(machine.position_width());
    let variables = variables.map(|variable| (&*variable.name, variable.ty));
    variables.chain(inputs.map(|input| (&*input.name, input.ty)))
}

/// Every value of everything.
pub(super) fn domain(machine: &Machine) -> Spans {
    let ranges = declarations(machine).map(|(_, ty)| machine.signature.range(ty).into_inner());
    let level = (0, signed(machine.gauge.bound));
    ranges.chain([level]).collect()
}

/// The box of one step.
pub(super) fn point(run: &Run, inputs: &[i64]) -> Spans {
    let position = &run.values()[..run.machine().position_width()];
    let values = [position, inputs, &[signed(run.level())]].concat();
    values.into_iter().map(|value| (value, value)).collect()
}

/// All winning positions with their admissible inputs and levels, or `None` if they are too many.
pub(super) fn all<'m>(
    engine: &dyn Engine,
    machine: &'m Machine,
    section: &Section,
) -> Option<Vec<Cell<'m>>> {
    let most = MOST_CELLS.min(MOST_SPANS / domain(machine).len());
    let mut cells = Vec::new();
    // A run can go below a credit that a table budget has rounded up.
    let exact =
        (machine.gauge.is_rough).then(|| engine.credits(Objective::All(machine.gauge.counter)));
    let exact = exact.transpose().ok()?;
    for position in engine.positions()? {
        let values = engine.values(position);
        let credit = match &exact {
            Some(credits) => credits(position),
            None => machine.credit_at(&values),
        };
        let Some(credit) = credit else {
            continue;
        };
        let level = (signed(credit), signed(machine.gauge.bound));
        for case in engine.cases(position, None) {
            let values = values.iter().map(|&value| (value, value));
            let bounds: Spans = values.chain(case).chain([level]).collect();
            cells.extend(paths(machine, section, &bounds, bounds.clone()).take(most + 1));
            if cells.len() > most {
                return None;
            }
        }
    }
    Some(cells)
}

/// Cuts `whole` along the paths of `section` that meet `part`, a box within it.
pub(super) fn paths<'m>(
    machine: &'m Machine,
    section: &Section,
    part: &[Bounds],
    whole: Spans,
) -> impl Iterator<Item = Cell<'m>> {
    let variables = machine.position_width();
    let mut pending = vec![(section.root, whole)];
    std::iter::from_fn(move || {
        loop {
            let (node, bounds) = pending.pop()?;
            match machine.diagram.nodes[node.index()] {
                Node::Leaf(leaf) => {
                    let decision = section.decision(leaf);
                    let choice = decision.map(|id| &machine.decisions[id.index()].choice);
                    return Some(Cell { bounds, choice });
                }
                Node::Test {
                    subject,
                    threshold,
                    below,
                    at_least,
                } => {
                    let place = match subject {
                        Subject::Variable(id) => id.index(),
                        Subject::Input(id) => variables + id.index(),
                        Subject::Level => bounds.len() - 1,
                    };
                    let ((low, high), (from, to)) = (bounds[place], part[place]);
                    let mut follow = |next, low, high| {
                        let mut bounds = bounds.clone();
                        bounds[place] = (low, high);
                        pending.push((next, bounds));
                    };
                    if high.min(to) >= threshold {
                        follow(at_least, low.max(threshold), high);
                    }
                    if low.max(from) < threshold {
                        follow(below, low, high.min(threshold - 1));
                    }
                }
            }
        }
    })
}

fn signed(level: u64) -> i64 {
    i64::try_from(level).unwrap_or(i64::MAX)
}
