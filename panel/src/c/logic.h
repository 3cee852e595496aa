/*
 * RAM is an array of LCD_NIBBLES bytes, with one nibble in each. A value over 15 is a nibble that
 * is not known. Rows count from 0.
 *
 *   Printing   lcd_print, lcd_print_number, lcd_set_level, lcd_set_step
 *   Reading    lcd_number, lcd_level, lcd_step
 *   Tapping    lcd_tap_init, lcd_tap_bit, lcd_tap_end, lcd_tap_lost, lcd_tap_poll
 *   Driving    lcd_begin, lcd_show, lcd_update, lcd_command
 *
 * Each of these is described where it is defined. The other functions are their helpers.
 * Printing and reading need a header that was exported with a panel. Driving needs the macros
 * LCD_CS(level), LCD_WR(level), LCD_DATA(level) and LCD_WAIT_US(us), defined before the #include.
 * The header is C99 and C++. It keeps no state of its own, so any number of files may include it.
 */
#if defined(LCD_HT162X_H) && LCD_HT162X_H != LCD_CHECKSUM
#error "Another header has the same names. Export one of them with another --name."
#endif
#ifndef LCD_HT162X_H
#define LCD_HT162X_H LCD_CHECKSUM

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* On an AVR, the tables stay in flash and need special reads. */
#ifdef __AVR__
#include <avr/pgmspace.h>
#define LCD_IN_FLASH PROGMEM
#define LCD_BYTE(entry) pgm_read_byte(&(entry))
#define LCD_WORD(entry) pgm_read_word(&(entry))
#else
#define LCD_IN_FLASH
#define LCD_BYTE(entry) (entry)
#define LCD_WORD(entry) (entry)
#endif

/* ==== The panel ================================================================================
 *
 * A RAM bit's number is 4 x address + D. A "stroke" is a segment of a 16-segment digit, so a set of
 * strokes fits 16 bits. A "mark" sits after a digit. A member called first_... is an index into
 * another table, and its list ends where the next entry's list begins.
 */

enum { LCD_UNKNOWN = 0xff };

/* Each mark is one bit of a set. */
enum { LCD_POINT = 1, LCD_COLON = 2, LCD_DEGREE = 4, LCD_POINT_IS_IN_COLON = 8 };

/* A character is one byte. Outside ASCII, lcd_spellings gives each its code. */
enum { LCD_DEGREE_SIGN = 0x80, LCD_NO_CHARACTER = 0xff };

typedef struct {
  uint16_t first_bit; /* of the row's own minus sign, in lcd_bits */
  uint8_t first_digit;
  uint8_t is_always_negative; /* It had a minus in every reading that the panel was learnt from. */
} lcd_row_entry;

typedef struct {
  uint16_t first_segment;
  uint16_t font;     /* Where its list in lcd_glyphs begins. The character 0 ends the list. */
  uint16_t patterns; /* Where its list in lcd_patterns begins. An empty entry ends the list. */
  uint8_t marks;
} lcd_digit_entry;

/* What one bit of a digit lights. */
typedef struct {
  uint16_t strokes;
  uint8_t marks;
  uint8_t ram_bit;
} lcd_segment_entry;

/* How a character is printed. */
typedef struct {
  uint16_t strokes;
  uint8_t character;
} lcd_glyph_entry;

/* What a pattern of strokes may mean. Some patterns are both a figure and a letter, like 5 and S. */
typedef struct {
  uint16_t strokes;
  uint8_t figure;
  uint8_t letter;   /* or any other character that is no figure */
  uint8_t is_usual; /* The font draws the figure in this way. */
} lcd_pattern_entry;

/* An icon or a bar. An icon has one step. */
typedef struct {
  uint16_t first_bit; /* in lcd_bits */
  uint16_t steps;
  uint8_t is_bar;
} lcd_symbol_entry;

/* A part of a learnt glass whose bit is not decided. It has a list of candidates instead. */
enum { LCD_OF_STROKES, LCD_OF_MARK, LCD_OF_MINUS, LCD_OF_SYMBOL };
typedef struct {
  uint16_t first_candidate;
  uint16_t owner; /* The digit, the row or the symbol. */
  uint16_t which; /* The strokes, the mark or the step. */
  uint8_t kind;
} lcd_undecided_entry;

/* A candidate is a bit's number, or stands for every bit that was like this while learning. */
enum { LCD_ALWAYS_LIT = 256, LCD_NEVER_LIT, LCD_NEVER_WRITTEN };

#include "tables.h"

/* ==== Bits ===================================================================================== */

/* In this order, the smaller of two states is their "and", and the greater is their "or". */
typedef enum { LCD_DARK, LCD_UNSURE, LCD_LIT } lcd_light;

static inline lcd_light lcd_and(lcd_light a, lcd_light b) { return a < b ? a : b; }
static inline lcd_light lcd_or(lcd_light a, lcd_light b) { return a > b ? a : b; }
static inline lcd_light lcd_not(lcd_light a) { return (lcd_light)(LCD_LIT - a); }

static inline lcd_light lcd_get_bit(const uint8_t *ram, uint8_t ram_bit) {
  uint8_t nibble = ram[ram_bit / 4];
  if (nibble > 15) return LCD_UNSURE;
  return ((nibble >> (ram_bit % 4)) & 1) ? LCD_LIT : LCD_DARK;
}

