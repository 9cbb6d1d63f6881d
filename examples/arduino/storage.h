/* Keeps the controller in two slots, so that a write that is cut short leaves the state before it.
 *
 * A slot holds a saved state, padding, a sequence number, and that number's complement. It is C and C++. */
#include "sensor_node.h"

/* It must never change, so it has room for the longer states of later firmware. */
enum { SLOT_LEN = 64 };
typedef char a_state_fits_a_slot[SENSOR_NODE_SAVED_LEN + 2 <= SLOT_LEN ? 1 : -1];

/* The board defines these for the slots 0 and 1, which share no page of flash. It writes the bytes in order. */
static void read_slot(int slot, uint8_t bytes[SLOT_LEN]);
static void write_slot(int slot, const uint8_t bytes[SLOT_LEN]);

typedef struct {
    int slot;
    uint8_t sequence;
    uint8_t bytes[SLOT_LEN];
} stored_slot;

/* 0 if it holds no state, 1 if it holds one with no number, as older firmware left it, and else 2. */
static int read_and_rank(int slot, stored_slot *stored)
{
    sensor_node_controller unused;
    read_slot(slot, stored->bytes);
    stored->slot = slot;
    stored->sequence = stored->bytes[SLOT_LEN - 2];
    if (sensor_node_migrate(&unused, stored->bytes, SLOT_LEN) == SENSOR_NODE_FAULT_SAVE_DAMAGED) {
        return 0;
    }
    return stored->sequence + stored->bytes[SLOT_LEN - 1] == 0xff ? 2 : 1;
}

static stored_slot newest_slot(void)
{
    stored_slot first, second;
    const int first_rank = read_and_rank(0, &first), second_rank = read_and_rank(1, &second);
    const bool follows = second.sequence == (uint8_t)(first.sequence + 1);
    return second_rank > first_rank || (second_rank == 2 && follows) ? second : first;
}

/* Opens the last state that was stored whole. Blank slots are SENSOR_NODE_FAULT_SAVE_DAMAGED. */
static sensor_node_status load(sensor_node_controller *controller)
{
    const stored_slot newest = newest_slot();
    return sensor_node_migrate(controller, newest.bytes, SLOT_LEN);
}

/* Overwrites the slot that `load` does not open. */
static void store(const sensor_node_controller *controller)
{
    const stored_slot newest = newest_slot();
    uint8_t bytes[SLOT_LEN] = {0};
    sensor_node_save(controller, bytes);
    bytes[SLOT_LEN - 2] = (uint8_t)(newest.sequence + 1);
    bytes[SLOT_LEN - 1] = (uint8_t)~bytes[SLOT_LEN - 2];
    write_slot(1 - newest.slot, bytes);
}
