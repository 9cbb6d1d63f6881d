//! Edge labels as binary decision diagrams, with the environment's propositions on top.

use biodivine_lib_bdd::op_function::{and, or};
use biodivine_lib_bdd::{Bdd, BddPartialValuation, BddVariable, BddVariableSet};
use joulesmith_source::{Diagnostic, Limit, Span};
use rustc_hash::FxHashMap;

use super::formula::{self, Op, operand};
use super::lexer::{Lexer, Token};
use crate::error;

/// Nodes in one diagram. A label can grow exponentially, and this stops it within seconds.
const MAX_NODES: usize = 1 << 20;
/// Nodes in all diagrams that are held at one time: 400 MB, at 12 bytes and two copies each.
const MAX_TOTAL_NODES: usize = 1 << 24;

/// An `Alias:` item.
pub(super) struct Alias<'a> {
    pub(super) name: &'a str,
    pub(super) span: Span,
    pub(super) formula: Vec<Op<Atom<'a>>>,
}

/// An index into [`Labels`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct LabelId(usize);

#[derive(Clone, Copy)]
pub(super) enum Atom<'a> {
    Proposition(u32, Span),
    Alias(&'a str, Span),
}

pub(super) fn atom<'a>(lexer: &mut Lexer<'a>) -> Result<Atom<'a>, Diagnostic> {
    if let (Token::Alias(name), span) = (lexer.token, lexer.span) {
        lexer.advance()?;
        return Ok(Atom::Alias(name, span));
    }
    let (index, span) = lexer.number("a proposition's number")?;
    Ok(Atom::Proposition(index, span))
}

/// An operator on the values of two diagrams, where those are known.
type Join = fn(Option<bool>, Option<bool>) -> Option<bool>;

/// A conjunction of literals.
type Cube = Vec<(BddVariable, bool)>;

/// A part of a label. Most are disjunctions of cubes, which need no diagram yet.
enum Value {
    Cube(Cube),
    Cubes(Vec<Cube>),
    Diagram(Bdd),
}

/// The propositions and every distinct label over them.
pub(super) struct Labels {
    /// The propositions in the order of the diagrams' variables.
    pub(super) propositions: Vec<String>,
    /// How many of them, from the first, are the environment's.
    pub(super) input_count: usize,
    universe: BddVariableSet,
    /// For each proposition in file order.
    variables: Vec<BddVariable>,
    aliases: FxHashMap<String, LabelId>,
    diagrams: Vec<Bdd>,
    ids: FxHashMap<Bdd, LabelId>,
    node_count: usize,
}

impl Labels {
    /// Without a `controllable` list, every proposition is the controller's. The `added` inputs are
    /// not in the file, and follow those that are.
    pub(super) fn new(
        propositions: &[String],
        controllable: Option<&[(u32, Span)]>,
        added: Vec<String>,
        aliases: &[Alias],
    ) -> Result<Self, Diagnostic> {
        let count = propositions.len();
        let mut controlled = vec![controllable.is_none(); count];
        for &(index, span) in controllable.into_iter().flatten() {
            let flag = controlled.get_mut(index as usize);
            *flag.ok_or_else(|| no_proposition(index, count, span))? = true;
        }
        let (outputs, inputs): (Vec<_>, Vec<_>) = (0..count).partition(|&index| controlled[index]);
        let input_count = inputs.len() + added.len();
        let mut variables = vec![BddVariable::from_index(0); count];
        for (&index, depth) in inputs
            .iter()
            .zip(0..)
            .chain(outputs.iter().zip(input_count..))
        {
            variables[index] = BddVariable::from_index(depth);
        }
        let name = |&index: &usize| propositions[index].clone();
        let mut propositions: Vec<_> = inputs.iter().map(name).chain(added).collect();
        propositions.extend(outputs.iter().map(name));
        let mut labels = Self {
            universe: BddVariableSet::new_anonymous(propositions.len() as u16),
            propositions,
            input_count,
            variables,
            aliases: FxHashMap::default(),
            diagrams: Vec::new(),
            ids: FxHashMap::default(),
            node_count: 0,
        };
        for alias in aliases {
            let label = labels.evaluate(&alias.formula, alias.span)?;
            if labels.aliases.insert(alias.name.into(), label).is_some() {
                let message = format!("`{}` is defined twice", alias.name);
                return Err(error(alias.span, message, "rename one of them"));
            }
        }
        Ok(labels)
    }

    pub(super) fn diagram(&self, label: LabelId) -> &Bdd {
        &self.diagrams[label.0]
    }