/* The rest of an unknown nibble becomes 0. */
static inline void lcd_set_bit(uint8_t *ram, uint8_t ram_bit, bool lit) {
  uint8_t mask = (uint8_t)(1u << (ram_bit % 4));
  uint8_t nibble = ram[ram_bit / 4] > 15 ? 0 : ram[ram_bit / 4];
  ram[ram_bit / 4] = (uint8_t)(lit ? nibble | mask : nibble & ~mask);
}

static inline bool lcd_is_figure(uint8_t character) { return character >= '0' && character <= '9'; }

static inline uint8_t lcd_digits_in(int row) {
  return (uint8_t)(LCD_BYTE(lcd_rows[row + 1].first_digit) - LCD_BYTE(lcd_rows[row].first_digit));
}

/* ==== Printing ================================================================================= */

/* What one digit is to show. */
typedef struct {
  uint8_t character;
  uint8_t marks;
} lcd_place;

/* Returns the code of the UTF-8 character at *text, and moves *text past it. */
static inline uint8_t lcd_next_character(const char **text) {
  uint16_t at = 0;
  if ((uint8_t)**text < 0x80) return (uint8_t)*(*text)++;
  /* A spelling is a character's code, its bytes, and then 0. */
  while (LCD_BYTE(lcd_spellings[at]) != 0) {
    uint8_t character = LCD_BYTE(lcd_spellings[at]);
    const char *rest = *text;
    for (at++; LCD_BYTE(lcd_spellings[at]) != 0; at++) {
      if (rest != NULL) rest = (uint8_t)*rest == LCD_BYTE(lcd_spellings[at]) ? rest + 1 : NULL;
    }
    at++;
    if (rest != NULL) {
      *text = rest;
      return character;
    }
  }
  (*text)++;
  return LCD_NO_CHARACTER;
}

static inline const char *lcd_skip_spaces(const char *text) {
  for (;;) {
    const char *rest = text;
    uint8_t character = lcd_next_character(&rest);
    if (character != ' ' && (character < '\t' || character > '\r')) return text;
    text = rest;
  }
}

static inline bool lcd_is_blank(const lcd_place *place) {
  return place->character == ' ' && place->marks == 0;
}

/* Lays text out on places[1] to places[digits], aligned to the right. Characters enter on the right
 * and push the others to the left, so the text is too long if anything reaches places[0].
 * A degree sign is a mark if `degree` is LCD_DEGREE, and takes a digit if `degree` is 0. */
static inline bool lcd_lay_out(lcd_place *places, uint8_t digits, const char *text, uint8_t degree) {
  uint8_t previous = 0;
  for (uint8_t i = 0; i <= digits; i++) {
    places[i].character = ' ';
    places[i].marks = 0;
  }
  while (*lcd_skip_spaces(text) != '\0') {
    uint8_t character = lcd_next_character(&text);
    uint8_t mark = 0;
    if (character == '.') mark = LCD_POINT;
    if (character == ',' && lcd_is_figure(previous) && lcd_is_figure((uint8_t)*text)) mark = LCD_POINT;
    if (character == ':') mark = LCD_COLON;
    if (character == LCD_DEGREE_SIGN) mark = degree;
    previous = character;
    /* A second mark in a row goes after a blank digit. */
    if (mark == 0 || places[digits].marks != 0) {
      for (uint8_t i = 0; i < digits; i++) {
        places[i].character = places[i + 1].character;
        places[i].marks = places[i + 1].marks;
      }
      places[digits].character = mark == 0 ? character : (uint8_t)' ';
    }
    places[digits].marks = mark;
    if (!lcd_is_blank(&places[0])) return false;
  }
  return true;
}

/* Returns false if the digit cannot show the place. If ram is NULL, nothing is drawn. */
static inline bool lcd_draw_digit(uint8_t *ram, const lcd_digit_entry *digit, const lcd_place *place) {
  const lcd_glyph_entry *glyph = &lcd_glyphs[LCD_WORD(digit->font)];
  const lcd_segment_entry *segment = &lcd_segments[LCD_WORD(digit[0].first_segment)];
  const lcd_segment_entry *end = &lcd_segments[LCD_WORD(digit[1].first_segment)];
  if ((place->marks & ~LCD_BYTE(digit->marks)) != 0) return false;
  for (; LCD_BYTE(glyph->character) != place->character; glyph++) {
    if (LCD_BYTE(glyph->character) == 0) return false;
  }
  for (; ram != NULL && segment < end; segment++) {
    bool lit = (LCD_WORD(segment->strokes) & LCD_WORD(glyph->strokes)) != 0 ||
               (LCD_BYTE(segment->marks) & place->marks) != 0;
    lcd_set_bit(ram, LCD_BYTE(segment->ram_bit), lit);
  }
  return true;
}

/* Draws text on a row's digits, once a first pass has found that every digit can show its part. */
static inline bool lcd_draw_row(uint8_t *ram, int row, const char *text, uint8_t degree) {
  const lcd_digit_entry *first = &lcd_digits[LCD_BYTE(lcd_rows[row].first_digit)];
  uint8_t digits = lcd_digits_in(row);
  lcd_place places[LCD_MOST_DIGITS + 1];
  if (!lcd_lay_out(places, digits, text, degree)) return false;
  for (uint8_t pass = 0; pass < 2; pass++) {
    for (uint8_t i = 0; i < digits; i++) {
      if (!lcd_draw_digit(pass == 0 ? NULL : ram, &first[i], &places[i + 1])) return false;
    }
  }
  return true;
}

