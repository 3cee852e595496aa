// Listens to a product's bus, and prints each settled image as HEX at 115200 baud, for
// `ht162x decode` and `ht162x learn`. First write a header for the chip into this folder:
//
//   ht162x export c --chip ht1621 --out lcd.h
//
// It is for an Uno or a Nano. Wire CS to pin 4, WR to pin 5, DATA to pin 6, and join the grounds.
// An interrupt for each bit would be too slow for many products, so one interrupt follows a whole
// burst. Timers 0 and 1 count the edges of CS and WR, which shows whether the code missed one.

#include "lcd.h"

const uint32_t SETTLE_MS = 20;
const uint8_t CS = _BV(PD4), WR = _BV(PD5), DATA = _BV(PD6);
// The interrupt ends when CS has been high for so many turns of its loop, or about 0.1 ms.
const uint8_t QUIET_TURNS = 64;

lcd_tap tap;
volatile bool is_too_fast = false;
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

// Takes bits until CS rises. Returns false if an edge was missed, or if DATA changed so near to a
// rise of WR that their order is not known.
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
  return TCNT1 == wr_rises && TCNT0 == cs_falls && !(changes_at_a_rise & DATA);
}

// Takes the clocks that came while CS was high, which are for another chip. Returns false if a whole
// transaction may have slipped past among them.
bool skip_clocks(uint8_t falls, uint16_t rises) {
  bool is_in_step = falls == cs_falls || rises == wr_rises;
  cs_falls = falls;
  wr_rises = rises;
  return is_in_step;
}

// These attributes leave the interrupt fewer registers to save before it can start.
ISR(PCINT2_vect, __attribute__((flatten, optimize("no-move-loop-invariants")))) {
  for (uint8_t turns = 0; turns < QUIET_TURNS; turns++) {
    PCIFR = _BV(PCIF2);
    uint16_t rises = TCNT1;
    uint8_t falls = TCNT0;
    uint8_t pins = PIND;
    if (pins & CS) {
      if (skip_clocks(falls, rises)) continue;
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
}

// Serial's own interrupt would delay ours, so this waits for the UART instead.
void print(const char *text) {
  for (; *text != '\0'; text++) {
    loop_until_bit_is_set(UCSR0A, UDRE0);
    UDR0 = *text;
  }
}

void setup() {
  Serial.begin(115200);
  lcd_tap_init(&tap);
  TIMSK0 = 0;  // This stops millis(). Timer 2 keeps the time instead.
  TCCR0A = TCCR1A = TCCR2A = 0;
  TCCR0B = _BV(CS02) | _BV(CS01);              // Count the falls of CS.
  TCCR1B = _BV(CS12) | _BV(CS11) | _BV(CS10);  // Count the rises of WR.
  TCCR2B = _BV(CS22);                          // Overflow every 1.024 ms.
  synchronize();
  PCMSK2 = CS | WR;
  PCICR = _BV(PCIE2);
}

void loop() {
  // This clock loses time during a long interrupt, so an image may settle late but never early.
  static uint32_t now_ms = 0;
  static uint32_t warned_ms = -1000;
  if (TIFR2 & _BV(TOV2)) {
    TIFR2 = _BV(TOV2);
    now_ms++;
  }
  if (is_too_fast && now_ms - warned_ms >= 1000) {
    is_too_fast = false;
    warned_ms = now_ms;
    print("# too fast: the tap missed an edge, so each address is - until it is written again\n");
  }
  if (!lcd_tap_poll(&tap, now_ms, SETTLE_MS)) return;
  for (uint8_t nibble : tap.settled.ram) {
    const char digit[] = {nibble > 15 ? '-' : "0123456789abcdef"[nibble], '\0'};
    print(digit);
  }
  print(tap.settled.is_dark ? "\t# dark\n" : "\n");
}