    /// Reads a label with its brackets.
    pub(super) fn parse(&mut self, lexer: &mut Lexer) -> Result<LabelId, Diagnostic> {
        let span = lexer.span;
        lexer.expect('[')?;
        let formula = formula::parse(lexer, atom)?;
        lexer.expect(']')?;
        self.evaluate(&formula, span)
    }

    /// The implicit label of a state's edge number `index`: bit `i` is proposition `i`.
    pub(super) fn implicit(&mut self, index: usize, span: Span) -> Result<LabelId, Diagnostic> {
        let cube = in_binary(index, self.variables.iter().copied());
        self.intern(self.conjunction(&cube), span)
    }

    pub(super) fn join(
        &mut self,
        left: LabelId,
        join: Join,
        right: LabelId,
        span: Span,
    ) -> Result<LabelId, Diagnostic> {
        let joined = combine(self.diagram(left), self.diagram(right), join, span)?;
        self.intern(joined, span)
    }

    /// The label that holds where none of the disjoint labels in `list` does.
    pub(super) fn none_of(&mut self, list: &[LabelId], span: Span) -> Result<LabelId, Diagnostic> {
        let union = self.disjoint_union(list, span)?;
        let union = union.ok_or_else(|| Diagnostic::internal("the labels overlap").at(span, ""))?;
        self.intern(union.into_not(), span)
    }

    /// The label that holds where the added inputs spell `number` in binary.
    pub(super) fn added_inputs_are(
        &mut self,
        number: usize,
        span: Span,
    ) -> Result<LabelId, Diagnostic> {
        let added = self.propositions.len() - self.declared_count();
        let variables = (self.input_count - added..self.input_count).map(BddVariable::from_index);
        self.intern(self.conjunction(&in_binary(number, variables)), span)
    }

    /// How many propositions the file has.
    pub(super) fn declared_count(&self) -> usize {
        self.variables.len()
    }

    /// The file's numbers of the propositions on which `label` depends, rising.
    pub(super) fn tested(&self, label: LabelId) -> Vec<u32> {
        let support = self.diagram(label).support_set();
        let numbered = (0..).zip(&self.variables);
        let tested = numbered.filter(|(_, variable)| support.contains(variable));
        tested.map(|(number, _)| number).collect()
    }

    /// The places in `list` of two labels that some assignment satisfies together.
    pub(super) fn overlap(
        &self,
        list: &[LabelId],
        span: Span,
    ) -> Result<Option<[usize; 2]>, Diagnostic> {
        if self.disjoint_union(list, span)?.is_some() {
            return Ok(None);
        }
        let mut union = self.universe.mk_false();
        for (second, &label) in list.iter().enumerate() {
            let label = self.diagram(label);
            if !combine(&union, label, and, span)?.is_false() {
                for (first, &earlier) in list[..second].iter().enumerate() {
                    if !combine(self.diagram(earlier), label, and, span)?.is_false() {
                        return Ok(Some([first, second]));
                    }
                }
            }
            union = combine(&union, label, or, span)?;
        }
        Ok(None)
    }

    /// The union of `list`, unless two of its labels overlap.
    fn disjoint_union(&self, list: &[LabelId], span: Span) -> Result<Option<Bdd>, Diagnostic> {
        let (left, right) = match list {
            [] => return Ok(Some(self.universe.mk_false())),
            [label] => return Ok(Some(self.diagram(*label).clone())),
            _ => list.split_at(list.len() / 2),
        };
        let left = self.disjoint_union(left, span)?;
        match (left, self.disjoint_union(right, span)?) {
            (Some(left), Some(right)) if combine(&left, &right, and, span)?.is_false() => {
                combine(&left, &right, or, span).map(Some)
            }
            _ => Ok(None),
        }
    }

    fn evaluate(&mut self, formula: &[Op<Atom>], span: Span) -> Result<LabelId, Diagnostic> {
        let mut stack = Vec::new();
        let mut held = self.node_count;
        let size = |value: &Value| match value {
            Value::Cube(_) | Value::Cubes(_) => 0,
            Value::Diagram(diagram) => diagram.size(),
        };
        for op in formula {
            let mut pop = || {
                let value = operand(&mut stack);
                held -= size(&value);
                value
            };
            let value = match *op {
                Op::Const(true) => Value::Cube(Vec::new()),
                Op::Const(false) => Value::Cubes(Vec::new()),
                Op::Atom(atom) => self.look_up(atom)?,
                Op::Not => match pop() {
                    Value::Cube(mut literals) if literals.len() == 1 => {
                        let (_, sign) = &mut literals[0];
                        *sign ^= true;
                        Value::Cube(literals)
                    }
                    other => Value::Diagram(self.lower(other, span)?.into_not()),
                },
                Op::And | Op::Or => match (pop(), pop(), matches!(op, Op::And)) {
                    (Value::Cube(right), Value::Cube(mut left), true)
                        if left.len() + right.len() <= self.propositions.len() =>
                    {
                        left.extend(right);
                        Value::Cube(left)
                    }
                    (Value::Cube(right), Value::Cube(left), false) => {
                        Value::Cubes(vec![left, right])
                    }
                    (Value::Cube(cube), Value::Cubes(mut cubes), false)
                    | (Value::Cubes(mut cubes), Value::Cube(cube), false) => {
                        cubes.push(cube);
                        Value::Cubes(cubes)
                    }
                    (right, left, is_and) => {
                        let (left, right) = (self.lower(left, span)?, self.lower(right, span)?);
                        let join = if is_and { and } else { or };
                        Value::Diagram(combine(&left, &right, join, span)?)
                    }
                },
            };
            held += size(&value);
            if held > MAX_TOTAL_NODES {
                return Err(too_many_nodes(MAX_TOTAL_NODES, span));
            }
            stack.push(value);
        }
        self.intern(self.lower(operand(&mut stack), span)?, span)
    }

