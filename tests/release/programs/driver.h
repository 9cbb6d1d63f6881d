/* Reads the calls that driver.rs describes. The rest is in templates/driver/controller.h.tera. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    char letter;
    size_t count;
    long long values[256];
    unsigned char bytes[256];
} call;

static int read_call(call *next)
{
    int found = scanf(" %c %zu", &next->letter, &next->count) == 2;
    for (size_t at = 0; found && at < next->count; at++) {
        found = at < sizeof next->bytes && scanf("%lld", &next->values[at]) == 1;
        if (found) {
            next->bytes[at] = (unsigned char)next->values[at];
        }
    }
    return found;
}
