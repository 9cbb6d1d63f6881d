//! What a level table and the credits may be replaced with, under a table budget.

use joulesmith_games::Phase;
use joulesmith_ir::{Bounds, Diagram, Machine, Node, NodeId, Subject, corner};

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
        let is_urgent = !subgame.odd.is_empty() || lateness < subgame.bound;
        let last = subgame.bound as i64 - i64::from(is_urgent);
        (end.saturating_add(lateness).min(i64::MAX as u64) as i64 - 1).min(last)
    }

    /// Each of the `rows` with the levels that it suits.
    pub(super) fn spans<T: Copy>(self, rows: &[Row<T>], subgame: &Subgame) -> Vec<(T, Bounds)> {
        let ends = rows[1..].iter().map(|&(next, _)| self.until(next, subgame));
        let spans = std::iter::zip(rows, ends.chain([subgame.bound as i64]));
        Vec::from_iter(spans.map(|(&(from, entry), until)| (entry, (from as i64, until))))
    }

    /// The other moves that suit a loose table, if `first` is what it takes at the credit.
    pub(super) fn extras(
        self,
        (credit, Take { offer, phase }): Row<Take>,
        subgame: &Subgame,
        cube: &Cube,
    ) -> Vec<(Take, Bounds)> {
        let need =
            |offer: &Offer| i128::from(subgame.credit(offer.next)) - i128::from(offer.change);
        let need = |offers: &[Offer]| offers.iter().map(need).max();
        let (menu, until) = (subgame.menu(cube), self.until(credit, subgame));
        let usual = branches(menu, offer as usize);
        let spans = moves(menu).filter_map(|(at, own)| {
            let is_modest = sure_change(own) >= sure_change(usual) || need(own) <= need(usual);
            let (offer, from) = (at as u32, subgame.safe_from(own).max(credit) as i64);
            (is_modest && from <= until).then_some((Take { offer, phase }, (from, until)))
        });
        spans.collect()
    }
}

/// The box that holds just these `values`.
pub(super) fn point(values: &[i64]) -> Vec<Bounds> {
    values.iter().map(|&value| (value, value)).collect()
}

/// Credits that are too high by at most `roughness`, but not at the start.
///
/// Where no play can come they are free. `resume` can ask for any values with the memory of the start,
/// and a shield for any position.
pub(super) fn credits(subgame: &Subgame, roughness: u64, is_shielded: bool) -> Samples {
    let (listing, signature) = (subgame.listing, subgame.listing.signature());
    let (declared, start) = (signature.variables.len(), subgame.values(subgame.start));
    let step = roughness.div_ceil(CREDIT_STEPS).max(1);
    let (mut samples, mut resumable) = (Samples::default(), Vec::new());
    for position in listing.positions() {
        let values = listing.values(position);
        let is_fresh = values[declared..] == start[declared..];
        let vertex = subgame.positions.binary_search(&position);
        let suitable = match vertex.map(|at| subgame.credits[at]) {
            Ok(credit) if position == listing.start() => vec![credit as i64],
            Ok(credit) => {
                let highest = credit.saturating_add(roughness).min(subgame.bound);
                let steps = (credit.div_ceil(step)..=highest / step).map(|count| count * step);
                let levels = steps.chain((highest == subgame.bound).then_some(highest));
                levels.map(|level| level as i64).collect()
            }
            Err(_) if is_fresh || is_shielded => vec![NONE],
            Err(_) => continue,
        };
        let suitable = Vec::from_iter(suitable.into_iter().map(|credit| (credit, (0, 0))));
        samples.add(&point(&values), &[], &suitable);
        resumable.extend(is_fresh.then(|| point(&values)));
    }
    let types =
        (signature.variables.iter()).map(|declared| signature.range(declared.ty).into_inner());
    let fresh = Vec::from_iter(types.chain(point(&start[declared..])));
    for gap in gaps(&fresh, resumable.iter().map(Vec::as_slice)) {
        samples.add(&gap, &[], &[(NONE, (0, 0))]);
    }
    samples
}

/// What `machine` does while nothing is overdue, at one corner of each cube.
pub(super) fn read(subgame: &Subgame, machine: &Machine) -> Option<LevelTable<Take>> {
    let (section, phase) = (machine.sections.last()?, Phase::GoodForEnergy);
    let (mut level_table, mut rows) = (LevelTable::new(), Vec::new());
    for vertex in subgame.vertices() {
        let values = subgame.values(vertex);
        let levels = (subgame.credit(vertex) as i64, subgame.bound as i64);
        for (_, cube) in subgame.cubes_of(vertex) {
            let (inputs, menu) = (corner(subgame.boxes.get(cube.inputs)), subgame.menu(cube));
            for (level, leaf) in leaves(&machine.diagram, section.root, [&values, &inputs], levels)
            {
                let choice = &machine.decisions[section.decision(leaf)?.index()].choice;
                let id = subgame.choices.get_index_of(choice)? as u32;
                let offer = menu.iter().position(|offer| offer.choice == id)? as u32;
                rows.push((level as u64, Take { offer, phase }));
            }
            level_table.push(&mut rows);
        }
    }
    Some(level_table)
}

/// The leaves under `node` for these variables and inputs, each with the first of the levels that lead there.
fn leaves(diagram: &Diagram, node: NodeId, point: [&[i64]; 2], levels: Bounds) -> Vec<(i64, i64)> {
    let ([values, inputs], (low, high)) = (point, levels);
    let under = |node, levels| leaves(diagram, node, point, levels);
    match diagram.nodes[node.index()] {
        _ if low > high => Vec::new(),
        Node::Leaf(leaf) => vec![(low, leaf)],
        Node::Test {
            subject,
            threshold,
            below,
            at_least,
        } => match subject {
            Subject::Level => {
                let lower = under(below, (low, high.min(threshold - 1)));
                [lower, under(at_least, (low.max(threshold), high))].concat()
            }
            Subject::Variable(id) if values[id.index()] < threshold => under(below, levels),
            Subject::Input(id) if inputs[id.index()] < threshold => under(below, levels),
            _ => under(at_least, levels),
        },
    }
}
