//! `harvest`: its keys, its expression and its rows.

use std::sync::Arc;

use joulesmith_ir::harvest::{GaugeError, Harvest, PARTS, Pace, Recording, Weather};
use joulesmith_lang::{FileKind, Files, Overrides, named_files, parse_with_files};
use joulesmith_source::{Diagnostic, Input, Limit, Source};

use crate::support::{dice, refuses, render, spec, whole};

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

/// The slots in whole units, and the gaps.
pub(crate) fn units(recording: &Recording) -> (Vec<u64>, u64) {
    let slots = recording.slots.iter().map(|parts| parts / PARTS);
    (slots.collect(), recording.gaps)
}

#[test]
fn an_expression_is_exact_on_decimals() {
    let text = "month,light,temp\n1,1.1,-25\n2,0.3,50.5\n";
    for (energy, parts) in [
        ("light * (1 - (temp - 25) * 0.004)", [1_320_000, 269_400]),
        ("light / 3 * 1 J", [366_666, 100_000]),
        (
            "if light * 100 > 110 or temp < -25 then 1 else 2 J",
            [2_000_000; 2],
        ),
        ("min(light, 0.5) + max(temp, 0) * 1%", [500_000, 805_000]),
        ("clamp(light, 0.4, 1) * abs(temp)", [25_000_000, 20_200_000]),
        ("light * SHADE[month % 2][0]", [825_000, 150_000]),
        (
            "if not month in [2] and light > 1 then -temp else 0",
            [25_000_000, 0],
        ),
    ] {
        let spec = hourly(&format!(
            "file: a.csv, columns: {{month: 1, light: light, temp: 3}}, energy: '{energy}'"
        ));
        let spec = format!(
            "constants: {{SHADE: [[50%], [75%]]}}\n{}",
            spec.replace("period: 1 h\n", "")
        );
        let recording = recording(harvest(&spec, &Overrides::default(), &[text]).unwrap().0);
        assert_eq!(
            (&recording.slots[..], recording.gaps),
            (&parts[..], 0),
            "{energy}"
        );
    }
}

#[test]
fn what_is_missing_or_negative_is_a_gap() {
    let keys = "columns: {x: sun, t: temp}, energy: x * (20 - t)";
    let text = "n,sun,temp\n1,2,-5\n2,,1\n3,NaN,1\n4,-1,30\n5,1,30\n6,1,-9999.9\n7,1,-7999\n8,1,N/A\n9,-0.0,1\n,,\n11,1,-99.9\n12,1,19\n13,,\n";
    let (recording, warnings) = read(keys, text).unwrap();
    assert_eq!(
        units(&recording),
        (vec![50, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0], 10)
    );
    assert!(
        warnings.starts_with("warning: a.csv, line 3 and later ones: 10 of 13 rows are gaps"),
        "{warnings}"
    );
    assert_eq!(warnings.matches("warning:").count(), 1);

    let (recording, _) = read("columns: {x: 1}, energy: x", "NaN\n1\n\n2\n\n").unwrap();
    assert_eq!(units(&recording), (vec![0, 1, 0, 2], 2));
    // A current that charges may be logged as negative.
    let (recording, _) = read("columns: {x: amps}, energy: -x", "amps\n-3\n1\n").unwrap();
    assert_eq!(units(&recording), (vec![3, 0], 1));
}

#[test]
fn what_is_doubtful_gets_a_warning() {
    for (keys, text, words) in [
        (
            "",
            "n,sun\n1,5\n2,9999\n",
            "line 3: read a number that may be a mark",
        ),
        (
            "",
            "n,sun,v\n1,5,3\n2,6,3\n3,7",
            "line 4: skipped the last row",
        ),
        (
            "",
            "n,sun\n1,5\n2,6\nlater,7\n",
            "line 4: skipped a line below",
        ),
        (
            "",
            "n,sun\n1,5\n# reboot\n2,6\n",
            "line 3: skipped a comment",
        ),
        (
            "every: 30 min,",
            "n,sun\n1,5\n2,6\n3,7\n",
            "ends within a step",
        ),
    ] {
        let (_, warnings) = read(&format!("{keys} columns: {{x: sun}}, energy: x"), text).unwrap();
        assert!(warnings.contains(words), "{warnings}");
    }
    let (_, warnings) = read("columns: {x: 2, y: 1}, energy: x", "1,5\n2,6,0\n3,7,0\n").unwrap();
    assert!(
        warnings.contains("line 1: took the values to start below")
            && warnings.contains("`y` is never used"),
        "{warnings}"
    );
}

