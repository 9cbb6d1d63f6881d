//! Every claim of an explanation is confirmed by editing the spec and solving it again.

use joulesmith::explain::{Cause, Ending, Explanation, Goal};
use joulesmith::{Capacity, EngineKind, Loader, Problem};
use joulesmith_tests::{cases, examples, text};
use serde_yaml::Value;

/// A spec and the battery that it is tried with.
#[derive(Clone, Debug)]
struct Trial {
    spec: Value,
    capacity: Capacity,
    initial: Option<u64>,
}

impl Trial {
    fn new(spec: &str) -> Self {
        let problem = Problem::from_yaml(spec).unwrap();
        let mut spec: Value = serde_yaml::from_str(spec).unwrap();
        spec.as_mapping_mut().unwrap().remove("energy");
        Self {
            spec,
            capacity: problem.capacity(),
            initial: problem.initial(),
        }
    }

    fn with(&self, capacity: Capacity, initial: Option<u64>) -> Self {
        Self {
            spec: self.spec.clone(),
            capacity,
            initial,
        }
    }

    fn load(&self, engine: EngineKind) -> Problem {
        let loader = Loader::new().engine(engine).capacity(self.capacity);
        let loader = self.initial.into_iter().fold(loader, Loader::initial);
        loader
            .parse("spec.yaml", &serde_yaml::to_string(&self.spec).unwrap())
            .unwrap()
    }

    fn wins(&self) -> bool {
        self.load(EngineKind::Explicit)
            .solve()
            .unwrap()
            .is_realizable()
    }

    fn wins_with_free_energy(&self) -> bool {
        let problem = self.load(EngineKind::Explicit);
        let free =
            joulesmith_games::solve(&problem.game().with_weights(|_| 0), Capacity::Unbounded);
        free.unwrap().credit(problem.start()).is_some()
    }

    fn keeping<'a>(&self, goals: impl Iterator<Item = &'a Goal>) -> Self {
        let assumed = self.spec["assume"].as_sequence().map_or(0, Vec::len);
        let mut trial = self.clone();
        trial.spec["guarantee"] = goals
            .map(|goal| self.spec["guarantee"][goal.index - assumed].clone())
            .collect();
        trial
    }

    fn confirm(&self) -> Cause {
        let cause = self.confirm_by(EngineKind::Explicit);
        if self.capacity != Capacity::Unbounded && self.spec.get("game").is_none() {
            assert_eq!(self.confirm_by(EngineKind::Symbolic), cause, "{self:?}");
        }
        cause
    }

    fn confirm_by(&self, engine: EngineKind) -> Cause {
        let problem = self.load(engine);
        let explanation = problem.explain().unwrap().expect("it is unrealizable");
        self.confirm_cause(&explanation);
        self.confirm_conflict(&explanation.conflict, Self::wins, &explanation);
        self.confirm_conflict(
            &explanation.conflict_with_free_energy,
            Self::wins_with_free_energy,
            &explanation,
        );
        confirm_trace(&problem, &explanation);
        explanation.cause
    }

    fn confirm_cause(&self, explanation: &Explanation) {
        let confirmed = match explanation.cause {
            Cause::InitialTooLow { needed, .. } => {
                self.with(self.capacity, Some(needed)).wins()
                    && !self.with(self.capacity, Some(needed - 1)).wins()
            }
            Cause::CapacityTooSmall {
                needed,
                initial_credit,
                ..
            } => {
                let initial = self.initial.filter(|&initial| initial >= initial_credit);
                self.with(Capacity::Bounded(needed), Some(initial_credit))
                    .wins()
                    && !self.with(Capacity::Bounded(needed - 1), initial).wins()
            }
            Cause::Drain => {
                self.wins_with_free_energy() && !self.with(Capacity::Unbounded, None).wins()
            }
            _ => !self.wins_with_free_energy(),
        };
        assert!(confirmed, "{explanation}");
    }

    fn confirm_conflict(
        &self,
        conflict: &Option<Vec<Goal>>,
        wins: fn(&Self) -> bool,
        explanation: &Explanation,
    ) {
        let Some(conflict) = conflict else { return };
        assert!(!wins(&self.keeping(conflict.iter())), "{explanation}");
        for dropped in conflict {
            assert!(
                wins(&self.keeping(conflict.iter().filter(|&goal| goal != dropped))),
                "{explanation}"
            );
        }
    }
}

