/* Puts HELLO on a pdc6x1 panel through the Wishbone core, and sounds the buzzer. */
#include <stdint.h>

#define LCD ((volatile uint32_t *)0x8000)
enum { HOLD = 1024, COMMIT, STATUS, COMMAND };
enum { IDLE = 1, FRAME_BUSY = 2, COMMAND_BUSY = 4 };
enum { TONE_OFF = 0x08, TONE_ON = 0x09 };
enum { DIGITS = 6 };

/* A digit's two nibbles, with the higher address in the higher bits. */
static uint8_t glyph(char character) {
  switch (character) {
    case 'E': return 0xf8;
    case 'H': return 0xe6;
    case 'L': return 0xb0;
    case 'O': return 0xbe;
    default: return 0;
  }
}

static void show(const char text[DIGITS]) {
  while (LCD[STATUS] & FRAME_BUSY) {}
  for (int digit = 0; digit < DIGITS; digit++) {
    int address = 2 * (DIGITS - 1 - digit);
    LCD[address] = glyph(text[digit]) & 0xf;
    LCD[address + 1] = glyph(text[digit]) >> 4;
  }
  LCD[COMMIT] = 1;
}

static void send(uint8_t code) {
  while (LCD[STATUS] & COMMAND_BUSY) {}
  LCD[COMMAND] = code;
}

/* The CPU starts here, at address 0, with its stack pointer set. */
__attribute__((section(".text.start"))) void start(void) {
  LCD[HOLD] = 1;
  show(" HELLO");
  send(TONE_ON);
  for (volatile int wait = 0; wait < 200; wait++) {}
  send(TONE_OFF);
  for (;;) {}
}
