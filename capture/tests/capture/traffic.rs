use crate::wave::{CS, DATA, RD, READ, SYS_EN, WR, WRITE, Wave};
use crate::{assert_refused, choose, open, read, samples};

const FOUND: &str = "CS = D0, WR = D1, RD = D2, DATA = D3 (from the traffic)";

fn pins(wave: &Wave) -> String {
    open(&wave.unnamed().vcd(), "").pins().to_string()
}

#[test]
fn one_transaction_is_enough_and_an_idle_rd_is_left_out() {
    let mut wave = Wave::idle();
    wave.transaction(SYS_EN);
    assert_eq!(pins(&wave), "CS = D0, WR = D1, DATA = D3 (from the traffic); no RD");
}

#[test]
fn a_read_modify_write_shows_rd() {
    let mut wave = Wave::idle();
    wave.transaction("101 000000 rrrr 1010 rrrr 0101");
    assert_eq!(pins(&wave), FOUND);
}

#[test]
fn rd_is_found_however_late_the_first_read_comes() {
    let mut wave = Wave::idle();
    (0..600).for_each(|_| wave.transaction(WRITE));
    wave.transaction(READ);
    assert_eq!(pins(&wave), FOUND);
}

#[test]
fn clocks_and_an_enable_line_are_not_taken_for_pins() {
    let mut wave = Wave::busy();
    for half_period in [1, 2, 5, 7, 31] {
        wave.add("clock", |at, _| at / half_period % 2 == 0);
    }
    wave.add("enable", |at, _| at == 0);
    assert_eq!(pins(&wave), FOUND);
}

#[test]
fn a_counter_that_spells_an_id_every_time_is_no_bus() {
    let mut wave = Wave::busy();
    wave.rows = wave.rows.iter().flat_map(|&row| [row; 8]).collect();
    for bit in 0..7 {
        wave.add("counter", |at, _| (at + 2) >> bit & 1 == 1);
    }
    assert_eq!(pins(&wave), FOUND);
}

#[test]
fn a_capture_may_begin_and_end_within_a_transaction() {
    let mut wave = Wave::busy();
    wave.rows = wave.rows[9..wave.rows.len() - 50].to_vec();
    assert_eq!(pins(&wave), FOUND);
}

#[test]
fn a_pin_that_was_recorded_twice_is_one_pin() {
    let mut wave = Wave::busy();
    [CS, WR, RD, DATA].into_iter().for_each(|pin| wave.add("copy", |_, row| row & pin != 0));
    assert_eq!(pins(&wave), FOUND);
}

#[test]
fn data_lines_that_part_only_late_are_ambiguous() {
    let mut wave = Wave::idle();
    (0..300).for_each(|_| wave.transaction(WRITE));
    let late = wave.rows.len() - 10;
    wave.add("other", |at, row| (row & DATA != 0) != (at > late));
    assert_refused(
        wave.unnamed().vcd(),
        "",
        "fits both cs=D0,wr=D1,data=D3 and cs=D0,wr=D1,data=D4",
    );
}

#[test]
fn two_chips_on_one_bus_are_ambiguous_until_one_is_chosen() {
    let mut wave = Wave::busy();
    wave.add("other", |_, _| true);
    wave.transaction_on(16, SYS_EN);
    let file = wave.unnamed().vcd();
    assert_refused(&file, "", "fits both cs=D0,wr=D1,data=D3 and cs=D4,wr=D1,data=D3");
    assert_refused(&file, "", "choose the pins among: D0, D1, D2, D3, D4");
    assert_eq!(read(&file, &choose("cs=D0")).unwrap(), wave.samples());
}

#[test]
fn an_idle_bus_or_another_protocol_shows_no_pins() {
    let mut wave = Wave::idle();
    assert_refused(wave.unnamed().vcd(), "", "nor any HT162x traffic show CS, WR, DATA");
    ["00000011 00010000", "10011111 00000000", "00000101 00000000"]
        .iter()
        .for_each(|spi| wave.transaction(spi));
    assert_refused(wave.unnamed().vcd(), "cs=D0", "nor any HT162x traffic show WR, DATA");
}

