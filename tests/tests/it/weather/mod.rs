//! Specs with a harvest.

mod adversary;
mod outside;
mod sites;
mod sizes;

use fastrand::Rng;
use joulesmith::{Capacity, EngineKind, Loader, Problem};
use tempfile::TempDir;

/// Loads `spec` beside a `site.csv` whose column `sun` has these `rows`. The folder must outlive any second read.
fn beside(loader: Loader, spec: &str, rows: &[u64]) -> (Problem, TempDir) {
    let folder = TempDir::new().unwrap();
    let lines = rows.iter().map(|row| format!("{row}\n"));
    let file = lines.fold("sun\n".to_owned(), |file, line| file + &line);
    std::fs::write(folder.path().join("site.csv"), file).unwrap();
    let problem = loader.parse(folder.path().join("spec.yaml").to_str().unwrap(), spec);
    (
        problem.unwrap_or_else(|error| panic!("{spec}\n{error}")),
        folder,
    )
}

/// A random node that must send in time, with the weather that it is promised.
#[derive(Debug)]
pub(crate) struct Node {
    seed: u64,
    /// The recording less its margin.
    kept: Vec<u64>,
    minimum: u64,
    gauge_error: u64,
    /// What each step and each packet cost. A lost packet costs 1 more.
    idle: u64,
    packet: u64,
    within: u64,
    has_outcomes: bool,
    has_fallback: bool,
    has_reward: bool,
}

impl Node {
    pub(crate) fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        Self {
            seed,
            kept: (0..rng.usize(2..6))
                .map(|_| rng.u64(..3) * rng.u64(1..5))
                .collect(),
            minimum: rng.u64(..2) * 3,
            gauge_error: rng.u64(..3),
            idle: rng.u64(..2),
            packet: rng.u64(1..4),
            within: rng.u64(1..4),
            has_outcomes: seed % 4 == 3,
            has_fallback: seed % 3 != 2,
            has_reward: seed % 5 != 4,
        }
    }

    /// What the templates tell apart.
    pub(crate) fn mix(&self) -> [bool; 3] {
        [self.has_outcomes, self.has_fallback, self.has_reward]
    }

    /// Its spec, with `energy` added to every step and `more` keys.
    fn spec(&self, energy: &str, more: &str) -> String {
        let Self {
            seed,
            minimum,
            idle,
            packet,
            within,
            ..
        } = self;
        let optional = |is_there: bool, text: &'static str| if is_there { text } else { "" };
        let gauge = more
            .contains("harvest")
            .then(|| format!(", gauge_error: {}", self.gauge_error));
        format!(
            "name: node{seed}
energy: {{capacity: 999, minimum: {minimum}{}}}
inputs: {{ask: bool}}
every_step: {{energy: '{energy} - {idle}', set: {{hour: '(hour + 1) % {}'}}}}
state: {{hour: {{type: 0..=9, init: 0}}}}
actions:
  sleep:
  send: {{params: {{packets: 1..=2}}, energy: '-packets * {packet}{}'}}
guarantee: [{{whenever: ask, eventually: send, within: {within}}}]
{}\n{}\n{}\n{more}",
            gauge.unwrap_or_default(),
            self.kept.len(),
            optional(self.has_outcomes, " - (if lost then 1 else 0)"),
            optional(self.has_outcomes, "outcomes: {lost: bool}"),
            optional(self.has_fallback, "fallback: sleep"),
            optional(
                self.has_reward,
                "reward: {data: if send then 2 + send.packets + (if ask then 1 else 0) else 0}"
            ),
        )
    }

    fn load(&self, loader: Loader) -> Problem {
        let engine = [EngineKind::Explicit, EngineKind::Symbolic][self.seed as usize / 2 % 2];
        let harvest = "harvest: {file: site.csv, columns: {sun: sun}, energy: sun, margin: 50%}";
        let rows = Vec::from_iter(self.kept.iter().map(|kept| 2 * kept));
        beside(loader.engine(engine), &self.spec("0", harvest), &rows).0
    }

    /// Its problem on a battery with so much `more` than the least, if any is enough.
    pub(crate) fn sized(&self, more: u64) -> Option<Problem> {
        let least = self.load(Loader::new()).size().unwrap().least_capacity()?;
        let capacity = (least + more).max(self.gauge_error + 1);
        Some(self.load(Loader::new().capacity(Capacity::Bounded(capacity))))
    }

    /// The least that any `length` steps of the loop yield.
    fn darkest(&self, length: usize) -> u64 {
        let from = |start| self.kept.iter().cycle().skip(start).take(length).sum();
        (0..self.kept.len()).map(from).min().unwrap()
    }

    /// What a step costs that sends so many `packets`.
    fn cost(&self, packets: Option<&i64>, is_lost: bool) -> u64 {
        self.idle
            + packets.map_or(0, |&packets| {
                packets as u64 * self.packet + u64::from(is_lost)
            })
    }
}
