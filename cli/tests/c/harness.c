/* Calls the header's functions as the lines of standard input say, and prints a line for each. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lcd.h"

static uint8_t ram[LCD_NIBBLES];
static lcd_tap tap;

static void print_ram(const uint8_t *nibbles) {
  for (int i = 0; i < LCD_NIBBLES; i++) putchar(nibbles[i] > 15 ? '-' : "0123456789abcdef"[nibbles[i]]);
}

static void print_result(bool done) {
  printf("%s ", done ? "true" : "false");
  print_ram(ram);
}

/* Any value over 15 is unknown, so several are used. */
static void load(const char *hex) {
  for (int i = 0; i < LCD_NIBBLES; i++) {
    const char digit[] = {hex[i], '\0'};
    ram[i] = (uint8_t)(hex[i] == '-' ? 16 + 3 * i : strtol(digit, NULL, 16));
  }
}

/* The copy is no longer than the text, so that the sanitizer sees a read past its end. */
static void print_text(int row, const char *text) {
  char *copy = malloc(strlen(text) + 1);
  if (copy == NULL) abort();
  print_result(lcd_print(ram, row, strcpy(copy, text)));
  free(copy);
}

static void read_number(int row) {
  int32_t value = 0;
  int decimals = 0;
  if (lcd_number(ram, row, &value, &decimals)) printf("%lde-%d", (long)value, decimals);
}

static void read_symbol(int symbol, int steps) {
  int level = -1;
  lcd_level(ram, symbol, &level);
  printf("%d", level);
  for (int step = 1; step <= steps; step++) {
    bool lit = false;
    if (lcd_step(ram, symbol, step, &lit) && lit) printf(" %d", step);
  }
}

/* 0 and 1 are bits, E is a rise of CS, and L is a lost edge. */
static void feed_tap(const char *events) {
  for (; *events != '\0'; events++) {
    if (*events == 'E') lcd_tap_end(&tap);
    if (*events == 'L') lcd_tap_lost(&tap);
    if (*events == '0' || *events == '1') lcd_tap_bit(&tap, *events == '1');
  }
  print_ram(tap.ram);
}

static void poll_tap(uint32_t now, uint32_t settle) {
  printf("%s ", lcd_tap_poll(&tap, now, settle) ? "new" : "old");
  print_ram(tap.settled.ram);
  printf(" age %lu silence %lu", (unsigned long)tap.settled.age, (unsigned long)tap.settled.silence);
  printf("%s%s", tap.settled.is_current ? " current" : "", tap.settled.is_dark ? " dark" : "");
}

int main(void) {
  static char line[8192];
  memset(&tap, 0xa5, sizeof tap);
  lcd_tap_init(&tap);
  /* A line is a verb, three numbers, and a text after the bar. */
  while (fgets(line, sizeof line, stdin) != NULL) {
    char verb[16];
    long a, b, c;
    line[strcspn(line, "\n")] = '\0';
    const char *bar = strchr(line, '|');
    if (bar == NULL || sscanf(line, "%15s %ld %ld %ld", verb, &a, &b, &c) != 4) return 1;
    if (strcmp(verb, "load") == 0) load(bar + 1);
    if (strcmp(verb, "print") == 0) print_text((int)a, bar + 1);
    if (strcmp(verb, "print_number") == 0) print_result(lcd_print_number(ram, (int)a, (int32_t)b, (int)c));
    if (strcmp(verb, "set_level") == 0) print_result(lcd_set_level(ram, (int)a, (int)b));
    if (strcmp(verb, "set_step") == 0) print_result(lcd_set_step(ram, (int)a, (int)b, c != 0));
    if (strcmp(verb, "number") == 0) read_number((int)a);
    if (strcmp(verb, "symbol") == 0) read_symbol((int)a, (int)b);
    if (strcmp(verb, "tap") == 0) feed_tap(bar + 1);
    if (strcmp(verb, "poll") == 0) poll_tap((uint32_t)a, (uint32_t)b);
    putchar('\n');
  }
  return 0;
}
