//! Permits, against a search of every (state, level) pair.

use crate::Player::{Controller, Environment};
use crate::oracle::{Rng, game_of, random_game};
use crate::{
    Capacity, EdgeId, Game, Grant, Permit, Priority, StateId, Violation, check, check_permit,
    synthesize,
};

/// A game, with each state's credit and grants as they are before a [`Permit`] tidies them.
#[derive(Debug)]
struct Case {
    game: Game,
    bound: u64,
    claims: Vec<(Option<u64>, Vec<Grant>)>,
}

type Position = (StateId, u64);

impl Case {
    fn verdict(&self, only: Option<u32>) -> Result<(), Violation> {
        let mut permit = Permit::new(self.bound);
        for (credit, grants) in &self.claims {
            permit.push(*credit, grants.iter().copied());
        }
        let capacity = Capacity::Bounded(self.bound);
        check_permit(&self.game, capacity, &permit, only.map(Priority))
    }

    fn positions(&self) -> impl Iterator<Item = Position> {
        self.game.states().flat_map(|state| {
            let credit = self.claims[state.index()].0.unwrap_or(u64::MAX);
            (credit..=self.bound).map(move |level| (state, level))
        })
    }

    /// Where the open edges lead, or `None` if there is none or one ends below a credit.
    fn successors(&self, (state, level): Position) -> Option<Vec<Position>> {
        let game = &self.game;
        let is_open = |&edge: &EdgeId| {
            let allows =
                |grant: &Grant| grant.edge == edge && (grant.from..=grant.to).contains(&level);
            game.owner(state) == Environment || self.claims[state.index()].1.iter().any(allows)
        };
        let follow = |edge| {
            let after = level.checked_add_signed(game.weight(edge))?.min(self.bound);
            let target = game.target(edge);
            (after >= self.claims[target.index()].0?).then_some((target, after))
        };
        let all: Option<Vec<_>> = game.edges(state).filter(is_open).map(follow).collect();
        all.filter(|all| !all.is_empty())
    }

    /// The least priorities of all cycles, or `None` if some position is not safe.
    fn brute_force(&self) -> Option<Vec<u32>> {
        let levels = self.bound as usize + 1;
        let number = |(state, level): Position| state.index() * levels + level as usize;
        let mut next = vec![Vec::new(); self.game.state_count() * levels];
        for position @ (state, level) in self.positions() {
            next[number(position)] = self.successors(position)?;
            next[number(position)].extend((level < self.bound).then_some((state, level + 1)));
        }
        let repeats = |&start: &Position| {
            let mut seen = vec![false; next.len()];
            let mut pending = next[number(start)].clone();
            while let Some(position) = pending.pop() {
                if self.game.priority(position.0) >= self.game.priority(start.0)
                    && !std::mem::replace(&mut seen[number(position)], true)
                {
                    pending.extend(&next[number(position)]);
                }
            }
            seen[number(start)]
        };
        let priority = |(state, _)| self.game.priority(state).0;
        Some(self.positions().filter(repeats).map(priority).collect())
    }

    /// Compares the verdicts for all priorities and for each. Returns 0 for a win, 1 for a losing
    /// cycle and 2 for another violation.
    fn compare(&self) -> usize {
        let cycles = self.brute_force();
        let outcomes = [None, Some(0), Some(1), Some(2), Some(3), Some(5)].map(|only| {
            let loses = |&least: &u32| least % 2 == 1 && only.is_none_or(|only| only == least);
            match (self.verdict(only), &cycles) {
                (Ok(()), Some(cycles)) if !cycles.iter().any(loses) => 0,
                (Err(Violation::Cycle { state, priority }), Some(cycles))
                    if loses(&priority.0)
                        && cycles.contains(&priority.0)
                        && self.game.priority(state) == priority =>
                {
                    1
                }
                (Err(violation), None) if !matches!(violation, Violation::Cycle { .. }) => 2,
                (found, _) => panic!("{found:?} with {only:?}, but {cycles:?} in {self:?}"),
            }
        });
        outcomes[0]
    }
}

fn grant(from: u64, to: u64, edge: u32) -> Grant {
    let edge = EdgeId(edge);
    Grant { from, to, edge }
}

