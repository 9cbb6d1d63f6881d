//! What each goal wishes for: to be served now, or else to come nearer to that.
//!
//! A goal's *distance* is the number of steps in which the controller can be sure to serve it. Where it
//! cannot be sure, the steps are counted on as if the environment helped.

use joulesmith_ir::support::schedule::Schedule;
use joulesmith_ir::{Duty, Reader, Urge, Watch};

use super::ranking::{Menu, NONE, Ranking};
use crate::dd::{Dd, Depths, Pick};
use crate::encode::Encoder;
use crate::solve::{LOST, Play, Rules};
use crate::space::Axis;

/// The most goals that have a place in a queue. Its code compares each with each, so more take turns.
const MOST_QUEUED: usize = 8;

/// A goal that is further away than this makes no wish. The decision serves it once it is overdue.
const FURTHEST: usize = 1 << 12;

/// Whose claim goes first, from the last to the first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Class {
    Standing,
    UnderWay,
    Founding,
    Served,
}

impl Class {
    pub(super) const ALL: [Self; 4] =
        [Self::Standing, Self::UnderWay, Self::Founding, Self::Served];
}

pub(super) struct Wishes<'a> {
    /// With a competitor for each goal.
    pub(super) schedule: Schedule<'a>,
    /// Twice the place of the move that is wished for where no goal has a claim.
    pub(super) base: Dd,
    /// For each competitor, [`NONE`] or a move as in the decision, times the number of classes, plus its class.
    pub(super) claims: Vec<Dd>,
    /// The credits that they go by.
    pub(super) credits: Dd,
}

struct Aims<'a> {
    rules: Rules<'a>,
    credits: Dd,
    encoder: Encoder<'a>,
    reader: Reader,
    reserve: i64,
}

/// One goal in one step.
struct GoalStep {
    is_owed: Dd,
    /// 0 for a move that can serve it.
    distance: Dd,
}

impl<'a> Wishes<'a> {
    /// Wishes that are `rough` leave it to the shield that no deadline is missed.
    pub(super) fn new(ranking: &Ranking<'a>, is_rough: bool) -> Self {
        let (game, space) = (ranking.rules.game, ranking.rules.game.space);
        let (aims, schedule) = (
            Aims::new(ranking, is_rough),
            Schedule::new(game.system).apart(),
        );
        let mut menu = ranking.menu(&aims.rules, &aims.credits);
        let watches = Vec::from_iter(
            schedule
                .competitors
                .iter()
                .map(|it| schedule.goals[it.goals[0]]),
        );
        let all = Vec::from_iter(watches.iter().map(|it| aims.of(it)));

        let rewards = ranking
            .request
            .preferences
            .rewards
            .iter()
            .map(|it| aims.encoder.of(&it.expr));
        let loss = rewards.fold(space.leaf(0), |sum, term| {
            space.zip(&sum, &term, i64::saturating_sub)
        });
        let loss = game.over_outcomes(&space.or_else(&loss, &space.leaf(0)), Pick::LEAST);
        menu.safe = menu.keep_least(&menu.safe, &loss);
        // What must come to hold for good binds every other wish.
        for (aim, _) in all
            .iter()
            .zip(&watches)
            .filter(|it| it.1.duty == Duty::Lasting)
        {
            menu.safe = menu.keep_least(&menu.safe, &aim.distance);
        }

        let idle = menu.first(&menu.safe);
        // Among many goals, looking out for each other would take large tables.
        let others = if all.len() <= Schedule::MOST_AGED && undated(&schedule) <= MOST_QUEUED {
            &all[..]
        } else {
            &[]
        };
        let unserved = Vec::from_iter(
            others
                .iter()
                .map(|it| space.and(&it.is_owed, &space.holds(&it.distance))),
        );
        let claims = std::iter::zip(&all, &watches)
            .map(|(aim, watch)| claim(ranking, &menu, (aim, watch), &unserved, &idle));
        let mut claims = Vec::from_iter(claims);
        // A request that only waits need say so only if another wish could spend what it waits for.
        let classes = Class::ALL.len() as i64;
        let waits = |leaf: i64| {
            leaf != NONE && leaf % classes == Class::UnderWay as i64 && leaf / classes % 2 == 0
        };
        let spends =
            |leaf: i64| leaf != NONE && leaf % classes < Class::Founding as i64 && !waits(leaf);
        if !claims
            .iter()
            .any(|it| space.values(it).into_iter().any(spends))
        {
            claims = claims
                .iter()
                .map(|it| space.map(it, |leaf| if waits(leaf) { NONE } else { leaf }))
                .collect();
        }
        let base = space.try_map(&idle, |place| Some(2 * place.filter(|&it| it != NONE)?));
        Self {
            schedule,
            base,
            claims,
            credits: aims.credits,
        }
    }

    /// Whether the goals are too many to have an age each.
    pub(super) fn takes_turns(&self) -> bool {
        let is_aged = self.schedule.goals.len() <= Schedule::MOST_AGED;
        undated(&self.schedule) > if is_aged { MOST_QUEUED } else { 0 }
    }

    pub(super) fn has_ages(&self) -> bool {
        undated(&self.schedule) > 0 && !self.takes_turns()
    }
}

/// How many competitors would need a count for their age.
fn undated(schedule: &Schedule) -> usize {
    let competitors = schedule.competitors.iter();
    competitors.filter_map(|it| schedule.undated(it)).count()
}

