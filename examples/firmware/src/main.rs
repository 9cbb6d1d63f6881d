//! Runs the sensor node for 10,000 steps, with a reset now and then, and prints a CSV trace.

#![no_std]
#![no_main]

use cortex_m_semihosting::{heprintln, hprintln};
use firmware::{Noise, exit};
use sensor_node::{Action, Controller, Fault, Inputs};

mod sensor_node {
    include!("../generated/sensor_node.rs");
}

/// Weather and alarms that keep the spec's assumptions.
fn sense(noise: &mut Noise, controller: &Controller) -> Inputs {
    let (bits, state) = (noise.bits(), controller.state());
    Inputs {
        cloudy: bits & 1 != 0 && state.cloudy_run < 2,
        alarm: bits & 14 == 0 && !state.alarm_today,
        link_up: bits & 16 != 0,
    }
}

fn run() -> Result<(), Fault> {
    let mut noise = Noise::SEEDED;
    let mut controller = Controller::new();
    hprintln!("cloudy,alarm,link_up,action,level");
    for step in 1..=10_000 {
        let inputs = sense(&mut noise, &controller);
        let action = match controller.step(inputs)? {
            Action::Sleep => "sleep",
            Action::Sample => "sample",
            Action::Upload => "upload",
            Action::Siren => "siren",
        };
        let Inputs {
            cloudy,
            alarm,
            link_up,
        } = inputs;
        hprintln!(
            "{},{},{},{},{}",
            cloudy,
            alarm,
            link_up,
            action,
            controller.energy()
        );
        if step % 100 == 0 {
            // A device would keep these bytes in flash or in retained RAM.
            let saved = controller.save();
            controller = Controller::restore(&saved)?;
        }
    }
    Ok(())
}

#[cortex_m_rt::entry]
fn main() -> ! {
    exit(
        run()
            .inspect_err(|fault| heprintln!("fault: {}", fault))
            .is_ok(),
    )
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    exit(false)
}
