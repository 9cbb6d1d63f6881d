//! Controllers whose tables must fit a budget.

use joulesmith::sim::Simulator;
use joulesmith::{Capacity, Limit, Loader, Options, Problem};
use joulesmith_ir::Run;
use joulesmith_tests::{cases, path};

use super::shields::explore;
use crate::generated::toolchain::{Folder, has};

joulesmith_macros::synthesize!("../examples/sensor_node.yaml", name = exact);
joulesmith_macros::synthesize!(
    "../examples/sensor_node.yaml",
    name = small,
    max_table_bytes = 2000
);

/// The size that a refusal of an empty budget reports.
fn smallest(problem: &Problem, options: &Options) -> u64 {
    let Err(error) = problem.synthesize_with(&options.clone().max_table_bytes(0)) else {
        return 0;
    };
    assert_eq!(error.limit(), Some(Limit::Controller), "{error}");
    let message = error.to_string();
    assert!(message.contains("--max-table-bytes"), "{message}");
    let (_, rest) = message.split_once("the smallest take ").unwrap();
    rest.split_whitespace().next().unwrap().parse().unwrap()
}

#[test]
fn a_random_model_fits_any_budget_from_the_smallest_and_no_wishes_make_it_lose() {
    let (mut rough, mut late) = (0, 0);
    for (index, case) in cases("models").iter().enumerate().step_by(3) {
        let spec = case["spec"].as_str().unwrap();
        let spec = format!("{spec}\npatience: {}", index % 4);
        let problem = Problem::from_yaml(&spec).unwrap();
        let options = Options::new().shield(true);
        let Ok(exact) = problem.synthesize_with(&options) else {
            continue;
        };
        let (least, most) = (
            smallest(&problem, &options),
            exact.size().table_bytes as u64,
        );
        for bytes in [least, least.midpoint(most)]
            .into_iter()
            .filter(|&it| it < most)
        {
            let options = options.clone().max_table_bytes(bytes);
            let fitted = problem.synthesize_with(&options).unwrap();
            assert!(fitted.size().table_bytes as u64 <= bytes, "{spec}");
            assert_eq!(fitted.initial_credit(), exact.initial_credit(), "{spec}");
            explore(&problem, fitted.machine()).unwrap_or_else(|it| panic!("{it}\n{spec}"));
            let concession = fitted.machine().concession.unwrap();
            rough += usize::from(concession.roughness > 0);
            late += usize::from(concession.lateness > 0);
        }
    }
    assert!(rough >= 20 && late >= 3, "{rough} {late}");
}

#[test]
fn the_smallest_size_that_is_reported_does_fit() {
    let problem = Problem::load(path("examples/sensor_node.yaml")).unwrap();
    let bytes = smallest(&problem, &Options::new());
    let fitted = problem.synthesize_with(&Options::new().max_table_bytes(bytes));
    let fitted = fitted.unwrap();
    let unwrapped = fitted.rust().unwrap().replace("\n/// ", " ");
    assert!(bytes > 0 && unwrapped.contains(&fitted.concession().unwrap()));
}

#[test]
fn a_budget_that_is_met_anyway_changes_nothing() {
    let problem = Problem::load(path("examples/cubesat.yaml")).unwrap();
    let exact = problem.synthesize().unwrap();
    let options = Options::new().max_table_bytes(exact.size().table_bytes as u64);
    let fitted = problem.synthesize_with(&options).unwrap();
    assert_eq!(fitted.concession(), None);
    assert_eq!(fitted.rust().unwrap(), exact.rust().unwrap());
}

#[test]
fn the_reward_that_is_given_up_is_the_one_that_a_run_loses() {
    let simulator = Simulator::load(path("examples/cubesat.yaml")).unwrap();
    let (simulator, options) = (simulator.summary_only(true), Options::new());
    let exact = simulator.problem().synthesize().unwrap();
    let options = options.max_table_bytes(exact.size().table_bytes as u64 * 2 / 3);
    let fitted = simulator.problem().synthesize_with(&options).unwrap();
    let [best, kept] = [&exact, &fitted].map(|it| {
        let run = simulator.random(it.controller(), 1, 100_000).unwrap();
        run.average_reward().unwrap()
    });
    let lost = fitted.machine().concession.unwrap().reward.unwrap();
    assert!(
        (best - kept - lost).abs() < 0.03 * best,
        "{best} {kept} {lost}"
    );
}

