//! Random devices that must save up for their rewards, against the exact optimum.

use joulesmith::Problem;
use joulesmith::sim::Simulator;
use joulesmith_ir::{Position, Transitions};

use super::decisions::{END, Move, best_average};
use super::{Safety, all_inputs};

#[derive(Debug)]
struct Device {
    capacity: Option<i64>,
    /// For each hour of a clock, the income without sun and with it.
    income: Vec<[i64; 2]>,
    /// Of the three actions that pay. The second needs a visitor, and the third can fail.
    costs: [i64; 3],
    pays: [i64; 3],
    /// The percentages of sun, of a visitor and of success.
    chances: [i64; 3],
    /// Whether the first action must be followed by the second or the third before it pays again.
    has_buffer: bool,
    /// What each step costs of the reward, and what it costs more below a level.
    rent: i64,
    low: (i64, i64),
    is_live: bool,
}

impl Device {
    /// One with at most about so many `states`.
    fn random(seed: u64, states: i64) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut pick = |all: &[i64]| all[random.usize(..all.len())];
        loop {
            let (hours, unit) = (pick(&[1, 1, 2, 5, 24]), pick(&[1, 1, 1, 3, 20]));
            let (is_steady, drain) = (pick(&[0, 0, 1]) == 1, pick(&[0, 0, 1]).min(hours / 2));
            let mut income = Vec::from_iter((0..hours).map(|hour| {
                let dull = if hour < hours / 2 {
                    -drain
                } else {
                    pick(&[0, unit]).max(2 * drain)
                };
                [
                    dull,
                    if is_steady {
                        dull
                    } else {
                        dull + pick(&[1, unit])
                    },
                ]
            }));
            let chances = [
                pick(&[5, 50, 90]),
                pick(&[1, 10, 50, 100]),
                pick(&[30, 80, 100]),
            ];
            income[hours as usize - 1][1] += 1;
            income[hours as usize - 1][0] += i64::from(is_steady);
            let day: i64 = (income
                .iter()
                .map(|[dull, sunny]| dull * 100 + (sunny - dull) * chances[0]))
            .sum();
            let dearest = (day * pick(&[10, 100, 165, 400, 700, 1000]) / hours / 100).max(3);
            let costs =
                [0; 3].map(|_| (dearest * pick(&[0, 1, 13, 37, 71, 100, 100]) / 100).max(1));
            // Each pays about as much for a unit as the others, so that they compete.
            let rate = pick(&[0, 1, 10]);
            let pays = costs.map(|cost| 1 + cost * rate * pick(&[7, 10, 11, 15, 30]) / 10);
            let room = pick(&[100, 110, 190, 250, 700, 5000, 0]);
            let device = Self {
                capacity: (room > 0)
                    .then(|| dearest * room / 100 + drain * hours + pick(&[0, 1, 7])),
                income,
                costs,
                pays,
                chances,
                has_buffer: pick(&[0, 0, 1]) == 1,
                rent: pick(&[0, 0, 0, 1, 50]),
                low: (
                    dearest * pick(&[10, 60]) / 100,
                    if room > 0 { pick(&[0, 0, 1, 5]) } else { 0 },
                ),
                is_live: pick(&[0, 0, 1]) == 1,
            };
            if device.levels() * hours * (1 + i64::from(device.has_buffer)) <= states {
                return device;
            }
        }
    }

    /// With no capacity, so many that more would add next to nothing.
    fn levels(&self) -> i64 {
        let ample = 100 * self.costs.iter().max().unwrap() + 100 * self.income.len() as i64;
        self.capacity.unwrap_or(ample)
    }

    fn spec(&self) -> String {
        let Self {
            income,
            costs,
            pays,
            chances,
            has_buffer,
            rent,
            low,
            ..
        } = self;
        let mut spec = format!(
            "
constants: {{INCOME: {income:?}, COST: {costs:?}, PAY: {pays:?}}}
inputs: {{sun: bool, visitor: bool}}
outcomes: {{sent: bool}}
state: {{hour: {{type: 0..={last}, init: 0}}, full: {{type: bool, init: false}}}}
every_step:
  energy: if sun then INCOME[hour][1] else INCOME[hour][0]
  set: {{hour: (hour + 1) % {hours}}}
actions:
  sleep:
  sample: {{when: not full, energy: '-COST[0]', set: {{full: {has_buffer}}}}}
  film: {{when: visitor, energy: '-COST[1]', set: {{full: false}}}}
  send: {{energy: 'if sent then -COST[2] else -(COST[2] / 2)', set: {{full: false}}}}
typical: {{sun: {}%, visitor: {}%, sent: {}%}}
reward:
  pay: if sample then PAY[0] else if film then PAY[1] else if send and sent then PAY[2] else 0
  rent: -{rent}
",
            chances[0],
            chances[1],
            chances[2],
            last = income.len() - 1,
            hours = income.len(),
        );
        if low.1 > 0 {
            spec += &format!(
                "  low: if energy.level < {} then -{} else 0\n",
                low.0, low.1
            );
        }
        if let Some(capacity) = self.capacity {
            spec += &format!("energy: {{capacity: {capacity}}}\n");
        }
        if self.is_live {
            // The optimum puts a guarantee off for ever, so only a patient controller comes near it.
            spec += "assume: [{infinitely_often: sun and hour == LAST}]
guarantee: [{infinitely_often: send}]
patience: 200000";
        }
        spec.replace("LAST", &(income.len() - 1).to_string())
    }

    fn optimum(&self, problem: &Problem, initial: u64) -> f64 {
        let (engine, all) = (&*problem.whole_game(), all_inputs(problem));
        let safety = Safety::new(engine, problem.capacity(), self.levels() as u64);
        let chance = |of: usize, value: i64| {
            (100 - self.chances[of] + value * (2 * self.chances[of] - 100)) as f64 / 100.0
        };
        let turns = |&(level, at): &(u64, u32)| {
            let turn = |inputs: &Vec<i64>| {
                let mut steps = engine.steps(Position(at), inputs).unwrap();
                steps.dedup_by(|a, b| a.choice == b.choice);
                let moves = steps.iter().filter_map(|step| {
                    let outcome = |sent: i64| {
                        let inputs = [inputs[0], inputs[1], sent];
                        let step = engine.step(Position(at), &inputs, &step.choice).unwrap()?;
                        let pays = [0, self.pays[0], self.pays[1], self.pays[2] * sent];
                        let low = self.low.1 * i64::from((level as i64) < self.low.0);
                        let reward = pays[step.choice.action.index()] - self.rent - low;
                        let next = (safety.after(level, &step)?, step.next.0);
                        Some((chance(2, sent), reward as f64, next))
                    };
                    (0..2).map(outcome).collect::<Option<Move<_>>>()
                });
                (chance(0, inputs[0]) * chance(1, inputs[1]), moves.collect())
            };
            all.iter()
                .filter(|inputs| inputs.get(2) != Some(&1))
                .map(turn)
                .collect()
        };
        best_average((initial, engine.start().0), turns)
    }
}

