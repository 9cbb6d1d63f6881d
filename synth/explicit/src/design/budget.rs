//! Trades promptness and reward for smaller tables.
//!
//! Most of a controller's tables tell apart levels that differ by a unit or two. If it may act a
//! little later, and take its credits a little higher, far fewer cases are left. It still wins from
//! the same levels.

use joulesmith_ir::{Concession, Conduct, Machine, Request};
use joulesmith_source::{Diagnostic, Limit};

/// A slack that cuts the counter's range into more parts than this saves too little to try.
const MOST_PARTS: u64 = 256;
/// A lateness of one part in this many of the counter's range goes unnoticed. Manners that must be later
/// lose more than those that yield to a duty.
const SLIGHT: u64 = 16;
/// No test of a table takes fewer bytes.
const TEST_BYTES: u64 = 4;
/// Diagrams of a few tests are code, and take none of the budget.
const FREE_TESTS: u64 = 128;

/// How far a controller may be from the exact one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Slack {
    /// It may do what it would do with so much less on its counter.
    pub(super) lateness: u64,
    /// Its credits may be too high by so much.
    pub(super) roughness: u64,
    pub(super) conduct: Conduct,
}

impl Slack {
    /// What a machine that has it says of that.
    pub(super) fn concession(self) -> Option<Concession> {
        (self != Self::default()).then_some(Concession {
            lateness: self.lateness,
            roughness: self.roughness,
            conduct: self.conduct,
            reward: None,
        })
    }
}

/// What came of a slack.
#[derive(Default)]
pub(super) struct Attempt {
    /// `None` if a table took too many tests, or no controller wins with that slack.
    pub(super) machine: Option<Machine>,
    /// Whether the loosest decision starved a goal. Less slack may then give smaller tables.
    pub(super) starved: bool,
}

/// Tries a slack, and gives up on a table that would take more than so many tests.
pub(super) type Make<'a> = &'a dyn Fn(Slack, usize) -> Result<Attempt, Diagnostic>;

/// `exact` if it fits in the budget of `request`, or else the machine of the least slack that was found to.
///
/// The `conducts` are tried in turn, and there is at least one.
pub(super) fn fit(
    exact: Machine,
    request: &Request,
    conducts: impl FnOnce() -> Vec<Conduct>,
    make: Make,
) -> Result<Machine, Diagnostic> {
    let Some(most) = request.passed_budget(&exact) else {
        return Ok(exact);
    };
    let (bound, conducts) = (exact.gauge.bound, conducts());
    let mut search = Search {
        make,
        most,
        tests: usize::try_from(most / TEST_BYTES + FREE_TESTS).unwrap_or(usize::MAX),
        smallest: exact.table_bytes() as u64,
    };
    let mut rungs = Vec::new();
    for (at, &conduct) in conducts.iter().enumerate() {
        rungs = ladder(bound, conduct);
        // Wishes that are later than that are no better than the next conduct.
        let latest = match conducts.get(at + 1) {
            None => u64::MAX,
            Some(Conduct::Dutiful) if request.preferences.rewards.is_empty() => bound / SLIGHT,
            Some(_) => bound / 2,
        };
        rungs.retain(|slack| slack.lateness <= latest);
        if let Some(machine) = search.climb(&rungs)? {
            return Ok(machine);
        }
    }
    // Without the cut-off, the loosest tables are finished, and there is a size to report.
    search.tests = exact.diagram.nodes.len() + FREE_TESTS as usize;
    search.climb(&rungs)?.ok_or_else(|| {
        let smallest = search.smallest;
        let message = format!(
            "the controller's tables do not fit in {most} bytes; the smallest take {smallest}"
        );
        Diagnostic::limit(Limit::Controller, message)
            .help("raise `--max-table-bytes`, or narrow the variables and deadlines that the tables tell apart")
    })
}

/// Ever more slack: 1, the powers of two and the numbers halfway between them, and the whole range.
fn ladder(bound: u64, conduct: Conduct) -> Vec<Slack> {
    let amounts = (0..u64::BITS - 2).flat_map(|power| [2 << power, 3 << power]);
    let amounts = amounts.filter(|&amount| amount < bound && bound / amount <= MOST_PARTS);
    let amounts = (bound > 1).then_some(1).into_iter().chain(amounts);
    let rung = |amount| Slack {
        lateness: amount,
        roughness: amount,
        conduct,
    };
    amounts.chain([bound.max(1)]).map(rung).collect()
}

struct Search<'a> {
    make: Make<'a>,
    /// The budget in bytes.
    most: u64,
    tests: usize,
    /// The fewest bytes so far.
    smallest: u64,
}

impl Search<'_> {
    /// An attempt whose machine fits.
    fn attempt(&mut self, slack: Slack) -> Result<Attempt, Diagnostic> {
        let mut attempt = (self.make)(slack, self.tests)?;
        if let Some(bytes) = attempt
            .machine
            .as_ref()
            .map(|machine| machine.table_bytes() as u64)
        {
            self.smallest = self.smallest.min(bytes);
            attempt.machine.take_if(|_| bytes > self.most);
        }
        Ok(attempt)
    }

    /// Finds a rung that fits from the loose end, and then bisects the tighter ones.
    fn climb(&mut self, mut open: &[Slack]) -> Result<Option<Machine>, Diagnostic> {
        let (mut slack, mut best) = loop {
            let Some(&slack) = open.split_off_last() else {
                return Ok(None);
            };
            let Attempt { machine, starved } = self.attempt(slack)?;
            match machine {
                Some(machine) => break (slack, machine),
                None if starved => {}
                None => return Ok(None),
            }
        };
        while let (tighter, [middle, looser @ ..]) = open.split_at(open.len() / 2) {
            match self.attempt(*middle)?.machine {
                Some(machine) => (open, slack, best) = (tighter, *middle, machine),
                None => open = looser,
            }
        }
        // Often the credits alone were too large.
        slack.lateness = 0;
        Ok(self.attempt(slack)?.machine.or(Some(best)))
    }
}
