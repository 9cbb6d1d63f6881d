//! `harvest`: its keys, its expression and its rows.

use std::sync::Arc;

use joulesmith_ir::harvest::{GaugeError, Harvest, PARTS, Pace, Recording, Weather};
use joulesmith_lang::{Overrides, parse_with_files};
use joulesmith_source::{Diagnostic, Source};

use crate::support::{render, spec, whole};

/// The harvest with its warnings, or the errors, where the files `a.csv`, `b.csv` and on hold `texts`.
pub(crate) fn harvest(
    spec: &str,
    overrides: &Overrides,
    texts: &[impl AsRef<[u8]>],
) -> Result<(Harvest, String), String> {
    let spec = whole(spec);
    let files = |name: &str| {
        let text = texts.get(usize::from(name.as_bytes()[0] - b'a'));
        let missing = || Diagnostic::error("no such file").help("name another");
        Ok(text.ok_or_else(missing)?.as_ref().to_vec())
    };
    match parse_with_files(&Source::new("spec.yaml", &spec), overrides, &files) {
        Ok(read) => Ok((read.harvest.unwrap(), render(&spec, &read.warnings))),
        Err(errors) => {
            assert!(errors.iter().all(|error| error.help.is_some()));
            Err(render(&spec, &errors))
        }
    }
}

/// A spec with steps of an hour and a unit of a joule, whose harvest has these `keys`.
pub(crate) fn hourly(keys: &str) -> String {
    format!("period: 1 h\nenergy: {{unit: J}}\nharvest: {{{keys}}}")
}

pub(crate) fn recording(harvest: Harvest) -> Arc<Recording> {
    match harvest.weather {
        Weather::Recorded { recording, .. } => recording,
        Weather::AtLeast { .. } => panic!("nothing is recorded"),
    }
}

/// The recording of `a.csv` with its warnings, or the errors.
pub(crate) fn read(keys: &str, text: impl AsRef<[u8]>) -> Result<(Arc<Recording>, String), String> {
    let spec = hourly(&format!("file: a.csv, {keys}"));
    let (harvest, warnings) = harvest(&spec, &Overrides::default(), &[text])?;
    Ok((recording(harvest), warnings))
}

#[test]
fn rows_are_summed_into_steps_or_kept_with_their_pace() {
    for (every, slots, (slot_count, steps)) in [
        ("1 h", &[3_600_000, 9_000_000, 0, 1][..], (1, 1)),
        ("30 min", &[6_300_000, 0], (1, 1)),
        ("25 min", &[5_250_000, 0], (6, 5)),
        ("40 min", &[2_400_000, 6_000_000, 0, 1], (3, 2)),
        ("1 d", &[86_400_000, 216_000_000, 0, 43], (1, 24)),
    ] {
        let keys = format!("columns: {{x: sun}}, every: {every}, power: x * 1 mW");
        let (recording, _) = read(&keys, "sun\n1\n2.5\n0\n0.0000005\n").unwrap();
        let pace = Pace {
            slots: slot_count,
            steps,
        };
        assert_eq!(
            (&recording.slots[..], recording.pace),
            (slots, pace),
            "{every}"
        );
    }
}

#[test]
fn a_harvest_may_be_written_by_hand() {
    for (at_least, rate) in [
        ("0.3 mW", 270 * PARTS),
        ("1 mJ", PARTS / 4),
        ("2", 2 * PARTS),
        ("1 mJ / 3", 83_333),
    ] {
        let text = format!(
            "period: 1 h\nenergy: {{unit: 4 mJ, gauge_error: 9 mJ}}\nharvest: {{at_least: {at_least}, shortfall: 21 mJ}}"
        );
        let harvest = spec(&whole(&text)).harvest.unwrap();
        assert_eq!(harvest.weather, Weather::AtLeast { rate, shortfall: 6 });
        assert_eq!(harvest.gauge_error, GaugeError::Units(3));
    }
}

#[test]
fn overrides_reach_the_expression_the_margin_and_the_file() {
    let spec = "constants: {AREA: 1, M: 10%}\nenergy: {gauge_error: 2.5%}\n\
        harvest: {file: a.csv, columns: {x: sun}, energy: x * AREA, margin: M}";
    let overrides = Overrides {
        constants: vec![
            ("AREA".into(), "1.5".into()),
            ("M".into(), "12.345%".into()),
        ],
        harvest_file: Some("b.csv".into()),
        ..Overrides::default()
    };
    let (harvest, warnings) = harvest(spec, &overrides, &["sun\n1\n", "sun\n3\n"]).unwrap();
    assert_eq!(
        (harvest.gauge_error, &*warnings),
        (GaugeError::Share(250), "")
    );
    assert!(matches!(
        harvest.weather,
        Weather::Recorded { margin: 1235, .. }
    ));
    let recording = recording(harvest);
    assert_eq!(recording.slots, [4_500_000]);
    assert_eq!(&*recording.origins[0].file, "b.csv");
}
