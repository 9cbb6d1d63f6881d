//! Finds a small diagram that gives each of some disjoint boxes one of the values that suit it.
//!
//! It grows from the root, as a decision tree does. A part ends in a leaf if one value suits all its
//! boxes, or in an earlier node that happens to. Otherwise it is cut where that leaves the fewest boxes
//! that the best single value on each side would not suit. The freedom to pick among values comes from
//! dtControl (Ashok and others, 2020).

use std::collections::BTreeSet;

use joulesmith_ir::support::compress::Emitter;
use joulesmith_ir::support::intern::{Distinct, Interner};
use joulesmith_ir::{Bounds, InputId, Node, NodeId, Subject, VariableId};

/// A cut is chosen by about so many boxes.
const WITNESSES: usize = 2048;
/// So many of the latest nodes are tried before a part gets its own.
const REUSED: usize = 1024;
/// A walk any longer would be too slow for a device, and the search too deep for the stack.
const DEEPEST: usize = 128;

#[derive(Clone, Copy)]
struct Sample {
    variables: u32,
    inputs: u32,
    levels: Bounds,
    /// The values that suit it.
    values: u32,
}

#[derive(Default)]
pub(crate) struct Samples {
    all: Vec<Sample>,
    boxes: Interner<Bounds>,
    /// Sets of places in `values`.
    sets: Interner<u32>,
    values: Distinct<i64>,
}

impl Samples {
    /// Adds boxes that differ in their levels alone. Each of the `values` suits the levels beside it.
    pub(crate) fn add(
        &mut self,
        variables: &[Bounds],
        inputs: &[Bounds],
        values: &[(i64, Bounds)],
    ) {
        let (variables, inputs) = (self.boxes.intern(variables), self.boxes.intern(inputs));
        let ends = |&(_, (low, high)): &(i64, Bounds)| [low.into(), i128::from(high) + 1];
        let ends = BTreeSet::from_iter(values.iter().flat_map(ends));
        for (&from, &end) in ends.iter().zip(ends.iter().skip(1)) {
            let levels @ (low, high) = (from as i64, (end - 1) as i64);
            let suitable = (values.iter()).filter(|&&(_, (from, to))| from <= low && high <= to);
            let mut set = Vec::from_iter(suitable.map(|&(value, _)| self.values.place(value)));
            set.sort_unstable();
            set.dedup();
            if !set.is_empty() {
                let values = self.sets.intern(&set);
                self.all.push(Sample {
                    variables,
                    inputs,
                    levels,
                    values,
                });
            }
        }
    }

    /// The root of the diagram, unless that takes more than `most` tests.
    pub(crate) fn learn(mut self, most: usize, emitter: &mut Emitter) -> Option<NodeId> {
        let all = std::mem::take(&mut self.all);
        let Some(first) = all.first() else {
            return Some(emitter.leaf(0));
        };
        let count = |id| self.boxes.slices.get(id).len() as u32;
        let variables = (0..count(first.variables)).map(|at| Subject::Variable(VariableId(at)));
        let inputs = (0..count(first.inputs)).map(|at| Subject::Input(InputId(at)));
        let subjects: Vec<_> = variables.chain(inputs).chain([Subject::Level]).collect();
        let mut search = Search {
            region: vec![(i64::MIN, i64::MAX); subjects.len()],
            variables: count(first.variables) as usize,
            samples: &self,
            subjects,
            emitter,
            tests: Vec::new(),
            most,
        };
        search.grow(all, 0)
    }
}

/// Multiples of the golden ratio, as 32-bit fractions. Unlike a stride, they fall in step with nothing.
fn scatter(at: usize) -> u64 {
    (at as u32).wrapping_mul(0x9e37_79b9).into()
}

struct Search<'a> {
    samples: &'a Samples,
    subjects: Vec<Subject>,
    /// So many of the subjects are variables.
    variables: usize,
    /// For each subject, the values that lead to the present part.
    region: Vec<Bounds>,
    emitter: &'a mut Emitter,
    tests: Vec<NodeId>,
    most: usize,
}

/// How many boxes lie on one side of a cut, and how many of them each value suits.
#[derive(Clone)]
struct Tally {
    all: i64,
    suited: Vec<i64>,
}

impl Tally {
    fn new(samples: &Samples) -> Self {
        let suited = vec![0; samples.values.items.len()];
        Self { all: 0, suited }
    }