/// Holds the controller and the best possible reward of the device of this `seed` to within 3%.
fn compare(seed: u64, states: i64, steps: usize) {
    let device = Device::random(seed, states);
    let spec = device.spec();
    let simulator = Simulator::new(Problem::from_yaml(&spec).unwrap()).summary_only(true);
    let synthesis = simulator.problem().synthesize().unwrap();
    let optimum = device.optimum(simulator.problem(), synthesis.initial_credit());
    let run = simulator.random(synthesis.controller(), seed, steps);
    let run = simulator.with_best(run.unwrap()).unwrap();
    // Pay and rent can nearly cancel, and a run's luck is in proportion to each.
    let size: f64 = (run
        .rewards()
        .iter()
        .map(|term| term.average().unwrap().abs()))
    .sum();
    // The battery starts low, which shows where the optimum is 0.
    let warm_up = device.low.1 as f64 * 2000.0;
    let (best, at_most) = (
        run.best_reward().unwrap(),
        run.best_reward_at_most().unwrap(),
    );
    let is_near = |figure: f64| (figure - optimum).abs() <= 0.03 * optimum.abs() + END * warm_up;
    let is_right = is_near(best)
        && is_near(at_most)
        && at_most >= optimum - 1e-3 * optimum.abs() - 1e-6
        && (run.average_reward().unwrap() - optimum).abs() <= 0.03 * size + warm_up / steps as f64
        && (device.capacity.is_none() || run.is_best_proven());
    assert!(
        is_right,
        "seed {seed}: the optimum is {optimum}\n{run}{spec}"
    );
}

#[test]
fn controllers_and_the_best_possible_are_near_the_optimum() {
    (0..16).for_each(|seed| compare(seed, 3000, 100_000));
}
