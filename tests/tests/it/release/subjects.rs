//! The specs whose controllers the release ran, and what those did.

use std::ops::RangeInclusive;

use joulesmith::{Problem, Ratio, Synthesis};

use super::{path, table};

pub(super) struct Subject {
    pub(super) name: String,
    spec: String,
    /// The argument of `--mean-payoff`.
    pub(super) average: Option<Ratio>,
    pub(super) inputs: Vec<RangeInclusive<i64>>,
}

/// A step, and where it left the controller. The start of a run has no action.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Point {
    pub(super) inputs: Vec<i64>,
    pub(super) action: Vec<i64>,
    pub(super) variables: Vec<i64>,
    pub(super) level: u64,
}

/// A run of the release's controller, with the bytes that it saved at each point.
#[derive(Default)]
pub(super) struct Recording {
    pub(super) points: Vec<Point>,
    pub(super) saved: Vec<Vec<u8>>,
}

fn numbers(cell: &str) -> Vec<i64> {
    let words = cell.split_ascii_whitespace();
    words.map(|word| word.parse().unwrap()).collect()
}

pub(super) fn bytes(hex: &str) -> Vec<u8> {
    let byte = |at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap();
    (0..hex.len()).step_by(2).map(byte).collect()
}

impl Point {
    /// Reads a driver's answer, which must not be a fault.
    pub(super) fn answered(inputs: &[i64], answer: &str) -> Self {
        let [action, variables, level] = answer.split('\t').collect::<Vec<_>>()[..] else {
            panic!("the controller answered `{answer}`");
        };
        Self {
            inputs: inputs.to_vec(),
            action: numbers(action),
            variables: numbers(variables),
            level: level.parse().unwrap(),
        }
    }
}

impl Subject {
    pub(super) fn all() -> Vec<Self> {
        let range = |word: &str| {
            let (low, high) = word.split_once("..=")?;
            Some(low.parse().unwrap()..=high.parse().unwrap())
        };
        let subject = |row: Vec<String>| Self {
            name: row[0].split(['/', '.']).nth(1).unwrap().into(),
            spec: row[0].clone(),
            average: (row[1] != "-").then(|| row[1].parse().unwrap()),
            inputs: row[2].split(' ').filter_map(range).collect(),
        };
        table("subjects.tsv").into_iter().map(subject).collect()
    }

    pub(super) fn named(name: &str) -> Self {
        Self::all().into_iter().find(|it| it.name == name).unwrap()
    }

    pub(super) fn problem(&self) -> Problem {
        Problem::load(path(&self.spec)).unwrap()
    }

    pub(super) fn synthesize<'p>(&self, problem: &'p Problem) -> Synthesis<'p> {
        match self.average {
            Some(average) => problem.synthesize_mean_payoff(average),
            None => problem.synthesize(),
        }
        .unwrap()
    }

    pub(super) fn recordings(&self) -> Vec<Recording> {
        let mut recordings = Vec::new();
        for row in table(&format!("runs/{}.tsv", self.name)) {
            let point = Point::answered(&numbers(&row[0]), &row[1..4].join("\t"));
            if point.action.is_empty() {
                recordings.push(Recording::default());
            }
            let recording = recordings.last_mut().unwrap();
            recording.points.push(point);
            recording.saved.push(bytes(&row[4]));
        }
        assert!(!recordings.is_empty(), "{} has no run", self.name);
        recordings
    }
}
