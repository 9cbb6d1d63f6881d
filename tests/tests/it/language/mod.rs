//! Each short form of the language against the same spec written out.

mod arrays;
mod minimum;
mod names;
mod outcomes;
mod outputs;
mod past;
mod random_outcomes;
mod tables;
mod units;

use std::collections::BTreeSet;

use joulesmith::Problem;
use joulesmith_ir::points;
use joulesmith_tests::{path, text};

fn read(spec: &str) -> Problem {
    Problem::from_yaml(spec).unwrap_or_else(|error| panic!("{spec}\n{error}"))
}

/// Checks that two specs allow the same steps at the same cost on every run, and need the same
/// level. The variables of `short` are the first ones of `plain`.
fn assert_alike(short: &str, plain: &str) {
    let problems = [short, plain].map(read);
    let (both, [left, right]) = (
        format!("{short}\n{plain}"),
        problems.each_ref().map(Problem::engine),
    );
    let shown = left.signature().variables.len();
    let mut open = vec![(left.start(), right.start())];
    let mut seen = BTreeSet::from_iter(open.clone());
    while let Some((here, there)) = open.pop() {
        assert_eq!(
            left.values(here)[..shown],
            right.values(there)[..shown],
            "{both}"
        );
        for inputs in points(left.signature().input_bounds()) {
            for (own, twin) in left.signature().choices().zip(right.signature().choices()) {
                let own = left.step(here, &inputs, &own).ok();
                let twin = right.step(there, &inputs, &twin).ok();
                let energies =
                    [&own, &twin].map(|it| it.as_ref().map(|it| it.as_ref().map(|it| it.energy)));
                assert_eq!(energies[0], energies[1], "{both}");
                let next = own
                    .flatten()
                    .zip(twin.flatten())
                    .map(|it| (it.0.next, it.1.next));
                open.extend(next.filter(|&it| seen.insert(it)));
            }
        }
    }
    assert_eq!(
        left.signature().choices().count(),
        right.signature().choices().count()
    );
    let [own, twin] = problems
        .each_ref()
        .map(|it| it.solve().unwrap().initial_credit());
    assert_eq!(own, twin, "{both}");
    // Synthesis checks the controller against the game.
    assert_eq!(problems[0].synthesize().is_ok(), own.is_some(), "{short}");
}

#[test]
fn the_cases_need_the_levels_that_brute_force_found() {
    for line in text("tests/cases/language/expected.tsv").lines().skip(1) {
        let [file, credit, capacity] = line.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{line}");
        };
        let problem = Problem::load(path("tests/cases/language").join(file)).unwrap();
        assert_eq!(
            problem.solve().unwrap().initial_credit(),
            credit.parse().ok(),
            "{file}"
        );
        assert_eq!(
            problem.size().unwrap().least_capacity(),
            capacity.parse().ok(),
            "{file}"
        );
        assert_eq!(
            Some(problem.synthesize().unwrap().initial_credit()),
            credit.parse().ok()
        );
    }
}
