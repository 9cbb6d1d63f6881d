/* An AVR's C library reads and prints no 64-bit numbers, so this does. */
#include "driver.h"

#ifdef __AVR__
#include <avr/io.h>
/* simulator.c has these registers stand for standard input and output. */
#define READ_CHAR() GPIOR0
#define WRITE_CHAR(letter) (GPIOR1 = (uint8_t)(letter))
#else
#include <stdio.h>
#define READ_CHAR() getchar()
#define WRITE_CHAR(letter) putchar(letter)
#endif

/* Reads a number and the character after it. Returns 0 at the end of the input. */
static int read_number(int64_t *number)
{
    int letter = READ_CHAR(), negative = letter == '-', found = 0;
    uint64_t size = 0;
    for (letter = negative ? READ_CHAR() : letter; letter >= '0' && letter <= '9'; letter = READ_CHAR()) {
        size = size * 10 + (uint64_t)(letter - '0');
        found = 1;
    }
    *number = (int64_t)(negative ? 0 - size : size);
    return found;
}

const call_line *read_call(void)
{
    static call_line line;
    int64_t count;
    if (!read_number(&line.call) || !read_number(&count)) {
        return NULL;
    }
    line.count = (size_t)count;
    for (size_t at = 0; at < line.count; at++) {
        if (at == sizeof line.bytes || !read_number(&line.values[at])) {
            abort();
        }
        line.bytes[at] = (uint8_t)line.values[at];
    }
    return &line;
}

void print_char(int letter)
{
    WRITE_CHAR(letter);
}

void print_hex(uint8_t bits)
{
    print_char("0123456789abcdef"[bits >> 4]);
    print_char("0123456789abcdef"[bits & 15]);
}

/* The first six statuses have the same numbers in every controller. */
void print_status(unsigned status)
{
    static const char *const words[] = {"ok", "too low", "not winning", "damaged", "unknown format", "foreign"};
    for (const char *at = status < 6 ? words[status] : "inputs "; *at; at++) {
        print_char(*at);
    }
}

static void print_digits(uint64_t number)
{
    if (number > 9) {
        print_digits(number / 10);
    }
    print_char('0' + (int)(number % 10));
}

void print_unsigned(uint64_t number)
{
    print_char(' ');
    print_digits(number);
}

void print_signed(int64_t number)
{
    print_char(' ');
    if (number < 0) {
        print_char('-');
    }
    print_digits(number < 0 ? 0 - (uint64_t)number : (uint64_t)number);
}
