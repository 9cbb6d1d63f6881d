//! What a level table and the credits may be replaced with, under a table budget.

use joulesmith_games::Phase;
use joulesmith_ir::{Bounds, Case, Machine, Node, Subject, corner};

use super::context::Context;
use crate::compile::learn::Samples;
use crate::compile::partial_functions::NONE;
use crate::gaps::gaps;
use crate::level_table::{LevelTable, Row, Take};
use crate::subgame::{Cube, Offer, Subgame, branches, moves, sure_change};

/// A rough credit is one of about so many values.
const CREDIT_STEPS: u64 = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Tolerance {
    None,
    /// Each row also suits so many levels past its end.
    Late(u64),
    /// So does, just above the credit, any safe move that costs or needs no more than the first row's.
    Loose(u64),
}

impl Tolerance {
    /// The last level at which what ends before `end` may still be done.
    fn until(self, end: u64, subgame: &Subgame) -> i64 {
        let (Self::Late(lateness) | Self::Loose(lateness)) = self else {
            return end as i64 - 1;
        };
        // A goal can wait for a full battery, but no longer.
        let last =
            subgame.bound as i64 - i64::from(subgame.has_liveness || lateness < subgame.bound);
        (end.saturating_add(lateness).min(i64::MAX as u64) as i64 - 1).min(last)
    }

    /// Each of the `rows` with the levels that it suits.
    pub(super) fn spans<T: Copy>(self, rows: &[Row<T>], subgame: &Subgame) -> Vec<(T, Bounds)> {
        let ends = rows[1..].iter().map(|next| self.until(next.0, subgame));
        let spans = std::iter::zip(rows, ends.chain([subgame.bound as i64]));
        spans
            .map(|(&(from, it), until)| (it, (from as i64, until)))
            .collect()
    }

    /// The other moves that suit, if `first` is what the level table takes at the credit.
    pub(super) fn extras(
        self,
        (credit, first): Row<Take>,
        subgame: &Subgame,
        cube: &Cube,
    ) -> Vec<(Take, Bounds)> {
        if !matches!(self, Self::Loose(_)) {
            return Vec::new();
        }
        let menu = subgame.menu(cube);
        let need = |own: &[Offer]| {
            own.iter()
                .map(|it| i128::from(subgame.credit(it.next)) - i128::from(it.change))
                .max()
        };
        let usual = branches(menu, first.offer as usize);
        let is_modest = |&(_, own): &(usize, &[Offer])| {
            sure_change(own) >= sure_change(usual) || need(own) <= need(usual)
        };
        let spans = moves(menu).filter(is_modest).map(|(at, own)| {
            let from = subgame.safe_from(own).max(credit);
            (
                Take {
                    offer: at as u32,
                    ..first
                },
                (from as i64, self.until(credit, subgame)),
            )
        });
        spans.filter(|(_, (from, until))| from <= until).collect()
    }
}

/// Credits that are too high by at most `roughness`, but not at the start.
///
/// Where no play can come they are free. `resume` can ask for any values with the memory of the start,
/// and a shield for any position.
pub(super) fn credits(context: &Context, roughness: u64, is_shielded: bool) -> Samples {
    let (listing, subgame, mut samples) = (context.listing, &context.subgame, Samples::default());
    let (declared, start) = (
        listing.signature().variables.len(),
        listing.values(listing.start()),
    );
    let step = roughness.div_ceil(CREDIT_STEPS).max(1);
    let mut resumable = Vec::new();
    for position in listing.positions() {
        let values = listing.values(position);
        let is_fresh = values[declared..] == start[declared..];
        let suitable = match subgame
            .positions
            .binary_search(&position)
            .map(|at| subgame.credits[at])
        {
            Ok(credit) if position == listing.start() => vec![credit as i64],
            Ok(credit) => {
                let highest = credit.saturating_add(roughness).min(subgame.bound);
                let steps = (credit.div_ceil(step)..=highest / step).map(|it| it * step);
                steps
                    .chain((highest == subgame.bound).then_some(highest))
                    .map(|it| it as i64)
                    .collect()
            }
            Err(_) if is_fresh || is_shielded => vec![NONE],
            Err(_) => continue,
        };
        let point = Vec::from_iter(values.iter().map(|&it| (it, it)));
        samples.add(
            &point,
            &[],
            &Vec::from_iter(suitable.into_iter().map(|it| (it, (0, 0)))),
        );
        if is_fresh {
            resumable.push(Case {
                inputs: values.iter().map(|&it| it..=it).collect(),
                edge: None,
            });
        }
    }
    let types = listing
        .signature()
        .variables
        .iter()
        .map(|it| listing.signature().range(it.ty).into_inner());
    let fresh = Vec::from_iter(types.chain(start[declared..].iter().map(|&it| (it, it))));
    for gap in gaps(&fresh, &resumable) {
        samples.add(&gap, &[], &[(NONE, (0, 0))]);
    }
    samples
}

/// What `machine` does while nothing is overdue, at one corner of each cube.
pub(super) fn read(context: &Context, machine: &Machine) -> Option<LevelTable<Take>> {
    let (subgame, section) = (&context.subgame, machine.sections.last()?);
    let (mut level_table, mut rows) = (LevelTable::new(), Vec::new());
    for vertex in subgame.vertices() {
        let values = context.listing.values(subgame.positions[vertex.index()]);
        for (_, cube) in subgame.cubes_of(vertex) {
            let inputs = corner(subgame.boxes.get(cube.inputs));
            let mut pending = vec![(
                section.root,
                subgame.credit(vertex) as i64,
                subgame.bound as i64,
            )];
            while let Some((node, low, high)) = pending.pop() {
                let (subject, threshold, below, at_least) =
                    match machine.diagram.nodes[node.index()] {
                        Node::Test {
                            subject,
                            threshold,
                            below,
                            at_least,
                        } => (subject, threshold, below, at_least),
                        Node::Leaf(leaf) => {
                            let choice = &machine.outcomes[section.outcome(leaf)?.index()].choice;
                            let offer = subgame
                                .menu(cube)
                                .iter()
                                .position(|it| subgame.choices[it.choice as usize] == *choice)?;
                            rows.push((
                                low as u64,
                                Take {
                                    offer: offer as u32,
                                    phase: Phase::GoodForEnergy,
                                },
                            ));
                            continue;
                        }
                    };
                let value = match subject {
                    Subject::Variable(id) => values[id.index()],
                    Subject::Input(id) => inputs[id.index()],
                    Subject::Level => {
                        let sides = [
                            (at_least, low.max(threshold), high),
                            (below, low, high.min(threshold - 1)),
                        ];
                        pending.extend(sides.into_iter().filter(|side| side.1 <= side.2));
                        continue;
                    }
                };
                pending.push((if value < threshold { below } else { at_least }, low, high));
            }
            level_table.push(&mut rows);
        }
    }
    Some(level_table)
}
