/* Runs a controller, and prints the timer ticks of its slowest step in octal.
 * It is the twin of src/bin/measure.rs. */

#include "board.h"

#if defined(sensor_node)
#include "sensor_node.h"
#define OWN(name) sensor_node_##name
#define SAVED_LEN SENSOR_NODE_SAVED_LEN
#define INPUTS(bits) {.cloudy = (bits) & 1, .alarm = !((bits) & 6), .link_up = (bits) & 8}
#elif defined(warehouse_robot)
#include "warehouse_robot.h"
#define OWN(name) warehouse_robot_##name
#define SAVED_LEN WAREHOUSE_ROBOT_SAVED_LEN
#define INPUTS(bits) {.order = (bits) & 1, .door_open = (bits) & 2}
#elif defined(field_node)
#include "field_node.h"
#define OWN(name) field_node_##name
#define INPUTS(bits) {0}
#endif

/* Makes the compiler assume that the object is read and changed. */
#define OPAQUE(object) __asm__ volatile("" : : "r"(&(object)) : "memory")

#ifdef OWN
static OWN(controller) controller;

static void start(void)
{
    OWN(init)(&controller);
}

__attribute__((noinline)) static void step(uint32_t bits)
{
    OWN(inputs) inputs = INPUTS(bits);
    OWN(action) action;
#if defined(field_node)
    (void)OWN(sync_energy)(&controller, bits >> 18);
    bool status = OWN(step_anyway)(&controller, &inputs, &action);
#elif defined(shield)
    action.kind = bits >> 4 & 3;
    OWN(status) status = OWN(step_with)(&controller, &inputs, &action, &action);
#else
    OWN(status) status = OWN(step)(&controller, &inputs, &action);
#endif
    OPAQUE(action);
    OPAQUE(status);
}

#ifdef every_call
/* Moves the level about, so that the walk meets low ones too. */
static void between_steps(uint32_t bits)
{
    (void)OWN(sync_energy)(&controller, bits >> 22);
    if ((bits & 0xff0) == 0) {
        OWN(controller) other;
        uint8_t saved[SAVED_LEN];
        (void)OWN(resume)(&other, OWN(current_state)(&controller), OWN(energy)(&controller));
        OPAQUE(other);
        OWN(save)(&controller, saved);
        OPAQUE(saved);
        (void)OWN(restore)(&other, saved, sizeof saved);
        OPAQUE(other);
    }
}
#endif
#else
/* No controller: a step of just over 100 instructions, which shows that the timer counts them. */
#define start()

__attribute__((noinline)) static void step(uint32_t bits)
{
    __asm__ volatile(".syntax unified\n movs %0, #50\n 1: subs %0, #1\n bne 1b" : "=l"(bits) : : "cc");
}
#endif

static bool run(void)
{
    volatile struct {
        uint32_t control, reload, current;
    } *const timer = (void *)0xe000e010;
    timer->reload = 0xffffff;
    timer->control = 5; /* on, at the core's clock */

    uint32_t noise = NOISE_SEED, slowest = 0;
    start();
    for (uint32_t count = 0; count < 100000; count++) {
        uint32_t bits = noise_bits(&noise);
        uint32_t before = timer->current;
        step(bits);
        uint32_t ticks = (before - timer->current) & 0xffffff;
        slowest = ticks > slowest ? ticks : slowest;
#ifdef every_call
        between_steps(bits);
#endif
    }

    char line[10];
    line[8] = '\n';
    line[9] = '\0';
    for (int at = 7; at >= 0; at--, slowest >>= 3) {
        line[at] = (char)('0' + (slowest & 7));
    }
    print(line);
    return true;
}
