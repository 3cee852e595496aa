/* A timer's signal stands for the pin interrupts. Each frame has one value in every nibble, and
 * comes in two halves, so a torn image has two values. */
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/time.h>

#include "lcd.h"

enum { IMAGES = 3000 };
static lcd_tap tap;

static void interrupt(int signal_number) {
  static unsigned half;
  (void)signal_number;
  for (const char *level = "101000000"; half % 2 == 0 && *level != '\0'; level++) {
    lcd_tap_bit(&tap, *level == '1');
  }
  for (unsigned i = 0; i < 2 * LCD_NIBBLES; i++) lcd_tap_bit(&tap, (half / 2 >> i % 4) & 1);
  if (half++ % 2 == 1) lcd_tap_end(&tap);
}

int main(void) {
  const struct itimerval often = {{0, 50}, {0, 50}};
  int torn = 0;
  lcd_tap_init(&tap);
  signal(SIGALRM, interrupt);
  setitimer(ITIMER_REAL, &often, NULL);
  for (int images = 0; images < IMAGES;) {
    /* This makes every call copy the RAM, so that many copies are interrupted. */
    tap.settled.is_current = false;
    if (!lcd_tap_poll(&tap, 0, 0)) continue;
    images++;
    torn += memcmp(tap.settled.ram, tap.settled.ram + 1, LCD_NIBBLES - 1) != 0;
  }
  printf("%d of %d images were torn\n", torn, IMAGES);
  return 0;
}
