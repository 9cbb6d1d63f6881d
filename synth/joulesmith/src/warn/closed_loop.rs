//! Whether a finished controller shuts the environment out of the runs that keep its assumptions.
//!
//! The controller and a [`BlockingGame`] take their steps together, so that only the environment has
//! choices left. The controller *blocks* where it moves to a state from which no inputs keep the
//! assumptions, although with its help some could have.

use joulesmith_ir::machine::{Effects, Evaluator};
use joulesmith_ir::{Bounds, Engine, Machine, Position, Runs, corner};
use joulesmith_source::Limits;

use super::blocking_game::BlockingGame;
use crate::counter_abstraction::{self, Visit, abstract_waits};
use crate::unfolding::{Link, SituationId, Situations, odd_runs};

/// The most steps that are followed with the exact level. Past them, any level that wins is taken
/// to be possible, as `sync_energy` makes it.
const EXACT_STEPS: u64 = 1 << 15;

/// From where on no inputs keep the assumptions.
pub(super) enum Place {
    Start,
    /// The position with these values.
    Later(Vec<i64>),
}

/// The first place that the controller blocks, if there is one and the limits let it be found.
pub(super) fn block(
    engine: &dyn Engine,
    machine: &Machine,
    blocking_game: &BlockingGame,
    limits: &Limits,
) -> Option<Place> {
    let unfold = |level, budget| unfold(engine, machine, &*blocking_game.engine, level, budget);
    let graph = unfold(Some(machine.gauge.initial_level), EXACT_STEPS)
        .or_else(|| unfold(None, limits.edges))?;
    let keepable = odd_runs(graph.situations.len(), &graph.links);
    if keepable[0].is_none() {
        return Some(Place::Start);
    }
    let mut avoidable = graph.avoidable.into_iter();
    let blocked = avoidable.find(|target| keepable[target.index()].is_none())?;
    Some(Place::Later(graph.situations.get(blocked).values.clone()))
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Situation {
    /// All that the controller holds but its counter.
    values: Vec<i64>,
    position: Position,
    /// The blocking game's position.
    rival: Position,
    /// `None` stands for all levels that win.
    level: Option<u64>,
}

struct Graph {
    situations: Situations<Situation>,
    /// With the blocking game's priorities.
    links: Vec<Link>,
    /// The targets of steps whose inputs still left a way to keep the assumptions.
    avoidable: Vec<SituationId>,
}

/// What two boxes share, if anything.
fn common(a: &[Bounds], b: &[Bounds]) -> Option<Vec<Bounds>> {
    let shared = |(&(a_low, a_high), &(b_low, b_high)): (&Bounds, &Bounds)| {
        Some((a_low.max(b_low), a_high.min(b_high))).filter(|(low, high)| low <= high)
    };
    std::iter::zip(a, b).map(shared).collect()
}

/// All that is reachable, unless that takes more steps than the `budget`.
fn unfold(
    engine: &dyn Engine,
    machine: &Machine,
    rival: &dyn Engine,
    level: Option<u64>,
    budget: u64,
) -> Option<Graph> {
    let mut graph = Graph {
        situations: Situations::new(),
        links: Vec::new(),
        avoidable: Vec::new(),
    };
    let each_wait: Visit<Vec<i64>> = &|values, visit| machine.each_wait(values, visit);
    let initial = machine.variables().map(|variable| variable.init).collect();
    let mut from = graph.situations.intern(Situation {
        values: counter_abstraction::start(initial, each_wait),
        position: engine.start(),
        rival: rival.start(),
        level,
    });
    let (keepable, bound) = (rival.runs(Runs::Losing), machine.gauge.bound);
    let mut evaluator = Evaluator::new(machine);
    while from.index() < graph.situations.len() {
        let here = graph.situations.get(from).clone();
        evaluator.set_variables(&here.values);
        let lowest = here.level.or_else(|| evaluator.credit().ok()?)?;
        evaluator.set_levels(lowest, here.level.unwrap_or(bound));
        let cases = engine.cases(here.position, None);
        let refined = |case: &Vec<Bounds>| rival.cases(here.rival, Some(case));
        for case in cases.iter().flat_map(refined) {
            let inputs = corner(&case);
            let steps = rival.steps(here.rival, &inputs).ok()?;
            let own_steps = engine.steps(here.position, &inputs).ok()?;
            let avoidable = steps.iter().any(|step| keepable(step.next));
            evaluator.inputs = case;
            let within_budget = evaluator.each_part(|part| {
                let choice = part.choose_action(None)?.choice;
                let (mut taken, mut is_allowed) = (Vec::new(), false);
                for own in own_steps.iter().filter(|own| own.choice == choice) {
                    for step in steps.iter().filter(|step| step.choice == choice) {
                        let Some(outcomes) = common(&own.outcomes, &step.outcomes) else {
                            continue;
                        };
                        is_allowed = part.throughout(&outcomes, |part| {
                            taken.push((own, step, part.effects()?));
                            Ok(true)
                        })?;
                    }
                }
                for (own, step, Effects { values, change }) in taken {
                    let waits = abstract_waits(values, own.priority, each_wait);
                    let after = |level: u64| level.saturating_add_signed(change).min(bound);
                    let priority = step.priority;
                    for values in std::iter::once(waits.patient).chain(waits.overdue) {
                        let to = graph.situations.intern(Situation {
                            values,
                            position: own.next,
                            rival: step.next,
                            level: here.level.map(after),
                        });
                        graph.links.push(Link { from, to, priority });
                        graph.avoidable.extend(avoidable.then_some(to));
                    }
                }
                Ok(is_allowed && graph.links.len() as u64 <= budget)
            });
            within_budget.ok()?.then_some(())?;
        }
        from.0 += 1;
    }
    Some(graph)
}
