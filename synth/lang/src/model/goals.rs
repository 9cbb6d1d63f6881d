//! Assumptions and guarantees.

use joulesmith_ir::{Duty, Expr, Goal, GoalInfo, GoalKind, Side, Sort};
use joulesmith_source::{Diagnostic, Limit};

use super::actions::before_the_pick;
use super::every;
use crate::check::Checker;
use crate::header::amount;
use crate::limits;
use crate::report::listed;
use crate::shape::{self, Field};
use crate::yaml::Node;

/// `name`, then the other keys in the order in which a goal reads aloud.
const KEYS: [&str; 8] = [
    "name",
    "always",
    "whenever",
    "eventually",
    "within",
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
        items
            .unwrap_or_default()
            .iter()
            .map(move |node| (side, node))
    });
    let goals: Vec<_> = sides.into_iter().flatten().collect();
    if let Some((_, node)) = goals.get(limits::GOALS) {
        let message = format!(
            "the spec's {} goals pass the limit of {}",
            goals.len(),
            limits::GOALS
        );
        return report.fail(
            Diagnostic::limit(Limit::Goals, message)
                .at(node.span(), "the first one too many")
                .help("join `always` goals with `and`"),
        );
    }
    Some(
        every(
            goals
                .into_iter()
                .map(|(side, node)| goal(side, node, checker)),
        )?
        .into_iter()
        .unzip(),
    )
}

fn goal(side: Side, node: &Node, checker: Checker) -> Option<(GoalInfo, Goal)> {
    let [name, fields @ ..] =
        node.fields("a goal", &format!("- {EXAMPLE}"), KEYS, checker.report)?;
    let name = shape::text(name, checker.report);
    let present: Vec<_> = KEYS[1..]
        .iter()
        .zip(fields)
        .filter_map(|(key, field)| Some((*key, field?)))
        .collect();
    let kind = GoalReader { side, checker }.kind(node, &present)?;
    let words = present.iter().map(|(key, node)| match (node, &kind) {
        (
            _,
            GoalKind::Response {
                within: Some(steps),
                ..
            },
        ) if *key == "within" => format!("within: {steps}"),
        (Node::Scalar(scalar), _) => {
            format!("{}: {}", key.replace('_', " "), one_line(&scalar.text))
        }
        _ => String::new(),
    });
    let text = words.collect::<Vec<_>>().join(", ");
    let liveness = kind.duty() != Duty::Enforced;
    let info = GoalInfo {
        side,
        name: name.unwrap_or_else(|| text.clone()),
        text,
        liveness,
    };
    Some((
        info,
        Goal {
            kind,
            span: node.span(),
        },
    ))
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
        let free = |node| self.condition(node, None);
        Some(match *present {
            [("always", p)] => GoalKind::Always(self.condition(p, Some("`always`"))?),
            [("eventually", p)] => GoalKind::Eventually(free(p)?),
            [("infinitely_often", p)] => GoalKind::InfinitelyOften(free(p)?),
            [("eventually_always", p)] => GoalKind::EventuallyAlways(free(p)?),
            [("if_infinitely_often", p), ("infinitely_often", q)] => {
                let (trigger, response) = (free(p), free(q));
                GoalKind::Fairness {
                    trigger: trigger?,
                    response: response?,
                }
            }
            [("whenever", p), ("eventually", q)] => {
                let (trigger, response) = (free(p), free(q));
                GoalKind::Response {
                    trigger: trigger?,
                    response: response?,
                    within: None,
                }
            }
            [("whenever", p), ("eventually", q), ("within", n)] => {
                let within = self.steps(n);
                let trigger = self.condition(
                    p,
                    (within == Some(0)).then_some("`whenever` with `within: 0`"),
                );
                let response = self.condition(q, Some("`eventually` with `within`"));
                GoalKind::Response {
                    trigger: trigger?,
                    response: response?,
                    within: Some(within?),
                }
            }
            _ if present
                .iter()
                .any(|(_, node)| matches!(node, Node::Refused)) =>
            {
                return None;
            }
            _ => return self.checker.report.fail(no_such_kind(goal, present)),
        })
    }

    /// `restricting` names the part if, in an assumption, it restricts the environment's pick.
    fn condition(&self, node: &Node, restricting: Option<&str>) -> Option<Expr> {
        match restricting {
            Some(part) if self.side == Side::Assume => {
                let help = "the environment picks first; record the action in a state variable, and assume something of that";
                before_the_pick(node, &format!("under `assume`, {part}"), help, self.checker)
            }
            _ => Some(self.checker.check_in(node, Sort::Bool)?.expr),
        }
    }

    fn steps(&self, node: &Node) -> Option<u32> {
        let steps = amount(node, "within", self.checker)?;
        self.checker.report.take(u32::try_from(steps).map_err(|_| {
            Diagnostic::limit(
                Limit::Number,
                format!("`within` passes the limit of {} steps", u32::MAX),
            )
            .at(node.span(), format!("this is {steps}"))
            .help("leave `within` out for a response with no deadline")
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
