#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int call;
static size_t count;
static long long values[4096];
static unsigned char bytes[4096];

static int read_call(void)
{
    if (scanf("%d %zu", &call, &count) != 2) {
        return 0;
    }
    for (size_t at = 0; at < count; at++) {
        if (scanf("%lld", &values[at]) != 1) {
            abort();
        }
        bytes[at] = (unsigned char)values[at];
    }
    return 1;
}

static void print_hex(const void *data, size_t length)
{
    for (size_t at = 0; at < length; at++) {
        printf("%02x", ((const unsigned char *)data)[at]);
    }
}

/* The first six statuses have the same numbers in every controller. */
static void print_status(unsigned status, const char *cause)
{
    static const char *const words[] = {"ok", "too low", "not winning", "damaged", "unknown format", "foreign"};
    printf("%s", status < 6 ? words[status] : "inputs ");
    print_hex(cause, strlen(cause));
}
