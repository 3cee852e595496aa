//! Streams and reads against the datasheets' limits, in simulated time.

use ht162x_host::Lcd;
use ht162x_spec::{Chip, Part, Supply};

use crate::rig::*;

/// Streams frames in which every nibble changes, and holds them to 98% of `limit_ns` a frame.
fn assert_streams(chip: Chip, lanes: usize, latency_ms: u64, frames: usize, limit_ns: u64) {
    let bench = bench(&cu(lanes), chip, conditions(|c| c.latency = ms(latency_ms)));
    let mut lcd = Lcd::connect(bench, chip).unwrap();
    let sent: Vec<_> = (0..frames).map(|number| busy_frame(chip, lanes, number)).collect();
    sent.iter().for_each(|frame| lcd.queue(frame).unwrap());
    lcd.flush().unwrap();
    assert_eq!(lcd.report().unwrap().overflows, 0);

    let bench = lcd.transport_mut();
    for lane in 0..lanes {
        let expected: Vec<_> = sent.iter().map(|frame| frame[lane]).collect();
        assert_eq!(history(bench, lane, chip.family()), expected, "{chip}, lane {lane}");
    }
    let writes = &transactions(bench, 0)[1..];
    let took_ns = 10 * (writes[frames - 1].start - writes[0].start);
    let share = (limit_ns * (frames as u64 - 1)) as f64 / took_ns as f64;
    assert!((0.98..=1.0).contains(&share), "{chip} x {lanes} reaches {share}");
    assert_legal(bench, chip);
}

#[test]
fn every_part_and_supply_streams_at_98_percent_of_its_limit() {
    for chip in Chip::all() {
        let limit_ns = match (chip.part, chip.supply) {
            (Part::Htc1621 | Part::Tm1621, Supply::V3) => 137 * 3333 + 4000 - 1667,
            (Part::Htc1621 | Part::Tm1621, Supply::V5) => 137 * 2000 + 4000 - 1000,
            (Part::Ht1622 | Part::Ht1622b | Part::Msht1622, Supply::V3) => 265 * 6680,
            (Part::Ht1622 | Part::Ht1622b | Part::Msht1622, Supply::V5) => 265 * 3340,
            (_, Supply::V3) => 137 * 6680,
            (_, Supply::V5) => 137 * 3340,
        };
        assert_streams(chip, 1, 0, 16, limit_ns);
    }
}

#[test]
fn the_window_covers_the_bridges_delay_for_the_shortest_frames() {
    assert_streams(Chip::new(Part::Tm1621, Supply::V5), 1, 16, 300, 137 * 2000 + 3000);
}

#[test]
fn sixteen_ht1621s_at_3_v_stream_at_98_percent() {
    [0, 16].into_iter().for_each(|delay| assert_streams(HT1621, 16, delay, 80, 137 * 6680));
}

#[test]
fn sixteen_ht1622s_at_3_v_stream_at_98_percent() {
    [0, 16].into_iter().for_each(|delay| assert_streams(HT1622, 16, delay, 48, 265 * 6680));
}

#[test]
fn eight_ht1621s_at_5_v_stream_at_98_percent() {
    let chip = Chip::new(Part::Ht1621, Supply::V5);
    [0, 16].into_iter().for_each(|delay| assert_streams(chip, 8, delay, 160, 137 * 3340));
}

#[test]
fn sixteen_lanes_are_read_at_98_percent_of_the_rd_rate() {
    let parts = [(Part::Ht1622, [13_340, 6680]), (Part::Tm1621, [3333, 2000])];
    for (part, periods_ns) in parts {
        for (supply, period_ns) in Supply::ALL.into_iter().zip(periods_ns) {
            let chip = Chip::new(part, supply);
            let (mut lcd, frame) = (connect(16, chip), busy_frame(chip, 16, 9));
            lcd.show(&frame).unwrap();
            assert_eq!(lcd.read().unwrap(), frame);
            let trace = lcd.transport_mut().trace().windows(2);
            let rises = trace.filter(|pair| pair[1].outputs.rd_n && !pair[0].outputs.rd_n);
            let cycles: Vec<u64> = rises.map(|pair| pair[1].cycle).collect();
            assert_eq!(cycles.len(), 4 * usize::from(chip.family().nibbles()));
            let share = (period_ns * (cycles.len() - 1)) as f64
                / (10 * (cycles.last().unwrap() - cycles[0])) as f64;
            assert!((0.98..=1.0).contains(&share), "{chip} reaches {share}");
        }
    }
}