    fn add(&mut self, set: &[u32], weight: i64) {
        self.all += weight;
        (set.iter()).for_each(|&value| self.suited[value as usize] += weight);
    }

    /// The root makes a side that one value suits worth much more than one that it nearly does.
    fn disorder(&self) -> f64 {
        let unsuited = self.all - self.suited.iter().max().unwrap_or(&0);
        (self.all as f64 * unsuited as f64).sqrt()
    }
}

impl Search<'_> {
    fn set(&self, sample: &Sample) -> &[u32] {
        self.samples.sets.slices.get(sample.values)
    }

    /// The values of a subject that lie in both the box and the present part.
    fn span(&self, sample: &Sample, place: usize) -> Bounds {
        let boxes = &self.samples.boxes.slices;
        let (low, high) = match self.subjects[place] {
            Subject::Variable(id) => boxes.get(sample.variables)[id.index()],
            Subject::Input(id) => boxes.get(sample.inputs)[id.index()],
            Subject::Level => sample.levels,
        };
        let (least, most) = self.region[place];
        (low.max(least), high.min(most))
    }

    fn grow(&mut self, samples: Vec<Sample>, depth: usize) -> Option<NodeId> {
        let witnesses = self.witnesses(&samples);
        let mut tally = Tally::new(self.samples);
        for (sample, weight) in &witnesses {
            tally.add(self.set(sample), *weight);
        }
        if let Some(value) = tally.suited.iter().position(|&count| count == tally.all) {
            return Some(self.emitter.leaf(self.samples.values.items[value]));
        }
        let earlier = &self.tests[self.tests.len().saturating_sub(REUSED)..];
        let tried = || witnesses.iter().map(|(sample, _)| sample).chain(&samples);
        let suits_all = |&&node: &&NodeId| tried().all(|sample| self.suits(node, sample));
        if let Some(&node) = earlier.iter().find(suits_all) {
            return Some(node);
        }
        if self.tests.len() + depth >= self.most || depth == DEEPEST {
            return None;
        }
        let (place, threshold) = self.cut(&witnesses, &tally)?;
        let (low, high) = self.region[place];
        let sides = [(low, threshold - 1), (threshold, high)].map(|side @ (from, to)| {
            let meets = |sample: &&Sample| {
                let (low, high) = self.span(sample, place);
                low <= to && from <= high
            };
            (side, Vec::from_iter(samples.iter().filter(meets).copied()))
        });
        drop(samples);
        let mut children = [NodeId::default(); 2];
        for (child, (side, samples)) in children.iter_mut().zip(sides) {
            self.region[place] = side;
            *child = self.grow(samples, depth + 1)?;
        }
        self.region[place] = (low, high);
        let test = self.emitter.test(self.subjects[place], threshold, children);
        Some(*self.tests.push_mut(test))
    }

    /// Some boxes of each set of values, each with the number that it stands for.
    fn witnesses(&self, samples: &[Sample]) -> Vec<(Sample, i64)> {
        let mut left = vec![0_usize; self.samples.sets.slices.len()];
        (samples.iter()).for_each(|sample| left[sample.values as usize] += 1);
        let share = WITNESSES.div_ceil(left.iter().filter(|&&count| count > 0).count().max(1));
        let mut wanted = Vec::from_iter(left.iter().map(|&count| count.min(share)));
        let weights = Vec::from_iter(left.iter().map(|&count| count.div_ceil(share) as i64));
        let mut witnesses = Vec::new();
        for (at, sample) in samples.iter().enumerate() {
            let set = sample.values as usize;
            if (scatter(at) * left[set] as u64) >> 32 < wanted[set] as u64 {
                wanted[set] -= 1;
                witnesses.push((scatter(witnesses.len()), (*sample, weights[set])));
            }
            left[set] -= 1;
        }
        // A node that does not suit is then found out soon.
        witnesses.sort_by_key(|&(key, _)| key);
        witnesses.into_iter().map(|(_, witness)| witness).collect()
    }

    /// Whether every leaf that the box can come to from `node` suits it.
    fn suits(&self, node: NodeId, sample: &Sample) -> bool {
        match self.emitter.node(node) {
            Node::Leaf(value) => (self.set(sample).iter())
                .any(|&place| self.samples.values.items[place as usize] == value),
            Node::Test {
                subject,
                threshold,
                below,
                at_least,
            } => {
                let place = match subject {
                    Subject::Variable(id) => id.index(),
                    Subject::Input(id) => self.variables + id.index(),
                    Subject::Level => self.subjects.len() - 1,
                };
                let (low, high) = self.span(sample, place);
                (low >= threshold || self.suits(below, sample))
                    && (high < threshold || self.suits(at_least, sample))
            }
        }
    }

    /// The best subject and threshold that leave some box wholly on either side. `whole` counts them all.
    fn cut(&self, witnesses: &[(Sample, i64)], whole: &Tally) -> Option<(usize, i64)> {
        let mut best = None;
        for place in 0..self.subjects.len() {
            // From its first threshold up a box lies below, and from its second on it does so wholly.
            let mut events = Vec::with_capacity(2 * witnesses.len());
            for (at, (sample, _)) in witnesses.iter().enumerate() {
                let (low, high) = self.span(sample, place);
                let ends = [(low, false), (high, true)];
                events.extend(ends.map(|(end, wholly)| (i128::from(end) + 1, wholly, at)));
            }
            events.sort_unstable();
            let (mut below, mut above) = (Tally::new(self.samples), whole.clone());
            for group in events.chunk_by(|(a, ..), (b, ..)| a == b) {
                for &(_, wholly, at) in group {
                    let (sample, weight) = &witnesses[at];
                    match wholly {
                        false => below.add(self.set(sample), *weight),
                        true => above.add(self.set(sample), -weight),
                    }
                }
                if below.all < whole.all && above.all < whole.all {
                    let disorder = below.disorder() + above.disorder();
                    if best.is_none_or(|(least, _)| disorder < least) {
                        best = Some((disorder, (place, group[0].0 as i64)));
                    }
                }
            }
        }
        best.map(|(_, cut)| cut)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn walk(emitter: &Emitter, mut node: NodeId, point: [i64; 3]) -> i64 {
        loop {
            node = match emitter.node(node) {
                Node::Leaf(value) => return value,
                Node::Test {
                    subject,
                    threshold,
                    below,
                    at_least,
                } => {
                    let place = match subject {
                        Subject::Variable(_) => 0,
                        Subject::Input(_) => 1,
                        Subject::Level => 2,
                    };
                    if point[place] < threshold {
                        below
                    } else {
                        at_least
                    }
                }
            }
        }
    }

    #[test]
    fn every_point_of_every_box_gets_a_value_that_suits_it() {
        for seed in 0..200 {
            let mut random = fastrand::Rng::with_seed(seed);
            let (mut samples, mut boxes) = (Samples::default(), Vec::new());
            for variable in 0..random.i64(1..12) {
                let cut = random.i64(1..6);
                for inputs in [(0, cut - 1), (cut, 6)] {
                    let span = |_| (random.i64(-2..3), (random.i64(0..5), random.i64(5..10)));
                    let values = Vec::from_iter((0..3).map(span));
                    samples.add(&[(variable, variable)], &[inputs], &values);
                    boxes.push((variable, inputs, values));
                }
            }
            let mut emitter = Emitter::default();
            let root = samples.learn(usize::MAX, &mut emitter).unwrap();
            for (variable, inputs, values) in boxes {
                for (input, level) in
                    (inputs.0..=inputs.1).flat_map(|input| (0..10).map(move |level| (input, level)))
                {
                    let found = walk(&emitter, root, [variable, input, level]);
                    let mut suitable = values
                        .iter()
                        .filter(|&&(_, (low, high))| (low..=high).contains(&level))
                        .peekable();
                    assert!(
                        suitable.peek().is_none() || suitable.any(|&(value, _)| value == found),
                        "{seed}"
                    );
                }
            }
        }
    }

    #[test]
    fn it_uses_the_freedom_and_gives_up_past_its_limit() {
        let steps = |freedom: i64| {
            let mut samples = Samples::default();
            for at in 0..64 {
                let values = Vec::from_iter((at..=at + freedom).map(|value| (value, (0, 0))));
                samples.add(&[(at, at)], &[], &values);
            }
            samples
        };
        assert!(steps(0).learn(40, &mut Emitter::default()).is_none());
        assert!(steps(15).learn(12, &mut Emitter::default()).is_some());
    }
}
