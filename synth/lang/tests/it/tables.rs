//! Tables from files and grids.

use joulesmith_ir::Items;
use joulesmith_lang::{Form, Overrides, named_files, parse_with_files};
use joulesmith_source::{Limit, Source};

use crate::support::{last_define, model, refuses, whole};

const COLUMN: &str =
    "tables: {T: {file: data.csv, column: Panel Power}}\ntypes: {sky: [clear, light_rain]}";
const GRID: &str = "tables: {T: {file: data.csv, legend: {'.': 1, é: 2}}}";

/// The value of `expression` where the spec's file holds `text`, or else the first message.
fn value(spec: &str, text: &str, expression: &str) -> Result<i64, String> {
    let source = Source::new(
        "spec.yaml",
        whole(&format!("{spec}\ndefine:\n  d: {expression}")),
    );
    match parse_with_files(&source, &Overrides::default(), &|_: &str| Ok(text.into())) {
        Ok(spec) => match spec.form {
            Form::Model(model) => Ok(last_define(&model).unwrap()),
            Form::Graph(_) => unreachable!(),
        },
        Err(errors) => Err(errors[0].render(&source)),
    }
}

#[test]
fn a_column_is_exact_however_it_is_written() {
    for (text, thousandths) in [
        ("Panel Power\n0\n12\n", 12_000),
        (
            "\u{feff}Roof, May\r\n\r\nhour;panel_power\r\n0;0,5\r\n1;1,250\r\n;\r\n",
            1250,
        ),
        ("hour;Panel Power\n0;0,5\n1;1.250\n", 1_250_000),
        ("hour,Panel Power\n0,7\n1,1.250\n", 1250),
        ("hour,Panel Power\n0,7.5\n1,\"1,250\"\n", 1_250_000),
        ("Panel Power\n1e-18\n10\n", 10_000),
        ("Panel Power\n953.8054798341012\n0.7999999999999999\n", 800),
        ("Panel Power\thour\n1.000.000\t0\n−1.250\t1\n", -1_250_000),
        ("Panel Power\n.5\n2.500000000000000000e-02\n", 25),
    ] {
        assert_eq!(
            value(COLUMN, text, "T[1] * 1 W / 1 mW + len(T) - 2"),
            Ok(thousandths),
            "{text}"
        );
    }
    assert_eq!(
        value(
            COLUMN,
            "Panel Power\nClear\nLight rain\n",
            "T[1] == light_rain"
        ),
        Ok(1)
    );
    assert_eq!(
        value(COLUMN, "Panel Power\nno\nTRUE\n", "T[1] and not T[0]"),
        Ok(1)
    );
    assert_eq!(
        value(GRID, "\n..é \r\né..\n\n", "T[0][2] * 10 + len(T)"),
        Ok(22)
    );
}

#[test]
fn a_mistake_in_a_file_is_shown_there() {
    for (spec, text, line, words) in [
        (COLUMN, "hour,panel\n0,1\n", "data.csv:1", "Panel Power"),
        (
            COLUMN,
            "hour,Panel Power\n0,1\n1,\n2,3\n",
            "data.csv:3",
            "no value",
        ),
        (
            COLUMN,
            "hour,Panel Power\n0,1\n1,5,3\n",
            "data.csv:3",
            "more cells",
        ),
        (
            COLUMN,
            "Panel Power\n1\n5 mW\n",
            "data.csv:3",
            "not a number",
        ),
        (COLUMN, "Panel Power\n1\n1.250\n", "data.csv:3", "ambiguous"),
        (
            COLUMN,
            "Panel Power\n1\n1e30\n",
            "data.csv:3",
            "fewer digits",
        ),
        (COLUMN, "Panel Power\n1e-99\n", "data.csv:2", "fewer digits"),
        (
            COLUMN,
            "Panel Power\nclear\nfog\n",
            "data.csv:3",
            "`light_rain`",
        ),
        (COLUMN, "Panel Power\n", "spec.yaml:1", "no rows"),
        (COLUMN, "", "spec.yaml:1", "is empty"),
        (GRID, "..\néx\n", "data.csv:2:2", "no 'x'"),
        (GRID, "..\n\n..\n", "data.csv:2", "equally long"),
        (GRID, " \n", "spec.yaml:1", "no rows"),
    ] {
        let message = value(spec, text, "len(T)").unwrap_err();
        assert!(
            message.contains(line) && message.contains(words),
            "{message}"
        );
    }
    assert!(
        value(COLUMN, "Panel Power\n0.5\n", "T[0] % 2")
            .unwrap_err()
            .contains("give it a unit")
    );
}

