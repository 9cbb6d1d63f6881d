//! All steps from one position.
//!
//! The inputs start as one box. It is cut only where an expression has no single value in it, and
//! each piece goes on from the assumption or choice that made the cut. The outcomes of one choice
//! are cut in the same way, but at once.

use joulesmith_games::Priority;
use joulesmith_ir::support::findings::{Fault, Mistake};
use joulesmith_ir::support::sizes::CEILING;
use joulesmith_ir::{Bounds, Check, Demand, EvalError, EvalFault, Faults, InputId, corner, halves};

use super::batch::{Allowed, Batch, Branch, Seen};
use super::evaluator::Evaluator;
use super::intervals::Stop;
use super::partition::{Kind, Node, Path};
use super::plan::{Plan, TermId};

/// A position may try this many moves for each box that it may have: a device with many actions
/// takes longer over the same inputs.
pub(crate) const MOVES_PER_BOX: u64 = 16;

/// Why a position has no steps.
#[derive(Clone, Debug)]
pub(crate) enum Failure {
    Mistake(Box<Mistake>),
    /// For each input, the most pieces that it was cut into at once.
    TooManyCases(Vec<u32>),
}

/// Why a stage was not finished.
enum Interrupt {
    Cut(TermId, Demand, InputId),
    Fault(Fault),
}

impl Interrupt {
    fn new(stop: Stop, term: TermId, demand: Demand) -> Self {
        match stop {
            Stop::Open(input) => Self::Cut(term, demand, input),
            Stop::Fault(error) => Self::Fault(Fault::Eval(error)),
        }
    }
}

pub(crate) struct Expander<'a> {
    plan: &'a Plan,
    pub(crate) batch: Batch,
    pub(crate) seen: Seen,
    /// It gives up on a position that takes the batch past this.
    pub(crate) most_effort: u64,
    evaluator: Evaluator<'a>,
    whole_box: Vec<(i64, i64)>,
    /// With each split, its stage and the length of `allowed` then.
    path: Path<(usize, usize)>,
    /// The moves found so far that the present box allows.
    allowed: Vec<u32>,
    next: Vec<u64>,
}

impl<'a> Expander<'a> {
    pub(crate) fn new(plan: &'a Plan) -> Self {
        Self {
            plan,
            batch: Batch::default(),
            seen: Seen::new(plan),
            most_effort: u64::MAX,
            evaluator: Evaluator::new(plan),
            whole_box: plan.system.signature.input_bounds(),
            path: Path::default(),
            allowed: Vec::new(),
            next: plan.layout.initial.clone(),
        }
    }

    /// Adds the position whose valuation is `key` to the batch.
    pub(crate) fn expand(&mut self, key: &[u64]) -> Result<(), Failure> {
        let before = self.batch.end();
        match self.add_tree(key) {
            Err(Failure::Mistake(_)) if self.plan.has_other_starts => {
                self.take_back(before.branches);
                self.batch.work += self.batch.nodes.drain(before.nodes..).len() as u64;
                // With no move, the position is lost.
                self.push_node(0);
            }
            result => result?,
        }
        self.batch.ends.push(self.batch.end());
        Ok(())
    }

