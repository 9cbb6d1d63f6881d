// The sensor node on an Arduino Uno. First write its controller into this folder:
//
//     joulesmith synth ../sensor_node.yaml --lang c -o sensor_node.h

#include "sensor_node.h"

#ifndef STEP_MILLIS
#define STEP_MILLIS (2 * 60 * 60 * 1000UL)
#endif

const uint8_t CLOUDY_PIN = 2, ALARM_PIN = 3, LINK_PIN = 4;
const uint8_t SENSOR_PIN = 5, RADIO_PIN = 6, SIREN_PIN = 7;
// It reads 1023 when the supercapacitor is full.
const uint8_t GAUGE_PIN = A0;
const uint8_t SLOTS_A_DAY = 12;

static sensor_node_controller controller;
// The time of day, which goes on after a fault while the controller stands still.
static uint8_t slot;
static bool faulted;
static unsigned long last_step;

// A capacitor's energy grows with the square of its voltage.
static uint32_t measure_level()
{
    uint32_t reading = (uint32_t)analogRead(GAUGE_PIN);
    return reading * reading * (uint32_t)SENSOR_NODE_CAPACITY / (1023UL * 1023UL);
}

static sensor_node_status decide(sensor_node_action *action)
{
    sensor_node_state today = {slot, 0, false, sensor_node_current_state(&controller)->samples};
    sensor_node_status status = faulted ? sensor_node_resume(&controller, &today, measure_level())
                                        : sensor_node_sync_energy(&controller, measure_level());
    if (status != SENSOR_NODE_OK) {
        return status;
    }
    sensor_node_inputs inputs;
    inputs.cloudy = digitalRead(CLOUDY_PIN) == HIGH;
    inputs.alarm = digitalRead(ALARM_PIN) == HIGH;
    inputs.link_up = digitalRead(LINK_PIN) == HIGH;
    return sensor_node_step(&controller, &inputs, action);
}

static void pulse(uint8_t pin)
{
    digitalWrite(pin, HIGH);
    delay(100);
    digitalWrite(pin, LOW);
}

static void act(const sensor_node_action &action)
{
    switch (action.kind) {
    case SENSOR_NODE_ACTION_SAMPLE:
        Serial.println(F("sample"));
        pulse(SENSOR_PIN);
        break;
    case SENSOR_NODE_ACTION_UPLOAD:
        Serial.println(F("upload"));
        pulse(RADIO_PIN);
        break;
    case SENSOR_NODE_ACTION_SIREN:
        Serial.println(F("siren"));
        pulse(SIREN_PIN);
        break;
    default:
        Serial.println(F("sleep"));
    }
}

void setup()
{
    Serial.begin(9600);
    pinMode(SENSOR_PIN, OUTPUT);
    pinMode(RADIO_PIN, OUTPUT);
    pinMode(SIREN_PIN, OUTPUT);
    sensor_node_init(&controller);
}

void loop()
{
    sensor_node_action action;
    sensor_node_status status = decide(&action);
    faulted = status != SENSOR_NODE_OK;
    if (faulted) {
        Serial.print(F("fault "));
        Serial.print(status);
        Serial.print(' ');
        Serial.println((const __FlashStringHelper *)sensor_node_fault_cause_P(status));
    } else {
        act(action);
    }
    slot = (uint8_t)((slot + 1) % SLOTS_A_DAY);

    while (millis() - last_step < STEP_MILLIS) {
    }
    last_step += STEP_MILLIS;
}
