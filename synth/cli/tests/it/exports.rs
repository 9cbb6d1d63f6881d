//! CSV files as they are exported. Each is read as a table and as a trace, with the same result.

use serde_json::{Value, json};

use crate::{Folder, Ran};

const TRACED: &str = "inputs: {sun: -99999999..=99999999}\nactions: {run: }";

/// The runs that show `column` of `text` in tenths: as a table, and as a trace.
fn runs(column: &str, text: &str) -> [Ran; 2] {
    let folder = Folder::new();
    folder.write("days.csv", text);
    folder.write("traced.yaml", TRACED);
    folder.write(
        "table.yaml",
        format!(
            "tables: {{SUN: {{file: days.csv, column: {column}}}}}
energy: {{unit: 100 mJ, capacity: 1 GJ}}
state: {{day: {{type: 0..=len(SUN) - 1, init: 0}}}}
every_step:
  energy: SUN[day] * 1 J + 1 MJ
  set: {{day: (day + 1) % len(SUN)}}
actions: {{run: }}"
        ),
    );
    [
        folder.run("simulate table.yaml --json --steps 12"),
        folder.run(&format!(
            "simulate traced.yaml --json --inputs days.csv --column sun={column}*10"
        )),
    ]
}

/// Checks the values, and that there is just one warning for each of `warned`.
#[track_caller]
fn reads(column: &str, text: &str, tenths: &[i64], warned: &[&str]) {
    let [table, trace] = runs(column, text).map(|ran| ran.exits(0).json());
    let found = |run: &Value, path| {
        let steps = run["trace"].as_array().unwrap().iter();
        Vec::from_iter(steps.map(|step| step.pointer(path).unwrap().as_i64().unwrap()))
    };
    assert_eq!(found(&trace, "/inputs/sun"), tenths, "{text}");
    let cycled = Vec::from_iter(
        tenths
            .iter()
            .copied()
            .cycle()
            .take(12)
            .map(|tenths| tenths + 10_000_000),
    );
    assert_eq!(found(&table, "/energy"), cycled, "{text}");
    for run in [table, trace] {
        let all = run["warnings"]
            .as_array()
            .into_iter()
            .flatten()
            .map(|text| text.as_str().unwrap());
        let own = Vec::from_iter(all.filter(|warning| warning.starts_with("days.csv, line ")));
        let has = |words: &&str| own.iter().any(|warning| warning.contains(words));
        assert!(
            own.len() == warned.len() && warned.iter().all(has),
            "{text}\n{own:?}"
        );
    }
}

#[test]
fn what_is_no_value_is_skipped_with_a_warning() {
    let late = "# setting: on\n".repeat(30) + "# day;sun\n1;9\n2;1\n";
    for (text, warned) in [
        ("day,sun\n1,9\n2,1\n\n,\n", &[][..]),
        ("sep=;\nday;sun\r\r\n1;9\r\r\n2;1\r\r\n", &[]),
        ("day,sun\n#1,9\n#2,1\n", &[]),
        (
            "level,sun\nidle,9\nmax power,1\n",
            &["line 3: read a row as values"],
        ),
        (
            "day,sun\n-,-\n1,9\n2,1\n",
            &["line 2: skipped a row of units"],
        ),
        ("  day   sun\n    1     9\n    2\t1  \n", &[]),
        ("# day sun\n1\t9\n2\t1\n", &[]),
        ("day of year  sun\n1 Jan  9\n2 Jan  1\n", &[]),
        (&late, &["line 1: skipped 30 lines above the header"]),
        (
            "sun,in J\nday,sun\n1,9\n2,1\n",
            &["line 1: skipped a line above"],
        ),
        (
            "# sun\nsun,45\nday,sun\n1,9\n2,1\n",
            &["skipped 2 lines above"],
        ),
        (
            "day,sun\n-,J\n1,9\n2,1\n",
            &["line 2: skipped a row of units"],
        ),
        (
            "day,sun\nTS,1/s\n,Avg\n1,9\n2,1\n",
            &["line 2 and later ones: skipped a row of units"],
        ),
        (
            "day,sun\n1,9\n2,1\nTotals,10\n",
            &["line 4: skipped a row that sums"],
        ),
        (
            "day,sun\nGrand total:,10\nMon,9\nTue,1\n",
            &["line 2: skipped a row that sums"],
        ),
        (
            "day,sun\nMon,9\nTue,1\n\nAverage,5\nMax,9\n",
            &["line 5 and later ones: skipped a row that sums"],
        ),
        (
            "day,sun\n1,9\nMean,9\n2,1\n",
            &["line 3: skipped a row that sums"],
        ),
        (
            "day,sun\n1,9\n2,1\n,10\n",
            &["line 4: skipped a row that sums"],
        ),
        (
            "sun,day\n9,Mon\n1,Tue\n10,Total\n",
            &["line 4: skipped a row that sums"],
        ),
        (
            "day,sun\n1,9\n2,1\nYhteensä,10\n",
            &["line 4: skipped a line below"],
        ),
        (
            "day,sun\n1,9\n2,1\n\nsun: energy (J)\nLatitude,45\n",
            &["line 5: skipped 2 lines below"],
        ),
        (
            "sun\n9\n1\nExported by the logger\n",
            &["line 4: skipped a line below"],
        ),
        (
            "day,sun\n1,9\n#3,4\n\nday,sun\n2,1\n",
            &[
                "line 3: skipped a comment",
                "line 4: skipped an empty",
                "line 5: skipped a copy",
            ],
        ),
    ] {
        reads("sun", text, &[90, 10], warned);
    }
    reads(
        "sun",
        "sun\n3\n2\n5\n10\n",
        &[30, 20, 50, 100],
        &["line 5: read a row as values"],
    );
}

