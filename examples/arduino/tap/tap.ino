// Listens to a product's bus, and prints each settled image as HEX at 115200 baud, for
// `ht162x decode` and `ht162x learn`. First write a header for the chip into this folder:
//
//   ht162x export c --chip ht1621 --out lcd.h
//
// It is for an Uno or a Nano. Wire CS to pin 4, WR to pin 5, DATA to pin 6, and join the grounds.
// An interrupt for each bit would be too slow for many products, so one interrupt follows a whole
// burst. Timers 0 and 1 count the edges of CS and WR, which shows whether the code missed one.

#include <avr/wdt.h>

#include "lcd.h"

#ifndef __AVR_ATmega328P__
#error "This sketch uses the ports and timers of an ATmega328P."
#endif

// Timer 2 keeps the time, in ticks of 64 us. millis() and delay() do not work in this sketch.
const uint32_t SETTLE_TICKS = 20000 / 64;
const uint32_t TICKS_BETWEEN_WARNINGS = 1000000 / 64;
const uint8_t CS = _BV(PD4), WR = _BV(PD5), DATA = _BV(PD6);
// The interrupt ends when CS has been high for so many turns of its loop, or about 0.1 ms.
const uint8_t QUIET_TURNS = 64;

lcd_tap tap;
volatile bool is_too_fast = false;
volatile bool is_within_line = false;
// The edges that the code has accounted for.
uint8_t cs_falls;
uint16_t wr_rises;

// Waits for CS to be high, and skips all the edges so far.
void synchronize() {
  do {
    wr_rises = TCNT1;
    cs_falls = TCNT0;
  } while (!(PIND & CS));
}

// Takes bits until CS rises. Returns false if an edge was missed, if DATA changed so near to a rise
// of WR that their order is not known, or if the ID shows that the bits were misread.
bool follow_transaction(uint8_t pins) {
  uint16_t rises = wr_rises;
  uint8_t changes_at_a_rise = 0;
  for (;;) {
    uint8_t before = pins;
    do pins = PIND & (CS | WR | DATA);
    while (pins == before);
    if (pins & CS) break;
    if ((before & WR) || !(pins & WR)) continue;
    changes_at_a_rise |= before ^ pins;
    lcd_tap_bit(&tap, pins & DATA);
    rises++;
  }
  wr_rises = rises;
  cs_falls++;
  return TCNT1 == wr_rises && TCNT0 == cs_falls && !(changes_at_a_rise & DATA) && !tap.has_bad_id;
}

// Takes the clocks that came while CS was high, which are for another chip. Returns false if a whole
// transaction may have slipped past among them.
bool skip_clocks() {
  PCIFR = _BV(PCIF2);
  uint16_t rises = TCNT1;
  uint8_t falls = TCNT0;
  if (!(PIND & CS)) return true;
  bool is_in_step = falls == cs_falls || rises == wr_rises;
  cs_falls = falls;
  wr_rises = rises;
  return is_in_step;
}

// These attributes leave the interrupt fewer registers to save before it can start.
ISR(PCINT2_vect, __attribute__((flatten, optimize("no-move-loop-invariants")))) {
  // Only the watchdog may interrupt this.
  PCICR = 0;
  PCIFR = _BV(PCIF2);
  sei();
  for (uint8_t turns = 0; turns < QUIET_TURNS; turns++) {
    uint8_t pins = PIND;
    if (pins & CS) {
      if (skip_clocks()) continue;
    } else if (follow_transaction(pins)) {
      lcd_tap_end(&tap);
      turns = 0;
      continue;
    }
    is_too_fast = true;
    lcd_tap_lost(&tap);
    lcd_tap_end(&tap);
    synchronize();
  }
  cli();
  PCICR = _BV(PCIE2);
}

// Serial's own interrupt would delay ours, so this waits for the UART instead.
void print(const char *text) {
  for (; *text != '\0'; text++) {
    loop_until_bit_is_set(UCSR0A, UDRE0);
    is_within_line = true;
    UDR0 = *text;
    is_within_line = *text != '\n';
  }
}

// This runs if loop() has not run for a second. The rest of a line that it cuts becomes a comment.
ISR(WDT_vect) {
  bool cuts_line = is_within_line;
  if (cuts_line) print("\n");
  print("# warning: the bus never rests with CS high, so the tap has no time to print\n");
  if (cuts_line) print("# ");
}

void setup() {
  Serial.begin(115200);
  lcd_tap_init(&tap);
  cli();
  TIMSK0 = 0;
  TCCR0A = TCCR1A = TCCR2A = 0;
  TCCR0B = _BV(CS02) | _BV(CS01);              // Count the falls of CS.
  TCCR1B = _BV(CS12) | _BV(CS11) | _BV(CS10);  // Count the rises of WR.
  TCCR2B = _BV(CS22) | _BV(CS21) | _BV(CS20);
  WDTCSR = _BV(WDCE) | _BV(WDE);
  WDTCSR = _BV(WDIE) | _BV(WDP2) | _BV(WDP1);
  sei();
  synchronize();
  PCMSK2 = CS | WR;
  PCICR = _BV(PCIE2);
}

// A long interrupt may change the RAM after the clock was read, so the change gets too early a time.
// The clock therefore skips the interval after each change. An image may settle late, but never early.
uint32_t read_clock() {
  static uint32_t now = 0;
  static uint8_t counted = 0;
  uint8_t ticks = TCNT2 - counted;
  counted += ticks;
  now += tap.changed_at == now ? ticks > 0 : ticks;
  return now;
}

void loop() {
  static uint32_t warned_at = -TICKS_BETWEEN_WARNINGS;
  uint32_t now = read_clock();
  wdt_reset();
  if (lcd_tap_poll(&tap, now, SETTLE_TICKS)) {
    for (uint8_t nibble : tap.settled.ram) {
      const char digit[] = {nibble > 15 ? '-' : "0123456789abcdef"[nibble], '\0'};
      print(digit);
    }
    print(tap.settled.is_dark ? "\t# dark\n" : "\n");
  }
  if (is_too_fast && now - warned_at >= TICKS_BETWEEN_WARNINGS) {
    is_too_fast = false;
    warned_at = now;
    print("# warning: the bus is too fast or miswired, so each address is - until it is written again\n");
  }
}
