//! A hand-written scheduler, alone and behind the shield: `cargo run -p macro-user --bin shielded`.

use sensor_node::{Action, Controller, Fault, Inputs};

joulesmith_macros::synthesize!("sensor_node.yaml", shield = true);

const CAPACITY: i32 = 60;
const MONTH: usize = 30 * 12;

/// The firmware's own scheduler. It does what there is to do, and never looks at the battery.
fn schedule(inputs: Inputs, samples: u8) -> Action {
    match samples {
        _ if inputs.alarm => Action::Siren,
        3 if inputs.link_up => Action::Upload,
        3 => Action::Sleep,
        _ => Action::Sample,
    }
}

/// How a month went.
#[derive(Debug)]
enum Month {
    Flat { day: usize },
    Alive { uploads: u32 },
}

/// Runs the hardware for a month. `filter` stands between the scheduler and the device.
fn run(mut filter: impl FnMut(Inputs, Action) -> Result<Action, Fault>) -> Result<Month, Fault> {
    const SUN: [i32; 12] = [0, 0, 0, 2, 5, 8, 8, 5, 2, 0, 0, 0];
    let (mut level, mut samples, mut uploads) = (CAPACITY, 0, 0);
    for step in 0..MONTH {
        let inputs = Inputs {
            cloudy: step % 7 == 0,
            alarm: step % 50 == 49,
            link_up: step % 5 != 0,
        };
        level += SUN[step % 12] / if inputs.cloudy { 2 } else { 1 } - 1;
        match filter(inputs, schedule(inputs, samples))? {
            Action::Sleep => {}
            Action::Sample => (level, samples) = (level - 2, samples + 1),
            Action::Upload => (level, samples, uploads) = (level - 9, 0, uploads + 1),
            Action::Siren => level -= 6,
        }
        if level < 0 {
            return Ok(Month::Flat { day: step / 12 + 1 });
        }
        level = level.min(CAPACITY);
    }
    Ok(Month::Alive { uploads })
}

fn alone() -> Result<Month, Fault> {
    run(|_, wish| Ok(wish))
}

fn shielded() -> Result<Month, Fault> {
    let mut shield = Controller::with_energy(CAPACITY as u64)?;
    run(|inputs, wish| shield.step_with(inputs, wish))
}

fn main() -> Result<(), Fault> {
    for (name, month) in [("alone", alone()?), ("behind the shield", shielded()?)] {
        match month {
            Month::Flat { day } => println!("{name}: flat on day {day}"),
            Month::Alive { uploads } => println!("{name}: {uploads} uploads in 30 days"),
        }
    }
    Ok(())
}

#[test]
fn the_scheduler_runs_flat_alone_but_not_behind_the_shield() {
    assert!(matches!(alone(), Ok(Month::Flat { day: ..=3 })));
    assert!(matches!(shielded(), Ok(Month::Alive { uploads: 20.. })));
}
