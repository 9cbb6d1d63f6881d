//! The controller's decision as a list of rules in words.

mod cells;
mod cover;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use joulesmith::{Problem, Trace};
use joulesmith_ir::{Bounds, GoalId, Machine, Run, Section, Type};
use serde_json::{Value, json};

use cells::{Answer, Spans};
use cover::Cover;

/// The most variants that a condition lists.
const MOST_VARIANTS: i64 = 4;

/// Each rule counts the steps of `traces` that it decides.
pub(crate) fn describe<'t>(
    problem: &Problem,
    machine: &Machine,
    traces: impl Iterator<Item = &'t Trace>,
) -> Value {
    let steps: Vec<_> = traces.flat_map(|trace| replay(machine, trace)).collect();
    let mut memory = BTreeSet::new();
    let rules = |section| describe_section(problem, machine, section, &steps, &mut memory);
    let shield = machine.entries.wish.and(machine.entries.shield.as_ref());
    let shield = shield.filter(|shield| !shield.waits.is_empty());
    let mut sections = Vec::from_iter(machine.sections.iter().map(rules));
    // Each rung of a ladder but the first has a least score.
    let scores = machine.ladder.iter().flat_map(|ladder| &ladder.scores);
    for (section, score) in sections.iter_mut().skip(1).zip(scores) {
        section["from"] = problem.amount(score.max(&0)).into();
    }
    json!({
        "sections": sections,
        "is_ladder": machine.ladder.is_some(),
        // The names in the rules that are the controller's own memory.
        "memory": memory,
        // After so many steps an overdue guarantee overrides the rules, if one can.
        "patience": shield.map(|shield| shield.patience),
    })
}

/// Adds the memory that its rules read to `memory`.
fn describe_section(
    problem: &Problem,
    machine: &Machine,
    section: &Section,
    steps: &[Spans],
    memory: &mut BTreeSet<String>,
) -> Value {
    let cover = Cover::new(problem.engine(), machine, section, steps);
    let rules = &cover.rules;
    let (signature, domain) = (&machine.signature, cells::domain(machine));
    let declarations: Vec<_> = cells::declarations(machine).collect();
    let show = |answer: Answer| match answer {
        Some(choice) => signature.show_choice(choice),
        None => "passes the turn on".into(),
    };
    let conditions = |bounds: &Spans| {
        let tested = (0..domain.len()).filter(|&place| bounds[place] != domain[place]);
        Vec::from_iter(tested.map(|place| {
            // The level has neither.
            let (name, ty) = declarations.get(place).copied().unzip();
            json!({"name": name, "claim": claim(problem, ty, bounds[place], domain[place])})
        }))
    };

    let mut actions: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for rule in rules {
        let own = actions.entry(rule.choice).or_default();
        own.push((rule.uses, conditions(&rule.bounds)));
    }
    let actions = actions.into_iter().map(|(choice, mut rules)| {
        rules.sort_by_key(|(uses, conditions)| (Reverse(*uses), conditions.len()));
        let hull = cover.hulls.get(&choice).filter(|_| rules.len() > 2);
        let rule = |(uses, conditions)| json!({"conditions": conditions, "uses": uses});
        json!({
            "name": show(choice),
            // What holds whenever it is taken, if that sums up many rules.
            "needs": hull.map(conditions),
            "rules": Value::from_iter(rules.into_iter().map(rule)),
        })
    });
    let places = signature.variables.len()..machine.position_width();
    let is_read = |place: usize| rules.iter().any(|rule| rule.bounds[place] != domain[place]);
    let read = (machine.memory.iter().zip(places)).filter(|&(_, place)| is_read(place));
    memory.extend(read.map(|(variable, _)| variable.name.clone()));
    let name = |goal: &GoalId| &*signature.goals[goal.index()].name;
    json!({
        // The goals whose turn it describes.
        "goals": Value::from_iter(section.goals.iter().map(name)),
        "actions": Value::from_iter(actions),
        // The action wherever no rule applies, unless the rules are only some of the decision.
        "otherwise": cover.otherwise.map(show),
        "otherwise_uses": steps.len() - rules.iter().map(|rule| rule.uses).sum::<usize>(),
    })
}

/// What the controller saw at each step. A trace lacks its memory and its counter.
fn replay(machine: &Machine, trace: &Trace) -> Vec<Spans> {
    let mut run = Run::new(machine);
    let seen = trace.steps().iter().map_while(|step| {
        let point = cells::point(&run, &[&step.inputs[..], &step.outcomes].concat());
        run.step(&step.inputs).ok()?;
        let is_over = step.outcomes.is_empty() || run.observe(&step.outcomes).is_ok();
        let is_read = machine.harvest.is_none() || run.sync_energy(step.level as u64).is_ok();
        (is_over && is_read).then_some(point)
    });
    seen.collect()
}

/// That something with values from `first` to `last` is within a span. The level has no type.
fn claim(
    problem: &Problem,
    ty: Option<Type>,
    (low, high): Bounds,
    (first, last): Bounds,
) -> String {
    let show = |value| match ty {
        Some(ty) => problem.engine().signature().show(ty, value),
        None => problem.amount(value),
    };
    let (least, most) = (show(low), show(high));
    let list =
        |values: &mut dyn Iterator<Item = i64>| values.map(show).collect::<Vec<_>>().join(" or ");
    match ty {
        _ if low == high => least,
        Some(Type::Enum(_)) if high - low < MOST_VARIANTS => list(&mut (low..=high)),
        Some(Type::Enum(_)) if last - (high - low) < MOST_VARIANTS => {
            let others = list(&mut (0..low).chain(high + 1..=last));
            format!("anything but {others}")
        }
        Some(Type::Enum(_)) => format!("one of {least} to {most}, in the order declared"),
        _ if low == first => format!("at most {most}"),
        _ if high == last => format!("at least {least}"),
        _ => format!("{least} to {most}"),
    }
}