/* If text begins with a minus sign, returns the text after it. Otherwise returns NULL.
 * Text such as "----" has no sign, as long as all of it fits on the digits. */
static inline const char *lcd_after_sign(const char *text, uint8_t digits) {
  lcd_place places[LCD_MOST_DIGITS + 1];
  const char *trimmed = lcd_skip_spaces(text);
  const char *rest = trimmed;
  if (lcd_next_character(&rest) != '-') return NULL;
  text = rest;
  if (lcd_next_character(&text) == '-' && lcd_lay_out(places, digits, trimmed, 0)) return NULL;
  return rest;
}

/* Replaces a row's text, aligned to the right. The text is UTF-8. Points and colons take no digit.
 * Returns false, with ram untouched, if the row cannot show the text exactly. */
static inline bool lcd_print(uint8_t *ram, int row, const char *text) {
  if (row < 0 || row >= LCD_ROWS || text == NULL) return false;
  uint16_t minus = LCD_WORD(lcd_rows[row].first_bit);
  uint16_t minus_end = LCD_WORD(lcd_rows[row + 1].first_bit);
  bool has_minus = LCD_HAS_MINUS && minus < minus_end;
  const char *rest = has_minus ? lcd_after_sign(text, lcd_digits_in(row)) : NULL;
  if (rest != NULL) text = rest;
  /* A degree sign uses the glass's degree mark if there is one in the right gap. */
  bool is_drawn = LCD_HAS_DEGREE_MARK && lcd_draw_row(ram, row, text, LCD_DEGREE);
  if (!is_drawn && !lcd_draw_row(ram, row, text, 0)) return false;
  for (; has_minus && minus < minus_end; minus++) lcd_set_bit(ram, LCD_BYTE(lcd_bits[minus]), rest != NULL);
  return true;
}

/* Prints a number with 0 to 9 decimals: 5 with 2 decimals is "0.05". Returns as lcd_print does. */
static inline bool lcd_print_number(uint8_t *ram, int row, int32_t value, int decimals) {
  char buffer[sizeof "-2.147483648"];
  char *text = &buffer[sizeof buffer - 1];
  uint32_t size = value < 0 ? 0u - (uint32_t)value : (uint32_t)value;
  if (decimals < 0 || decimals > 9) return false;
  *text = '\0';
  do {
    *--text = (char)('0' + size % 10);
    size /= 10;
    if (--decimals == 0) *--text = '.';
  } while (size != 0 || decimals >= 0);
  if (value < 0) *--text = '-';
  return lcd_print(ram, row, text);
}

/* ==== What a learnt panel does not know ========================================================
 *
 * For a panel that was not learnt, the tables make these functions find nothing.
 */

/* How the RAM differs from every reading that the panel was learnt from. */
enum { LCD_LACKS_ADDRESS = 1, LCD_NEW_ADDRESS = 2, LCD_NEWLY_LIT = 4, LCD_NEWLY_DARK = 8, LCD_NEW_PAIR = 16 };

static inline uint8_t lcd_differences(const uint8_t *ram) {
  uint8_t found = 0;
  for (uint8_t address = 0; address < LCD_NIBBLES; address++) {
    uint8_t always = LCD_BYTE(lcd_always_lit[address]);
    uint8_t ever = LCD_BYTE(lcd_ever_lit[address]);
    if (ram[address] > 15) {
      if (always <= 15) found |= LCD_LACKS_ADDRESS;
      continue;
    }
    if (ever > 15) found |= LCD_NEW_ADDRESS;
    if ((ram[address] & ~(ever > 15 ? 0 : ever)) != 0) found |= LCD_NEWLY_LIT;
    if (always <= 15 && (always & ~ram[address]) != 0) found |= LCD_NEWLY_DARK;
  }
  for (int i = 0; i < 2 * LCD_PAIRS; i += 2) {
    lcd_light first = lcd_get_bit(ram, LCD_BYTE(lcd_never_together[i]));
    lcd_light second = lcd_get_bit(ram, LCD_BYTE(lcd_never_together[i + 1]));
    if (lcd_and(first, second) == LCD_LIT) found |= LCD_NEW_PAIR;
  }
  return found;
}

static inline lcd_light lcd_candidate_light(const uint8_t *ram, uint16_t candidate) {
  if (candidate < LCD_ALWAYS_LIT) return lcd_get_bit(ram, (uint8_t)candidate);
  uint8_t differences = lcd_differences(ram);
  if (candidate == LCD_NEVER_WRITTEN || (differences & LCD_LACKS_ADDRESS) != 0) return LCD_UNSURE;
  if (candidate == LCD_NEVER_LIT) return (differences & LCD_NEWLY_LIT) ? LCD_UNSURE : LCD_DARK;
  return (differences & (LCD_NEWLY_DARK | LCD_NEW_ADDRESS)) ? LCD_UNSURE : LCD_LIT;
}

/* An undecided part's state is known only if all of its candidates agree. */
static inline lcd_light lcd_agreed_light(const uint8_t *ram, const lcd_undecided_entry *part) {
  uint16_t first = LCD_WORD(part[0].first_candidate);
  lcd_light agreed = LCD_UNSURE;
  for (uint16_t i = first; i < LCD_WORD(part[1].first_candidate); i++) {
    lcd_light light = lcd_candidate_light(ram, LCD_WORD(lcd_candidates[i]));
    if (i > first && light != agreed) return LCD_UNSURE;
    agreed = light;
  }
  return agreed;
}