#[test]
fn a_bad_file_is_refused_at_its_line() {
    let summed = format!("sun\n{}600\n", "10\n".repeat(60));
    for (energy, text, words) in [
        (
            "x",
            "n,GHI\n1,5\n",
            ["a.csv:1", "its columns are 1 `n`, 2 `GHI`"],
        ),
        (
            "x",
            "n,sun\n1,5\n2,6 W\n3,7\n",
            ["a.csv:3", "without its unit"],
        ),
        ("x", "n,sun\n1,5\n2,6,5\n3,7\n", ["a.csv:3", "more cells"]),
        ("x", "n,sun\n1,5\n2,1e30\n", ["a.csv:3", "too large"]),
        ("x", "n,sun\n1,5\n2,1e15\n", ["a.csv:3", "too large"]),
        ("x % 2", "n,sun\n1,5\n2,0.5\n", ["a.csv:3", "no integer"]),
        ("x", &summed, ["a.csv:62", "their total"]),
        ("x", "n,sun\n", ["spec.yaml:3", "no rows"]),
        ("x", "", ["spec.yaml:3", "is empty"]),
        ("x", "PK\x03\x04", ["spec.yaml:3", "workbook"]),
        (
            "x",
            &"1 ".repeat(200_000),
            ["spec.yaml:3", "a line of more than"],
        ),
    ] {
        let error = read(&format!("columns: {{x: sun}}, energy: {energy}"), text).unwrap_err();
        assert!(words.iter().all(|word| error.contains(word)), "{error}");
    }
}

#[test]
fn misuse_is_pointed_at() {
    let cases = [
        (
            "file: «none.csv», columns: {x: 1}, energy: x",
            "spec's folder",
        ),
        (
            "file: «[]», columns: {x: 1}, energy: x",
            "at least one file",
        ),
        ("file: a, columns: «{}», energy: 1", "no column"),
        ("file: a, columns: «[GHI]», energy: 1", "a map"),
        ("file: a, columns: {x: «[1]»}, energy: x", "name or number"),
        ("file: a, columns: {x: 1}, power: «x»", "give it a unit"),
        (
            "file: a, columns: {x: 1}, power: «x * 1 J»",
            "expected a power",
        ),
        ("file: a, columns: {x: 1}, energy: «x * 1 W»", "by the time"),
        ("file: a, columns: {x: 1}, energy: «y»", "under `columns`"),
        (
            "file: a, columns: {x: 1}, energy: if «rest» then x else 0",
            "cannot read",
        ),
        ("file: a, columns: {x: 1}, energy: 1 / «x»", "by a constant"),
        (
            "file: a, columns: {x: 1}, power: x * 1 W, energy: «x»",
            "both",
        ),
        (
            "file: a, columns: {x: 1}, energy: x, every: 1 h, time: «t»",
            "both",
        ),
        (
            "file: a, columns: {x: 1}, energy: x, every: «30»",
            "a duration",
        ),
        (
            "file: a, columns: {x: 1}, energy: x, every: «0 s»",
            "above zero",
        ),
        (
            "file: a, columns: {x: 1}, energy: x, margin: «20»",
            "not a percentage",
        ),
        (
            "file: a, columns: {x: 1}, energy: x, margin: «100%»",
            "below 100%",
        ),
        (
            "file: a, columns: {x: 1}, energy: x, margin: «-0.001%»",
            "at least 0%",
        ),
        (
            "file: a, columns: {x: 1}, «powr»: x",
            "did you mean `power`",
        ),
        ("at_least: «-1 mW», shortfall: 0", "negative"),
        ("at_least: «1 mA», shortfall: 0", "expected a power"),
        ("at_least: 1, shortfall: «-1 J»", "negative"),
        ("margin: 5%, at_least: «1», shortfall: 0", "two forms"),
    ]
    .map(|(keys, words)| (hourly(keys), words));
    refuses(&cases.each_ref().map(|(spec, words)| (&**spec, *words)));
    refuses(&[
        ("harvest: «{at_least: 1}»", "no `shortfall`"),
        ("harvest: «{columns: {x: 1}, energy: x}»", "no `file`"),
        (
            "energy: {unit: J}\nharvest: {at_least: «1 W», shortfall: 0}",
            "`period`",
        ),
        (
            "energy: {unit: J}\nharvest: {file: a, columns: {x: 1}, power: «x * 1 W»}",
            "`period`",
        ),
        (
            "constants: {x: 1}\nharvest: {file: a, columns: {«x»: 1}, energy: x}",
            "rename",
        ),
        ("energy: {gauge_error: «1»}", "with a `harvest`"),
        (
            "energy: {gauge_error: «-1»}\nharvest: {at_least: 1, shortfall: 0}",
            "negative",
        ),
        (
            "energy: {gauge_error: «120%»}\nharvest: {at_least: 1, shortfall: 0}",
            "below 100%",
        ),
        (
            "«harvest»: {}\ngame: {initial: a, states: {a: {owner: controller, priority: 0, edges: [to: a]}}}",
            "model form",
        ),
    ]);
}

