/* Runs an ELF file on simavr's ATmega2560 until it writes to GPIOR2. GPIOR0 reads standard input,
 * and GPIOR1 writes standard output. */
#include <simavr/sim_avr.h>
#include <simavr/sim_elf.h>
#include <stdio.h>
#include <stdlib.h>

enum { GPIOR0 = 0x3e, GPIOR1 = 0x4a, GPIOR2 = 0x4b };

static uint8_t read_input(avr_t *avr, avr_io_addr_t address, void *unused)
{
    return getchar();
}

static void write_register(avr_t *avr, avr_io_addr_t address, uint8_t value, void *unused)
{
    if (address == GPIOR2) {
        exit(value);
    }
    putchar(value);
}

/* simavr's own logger prints to standard output. */
static void log_to_stderr(avr_t *avr, int level, const char *format, va_list arguments)
{
    if (level <= LOG_ERROR) {
        vfprintf(stderr, format, arguments);
    }
}

int main(int argc, char **argv)
{
    static elf_firmware_t firmware;
    avr_global_logger_set(log_to_stderr);
    avr_t *avr = avr_make_mcu_by_name("atmega2560");
    if (argc != 2 || !avr || avr_init(avr) || elf_read_firmware(argv[1], &firmware)) {
        return 2;
    }
    avr_load_firmware(avr, &firmware);
    avr_register_io_read(avr, GPIOR0, read_input, NULL);
    avr_register_io_write(avr, GPIOR1, write_register, NULL);
    avr_register_io_write(avr, GPIOR2, write_register, NULL);
    /* `abort` is an endless loop on an AVR. */
    while (avr_run(avr) == cpu_Running && avr->cycle < 2000000000) {
    }
    fprintf(stderr, "the program crashed or hangs at %#x\n", avr->pc);
    return 1;
}