static inline bool lcd_belongs_to(const lcd_undecided_entry *part, uint8_t kind, int owner) {
  return LCD_BYTE(part->kind) == kind && (int)LCD_WORD(part->owner) == owner;
}

/* Returns `light`, unless the part is undecided. Its candidates then overrule a guessed bit. */
static inline lcd_light lcd_overrule(const uint8_t *ram, uint8_t kind, int owner, int which, lcd_light light) {
  for (int i = 0; i < LCD_UNDECIDED; i++) {
    const lcd_undecided_entry *part = &lcd_undecided[i];
    if (lcd_belongs_to(part, kind, owner) && (int)LCD_WORD(part->which) == which) {
      light = lcd_agreed_light(ram, part);
    }
  }
  return light;
}

/* ==== Icons and bars ===========================================================================
 *
 * `symbol` is one of the constants for icons and bars above. A bar's steps count from 1.
 */

static inline bool lcd_is_symbol(int symbol) { return symbol >= 0 && symbol < LCD_SYMBOLS; }

static inline int lcd_bits_in(int symbol) {
  return (int)(LCD_WORD(lcd_symbols[symbol + 1].first_bit) - LCD_WORD(lcd_symbols[symbol].first_bit));
}

static inline uint8_t lcd_bit_of(int symbol, int index) {
  return LCD_BYTE(lcd_bits[(int)LCD_WORD(lcd_symbols[symbol].first_bit) + index]);
}

static inline bool lcd_has_bit(int symbol, uint8_t ram_bit) {
  for (int i = 0; i < lcd_bits_in(symbol); i++) {
    if (lcd_bit_of(symbol, i) == ram_bit) return true;
  }
  return false;
}

static inline lcd_light lcd_all_bits(const uint8_t *ram, int icon) {
  lcd_light all = LCD_LIT;
  for (int i = 0; i < lcd_bits_in(icon); i++) all = lcd_and(all, lcd_get_bit(ram, lcd_bit_of(icon, i)));
  return all;
}

/* An icon that shares no bit is lit if any of its bits is set. One that shares a bit needs them all.
 * If one icon's bits include another's, only the larger is lit: a lit kWh is not also a W. */
static inline lcd_light lcd_icon_light(const uint8_t *ram, int icon) {
  lcd_light any = lcd_bits_in(icon) > 0 ? LCD_DARK : LCD_UNSURE;
  lcd_light all = lcd_all_bits(ram, icon);
  bool shares = false;
  for (int i = 0; i < lcd_bits_in(icon); i++) any = lcd_or(any, lcd_get_bit(ram, lcd_bit_of(icon, i)));
  for (int other = 0; other < LCD_SYMBOLS; other++) {
    int shared = 0;
    for (int i = 0; i < lcd_bits_in(icon); i++) shared += lcd_has_bit(other, lcd_bit_of(icon, i));
    if (other == icon || shared == 0) continue;
    shares = true;
    if (shared == lcd_bits_in(icon)) all = lcd_and(all, lcd_not(lcd_all_bits(ram, other)));
  }
  return shares ? all : any;
}

static inline bool lcd_is_needed_by_another(const uint8_t *ram, int icon, uint8_t ram_bit) {
  for (int other = 0; other < LCD_SYMBOLS; other++) {
    if (other != icon && lcd_has_bit(other, ram_bit) && lcd_icon_light(ram, other) == LCD_LIT) return true;
  }
  return false;
}

/* Sets a bar's level, or switches an icon off (0) or on (1). A bit that another lit icon shares stays
 * set. Returns false, with ram untouched, if there is no such level or the panel has no bit for it. */
static inline bool lcd_set_level(uint8_t *ram, int symbol, int level) {
  uint8_t before[LCD_NIBBLES];
  if (!lcd_is_symbol(symbol) || lcd_bits_in(symbol) == 0) return false;
  bool is_bar = LCD_BYTE(lcd_symbols[symbol].is_bar) != 0;
  if (level < 0 || level > (is_bar ? lcd_bits_in(symbol) : 1)) return false;
  for (uint8_t address = 0; address < LCD_NIBBLES; address++) before[address] = ram[address];
  for (int i = 0; i < lcd_bits_in(symbol); i++) {
    uint8_t ram_bit = lcd_bit_of(symbol, i);
    bool lit = level > (is_bar ? i : 0);
    lcd_set_bit(ram, ram_bit, lit || lcd_is_needed_by_another(before, symbol, ram_bit));
  }
  return true;
}

/* Lights or clears one step of a bar, as for a pointer. Returns false if the bar has no such step. */
static inline bool lcd_set_step(uint8_t *ram, int bar, int step, bool lit) {
  if (!lcd_is_symbol(bar) || !LCD_BYTE(lcd_symbols[bar].is_bar)) return false;
  if (step < 1 || step > lcd_bits_in(bar)) return false;
  lcd_set_bit(ram, lcd_bit_of(bar, step - 1), lit);
  return true;
}

/* Reads whether one step of a bar is lit. Returns false unless that is certain. */
static inline bool lcd_step(const uint8_t *ram, int symbol, int step, bool *lit) {
  lcd_light light = LCD_UNSURE;
  if (!lcd_is_symbol(symbol) || step < 1 || step > (int)LCD_WORD(lcd_symbols[symbol].steps)) return false;
  if (!LCD_BYTE(lcd_symbols[symbol].is_bar)) {
    light = lcd_icon_light(ram, symbol);
  } else if (step <= lcd_bits_in(symbol)) {
    light = lcd_get_bit(ram, lcd_bit_of(symbol, step - 1));
  }
  light = lcd_overrule(ram, LCD_OF_SYMBOL, symbol, step - 1, light);
  if (light == LCD_UNSURE) return false;
  *lit = light == LCD_LIT;
  return true;
}

