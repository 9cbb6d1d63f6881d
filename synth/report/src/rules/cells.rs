//! Cuts the situations that a controller can be in into boxes that each lead to one action.

use joulesmith_ir::{Choice, Engine, Machine, Node, Objective, Run, Section, Subject, Type};

/// The most cells that are listed, and the most spans in them all.
const MOST_CELLS: usize = 100_000;
const MOST_SPANS: usize = 4_000_000;

/// The values from `low` to `high`, both included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Span {
    pub(super) low: i64,
    pub(super) high: i64,
}

impl Span {
    pub(super) fn only(value: i64) -> Self {
        Self {
            low: value,
            high: value,
        }
    }

    pub(super) fn misses(self, other: Self) -> bool {
        self.high < other.low || other.high < self.low
    }
}

/// A span for each variable, then for each input, then for the level.
pub(super) type Bounds = Vec<Span>;

/// An action, or `None` where a goal passes its turn on.
pub(super) type Answer<'m> = Option<&'m Choice>;

pub(super) struct Cell<'m> {
    pub(super) bounds: Bounds,
    pub(super) choice: Answer<'m>,
}

pub(super) fn includes(outer: &[Span], inner: &[Span]) -> bool {
    std::iter::zip(outer, inner)
        .all(|(outer, inner)| outer.low <= inner.low && inner.high <= outer.high)
}

/// The name and the type at each place of [`Bounds`] but the level's.
pub(super) fn declarations(machine: &Machine) -> impl Iterator<Item = (&str, Type)> {
    let inputs = machine
        .signature
        .inputs
        .iter()
        .map(|input| (&*input.name, input.ty));
    machine
        .variables()
        .take(machine.position_width())
        .map(|variable| (&*variable.name, variable.ty))
        .chain(inputs)
}

/// Every value of everything.
pub(super) fn domain(machine: &Machine) -> Bounds {
    let ranges = declarations(machine).map(|(_, ty)| machine.signature.range(ty).into_inner());
    ranges
        .chain([(0, signed(machine.gauge.bound))])
        .map(|(low, high)| Span { low, high })
        .collect()
}

/// The box of one step.
pub(super) fn point(run: &Run, inputs: &[i64]) -> Bounds {
    run.values()[..run.machine().position_width()]
        .iter()
        .chain(inputs)
        .copied()
        .chain([signed(run.level())])
        .map(Span::only)
        .collect()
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
        let credit = (exact.as_ref()).map_or_else(|| machine.credit_at(&values), |it| it(position));
        let Some(credit) = credit else {
            continue;
        };
        for case in engine.cases(position, None) {
            let inputs = case.into_iter().map(|(low, high)| Span { low, high });
            let level = Span {
                low: signed(credit),
                high: signed(machine.gauge.bound),
            };
            let bounds: Bounds = values
                .iter()
                .copied()
                .map(Span::only)
                .chain(inputs)
                .chain([level])
                .collect();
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
    part: &[Span],
    whole: Bounds,
) -> impl Iterator<Item = Cell<'m>> {
    let variables = machine.position_width();
    let mut pending = vec![(section.root, whole)];
    std::iter::from_fn(move || {
        loop {
            let (node, bounds) = pending.pop()?;
            match machine.diagram.nodes[node.index()] {
                Node::Leaf(leaf) => {
                    return Some(Cell {
                        bounds,
                        choice: section
                            .outcome(leaf)
                            .map(|it| &machine.outcomes[it.index()].choice),
                    });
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
                    let Span { low, high } = bounds[place];
                    let mut follow = |next, span| {
                        let mut bounds = bounds.clone();
                        bounds[place] = span;
                        pending.push((next, bounds));
                    };
                    if high.min(part[place].high) >= threshold {
                        follow(
                            at_least,
                            Span {
                                low: low.max(threshold),
                                high,
                            },
                        );
                    }
                    if low.max(part[place].low) < threshold {
                        follow(
                            below,
                            Span {
                                low,
                                high: high.min(threshold - 1),
                            },
                        );
                    }
                }
            }
        }
    })
}

fn signed(level: u64) -> i64 {
    i64::try_from(level).unwrap_or(i64::MAX)
}
