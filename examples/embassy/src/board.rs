//! The clock, the gauge and the flash. `embassy-nrf` has no driver for the nRF51's I²C and ADC.

use embassy_nrf::nvmc::{FLASH_SIZE, Nvmc, PAGE_SIZE};
use embassy_nrf::pac::common::{RW, Reg};
use embassy_nrf::pac::{self, adc, twi};
use embassy_time::Timer;
use embedded_storage::nor_flash::{NorFlash, ReadNorFlash};

use crate::sensor_node::MAX_LEVEL;
use crate::storage::{SLOT_LEN, Slots};

/// What the gauge reads where the board browns out, and where the supercapacitor holds the spec's
/// capacity. Measure both on your board.
const EMPTY: u64 = 400;
const FULL: u64 = 1000;

/// The micro:bit's own I²C bus, which has its pull-ups.
const SCL_PIN: u32 = 0;
const SDA_PIN: u32 = 30;

const CLOCK_ADDRESS: u8 = 0x68;
const CLOCK_HOURS: u8 = 0x02;
const CLOCK_STATUS: u8 = 0x0f;
const CLOCK_STOPPED: u8 = 0x80;

/// Sleeps for longer than a conversion or a few bytes take, and then clears the event if it has come.
async fn wait_for(event: Reg<u32, RW>) -> Option<()> {
    Timer::after_millis(2).await;
    (event.read() != 0).then(|| event.write_value(0))
}

/// The supercapacitor's energy, rounded down, from its voltage through a divider on P0.04.
pub async fn measure_level() -> u64 {
    pac::ADC.config().write(|config| {
        config.set_res(adc::vals::Res::_10bit);
        config.set_refsel(adc::vals::Refsel::Vbg);
        config.set_psel(adc::vals::Psel::AnalogInput5);
    });
    let power = |state| pac::ADC.enable().write(|enable| enable.set_enable(state));
    power(adc::vals::Enable::Enabled);
    pac::ADC.tasks_start().write_value(1);
    let ended = wait_for(pac::ADC.events_end()).await;
    let reading = ended.map_or(0, |()| u64::from(pac::ADC.result().read().result()));
    power(adc::vals::Enable::Disabled);
    reading.pow(2).saturating_sub(EMPTY.pow(2)) * MAX_LEVEL / (FULL.pow(2) - EMPTY.pow(2))
}

async fn read_clock(register: u8) -> Option<u8> {
    let bus = pac::TWI0;
    bus.pselscl().write_value(SCL_PIN);
    bus.pselsda().write_value(SDA_PIN);
    bus.frequency()
        .write(|to| to.set_frequency(twi::vals::Frequency::K100));
    bus.address().write(|to| to.set_address(CLOCK_ADDRESS));
    let power = |state| bus.enable().write(|enable| enable.set_enable(state));
    power(twi::vals::Enable::Enabled);
    let transfer = async {
        bus.shorts().write(|shorts| shorts.set_bb_stop(false));
        bus.txd().write(|to| to.set_txd(register));
        bus.tasks_starttx().write_value(1);
        wait_for(bus.events_txdsent()).await?;
        bus.shorts().write(|shorts| shorts.set_bb_stop(true));
        bus.tasks_startrx().write_value(1);
        wait_for(bus.events_rxdready()).await?;
        Some(bus.rxd().read().rxd())
    };
    let value = transfer.await;
    if value.is_none() {
        bus.tasks_stop().write_value(1);
    }
    wait_for(bus.events_stopped()).await;
    power(twi::vals::Enable::Disabled);
    value
}

/// The hour of the DS3231, unless it is silent or has stopped since it was set.
pub async fn hour() -> Option<u8> {
    let runs = read_clock(CLOCK_STATUS).await? & CLOCK_STOPPED == 0;
    let digits = read_clock(CLOCK_HOURS).await?;
    (runs && digits <= 0x23).then_some(digits / 16 * 10 + digits % 16)
}

/// The slots are the last two pages that the driver reaches, which `memory.x` keeps free.
fn address(slot: usize) -> u32 {
    (FLASH_SIZE - (2 - slot) * PAGE_SIZE) as u32
}

/// The driver fails only for an address that is out of range or not aligned.
impl Slots for Nvmc<'_> {
    fn read(&mut self, slot: usize) -> [u8; SLOT_LEN] {
        let mut bytes = [0; SLOT_LEN];
        ReadNorFlash::read(self, address(slot), &mut bytes).unwrap();
        bytes
    }

    fn write(&mut self, slot: usize, bytes: &[u8; SLOT_LEN]) {
        self.erase(address(slot), address(slot) + PAGE_SIZE as u32)
            .unwrap();
        NorFlash::write(self, address(slot), bytes).unwrap();
    }
}