/* Reads a bar's level, or whether an icon is off (0) or on (1). Returns false unless that is certain.
 * A bar has no level if a dark step is below a lit one. */
static inline bool lcd_level(const uint8_t *ram, int symbol, int *level) {
  int lit_steps = 0;
  if (!lcd_is_symbol(symbol)) return false;
  for (int step = 1; step <= (int)LCD_WORD(lcd_symbols[symbol].steps); step++) {
    bool lit = false;
    if (!lcd_step(ram, symbol, step, &lit)) return false;
    if (lit && ++lit_steps != step) return false;
  }
  *level = lit_steps;
  return true;
}

/* ==== Reading numbers ========================================================================== */

typedef struct {
  uint16_t lit;    /* strokes */
  uint16_t unsure; /* strokes */
  lcd_light point, colon, degree;
} lcd_digit_state;

static inline void lcd_note_strokes(lcd_digit_state *state, uint16_t strokes, lcd_light light) {
  state->lit = (uint16_t)(light == LCD_LIT ? state->lit | strokes : state->lit & ~strokes);
  state->unsure = (uint16_t)(light == LCD_UNSURE ? state->unsure | strokes : state->unsure & ~strokes);
}

static inline void lcd_get_digit(const uint8_t *ram, int index, lcd_digit_state *state) {
  const lcd_digit_entry *digit = &lcd_digits[index];
  uint8_t marks = LCD_BYTE(digit->marks);
  state->lit = 0;
  state->unsure = 0;
  state->point = (marks & LCD_POINT) ? LCD_LIT : LCD_DARK;
  state->colon = (marks & LCD_COLON) ? LCD_LIT : LCD_DARK;
  state->degree = (marks & LCD_DEGREE) ? LCD_LIT : LCD_DARK;
  for (uint16_t i = LCD_WORD(digit[0].first_segment); i < LCD_WORD(digit[1].first_segment); i++) {
    lcd_light light = lcd_get_bit(ram, LCD_BYTE(lcd_segments[i].ram_bit));
    lcd_note_strokes(state, LCD_WORD(lcd_segments[i].strokes), light);
    if (LCD_BYTE(lcd_segments[i].marks) & LCD_POINT) state->point = lcd_and(state->point, light);
    if (LCD_BYTE(lcd_segments[i].marks) & LCD_COLON) state->colon = lcd_and(state->colon, light);
    if (LCD_BYTE(lcd_segments[i].marks) & LCD_DEGREE) state->degree = lcd_and(state->degree, light);
  }
  if (marks & LCD_POINT_IS_IN_COLON) state->point = lcd_and(state->point, lcd_not(state->colon));

  for (int i = 0; i < LCD_UNDECIDED; i++) {
    const lcd_undecided_entry *part = &lcd_undecided[i];
    uint16_t which = LCD_WORD(part->which);
    if (lcd_belongs_to(part, LCD_OF_STROKES, index)) lcd_note_strokes(state, which, lcd_agreed_light(ram, part));
    if (!lcd_belongs_to(part, LCD_OF_MARK, index)) continue;
    if (which == LCD_POINT) state->point = lcd_agreed_light(ram, part);
    if (which == LCD_COLON) state->colon = lcd_agreed_light(ram, part);
    if (which == LCD_DEGREE) state->degree = lcd_agreed_light(ram, part);
    if (state->colon == LCD_LIT) state->point = LCD_DARK;
  }
}

/* Returns NULL if the strokes are no character that a number can have. */
static inline const lcd_pattern_entry *lcd_find_pattern(int digit, uint16_t strokes) {
  const lcd_pattern_entry *pattern = &lcd_patterns[LCD_WORD(lcd_digits[digit].patterns)];
  for (; LCD_BYTE(pattern->figure) != 0 || LCD_BYTE(pattern->letter) != 0; pattern++) {
    if (LCD_WORD(pattern->strokes) == strokes) return pattern;
  }
  return NULL;
}

/* Reads a row's digits and marks into text, taking whatever may be a figure as that figure.
 * Returns false if something is unknown, if the row holds what no number has, or if one of those
 * figures is more likely a letter. */
