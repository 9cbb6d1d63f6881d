//! States that the release's controllers saved, opened in today's.
//!
//! The functions that open them are in `tests/release/templates/driver`.

use std::collections::HashSet;

use joulesmith::sim::{FailureKind, Simulator};
use joulesmith::{Emit, Language};

use super::driver::{call, compile_c, compile_rust};
use super::path;
use super::run_check::judge;
use super::subjects::{Point, Subject};
use crate::generated::toolchain::Folder;

/// The inputs that are drawn after each opening. Those that break an assumption make no step.
const DRAWS: usize = 450;
const LEAST_STEPS: usize = 120;

/// Today's controller for a subject.
struct Today<'a> {
    folder: &'a Folder,
    subject: &'a Subject,
    simulator: Simulator,
    max_level: u64,
}

impl<'a> Today<'a> {
    fn write(folder: &'a Folder, subject: &'a Subject) -> Self {
        let problem = subject.problem();
        let synthesis = subject.synthesize(&problem);
        for (language, extension) in [(Language::Rust, "rs"), (Language::C, "h")] {
            let emit = Emit::new(language).templates(path("templates/driver"));
            let file = format!("{}.{extension}", subject.name);
            folder.write(&file, &synthesis.emit(&emit).unwrap());
        }
        Self {
            folder,
            subject,
            max_level: synthesis.size().counter_bound,
            simulator: Simulator::new(problem),
        }
    }

    /// What the Rust and the C controller both answer.
    fn answers(&self, calls: &str) -> Vec<String> {
        let name = &self.subject.name;
        let [rust, c] = ["rust", "c"].map(|it| self.folder.feed(&format!("./{it} {name}"), calls));
        let difference = rust.lines().zip(c.lines()).find(|(rust, c)| rust != c);
        assert_eq!(difference, None, "{name}: Rust and C");
        for answers in [&rust, &c] {
            assert_eq!(answers.lines().count(), calls.lines().count(), "{name}");
        }
        rust.lines().map(String::from).collect()
    }

    fn opens_every_state(&self) {
        let mut random = fastrand::Rng::with_seed(1);
        let ranges = self.subject.inputs.iter();
        let mut draw = || Vec::from_iter(ranges.clone().map(|range| random.i64(range.clone())));
        let recordings = self.subject.recordings();
        let (mut calls, mut openings, mut seen) = (String::new(), Vec::new(), HashSet::new());
        for recording in &recordings {
            let saves = recording.saved.iter().enumerate();
            for (at, bytes) in saves.filter(|&(_, bytes)| seen.insert(bytes)) {
                let drawn: Vec<_> = (0..DRAWS).map(|_| draw()).collect();
                // As in a slot of flash, which is longer than most states.
                calls += &call('o', &[bytes, &vec![0xff; at % 16][..]].concat());
                calls.extend(drawn.iter().map(|inputs| call('s', inputs)));
                openings.push((&recording.points[..=at], drawn));
            }
        }
        let answers = self.answers(&calls);
        for ((past, drawn), answers) in openings.iter().zip(answers.chunks(1 + DRAWS)) {
            self.carries_on(past, drawn, answers);
        }
    }

    /// `answers` are those to opening the state at the end of `past`, and then to `drawn`.
    fn carries_on(&self, past: &[Point], drawn: &[Vec<i64>], answers: &[String]) {
        let place = format!("{} after {} steps", self.subject.name, past.len() - 1);
        let (saved, opened) = (&past[past.len() - 1], Point::answered(&[], &answers[0]));
        assert_eq!(opened.variables, saved.variables, "{place}");
        // Without a capacity, where the counter saturates is up to the strategy.
        assert_eq!(opened.level, saved.level.min(self.max_level), "{place}");

        let scale = self.subject.average.map_or(1, |it| it.denominator() as u64);
        let (mut run, mut refused) = (past.to_vec(), None);
        for (inputs, answer) in drawn.iter().zip(&answers[1..]) {
            if answer != "unlawful" {
                run.push(Point::answered(inputs, answer));
            } else if refused.is_none() {
                let inputs = inputs.clone();
                refused = Some(
                    [
                        &run[..],
                        &[Point {
                            inputs,
                            ..opened.clone()
                        }],
                    ]
                    .concat(),
                );
            }
        }
        if let Some(refused) = refused {
            let failure = judge(&self.simulator, &refused, scale).err();
            let kind = failure.map(|it| it.kind());
            assert_eq!(kind, Some(FailureKind::Inputs), "{place}: a wrong refusal");
        }

        let steps = run.len() - past.len();
        assert!(steps >= LEAST_STEPS, "{place}: only {steps} lawful inputs");
        let run = judge(&self.simulator, &run, scale).unwrap_or_else(|it| panic!("{place}: {it}"));
        for goal in run.goals().iter().filter(|goal| !goal.assumed) {
            assert!(goal.longest_wait < steps, "{place}: {goal:?} starves");
        }
    }

    fn refuses(&self, fault: &str, saves: &[Vec<u8>]) {
        let calls: String = saves.iter().map(|bytes| call('o', bytes)).collect();
        for (bytes, answer) in saves.iter().zip(self.answers(&calls)) {
            assert_eq!(answer, fault, "{} opens {bytes:02x?}", self.subject.name);
        }
    }
}

/// The bytes with each bit flipped in turn, and cut to each length.
fn damaged(bytes: &[u8]) -> Vec<Vec<u8>> {
    let flipped = (0..8 * bytes.len()).map(|bit| {
        let mut bytes = bytes.to_vec();
        bytes[bit / 8] ^= 1 << (bit % 8);
        bytes
    });
    let cut = (0..bytes.len()).map(|length| bytes[..length].to_vec());
    flipped.chain(cut).collect()
}

#[test]
fn saved_states_open_and_carry_on_and_other_bytes_are_refused() {
    let (folder, subjects) = (Folder::new(), Subject::all());
    let todays = Vec::from_iter(subjects.iter().map(|it| Today::write(&folder, it)));
    let names = Vec::from_iter(subjects.iter().map(|it| it.name.as_str()));
    compile_rust(&folder, &names, "open");
    compile_c(&folder, &names);

    let last_save = |subject: &Subject| subject.recordings().remove(0).saved.pop().unwrap();
    let saves = Vec::from_iter(subjects.iter().map(last_save));
    for (index, today) in todays.iter().enumerate() {
        today.opens_every_state();
        let mut others = saves.clone();
        today.refuses("damaged", &damaged(&others.remove(index)));
        today.refuses("foreign", &others);
    }
}