    fn add_tree(&mut self, key: &[u64]) -> Result<(), Failure> {
        let plan = self.plan;
        let (root, first_branch) = (self.batch.nodes.len(), self.batch.branches.len());
        let most_work = self.batch.work + CEILING.min(plan.limits.inputs * MOVES_PER_BOX);
        let most_work = most_work.min(self.most_effort);
        let frame = &mut self.evaluator.frame;
        frame.variables.clear();
        frame.variables.extend(plan.layout.unpack(key));
        frame.inputs.clone_from(&self.whole_box);
        self.path.clear();
        self.allowed.clear();
        self.push_node(0);

        let (mut stage, mut boxes) = (0, 1);
        loop {
            self.evaluator.enter(self.path.depth());
            let node = root + self.path.node();
            let kind = match self.run_stages(key, &mut stage, first_branch, most_work) {
                Ok(kind) => kind,
                Err(Interrupt::Fault(fault)) => return Err(self.faulty(fault, stage)),
                Err(Interrupt::Cut(term, demand, input)) => {
                    self.cut(term, demand, input, root, &mut boxes)
                }
            };
            self.batch.nodes[node].kind = kind;
            let tree = &self.batch.nodes[root..];
            let is_over = self.batch.work > most_work || self.batch.effort() > self.most_effort;
            if boxes > plan.limits.inputs.max(1) || is_over {
                return Err(Failure::TooManyCases(self.pieces(tree)));
            }
            let inputs = &mut self.evaluator.frame.inputs;
            if let Kind::Split { .. } = kind {
                self.path.descend(tree, inputs, (stage, self.allowed.len()));
            } else if let Some((from, allowed)) = self.path.advance(tree, inputs) {
                stage = from;
                self.allowed.truncate(allowed);
            } else {
                break;
            }
        }

        let tree = &self.batch.nodes[root..];
        let is_leaf = |node: &Node<_>| matches!(node.kind, Kind::Leaf(_));
        if plan.faults == Faults::Report && !tree.iter().any(is_leaf) {
            let goals = tree.iter().filter_map(|node| match node.kind {
                Kind::Breach(goal) => Some(goal),
                _ => None,
            });
            let mistake = Mistake::NoInput(goals.collect());
            return Err(Failure::Mistake(Box::new(mistake)));
        }
        Ok(())
    }

    /// Runs the assumptions and then the choices from `stage` on, as far as the box allows.
    fn run_stages(
        &mut self,
        key: &[u64],
        stage: &mut usize,
        first_branch: usize,
        most_work: u64,
    ) -> Result<Kind<Allowed>, Interrupt> {
        let plan = self.plan;
        while let Some(check) = plan.assumptions.get(*stage) {
            let passes = self.passes(check);
            if !self.tolerate(passes)? {
                return Ok(Kind::Breach(check.goal));
            }
            *stage += 1;
        }
        for choice in *stage - plan.assumptions.len()..plan.choices.len() {
            self.batch.work += 1;
            let first = self.batch.branches.len();
            let allowed = self.try_choice(key, choice);
            if matches!(allowed, Ok(true)) {
                let branches = first - first_branch..self.batch.branches.len() - first_branch;
                self.allowed.extend(branches.map(|index| index as u32));
            } else if self.batch.branches.len() > first {
                self.take_back(first);
            }
            self.tolerate(allowed)?;
            *stage += 1;
            if self.batch.work > most_work {
                break;
            }
        }
        let first = self.batch.allowed.len() as u32;
        self.batch.allowed.extend_from_slice(&self.allowed);
        self.batch.work += self.allowed.len() as u64;
        Ok(Kind::Leaf((first, self.batch.allowed.len() as u32)))
    }

    /// Drops the branches from `first` on.
    fn take_back(&mut self, first: usize) {
        self.batch.branches.truncate(first);
        self.batch.keys.truncate(first * self.next.len());
        (self.batch.boxes).truncate(first * self.plan.system.signature.outcome_count);
    }

    /// Adds the branches of a choice to the batch, if it is allowed.
    fn try_choice(&mut self, key: &[u64], index: usize) -> Result<bool, Interrupt> {
        let plan = self.plan;
        let choice = &plan.choices[index];
        let action = &plan.actions[choice.action.index()];
        let picked = &mut self.evaluator.frame.choice;
        picked.action = choice.action;
        if !choice.args.is_empty() {
            picked.args.clone_from(&choice.args);
        }
        if !choice.outputs.is_empty() {
            picked.outputs.clone_from(&choice.outputs);
        }
        if let Some(when) = action.when
            && self.value(when)? == 0
        {
            return Ok(false);
        }
        if plan.system.signature.outcome_count > 0 {
            return self.try_outcomes(key, index);
        }
        Ok(self.keeps_guarantees()? && self.add_branch(key, index)?)
    }

