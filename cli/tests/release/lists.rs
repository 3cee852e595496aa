//! The releases, and every way in which today's product may differ from them.

/// The commit of every release, oldest first. The last is guarded in full.
pub const RELEASES: &[&str] = &[
    "c7e7effe52f5173c5a741a339dabcf50ad16989b", //
    "443ae87848169526a655283303fcf07232f3cc6a",
];

/// JSON keys that hold wording for people, or a path. Only the type of the value is compared, so a
/// glass that was lit (`dark` is null) must still be lit.
pub const WORDING_AND_PATH_KEYS: &[&str] =
    &["advice", "cause", "dark", "message", "port", "remarks", "what", "why"];

/// JSON keys that follow the wall clock when the board is on a port. With `--sim` they are compared.
pub const WALL_CLOCK_KEYS: &[&str] =
    &["frames_per_second", "irqs", "seconds", "share_of_limit", "time_ns"];

/// The released tests that are ignored by default and run all the same. Each stands for a user's
/// design round a core.
pub const TESTS_WITH_TOOLS: &[&str] = &[
    "sim/levels cores::the_display_starts_the_chip_shows_held_frames_whole_and_restarts_after_a_reset",
    "sim/levels cores::the_rust_hdl_example_builds_and_counts",
    "sim/levels cores::the_verilog_example_builds_and_counts",
];

/// The released tests that are not run, because they would wait for ever for a prompt. This one
/// plays a user of `map`, and does not know the questions of the closing tests.
pub const TESTS_THAT_WAIT: &[&str] =
    &["cli/command map::a_scrambled_panel_is_mapped_through_mistakes_skips_a_stop_and_a_kill"];

/// A reason, and the lines of the guard's report that it explains.
pub type Explained = (&'static str, &'static [&'static str]);

/// The released tests that fail today, by full name. Each pins wording, a doc, a picture or a
/// corrected result. An entry looks like `("The reason.", &["tests: panel/glass learn::its_name"])`.
pub const FAILING_TESTS: &[Explained] = &[];

/// The results that differ from the release's on purpose. A `*` stands for any text.
pub const CORRECTED_RESULTS: &[Explained] = &[
    (
        "An address that was never written is unknown. The release read it as dark segments.",
        &[
            r#"commands: check bit.vcd *.text was "1 {battery=1}", and is "?????? {battery=?}""#,
            r#"commands: check bit.vcd *.rows[0] was "1", and is "??????""#,
            r#"commands: check bit.vcd *.row1.text was "1", and is "??????""#,
            "commands: check bit.vcd *.row1.number was 1.0, and is null",
            "commands: check bit.vcd *.bars.battery was 1, and is null",
            "commands: check bit.vcd *.steps.battery was [1], and is null",
        ],
    ),
    (
        "`watch` estimates each time to within 1 ms, and these estimates moved by 0.1 ms.",
        &[
            "commands: watch * --board icebreaker *.time_ns was 56400083, and is 56300083",
            "commands: watch * --board icebreaker *.time_ns was 106500083, and is 106400083",
        ],
    ),
    (
        "The text of a core changes with the gateware. The `verilog` check compares its ports.",
        &["commands: export display --clock 12MHz --json: .json.verilog was \"*\", and is \"*\""],
    ),
];
