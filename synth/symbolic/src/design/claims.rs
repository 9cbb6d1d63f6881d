//! What each goal wishes for: to be served now, or else to come nearer to that.
//!
//! A goal's *distance* is the number of steps in which the controller can be sure to serve it. Where it
//! cannot be sure, the steps are counted on as if the environment helped.

use joulesmith_ir::support::ranking::Class;
use joulesmith_ir::support::schedule::Schedule;
use joulesmith_ir::{Duty, Reader, Urge, Watch};

use super::ranking::{Menu, NONE, Ranking};
use crate::dd::{Dd, Depths, Pick};
use crate::encode::Encoder;
use crate::game::Game;
use crate::solve::{LOST, Play, Rules};
use crate::space::Axis;

/// The most goals that have a place in a queue. Its code compares each with each, so more take turns.
const MOST_QUEUED: usize = 8;

/// A goal that is further away than this makes no wish. The decision serves it once it is overdue.
const FURTHEST: usize = 1 << 12;

const CLASSES: i64 = Class::ALL.len() as i64;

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
struct GoalStep<'a> {
    watch: &'a Watch,
    is_owed: Dd,
    /// 0 for a move that can serve it.
    distance: Dd,
}

impl<'a> Wishes<'a> {
    /// Wishes that are `rough` leave it to the shield that no deadline is missed.
    pub(super) fn new(ranking: &Ranking<'a>, is_rough: bool) -> Self {
        let (game, space) = (ranking.rules.game, ranking.rules.game.space);
        let aims = Aims::new(ranking, is_rough);
        let schedule = Schedule::new(game.system).apart();
        let mut menu = ranking.menu(&aims.rules, &aims.credits);
        let watches = (schedule.competitors.iter()).map(|rival| schedule.goals[rival.goals[0]]);
        let goals = Vec::from_iter(watches.map(|watch| aims.of(watch)));

        let mut loss = space.leaf(0);
        for reward in &ranking.request.preferences.rewards {
            loss = space.zip(&loss, &aims.encoder.of(&reward.expr), i64::saturating_sub);
        }
        let loss = game.over_outcomes(&space.or_else(&loss, &space.leaf(0)), Pick::LEAST);
        menu.safe = menu.keep_least(&menu.safe, &loss);
        // What must come to hold for good binds every other wish.
        for goal in goals.iter().filter(|goal| goal.watch.duty == Duty::Lasting) {
            menu.safe = menu.keep_least(&menu.safe, &goal.distance);
        }

        let idle = menu.first(&menu.safe);
        // Among many goals, looking out for each other would take large tables.
        let are_few = schedule.is_aged() && schedule.ages() <= MOST_QUEUED;
        let unserved = |goal: &GoalStep| space.and(&goal.is_owed, &space.holds(&goal.distance));
        let unserved = Vec::from_iter(goals.iter().filter(|_| are_few).map(unserved));
        let mut claims =
            Vec::from_iter(goals.iter().map(|goal| goal.claim(&menu, &unserved, &idle)));
        // A request that only waits need say so only if another wish could spend what it waits for.
        let waits = |leaf| matches!(unpacked(leaf), Some((Class::UnderWay, own)) if own % 2 == 0);
        let spends = |leaf| matches!(unpacked(leaf), Some((class, _)) if class < Class::Founding);
        let mut leaves = claims.iter().flat_map(|claim| space.values(claim));
        if !leaves.any(|leaf| spends(leaf) && !waits(leaf)) {
            for claim in &mut claims {
                *claim = space.map(claim, |leaf| if waits(leaf) { NONE } else { leaf });
            }
        }
        Self {
            schedule,
            base: space.try_map(&idle, |place| {
                Some(2 * place.filter(|&place| place != NONE)?)
            }),
            claims,
            credits: aims.credits,
        }
    }

    /// Whether the goals are too many to have an age each.
    pub(super) fn takes_turns(&self) -> bool {
        let (ages, is_aged) = (self.schedule.ages(), self.schedule.is_aged());
        ages > if is_aged { MOST_QUEUED } else { 0 }
    }

    pub(super) fn has_ages(&self) -> bool {
        self.schedule.ages() > 0 && !self.takes_turns()
    }
}

/// The class and the move of a claim's `leaf`, unless it has none.
pub(super) fn unpacked(leaf: i64) -> Option<(Class, i64)> {
    (leaf != NONE).then(|| (Class::ALL[(leaf % CLASSES) as usize], leaf / CLASSES))
}

