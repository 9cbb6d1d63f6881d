// The sensor node on an Arduino Uno, with a DS3231 clock on I2C that is set to the local time in
// 24-hour mode. First write its controller into this folder:
//
//     joulesmith synth ../sensor_node.yaml --lang c -o sensor_node.h
//
// It assumes nothing at a boot: the time comes from the clock, the level from a gauge, and the rest
// from the EEPROM.

#include <EEPROM.h>
#include <Wire.h>
#include <avr/sleep.h>
#include <avr/wdt.h>

#include "sensor_node.h"
#include "storage.h"

const uint8_t CLOUDY_PIN = 2, ALARM_PIN = 3, LINK_PIN = 4;
const uint8_t SENSOR_PIN = 5, RADIO_PIN = 6, SIREN_PIN = 7;

// The supercapacitor, through a divider. Against the internal 1.1 V, it reads EMPTY where the board
// browns out and FULL where it holds the spec's capacity. Measure both on your board.
const uint8_t GAUGE_PIN = A0;
const uint32_t EMPTY = 400, FULL = 1000;

const uint8_t CLOCK_ADDRESS = 0x68, CLOCK_HOURS = 0x02, CLOCK_STATUS = 0x0f, CLOCK_STOPPED = 0x80;
const int HOURS_A_PERIOD = 2, PERIODS_A_DAY = 12, UNKNOWN = -1;

static sensor_node_controller controller;
static volatile bool nap_is_over;

static void read_slot(int slot, uint8_t bytes[SLOT_LEN])
{
    for (int at = 0; at < SLOT_LEN; at++) {
        bytes[at] = EEPROM.read(slot * SLOT_LEN + at);
    }
}

static void write_slot(int slot, const uint8_t bytes[SLOT_LEN])
{
    for (int at = 0; at < SLOT_LEN; at++) {
        EEPROM.update(slot * SLOT_LEN + at, bytes[at]);
    }
}

// A capacitor's energy grows with the square of its voltage. This rounds down.
static uint32_t measure_level()
{
    bitSet(ADCSRA, ADEN);
    analogRead(GAUGE_PIN); // The reference settles after its first use.
    delay(10);
    uint32_t reading = (uint32_t)analogRead(GAUGE_PIN);
    uint64_t usable = reading > EMPTY ? reading * reading - EMPTY * EMPTY : 0;
    return (uint32_t)(usable * SENSOR_NODE_CAPACITY / (FULL * FULL - EMPTY * EMPTY));
}

static int read_clock(uint8_t address)
{
    Wire.beginTransmission(CLOCK_ADDRESS);
    Wire.write(address);
    return Wire.endTransmission() == 0 && Wire.requestFrom(CLOCK_ADDRESS, (uint8_t)1) == 1 ? Wire.read() : UNKNOWN;
}

// The spec's `slot`, unless the clock is silent or has stopped since it was set.
static int period_of_the_day()
{
    int status = read_clock(CLOCK_STATUS), digits = read_clock(CLOCK_HOURS);
    if (status == UNKNOWN || (status & CLOCK_STOPPED) || digits == UNKNOWN || digits > 0x23) {
        return UNKNOWN;
    }
    return (digits / 16 * 10 + digits % 16) / HOURS_A_PERIOD;
}

ISR(WDT_vect)
{
    nap_is_over = true;
}

// Powers down until the watchdog's interrupt, some 8 s from now.
static void nap()
{
    Serial.flush();
    bitClear(ADCSRA, ADEN);
    set_sleep_mode(SLEEP_MODE_PWR_DOWN);
    noInterrupts();
    nap_is_over = false;
    wdt_reset();
    WDTCSR = bit(WDCE) | bit(WDE);
    WDTCSR = bit(WDIE) | bit(WDP3) | bit(WDP0);
    while (!nap_is_over) {
        sleep_enable();
        interrupts(); // It takes effect after the next instruction, so no interrupt is missed.
        sleep_cpu();
        sleep_disable();
        noInterrupts();
    }
    interrupts();
}

// A step counts on a whole period's harvest, so it is taken only as one begins. That also keeps a
// reset from taking a step twice.
static uint8_t sleep_until_a_period_begins()
{
    for (int now = period_of_the_day();;) {
        int before = now;
        nap();
        now = period_of_the_day();
        if (before != UNKNOWN && now == (before + 1) % PERIODS_A_DAY) {
            return (uint8_t)now;
        }
    }
}

static sensor_node_status decide(uint8_t period, uint32_t level, const sensor_node_inputs *inputs, sensor_node_action *action)
{
    const sensor_node_state *state = sensor_node_current_state(&controller);
    if (state->slot == period && sensor_node_sync_energy(&controller, level) == SENSOR_NODE_OK
        && sensor_node_step(&controller, inputs, action) == SENSOR_NODE_OK) {
        return SENSOR_NODE_OK;
    }
    // A step was missed, or the world broke an assumption. These values rule out no cloud and no alarm.
    const sensor_node_state afresh = {period, 0, false, state->samples};
    sensor_node_status status = sensor_node_resume(&controller, &afresh, level);
    return status == SENSOR_NODE_OK ? sensor_node_step(&controller, inputs, action) : status;
}

static void pulse(uint8_t pin, const __FlashStringHelper *name)
{
    Serial.println(name);
    digitalWrite(pin, HIGH);
    delay(100);
    digitalWrite(pin, LOW);
}

static void act(const sensor_node_action &action)
{
    switch (action.kind) {
    case SENSOR_NODE_ACTION_SAMPLE:
        return pulse(SENSOR_PIN, F("sample"));
    case SENSOR_NODE_ACTION_UPLOAD:
        return pulse(RADIO_PIN, F("upload"));
    case SENSOR_NODE_ACTION_SIREN:
        return pulse(SIREN_PIN, F("siren"));
    default:
        Serial.println(F("sleep"));
    }
}

void setup()
{
    Serial.begin(9600);
    Wire.begin();
    analogReference(INTERNAL);
    pinMode(SENSOR_PIN, OUTPUT);
    pinMode(RADIO_PIN, OUTPUT);
    pinMode(SIREN_PIN, OUTPUT);
    if (load(&controller) != SENSOR_NODE_OK) {
        // `decide` replaces its time and its level.
        sensor_node_init(&controller);
    }
}

void loop()
{
    const uint8_t period = sleep_until_a_period_begins();
    sensor_node_inputs inputs;
    inputs.cloudy = digitalRead(CLOUDY_PIN) == HIGH;
    inputs.alarm = digitalRead(ALARM_PIN) == HIGH;
    inputs.link_up = digitalRead(LINK_PIN) == HIGH;
    sensor_node_action action;
    if (decide(period, measure_level(), &inputs, &action) == SENSOR_NODE_OK) {
        act(action);
        store(&controller);
    } else {
        Serial.println(F("too low"));
    }
}
