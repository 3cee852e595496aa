//! The README's commands and its picture.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::rig::*;

fn in_repository(name: &str) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(name)).unwrap()
}

/// Runs the lines of the README's `sh` blocks that use the command and are `chosen`, in order.
fn run_commands(chosen: impl Fn(&str) -> bool) -> (Folder, usize) {
    let (folder, readme) =
        (Folder::new(), in_repository("README.md").replace("cargo run --release --", "ht162x"));
    let blocks = readme
        .split("```sh\n")
        .skip(1)
        .flat_map(|block| block.split("```").next().unwrap().lines());
    let lines: Vec<&str> = blocks
        .filter(|line| line.contains("ht162x ") && !line.starts_with("cargo") && chosen(line))
        .collect();
    for line in &lines {
        let script = format!("ht162x() {{ \"$0\" \"$@\"; }}; {line}");
        let output = Command::new("sh")
            .args(["-c", &script, BINARY])
            .current_dir(folder.path(""))
            .output()
            .unwrap();
        assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
    }
    (folder, lines.len())
}

#[test]
fn the_commands_that_need_only_rust_run_and_make_the_picture() {
    let (folder, count) = run_commands(|line| !line.contains("ht162x build"));
    assert!(count >= 5);
    assert!(folder.read("panel.svg").lines().eq(in_repository("docs/panel.svg").lines()));
}

#[test]
#[ignore = "needs yosys, nextpnr-ice40 and icepack"]
fn the_build_command_runs() {
    assert!(run_commands(|line| line.contains("ht162x build")).0.path("build/top.bin").exists());
}