static inline bool lcd_get_text(const uint8_t *ram, int row, uint8_t *text) {
  uint16_t usual_figures = 0; /* A bit for each figure that is drawn as the font draws it. */
  uint16_t odd_figures = 0;   /* The same for those that are drawn otherwise, and may be letters. */
  bool may_be_word = true;    /* No point or figure so far proves that this is a number. */
  bool has_doubtful_figure = false;
  bool after_figure = false;
  for (int i = 0; i < lcd_digits_in(row); i++) {
    int digit = LCD_BYTE(lcd_rows[row].first_digit) + i;
    lcd_digit_state state;
    lcd_get_digit(ram, digit, &state);
    if (state.colon != LCD_DARK || state.point == LCD_UNSURE || state.degree == LCD_UNSURE) return false;

    /* With unknown strokes, the figure must be the same if all are dark and if all are lit. */
    const lcd_pattern_entry *fewest = lcd_find_pattern(digit, state.lit);
    const lcd_pattern_entry *most = lcd_find_pattern(digit, (uint16_t)(state.lit | state.unsure));
    if (fewest == NULL || most == NULL) return false;
    uint8_t figure = LCD_BYTE(fewest->figure);
    uint8_t letter = LCD_BYTE(fewest->letter);
    if (figure != LCD_BYTE(most->figure) || (figure == 0 && state.unsure != 0)) return false;

    if (figure != 0) {
      bool may_be_letter = letter != 0 || LCD_BYTE(most->letter) != 0;
      int usual_ends = LCD_BYTE(fewest->is_usual) + LCD_BYTE(most->is_usual);
      if (usual_ends == 2) usual_figures |= (uint16_t)(1u << (figure - '0'));
      if (usual_ends == 0 && may_be_letter) odd_figures |= (uint16_t)(1u << (figure - '0'));
      if (usual_ends != 2 && may_be_letter) has_doubtful_figure = true;
      if (!may_be_letter || state.point == LCD_LIT) may_be_word = false;
    } else if ((letter == 'C' || letter == 'F') && after_figure && may_be_word && has_doubtful_figure) {
      return false;
    }
    after_figure = figure != 0;
    *text++ = figure != 0 ? figure : letter;
    if (state.point == LCD_LIT) *text++ = '.';
    if (state.degree == LCD_LIT) *text++ = LCD_DEGREE_SIGN;
  }
  *text = '\0';
  /* A font draws each figure in one way. So beside a 6 with a tail, a 6 without one is a b. */
  return (usual_figures & odd_figures) == 0;
}

static inline lcd_light lcd_minus_light(const uint8_t *ram, int row) {
  lcd_light any = LCD_DARK;
  for (uint16_t i = LCD_WORD(lcd_rows[row].first_bit); i < LCD_WORD(lcd_rows[row + 1].first_bit); i++) {
    any = lcd_or(any, lcd_get_bit(ram, LCD_BYTE(lcd_bits[i])));
  }
  return lcd_overrule(ram, LCD_OF_MINUS, row, 0, any);
}

/* Reads the number on a row: "-12.5" gives the value -125 and 1 decimal. A degree sign may follow
 * the number, alone or with C or F. Returns false, with both results untouched, unless the row
 * certainly shows a number that fits an int32_t. */
static inline bool lcd_number(const uint8_t *ram, int row, int32_t *value, int *decimals) {
  uint8_t buffer[3 * LCD_MOST_DIGITS + 1];
  const uint8_t *text = buffer;
  if (row < 0 || row >= LCD_ROWS || !lcd_get_text(ram, row, buffer)) return false;
  /* Such a difference may be a digit or a sign that the panel knows nothing of. */
  if ((lcd_differences(ram) & ~LCD_NEW_ADDRESS) != 0) return false;

  lcd_light minus = lcd_minus_light(ram, row);
  while (*text == ' ') text++;
  if (minus == LCD_DARK && *text == '-') {
    minus = LCD_LIT;
    text++;
  }
  if (minus == LCD_UNSURE || (minus == LCD_DARK && LCD_BYTE(lcd_rows[row].is_always_negative))) return false;
  while (*text == ' ') text++;

  uint32_t limit = minus == LCD_LIT ? 0x80000000u : 0x7fffffffu;
  uint32_t size = 0;
  int figures = 0;
  int before_point = -1;
  for (; lcd_is_figure(*text) || (*text == '.' && before_point < 0); text++) {
    if (*text == '.') {
      before_point = figures;
      continue;
    }
    if (size > 0x7fffffffu / 10) return false;
    size = 10 * size + (uint32_t)(*text - '0');
    figures++;
  }
  while (*text == ' ') text++;
  if (*text == LCD_DEGREE_SIGN) text += text[1] == 'C' || text[1] == 'F' ? 2 : 1;
  while (*text == ' ') text++;
  if (figures == 0 || size > limit || *text != '\0') return false;

  *value = minus == LCD_LIT && size != 0 ? -(int32_t)(size - 1) - 1 : (int32_t)size;
  *decimals = before_point < 0 ? 0 : figures - before_point;
  return true;
}

/* ==== Tapping a bus ============================================================================
 *
 * Two pin interrupts call lcd_tap_bit and lcd_tap_end, and the main loop calls lcd_tap_poll. All
 * three must run on one core, and neither interrupt may interrupt the other.
 */

/* An image that lasted the settle time. Its times are in the unit that lcd_tap_poll is given. */
typedef struct {
  uint8_t ram[LCD_NIBBLES];
  uint32_t age;     /* The time since the image was written. */
  uint32_t silence; /* The time since the last transaction of any kind. */
  bool is_current;  /* The chip's RAM still holds this image. */
  bool is_dark;     /* LCD OFF or SYS DIS has been in force for the settle time. */
} lcd_image;

typedef struct {
  uint8_t ram[LCD_NIBBLES]; /* The chip's RAM. It may be half written, so read `settled` instead. */
  lcd_image settled;
  bool has_bad_id; /* The open transaction began with none of the chip's three IDs. */

  /* The interrupts' own state. */
  uint8_t field; /* The part of the transaction that is arriving. */
  /* The field's bits so far. A marker bit above them counts the bits: the marker is shifted out when
   * the last bit arrives. This is quicker than a separate counter. */
  uint8_t shift;
  uint8_t address; /* The address to write, or a command's code until its ninth bit. */
  bool is_writing; /* The open transaction has changed the RAM. */
  bool is_system_off;
  bool is_lcd_off;
  /* The interrupts set these flags, and lcd_tap_poll clears them. */
  bool has_changed;
  bool has_switched;
  bool has_heard;
  /* When lcd_tap_poll last saw each flag, and when it saw the settled image arrive. */
  uint32_t changed_at;
  uint32_t switched_at;
  uint32_t heard_at;
  uint32_t written_at;
  bool has_polled;
} lcd_tap;