#[test]
fn a_column_may_go_by_its_number() {
    for (text, warned) in [
        ("1,9\n2,1\n", &[][..]),
        ("1,5;9\n2,5;1,0\n", &[]),
        (" 1   9,0\n 2   1,0\n", &[]),
        ("1 Jan 2020,9\n2 Jan 2020,1\n", &[]),
        (
            "day,sun\n1,9\n2,1\n",
            &["line 1: skipped a line above the values"],
        ),
        (
            "Site\n37 105 2317 m\n1 9 0\n2 1 0\n",
            &["skipped 2 lines above the values"],
        ),
        (
            "Latitude,45\nday,sun\n1,9\n2,1\n",
            &["skipped 2 lines above the values"],
        ),
        (
            "hour,1,2\n0,5,9\n1,5,1\n",
            &["line 1: took this for the header"],
        ),
    ] {
        reads("2", text, &[90, 10], warned);
    }
    reads("2020", "month,2019,2020\n1,5,9\n2,5,1\n", &[90, 10], &[]);
    for (text, cause) in [
        ("day,sun\n1,about 9\n2,1\n", "not a number"),
        ("day\n1\n2\n3\n", "the last column is number 1"),
    ] {
        for ran in runs("2", text) {
            ran.exits(2).says(cause);
        }
    }
}

#[test]
fn a_number_is_read_in_any_notation() {
    let read = |cells: &[&str], tenths, warned: &[&str]| {
        let rows = cells.iter().map(|cell| format!("1\t{cell}\n"));
        let text = format!("day\tsun\n{}", String::from_iter(rows));
        reads("sun", &text, &vec![tenths; cells.len()], warned);
    };
    read(
        &[
            "12",
            "+12",
            "012",
            "12.",
            "12.0",
            "12.000",
            "1.2e1",
            "1.20E+01",
            "1.200000000000000000e+01",
        ],
        120,
        &[],
    );
    read(
        &[
            "1_200_000",
            "1,200,000",
            "1.200.000",
            "1 200 000",
            "1'200'000",
            "1,200,000.00",
            "1.200.000,0",
            "1.2e+06",
        ],
        12_000_000,
        &[],
    );
    read(&["-0.0", "0.000", "0,000", "0e0"], 0, &[]);
    read(&["-0.5", "−0,5", "-.5", "-5e-1"], -5, &[]);
    let noisy = [
        "2.8000000000000003",
        "2.799999999999999822e+00",
        "2.799999952316284",
        "2.79999999999999982236431605997495353221893310546875",
    ];
    read(
        &noisy,
        28,
        &["line 2 and later ones: rounded off the noise"],
    );
    read(&["1.23E+04"], 123_000, &["last digits"]);
    read(&["-9999.9"], -99_999, &["a mark for a missing value"]);
}

