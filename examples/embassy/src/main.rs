//! The sensor node on the first micro:bit, with Embassy. First write its controller:
//!
//! ```sh
//! joulesmith synth ../sensor_node.yaml -o src/sensor_node.rs
//! ```

#![no_std]
#![no_main]

use embassy_executor::Spawner;
use embassy_nrf::gpio::{Input, Level, Output, OutputDrive, Pull};
use embassy_sync::blocking_mutex::raw::ThreadModeRawMutex;
use embassy_sync::signal::Signal;
use embassy_time::{Duration, Ticker, Timer};
use sensor_node::{Action, Controller, Inputs, MAX_LEVEL, State};

mod sensor_node {
    include!("sensor_node.rs");
}

const STEP: Duration = Duration::from_secs(2 * 60 * 60);
const SLOTS_A_DAY: u8 = 12;

static ACTION: Signal<ThreadModeRawMutex, Action> = Signal::new();

struct Senses {
    cloudy: Input<'static>,
    alarm: Input<'static>,
    link_up: Input<'static>,
    /// The harvester raises it when the supercapacitor is full.
    full: Input<'static>,
}

/// Takes one step a period. The controller never waits, so it needs no async API of its own.
#[embassy_executor::task]
async fn control(senses: Senses) {
    let (mut controller, mut ticker) = (Controller::new(), Ticker::every(STEP));
    let mut faulted = false;
    for slot in (0..SLOTS_A_DAY).cycle() {
        if senses.full.is_high() {
            faulted = if faulted {
                let today = State {
                    slot,
                    cloudy_run: 0,
                    alarm_today: false,
                    ..controller.state()
                };
                let resumed = Controller::resume(today, MAX_LEVEL);
                resumed.map(|it| controller = it).is_err()
            } else {
                controller.sync_energy(MAX_LEVEL).is_err()
            };
        }
        // After a fault the level is unknown, so the node sleeps until it is full.
        if !faulted {
            let inputs = Inputs {
                cloudy: senses.cloudy.is_high(),
                alarm: senses.alarm.is_high(),
                link_up: senses.link_up.is_high(),
            };
            match controller.step(inputs) {
                Ok(action) => ACTION.signal(action),
                Err(_) => faulted = true,
            }
        }
        ticker.next().await;
    }
}

/// Carries the actions out, however long they take.
#[embassy_executor::task]
async fn act(mut sensor: Output<'static>, mut radio: Output<'static>, mut siren: Output<'static>) {
    loop {
        let pin = match ACTION.wait().await {
            Action::Sleep => continue,
            Action::Sample => &mut sensor,
            Action::Upload => &mut radio,
            Action::Siren => &mut siren,
        };
        pin.set_high();
        Timer::after_millis(100).await;
        pin.set_low();
    }
}

#[embassy_executor::main]
async fn main(spawner: Spawner) {
    let pins = embassy_nrf::init(Default::default());
    let senses = Senses {
        cloudy: Input::new(pins.P0_03, Pull::Down),
        alarm: Input::new(pins.P0_02, Pull::Down),
        link_up: Input::new(pins.P0_01, Pull::Down),
        full: Input::new(pins.P0_18, Pull::Down),
    };
    let sensor = Output::new(pins.P0_23, Level::Low, OutputDrive::Standard);
    let radio = Output::new(pins.P0_22, Level::Low, OutputDrive::Standard);
    let siren = Output::new(pins.P0_21, Level::Low, OutputDrive::Standard);
    spawner.spawn(control(senses).unwrap());
    spawner.spawn(act(sensor, radio, siren).unwrap());
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    cortex_m::peripheral::SCB::sys_reset()
}
