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
pub const FAILING_TESTS: &[Explained] = &[
    (
        "They pin wording. A library's errors no longer name the command's flags.",
        &[
            "tests: check/capture names::a_wrong_choice_says_what_is_wrong",
            "tests: check/capture scope::a_fault_is_given_with_its_cause",
            "tests: check/capture session::probes_for_which_a_sample_has_no_room_are_left_out",
            "tests: check/capture traffic::two_chips_on_one_bus_are_ambiguous_until_one_is_chosen",
        ],
    ),
    (
        "They require an error for a file that can be read now.",
        &[
            "tests: check/capture saleae::an_unknown_version_is_named_with_the_way_to_export",
            "tests: check/capture vcd::a_header_cannot_fill_the_memory",
        ],
    ),
    (
        "They compare a whole line of JSON, which has gained the keys `dark` and `settled`.",
        &[
            "tests: check/check change::a_line_of_json_has_the_text_and_all_that_the_panel_gives",
            "tests: check/docs change::mod_rs::example_0",
            "tests: cli/check with_no_panel_the_settled_images_are_listed_in_every_form",
        ],
    ),
    (
        "It counts the page's drawings, and what could not be judged is now drawn too.",
        &[
            "tests: check/check page::any_waveform_has_a_drawing_for_each_finding_and_a_cause_for_a_failure",
        ],
    ),
    (
        "It requires no warning for a write with a stray bit. That was wrong.",
        &[
            "tests: check/check story::writes_with_seven_address_bits_are_for_a_chip_that_is_not_supported",
        ],
    ),
    (
        "It pins a table in the docs.",
        &["tests: check/chip docs::the_table_of_other_names_gives_each_ones_part"],
    ),
    (
        "They require `map` to report success without its closing tests.",
        &[
            "tests: cli/command map::with_the_number_of_digits_unused_bits_are_ruled_out_together",
            "tests: panel/glass map::a_scrambled_panel_takes_no_more_answers_than_one_for_each_bit",
        ],
    ),
];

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
        "`watch` estimates each time to within 1 ms, and these estimates moved by less.",
        &[
            "commands: watch * --board icebreaker *.time_ns was 56400083, and is 56*",
            "commands: watch * --board icebreaker *.time_ns was 106500083, and is 106*",
            "commands: watch * --panel pdc6x1 *.time_ns was 7600000, and is 7*",
        ],
    ),
    (
        "The given sample rate contradicts the file's edges, so it excused times that it could not.",
        &[
            "captures: check 3339ns.* --sample-rate 4MHz *.status was 0, and is 2",
            "captures: check 3339ns.* --sample-rate 4MHz *.json was {*",
            "captures: check 3340ns.* --sample-rate 4MHz *.status was 0, and is 2",
            "captures: check 3340ns.* --sample-rate 4MHz *.json was {*",
            "commands: check fast.vcd --sample-rate 500kHz *.status was 1, and is 2",
            "commands: check fast.vcd --sample-rate 500kHz *.json was {*",
        ],
    ),
    (
        "A line is now timed from when its glass went dark.",
        &[
            "recordings: check marcgist_chained_cmds.vcd *.changes[0].time_ns was 29404400, and is 32060400",
        ],
    ),
    (
        "A listener's buffer is smaller, so that the iCEstick has room. Every host asks for its size.",
        &["commands: status --listen --sim --json: .json.link.buffer was 1023, and is 255"],
    ),
    (
        "The text of a core changes with the gateware. The `verilog` check compares its ports.",
        &["commands: export display --clock 12MHz --json: .json.verilog was \"*\", and is \"*\""],
    ),
];