#[test]
fn a_long_file_is_read_alike_in_any_encoding_and_its_slots_know_their_lines() {
    let mut roll = dice(20);
    let (mut lines, mut rows) = (
        vec!["Site,7".to_owned(), "n,note,sun".to_owned()],
        Vec::new(),
    );
    for count in 0..30_000 {
        let (value, note) = (roll(1000) as u64, ["é", "\"two\nlines\"", "", ""][roll(4)]);
        if roll(50) == 0 {
            lines.push("# reboot".to_owned());
        }
        rows.push((value, lines.len() as u64 + 1));
        lines.extend(format!("{count},{note},{value}").lines().map(str::to_owned));
    }
    lines.extend(["Total,,1", "", "sun: the light on the roof"].map(str::to_owned));
    let utf_16 = |text: String| Vec::from_iter(text.encode_utf16().flat_map(u16::to_be_bytes));
    let latin_1 = |text: String| Vec::from_iter(text.chars().map(|letter| letter as u8));
    for bytes in [
        lines.join("\n").into_bytes(),
        utf_16(lines.join("\r\n")),
        latin_1(lines.join("\r")),
    ] {
        let (recording, warnings) =
            read("every: 20 min, columns: {x: sun}, energy: x", bytes).unwrap();
        assert_eq!(warnings.matches("warning:").count(), 1, "{warnings}");
        assert_eq!(recording.slots.len(), rows.len() / 3);
        for (slot, rows) in rows.chunks(3).enumerate() {
            let origin = &recording.origins[recording
                .origins
                .partition_point(|origin| origin.slot <= slot)
                - 1];
            assert_eq!(
                origin.line + origin.stride * (slot - origin.slot) as u64,
                rows[0].1
            );
            assert_eq!(
                recording.slots[slot],
                rows.iter().map(|(value, _)| value * PARTS).sum::<u64>()
            );
        }
    }
    let line = rows[29_000].1 as usize;
    lines.insert(line - 1, "0,,bright".to_owned());
    let error = read("columns: {x: sun}, energy: x", lines.join("\n")).unwrap_err();
    assert!(
        error.contains(&format!("a.csv:{line}:1")) && error.contains("0,,bright"),
        "{error}"
    );
}

#[test]
fn files_follow_each_other_with_their_own_columns() {
    let spec = hourly("file: [a.csv, b.csv], every: 30 min, columns: {x: sun}, energy: x");
    let texts = ["sun\n1\n2\n4\n", "n;sun\n1;8\n2;16,0\n3;32\n"];
    let recording = recording(harvest(&spec, &Overrides::default(), &texts).unwrap().0);
    assert_eq!(units(&recording), (vec![3, 12, 48], 0));
    let origins = recording
        .origins
        .iter()
        .map(|origin| (origin.slot, &*origin.file, origin.line));
    assert_eq!(Vec::from_iter(origins), [(0, "a.csv", 2), (2, "b.csv", 3)]);
    assert_eq!(
        named_files(&Source::new("spec.yaml", spec)),
        ["a.csv", "b.csv"]
    );
}

#[test]
fn a_file_past_the_limit_is_refused_before_its_rows_are_read() {
    struct Endless;
    impl Files for Endless {
        fn open(&self, name: &str, _: FileKind) -> Result<Input<'_>, Diagnostic> {
            Ok(Input::new(name, std::io::repeat(b'\n')).within(u64::MAX, 1 << 30))
        }
    }
    let source = Source::new(
        "spec.yaml",
        whole(&hourly("file: a.csv, columns: {x: 1}, energy: x")),
    );
    let errors = parse_with_files(&source, &Overrides::default(), &Endless).unwrap_err();
    assert_eq!(errors[0].limit, Some(Limit::Expansion));
}
