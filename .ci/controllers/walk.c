/* Walks a generated controller at random, and prints a checksum of all its answers: on a PC, or on
 * the serial port of an AVR. Compile with -include HEADER -DPREFIX=name -DCOUNT=count. */
#include <stdio.h>

#define JOIN(prefix, name) prefix##_##name
#define EXPAND(prefix, name) JOIN(prefix, name)
#define API(name) EXPAND(PREFIX, name)

#ifdef __AVR__
#include <avr/interrupt.h>
#include <avr/pgmspace.h>
#include <avr/sleep.h>

#if FLASHEND > 0xFFFF
/* They push the tables past the 64 KiB that a pointer can reach. */
const char first[30000] PROGMEM = {1}, second[30000] PROGMEM = {2}, third[30000] PROGMEM = {3};
#endif

static void finish(const char *line)
{
    UCSR0B = 1 << TXEN0;
    for (; *line; line++) {
        loop_until_bit_is_set(UCSR0A, UDRE0);
        UDR0 = (uint8_t)*line;
    }
    cli();
    sleep_mode();
}
#else
static void finish(const char *line)
{
    fputs(line, stdout);
}
#endif

int main(void)
{
    static API(state) state;
    uint32_t sum = 1;
    char line[32];

    for (int step = 0; step < 1000; step++) {
        API(event) chosen = (API(event))((sum >> 8) % (COUNT + 1));
        if (step % 250 == 0) {
            API(reset)(&state);
        }
        sum = sum * 69069u + API(observe)(&state, chosen) + 2u * API(controllable)(chosen);
        for (const char *c = API(event_name)(chosen); *c; c++) {
            sum += (unsigned char)*c;
        }
        for (int event = 0; event < COUNT; event++) {
            sum = sum * 69069u + 1u + API(enabled)(&state, (API(event))event);
        }
    }
    sprintf(line, "checksum %08lx\n", (unsigned long)sum);
    finish(line);
    return 0;
}
