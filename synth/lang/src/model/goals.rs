//! Assumptions and guarantees.

use joulesmith_ir::{Duty, Extent, Goal, GoalInfo, GoalKind, Side, Sort};
use joulesmith_source::{Diagnostic, Limit};

use super::actions::{names_no_action, unreadable};
use super::instances::{self, Instance};
use crate::check::{Checker, Period, Typed};
use crate::header::{self, Rounding};
use crate::limits::GOALS;
use crate::report::{every, listed};
use crate::shape::{self, Field};
use crate::units::Dimension;
use crate::yaml::Node;

/// `name` and `for`, then the other keys in the order in which a goal reads aloud.
const KEYS: [&str; 12] = [
    "name",
    "for",
    "always",
    "whenever",
    "eventually",
    "within",
    "then",
    "during",
    "until",
    "if_infinitely_often",
    "infinitely_often",
    "eventually_always",
];

const EXAMPLE: &str = "infinitely_often: transmit";

/// The assumptions, then the guarantees.
pub(super) fn read(
    assume: Field,
    guarantee: Field,
    checker: Checker,
) -> Option<(Vec<GoalInfo>, Vec<Goal>)> {
    let report = checker.report;
    let sides = [(Side::Assume, assume), (Side::Guarantee, guarantee)].map(|(side, field)| {
        let items = field.and_then(|node| node.items("goals", EXAMPLE, report));
        items.into_iter().flatten().map(move |node| (side, node))
    });
    let (mut goals, mut is_whole) = (Vec::new(), true);
    for (side, node) in sides.into_iter().flatten() {
        let room = GOALS - goals.len();
        let instances = match node.get("for") {
            Some(values) => instances::list(values, room + 1, checker),
            None => Some(vec![Instance::new()]),
        };
        is_whole &= instances.is_some();
        let instances = instances.into_iter().flatten();
        goals.extend(instances.map(|instance| (side, node, instance)));
        if goals.len() > GOALS {
            let message = format!("the spec's goals pass the limit of {GOALS}");
            return report.fail(
                Diagnostic::limit(Limit::Goals, message)
                    .at(node.span(), "the first one too many")
                    .help("join `always` goals with `and` or `forall`"),
            );
        }
    }
    // One mistake in a goal with `for` gives one message, not one for each value.
    let mut faulty = None;
    let read = goals.iter().map(|&(side, node, ref instance)| {
        if faulty.is_some_and(|last| std::ptr::eq(last, node)) {
            return None;
        }
        let goal = goal(side, node, checker.with(instance));
        faulty = goal.is_none().then_some(node);
        goal
    });
    let goals = every(read).filter(|_| is_whole)?;
    Some(goals.into_iter().unzip())
}

fn goal(side: Side, node: &Node, checker: Checker) -> Option<(GoalInfo, Goal)> {
    let [name, _, fields @ ..] =
        node.fields("a goal", &format!("- {EXAMPLE}"), KEYS, checker.report)?;
    let name = shape::text(name, checker.report).map(|name| instances::name(name, checker));
    let keyed = KEYS[2..].iter().zip(fields);
    let present = Vec::from_iter(keyed.filter_map(|(key, field)| Some((*key, field?))));
    let kind = GoalReader { side, checker }.kind(node, &present)?;
    let steps = match kind {
        GoalKind::Response { within, .. } => within,
        GoalKind::Hold {
            extent: Extent::During(steps),
            ..
        } => Some(steps),
        _ => None,
    };
    let words = present.iter().map(|&(key, node)| {
        let text = match node {
            Node::Scalar(scalar) => instances::expression(&one_line(&scalar.text), checker),
            _ => String::new(),
        };
        match steps.filter(|_| matches!(key, "within" | "during")) {
            Some(1) if is_duration(node, checker) => format!("{key}: {text} (1 step)"),
            Some(steps) if is_duration(node, checker) => format!("{key}: {text} ({steps} steps)"),
            Some(steps) => format!("{key}: {steps}"),
            None => format!("{}: {text}", key.replace('_', " ")),
        }
    });
    let text = words.collect::<Vec<_>>().join(", ");
    let liveness = kind.duty() != Duty::Enforced;
    let info = GoalInfo {
        side,
        name: name.unwrap_or_else(|| text.clone()),
        text,
        liveness,
    };
    let span = node.span();
    Some((info, Goal { kind, span }))
}

fn is_duration(node: &Node, checker: Checker) -> bool {
    let scale = || checker.measure_in(node, Sort::Int)?.facts.scale;
    matches!(checker.symbols.period, Period::Given(_))
        && scale().is_some_and(|scale| scale.dimension == Dimension::TIME)
}

/// An expression as it reads whichever way YAML folds it or spells a boolean.
fn one_line(text: &str) -> String {
    match text {
        "True" | "TRUE" | "False" | "FALSE" => text.to_lowercase(),
        _ => text.split_whitespace().collect::<Vec<_>>().join(" "),
    }
}

struct GoalReader<'c> {
    side: Side,
    checker: Checker<'c>,
}

