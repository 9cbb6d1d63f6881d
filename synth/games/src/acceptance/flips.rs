//! Finds the least sets of marks whose removal flips a condition, by a search that the formula
//! guides: it only ever branches over marks of which one has to go.

use super::condition::{Condition, MarkId};

/// Gate evaluations and set comparisons allowed for one tree. The problem is NP-hard, so some limit
/// is needed: a higher one takes more conditions, and longer to refuse the rest.
const BUDGET: usize = 200_000_000;

/// One operator of the flattened formula. Marks are positions in [`Circuit::marks`].
enum Gate {
    Inf(usize),
    Fin(usize),
    And(Vec<usize>),
    Or(Vec<usize>),
}

/// What the search has decided about a mark.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    Open,
    Kept,
    Removed,
}

/// A gate's distance from the wanted value: of how many open marks one has to go. With none, the
/// value is out of reach.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Need {
    OneOf(usize),
    Nothing,
}

/// A condition with every gate before its operands, so that no pass recurses.
pub(super) struct Circuit {
    gates: Vec<Gate>,
    marks: Vec<MarkId>,
    needs: Vec<Need>,
    budget: usize,
}

impl Circuit {
    pub(super) fn new(condition: &Condition) -> Self {
        let mut parts = vec![condition];
        let mut marks = Vec::new();
        let mut next = 0;
        while let Some(&part) = parts.get(next) {
            match part {
                Condition::And(operands) | Condition::Or(operands) => parts.extend(operands),
                Condition::Inf(mark) | Condition::Fin(mark) => marks.push(*mark),
                Condition::True | Condition::False => {}
            }
            next += 1;
        }
        marks.sort_unstable();
        marks.dedup();

        let position = |mark| marks.partition_point(|other| other < mark);
        let mut unclaimed = 1..;
        let mut claim = |operands: &[Condition]| unclaimed.by_ref().take(operands.len()).collect();
        let gates: Vec<_> = parts
            .iter()
            .map(|part| match part {
                Condition::True => Gate::And(Vec::new()),
                Condition::False => Gate::Or(Vec::new()),
                Condition::Inf(mark) => Gate::Inf(position(mark)),
                Condition::Fin(mark) => Gate::Fin(position(mark)),
                Condition::And(operands) => Gate::And(claim(operands)),
                Condition::Or(operands) => Gate::Or(claim(operands)),
            })
            .collect();
        Self {
            needs: vec![Need::Nothing; gates.len()],
            gates,
            marks,
            budget: BUDGET,
        }
    }

    /// The marks that the condition names, in rising order.
    pub(super) fn marks(&self) -> &[MarkId] {
        &self.marks
    }

    /// Whether a play wins on which every mark recurs.
    pub(super) fn accepts_all(&mut self) -> bool {
        self.evaluate(&vec![Status::Open; self.marks.len()], true) == Need::Nothing
    }

    /// The least sets of `present` marks without which the condition is `wanted`, each sorted.
    /// `None` once the budget is spent.
    pub(super) fn least_removals(
        &mut self,
        present: &[bool],
        wanted: bool,
    ) -> Option<Vec<Vec<usize>>> {
        let start = present.iter().map(|&present| match present {
            true => Status::Open,
            false => Status::Removed,
        });
        let mut status: Vec<_> = start.collect();
        // For each open branch: its marks, and how many of them have been tried.
        let mut branches: Vec<(Vec<usize>, usize)> = Vec::new();
        let mut found: Vec<Vec<usize>> = Vec::new();
        loop {
            self.spend(self.gates.len())?;
            match self.evaluate(&status, wanted) {
                Need::Nothing => {
                    let removed = branches.iter().map(|(marks, tried)| marks[tried - 1]);
                    let mut removed: Vec<_> = removed.collect();
                    removed.sort_unstable();
                    self.keep_least(&mut found, removed)?;
                }
                Need::OneOf(0) => {}
                Need::OneOf(_) => branches.push((self.blockers(wanted), 0)),
            }
            loop {
                let Some((marks, tried)) = branches.last_mut() else {
                    found.sort_unstable();
                    return Some(found);
                };
                if let Some(&previous) = marks[..*tried].last() {
                    status[previous] = Status::Kept;
                }
                if let Some(&mark) = marks.get(*tried) {
                    status[mark] = Status::Removed;
                    *tried += 1;
                    break;
                }
                marks.iter().for_each(|&mark| status[mark] = Status::Open);
                branches.pop();
            }
        }
    }

    /// Adds `new` to the antichain `found`.
    fn keep_least(&mut self, found: &mut Vec<Vec<usize>>, new: Vec<usize>) -> Option<()> {
        self.spend(found.len().saturating_mul(new.len()))?;
        let within = |small: &[usize], large: &[usize]| {
            small.len() < large.len() && small.iter().all(|mark| large.binary_search(mark).is_ok())
        };
        if !found.iter().any(|old| within(old, &new)) {
            found.retain(|old| !within(&new, old));
            found.push(new);
        }
        Some(())
    }

    fn spend(&mut self, work: usize) -> Option<()> {
        self.budget = self.budget.checked_sub(work)?;
        Some(())
    }

    fn evaluate(&mut self, status: &[Status], wanted: bool) -> Need {
        for (index, gate) in self.gates.iter().enumerate().rev() {
            self.needs[index] = match gate {
                Gate::Inf(mark) | Gate::Fin(mark) => {
                    let wants_mark = matches!(gate, Gate::Inf(_)) == wanted;
                    match (status[*mark], wants_mark) {
                        (Status::Open | Status::Kept, true) | (Status::Removed, false) => {
                            Need::Nothing
                        }
                        (Status::Open, false) => Need::OneOf(1),
                        (Status::Kept, false) | (Status::Removed, true) => Need::OneOf(0),
                    }
                }
                Gate::And(operands) | Gate::Or(operands) => {
                    let mut needs = operands.iter().map(|&operand| self.needs[operand]);
                    if matches!(gate, Gate::And(_)) == wanted {
                        needs.min().unwrap_or(Need::Nothing)
                    } else {
                        let total = needs.try_fold(0, |total, need| match need {
                            Need::OneOf(count) => Some(total + count),
                            Need::Nothing => None,
                        });
                        total.map_or(Need::Nothing, Need::OneOf)
                    }
                }
            };
        }
        self.needs[0]
    }

    /// The marks that the last evaluation counted at the root.
    fn blockers(&self, wanted: bool) -> Vec<usize> {
        let mut marks = Vec::new();
        let mut pending = vec![0];
        while let Some(index) = pending.pop() {
            let gate = &self.gates[index];
            match gate {
                _ if self.needs[index] == Need::OneOf(0) => {}
                Gate::Inf(mark) | Gate::Fin(mark) => marks.push(*mark),
                Gate::And(operands) | Gate::Or(operands) => {
                    if matches!(gate, Gate::And(_)) == wanted {
                        pending.extend(operands.iter().min_by_key(|&&operand| self.needs[operand]));
                    } else {
                        pending.extend(operands);
                    }
                }
            }
        }
        marks.sort_unstable();
        marks.dedup();
        marks
    }
}
