//! Oscilloscopes' exports, in volts.

use std::fmt::Write;

use ht162x_capture::{Level, Selection, Time};
use proptest::prelude::*;

use crate::wave::{PERIOD_NS, Wave};
use crate::{assert_refused, open, read, samples, trace};

impl Wave {
    /// A row for each sample: its number or its seconds, and each channel's volts.
    fn table(&self, top: &str, time: fn(usize, f64) -> String, volts: fn(f64) -> String) -> String {
        let mut file = top.to_owned();
        for (at, row) in self.rows.iter().enumerate() {
            file += &time(at, (at * PERIOD_NS) as f64 / 1e9 - 1e-5);
            for (_, bit) in &self.channels {
                write!(file, ",{}", volts(if row & bit == 0 { 0.04 } else { 3.28 })).unwrap();
            }
            file += "\r\n";
        }
        file
    }

    pub fn rigol(&self) -> String {
        let names = String::from_iter((1..=self.channels.len()).map(|at| format!("CH{at},")));
        let units = "Volt,".repeat(self.channels.len());
        let top = format!("X,{names}Start,Increment,\nSequence,{units}-1.0e-05,2.5e-07\n");
        self.table(&top, |at, _| (at + 22).to_string(), |volts| format!("{volts:e}"))
    }
}

#[test]
fn every_makers_layout_gives_the_bus_its_rate_and_its_levels() {
    let wave = Wave::busy();
    let seconds = |_: usize, seconds: f64| format!("{seconds:+.7E}");
    let volts = |volts: f64| format!("{volts:.2}");
    let tektronix = "Model,MSO3014\n\nHorizontal Units,s,\nSample Interval,2.5e-07,\n\
                     Probe Attenuation,1,1\nVertical Units,V,V\n,,\nLabel,CS,,,\nTIME,CH1,CH2,CH3,CH4\n";
    let siglent = "Record Length,Analog:140000\nSample Interval,CH1:0.00000025\nHorizontal Units,us,,,\n\
                   Serial Number,0,,,\nSource,CH1,CH2,CH3,CH4\nSecond,Volt,Volt,Volt,Volt\n";
    let pico = "Time,Channel A,Channel B,Channel C,Channel D\n(us),(mV),(mV),(mV),(mV)\n\n";
    let pico =
        wave.table(pico, |_, it| format!("{:.5}", it * 1e6), |it| format!("{:.1}", it * 1e3));
    for (file, cs) in [
        (wave.rigol(), "CH1"),
        (wave.table("X,CH1,CH2,CH3,CH4,\nSecond,Volt,Volt,Volt,Volt,\n", seconds, volts), "CH1"),
        (wave.table("X,CH 1 (V),CH 2 (V),CH 3 (V),CH 4 (V)\n", seconds, volts), "CH 1"),
        (wave.table("x-axis,1,2,3,4\nsecond,Volt,Volt,Volt,Volt\n", seconds, volts), "1"),
        (wave.table(siglent, seconds, volts), "CH1"),
        (wave.table(tektronix, |_, seconds| format!("{seconds:.4e}"), volts), "CS"),
        (pico.replace(',', ";").replace('.', ","), "Channel A"),
        (pico, "Channel A"),
        (wave.table("Time [s],CS,WR,RD,DATA\n", seconds, volts), "CS"),
    ] {
        assert_eq!(samples(&file), wave.samples(), "{file}");
        let capture = open(&file, "");
        assert_eq!(capture.format().to_string(), "oscilloscope CSV");
        assert_eq!(
            (&*capture.pins().cs.channel, capture.sample_period().unwrap().ps()),
            (cs, 250_000)
        );
        let highs: Vec<_> =
            capture.high_levels().iter().map(|it| (it.pin, it.millivolts)).collect();
        assert_eq!(highs, ["CS", "WR", "DATA", "RD"].map(|pin| (pin, 3280)));
        let remark = "CS swings from 0.04 V to 3.28 V; thresholds 1.98 V rising, 1.34 V falling";
        assert_eq!(capture.remarks()[0], remark);
    }
}

/// A table whose rows are made by `row` from each sample's number and its voltages.
fn laid_out(top: &str, row: impl Fn(usize, [&str; 4]) -> String) -> String {
    let wave = Wave::busy();
    let volts =
        |levels: u64| [1, 2, 4, 8].map(|pin| if levels & pin == 0 { "0.04" } else { "3.28" });
    let rows = wave.rows.iter().enumerate().map(|(at, &levels)| row(at, volts(levels)) + "\n");
    format!("{top}\n{}", String::from_iter(rows))
}

fn seconds_first(at: usize, volts: [&str; 4]) -> String {
    format!("{:.4e},{}", at as f64 * 2.5e-7, volts.join(","))
}

fn microseconds_first(at: usize, volts: [&str; 4]) -> String {
    format!("{},{}", at as f64 / 4.0, volts.join(","))
}

fn number_first(at: usize, volts: [&str; 4]) -> String {
    format!("{},{}", at + 1, volts.join(","))
}

fn only_volts(_: usize, volts: [&str; 4]) -> String {
    volts.join(",")
}