    /// Goes on with a choice whose `when` holds.
    fn try_outcomes(&mut self, key: &[u64], index: usize) -> Result<bool, Interrupt> {
        let (plan, signature) = (self.plan, &self.plan.system.signature);
        let whole = signature.bounds(signature.outcomes());
        let is_possible = |this: &mut Self| this.passes_all(&plan.outcome_assumptions);
        let possible = self.sift(vec![whole], is_possible)?;
        if possible.is_empty() {
            let checks = plan.guarantees.iter();
            let certain = checks.filter(|check| !plan.terms[check.expr.0].reads_outcomes);
            return match self.passes_all(certain)? {
                true => Err(Interrupt::Fault(Fault::NoOutcome)),
                false => Ok(false),
            };
        }
        let mut is_allowed = true;
        let kept = self.sift(possible, |this| {
            this.keeps_guarantees().inspect(|keeps| is_allowed &= keeps)
        })?;
        if is_allowed {
            let boxes = self.sift(kept, |this| this.add_branch(key, index))?;
            self.batch.boxes.extend(boxes.concat());
        }
        Ok(is_allowed)
    }

    /// The parts of some `boxes` of outcomes that pass `test`, in the order in which they did. When it
    /// is interrupted, the frame keeps the part at hand.
    fn sift(
        &mut self,
        mut boxes: Vec<Vec<Bounds>>,
        mut test: impl FnMut(&mut Self) -> Result<bool, Interrupt>,
    ) -> Result<Vec<Vec<Bounds>>, Interrupt> {
        let (first, mut passed) = (self.plan.system.signature.sensed().len(), Vec::new());
        boxes.reverse();
        while let Some(part) = boxes.pop() {
            self.batch.work += 1;
            self.evaluator.frame.inputs[first..].copy_from_slice(&part);
            match test(self) {
                Ok(passes) => passed.extend(passes.then_some(part)),
                Err(Interrupt::Cut(term, demand, input)) if input.index() >= first => {
                    let axis = input.index() - first;
                    let last = self.evaluator.reach(term, demand, input, part[axis].0);
                    boxes.extend(halves(&part, axis, last + 1));
                }
                Err(interrupt) => return Err(interrupt),
            }
        }
        Ok(passed)
    }

    #[inline]
    fn keeps_guarantees(&mut self) -> Result<bool, Interrupt> {
        let plan = self.plan;
        for (seen, &(_, trigger)) in self.seen.triggers.iter_mut().zip(&plan.triggers) {
            *seen = *seen || self.evaluator.may_hold(trigger);
        }
        self.passes_all(&plan.guarantees)
    }

