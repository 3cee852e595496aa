use ht162x_capture::Time;

use crate::{assert_refused, choose, open, read, samples, trace};

/// Five lines, after which the changes start on line 6.
const HEADER: &str = "$timescale 1ns $end\n$var wire 1 c CS $end\n$var wire 1 w WR $end\n\
                      $var wire 1 d DATA $end\n$enddefinitions $end\n";

fn changes(body: &str) -> String {
    trace(&samples(format!("{HEADER}{body}")))
}

#[test]
fn changes_at_one_time_are_one_sample_and_a_time_without_any_is_none() {
    assert_eq!(
        changes("#0 1c 1w 1d #2 0c #2 0d #3 0c #4 0w 1w #5 1c #9"),
        "0:1111 2000:0110 5000:1110"
    );
}

#[test]
fn values_before_the_first_time_are_at_zero() {
    assert_eq!(changes("$dumpvars 1c 1w 0d $end #7 0c"), "0:1110 7000:0110");
}

#[test]
fn only_a_negative_start_is_moved_to_zero() {
    assert_eq!(changes("#-5 1c 1w 1d #1 0c"), "0:1111 6000:0111");
    assert_eq!(changes("#5 1c 1w 1d #6 0c"), "5000:1111 6000:0111");
}

#[test]
fn a_file_with_named_pins_and_no_changes_opens() {
    assert_eq!(changes(""), "0:xx1x");
}

#[test]
fn a_released_pin_is_high_and_vhdl_levels_are_understood() {
    assert_eq!(changes("#0 Uc xw zd #1 Hc Lw Wd #2 -c Xw Zd"), "0:xx11 1000:101x 2000:xx11");
}

#[test]
fn every_timescale_is_exact() {
    let cases = [
        ("100 ps", "3", 300),
        ("\n1\nus\n", "3", 3_000_000),
        ("250ns", "3", 750_000),
        ("10 fs", "300", 3),
        ("1 s", "2", 2_000_000_000_000),
        ("1ns", "2.5", 2500),
    ];
    for (scale, ticks, ps) in cases {
        let file = format!("{}#0 1c #{ticks} 0c", HEADER.replace("1ns", scale));
        assert_eq!(samples(file)[1].time, Time::from_ps(ps), "{scale}");
    }
}

#[test]
fn the_shapes_of_real_files_are_all_accepted() {
    let file = "\u{feff}META samplerate: 24000000\r\n$date today $end\r\n$timescale 100 ps $end\r\n\
        $scope module $end\r\n$var logic 1 # LCD CS $end\r\n$var reg 1 $ LCD WR $end\r\n\
        $attrbegin misc 07 x 1 $end $var wire 1 long_id LCD DATA [0:0] $end\r\n\
        $var real 64 % volts $end $var string 0 & state $end $var wire 128 ' wide [127:0] $end\r\n\
        $upscope $end\r\n$enddefinitions $end\r\n#0 1# 1$ b1 long_id r3.3 % sIDLE & b101 '\r\n\
        $comment #99 0$ $end\r\n#417 0 # #500 $dumpoff x# x$ xlong_id $end #600 $dumpon 1# 0$ $end";
    assert_eq!(trace(&samples(file)), "0:1111 41700:0111 50000:xx1x 60000:101x");
    assert_eq!(open(file, "").sample_period(), Some(Time::from_ps(41_667)));
}

#[test]
fn the_sample_period_is_known_only_where_a_rate_is_stated() {
    let file = format!("$comment\n  Acquisition with 3/8 channels at 2.5 MHz\n$end\n{HEADER}");
    assert_eq!(open(&file, "").sample_period(), Some(Time::from_ns(400)));
    let file = file.replace(" at ", "\u{a0}at\u{a0}");
    assert_eq!(open(&file, "").sample_period(), Some(Time::from_ns(400)));
    assert_eq!(open(HEADER, "").sample_period(), None);
}

#[test]
fn a_pin_may_be_an_element_of_a_vector_that_runs_either_way() {
    let file = "$timescale 1ps $end $var wire 4 ! down [7:4] $end $var wire 3 ? up[0:2] $end \
                $enddefinitions $end #0 b1000 ! b1 ? #1 b1 ! b100 ? #2 bx0 ! bz ?";
    let pins = choose("cs=down[7],wr=down[4],rd=up[0],data=up[2]");
    assert_eq!(trace(&read(file, &pins).unwrap()), "0:1001 1:0110 2:x011");
}

