//! Boxes and compression against their definitions, point by point.

use joulesmith_ir::support::compress::{Branch, Emitter, Forest, Id, compress};
use joulesmith_ir::{Bounds, Diagram, InputId, Node, NodeId, Subject, holds};

use super::oracle::points;
use crate::gaps::gaps;

#[test]
fn gaps_and_cases_hold_each_input_once() {
    let whole = [(-2, 3), (0, 1), (5, 9)];

    for seed in 0..100 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut all: Vec<Vec<Bounds>> = Vec::new();
        for _ in 0..seed % 20 {
            let spans = whole.map(|(low, high)| {
                let first = random.i64(low..=high);
                (first, random.i64(first..=high))
            });
            if points(&spans)
                .iter()
                .all(|point| !all.iter().any(|other| holds(other, point)))
            {
                all.push(spans.to_vec());
            }
        }
        all.extend(gaps(&whole, all.iter().map(Vec::as_slice)));
        for point in points(&whole) {
            assert_eq!(
                all.iter().filter(|bounds| holds(bounds, &point)).count(),
                1,
                "seed {seed}"
            );
        }
    }
}

fn walk(diagram: &Diagram, node: NodeId, inputs: &[i64]) -> i64 {
    match diagram.nodes[node.index()] {
        Node::Leaf(value) => value,
        Node::Test {
            subject: Subject::Input(id),
            threshold,
            below,
            at_least,
        } => walk(
            diagram,
            if inputs[id.index()] < threshold {
                below
            } else {
                at_least
            },
            inputs,
        ),
        other => panic!("{other:?}"),
    }
}

/// Compresses a partial function of inputs with these spans, checks it, and counts its nodes.
fn compressed_size(spans: &[Bounds], mut function: impl FnMut(&[i64]) -> Option<i64>) -> usize {
    let points = points(spans);
    let values: Vec<_> = points.iter().map(|point| function(point)).collect();
    let mut forest = Forest::default();
    let mut ids: Vec<_> = values
        .iter()
        .map(|value| value.map_or(Id::FREE, |value| forest.leaf(value)))
        .collect();
    for (rank, &(low, high)) in spans.iter().enumerate().rev() {
        let node = |children: &[Id]| {
            let starts = std::iter::once(i64::MIN).chain(low + 1..);
            forest.node(
                rank,
                starts
                    .zip(children)
                    .map(|(from, &child)| Branch { from, child }),
            )
        };
        ids = ids.chunks((high - low + 1) as usize).map(node).collect();
    }
    let order: Vec<_> = (0..spans.len() as u32)
        .map(|at| (at as usize, Subject::Input(InputId(at))))
        .collect();
    let mut emitter = Emitter::default();
    let root = compress(&forest, &order, ids[0], &mut emitter);
    let diagram = emitter.finish();
    for (point, value) in points.iter().zip(values) {
        assert!(
            value.is_none_or(|value| value == walk(&diagram, root, point)),
            "{point:?}"
        );
    }
    diagram.nodes.len()
}

#[test]
fn compression_keeps_a_function_where_it_is_defined() {
    for seed in 0..60 {
        let mut random = fastrand::Rng::with_seed(seed);
        let spans = [(-1, random.i64(0..3)), (0, 1), (3, random.i64(3..40))];
        let defined = random.u8(1..=10);
        compressed_size(&spans, |_| {
            (random.u8(..10) < defined).then(|| random.i64(0..3))
        });
    }
}

#[test]
fn compression_spends_free_cases_and_finds_a_good_order() {
    let sparse = |point: &[i64]| (point[0] == point[1] % 5).then_some((point[1] >= 30).into());
    assert_eq!(compressed_size(&[(0, 4), (0, 59)], sparse), 3);
    let pairs = |point: &[i64]| Some((0..4).any(|at| point[at] + point[at + 4] == 2).into());
    assert_eq!(compressed_size(&[(0, 1); 8], pairs), 10);
}