/// Replays the losing run on the model, and sees that it ends as is claimed.
fn confirm_trace(problem: &Problem, explanation: &Explanation) {
    let (engine, steps) = (problem.engine(), explanation.trace.steps());
    let mut positions = vec![engine.start()];
    for step in steps {
        let here = *positions.last().unwrap();
        assert!(
            engine.values(here).starts_with(&step.state),
            "{explanation}"
        );
        let moves = engine
            .steps(here, &step.inputs)
            .expect("the inputs keep the assumptions");
        match &step.choice {
            None => assert!(
                moves.is_empty() && explanation.ending == Ending::Stuck,
                "{explanation}"
            ),
            Some(choice) => {
                let taken = moves
                    .iter()
                    .find(|taken| taken.choice == *choice)
                    .expect("the action is allowed");
                assert_eq!(taken.energy, step.energy);
                positions.push(taken.next);
            }
        }
    }
    let gain = |from: usize| {
        steps[from..]
            .iter()
            .map(|step| i128::from(step.energy))
            .sum::<i128>()
    };
    let closes = |from: usize| positions.last() == Some(&positions[from]);
    let confirmed = match explanation.ending {
        Ending::Flat => explanation.trace.level() < 0,
        Ending::Stuck => steps.last().is_some_and(|step| step.choice.is_none()),
        Ending::Drains { from, loss, .. } => {
            closes(from) && loss > 0 && gain(from) == -(loss as i128)
        }
        Ending::Starves { from, .. } => closes(from) && explanation.cause != Cause::Drain,
        _ => false,
    };
    assert!(confirmed, "{explanation}");
}

#[test]
fn every_unrealizable_model_is_explained() {
    let mut causes = Vec::new();
    for (index, case) in cases("models").into_iter().enumerate() {
        let trial = Trial::new(case["spec"].as_str().unwrap());
        match case["initial_credit"].as_u64() {
            None => causes.push(trial.confirm()),
            // A sample of the realizable ones is made to start too empty.
            Some(credit) if credit == 0 || !index.is_multiple_of(8) => {}
            Some(credit) => causes.push(trial.with(trial.capacity, Some(credit - 1)).confirm()),
        }
    }
    let kinds: std::collections::HashSet<_> = causes.iter().map(std::mem::discriminant).collect();
    assert!(kinds.len() >= 3, "{causes:?}");
}

#[test]
fn goals_that_conflict_are_picked_out() {
    let spec = "inputs: {call: bool}\nactions: {rest: {energy: 1}, ring: {energy: -1}}\nguarantee:\n\
        - {name: answers, whenever: call, eventually: ring}\n\
        - {name: rests, infinitely_often: rest}\n\
        - {name: settles, eventually_always: not ring}";
    assert_eq!(Trial::new(spec).confirm(), Cause::Goals);
    let problem = Problem::from_yaml(spec).unwrap();
    let conflict = problem
        .explain()
        .unwrap()
        .unwrap()
        .conflict_with_free_energy
        .unwrap();
    assert_eq!(
        conflict.iter().map(|goal| &*goal.name).collect::<Vec<_>>(),
        ["answers", "settles"]
    );
}

#[test]
fn every_unrealizable_graph_is_explained() {
    for case in cases("graphs") {
        let trial = Trial::new(case["spec"].as_str().unwrap());
        for trial in [
            trial.with(Capacity::Bounded(case["capacity"].as_u64().unwrap()), None),
            trial,
        ] {
            if !trial.wins() {
                trial.confirm();
            }
        }
    }
}

#[test]
fn the_examples_are_explained_one_below_their_least_capacity() {
    for example in examples() {
        // Without its guarantee the cubesat's `cold` would leave its type.
        let spec = std::fs::read_to_string(&example.path).unwrap();
        let trial = Trial::new(&spec.replace("cold + 1", "min(cold + 1, 2)"));
        let cause = trial
            .with(Capacity::Bounded(example.least_capacity - 1), None)
            .confirm();
        assert!(
            matches!(cause, Cause::CapacityTooSmall { needed, .. } if needed == example.least_capacity)
        );
    }
}

#[test]
fn a_liveness_assumption_that_energy_relies_on_is_mended_by_the_advice() {
    let promise = "always: cloudy_run == MAX_CLOUDY -> not cloudy";
    let weakened =
        text("examples/sensor_node.yaml").replace(promise, "infinitely_often: not cloudy");
    let weakened: String = weakened
        .split_inclusive('\n')
        .filter(|line| !line.contains("cloudy_run"))
        .collect();
    let problem = Problem::from_yaml(&weakened).unwrap();
    let explanation = problem.explain().unwrap().unwrap();
    assert_eq!(Trial::new(&weakened).confirm(), Cause::Drain);
    let [deadline] = &explanation.deadlines[..] else {
        panic!("{explanation}")
    };
    assert_eq!(deadline.assumption.name, "clouds pass");

    let mended = |within: u32| {
        let goal = format!(
            "whenever: {}\n    eventually: {}\n    within: {within}",
            deadline.whenever, deadline.eventually
        );
        Trial::new(&weakened.replace("infinitely_often: not cloudy", &goal)).wins()
    };
    assert!(mended(deadline.within) && !mended(deadline.within + 1));
    let refusal = problem.synthesize().unwrap_err().to_string();
    assert!(
        refusal.contains(&format!("within: {} h", 2 * deadline.within)),
        "{refusal}"
    );
}