enum { LCD_AT_NIBBLE, LCD_AT_ID, LCD_AT_ADDRESS, LCD_AT_CODE, LCD_AT_NINTH_BIT, LCD_AT_IGNORED };

static inline void lcd_tap_expect(lcd_tap *tap, uint8_t field, uint8_t bits) {
  tap->field = field;
  tap->shift = (uint8_t)(0x100 >> bits);
}

/* Call it when CS rises. An unfinished nibble or command is dropped, as by the chip. */
static inline void lcd_tap_end(lcd_tap *tap) {
  lcd_tap_expect(tap, LCD_AT_ID, 3);
  tap->has_bad_id = false;
  tap->is_writing = false;
  tap->has_heard = true;
}

/* Makes all of the RAM unknown, and ignores bits until lcd_tap_end. Call it from an interrupt if an
 * edge may have been missed. Also call it before enabling the interrupts, if CS is already low. */
static inline void lcd_tap_lost(lcd_tap *tap) {
  for (uint8_t address = 0; address < LCD_NIBBLES; address++) tap->ram[address] = LCD_UNKNOWN;
  lcd_tap_expect(tap, LCD_AT_IGNORED, 8);
  tap->is_system_off = false;
  tap->is_lcd_off = false;
  tap->has_changed = true;
}

/* Call it once, before enabling the interrupts. The RAM starts unknown. */
static inline void lcd_tap_init(lcd_tap *tap) {
  lcd_tap_lost(tap);
  lcd_tap_end(tap);
  for (uint8_t address = 0; address < LCD_NIBBLES; address++) tap->settled.ram[address] = LCD_UNKNOWN;
  tap->settled.age = 0;
  tap->settled.silence = 0;
  tap->settled.is_current = false;
  tap->settled.is_dark = false;
  tap->address = 0;
  tap->has_switched = true;
  tap->changed_at = 0;
  tap->switched_at = 0;
  tap->heard_at = 0;
  tap->written_at = 0;
  tap->has_polled = false;
}

static inline void lcd_tap_nibble(lcd_tap *tap) {
  /* D0 came first, so the bits are reversed. */
  uint8_t nibble = 0;
  if (tap->shift & 8) nibble |= 1;
  if (tap->shift & 4) nibble |= 2;
  if (tap->shift & 2) nibble |= 4;
  if (tap->shift & 1) nibble |= 8;
  if (tap->address < LCD_NIBBLES && tap->ram[tap->address] != nibble) {
    tap->ram[tap->address] = nibble;
    tap->is_writing = true;
    tap->has_changed = true;
  }
  /* The address counter has six bits, also on a chip with 32 addresses. */
  tap->address = (uint8_t)((tap->address + 1) & 63);
}

static inline void lcd_tap_command(lcd_tap *tap, uint8_t code) {
  bool *is_off = code <= LCD_COMMAND_SYS_EN ? &tap->is_system_off : &tap->is_lcd_off;
  bool switches_off = code == LCD_COMMAND_SYS_DIS || code == LCD_COMMAND_LCD_OFF;
  if (code > LCD_COMMAND_LCD_ON || *is_off == switches_off) return;
  *is_off = switches_off;
  tap->has_switched = true;
}

/* Call it when WR rises while CS is low, with the level of DATA. */
static inline void lcd_tap_bit(lcd_tap *tap, bool data) {
  uint8_t before = tap->shift;
  uint8_t shift = (uint8_t)(before << 1);
  if (data) shift++;
  tap->shift = shift;
  if (before < 0x80) return;
  if (tap->field == LCD_AT_NIBBLE) {
    lcd_tap_nibble(tap);
    lcd_tap_expect(tap, LCD_AT_NIBBLE, 4);
  } else if (tap->field == LCD_AT_ADDRESS) {
    tap->address = tap->shift;
    lcd_tap_expect(tap, LCD_AT_NIBBLE, 4);
  } else if (tap->field == LCD_AT_ID && tap->shift == LCD_ID_WRITE) {
    lcd_tap_expect(tap, LCD_AT_ADDRESS, 6);
  } else if (tap->field == LCD_AT_ID && tap->shift == LCD_ID_COMMAND) {
    lcd_tap_expect(tap, LCD_AT_CODE, 8);
  } else if (tap->field == LCD_AT_CODE) {
    tap->address = tap->shift;
    lcd_tap_expect(tap, LCD_AT_NINTH_BIT, 1);
  } else if (tap->field == LCD_AT_NINTH_BIT) {
    lcd_tap_command(tap, tap->address);
    lcd_tap_expect(tap, LCD_AT_CODE, 8);
  } else {
    if (tap->field == LCD_AT_ID && tap->shift != LCD_ID_READ) tap->has_bad_id = true;
    lcd_tap_expect(tap, LCD_AT_IGNORED, 8);
  }
}

/* If an interrupt has set the flag, clears it and records the time. */
static inline bool lcd_tap_take_flag(volatile bool *flag, uint32_t *time, uint32_t now) {
  if (!*flag) return false;
  *flag = false;
  *time = now;
  return true;
}

