//! Recordings as their makers export them.

use std::fs;
use std::path::PathBuf;

use joulesmith_ir::harvest::PARTS;
use joulesmith_lang::Overrides;

use crate::harvest::{harvest, read, recording, units};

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

const EPW: &str = "LOCATION,Town,-,XYZ,made up,000000,45.0,8.0,1.0,250\nDESIGN CONDITIONS,0\n\
    DATA PERIODS,1,1,Data,Sunday, 1/ 1,12/31\n\
    1995,1,1,1,60,A7A7,-5.1,1.8,79,100100,0,1415,288,12,0,0,9999\n\
    1995,1,1,2,60,A7A7,99.9,1.3,79,99900,0,1415,288,9999,0,0,999999\n\
    1995,1,1,3,60,A7A7,4.3,1.0,79,99700,0,1415,287,30,0,0,20\n";
const SURFRAD: &str = " Mesa\n   37.70  105.92 2317 m version 1\n \
    2016   1  1  1 10  0 10.000  91.65    12.0 0\n \
    2016   1  1  1 10 30 10.500  91.83 -9999.9 1\n \
    2016   1  1  1 11  0 11.000  92.00    30.0 0\n \
    2016   1  1  1 11 30 11.500  92.00     1.0 0\n";
const SRML: &str = "12345\t2018\t1000\t0\t2010\t0\n1\t2200\t12\t12\t0\t12\n1\t2300\t77\t99\t0\t12\n1\t2400\t30\t12\t0\t12\n";
const MIDC: &str =
    "0,Year,DOY,CST,Global\n0,2019,319,1000,12,0\n0,2019,319,1100,-7999,0\n0,2019,319,1200,30,0\n";
const TMY3: &str = "0,Town,XY,-5\nDate (MM/DD/YYYY),Time (HH:MM),ETR,GHI\n\
    01/31/1988,23:00,0,12\n01/31/1988,24:00,0,-9900\n02/01/1988,01:00,0,30\n";
const TOA5: &str = "\"TOA5\",\"roof\",\"CR1000\"\n\"TIMESTAMP\",\"RECORD\",\"Slr\"\n\"TS\",\"RN\",\"W/m^2\"\n\"\",\"\",\"Avg\"\n\
    \"2024-03-09 10:00:00\",0,12\n\"2024-03-09 11:00:00\",1,\"NAN\"\n\"2024-03-09 12:00:00\",2,30\n";

#[test]
fn each_maker_has_its_own_marks_and_times() {
    for (text, column, time, every, slots) in [
        (EPW, "14", "4", "1 h", &[12, 0, 30][..]),
        (EPW, "17", "4", "1 h", &[9999, 0, 20]),
        (SURFRAD, "9", "1", "30 min", &[12, 31]),
        (SRML, "3", "2", "1 h", &[12, 0, 30]),
        (SRML, "1000", "2", "1 h", &[12, 0, 30]),
        (MIDC, "Global", "CST", "1 h", &[12, 0, 30]),
        (MIDC, "5", "CST", "1 h", &[12, 0, 30]),
        (TMY3, "GHI", "2", "1 h", &[12, 0, 30]),
        (TMY3, "4", "Time (HH:MM)", "1 h", &[12, 0, 30]),
        (TOA5, "Slr", "TIMESTAMP", "1 h", &[12, 0, 30]),
        (TOA5, "3", "TIMESTAMP", "1 h", &[12, 0, 30]),
    ] {
        let read = |timing: String| {
            read(
                &format!("{timing}, columns: {{x: {column}}}, energy: x"),
                text,
            )
        };
        for timing in [format!("every: {every}"), format!("time: {time}")] {
            let (recording, warnings) = read(timing).unwrap_or_else(|error| panic!("{error}"));
            assert_eq!(units(&recording), (slots.to_vec(), 1), "{text}");
            assert_eq!(warnings.matches("warning:").count(), 1, "{warnings}");
        }
        let error = read("every: 1 min".to_owned()).unwrap_err();
        assert!(
            error.contains(&format!("write `every: {every}`")),
            "{error}"
        );
    }
}

#[test]
fn a_refusal_names_the_format() {
    let tmy2 = " 00000 TOWN                   XY  -5 N 25 48 W  80 16     2\n 62010101000000000000?00000?00000?0\n";
    for (text, column, words) in [
        (tmy2, "3", "TMY2"),
        (tmy2, "GHI", "TMY2"),
        (EPW, "GHI", "column 14"),
    ] {
        let error = read(&format!("columns: {{x: {column}}}, energy: x"), text).unwrap_err();
        assert!(error.contains(words), "{error}");
    }
}
