//! A slow explorer that follows the language's definition word for word: it tries every value of
//! every input, and keeps the age of every open trigger.

use std::collections::{BTreeSet, HashSet};

use joulesmith_games::StateId;
use joulesmith_ir::{
    ActionId, Breach, Case, Choice, Expr, Field, GoalId, GoalKind, Listing, Model, Scope, Side,
    System,
};

use crate::explore::ModelListing;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct State {
    variables: Vec<i64>,
    /// For each goal, how many steps ago its unanswered triggers held.
    ages: Vec<BTreeSet<u32>>,
}

/// Words that the error's message must hold.
type Fault = String;

type Steps = Result<Vec<(Choice, i64, State)>, GoalId>;

/// All values of the fields.
pub(super) fn assignments(model: &Model, fields: &[Field]) -> Vec<Vec<i64>> {
    fields.iter().fold(vec![Vec::new()], |lists, field| {
        let values = || model.signature.range(field.ty);
        (lists.iter())
            .flat_map(|list| values().map(move |value| [&list[..], &[value]].concat()))
            .collect()
    })
}

fn start(model: &Model) -> State {
    State {
        variables: model
            .signature
            .variables
            .iter()
            .map(|variable| variable.init)
            .collect(),
        ages: vec![BTreeSet::new(); model.goals.len()],
    }
}

/// The first safety goal of a side that the step breaks.
fn broken(
    model: &Model,
    side: Side,
    state: &State,
    scope: &Scope,
) -> Result<Option<GoalId>, Fault> {
    for (index, goal) in model.goals.iter().enumerate() {
        let kept = match &goal.kind {
            _ if model.signature.goals[index].side != side => true,
            GoalKind::Always(wanted) => eval(scope, wanted)? != 0,
            GoalKind::Response {
                trigger,
                response,
                within: Some(steps),
            } => {
                let early = side == Side::Assume && *steps > 0;
                let triggered = !early && eval(scope, trigger)? != 0;
                let due = state.ages[index].contains(steps) || triggered && *steps == 0;
                eval(scope, response)? != 0 || !due
            }
            _ => true,
        };
        if !kept {
            return Ok(Some(GoalId(index as u32)));
        }
    }
    Ok(None)
}

fn eval(scope: &Scope, expr: &Expr) -> Result<i64, Fault> {
    scope.eval(expr).map_err(|error| error.fault.to_string())
}

/// The energy and next state of an allowed action.
fn finish(
    model: &Model,
    state: &State,
    scope: &Scope,
    action: usize,
) -> Result<(i64, State), Fault> {
    let mut next = state.clone();
    for (goal, ages) in model.goals.iter().zip(&mut next.ages) {
        let (trigger, wanted) = goal.kind.parts();
        let triggered = trigger.map_or(Ok(0), |trigger| eval(scope, trigger))? != 0;
        let met = eval(scope, wanted)? != 0;
        if let GoalKind::Response {
            within: Some(_), ..
        } = goal.kind
        {
            ages.extend(triggered.then_some(0));
            *ages = ages.iter().filter(|_| !met).map(|age| age + 1).collect();
        }
    }
    let (shared, own) = (&model.every_step, &model.rules[action].effect);
    let mut energy = 0_i64;
    for expr in shared.energy.iter().chain(&own.energy) {
        energy = energy.checked_add(eval(scope, expr)?).ok_or("64 bits")?;
    }
    let kept =
        (shared.set.iter()).filter(|(target, _)| own.set.iter().all(|(other, _)| other != target));
    for (id, expr) in kept.chain(&own.set) {
        let (variable, value) = (&model.signature.variables[id.index()], eval(scope, expr)?);
        if !model.signature.range(variable.ty).contains(&value) {
            return Err(format!("sets `{}` to {value}", variable.name));
        }
        next.variables[id.index()] = value;
    }
    Ok((energy, next))
}

fn steps(model: &Model, state: &State, inputs: &[i64]) -> Result<Steps, Fault> {
    let scope = Scope {
        definitions: &model.definitions,
        variables: &state.variables,
        inputs,
        choice: None,
        level: 0,
    };
    if let Some(goal) = broken(model, Side::Assume, state, &scope)? {
        return Ok(Err(goal));
    }
    let mut steps = Vec::new();
    for (index, action) in model.signature.actions.iter().enumerate() {
        for args in assignments(model, &action.params) {
            let choice = Choice {
                outputs: Vec::new(),
                action: ActionId(index as u32),
                args,
            };
            let scope = Scope {
                choice: Some(&choice),
                level: 0,
                ..scope
            };
            let when = model.rules[index].when.as_ref();
            if when.map_or(Ok(1), |when| eval(&scope, when))? != 0
                && broken(model, Side::Guarantee, state, &scope)?.is_none()
            {
                let (energy, next) = finish(model, state, &scope, index)?;
                steps.push((choice, energy, next));
            }
        }
    }
    Ok(Ok(steps))
}