#[test]
fn saved_states_pass_between_an_exact_and_a_rough_controller() {
    let (mut random, mut below_the_table) = (fastrand::Rng::with_seed(1), 0);
    let mut controller = exact::Controller::new();
    for _ in 0..3000 {
        let (cloudy, alarm, link_up) = (random.bool(), random.bool(), random.bool());
        _ = controller.step(exact::Inputs {
            cloudy,
            alarm,
            link_up,
        });
        if random.bool() {
            controller.sync_energy(controller.needed_energy()).unwrap();
        }
        let mut rough = small::Controller::restore(&controller.save()).unwrap();
        let needed = rough.needed_energy();
        assert!((controller.needed_energy()..=rough.energy()).contains(&needed));
        let back = exact::Controller::restore(&rough.save()).unwrap();
        assert_eq!(back.energy(), controller.energy());

        assert!(needed == 0 || rough.sync_energy(needed - 1).is_err());
        rough.sync_energy(small::MAX_LEVEL).unwrap();
        below_the_table += usize::from(rough.needed_energy() > needed);
    }
    assert!(below_the_table > 0);
}

/// The bytes of code that `step` and `sync_energy` take on a Cortex-M0.
fn code_bytes(name: &str, header: &str) -> Option<usize> {
    has("clang").then_some(())?;
    let folder = Folder::new();
    folder.write("own.h", header);
    let main = format!(
        "#include \"own.h\"
        int tick({name}_controller *self, {name}_inputs *inputs, {name}_action *action, uint32_t level) {{
            return {name}_sync_energy(self, level) || {name}_step(self, inputs, action);
        }}"
    );
    folder.write("main.c", &main);
    let compile = "clang --target=thumbv6m-none-eabi -ffreestanding -Os -c main.c";
    folder.run(&mut folder.command(compile));
    let sizes = folder.run(&mut folder.command("size -A main.o"));
    let text = sizes.lines().find(|line| line.starts_with(".text "))?;
    text.split_whitespace().nth(1)?.parse().ok()
}

fn assert_fits(name: &str, bytes: u64) {
    let file = path(&format!("tests/cases/footprint/{name}.yaml"));
    let simulator = Simulator::new(Loader::new().load(file).unwrap());
    let (problem, options) = (simulator.problem(), Options::new().max_table_bytes(bytes));
    let synthesis = problem.synthesize_with(&options).unwrap();
    assert!(synthesis.size().table_bytes as u64 <= bytes);
    let full = problem.capacity().limit();
    assert_eq!(Some(Run::new(synthesis.machine()).level()), full);
    simulator.adversarial(synthesis.controller(), 500).unwrap();
    let code = code_bytes(name, &synthesis.c().unwrap());
    assert!(
        code.is_some_and(|it| it <= 2048) || !has("clang"),
        "{code:?}"
    );
}

#[test]
fn a_wide_harvest_fits_512_bytes() {
    assert_fits("wide_harvest", 512);
}

#[test]
fn a_day_in_orbit_fits_2048_bytes() {
    assert_fits("orbit_day", 2048);
}

#[test]
fn large_tables_get_a_warning_unless_a_budget_allows_them() {
    let loader = Loader::new()
        .set("W", 40)
        .set("H", 40)
        .capacity(Capacity::Bounded(600));
    let problem = loader.load(path("examples/warehouse_robot.yaml")).unwrap();
    let warnings = |options| problem.synthesize_with(&options).unwrap().warnings();
    assert!(warnings(Options::new())[0].contains("`--max-table-bytes N`"));
    assert!(warnings(Options::new().max_table_bytes(1 << 16)).is_empty());
}