#[test]
fn the_time_base_is_found_from_whatever_the_file_says() {
    type RowWriter = fn(usize, [&str; 4]) -> String;
    let time_for_each: RowWriter =
        |at, volts| volts.map(|it| format!("{}e-8,{it}", at * 25)).join(",");
    let beside_settings: RowWriter = |at, volts| {
        let settings = if at == 0 { "Record Length,500,Points" } else { ",," };
        volts.map(|it| format!("{settings},{}e-8,{it},", at * 25)).join(",")
    };
    let layouts: [(&str, RowWriter, &str); 27] = [
        // A unit, in a row of its own or in the heading.
        (",CH1,CH2,CH3,CH4\nSecond,Volt,Volt,Volt,Volt", seconds_first, "CH1"),
        (
            "Temps,Voie A,Voie B,Voie C,Voie D\n(\u{b5}s),(V),(V),(V),(V)\n",
            microseconds_first,
            "Voie A",
        ),
        (
            "T,A,B,C,D\n(\u{43c}\u{43a}\u{441}),(\u{412}),(\u{412}),(\u{412}),(\u{412})",
            microseconds_first,
            "A",
        ),
        ("in s,C1 in V,C2 in V,C3 in V,C4 in V", seconds_first, "C1"),
        ("[s],CH1[V],CH2[V],CH3[V],CH4[V]", seconds_first, "CH1"),
        ("t/us,U1/V,U2/V,U3/V,U4/V", microseconds_first, "U1"),
        ("#Sample rate: 4e+06Hz\n\nTime (s),C 1 (V),C 2 (V),C 3 (V),C 4 (V)", seconds_first, "C 1"),
        // A column that rises steadily.
        ("Aika,K1,K2,K3,K4", seconds_first, "K1"),
        ("", seconds_first, "CH1"),
        ("Source,A,Source,B,Source,C,Source,D\nWaveform Data,,Waveform Data,,", time_for_each, "A"),
        ("", beside_settings, "CH1"),
        ("Index,Time (s),A,B,C,D", |at, volts| format!("{at},{}", seconds_first(at, volts)), "A"),
        // An interval or a rate among the settings.
        ("CH1V,CH2V,CH3V,CH4V,t0 =-2e-05, tInc = 2.5e-07,", only_volts, "CH1"),
        ("A,B,C,D,Start,Increment,\nVolt,Volt,Volt,Volt,-2e-05,2.5e-07", only_volts, "A"),
        ("Time interval :,0.25000uS\nindex,A,B,C,D", number_first, "A"),
        ("Sampling Period,250,ns\nA,B,C,D", only_volts, "A"),
        ("Points,XInc\n500,2.5e-7\nA,B,C,D", only_volts, "A"),
        ("Cadence,4.00MSa/s\nX,A,B,C,D", number_first, "A"),
        ("Sample Rate (MHz),4\nTime,A,B,C,D", number_first, "A"),
        ("Abtastrate: 4 MHz\nZeit,A,B,C,D", microseconds_first, "A"),
        ("dt=250ns\nA,B,C,D,Note", |at, volts| only_volts(at, volts) + ",fine", "A"),
        ("dt=250ns\nA,B,C,D,Trigger", |at, volts| only_volts(at, volts) + ",1", "A"),
        ("Time interval\t:,0.25uS\nindex,A,B,C,D", number_first, "A"),
        ("XInc:,2.5e-7\nXUnits:,Second,Second\nYInc:,0.04,0.04\nData:,", only_volts, "CH1"),
        (
            "Vertical Units,mV,mV,mV,mV\nSampling Rate,4 MSa/s\nA,B,C,D",
            |at, volts| only_volts(at, volts).replace("0.04", "40").replace("3.28", "3280"),
            "A",
        ),
        ("#Sample Interval: 250 ns", only_volts, "CH1"),
        (
            "TraceName,A,B,C,D\nHResolution,2.5E-07,2.5E-07\nTime,12:00,12:00,12:00,12:00",
            |at, volts| format!(",{}", only_volts(at, volts)),
            "A",
        ),
    ];
    for (top, row, cs) in layouts {
        let file = laid_out(top, row);
        let samples = read(&file, &Selection::default()).map_err(|error| error.to_string());
        assert!(samples == Ok(Wave::busy().samples()), "{top}: {:?}", samples.map(|it| it[1]));
        let capture = open(&file, "");
        assert_eq!(capture.pins().cs.channel, cs, "{top}");
        assert_eq!(capture.sample_period(), Some(Time::from_ns(250)), "{top}");
    }
}

#[test]
fn a_unit_that_had_to_be_assumed_is_remarked_on() {
    let file = laid_out("Aika,K1,K2,K3,K4", seconds_first);
    let remark = "column 1 has no unit of time, and is taken as seconds";
    assert_eq!(open(&file, "").remarks().last().unwrap(), remark);
}

