//! The verdict on an analyser's export that states no sample rate.

use std::fmt::Write;

use ht162x_check::Time;
use ht162x_check::capture::{Capture, Selection};
use ht162x_check::check::{Checker, Report};
use ht162x_spec::Chip;

/// Those of Saleae, Kingst, DreamSourceLab and FX2 analysers, in kHz.
const RATES: [u64; 25] = [
    1_000, 1_500, 2_000, 2_500, 3_000, 3_125, 4_000, 5_000, 6_000, 6_250, 8_000, 10_000, 12_000,
    12_500, 15_000, 16_000, 20_000, 24_000, 25_000, 30_000, 32_000, 40_000, 48_000, 80_000,
    200_000,
];

/// Six writes with these phases of WR, as nanoseconds and the levels of CS, WR and DATA.
fn traffic(low: u64, high: u64, gap: u64) -> Vec<(u64, [u8; 3])> {
    let (mut changes, mut now) = (vec![(0, [1, 1, 1])], 2_000_000);
    for _ in 0..6 {
        changes.push((now, [0, 1, 1]));
        now += 2000;
        for bit in "10100001011010011".bytes().map(|digit| digit - b'0') {
            changes.extend([(now, [0, 0, bit]), (now + low, [0, 1, bit])]);
            now += low + high;
        }
        changes.push((now, [1, 1, 1]));
        now += gap;
    }
    changes
}

/// Each change moves to the next sample, and that is written with so many decimals.
fn export(changes: &[(u64, [u8; 3])], khz: u64, decimals: usize, trigger: f64) -> String {
    let mut file = String::from("Time [s],CS,WR,DATA\n");
    for (ns, [cs, wr, data]) in changes {
        let seconds = (ns * khz).div_ceil(1_000_000) as f64 / (khz as f64 * 1e3) - trigger;
        writeln!(file, "{seconds:.decimals$},{cs},{wr},{data}").unwrap();
    }
    file
}

fn open(file: &str) -> Capture<'_> {
    Capture::from_reader(file.as_bytes(), &Selection::default()).unwrap()
}

fn check(file: &str) -> Report {
    let capture = open(file);
    let mut checker = Checker::new(Chip::default(), capture.sample_period());
    capture.for_each(|sample| _ = checker.push(sample.unwrap()));
    checker.finish().unwrap()
}

#[test]
fn traffic_at_the_limit_passes_at_every_rate_and_one_more_sample_short_it_fails() {
    for khz in RATES {
        for (decimals, trigger) in [(9, 0.0), (9, 0.001_234_567_3), (12, 0.0), (15, 0.003)] {
            let period = Time::from_ps((1e9 / khz as f64).round() as u64);
            let file = export(&traffic(3341, 3341, 10_007), khz, decimals, trigger);
            let report = check(&file);
            assert!(report.passed(), "{khz} kHz, {decimals} decimals");
            assert_eq!(report.sample_period, Some(period), "{khz} kHz, {decimals} decimals");
            let remark = format!("its times show {} MHz", khz as f64 / 1e3);
            assert!(open(&file).remarks()[0].ends_with(&remark));

            let exactly = export(&traffic(3340, 3340, 10_000), khz, decimals, trigger);
            assert!(check(&exactly).passed(), "{khz} kHz, {decimals} decimals");

            // The measurement can gain up to one sample, and one more is allowed for.
            let short = traffic(3340 - 2 * period.ns() - 2, 3340, 10_007);
            let broken = check(&export(&short, khz, decimals, trigger)).violations;
            assert_eq!(Vec::from_iter(broken.iter().map(|it| it.rule)), ["wr_low"], "{khz} kHz");
        }
    }
}

#[test]
fn a_drivers_own_round_times_are_not_taken_for_samples() {
    for (low, high) in [(3000, 3000), (3000, 4000), (2000, 2000), (3250, 3500), (3000, 5000)] {
        for khz in [4_000, 24_000, 100_000] {
            let report = check(&export(&traffic(low, high, 10_000), khz, 9, 0.0));
            assert_eq!((report.passed(), report.sample_period), (false, None), "{low} {high}");
        }
    }
    for low in [3300, 3330, 3339] {
        assert!(!check(&export(&traffic(low, low, 10_000), 1_000_000, 9, 0.0)).passed(), "{low}");
    }
}

#[test]
fn a_vcd_is_exact_unless_it_names_an_analyser() {
    let mut file = "$timescale 1 ns $end $var wire 1 c CS $end $var wire 1 w WR $end \
                    $var wire 1 d DATA $end $enddefinitions $end\n"
        .to_owned();
    // A design with a 24 MHz clock makes the same times as an analyser.
    for (ns, [cs, wr, data]) in traffic(3340, 3340, 10_000) {
        writeln!(file, "#{} {cs}c {wr}w {data}d", (ns * 24).div_ceil(1000) * 1000 / 24).unwrap();
    }
    assert!(!check(&format!("$version Icarus Verilog $end\n{file}")).passed());
    assert!(check(&format!("$version Saleae Logic $end\n{file}")).passed());
}
