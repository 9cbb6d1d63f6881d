//! The sensor node on the first micro:bit, with Embassy and a DS3231 clock that is set to the local
//! time in 24-hour mode. First write its controller:
//!
//! ```sh
//! joulesmith synth ../sensor_node.yaml -o src/sensor_node.rs
//! ```
//!
//! It assumes nothing at a boot: the time comes from the clock, the level from a gauge, and the rest
//! from flash.

#![no_std]
#![no_main]

mod board;
mod storage;
mod sensor_node {
    include!("sensor_node.rs");
}

use embassy_executor::Spawner;
use embassy_nrf::gpio::{Input, Level, Output, OutputDrive, Pull};
use embassy_nrf::nvmc::Nvmc;
use embassy_time::Timer;
use sensor_node::{Action, Controller, Fault, Inputs, State};

const HOURS_A_PERIOD: u8 = 2;
const PERIODS_A_DAY: u8 = 12;

/// A step counts on a whole period's harvest, so it is taken only as one begins. That also keeps a
/// reset from taking a step twice. It returns the spec's `slot`.
async fn sleep_until_a_period_begins() -> u8 {
    let mut next = None;
    loop {
        let now = board::hour().await.map(|hour| hour / HOURS_A_PERIOD);
        match now {
            Some(period) if now == next => return period,
            _ => next = now.map(|period| (period + 1) % PERIODS_A_DAY),
        }
        Timer::after_secs(8).await;
    }
}

fn decide(
    controller: &mut Controller,
    period: u8,
    level: u64,
    inputs: Inputs,
) -> Result<Action, Fault> {
    if controller.state().slot == period
        && controller.sync_energy(level).is_ok()
        && let Ok(action) = controller.step(inputs)
    {
        return Ok(action);
    }
    // A step was missed, or the world broke an assumption. These values rule out no cloud and no alarm.
    let afresh = State {
        slot: period,
        cloudy_run: 0,
        alarm_today: false,
        ..controller.state()
    };
    *controller = Controller::resume(afresh, level)?;
    controller.step(inputs)
}

async fn pulse(pin: &mut Output<'_>) {
    pin.set_high();
    Timer::after_millis(100).await;
    pin.set_low();
}

/// The controller never waits, so it needs no async API of its own.
#[embassy_executor::main]
async fn main(_spawner: Spawner) {
    let chip = embassy_nrf::init(Default::default());
    let cloudy = Input::new(chip.P0_03, Pull::Down);
    let alarm = Input::new(chip.P0_02, Pull::Down);
    let link_up = Input::new(chip.P0_01, Pull::Down);
    let mut sensor = Output::new(chip.P0_23, Level::Low, OutputDrive::Standard);
    let mut radio = Output::new(chip.P0_22, Level::Low, OutputDrive::Standard);
    let mut siren = Output::new(chip.P0_21, Level::Low, OutputDrive::Standard);
    let _bus = [
        Input::new(chip.P0_00, Pull::Up),
        Input::new(chip.P0_30, Pull::Up),
    ];
    let mut flash = Nvmc::new(chip.NVMC);

    // `decide` replaces the time and the level of a new controller.
    let mut controller = storage::load(&mut flash).unwrap_or_default();
    loop {
        let period = sleep_until_a_period_begins().await;
        let inputs = Inputs {
            cloudy: cloudy.is_high(),
            alarm: alarm.is_high(),
            link_up: link_up.is_high(),
        };
        match decide(
            &mut controller,
            period,
            board::measure_level().await,
            inputs,
        ) {
            Ok(Action::Sleep) => {}
            Ok(Action::Sample) => pulse(&mut sensor).await,
            Ok(Action::Upload) => pulse(&mut radio).await,
            Ok(Action::Siren) => pulse(&mut siren).await,
            // The level is too low, so the node sleeps through this period.
            Err(_) => continue,
        }
        storage::store(&mut flash, &controller);
    }
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    cortex_m::peripheral::SCB::sys_reset()
}