    #[inline]
    fn passes_all<'c>(
        &mut self,
        checks: impl IntoIterator<Item = &'c Check<TermId>>,
    ) -> Result<bool, Interrupt> {
        for check in checks {
            if !self.passes(check)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Adds what an allowed choice does in the present box.
    #[inline]
    fn add_branch(&mut self, key: &[u64], index: usize) -> Result<bool, Interrupt> {
        let (plan, choice) = (self.plan, &self.plan.choices[index]);
        let action = &plan.actions[choice.action.index()];
        self.passes_all(&plan.probes)?;
        let span = |term: TermId| plan.terms[term.0].expr.span;
        let mut energy = 0_i64;
        for &term in &action.energy {
            energy = energy.checked_add(self.value(term)?).ok_or_else(|| {
                let (fault, span) = (EvalFault::Overflow, span(term));
                Interrupt::Fault(Fault::Eval(EvalError { fault, span }))
            })?;
        }
        // Nearly every key is one word, for which a call to copy it would cost the most.
        match (&mut self.next[..], key) {
            ([next], &[word]) => *next = word,
            (next, _) => next.copy_from_slice(key),
        }
        for &(variable, term) in &action.set {
            let value = self.value(term)?;
            if !plan.layout.set(&mut self.next, variable, value) {
                return Err(Interrupt::Fault(Fault::Range(variable, value, span(term))));
            }
        }
        let priority = self.step_automaton()?;

        self.seen.actions[choice.action.index()] = true;
        match self.next[..] {
            [word] => self.batch.keys.push(word),
            _ => self.batch.keys.extend_from_slice(&self.next),
        }
        self.batch.branches.push(Branch {
            choice: index as u32,
            priority,
            energy,
        });
        Ok(true)
    }

    fn step_automaton(&mut self) -> Result<Priority, Interrupt> {
        let plan = self.plan;
        let variable = plan.automaton.variable;
        let leaf = variable.map_or(0, |id| self.evaluator.frame.variables[id.index()]);
        let leaf = &plan.automaton.leaves[leaf as usize];
        let mut taken = leaf.otherwise;
        for &(mark, transition) in &leaf.exits {
            if self.value(plan.marks[mark.0 as usize])? != 0 {
                taken = transition;
                break;
            }
        }
        if let Some(variable) = variable {
            plan.layout.set(&mut self.next, variable, taken.leaf.into());
        }
        Ok(taken.priority)
    }

    #[inline]
    fn value(&mut self, term: TermId) -> Result<i64, Interrupt> {
        let value = self.evaluator.value(term);
        value.map_err(|stop| Interrupt::new(stop, term, Demand::Holds))
    }

    fn passes(&mut self, check: &Check<TermId>) -> Result<bool, Interrupt> {
        let value = match check.demand {
            Demand::Holds => self.evaluator.value(check.expr),
            Demand::Defined => self.evaluator.meet(check.expr, Demand::Defined),
        };
        Ok(value.map_err(|stop| Interrupt::new(stop, check.expr, check.demand))? != 0)
    }

    /// Where faults are avoided, takes one for a refusal.
    #[inline]
    fn tolerate(&self, allowed: Result<bool, Interrupt>) -> Result<bool, Interrupt> {
        match allowed {
            Err(Interrupt::Fault(_)) if self.plan.faults == Faults::Avoid => Ok(false),
            _ => allowed,
        }
    }

    /// Adds a node for each range of `input` that the term can tell apart, up to the limit.
    fn cut(
        &mut self,
        term: TermId,
        demand: Demand,
        input: InputId,
        root: usize,
        boxes: &mut u64,
    ) -> Kind<Allowed> {
        let first = (self.batch.nodes.len() - root) as u32;
        let (mut low, high) = self.evaluator.frame.inputs[input.index()];
        loop {
            let last = self.evaluator.reach(term, demand, input, low);
            self.push_node(last);
            if last == high || *boxes > self.plan.limits.inputs.min(self.most_effort) {
                let end = (self.batch.nodes.len() - root) as u32;
                return Kind::Split { input, first, end };
            }
            *boxes += 1;
            low = last + 1;
        }
    }

    /// Adds a node whose kind is filled in when the walk gets to it.
    fn push_node(&mut self, last: i64) {
        let kind = Kind::Leaf((0, 0));
        self.batch.nodes.push(Node { last, kind });
    }

    fn faulty(&self, fault: Fault, stage: usize) -> Failure {
        let inputs = corner(&self.evaluator.frame.inputs).into();
        let choice = stage.checked_sub(self.plan.assumptions.len());
        let choice = choice.map(|index| self.plan.choices[index].clone());
        Failure::Mistake(Box::new(Mistake::Faulty(fault, inputs, choice)))
    }

    fn pieces(&self, tree: &[Node<Allowed>]) -> Vec<u32> {
        let mut pieces = vec![1; self.whole_box.len()];
        for node in tree {
            if let Kind::Split { input, first, end } = node.kind {
                pieces[input.index()] = pieces[input.index()].max(end - first);
            }
        }
        pieces
    }
}