/* Updates tap->settled, and returns true if its RAM or its darkness has changed. Call it from the
 * main loop, several times within each settle time. `now` and `settle` may have any unit, such as
 * the milliseconds of millis(). It needs no lock: a copy that an interrupt disturbs is discarded. */
static inline bool lcd_tap_poll(lcd_tap *tap, uint32_t now, uint32_t settle) {
  volatile lcd_tap *shared = tap;
  lcd_image *image = &tap->settled;
  bool is_new = false;
  if (!tap->has_polled) tap->written_at = now;
  tap->has_polled = true;
  lcd_tap_take_flag(&shared->has_heard, &tap->heard_at, now);
  lcd_tap_take_flag(&shared->has_switched, &tap->switched_at, now);
  if (lcd_tap_take_flag(&shared->has_changed, &tap->changed_at, now)) image->is_current = false;
  if (shared->is_writing) tap->changed_at = now;

  if (!image->is_current && !shared->is_writing && now - tap->changed_at >= settle) {
    uint8_t copy[LCD_NIBBLES];
    for (uint8_t address = 0; address < LCD_NIBBLES; address++) copy[address] = shared->ram[address];
    image->is_current = !shared->has_changed;
    for (uint8_t address = 0; image->is_current && address < LCD_NIBBLES; address++) {
      if (image->ram[address] != copy[address]) is_new = true;
      image->ram[address] = copy[address];
    }
    if (is_new) tap->written_at = tap->changed_at;
  }

  bool is_off = shared->is_system_off || shared->is_lcd_off;
  bool is_dark = is_off && !shared->has_switched && now - tap->switched_at >= settle;
  if (is_dark != image->is_dark) is_new = true;
  image->is_dark = is_dark;
  image->age = now - tap->written_at;
  image->silence = now - tap->heard_at;
  return is_new;
}

#endif

/* ==== Driving the chip =========================================================================
 *
 * Define these four macros before you include the header. A level is true or false.
 *
 *   LCD_CS(level), LCD_WR(level), LCD_DATA(level)   set a pin
 *   LCD_WAIT_US(us)                                 waits at least so long; us is a constant
 *
 * The waits alone keep the part's minimum times, so the pins may be as fast as they like.
 */
#if defined(LCD_CS) && defined(LCD_WR) && defined(LCD_DATA) && defined(LCD_WAIT_US)
#ifndef LCD_HT162X_DRIVER_H
#define LCD_HT162X_DRIVER_H

static inline void lcd_send_bit(bool level) {
  LCD_WR(false);
  LCD_DATA(level);
  LCD_WAIT_US(LCD_WR_PHASE_US);
  LCD_WR(true);
  LCD_WAIT_US(LCD_WR_PHASE_US);
}

/* Sends the highest of the bits first. */
static inline void lcd_send_bits(uint8_t value, uint8_t count) {
  while (count-- > 0) lcd_send_bit(((value >> count) & 1) != 0);
}

static inline void lcd_send_nibble(uint8_t nibble) {
  for (uint8_t i = 0; i < 4; i++) lcd_send_bit(((nibble >> i) & 1) != 0);
}

static inline void lcd_select(uint8_t id) {
  LCD_CS(false);
  LCD_WAIT_US(LCD_CS_SETUP_US);
  lcd_send_bits(id, 3);
}

static inline void lcd_deselect(void) {
  LCD_CS(true);
  LCD_WAIT_US(LCD_CS_HIGH_US);
}

static inline void lcd_start_write(uint8_t address) {
  lcd_select(LCD_ID_WRITE);
  lcd_send_bits(address, 6);
}

/* Sends any command, such as LCD_COMMAND_LCD_OFF. */
static inline void lcd_command(uint8_t code) {
  lcd_select(LCD_ID_COMMAND);
  lcd_send_bits(code, 8);
  lcd_send_bit(false);
  lcd_deselect();
}

/* Starts the chip with a blank glass. Make the three pins outputs first. */
static inline void lcd_begin(void) {
  LCD_CS(true);
  LCD_WR(true);
  LCD_WAIT_US(LCD_POWER_UP_US);
  for (size_t i = 0; i < sizeof lcd_set_up; i++) lcd_command(LCD_BYTE(lcd_set_up[i]));
  lcd_start_write(0);
  for (uint8_t address = 0; address < LCD_NIBBLES; address++) lcd_send_nibble(0);
  lcd_deselect();
  lcd_command(LCD_COMMAND_LCD_ON);
}

/* Writes only the nibbles in which ram differs from shown, and copies them to shown. After
 * lcd_begin, shown must be all 0. If it is NULL, every nibble is written. */
static inline void lcd_update(const uint8_t *ram, uint8_t *shown) {
  bool is_open = false;
  for (uint8_t address = 0; address < LCD_NIBBLES; address++) {
    bool is_due = ram[address] <= 15 && (shown == NULL || shown[address] != ram[address]);
    if (is_due && !is_open) lcd_start_write(address);
    if (!is_due && is_open) lcd_deselect();
    is_open = is_due;
    if (is_due) lcd_send_nibble(ram[address]);
    if (is_due && shown != NULL) shown[address] = ram[address];
  }
  if (is_open) lcd_deselect();
}

/* Writes all of the RAM. An unknown nibble is left as it is on the chip. */
static inline void lcd_show(const uint8_t *ram) { lcd_update(ram, NULL); }

#endif
#endif
