//! Fits a checked machine with what it needs under a harvest. It only gains a wish, which passes the
//! shield, and a reason to refuse an action, so what was proven of it stands.

use joulesmith_games::Phase;

use super::control;
use super::diagram::{self, Part};
use crate::BinaryOp::{Add, And, Div, Ge, Gt, Lt, Max, Min, Mul, Or, Sub};
use crate::machine::{Argument, Body, Harvesting, Int, Interval, Kind, List, Op, Term};
use crate::{
    Decision, FunctionId, Income, Ladder, ListId, Machine, Node, NodeId, QUARTERS, Section,
    Subject, Thresholds, Type, UnaryOp, Variable, VariableId,
};

fn amount(units: u64) -> Term {
    Term::integer(units as i64)
}

impl Machine {
    /// The machine, which was made for `income`, as it reads a gauge. The bound and the `gauge_error`
    /// must fit in 32 bits together, and a `ladder` needs a shield.
    #[must_use]
    pub fn harvesting(mut self, income: Income, gauge_error: u64, ladder: Option<Ladder>) -> Self {
        let (bound, has_fallback) = (self.gauge.bound, self.fallback.is_some());
        let has_ladder = ladder.is_some();
        let owed = self.keep("owed", bound + gauge_error, has_fallback || has_ladder);
        let was_dark = self.keep("dark", 1, has_fallback);
        let expected = self.keep("expected", bound, has_ladder);
        let (counter, change) = (self.read(Subject::Level), self.call(self.entries.change));
        let (mut updates, mut is_dark) = (Vec::new(), None);
        let level = owed.as_ref().map(|(_, owed)| {
            let about =
                "The level that the last reading vouches for, with the `harvest` counted since";
            self.outline(
                "level shown",
                about,
                None,
                counter.clone().binary(Sub, owed.clone()),
            )
        });
        if let (Some((id, owed)), Some((dark, was_dark)), Some(level)) = (&owed, was_dark, &level) {
            let is_past = owed
                .clone()
                .binary(Gt, amount(income.shortfall + gauge_error));
            let stays = was_dark.binary(And, owed.clone().binary(Gt, amount(0)));
            let about = "Whether the gauge has shown less than `harvest` promises, and the battery is not back";
            is_dark = Some(self.add(
                "is dark",
                about,
                None,
                Body::Value(is_past.binary(Or, stays)),
            ));
            let is_dark = Term::truth(Op::Call(self.last()));
            let uncounted = is_dark.clone().choose(amount(income.rate), amount(0));
            let owed = owed.clone().binary(Add, uncounted);
            updates.push((*id, owed.binary(Min, amount(bound + gauge_error))));
            updates.push((dark, is_dark.clone().choose(amount(1), amount(0))));
            let least = self.signature.minimum - income.shortfall + income.rate;
            let is_shown = level
                .clone()
                .binary(Add, change.clone())
                .binary(Ge, amount(least));
            self.allow_only(is_dark.unary(UnaryOp::Not).binary(Or, is_shown));
        }
        if let (Some(ladder), Some((id, expected)), Some(level)) = (ladder, expected, level) {
            let next = level.clone().binary(Add, change).binary(Max, amount(0));
            updates.push((id, next.binary(Min, amount(bound))));
            let surprise = level.clone().binary(Sub, expected).binary(Max, amount(0));
            let score = self.score(&ladder.thresholds, level, surprise);
            self.entries.wish = Some(self.wish_by(ladder, &score));
        }
        self.update_memory(updates);
        self.entries.attempts = control::attempts(&self);
        self.entries.is_dark = is_dark;
        self.harvest = Some(Harvesting {
            income,
            gauge_error,
            owed: owed.map(|(id, _)| id),
        });
        // A saved counter holds an income that other firmware may not count on.
        self.saving.count_on(income);
        self
    }

    /// Gives a piece of memory its place in saved states, and adds it if it is `needed`.
    fn keep(&mut self, name: &str, high: u64, needed: bool) -> Option<(VariableId, Term)> {
        let id = needed.then(|| VariableId(self.variables().count() as u32));
        self.saving.slots.push(id);
        let ty = Type::Int {
            low: 0,
            high: high as i64,
        };
        let name = format!("gauge_{name}");
        self.memory
            .extend(id.map(|_| Variable { name, ty, init: 0 }));
        self.extra_memory += usize::from(needed);
        id.map(|id| (id, self.read(Subject::Variable(id))))
    }

    fn last(&self) -> FunctionId {
        FunctionId(self.functions.len() as u32 - 1)
    }

    fn call(&self, function: FunctionId) -> Term {
        let Body::Value(term) = &self.functions[function.index()].body else {
            unreachable!("an entry that has a value is one term");
        };
        Term::bounded(Op::Call(function), term.kind, term.range, term.worst)
    }

