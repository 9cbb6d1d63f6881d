//! The generated calls, as firmware makes them.

use joulesmith_runtime::Fault;

joulesmith_macros::synthesize!("tests/it/controllers/pump.yaml");
joulesmith_macros::synthesize!(
    "tests/it/controllers/pump.yaml",
    name = tuned,
    shield = true,
    capacity = 30,
    set(PAY = 9, COST = 3)
);
joulesmith_macros::synthesize!(
    "tests/it/controllers/pump.yaml",
    name = other,
    set(DEADLINE = 4),
    typical_from = "tests/it/controllers/field.csv",
    column(sun = "bright", "ask" = 2)
);

use pump::{Action, Controller, Inputs};

const fn inputs(sun: bool, ask: bool) -> Inputs {
    Inputs { sun, ask }
}

#[test]
fn a_state_survives_another_reward_cost_capacity_and_shield() {
    let mut old = Controller::new();
    for step in 0..60 {
        old.step(inputs(step % 2 == 0, step % 7 == 0)).unwrap();
        let new = tuned::Controller::restore(&old.save()).unwrap();
        assert_eq!(
            (new.energy(), new.state().dark),
            (old.energy(), old.state().dark)
        );
        assert_eq!(Controller::restore(&new.save()).as_ref(), Ok(&old));
        assert_eq!(
            other::Controller::migrate(&old.save()),
            Err(Fault::SaveForeign)
        );
    }
}

#[test]
fn it_acts_although_the_sun_stays_away_and_recovers_with_it() {
    let mut controller = Controller::with_energy(20).unwrap();
    controller.step(inputs(false, false)).unwrap();
    let before = controller.clone();
    assert_eq!(
        controller.step(inputs(false, true)),
        Err(Fault::AssumptionBroken("the sun returns"))
    );
    assert_eq!(controller, before);

    let (mut stood, mut adrift) = (0, 0);
    for _ in 0..30 {
        let (action, stands) = controller.step_anyway(inputs(false, true));
        assert!(stands || action == Action::Rest);
        stood += usize::from(stands);
        let next = controller.clone().step(inputs(true, false));
        assert_eq!(
            next.is_err(),
            controller.energy() < controller.needed_energy()
        );
        adrift += usize::from(next == Err(Fault::NotWinning));
        assert_eq!(
            Controller::restore(&controller.save()).as_ref(),
            Ok(&controller)
        );
    }
    assert!(stood > 0 && adrift > 0, "{stood} {adrift}");

    assert!((0..10).any(|_| controller.step_anyway(inputs(true, false)).1));
    for step in 0..20 {
        controller.step(inputs(step % 2 == 0, true)).unwrap();
    }
}
