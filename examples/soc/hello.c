/* Puts HELLO on a glass through the Wishbone core, and sounds the buzzer. The font and the map come
 * from the header that `ht162x export c` writes. See docs/core.md. */
#include "lcd.h"

#define CORE ((volatile uint32_t *)0x8000)
enum { HOLD = 1024, COMMIT, STATUS, COMMAND };
enum { IDLE = 1, FRAME_BUSY = 2, COMMAND_BUSY = 4 };

static uint8_t ram[LCD_NIBBLES];

static void show(void) {
  while (CORE[STATUS] & FRAME_BUSY) {}
  for (int address = 0; address < LCD_NIBBLES; address++) CORE[address] = ram[address];
  CORE[COMMIT] = 1;
}

static void send(uint8_t code) {
  while (CORE[STATUS] & COMMAND_BUSY) {}
  CORE[COMMAND] = code;
}

/* The CPU starts here, at address 0, with its stack pointer set. */
__attribute__((section(".text.start"))) void start(void) {
  CORE[HOLD] = 1;
  if (lcd_print(ram, 0, "HELLO")) show();
  send(LCD_COMMAND_TONE_ON);
  for (volatile int wait = 0; wait < 200; wait++) {}
  send(LCD_COMMAND_TONE_OFF);
  for (;;) {}
}