impl GoalStep<'_> {
    /// Of the moves that are best for it, it takes one that leaves the fewest others `unserved`.
    fn claim(&self, menu: &Menu, unserved: &[Dd], idle: &Dd) -> Dd {
        let (space, urge) = (menu.space, self.watch.urge.unwrap_or(Urge::Request));
        let best = menu.keep_least(&menu.safe, &self.distance);
        let cares = space.any(&space.and(&menu.safe, &space.not(&best)), &space.choice);
        let best = (unserved.iter()).fold(best, |moves, other| menu.keep_least(&moves, other));
        let (place, nearest) = (menu.first(&best), menu.least(&menu.safe, &self.distance));
        let class = space.map(&nearest, |distance| Class::of(urge, distance == 0) as i64);
        let own = space.zip(&place, idle, |own, idle| 2 * own + i64::from(own != idle));
        let leaf = space.zip(&own, &class, |own, class| own * CLASSES + class);
        space.only(&space.and(&self.is_owed, &cares), &leaf, NONE)
    }
}

impl<'a> Aims<'a> {
    fn new(ranking: &Ranking<'a>, is_rough: bool) -> Self {
        let (mut rules, mut credits) = (ranking.rules.clone(), ranking.credits.clone());
        let Game { system, space, .. } = rules.game;
        if is_rough {
            let deadlines =
                (system.watches.iter()).filter_map(|watch| watch.urge.and(watch.monitor));
            let depths = Depths::from_iter(deadlines.map(|id| space.depth(Axis::Variable(id))));
            rules = rules.blind_to(&depths);
            credits = space.fold(&credits, &depths, rules.least());
            if ranking.is_intricate(&credits) {
                credits = space.leaf(rules.floor);
            }
        }
        let mut encoder = Encoder::new(space, &system.definitions);
        encoder.top = rules.top;
        Self {
            reader: Reader::new(&system.signature, &system.definitions),
            rules,
            credits,
            encoder,
            reserve: ranking.request.preferences.reserve as i64,
        }
    }

    fn of<'w>(&self, watch: &'w Watch) -> GoalStep<'w> {
        let mut rules = self.rules.clone();
        let (game, space) = (rules.game, rules.game.space);
        let holds = |expr| space.holds(&self.encoder.of(expr));
        let foreseen = self.reader.foreseen(watch).into_iter();
        let is_owed = match &watch.owed {
            Some(owed) => space.meet_all(foreseen.chain([owed]).map(holds), Pick::ANY),
            // Only a count tells.
            None => space.leaf(true),
        };
        if watch.urge == Some(Urge::Standing) {
            rules.floor = rules.floor.max(self.reserve);
        }
        let wanted = holds(&watch.wanted);
        let safe = space.map(&self.credits, |credit| credit.max(rules.floor));
        let kept = |levels: &Dd| space.meet(levels, &safe, rules.greatest());
        let mut goal = safe.clone();
        if watch.duty == Duty::Lasting {
            let meeting = |levels: &Dd| space.only(&wanted, &game.after(levels), LOST);
            let lasts = |levels: &Dd| kept(&rules.before(&meeting(levels)));
            let far = settled(goal, lasts).take(FURTHEST).last();
            // A level that still rises is taken to drain, rather than followed up to the capacity.
            let if_same = |old, new| if old == new { old } else { LOST };
            let calm = |levels: &Dd| space.zip(levels, &lasts(levels), if_same);
            goal = (far.and_then(|far| settled(far, calm).last())).unwrap_or(safe.clone());
        }
        let goal = game.after(&goal);

        let mut layers = vec![space.leaf(LOST)];
        for play in [Play::Game, Play::Kind] {
            let mut rules = rules.clone();
            rules.play = play;
            let nearer = |layer: &Dd| {
                let before = rules.before(&space.ite(&wanted, &goal, &game.after(layer)));
                space.meet(&kept(&before), layer, rules.least())
            };
            let more = settled(layers[layers.len() - 1].clone(), nearer).skip(1);
            layers.extend(Vec::from_iter(more.take(FURTHEST)));
        }
        let within = |(steps, layer)| space.only(&space.reaches(layer), &space.leaf(steps), LOST);
        let steps = space.meet_all((0..).zip(&layers).map(within), Pick::LEAST);
        let later = space.shift(&game.after(&steps), &rules.energy);
        let serves = space.and(&wanted, &space.reaches(&rules.need_each(&goal)));
        let distance = space.ite(&serves, &space.leaf(0), &later);
        // A move that may serve is better than one that cannot.
        GoalStep {
            watch,
            is_owed,
            distance: game.over_outcomes(&distance, Pick::LEAST),
        }
    }
}

/// `first`, and what `next` makes of it again and again until that changes nothing.
fn settled(first: Dd, next: impl Fn(&Dd) -> Dd) -> impl Iterator<Item = Dd> {
    let changed = move |old: &Dd| Some(next(old)).filter(|new| new != old);
    std::iter::successors(Some(first), changed)
}