impl GoalReader<'_> {
    fn kind(&self, goal: &Node, present: &[(&str, &Node)]) -> Option<GoalKind> {
        let typed = |node| self.checker.check_in(node, Sort::Bool);
        let free = |node| Some(typed(node)?.expr);
        Some(match *present {
            [("always", p)] => {
                let p = typed(p)?;
                self.restrict(&[("`always`", &p)])?;
                GoalKind::Always(p.expr)
            }
            [("eventually", p)] => GoalKind::Eventually(free(p)?),
            [("infinitely_often", p)] => GoalKind::InfinitelyOften(free(p)?),
            [("eventually_always", p)] => GoalKind::EventuallyAlways(free(p)?),
            [("if_infinitely_often", p), ("infinitely_often", q)] => {
                let (trigger, response) = free(p).zip(free(q))?;
                GoalKind::Fairness { trigger, response }
            }
            [("whenever", p), ("eventually", q)] => {
                let (trigger, response) = free(p).zip(free(q))?;
                GoalKind::Response {
                    trigger,
                    response,
                    within: None,
                }
            }
            [("whenever", p), ("eventually", q), ("within", n)] => {
                let within = self.steps(n, "within");
                let (trigger, response) = typed(p).zip(typed(q))?;
                let parts = [
                    ("`eventually` with `within`", &response),
                    ("`whenever` with `within: 0`", &trigger),
                ];
                self.restrict(&parts[..if within == Some(0) { 2 } else { 1 }])?;
                GoalKind::Response {
                    trigger: trigger.expr,
                    response: response.expr,
                    within: Some(within?),
                }
            }
            [
                ("whenever", p),
                ("then", q),
                (key @ ("during" | "until"), end),
            ] => {
                let (trigger, held) = (free(p), typed(q));
                let (extent, release) = match key {
                    "during" => (Extent::During(self.steps(end, key)?), None),
                    _ => typed(end).map(|end| (Extent::Until(end.expr.clone()), Some(end)))?,
                };
                let held = held?;
                let release = release.iter().map(|end| ("`until`", end));
                let parts = Vec::from_iter([("`then`", &held)].into_iter().chain(release));
                self.restrict(&parts)?;
                GoalKind::Hold {
                    trigger: trigger?,
                    held: held.expr,
                    extent,
                }
            }
            _ if present.iter().any(|(_, node)| node.is_refused()) => return None,
            _ => return self.checker.fail(no_such_kind(goal, present)),
        })
    }

    /// Checks the `parts` that, in an assumption, restrict the environment's pick. If one reads an
    /// outcome, that pick comes after the action.
    fn restrict(&self, parts: &[(&str, &Typed)]) -> Option<()> {
        let reads_outcome = parts.iter().any(|(_, part)| part.facts.outcome.is_some());
        if self.side == Side::Guarantee || reads_outcome {
            return Some(());
        }
        let help = "the environment picks first; assume something of an outcome, or of the step before with `prev(...)` or a state variable";
        let checked = parts.iter().map(|(part, typed)| {
            let what = format!("under `assume`, {part}");
            names_no_action(typed, &what, help, self.checker)?;
            let Some(span) = typed.facts.output else {
                return Some(());
            };
            let label = "this reads an output, which is not set yet";
            self.checker
                .fail(unreadable(&what, "an output", span, label).help(help))
        });
        every(checked).map(drop)
    }

    fn steps(&self, node: &Node, key: &str) -> Option<u32> {
        // Against the controller: it gets less time and holds for longer, unlike its environment.
        let rounding = match (self.side, key) {
            (Side::Guarantee, "within") | (Side::Assume, "during") => Rounding::Down,
            _ => Rounding::Up,
        };
        let steps = header::steps(node, key, rounding, self.checker)?;
        self.checker.report.take(u32::try_from(steps).map_err(|_| {
            Diagnostic::limit(
                Limit::Number,
                format!("`{key}` passes the limit of {} steps", u32::MAX),
            )
            .at(node.span(), format!("this is {steps}"))
            .help(match key {
                "within" => "leave `within` out for a response with no deadline",
                _ => "write `until: false` for a hold with no end",
            })
        }))
    }
}

fn no_such_kind(goal: &Node, present: &[(&str, &Node)]) -> Diagnostic {
    let keys: Vec<_> = present.iter().map(|(key, _)| *key).collect();
    let help = match keys[..] {
        [] => "add `always`, `eventually`, `infinitely_often` or `eventually_always`",
        ["whenever"] | ["whenever", "within"] => {
            "add `eventually:` with the response, in the same list item"
        }
        ["always", "whenever"] => "write `always: P -> Q`",
        ["if_infinitely_often"] => {
            "add `infinitely_often:` with the response, in the same list item"
        }
        _ if keys
            .iter()
            .any(|key| ["then", "during", "until"].contains(key)) =>
        {
            "`then` goes with `whenever`, and with either `during` or `until`"
        }
        _ if keys.contains(&"within") => {
            "`within` goes with `whenever` and `eventually`; `whenever: true` asks for it again and again"
        }
        _ => "start each goal with its own `- `",
    };
    let message = match keys[..] {
        [] => "the goal asks for nothing".to_owned(),
        [only] => format!("`{only}` alone is not a goal"),
        _ => format!("{} do not make one goal", listed(keys)),
    };
    Diagnostic::error(message).at(goal.span(), "").help(help)
}