/// Nearly every edge is just affordable and nearly every level has a grant, so that the verdict
/// turns on cycles. State 0 is won, and grants that reach the bound tend to lead there.
fn random_case(random: &mut Rng) -> Case {
    let (states, bound) = (2 + random.below(5), random.below(14));
    let mut credits: Vec<_> = (0..states).map(|_| random.below(bound / 2 + 1)).collect();
    credits[0] = 0;
    let mut graph = vec![(Environment, 0, vec![(0, 0)])];
    let mut claims = vec![(Some(0), Vec::new())];
    let mut edge_count = 1;
    for &credit in &credits[1..] {
        let owner = [Environment, Controller][usize::from(random.below(4) > 0)];
        let (mut edges, mut grants, mut uncovered) = (Vec::new(), Vec::new(), credit);
        while uncovered <= bound || random.below(3) == 0 {
            let from = random.below(uncovered + 1).max(random.below(uncovered + 1));
            let from = from + u64::from(random.below(100) == 0);
            let to = (from + random.below(bound + 2)).saturating_sub(1);
            uncovered = uncovered.max(to + 1);
            let lowest = if owner == Controller {
                from.max(credit)
            } else {
                credit
            };
            let target = random.below(states) * u64::from(to + random.below(4) < bound + 1);
            let spare = random.below(bound + 2) as i64 - i64::from(random.below(40) == 0);
            edges.push((
                target as u32,
                credits[target as usize] as i64 - lowest as i64 + spare,
            ));
            let place = random.below(grants.len() as u64 + 1) as usize;
            grants.insert(place, grant(from, to, edge_count));
            edge_count += 1;
        }
        graph.push((owner, 1 + random.below(5) as u32, edges));
        claims.push((Some(credit).filter(|_| random.below(100) > 0), grants));
    }
    let game = game_of(graph);
    Case {
        game,
        bound,
        claims,
    }
}

#[test]
fn agrees_with_brute_force_on_random_permits() {
    let (mut random, mut outcomes) = (Rng(1), [0; 3]);
    for _ in 0..10_000 {
        outcomes[random_case(&mut random).compare()] += 1;
    }
    assert!(outcomes.iter().all(|&count| count > 500), "{outcomes:?}");
}

#[test]
fn agrees_with_brute_force_on_winning_strategies_with_safe_grants_added() {
    let mut outcomes = [0; 3];
    for seed in 0..1500 {
        let (game, mut random) = (random_game(seed, 10, 6, 4), Rng(seed));
        let bound = random.below(16);
        let strategy = synthesize(&game, Capacity::Bounded(bound)).unwrap();
        assert_eq!(check(&game, Capacity::Bounded(bound), &strategy), Ok(()));
        let claim = |state| {
            let rows = strategy.rows(state);
            let ends = rows.iter().skip(1).map(|row| row.from - 1).chain([bound]);
            let grants = (rows.iter().zip(ends)).map(|(row, to)| grant(row.from, to, row.edge.0));
            (strategy.credit(state), grants.collect())
        };
        let claims = game.states().map(claim).collect();
        let mut case = Case {
            game,
            bound,
            claims,
        };
        assert_eq!(case.verdict(None), Ok(()), "seed {seed}");
        for state in case.game.states() {
            for edge in case.game.edges(state) {
                if let Some(needed) = strategy.credit(case.game.target(edge)) {
                    let least = needed.saturating_add_signed(-case.game.weight(edge));
                    let from = least + random.below(bound + 1);
                    let wish = grant(from, from + random.below(bound + 1), edge.0);
                    case.claims[state.index()].1.push(wish);
                }
            }
        }
        outcomes[case.compare()] += 1;
    }
    assert!(outcomes[0] > 300 && outcomes[1] > 300, "{outcomes:?}");
}

/// One odd state that can charge by 1 (edge 0), idle (1), or leave for good at a cost of 5 (2).
fn charger(bound: u64, grants: impl IntoIterator<Item = Grant>) -> Case {
    let game = game_of([
        (Controller, 1, vec![(0, 1), (0, 0), (1, -5)]),
        (Environment, 0, vec![(1, 0)]),
    ]);
    let claims = vec![(Some(0), grants.into_iter().collect()), (Some(0), vec![])];
    Case {
        game,
        bound,
        claims,
    }
}

#[test]
fn one_level_decides_whatever_the_size_of_the_numbers() {
    let (state, priority) = (StateId(0), Priority(1));
    for top in [9, 1 << 62, u64::MAX] {
        let verdict = |grants: &[Grant]| charger(top, grants.to_vec()).verdict(None);
        let (charge, leave) = (grant(0, top - 1, 0), grant(5, top, 2));
        assert_eq!(verdict(&[leave, charge]), Ok(()));
        let cycle = Err(Violation::Cycle { state, priority });
        assert_eq!(verdict(&[leave, grant(0, top, 0)]), cycle);
        assert_eq!(verdict(&[leave, charge, grant(top - 2, top - 2, 1)]), cycle);
        let malformed = Err(Violation::Malformed(state));
        assert_eq!(verdict(&[charge]), malformed);
        assert_eq!(verdict(&[leave, grant(0, 3, 0)]), malformed);
        assert_eq!(verdict(&[leave, charge, grant(1, 1, 3)]), malformed);
        let low = verdict(&[charge, grant(4, top, 2)]);
        assert!(matches!(low, Err(Violation::Shortfall { level: 4, .. })));
    }
}

/// Cut into ranges that do not overlap, these would be billions of grants.
#[test]
fn many_overlapping_grants_stay_cheap() {
    const COUNT: u64 = 100_000;
    let charges = (0..COUNT).map(|from| grant(from, from + COUNT, 0));
    let case = charger(2 * COUNT, charges.chain([grant(5, 2 * COUNT, 2)]));
    assert_eq!(case.verdict(None), Ok(()));
}
