//! `flash`, with stand-ins that print what the tools' sources say that they print.

use std::fs;

use ht162x_firmware::{Bitstream, Board};
use serialport::{SerialPort, TTYPort};

use crate::rig::*;
use crate::tools::{BITSTREAM, placer, run, stand_in};

const ICEPROG: &str = "init..\ncdone: high\nreset..\ncdone: low\nflash ID: 0xEF 0x40 0x16 0x00\n";
const LOADER: &str =
    "Parse file DONE\nWriting: [====] 100.00%\rDone\nVerifying write (May take time)\n";

/// A tool that prints `text`, some of it on each of its outputs.
fn says(folder: &Folder, tool: &str, text: &str, status: i32) {
    let (out, err) = text.split_at(text.rfind(' ').unwrap());
    let script = format!("echo \"$@\" > called; printf %s \"{out}\"; echo \"{err}\" >&2");
    stand_in(folder, tool, &format!("{script}; exit {status}"));
}

/// Leaves a build in `build`, from stand-in tools.
fn build(folder: &Folder, options: &str) {
    stand_in(folder, "yosys", "");
    stand_in(folder, "nextpnr-ice40", &placer(101));
    stand_in(folder, "icepack", r"printf '\377\0\0\377\176\252\231\176' > top.bin");
    run(folder, &format!("build {options}")).ok();
}

#[test]
fn a_missing_file_port_or_tool_is_explained() {
    let folder = Folder::new();
    run(&folder, "flash").fails(2, "make a bitstream with `ht162x build");
    folder.write("top.v", "module top;");
    run(&folder, "flash top.v").fails(2, "is not an iCE40 bitstream");
    folder.write("top.bin", BITSTREAM);
    run(&folder, "flash .").fails(2, "iceprog is not on the PATH; install it");
    says(&folder, "iceprog", "cdone: high", 0);
    run(&folder, "flash . --port nothing").fails(2, "there is no port");
    assert!(!folder.path("called").exists());
}

#[test]
fn what_a_tool_prints_decides_whatever_its_status_and_is_kept() {
    let cases = [
        ("openFPGALoader", LOADER, "Done\nWait for CDONE DONE", 0, ""),
        ("openFPGALoader", LOADER, "Done\nWait for CDONE FAIL", 0, "did not start"),
        ("openFPGALoader", LOADER, "Done\nWait for CDONE\nFail", 0, "did not start"),
        ("openFPGALoader", LOADER, "Done\nReset and Wait for CDONE:\nDone", 0, ""),
        ("openFPGALoader", LOADER, "Done\nReset and Wait for CDONE:\nFail", 0, "did not start"),
        (
            "openFPGALoader",
            LOADER,
            "Fail\nVerification failed at 9\nWait for CDONE DONE",
            0,
            "at 9",
        ),
        (
            "openFPGALoader",
            "",
            "Error: block protection is set\nWait for CDONE DONE",
            0,
            "protection",
        ),
        ("openFPGALoader", "", "Parse file FAIL", 0, "Parse file FAIL"),
        (
            "openFPGALoader",
            "",
            "unable to open ftdi device: -4 (usb_open() failed)",
            1,
            "may not open",
        ),
        (
            "openFPGALoader",
            "",
            "unable to open ftdi device: -3 (device not found)",
            1,
            "found no board",
        ),
        ("iceprog", ICEPROG, "VERIFY OK\ncdone: high\nBye.", 0, ""),
        ("iceprog", ICEPROG, "VERIFY OK\ncdone: low\nBye.", 0, "did not start (\"cdone: low\")"),
        (
            "iceprog",
            ICEPROG,
            "Found difference between flash and file!\nABORT.",
            3,
            "Found difference",
        ),
        ("iceprog", ICEPROG, "Write error (chunk, rc=-1, expected 4).\nABORT.", 2, "Write error"),
        ("iceprog", "init..\n", "Can't find iCE FTDI USB device.\nABORT.", 2, "found no board"),
    ];
    let folder = Folder::new();
    folder.write("top.bin", BITSTREAM);
    for (tool, start, end, status, explanation) in cases {
        says(&folder, tool, &format!("{start}{end}"), status);
        let ran = run(&folder, "flash .");
        ran.fails(if explanation.is_empty() { 0 } else { 2 }, explanation);
        assert_eq!(ran.out.contains("flashed"), explanation.is_empty(), "{end}");
        assert!((ran.out + &ran.err).contains("top.flash.log"));
        assert!(folder.read("top.flash.log").ends_with(&format!("{start}{end}\n")));
        assert!(folder.read("called").contains(if tool == "iceprog" {
            "6010"
        } else {
            "--verify"
        }));
    }
    folder.write("top.flash.log", "mine");
    run(&folder, "flash .").fails(2, "ABORT.");
    assert_eq!(folder.read("top.flash.log"), "mine");
}

#[test]
fn the_new_design_is_greeted_and_a_silent_one_is_a_failure() {
    let folder = Folder::new();
    build(&folder, "--board icebreaker --lanes 2");
    says(&folder, "iceprog", "cdone: high", 0);
    let board = folder.serve("--board icebreaker --lanes 2");
    let out = run(&folder, &format!("flash --port {}", board.port)).ok();
    assert!(out.contains("the design answers") && out.contains("lanes: 2"), "{out}");
    assert_eq!(run(&folder, "flash --json").json()["greeted"], false);

    let (_far, silent) = TTYPort::pair().unwrap();
    let ran = run(&folder, &format!("flash --port {}", silent.name().unwrap()));
    ran.fails(2, "the greeting failed: the board does not answer");
}

#[test]
fn a_bitstream_fits_only_the_board_that_it_was_built_for_or_else_its_device() {
    let folder = Folder::new();
    let fits = |name: &str| {
        let bitstream = Bitstream::open(&folder.path(name)).unwrap();
        let boards = Board::all().into_iter().filter(|board| bitstream.require(board).is_ok());
        boards.map(|board| board.name()).collect::<Vec<_>>()
    };
    for board in Board::all() {
        build(&folder, &format!("--board {}", board.name()));
        fs::rename(folder.path("build/top.bin"), folder.path("moved.bin")).unwrap();
        // As the first release built it: only the sources name the board.
        folder.write("build/top.bin", BITSTREAM);
        assert_eq!([fits("moved.bin"), fits("build/top.bin")], [[board.name()]; 2]);
    }
    let widths: [([u8; 2], &[&str]); 3] =
        [([1, 0x4b], &["icestick"]), ([2, 0xb3], &["icebreaker"]), ([3, 0x67], &["cu", "cu-v2"])];
    for (width, boards) in widths {
        folder.write(
            "own.bin",
            [&BITSTREAM[..], &[0x51, 0, 1, 5, 0x92, 0, 0x20, 0x62], &width].concat(),
        );
        assert_eq!(fits("own.bin"), boards);
    }
}
