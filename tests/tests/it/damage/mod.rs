//! Cuts valid files short at every byte, and deletes each of their delimiters in turn. The result
//! must give the same answer, or a message, or be a valid file in its own right.
//!
//! Each format's `is_valid` follows its definition, and shares nothing with the readers.

mod csv;
mod hoa;
mod pg;

use fastrand::Rng;
use joulesmith::{Loader, Target};

/// Each gives a few hundred damaged ones.
const FILES: u64 = 25;

/// `answer` is `None` where there is an error or a warning.
fn check<A: PartialEq>(
    delimiters: &str,
    make: impl Fn(&mut Rng) -> String,
    is_valid: impl Fn(&str) -> bool,
    answer: impl Fn(&str) -> Option<A>,
) {
    let (mut same, mut told, mut valid) = (0, 0, 0);
    for seed in 0..FILES {
        let whole = make(&mut Rng::with_seed(seed));
        let original = answer(&whole);
        assert!(is_valid(&whole) && original.is_some(), "{whole}");
        let cuts = (0..whole.len()).map(|end| whole[..end].to_owned());
        let places = whole.match_indices(|letter| delimiters.contains(letter));
        let deletions = places.map(|(at, _)| [&whole[..at], &whole[at + 1..]].concat());
        for damaged in cuts.chain(deletions) {
            match answer(&damaged) {
                None => told += 1,
                found if found == original => same += 1,
                _ if is_valid(&damaged) => valid += 1,
                _ => panic!("this is misread in silence:\n{damaged}\n\nIt was:\n{whole}"),
            }
        }
    }
    assert!(
        same > 0 && valid > 0 && told > same + valid,
        "{same} {told} {valid}"
    );
}

/// The game in a file, with what its states and edges mean.
fn game(name: &str, text: &str) -> Option<String> {
    let problem = Loader::new().parse(name, text).ok()?;
    problem
        .warnings()
        .is_empty()
        .then(|| problem.convert(Target::Dot))
}

fn pick<'a>(rng: &mut Rng, options: &[&'a str]) -> &'a str {
    options[rng.usize(..options.len())]
}