#[test]
fn a_given_rate_is_needed_and_enough_where_the_file_has_no_time() {
    for file in [
        laid_out("CH1,CH2,CH3,CH4", only_volts),
        laid_out("", only_volts),
        laid_out("X,CH1,CH2,CH3,CH4\nSequence,Volt,Volt,Volt,Volt", number_first),
        laid_out("X,CH1,CH2,CH3,CH4", number_first),
        laid_out("Aika,K1,K2,K3,K4", microseconds_first),
    ] {
        assert_refused(&file, "", "no times and no sample rate");
        let given = Selection::default().with_sample_period(Time::from_ns(250));
        assert_eq!(read(&file, &given).unwrap(), Wave::busy().samples());
    }
}

proptest! {
    #![proptest_config(crate::properties::config(16))]

    #[test]
    fn slow_noisy_ringing_edges_after_a_long_rest_are_single_edges(
        high in 1.8..5.5_f64,
        speed in 0.15..1.4_f64,
        noise in proptest::collection::vec(-0.07..0.07_f64, 997),
    ) {
        let wave = Wave::busy();
        let rows = std::iter::repeat_n(15, 3000).chain(wave.rows.iter().flat_map(|&row| [row; 16]));
        let (mut file, mut now) = ("Time (us),CS (V),WR (V),RD (V),DATA (V)\n".to_owned(), [1.0; 4]);
        for (at, row) in rows.enumerate() {
            write!(file, "\n{at}").unwrap();
            for (pin, now) in now.iter_mut().enumerate() {
                // At a speed over 1 it overshoots. One spike is far over the level.
                *now += speed * ((row >> pin & 1) as f64 - *now);
                let share = if at == 50 { 4.0 } else { *now + noise[(at * 4 + pin) % 997] };
                write!(file, ",{:.3}", share * high).unwrap();
            }
        }
        let levels = |it: ht162x_capture::Sample| [it.cs, it.wr, it.rd, it.data];
        let found: Vec<[Level; 4]> = samples(&file).into_iter().map(levels).collect();
        prop_assert_eq!(found, Vec::from_iter(wave.samples().into_iter().map(levels)));
        for level in open(&file, "").high_levels() {
            prop_assert!((f64::from(level.millivolts) / 1e3 / high - 1.0).abs() < 0.04, "{level:?}");
        }
    }
}

const TOP: &str = "Time (us),CS (V),WR (V),DATA (V)\n";

#[test]
fn a_channel_that_never_swings_is_one_level_and_a_sample_may_be_blank_or_off_the_screen() {
    let rows = "0,5,4.9,0.02\n1,5,5.1,0\n2,\u{221e},5,-0.02\n3,5,5,\n4,0,4.9,0\n5,-inf,5,0\n6,0,5,0\n7,0,5,0\n";
    let file = format!("{TOP}{rows}");
    assert_eq!(trace(&samples(&file)), "0:1110 4000000:0110");
    let capture = open(&file, "");
    assert_eq!(
        capture.remarks()[1..],
        ["WR stays at 5.00 V, taken as high", "DATA stays at 0.00 V, taken as low"]
    );
    assert_eq!(capture.high_levels().len(), 2);
}

#[test]
fn the_times_may_be_in_any_column_and_a_first_voltage_may_be_blank() {
    let moved = "CS,WR,Time,DATA\n(V),(V),(us),(V)\n5,5,0,5\n0,5,1,5\n";
    assert_eq!(trace(&samples(moved)), "0:1111 1000000:0111");
    let blank = "Vertical Units,V\nTIME,CS,WR,DATA\n0,,5,5\n1e-6,0,5,5\n";
    assert_eq!(trace(&samples(blank)), "0:x111 1000000:0111");
}

#[test]
fn uneven_rows_have_no_sample_rate() {
    assert_eq!(open(&format!("{TOP}0,5,5,5\n1,0,5,5\n9,0,0,5\n"), "").sample_period(), None);
}

#[test]
fn a_fault_is_given_with_its_cause() {
    let interval = format!("Sample Interval,1e-6\n{TOP}");
    for (top, rows, message) in [
        (TOP, "0,5,5,5\n1,5,low,5\n", "line 3: column 3 holds `low`, not a voltage"),
        (TOP, "0,5,5,5\n1,5,5,", "line 3: the file is cut short within a row"),
        ("Time,A,B,C\ns,V,V,V\n", "0,5,5,5\n1,(5),5,5\n", "line 4: column 2 holds `(5)`"),
        (TOP, "1,5,5,5\n0,5,5,5\n", "line 3: time runs backwards"),
        (&interval, "0,5,5,5\n4,5,5,5\n", "line 4: the time does not fit the sample interval"),
        ("X,CH1\nSequence,Volt\n", "0,3.3\n", "no times and no sample rate"),
        ("X,CH1,Start,Increment\nSequence,Volt,0,0\n", "0,3.3\n", "the sample interval is not"),
        ("CH1V,CH2V,tInc = 2\n", "3.3,3.3\n", "the sample interval is not"),
        ("Record Length,2.5e+03,,0.0,1.84,\n", ",,,0.004,1.52,\n", "cannot hold a bus"),
    ] {
        assert_refused(format!("{top}{rows}"), "", message);
    }
    let wide = format!("Time{}\n0{}\n", ",CH (V)".repeat(65), ",3.3".repeat(65));
    assert_refused(wide, "", "over the limit of 64 channels");
}
