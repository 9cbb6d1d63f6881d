/* Names every type, constant and call of release 140b951's generated C, with its exact type. */
#include <assert.h>
#include <string.h>

#include "arbiter.h"
#include "crossing.h"
#include "heater.h"
#include "names.h"
#include "pump.h"
#include "wide.h"

#ifdef PUMP_CAPACITY
#error "the pump has no capacity"
#endif

/* Under -Werror a pointer to another type does not compile. */
#define HAS_TYPE(place, type) do { const type *pointer = &(place); (void)pointer; } while (0)

static void (*const init)(heater_controller *) = heater_init;
static heater_status (*const init_with_energy)(heater_controller *, uint64_t) = heater_init_with_energy;
static heater_status (*const step)(heater_controller *, const heater_inputs *, heater_action *) = heater_step;
static uint64_t (*const energy)(const heater_controller *) = heater_energy;
static heater_phase (*const last_phase)(const heater_controller *) = heater_last_phase;
static const heater_state *(*const current_state)(const heater_controller *) = heater_current_state;
static heater_status (*const sync_energy)(heater_controller *, uint64_t) = heater_sync_energy;
static heater_status (*const resume)(heater_controller *, const heater_state *, uint64_t) = heater_resume;
static void (*const save)(const heater_controller *, uint8_t *) = heater_save;
static heater_status (*const restore)(heater_controller *, const uint8_t *, size_t) = heater_restore;
static int64_t (*const needed_energy)(const heater_controller *) = heater_needed_energy;
static const char *(*const fault_cause)(heater_status) = heater_fault_cause;

/* Some compilers define `sun`, so it is respelled like a keyword. */
static const heater_inputs calm = {.sun_ = 2, .cold = false, .wanted = HEATER_GEAR_HIGH};

static void constants(void)
{
    assert(HEATER_CAPACITY == 30 && HEATER_MAX_LEVEL == 30);
    assert(HEATER_LEAST_INITIAL_LEVEL == 2 && HEATER_INITIAL_LEVEL == 20);
    assert(sizeof HEATER_CAPACITY == 8 && sizeof HEATER_MAX_LEVEL == 8);
    assert(sizeof HEATER_LEAST_INITIAL_LEVEL == 8 && sizeof HEATER_INITIAL_LEVEL == 8);
    assert(sizeof HEATER_FINGERPRINT == 4 && HEATER_FINGERPRINT != PUMP_FINGERPRINT);
    assert(HEATER_OK == 0 && HEATER_GEAR_LOW == 0 && HEATER_GEAR_HIGH == 1);
    assert(HEATER_PHASE_GOOD_FOR_ENERGY == 0 && HEATER_PHASE_ATTRACTOR == 1);
}

static void calls(void)
{
    heater_controller controller, copy;
    heater_action action;
    init(&controller);
    heater_state first = *current_state(&controller);
    assert(first.warmth == -1 && first.setting == HEATER_GEAR_LOW);
    assert(energy(&controller) == 20 && needed_energy(&controller) == 2);
    assert(last_phase(&controller) == HEATER_PHASE_GOOD_FOR_ENERGY);
    assert(step(&controller, &calm, &action) == HEATER_OK);
    assert(action.kind == HEATER_ACTION_IDLE || action.kind == HEATER_ACTION_HEAT);
    assert(energy(&controller) + (action.kind == HEATER_ACTION_HEAT ? action.params.heat.power : 0) == 24);
    assert(sync_energy(&controller, 1000) == HEATER_OK && energy(&controller) == HEATER_MAX_LEVEL);

    uint8_t bytes[HEATER_SAVED_LEN];
    save(&controller, bytes);
    assert(restore(&copy, bytes, sizeof bytes) == HEATER_OK && energy(&copy) == HEATER_MAX_LEVEL);
    assert(resume(&copy, &first, 9) == HEATER_OK && energy(&copy) == 9);
    assert(init_with_energy(&copy, 7) == HEATER_OK && energy(&copy) == 7);

    HAS_TYPE(calm.sun_, uint8_t);
    HAS_TYPE(calm.cold, bool);
    HAS_TYPE(calm.wanted, heater_gear_t);
    HAS_TYPE(first.warmth, int8_t);
    HAS_TYPE(first.setting, uint8_t);
    HAS_TYPE(action.kind, uint8_t);
    HAS_TYPE(action.params.heat.power, uint8_t);
}

