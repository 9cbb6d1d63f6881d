//! Random devices with outcomes, given as tables and solved by brute force.

use std::array::from_fn;

use fastrand::Rng;
use joulesmith::sim::Simulator;
use joulesmith::{Options, Problem, Trace};
use joulesmith_ir::Run;

use super::read;
use crate::engines::assert_agree;

const STATES: usize = 3;

/// A value for each state, input, action and outcome.
type Table = [[[[i64; 3]; 3]; 2]; STATES];

/// A set of states and levels.
type Region = Vec<Vec<bool>>;

struct Device {
    capacity: usize,
    /// It is the same for all outcomes.
    when: Table,
    possible: Table,
    safe: Table,
    energy: Table,
    next: Table,
    goal: Table,
    fair: Table,
}

fn table(mut value: impl FnMut() -> i64) -> Table {
    from_fn(|_| from_fn(|_| from_fn(|_| from_fn(|_| value()))))
}

impl Device {
    fn random(rng: &mut Rng) -> Self {
        let mut often = |percent| table(|| (rng.u8(..100) < percent).into());
        let [mut when, mut possible, safe, goal, fair] = [92, 40, 97, 55, 65].map(&mut often);
        when.as_flattened_mut()
            .as_flattened_mut()
            .iter_mut()
            .for_each(|row| *row = [row[0]; 3]);
        possible
            .as_flattened_mut()
            .as_flattened_mut()
            .iter_mut()
            .for_each(|row| row[rng.usize(..3)] = 1);
        let (energy, next) = (
            table(|| rng.i64(-4..=6)),
            table(|| rng.i64(0..STATES as i64)),
        );
        Self {
            capacity: rng.usize(3..12),
            when,
            possible,
            safe,
            energy,
            next,
            goal,
            fair,
        }
    }

    fn spec(&self, rest: &str) -> String {
        let Self {
            capacity,
            when,
            possible,
            safe,
            energy,
            next,
            goal,
            fair,
        } = self;
        format!(
            "
energy: {{capacity: {capacity}}}
constants: {{WHEN: {when:?}, POSSIBLE: {possible:?}, SAFE: {safe:?}, ENERGY: {energy:?}, NEXT: {next:?}, GOAL: {goal:?}, FAIR: {fair:?}}}
inputs: {{i: 0..=1}}
outcomes: {{o: 0..=2}}
state: {{x: {{type: 0..=2, init: 0}}}}
actions:
  act:
    params: {{a: 0..=2}}
    when: WHEN[x][i][a][0] == 1
    energy: ENERGY[x][i][a][o]
    set:
      x: NEXT[x][i][a][o]
assume:
  - always: POSSIBLE[x][i][act.a][o] == 1
  - infinitely_often: FAIR[x][i][act.a][o] == 1
guarantee:
  - always: SAFE[x][i][act.a][o] == 1
  - infinitely_often: GOAL[x][i][act.a][o] == 1
{rest}"
        )
    }

    fn outcomes(&self, x: usize, i: usize, a: usize) -> impl Iterator<Item = usize> {
        (0..3).filter(move |&o| self.possible[x][i][a][o] == 1)
    }

    fn allows(&self, x: usize, i: usize, a: usize) -> bool {
        self.when[x][i][a][0] == 1 && self.outcomes(x, i, a).all(|o| self.safe[x][i][a][o] == 1)
    }

    /// Where every input has an action whose every outcome meets the goal and ends in `again`, or ends
    /// in `nearer`, or is unfair and ends in `waiting`.
    fn before(&self, [again, nearer, waiting]: [&Region; 3]) -> Region {
        let wins = |x: usize, level: usize, i: usize, a: usize| {
            self.allows(x, i, a)
                && self.outcomes(x, i, a).all(|o| {
                    let after = usize::try_from(level as i64 + self.energy[x][i][a][o]);
                    let ends_in = |region: &Region| {
                        after.is_ok_and(|it| {
                            region[self.next[x][i][a][o] as usize][it.min(self.capacity)]
                        })
                    };
                    self.goal[x][i][a][o] == 1 && ends_in(again)
                        || ends_in(nearer)
                        || self.fair[x][i][a][o] == 0 && ends_in(waiting)
                })
        };
        let row = |x| {
            (0..=self.capacity)
                .map(|level| (0..2).all(|i| (0..3).any(|a| wins(x, level, i, a))))
                .collect()
        };
        (0..STATES).map(row).collect()
    }

