//! The least battery and its floor, against specs that spell the harvest out.

use joulesmith::{Capacity, EngineKind, ErrorKind, Loader, Problem};

use super::{Node, beside};

fn least(spec: &str) -> Option<u64> {
    Problem::from_yaml(spec)
        .unwrap()
        .size()
        .unwrap()
        .least_capacity()
}

#[test]
fn the_least_capacity_is_that_of_the_best_rate_and_solve_agrees() {
    let mut sized = 0;
    for node in (0..80).map(Node::new) {
        let count = node.kept.len();
        let of_rate = |rate: u64| {
            let behind = (0..=count)
                .map(|length| (rate * length as u64).saturating_sub(node.darkest(length)));
            Some(behind.max()? + least(&node.spec(&rate.to_string(), ""))?)
        };
        let best = (0..=node.darkest(count) / count as u64)
            .filter_map(of_rate)
            .min();
        let sizing = node.load(Loader::new()).size().unwrap();
        assert_eq!(sizing.least_capacity(), best, "{node:?}");
        let credit = |capacity| {
            let problem = node.load(Loader::new().capacity(Capacity::Bounded(capacity)));
            problem.solve().unwrap().initial_credit()
        };
        for point in sizing
            .curve()
            .iter()
            .filter(|point| point.capacity > node.minimum + node.gauge_error + 1)
        {
            assert_eq!(
                credit(point.capacity),
                Some(point.initial_credit),
                "{node:?}"
            );
            assert!(credit(point.capacity - 1).is_none_or(|credit| credit > point.initial_credit));
            sized += 1;
        }
    }
    assert!(sized >= 25, "{sized}");
}

#[test]
fn the_floor_is_the_least_capacity_of_a_spec_that_knows_the_recording() {
    let (mut equal, mut below) = (0, 0);
    for node in (0..60).map(Node::new) {
        let problem = node.load(Loader::new());
        let Some(floor) = problem.least_capacity_with_foresight().unwrap() else {
            continue;
        };
        let known = least(&node.spec("SUN[hour]", &format!("constants: {{SUN: {:?}}}", node.kept)))
            .unwrap();
        let own = problem.size().unwrap().least_capacity().unwrap();
        // The floor looks at two rounds of the loop, and a deadline may span more.
        assert!(
            floor <= known && known <= own,
            "{floor} {known} {own} {node:?}"
        );
        (equal, below) = (
            equal + usize::from(floor == known),
            below + usize::from(floor < known),
        );
    }
    assert!(equal >= 30 && below * 10 <= equal, "{equal} {below}");
}

const LAMP: &str = "period: 1 h\nconstants: {AREA: 2}\nenergy: {capacity: 100, unit: J}\nevery_step: {energy: -3}\nactions: {shine: }\n";

#[test]
fn a_harvest_that_is_written_by_hand_adds_its_shortfall() {
    let problem = Problem::from_yaml(&format!(
        "{LAMP}harvest: {{at_least: 1 mW, shortfall: 20 J}}"
    ))
    .unwrap();
    assert_eq!(problem.size().unwrap().least_capacity(), Some(20));
    let promise = problem.promise().unwrap();
    assert_eq!(
        (promise.rate, promise.shortfall, &promise.recording),
        (3, 20, &None)
    );
    assert!(
        problem
            .synthesize()
            .unwrap()
            .c()
            .unwrap()
            .contains(&promise.sentences()[0][..60])
    );
    assert!(
        problem
            .warnings()
            .concat()
            .contains("loses 17% of the harvest")
    );
    assert_eq!(problem.mean_payoff().unwrap_err().kind(), ErrorKind::Input);
}

#[test]
fn a_row_that_is_longer_than_a_step_may_bring_its_energy_at_either_end() {
    let harvest = "harvest: {file: site.csv, columns: {sun: sun}, energy: sun, every: 4 h}";
    let (problem, _folder) = beside(Loader::new(), &format!("{LAMP}{harvest}"), &[40, 0]);
    // Three steps after the first row's energy, the dark row, and three before the next.
    assert_eq!(
        problem.size().unwrap().least_capacity(),
        Some(3 * (3 + 4 + 3))
    );
}