#[test]
fn a_legend_holds_any_constants() {
    let text = "
constants: {MUD: 3, FIRST: 'FLOOR[0]'}
tables:
  FLOOR:
    legend: {' ': 1, '~': 2 * MUD, '#': 0}
    grid: |
      # ~
      ~##
";
    let tables = model(&whole(text)).definitions.tables;
    let rows = [[0, 1, 6], [6, 0, 0]].map(|row| Items::Values(row.into()));
    assert_eq!(tables[0].items, Items::Lists(rows.to_vec()));
    assert_eq!(tables[1].items, rows[0]);
    assert_eq!(
        value(
            "tables: {T: {legend: {a: 1.5 J, b: 0}, grid: ba}}",
            "",
            "T[0][1] / 1 mJ % 10_000"
        ),
        Ok(1500)
    );
}

#[test]
fn a_header_of_codes_is_no_row_of_a_table() {
    let (spec, srml) = (
        "tables: {T: {file: a.txt, column: 3}}",
        "12345\t2018\t1000\t0\n1\t1\t7\t12\n",
    );
    assert_eq!(value(spec, srml, "T[0] + len(T)"), Ok(8));
}

#[test]
fn an_override_replaces_a_table_and_its_file() {
    let source = Source::new(
        "spec.yaml",
        whole(&format!("{COLUMN}\ndefine: {{d: 'T[1]'}}")),
    );
    assert_eq!(named_files(&source), ["data.csv"]);
    let overrides = Overrides {
        constants: vec![("T".into(), "[4, 5]".into())],
        ..Overrides::default()
    };
    let Form::Model(model) = parse_with_files(&source, &overrides, &|_: &str| unreachable!())
        .unwrap()
        .form
    else {
        unreachable!()
    };
    assert_eq!(last_define(&model), Ok(5));
}

#[test]
fn misuse_is_pointed_at() {
    refuses(&[
        ("tables: {«T»: {file: a.csv}}", "`file` and `column`"),
        ("tables: {T: {file: «a.csv», column: x}}", "spec's folder"),
        (
            "tables: {T: {legend: {«ab»: 1}, grid: ab}}",
            "one character",
        ),
        ("tables: {T: {legend: {a: «[1]»}, grid: a}}", "one value"),
        (
            "tables:\n  T:\n    legend: {a: 1}\n    grid: |\n      aa\n      a«b»",
            "no 'b'",
        ),
        (
            "tables:\n  T:\n    legend: {a: 1}\n    grid: |\n      aa\n      «aaa»",
            "equally long",
        ),
        (
            "tables:\n  T:\n    legend: {a: 1, ' ': 0}\n    grid:\n      «aa\n      aa»",
            "`grid: |`",
        ),
        (
            "constants: {T: 1}\ntables: {«T»: {legend: {a: 1}, grid: a}}",
            "rename",
        ),
    ]);
}

#[test]
fn a_table_past_the_limit_is_refused() {
    for (spec, text) in [
        (COLUMN, "1\n".repeat(2_000_001)),
        (GRID, ".".repeat(2_000_001)),
    ] {
        let source = Source::new("spec.yaml", whole(spec));
        let errors = parse_with_files(&source, &Overrides::default(), &|_: &str| {
            Ok(text.clone().into())
        })
        .unwrap_err();
        assert_eq!(errors[0].limit, Some(Limit::Expansion));
    }
}
