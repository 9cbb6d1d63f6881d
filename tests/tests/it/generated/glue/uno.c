/* Runs an ELF file on simavr's ATmega328P with a DS3231, and prints what it sends to its serial port.
 *
 * Each line of standard input says how things are for 10 s: whether the power was just cut, the clock's
 * registers of hours and status, the millivolts at A0, and the levels of port D. A line of output ends with
 * the percentage of that time that the chip was powered down. */
#include <simavr/avr_adc.h>
#include <simavr/avr_eeprom.h>
#include <simavr/avr_extint.h>
#include <simavr/avr_ioport.h>
#include <simavr/avr_twi.h>
#include <simavr/avr_uart.h>
#include <simavr/sim_avr.h>
#include <simavr/sim_elf.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { HERTZ = 16000000, SMCR = 0x53, POWERED_DOWN = 0x05, CLOCK_ADDRESS = 0x68 };

static avr_t *avr;
static uint8_t clock_registers[256], clock_pointer;
static avr_cycle_count_t asleep;

static void answer_as_clock(avr_irq_t *irq, uint32_t value, void *unused)
{
    const avr_twi_msg_t message = ((avr_twi_msg_irq_t){.u.v = value}).u.twi;
    avr_irq_t *reply = avr_io_getirq(avr, AVR_IOCTL_TWI_GETIRQ(0), TWI_IRQ_INPUT);
    if (message.addr >> 1 != CLOCK_ADDRESS) {
        return;
    }
    if (message.msg & TWI_COND_WRITE) {
        clock_pointer = message.data;
    }
    if (message.msg & TWI_COND_READ) {
        avr_raise_irq(reply, avr_twi_irq_msg(TWI_COND_READ, message.addr, clock_registers[clock_pointer]));
    } else if (message.msg & (TWI_COND_START | TWI_COND_WRITE)) {
        avr_raise_irq(reply, avr_twi_irq_msg(TWI_COND_ACK, message.addr, 1));
    }
}

static void print_serial(avr_irq_t *irq, uint32_t value, void *unused)
{
    if (value >= ' ') {
        putchar(value);
    }
}

/* simavr's own waits in real time. */
static void count_sleep(avr_t *avr, avr_cycle_count_t cycles)
{
    asleep += avr->data[SMCR] == POWERED_DOWN ? cycles : 0;
}

static void log_nothing(avr_t *avr, int level, const char *format, va_list arguments) {}

/* Replaces the chip by one that has only its EEPROM. */
static void power_up(elf_firmware_t *firmware)
{
    uint8_t bytes[1024];
    avr_eeprom_desc_t eeprom = {.ee = memset(bytes, 0xff, sizeof bytes), .size = sizeof bytes};
    if (avr) {
        avr_ioctl(avr, AVR_IOCTL_EEPROM_GET, &eeprom);
    }
    avr = avr_make_mcu_by_name("atmega328p");
    avr_init(avr);
    avr_load_firmware(avr, firmware);
    avr->frequency = HERTZ;
    avr->sleep = count_sleep;
    /* Or else it looks at the pins of INT0 and INT1 in every cycle. */
    avr_extint_set_strict_lvl_trig(avr, 0, 0);
    avr_extint_set_strict_lvl_trig(avr, 1, 0);
    avr_ioctl(avr, AVR_IOCTL_EEPROM_SET, &eeprom);
    avr_ioctl(avr, AVR_IOCTL_UART_SET_FLAGS('0'), &(uint32_t){0});
    avr_irq_register_notify(avr_io_getirq(avr, AVR_IOCTL_UART_GETIRQ('0'), UART_IRQ_OUTPUT), print_serial, NULL);
    avr_irq_register_notify(avr_io_getirq(avr, AVR_IOCTL_TWI_GETIRQ(0), TWI_IRQ_OUTPUT), answer_as_clock, NULL);
}

int main(int argc, char **argv)
{
    static elf_firmware_t firmware;
    avr_global_logger_set(log_nothing);
    if (argc != 2 || elf_read_firmware(argv[1], &firmware)) {
        return 2;
    }
    unsigned was_cut, millivolts, port;
    while (scanf("%u %hhx %hhx %u %u", &was_cut, &clock_registers[2], &clock_registers[15], &millivolts, &port) == 5) {
        if (was_cut || !avr) {
            power_up(&firmware);
        }
        avr_raise_irq(avr_io_getirq(avr, AVR_IOCTL_ADC_GETIRQ, ADC_IRQ_ADC0), millivolts);
        for (int pin = 2; pin <= 4; pin++) {
            avr_raise_irq(avr_io_getirq(avr, AVR_IOCTL_IOPORT_GETIRQ('D'), pin), port >> pin & 1);
        }
        asleep = 0;
        for (const avr_cycle_count_t end = avr->cycle + 10 * HERTZ; avr->cycle < end;) {
            if (avr_run(avr) > cpu_Sleeping) {
                return 1;
            }
        }
        printf(",%d\n", (int)(asleep * 10 / HERTZ));
    }
    return 0;
}
