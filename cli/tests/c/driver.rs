//! The header's driver, recorded by examples/record.c and judged by `check`.

use ht162x_panel::panel::Panel;
use ht162x_spec::{Chip, Family};
use serde_json::{Value, json};

use crate::rig::Folder;
use crate::tools::run;

const RECORD: &str = include_str!("../../../examples/record.c");

/// Builds and runs the program, whose pin calls take 1 ns. Returns its report, which is clean.
fn checked(folder: &Folder, program: &str, chip_options: &str) -> Value {
    folder.write("record.c", program);
    run(&folder.path(""), "gcc -std=c99 -Wall -Wextra -pedantic -Werror -o record record.c");
    folder.write("bus.vcd", run(&folder.path(""), "env ./record"));
    folder.run(&format!("check bus.vcd --strict --json {chip_options}")).json()
}

#[test]
#[ignore = "needs gcc"]
fn every_part_at_each_supply_is_driven_within_its_limits() {
    let folder = Folder::new();
    let text = Panel::load("pdc6x1").unwrap().render("-12.5").unwrap();
    for chip in Chip::all() {
        let volts = chip.to_string().split(' ').nth(2).unwrap().to_owned();
        let options = format!("--chip {} --vdd {volts}", chip.part);
        folder.run(&format!("export c --panel pdc6x1 {options} --out lcd.h")).ok();
        let report = checked(&folder, RECORD, &options);
        let (ram, commands) = match chip.family() {
            Family::Ht1621 => (text.to_string(), json!(["18", "29", "01", "03"])),
            _ => (format!("{:0<64}", text.to_string()), json!(["18", "01", "03"])),
        };
        assert_eq!((&report["ram"], &report["commands"]), (&json!(ram), &commands), "{chip}");
    }
}

#[test]
#[ignore = "needs gcc"]
fn an_update_writes_only_what_changed_and_any_command_can_be_sent() {
    let folder = Folder::new();
    folder.run("export c --panel pdc6x1 --bias 1/2 --out lcd.h").ok();
    let steps = "uint8_t shown[LCD_NIBBLES] = {0};
        lcd_print(ram, 0, \"\");
        ram[3] = 7; ram[4] = 8; ram[9] = LCD_UNKNOWN; ram[31] = 9;
        lcd_update(ram, shown);
        lcd_update(ram, shown);
        ram[4] = 0;
        lcd_update(ram, shown);
        lcd_command(LCD_COMMAND_TONE_2K);";
    let report = checked(&folder, &RECORD.replace("lcd_show(ram);", steps), "--all");
    assert_eq!(report["ram"], format!("0007{:0>28}", 9));
    assert_eq!(report["commands"], json!(["18", "28", "01", "03", "60"]));
    let listing = folder.run("check bus.vcd --all").ok();
    let writes = listing.lines().filter_map(|line| line.split_once(" write ")?.1.split_once(" ("));
    let writes: Vec<_> = writes.map(|(write, _)| write.trim()).collect();
    assert_eq!(writes[1..], ["78 at 3", "9 at 31", "0 at 4"]);
}

#[test]
#[ignore = "needs gcc"]
fn the_recording_keeps_a_first_transaction_and_a_pulse_that_have_no_wait() {
    let folder = Folder::new();
    folder.run("export c --panel pdc6x1 --out lcd.h").ok();
    let hasty = "lcd_select(4); lcd_send_bits(3, 8); lcd_send_bit(0); LCD_CS(1);";
    folder.write("record.c", RECORD.replace("lcd_begin();", hasty));
    run(&folder.path(""), "gcc -o record record.c");
    let report = folder.pipe(&run(&folder.path(""), "env ./record"), "check --quiet").out;
    assert!(report.contains("no_sys_en") && report.contains("VIOLATION cs_high"), "{report}");
}