static void faults(void)
{
    heater_controller controller;
    heater_action action;
    init(&controller);
    assert(step(&controller, &(heater_inputs){.sun_ = 3}, &action) == HEATER_FAULT_RANGE_SUN);
    assert(step(&controller, &(heater_inputs){.wanted = 2}, &action) == HEATER_FAULT_RANGE_WANTED);
    assert(step(&controller, &(heater_inputs){2, true, 0}, &action) == HEATER_FAULT_BROKEN_SUN_IS_WARM);
    assert(!strcmp(fault_cause(HEATER_FAULT_RANGE_COLD), "cold"));
    assert(!strcmp(fault_cause(HEATER_FAULT_BROKEN_SUN_RETURNS), "sun returns"));
    assert(sync_energy(&controller, 1) == HEATER_FAULT_NOT_ENOUGH_ENERGY);
    assert(resume(&controller, &(heater_state){.warmth = 4}, 30) == HEATER_FAULT_NOT_WINNING);

    /* The format 255, and its CRC. */
    const uint8_t unknown[] = {255, 0, 0, 0, 255};
    uint8_t foreign[PUMP_SAVED_LEN];
    pump_controller pump;
    pump_init(&pump);
    pump_save(&pump, foreign);
    assert(restore(&controller, foreign, sizeof foreign - 1) == HEATER_FAULT_SAVE_DAMAGED);
    assert(restore(&controller, foreign, sizeof foreign) == HEATER_FAULT_SAVE_FOREIGN);
    assert(restore(&controller, unknown, sizeof unknown) == HEATER_FAULT_SAVE_UNKNOWN_FORMAT);
    assert(energy(&controller) == HEATER_INITIAL_LEVEL);
}

static void other_specs(void)
{
    wide_state wide;
    HAS_TYPE(wide.byte, uint8_t);
    HAS_TYPE(wide.half, uint16_t);
    HAS_TYPE(wide.word, uint32_t);
    HAS_TYPE(wide.low_byte, int8_t);
    HAS_TYPE(wide.low_half, int16_t);
    HAS_TYPE(wide.low_word, int32_t);
    HAS_TYPE(wide.long_, int64_t);

    names_inputs names = {.type = true, .self = true, .int_ = true, .u00e9tu00e9 = NAMES_STATE_OFF};
    HAS_TYPE(names.u00e9tu00e9, names_state_t);

    crossing_controller crossing;
    crossing_action edge;
    assert(crossing_resume(&crossing, &(crossing_state){.state = CROSSING_NODE_ROAD}, 12) == CROSSING_OK);
    assert(crossing_step(&crossing, &(crossing_inputs){.edge = CROSSING_EDGE_DETOUR}, &edge) == CROSSING_OK);
    assert(edge.kind == CROSSING_ACTION_ENVIRONMENT_MOVED);
    assert(crossing_step(&crossing, &(crossing_inputs){CROSSING_EDGE_CONTROLLER_TURN}, &edge) == CROSSING_OK);
    assert(edge.kind == CROSSING_ACTION_HOME);

    arbiter_controller arbiter;
    arbiter_action output;
    arbiter_init(&arbiter);
    assert(arbiter_step(&arbiter, &(arbiter_inputs){.request = true}, &output) == ARBITER_OK);
    assert(output.kind == ARBITER_ACTION_OUTPUT);
    assert(arbiter_current_state(&arbiter)->state == !output.params.output.grant);
}

int main(void)
{
    constants();
    calls();
    faults();
    other_specs();
    return 0;
}
