//! Outputs against one action for each combination of their values.

use fastrand::Rng;
use joulesmith::sim::Simulator;

use super::{assert_alike, read};

/// A condition in which `A`, `B` and `N` stand for the outputs.
fn condition(rng: &mut Rng, depth: u32) -> String {
    let atoms = ["A", "B", "N > 0", "N == x", "sun", "x == 1", "not A"];
    match depth {
        0 => atoms[rng.usize(..atoms.len())].into(),
        _ => format!(
            "({} {} {})",
            condition(rng, depth - 1),
            ["and", "or", "->"][rng.usize(..3)],
            condition(rng, depth - 1)
        ),
    }
}

#[test]
fn outputs_are_like_an_action_for_each_combination() {
    for seed in 0..60 {
        let mut rng = Rng::with_seed(seed);
        let [when, gain, safe, live] = [1, 1, 2, 1].map(|depth| condition(&mut rng, depth));
        let with =
            |text: &str, [a, b, n]: [&str; 3]| text.replace('A', a).replace('B', b).replace('N', n);
        let common = format!(
            "
energy: {{capacity: {}}}
inputs: {{sun: bool}}
state: {{x: {{type: 0..=2, init: 0}}}}
every_step:
  energy: (if {gain} then 2 else -1) - N
  set: {{x: (x + N) % 3}}
guarantee:
  - always: {safe}
  - infinitely_often: {live}
",
            rng.u8(2..9)
        );
        let (own, names) = (
            ["lamp[0]", "lamp[1]", "fan"],
            if seed % 2 == 0 {
                &["rest", "work"][..]
            } else {
                &["rest"]
            },
        );
        let mut short = with(&common, own) + "outputs:\n  lamp: bool[2]\n  fan: 0..=2\n";
        if names.len() > 1 {
            short += &format!(
                "actions:\n  rest:\n  work:\n    energy: 1\n    when: {}",
                with(&when, own)
            );
        }
        let (mut plain, mut picked) = (
            with(&common, ["first", "second", "speed"]) + "actions:\n",
            [(); 3].map(|()| Vec::new()),
        );
        for name in names {
            for code in 0..12 {
                let (values, action) =
                    ([code / 6, code / 3 % 2, code % 3], format!("{name}{code}"));
                plain += &format!("  {action}:\n");
                if *name == "work" {
                    let when = with(
                        &when,
                        [
                            &(values[0] == 1).to_string(),
                            &(values[1] == 1).to_string(),
                            &values[2].to_string(),
                        ],
                    );
                    plain += &format!("    energy: 1\n    when: {when}\n");
                }
                for (terms, value) in picked.iter_mut().zip(values) {
                    terms.push(format!("(if {action} then {value} else 0)"));
                }
            }
        }
        let [first, second, speed] = picked.map(|terms| terms.join(" + "));
        plain +=
            &format!("define:\n  first: {first} > 0\n  second: {second} > 0\n  speed: {speed}");
        assert_alike(&short, &plain);
    }
}

#[test]
fn a_trace_has_a_column_for_each_output() {
    let simulator = Simulator::new(read(
        "
inputs: {hot: bool}
outputs: {fan: [off, high], led: 'bool[1]'}
guarantee:
  - always: (fan == high) == hot and led[0]",
    ));
    let synthesis = simulator.problem().synthesize().unwrap();
    let run = simulator
        .script(synthesis.controller(), [vec![1], vec![0]])
        .unwrap();
    let csv = run.trace().to_csv();
    let starts = [
        "step,hot,fan,led[0],phase,",
        "1,true,high,true,",
        "2,false,off,true,",
    ];
    assert!(
        csv.lines()
            .zip(starts)
            .all(|(line, start)| line.starts_with(start)),
        "{csv}"
    );
    assert_eq!((csv.lines().count(), run.actions().len()), (3, 0));
}
