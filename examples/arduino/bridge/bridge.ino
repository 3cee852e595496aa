// Shows each line of HEX that arrives at 115200 baud, so that `ht162x map --arduino` can find the map
// of an unknown glass. First write a header for the chip into this folder:
//
//   ht162x export c --chip ht1621 --out lcd.h
//
// The line ? is answered with a greeting, and a line such as !29 sends that command. Wait for each
// answer before you send the next line.

const uint8_t CS_PIN = 4, WR_PIN = 5, DATA_PIN = 6;

#define LCD_CS(level) digitalWrite(CS_PIN, level)
#define LCD_WR(level) digitalWrite(WR_PIN, level)
#define LCD_DATA(level) digitalWrite(DATA_PIN, level)
#define LCD_WAIT_US(us) delayMicroseconds(us)
#include "lcd.h"

char line[LCD_NIBBLES];
// It stops at one more than the line can hold.
uint8_t length = 0;

void greet() {
  Serial.print(F("ht162x bridge "));
  Serial.println(LCD_NIBBLES);
}

uint8_t hex_value(char digit) {
  if (!isHexadecimalDigit(digit)) return LCD_UNKNOWN;
  return isDigit(digit) ? digit - '0' : toLowerCase(digit) - 'a' + 10;
}

bool send_command() {
  if (length != 3 || hex_value(line[1]) > 15 || hex_value(line[2]) > 15) return false;
  lcd_command(16 * hex_value(line[1]) + hex_value(line[2]));
  return true;
}

// Short HEX is padded with 0. A - leaves its address as it is.
bool show_hex() {
  uint8_t ram[LCD_NIBBLES] = {};
  if (length > LCD_NIBBLES) return false;
  for (uint8_t address = 0; address < length; address++) {
    ram[address] = hex_value(line[address]);
    if (ram[address] > 15 && line[address] != '-') return false;
  }
  lcd_show(ram);
  return true;
}

void answer_line() {
  if (line[0] == '?') {
    greet();
  } else if (line[0] == '!' ? send_command() : show_hex()) {
    Serial.println(F("ok"));
  } else {
    Serial.println(F("error: send ?, or ! and a command's code, or a hex digit for each address"));
  }
}

void setup() {
  // The pull-up keeps CS high while the pin becomes an output.
  pinMode(CS_PIN, INPUT_PULLUP);
  pinMode(CS_PIN, OUTPUT);
  pinMode(WR_PIN, OUTPUT);
  pinMode(DATA_PIN, OUTPUT);
  lcd_begin();
  Serial.begin(115200);
  greet();
}

void loop() {
  int received = Serial.read();
  if (received == '\n' || received == '\r') {
    if (length > 0) answer_line();
    length = 0;
  } else if (received >= 0 && length <= LCD_NIBBLES) {
    if (length < LCD_NIBBLES) line[length] = received;
    length++;
  }
}
