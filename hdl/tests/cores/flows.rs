//! The exported files among other people's files and tools.

use std::collections::HashSet;
use std::fs;

use ht162x_hdl::{Core, DisplayConfig, Panel, export, export_number, fusesoc_core};
use ht162x_spec::{Chip, Hertz};

use crate::tools::run;

fn config() -> DisplayConfig {
    DisplayConfig::new(Hertz(12_000_000), Chip::default())
}

fn exported(core: Core) -> String {
    export(core, "lcd", config()).unwrap()
}

fn every_core() -> Vec<String> {
    let number = export_number("lcd", config(), &Panel::load("pdc6x1").unwrap()).unwrap();
    let others = [Core::Display, Core::Master, Core::Slave, Core::Wishbone].map(exported);
    others.into_iter().chain([number]).collect()
}

#[test]
fn no_module_is_printed_twice() {
    let text = exported(Core::Display);
    let bodies = text
        .split("\nmodule ")
        .skip(1)
        .map(|module| module.split_once('(').unwrap().1.split_once("endmodule").unwrap().0);
    let count = bodies.clone().count();
    println!("{} lines in {count} modules", text.lines().count());
    assert_eq!(HashSet::<&str>::from_iter(bodies).len(), count);
    assert!(count < 40 && text.contains("lcd__register_1 started("), "{count}");
}

#[test]
fn both_stages_of_each_synchronizer_are_marked_and_nothing_else() {
    for (core, width, stages) in [
        (Core::Master, 16, &["arriving", "synchronized"][..]),
        (Core::Slave, 1, &["arriving", "level"]),
        (Core::Wishbone, 16, &["arriving", "interrupting", "synchronized"]),
    ] {
        let text = exported(core);
        let module = format!("__synchronizer_{width}");
        let declared = text.split_once(&format!("{module}(")).unwrap().1;
        assert!(declared.split_once("endmodule").unwrap().0.contains("ASYNC_REG"));
        assert_eq!(text.matches("ASYNC_REG").count(), 1);
        let instance = format!("{module} ");
        let instances = text.split(&instance).skip(1).map(|rest| rest.split('(').next().unwrap());
        assert_eq!(HashSet::<&str>::from_iter(instances), stages.iter().copied().collect());
    }
}

#[test]
#[ignore = "needs verilator"]
fn lint_passes_before_and_after_a_file_with_a_timescale_or_without() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    fs::write(folder.join("timed.v"), "`timescale 1ns / 1ps\nmodule timed;\nendmodule\n").unwrap();
    fs::write(folder.join("plain.v"), "module plain;\nendmodule\n").unwrap();
    for core in every_core() {
        fs::write(folder.join("lcd.v"), core).unwrap();
        for files in ["lcd.v timed.v", "timed.v lcd.v", "plain.v lcd.v"] {
            assert_eq!(
                run(folder, &format!("verilator --lint-only -Wall -Wno-MULTITOP {files}")),
                ""
            );
        }
    }
}

#[test]
#[ignore = "needs fusesoc and verilator"]
fn fusesoc_lints_the_core() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    fs::write(folder.join("glass.v"), exported(Core::Wishbone)).unwrap();
    fs::write(folder.join("glass.core"), fusesoc_core("lcd", "glass.v")).unwrap();
    fs::write(folder.join("fusesoc.conf"), "[main]\ncache_root = cache\n").unwrap();
    let said = run(folder, "fusesoc --config fusesoc.conf --cores-root . run --target lint ::lcd");
    assert!(said.contains("verilator") && !said.contains("%Warning"), "{said}");
}
