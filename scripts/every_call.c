/* Calls every function of the controller in HEADER, whose names start with PREFIX, so that a
 * compiler optimizes, and warns of, all of it. It is C and C++. */
#include HEADER

#define JOIN(prefix, name) prefix##_##name
#define EXPAND(prefix, name) JOIN(prefix, name)
#define OWN(name) EXPAND(PREFIX, name)

const char *every_call(const OWN(inputs) *inputs, OWN(action) *taken, uint8_t *bytes, size_t length, uint64_t *level)
{
    OWN(controller) controller;
    OWN(action) action;
    OWN(init)(&controller);
    OWN(init_with_energy)(&controller, *level);
    OWN(restore)(&controller, bytes, length);
    OWN(migrate)(&controller, bytes, length);
    OWN(resume)(&controller, OWN(current_state)(&controller), level[1]);
    OWN(sync_energy)(&controller, level[2]);
#ifdef SHIELD
    if (OWN(permits)(&controller, inputs, taken)) {
        OWN(step_with)(&controller, inputs, taken, taken);
    }
#endif
    OWN(status) status = OWN(step)(&controller, inputs, &action);
    if (status == 0) {
        taken->kind = action.kind;
    }
    OWN(save)(&controller, bytes);
    *level = OWN(energy)(&controller) + (uint64_t)OWN(needed_energy)(&controller) + OWN(spare_energy)(&controller) + OWN(last_phase)(&controller);
    return OWN(fault_cause)(status);
}