#[test]
fn a_varied_constant_is_listed_where_the_capacity_changes() {
    let harvest = "harvest: {file: site.csv, columns: {sun: sun}, energy: sun * AREA}";
    let (problem, _folder) = beside(Loader::new(), &format!("{LAMP}{harvest}"), &[9, 1, 0, 0]);
    let varied = problem.size_varying("AREA", 1..=6, |_| {}).unwrap();
    assert_eq!(varied, [(1, None), (2, Some(7)), (3, Some(6))]);
    let refusal = problem.size_varying("AREA", 0.., |_| {}).unwrap_err();
    assert_eq!(refusal.kind(), ErrorKind::Limit);
}

#[test]
fn a_refusal_names_the_capacity_that_the_harvest_takes_and_the_guarantee_that_needs_it() {
    let spec = "energy: {capacity: 5}\nactions: {rest: , work: {energy: -4}}\n\
        guarantee: [{name: works, whenever: true, eventually: work, within: 1}, {name: idles, infinitely_often: rest}]\n\
        harvest: {file: site.csv, columns: {sun: sun}, energy: sun}";
    let (problem, _folder) = beside(Loader::new(), spec, &[20, 0, 0, 0, 0]);
    let explanation = problem.explain().unwrap().unwrap().to_string();
    assert!(
        explanation.contains("the capacity of 5 is too small; it takes 10"),
        "{explanation}"
    );
    assert!(
        explanation.contains("this guarantee cannot be kept: \"works\""),
        "{explanation}"
    );
    assert!(explanation.contains("a steady 2 a step"), "{explanation}");
}

#[test]
fn a_backtest_finds_the_margin_that_the_darkest_year_needs() {
    let spec = "period: 1 d\nenergy: {capacity: 9999}\nevery_step: {energy: -100}\nactions: {run: }\n\
        harvest: {file: site.csv, columns: {sun: sun}, energy: sun}";
    let year = |winter: u64| {
        (0..365).map(move |day| {
            if (100..110).contains(&day) {
                winter
            } else {
                400
            }
        })
    };
    let rows = Vec::from_iter([80, 80, 60].into_iter().flat_map(year));
    let backtest = beside(Loader::new(), spec, &rows)
        .0
        .backtest(|_, _| {})
        .unwrap();
    let figures = backtest.years.iter().map(|year| {
        (
            year.capacity,
            year.margin,
            year.lowest_level,
            year.flat_steps,
        )
    });
    let covered = (Some(400), Some(0), Some(200), Some(0));
    // On 200, ten days that are 40 short leave five unpaid. 80 less 24% is 60.8, which rounds down to 60.
    assert!(
        figures.eq([covered, covered, (Some(200), Some(24), Some(0), Some(5))]),
        "{backtest}"
    );
    assert_eq!((backtest.margin, backtest.warnings.len()), (Some(24), 0));

    let short = beside(Loader::new(), spec, &rows[..365])
        .0
        .backtest(|_, _| {})
        .unwrap();
    assert!(short.years.is_empty() && short.warnings[0].contains("one year says little"));
}

#[test]
fn a_battery_that_cannot_hold_the_shortfall_is_refused_though_the_game_needs_nothing() {
    for engine in [EngineKind::Explicit, EngineKind::Symbolic] {
        let spec = format!("{LAMP}harvest: {{at_least: 3, shortfall: 101}}");
        let problem = Loader::new()
            .engine(engine)
            .parse("lamp.yaml", &spec)
            .unwrap();
        assert_eq!(problem.solve().unwrap().initial_credit(), None);
        assert_eq!(
            problem.synthesize().unwrap_err().kind(),
            ErrorKind::Unrealizable
        );
        let explanation = problem.explain().unwrap().unwrap().to_string();
        assert!(
            explanation.contains("too small; it takes 101 J"),
            "{explanation}"
        );
    }
}