    fn allow_only(&mut self, condition: Term) {
        let allowed = self.call(self.entries.allowed.expect("a fallback judges actions"));
        let about = "Whether the action is allowed and, outside what `harvest` promises, the gauge shows its cost";
        let body = Body::Value(allowed.binary(And, condition));
        self.entries.allowed = Some(self.add("affordable", about, None, body));
        self.entries.routines = control::routines(&self.entries);
    }

    fn update_memory(&mut self, updates: Vec<(VariableId, Term)>) {
        if updates.is_empty() {
            return;
        }
        let (mut common, mut arms) = Default::default();
        if let Some(old) = self.entries.next_memory {
            let old = &mut self.functions[old.index()];
            // Nothing calls it any more, and it must not take the name.
            old.name.insert_str(0, "unused ");
            if let Body::Update {
                common: shared,
                arms: own,
                ..
            } = old.body.clone()
            {
                (common, arms) = (shared, own);
            }
        }
        let stored = |(id, term): (_, Term)| (id, term.to(self.read(Subject::Variable(id)).kind));
        Vec::extend(&mut common, updates.into_iter().map(stored));
        let about = "What `assume`, `guarantee`, the past operators and the gauge leave in memory after the step";
        let of = Argument::Memory;
        let body = Body::Update { of, common, arms };
        self.entries.next_memory = Some(self.add("next memory", about, None, body));
    }

    fn score(&mut self, thresholds: &Thresholds, level: Term, surprise: Term) -> Term {
        let mut score = level;
        if thresholds.surprise > 0 {
            let weighted = surprise.binary(Mul, Term::integer(thresholds.surprise));
            score = score.binary(Add, weighted.binary(Div, Term::integer(QUARTERS)));
        }
        for lift in &thresholds.lifts {
            let clock = self.read(Subject::Variable(lift.clock));
            let lowest = Term::integer(clock.range.low as i64);
            let at = clock
                .binary(Sub, lowest)
                .binary(Div, Term::integer(lift.width));
            let range = Interval::around(lift.amounts.iter().copied());
            let (list, kind) = (
                ListId(self.lists.len() as u32),
                Kind::Int(Int::storing(range)),
            );
            self.lists.push(List {
                name: format!(
                    "lift by {}",
                    self.signature.variables[lift.clock.index()].name
                ),
                about: "Maps the time to what it adds to the score, as tuned on the recording:",
                kind,
                items: lift.amounts.clone(),
            });
            let item = Op::Item(list, Box::new(at.to(Kind::Int(Int::I32))));
            score = score.binary(Add, Term::bounded(item, kind, range, range));
        }
        let about =
            "How much there is to spend on `reward`: the level, raised where more sun is likely";
        self.outline("score", about, None, score)
    }

    fn wish_by(&mut self, ladder: Ladder, score: &Term) -> FunctionId {
        let first = self.diagram.nodes.len() as u32;
        let moved = |id: NodeId| NodeId(first + id.0);
        for mut node in ladder.diagram.nodes {
            match &mut node {
                Node::Test {
                    below, at_least, ..
                } => (*below, *at_least) = (moved(*below), moved(*at_least)),
                Node::Leaf(index) => *index = self.decision_index(&ladder.choices[*index as usize]),
            }
            self.diagram.nodes.push(node);
        }
        let roots = Vec::from_iter(ladder.rungs.into_iter().map(moved));
        let terms = diagram::lower(self, Part::Ladder, &roots);
        let rungs = Vec::from_iter(roots.iter().map(|root| terms[root].clone()));
        // In a table, the score picks the place to start from, so that there is one walk.
        let starts = rungs.iter().map(|rung| match &rung.op {
            Op::Walk(_, start) => (**start).clone(),
            _ => rung.clone(),
        });
        let mut wish = search(score, &ladder.thresholds.scores, &Vec::from_iter(starts));
        if let Op::Walk(tree, _) = rungs[0].op {
            wish = Term {
                op: Op::Walk(tree, Box::new(wish)),
                ..rungs[0].clone()
            };
        }
        self.sections = roots.into_iter().map(Section::last).collect();
        self.ladder = Some(ladder.thresholds);
        let about = "The action that earns most `reward` for what the score allows, and its phase";
        self.add("wish by score", about, None, Body::Value(wish))
    }

    fn decision_index(&mut self, choice: &crate::Choice) -> i64 {
        let decision = Decision {
            choice: choice.clone(),
            phase: Phase::GoodForEnergy,
        };
        let known = self.decisions.iter().position(|known| *known == decision);
        known.unwrap_or_else(|| {
            self.decisions.push(decision);
            self.decisions.len() - 1
        }) as i64
    }
}

/// The one of `terms` that as many `thresholds` come before as `score` reaches.
fn search(score: &Term, thresholds: &[i64], terms: &[Term]) -> Term {
    let Some(&threshold) = thresholds.get(thresholds.len() / 2) else {
        return terms[0].clone();
    };
    let cut = thresholds.len() / 2 + 1;
    score.clone().binary(Lt, Term::integer(threshold)).choose(
        search(score, &thresholds[..cut - 1], &terms[..cut]),
        search(score, &thresholds[cut..], &terms[cut..]),
    )
}
