//! PGSolver files, from their bytes to their solution files.

use std::fmt::Write;
use std::fs;
use std::path::PathBuf;

use joulesmith::{Loader, Problem};
use joulesmith_games::{Game, Player, StateId};
use joulesmith_tests::outside_cases;

/// A solution file's winners and moves, for a game whose ids count from 0.
struct Claim {
    winners: Vec<Player>,
    moves: Vec<Option<StateId>>,
}

impl Claim {
    fn of(problem: &Problem) -> Self {
        let (mut winners, mut moves) = (Vec::new(), Vec::new());
        for line in problem.solution_file().unwrap().lines().skip(1) {
            let words = line.strip_suffix(';').unwrap().split(' ');
            let numbers: Vec<u32> = words.map(|word| word.parse().unwrap()).collect();
            assert_eq!(numbers[0] as usize, winners.len());
            winners.push([Player::Controller, Player::Environment][numbers[1] as usize]);
            moves.push(numbers.get(2).copied().map(StateId));
        }
        Self { winners, moves }
    }

    /// Checks that no play that follows the moves leaves a region or closes a cycle for the loser.
    fn verify(&self, game: &Game) -> Result<(), &'static str> {
        let mut plays = Vec::new();
        for state in game.states() {
            let (winner, chosen) = (self.winners[state.index()], self.moves[state.index()]);
            let targets = game.edges(state).map(|edge| game.target(edge));
            let next: Vec<_> = targets
                .filter(|&to| chosen.is_none_or(|chosen| chosen == to))
                .map(StateId::index)
                .collect();
            if next.is_empty() || chosen.is_some() != (game.owner(state) == winner) {
                return Err("a move is missing or is no edge");
            }
            if next.iter().any(|&to| self.winners[to] != winner) {
                return Err("a play leaves its region");
            }
            plays.push(next);
        }
        // The least priority of a component decides some cycle. The other cycles avoid it.
        let priority = |&state: &usize| game.priority(StateId(state as u32));
        let mut search = Search::new(&plays);
        let mut pending = vec![(0..plays.len()).collect::<Vec<_>>()];
        while let Some(states) = pending.pop() {
            for mut component in search.components(&states) {
                let first = component[0];
                if component.len() > 1 || plays[first].contains(&first) {
                    let least = component.iter().map(priority).min().unwrap();
                    if least.winner() != self.winners[first] {
                        return Err("the loser closes a cycle");
                    }
                    component.retain(|state| priority(state) > least);
                    pending.push(component);
                }
            }
        }
        Ok(())
    }
}

/// Kosaraju's search for strongly connected components.
struct Search<'a> {
    forward: &'a [Vec<usize>],
    backward: Vec<Vec<usize>>,
    open: Vec<bool>,
}

impl<'a> Search<'a> {
    fn new(forward: &'a [Vec<usize>]) -> Self {
        let mut backward = vec![Vec::new(); forward.len()];
        for (from, targets) in forward.iter().enumerate() {
            targets.iter().for_each(|&to| backward[to].push(from));
        }
        Self {
            forward,
            backward,
            open: vec![false; forward.len()],
        }
    }

    fn components(&mut self, states: &[usize]) -> Vec<Vec<usize>> {
        let mut order = forest(self.forward, states, &mut self.open).concat();
        order.reverse();
        forest(&self.backward, &order, &mut self.open)
    }
}

/// The trees of a depth-first search among `states`, each in the order of leaving.
fn forest(edges: &[Vec<usize>], states: &[usize], open: &mut [bool]) -> Vec<Vec<usize>> {
    states.iter().for_each(|&state| open[state] = true);
    let mut trees = Vec::new();
    for &root in states {
        if !std::mem::take(&mut open[root]) {
            continue;
        }
        let (mut tree, mut path) = (Vec::new(), vec![(root, edges[root].iter())]);
        while let Some((state, rest)) = path.last_mut() {
            match rest.find(|&&to| std::mem::take(&mut open[to])) {
                Some(&to) => path.push((to, edges[to].iter())),
                None => {
                    tree.push(*state);
                    path.pop();
                }
            }
        }
        trees.push(tree);
    }
    trees
}

fn parse(text: &str) -> Problem {
    Loader::new().parse("game.pg", text).unwrap()
}

/// The winners as the digits of a `.winners` file.
fn winners(problem: &Problem) -> String {
    let verdict = problem.solve().unwrap();
    let credits = verdict.solution().credits();
    credits
        .map(|credit| if credit.is_some() { '0' } else { '1' })
        .collect()
}