#[test]
fn the_traffic_of_at_most_64_channels_is_searched() {
    let wave = Wave::busy();
    let with_idle = |count| {
        let idle = (0..count).map(|at| format!("$var wire 1 n{at} idle{at} $end\n"));
        idle.collect::<String>() + &wave.unnamed().vcd()
    };
    assert_eq!(samples(with_idle(60)), wave.samples());
    assert_refused(with_idle(61), "", "over 64 channels could fit");
    assert_refused(with_idle(61), "", "D2, and 1 more");
}

#[test]
fn two_known_ids_in_three_whole_transactions_may_be_chance_if_one_has_bits_to_spare() {
    let found = "CS = D0, WR = D1, DATA = D3 (from the traffic); no RD";
    let three = |second: &str| {
        let mut wave = Wave::idle();
        [SYS_EN, second, "111 000000 0000"].into_iter().for_each(|bits| wave.transaction(bits));
        wave
    };
    for whole in [SYS_EN, WRITE, "110 000000"] {
        assert_eq!(pins(&three(whole)), found);
        let mut wave = three(&format!("{whole} 0"));
        assert_refused(wave.unnamed().vcd(), "", "nor any HT162x traffic show CS, WR, DATA");
        wave.rows.truncate(wave.rows.len() - 20);
        assert_eq!(pins(&wave), found);
    }
}

#[test]
fn another_protocol_under_the_names_of_spi_is_read_only_when_it_is_chosen() {
    let (mut wave, spi) = (Wave::idle(), ["SSEL", "SCK", "MISO", "MOSI"]);
    (0..5).for_each(|_| wave.transaction("00000011 00010000"));
    assert_refused(wave.named(&spi).vcd(), "", "cs=SSEL,wr=SCK,data=MOSI carry no HT162x traffic");
    assert_eq!(read(wave.named(&spi).vcd(), &choose("cs=SSEL")).unwrap(), wave.samples());
    assert_eq!(samples(wave.named(&["CS", "SCK", "MISO", "MOSI"]).vcd()), wave.samples());
    [SYS_EN, WRITE].into_iter().for_each(|bits| wave.transaction(bits));
    assert_eq!(samples(wave.named(&spi).vcd()), wave.samples());
}

#[test]
fn every_other_chip_on_the_bus_is_named_unless_the_user_chose_one() {
    let mut wave = Wave::busy();
    (0..3).for_each(|_| wave.add("", |_, _| true));
    wave.transaction_on(16, SYS_EN);
    wave.transaction_on(32, WRITE);
    (0..3).for_each(|_| wave.transaction_on(64, "00000011 00010000"));
    wave.add("", |_, row| row & CS != 0);
    let file = wave.named(&["CSB", "WR", "RD", "DATA", "CSA", "lcd_cs2", "flash", "copy"]).vcd();
    let capture = open(&file, "");
    assert_eq!(capture.other_chip_selects(), ["CSA", "lcd_cs2"]);
    let remark = "3 chips share WR and DATA: the one on CSB is read, and not CSA, lcd_cs2";
    assert_eq!(capture.remarks(), [remark]);
    assert!(open(&file, "cs=CSA").other_chip_selects().is_empty());

    let idle = (0..99).map(|at| format!("$var wire 1 n{at} idle{at} $end\n"));
    let large_design = idle.collect::<String>() + &file;
    assert_eq!(open(&large_design, "").other_chip_selects(), ["CSA", "lcd_cs2"]);
}

#[test]
fn a_burst_on_another_channel_in_the_middle_of_a_write_is_not_rd() {
    let mut wave = Wave::idle();
    wave.transaction("101 000000 rrrrrrrr 1010");
    wave.transaction(WRITE);
    assert_eq!(pins(&wave), "CS = D0, WR = D1, DATA = D3 (from the traffic); no RD");
}
