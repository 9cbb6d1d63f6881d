//! Traces, against RFC 4180.

use fastrand::Rng;
use joulesmith::Problem;
use joulesmith::sim::Simulator;
use regex_lite::Regex;

use super::{check, pick};

/// The other columns hold what could pass for inputs, so that a shifted row still parses.
fn make(rng: &mut Rng, separator: &str) -> String {
    let mut columns = vec!["sunny", "load", "note", "spare"];
    columns.truncate(rng.usize(2..=4));
    rng.shuffle(&mut columns);
    let end = pick(rng, &["\n", "\n", "\r\n", ",\n"]).replace(',', separator);
    let mut text = columns.join(separator) + &end;
    for _ in 0..rng.usize(1..5) {
        let cells = columns.iter().map(|&column| match column {
            "sunny" => pick(rng, &["0", "1", "\"1\"", "true"]),
            "load" => pick(rng, &["0", "1", "12", "\"10\""]),
            _ => pick(
                rng,
                &["", "0", "1", "\"1,0\"", "\"0\n1\"", "\"6\"\" panel\""],
            ),
        });
        text += &cells
            .collect::<Vec<_>>()
            .join(separator)
            .replace(',', separator);
        text += &end;
    }
    text
}

#[test]
fn no_damage_is_silent() {
    let spec = "{inputs: {sunny: bool, load: 0..=20}, actions: {rest: }}";
    let simulator = Simulator::new(Problem::from_yaml(spec).unwrap());
    let file = tempfile::NamedTempFile::new().unwrap();
    let answer = |text: &str| {
        std::fs::write(&file, text).unwrap();
        simulator
            .read_csv(&file)
            .ok()
            .filter(|script| script.warnings().is_empty())
    };
    for separator in [",", ";"] {
        let field = format!(r#"("([^"]|"")*"|[^"{separator}\r\n]*)"#);
        let grammar = |count: usize| {
            let record = vec![&*field; count].join(separator);
            Regex::new(&format!(r"^{record}(\r?\n{record})*\r?\n?$")).unwrap()
        };
        let grammars: Vec<_> = (2..=10).map(grammar).collect();
        let is_rfc = |text: &str| grammars.iter().any(|grammar| grammar.is_match(text));
        // A separator at the end of each row parts nothing, and docs/csv.md lets a row lack it.
        let last = Regex::new(&format!(r"(?m){separator}$")).unwrap();
        let is_valid = |text: &str| {
            let has_spare = text
                .lines()
                .next()
                .is_some_and(|header| header.ends_with(separator));
            is_rfc(text) || has_spare && is_rfc(&last.replace_all(text, ""))
        };
        check(",;\"\n", |rng| make(rng, separator), is_valid, answer);
    }
}