fn explained<T>(spec: &str, read: impl FnOnce(&Explanation) -> T) -> T {
    read(
        &Problem::from_yaml(spec)
            .unwrap()
            .explain()
            .unwrap()
            .unwrap(),
    )
}

fn length(spec: &str) -> (usize, Ending) {
    explained(spec, |it| (it.trace.steps().len(), it.ending))
}

#[test]
fn the_best_try_lasts_longest_in_whichever_order_the_actions_stand() {
    let both = |first: &str, second: &str, rest: &str| {
        [(first, second), (second, first)].map(|(a, b)| format!("{rest}\nactions:\n  {a}\n  {b}"))
    };
    let wear =
        "state: {wear: {type: 0..=9, init: 0}}\nguarantee: [infinitely_often: walk or sprint]";
    let sprint = "sprint: {when: wear <= 4, set: {wear: wear + 5}}";
    for spec in both(
        sprint,
        "walk: {when: wear < 9, set: {wear: wear + 1}}",
        wear,
    ) {
        assert_eq!(length(&spec), (10, Ending::Stuck));
    }
    // The dear way takes less in all, but the cheap one goes flat later.
    let far = "energy: {capacity: 20, initial: 4}\nstate: {at: {type: 0..=9, init: 0}}";
    let step = "step: {energy: if at < 9 then -1 else 0, set: {at: 'min(at + 1, 9)'}}";
    for spec in both("leap: {when: at == 0, energy: -5, set: {at: 9}}", step, far) {
        assert_eq!(length(&spec), (5, Ending::Flat));
    }
    // A free step leads to a loop that loses more.
    let lanes = "state: {lane: {type: 0..=2, init: 0}}\nevery_step: {energy: -lane * lane}";
    let slow = "slow: {when: lane != 2, energy: if lane == 0 then -3 else 0, set: {lane: 1}}";
    for spec in both("fast: {when: lane != 1, set: {lane: 2}}", slow, lanes) {
        assert!(matches!(length(&spec).1, Ending::Drains { loss: 1, .. }));
    }
    let sends = "guarantee: [infinitely_often: loud or soft]";
    for spec in both("loud: {energy: -9}\n  rest:", "soft: {energy: -2}", sends) {
        assert!(matches!(length(&spec).1, Ending::Drains { loss: 2, .. }));
    }
}

#[test]
fn a_run_that_goes_flat_whatever_is_done_ends_on_the_cheapest_action() {
    let spec = "energy: {capacity: 2}\ninputs: {ask: bool}\nstate: {night: {type: bool, init: true}}\n\
        every_step: {energy: if night then -3 else 9, set: {night: not night}}\n\
        actions: {serve: {energy: -2}, wait: {}}\nguarantee: [{whenever: ask, eventually: serve}]";
    let energies = explained(spec, |it| {
        Vec::from_iter(it.trace.steps().iter().map(|step| step.energy))
    });
    assert_eq!(energies, [-3]);
}

#[test]
fn a_dead_end_says_what_rules_out_each_action() {
    let glider = "
inputs: {gust: bool}
state:
  height: {type: 0..=3, init: 0}
actions:
  climb: {when: height < 3, set: {height: height + 1}}
  sink: {when: height > 0 and not gust, set: {height: height - 1}}";
    let shown = explained(glider, |it| it.to_string());
    let end = "At step 4 no action is allowed.\n  `climb`: `height < 3` is false\n  `sink`: `not gust` is false";
    assert!(shown.ends_with(end) && !shown.contains("weaken"), "{shown}");

    let heater = "
actions:
  heat: {params: {power: 1..=4}, when: power > 3}
  rest:
guarantee:
  - {name: stay cool, always: not heat}
  - {name: keep busy, always: not rest}";
    let obstacles = explained(heater, |it| {
        Vec::from_iter(it.obstacles.iter().map(ToString::to_string))
    });
    let expected = [
        "`heat(power=1)` and 2 more: `power > 3` is false",
        "`heat(power=4)`: it would break \"stay cool\"",
        "`rest`: it would break \"keep busy\"",
    ];
    assert_eq!(obstacles, expected);
}
