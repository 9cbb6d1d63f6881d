//! Reads the `Acceptance:` formula as a deterministic parity automaton over an edge's sets.

use joulesmith_games::Priority;
use joulesmith_games::acceptance::{Condition, LeafId, MarkId, ZielonkaTree};
use joulesmith_source::{Diagnostic, Limit, Span};
use rustc_hash::FxHashMap;

use super::formula::{self, Op, operand};
use super::lexer::{Lexer, Token};
use crate::error;

/// How often `&` and `|` may alternate in a formula that is not a parity condition. Such a
/// formula is walked and dropped recursively, and this depth fits the stack of any thread.
const MAX_DEPTH: usize = 1000;

/// `Inf(mark)` or `Fin(mark)`.
#[derive(Clone, Copy)]
struct Atom {
    infinitely: bool,
    mark: MarkId,
}

/// The mark of the edges in `set`, or of those outside it.
fn mark(set: u32, outside: bool) -> MarkId {
    MarkId(2 * set + u32::from(outside))
}

enum Automaton {
    /// A parity condition needs no memory, and may have any number of colours.
    Parity(FxHashMap<MarkId, Priority>, Priority),
    Tree(ZielonkaTree),
}

pub(super) struct Acceptance {
    set_count: u32,
    /// The sets that the formula complements, as in `Inf(!0)`.
    complemented: Vec<u32>,
    automaton: Automaton,
}

impl Acceptance {
    pub(super) fn parse(lexer: &mut Lexer) -> Result<Self, Diagnostic> {
        let (set_count, span) = lexer.number("the number of acceptance sets")?;
        let mut complemented = Vec::new();
        let formula = formula::parse(lexer, |lexer| {
            let Token::Word(word @ ("Inf" | "Fin")) = lexer.token else {
                return Err(lexer.unexpected("`Inf(..)`, `Fin(..)`, `t` or `f`"));
            };
            lexer.advance()?;
            lexer.expect('(')?;
            let outside = lexer.eat('!')?;
            let set = set_below(lexer, set_count)?;
            lexer.expect(')')?;
            complemented.extend(outside.then_some(set));
            Ok(Atom {
                infinitely: word == "Inf",
                mark: mark(set, outside),
            })
        })?;
        complemented.sort_unstable();
        complemented.dedup();
        let automaton = match parity(&formula) {
            Some(automaton) => automaton,
            None => ZielonkaTree::new(&condition(&formula, span)?)
                .map(Automaton::Tree)
                .map_err(|error| {
                    Diagnostic::limit(Limit::Goals, error.to_string())
                        .at(span, "")
                        .help("n Rabin or Streett pairs need n! states; use fewer, or convert the automaton to parity")
                })?,
        };
        Ok(Self {
            set_count,
            complemented,
            automaton,
        })
    }

    /// Reads the number of an acceptance set.
    pub(super) fn set(&self, lexer: &mut Lexer) -> Result<u32, Diagnostic> {
        set_below(lexer, self.set_count)
    }

    pub(super) fn leaf_count(&self) -> usize {
        match &self.automaton {
            Automaton::Parity(..) => 1,
            Automaton::Tree(tree) => tree.leaf_count(),
        }
    }

    /// A priority that decides no play.
    pub(super) fn neutral(&self) -> Priority {
        match &self.automaton {
            Automaton::Parity(_, otherwise) => *otherwise,
            Automaton::Tree(tree) => tree.max_priority(),
        }
    }

    /// The sorted marks of an edge that is in `sets`.
    pub(super) fn marks(&self, mut sets: Vec<u32>) -> Vec<MarkId> {
        sets.sort_unstable();
        sets.dedup();
        let outside = (self.complemented.iter()).filter(|set| sets.binary_search(set).is_err());
        let inside = sets.iter().map(|&set| mark(set, false));
        let mut marks: Vec<_> = inside.chain(outside.map(|&set| mark(set, true))).collect();
        marks.sort_unstable();
        marks
    }

