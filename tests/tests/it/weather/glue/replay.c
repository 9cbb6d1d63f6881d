/* Does what replay.rs does. */
#include <stdio.h>

#include "node.h"

static const int WORTH[] = {0, 100, 160, 200, 225, 240, 250};

int main(void)
{
    int has_gauge;
    size_t count;
    double level, harvest;
    while (scanf("%d %lf %zu", &has_gauge, &level, &count) == 3) {
        field_node_controller controller;
        field_node_inputs inputs = {0};
        field_node_action action;
        long reward = 0, flat = 0, late = 0, waited = 0;
        field_node_init(&controller);
        for (size_t at = 0; at < count; at++) {
            if (scanf("%lf", &harvest) != 1 || (has_gauge && field_node_sync_energy(&controller, (uint64_t)level))) {
                return 1;
            }
            (void)field_node_step_anyway(&controller, &inputs, &action);
            int packets = action.kind == FIELD_NODE_ACTION_SEND ? action.params.send.packets : 0;
            if (level + harvest < 27 + 100 * packets) {
                packets = 0;
                flat++;
            }
            level += harvest - (27 + 100 * packets);
            level = level < 0 ? 0 : level > FIELD_NODE_CAPACITY ? FIELD_NODE_CAPACITY : level;
            waited = packets > 0 ? 0 : waited + 1;
            late += waited > 0 && waited % 4 == 0;
            reward += WORTH[packets];
        }
        printf("%ld %ld %ld\n", reward, flat, late);
    }
    return 0;
}
