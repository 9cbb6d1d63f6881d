//! Specs whose controllers run as compiled Rust and compiled C.

use std::collections::BTreeMap;

use joulesmith::{Emit, Language, Problem};

use crate::generated::toolchain::Folder;
use crate::release::driver::{call, compile_c, compile_rust};

pub(super) struct Compiled {
    folder: Folder,
    pub(super) problems: BTreeMap<String, Problem>,
}

/// What a controller did in one step.
#[derive(Debug, PartialEq)]
pub(super) struct Done {
    pub(super) action: String,
    pub(super) level: u64,
}

impl Compiled {
    pub(super) fn new(problems: impl IntoIterator<Item = Problem>) -> Self {
        let folder = Folder::new();
        let problems: BTreeMap<_, _> = problems
            .into_iter()
            .map(|it| (it.name().to_owned(), it))
            .collect();
        for (name, problem) in &problems {
            let synthesis = problem.synthesize().unwrap();
            for (language, extension) in [(Language::Rust, "rs"), (Language::C, "h")] {
                let emit = Emit::new(language).templates(crate::release::path("templates/driver"));
                folder.write(
                    &format!("{name}.{extension}"),
                    &synthesis.emit(&emit).unwrap(),
                );
            }
        }
        let names = Vec::from_iter(problems.keys().map(String::as_str));
        compile_rust(&folder, &names, "open");
        compile_c(&folder, &names);
        Self { folder, problems }
    }

    /// The run of both languages, which must be the same.
    pub(super) fn run(&self, name: &str, inputs: &[Vec<i64>]) -> Vec<Done> {
        let calls: String = inputs.iter().map(|it| call('s', it)).collect();
        let [rust, c] = ["rust", "c"].map(|it| self.folder.feed(&format!("./{it} {name}"), &calls));
        assert!(rust == c && rust.lines().count() == inputs.len(), "{name}");
        let actions = &self.problems[name].engine().signature().actions;
        let done = |line: &str| {
            let numbers: Vec<u64> = line
                .split_whitespace()
                .map(|it| it.parse().unwrap())
                .collect();
            Done {
                action: actions[numbers[0] as usize].name.clone(),
                level: numbers[numbers.len() - 1],
            }
        };
        rust.lines().map(done).collect()
    }
}
