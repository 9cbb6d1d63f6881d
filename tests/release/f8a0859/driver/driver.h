/* What the driver in controller.h.tera reads and writes with. It is C and C++, for the host and for an AVR. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    int64_t call;
    size_t count;
    int64_t values[512];
    uint8_t bytes[512];
} call_line;

const call_line *read_call(void);
void print_char(int letter);
void print_hex(uint8_t bits);
void print_status(unsigned status);
/* These two print a space first. */
void print_unsigned(uint64_t number);
void print_signed(int64_t number);
