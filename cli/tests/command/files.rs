//! No output replaces someone's work.

use std::fs::File;

use crate::rig::*;

const SHOW: &str = "show 1 --sim --board icebreaker";

#[test]
fn an_output_replaces_its_own_kind_of_file_and_any_other_only_by_force() {
    let folder = Folder::new();
    folder.run(&format!("{SHOW} --vcd bus.vcd")).ok();
    folder.run("check bus.vcd --annotate annotated.vcd").ok();
    let sigrok = "$version libsigrok 0.5.2 $end\n$timescale 1 us $end\n";
    let cases = [
        ("export master --clock 12MHz --out", "# Written by ht162x map.\nchip = \"ht1621\"\n"),
        (&format!("{SHOW} --vcd"), sigrok),
        (&format!("{SHOW} --vcd"), &folder.read("annotated.vcd")),
        (&format!("{SHOW} --svg"), "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"9\"></svg>"),
    ];
    for (command, other) in cases {
        folder.write("out", other);
        folder.run(&format!("{command} out")).fails(2, "give --force");
        assert_eq!(folder.read("out"), other);
        folder.run(&format!("{command} out --force")).ok();
        assert_ne!(folder.read("out"), other);
        folder.run(&format!("{command} out")).ok();
    }
}

#[test]
fn force_needs_an_output_and_never_replaces_an_input() {
    let folder = Folder::new();
    for command in [SHOW, "status --port p", "serve", "export master --clock 12MHz"] {
        folder.run(&format!("{command} --force")).fails(2, "required");
    }

    let panel = include_str!("../../../panel/panels/pdc6x1.toml");
    folder.write("mine.toml", panel);
    for command in [
        "show 1 --sim --svg",
        "show 1 --sim --vcd",
        "stream --sim --vcd",
        "wake --sim --vcd",
        "serve --vcd",
        "export display --clock 12MHz --out",
    ] {
        let ran = folder.pipe("", &format!("{command} ./mine.toml --force --panel mine.toml"));
        ran.fails(2, "is an input of this command");
    }
    assert_eq!(folder.read("mine.toml"), panel);

    folder.write("frames", "1\n");
    folder.run("stream frames --sim --vcd frames --force").fails(2, "another name");
    let mut redirected = folder.command("stream --sim --vcd frames --force");
    let child = redirected.stdin(File::open(folder.path("frames")).unwrap()).spawn();
    finish(child.unwrap()).fails(2, "another name");
    assert_eq!(folder.read("frames"), "1\n");
}