#[test]
#[ignore = "needs other people's benchmarks in JOULESMITH_CASES"]
fn the_fields_games_have_the_known_winners_and_winning_strategies() {
    let folder = outside_cases("parity");
    let paths = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let games: Vec<PathBuf> = paths
        .filter(|path| path.extension().is_some_and(|end| end == "pg"))
        .collect();
    assert!(!games.is_empty());
    for path in games {
        let problem = Problem::load(&path).unwrap();
        let expected = fs::read_to_string(path.with_extension("winners")).unwrap();
        assert!(winners(&problem) == expected.trim(), "{path:?}");
        assert_eq!(
            Claim::of(&problem).verify(problem.game()),
            Ok(()),
            "{path:?}"
        );
    }
}

#[test]
fn wrong_strategies_are_caught() {
    let problem = parse("0 1 0 0,1,2; 1 2 1 0; 2 3 1 2;");
    let mut claim = Claim::of(&problem);
    for (to, verdict) in [
        (Some(1), Ok(())),
        (Some(0), Err("the loser closes a cycle")),
        (Some(2), Err("a play leaves its region")),
        (None, Err("a move is missing or is no edge")),
    ] {
        claim.moves[0] = to.map(StateId);
        assert_eq!(claim.verify(problem.game()), verdict);
    }
    // The odd loop lies inside a component whose greatest priority is even.
    let nested = parse("0 1 1 0,1; 1 2 1 0;");
    let claim = Claim {
        winners: vec![Player::Controller; 2],
        moves: vec![None; 2],
    };
    assert_eq!(claim.verify(nested.game()), Err("the loser closes a cycle"));
}

#[test]
fn files_as_found_in_the_wild_give_the_clean_solution() {
    let clean = "parity 2;\n0 1 0 0,1,2;\n1 2 1 0;\n2 3 1 2;\n";
    let utf16 = format!("\u{feff}{clean}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let forms: [Vec<u8>; _] = [
        clean.into(),
        clean.replace("parity 2", "parity 3").into(),
        clean.replace("parity 2;\n", "").into(),
        clean.replace('\n', "\r\n\r\n").into(),
        clean.trim_end().into(),
        format!("\u{feff}{clean}").into(),
        utf16,
        b"2 3 1 2 \"a, b; c\";\n1 2 1 0 \"caf\xe9\";\n0 1 0 0,1,2 \"\";".into(),
        b"0 4294967297 0 0,1,2; 1 9223372036854775808 1 0; 2 18446744073709551615 1 2;".into(),
    ];
    let folder = tempfile::tempdir().unwrap();
    for form in forms {
        for name in ["game.pg", "game.gm", "game"] {
            let path = folder.path().join(name);
            fs::write(&path, &form).unwrap();
            let problem = Problem::load(path).unwrap();
            assert_eq!(
                problem.solution_file().unwrap(),
                "paritysol 2;\n0 0 1;\n1 0;\n2 1 2;\n"
            );
            assert!(problem.solve().unwrap().is_realizable());
        }
    }
}

#[test]
fn the_start_is_the_start_line_or_else_the_lowest_id() {
    let realizable = |text| parse(text).solve().unwrap().is_realizable();
    assert!(realizable("9 1 0 9; 4 2 0 4;"));
    assert!(!realizable("parity 9; start 9; 9 1 0 9; 4 2 0 4;"));
}

/// Runs `work` on a stack that any recursion over states or priorities would overflow.
fn on_a_small_stack(work: impl FnOnce() + Send + 'static) {
    let thread = std::thread::Builder::new().stack_size(128 << 10);
    thread.spawn(work).unwrap().join().unwrap();
}

#[test]
fn a_chain_of_a_million_vertices_is_solved() {
    on_a_small_stack(|| {
        let last = 999_999;
        let mut text = String::new();
        for id in 0..last {
            writeln!(text, "{id} 1 {} {};", id % 2, id + 1).unwrap();
        }
        writeln!(text, "{last} 0 1 {last};").unwrap();
        assert!(winners(&parse(&text)) == "0".repeat(last + 1));
    });
}

#[test]
fn ten_thousand_nested_priorities_are_solved() {
    on_a_small_stack(|| {
        // Each vertex is won by its owner's staying there, so every attractor is one vertex.
        let count = 10_000;
        let mut text = String::new();
        for id in 0..count {
            writeln!(text, "{id} {id} {} {id},{};", id % 2, (id + 1) % count).unwrap();
        }
        let problem = parse(&text);
        assert!(winners(&problem) == "01".repeat(count / 2));
        assert_eq!(Claim::of(&problem).verify(problem.game()), Ok(()));
    });
}