#[test]
fn a_refusal_names_its_line_and_its_cause() {
    for (text, line, cause) in [
        ("sun\n9\n\"\"\n\"\"\n6\n", 3, "its cell is empty"),
        ("sun\n9\n\n\n6\n", 3, "its cell is empty"),
        ("sun\n\n9\n", 2, "its cell is empty"),
        ("sun\n9\n\"\"\n", 3, "its cell is empty"),
        ("sun,wind\n9,1\n,\n6,1\n", 3, "its cell is empty"),
        ("day,sun\nMon,\nTue,1\n", 2, "its cell is empty"),
        ("day,sun\n1,9\n2,\n", 3, "its cell is empty"),
        ("sun\nNaN\n1\n", 2, "`NaN` marks a missing one"),
        ("day,sun\nMon,9\nTue,N/A\n", 3, "`N/A` marks a missing one"),
        ("sun\n9\n#N/A\n1\n", 3, "`#N/A` marks a missing one"),
        ("sun\n<5\n9\n", 2, "not a number"),
        ("sun\n9\nabout 5\n", 3, "not a number"),
        ("sun\n9\n5 mW\n", 3, "without its unit"),
        ("day,sun\n1,9\n2,1.0.0\n", 3, "not a number"),
        ("day,sun\n1,9\nlogger restarted\n2,1\n", 3, "fewer cells"),
        ("day,sun\n1,9\n2", 3, "fewer cells"),
        ("day sun x\n1 9 0\n2 0\n3 1 0\n", 3, "fewer cells"),
        ("h,sun\n0,\"1,250\"\n1,3\n", 2, "`1,250` is ambiguous"),
        ("h;sun\n0;1.000\n", 2, "`1.000` is ambiguous"),
        ("h,sun,\n0,1,5\n1,2,\n", 2, "`5` has no column"),
        (
            "The sun here\nSite,45\nday;GHI\n-;J\n1;9\n2;1\n",
            3,
            "1 `day`, 2 `GHI`",
        ),
        ("1,9\n2,1\n", 1, "has no header"),
    ] {
        for ran in runs("sun", text) {
            ran.exits(2).says(&format!("days.csv:{line}:")).says(cause);
        }
    }
}

#[test]
fn every_trace_takes_its_columns_from_the_flag() {
    let folder = Folder::new();
    folder.write(
        "w.yaml",
        "inputs: {sun: 0..=99, wet: bool}\nactions: {run: }\nreward: {r: if wet then sun else 0}",
    );
    folder.write(
        "t.csv",
        "time,GHI(W/m^2),rain\n0:00,204.9,yes\n1:00,-4,no\n2:00,15,no\n",
    );
    let run = |arguments: &str| folder.run(&format!("{arguments} w.yaml --column wet=3"));
    let ran = run("simulate --json --inputs t.csv --column sun=GHI(W/m^2)*1/10").exits(0);
    let steps = ran
        .says("line 2 and later ones: rounded the input `sun`")
        .json()["trace"]
        .take();
    let inputs = [0, 1, 2].map(|step| steps[step]["inputs"].clone());
    assert_eq!(
        inputs,
        [(20, true), (0, false), (2, false)].map(|(sun, wet)| json!({"sun": sun, "wet": wet}))
    );
    for command in ["synth", "simulate", "report"] {
        run(&format!(
            "{command} --typical-from t.csv --column sun=2*0.1"
        ))
        .exits(0)
        .says("t.csv, line 2");
    }
    run("simulate --inputs t.csv")
        .exits(2)
        .says("t.csv:1:1")
        .says("--column sun=");
    run("simulate --inputs t.csv --column sun=9")
        .exits(2)
        .says("the last column is number 3");
    run("simulate --inputs t.csv --column snu=2")
        .exits(2)
        .says("no input or outcome `snu`");
    folder
        .run("simulate w.yaml --inputs t.csv --column wet=3*2")
        .exits(2)
        .says("takes no scale");
    run("synth").exits(2).says("--typical-from");
}

#[test]
fn any_label_comes_back_through_a_trace() {
    let folder = Folder::new();
    let labels = [
        r"a\nb",
        r"c\r\nd",
        r"e\rf",
        r"\ng\n",
        r"\th",
        r"i\n\nj",
        r"\r=k",
        r#"l;\n\",m"#,
        "Total",
        "NaN",
        "# n",
        "edge",
    ];
    let edges = labels
        .map(|label| format!("{{to: s, label: \"{label}\"}}"))
        .join(", ");
    folder.write("g.yaml", format!("game: {{initial: s, states: {{s: {{owner: environment, priority: 0, edges: [{edges}]}}}}}}"));
    let run = |arguments: &str| {
        folder
            .run(&format!("simulate g.yaml --json {arguments}"))
            .exits(0)
            .json()
    };
    assert_eq!(run("--steps 200 -o t.csv"), run("--inputs t.csv"));
}
