//! `step_anyway` and `resume` where the game has no play, against a battery that the spec's formulas keep.

use fastrand::Rng;
use joulesmith::{EngineKind, Loader, Options, Problem, Synthesis};
use joulesmith_ir::{Choice, Coverage, Machine, Run, RunFault, System, points};
use joulesmith_lang::{Form, Overrides, parse};
use joulesmith_source::Source;
use joulesmith_tests::text;

use super::script::Script;

const ENGINES: [EngineKind; 2] = [EngineKind::Explicit, EngineKind::Symbolic];
const CAPACITY: i64 = 12;

/// A spec whose formulas have other values, or none, for inputs that are out of range.
fn spec(name: &str, seed: u64) -> String {
    let mut rng = Rng::with_seed(seed);
    let costs = [
        "load",
        "-sun",
        "COST[load]",
        "ROWS[load / 2][load % 3 / 2]",
        "8 / (load - 4)",
        "prev(load, 0)",
        "prev(prev(sun, 0), 0)",
        "heat",
        "doubled / 2",
        "(if load > 3 then 9 else 0)",
        "(if jam then 7 else 0)",
        "clamp(sun, load - 3, 2)",
        "load * load * load * load * load * load * load * load * load / 9000",
        "(if wet[min(load, 2) + heat / 4] then 1 else 0)",
        "(if load < 4 and COST[load] > 1 then 2 else 0)",
    ];
    let heats = [
        "load",
        "min(heat + load, 3)",
        "heat + (if jam then 1 else 0)",
        "COST[load]",
        "0",
    ];
    let mut pick = |options: &[&'static str]| options[rng.usize(..options.len())];
    let (outcomes, retries) =
        [("", ""), ("outcomes: {tries: 0..=1}", " - tries")][seed as usize % 3 / 2];
    format!(
        "name: {name}
constants: {{COST: [0, 1, 1, 3], ROWS: [[1], [0, 2]]}}
energy: {{capacity: {CAPACITY}}}
inputs: {{load: 0..=3, sun: -1..=1, jam: bool}}
{outcomes}
state:
  heat: {{type: 0..=3, init: 0}}
  jammed: {{type: bool, init: false}}
  wet: {{type: 'bool[3]', init: false}}
define: {{doubled: 2 * load}}
every_step: {{energy: '6 - {} - {}', set: {{heat: '{}', jammed: jammed or jam}}}}
actions:
  idle:
  work: {{when: '{}', energy: '-4 - {}{retries}'}}
assume: [always: not jam]
guarantee: [{}]
fallback: idle",
        pick(&costs),
        pick(&costs),
        pick(&heats),
        pick(&["true", "not jammed or heat < 3", "load < 9 or sun > 0"]),
        pick(&costs),
        pick(&[
            "infinitely_often: work",
            "{whenever: sun > 0, eventually: work, within: 4}"
        ]),
    )
}

/// The device, as the spec's own formulas have it.
struct Device {
    system: System,
    values: Vec<i64>,
    battery: i64,
}

impl Device {
    fn new(spec: &str, battery: u64) -> Self {
        let parsed = parse(&Source::new("spec.yaml", spec), &Overrides::default()).unwrap();
        let Form::Model(model) = parsed.form else {
            panic!("not a model");
        };
        let system = model.lower();
        let values = system.variables().map(|variable| variable.init).collect();
        Self {
            system,
            values,
            battery: battery as i64,
        }
    }

    /// Takes a step, and says whether it was allowed and left the battery at 0 or above.
    fn step(&mut self, inputs: &[i64], choice: &Choice) -> bool {
        let (system, old) = (&self.system, self.values.clone());
        let scope = system.scope(&old, inputs, choice);
        let when = system.rules[choice.action.index()].when.iter();
        let mut checks = when.chain(system.prohibitions().map(|check| &check.expr));
        let is_allowed = checks.all(|check| scope.eval(check) == Ok(1));
        // A cost that has no value may be any.
        let mut terms = system
            .energy(choice.action)
            .map(|term| scope.eval(term).ok());
        let level = terms
            .try_fold(self.battery, |sum, term| sum.checked_add(term?))
            .unwrap_or(-1);
        self.battery = level.clamp(0, CAPACITY);
        for (id, update) in system.updates(choice.action) {
            let value = scope.eval(update).unwrap_or(old[id.index()]);
            self.values[id.index()] = match system.signature.variables.get(id.index()) {
                Some(declared) => {
                    let (low, high) = system.signature.range(declared.ty).into_inner();
                    value.clamp(low, high)
                }
                None => value,
            };
        }
        is_allowed && level >= 0
    }

    fn is_admissible(&self, inputs: &[i64]) -> bool {
        let (signature, choice) = (&self.system.signature, Choice::default());
        let scope = self.system.scope(&self.values, inputs, &choice);
        signature.stray_input(inputs).is_none()
            && signature.stray_outcome(inputs).is_none()
            && self
                .system
                .restrictions()
                .all(|check| scope.eval(&check.expr) == Ok(1))
    }
}

/// How many steps were of each kind.
#[derive(Debug, Default)]
pub(super) struct Counts {
    inadmissible_but_safe: usize,
    unsafe_steps: usize,
    recoveries: usize,
}

/// Calls of `step_anyway` with their answers, which are judged. `judge` knows what wins.
fn storm(spec: &str, machine: &Machine, judge: &Machine, counts: &mut Counts) -> Script {
    let (mut device, mut stood) = (Device::new(spec, machine.gauge.initial_level), true);
    Script::anyway(machine, 300, |before, inputs, choice, stands, after| {
        let place = format!(
            "{inputs:?} at {:?}, level {}\n{spec}",
            device.values,
            before.level()
        );
        assert_eq!(
            before.values()[..device.values.len()],
            device.values,
            "{place}"
        );
        let credit = judge.credit_at(&before.values()[..judge.position_width()]);
        let is_admissible = device.is_admissible(inputs);
        let must_stand = is_admissible && credit.is_some_and(|credit| credit <= before.level());
        let is_kept = device.step(inputs, choice);
        assert!(
            after.level() as i64 <= device.battery,
            "the counter is too high: {place}"
        );
        assert!(is_kept || !stands, "a false assurance: {place}");
        assert!(stands || !must_stand, "no assurance: {place}");
        counts.inadmissible_but_safe += usize::from(stands && !is_admissible);
        counts.unsafe_steps += usize::from(!stands);
        counts.recoveries += usize::from(stands && !std::mem::replace(&mut stood, stands));
        stood = stands;
    })
}

/// Gives `visit` the controller of each engine for the spec of `seed`, with a judged script, if it has one.
pub(super) fn with_storms(
    seed: u64,
    counts: &mut Counts,
    mut visit: impl FnMut(&str, &Synthesis, Script),
) {
    let specs = ENGINES.map(|engine| spec(&format!("storm_{engine}{seed}"), seed));
    let problems = [0, 1].map(|at| load(&specs[at], ENGINES[at]));
    if !problems[0].solve().unwrap().is_realizable() {
        return;
    }
    let made = problems
        .each_ref()
        .map(|problem| problem.synthesize().expect(&specs[0]));
    assert_eq!(made[0].machine().coverage, Coverage::Whole, "{}", specs[0]);
    for (spec, synthesis) in specs.iter().zip(&made) {
        visit(
            spec,
            synthesis,
            storm(spec, synthesis.machine(), made[1].machine(), counts),
        );
    }
}

fn load(spec: &str, engine: EngineKind) -> Problem {
    let problem = Loader::new().engine(engine).parse("spec.yaml", spec);
    problem.unwrap_or_else(|error| panic!("{spec}\n{error}"))
}

/// The compiled samples take some of the same scripts.
#[test]
fn the_guarantees_are_said_to_stand_only_while_they_do_and_again_once_they_do() {
    let mut counts = Counts::default();
    (0..40).for_each(|seed| with_storms(seed, &mut counts, |_, _, _| {}));
    let least = counts
        .inadmissible_but_safe
        .min(counts.unsafe_steps)
        .min(counts.recoveries);
    assert!(least >= 200, "{counts:?}");
}

fn on_both_engines(spec: &str, test: impl Fn(&Machine)) {
    for engine in ENGINES {
        test(load(spec, engine).synthesize().unwrap().machine());
    }
}

fn fault(name: &str) -> String {
    text(&format!("tests/cases/faults/{name}.yaml"))
}

#[test]
fn an_input_that_is_out_of_range_costs_what_the_formula_says() {
    on_both_engines(&fault("clamped"), |machine| {
        let mut run = Run::new(machine);
        let steps = [9, 9, 9, 0].map(|load| (run.step_anyway(&[load]).unwrap().1, run.level()));
        assert_eq!(steps[..3], [(true, 0), (false, 0), (false, 0)]);
        assert!(steps[3].0);
    });
}

#[test]
fn an_input_that_is_out_of_range_brings_in_no_more_than_one_in_range() {
    let spec = "energy: {capacity: 500}\ninputs: {sun: 0..=5}\nevery_step: {energy: sun}\nactions: {idle: }\nfallback: idle";
    on_both_engines(spec, |machine| {
        let mut run = Run::new(machine);
        assert!(run.step_anyway(&[255]).unwrap().1);
        assert_eq!(run.level(), 5);
    });
}

#[test]
fn an_input_that_counts_as_its_worst_case_still_costs_more_out_of_range() {
    let spec = "energy: {capacity: 9000000, initial: 9000000}\ninputs: {load: 0..=4000000}\n\
        every_step: {energy: 4000000 - load}\nactions: {idle: }\nfallback: idle";
    on_both_engines(spec, |machine| {
        let mut run = Run::new(machine);
        let steps = [0, 9_000_000, 9_000_000]
            .map(|load| (run.step_anyway(&[load]).unwrap().1, run.level()));
        assert_eq!(steps, [(true, 9_000_000), (true, 4_000_000), (false, 0)]);
    });
}

#[test]
fn a_position_that_only_a_broken_assumption_reaches_is_known() {
    on_both_engines(&fault("unlisted"), |machine| {
        let mut run = Run::new(machine);
        assert!(run.step_anyway(&[1]).unwrap().1);
        assert!((0..1000).all(|_| run.step(&[0]).is_ok()));
    });
}

#[test]
fn resume_needs_what_a_start_from_those_variables_does() {
    let pump = "energy: {capacity: 9}\nstate: {at: {type: 0..=7, init: 0}, opened: {type: 0..=1, init: 0}}\n\
        actions: {charge: {when: at == 0, energy: 3}, back: {when: at > 0, energy: -2 - opened, set: {at: at - 1}}}\n\
        guarantee: [infinitely_often: charge]";
    for spec in [&fault("resume"), pump] {
        on_both_engines(spec, |machine| {
            let signature = &machine.signature;
            let ranges = signature
                .variables
                .iter()
                .map(|variable| signature.range(variable.ty).into_inner());
            for values in points(ranges.collect()) {
                let inits = values.iter().map(|value| format!("init:  {value}"));
                let moved = inits.fold(spec.to_owned(), |spec, init| {
                    spec.replacen("init: 0", &init, 1)
                });
                let credit = Problem::from_yaml(&moved)
                    .unwrap()
                    .solve()
                    .unwrap()
                    .initial_credit();
                let resumed = Run::resume(machine, &values, machine.gauge.bound);
                assert_eq!(
                    resumed.map(|run| run.needed_energy()),
                    credit.map(Some).ok_or(RunFault::NotWinning)
                );
            }
        });
    }
}

#[test]
fn a_fault_where_no_run_comes_is_no_error_and_is_not_resumed_from() {
    let spec = "energy: {capacity: 3}\nstate: {n: {type: 0..=9, init: 0}}\n\
        actions: {tick: {set: {n: if n == 2 or n == 5 then 0 else n + 1}}}";
    on_both_engines(spec, |machine| {
        let accepted = Vec::from_iter((0..=9).filter(|&n| Run::resume(machine, &[n], 3).is_ok()));
        assert_eq!(accepted, [0, 1, 2, 3, 4, 5]);
    });
}

#[test]
fn past_the_limit_a_warning_says_so_and_what_a_run_has_had_is_still_resumed_from() {
    let spec = fault("resume").replace("0..=9", "0..=2000000000");
    let problem = load(&spec, EngineKind::Explicit);
    let synthesis = problem.synthesize_with(&Options::new()).unwrap();
    let accepted =
        (0..20).filter(|&opened| Run::resume(synthesis.machine(), &[opened], 10).is_ok());
    assert!(accepted.eq(0..=9));
    assert!(
        synthesis
            .warnings()
            .concat()
            .contains("`resume` refuses variables that no run has")
    );
    assert_eq!(
        Problem::from_yaml(&fault("resume"))
            .unwrap()
            .synthesize()
            .unwrap()
            .warnings(),
        [""; 0]
    );
}
