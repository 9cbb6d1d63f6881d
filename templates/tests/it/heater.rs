//! A small machine with an enum, a param, a list, a define, memory and an assumption.

use joulesmith_games::{Capacity, Phase};
use joulesmith_ir::{BinaryOp::*, Saving, formula::binary, formula::int as number, *};

fn int(kind: ExprKind) -> Expr {
    Expr::new(kind, Sort::Int)
}

fn field(name: &str, ty: Type) -> Field {
    Field {
        name: name.into(),
        ty,
    }
}

fn variable(name: &str, ty: Type, init: i64) -> Variable {
    Variable {
        name: name.into(),
        ty,
        init,
    }
}

fn range(low: i64, high: i64) -> Type {
    Type::Int { low, high }
}

fn signature() -> Signature {
    let goal = |side, name: &str, text: &str| GoalInfo {
        side,
        name: name.into(),
        text: text.into(),
        liveness: false,
    };
    Signature {
        name: "heater".into(),
        unit: Some("Wh".into()),
        minimum: 0,
        outcome_count: 0,
        outputs: Vec::new(),
        output_arrays: Vec::new(),
        enums: vec![Enum {
            name: "sky".into(),
            variants: vec!["clear".into(), "dull".into()],
        }],
        variables: vec![
            variable("hour", range(0, 2), 0),
            variable("warmth", range(-200, 5), -2),
        ],
        inputs: vec![
            field("sky", Type::Enum(EnumId(0))),
            field("draught", range(0, 3)),
        ],
        actions: vec![
            Action {
                name: "rest".into(),
                params: vec![],
            },
            Action {
                name: "heat".into(),
                params: vec![field("power", range(1, 2))],
            },
        ],
        goals: vec![
            goal(
                Side::Assume,
                "calm nights",
                "always: hour == 0 -> draught < 2",
            ),
            goal(Side::Guarantee, "it gets warm", "infinitely often: heat"),
        ],
        ..Signature::default()
    }
}

fn system() -> System {
    let [hour, warmth] = [0, 1].map(|id| int(ExprKind::Variable(VariableId(id))));
    let (draught, power) = (
        int(ExprKind::Input(InputId(1))),
        int(ExprKind::Param(ParamId(0))),
    );
    let sun = int(ExprKind::Index(TableId(0), vec![hour.clone()]));
    let calm = binary(
        Implies,
        binary(Eq, hour.clone(), number(0)),
        binary(Lt, draught.clone(), number(2)),
    );
    System {
        definitions: Definitions {
            tables: vec![Table {
                name: "SUN".into(),
                sort: Sort::Int,
                items: Items::Values(vec![0, 9, 4]),
            }],
            defines: vec![Define {
                name: "harvest".into(),
                body: sun,
            }],
        },
        assumptions: vec![Check {
            goal: GoalId(0),
            demand: Demand::Holds,
            expr: calm,
        }],
        every_step: Effect {
            energy: Some(int(ExprKind::Define(DefineId(0)))),
            set: vec![
                (
                    VariableId(0),
                    binary(Rem, binary(Add, hour, number(1)), number(3)),
                ),
                (
                    VariableId(1),
                    binary(Div, binary(Sub, warmth, draught), number(2)),
                ),
                (
                    VariableId(2),
                    Expr::new(ExprKind::Picked(ActionId(1)), Sort::Bool),
                ),
            ],
        },
        rules: vec![
            Rule::default(),
            Rule {
                effect: Effect {
                    energy: Some(binary(Mul, number(-5), power.clone())),
                    set: vec![(VariableId(1), power)],
                },
                ..Rule::default()
            },
        ],
        ..System::new(signature(), vec![variable("heated", Type::Bool, 0)])
    }
}

pub(crate) fn machine() -> Machine {
    let test = |subject, threshold, below, at_least| Node::Test {
        subject,
        threshold,
        below: NodeId(below),
        at_least: NodeId(at_least),
    };
    let decision = |action, args: &[i64], phase| Decision {
        choice: Choice {
            outputs: Vec::new(),
            action: ActionId(action),
            args: args.into(),
        },
        phase,
    };
    let draft = Draft {
        system: system(),
        diagram: Diagram {
            nodes: vec![
                Node::Leaf(0),
                Node::Leaf(1),
                Node::Leaf(2),
                Node::Leaf(-1),
                test(Subject::Input(InputId(0)), 1, 1, 2),
                test(Subject::Variable(VariableId(2)), 1, 4, 0),
                test(Subject::Level, 12, 0, 5),
                test(Subject::Variable(VariableId(1)), -9, 3, 2),
            ],
        },
        extra_memory: 0,
        sections: Vec::new(),
        wish: None,
        wish_decides: false,
        shield: None,
        fallback: None,
        saving: Saving {
            fingerprint: 0x600d_cafe,
            region: 7,
            reached_region: 7,
            slots: Vec::new(),
            format_1: Some(Format1 {
                fingerprint: 0x51da_d162,
                bound: 300,
            }),
        },
        decision: NodeId(6),
        decisions: vec![
            decision(0, &[], Phase::GoodForEnergy),
            decision(1, &[1], Phase::Attractor),
            decision(1, &[2], Phase::Attractor),
        ],
        credit: NodeId(7),
        gauge: Gauge {
            counter: Counter::Battery(Capacity::Bounded(300)),
            bound: 300,
            initial_credit: 2,
            initial_level: 260,
            is_rough: false,
        },
    };
    draft.lower()
}
