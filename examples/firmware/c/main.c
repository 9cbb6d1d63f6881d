/* Runs the sensor node for 10,000 steps, with a reset now and then, and prints a CSV trace. */

#include "board.h"
#include "sensor_node.h"

/* Weather and alarms that keep the spec's assumptions. */
static void sense(uint32_t *noise, const sensor_node_state *state, sensor_node_inputs *inputs)
{
    uint32_t bits = noise_bits(noise);
    inputs->cloudy = (bits & 1) != 0 && state->cloudy_run < 2;
    inputs->alarm = (bits & 14) == 0 && !state->alarm_today;
    inputs->link_up = (bits & 16) != 0;
}

static void print_row(const sensor_node_inputs *inputs, const sensor_node_action *action, uint32_t level)
{
    static const char *const actions[] = {
        [SENSOR_NODE_ACTION_SLEEP] = "sleep,",
        [SENSOR_NODE_ACTION_SAMPLE] = "sample,",
        [SENSOR_NODE_ACTION_UPLOAD] = "upload,",
        [SENSOR_NODE_ACTION_SIREN] = "siren,",
    };
    print(inputs->cloudy ? "true," : "false,");
    print(inputs->alarm ? "true," : "false,");
    print(inputs->link_up ? "true," : "false,");
    print(actions[action->kind]);

    char digits[12], *first = digits + sizeof digits;
    *--first = '\0';
    *--first = '\n';
    do {
        *--first = (char)('0' + level % 10);
    } while (level /= 10);
    print(first);
}

static bool run(void)
{
    uint32_t noise = NOISE_SEED;
    sensor_node_controller controller;
    sensor_node_init(&controller);
    print("cloudy,alarm,link_up,action,level\n");
    for (int step = 1; step <= 10000; step++) {
        sensor_node_inputs inputs;
        sensor_node_action action;
        sense(&noise, sensor_node_current_state(&controller), &inputs);
        sensor_node_status status = sensor_node_step(&controller, &inputs, &action);
        if (status != SENSOR_NODE_OK) {
            print(sensor_node_fault_cause(status));
            return false;
        }
        print_row(&inputs, &action, (uint32_t)sensor_node_energy(&controller));
        if (step % 100 == 0) {
            /* A device would keep these bytes in flash or in retained RAM. */
            uint8_t saved[SENSOR_NODE_SAVED_LEN];
            sensor_node_save(&controller, saved);
            sensor_node_init(&controller);
            if (sensor_node_restore(&controller, saved, sizeof saved) != SENSOR_NODE_OK) {
                return false;
            }
        }
    }
    return true;
}
