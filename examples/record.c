/* Runs a driver on the host, and prints its pins as a VCD for `ht162x check`. See
 * docs/microcontrollers.md. For another driver, make its pin and delay calls set_pin and wait_ns. */
#include <stdio.h>

/* How long a pin call takes on your processor. It must be at least 1, so that no pulse vanishes. */
#ifndef PIN_NS
#define PIN_NS 1
#endif

static unsigned long long now_ns;

static void wait_ns(unsigned long long ns) { now_ns += ns; }

static void set_pin(char pin, int level) {
  wait_ns(PIN_NS);
  printf("#%llu %d%c\n", now_ns, level != 0, pin);
}

#define LCD_CS(level) set_pin('c', level)
#define LCD_WR(level) set_pin('w', level)
#define LCD_DATA(level) set_pin('d', level)
#define LCD_WAIT_US(us) wait_ns(1000ull * (us))
#include "lcd.h"

int main(void) {
  uint8_t ram[LCD_NIBBLES] = {0};
  puts("$timescale 1 ns $end $var wire 1 c CS $end $var wire 1 w WR $end $var wire 1 d DATA $end");
  puts("$enddefinitions $end #0 1c 1w 1d");
  lcd_begin();
  if (!lcd_print(ram, 0, "-12.5")) return 1;
  lcd_show(ram);
  return 0;
}