#[test]
fn a_fault_in_the_changes_is_given_with_its_line() {
    for (body, message) in [
        ("#5 1c\n#4 0c\n", "line 7: time runs backwards"),
        ("#0\n\n1q\n", "line 8: `q` is not an identifier"),
        ("#1x\n", "line 6: `1x` is not a time"),
        ("#0\n?\n", "line 7: `?` is neither"),
        ("#0 b2 c\n", "line 6: `2` is not binary"),
        ("#99999999999999999999999\n", "line 6: over the limit of 213 days"),
        (HEADER, "line 6: `$timescale` starts a second header"),
    ] {
        assert_refused(format!("{HEADER}{body}"), "", message);
    }
}

#[test]
fn lines_are_counted_through_a_long_file() {
    let file = format!("{HEADER}{}#4\n", "#5\n1c\n".repeat(50_000));
    assert_refused(file, "", "line 100006: time runs backwards");
}

#[test]
fn a_file_that_stops_midway_is_cut_short() {
    for body in ["#100 1c #1", "#", "#0 1", "#0 b10", "$dumpvars 1c", "$comment a"] {
        assert_refused(format!("{HEADER}{body}"), "", "line 6: the file is cut short");
    }
    for length in 10..HEADER.len() - 1 {
        assert_refused(&HEADER[..length], "", "the file is cut short");
    }
}

#[test]
fn a_fault_in_the_header_is_given_with_its_line() {
    assert_refused(
        HEADER.replace("$timescale 1ns $end", ""),
        "",
        "line 5: the header has no timescale",
    );
    assert_refused(HEADER.replace("1ns", "1 week"), "", "line 1: `1 week` is not a timescale");
    assert_refused(HEADER.replace("1ns", "0 ns"), "", "line 1: `0 ns` is not a timescale");
    assert_refused(HEADER.replace("1 w WR", "1 w"), "", "line 3: a `$var` needs");
    assert_refused(
        HEADER.replace("$enddefinitions $end", "#0"),
        "",
        "line 5: `#0` is not a declaration",
    );
}

#[test]
fn a_line_and_the_nesting_may_reach_their_limits_but_not_pass_them() {
    let line = |length| format!("{HEADER}#0 1c\n{}\n#1 0c\n", " ".repeat(length));
    assert_eq!(samples(line(1 << 20)).len(), 2);
    assert_refused(line((1 << 20) + 1), "", "line 7: over the limit of 1048576 bytes in a line");

    let nested = |depth| "$scope module m $end\n".repeat(depth) + HEADER;
    assert_eq!(samples(nested(64)).len(), 1);
    assert_refused(nested(65), "", "line 65: over the limit of 64 nested scopes");
}

#[test]
fn a_header_cannot_fill_the_memory() {
    let with = |name: &str, count| format!("$var wire 1 ! {name} $end\n").repeat(count) + HEADER;
    assert_refused(with(&"n".repeat(1025), 1), "", "over the limit of 1024 bytes in a name");
    // A scope's whole path is kept, so a short file can reach the limit on names.
    let outer = format!("$scope module {} $end\n", "n".repeat(1000));
    let scopes = |count| "$scope module m $end $upscope $end\n".repeat(count) + HEADER;
    assert_refused(outer + &scopes(134_000), "", "over the limit of 134217728 bytes of names");
    if crate::short_or_full(false, true) {
        assert_refused(with("n", 5_000_001), "", "line 5000001: over the limit of 5000000 signals");
        assert_refused(scopes(1_000_001), "", "line 1000001: over the limit of 1000000 scopes");
    }
}

#[test]
fn the_pins_are_found_in_a_design_of_more_than_100_000_bits() {
    let registers = (0..4000).map(|at| format!("$var reg 32 id{at} r{at} [31:0] $end\n"));
    let file = registers.collect::<String>() + HEADER + "#0 1c 1w 1d b10 id3999 #1 0c b0 id3999";
    assert_eq!(trace(&samples(&file)), "0:1111 1000:0111");
    for bit in ["r3999[1]", "@127970"] {
        let samples = read(&file, &choose(&format!("data={bit}"))).unwrap();
        assert_eq!(trace(&samples), "0:1111 1000:0110");
    }
}

#[test]
fn a_writer_that_always_goes_on_after_the_line_of_a_time_still_gives_whole_moments() {
    assert_eq!(changes("#0 1c\n1w\n1d\n#1 0c\n0d\n#2 0w\n1d\n"), "0:1111 1000:0110 2000:0011");
    assert_eq!(changes("#0 1c\n#0 1w\n#0 1d\n#1 0c\n#1 0d\n"), "0:1111 1000:0110");
}
