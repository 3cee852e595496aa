// Counts tenths of a second on a glass. First write its header into this folder:
//
//   ht162x export c --panel pdc6x1 --out lcd.h

const uint8_t CS_PIN = 4, WR_PIN = 5, DATA_PIN = 6;

#define LCD_CS(level) digitalWrite(CS_PIN, level)
#define LCD_WR(level) digitalWrite(WR_PIN, level)
#define LCD_DATA(level) digitalWrite(DATA_PIN, level)
#define LCD_WAIT_US(us) delayMicroseconds(us)
#include "lcd.h"

uint8_t ram[LCD_NIBBLES];
uint8_t shown[LCD_NIBBLES];

void setup() {
  // The pull-up keeps CS high while the pin becomes an output.
  pinMode(CS_PIN, INPUT_PULLUP);
  pinMode(CS_PIN, OUTPUT);
  pinMode(WR_PIN, OUTPUT);
  pinMode(DATA_PIN, OUTPUT);
  lcd_begin();
}

void loop() {
  if (!lcd_print_number(ram, 0, millis() / 100, 1)) lcd_print(ram, 0, "---");
  lcd_update(ram, shown);
}