/// The length of the shortest faulty runs, and their faults.
pub(super) fn first_faults(model: &Model) -> Option<(usize, Vec<Fault>)> {
    let all_inputs = assignments(model, &model.signature.inputs);
    let mut layer = vec![start(model)];
    let mut seen: HashSet<_> = layer.iter().cloned().collect();
    for length in 1.. {
        let mut faults = Vec::new();
        for state in std::mem::take(&mut layer) {
            let mut possible = false;
            for inputs in &all_inputs {
                let steps = steps(model, &state, inputs);
                possible |= !matches!(steps, Ok(Err(_)));
                faults.extend(steps.clone().err());
                let next = steps.into_iter().flatten().flatten().map(|step| step.2);
                layer.extend(next.filter(|next| seen.insert(next.clone())));
            }
            faults.extend((!possible).then(|| "allows no input".to_owned()));
        }
        if !faults.is_empty() {
            return Some((length, faults));
        }
        if layer.is_empty() {
            break;
        }
    }
    None
}

/// Walks both explorers in step through all that is reachable, and asserts that they agree.
pub(super) fn compare(model: &Model, listing: &ModelListing) {
    let all_inputs = assignments(model, &model.signature.inputs);
    let (game, system) = (listing.game(), listing.system().unwrap());
    let mut queue = vec![(start(model), listing.start())];
    let mut seen: HashSet<_> = queue.iter().cloned().collect();
    let mut allowed = vec![false; model.rules.len()];
    while let Some((state, position)) = queue.pop() {
        let (values, cases) = (listing.values(position), listing.cases(position));
        assert!(values.starts_with(&state.variables));
        let edges: BTreeSet<_> = cases.iter().filter_map(|case| case.edge).collect();
        assert!(game.edges(position).eq(edges));
        for inputs in &all_inputs {
            let holding: Vec<_> = (cases.iter())
                .filter(|case| joulesmith_ir::holds(&case.inputs, inputs))
                .collect();
            let (expected, moves) = (
                steps(model, &state, inputs).unwrap(),
                listing.moves(position, inputs),
            );
            assert_eq!(
                breach(system, &values, inputs),
                expected.as_ref().err().copied()
            );
            let expected = match expected {
                Ok(expected) => expected,
                Err(goal) => {
                    assert_eq!((moves, holding.len()), (Err(Breach::Assumption(goal)), 0));
                    continue;
                }
            };
            let moves = moves.unwrap();
            assert_eq!((moves.len(), holding.len()), (expected.len(), 1));
            let point: Vec<_> = inputs.iter().map(|&value| (value, value)).collect();
            let part = Case {
                inputs: point,
                edge: holding[0].edge,
            };
            assert_eq!(listing.cases_within(position, &part.inputs), [part]);
            let turn = game.target(holding[0].edge.unwrap());
            let edges: BTreeSet<_> = moves.iter().filter_map(|step| step.edge).collect();
            assert!(game.edges(turn).eq(edges) || moves.is_empty() && is_lost(listing, turn));
            for (found, (choice, energy, next)) in moves.into_iter().zip(expected) {
                assert_eq!((&found.choice, found.energy), (&choice, energy));
                let followed = follow(system, &values, inputs, &choice);
                assert_eq!(followed, (energy, listing.values(found.next)));
                allowed[choice.action.index()] = true;
                if seen.insert((next.clone(), found.next)) {
                    queue.push((next, found.next));
                }
            }
        }
    }
    let valuations: HashSet<_> = seen.iter().map(|pair| listing.values(pair.1)).collect();
    assert_eq!(valuations.len(), listing.position_count());
    for (action, allowed) in model.signature.actions.iter().zip(allowed) {
        let message = format!("`{}` is never allowed", action.name);
        assert_eq!(
            listing
                .warnings()
                .iter()
                .all(|warning| warning.message != message),
            allowed
        );
    }
}

fn is_lost(listing: &ModelListing, turn: StateId) -> bool {
    let game = listing.game();
    game.priority(turn).0 % 2 == 1 && game.edges(turn).all(|edge| game.target(edge) == turn)
}

fn run(
    system: &System,
    values: &[i64],
    inputs: &[i64],
    choice: Option<&Choice>,
    expr: &Expr,
) -> i64 {
    let scope = Scope {
        definitions: &system.definitions,
        variables: values,
        inputs,
        choice,
        level: 0,
    };
    scope.eval(expr).unwrap()
}

fn breach(system: &System, values: &[i64], inputs: &[i64]) -> Option<GoalId> {
    system
        .restrictions()
        .find(|check| run(system, values, inputs, None, &check.expr) == 0)
        .map(|check| check.goal)
}

/// A step's energy and next values, by the formulas that generated code follows.
fn follow(system: &System, values: &[i64], inputs: &[i64], choice: &Choice) -> (i64, Vec<i64>) {
    let value = |expr| run(system, values, inputs, Some(choice), expr);
    let (shared, own) = (
        &system.every_step,
        &system.rules[choice.action.index()].effect,
    );
    let next = values.iter().enumerate().map(|(index, &old)| {
        let entry = own
            .set
            .iter()
            .chain(&shared.set)
            .find(|entry| entry.0.index() == index);
        entry.map_or(old, |entry| value(&entry.1))
    });
    (
        shared.energy.iter().chain(&own.energy).map(value).sum(),
        next.collect(),
    )
}
