//! A solar node on years of recorded sunlight, as compiled Rust and C, beside a hand-written rule.

use std::fs;

use joulesmith::{Capacity, Loader, Problem};
use joulesmith_tests::{outside_cases, text};

use crate::generated::toolchain::Folder;

/// What one µW/cm² brings in an hour, in the spec's unit, and what the margin leaves of it.
const GAIN: f64 = 0.018;
const KEPT: f64 = 0.8;
const YEAR: usize = 8760;

fn run(has_gauge: bool, level: u64, harvests: impl Iterator<Item = f64>) -> String {
    let harvests = Vec::from_iter(harvests.map(|harvest| harvest.to_string()));
    format!(
        "{} {level} {} {}\n",
        u8::from(has_gauge),
        harvests.len(),
        harvests.join(" ")
    )
}

/// The reward, the unpaid hours and the missed deadlines of each of the `runs`, on which Rust and C agree.
fn replay(problem: &Problem, runs: impl Fn(u64) -> String) -> Vec<[f64; 3]> {
    let (folder, synthesis) = (Folder::new(), problem.synthesize().unwrap());
    folder.write("node.rs", &synthesis.rust().unwrap());
    folder.write("node.h", &synthesis.c().unwrap());
    folder.write("main.rs", &text("tests/tests/it/weather/glue/replay.rs"));
    folder.write("main.c", &text("tests/tests/it/weather/glue/replay.c"));
    folder.run(folder.rust("rustc", "-O").arg("--edition=2021"));
    folder.run(&mut folder.command("cc -O1 main.c -o other"));
    let runs = runs(synthesis.initial_credit());
    let answers = folder.feed("./main", &runs);
    assert_eq!(answers, folder.feed("./other", &runs));
    assert_eq!(answers.lines().count(), runs.lines().count());
    let figures =
        |line: &str| Vec::from_iter(line.split(' ').map(|figure| figure.parse().unwrap()));
    answers
        .lines()
        .map(|line| figures(line).try_into().unwrap())
        .collect()
}

#[test]
#[ignore = "needs JOULESMITH_CASES"]
fn the_field_node_keeps_its_promise_and_beats_the_threshold_rule() {
    let cases = outside_cases("weather");
    let (expected, mut shares) = (
        fs::read_to_string(cases.join("expected.tsv")).unwrap(),
        Vec::new(),
    );
    for line in expected.lines().skip(1) {
        let (site, figures) = line.split_once('\t').unwrap();
        let figures = Vec::from_iter(
            figures
                .split('\t')
                .map(|figure| figure.parse::<f64>().unwrap()),
        );
        let [foresight, capacity, ladder_reward, ladder_missed, ..] = figures[..] else {
            panic!("{line}");
        };
        let file = fs::read_to_string(cases.join(format!("sites/{site}.csv"))).unwrap();
        let lines = Vec::from_iter(file.lines());
        let cut = (lines.len() + YEAR / 2) / YEAR / 2 * YEAR;
        let light = |line: &&str| line.split_once(',').unwrap().1.parse::<f64>().unwrap();
        let harvests = Vec::from_iter(lines[1..].iter().map(|line| light(line) * GAIN));
        let (recording, future) = harvests.split_at(cut);
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("site.csv"), lines[..=cut].join("\n")).unwrap();
        let spec = folder.path().join("field_node.yaml");
        fs::copy(cases.join("field_node.yaml"), &spec).unwrap();
        let load = |capacity| {
            Loader::new()
                .capacity(Capacity::Bounded(capacity))
                .load(&spec)
                .unwrap()
        };

        let problem = load(capacity as u64);
        let least = problem.size().unwrap().least_capacity().unwrap();
        assert!(
            (foresight..=1.1 * foresight).contains(&(least as f64)),
            "{site}: {least}"
        );
        assert_eq!(
            problem.least_capacity_with_foresight().unwrap(),
            Some(foresight as u64)
        );

        // The hardest hours to start at are those just before the darkest stretch, in either direction.
        let darkest = problem
            .promise()
            .unwrap()
            .recording
            .unwrap()
            .critical
            .unwrap()
            .steps;
        let promised = |level| {
            let mut runs = String::new();
            for (has_gauge, is_backwards) in
                [(true, false), (true, true), (false, false), (false, true)]
            {
                let at = |step: usize| {
                    recording[if is_backwards {
                        cut - 1 - step % cut
                    } else {
                        step % cut
                    }] * KEPT
                };
                let first = if is_backwards {
                    2 * cut - darkest.end
                } else {
                    cut + darkest.start
                };
                runs += &run(has_gauge, level, (0..cut).map(at));
                for start in first - 24..=first {
                    runs += &run(
                        has_gauge,
                        level,
                        (start..first + darkest.len() + 48).map(at),
                    );
                }
            }
            runs
        };
        let with_future =
            |level| run(true, capacity as u64, future.iter().copied()) + &promised(level);
        let mut answers = replay(&problem, with_future);
        let [reward, flat, late] = answers.remove(0);
        answers.extend(replay(&load(least), promised));
        assert!(
            answers.iter().all(|[_, flat, late]| flat + late == 0.0),
            "{site}"
        );
        assert!(flat.max(late) <= ladder_missed, "{site}: {flat} {late}");
        shares.push(reward / future.len() as f64 / ladder_reward);
    }
    let mean = shares.iter().sum::<f64>() / shares.len() as f64;
    assert!(
        mean >= 1.05 && shares.iter().all(|&share| share >= 1.0),
        "{shares:?}"
    );
}
