//! The goals that manners serve, and who competes with whom. It depends on the spec's goals alone.

use joulesmith_games::Priority;

use crate::{GoalId, NodeId, System, Urge, VariableId, Wait, Watch};

/// One goal, or all of one urge whose position says how long they have waited.
pub struct Competitor {
    pub urge: Urge,
    /// Places in [`Schedule::goals`].
    pub goals: Vec<usize>,
    /// Whether its age decides anything.
    has_rivals: bool,
}

#[derive(Default)]
pub struct Schedule<'a> {
    /// The guarantees that have an urge, in file order.
    pub goals: Vec<&'a Watch>,
    pub ids: Vec<GoalId>,
    /// For each goal, the longest that its position can say it has waited, or 0 if that does not say.
    pub deadlines: Vec<i64>,
    /// Those that must be picked among while the controller runs.
    pub competitors: Vec<Competitor>,
}

impl<'a> Schedule<'a> {
    pub fn new(system: &'a System) -> Self {
        let watches = (0..).map(GoalId).zip(&system.watches);
        let urged = watches.filter(|(_, watch)| watch.urge.is_some());
        let (ids, goals): (Vec<_>, Vec<_>) = urged.unzip();
        let mut competitors = Vec::new();
        for urge in [Urge::Request, Urge::Standing] {
            let own = (0..goals.len()).filter(|&at| goals[at].urge == Some(urge));
            let (dated, undated): (Vec<_>, Vec<_>) =
                own.partition(|&at| goals[at].waited.is_some());
            let mut groups: Vec<_> = undated.into_iter().map(|at| vec![at]).collect();
            groups.extend((!dated.is_empty()).then_some(dated));
            groups.sort();
            // A goal that only a count can say is owed needs its own table even when it is alone.
            if groups.len() > 1 || groups.iter().any(|group| goals[group[0]].owed.is_none()) {
                competitors.extend(groups.into_iter().map(|goals| Competitor {
                    urge,
                    goals,
                    has_rivals: true,
                }));
            }
        }
        let deadline = |watch: &Watch| {
            let monitor = watch.waited.as_ref().and(watch.monitor)?;
            let ty = system.variables().nth(monitor.index())?.ty;
            Some(*system.signature.range(ty).end())
        };
        let deadlines = Vec::from_iter(goals.iter().map(|watch| deadline(watch).unwrap_or(0)));
        Self {
            goals,
            ids,
            deadlines,
            competitors,
        }
    }

    /// With more goals than this, a controller counts no ages.
    pub const MOST_AGED: usize = 32;

    /// Whether the goals are few enough to have an age each.
    pub fn is_aged(&self) -> bool {
        self.goals.len() <= Self::MOST_AGED
    }

    /// The same with a competitor for each goal, in their order of urge.
    pub fn apart(mut self) -> Self {
        let urge = |(at, watch): (usize, &&Watch)| Some((watch.urge?, at));
        let mut goals = Vec::from_iter(self.goals.iter().enumerate().filter_map(urge));
        goals.sort();
        let alone = |(urge, at)| Competitor {
            urge,
            goals: vec![at],
            has_rivals: self
                .competitors
                .iter()
                .any(|rival| rival.goals.contains(&at)),
        };
        self.competitors = goals.into_iter().map(alone).collect();
        self
    }

    /// The counts of a saved state: an age for each competitor that needs one, then a wait for each odd
    /// priority up to the `greatest`. A model has them whether or not its controller keeps them.
    pub fn slots(
        &self,
        ages: &[VariableId],
        waits: &[Wait<NodeId>],
        greatest: Priority,
    ) -> Vec<Option<VariableId>> {
        let aged = if self.is_aged() { self.ages() } else { 0 };
        let wait = |odd| Some(waits.iter().find(|wait| wait.priority.0 == odd)?.variable);
        let ages = (0..aged).map(|at| ages.get(at).copied());
        ages.chain((1..=greatest.0).step_by(2).map(wait)).collect()
    }

    /// How many competitors need a count of their age.
    pub fn ages(&self) -> usize {
        let competitors = self.competitors.iter();
        competitors.filter_map(|rival| self.undated(rival)).count()
    }

    /// The one goal of `competitor`, if a count must count how long it has waited.
    pub fn undated(&self, competitor: &Competitor) -> Option<usize> {
        Some(competitor.goals[0])
            .filter(|&at| competitor.has_rivals && self.goals[at].waited.is_none())
    }
}
