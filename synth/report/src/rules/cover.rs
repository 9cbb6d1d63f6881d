//! Covers the decision with few and wide rules.
//!
//! A rule starts as a path of the diagram, and grows until it would meet a cell of another action.
//! It may grow over situations that cannot occur, which is what keeps it short.

use std::collections::BTreeMap;

use joulesmith_ir::{Engine, Machine, Section};

use super::cells::{self, Answer, Cell, Spans, are_apart, includes};

/// The most rules that are found.
const MOST_RULES: usize = 400;

pub(super) struct Rule<'m> {
    pub(super) choice: Answer<'m>,
    pub(super) bounds: Spans,
    /// The given steps for which this is the first rule to apply.
    pub(super) uses: usize,
}

pub(super) struct Cover<'m> {
    pub(super) rules: Vec<Rule<'m>>,
    /// The action wherever no rule applies, if the rules cover all the others.
    pub(super) otherwise: Option<Answer<'m>>,
    /// For each action, the least box outside which it is never taken. Empty if that is not known.
    pub(super) hulls: BTreeMap<Answer<'m>, Spans>,
}

struct Search<'a, 'm> {
    machine: &'m Machine,
    section: &'a Section,
    domain: Spans,
    /// Without them, rules stay paths.
    cells: Option<&'a [Cell<'m>]>,
}

impl<'m> Cover<'m> {
    /// A partial cover has the rules for the boxes of `steps` before any other.
    pub(super) fn new(
        engine: &dyn Engine,
        machine: &'m Machine,
        section: &Section,
        steps: &[Spans],
    ) -> Self {
        let cells = cells::all(engine, machine, section);
        let search = Search {
            machine,
            section,
            domain: cells::domain(machine),
            cells: cells.as_deref(),
        };
        let mut cover = Self {
            rules: Vec::new(),
            otherwise: None,
            hulls: BTreeMap::new(),
        };
        search.extend(&mut cover.rules, steps.iter());

        let mut counts = BTreeMap::new();
        for Cell { bounds, choice } in cells.iter().flatten() {
            *counts.entry(*choice).or_insert(0usize) += 1;
            let hull = cover.hulls.entry(*choice).or_insert_with(|| bounds.clone());
            for ((least, most), &(low, high)) in hull.iter_mut().zip(bounds) {
                (*least, *most) = (low.min(*least), high.max(*most));
            }
        }
        if let Some((commonest, _)) = counts.into_iter().max_by_key(|&(_, count)| count) {
            let all = cells.iter().flatten();
            let others = all.filter(|cell| cell.choice != commonest);
            let others: Vec<_> = others.map(|cell| &cell.bounds).collect();
            if search.extend(&mut cover.rules, others.iter().copied()) {
                keep_needed(&mut cover.rules, &others);
                cover.otherwise = Some(commonest);
            }
        }
        for step in steps {
            let mut rules = cover.rules.iter_mut();
            if let Some(rule) = rules.find(|rule| includes(&rule.bounds, step)) {
                rule.uses += 1;
            }
        }
        cover
    }
}

/// Drops rules for as long as the others include all `boxes`.
fn keep_needed(rules: &mut Vec<Rule>, boxes: &[&Spans]) {
    let held = |rule: &Rule| {
        let is_held = |&index: &usize| includes(&rule.bounds, boxes[index]);
        Vec::from_iter((0..boxes.len()).filter(is_held))
    };
    let mut counts = vec![0usize; boxes.len()];
    for index in rules.iter().flat_map(held) {
        counts[index] += 1;
    }
    rules.retain(|rule| {
        let held = held(rule);
        let needed = held.iter().any(|&index| counts[index] == 1);
        held.iter()
            .for_each(|&index| counts[index] -= usize::from(!needed));
        needed
    });
}

impl<'m> Search<'_, 'm> {
    /// Adds rules for `boxes`, each of which lies on one path, and says whether all got one.
    fn extend<'b>(
        &self,
        rules: &mut Vec<Rule<'m>>,
        boxes: impl Iterator<Item = &'b Spans>,
    ) -> bool {
        for bounds in boxes {
            if rules.iter().any(|rule| includes(&rule.bounds, bounds)) {
                continue;
            }
            if rules.len() == MOST_RULES {
                return false;
            }
            let paths = cells::paths(self.machine, self.section, bounds, self.domain.clone());
            rules.extend(paths.map(|path| Rule {
                choice: path.choice,
                bounds: self.grow(path),
                uses: 0,
            }));
        }
        true
    }

    fn grow(&self, Cell { mut bounds, choice }: Cell<'m>) -> Spans {
        let Some(cells) = self.cells else {
            return bounds;
        };
        let is_tested = |&place: &usize| bounds[place] != self.domain[place];
        let tested = Vec::from_iter((0..bounds.len()).filter(is_tested));
        // Each cell of another action, and the number of places at which the rule misses it.
        let misses = |rival: &Spans| {
            let is_apart = |&&place: &&usize| are_apart(bounds[place], rival[place]);
            tested.iter().filter(is_apart).count()
        };
        let mut rivals: Vec<_> = (cells.iter().filter(|cell| cell.choice != choice))
            .map(|cell| (&cell.bounds, misses(&cell.bounds)))
            .collect();
        // Dropping a whole condition is worth more than loosening another.
        for drops_only in [true, false] {
            for &place in &tested {
                let (old @ (from, to), (mut least, mut most)) = (bounds[place], self.domain[place]);
                for (rival, _) in rivals.iter().filter(|&&(_, misses)| misses == 1) {
                    match rival[place] {
                        (_, high) if high < from => least = least.max(high + 1),
                        (low, _) if low > to => most = most.min(low - 1),
                        _ => {}
                    }
                }
                let new = (least, most);
                if new != old && (!drops_only || new == self.domain[place]) {
                    bounds[place] = new;
                    for (rival, misses) in &mut rivals {
                        let own = rival[place];
                        *misses -= usize::from(are_apart(old, own) && !are_apart(new, own));
                    }
                }
            }
        }
        bounds
    }
}
