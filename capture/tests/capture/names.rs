use ht162x_capture::{Capture, PinChoices, Selection};
use serde_json::json;

use crate::wave::{DATA, Wave};
use crate::{assert_refused, choose, open, read, samples, trace};

/// The pins of an idle bus, where only names can help.
fn pins(names: &[&str], choices: &str) -> String {
    let mut wave = Wave::idle();
    (4..names.len()).for_each(|_| wave.add("", |_, _| true));
    open(&wave.named(names).vcd(), choices).pins().to_string()
}

#[test]
fn the_usual_names_are_known_in_any_case_and_with_any_active_low_mark() {
    for names in [
        ["cs", "Wr", "RD", "data"],
        ["/CS", "!WR", "~RD", "DAT"],
        ["nCS", "WRn", "RD#", "DIO"],
        ["cs_n", "wrb", "~{RD}", "Data"],
        ["C\u{305}S\u{305}", "n_wr", "rd_l", "DA"],
        ["o_lcd_cs_n", "lcd_wr_n_o", "lcd_rd", "io_lcd_data"],
        ["D0 (CS)", "D1 (WR)", "D2 (RD)", "D3 (DATA)"],
        ["NSS", "SCK", "Read", "MOSI"],
    ] {
        let [cs, wr, rd, data] = names;
        assert_eq!(
            pins(&names, ""),
            format!("CS = {cs}, WR = {wr}, RD = {rd}, DATA = {data} (by name)")
        );
    }
}

#[test]
fn the_bus_is_told_from_the_rest_of_a_design() {
    let names = [
        "t.clk",
        "t.data",
        "t.fifo_rd",
        "t.lcd_cs",
        "t.lcd_wr",
        "t.lcd_data",
        "t.lcd_data_oe",
        "t.u.cs",
        "t.u.wr",
        "t.u.data",
        "t.u.rd",
    ];
    assert_eq!(
        pins(&names, ""),
        "CS = t.lcd_cs, WR = t.lcd_wr, DATA = t.lcd_data (by name); no RD"
    );
    assert_eq!(
        pins(&names, "cs=u.cs"),
        "CS = t.u.cs (from --pins); WR = t.u.wr, RD = t.u.rd, DATA = t.u.data (by name)"
    );
    assert_eq!(
        pins(&["t.a", "t.b", "t.c", "t.fifo.rd"], "cs=a,wr=b,data=c"),
        "CS = t.a, WR = t.b, DATA = t.c (from --pins); no RD"
    );
}

#[test]
fn the_users_choices_beat_the_names() {
    assert_eq!(
        pins(&["CS", "WR", "RD", "DATA", "Channel 4"], "CS = channel 4, rd=none"),
        "CS = Channel 4 (from --pins); WR = WR, DATA = DATA (by name); no RD"
    );
}

#[test]
fn the_pins_serialise_with_how_each_was_found() {
    let file = Wave::busy().named(&["CS", "a", "b", "c"]).vcd();
    let expected = json!({
        "cs": {"channel": "CS", "found": "by_name"},
        "wr": {"channel": "a", "found": "by_user"},
        "rd": {"channel": "b", "found": "from_traffic"},
        "data": {"channel": "c", "found": "from_traffic"},
    });
    assert_eq!(serde_json::to_value(open(&file, "wr=a").pins()).unwrap(), expected);
}

#[test]
fn channels_with_one_name_are_chosen_by_position() {
    let wave = Wave::busy();
    let file = wave.named(&["x", "x", "y", "z"]).vcd();
    assert_refused(&file, "cs=x", "2 channels are called `x`");
    assert_refused(&file, "cs=x", "among: x (@1), x (@2)");
    assert_eq!(read(&file, &choose("cs=@1,wr=@2")).unwrap(), wave.samples());
}