    fn credit(&self) -> Option<u64> {
        let fixed_point = |start: bool, step: &dyn Fn(&Region) -> Region| {
            let first = vec![vec![start; self.capacity + 1]; STATES];
            std::iter::successors(Some(first), |it| Some(step(it)).filter(|next| next != it))
                .last()
                .unwrap()
        };
        let won = fixed_point(true, &|again| {
            fixed_point(false, &|nearer| {
                fixed_point(true, &|waiting| self.before([again, nearer, waiting]))
            })
        });
        won[0]
            .iter()
            .position(|&wins| wins)
            .map(|level| level as u64)
    }

    /// Checks that `trace` is a run of the device.
    fn assert_runs(&self, trace: &Trace) {
        let mut x = 0;
        for step in trace.steps() {
            let i = step.inputs[0] as usize;
            let Some(choice) = &step.choice else {
                return assert!((0..3).all(|a| !self.allows(x, i, a)));
            };
            let (a, o) = (choice.args[0] as usize, step.outcomes[0] as usize);
            assert!(self.allows(x, i, a) && self.possible[x][i][a][o] == 1);
            assert_eq!(
                (step.state[0], step.energy),
                (x as i64, self.energy[x][i][a][o])
            );
            x = self.next[x][i][a][o] as usize;
        }
    }

    /// Makes random wishes, and checks each step against the tables.
    fn assert_shields(&self, problem: &Problem, rng: &mut Rng) {
        let synthesis = problem
            .synthesize_with(&Options::new().shield(true))
            .unwrap();
        let mut run = Run::new(synthesis.machine());
        for _ in 0..200 {
            let (x, level, i) = (run.values()[0] as usize, run.level() as i64, rng.usize(..2));
            let wish = problem.engine().signature().choice(&[0, rng.i64(0..3)]);
            let a = run
                .step_with(&[i as i64], wish.as_ref())
                .unwrap()
                .choice
                .args[0] as usize;
            assert!(
                self.allows(x, i, a)
                    && self
                        .outcomes(x, i, a)
                        .all(|o| level + self.energy[x][i][a][o] >= 0)
            );
            let mut o = rng.usize(..3);
            while run.observe(&[o as i64]).is_err() {
                assert_eq!(self.possible[x][i][a][o], 0);
                o = (o + 1) % 3;
            }
            assert_eq!(self.possible[x][i][a][o], 1);
            assert_eq!(
                run.level() as i64,
                (level + self.energy[x][i][a][o]).min(self.capacity as i64)
            );
        }
    }
}

#[test]
fn verdicts_controllers_and_explanations_agree_with_brute_force() {
    let (mut won, mut needy) = (0, 0);
    for seed in 0..240 {
        let mut rng = Rng::with_seed(seed);
        let device = Device::random(&mut rng);
        let preferences = [
            "",
            "patience: 0",
            "patience: 2",
            "patience: 3\nreward: {r: o - act.a + i}\ntypical: {o: {0: 50%}}",
        ];
        let spec = device.spec(preferences[seed as usize % 4]);
        assert_eq!(
            assert_agree(&spec, seed % 3 == 0),
            device.credit().is_some()
        );
        let simulator = Simulator::new(read(&spec));
        let (problem, credit) = (simulator.problem(), device.credit());
        assert_eq!(problem.solve().unwrap().initial_credit(), credit, "{spec}");
        if let Some(explanation) = problem.explain().unwrap() {
            device.assert_runs(&explanation.trace);
            continue;
        }
        let synthesis = problem
            .synthesize()
            .unwrap_or_else(|error| panic!("{spec}\n{error}"));
        assert_eq!(Some(synthesis.initial_credit()), credit);
        simulator.exhaustive(synthesis.controller()).unwrap();
        device.assert_runs(
            simulator
                .random(synthesis.controller(), seed, 40)
                .unwrap()
                .trace(),
        );
        device.assert_shields(problem, &mut rng);
        (won, needy) = (won + 1, needy + usize::from(credit > Some(0)));
    }
    assert!(
        (60..200).contains(&won) && needy >= 20,
        "{won} won, {needy} of them from above 0"
    );
}
