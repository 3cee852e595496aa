//! Streams and reads against the datasheets' limits, in simulated time.

use ht162x_firmware::{Board, Design};
use ht162x_host::stream::{Pace, Step, Stream};
use ht162x_host::{Lcd, Settings, Transport};
use ht162x_sim::Bench;
use ht162x_spec::{Chip, Part, Ram, Supply};
use proptest::prelude::*;

use super::{live, rig::*};

const TM1621: Chip = Chip::new(Part::Tm1621, Supply::V5);

/// Streams frames in which every nibble changes, and holds them to 98% of `limit_ns` a frame.
fn assert_streams(chip: Chip, lanes: usize, latency_ms: u64, frames: usize, limit_ns: u64) {
    // Only a stream that outlasts the bridge's delay shows that the delay costs nothing.
    let outlasting = (latency_ms * 1_200_000 / limit_ns) as usize;
    let frames = crate::short_or_full(outlasting.clamp(6, frames), frames);
    let bench = bench(&cu(lanes), chip, conditions(|c| c.latency = ms(latency_ms)));
    let mut lcd = Lcd::negotiate(bench, chip).unwrap();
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
    // Reading the VCD back for each of many lanes is slow.
    if lanes == 1 || crate::short_or_full(latency_ms == 0, true) {
        assert_legal(bench, chip);
    }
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
    assert_streams(TM1621, 1, 16, 300, 137 * 2000 + 3000);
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
fn sixteen_ht1621s_at_5_v_stream_at_98_percent() {
    let chip = Chip::new(Part::Ht1621, Supply::V5);
    [0, 16].into_iter().for_each(|delay| assert_streams(chip, 16, delay, 90, 137 * 3340));
}

#[test]
fn sixteen_tm1621s_at_5_v_stream_at_98_percent_although_the_delay_outlasts_the_buffer() {
    [0, 16].into_iter().for_each(|delay| assert_streams(TM1621, 16, delay, 140, 137 * 2000 + 3000));
}

fn behind_a_bridge(design: &Design, settings: impl Into<Settings>, latency_ms: u64) -> Lcd<Bench> {
    let settings = settings.into();
    let bench = Bench::with(design, settings.chip, conditions(|c| c.latency = ms(latency_ms)));
    Lcd::negotiate(bench, settings).unwrap()
}

fn play(lcd: &mut Lcd<Bench>, frames: Vec<Vec<Ram>>, verify: bool) -> f64 {
    let mut pace = Pace::default();
    pace.verify = verify;
    let mut stream = Stream::new(lcd, frames.into_iter().map(Ok::<_, ()>), pace);
    while let step @ (Step::Going | Step::Differs(_)) = stream.step(lcd).unwrap() {
        assert!(matches!(step, Step::Going), "{step:?}");
    }
    assert_eq!(stream.summary(lcd).unverified, 0);
    stream.summary(lcd).rate
}

#[test]
fn verified_frames_behind_the_bridge_reach_95_percent_of_the_limit_for_a_write_and_a_read() {
    let standard_ns = 137 * 6680 + 9 * 6680 + 128 * 13_340;
    let fast_ns = 2 * (137 * 2000 + 3000);
    for (chip, limit_ns) in [(HT1621, standard_ns), (TM1621, fast_ns)] {
        for lanes in [1, 16] {
            let frames = (0..80).map(|number| busy_frame(chip, lanes, number)).collect();
            let rate = play(&mut behind_a_bridge(&cu(lanes), chip, 16), frames, true);
            let share = rate * f64::from(limit_ns) / 1e9;
            assert!((0.95..=1.0).contains(&share), "{chip} x {lanes} reaches {share}");
        }
    }
}

#[test]
fn with_its_pll_an_icebreaker_streams_four_lanes_at_97_percent_of_the_limit() {
    let design = Design::new(Board::named("icebreaker").unwrap(), 4).unwrap().with_pll().unwrap();
    for (supply, period_ns) in [(Supply::V3, 6680), (Supply::V5, 3340)] {
        let chip = Chip::new(Part::Ht1621, supply);
        let mut lcd = behind_a_bridge(&design, chip, 16);
        lcd.transport_mut().start_checking(chip);
        lcd.transport_mut().trace();
        let frames = (0..100).map(|number| busy_frame(chip, 4, number)).collect();
        play(&mut lcd, frames, false);
        lcd.flush().unwrap();
        let writes = &transactions(lcd.transport_mut(), 0)[1..];
        let seconds = (writes[99].start - writes[0].start) as f64 / 41.25e6;
        let share = 99.0 * f64::from(137 * period_ns) / 1e9 / seconds;
        assert!((0.97..=1.0).contains(&share), "{chip} reaches {share}");
        assert!(lcd.transport().broken_rules().all(<[_]>::is_empty));
    }
}

#[test]
fn the_newest_value_is_on_the_glass_about_a_frame_time_after_it_was_taken() {
    for latency_ms in [0, 16, 40] {
        let frames = live::journeys(&mut behind_a_bridge(&cu(1), HT1621, latency_ms), 80);
        let oldest = frames.iter().map(|&(measured, shown)| shown - measured).max().unwrap();
        assert!(oldest < HT1621.frame_time().mul_f64(1.1), "{oldest:?}");
        assert!(frames[79].1 - frames[0].1 < HT1621.frame_time() * 81, "the bus is kept busy");
    }
}

#[test]
fn a_small_buffer_and_the_refresh_cause_no_overflow_at_any_delay() {
    let icebreaker = Design::new(Board::named("icebreaker").unwrap(), 2).unwrap();
    // Its buffer is the smallest, and it has the refresh only at a fixed rate.
    let icestick = Design::new(Board::named("icestick").unwrap(), 1).unwrap();
    let mut settings = Settings::from(Chip::new(Part::Ht1622, Supply::V5));
    settings.refresh = true;
    for design in [icebreaker, icestick.at_baud(1_000_000).unwrap()] {
        for latency_ms in [0, 16, 40] {
            let mut lcd = behind_a_bridge(&design, settings, latency_ms);
            // The short run starts late, so that it too streams through a refresh.
            let (start_ms, count) = crate::short_or_full((450, 100), (0, 700));
            lcd.show(&[]).unwrap();
            let wait = ms(start_ms).saturating_sub(lcd.transport().now());
            lcd.transport_mut().run_for(wait);
            let frames = (0..count).map(|n| busy_frame(settings.chip, design.lanes(), n));
            play(&mut lcd, frames.collect(), false);
            assert_eq!(lcd.report().unwrap().overflows, 0);
        }
    }
}

proptest! {
    #![proptest_config(seeded(24))]

    /// With `newest`, the forecast alone sets the pace. Were it early, work would pile up in the
    /// board, and a long stream would overflow its buffer.
    #[test]
    fn the_hosts_forecast_of_the_bus_is_never_early(
        board in prop::sample::select(Board::all().to_vec()),
        lanes in prop_oneof![Just(16), 1..=16_usize],
        part in prop::sample::select(vec![Part::Tm1621, Part::Ht1621, Part::Ht1622]),
        verify: bool,
        changing in prop_oneof![Just(u64::MAX), any::<u64>(), Just(0x1111_1111_f111_1111), Just(1 << 31)],
    ) {
        let lanes = lanes.min(board.max_lanes());
        let chip = Chip::new(part, Supply::V5);
        let mut lcd = behind_a_bridge(&Design::new(board, lanes).unwrap(), chip, 0);
        let frame = |number: usize| {
            let nibble = |at: u8| (1 + number % 15) as u8 * (changing >> at & 1) as u8;
            vec![Ram::from_fn(chip.family(), nibble); lanes]
        };
        let [early, late] = [2, 40].map(|count| {
            lcd.show(&[]).unwrap();
            let last = live::follow(&mut lcd, count, verify, frame)[count - 1];
            lcd.transport().now() - last
        });
        let heartbeat = ms(1000) * 10 * 64 / lcd.transport().baud();
        prop_assert!(late <= early + heartbeat, "{late:?} after {early:?}");
    }
}

#[test]
fn sixteen_lanes_are_read_at_98_percent_of_the_rd_rate() {
    let parts = [(Part::Ht1622, [13_340, 6680]), (Part::Tm1621, [3333, 2000])];
    for (part, periods_ns) in parts {
        for (supply, period_ns) in Supply::ALL.into_iter().zip(periods_ns) {
            let chip = Chip::new(part, supply);
            let mut lcd = connect(16, chip);
            let frame = busy_frame(chip, 16, 9);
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
