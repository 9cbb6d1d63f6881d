//! Each operation against its definition, point by point.

use fastrand::Rng;
use joulesmith_ir::points;

use super::{Budget, Dd, Depth, Depths, Pick, Shortage, Store, Substitution};

const DEPTHS: usize = 3;
/// Every subject and every function has values from 0 to this.
const TOP: i64 = 3;
const AMPLE: Budget = Budget {
    branches: 1 << 24,
    work: 1 << 40,
};

fn all_points() -> Vec<Vec<i64>> {
    points(vec![(0, TOP); DEPTHS]).collect()
}

/// A function of the subjects from `depth` on, with values up to `top`.
fn random(store: &Store, rng: &mut Rng, depth: usize, top: i64) -> Dd {
    if depth == DEPTHS {
        return store.leaf(rng.i64(0..=top));
    }
    let starts = Vec::from_iter((0..=TOP).filter(|&from| from == 0 || rng.bool()));
    let arms = starts
        .into_iter()
        .map(|from| (from, random(store, rng, depth + 1, top)));
    store.branch(Depth(depth), &Vec::from_iter(arms))
}

#[test]
fn operations_agree_with_their_definitions() {
    // One store for all seeds, so that garbage is collected and the cache is full of other results.
    let store = Store::new(DEPTHS, None);
    let test = |seed| {
        let mut rng = Rng::with_seed(seed);
        let [a, b, c] = [TOP, TOP, 1].map(|top| random(&store, &mut rng, 0, top));
        let at = |function: &Dd, point: &[i64]| store.at(function, point).unwrap();
        let with = |point: &[i64], depth: usize, value: i64| {
            let mut point = point.to_vec();
            point[depth] = value;
            point
        };
        let depth = rng.usize(..DEPTHS);
        let (depths, mut values) = (Depths::from_iter([Depth(depth)]), vec![None; DEPTHS]);
        values[depth] = Some(2);
        let substitutes = Substitution::new(vec![Some(b.clone()), None, Some(c.clone())]);
        let partial = store.try_zip(&a, &c, |a, c| (c == 1).then_some(a));
        type Definition<'a> = &'a dyn Fn(&[i64]) -> i64;
        let pairs: [(Dd, Definition); 12] = [
            (store.map(&a, |value| value / 2), &|p| at(&a, p) / 2),
            (store.zip(&a, &b, |a, b| a - b), &|p| at(&a, p) - at(&b, p)),
            (store.ite(&c, &a, &b), &|p| {
                at([&b, &a][at(&c, p) as usize], p)
            }),
            (store.or_else(&partial, &b), &|p| {
                at([&b, &a][at(&c, p) as usize], p)
            }),
            (store.gaps(&partial), &|p| 1 - at(&c, p)),
            (store.meet(&a, &b, Pick::LEAST), &|p| {
                at(&a, p).min(at(&b, p))
            }),
            (store.and(&c, &store.holds(&a)), &|p| {
                at(&c, p).min(at(&a, p))
            }),
            (store.fold(&a, &depths, Pick::GREATEST), &|p| {
                (0..=TOP)
                    .map(|value| at(&a, &with(p, depth, value)))
                    .max()
                    .unwrap()
            }),
            (store.restrict(&a, &values), &|p| at(&a, &with(p, depth, 2))),
            (store.compose(&a, &substitutes), &|p| {
                at(&a, &[at(&b, p), p[1], at(&c, p)])
            }),
            (
                store.select(&a, |value| store.map(&b, |b| b * value)),
                &|p| at(&a, p) * at(&b, p),
            ),
            (store.shift(&a, &store.leaf(-1)), &|p| {
                at(&a, &with(p, DEPTHS - 1, p[DEPTHS - 1] - 1))
            }),
        ];
        let boxes = store.boxes(&c, vec![(0, TOP); DEPTHS]);
        for mut point in all_points() {
            for (index, (function, definition)) in pairs.iter().enumerate() {
                assert_eq!(
                    at(function, &point),
                    definition(&point),
                    "seed {seed}, {index}"
                );
            }
            let covering = boxes.iter().filter(|spans| {
                (spans.iter().zip(&point)).all(|(&(low, high), value)| (low..=high).contains(value))
            });
            assert_eq!(covering.count() as i64, at(&c, &point), "seed {seed}");
            let is_found = store.satisfy(&c, &mut point);
            assert_eq!(is_found, !boxes.is_empty(), "seed {seed}");
            assert_eq!(is_found, store.is_true(&c, &point), "seed {seed}");
        }
        let [sum, twin] = [(&a, &b), (&b, &a)].map(|(a, b)| store.zip(a, b, |a, b| a + b));
        assert!(sum == twin, "equal functions are one node, seed {seed}");
    };
    assert!(store.within(AMPLE, || (0..600).for_each(test)).is_ok());
}

#[test]
fn a_function_outlasts_the_garbage_around_it() {
    let (store, mut rng) = (Store::new(DEPTHS, None), Rng::with_seed(1));
    let budget = Budget {
        branches: 4 * super::LEAST_GARBAGE as u64,
        ..AMPLE
    };
    let run = || {
        let kept = random(&store, &mut rng, 0, 1000);
        let table = || Vec::from_iter(all_points().iter().map(|point| store.at(&kept, point)));
        let before = table();
        for offset in 0..budget.branches as i64 / 4 {
            store.map(&kept, |value| value + 1000 * offset);
        }
        assert!(store.size(&kept) > 8 && table() == before);
    };
    assert!(store.within(budget, run).is_ok());
}

#[test]
fn a_spent_budget_gives_no_result_and_spoils_no_later_one() {
    let (store, mut rng) = (Store::new(DEPTHS, None), Rng::with_seed(2));
    let both = store.within(AMPLE, || [9, 9].map(|top| random(&store, &mut rng, 0, top)));
    let Ok([a, b]) = both else { panic!() };
    let least = || store.meet(&a, &b, Pick::LEAST);
    let short = store.within(Budget { work: 3, ..AMPLE }, least);
    assert!(matches!(short, Err(Shortage::Work(_))));
    let Ok(least) = store.within(AMPLE, least) else {
        panic!()
    };
    for point in all_points() {
        let [a, b, least] = [&a, &b, &least].map(|function| store.at(function, &point));
        assert_eq!(least, a.min(b));
    }
}