    /// Follows an edge that has `marks`.
    pub(super) fn step(&self, leaf: LeafId, marks: &[MarkId]) -> (LeafId, Priority) {
        match &self.automaton {
            Automaton::Parity(priorities, otherwise) => {
                let least = marks.iter().filter_map(|mark| priorities.get(mark)).min();
                (leaf, *least.unwrap_or(otherwise))
            }
            Automaton::Tree(tree) => tree.step(leaf, marks),
        }
    }
}

fn set_below(lexer: &mut Lexer, count: u32) -> Result<u32, Diagnostic> {
    let (set, span) = lexer.number("an acceptance set's number")?;
    if set >= count {
        let message = format!("there is no acceptance set {set}");
        let help = format!("`Acceptance:` declares {count}, numbered from 0");
        return Err(error(span, message, help));
    }
    Ok(set)
}

/// Recognises `Inf(a) | (Fin(b) & (..))`, in which the first mark that recurs decides.
fn parity(mut formula: &[Op<Atom>]) -> Option<Automaton> {
    let mut priorities = FxHashMap::default();
    let mut priority = 0;
    let mut next_priority = |wins: bool| {
        priority += u32::from((priority % 2 == 0) != wins);
        Priority(priority)
    };
    let otherwise = loop {
        let (atom, rest) = match formula {
            [Op::Const(wins)] => break *wins,
            [Op::Atom(atom)] => (atom, None),
            // Where the first atom is not a whole operand, what is left is no formula, and ends
            // in `None`: each round takes one operand for one operator.
            [rest @ .., Op::Atom(atom), op] if decides(atom, op) => (atom, Some(rest)),
            [Op::Atom(atom), rest @ .., op] if decides(atom, op) => (atom, Some(rest)),
            _ => return None,
        };
        let priority = next_priority(atom.infinitely);
        priorities.entry(atom.mark).or_insert(priority);
        match rest {
            Some(rest) => formula = rest,
            None => break !atom.infinitely,
        }
    };
    Some(Automaton::Parity(priorities, next_priority(otherwise)))
}

/// Whether the recurrence of `atom`'s mark settles `op`.
fn decides(atom: &Atom, op: &Op<Atom>) -> bool {
    matches!((atom.infinitely, op), (true, Op::Or) | (false, Op::And))
}

fn condition(formula: &[Op<Atom>], span: Span) -> Result<Condition, Diagnostic> {
    let mut stack: Vec<(Condition, usize)> = Vec::new();
    for op in formula {
        let (condition, depth) = match *op {
            Op::Const(true) => (Condition::True, 0),
            Op::Const(false) => (Condition::False, 0),
            Op::Atom(atom) if atom.infinitely => (Condition::Inf(atom.mark), 0),
            Op::Atom(atom) => (Condition::Fin(atom.mark), 0),
            Op::Not => {
                let help = "write `Fin(0)` for `!Inf(0)`";
                return Err(error(span, "an acceptance formula cannot be negated", help));
            }
            Op::And | Op::Or => {
                let is_and = matches!(op, Op::And);
                let mut sides = [(); 2].map(|()| match (operand(&mut stack), is_and) {
                    ((Condition::And(all), depth), true) | ((Condition::Or(all), depth), false) => {
                        (all, depth)
                    }
                    ((other, depth), _) => (vec![other], depth + 1),
                });
                sides.sort_by_key(|(operands, _)| operands.len());
                let [(few, one_depth), (mut all, other_depth)] = sides;
                all.extend(few);
                match (is_and, one_depth.max(other_depth)) {
                    (true, depth) => (Condition::And(all), depth),
                    (false, depth) => (Condition::Or(all), depth),
                }
            }
        };
        if depth > MAX_DEPTH {
            let message = format!("the acceptance formula nests more than {MAX_DEPTH} deep");
            return Err(Diagnostic::limit(Limit::Nesting, message)
                .at(span, "")
                .help("only a parity condition may nest deeper"));
        }
        stack.push((condition, depth));
    }
    Ok(operand(&mut stack).0)
}