    fn look_up(&self, atom: Atom) -> Result<Value, Diagnostic> {
        match atom {
            Atom::Proposition(index, span) => match self.variables.get(index as usize) {
                Some(&variable) => Ok(Value::Cube(vec![(variable, true)])),
                None => Err(no_proposition(index, self.propositions.len(), span)),
            },
            Atom::Alias(name, span) => match self.aliases.get(name) {
                Some(&label) => Ok(Value::Diagram(self.diagram(label).clone())),
                None => Err(Diagnostic::error(format!("`{name}` is not defined"))
                    .at(span, "")
                    .help("define it with an `Alias:` line before its first use")),
            },
        }
    }

    fn lower(&self, value: Value, span: Span) -> Result<Bdd, Diagnostic> {
        match value {
            Value::Diagram(diagram) => Ok(diagram),
            Value::Cube(cube) => Ok(self.conjunction(&cube)),
            Value::Cubes(mut cubes) => {
                // Neighbours then share their first tests, which keeps the unions small.
                cubes.iter_mut().for_each(|cube| cube.sort_unstable());
                cubes.sort_unstable();
                self.disjunction(&cubes, span)
            }
        }
    }

    /// By halves, since each union takes time for all the nodes of both sides.
    fn disjunction(&self, cubes: &[Cube], span: Span) -> Result<Bdd, Diagnostic> {
        let (left, right) = match cubes {
            [] => return Ok(self.universe.mk_false()),
            [cube] => return Ok(self.conjunction(cube)),
            _ => cubes.split_at(cubes.len() / 2),
        };
        let left = self.disjunction(left, span)?;
        combine(&left, &self.disjunction(right, span)?, or, span)
    }

    fn conjunction(&self, cube: &Cube) -> Bdd {
        let mut clause = BddPartialValuation::empty();
        for &(variable, sign) in cube {
            if clause.get_value(variable) == Some(!sign) {
                return self.universe.mk_false();
            }
            clause.set_value(variable, sign);
        }
        self.universe.mk_conjunctive_clause(&clause)
    }

    fn intern(&mut self, diagram: Bdd, span: Span) -> Result<LabelId, Diagnostic> {
        if let Some(&label) = self.ids.get(&diagram) {
            return Ok(label);
        }
        self.node_count += diagram.size();
        if self.node_count > MAX_TOTAL_NODES {
            return Err(too_many_nodes(MAX_TOTAL_NODES, span));
        }
        let label = LabelId(self.diagrams.len());
        self.diagrams.push(diagram.clone());
        self.ids.insert(diagram, label);
        Ok(label)
    }
}

/// The cube in which `variables` are the bits of `number`, from the lowest.
fn in_binary(number: usize, variables: impl Iterator<Item = BddVariable>) -> Cube {
    let bits = variables.enumerate();
    bits.map(|(bit, variable)| (variable, number >> bit & 1 == 1))
        .collect()
}

fn combine(left: &Bdd, right: &Bdd, join: Join, span: Span) -> Result<Bdd, Diagnostic> {
    Bdd::binary_op_with_limit(MAX_NODES, left, right, join)
        .ok_or_else(|| too_many_nodes(MAX_NODES, span))
}

fn too_many_nodes(limit: usize, span: Span) -> Diagnostic {
    let message = format!("the labels need more than {limit} decision nodes");
    Diagnostic::limit(Limit::Labels, message)
        .at(span, "the limit is passed here")
        .help("in `AP:`, put propositions that are tested together next to each other")
}

fn no_proposition(index: u32, count: usize, span: Span) -> Diagnostic {
    let help = format!("`AP:` declares {count}, numbered from 0");
    error(span, format!("there is no proposition {index}"), help)
}
