//! Runs a controller, and prints the timer ticks of its slowest step.
//!
//! It links only if nothing in it can panic.

#![no_std]
#![no_main]

use core::hint::black_box;

use cortex_m::peripheral::{SYST, syst::SystClkSource};
use cortex_m_semihosting::syscall1;
use firmware::{Noise, exit};

#[cfg(any(feature = "sensor_node", feature = "warehouse_robot", feature = "field_node"))]
mod subject {
    use super::black_box;

    #[cfg(feature = "sensor_node")]
    include!("../../generated/sensor_node.rs");
    #[cfg(feature = "warehouse_robot")]
    include!("../../generated/warehouse_robot.rs");
    #[cfg(feature = "field_node")]
    include!("../../generated/field_node.rs");

    static mut CONTROLLER: Controller = Controller::new();

    fn controller() -> &'static mut Controller {
        let place = &raw mut CONTROLLER;
        // SAFETY: there are no interrupts, and each caller drops the reference before it returns.
        unsafe { &mut *place }
    }

    /// Under a harvest, each step reads the gauge and carries on whatever that shows.
    #[cfg(feature = "field_node")]
    #[inline(never)]
    pub fn step(bits: u32) {
        black_box(&controller().sync_energy(u64::from(bits >> 18)));
        black_box(&controller().step_anyway(Inputs {}));
    }

    #[cfg(not(feature = "field_node"))]
    #[inline(never)]
    pub fn step(bits: u32) {
        let bit = |mask| bits & mask != 0;
        #[cfg(feature = "sensor_node")]
        let inputs = Inputs {
            cloudy: bit(1),
            alarm: !bit(6),
            link_up: bit(8),
        };
        #[cfg(feature = "warehouse_robot")]
        let inputs = Inputs {
            order: bit(1),
            door_open: bit(2),
        };
        #[cfg(not(feature = "shield"))]
        black_box(&controller().step(inputs));
        #[cfg(feature = "shield")]
        {
            let wishes = [Action::Sleep, Action::Sample, Action::Upload, Action::Siren];
            black_box(&controller().step_with(inputs, wishes[(bits >> 4) as usize & 3]));
        }
    }

    /// Moves the level about, so that the walk meets low ones too.
    #[inline(never)]
    pub fn between_steps(bits: u32) {
        if !cfg!(feature = "every_call") {
            return;
        }
        let controller = controller();
        black_box(&controller.sync_energy(u64::from(bits >> 22)));
        if bits & 0xff0 == 0 {
            black_box(&Controller::resume(controller.state(), controller.energy()));
            black_box(&Controller::restore(black_box(&controller.save())));
        }
    }
}

/// No controller: a step of just over 100 instructions, which shows that the timer counts them.
#[cfg(not(any(feature = "sensor_node", feature = "warehouse_robot", feature = "field_node")))]
mod subject {
    #[inline(never)]
    pub fn step(_: u32) {
        // SAFETY: it only counts down a register of its own.
        unsafe { core::arch::asm!("movs {0}, #50", "2: subs {0}, #1", "bne 2b", out(reg) _) }
    }

    pub fn between_steps(_: u32) {}
}

#[cortex_m_rt::entry]
fn main() -> ! {
    // SAFETY: nothing else uses the peripherals.
    let mut timer = unsafe { cortex_m::Peripherals::steal() }.SYST;
    timer.set_clock_source(SystClkSource::Core);
    timer.set_reload(0xff_ffff);
    timer.enable_counter();

    let (mut noise, mut slowest) = (Noise::SEEDED, 0);
    for _ in 0..100_000 {
        let bits = black_box(noise.bits());
        let start = SYST::get_current();
        subject::step(bits);
        slowest = slowest.max(start.wrapping_sub(SYST::get_current()) & 0xff_ffff);
        subject::between_steps(bits);
    }

    // In octal, since `core::fmt` can panic and a division would be shared with the controller.
    let mut line = *b"00000000\n\0";
    for digit in line.iter_mut().take(8).rev() {
        *digit += (slowest & 7) as u8;
        slowest >>= 3;
    }
    // SAFETY: the line ends in a zero.
    unsafe { syscall1(cortex_m_semihosting::nr::WRITE0, line.as_ptr() as usize) };
    exit(true)
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    unsafe extern "C" {
        /// Defined nowhere.
        safe fn there_is_a_path_to_a_panic() -> !;
    }
    there_is_a_path_to_a_panic()
}
