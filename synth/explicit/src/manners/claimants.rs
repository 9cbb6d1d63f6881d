//! The goals that manners serve, and who competes with whom. It depends on the spec's goals alone.

use joulesmith_ir::{GoalId, System, Urge, Watch};

use crate::scene::Goals;

/// One goal, or all of one urge whose position says how long they have waited.
pub(crate) struct Claimant {
    pub(crate) urge: Urge,
    /// Places in [`Roster::goals`].
    pub(crate) goals: Vec<usize>,
}

#[derive(Default)]
pub(crate) struct Roster<'a> {
    /// The guarantees that have an urge, in file order.
    pub(crate) goals: Vec<&'a Watch>,
    pub(crate) ids: Vec<GoalId>,
    /// For each goal, the longest that its position can say it has waited, or 0 if that does not say.
    pub(crate) deadlines: Vec<i64>,
    /// Those that must be picked among while the controller runs.
    pub(crate) claimants: Vec<Claimant>,
}

impl<'a> Roster<'a> {
    /// `None` if the goals are too many for manners.
    pub(crate) fn new(system: &'a System) -> Option<Self> {
        let watches = (0..).map(GoalId).zip(&system.watches);
        let (ids, goals): (Vec<_>, Vec<_>) = watches.filter(|it| it.1.urge.is_some()).unzip();
        let mut claimants = Vec::new();
        for urge in [Urge::Request, Urge::Standing] {
            let own = (0..goals.len()).filter(|&at| goals[at].urge == Some(urge));
            let (dated, undated): (Vec<_>, Vec<_>) =
                own.partition(|&at| goals[at].waited.is_some());
            let mut groups: Vec<_> = undated.into_iter().map(|at| vec![at]).collect();
            groups.extend((!dated.is_empty()).then_some(dated));
            groups.sort();
            // A goal that only a habit can say is owed needs its own chart even when it is alone.
            if groups.len() > 1 || groups.iter().any(|group| goals[group[0]].owed.is_none()) {
                claimants.extend(groups.into_iter().map(|goals| Claimant { urge, goals }));
            }
        }
        let deadline = |watch: &&Watch| {
            let monitor = system
                .variables()
                .nth(watch.waited.as_ref().and(watch.monitor)?.index())?;
            Some(*system.signature.range(monitor.ty).end())
        };
        let deadlines = goals.iter().map(|it| deadline(it).unwrap_or(0)).collect();
        (goals.len() <= Goals::MOST).then_some(Self {
            goals,
            ids,
            deadlines,
            claimants,
        })
    }

    /// The one goal of `claimant`, unless the position says how long it has waited.
    pub(crate) fn undated(&self, claimant: &Claimant) -> Option<usize> {
        Some(claimant.goals[0]).filter(|&at| self.goals[at].waited.is_none())
    }
}
