//! The snapshot, called as firmware calls it.

use generated::{Action, Controller, Fault, Inputs, Phase, Sky, State};

mod generated {
    include!("snapshots/heater.rs.snap");
}

const CALM: Inputs = Inputs {
    sky: Sky::Dull,
    draught: 1,
};

/// After one calm step. Devices in the field hold such bytes, so they must keep their meaning.
const SAVED: [u8; 27] = [
    2, 0xfe, 0xca, 0x0d, 0x60, 1, 250, 0, 0, 0, 0, 0, 0, 0, 7, 0, 0, 0, 1, 2, 0, 1, 0, 0xff, 0xa4,
    0xa3, 0xc3,
];
const FORMAT_1: [u8; generated::FORMAT_1_LEN] = [
    1, 0x62, 0xd1, 0xda, 0x51, 1, 250, 0, 1, 2, 0, 1, 0x27, 0xcb, 0xff, 0x9e,
];

#[test]
fn a_step_moves_the_counter_the_phase_and_the_state() {
    let mut controller = const { Controller::new() };
    assert_eq!(controller.step(CALM), Ok(Action::Heat { power: 2 }));
    assert_eq!(
        (controller.energy(), controller.phase()),
        (250, Phase::Attractor)
    );
    assert_eq!(
        controller.step(Inputs { draught: 3, ..CALM }),
        Ok(Action::Rest)
    );
    assert_eq!(
        controller.state(),
        State {
            hour: 2,
            warmth: -1
        }
    );
}

#[test]
fn a_fault_names_its_cause_and_changes_nothing() {
    let mut controller = Controller::new();
    let mut step = |draught| controller.step(Inputs { draught, ..CALM });
    assert_eq!(step(4), Err(Fault::InputOutOfRange("draught")));
    assert_eq!(step(2), Err(Fault::AssumptionBroken("calm nights")));
    assert_eq!(
        controller.sync_energy(1),
        Err(Fault::NotEnoughEnergy { needed: 2 })
    );
    assert_eq!(controller, Controller::new());
}

#[test]
fn a_controller_resumes_only_where_it_wins() {
    let resume = |hour, warmth, level| Controller::resume(State { hour, warmth }, level);
    assert_eq!(
        resume(1, -9, u64::MAX).map(|it| it.energy()),
        Ok(generated::MAX_LEVEL)
    );
    assert_eq!(resume(1, -9, 1), Err(Fault::NotEnoughEnergy { needed: 2 }));
    assert_eq!(resume(1, -10, 50), Err(Fault::NotWinning));
    assert_eq!(resume(3, 0, 50), Err(Fault::NotWinning));
    assert_eq!(resume(0, -2, 7), Controller::with_energy(7));
}

#[test]
fn saved_bytes_keep_their_format() {
    let mut controller = Controller::new();
    controller.step(CALM).unwrap();
    assert_eq!(controller.save(), SAVED);
    assert_eq!(Controller::restore(&SAVED), Ok(controller.clone()));
    assert_eq!(Controller::migrate(&FORMAT_1), Ok(controller));
    assert_eq!(Controller::restore(&SAVED[1..]), Err(Fault::SaveDamaged));
}
