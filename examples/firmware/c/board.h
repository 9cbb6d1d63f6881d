/* Start-up, output and noise for the emulated micro:bit. A program defines `run`. */

#include <stdbool.h>
#include <stdint.h>

static bool run(void);

static void semihost(uint32_t operation, uintptr_t argument)
{
    register uint32_t r0 __asm__("r0") = operation;
    register uintptr_t r1 __asm__("r1") = argument;
    __asm__ volatile("bkpt 0xab" : "+r"(r0) : "r"(r1) : "memory");
}

static void print(const char *text)
{
    semihost(0x04, (uintptr_t)text);
}

/* Stands in for sensors: Marsaglia's xorshift, as in src/lib.rs. */
#define NOISE_SEED UINT32_C(2463534242)

static uint32_t noise_bits(uint32_t *noise)
{
    *noise ^= *noise << 13;
    *noise ^= *noise >> 17;
    *noise ^= *noise << 5;
    return *noise;
}

static void reset(void)
{
    enum { EXIT = 0x18, FINISHED = 0x20026, FAILED = 0x20023 };
    for (;;) {
        semihost(EXIT, run() ? FINISHED : FAILED);
    }
}

__attribute__((section(".reset_vector"), used)) static void (*const reset_vector)(void) = reset;