#[test]
fn a_wrong_choice_says_what_is_wrong() {
    let file = Wave::idle().vcd();
    assert_refused(&file, "cs=D9", "no channel is called `D9`; choose one of: CS, WR, RD, DATA");
    assert_refused(&file, "cs=WR,wr=WR", "`WR` is chosen for two pins");
    for (text, message) in [
        ("cs", "`cs` is not PIN=CHANNEL"),
        ("cs=", "`cs=` is not PIN=CHANNEL"),
        ("irq=D1", "`irq=D1` is for none of the four pins"),
        ("cs=a,CS=b", "`CS=b` is the second choice"),
    ] {
        assert!(text.parse::<PinChoices>().unwrap_err().to_string().starts_with(message), "{text}");
    }
}

#[test]
fn names_cannot_act_on_a_terminal() {
    let wave = Wave::idle().named(&["\x1b[2J\u{9b}\u{202e} CS", "WR", "RD", "DATA"]);
    for file in wave.in_every_format() {
        let text = open(&file, "").pins().to_string()
            + &read(&file, &choose("cs=a")).unwrap_err().to_string();
        assert!(
            text.contains(r"[2J\u{9b}\u{202e} CS") && !text.contains(char::is_control),
            "{text:?}"
        );
    }
}

const LANES: &str = "$timescale 1 ps $end
    $scope module link $end $var wire 1 r RX $end $upscope $end
    $scope module lane0 $end $var wire 1 c CS $end $var wire 1 w WR $end $var wire 1 d DATA $end $upscope $end
    $scope module lane1 $end $var wire 1 c CS $end $var wire 1 w WR $end $var wire 1 e DATA $end $upscope $end
    $enddefinitions $end #0 1c 1w 1d 0e 1r #1 0c #2 0d #3 1e #4 0r";

#[test]
fn the_first_lane_is_read_unless_another_is_chosen() {
    assert_eq!(trace(&samples(LANES)), "0:1111 1:0111 2:0110");
    let by_lane_and_name = Selection::new("data=DATA".parse().ok(), Some(1));
    for selection in [Selection::new(None, Some(1)), choose("cs=lane1.CS"), by_lane_and_name] {
        assert_eq!(trace(&read(LANES, &selection).unwrap()), "0:1110 1:0110 3:0111");
    }
}

#[test]
fn a_lane_that_is_not_there_is_refused_with_how_many_are() {
    let refusal = |file: &str, lane| {
        let capture = Capture::from_reader(file.as_bytes(), &Selection::new(None, Some(lane)));
        capture.err().map(|error| error.to_string())
    };
    assert!(refusal(LANES, 2).unwrap().starts_with("there is no lane 2: the capture has 2"));
    assert!(
        refusal(&Wave::idle().vcd(), 1)
            .unwrap()
            .starts_with("there is no lane 1: the capture has 1")
    );
    assert_eq!(refusal(&Wave::idle().vcd(), 0), None);
}

#[test]
fn the_traffic_decides_between_equally_good_names() {
    let mut wave = Wave::busy();
    wave.add("", |_, row| row & DATA == 0);
    assert_eq!(samples(wave.named(&["CS", "WR", "RD", "DIO", "DAT"]).vcd()), wave.samples());
}

#[test]
fn a_vector_called_data_is_preferred_to_another_signal_that_happens_to_fit() {
    let mut file = String::from(
        "$timescale 1 us $end $var wire 1 c lcd_cs_n $end $var wire 1 w lcd_wr_n $end \
         $var wire 2 d lcd_data [1:0] $end $var wire 1 y cyc $end $enddefinitions $end\n",
    );
    // Only `cyc` has a known ID in every transaction.
    let mut changes = vec!["1c 1w b11 d 1y".to_owned()];
    for id in ["101", "101", "101", "000"] {
        changes.push("0c".into());
        for (data, cyc) in format!("{id}0000001111").chars().zip("1010000000000".chars()) {
            changes.extend([format!("0w b1{data} d {cyc}y"), "1w".into()]);
        }
        changes.push("1c".into());
    }
    file.extend((0..).zip(changes).map(|(step, change)| format!("#{} {change}\n", 5 * step)));
    assert_eq!(open(&file, "").pins().data.channel, "lcd_data[0]");
}
