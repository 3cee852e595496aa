//! What `export` writes for the number and Wishbone cores, for FuseSoC, and for C.

use crate::rig::*;

#[test]
fn the_number_core_has_a_port_for_each_row_icon_and_bar() {
    let folder = Folder::new();
    let verilog = folder.run("export number --panel sonoff --clock 12MHz --name lcd").ok();
    let ports = "module lcd(clock,reset,value,decimals,overflow,value_row2,decimals_row2,\
                 overflow_row2,icon_celsius,icon_fahrenheit,icon_humidity,icon_volts_amps,\
                 icon_kwh_watts,lcd_cs_n,lcd_wr_n,lcd_data);";
    assert!(verilog.contains(ports) && verilog.contains("N = 1 x tm1621"));

    folder.run("export number --clock 12MHz").fails(2, "give --panel");
    folder
        .run("export number --panel pdc6x1 --clock 12MHz --coms 3")
        .fails(2, "segments on 4 COMs");
    folder.run("export number --panel pdc6x1 --clock 12MHz --name value").fails(2, "own signals");
}

#[test]
fn a_fusesoc_file_goes_beside_the_verilog_and_replaces_only_its_own_kind() {
    let folder = Folder::new();
    let export = "export wishbone --clock 12MHz --fusesoc";
    folder.run(export).fails(2, "--out");
    folder.run(&format!("{export} --out -")).fails(2, "give --out a file");
    folder.run(&format!("{export} --out lcd.core")).fails(2, "end --out with .v");

    folder.write("lcd.core", "CAPI=2:\nname: ::mine\n");
    folder.run(&format!("{export} --out lcd.v")).fails(2, "give --force");
    assert!(!folder.path("lcd.v").exists());
    folder.run(&format!("{export} --out lcd.v --force")).ok();
    folder.run(&format!("{export} --out lcd.v")).ok();
    assert!(folder.read("lcd.core").contains("files: [\"lcd.v\"]"));
    assert!(folder.read("lcd.v").contains("output wire wb_ack;"));
}

#[test]
fn a_header_replaces_only_a_header_and_takes_no_option_of_a_core() {
    let folder = Folder::new();
    for option in ["--clock 12MHz", "--lanes 1", "--refresh", "--fusesoc --out a.h"] {
        folder.run(&format!("export c {option}")).fails(2, "is for a core");
    }
    for name in ["_lcd", "lcd_", "a__b", "7seg", "a-b", "é"] {
        folder.run(&format!("export c --name {name}")).fails(2, "cannot begin a name in C");
    }
    folder.run("export c --panel pdc6x1 --coms 3").fails(2, "segments on 4 COMs");
    folder.run("export c --panel dm8ba10 --chip ht1621").fails(2, "leave --chip out");

    folder.write("lcd.h", "int mine;\n");
    folder.run("export c --panel pdc6x1 --out lcd.h").fails(2, "give --force");
    folder.run("export c --panel pdc6x1 --out lcd.h --force").ok();
    folder.run("export c --panel sonoff --name top --out lcd.h").ok();
    let header = folder.read("lcd.h");
    assert!(header.contains("bool top_print(") && header.contains("#define TOP_ICON_CELSIUS 0"));
    assert!(!header.contains(" lcd_") && !header.contains(" LCD_"));
    assert_eq!(folder.run("export c --panel sonoff --name top --json").json()["header"], header);
}
