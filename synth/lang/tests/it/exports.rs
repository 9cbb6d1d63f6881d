//! Recordings as their makers export them.

use std::fs;
use std::path::PathBuf;

use joulesmith_ir::harvest::PARTS;
use joulesmith_lang::Overrides;

use crate::harvest::{harvest, read, recording};

fn weather() -> PathBuf {
    PathBuf::from(std::env::var_os("JOULESMITH_CASES").expect("the folder of cases"))
        .join("weather")
}

#[test]
#[ignore = "needs other people's data in JOULESMITH_CASES"]
fn real_exports_give_their_steps_and_totals() {
    let folder = weather().join("exports");
    let expected = fs::read_to_string(folder.join("expected.tsv")).unwrap();
    assert!(expected.lines().count() > 1);
    for line in expected.lines().skip(1) {
        let [file, column, every, steps, total] = Vec::from_iter(line.split('\t'))[..] else {
            panic!("{line}")
        };
        let keys = format!("columns: {{light: '{column}'}}, every: {every}, power: light * 1 mW");
        let (recording, warnings) = read(&keys, fs::read(folder.join(file)).unwrap()).unwrap();
        let sum = recording.slots.iter().sum::<u64>() / PARTS;
        assert_eq!(
            format!("{} {sum}", recording.slots.len()),
            format!("{steps} {total}"),
            "{file}"
        );
        assert_eq!(
            warnings.matches("warning:").count(),
            usize::from(recording.gaps > 0),
            "{warnings}"
        );
    }
}

#[test]
#[ignore = "needs other people's data in JOULESMITH_CASES"]
fn every_hour_of_a_site_is_read_exactly() {
    let spec = fs::read_to_string(weather().join("field_node.yaml")).unwrap();
    let text = fs::read_to_string(weather().join("sites/726930.csv")).unwrap();
    let (harvest, _) = harvest(
        &spec.replace("site.csv", "a.csv"),
        &Overrides::default(),
        &[&text],
    )
    .unwrap();
    // 0.02 uW for an hour is 18,000 millionths of 4 mJ.
    let parts = |line: &str| {
        (line.split_once(',').unwrap().1.parse::<f64>().unwrap() * 18_000.0).round() as u64
    };
    assert!(recording(harvest).slots == Vec::from_iter(text.lines().skip(1).map(parts)));
}