/// Of the moves that are best for `aim`, it takes one that leaves the fewest others `unserved`.
fn claim(
    ranking: &Ranking,
    menu: &Menu,
    (aim, watch): (&GoalStep, &Watch),
    unserved: &[Dd],
    idle: &Dd,
) -> Dd {
    let space = ranking.rules.game.space;
    let best = menu.keep_least(&menu.safe, &aim.distance);
    let cares = space.fold(
        &space.and(&menu.safe, &space.not(&best)),
        &space.choice,
        Pick::ANY,
    );
    let place = menu.first(
        &unserved
            .iter()
            .fold(best, |moves, it| menu.keep_least(&moves, it)),
    );
    let class = space.map(&menu.least(&menu.safe, &aim.distance), |distance| {
        match (watch.urge, distance) {
            (Some(Urge::Standing), _) => Class::Standing as i64,
            (_, 0) => Class::Served as i64,
            (Some(Urge::Founding), _) => Class::Founding as i64,
            _ => Class::UnderWay as i64,
        }
    });
    let leaf = space.zip(&place, idle, |place, idle| {
        2 * place + i64::from(place != idle)
    });
    let leaf = space.zip(&leaf, &class, |leaf, class| {
        leaf * Class::ALL.len() as i64 + class
    });
    space.only(&space.and(&aim.is_owed, &cares), &leaf, NONE)
}

impl<'a> Aims<'a> {
    fn new(ranking: &Ranking<'a>, is_rough: bool) -> Self {
        let (mut rules, mut credits) = (ranking.rules.clone(), ranking.credits.clone());
        let (system, space) = (rules.game.system, rules.game.space);
        if is_rough {
            let deadlines = system
                .watches
                .iter()
                .filter(|it| it.urge.is_some())
                .filter_map(|it| it.monitor);
            let depths = Depths::from_iter(deadlines.map(|it| space.depth(Axis::Variable(it))));
            (rules, credits) = (
                rules.blind_to(&depths),
                space.fold(&credits, &depths, rules.least()),
            );
            if ranking.is_intricate(&credits) {
                credits = space.leaf(rules.floor);
            }
        }
        let mut encoder = Encoder::new(space, &system.definitions);
        encoder.top = rules.top;
        let reserve = ranking.request.preferences.reserve as i64;
        Self {
            reader: Reader::new(&system.signature, &system.definitions),
            rules,
            credits,
            encoder,
            reserve,
        }
    }

    fn of(&self, watch: &Watch) -> GoalStep {
        let (mut rules, game, space) = (self.rules.clone(), self.rules.game, self.rules.game.space);
        let holds = |expr| space.holds(&self.encoder.of(expr));
        let foreseen = watch
            .trigger
            .iter()
            .filter(|it| !self.reader.of(it).is_late());
        let is_owed = match &watch.owed {
            Some(owed) => space.meet_all(
                &Vec::from_iter(foreseen.chain([owed]).map(holds)),
                Pick::ANY,
            ),
            // Only a count tells.
            None => space.leaf(true),
        };
        if watch.urge == Some(Urge::Standing) {
            rules.floor = rules.floor.max(self.reserve);
        }
        let wanted = holds(&watch.wanted);
        let safe = space.map(&self.credits, |it| it.max(rules.floor));
        let kept = |levels: &Dd| space.meet(levels, &safe, rules.greatest());
        let mut goal = safe.clone();
        if watch.duty == Duty::Lasting {
            let lasts = |it: &Dd| kept(&rules.before(&space.only(&wanted, &game.after(it), LOST)));
            let far = settled(goal, lasts).take(FURTHEST).last();
            // A level that still rises is taken to drain, rather than followed up to the capacity.
            let calm = |it: &Dd| {
                space.zip(
                    it,
                    &lasts(it),
                    |old, new| if old == new { old } else { LOST },
                )
            };
            goal = (far.and_then(|it| settled(it, calm).last())).unwrap_or(safe.clone());
        }
        let goal = game.after(&goal);

        let mut layers = vec![space.leaf(LOST)];
        for play in [Play::Game, Play::Kind] {
            let mut rules = rules.clone();
            rules.play = play;
            let nearer = |it: &Dd| {
                let before = rules.before(&space.ite(&wanted, &goal, &game.after(it)));
                space.meet(&kept(&before), it, rules.least())
            };
            let more = settled(layers[layers.len() - 1].clone(), nearer).skip(1);
            layers.extend(Vec::from_iter(more.take(FURTHEST)));
        }
        let steps = (0..)
            .zip(&layers)
            .map(|(steps, it)| space.only(&space.reaches(it), &space.leaf(steps), LOST));
        let later = space.shift(
            &game.after(&space.meet_all(&Vec::from_iter(steps), Pick::LEAST)),
            &rules.energy,
        );
        let serves = space.and(&wanted, &space.reaches(&rules.need_each(&goal)));
        let distance = space.ite(&serves, &space.leaf(0), &later);
        // A move that may serve is better than one that cannot.
        GoalStep {
            is_owed,
            distance: game.over_outcomes(&distance, Pick::LEAST),
        }
    }
}

/// `first`, and what `next` makes of it again and again until that changes nothing.
fn settled(first: Dd, next: impl Fn(&Dd) -> Dd) -> impl Iterator<Item = Dd> {
    std::iter::successors(Some(first), move |it| {
        Some(next(it)).filter(|new| new != it)
    })
}
