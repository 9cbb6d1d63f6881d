//! The fingerprints by which today's controllers know the states that the release saved.

use joulesmith::{Capacity, Loader, Synthesis};
use joulesmith_tests::cases;

use super::subjects::Subject;
use super::table;

/// The fingerprint that the generated code expects in a saved state of format 1, in hexadecimal.
fn format_1_fingerprint(synthesis: &Synthesis) -> String {
    let format_1 = synthesis.machine().saving.format_1.unwrap();
    format!("{:08x}", format_1.fingerprint)
}

#[test]
fn fingerprints_are_those_of_the_release() {
    let (models, graphs) = (cases("models"), cases("graphs"));
    let today = |spec: &str, capacity: &str| {
        let Some((file, line)) = spec.split_once(':') else {
            let subject = Subject::named(spec);
            return format_1_fingerprint(&subject.synthesize(&subject.problem()));
        };
        let cases = if file == "models" { &models } else { &graphs };
        let text = cases[line.parse::<usize>().unwrap() - 1]["spec"].as_str();
        let capacity = capacity.parse().ok().map(Capacity::Bounded);
        let loader = capacity.into_iter().fold(Loader::new(), Loader::capacity);
        let problem = loader.parse("spec.yaml", text.unwrap()).unwrap();
        format_1_fingerprint(&problem.synthesize().unwrap())
    };
    let mut rows = table("fingerprints.tsv");
    assert!(rows.len() > Subject::all().len());
    rows.retain(|row| today(&row[0], &row[1]) != row[2]);
    assert!(rows.is_empty(), "{} have changed: {rows:?}", rows.len());
}
