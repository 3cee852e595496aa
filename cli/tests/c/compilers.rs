//! The header under each compiler, and in one program with another.

use std::process::Command;

use crate::rig::Folder;
use crate::tools::run;

/// Calls every function of the header `lcd.h`.
const EVERYTHING: &str = "
extern volatile unsigned char pins;
#define LCD_CS(level) (pins = (level))
#define LCD_WR(level) (pins = (level))
#define LCD_DATA(level) (pins = (level))
#define LCD_WAIT_US(us) (pins = (us) > 1)
#include \"lcd.h\"
int use(uint8_t *ram, lcd_tap *tap, const char *text, int n) {
  int32_t value = 0;
  bool lit = false;
  lcd_begin(); lcd_show(ram); lcd_update(ram, ram + 64); lcd_command(LCD_COMMAND_TONE_OFF);
  lcd_tap_init(tap); lcd_tap_bit(tap, pins); lcd_tap_end(tap); lcd_tap_lost(tap);
  return lcd_print(ram, n, text) + lcd_print_number(ram, n, n, n) + lcd_set_level(ram, n, n) +
         lcd_set_step(ram, n, n, true) + lcd_number(ram, n, &value, &n) + lcd_level(ram, n, &n) +
         lcd_step(ram, n, n, &lit) + lcd_tap_poll(tap, pins, 20);
}
";

/// Names that would end a comment, start a line, or collide as identifiers.
const AWKWARD_NAMES: &str = r#"
format = 1
description = "*/\n#error description ??/"
[[row]]
name = "a */ b"
[[row.digits]]
bc = "1.0"
[icons]
"*/ #error icon /*" = "0.0"
"°C" = "0.1"
"C" = "0.2"
"c 2" = "0.3"
"%" = "2.0"
"温度" = "2.1"
'x\' = "2.2"
"#;

#[test]
#[ignore = "needs gcc and g++ for the host, AVR, ARM and RISC-V"]
fn no_compiler_warns_in_c_or_cpp() {
    let folder = Folder::new();
    folder.write("use.c", EVERYTHING);
    folder.write("awkward.toml", AWKWARD_NAMES);
    folder.write("readings.txt", "afad6ce5c760\t123.456 {kg}\n");
    folder.run("learn readings.txt --out learnt.toml").ok();
    for glass in ["--chip ht1621", "--panel dm8ba10", "--panel awkward.toml", "--panel learnt.toml"]
    {
        folder.run(&format!("export c {glass} --out lcd.h")).ok();
        for compiler in [
            "gcc -O2",
            "avr-gcc -Os -mmcu=atmega328p",
            "arm-none-eabi-gcc -Os -mcpu=cortex-m0 -ffreestanding",
            "riscv64-unknown-elf-gcc -O2 -march=rv32e -mabi=ilp32e -ffreestanding",
        ] {
            for language in ["-std=c99", "-x c++ -std=c++11"] {
                let line =
                    format!("{compiler} {language} -Wall -Wextra -pedantic -Wshadow -c use.c");
                assert_eq!(run(&folder.path(""), &line), "", "{line} for {glass}");
            }
        }
    }
}

#[test]
fn a_panels_names_become_identifiers_that_differ() {
    let folder = Folder::new();
    folder.write("awkward.toml", AWKWARD_NAMES);
    let header = folder.run("export c --panel awkward.toml").ok();
    let defined = header.lines().filter_map(|line| line.strip_prefix("#define LCD_ICON_"));
    let names: Vec<_> = defined.filter_map(|rest| rest.split(' ').next()).collect();
    assert_eq!(names, ["C", "ERROR_ICON", "C_2", "C_2_2", "U0025", "U6E29_U5EA6", "X"]);
    assert!(header.contains("#define LCD_ICON_C 2 /* C */"));
}

#[test]
#[ignore = "needs gcc"]
fn two_panels_share_two_files_of_one_program() {
    let folder = Folder::new();
    folder.run("export c --panel pdc6x1 --name small --out small.h").ok();
    folder.run("export c --panel dm8ba10 --name big --out big.h").ok();
    let includes = "#include \"small.h\"\n#include \"big.h\"\n#include \"small.h\"\n";
    let printing = "bool print(uint8_t *a, uint8_t *b) {
        return small_print(a, 0, \"-1.5\") && big_print(b, 0, \"1234567\");
    }";
    let reading = "bool print(uint8_t *a, uint8_t *b);
    int main(void) {
        uint8_t a[SMALL_NIBBLES] = {0}, b[BIG_NIBBLES] = {0};
        int32_t x, y;
        int decimals;
        bool is_read = print(a, b) && small_number(a, 0, &x, &decimals) && big_number(b, 0, &y, &decimals);
        return is_read && x == -15 && y == 1234567 ? 0 : 1;
    }";
    folder.write("a.c", format!("{includes}{printing}\n"));
    folder.write("b.c", format!("{includes}{reading}\n"));
    assert_eq!(run(&folder.path(""), "gcc -std=c99 -Wall -Wextra -pedantic a.c b.c"), "");
    run(&folder.path(""), "env ./a.out");

    folder.run("export c --panel dm8ba10 --name small --out big.h").ok();
    let clash = Command::new("gcc").arg("-fsyntax-only").arg(folder.path("a.c")).output().unwrap();
    assert!(String::from_utf8_lossy(&clash.stderr).contains("Another header has the same names"));
}

#[test]
#[ignore = "needs avr-gcc"]
fn printing_and_driving_six_digits_takes_under_2_kb_of_flash_and_no_ram_for_tables() {
    let folder = Folder::new();
    folder.run("export c --panel pdc6x1 --out lcd.h").ok();
    let program = "#define F_CPU 16000000
        #include <avr/io.h>
        #include <util/delay.h>
        #define PIN(n, level) ((level) ? (PORTD |= _BV(n)) : (PORTD &= ~_BV(n)))
        #define LCD_CS(level) PIN(4, level)
        #define LCD_WR(level) PIN(5, level)
        #define LCD_DATA(level) PIN(6, level)
        #define LCD_WAIT_US(us) _delay_us(us)
        #include \"lcd.h\"
        uint8_t ram[LCD_NIBBLES];
        char text[8];
        int main(void) { DDRD = 0x70; lcd_begin(); for (;;) if (lcd_print(ram, 0, text)) lcd_show(ram); }";
    folder.write("main.c", program);
    run(&folder.path(""), "avr-gcc -std=c99 -Os -mmcu=atmega328p main.c");
    let sizes = run(&folder.path(""), "avr-size a.out");
    let sizes: Vec<u32> = sizes.split_whitespace().filter_map(|word| word.parse().ok()).collect();
    println!("the whole program takes {} bytes of flash", sizes[0]);
    assert!(sizes[0] < 2000 && sizes[1..3] == [0, 40], "{sizes:?}");
}
